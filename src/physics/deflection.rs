//! An end mill or boring bar as a cantilever, `δ = F · L³ / (3 · E · I)`.

use super::Cutting;
use crate::config::{ToolMaterial, ToolType};
use std::f64::consts::PI;

/// Flutes leave a tool as stiff as a plain bar of this share of its diameter.
const CORE_SHARE: f64 = 0.8;

impl Cutting<'_> {
    /// How far the tip gives way for each newton. `None` for tools that are not loaded sideways, or too stout to bend.
    pub(crate) fn compliance_mm_n(&self) -> Option<f64> {
        let tool = self.tool;
        let (diameter_mm, length_mm, steel) = match tool.kind {
            ToolType::BoringBar => {
                (Some(tool.shank_diameter_mm).filter(|&shank| shank > 0.0)?, tool.stickout_mm?, true)
            }
            kind if kind.is_mill() && kind != ToolType::Face => {
                (CORE_SHARE * tool.diameter_mm, tool.overhang_mm(), tool.material == ToolMaterial::Hss)
            }
            _ => return None,
        };
        let modulus_n_mm2 = if steel { 210_000.0 } else { 600_000.0 };
        Some(length_mm.powi(3) / (3.0 * modulus_n_mm2 * PI * diameter_mm.powi(4) / 64.0))
    }
}
