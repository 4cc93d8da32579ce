//! A cutting tool, with every figure that was not given filled in on the safe side.

use super::advice::Advice;
use super::table::Table;
use super::{Kind, Material, Named, named};
use crate::error::{Error, Result};
use crate::text::decimal;

named!(ToolType {
    Flat = "flat",
    Ball = "ball",
    Bull = "bull",
    Face = "face",
    Chamfer = "chamfer",
    ThreadMill = "thread-mill",
    Drill = "drill",
    Spot = "spot",
    Reamer = "reamer",
    Bore = "bore",
    Tap = "tap",
    Turn = "turn",
    BoringBar = "boring-bar",
    Groove = "groove",
    Thread = "thread",
});

named!(ToolMaterial {
    Hss = "hss",
    Carbide = "carbide",
    CoatedCarbide = "coated-carbide",
    Ceramic = "ceramic",
    Cbn = "cbn",
    Pcd = "pcd",
});

impl ToolType {
    /// Feeds of milling cutters count per tooth, all others per revolution.
    pub(crate) fn is_mill(self) -> bool {
        matches!(self, Self::Flat | Self::Ball | Self::Bull | Self::Face | Self::Chamfer | Self::ThreadMill)
    }

    pub(crate) fn is_insert(self) -> bool {
        matches!(self, Self::Turn | Self::BoringBar | Self::Groove | Self::Thread)
    }

    /// Works along its own axis.
    pub(crate) fn is_hole_maker(self) -> bool {
        !self.is_mill() && !self.is_insert()
    }

    pub(crate) fn cuts_threads(self) -> bool {
        matches!(self, Self::Tap | Self::ThreadMill | Self::Thread)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Tool {
    pub(crate) number: u32,
    pub(crate) name: String,
    pub(crate) kind: ToolType,
    pub(crate) material: ToolMaterial,
    /// Zero for a lathe's inserts.
    pub(crate) diameter_mm: f64,
    pub(crate) tip_diameter_mm: f64,
    /// A mill's corner, or an insert's nose.
    pub(crate) corner_radius_mm: f64,
    pub(crate) width_mm: f64,
    pub(crate) pitch_mm: Option<f64>,
    pub(crate) flute_length_mm: Option<f64>,
    pub(crate) stickout_mm: Option<f64>,
    pub(crate) shank_diameter_mm: f64,
    pub(crate) holder_diameter_mm: Option<f64>,
    pub(crate) flutes: u32,
    pub(crate) rake_deg: Option<f64>,
    pub(crate) helix_deg: f64,
    pub(crate) point_angle_deg: f64,
    pub(crate) edge_angle_deg: f64,
    pub(crate) insert_angle_deg: f64,
    pub(crate) left_hand: bool,
    pub(crate) internal: bool,
    pub(crate) wear_factor: f64,
    /// Whether G41 and G42 offset by the whole radius, where that is stated.
    pub(crate) full_compensation: Option<bool>,
    /// The size comes from the configuration and not from a comment.
    pub(crate) stated: bool,
    pub(crate) flutes_stated: bool,
    /// Given in the configuration or named in a comment, and not a default.
    pub(crate) kind_known: bool,
    pub(crate) material_known: bool,
    pub(crate) advice: Advice,
}

impl Tool {
    /// `None` for a rotating tool whose diameter nothing gives.
    pub(crate) fn resolve(
        number: u32,
        table: &Table,
        machine: Kind,
        material: Option<&Material>,
    ) -> Result<Option<Self>> {
        let given_corner = table.number("corner_radius").or(table.number("nose_radius"));
        let kind = table.choice("type").unwrap_or(match machine {
            Kind::Mill if given_corner.is_some_and(|radius| radius > 0.0) => ToolType::Bull,
            Kind::Mill => ToolType::Flat,
            Kind::Lathe => ToolType::Turn,
        });
        let diameter_mm = match table.number("diameter") {
            _ if kind.is_insert() => 0.0,
            Some(diameter) => diameter,
            None => return Ok(None),
        };
        let corner_stated = table.stated("corner_radius");
        if corner_stated && kind.is_mill() && given_corner.is_some_and(|corner| corner > diameter_mm / 2.0 + 1e-6) {
            return Err(table.blame("corner_radius", Error::new("`corner_radius` is more than half the `diameter`")));
        }
        let corner_radius_mm = match kind {
            ToolType::Ball => diameter_mm / 2.0,
            ToolType::Flat if !corner_stated => 0.0,
            ToolType::Flat | ToolType::Bull | ToolType::Face => given_corner.unwrap_or(0.0).min(diameter_mm / 2.0),
            ToolType::Turn | ToolType::BoringBar | ToolType::Bore => given_corner.unwrap_or(0.4),
            _ => given_corner.unwrap_or(0.0),
        };
        let edge_angle_deg = table.number("edge_angle").unwrap_or(if kind.is_insert() { 95.0 } else { 90.0 });
        let usual_insert = if edge_angle_deg >= 90.0 { 80.0 } else { 90.0 };
        let of_steel = matches!(kind, ToolType::Drill | ToolType::Spot | ToolType::Reamer | ToolType::Tap);
        let mut tool = Self {
            number,
            name: table.text("name").unwrap_or_default().to_owned(),
            kind,
            material: table.choice("material").unwrap_or(if of_steel {
                ToolMaterial::Hss
            } else {
                ToolMaterial::Carbide
            }),
            diameter_mm,
            tip_diameter_mm: table.number("tip_diameter").unwrap_or(0.0).min(diameter_mm * 0.99),
            corner_radius_mm,
            width_mm: table.number("width").unwrap_or(3.0),
            pitch_mm: table.number("pitch"),
            flute_length_mm: table.number("flute_length"),
            stickout_mm: table.number("stickout"),
            shank_diameter_mm: table.number("shank_diameter").unwrap_or(diameter_mm),
            holder_diameter_mm: table.number("holder_diameter"),
            flutes: match (kind, table.number("flutes")) {
                _ if kind.is_insert() => 1,
                (_, Some(flutes)) => flutes as u32,
                (ToolType::Bore, None) => 1,
                (ToolType::Reamer, None) => 4,
                (ToolType::Face, None) => (diameter_mm / 20.0).clamp(2.0, 6.0) as u32,
                (_, None) => 2,
            },
            rake_deg: table.number("rake"),
            helix_deg: table.number("helix").unwrap_or(if kind == ToolType::Face { 0.0 } else { 30.0 }),
            point_angle_deg: table.number("point_angle").unwrap_or(match kind {
                ToolType::Drill => 118.0,
                ToolType::Chamfer => table.number("edge_angle").map_or(90.0, |edge| (180.0 - 2.0 * edge).max(5.0)),
                ToolType::Spot => 90.0,
                ToolType::Thread => 60.0,
                _ => 180.0,
            }),
            edge_angle_deg,
            insert_angle_deg: table.number("insert_angle").unwrap_or(usual_insert).min(178.0 - edge_angle_deg),
            left_hand: table.text("hand") == Some("left"),
            internal: kind == ToolType::BoringBar || table.flag("internal"),
            wear_factor: table.number("wear_factor").unwrap_or(1.2),
            full_compensation: table.text("compensation").map(|mode| mode == "full"),
            stated: table.stated(if kind.is_insert() { "number" } else { "diameter" }),
            flutes_stated: table.stated("flutes") || !kind.is_mill(),
            kind_known: table.get("type").is_some() || table.stated("flutes") || table.stated("nose_radius"),
            material_known: table.get("material").is_some(),
            advice: Advice::default(),
        };
        tool.advice = Advice::resolve(&tool, table, material)?;
        Ok(Some(tool))
    }

    pub(crate) fn radius_mm(&self) -> f64 {
        self.diameter_mm / 2.0
    }

    /// The chip for each mm of feed per edge, when the tool feeds along its axis. A drill's point thins it.
    pub(crate) fn point_thinning(&self) -> f64 {
        let pointed = matches!(self.kind, ToolType::Drill | ToolType::Spot);
        if pointed { (self.point_angle_deg / 2.0).to_radians().sin() } else { 1.0 }
    }

    /// The free length that bends: the stickout, or else a usual one.
    pub(crate) fn overhang_mm(&self) -> f64 {
        self.stickout_mm.unwrap_or_else(|| self.flute_length_mm.unwrap_or(2.5 * self.diameter_mm) + self.diameter_mm)
    }

    /// The number of teeth that a feed in this tool's `feed_range` is shared among.
    pub(crate) fn feed_teeth(&self) -> f64 {
        if self.kind.is_mill() { f64::from(self.flutes) } else { 1.0 }
    }

    /// What was taken for granted about the tool, if anything that matters was.
    pub(super) fn guesses(&self, table: &Table) -> Option<String> {
        let size =
            if self.kind.is_insert() { String::new() } else { format!("Ø{} mm ", decimal(self.diameter_mm, 3)) };
        let missing = |key: &str| table.get(key).is_none();
        let turns = matches!(self.kind, ToolType::Turn | ToolType::BoringBar);
        let guesses = [
            (missing("type"), self.kind.name().to_owned()),
            (missing("flutes") && self.kind.is_mill(), format!("{} flutes", self.flutes)),
            (missing("material"), self.material.name().to_owned()),
            (missing("nose_radius") && turns, format!("nose radius {} mm", self.corner_radius_mm)),
            (missing("edge_angle") && turns, format!("edge angle {}°", self.edge_angle_deg)),
            (missing("width") && self.kind == ToolType::Groove, format!("{} mm wide", self.width_mm)),
        ];
        let guesses: Vec<String> = guesses.into_iter().filter(|(guessed, _)| *guessed).map(|(_, text)| text).collect();
        let (number, kind, list) = (self.number, self.kind.name(), guesses.join(", "));
        match (self.stated, guesses.is_empty()) {
            (true, true) => None,
            (true, false) => Some(format!("T{number} is assumed to be: {list}.")),
            (false, true) => Some(format!("T{number} is a {size}{kind} tool, by the program's comments.")),
            (false, false) => {
                Some(format!("T{number} is a {size}{kind} tool, by the program's comments; assumed: {list}."))
            }
        }
    }
}
