//! Results as text, JSON, CSV and HTML. Nothing here reads a file or decides a figure.

pub(crate) mod analysis;
pub(crate) mod calculation;
pub(crate) mod csv;
pub(crate) mod diff;
pub(crate) mod findings;
pub(crate) mod html;
pub(crate) mod optimization;
pub(crate) mod pictures;
pub(crate) mod quote;
mod sarif;
mod table;
mod units;

pub(crate) use table::Table;
pub(crate) use units::Units;

use serde::Serialize;

/// How text is shown.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Style {
    pub(crate) color: bool,
    /// `None` follows each program.
    pub(crate) inch: Option<bool>,
    /// Leave out assumptions and notes.
    pub(crate) quiet: bool,
}

impl Style {
    pub(crate) fn bold(self, text: &str) -> String {
        if self.color { format!("\x1b[1m{text}\x1b[0m") } else { text.to_owned() }
    }

    pub(crate) fn units(self, program_in_inch: bool) -> Units {
        Units { inch: self.inch.unwrap_or(program_in_inch) }
    }

    /// A titled list; nothing if it is empty.
    fn list(self, title: &str, items: &[String]) -> String {
        let lines: String = items.iter().map(|item| format!("  - {item}\n")).collect();
        if items.is_empty() { lines } else { format!("\n{}\n{lines}", self.bold(title)) }
    }
}

/// A name from the file system or a program, made safe for a terminal.
pub(crate) fn safe(name: &str) -> String {
    crate::syntax::printable(name.as_bytes())
}

/// The envelope of all JSON output.
#[derive(Serialize)]
pub(crate) struct Envelope<T> {
    schema: u32,
    programs: T,
}

impl<T> Envelope<T> {
    pub(crate) fn new(programs: T) -> Self {
        Self { schema: 1, programs }
    }
}
