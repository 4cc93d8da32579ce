//! The machines and materials in `config/`, built into the binary.

use super::keys::{self, Key, Range, Shape};
use super::layer::{Layer, Reader};
use super::table::{Table, Value};
use super::units::Unit;
use crate::error::{Error, Result};
use std::path::Path;
use std::sync::LazyLock;

const MACHINES: &[(&str, &str)] = &[
    ("generic-vmc", include_str!("../../config/machines/generic-vmc.toml")),
    ("generic-lathe", include_str!("../../config/machines/generic-lathe.toml")),
    ("haas-st20", include_str!("../../config/machines/haas-st20.toml")),
    ("haas-vf2", include_str!("../../config/machines/haas-vf2.toml")),
    ("hurco-vmx24", include_str!("../../config/machines/hurco-vmx24.toml")),
    ("shapeoko", include_str!("../../config/machines/shapeoko.toml")),
    ("tormach-1100", include_str!("../../config/machines/tormach-1100.toml")),
];

const FACTOR: Shape = Shape::Number(Unit::Plain, Range { least: 0.0, most: 100.0 });
const FAMILY: &[Key] = &[
    Key { name: "source", shape: Shape::Text, about: "" },
    Key { name: "turn_hss", shape: Shape::Interval(Unit::MPerMin), about: "" },
    Key { name: "turn_carbide", shape: Shape::Interval(Unit::MPerMin), about: "" },
    Key { name: "mill_hss", shape: Shape::Interval(Unit::MPerMin), about: "" },
    Key { name: "mill_carbide", shape: Shape::Interval(Unit::MPerMin), about: "" },
    Key { name: "drill_hss", shape: Shape::Interval(Unit::MPerMin), about: "" },
    Key { name: "chip_per_diameter", shape: Shape::Interval(Unit::Plain), about: "" },
    Key { name: "turn_chip", shape: Shape::Interval(Unit::Mm), about: "" },
    Key { name: "drill_feed", shape: FACTOR, about: "" },
];
const TOOL_MATERIAL: &[Key] = &[
    Key { name: "source", shape: Shape::Text, about: "" },
    Key { name: "speed", shape: FACTOR, about: "" },
    Key { name: "n", shape: FACTOR, about: "" },
    Key { name: "feed", shape: FACTOR, about: "" },
    Key { name: "depth", shape: FACTOR, about: "" },
    Key { name: "price", shape: FACTOR, about: "" },
];
const CATALOGUE: &[Key] = &[
    Key { name: "material", shape: Shape::Map(|_| true, "", &Shape::Record(keys::MATERIAL)), about: "" },
    Key { name: "family", shape: Shape::Map(|_| true, "", &Shape::Record(FAMILY)), about: "" },
    Key { name: "tool_material", shape: Shape::Map(|_| true, "", &Shape::Record(TOOL_MATERIAL)), about: "" },
];

static MACHINE_TABLES: LazyLock<Result<Table>> = LazyLock::new(|| {
    let mut all = Table::default();
    for (name, text) in MACHINES {
        let layer = Layer::parse(name, (*text).to_owned(), Path::new(""))?;
        all.set(name, layer.root.table("machine").clone(), super::Origin::Stated);
    }
    Ok(all)
});

static CATALOGUE_TABLES: LazyLock<Result<Table>> = LazyLock::new(|| {
    let text = concat!(include_str!("../../config/materials.toml"), include_str!("../../config/cutting-data.toml"));
    Reader::new("materials.toml", text.to_owned(), Path::new("")).read(Shape::Record(CATALOGUE))
});

/// The `[machine]` table of each preset, by name.
pub(crate) fn machine_presets() -> Result<&'static Table> {
    MACHINE_TABLES.as_ref().map_err(Error::clone)
}

/// The `[material]` table of each preset, by name.
pub(crate) fn material_presets() -> Result<&'static Table> {
    catalogue("material")
}

pub(super) fn catalogue(part: &str) -> Result<&'static Table> {
    CATALOGUE_TABLES.as_ref().map(|all| all.table(part)).map_err(Error::clone)
}

/// Finds a preset by name or alias, whatever the case, blanks and hyphens.
pub(super) fn find<'a>(presets: &'a Table, what: &str, name: &str) -> Result<(&'a str, &'a Table)> {
    let plain = |text: &str| text.to_lowercase().replace([' ', '-', '_'], "");
    let wanted = plain(name);
    let names = || {
        presets.entries().flat_map(|(own, preset)| {
            let aliases = if let Value::Table(preset) = preset { preset.list("aliases") } else { &[] };
            std::iter::once(own).chain(aliases.iter().filter_map(Value::as_text)).map(move |alias| (alias, own))
        })
    };
    match names().find(|(alias, _)| plain(alias) == wanted) {
        Some((_, own)) => Ok((own, presets.table(own))),
        None => Err(Error::unknown(what, name, names().map(|(alias, _)| alias))),
    }
}
