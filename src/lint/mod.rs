//! Findings. Each rule is one file in [`rules`], with its name, its explanation, an example and its check.

mod findings;
mod judged;
mod rules;
#[cfg(test)]
mod tests;

pub(crate) use findings::{Finding, Settings};
pub(crate) use judged::Cut;
pub(crate) use rules::RULES;

use crate::config::{Job, Level};
use crate::error::{Error, Result};
use crate::interp::Outcome;
use crate::ir::{FaultKind, Move, Op, Section};
use crate::stock::Engagement;
use crate::syntax::Source;
use findings::{Detail, Findings};

/// A check of one stretch in material.
type CutCheck = fn(&Cut<'_>, &mut Findings<'_>);

#[derive(Clone, Copy)]
pub(crate) struct Rule {
    pub(crate) name: &'static str,
    pub(crate) group: &'static str,
    /// What it finds.
    pub(crate) summary: &'static str,
    /// Why that matters, and when the rule stays silent.
    pub(crate) why: &'static str,
    pub(crate) advice: &'static str,
    /// A program's body that gets the finding, and the configuration that it needs.
    pub(crate) example: &'static str,
    pub(crate) example_config: &'static str,
    /// Other feeds and speeds can cure it.
    pub(crate) mendable: bool,
    /// Findings this many ops apart, or closer, in one operation fold into one.
    fold_within: usize,
    fault: Option<FaultKind>,
    watch: Option<fn() -> Box<dyn Watch>>,
    cut: Option<CutCheck>,
    /// What the job lacks for this rule to be checked at all.
    lacks: fn(&Scene<'_>) -> Option<&'static str>,
}

impl Rule {
    const BLANK: Self = Self {
        name: "",
        group: "",
        summary: "",
        why: "",
        advice: "",
        example: "",
        example_config: "",
        mendable: false,
        fold_within: usize::MAX,
        fault: None,
        watch: None,
        cut: None,
        lacks: |_| None,
    };

    pub(crate) fn named(name: &str) -> Result<&'static Self> {
        RULES
            .iter()
            .find(|rule| rule.name == name)
            .ok_or_else(|| Error::unknown("rule", name, RULES.iter().map(|rule| rule.name)))
    }

    /// The rule's page, in Markdown that reads well as plain text.
    pub(crate) fn explanation(&self) -> String {
        let config = if self.example_config.is_empty() {
            String::new()
        } else {
            format!("With `{}`:\n\n", self.example_config.replace('\n', "`, `"))
        };
        format!(
            "## {}\n\n{}\n\n{}\n\n{config}```gcode\n{}\n```\n\nWhat to do: {}.\n",
            self.name, self.summary, self.why, self.example, self.advice
        )
    }
}

/// A check that follows the ops as they come, in batches.
trait Watch: Send {
    /// `first` is the number of the first of these ops.
    fn scan(&mut self, ops: &[Op], first: usize, scene: &Scene<'_>, out: &mut Findings<'_>);

    fn finish(&mut self, _: &Scene<'_>, _: &mut Findings<'_>) {}
}

/// A check that looks at each op on its own.
struct Each<F>(F);

impl<F: FnMut(&Op, usize, &Scene<'_>, &mut Findings<'_>) + Send> Watch for Each<F> {
    fn scan(&mut self, ops: &[Op], first: usize, scene: &Scene<'_>, out: &mut Findings<'_>) {
        ops.iter().enumerate().for_each(|(index, op)| self.0(op, first + index, scene, out));
    }
}

/// What checks know besides the ops.
#[derive(Clone, Copy)]
pub(crate) struct Scene<'a> {
    pub(crate) job: &'a Job,
    pub(crate) sections: &'a [Section],
    pub(crate) engagement: Option<&'a Engagement>,
}

impl Scene<'_> {
    fn tool_number(&self, step: &Move) -> u32 {
        self.sections.get(step.section as usize).map_or(0, |section| section.tool)
    }

    /// Whether a move removes material, where that is known.
    fn cuts(&self, op: usize) -> Option<bool> {
        Some(self.engagement?.of(op))
            .filter(|contacts| !contacts.is_empty())
            .map(|contacts| contacts.iter().any(|c| c.cuts()))
    }

    fn lacks_stock(&self) -> Option<&'static str> {
        match self.engagement {
            None => Some("the stock's simulation"),
            Some(engagement) => engagement.machined.is_empty().then_some("the tools' sizes"),
        }
    }

    fn lacks_loads(&self) -> Option<&'static str> {
        self.lacks_stock().or(self.job.material.is_none().then_some("a material"))
    }
}

pub(crate) struct Linter<'a> {
    watches: Vec<(&'static Rule, Box<dyn Watch>)>,
    cuts: Vec<(&'static Rule, CutCheck)>,
    out: Findings<'a>,
    ops: usize,
}

impl<'a> Linter<'a> {
    pub(crate) fn new(source: &'a Source, settings: &'a Settings) -> Self {
        let active = || RULES.iter().filter(|rule| !settings.ignores(rule));
        Self {
            watches: active().filter_map(|rule| Some((rule, rule.watch?()))).collect(),
            cuts: active().filter_map(|rule| Some((rule, rule.cut?))).collect(),
            out: Findings::new(source, settings),
            ops: 0,
        }
    }

    pub(crate) fn scan(&mut self, ops: &[Op], scene: &Scene<'_>) {
        for (rule, watch) in &mut self.watches {
            self.out.rule = rule;
            watch.scan(ops, self.ops, scene, &mut self.out);
        }
        self.ops += ops.len();
    }

    #[inline]
    pub(crate) fn check_cut(&mut self, cut: &Cut<'_>) {
        for (rule, check) in &self.cuts {
            self.out.rule = rule;
            check(cut, &mut self.out);
        }
    }

    /// The findings in the order of their lines, and a sentence for each reason that rules could not be checked.
    pub(crate) fn finish(mut self, scene: &Scene<'_>, outcome: &Outcome) -> (Vec<Finding>, Vec<String>) {
        for (rule, watch) in &mut self.watches {
            self.out.rule = rule;
            watch.finish(scene, &mut self.out);
        }
        // A subprogram that is checked by itself gets its feed from its callers.
        let relies_on_caller =
            outcome.returns && outcome.sections.iter().all(|section| section.tool == 0 || scene.job.tools.len() == 1);
        for fault in &outcome.faults {
            let Some(rule) = RULES.iter().find(|rule| rule.fault == Some(fault.kind)) else { continue };
            let level = match fault.kind {
                FaultKind::MissingFeed | FaultKind::Macro if relies_on_caller => Level::Note,
                // On a control that is only a guess, neither need be a mistake in the program.
                FaultKind::Unsupported | FaultKind::MissingSubprogram
                    if !outcome.aborted && !scene.job.machine.control.dialect_stated =>
                {
                    Level::Warning
                }
                _ if fault.certain => Level::Error,
                _ => Level::Warning,
            };
            self.out.rule = rule;
            self.out.add_alone(
                fault.site,
                level,
                Detail::new(fault.message.clone()).because(fault.caller, "called from here"),
            );
        }
        let mut skipped: Vec<(&str, Vec<&str>)> = Vec::new();
        for (rule, lack) in RULES
            .iter()
            .filter(|rule| !self.out.settings.ignores(rule))
            .filter_map(|rule| Some((rule, (rule.lacks)(scene)?)))
        {
            match skipped.iter_mut().find(|(known, _)| *known == lack) {
                Some((_, names)) => names.push(rule.name),
                None => skipped.push((lack, vec![rule.name])),
            }
        }
        let skipped =
            skipped.into_iter().map(|(lack, names)| format!("Not checked, for lack of {lack}: {}.", names.join(", ")));
        (self.out.into_sorted(outcome), skipped.collect())
    }
}

/// The job and the first blocks that every rule's example assumes.
#[cfg(test)]
const EXAMPLE_JOB: &str = r#"machine = { base = "generic-vmc", dialect = "fanuc" }
material = { base = "steel-1045" }
stock = { min = [0, 0, -20], max = [100, 60, 0] }
tool = [{ number = 1, type = "flat", diameter = 10, flutes = 3, compensation = "full" }]"#;
#[cfg(test)]
const EXAMPLE_START: &str = "G21 G90\nT1 M6\nS4000 M3\nG0 X-20. Y0.\nG43 H1 Z50.";

/// The manual's page of rules.
#[cfg(test)]
pub(crate) fn rule_reference() -> String {
    let rows: String = RULES
        .iter()
        .map(|rule| format!("| [`{0}`](#{0}) | {1} | {2} |\n", rule.name, rule.group, rule.summary))
        .collect();
    let pages: String = RULES.iter().map(|rule| format!("\n{}", rule.explanation())).collect();
    format!(
        "# Rules\n\n[Linting](linting.md) tells how to silence a rule or change its severity.\n\n| Rule | Group | Finds |\n|---|---|---|\n{rows}\nThe examples assume this job, and all but the one about the first move follow these blocks:\n\n```toml\n{EXAMPLE_JOB}\n```\n\n```gcode\n{EXAMPLE_START}\n```\n{pages}"
    )
}
