//! Configuration: TOML layers checked against one table of keys, and the typed [`Job`] that they resolve to.

mod advice;
mod discover;
mod import;
mod job;
mod keys;
mod layer;
mod machine;
mod material;
mod presets;
mod schema;
mod stock;
mod table;
#[cfg(test)]
mod tests;
mod tool;
mod units;

pub(crate) use advice::{Limit, Taylor};
pub(crate) use discover::{Overrides, read_text};
pub(crate) use import::{import_tools, tool_toml, type_named};
pub(crate) use job::{Job, Level, Objective};
pub(crate) use layer::Layer;
pub(crate) use machine::{CodeSystem, Control, Dialect, Dynamics, Kind, Machine, Planner};
pub(crate) use material::{Material, USUAL_MC};
pub(crate) use presets::{machine_presets, material_presets};
pub(crate) use schema::json_schema;
#[cfg(test)]
pub(crate) use schema::key_reference;
pub(crate) use stock::StockShape;
pub(crate) use table::{Origin, Table, Value};
pub(crate) use tool::{Tool, ToolMaterial, ToolType};
pub(crate) use units::{Unit, fraction};

/// An enum whose variants have names in files and on the command line.
macro_rules! named {
    ($(#[$doc:meta])* $name:ident { $($(#[$note:meta])* $variant:ident = $text:literal),+ $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum $name { $($(#[$note])* $variant),+ }

        impl $crate::config::Named for $name {
            const ALL: &'static [Self] = &[$(Self::$variant),+];
            const NAMES: &'static [&'static str] = &[$($text),+];
        }
    };
}
use named;

pub(crate) trait Named: Copy + PartialEq + 'static {
    const ALL: &'static [Self];
    const NAMES: &'static [&'static str];

    fn name(self) -> &'static str {
        Self::ALL
            .iter()
            .zip(Self::NAMES)
            .find_map(|(&value, &name)| (value == self).then_some(name))
            .unwrap_or_default()
    }

    fn from_name(text: &str) -> Option<Self> {
        Self::ALL.iter().zip(Self::NAMES).find_map(|(&value, &name)| (name == text).then_some(value))
    }
}
