//! Time, removal and loads, booked by operation.

use super::results::{Length, Time};
use crate::config::Job;
use crate::ir::{Bounds, Event, Move, Op, Turn};
use crate::lint::{Cut, Linter, Scene};
use crate::motion::{Activity, Lap};
use crate::physics::{Cutting, Loads, stretches};
use crate::stock::Contact;

const MOST_STOPS: usize = 1000;

/// The sums for one move, one operation, or any number of them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tally {
    pub(crate) time: Time,
    pub(crate) length: Length,
    pub(crate) cut_s: f64,
    pub(crate) removed_mm3: f64,
    pub(crate) life_used: f64,
    pub(crate) peak: Loads,
    pub(crate) ra_um: Option<f64>,
    /// Some feed move has no contact, no feed and speed to go with it, or no constants for wear.
    pub(crate) lacks_contact: bool,
    pub(crate) lacks_drive: bool,
    pub(crate) lacks_wear: bool,
}

impl Tally {
    pub(crate) fn add(&mut self, other: &Self) {
        self.time.add(&other.time);
        self.length.feed_mm += other.length.feed_mm;
        self.length.rapid_mm += other.length.rapid_mm;
        self.cut_s += other.cut_s;
        self.removed_mm3 += other.removed_mm3;
        self.life_used += other.life_used;
        self.peak = self.peak.max(other.peak);
        self.ra_um = self.ra_um.into_iter().chain(other.ra_um).reduce(f64::max);
        self.lacks_contact |= other.lacks_contact;
        self.lacks_drive |= other.lacks_drive;
        self.lacks_wear |= other.lacks_wear;
    }

    /// Books what one move cuts, and shows each of its contacts to `each`.
    #[inline]
    pub(super) fn add_cut(
        &mut self,
        job: &Job,
        (op, step, seconds): (usize, &Move, f64),
        contacts: &[Contact],
        cutting: Option<&Cutting<'_>>,
        mut each: impl FnMut(&Cut<'_>),
    ) {
        let Some(cutting) = cutting.filter(|_| !contacts.is_empty()) else {
            self.lacks_contact |= !step.is_rapid();
            return;
        };
        let (mut cutting_mm, mut total_mm) = (0.0, 0.0);
        for stretch in stretches(step, contacts) {
            let contact = stretch.contact;
            total_mm += f64::from(contact.length_mm);
            if !contact.cuts() && contact.touch.is_empty() {
                continue;
            }
            let feeds_in_material = contact.cuts() && !step.is_rapid();
            let driven = feeds_in_material && stretch.is_driven() && step.spindle.turn != Turn::Stopped;
            let loads = driven.then(|| cutting.loads(contact, stretch.per_rev_mm(), stretch.rpm));
            let wear_per_minute =
                loads.and_then(|_| cutting.wear_per_minute(contact, stretch.per_rev_mm(), stretch.rpm));
            self.removed_mm3 += contact.volume_mm3();
            if feeds_in_material {
                cutting_mm += f64::from(contact.length_mm);
                self.lacks_drive |= !driven;
                self.lacks_wear |= wear_per_minute.is_none();
                self.life_used += wear_per_minute.map_or(0.0, |wear| wear * stretch.minutes());
            }
            if let Some(loads) = loads {
                self.peak = self.peak.max(loads);
                let ra_um = cutting.finish(contact).map(|finish| finish.ra_um(stretch.per_rev_mm()));
                self.ra_um = self.ra_um.into_iter().chain(ra_um).reduce(f64::max);
            }
            each(&Cut { job, op, step, contacts, stretch, cutting, loads, wear_per_minute });
        }
        self.cut_s += seconds * cutting_mm / total_mm.max(1e-12);
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Ledger {
    pub(crate) sections: Vec<Tally>,
    pub(crate) bounds: Bounds,
    /// The lines of the program stops.
    pub(crate) stops: Vec<u32>,
    pub(crate) unhindered_s: f64,
    stops_at_optional: bool,
}

impl Ledger {
    pub(super) fn new(job: &Job) -> Self {
        let stops_at_optional = job.machine.dynamics.optional_stop;
        Self { sections: Vec::new(), bounds: Bounds::EMPTY, stops: Vec::new(), unhindered_s: 0.0, stops_at_optional }
    }

    #[inline]
    fn section(&mut self, section: u32) -> &mut Tally {
        if section as usize >= self.sections.len() {
            self.sections.resize(section as usize + 1, Tally::default());
        }
        &mut self.sections[section as usize]
    }

    #[inline]
    pub(super) fn add_op(&mut self, op: &Op) {
        match op {
            Op::Move(step) => {
                self.bounds.merge(step.path.bounds());
                let length = &mut self.section(step.section).length;
                *(if step.is_rapid() { &mut length.rapid_mm } else { &mut length.feed_mm }) += step.path.length();
            }
            Op::Event { site, event: Event::Stop { optional }, .. }
                if (self.stops_at_optional || !optional) && self.stops.len() < MOST_STOPS =>
            {
                self.stops.push(site.line);
            }
            Op::Event { .. } => {}
        }
    }

    #[inline]
    pub(super) fn add_lap(&mut self, lap: &Lap) {
        let time = &mut self.section(lap.tag.section).time;
        time.total_s += lap.seconds;
        *match lap.tag.activity {
            Activity::Feed => &mut time.feed_s,
            Activity::Rapid => &mut time.rapid_s,
            Activity::Dwell => &mut time.dwell_s,
            Activity::ToolChange => &mut time.tool_change_s,
            Activity::Spindle => &mut time.spindle_s,
            Activity::Other => &mut time.other_s,
        } += lap.seconds;
    }

    pub(super) fn add_cuts(&mut self, ops: &[Op], seconds: &[f64], scene: &Scene<'_>, linter: &mut Linter<'_>) {
        let cuttings = Cutting::by_section(scene.job, scene.sections);
        for (number, step) in ops.iter().enumerate().filter_map(|(number, op)| Some((number, op.as_move()?))) {
            let contacts = scene.engagement.map_or(&[][..], |engagement| engagement.of(number));
            let cutting = cuttings[step.section as usize].as_ref();
            self.section(step.section)
                .add_cut(scene.job, (number, step, seconds[number]), contacts, cutting, |cut| linter.check_cut(cut));
        }
    }
}
