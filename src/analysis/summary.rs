//! From a run to its results.

use super::results::{Analysis, Cost, Extent, Lint, Operation, Peak, ToolUse, Totals};
use super::{Diagnostic, Program, Run, Tally};
use crate::config::{Job, Named};
use crate::physics::cost;

/// Which of a tally's figures are known.
#[derive(Clone, Copy)]
pub(super) struct Known<'a> {
    pub(super) job: &'a Job,
    pub(super) simulated: bool,
}

impl Known<'_> {
    pub(super) fn geometry(self, tally: &Tally, value: f64) -> Option<f64> {
        (self.simulated && !tally.lacks_contact).then_some(value)
    }

    pub(super) fn force(self, tally: &Tally, value: f64) -> Option<f64> {
        self.geometry(tally, value).filter(|_| !tally.lacks_drive && self.job.material.is_some())
    }

    fn life(self, tally: &Tally) -> Option<f64> {
        self.geometry(tally, tally.life_used).filter(|_| !tally.lacks_wear)
    }

    fn tooling(self, tally: &Tally, tool: u32) -> Option<f64> {
        self.life(tally).map(|life| life * self.job.tools.get(&tool).map_or(0.0, |tool| cost::of_edge(self.job, tool)))
    }

    pub(super) fn peak(self, tally: &Tally) -> Peak {
        let [force_n, torque_nm, power_kw] =
            [tally.peak.force_n, tally.peak.torque_nm, tally.peak.power_kw].map(|value| self.force(tally, value));
        Peak {
            force_n,
            torque_nm,
            power_kw,
            chip_mm: self.geometry(tally, tally.peak.chip_mm).filter(|_| !tally.lacks_drive),
        }
    }
}

impl Run {
    pub(crate) fn tally(&self) -> Tally {
        let mut total = Tally::default();
        self.ledger.sections.iter().for_each(|section| total.add(section));
        total
    }

    /// The tallies of the tools, in the order of first use. Moves before the first tool belong to it.
    pub(crate) fn by_tool(&self) -> Vec<(u32, Tally)> {
        let mut tools: Vec<(u32, Tally)> = Vec::new();
        for (tool, tally) in self.operations().map(|(section, tally)| (self.outcome.sections[section].tool, tally)) {
            match tools.iter_mut().find(|(number, _)| *number == tool) {
                Some((_, sum)) => sum.add(&tally),
                None => tools.push((tool, tally)),
            }
        }
        tools
    }

    /// The sections that feed. One that only travels or changes the tool counts towards the next, or else the last.
    pub(crate) fn operations(&self) -> impl Iterator<Item = (usize, Tally)> {
        let mut operations: Vec<(usize, Tally)> = Vec::new();
        let mut pending: Option<(usize, Tally)> = None;
        for (section, tally) in self.ledger.sections.iter().enumerate() {
            let mut sum = pending.take().map(|(_, sum)| sum).unwrap_or_default();
            sum.add(tally);
            if tally.length.feed_mm > 0.0 || tally.time.feed_s > 0.0 {
                operations.push((section, sum))
            } else {
                pending = Some((section, sum))
            }
        }
        match (operations.last_mut(), pending) {
            (Some((_, last)), Some((_, rest))) => last.add(&rest),
            (_, rest) => operations.extend(rest),
        }
        operations.into_iter()
    }
}

impl Program {
    pub(super) fn known(&self, run: &Run) -> Known<'_> {
        Known { job: &self.job, simulated: run.engagement.is_some() }
    }

    pub(crate) fn lint(&self, run: &Run) -> Lint {
        let control = &self.job.machine.control;
        let read = self.survey.foreign.is_none();
        Lint {
            path: self.source.name.clone(),
            dialect: self.survey.foreign.map_or(control.dialect.name(), |(language, _)| language).to_owned(),
            kind: control.kind.name().to_owned(),
            complete: run.is_complete(),
            assumptions: if read { self.assumptions(run) } else { Vec::new() },
            diagnostics: run.findings.iter().map(|finding| Diagnostic::of(finding, &run.outcome)).collect(),
            skipped: if read { run.skipped.clone() } else { Vec::new() },
            inch: run.outcome.inch,
        }
    }

    fn assumptions(&self, run: &Run) -> Vec<String> {
        let mut all = Vec::new();
        all.extend(
            run.outcome.gap.map(|site| format!("Line {} could not be run, so all totals are partial.", site.line)),
        );
        all.extend(self.survey.assumptions.iter().chain(&run.outcome.assumptions).cloned());
        all.extend(self.job.assumptions());
        if !run.ledger.stops.is_empty() && self.job.machine.dynamics.program_stop_s == 0.0 {
            all.push("Program stops take no time, as `machine.program_stop` is not given.".into());
        }
        if let Some(engagement) = &run.engagement {
            all.extend(run.by_tool().iter().filter_map(|(number, _)| self.job.tool_guesses.get(number)).cloned());
            all.extend(engagement.assumptions.iter().cloned());
            if self.job.stock.is_some() && !self.job.stock_stated {
                all.push("The stock is taken from the program's comments.".into());
            }
            all.extend(
                engagement
                    .gaps
                    .iter()
                    .take(5)
                    .map(|gap| format!("Loads are unknown from line {} on, because {}.", gap.site.line, gap.why)),
            );
            if self.job.material.is_none() {
                all.push("No material is given, so forces, power and wear are unknown.".into());
            }
        }
        all
    }

    pub(crate) fn totals(&self, run: &Run) -> Totals {
        let (known, total, by_tool) = (self.known(run), run.tally(), run.by_tool());
        let machine = cost::of_machine(&self.job, total.time.total_s);
        let tooling = by_tool
            .iter()
            .map(|(number, tally)| known.tooling(tally, *number))
            .sum::<Option<f64>>()
            .filter(|_| known.simulated);
        let tool_use = |(number, tally): &(u32, Tally)| {
            let (tool, life_used) = (self.job.tools.get(number), known.life(tally));
            ToolUse {
                number: *number,
                name: tool.map(|tool| tool.name.clone()).filter(|name| !name.is_empty()),
                kind: tool.map(|tool| tool.kind.name().to_owned()),
                diameter_mm: tool.map(|tool| tool.diameter_mm).filter(|&diameter| diameter > 0.0),
                time_s: tally.time.total_s,
                cut_s: known.geometry(tally, tally.cut_s),
                removed_mm3: known.geometry(tally, tally.removed_mm3),
                life_used,
                parts_per_edge: life_used.filter(|&life| life > 1e-12).map(f64::recip),
                peak: known.peak(tally),
                ra_um: tally.ra_um,
            }
        };
        let operation = |(section, tally): (usize, Tally)| {
            let section = &run.outcome.sections[section];
            Operation {
                name: section.name.clone(),
                line: section.line,
                tool: section.tool,
                time_s: tally.time.total_s,
                cut_s: known.geometry(&tally, tally.cut_s),
                removed_mm3: known.geometry(&tally, tally.removed_mm3),
                life_used: known.life(&tally),
                cost: known
                    .tooling(&tally, section.tool)
                    .map(|tooling| tooling + cost::of_time(&self.job, tally.time.total_s)),
                peak: known.peak(&tally),
            }
        };
        Totals {
            time: total.time,
            cost: Cost { machine, tooling, total: tooling.map(|tooling| machine + tooling) },
            peak: known.peak(&total),
            tools: by_tool.iter().map(tool_use).collect(),
            operations: run.operations().map(operation).collect(),
        }
    }

    pub(crate) fn analysis(&self, run: &Run) -> Analysis {
        let (known, total, bounds) = (self.known(run), run.tally(), run.ledger.bounds);
        Analysis {
            program: self.lint(run),
            totals: self.totals(run),
            cut_s: known.geometry(&total, total.cut_s),
            air_s: known.geometry(&total, (total.time.feed_s - total.cut_s).max(0.0)),
            acceleration_s: (total.time.feed_s + total.time.rapid_s - run.ledger.unhindered_s).max(0.0),
            stops: run.ledger.stops.clone(),
            length: total.length,
            bounds: (!bounds.is_empty()).then(|| Extent { min: bounds.min.to_array(), max: bounds.max.to_array() }),
            end: run.outcome.end.to_array(),
            removed_mm3: known.geometry(&total, total.removed_mm3),
        }
    }
}
