//! The contact of a steady cut, from geometry alone: what the stock model would measure in the middle of it.

use super::Cutting;
use crate::config::ToolType;
use crate::stock::{Contact, Touch};
use std::f64::consts::{PI, TAU};

impl Cutting<'_> {
    /// One straight edge that removes the ring between two diameters: turning, boring or drilling.
    pub(crate) fn ring_cut(&self, outer_mm: f64, inner_mm: f64) -> Contact {
        let (tool, width, mean) = (self.tool, (outer_mm - inner_mm) / 2.0, (outer_mm + inner_mm) / 4.0);
        let edge_deg = if tool.kind.is_insert() { tool.edge_angle_deg } else { tool.point_angle_deg / 2.0 };
        // A cut shallower than the nose never reaches the straight edge.
        let on_nose = (1.0 - width / tool.corner_radius_mm.max(1e-9)).max(0.0).acos();
        let chip = edge_deg.to_radians().sin().min(on_nose.sin());
        let force = width / chip * chip.powf(self.exponent);
        let radius = if tool.kind.is_insert() { mean } else { outer_mm / 2.0 };
        let [area_mm2, force, torque, chip, radius_mm, ap_mm] =
            [TAU * mean * width, force, force * mean, chip, radius, width].map(|value| value as f32);
        let touch = if tool.kind.is_insert() { Touch::FLOOR_REMAINS } else { Touch::empty() };
        Contact { length_mm: 1.0, area_mm2, force, torque, chip, radius_mm, ap_mm, across_mm: [0.0; 2], touch }
    }

    /// A mill in a band of work `ae_mm` wide that starts `offset_mm` in from the cutter's edge.
    pub(crate) fn side_cut(&self, ap_mm: f64, ae_mm: f64, offset_mm: f64) -> Contact {
        const STEPS: u32 = 400;
        const LEVELS: u32 = 40;
        let (tool, full) = (self.tool, self.tool.radius_mm());
        let lean = if tool.kind == ToolType::Face { tool.edge_angle_deg.min(90.0).to_radians().sin() } else { 1.0 };
        let corner = if tool.kind == ToolType::Face { 0.0 } else { tool.corner_radius_mm };
        let (mut area, mut force, mut torque, mut chip, mut widest) = (0.0, 0.0, 0.0, 0.0_f64, 0.0_f64);
        // The outline in short pieces: radius, the sine of the angle to the axis, and length.
        let up_corner = (1.0 - ap_mm.min(corner) / corner.max(1e-9)).acos();
        let rounded = (0..LEVELS).map(|level| up_corner * (f64::from(level) + 0.5) / f64::from(LEVELS));
        let rounded = rounded
            .map(|angle| (full - corner * (1.0 - angle.sin()), angle.sin(), corner * up_corner / f64::from(LEVELS)));
        for (radius, lean, length) in
            rounded.chain([(full, lean, (ap_mm - corner).max(0.0) / lean)]).filter(|piece| piece.2 > 0.0)
        {
            let [from, to] =
                [offset_mm, offset_mm + ae_mm].map(|inward| ((full - inward) / radius).clamp(-1.0, 1.0).acos());
            let step = (to - from) / f64::from(STEPS);
            for thickness in (0..STEPS).map(|index| lean * (from + step * (f64::from(index) + 0.5)).sin()) {
                let pull = length * step * thickness.powf(self.exponent) / TAU;
                (area, force, torque) =
                    (area + length * step * radius * thickness, force + pull, torque + pull * radius);
            }
            if to > from {
                (chip, widest) = (chip.max(lean * (PI / 2.0).clamp(from, to).sin()), widest.max(radius));
            }
        }
        let [area_mm2, force, torque, chip, radius_mm] = [area, force, torque, chip, widest].map(|value| value as f32);
        let touch = if offset_mm == 0.0 && ap_mm > corner && tool.kind != ToolType::Face {
            Touch::WALL_REMAINS | Touch::FLOOR_REMAINS
        } else {
            Touch::FLOOR_REMAINS
        };
        let across_mm = [offset_mm - full, offset_mm + ae_mm - full].map(|across| across as f32);
        Contact { length_mm: 1.0, area_mm2, force, torque, chip, radius_mm, ap_mm: ap_mm as f32, across_mm, touch }
    }
}
