//! The roughness that feed marks leave.

use super::Cutting;
use crate::config::ToolType;
use crate::stock::{Contact, Touch};

/// `18 · √3`
const ARC_DIVISOR: f64 = 31.176_914_536_239_79;
/// How far the end teeth of a flat mill rise towards its middle. Estimate; makers grind 1° to 3°.
const DISH_DEG: f64 = 1.5;

/// Geometric roughness as a function of the feed per revolution: the greater of `by_square · f²` and `by_feed · f`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Finish {
    by_square: f64,
    by_feed: f64,
    natural_um: f64,
}

impl Finish {
    pub(crate) fn ra_um(&self, per_rev_mm: f64) -> f64 {
        (self.by_square * per_rev_mm).max(self.by_feed) * per_rev_mm + self.natural_um
    }

    /// The feed per revolution that gives a roughness; zero if none does.
    pub(crate) fn feed_for(&self, ra_um: f64) -> f64 {
        let geometric = (ra_um - self.natural_um).max(0.0);
        if geometric == 0.0 { 0.0 } else { (geometric / self.by_square).sqrt().min(geometric / self.by_feed) }
    }
}

impl Cutting<'_> {
    /// `None` unless the contact leaves a surface on the part that its feed marks.
    #[inline]
    pub(crate) fn finish(&self, contact: &Contact) -> Option<Finish> {
        let (tool, teeth) = (self.tool, self.teeth());
        let bores = tool.kind == ToolType::Bore && contact.cuts();
        if !(bores || contact.touch.intersects(Touch::WALL_REMAINS | Touch::FLOOR_REMAINS)) {
            return None;
        }
        // An arc of radius r leaves f² / (18 √3 r); a sharp corner between two angles f / (4 (cot λ + cot γ)).
        let arc = |radius_mm: f64| (1000.0 / (ARC_DIVISOR * radius_mm * teeth * teeth), 0.0);
        let sharp = |main_deg: f64, minor_deg: f64| {
            (0.0, 250.0 / teeth / (1.0 / main_deg.min(90.0).to_radians().tan() + 1.0 / minor_deg.to_radians().tan()))
        };
        let wall = if contact.touch.contains(Touch::WALL_REMAINS) { arc(tool.radius_mm()) } else { (0.0, 0.0) };
        let floor = match tool.kind {
            _ if !bores && !contact.touch.contains(Touch::FLOOR_REMAINS) => (0.0, 0.0),
            // A blade's flat front wipes the groove's walls as a very blunt corner does.
            ToolType::Groove => sharp(90.0, 2.0),
            ToolType::Chamfer | ToolType::Spot | ToolType::Drill => arc(f64::from(contact.radius_mm).max(0.1)),
            _ if tool.corner_radius_mm > 0.0 => arc(tool.corner_radius_mm),
            kind if kind.is_insert() => sharp(tool.edge_angle_deg, 180.0 - tool.edge_angle_deg - tool.insert_angle_deg),
            _ => sharp(tool.edge_angle_deg, DISH_DEG),
        };
        Some(Finish {
            by_square: wall.0.max(floor.0),
            by_feed: floor.1,
            natural_um: self.material.map_or(0.0, |material| material.natural_ra_um),
        })
    }
}
