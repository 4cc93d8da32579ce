//! One source of settings, such as a TOML file, checked against the table of keys.

use super::keys::{self, Key, Range, Shape};
use super::table::{Origin, Setting, Table, Value};
use super::units::Unit;
use crate::error::{Document, Error, Place, Result};
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

#[derive(Clone, Debug, Default)]
pub(crate) struct Layer {
    /// Everything but the tools.
    pub(crate) root: Table,
    pub(crate) tools: BTreeMap<u32, Table>,
}

impl Layer {
    /// Reads a configuration file's text. Paths in it count from `folder`.
    pub(crate) fn parse(name: &str, text: String, folder: &Path) -> Result<Self> {
        // Text that is copied from a web page brings no-break spaces, which TOML does not take as blanks.
        let mut root = Reader::new(name, text.replace('\u{a0}', " "), folder).read(Shape::Record(keys::FILE))?;
        let mut tools = BTreeMap::new();
        for tool in root.list("tool") {
            let Value::Table(tool) = tool else { continue };
            let Some(number) = tool.number("number") else {
                return Err(tool.blame("number", Error::new("this tool has no `number`")));
            };
            if tools.insert(number as u32, tool.clone()).is_some() {
                return Err(tool.blame("number", Error::new(format!("tool {number} is described twice"))));
            }
        }
        root.0.remove("tool");
        Ok(Self { root, tools })
    }

    /// Sets one key of one table.
    pub(crate) fn set(&mut self, table: &str, key: &str, value: impl Into<Value>, origin: Origin) {
        let (mut inner, mut outer) = (Table::default(), Table::default());
        inner.set(key, value, origin);
        outer.set(table, inner, origin);
        self.root.merge(&outer);
    }

    pub(crate) fn merge(&mut self, later: &Self) {
        // Keys of two different shapes of stock do not add up to a third.
        let shape_of = |layer: &Self| super::stock::shape_name(layer.root.table("stock")).map(str::to_owned);
        if shape_of(later).is_some_and(|shape| Some(shape) != shape_of(self)) {
            self.root.0.remove("stock");
        }
        self.root.merge(&later.root);
        for (number, tool) in &later.tools {
            self.tools.entry(*number).or_default().merge(tool);
        }
    }
}

pub(super) struct Reader<'a> {
    document: Arc<Document>,
    folder: &'a Path,
}

impl<'a> Reader<'a> {
    pub(super) fn new(name: &str, text: String, folder: &'a Path) -> Self {
        Self { document: Arc::new(Document { name: name.to_owned(), text }), folder }
    }

    fn place(&self, span: std::ops::Range<usize>) -> Option<Place> {
        Some((Arc::clone(&self.document), span))
    }

    pub(super) fn read(&self, shape: Shape) -> Result<Table> {
        let text = &self.document.text;
        let root = DeTable::parse(text).map_err(|error| {
            let span = error.span().unwrap_or(0..0);
            let help = match text.as_bytes().get(span.start.saturating_sub(2)..).unwrap_or_default() {
                [b'0'..=b'9', b',', b'0'..=b'9', ..] | [_, b'0'..=b'9', b',', b'0'..=b'9', ..] => {
                    "write a decimal point, not a comma"
                }
                _ => "a number with a unit goes in straight quotes, as in \"0.5 in\"; a Windows path in single quotes",
            };
            Error::new(format!("this is not valid TOML: {}", error.message().trim())).help(help).at(self.place(span))
        })?;
        self.table(root.get_ref(), shape)
    }

    fn table(&self, table: &DeTable<'_>, shape: Shape) -> Result<Table> {
        let mut checked = Table::default();
        for (spanned_name, value) in table {
            let place = self.place(spanned_name.span());
            let (name, inner) = member(shape, spanned_name.get_ref()).map_err(|error| error.at(place.clone()))?;
            let value = self.value(&name, value, inner)?;
            checked.0.insert(name, Setting { value, origin: Origin::Stated, place });
        }
        Ok(checked)
    }

    fn value(&self, name: &str, value: &Spanned<DeValue<'_>>, shape: Shape) -> Result<Value> {
        self.unplaced(name, value.get_ref(), shape).map_err(|error| error.at(self.place(value.span())))
    }

    fn unplaced(&self, name: &str, value: &DeValue<'_>, shape: Shape) -> Result<Value> {
        let wrong = |wanted: &str| Err(Error::new(format!("`{name}` must be {wanted}")));
        let numbers = |items: &[Spanned<DeValue<'_>>], units: &[Unit], range: Range| -> Result<Vec<f64>> {
            items.iter().zip(units).map(|(item, &unit)| number(name, item.get_ref(), unit, range)).collect()
        };
        let not_negative = Range { least: 0.0, most: 1e9 };
        match (shape, value) {
            (Shape::Number(unit, range), _) => number(name, value, unit, range).map(Value::Number),
            (Shape::Whole(_), DeValue::Integer(version)) if name == "format" && version.as_str() != "1" => {
                wrong("1: a newer format needs a newer chipload")
            }
            (Shape::Whole(range), _) => match number(name, value, Unit::Plain, range)? {
                whole if whole.fract() == 0.0 => Ok(Value::Number(whole)),
                _ => wrong("a whole number"),
            },
            (Shape::Flag, DeValue::Boolean(flag)) => Ok(Value::Flag(*flag)),
            (Shape::Flag, _) => wrong("true or false"),
            (Shape::Text, DeValue::String(text)) => Ok(Value::Text(crate::syntax::printable(text.as_bytes()))),
            (Shape::Text, DeValue::Integer(digits)) => Ok(digits.as_str().into()),
            (Shape::Path, DeValue::String(text)) => Ok(Value::Text(self.folder.join(&**text).display().to_string())),
            (Shape::Choice(names), DeValue::String(text)) => match text.trim().to_lowercase() {
                chosen if names.contains(&chosen.as_str()) => Ok(Value::Text(chosen)),
                _ => Err(Error::new(format!("`{name}` cannot be `{text}`")).help(format!("use {}", names.join(", ")))),
            },
            (Shape::Text | Shape::Path | Shape::Choice(_), _) => wrong("text in quotes"),
            (Shape::List(item, length), DeValue::Array(items)) if length.is_none_or(|length| length == items.len()) => {
                items.iter().map(|each| self.value(name, each, *item)).collect::<Result<_>>().map(Value::List)
            }
            (Shape::List(_, Some(length)), _) => wrong(&format!("a list of {length} numbers")),
            (Shape::List(Shape::Record(_), _), _) => wrong(&format!("written as [[{name}]], with two brackets")),
            (Shape::List(..), _) => wrong("a list in [brackets]"),
            (Shape::Interval(unit), DeValue::Array(items)) if items.len() == 2 => {
                match numbers(items, &[unit; 2], not_negative)?[..] {
                    [least, most] if least <= most && most > 0.0 => Ok(Value::numbers(&[least, most])),
                    _ => wrong("[least, greatest], in that order and not all zero"),
                }
            }
            (Shape::Interval(_), _) => wrong("[least, greatest]"),
            (Shape::CurvePoint, DeValue::Array(items)) if items.len() == 2 => {
                Ok(Value::numbers(&numbers(items, &[Unit::Rpm, Unit::Kw], not_negative)?))
            }
            (Shape::CurvePoint, _) => wrong("a list of [rpm, kW] pairs"),
            (Shape::Axes(..) | Shape::Record(_) | Shape::Map(..), DeValue::Table(table)) => {
                self.table(table, shape).map(Value::Table)
            }
            (Shape::Axes(unit, range), DeValue::Array(items)) if items.len() == 3 => {
                Ok(linear_axes(&numbers(items, &[unit; 3], range)?))
            }
            (Shape::Axes(..), DeValue::Array(_)) => wrong("one number, three, or { x = .., y = .., z = .. }"),
            (Shape::Axes(unit, range), _) => Ok(linear_axes(&[number(name, value, unit, range)?; 3])),
            (Shape::Record(_) | Shape::Map(..), _) => wrong("a table"),
        }
    }
}

pub(super) const AXES: [&str; 6] = ["x", "y", "z", "a", "b", "c"];

fn linear_axes(values: &[f64]) -> Value {
    let mut table = Table::default();
    AXES.iter().zip(values).for_each(|(axis, &value)| table.set(axis, value, Origin::Stated));
    Value::Table(table)
}

/// The name under which a table keeps a key, and what its value must look like.
fn member(table: Shape, name: &str) -> Result<(String, Shape)> {
    let lower = name.to_lowercase();
    match table {
        Shape::Record(keys) => match keys.iter().find(|key| key.name == name) {
            Some(key) => Ok((lower, key.shape)),
            None => Err(unknown_key(name, keys)),
        },
        Shape::Axes(unit, range) if AXES.contains(&lower.as_str()) => Ok((lower, Shape::Number(unit, range))),
        Shape::Map(fits, _, inner) if fits(&lower) => Ok((lower, *inner)),
        Shape::Map(_, pattern, _) => Err(Error::new(format!("`{name}` must be {pattern}"))),
        _ => Err(Error::unknown("axis", name, AXES)),
    }
}

fn unknown_key(name: &str, keys: &[Key]) -> Error {
    let holds = |table: &&Key| match table.shape {
        Shape::Record(inner) | Shape::List(&Shape::Record(inner), _) => inner.iter().any(|key| key.name == name),
        _ => false,
    };
    let error = Error::unknown("key", name, keys.iter().map(|key| key.name));
    match (keys::FILE.iter().find(holds), error.help.clone()) {
        (Some(home), Some(nearest)) => error.help(format!("{nearest} `{name}` itself belongs under [{}]", home.name)),
        _ => error,
    }
}

fn number(name: &str, value: &DeValue<'_>, unit: Unit, range: Range) -> Result<f64> {
    let read = match value {
        DeValue::Integer(integer) => {
            i64::from_str_radix(integer.as_str(), integer.radix()).ok().map(|whole| whole as f64)
        }
        DeValue::Float(float) => float.as_str().parse().ok(),
        DeValue::String(text) => Some(unit.parse(text)?),
        _ => None,
    };
    match read {
        Some(read) if (range.least..=range.most).contains(&read) => Ok(read),
        Some(read) => {
            let wanted = match range {
                Range { least, .. } if least > 0.0 && read <= 0.0 => "greater than zero".to_owned(),
                Range { least, most } => format!("from {least} to {most} {}", unit.symbol()),
            };
            Err(Error::new(format!("`{name}` is {read}, but must be {}", wanted.trim_end())))
        }
        None => Err(Error::new(format!("`{name}` must be a number"))),
    }
}
