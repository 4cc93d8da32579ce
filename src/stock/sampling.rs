//! Chooses where along a straight move to measure the contact, more densely where it changes.

use super::contact::Contact;
use crate::ir::{Flags, Move};
use glam::DVec3;

/// How far into a move the tool must be before it is clear of where the last move left it.
pub(super) const LEAD_MM: f64 = 0.02;
/// Arcs are cut as chords this close to them.
pub(super) const CHORD_TOLERANCE_MM: f64 = 0.002;
/// A rapid may come this far into the stock unremarked, which covers rounding in the program.
pub(super) const RAPID_SLACK_MM: f64 = 0.03;
const MOST_SAMPLES: f64 = 20_000.0;
const REFINE_ABOVE: f32 = 0.12;
const REFINE_DEPTH: u32 = 6;
const MERGE_BELOW: f32 = 0.004;

/// Adds contacts to a move's list, joining those that hardly differ.
pub(super) struct Recorder<'a> {
    contacts: &'a mut Vec<Contact>,
    /// The first measurement in the last contact, which later ones are compared with so that drift shows.
    anchor: Option<Contact>,
}

impl<'a> Recorder<'a> {
    pub(super) fn new(contacts: &'a mut Vec<Contact>) -> Self {
        Self { contacts, anchor: None }
    }

    #[inline]
    pub(super) fn add(&mut self, contact: Contact, length_mm: f64) {
        let contact = Contact { length_mm: length_mm as f32, ..contact };
        let alike = |anchor: &Contact| {
            anchor.touch == contact.touch
                && anchor.contrast(&contact) < MERGE_BELOW
                && (anchor.radius_mm - contact.radius_mm).abs() <= MERGE_BELOW * contact.radius_mm
        };
        match self.contacts.last_mut().filter(|_| self.anchor.as_ref().is_some_and(alike)) {
            Some(last) => last.absorb(&contact),
            None => {
                self.contacts.push(contact);
                self.anchor = Some(contact);
            }
        }
    }

    /// Measures the stretch `within` a move of some length; the rest of it is clear air. Each measurement stands for
    /// the path that is nearer to it than to any other.
    pub(super) fn measure(
        &mut self,
        length_mm: f64,
        within: [f64; 2],
        spacing_mm: f64,
        probe: &mut impl FnMut(f64) -> Contact,
    ) {
        let [from, to] = within;
        if from > 0.0 {
            self.add(Contact::default(), from);
        }
        let first = (from + LEAD_MM).min(to.max(LEAD_MM));
        let steps = ((to - first) / spacing_mm).ceil().clamp(0.0, MOST_SAMPLES);
        let mut last = (first, probe(first));
        self.add(last.1, first.min(to) - from);
        for step in 1..=steps as u32 {
            let at = first + (to - first) * f64::from(step) / steps;
            let next = (at, probe(at));
            self.refine(last, next, REFINE_DEPTH, probe);
            last = next;
        }
        if to < length_mm {
            self.add(Contact::default(), length_mm - to);
        }
    }

    fn refine(&mut self, a: (f64, Contact), b: (f64, Contact), depth: u32, probe: &mut impl FnMut(f64) -> Contact) {
        let gap = b.0 - a.0;
        if depth > 0 && gap > LEAD_MM && a.1.contrast(&b.1) > REFINE_ABOVE {
            let middle = (a.0 + gap / 2.0, probe(a.0 + gap / 2.0));
            self.refine(a, middle, depth - 1, probe);
            self.refine(middle, b, depth - 1, probe);
        } else {
            self.add(a.1, gap / 2.0);
            self.add(b.1, gap / 2.0);
        }
    }
}

/// The stretch of a line, in mm from its start, that lies within a box.
#[inline]
pub(super) fn clip(from: DVec3, direction: DVec3, length_mm: f64, min: DVec3, max: DVec3) -> Option<[f64; 2]> {
    let (mut enter, mut leave) = (0.0_f64, length_mm);
    let to = from + direction * length_mm;
    if from.min(to).cmpge(min).all() && from.max(to).cmple(max).all() {
        return Some([enter, leave]);
    }
    for axis in 0..3 {
        if direction[axis].abs() < 1e-12 {
            if from[axis] < min[axis] || from[axis] > max[axis] {
                return None;
            }
        } else {
            let [a, b] = [min[axis], max[axis]].map(|side| (side - from[axis]) / direction[axis]);
            (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
        }
    }
    (enter < leave).then_some([enter, leave])
}

/// The corners of each way that a rapid may take, from its start to its end.
pub(super) fn rapid_routes(step: &Move, paths: [bool; 2], rapid_mm_min: &[f64; 6]) -> Vec<Vec<DVec3>> {
    let (from, to) = (step.path.from, step.path.to);
    if step.flags.intersects(Flags::TO_UNKNOWN | Flags::WITHDRAWAL) {
        return Vec::new();
    } else if step.flags.contains(Flags::FROM_UNKNOWN) {
        // Wherever it came from, the tool has got here.
        return vec![vec![to + DVec3::Z * 500.0, to]];
    } else if step.path.arc.is_some() {
        return vec![std::iter::once(from).chain(step.path.flattened(0.01)).collect()];
    }
    let speeds = DVec3::from_slice(rapid_mm_min);
    let mut times = ((to - from).abs() / speeds).to_array();
    times.sort_by(f64::total_cmp);
    let mut dog_leg: Vec<DVec3> =
        [0.0].iter().chain(&times).map(|&time| from + (to - from).clamp(-speeds * time, speeds * time)).collect();
    dog_leg.dedup_by(|a, b| a.distance(*b) < 1e-6);
    match paths {
        [true, true] if dog_leg.len() > 2 => vec![vec![from, to], dog_leg],
        [false, true] => vec![dog_leg],
        _ => vec![vec![from, to]],
    }
}

/// One contact for a whole rapid, from what each of its routes would meet.
pub(super) fn rapid_contact(routes: &[Vec<Contact>], length_mm: f64) -> Contact {
    let hits = |route: &&Vec<Contact>| route.iter().any(|contact| contact.cuts() || !contact.touch.is_empty());
    let mut whole = Contact::default();
    routes.iter().find(hits).into_iter().flatten().for_each(|contact| whole.absorb(contact));
    whole.touch.set(super::Touch::ONE_PATH_ONLY, routes.iter().filter(hits).count() == 1 && routes.len() == 2);
    Contact { area_mm2: (whole.volume_mm3() / length_mm.max(1e-9)) as f32, length_mm: length_mm as f32, ..whole }
}
