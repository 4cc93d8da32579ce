//! Checked settings that remember where they came from.

use super::Named;
use crate::error::{Error, Place};
use glam::DVec3;
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// A built-in default.
    Default,
    /// Read or judged from the program.
    Program,
    /// From a file, a flag, or a preset that one of them names.
    Stated,
}

#[derive(Clone, Debug)]
pub(crate) enum Value {
    /// In the key's own unit.
    Number(f64),
    Flag(bool),
    Text(String),
    List(Vec<Value>),
    Table(Table),
}

impl Value {
    pub(crate) fn numbers(numbers: &[f64]) -> Self {
        Self::List(numbers.iter().copied().map(Self::Number).collect())
    }

    pub(crate) fn as_number(&self) -> Option<f64> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }

    pub(crate) fn as_text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    pub(crate) fn as_array<const N: usize>(&self) -> Option<[f64; N]> {
        let Self::List(items) = self else { return None };
        items.iter().filter_map(Self::as_number).collect::<Vec<f64>>().try_into().ok()
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

#[derive(Clone, Debug)]
pub(super) struct Setting {
    pub(super) value: Value,
    pub(super) origin: Origin,
    pub(super) place: Option<Place>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Table(pub(super) BTreeMap<String, Setting>);

static EMPTY: Table = Table(BTreeMap::new());

impl Table {
    pub(crate) fn set(&mut self, key: &str, value: impl Into<Value>, origin: Origin) {
        self.0.insert(key.to_owned(), Setting { value: value.into(), origin, place: None });
    }

    /// Lays another table over this one, key by key at every depth.
    pub(crate) fn merge(&mut self, later: &Self) {
        for (key, setting) in &later.0 {
            match (self.0.get_mut(key), &setting.value) {
                (Some(Setting { value: Value::Table(mine), origin, .. }), Value::Table(theirs)) => {
                    mine.merge(theirs);
                    *origin = setting.origin;
                }
                _ => drop(self.0.insert(key.clone(), setting.clone())),
            }
        }
    }

    pub(super) fn with_origin(mut self, origin: Origin) -> Self {
        self.0.values_mut().for_each(|setting| setting.origin = origin);
        self
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn entries(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.0.iter().map(|(key, setting)| (key.as_str(), &setting.value))
    }

    pub(crate) fn get(&self, key: &str) -> Option<&Value> {
        self.0.get(key).map(|setting| &setting.value)
    }

    pub(crate) fn stated(&self, key: &str) -> bool {
        self.0.get(key).is_some_and(|setting| setting.origin == Origin::Stated)
    }

    pub(crate) fn number(&self, key: &str) -> Option<f64> {
        self.get(key)?.as_number()
    }

    pub(crate) fn text(&self, key: &str) -> Option<&str> {
        self.get(key)?.as_text()
    }

    pub(crate) fn choice<T: Named>(&self, key: &str) -> Option<T> {
        T::from_name(self.text(key)?)
    }

    pub(crate) fn flag(&self, key: &str) -> bool {
        matches!(self.get(key), Some(Value::Flag(true)))
    }

    pub(crate) fn array<const N: usize>(&self, key: &str) -> Option<[f64; N]> {
        self.get(key)?.as_array()
    }

    pub(crate) fn point(&self, key: &str) -> Option<DVec3> {
        self.array(key).map(DVec3::from)
    }

    pub(crate) fn list(&self, key: &str) -> &[Value] {
        if let Some(Value::List(items)) = self.get(key) { items } else { &[] }
    }

    pub(crate) fn texts(&self, key: &str) -> impl Iterator<Item = &str> {
        self.list(key).iter().filter_map(Value::as_text)
    }

    /// A table within this one; empty if there is none.
    pub(crate) fn table(&self, key: &str) -> &Self {
        if let Some(Value::Table(table)) = self.get(key) { table } else { &EMPTY }
    }

    /// Points an error at a key's line, or at the table's first key if it lacks that one.
    pub(crate) fn blame(&self, key: &str, error: Error) -> Error {
        error.at(self.0.get(key).into_iter().chain(self.0.values()).find_map(|setting| setting.place.clone()))
    }
}

impl From<Table> for Value {
    fn from(table: Table) -> Self {
        Self::Table(table)
    }
}
