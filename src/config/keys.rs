//! Every configuration key. Validation, suggestions, the JSON Schema and the reference page all read this table.

use super::units::Unit::{self, *};
use super::{CodeSystem, Dialect, Kind, Level, Named, Objective, Planner, ToolMaterial, ToolType};

/// The values that a number may take.
#[derive(Clone, Copy, Debug)]
pub(super) struct Range {
    pub(super) least: f64,
    pub(super) most: f64,
}

const fn within(least: f64, most: f64) -> Range {
    Range { least, most }
}

const ANY: Range = within(-1e9, 1e9);
const POSITIVE: Range = within(1e-6, 1e9);
const NOT_NEGATIVE: Range = within(0.0, 1e9);
const OR_INFINITE: Range = within(1e-6, f64::INFINITY);
const COORDINATE: Range = within(-1e5, 1e5);
const SIZE: Range = within(0.005, 1e4);

#[derive(Clone, Copy, Debug)]
pub(super) enum Shape {
    Number(Unit, Range),
    Whole(Range),
    Flag,
    Text,
    Choice(&'static [&'static str]),
    /// A path, relative to the file that names it.
    Path,
    /// So many values, or any number of them.
    List(&'static Shape, Option<usize>),
    /// `[least, greatest]`
    Interval(Unit),
    /// One number for X, Y and Z, a list of three, or a table by axis.
    Axes(Unit, Range),
    /// `[rpm, kW]`
    CurvePoint,
    Record(&'static [Key]),
    /// A table whose keys match a pattern, described by the text.
    Map(fn(&str) -> bool, &'static str, &'static Shape),
}
use Shape::*;

#[derive(Clone, Copy, Debug)]
pub(super) struct Key {
    pub(super) name: &'static str,
    pub(super) shape: Shape,
    pub(super) about: &'static str,
}

const fn key(name: &'static str, shape: Shape, about: &'static str) -> Key {
    Key { name, shape, about }
}

const POINT: Shape = List(&Number(Mm, COORDINATE), Some(3));
const TIME: Shape = Number(Seconds, NOT_NEGATIVE);
const MONEY: Shape = Number(Plain, NOT_NEGATIVE);

fn is_numbered(name: &str, prefix: &str) -> bool {
    name.strip_prefix(prefix).unwrap_or(name).parse::<u32>().is_ok()
}

#[rustfmt::skip]
pub(super) const MACHINE: &[Key] = &[
    key("base", Text, "A preset to start from: see `chipload list machines`"),
    key("description", Text, "What the machine is"),
    key("source", Text, "Which figures are measured and which nominal"),
    key("kind", Choice(Kind::NAMES), "Detected from the program if absent"),
    key("dialect", Choice(Dialect::NAMES), "Detected from the program if absent"),
    key("code_system", Choice(CodeSystem::NAMES), "A Fanuc lathe's G-code system; detected if absent"),
    key("units", Choice(&["mm", "inch"]), "Units before the first G20 or G21; judged from the program if absent"),
    key("integers", Choice(&["increments", "whole"]), "What X25 without a point means; judged from the program if absent"),
    key("semicolon", Choice(&["comment", "end-of-block"]), "What `;` does; judged from the program if absent"),
    key("feed_mode", Choice(&["per-minute", "per-revolution"]), "Feed mode before the program sets one"),
    key("rapids", Choice(&["straight", "dog-leg"]), "The path of G0; by dialect if absent, and both are checked on a Fanuc"),
    key("block_skip", Flag, "Whether blocks that start with `/` are skipped; default false"),
    key("optional_stop", Flag, "Whether M1 stops; default false"),
    key("arc_centers", Choice(&["incremental", "absolute"]), "What I, J and K count from; judged from the program if absent"),
    key("arc_tolerance", Number(Mm, POSITIVE), "Greatest difference of an arc's two radii; by dialect if absent"),
    key("peck_clearance", Number(Mm, within(0.0, 100.0)), "How far G73 backs off and G83 stops short; by dialect if absent"),
    key("subprograms", List(&Path, None), "Folders that hold subprograms, besides the program's own"),
    key("planner", Choice(Planner::NAMES), "How the control plans speed along the path"),
    key("rapid", Axes(MmPerMin, POSITIVE), "Top speed of each axis; degrees for A, B and C"),
    key("max_feed", Number(MmPerMin, POSITIVE), "Highest cutting feed"),
    key("accel", Axes(MmPerS2, POSITIVE), "Acceleration of each axis; degrees for A, B and C"),
    key("junction_deviation", Number(Mm, NOT_NEGATIVE), "Corner tolerance of the grbl and industrial planners"),
    key("steps_per_mm", Number(Plain, POSITIVE), "Grbl's `$100`; default 250, or 80 where Grbl could not step `rapid` at 250"),
    key("feed_accel", Number(Share, within(0.001, 1.0)), "Share of `accel` used along feed moves (industrial)"),
    key("curve_accel", Number(MmPerS2, POSITIVE), "Greatest acceleration across a curve (industrial)"),
    key("curve_jerk", Number(Plain, OR_INFINITE), "Greatest jerk on a curve, in mm/s³ (industrial)"),
    key("smoothing", Number(Seconds, within(0.0, 10.0)), "Time that the jerk filter adds at a stop or a right angle (industrial)"),
    key("block_time", Number(Seconds, within(0.0, 10.0)), "Least time of a block (industrial)"),
    key("settle", Number(Seconds, within(0.0, 10.0)), "Wait to get in position after a rapid or exact stop (industrial)"),
    key("look_ahead", Whole(within(1.0, 100_000.0)), "Blocks that the control plans ahead; by planner if absent"),
    key("travel", Axes(Mm, POSITIVE), "Each axis runs from minus this to machine zero"),
    key("home", POINT, "Tool tip at machine zero in G54 coordinates, assumed when `[setup]` gives neither start nor offsets"),
    key("max_rpm", Number(Rpm, POSITIVE), "Top spindle speed"),
    key("min_rpm", Number(Rpm, NOT_NEGATIVE), "Lowest speed that the optimizer may choose"),
    key("spindle_accel", Number(RpmPerS, OR_INFINITE), "Spindle run-up and braking; inf for none"),
    key("power", Number(Kw, POSITIVE), "Power at the motor"),
    key("power_curve", List(&CurvePoint, None), "Power at the motor by spindle speed, as `[[rpm, kW], ..]`; `power` caps it"),
    key("torque", Number(Nm, POSITIVE), "Torque at the spindle"),
    key("efficiency", Number(Share, within(0.01, 1.0)), "Share of the motor's power that reaches the cut"),
    key("tool_change", TIME, "A tool change or turret index"),
    key("keeps_tool", Flag, "The first change takes no time when the program ends with the tool it starts with"),
    key("program_stop", TIME, "The operator's time at each program stop"),
    key("m_code_time", TIME, "An M code that `m_codes` does not list"),
    key("m_codes", Map(|name| is_numbered(name, "m"), "an M code such as m10", &TIME), "Times of M codes, as `{ m10 = 1.5 }`"),
    key("feed_override", Number(Share, within(0.01, 10.0)), "The feed override dial"),
    key("rapid_override", Number(Share, within(0.01, 1.0)), "The rapid override dial"),
];

#[rustfmt::skip]
const SETUP: &[Key] = &[
    key("start", POINT, "Tool tip at cycle start in G54 coordinates; a lathe's X is a radius"),
    key("offsets", Map(|name| super::job::offset_number(name).is_some(), "g54 to g59, g59.1 to g59.3, or p1 to p300", &POINT),
        "Work zeros in machine coordinates, as `{ g54 = [x, y, z] }`; `p1` is G54.1 P1"),
    key("tool", Whole(NOT_NEGATIVE), "The tool in the spindle at cycle start"),
    key("variables", Map(|_| true, "a variable's number or name", &Number(Plain, ANY)),
        "Macro variables held in the control, as `{ 500 = 12.5 }`"),
];

#[rustfmt::skip]
const STOCK: &[Key] = &[
    key("shape", Choice(&["box", "bar", "tube", "stl"]), "Follows from the other keys if absent"),
    key("min", POINT, "A box's lowest corner"),
    key("max", POINT, "A box's highest corner"),
    key("diameter", Number(Mm, SIZE), "Outside diameter of a bar or tube about Z"),
    key("bore", Number(Mm, within(0.0, 1e4)), "Inside diameter of a tube"),
    key("z", List(&Number(Mm, COORDINATE), Some(2)), "The two ends of a bar or tube"),
    key("file", Path, "An STL file in G54 coordinates"),
    key("scale", Number(Mm, POSITIVE), "The length of one unit of the STL file; default 1 mm"),
];

#[rustfmt::skip]
pub(super) const MATERIAL: &[Key] = &[
    key("base", Text, "A preset or alias to start from: see `chipload list materials`"),
    key("description", Text, "What the material is"),
    key("source", Text, "Where the figures come from"),
    key("aliases", List(&Text, None), "Other names of a preset"),
    key("family", Text, "The family that gives speeds, chips and tool life"),
    key("machinability", Number(Plain, within(0.05, 20.0)), "Factor on the family's speeds"),
    key("kc11", Number(NPerMm2, within(0.1, 1e5)), "Specific cutting force for a chip of 1 × 1 mm"),
    key("mc", Number(Plain, within(0.0, 0.9)), "Kienzle's exponent"),
    key("base_rake", Number(Degrees, within(-30.0, 45.0)), "The rake at which kc11 was measured"),
    key("natural_ra", Number(Um, NOT_NEGATIVE), "Added to the geometric roughness"),
    key("density", Number(GPerCm3, POSITIVE), "For the stock's weight"),
    key("specific_heat", Number(Plain, POSITIVE), "In J/(kg·K), for the temperature estimate"),
    key("conductivity", Number(Plain, POSITIVE), "In W/(m·K), for the temperature estimate"),
    key("price", MONEY, "Money per kg of stock"),
];

const TAYLOR: &[Key] = &[
    key("c", Number(Plain, POSITIVE), "The constant, in m/min"),
    key("n", Number(Plain, within(0.02, 1.0)), "Exponent of tool life"),
    key("feed", Number(Plain, within(0.0, 2.0)), "Exponent of feed"),
    key("depth", Number(Plain, within(0.0, 2.0)), "Exponent of depth"),
];

#[rustfmt::skip]
pub(super) const TOOL: &[Key] = &[
    key("number", Whole(NOT_NEGATIVE), "The T number; on a lathe the station, without the offset"),
    key("name", Text, "Shown in reports"),
    key("type", Choice(ToolType::NAMES), "Default: flat on a mill, turn on a lathe"),
    key("material", Choice(ToolMaterial::NAMES), "Default: hss for drills, reamers and taps, else carbide"),
    key("diameter", Number(Mm, SIZE), "Cutting diameter; a face mill's is at the tip"),
    key("tip_diameter", Number(Mm, within(0.0, 1e4)), "The flat at a chamfer mill's tip"),
    key("corner_radius", Number(Mm, within(0.0, 1e4)), "Of a bull nose or face mill"),
    key("nose_radius", Number(Mm, within(0.0, 100.0)), "Of a turning insert or boring head"),
    key("width", Number(Mm, within(0.05, 200.0)), "Of a grooving or parting insert"),
    key("pitch", Number(Mm, SIZE), "Of a tap or thread mill"),
    key("flute_length", Number(Mm, SIZE), "How far from the tip the tool cuts"),
    key("stickout", Number(Mm, SIZE), "From the tip to the holder"),
    key("shank_diameter", Number(Mm, SIZE), "Between flutes and holder; default: the diameter"),
    key("holder_diameter", Number(Mm, SIZE), "Checked for collisions when given with `stickout`"),
    key("flutes", Whole(within(1.0, 500.0)), "Cutting edges"),
    key("rake", Number(Degrees, within(-45.0, 45.0)), "Default: the material's base rake"),
    key("helix", Number(Degrees, within(0.0, 80.0)), "Sets the axial force of an end mill"),
    key("point_angle", Number(Degrees, within(5.0, 180.0)), "Included angle of a drill, spot drill, chamfer mill or threading insert"),
    key("edge_angle", Number(Degrees, within(5.0, 150.0)), "κ, between the main edge and the feed"),
    key("insert_angle", Number(Degrees, within(10.0, 150.0)), "Included angle of a turning insert: 80 for C, 55 for D, 35 for V"),
    key("hand", Choice(&["right", "left"]), "A left-hand lathe tool cuts away from the chuck; a left-hand rotating tool runs in M4"),
    key("internal", Flag, "A grooving or threading tool that works in a bore"),
    key("wear_factor", Number(Plain, within(0.5, 5.0)), "Factor on forces: 1 sharp, 1.3 to 1.5 dull; default 1.2"),
    key("compensation", Choice(&["full", "wear"]), "G41 and G42 offset by the radius, or by nothing; judged from the program if absent"),
    key("max_chip", Number(MmPerRev, POSITIVE), "Peak uncut chip thickness"),
    key("min_chip", Number(MmPerRev, NOT_NEGATIVE), "The chip below which the edge rubs"),
    key("max_force", Number(Newton, POSITIVE), "Main cutting force"),
    key("max_deflection", Number(Mm, POSITIVE), "Of an end mill's tip"),
    key("max_ra", Number(Um, POSITIVE), "On surfaces that this tool leaves on the part"),
    key("plunge", Number(Share, within(0.01, 1.0)), "Share of `max_chip` allowed in a plunge; default 0.5"),
    key("speed_range", Interval(MPerMin), "Cutting speeds to stay within"),
    key("feed_range", Interval(MmPerRev), "Per tooth for mills, per revolution for the rest"),
    key("taylor", Record(TAYLOR), "`{ c, n, feed, depth }` in vc · T^n · f^feed · ap^depth = c"),
    key("edge_cost", MONEY, "Money per edge, or per tool where it is solid"),
    key("edge_change", TIME, "Time to change a worn edge"),
];

const COST: &[Key] = &[
    key("rate", MONEY, "Money per hour; default 80"),
    key("setup", TIME, "Per batch"),
    key("handling", TIME, "Per part"),
    key("batch", Whole(within(1.0, 1e9)), "Parts that share one set-up outside quotes; default 1"),
    key("markup", Number(Share, within(0.0, 100.0)), "Added to cost in a quote"),
    key("currency", Text, "Shown beside prices"),
];

#[rustfmt::skip]
const OPTIMIZE: &[Key] = &[
    key("objective", Choice(Objective::NAMES), "Default: cost"),
    key("max_ra", Number(Um, POSITIVE), "On surfaces that remain on the part; absent: never rougher than as programmed"),
    key("min_tool_life", Number(Minutes, NOT_NEGATIVE), "Default 15 min"),
    key("air_feed", Number(MmPerMin, POSITIVE), "Feed clear of the stock; default 5,000 on a mill and 2,000 on a lathe"),
    key("clearance", Number(Mm, within(0.05, 100.0)), "Safety distance kept from material at air feed; default 1 mm"),
    key("margin", Number(Share, within(0.0, 0.9)), "Share of power, torque and force held in reserve; default 0.1"),
];

#[rustfmt::skip]
const LINT: &[Key] = &[
    key("ignore", List(&Text, None), "Rules to switch off"),
    key("severity", Map(|_| true, "a rule's name", &Choice(Level::NAMES)), "By rule, as `{ rubbing = \"note\" }`"),
    key("long_dwell", TIME, "A dwell longer than this is reported; default 60 s"),
];

#[rustfmt::skip]
const LIMITS: &[Key] = &[
    key("file_size", Number(Plain, within(0.001, 2000.0)), "In MB; default 1,000"),
    key("call_depth", Whole(within(1.0, 10_000.0)), "Nested calls; default 32"),
    key("blocks", Whole(within(1.0, 4e9)), "Blocks run again by loops and calls, and moves made by cycles; default 3,000,000"),
    key("cycle_passes", Whole(within(1.0, 1e7)), "Pecks or passes of one cycle; default 20,000"),
    key("stock_memory", Number(Plain, within(1.0, 1e6)), "In MB; default 700"),
];

pub(super) const FILE: &[Key] = &[
    key("format", Whole(within(1.0, 1.0)), "Version of the file format; 1 if absent"),
    key(
        "tool_libraries",
        List(&Path, None),
        "Files of tools to read first: TOML, a LinuxCNC table or a Fusion library",
    ),
    key("machine", Record(MACHINE), "The machine and its control"),
    key("setup", Record(SETUP), "Where things are at cycle start"),
    key("stock", Record(STOCK), "The blank, in G54 coordinates"),
    key("material", Record(MATERIAL), "What the stock is made of"),
    key("tool", List(&Record(TOOL), None), "One table for each tool"),
    key("cost", Record(COST), "Rates for costs and quotes"),
    key("optimize", Record(OPTIMIZE), "The optimizer's goal and reserves"),
    key("lint", Record(LINT), "Which findings are shown"),
    key("limits", Record(LIMITS), "Bounds past which a program is refused"),
];
