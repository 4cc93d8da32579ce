//! A lathe tool's outline in the plane of the section.
//!
//! Points are (along Z, away from the material), from the programmed tip. "Away" is outward for a tool that works
//! outside and inward for one in a bore, so that one routine serves both. The tool fills everything above its outline.

use crate::config::{Tool, ToolType};
use glam::DVec2;
use std::f64::consts::{FRAC_PI_2, PI};

/// The edge length of a common insert; above it the holder runs straight out.
const EDGE_MM: f64 = 12.0;
/// How far a drill's body and a holder reach.
const BODY_MM: f64 = 400.0;

#[derive(Clone, Debug)]
pub(super) struct Insert {
    /// Convex, by rising Z.
    pub(super) outline: Vec<DVec2>,
    /// 1 outside, -1 in a bore: the sign of "away" as a radius.
    pub(super) side: f64,
    /// The nose's centre and radius.
    pub(super) nose: (DVec2, f64),
}

/// Points on a circle between two directions of its normal, which is straight down at zero.
fn rounded(center: DVec2, radius: f64, from_rad: f64, to_rad: f64) -> Vec<DVec2> {
    // The lowest point is always among them, since it sets the diameter.
    let half = |from: f64, to: f64| (0..=8).map(move |step| from + (to - from) * f64::from(step) / 8.0);
    let angles = half(from_rad, 0.0_f64.clamp(from_rad, to_rad)).chain(half(0.0_f64.clamp(from_rad, to_rad), to_rad));
    angles.map(|angle| center + DVec2::new(angle.sin(), -angle.cos()) * radius).collect()
}

impl Insert {
    pub(super) fn of(tool: &Tool) -> Self {
        let radius = tool.corner_radius_mm;
        let (mut outline, mut nose) = match tool.kind {
            ToolType::Turn | ToolType::BoringBar => {
                let (main, center) = (tool.edge_angle_deg.to_radians(), DVec2::splat(radius));
                let minor = PI - main - tool.insert_angle_deg.to_radians();
                let mut outline = rounded(center, radius, -main.min(FRAC_PI_2), minor);
                // An edge that leans back beyond 90° takes no more than one at 90° along a cut, and its lean would
                // be a sliver for every retract to hit.
                outline.insert(0, outline[0] + DVec2::from_angle(PI - main.min(FRAC_PI_2)) * EDGE_MM);
                outline.extend(outline.last().map(|&heel| heel + DVec2::from_angle(minor.min(FRAC_PI_2)) * EDGE_MM));
                (outline, (center, radius))
            }
            ToolType::Groove => {
                let radius = radius.min(tool.width_mm / 2.0);
                let mut outline = rounded(DVec2::splat(radius), radius, -FRAC_PI_2, 0.0);
                outline.extend(rounded(DVec2::new(tool.width_mm - radius, radius), radius, 0.0, FRAC_PI_2));
                (outline, (DVec2::splat(radius), radius))
            }
            ToolType::Thread => (vec![DVec2::ZERO], (DVec2::ZERO, 0.0)),
            _ => {
                let rim =
                    DVec2::new(tool.radius_mm() / (tool.point_angle_deg / 2.0).to_radians().tan(), -tool.radius_mm());
                (vec![DVec2::ZERO, rim, rim.with_x(BODY_MM)], (DVec2::ZERO, 0.0))
            }
        };
        if tool.left_hand && tool.kind.is_insert() {
            outline = outline.iter().rev().map(|point| point.with_x(-point.x)).collect();
            nose.0.x = -nose.0.x;
        }
        if let (Some(&first), Some(&last), true) = (outline.first(), outline.last(), tool.kind.is_insert()) {
            outline.insert(0, first.with_y(BODY_MM));
            outline.push(last.with_y(BODY_MM));
        }
        outline.dedup_by(|a, b| a.distance(*b) < 1e-9);
        Self { outline, side: if tool.internal || !tool.kind.is_insert() { -1.0 } else { 1.0 }, nose }
    }

    /// The lower hull of the outline at both ends of a move.
    pub(super) fn swept(&self, from: DVec2, to: DVec2) -> Vec<DVec2> {
        let mut points: Vec<DVec2> = self.outline.iter().flat_map(|&point| [point + from, point + to]).collect();
        points.sort_unstable_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
        let mut hull: Vec<DVec2> = Vec::with_capacity(points.len());
        for point in points {
            while matches!(hull[..], [.., a, b] if (b - a).perp_dot(point - b) <= 0.0) {
                hull.pop();
            }
            hull.push(point);
        }
        hull
    }
}
