//! The machine: how its control reads programs, how it moves, and what its spindle can give.

use super::advice::Limit;
use super::layer::AXES;
use super::named;
use super::presets::machine_presets;
use super::table::{Origin, Table};
use crate::error::Result;
use glam::DVec3;
use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::path::PathBuf;

named!(Kind { Mill = "mill", Lathe = "lathe" });
named!(Dialect { Fanuc = "fanuc", Haas = "haas", LinuxCnc = "linuxcnc", Grbl = "grbl", Mach3 = "mach3", Iso = "iso" });
named!(CodeSystem { A = "a", B = "b", C = "c" });
named!(Planner { Industrial = "industrial", LinuxCnc = "linuxcnc", Grbl = "grbl", Ideal = "ideal" });

/// The control's settings that change what a program means.
#[derive(Clone, Debug)]
pub(crate) struct Control {
    pub(crate) kind: Kind,
    pub(crate) dialect: Dialect,
    pub(crate) dialect_stated: bool,
    pub(crate) code_system: CodeSystem,
    pub(crate) starts_in_inch: bool,
    pub(crate) starts_per_revolution: Option<bool>,
    pub(crate) integers_are_increments: bool,
    pub(crate) integers_stated: bool,
    pub(crate) semicolon_ends_block: bool,
    pub(crate) dog_leg: Option<bool>,
    pub(crate) block_skip: bool,
    pub(crate) absolute_centers: bool,
    pub(crate) arc_tolerance_mm: Option<f64>,
    pub(crate) peck_clearance_mm: Option<f64>,
    pub(crate) subprogram_folders: Vec<PathBuf>,
}

/// Everything that decides how long a program takes.
#[derive(Clone, Debug)]
pub(crate) struct Dynamics {
    pub(crate) planner: Planner,
    /// X, Y, Z, then A, B, C in degrees.
    pub(crate) rapid_mm_min: [f64; 6],
    pub(crate) accel_mm_s2: [f64; 6],
    pub(crate) max_feed_mm_min: Limit,
    pub(crate) junction_deviation_mm: f64,
    pub(crate) steps_per_mm: f64,
    pub(crate) feed_accel_share: f64,
    pub(crate) curve_accel_mm_s2: f64,
    pub(crate) curve_jerk_mm_s3: f64,
    pub(crate) smoothing_s: f64,
    pub(crate) block_time_s: f64,
    pub(crate) settle_s: f64,
    pub(crate) look_ahead: Option<usize>,
    pub(crate) spindle_accel_rpm_s: f64,
    pub(crate) tool_change_s: f64,
    pub(crate) keeps_tool: bool,
    pub(crate) optional_stop: bool,
    pub(crate) program_stop_s: f64,
    pub(crate) m_code_s: f64,
    pub(crate) m_codes_s: BTreeMap<u32, f64>,
    pub(crate) feed_override: f64,
    pub(crate) rapid_override: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Machine {
    pub(crate) name: String,
    /// A preset was named, or at least the spindle's limits were given.
    pub(crate) stated: bool,
    pub(crate) control: Control,
    pub(crate) dynamics: Dynamics,
    pub(crate) travel_mm: Option<DVec3>,
    pub(crate) assumed_home: DVec3,
    pub(crate) max_rpm: Limit,
    pub(crate) min_rpm: f64,
    pub(crate) power_kw: Limit,
    /// `[rpm, kW]` by rising speed.
    power_curve: Vec<[f64; 2]>,
    pub(crate) torque_nm: Limit,
    pub(crate) efficiency: f64,
}

impl Machine {
    pub(super) fn resolve(given: &Table) -> Result<Self> {
        let kind = given.choice("kind").unwrap_or(Kind::Mill);
        let generic = if kind == Kind::Mill { "generic-vmc" } else { "generic-lathe" };
        let mut table = machine_presets()?.table(generic).clone().with_origin(Origin::Default);
        table.merge(given);
        let mut power_curve: Vec<[f64; 2]> = table.list("power_curve").iter().filter_map(|p| p.as_array()).collect();
        power_curve.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let power_kw = match power_curve.iter().map(|point| point[1]).reduce(f64::max) {
            Some(peak) if !table.stated("power") => Limit::stated(peak),
            _ => limit(&table, "power"),
        };
        let travel = axes(&table, "travel");
        Ok(Self {
            name: table.text("base").unwrap_or(generic).to_owned(),
            stated: power_kw.stated && table.stated("max_rpm"),
            control: Control::resolve(&table, kind),
            dynamics: Dynamics::resolve(&table),
            travel_mm: table.stated("travel").then(|| DVec3::from_slice(&travel)),
            assumed_home: table.point("home").unwrap_or_default(),
            max_rpm: limit(&table, "max_rpm"),
            min_rpm: table.number("min_rpm").unwrap_or(0.0),
            power_kw,
            power_curve,
            torque_nm: limit(&table, "torque"),
            efficiency: table.number("efficiency").unwrap_or(1.0),
        })
    }

    /// What the motor gives at a spindle speed. Below the curve's first point the torque is constant.
    pub(crate) fn power_kw_at(&self, rpm: f64) -> f64 {
        let above = self.power_curve.partition_point(|point| point[0] < rpm);
        let below = above.checked_sub(1).and_then(|index| self.power_curve.get(index)).unwrap_or(&[0.0, 0.0]);
        let on_curve = match self.power_curve.get(above) {
            Some(next) => below[1] + (next[1] - below[1]) * (rpm - below[0]) / (next[0] - below[0]).max(1e-9),
            None if self.power_curve.is_empty() => f64::INFINITY,
            None => below[1],
        };
        on_curve.min(self.power_kw.value)
    }

    /// The motor power that a torque at the spindle takes.
    pub(crate) fn motor_kw(&self, torque_nm: f64, rpm: f64) -> f64 {
        torque_nm * rpm * TAU / 60_000.0 / self.efficiency
    }

    /// The top speed that the simulation holds the spindle to: none where the machine's is a guess.
    pub(crate) fn rpm_ceiling(&self) -> f64 {
        if self.max_rpm.stated { self.max_rpm.value } else { f64::INFINITY }
    }
}

fn limit(table: &Table, key: &str) -> Limit {
    Limit { value: table.number(key).unwrap_or(f64::INFINITY), stated: table.stated(key) }
}

fn axes(table: &Table, key: &str) -> [f64; 6] {
    AXES.map(|axis| table.table(key).number(axis).unwrap_or(f64::INFINITY))
}

/// Grbl's default of 250 suits a screw. It can make 30,000 steps a second at most, so a faster machine has belts,
/// which commonly give 80.
fn usual_steps_per_mm(rapid_mm_min: f64) -> f64 {
    if rapid_mm_min / 60.0 * 250.0 <= 30_000.0 { 250.0 } else { 80.0 }
}

impl Control {
    fn resolve(table: &Table, kind: Kind) -> Self {
        Self {
            kind,
            dialect: table.choice("dialect").unwrap_or(Dialect::Fanuc),
            dialect_stated: table.stated("dialect"),
            code_system: table.choice("code_system").unwrap_or(CodeSystem::A),
            starts_in_inch: table.text("units") == Some("inch"),
            starts_per_revolution: table.text("feed_mode").map(|mode| mode == "per-revolution"),
            integers_are_increments: table.text("integers") == Some("increments"),
            integers_stated: table.stated("integers"),
            semicolon_ends_block: table.text("semicolon") == Some("end-of-block"),
            dog_leg: table.text("rapids").map(|path| path == "dog-leg"),
            block_skip: table.flag("block_skip"),
            absolute_centers: table.text("arc_centers") == Some("absolute"),
            arc_tolerance_mm: table.number("arc_tolerance"),
            peck_clearance_mm: table.number("peck_clearance"),
            subprogram_folders: table.texts("subprograms").map(PathBuf::from).collect(),
        }
    }
}

impl Dynamics {
    fn resolve(table: &Table) -> Self {
        let number = |key: &str| table.number(key).unwrap_or(0.0);
        let planner = table.choice("planner").unwrap_or(Planner::Industrial);
        // The generic machine's overheads are those of an industrial control.
        let counts = |key: &str| planner == Planner::Industrial || table.stated(key);
        let timed = table.table("m_codes").entries();
        let (rapid_mm_min, accel_mm_s2) = (axes(table, "rapid"), axes(table, "accel"));
        Self {
            planner,
            rapid_mm_min,
            accel_mm_s2,
            max_feed_mm_min: limit(table, "max_feed"),
            junction_deviation_mm: if counts("junction_deviation") { number("junction_deviation") } else { 0.01 },
            steps_per_mm: table.number("steps_per_mm").unwrap_or_else(|| usual_steps_per_mm(rapid_mm_min[0])),
            feed_accel_share: table.number("feed_accel").unwrap_or(1.0),
            curve_accel_mm_s2: number("curve_accel").min(accel_mm_s2[0]),
            curve_jerk_mm_s3: number("curve_jerk"),
            smoothing_s: number("smoothing"),
            block_time_s: number("block_time"),
            settle_s: number("settle"),
            look_ahead: table.number("look_ahead").map(|blocks| blocks as usize),
            spindle_accel_rpm_s: if planner == Planner::Ideal { f64::INFINITY } else { number("spindle_accel") },
            tool_change_s: if planner != Planner::Ideal || table.stated("tool_change") {
                number("tool_change")
            } else {
                0.0
            },
            keeps_tool: table.flag("keeps_tool"),
            optional_stop: table.flag("optional_stop"),
            program_stop_s: number("program_stop"),
            m_code_s: if planner == Planner::Industrial { number("m_code_time") } else { 0.0 },
            m_codes_s: timed
                .filter_map(|(m, s)| Some((m.trim_start_matches('m').parse().ok()?, s.as_number()?)))
                .collect(),
            feed_override: table.number("feed_override").unwrap_or(1.0),
            rapid_override: table.number("rapid_override").unwrap_or(1.0),
        }
    }
}
