//! The extended Taylor equation, `vc · T^n · f^feed · ap^depth = c`.

use super::{Cutting, speed_m_min};
use crate::config::Taylor;
use crate::stock::{Contact, Touch};

/// Below this depth the equation would promise ever more life, which rubbing does not allow.
const LEAST_DEPTH_MM: f64 = 0.05;

/// The share of an edge that a minute in the cut uses up.
#[inline]
pub(crate) fn per_minute(taylor: &Taylor, speed_m_min: f64, feed_mm: f64, depth_mm: f64) -> f64 {
    let severity =
        (speed_m_min / taylor.c).ln() + taylor.feed * feed_mm.ln() + taylor.depth * depth_mm.max(LEAST_DEPTH_MM).ln();
    (severity / taylor.n).min(30.0).exp()
}

impl Cutting<'_> {
    /// `None` where nothing gives the tool's constants.
    #[inline]
    pub(crate) fn wear_per_minute(&self, contact: &Contact, per_rev_mm: f64, rpm: f64) -> Option<f64> {
        let taylor = self.tool.advice.taylor.as_ref()?;
        let feed_mm = match () {
            () if contact.touch.contains(Touch::FIXED_CHIP) => f64::from(contact.chip),
            () if self.tool.kind.cuts_threads() && self.tool.kind.is_hole_maker() => per_rev_mm / (2.0 * self.teeth()),
            () => per_rev_mm / self.tool.feed_teeth(),
        };
        // A drill's depth of cut is the width of the ring that it removes.
        let ring_mm = || f64::from(contact.area_mm2 / contact.radius_mm.max(1e-6)) / std::f64::consts::PI;
        let depth_mm = if self.tool.kind.is_hole_maker() {
            ring_mm().min(f64::from(contact.radius_mm))
        } else {
            f64::from(contact.ap_mm)
        };
        Some(per_minute(taylor, speed_m_min(f64::from(contact.radius_mm), rpm), feed_mm.max(1e-9), depth_mm))
    }
}
