//! One row for each move and dwell.

use super::{Program, Run, Tally};
use crate::ir::{Event, Move, Op, Turn};
use crate::physics::{Cutting, Loads};
use crate::stock::{Contact, Touch};
use glam::DVec3;
use serde::Serialize;

/// Loads are the greatest along the move, at the commanded feed and speed unless the name says otherwise.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Segment {
    pub(crate) line: u32,
    pub(crate) kind: &'static str,
    pub(crate) tool: u32,
    pub(crate) from: [f64; 3],
    pub(crate) to: [f64; 3],
    pub(crate) length_mm: f64,
    pub(crate) feed_mm_min: Option<f64>,
    pub(crate) rpm: Option<f64>,
    pub(crate) time_s: f64,
    pub(crate) removed_mm3: Option<f64>,
    pub(crate) ap_mm: Option<f64>,
    pub(crate) ae_mm: Option<f64>,
    pub(crate) chip_mm: Option<f64>,
    pub(crate) force_n: Option<f64>,
    pub(crate) torque_nm: Option<f64>,
    pub(crate) power_kw: Option<f64>,
    pub(crate) ra_um: Option<f64>,
    pub(crate) removal_mm3_min: Option<f64>,
    /// `climb`, `conventional` or `both`.
    pub(crate) direction: Option<&'static str>,
    /// A drill's or a plunge's thrust counts as its feed force.
    pub(crate) feed_force_n: Option<f64>,
    pub(crate) passive_force_n: Option<f64>,
    pub(crate) deflection_mm: Option<f64>,
    pub(crate) temperature_rise_k: Option<f64>,
    /// The mean feed that the machine really reaches, and the loads at that feed.
    pub(crate) reached_feed_mm_min: Option<f64>,
    pub(crate) reached_force_n: Option<f64>,
    pub(crate) reached_power_kw: Option<f64>,
}

impl Program {
    pub(crate) fn segments<'a>(&'a self, run: &'a Run) -> impl Iterator<Item = Segment> + 'a {
        let cuttings = Cutting::by_section(&self.job, &run.outcome.sections);
        let mut at = run.ops.iter().find_map(Op::as_move).map_or(DVec3::ZERO, |first| first.path.from);
        run.ops.iter().enumerate().filter_map(move |(number, op)| {
            let (section, time_s) = (op.section() as usize, run.seconds[number]);
            let base = Segment {
                line: op.site().line,
                tool: run.outcome.sections[section].tool,
                time_s,
                ..Segment::default()
            };
            match op {
                Op::Move(step) => {
                    at = step.path.to;
                    Some(self.segment(run, number, step, cuttings[section].as_ref(), base))
                }
                Op::Event { event: Event::Dwell { .. }, .. } => {
                    Some(Segment { kind: "dwell", from: at.into(), to: at.into(), ..base })
                }
                Op::Event { .. } => None,
            }
        })
    }

    fn segment(&self, run: &Run, number: usize, step: &Move, cutting: Option<&Cutting<'_>>, base: Segment) -> Segment {
        let (known, contacts, rpm) = (self.known(run), run.contacts(number), step.mean_rpm());
        let (mut tally, mut heaviest, mut rate) = (Tally::default(), None::<(Contact, Loads)>, 0.0_f64);
        tally.add_cut(&self.job, (number, step, base.time_s), contacts, cutting, |cut| {
            rate = rate.max(f64::from(cut.stretch.contact.area_mm2) * cut.stretch.feed_mm_min);
            if let Some(loads) = cut.loads.filter(|loads| heaviest.is_none_or(|(_, most)| loads.force_n > most.force_n))
            {
                heaviest = Some((*cut.stretch.contact, loads));
            }
        });
        tally.lacks_contact |= contacts.is_empty();
        let (peak, length_mm, feed_mm_min) = (known.peak(&tally), step.path.length(), step.feed_mm_min(rpm));
        let most = |size: fn(&Contact) -> f32| {
            known.geometry(&tally, f64::from(contacts.iter().map(size).fold(0.0, f32::max)))
        };
        let loaded = cutting.zip(heaviest).filter(|_| peak.force_n.is_some());
        let sides = loaded.map(|(cutting, (contact, loads))| cutting.side_forces_n(&contact, loads.force_n));
        let reached_feed_mm_min =
            feed_mm_min.filter(|_| base.time_s > 0.0).map(|_| step.travel(length_mm) / base.time_s * 60.0);
        let slowing = reached_feed_mm_min
            .zip(feed_mm_min)
            .zip(cutting)
            .map(|((reached, feed), cutting)| (reached / feed).powf(cutting.exponent));
        let mills = cutting.is_some_and(|cutting| cutting.tool.kind.is_mill());
        Segment {
            kind: if step.is_rapid() {
                "rapid"
            } else if step.path.arc.is_some() {
                "arc"
            } else {
                "line"
            },
            from: step.path.from.into(),
            to: step.path.to.into(),
            length_mm,
            feed_mm_min,
            rpm: Some(if step.spindle.turn == Turn::Stopped { 0.0 } else { rpm }),
            removed_mm3: known.geometry(&tally, tally.removed_mm3),
            ap_mm: most(|contact| contact.ap_mm),
            ae_mm: most(Contact::ae_mm).filter(|_| !self.job.is_lathe()),
            chip_mm: peak.chip_mm,
            force_n: peak.force_n,
            torque_nm: peak.torque_nm,
            power_kw: peak.power_kw,
            ra_um: tally.ra_um,
            removal_mm3_min: known.geometry(&tally, rate),
            direction: heaviest
                .filter(|(contact, _)| mills && !contact.touch.contains(Touch::CENTER))
                .map(|(contact, _)| direction(&contact, step)),
            feed_force_n: sides.map(|[feed, _]| feed),
            passive_force_n: sides.map(|[_, passive]| passive),
            deflection_mm: loaded.and_then(|(cutting, (_, loads))| Some(cutting.compliance_mm_n()? * loads.force_n)),
            temperature_rise_k: loaded.and_then(|(cutting, (_, loads))| cutting.temperature_rise_k(&loads)),
            reached_feed_mm_min,
            reached_force_n: peak.force_n.zip(slowing).map(|(force, slowing)| force * slowing),
            reached_power_kw: peak.power_kw.zip(slowing).map(|(power, slowing)| power * slowing),
            ..base
        }
    }
}

/// Under M3 the teeth climb where the material lies to the right of the path.
fn direction(contact: &Contact, step: &Move) -> &'static str {
    let lean =
        (contact.across_mm[0] + contact.across_mm[1]) * if step.spindle.turn == Turn::Reverse { -1.0 } else { 1.0 };
    match lean / contact.radius_mm.max(1e-6) {
        ..-0.1 => "climb",
        0.1.. => "conventional",
        _ => "both",
    }
}

/// A stretch of a feed move in time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Moment<'a> {
    pub(crate) op: usize,
    pub(crate) from_s: f64,
    pub(crate) to_s: f64,
    pub(crate) feed_mm_min: f64,
    /// `None` in air, and where they are unknown.
    pub(crate) loads: Option<(Loads, &'a Cutting<'a>)>,
    pub(crate) rpm: f64,
}

impl Program {
    /// Shows each feed move to `each`, and then each of its contacts that cuts.
    pub(crate) fn moments(&self, run: &Run, mut each: impl FnMut(&Moment<'_>)) {
        let (cuttings, mut clock_s) = (Cutting::by_section(&self.job, &run.outcome.sections), 0.0);
        for (op, (step, &seconds)) in run.ops.iter().map(Op::as_move).zip(&run.seconds).enumerate() {
            let from_s = clock_s;
            clock_s += seconds;
            let Some(step) = step.filter(|step| !step.is_rapid()) else { continue };
            let (rpm, length_mm) = (step.mean_rpm(), step.path.length().max(1e-9));
            each(&Moment {
                op,
                from_s,
                to_s: from_s + seconds,
                feed_mm_min: step.feed_mm_min(rpm).unwrap_or(0.0),
                loads: None,
                rpm,
            });
            Tally::default().add_cut(
                &self.job,
                (op, step, seconds),
                run.contacts(op),
                cuttings[step.section as usize].as_ref(),
                |cut| {
                    let half = f64::from(cut.stretch.contact.length_mm) / length_mm / 2.0;
                    let [from_s, to_s] = [-half, half].map(|reach| from_s + seconds * (cut.stretch.share + reach));
                    each(&Moment {
                        op,
                        from_s,
                        to_s,
                        feed_mm_min: 0.0,
                        loads: cut.loads.map(|loads| (loads, cut.cutting)),
                        rpm: cut.stretch.rpm,
                    });
                },
            );
        }
    }
}
