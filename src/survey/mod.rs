//! A first look at a program, before it runs: its language, its habits, and what its comments say of tools and stock.
//! The result is the lowest layer of the configuration, with a sentence for every judgement.

mod comments;
mod control;
mod foreign;
mod tally;
#[cfg(test)]
mod tests;
mod tool_text;

pub(crate) use comments::StockHint;
pub(crate) use foreign::refusal;

use crate::config::{Kind, Layer};
use crate::error::Result;
use crate::syntax::{Source, Span};
use regex::Regex;
use tally::Tally;

/// What the interpreter needs to know of the whole program before it has read it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Habits {
    /// Without any M6, a T word changes the tool by itself.
    pub(crate) uses_m6: bool,
    pub(crate) names_tools: bool,
    /// Lengths mostly have a decimal point, so one without is worth a finding.
    pub(crate) odd_integers: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Survey {
    pub(crate) layer: Layer,
    pub(crate) assumptions: Vec<String>,
    pub(crate) habits: Habits,
    pub(crate) stock_hint: Option<StockHint>,
    /// The stock's two corners, as comments give them one at a time.
    corners: [Option<glam::DVec3>; 2],
    /// The name of another language, and the text that gave it away.
    pub(crate) foreign: Option<(&'static str, Span)>,
}

impl Survey {
    /// Judges only what `stated` leaves open.
    pub(crate) fn of(source: &Source, stated: &Layer, select: Option<&str>) -> Result<Self> {
        let machine = stated.root.table("machine");
        let tally = Tally::of(source);
        let mut survey = Self { foreign: foreign::language(source, &tally), ..Self::default() };
        let kind: Kind = survey.judge_control(source, &tally, stated, machine);
        let inch = tally.first_units.unwrap_or_else(|| {
            machine.text("units").or(survey.layer.root.table("machine").text("units")) == Some("inch")
        });
        let within =
            if tally.program_numbers > 1 { comments::own_bytes(source, select) } else { 0..source.bytes().len() };
        survey.read_comments(source, within, kind, inch, stated);
        survey.layer = survey.layer.expanded()?;
        Ok(survey)
    }
}

/// A pattern that is compiled on first use. The tests compile every one, so `None` is never seen.
struct Pattern(&'static str, std::sync::OnceLock<Option<Regex>>);

impl Pattern {
    const fn new(text: &'static str) -> Self {
        Self(text, std::sync::OnceLock::new())
    }

    fn captures<'t>(&self, text: &'t str) -> Option<regex::Captures<'t>> {
        let compiled =
            self.1.get_or_init(|| Regex::new(&self.0.replace(r"\b", r"(?-u:\b)").replace(r"\d", "[0-9]")).ok());
        debug_assert!(compiled.is_some(), "{}", self.0);
        compiled.as_ref()?.captures(text)
    }

    /// The first group that took part in the match.
    fn group<'t>(&self, text: &'t str) -> Option<&'t str> {
        self.captures(text)?.iter().skip(1).flatten().next().map(|group| group.as_str())
    }

    fn number(&self, text: &str) -> Option<f64> {
        crate::config::fraction(self.group(text)?)
    }
}
