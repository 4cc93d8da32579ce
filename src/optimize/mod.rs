//! Chooses feeds and speeds, edits the program's bytes, and proves the result.
//!
//! A round plans from the program as it stands and is kept only if it mends a broken limit or gains something worth
//! having. Rounds go on until one is not kept, so that a second run finds nothing to change.

mod edit;
mod explain;
mod feeds;
mod learn;
mod limits;
mod plan;
mod proof;
mod rounding;
mod single;
mod sites;
mod speeds;
mod split;

pub(crate) use explain::Explanation;
pub(crate) use limits::Binding;
pub(crate) use single::best_setting;

use crate::analysis::{Depth, Lint, Program, Run, Totals};
use crate::error::Result;
use crate::ir::{Event, Op};
use crate::physics::cost;
use plan::Plan;
use serde::Serialize;
use std::sync::Arc;

/// A rewrite has to save this share of the objective, unless it repairs something.
const WORTH_HAVING: f64 = 0.005;
const MOST_ROUNDS: usize = 12;

/// What the optimizer may change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// Feeds and speeds, within the limits of tool, material and machine.
    #[default]
    Full,
    /// Only the feeds of moves through air.
    AirOnly,
    /// Feeds, within the loads that each tool already bears in the program. Needs no material.
    Learn,
}

/// What `chipload optimize` reports about a program.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Optimization {
    /// How the original was read, and its findings.
    #[serde(flatten)]
    pub program: Lint,
    /// Whether the output differs from the original.
    pub changed: bool,
    /// Why there is no output, if there is none.
    pub refusal: Option<String>,
    /// The original's time, cost and loads.
    pub before: Totals,
    /// The output's; the original's again where it was refused.
    pub after: Totals,
    #[serde(flatten)]
    pub(crate) explanation: Explanation,
    /// The proven program in the original's encoding; `None` where it was refused.
    #[serde(skip)]
    pub output: Option<Vec<u8>>,
}

impl Optimization {
    /// Takes the rewrite back, for a reason that only shows among several programs.
    pub(crate) fn keep(&mut self, original: Vec<u8>, why: &str) {
        (self.changed, self.refusal, self.after, self.output) = (false, None, self.before.clone(), Some(original));
        self.explanation = Explanation { left_alone: vec![why.to_owned()], ..Explanation::default() };
    }
}

/// A program and its run.
pub(crate) struct Stage {
    pub(crate) program: Program,
    pub(crate) run: Run,
}

/// An optimization with what lies behind it.
pub(crate) struct Optimized {
    pub(crate) result: Optimization,
    pub(crate) last: Stage,
    /// What sets the feed of each op of the last stage.
    pub(crate) bindings: Vec<Option<Binding>>,
}

impl Stage {
    /// The objective in seconds of machine time, over what can be known of it.
    fn objective_s(&self) -> f64 {
        let job = &self.program.job;
        let edge_s = |number: &u32| {
            job.tools.get(number).map_or(0.0, |tool| cost::edge_in_seconds(job, tool, job.goal.objective))
        };
        self.run.by_tool().iter().map(|(number, tally)| tally.time.total_s + tally.life_used * edge_s(number)).sum()
    }

    fn reload(&self, bytes: Vec<u8>) -> Result<Program> {
        Program::load(self.program.source.edited(bytes), Arc::clone(&self.program.context))
    }

    /// Why the program cannot be written as it is. With `for_good`, only reasons that no feed can mend.
    fn obstacle(&self, for_good: bool) -> Option<String> {
        let error = self.run.errors().find(|finding| !(for_good && finding.rule.mendable));
        match (self.run.outcome.gap, error) {
            (Some(site), _) => Some(format!("line {} could not be run", site.line)),
            (_, Some(finding)) => Some(format!(
                "line {} has an error that feeds and speeds cannot mend: {}",
                finding.site.line, finding.rule.name
            )),
            _ => (!self.program.source.round_trips)
                .then(|| "the file is not valid UTF-16, so it cannot be written back as it was".into()),
        }
    }

    /// The plan written into the program and proven. `None` if that changes nothing.
    fn rewritten(&self, plan: &Plan<'_>) -> Result<std::result::Result<Option<Self>, String>> {
        let Some(bytes) = edit::apply(&self.program.source, edit::edits(self, plan)) else { return Ok(Ok(None)) };
        let program = self.reload(bytes)?;
        let (ops, outcome) = program.interpret();
        let origins = match proof::check(plan, &ops, &outcome) {
            Ok(origins) => origins,
            Err(why) => return Ok(Err(format!("the rewritten program failed its proof: {why}"))),
        };
        // The path is the same, and contact does not depend on feeds or speeds.
        let run = program.evaluate(ops, outcome, |_, _| {
            Ok(self.run.engagement.as_ref().map(|engagement| engagement.renumbered(&origins)))
        })?;
        Ok(Ok(Some(Self { program, run })))
    }

    /// The program with long moves divided where their load changes. `None` if there are none.
    fn divided(&self, plan: &Plan<'_>) -> Result<Option<Self>> {
        let Some(bytes) = edit::apply(&self.program.source, split::edits(self, plan)) else { return Ok(None) };
        let program = self.reload(bytes)?;
        let run = program.run(Depth::Clearance)?;
        Ok(proof::only_divided(&self.run.ops, &run.ops)
            .then_some(Self { program, run })
            .filter(|stage| stage.obstacle(true).is_none()))
    }
}

impl Stage {
    /// It returns with M99 and chooses no tool, so it is a part of other programs and has no meaning alone.
    fn is_subprogram(&self) -> bool {
        self.run.outcome.returns
            && !self.run.ops.iter().any(|op| matches!(op, Op::Event { event: Event::ToolChange { .. }, .. }))
    }
}

/// `inspect` sees the original's run before it is dropped.
pub(crate) fn optimize<T>(
    program: Program,
    mode: Mode,
    split: bool,
    inspect: impl FnOnce(&Stage) -> T,
) -> Result<(T, Optimized)> {
    let mut stage = Stage { run: program.run(Depth::Clearance)?, program };
    let seen = inspect(&stage);
    let (lint, before) = (stage.program.lint(&stage.run), stage.program.totals(&stage.run));
    let shared = stage.is_subprogram();
    let mut refusal = stage.obstacle(true).filter(|_| !shared);
    let (mut explanation, mut bindings, mut changed) = (Explanation::default(), Vec::new(), false);
    if shared {
        explanation
            .left_alone
            .push("Everything: this is a subprogram, whose cuts depend on the programs that call it.".into());
    }
    for round in 1..=MOST_ROUNDS {
        if refusal.is_some() || shared {
            break;
        }
        let plan = Plan::of(&stage, mode);
        let divided = if split { stage.divided(&plan)? } else { None };
        let next = match &divided {
            Some(divided) => divided.rewritten(&Plan::of(divided, mode))?,
            None if plan.is_worth_trying(WORTH_HAVING) => stage.rewritten(&plan)?,
            None => Ok(None),
        };
        match next {
            Ok(Some(next)) if plan.repairs || next.objective_s() < stage.objective_s() * (1.0 - WORTH_HAVING) => {
                drop(plan);
                (stage, changed) = (next, true);
                refusal = (round == MOST_ROUNDS).then(|| "the feeds do not settle".into());
            }
            Ok(_) => {
                refusal = stage
                    .obstacle(false)
                    .or(plan.repairs.then(|| "a limit is broken where the feed cannot be changed".into()));
                (explanation, bindings) = (Explanation::of(&stage, &plan), plan.bindings());
                break;
            }
            Err(why) => refusal = Some(why),
        }
    }
    let written = refusal.is_none();
    let after = if written { stage.program.totals(&stage.run) } else { before.clone() };
    let output = written.then(|| stage.program.source.encoded().into_owned());
    let result =
        Optimization { program: lint, changed: changed && written, refusal, before, after, explanation, output };
    Ok((seen, Optimized { result, last: stage, bindings }))
}
