//! Everything that is known about how one program runs.

use super::advice::Limit;
use super::layer::Layer;
use super::table::Table;
use super::{Kind, Machine, Material, Named, StockShape, Tool, named};
use crate::error::Result;
use crate::text::figure;
use glam::DVec3;
use std::collections::BTreeMap;

named!(Objective { Cost = "cost", Time = "time" });
named!(Level { Error = "error", Warning = "warning", Note = "note", Off = "off" });

#[derive(Clone, Debug)]
pub(crate) struct Setup {
    pub(crate) start: Option<DVec3>,
    /// Work zeros in machine coordinates. G54 to G59.3 are 1 to 9, and G54.1 Pn is 100 + n.
    pub(crate) offsets: BTreeMap<u16, DVec3>,
    pub(crate) tool: Option<u32>,
    pub(crate) variables: BTreeMap<String, f64>,
}

#[derive(Clone, Debug)]
pub(crate) struct Cost {
    pub(crate) rate_per_hour: f64,
    pub(crate) rate_stated: bool,
    pub(crate) setup_s: f64,
    pub(crate) handling_s: f64,
    pub(crate) batch: f64,
    pub(crate) markup: f64,
    pub(crate) currency: String,
}

#[derive(Clone, Debug)]
pub(crate) struct Goal {
    pub(crate) objective: Objective,
    pub(crate) max_ra_um: Option<f64>,
    pub(crate) min_tool_life_min: Limit,
    pub(crate) air_feed_mm_min: f64,
    pub(crate) clearance_mm: f64,
    pub(crate) margin: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Limits {
    pub(crate) call_depth: usize,
    pub(crate) blocks: u64,
    pub(crate) cycle_passes: usize,
    pub(crate) stock_bytes: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Job {
    pub(crate) machine: Machine,
    pub(crate) setup: Setup,
    pub(crate) stock: Option<StockShape>,
    pub(crate) stock_stated: bool,
    pub(crate) material: Option<Material>,
    pub(crate) tools: BTreeMap<u32, Tool>,
    /// What was guessed about each tool, to be said if the program uses it.
    pub(crate) tool_guesses: BTreeMap<u32, String>,
    pub(crate) cost: Cost,
    pub(crate) goal: Goal,
    /// The `[lint]` table, whose rule names the linter checks.
    pub(crate) lint: Table,
    pub(crate) limits: Limits,
}

/// The number of the work offset with a name such as `g55`, `g59.1` or `p12`.
pub(super) fn offset_number(name: &str) -> Option<u16> {
    const STANDARD: [&str; 9] = ["g54", "g55", "g56", "g57", "g58", "g59", "g59.1", "g59.2", "g59.3"];
    let extended = || name.strip_prefix('p')?.parse().ok().filter(|n| (1..=300).contains(n)).map(|n: u16| 100 + n);
    STANDARD.iter().position(|&known| known == name).map(|index| index as u16 + 1).or_else(extended)
}

impl Layer {
    /// The largest program that may be read.
    pub(crate) fn file_size_limit(&self) -> u64 {
        (self.root.table("limits").number("file_size").unwrap_or(1000.0) * 1e6) as u64
    }
}

impl Job {
    pub(crate) fn resolve(layer: &Layer) -> Result<Self> {
        let [setup, cost, goal, limits] = ["setup", "cost", "optimize", "limits"].map(|name| layer.root.table(name));
        let machine = Machine::resolve(layer.root.table("machine"))?;
        let material = Material::resolve(layer.root.table("material"))?;
        let (mut tools, mut tool_guesses) = (BTreeMap::new(), BTreeMap::new());
        for (&number, table) in &layer.tools {
            if let Some(tool) = Tool::resolve(number, table, machine.control.kind, material.as_ref())? {
                tool_guesses.extend(tool.guesses(table).map(|guess| (number, guess)));
                tools.insert(number, tool);
            }
        }
        let offset = |(name, zero): (&str, &super::Value)| Some((offset_number(name)?, zero.as_array()?.into()));
        let variable =
            |(name, value): (&str, &super::Value)| Some((name.replace(['#', '<', '>'], ""), value.as_number()?));
        let usual_air_feed = if machine.control.kind == Kind::Mill { 5000.0 } else { 2000.0 };
        Ok(Self {
            setup: Setup {
                start: setup.point("start"),
                offsets: setup.table("offsets").entries().filter_map(offset).collect(),
                tool: setup.number("tool").map(|number| number as u32),
                variables: setup.table("variables").entries().filter_map(variable).collect(),
            },
            stock: StockShape::resolve(layer.root.table("stock"))?,
            stock_stated: layer.root.stated("stock"),
            cost: Cost {
                rate_per_hour: cost.number("rate").unwrap_or(80.0),
                rate_stated: cost.stated("rate"),
                setup_s: cost.number("setup").unwrap_or(0.0),
                handling_s: cost.number("handling").unwrap_or(0.0),
                batch: cost.number("batch").unwrap_or(1.0),
                markup: cost.number("markup").unwrap_or(0.0),
                currency: cost.text("currency").unwrap_or_default().to_owned(),
            },
            goal: Goal {
                objective: goal.choice("objective").unwrap_or(Objective::Cost),
                max_ra_um: goal.number("max_ra"),
                min_tool_life_min: goal.number("min_tool_life").map_or(Limit::usual(15.0), Limit::stated),
                air_feed_mm_min: goal.number("air_feed").unwrap_or(usual_air_feed),
                clearance_mm: goal.number("clearance").unwrap_or(1.0),
                margin: goal.number("margin").unwrap_or(0.1),
            },
            lint: layer.root.table("lint").clone(),
            limits: Limits {
                call_depth: limits.number("call_depth").unwrap_or(32.0) as usize,
                blocks: limits.number("blocks").unwrap_or(3e6) as u64,
                cycle_passes: limits.number("cycle_passes").unwrap_or(2e4) as usize,
                stock_bytes: (limits.number("stock_memory").unwrap_or(700.0) * 1e6) as usize,
            },
            machine,
            material,
            tools,
            tool_guesses,
        })
    }

    pub(crate) fn is_lathe(&self) -> bool {
        self.machine.control.kind == Kind::Lathe
    }

    /// The roughness allowed on what a tool leaves on the part.
    pub(crate) fn max_ra_um(&self, tool: &Tool) -> Option<f64> {
        tool.advice.max_ra_um.or(self.goal.max_ra_um)
    }

    /// Sentences on what stands in for a machine or a rate that was not given.
    pub(crate) fn assumptions(&self) -> Vec<String> {
        let machine = &self.machine;
        let generic = (!machine.stated).then(|| {
            format!(
                "The machine's limits are not stated: {} is assumed, with {} kW, {} rpm and the {} planner.",
                machine.name,
                figure(machine.power_kw.value),
                figure(machine.max_rpm.value),
                machine.dynamics.planner.name()
            )
        });
        let family = self.material.as_ref().and_then(|material| material.judged_family);
        let family =
            family.map(|family| format!("The material has no `family`: speeds and chips are those of {family}."));
        let rate = (!self.cost.rate_stated)
            .then(|| format!("The machine's rate is assumed to be {} an hour.", self.cost.rate_per_hour));
        [generic, family, rate].into_iter().flatten().collect()
    }
}
