//! `chipload calc`

use super::arguments::{Format, Job};
use crate::calc::{Given, Shape, calculate};
use crate::config::{self, Unit};
use crate::error::{Error, Result};
use crate::physics::merchant;
use crate::report::{Style, calculation};
use clap::{Args, Subcommand};
use serde_json::json;
use std::path::Path;

fn positive(unit: Unit, text: &str) -> std::result::Result<f64, String> {
    unit.parse(text).map_err(|error| error.to_string()).and_then(|value| {
        if (1e-6..1e7).contains(&value) {
            Ok(value)
        } else {
            Err("it must be greater than zero, and of a real size".into())
        }
    })
}

fn mm(text: &str) -> std::result::Result<f64, String> {
    positive(Unit::Mm, text)
}

#[derive(Debug, Subcommand)]
pub(super) enum Cut {
    /// Turning or boring
    #[command(
        after_help = "Example:\n  chipload calc turn --material c45 --diameter 80 --depth 2 --speed 200 --feed 0.25"
    )]
    Turn {
        /// Of the work before the cut, in mm or with a unit
        #[arg(long, value_parser = mm)]
        diameter: f64,
        /// Depth of cut, on the radius
        #[arg(long, alias = "ap", value_parser = mm)]
        depth: f64,
        /// The cut is in a bore
        #[arg(long)]
        internal: bool,
        /// Default: 0.4 mm
        #[arg(long)]
        nose_radius: Option<String>,
        #[command(flatten)]
        common: Common,
    },
    /// End milling or face milling
    #[command(
        after_help = "Example:\n  chipload calc mill --material 6061 --diameter \"1/2 in\" --flutes 3 --depth 10 --width 2"
    )]
    Mill {
        /// Of the cutter, in mm or with a unit
        #[arg(long, value_parser = mm)]
        diameter: f64,
        /// Depth of cut, along the tool
        #[arg(long, alias = "ap", value_parser = mm)]
        depth: f64,
        /// Width of cut; default: a full slot
        #[arg(long, alias = "ae", value_parser = mm)]
        width: Option<f64>,
        /// How far in from the cutter's edge the work starts
        #[arg(long, value_parser = mm)]
        offset: Option<f64>,
        /// Default: face if --edge-angle is given, else flat
        #[arg(long = "type", value_parser = ["flat", "ball", "bull", "face"])]
        kind: Option<String>,
        /// Of a bull nose or face mill
        #[arg(long)]
        corner_radius: Option<String>,
        #[command(flatten)]
        common: Common,
    },
    /// Drilling, or opening a bore
    #[command(after_help = "Example:\n  chipload calc drill --material c45 --diameter 15.75 --rpm 400 --feed 0.25")]
    Drill {
        /// Of the drill, in mm or with a unit
        #[arg(long, value_parser = mm)]
        diameter: f64,
        /// Of the hole that is there already
        #[arg(long, value_parser = mm)]
        bore: Option<f64>,
        /// Default: 118°
        #[arg(long)]
        point_angle: Option<String>,
        #[command(flatten)]
        common: Common,
    },
    /// Tapping
    #[command(after_help = "Example:\n  chipload calc tap --material c45 --diameter 10 --pitch 1.5 --rpm 300")]
    Tap {
        /// Of the thread, in mm or with a unit
        #[arg(long, value_parser = mm)]
        diameter: f64,
        /// Such as 1.5 or "1/20 in"
        #[arg(long, value_parser = mm)]
        pitch: f64,
        #[command(flatten)]
        common: Common,
    },
    /// Merchant's analysis of measured forces
    #[command(
        after_help = "Example:\n  chipload calc orthogonal --rake 10 --chip-ratio 0.3 --cutting-force 1290 --thrust-force 1650"
    )]
    Orthogonal {
        /// In degrees
        #[arg(long, allow_negative_numbers = true)]
        rake: f64,
        /// Uncut over cut chip thickness
        #[arg(long, value_parser = |text: &str| positive(Unit::Plain, text))]
        chip_ratio: f64,
        /// In N, or with a unit
        #[arg(long, value_parser = |text: &str| positive(Unit::Newton, text))]
        cutting_force: f64,
        /// In N, or with a unit
        #[arg(long, value_parser = |text: &str| positive(Unit::Newton, text))]
        thrust_force: f64,
        /// JSON is always metric
        #[arg(long, default_value = "text")]
        format: Format,
    },
}

#[derive(Debug, Args)]
pub(super) struct Common {
    /// Spindle speed; without a speed and a feed, only the best settings are given
    #[arg(long, conflicts_with = "speed", value_parser = |text: &str| positive(Unit::Rpm, text))]
    rpm: Option<f64>,
    /// Cutting speed in m/min, or with a unit; in turning, at the mean diameter
    #[arg(long, value_parser = |text: &str| positive(Unit::MPerMin, text))]
    speed: Option<f64>,
    /// Per tooth for a mill, else per turn; without --max-ra, the best settings keep its finish
    #[arg(long, conflicts_with = "feed_rate", value_parser = |text: &str| positive(Unit::MmPerRev, text))]
    feed: Option<f64>,
    /// In mm/min, or with a unit
    #[arg(long, value_parser = |text: &str| positive(Unit::MmPerMin, text))]
    feed_rate: Option<f64>,
    /// Of the cut, for its time and cost
    #[arg(long, value_parser = mm)]
    length: Option<f64>,
    /// Cutting edges
    #[arg(long)]
    flutes: Option<String>,
    /// hss, carbide, coated-carbide, ceramic, cbn or pcd
    #[arg(long)]
    tool_material: Option<String>,
    /// In degrees
    #[arg(long, allow_negative_numbers = true)]
    rake: Option<String>,
    /// κ, in degrees
    #[arg(long)]
    edge_angle: Option<String>,
    /// 1 sharp, 1.3 to 1.5 dull; default: 1.2
    #[arg(long)]
    wear_factor: Option<String>,
    /// Specific cutting force in N/mm², with --mc in place of a preset's
    #[arg(long)]
    kc11: Option<String>,
    /// Kienzle's exponent
    #[arg(long)]
    mc: Option<String>,
    /// Of the spindle's drive
    #[arg(long)]
    efficiency: Option<String>,
    /// The roughness allowed, in µm or with a unit
    #[arg(long)]
    max_ra: Option<String>,
    /// JSON is always metric
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    job: Job,
}

fn as_json(figures: impl serde::Serialize) -> String {
    let mut all = json!({ "schema": 1 });
    if let (Some(all), serde_json::Value::Object(figures)) = (all.as_object_mut(), json!(figures)) {
        all.extend(figures);
    }
    format!("{all:#}\n")
}

pub(super) fn run(cut: &Cut, style: Style) -> Result<String> {
    let number = |value: &f64| Some(value.to_string());
    let (common, kind, shape, own) = match cut {
        &Cut::Orthogonal { rake, chip_ratio, cutting_force, thrust_force, format } => {
            if !(-60.0..=60.0).contains(&rake) || chip_ratio > 1.0 {
                return Err(Error::new("the rake must be within 60°, and the chip ratio at most 1"));
            }
            let figures = merchant::analyze(rake, chip_ratio, cutting_force, thrust_force);
            return Ok(if format == Format::Json {
                as_json(figures)
            } else {
                calculation::orthogonal(&figures, style)
            });
        }
        Cut::Turn { diameter, depth, internal, nose_radius, common } => {
            let (kind, outer) = if *internal { ("boring-bar", diameter + 2.0 * depth) } else { ("turn", *diameter) };
            (
                common,
                kind,
                Shape::Ring { outer, inner: outer - 2.0 * depth },
                [("tool.nose_radius", nose_radius.clone()), ("machine.kind", Some("lathe".into()))],
            )
        }
        Cut::Mill { diameter, depth, width, offset, kind, corner_radius, common } => {
            let (kind, offset) = (
                kind.as_deref().unwrap_or(if common.edge_angle.is_some() { "face" } else { "flat" }),
                offset.unwrap_or(0.0),
            );
            let shape = Shape::Side { ap: *depth, ae: width.unwrap_or(diameter - offset), offset };
            (common, kind, shape, [("tool.diameter", number(diameter)), ("tool.corner_radius", corner_radius.clone())])
        }
        Cut::Drill { diameter, bore, point_angle, common } => (
            common,
            "drill",
            Shape::Ring { outer: *diameter, inner: bore.unwrap_or(0.0) },
            [("tool.diameter", number(diameter)), ("tool.point_angle", point_angle.clone())],
        ),
        // The teeth take a little under half of the ring outside the tap drill's hole.
        Cut::Tap { diameter, pitch, common } => (
            common,
            "tap",
            Shape::Ring { outer: *diameter, inner: diameter - 0.45 * pitch },
            [("tool.diameter", number(diameter)), ("tool.pitch", number(pitch))],
        ),
    };
    let shared = [
        ("tool.flutes", &common.flutes),
        ("tool.material", &common.tool_material),
        ("tool.rake", &common.rake),
        ("tool.edge_angle", &common.edge_angle),
        ("tool.wear_factor", &common.wear_factor),
        ("material.kc11", &common.kc11),
        ("material.mc", &common.mc),
        ("machine.efficiency", &common.efficiency),
        ("optimize.max_ra", &common.max_ra),
    ];
    let settings = own
        .into_iter()
        .chain(shared.map(|(key, value)| (key, value.clone())))
        .chain([("tool.type", Some(kind.to_owned()))]);
    let mut overrides = common.job.overrides()?;
    overrides
        .add_assignments(&settings.filter_map(|(key, value)| Some(format!("{key}={}", value?))).collect::<Vec<_>>())?;
    // The folder's machine and material apply, and none of its tools.
    let layer = config::Layer { tools: overrides.layer.tools.clone(), ..overrides.stated_for(Path::new("-"))? };
    let job = config::Job::resolve(&layer)?;
    let tool = job.tools.get(&1).ok_or_else(|| Error::new("the tool needs a diameter"))?;
    let given = Given {
        rpm: common.rpm,
        speed_m_min: common.speed,
        feed_mm: common.feed,
        feed_mm_min: common.feed_rate,
        length_mm: common.length,
    };
    let result = calculate(&job, tool, shape, given)?;
    Ok(if common.format == Format::Json {
        as_json(&result)
    } else {
        calculation::text(&result, tool.kind.is_mill(), style)
    })
}
