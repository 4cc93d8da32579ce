//! Why the optimized program is no faster than it is.

use super::Stage;
use super::limits::Binding;
use super::plan::{Alone, Plan};
use crate::text::{count, duration};
use serde::Serialize;
use std::collections::BTreeMap;

/// The share of an operation's feed time that one limit sets.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Bound {
    pub(crate) limit: Binding,
    pub(crate) share: f64,
}

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Explanation {
    /// For each operation, the largest share first.
    pub(crate) limits: Vec<Vec<Bound>>,
    /// Sentences.
    pub(crate) left_alone: Vec<String>,
    pub(crate) best_next_step: Option<String>,
}

impl Explanation {
    pub(super) fn of(stage: &Stage, plan: &Plan<'_>) -> Self {
        let (run, job) = (&stage.run, &stage.program.job);
        let mut bound_s: Vec<BTreeMap<Binding, f64>> = vec![BTreeMap::new(); run.outcome.sections.len()];
        let mut alone: BTreeMap<Alone, (u32, usize, f64)> = BTreeMap::new();
        let mut gains_s: BTreeMap<Binding, f64> = BTreeMap::new();
        for (op, class) in (0..run.ops.len()).filter_map(|op| Some((op, plan.sites.class_of(op)?))) {
            let (seconds, feed) = (run.seconds[op], plan.feeds[class]);
            *bound_s[run.ops[op].section() as usize]
                .entry(feed.map_or(Binding::LeftAlone, |feed| feed.cap.binding))
                .or_default() += seconds;
            if let Some(feed) = feed {
                *gains_s.entry(feed.cap.binding).or_default() +=
                    seconds * (1.0 - feed.cap.value / feed.cap.next.min(1.1 * feed.cap.value));
            } else if let Some(why) = plan.sites.class_alone[class] {
                let (_, moves, total_s) = alone.entry(why).or_insert((run.ops[op].site().line, 0, 0.0));
                (*moves, *total_s) = (*moves + 1, *total_s + seconds);
            }
        }
        for (binding, seconds) in plan.speeds.groups.iter().filter_map(|group| group.held_by) {
            *gains_s.entry(binding).or_default() += seconds;
        }
        let shares = |(section, _)| {
            let by_limit: &BTreeMap<Binding, f64> = &bound_s[section];
            let total_s = by_limit.values().sum::<f64>().max(1e-12);
            let mut bounds: Vec<Bound> =
                by_limit.iter().map(|(&limit, seconds)| Bound { limit, share: seconds / total_s }).collect();
            bounds.sort_by(|a, b| b.share.total_cmp(&a.share));
            bounds
        };
        let sentence = |(why, (line, moves, seconds)): (&Alone, &(u32, usize, f64))| {
            format!("{} from line {line}, {}: {}.", count(*moves, "move"), duration(*seconds), why.words())
        };
        let mut left_alone: Vec<String> = alone.iter().map(sentence).collect();
        if !job.stock_stated {
            left_alone.push("Moves through air: the stock is not stated.".into());
        }
        let best = gains_s
            .iter()
            .filter_map(|(binding, &seconds)| Some((binding.words().1?, seconds)))
            .max_by(|a, b| a.1.total_cmp(&b.1));
        let guessed_s = alone.get(&Alone::OverGuess).map_or(0.0, |(.., seconds)| *seconds);
        let best_next_step = match best.filter(|(_, seconds)| *seconds > 0.05) {
            _ if alone.contains_key(&Alone::Material) => {
                Some("Give the material, with --material or `material.base`, or use --learn.".into())
            }
            _ if guessed_s > 0.25 * run.tally().time.feed_s => Some(
                "State the stock and each tool's flutes (`chipload init` starts the file): cuts that look too heavy \
                 can then be judged."
                    .into(),
            ),
            Some(("stock", _)) => {
                Some("State the stock: without it, no move that is partly in air goes faster.".into())
            }
            Some(("machine.base", _)) => Some(
                "State the machine: without one, nothing goes faster than the program's highest feed and speed.".into(),
            ),
            Some(("optimize.max_ra", _)) if job.goal.max_ra_um.is_none() => {
                Some("Give `optimize.max_ra`: without it, no surface may get rougher than programmed.".into())
            }
            Some((setting, seconds)) => {
                Some(format!("Easing `{setting}` by a tenth would save about {}.", duration(seconds)))
            }
            None => None,
        };
        Self { limits: run.operations().map(shares).collect(), left_alone, best_next_step }
    }
}
