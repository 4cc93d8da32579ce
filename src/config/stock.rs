//! The blank as the configuration describes it.

use super::table::Table;
use crate::error::{Error, Result};
use crate::ir::Bounds;
use std::path::PathBuf;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum StockShape {
    Box(Bounds),
    /// About the Z axis; a tube if `bore_mm` is not zero.
    Bar {
        diameter_mm: f64,
        bore_mm: f64,
        z_mm: [f64; 2],
    },
    Stl {
        file: PathBuf,
        scale: f64,
    },
}

pub(super) fn shape_name(table: &Table) -> Option<&str> {
    let implied = [("file", "stl"), ("diameter", "bar"), ("min", "box"), ("max", "box")];
    match table.text("shape") {
        Some("tube") => Some("bar"),
        Some(shape) => Some(shape),
        None => implied.into_iter().find(|(key, _)| table.get(key).is_some()).map(|(_, shape)| shape),
    }
}

impl StockShape {
    pub(crate) fn resolve(table: &Table) -> Result<Option<Self>> {
        let wrong = |key: &str, message: &str| Err(table.blame(key, Error::new(message)));
        match shape_name(table) {
            None if table.is_empty() => Ok(None),
            None => wrong("shape", "the stock needs a `shape`"),
            Some("box") => match (table.point("min"), table.point("max")) {
                (Some(min), Some(max)) if min.cmplt(max).all() => Ok(Some(Self::Box(Bounds { min, max }))),
                (Some(_), Some(_)) => wrong("max", "the stock's `max` must be above its `min` on every axis"),
                _ => wrong("shape", "a box needs `min` and `max`"),
            },
            Some("bar") => match (table.number("diameter"), table.number("bore").unwrap_or(0.0), table.array("z")) {
                (Some(diameter), bore, _) if bore >= diameter => {
                    wrong("bore", "the `bore` must be less than the `diameter`")
                }
                (_, _, Some([a, b])) if a == b => wrong("z", "the two ends in `z` must differ"),
                (Some(diameter_mm), bore_mm, Some([a, b])) => {
                    Ok(Some(Self::Bar { diameter_mm, bore_mm, z_mm: [a.min(b), a.max(b)] }))
                }
                _ => wrong("shape", "a bar or tube needs `diameter` and `z = [from, to]`"),
            },
            Some(_) => match table.text("file").map(PathBuf::from) {
                Some(file) if file.is_file() => {
                    Ok(Some(Self::Stl { file, scale: table.number("scale").unwrap_or(1.0) }))
                }
                Some(file) => wrong("file", &format!("there is no file {}", file.display())),
                None => wrong("shape", "an STL stock needs a `file`"),
            },
        }
    }
}
