//! Checks a rewritten program, interpreted afresh from its bytes, against the original and the plan.

use super::plan::{Plan, programmed};
use super::speeds;
use crate::interp::Outcome;
use crate::ir::{Event, Move, Op};
use rayon::prelude::*;

fn close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-6 * a.abs().max(b.abs())
}

/// Changing or adding an S word changes the spindle's events, and nothing else may differ.
fn significant(ops: &[Op]) -> impl Iterator<Item = (usize, &Op)> {
    ops.iter().enumerate().filter(|(_, op)| !matches!(op, Op::Event { event: Event::Spindle { .. }, .. }))
}

fn same_but_for_feed_and_speed(old: &Move, new: &Move) -> bool {
    let kind = |step: &Move| (std::mem::discriminant(&step.rate), std::mem::discriminant(&step.spindle.speed));
    let spindle = |step: &Move| (step.spindle.turn, step.spindle.clamp_rpm);
    (old.turn_deg, old.blend, old.frame, kind(old), spindle(old))
        == (new.turn_deg, new.blend, new.frame, kind(new), spindle(new))
}

/// For each new op the old one that it is, if the path is the same, every move has its planned feed and speed, and
/// that feed is within the move's limits.
pub(super) fn check(plan: &Plan<'_>, new: &[Op], outcome: &Outcome) -> Result<Vec<u32>, String> {
    let old = &plan.rules.stage.run.ops;
    if outcome.gap.is_some() || significant(old).count() != significant(new).count() {
        return Err("it does not make the same moves".into());
    }
    let mut origins = vec![u32::MAX; new.len()];
    significant(old).zip(significant(new)).for_each(|((origin, _), (number, _))| origins[number] = origin as u32);
    let fault = |(op, &origin): (&Op, &u32)| {
        let (origin, before) = (origin as usize, old.get(origin as usize)?);
        let why = match (before, op, plan.planned(origin)) {
            (Op::Event { event: before, .. }, Op::Event { event, .. }, _) if before == event => return None,
            (Op::Move(before), Op::Move(step), Some(planned))
                if before.path == step.path && same_but_for_feed_and_speed(before, step) =>
            {
                let (feed, speed) = (programmed(step), speeds::programmed(step));
                let optimized = plan.sites.class_of(origin).is_some_and(|class| plan.feeds[class].is_some());
                let as_planned = close(feed, programmed(&planned)) && close(speed, speeds::programmed(&planned));
                if !(step.is_rapid() || as_planned) {
                    "does not get its planned feed and speed"
                } else if optimized
                    && feed > plan.rules.cap(origin, speed, plan.speeds.is_free(origin)).value * (1.0 + 1e-6)
                {
                    "cannot be fed slowly enough to hold its limits"
                } else {
                    return None;
                }
            }
            _ => "takes another path",
        };
        Some(format!("line {} {why}", before.site().line))
    };
    new.par_iter().zip(&origins).with_min_len(4096).find_map_first(fault).map_or(Ok(origins), Err)
}

/// Whether the new ops are the old ones with some straight moves divided, at points that lie on them.
pub(super) fn only_divided(old: &[Op], new: &[Op]) -> bool {
    // A coordinate is rounded to 0.001 mm or 0.0001 in.
    const ROUNDING_MM: f64 = 0.003;
    let mut pieces = new.iter().filter_map(Op::as_move);
    let follows = |whole: &Move| {
        let (from, direction) = (whole.path.from, whole.path.direction(0.0));
        let mut along = 0.0;
        for piece in pieces.by_ref() {
            let reached = (piece.path.to - from).dot(direction);
            if !same_but_for_feed_and_speed(whole, piece)
                || !close(programmed(whole), programmed(piece))
                || piece.path.arc != whole.path.arc
            {
                return false;
            } else if piece.path.to == whole.path.to {
                return true;
            } else if reached < along
                || reached > whole.path.length()
                || piece.path.to.distance(from + direction * reached) > ROUNDING_MM
            {
                return false;
            }
            along = reached;
        }
        false
    };
    old.iter().filter_map(Op::as_move).all(follows) && pieces.next().is_none()
}
