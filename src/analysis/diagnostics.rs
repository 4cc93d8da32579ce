//! Findings as they are reported, each with the text of its line.

use crate::config::Level;
use crate::interp::Outcome;
use crate::ir::Site;
use crate::lint::Finding;
use crate::syntax::{Source, Span, printable};
use serde::Serialize;
use std::ops::Range;

/// How sure and how serious a finding is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// Worth knowing, and most likely no fault.
    Note,
    /// A likely fault, or one that rests on a guess.
    Warning,
    /// The control would stop, or something would be damaged.
    Error,
}

impl Severity {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

/// One finding, or a run of the same one.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The rule's name.
    pub rule: String,
    /// How sure and how serious it is.
    pub severity: Severity,
    /// From 1.
    pub line: u32,
    /// In characters, from 1.
    pub column: u32,
    /// What was found, with its figures.
    pub message: String,
    /// What to do.
    pub help: String,
    /// The subprogram's file, if the line is not in the program's own.
    pub file: Option<String>,
    /// How many blocks it stands for.
    pub count: usize,
    /// The finding's line, and then that of its cause.
    #[serde(skip)]
    pub(crate) excerpts: Vec<Excerpt>,
}

/// A line that is safe and short enough to show, with a part of it marked.
#[derive(Clone, Debug)]
pub(crate) struct Excerpt {
    pub(crate) file: String,
    pub(crate) line: u32,
    pub(crate) text: String,
    pub(crate) marked: Range<usize>,
    pub(crate) label: Option<&'static str>,
}

/// A line as printable text, cut down around a span, and where the span is in that text.
pub(crate) fn clipped_line(source: &Source, line: Span, span: Span) -> (String, Range<usize>) {
    const BEFORE: u32 = 50;
    const MOST: u32 = 110;
    let start = span.start.clamp(line.start, line.end);
    let from = if line.end - line.start <= MOST { line.start } else { start.saturating_sub(BEFORE).max(line.start) };
    let to = line.end.min(from.saturating_add(MOST));
    let end = span.end.clamp(start, to.max(start));
    let [before, marked, after] =
        [(from, start), (start, end), (end, to)].map(|(start, end)| printable(source.slice(Span { start, end })));
    let before = if from > line.start { format!("…{before}") } else { before };
    let range = before.len() + marked.len() - marked.trim_start().len()..before.len() + marked.trim_end().len();
    (format!("{before}{marked}{after}{}", if to < line.end { "…" } else { "" }), range.start.min(range.end)..range.end)
}

impl Excerpt {
    fn of(outcome: &Outcome, site: Site, label: Option<&'static str>) -> Option<(Self, u32)> {
        let source = &outcome.files.get(usize::from(site.file))?.source;
        let start = crate::syntax::Cursor::on_line(source, site.span.start as usize).offset;
        let line = Span::new(start as usize, source.line_end(site.span.start as usize));
        let (text, marked) = clipped_line(source, line, site.span);
        let before = source.slice(Span { start, end: site.span.start });
        let before = before.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(before);
        let column = std::str::from_utf8(before).map_or(before.len(), |text| text.chars().count()) as u32 + 1;
        let number = if site.line == 0 { source.line_of(site.span.start) } else { site.line };
        Some((Self { file: source.name.clone(), line: number, text, marked, label }, column))
    }
}

impl Diagnostic {
    pub(super) fn of(finding: &Finding, outcome: &Outcome) -> Self {
        let own = Excerpt::of(outcome, finding.site, None);
        let elsewhere = |(cause, _): &(Excerpt, u32)| {
            own.as_ref().is_none_or(|(own, _)| (own.line, &own.file) != (cause.line, &cause.file))
        };
        let cause = finding.cause.and_then(|(site, label)| Excerpt::of(outcome, site, Some(label))).filter(elsewhere);
        Self {
            rule: finding.rule.name.to_owned(),
            severity: match finding.level {
                Level::Error => Severity::Error,
                Level::Warning => Severity::Warning,
                Level::Note | Level::Off => Severity::Note,
            },
            line: finding.site.line,
            column: own.as_ref().map_or(1, |(_, column)| *column),
            message: crate::error::shortened(&finding.message),
            help: finding.rule.advice.to_owned(),
            file: own.as_ref().filter(|_| finding.site.file != 0).map(|(own, _)| own.file.clone()),
            count: finding.count,
            excerpts: own.into_iter().chain(cause).map(|(excerpt, _)| excerpt).collect(),
        }
    }
}
