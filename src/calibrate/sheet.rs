//! A CSV file of measurements, as spreadsheets save them: any separator, a title above the header, units in the header
//! or in the cells.

use crate::config::{Unit, read_text};
use crate::error::{Document, Error, Result};
use std::path::{Path, PathBuf};
use std::sync::Arc;

const MOST_ROWS: usize = 100_000;
const TITLE_ROWS: usize = 20;

/// A column's names, the first being the usual one. A name may imply a unit, given after a colon.
pub(super) type Names = &'static [&'static str];

pub(super) struct Sheet {
    document: Arc<Document>,
    pub(super) folder: PathBuf,
    /// Each column's name in lower case with underscores, and the unit in its brackets.
    header: Vec<(String, String)>,
    /// Each with its offset in the file.
    rows: Vec<(usize, Vec<String>)>,
    separator: u8,
}

fn heading(cell: &str) -> (String, String) {
    let (name, unit) = cell.split_once(['(', '[']).unwrap_or((cell, ""));
    (
        name.to_lowercase()
            .split([' ', '-', '_', '\u{a0}'])
            .filter(|part| !part.is_empty())
            .collect::<Vec<_>>()
            .join("_"),
        unit.trim_end_matches([')', ']', ' ']).to_owned(),
    )
}

/// The unit that a heading gives, if it is one of these names, perhaps with a unit after an underscore.
fn matching(names: Names, unit: Unit, (heading, bracketed): &(String, String)) -> Option<String> {
    names.iter().find_map(|name| {
        let (name, implied) = name.split_once(':').unwrap_or((name, ""));
        let suffix = heading
            .strip_prefix(name)
            .filter(|rest| rest.is_empty() || rest.starts_with('_'))?
            .trim_start_matches('_')
            .replace('_', "/");
        let fits = suffix.is_empty() || unit.parse(&format!("1 {suffix}")).is_ok();
        [bracketed.as_str(), &suffix, implied, ""]
            .into_iter()
            .find(|unit| !unit.is_empty())
            .or(Some(""))
            .filter(|_| fits)
            .map(str::to_owned)
    })
}

impl Sheet {
    /// The header is the first row that has the `key` column among others.
    pub(super) fn read(path: &Path, key: &[(Names, Unit)]) -> Result<Self> {
        let document = Arc::new(Document { name: path.display().to_string(), text: read_text(path)? });
        for separator in *b",;\t|" {
            let mut reader = csv::ReaderBuilder::new()
                .has_headers(false)
                .flexible(true)
                .delimiter(separator)
                .from_reader(document.text.as_bytes());
            let cells = |record: csv::StringRecord| {
                (
                    record.position().map_or(0, |at| at.byte() as usize),
                    record.iter().map(|cell| cell.trim().to_owned()).collect::<Vec<_>>(),
                )
            };
            // A spreadsheet's `#N/A` is a bad cell and no comment.
            let is_comment = |cell: &String| cell == "#" || cell.starts_with("# ");
            let counts =
                |cells: &[String]| cells.iter().any(|cell| !cell.is_empty()) && !cells.first().is_some_and(is_comment);
            let mut rows = reader.records().flatten().map(cells).filter(|(_, cells)| counts(cells));
            let is_header = |header: &Vec<(String, String)>| {
                header.iter().filter(|(name, _)| !name.is_empty()).count() > 1
                    && header.iter().any(|cell| key.iter().any(|(names, unit)| matching(names, *unit, cell).is_some()))
            };
            if let Some(header) = rows
                .by_ref()
                .take(TITLE_ROWS)
                .map(|(_, cells)| cells.iter().map(|cell| heading(cell)).collect())
                .find(is_header)
            {
                let sheet = Self {
                    rows: rows.take(MOST_ROWS + 1).collect(),
                    document: Arc::clone(&document),
                    folder: path.parent().unwrap_or(path).to_owned(),
                    header,
                    separator,
                };
                return sheet.with_units_row().checked();
            }
        }
        let wanted: Vec<&str> = key.iter().map(|(names, _)| names[0].split(':').next().unwrap_or_default()).collect();
        Err(Error::new(format!("{}: no header row has a column `{}`", path.display(), wanted.join("` or `"))))
    }

    /// A row without a number, right under the header, holds the units.
    fn with_units_row(mut self) -> Self {
        let is_data = |cell: &String| cell.starts_with(|c: char| c.is_ascii_digit()) || cell.contains('.');
        if self.rows.first().is_some_and(|(_, cells)| !cells.iter().any(is_data)) {
            for ((_, unit), cell) in self.header.iter_mut().zip(self.rows.remove(0).1) {
                if unit.is_empty() {
                    *unit = cell.trim_matches(['-', '(', ')', '[', ']']).to_owned();
                }
            }
        }
        self
    }

    fn checked(self) -> Result<Self> {
        let too_long =
            (0..self.len()).find(|&row| self.rows[row].1.iter().skip(self.header.len()).any(|cell| !cell.is_empty()));
        match too_long {
            Some(row) => Err(self
                .fault(row, "this row has more cells than the header")
                .help("a decimal comma needs `;` between cells")),
            None if self.len() > MOST_ROWS => Err(self.refusal("it has more than the limit of 100,000 rows")),
            None if self.rows.is_empty() => Err(self.refusal("it has no measurements")),
            None => Ok(self),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(super) fn refusal(&self, why: &str) -> Error {
        Error::new(format!("{}: {why}", self.document.name))
    }

    pub(super) fn fault(&self, row: usize, message: &str) -> Error {
        let start = self.rows[row].0
            + self.document.text.bytes().skip(self.rows[row].0).take_while(|&byte| byte == b'\n').count();
        let length = self.document.text.bytes().skip(start).take_while(|&byte| byte != b'\n').count();
        Error::new(message).at(Some((Arc::clone(&self.document), start..start + length)))
    }

    fn cell(&self, row: usize, names: Names, unit: Unit) -> Option<(usize, &str, String)> {
        let (column, unit) =
            self.header.iter().enumerate().find_map(|(column, cell)| Some((column, matching(names, unit, cell)?)))?;
        Some((column, self.rows[row].1.get(column).filter(|cell| !cell.is_empty())?.as_str(), unit))
    }

    pub(super) fn text(&self, row: usize, names: Names) -> Option<&str> {
        self.cell(row, names, Unit::Plain).map(|(_, text, _)| text)
    }

    /// A number greater than zero, unless the cell is empty or there is no such column.
    pub(super) fn number(&self, row: usize, names: Names, unit: Unit) -> Result<Option<f64>> {
        let Some((column, text, own_unit)) = self.cell(row, names, unit) else { return Ok(None) };
        let name = &self.header[column].0;
        let value = if text.contains(':') && matches!(unit, Unit::Seconds | Unit::Minutes) {
            let seconds = text
                .split(':')
                .try_fold(0.0, |sum, part| Some(sum * 60.0 + part.replace(',', ".").parse::<f64>().ok()?));
            unit.parse(&format!("{} s", seconds.unwrap_or(f64::NAN)))
        } else {
            let plain = self.plain(text).ok_or_else(|| {
                self.fault(row, &format!("`{text}` may have a decimal mark or a thousands separator"))
                    .help("write it without the separator")
            })?;
            let has_unit = plain.chars().any(|c| c.is_alphabetic() || "%\"°".contains(c));
            unit.parse(&plain.parse::<f64>().map_or_else(
                |_| if has_unit { plain.clone() } else { format!("{plain} {own_unit}") },
                |number| format!("{number} {own_unit}"),
            ))
        };
        match value {
            Ok(value)
                if value > 0.0 && value < 1e9 || unit == Unit::Degrees || value == 0.0 && names.contains(&"bore") =>
            {
                Ok(Some(value))
            }
            Ok(_) => Err(self.fault(row, &format!("`{name}` must be greater than zero, and is `{text}`"))),
            Err(error) => Err(Error { help: error.help, ..self.fault(row, &format!("`{name}`: {}", error.message)) }),
        }
    }

    pub(super) fn required(&self, row: usize, names: Names, unit: Unit) -> Result<f64> {
        self.number(row, names, unit)?.ok_or_else(|| {
            self.fault(row, &format!("this row needs `{}`", names[0].split(':').next().unwrap_or_default()))
        })
    }

    /// A cell with a decimal point and no thousands separators. `None` where that cannot be told.
    fn plain(&self, text: &str) -> Option<String> {
        let grouped = |text: &str, mark: char| {
            let digits = |part: &str| part.bytes().take_while(u8::is_ascii_digit).count();
            text.split_once(mark).is_some_and(|(before, after)| {
                (1..=3).contains(&before.len()) && !before.starts_with('0') && digits(after) == 3
            })
        };
        let cells = || {
            self.rows.iter().flat_map(|(_, cells)| cells).filter(|cell| cell.starts_with(|c: char| c.is_ascii_digit()))
        };
        // What the rest of the sheet shows its decimal mark to be.
        let shows = |mark: char| {
            cells()
                .take(5000)
                .any(|cell| cell.contains(mark) && !grouped(cell, mark) && cell.rfind(['.', ',']) == cell.rfind(mark))
        };
        let text = text.replace(['\u{a0}', '\u{202f}', '\'', '’'], "");
        let text = if grouped(&text, ' ') { text.replacen(' ', "", 1) } else { text };
        match (text.rfind('.'), text.rfind(',')) {
            (Some(point), Some(comma)) if comma > point => Some(text.replace('.', "").replace(',', ".")),
            (Some(_), Some(_)) => Some(text.replace(',', "")),
            (None, Some(_)) if !grouped(&text, ',') || shows(',') && !shows('.') => Some(text.replace(',', ".")),
            (None, Some(_)) => (shows('.') && !shows(',')).then(|| text.replace(',', "")),
            (Some(_), None) if grouped(&text, '.') && (shows(',') || self.separator == b';' && !shows('.')) => None,
            _ => Some(text),
        }
    }
}
