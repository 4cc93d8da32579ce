//! Kienzle's law, `Fc = b · h^(1-mc) · kc11`, with Tschätsch's factors.

use super::Cutting;
use crate::config::{Material, Tool, ToolMaterial, ToolType};
use crate::stock::{Contact, Touch};

/// The force square to the edge, for each newton along it. Estimate; books give 0.3 to 0.5.
const RADIAL_SHARE: f64 = 0.4;

/// The factors for rake, tool material, process and wear.
pub(super) fn correction(tool: &Tool, material: &Material) -> f64 {
    let rake = match tool.rake_deg {
        Some(rake) if !matches!(tool.kind, ToolType::Drill | ToolType::Spot) => {
            1.0 - (rake - material.base_rake_deg) / 100.0
        }
        _ => 1.0,
    };
    let speed = match tool.material {
        ToolMaterial::Hss if tool.kind.is_mill() => 1.2,
        ToolMaterial::Hss => 1.15,
        _ => 1.0,
    };
    let process = match tool.kind {
        ToolType::Groove => 1.3,
        ToolType::Turn | ToolType::Thread if !tool.internal => 1.0,
        _ => 1.2,
    };
    rake * speed * process * tool.wear_factor
}

impl Cutting<'_> {
    /// The peak chip in mm, the main force in N and the torque in N·m.
    #[inline]
    pub(super) fn kienzle(&self, contact: &Contact, per_rev_mm: f64) -> (f64, f64, f64) {
        if self.tool.kind == ToolType::Tap {
            // The teeth share a mean chip of half the pitch.
            let chip_mm = per_rev_mm / (2.0 * self.teeth());
            let torque_nm =
                per_rev_mm.powi(2) * self.tool.diameter_mm * self.specific_n_mm2 * chip_mm.powf(self.exponent - 1.0)
                    / 8000.0;
            return (chip_mm, torque_nm * 1000.0 / self.tool.radius_mm(), torque_nm);
        }
        let per_tooth_mm = if contact.touch.contains(Touch::FIXED_CHIP) { 1.0 } else { per_rev_mm / self.teeth() };
        let scale = self.specific_n_mm2 * self.teeth() * per_tooth_mm.powf(self.exponent);
        (
            f64::from(contact.chip) * per_tooth_mm,
            scale * f64::from(contact.force),
            scale * f64::from(contact.torque) / 1000.0,
        )
    }

    /// The force against the feed (a drill's thrust) and the passive force, from the main force.
    pub(crate) fn side_forces_n(&self, contact: &Contact, force_n: f64) -> [f64; 2] {
        let tool = self.tool;
        if tool.kind.is_insert() {
            // 5 : 1 : 2 at κ = 45°, turning with the edge.
            let edge = f64::from(contact.chip).min(1.0).asin();
            return [0.2 * std::f64::consts::SQRT_2 * edge.sin(), 0.4 * std::f64::consts::SQRT_2 * edge.cos()]
                .map(|share| force_n * share.max(0.1));
        } else if contact.touch.contains(Touch::CENTER) || tool.kind.is_hole_maker() {
            return [force_n * (tool.point_angle_deg / 2.0).to_radians().sin(), 0.0];
        }
        // The teeth's forces along the path, weighted by their chips over the arc in the cut.
        let [from, to] =
            contact.across_mm.map(|across| f64::from(across / contact.radius_mm.max(1e-6)).clamp(-1.0, 1.0).asin());
        let angles = || (0..16).map(|step| from + (to - from) * (f64::from(step) + 0.5) / 16.0);
        let weight = |angle: f64| angle.cos().max(0.0).powf(self.exponent);
        let along: f64 = angles().map(|angle| weight(angle) * (angle.sin() + RADIAL_SHARE * angle.cos())).sum();
        [
            force_n * along.abs() / angles().map(weight).sum::<f64>().max(1e-12),
            force_n * 0.5 * tool.helix_deg.to_radians().tan(),
        ]
    }
}
