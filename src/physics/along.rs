//! The commanded feed and speed at each contact of a move.

use crate::ir::Move;
use crate::stock::Contact;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Stretch<'a> {
    pub(crate) contact: &'a Contact,
    /// How far along the move its middle is.
    pub(crate) share: f64,
    pub(crate) rpm: f64,
    pub(crate) feed_mm_min: f64,
}

impl Stretch<'_> {
    pub(crate) fn per_rev_mm(&self) -> f64 {
        self.feed_mm_min / self.rpm
    }

    pub(crate) fn minutes(&self) -> f64 {
        f64::from(self.contact.length_mm) / self.feed_mm_min
    }

    /// Whether there is a feed and a speed for loads to follow from.
    pub(crate) fn is_driven(&self) -> bool {
        self.rpm > 1e-3 && self.feed_mm_min > 0.0
    }
}

#[inline]
pub(crate) fn stretches<'a>(step: &'a Move, contacts: &'a [Contact]) -> impl Iterator<Item = Stretch<'a>> {
    let total: f64 = contacts.iter().map(|contact| f64::from(contact.length_mm)).sum::<f64>().max(1e-12);
    contacts.iter().scan(0.0, move |done, contact| {
        let length = f64::from(contact.length_mm);
        let share = (*done + length / 2.0) / total;
        *done += length;
        let rpm = step.rpm_at(share);
        Some(Stretch { contact, share, rpm, feed_mm_min: step.feed_mm_min(rpm).unwrap_or(0.0) })
    })
}
