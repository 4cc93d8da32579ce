//! The work material.

use super::presets::{catalogue, find};
use super::table::Table;
use crate::error::{Error, Result};

/// Kienzle's exponent where there is no material, for comparing one cut with another.
pub(crate) const USUAL_MC: f64 = 0.25;

#[derive(Clone, Debug)]
pub(crate) struct Material {
    pub(crate) name: String,
    /// False when only a comment in the program names it.
    pub(crate) stated: bool,
    pub(crate) kc11_n_mm2: f64,
    pub(crate) mc: f64,
    pub(crate) base_rake_deg: f64,
    pub(crate) natural_ra_um: f64,
    pub(crate) density_g_cm3: Option<f64>,
    pub(crate) specific_heat_j_kg_k: Option<f64>,
    pub(crate) conductivity_w_m_k: Option<f64>,
    pub(crate) price_per_kg: Option<f64>,
    pub(crate) price_stated: bool,
    /// Starting speeds and chips.
    pub(super) family: &'static Table,
    /// The family's name where it was judged from kc11.
    pub(super) judged_family: Option<&'static str>,
    pub(super) machinability: f64,
}

impl Material {
    pub(super) fn resolve(table: &Table) -> Result<Option<Self>> {
        if table.is_empty() {
            return Ok(None);
        }
        let (Some(kc11), Some(mc)) = (table.number("kc11"), table.number("mc")) else {
            return Err(table.blame("kc11", Error::new("a material needs a `base`, or both `kc11` and `mc`")));
        };
        // Of the families with such a cutting force, the one with the lowest speeds.
        let judged = match kc11 {
            ..200.0 => "plastic",
            ..900.0 => "copper",
            ..2600.0 => "stainless",
            _ => "nickel",
        };
        let family = find(catalogue("family")?, "family", table.text("family").unwrap_or(judged));
        Ok(Some(Self {
            name: table.text("base").or(table.text("description")).unwrap_or("custom").to_owned(),
            stated: table.stated("kc11"),
            kc11_n_mm2: kc11,
            mc,
            base_rake_deg: table.number("base_rake").unwrap_or(6.0),
            natural_ra_um: table.number("natural_ra").unwrap_or(0.3),
            density_g_cm3: table.number("density"),
            specific_heat_j_kg_k: table.number("specific_heat"),
            conductivity_w_m_k: table.number("conductivity"),
            price_per_kg: table.number("price"),
            price_stated: table.get("price").is_some()
                && table.text("base").is_none_or(|base| {
                    catalogue("material").is_ok_and(|all| all.table(base).number("price") != table.number("price"))
                }),
            family: family.map_err(|error| table.blame("family", error))?.1,
            judged_family: table.text("family").is_none().then_some(judged),
            machinability: table.number("machinability").unwrap_or(1.0),
        }))
    }

    /// Whether a name is that of a preset or an alias.
    pub(crate) fn is_known(name: &str) -> bool {
        catalogue("material").and_then(|presets| find(presets, "material", name)).is_ok()
    }
}
