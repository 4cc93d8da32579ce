//! Findings in each of the linter's formats, and errors drawn on their line.

use super::{Style, safe};
use crate::analysis::{Diagnostic, Excerpt, Lint, Severity, clipped_line};
use crate::error::Error;
use crate::syntax::{Source, Span};
use crate::text::count;
use miette::{
    GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteDiagnostic, MietteError, MietteSpanContents, SourceCode,
    SourceSpan, SpanContents,
};

pub(crate) use super::sarif::sarif;

/// Lines from anywhere in a file, laid this far apart so that miette can point into them without the file.
const SPACING: usize = 1 << 16;

struct Excerpts(Vec<Excerpt>);

impl SourceCode for Excerpts {
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let (index, column) = (span.offset() / SPACING, span.offset() % SPACING);
        let excerpt = self.0.get(index).filter(|_| column + span.len() < SPACING).ok_or(MietteError::OutOfBounds)?;
        let (text, line) = (excerpt.text.as_bytes(), excerpt.line.saturating_sub(1) as usize);
        let column = excerpt.text.get(..excerpt.marked.start).map_or(0, |before| before.chars().count());
        Ok(Box::new(MietteSpanContents::new_named(
            safe(&excerpt.file),
            text,
            (index * SPACING, text.len()).into(),
            line,
            column,
            1,
        )))
    }
}

fn draw(diagnostic: MietteDiagnostic, excerpts: Vec<Excerpt>, style: Style) -> String {
    let label = |(index, excerpt): (usize, &Excerpt)| {
        let (text, place) =
            (excerpt.label.map(str::to_owned), (index * SPACING + excerpt.marked.start, excerpt.marked.len()));
        if index == 0 {
            LabeledSpan::new_primary_with_span(text, place)
        } else {
            LabeledSpan::new_with_span(text, place)
        }
    };
    let diagnostic =
        diagnostic.with_labels(excerpts.iter().enumerate().filter(|(_, excerpt)| !excerpt.text.is_empty()).map(label));
    let report = miette::Report::new(diagnostic).with_source_code(Excerpts(excerpts));
    let theme = if style.color { GraphicalTheme::unicode() } else { GraphicalTheme::unicode_nocolor() };
    let mut text = String::new();
    let handler = GraphicalReportHandler::new_themed(theme)
        .with_context_lines(0)
        .with_links(false)
        .with_width(118)
        .with_break_words(false);
    match handler.render_report(&mut text, report.as_ref()) {
        Ok(()) => text.trim_start_matches('\n').to_owned(),
        Err(_) => format!("{report}\n"),
    }
}

pub(crate) fn error(error: &Error, style: Style) -> String {
    let excerpt = error.place.as_ref().map(|(document, range)| {
        let source = Source::new(&*document.name, document.text.clone().into_bytes());
        let line = source.line_of(range.start as u32);
        let (text, marked) = clipped_line(&source, source.line_span(line), Span::new(range.start, range.end));
        Excerpt { file: document.name.clone(), line, text, marked, label: None }
    });
    // A place at the very end of a file has no line to draw.
    let name = excerpt
        .as_ref()
        .filter(|excerpt| excerpt.text.is_empty())
        .map_or(String::new(), |excerpt| format!("{}: ", safe(&excerpt.file)));
    let diagnostic =
        MietteDiagnostic { help: error.help.as_deref().map(safe), ..MietteDiagnostic::new(name + &error.message) };
    draw(diagnostic, excerpt.into_iter().collect(), style)
}

pub(crate) fn drawn(diagnostic: &Diagnostic, style: Style) -> String {
    let severity = match diagnostic.severity {
        Severity::Error => miette::Severity::Error,
        Severity::Warning => miette::Severity::Warning,
        Severity::Note => miette::Severity::Advice,
    };
    let message = format!("{}[{}]: {}", diagnostic.severity.name(), diagnostic.rule, diagnostic.message);
    draw(
        MietteDiagnostic::new(message).with_severity(severity).with_help(&diagnostic.help),
        diagnostic.excerpts.clone(),
        style,
    )
}

pub(super) fn file_of<'a>(program: &'a Lint, diagnostic: &'a Diagnostic) -> &'a str {
    diagnostic.file.as_deref().unwrap_or(&program.path)
}

pub(crate) fn concise(program: &Lint, diagnostic: &Diagnostic) -> String {
    let Diagnostic { line, column, rule, message, .. } = diagnostic;
    format!("{}:{line}:{column}: {}[{rule}]: {message}", safe(file_of(program, diagnostic)), diagnostic.severity.name())
}

/// A workflow command of GitHub Actions.
pub(crate) fn github(program: &Lint, diagnostic: &Diagnostic) -> String {
    let level = if diagnostic.severity == Severity::Note { "notice" } else { diagnostic.severity.name() };
    let file = safe(file_of(program, diagnostic)).replace('%', "%25").replace(':', "%3A").replace(',', "%2C");
    let Diagnostic { line, column, rule, message, help, .. } = diagnostic;
    format!("::{level} file={file},line={line},col={column},title={rule}::{}%0A{help}", message.replace('%', "%25"))
}

/// What was assumed and skipped. For one program in full; for several, each sentence that they share once.
pub(crate) fn context(programs: &[Lint], style: Style) -> String {
    const MOST: usize = 25;
    let tally = |sentences: fn(&Lint) -> &[String]| {
        let mut counts: Vec<(&String, usize, &str)> = Vec::new();
        let mut places = std::collections::HashMap::new();
        for (program, sentence) in
            programs.iter().flat_map(|program| sentences(program).iter().map(move |sentence| (program, sentence)))
        {
            let place = *places.entry(sentence).or_insert(counts.len());
            counts.extend((place == counts.len()).then_some((sentence, 0, program.path.as_str())));
            counts[place].1 += 1;
        }
        counts.sort_by_key(|(_, number, _)| std::cmp::Reverse(*number));
        let line = |&(sentence, number, first): &(&String, usize, &str)| match (programs.len(), number) {
            (1, _) => sentence.clone(),
            (_, 1) => format!("{sentence} ({})", safe(first)),
            _ => format!("{sentence} ({})", count(number, "program")),
        };
        let most = if programs.len() == 1 { usize::MAX } else { MOST };
        let more = (counts.len() > most)
            .then(|| format!("And {} more: --format json lists them by program.", counts.len() - most));
        counts.iter().take(most).map(line).chain(more).collect::<Vec<String>>()
    };
    style.list("Assumed", &tally(|program| &program.assumptions))
        + &style.list("Skipped", &tally(|program| &program.skipped))
}

pub(crate) fn summary(programs: &[Lint]) -> String {
    let found = |severity: Severity| {
        count(programs.iter().flat_map(|p| &p.diagnostics).filter(|d| d.severity == severity).count(), severity.name())
    };
    let partial = programs.iter().filter(|program| !program.complete).count();
    let partial = if partial == 0 {
        String::new()
    } else {
        format!(" {} could not be run to the end.", count(partial, "program"))
    };
    format!(
        "{} checked: {}, {}, {}.{partial}",
        count(programs.len(), "program"),
        found(Severity::Error),
        found(Severity::Warning),
        found(Severity::Note)
    )
}

/// The errors and warnings of one program, as a short list under its figures.
pub(super) fn listed(program: &Lint, style: Style) -> String {
    const MOST: usize = 10;
    let serious: Vec<&Diagnostic> =
        program.diagnostics.iter().filter(|diagnostic| diagnostic.severity > Severity::Note).collect();
    let more = (serious.len() > MOST).then(|| format!("And {} more: see `chipload lint`.", serious.len() - MOST));
    style.list(
        "Findings",
        &serious.iter().take(MOST).map(|diagnostic| concise(program, diagnostic)).chain(more).collect::<Vec<_>>(),
    )
}
