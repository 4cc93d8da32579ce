//! Takes each tool's limits from the heaviest steady cut that it makes in a proven program.

use super::limits::Proven;
use crate::analysis::Run;
use crate::ir::Turn;
use crate::physics::{Cutting, Loads, stretches};
use crate::stock::Touch;
use std::collections::BTreeMap;

/// A load is steady once the tool has borne it over this many diameters of path in all, or this many mm on a lathe.
const STEADY_DIAMETERS: f64 = 1.0;
const STEADY_MM: f64 = 3.0;

pub(super) fn proven(run: &Run, cuttings: &[Option<Cutting<'_>>]) -> BTreeMap<u32, Proven> {
    let mut borne: BTreeMap<u32, (f64, Vec<(Loads, f32)>)> = BTreeMap::new();
    for (number, step) in run.ops.iter().enumerate().filter_map(|(number, op)| Some((number, op.as_move()?))) {
        let Some(cutting) =
            cuttings[step.section as usize].as_ref().filter(|_| !step.is_rapid() && step.spindle.turn != Turn::Stopped)
        else {
            continue;
        };
        let steady_mm = (STEADY_DIAMETERS * cutting.tool.diameter_mm).max(STEADY_MM);
        let sideways = stretches(step, run.contacts(number))
            .filter(|s| s.is_driven() && s.contact.cuts() && !s.contact.touch.contains(Touch::CENTER));
        let loads = sideways.map(|stretch| {
            (cutting.loads(stretch.contact, stretch.per_rev_mm(), stretch.rpm), stretch.contact.length_mm)
        });
        borne.entry(cutting.tool.number).or_insert((steady_mm, Vec::new())).1.extend(loads);
    }
    let learn = |(steady_mm, mut cuts): (f64, Vec<(Loads, f32)>)| {
        let mut steady = |load: fn(&Loads) -> f64| {
            cuts.sort_unstable_by(|a, b| load(&b.0).total_cmp(&load(&a.0)));
            let mut covered_mm = 0.0;
            let reached = cuts.iter().find(|(_, length_mm)| {
                covered_mm += f64::from(*length_mm);
                covered_mm >= steady_mm
            });
            reached.map_or(0.0, |(loads, _)| load(loads))
        };
        Proven {
            chip_mm: steady(|loads| loads.chip_mm),
            force_n: steady(|loads| loads.force_n),
            torque_nm: steady(|loads| loads.torque_nm),
        }
    };
    borne.into_iter().map(|(tool, cuts)| (tool, learn(cuts))).collect()
}
