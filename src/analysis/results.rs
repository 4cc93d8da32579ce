//! The results that the library gives and the JSON output shows. Lengths are in mm and times in seconds whatever the
//! program's units, and a value that is unknown is `None`.

use super::Diagnostic;
use serde::Serialize;

/// What every command reports about a program.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Lint {
    /// The program's name, as it was given.
    pub path: String,
    /// The dialect that it was read in, or the name of a language that chipload refuses.
    pub dialect: String,
    /// `mill` or `lathe`.
    pub kind: String,
    /// Whether it was understood and run to its end. If not, all totals are partial.
    pub complete: bool,
    /// Every guess, as a sentence.
    pub assumptions: Vec<String>,
    /// The findings, in the order of their lines.
    pub diagnostics: Vec<Diagnostic>,
    /// Which rules could not be checked, as sentences.
    pub skipped: Vec<String>,
    #[serde(skip)]
    pub(crate) inch: bool,
}

/// Time by what it is spent on.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Time {
    /// The sum of the others.
    pub total_s: f64,
    /// Feed moves, in material or in air.
    pub feed_s: f64,
    /// Rapid moves.
    pub rapid_s: f64,
    /// Dwells.
    pub dwell_s: f64,
    /// Tool changes and turret indexing.
    pub tool_change_s: f64,
    /// Waiting for the spindle.
    pub spindle_s: f64,
    /// M codes and program stops.
    pub other_s: f64,
}

impl Time {
    pub(crate) fn add(&mut self, other: &Self) {
        self.total_s += other.total_s;
        self.feed_s += other.feed_s;
        self.rapid_s += other.rapid_s;
        self.dwell_s += other.dwell_s;
        self.tool_change_s += other.tool_change_s;
        self.spindle_s += other.spindle_s;
        self.other_s += other.other_s;
    }
}

/// The length of the tool tip's path.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Length {
    /// In feed moves.
    pub feed_mm: f64,
    /// In rapids.
    pub rapid_mm: f64,
}

/// A box in G54 coordinates. A lathe's X is a radius.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Extent {
    /// The lowest X, Y and Z.
    pub min: [f64; 3],
    /// The highest.
    pub max: [f64; 3],
}

/// The greatest loads, each averaged over a turn of the spindle.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Peak {
    /// The main cutting force, summed over the edges in the cut.
    pub force_n: Option<f64>,
    /// At the spindle.
    pub torque_nm: Option<f64>,
    /// At the motor.
    pub power_kw: Option<f64>,
    /// Uncut chip thickness.
    pub chip_mm: Option<f64>,
}

/// The cost of one part, in the configuration's money.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Cost {
    /// The machine's rate over the cycle, the handling and a share of the set-up.
    pub machine: f64,
    /// Edges used up, with the time to change them.
    pub tooling: Option<f64>,
    /// The sum of the two.
    pub total: Option<f64>,
}

/// What one tool does in a program.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ToolUse {
    /// Its T number; 0 before any tool is named.
    pub number: u32,
    /// Its name in the configuration, or the comment that describes it.
    pub name: Option<String>,
    /// Its type, as the configuration names it.
    #[serde(rename = "type")]
    pub kind: Option<String>,
    /// `None` for an unknown tool and for a lathe's inserts.
    pub diameter_mm: Option<f64>,
    /// All the time with this tool, its change included.
    pub time_s: f64,
    /// The time in material.
    pub cut_s: Option<f64>,
    /// The volume that it removes.
    pub removed_mm3: Option<f64>,
    /// The share of one edge that one part uses up.
    pub life_used: Option<f64>,
    /// The inverse of `life_used`.
    pub parts_per_edge: Option<f64>,
    /// Its greatest loads.
    pub peak: Peak,
    /// The roughest surface that it leaves on the part.
    pub ra_um: Option<f64>,
}

/// One tool's work under one comment.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Operation {
    /// The comment; empty if there is none.
    pub name: String,
    /// Where it starts.
    pub line: u32,
    /// The tool's number.
    pub tool: u32,
    /// All of its time.
    pub time_s: f64,
    /// The time in material.
    pub cut_s: Option<f64>,
    /// The volume that it removes.
    pub removed_mm3: Option<f64>,
    /// The share of one edge that it uses up.
    pub life_used: Option<f64>,
    /// Its machine time and tooling.
    pub cost: Option<f64>,
    /// Its greatest loads.
    pub peak: Peak,
}

/// Time, cost and loads of a whole program.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Totals {
    /// The cycle time.
    pub time: Time,
    /// The cost of one part.
    pub cost: Cost,
    /// The greatest loads.
    pub peak: Peak,
    /// By tool, in the order of first use.
    pub tools: Vec<ToolUse>,
    /// By operation, in the order of first use.
    pub operations: Vec<Operation>,
}

/// What `chipload analyze` reports about a program.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Analysis {
    /// How it was read, and its findings.
    #[serde(flatten)]
    pub program: Lint,
    /// Time, cost and loads.
    #[serde(flatten)]
    pub totals: Totals,
    /// The part of `time.feed_s` in material.
    pub cut_s: Option<f64>,
    /// The part of `time.feed_s` in air.
    pub air_s: Option<f64>,
    /// How much longer the moves take than at their commanded speeds.
    pub acceleration_s: f64,
    /// The lines where the program stops for the operator.
    pub stops: Vec<u32>,
    /// The length of the path.
    pub length: Length,
    /// The box around all motion; `None` if nothing moves.
    pub bounds: Option<Extent>,
    /// The last position.
    pub end: [f64; 3],
    /// The volume removed.
    pub removed_mm3: Option<f64>,
}
