//! The limits and wear constants of one tool in one material: as stated, or else from `config/cutting-data.toml`.

use super::presets::catalogue;
use super::table::Table;
use super::{Material, Named, Tool, ToolMaterial, ToolType};
use crate::error::Result;
use std::f64::consts::PI;

/// A bound, and whether the user gave it. One that is not stated is a preset's or a rule of thumb.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Limit {
    pub(crate) value: f64,
    pub(crate) stated: bool,
}

impl Limit {
    pub(crate) fn stated(value: f64) -> Self {
        Self { value, stated: true }
    }

    pub(crate) fn usual(value: f64) -> Self {
        Self { value, stated: false }
    }

    fn from(table: &Table, key: &str, usual: f64) -> Self {
        table.number(key).map_or(Self::usual(usual), Self::stated)
    }

    fn range(table: &Table, key: &str, usual: [f64; 2]) -> [Self; 2] {
        table.array(key).map_or(usual.map(Self::usual), |range| range.map(Self::stated))
    }
}

impl Default for Limit {
    fn default() -> Self {
        Self::usual(f64::INFINITY)
    }
}

/// `vc · T^n · f^feed · ap^depth = c`, in m/min, minutes and mm.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Taylor {
    pub(crate) c: f64,
    pub(crate) n: f64,
    pub(crate) feed: f64,
    pub(crate) depth: f64,
    pub(crate) stated: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Advice {
    pub(crate) speed_m_min: [Limit; 2],
    /// Per tooth for mills, per revolution for the rest.
    pub(crate) feed_mm: [Limit; 2],
    pub(crate) max_chip_mm: Limit,
    pub(crate) min_chip_mm: Limit,
    pub(crate) plunge_share: f64,
    pub(crate) max_force_n: Limit,
    pub(crate) max_deflection_mm: Limit,
    pub(crate) max_ra_um: Option<f64>,
    pub(crate) taylor: Option<Taylor>,
    pub(crate) edge_cost: f64,
    pub(crate) edge_change_s: f64,
}

/// Catalogue speeds stand for this life (Tschätsch).
const CATALOGUE_LIFE_MIN: f64 = 15.0;
/// Estimate: about a quarter of carbide's bending strength, which leaves room for the force's peak in each turn.
const BENDING_STRESS_N_MM2: f64 = 800.0;
/// How far chip thinning may raise the feed above the chip. Estimate; reached at a width of 4 % of the diameter.
const MOST_THINNING: f64 = 2.5;

impl Advice {
    pub(super) fn resolve(tool: &Tool, table: &Table, material: Option<&Material>) -> Result<Self> {
        let grade = catalogue("tool_material")?.table(tool.material.name());
        let grade = |key: &str| grade.number(key).unwrap_or(1.0);
        let speed = material.and_then(|material| Some(speeds(tool, material)?.map(|speed| speed * grade("speed"))));
        let chip = material.and_then(|material| chips(tool, material));
        let [least_chip, most_chip] = chip.unwrap_or([0.0, f64::INFINITY]);
        // The feed that gives a chip of 1 mm in a full cut.
        let feed_per_chip =
            if tool.kind.is_hole_maker() { f64::from(tool.flutes) / tool.point_thinning() } else { 1.0 };
        // A stated range of feeds replaces the rule of thumb for the chip.
        let most_chip = table.array("feed_range").map_or(most_chip, |[_, most]| most / feed_per_chip);
        let max_chip_mm = Limit::from(table, "max_chip", most_chip);
        let most_feed = match tool.kind {
            kind if kind.is_mill() => MOST_THINNING * max_chip_mm.value,
            ToolType::Turn | ToolType::BoringBar | ToolType::Bore if !max_chip_mm.stated => {
                (0.5 * tool.corner_radius_mm).max(0.1).min(max_chip_mm.value)
            }
            _ => max_chip_mm.value * feed_per_chip,
        };
        let bends = tool.kind.is_mill() && tool.kind != ToolType::Face && !table.stated("max_force");
        let usual = |value: f64| if bends { value } else { f64::INFINITY };
        let section_modulus_mm3 = PI * (0.8 * tool.diameter_mm).powi(3) / 32.0;
        // Small tools are made with short flutes on a thicker shank, so the unknown overhang is 3.5 diameters.
        let breaking_n = BENDING_STRESS_N_MM2 * section_modulus_mm3 / tool.overhang_mm().max(1e-3);
        let given = table.table("taylor");
        // A thread fixes its own feed and depth, and catalogue speeds for threading allow for them.
        let by_speed_alone = given.stated("c") || tool.kind.cuts_threads();
        let exponent =
            |key: &str| given.number(key).unwrap_or(if by_speed_alone && key != "n" { 0.0 } else { grade(key) });
        let (n, feed, depth) = (exponent("n"), exponent("feed"), exponent("depth"));
        let anchored = speed.zip(chip).map(|([_, fastest], chip)| {
            let usual_feed = f64::midpoint(chip[0], chip[1]) * feed_per_chip;
            let usual_depth = if tool.kind.is_insert() { 2.0 } else { tool.radius_mm().min(10.0) };
            fastest * CATALOGUE_LIFE_MIN.powf(n) * usual_feed.powf(feed) * usual_depth.powf(depth)
        });
        let solid_price = if tool.kind.is_insert() { 4.0 } else { 10.0 + 3.0 * tool.diameter_mm };
        let price = if tool.kind == ToolType::Face { 4.0 * f64::from(tool.flutes) } else { solid_price };
        Ok(Self {
            speed_m_min: Limit::range(table, "speed_range", speed.unwrap_or([0.0, f64::INFINITY])),
            feed_mm: Limit::range(table, "feed_range", [(0.25 * least_chip * feed_per_chip).min(most_feed), most_feed]),
            max_chip_mm,
            min_chip_mm: Limit::from(table, "min_chip", (0.1 * least_chip).min(0.004)),
            plunge_share: table.number("plunge").unwrap_or(0.5),
            max_force_n: Limit::from(table, "max_force", usual(breaking_n)),
            max_deflection_mm: Limit::from(table, "max_deflection", usual(0.02 * tool.diameter_mm)),
            max_ra_um: table.number("max_ra"),
            taylor: given.number("c").or(anchored).map(|c| Taylor { c, n, feed, depth, stated: given.stated("c") }),
            edge_cost: table.number("edge_cost").unwrap_or(price * grade("price")),
            edge_change_s: table.number("edge_change").unwrap_or(120.0),
        })
    }
}

/// The range of cutting speeds for HSS or plain carbide.
fn speeds(tool: &Tool, material: &Material) -> Option<[f64; 2]> {
    let hss = tool.material == ToolMaterial::Hss;
    let (column, factor) = match tool.kind {
        ToolType::Groove | ToolType::Thread => (if hss { "turn_hss" } else { "turn_carbide" }, 0.6),
        ToolType::Turn | ToolType::BoringBar | ToolType::Bore => (if hss { "turn_hss" } else { "turn_carbide" }, 1.0),
        ToolType::Drill | ToolType::Spot => ("drill_hss", if hss { 1.0 } else { 3.0 }),
        ToolType::Reamer | ToolType::Tap => ("drill_hss", if hss { 0.5 } else { 1.0 }),
        _ => (if hss { "mill_hss" } else { "mill_carbide" }, 1.0),
    };
    Some(material.family.array(column)?.map(|speed| speed * factor * material.machinability))
}

/// The range of peak chip thickness.
fn chips(tool: &Tool, material: &Material) -> Option<[f64; 2]> {
    let family = material.family;
    match tool.kind {
        ToolType::Groove => Some(family.array("turn_chip")?.map(|chip| chip * 0.35)),
        ToolType::Turn | ToolType::BoringBar | ToolType::Thread | ToolType::Bore => family.array("turn_chip"),
        // Above 25 mm a cutter has inserts, whose chip no longer grows with the diameter.
        kind if kind.is_mill() => {
            Some(family.array("chip_per_diameter")?.map(|share| share * tool.diameter_mm.min(25.0)))
        }
        _ => {
            // A power law through Tschätsch's feeds for HSS drills in steel: 0.05 mm at Ø2.5 to 0.4 mm at Ø40.
            let per_rev = 0.05 * (tool.diameter_mm / 2.5).powf(0.75) * family.number("drill_feed")?;
            let chip = per_rev / 2.0 * (tool.point_angle_deg / 2.0).to_radians().sin();
            Some([0.5 * chip, chip])
        }
    }
}
