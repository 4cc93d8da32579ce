//! Collects findings: applies the user's severities and comments, and folds runs of the same finding.

use super::{RULES, Rule};
use crate::config::{Job, Level, Named};
use crate::error::Result;
use crate::interp::Outcome;
use crate::ir::{Op, Site, WordRef};
use crate::syntax::{Directives, Source};
use std::cell::OnceCell;
use std::collections::{BTreeMap, HashMap};

/// Past this many errors, warnings or notes of one rule, the rest fold into the last.
const MOST_PER_RULE: [usize; 4] = [50, 10, 1, 0];

/// The `[lint]` table with its rule names checked.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    levels: BTreeMap<&'static str, Level>,
}

impl Settings {
    pub(crate) fn of(job: &Job, ignored: &[String]) -> Result<Self> {
        let severities = job.lint.table("severity");
        let mut levels = BTreeMap::new();
        for (name, level) in severities.entries() {
            let rule = Rule::named(name).map_err(|error| severities.blame(name, error))?;
            levels.extend(level.as_text().and_then(Level::from_name).map(|level| (rule.name, level)));
        }
        for name in job.lint.texts("ignore") {
            levels.insert(Rule::named(name).map_err(|error| job.lint.blame("ignore", error))?.name, Level::Off);
        }
        for name in ignored {
            levels.insert(Rule::named(name)?.name, Level::Off);
        }
        Ok(Self { levels })
    }

    pub(super) fn ignores(&self, rule: &Rule) -> bool {
        self.levels.get(rule.name) == Some(&Level::Off)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Detail {
    message: String,
    cause: Option<(Site, &'static str)>,
}

impl Detail {
    pub(super) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), cause: None }
    }

    /// A second place, where the cause lies.
    pub(super) fn because(self, site: Option<Site>, label: &'static str) -> Self {
        Self { cause: site.map(|site| (site, label)), ..self }
    }

    /// The same for an F or S word, whose line is looked up later.
    pub(super) fn because_of(self, word: WordRef, label: &'static str) -> Self {
        self.because(word.span().map(|span| Site { file: word.file, line: 0, span }), label)
    }

    pub(super) fn and(self, more: &str) -> Self {
        Self { message: self.message + more, ..self }
    }
}

#[derive(Clone)]
pub(crate) struct Finding {
    pub(crate) rule: &'static Rule,
    pub(crate) level: Level,
    /// The first place.
    pub(crate) site: Site,
    pub(crate) message: String,
    pub(crate) cause: Option<(Site, &'static str)>,
    /// How many blocks it stands for.
    pub(crate) count: usize,
    last: Site,
    last_op: usize,
    section: u32,
    /// How bad the worst of them is, and its line. The message is about that one.
    worst: (f64, u32),
}

pub(super) struct Findings<'a> {
    /// The rule that is reporting.
    pub(super) rule: &'static Rule,
    pub(super) settings: &'a Settings,
    source: &'a Source,
    directives: OnceCell<Directives>,
    all: Vec<Finding>,
    /// For each rule and severity, the last finding and how many there are.
    latest: HashMap<(&'static str, u8), (usize, usize)>,
}

impl<'a> Findings<'a> {
    pub(super) fn new(source: &'a Source, settings: &'a Settings) -> Self {
        Self { rule: &RULES[0], settings, source, directives: OnceCell::new(), all: Vec::new(), latest: HashMap::new() }
    }

    pub(super) fn add_alone(&mut self, site: Site, level: Level, detail: Detail) {
        self.add_at(site, (usize::MAX, u32::MAX), level, 0.0, || detail);
    }

    /// Reports an op. `excess` ranks it among those that it may fold with.
    pub(super) fn add(&mut self, op: &Op, number: usize, level: Level, excess: f64, detail: impl FnOnce() -> Detail) {
        self.add_at(op.site(), (number, op.section()), level, excess, detail);
    }

    pub(super) fn add_at(
        &mut self,
        site: Site,
        (op, section): (usize, u32),
        level: Level,
        excess: f64,
        detail: impl FnOnce() -> Detail,
    ) {
        let rule = self.rule;
        let level = self.settings.levels.get(rule.name).copied().unwrap_or(level);
        if level == Level::Off
            || site.file == 0
                && self.directives.get_or_init(|| Directives::of(self.source)).allows(site.line, rule.name)
        {
            return;
        }
        let (index, total) = self.latest.entry((rule.name, level as u8)).or_insert((usize::MAX, 0));
        let continues = |last: &&mut Finding| {
            let in_run = op != usize::MAX && last.section == section && op.abs_diff(last.last_op) <= rule.fold_within;
            in_run || last.last == site || *total >= MOST_PER_RULE[level as usize]
        };
        if let Some(last) = self.all.get_mut(*index).filter(continues) {
            last.count += usize::from(last.last != site);
            (last.last, last.last_op) = (site, op);
            if excess > last.worst.0 * 1.005 {
                let Detail { message, cause } = detail();
                (last.message, last.cause, last.worst) = (message, cause, (excess, site.line));
            }
            return;
        }
        let Detail { message, cause } = detail();
        (*index, *total) = (self.all.len(), *total + 1);
        self.all.push(Finding {
            rule,
            level,
            site,
            message,
            cause,
            count: 1,
            last: site,
            last_op: op,
            section,
            worst: (excess, site.line),
        });
    }

    pub(super) fn into_sorted(mut self, outcome: &Outcome) -> Vec<Finding> {
        let allowed = |finding: &Finding| {
            outcome
                .files
                .get(usize::from(finding.site.file))
                .is_some_and(|file| file.directives.allows(finding.site.line, finding.rule.name))
        };
        self.all.retain(|finding| !allowed(finding));
        for finding in self.all.iter_mut().filter(|finding| finding.count > 1) {
            let worst = if finding.worst.1 == finding.site.line {
                String::new()
            } else {
                format!("; these figures are from line {}", finding.worst.1)
            };
            finding.message += &format!(
                " ({} blocks, the last on line {}{worst})",
                crate::text::figure(finding.count as f64),
                finding.last.line
            );
        }
        self.all.sort_by_key(|finding| (finding.site.file, finding.site.line, finding.site.span));
        self.all
    }
}
