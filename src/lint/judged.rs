//! One contact as the rules see it, and how sure a finding about it can be.

use super::findings::{Detail, Findings};
use crate::config::{Job, Level, Limit};
use crate::ir::Move;
use crate::physics::{Cutting, Loads, Stretch};
use crate::stock::Contact;

/// A rule of thumb is worth a warning only when it is exceeded by this factor.
const WELL_BEYOND: f64 = 2.5;

pub(crate) struct Cut<'a> {
    pub(crate) job: &'a Job,
    pub(crate) op: usize,
    pub(crate) step: &'a Move,
    /// All of the move's contacts, and this one.
    pub(crate) contacts: &'a [Contact],
    pub(crate) stretch: Stretch<'a>,
    pub(crate) cutting: &'a Cutting<'a>,
    /// `None` for a rapid, in air, or with the spindle standing. Forces mean nothing without a material.
    pub(crate) loads: Option<Loads>,
    pub(crate) wear_per_minute: Option<f64>,
}

/// What a finding rests on besides the stock and the tool's size.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Basis {
    Geometry,
    Chip,
    Force,
}

impl Cut<'_> {
    pub(super) fn forces(&self) -> Option<&Loads> {
        self.loads.as_ref().filter(|_| self.job.material.is_some())
    }

    /// Reports with the given severity if nothing behind the finding is a guess, and otherwise more mildly.
    pub(super) fn report(
        &self,
        out: &mut Findings<'_>,
        level: Level,
        basis: Basis,
        excess: f64,
        detail: impl FnOnce() -> Detail,
    ) {
        let tool = self.cutting.tool;
        let guesses = [
            (!self.job.stock_stated, "the stock"),
            (!tool.stated, "the tool"),
            (tool.stated && !tool.flutes_stated && basis != Basis::Geometry, "the number of flutes"),
            (
                basis == Basis::Force && self.job.material.as_ref().is_some_and(|material| !material.stated),
                "the material",
            ),
        ];
        let level = match level {
            _ if !self.job.stock_stated => Level::Note,
            Level::Error if guesses.iter().any(|(guessed, _)| *guessed) => Level::Warning,
            level => level,
        };
        out.add_at(self.step.site, (self.op, self.step.section), level, excess, || {
            let guessed: Vec<&str> = guesses.iter().filter(|(guessed, _)| *guessed).map(|(_, what)| *what).collect();
            if guessed.is_empty() {
                detail()
            } else {
                detail().and(&format!("; this rests on a guess at {}", guessed.join(" and ")))
            }
        });
    }

    /// Reports a value above its limit. `describe` gets the value and the limit.
    #[inline]
    pub(super) fn check(
        &self,
        out: &mut Findings<'_>,
        basis: Basis,
        value: f64,
        limit: Limit,
        describe: impl FnOnce() -> String,
    ) {
        let excess = value / limit.value;
        if excess > if limit.stated { 1.001 } else { WELL_BEYOND } && (limit.stated || self.job.stock_stated) {
            let (level, note) = if limit.stated { (Level::Error, "") } else { (Level::Warning, " by a rule of thumb") };
            self.report(out, level, basis, excess, || {
                Detail::new(describe() + note).because_of(self.step.feed_word, "the feed is set here")
            });
        }
    }
}
