//! Recognises languages that look like ISO G-code but mean something else.

use super::Pattern;
use super::tally::Tally;
use crate::syntax::{Source, Span, printable};

/// Each pattern matches only text that no ISO control accepts, in upper case and without comments.
static LANGUAGES: [(&str, Pattern); 4] = [
    (
        "heidenhain",
        Pattern::new(r"^ *\d* *(BEGIN PGM|TOOL CALL|CYCL DEF|BLK FORM)\b|^ *\d+ +L +[XYZ][+-]|^%[A-Z0-9_]+ +G7[01]\b"),
    ),
    (
        "okuma",
        Pattern::new(
            r"^\$.*%|\bCALL +O[A-Z0-9]|\bRTS\b|\bVC\d+ *=|\bV[A-Z]{3,4}(\[\d+\])? *=|\bNLAP|\bNAT\d|\bG15 *H=|\bG85 +N[A-Z]",
        ),
    ),
    (
        "siemens",
        Pattern::new(concat!(
            r"^%_N_|^% *[MS]PF|\b(CYCLE|POCKET|HOLES)\d+ *$|\bDEF +(REAL|INT|BOOL|STRING)|\bR\d+ *=|\b(CR|LIMS|RND|CHF|CHR|AR) *=",
            r"|\b(SUPA|TRAFOOF|TRAORI|DIAMON|DIAMOF|A?TRANS|MCALL|GOTOF|GOTOB|WORKPIECE|STOPRE)\b|\bT *= *\x22|\bMSG *$"
        )),
    ),
    ("philips", Pattern::new(r"^%PM\b")),
];

static OKUMA_OFFSETS: Pattern = Pattern::new(r"(?m)^[^(;\r\n]*(G15 *H\d|G56 *H[A\d])");

const LINES_TRIED: usize = 300;

pub(crate) fn refusal(language: &str) -> String {
    let (first, rest) = language.split_at(language.len().min(1));
    format!(
        "this program is written for {}{rest} controls, whose language chipload does not read",
        first.to_uppercase()
    )
}

pub(super) fn language(source: &Source, tally: &Tally) -> Option<(&'static str, Span)> {
    let by_line = tally.unreadable.iter().take(LINES_TRIED).find_map(|&span| {
        let line = source.slice(span);
        let code = line.split(|&byte| byte == b'(' || byte == b';').next().unwrap_or_default();
        let text = printable(&code[..code.len().min(200)]).trim().to_uppercase();
        LANGUAGES.iter().find(|(_, pattern)| pattern.captures(&text).is_some()).map(|(name, _)| (*name, span))
    });
    by_line.or_else(|| {
        // These programs parse, but their dwells, offsets and cycles would be misread.
        let (first, name) = (Span::new(0, source.line_end(0)), source.name.to_lowercase());
        let head = || String::from_utf8_lossy(&source.bytes()[..source.bytes().len().min(8000)]).to_uppercase();
        let selects_offset = tally.any_g(&[15.0]) && !tally.any_g(&[16.0, 43.0]) && tally.words(b'H') > 0;
        if name.ends_with(".mpf") || name.ends_with(".spf") {
            Some(("siemens", first))
        } else if name.ends_with(".min") || selects_offset && OKUMA_OFFSETS.captures(&head()).is_some() {
            Some(("okuma", first))
        } else {
            None
        }
    })
}
