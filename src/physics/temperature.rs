//! Cook's estimate of the mean rise in temperature where the chip rubs the tool.

use super::{Cutting, Loads};

impl Cutting<'_> {
    /// `0.4 · (kc / ρc) · (vc · h / diffusivity)^(1/3)`. `None` without the material's thermal figures.
    pub(crate) fn temperature_rise_k(&self, loads: &Loads) -> Option<f64> {
        let material = self.material.filter(|_| loads.chip_mm > 0.0)?;
        let heat_j_m3_k = material.density_g_cm3? * 1000.0 * material.specific_heat_j_kg_k?;
        let diffusivity_m2_s = material.conductivity_w_m_k? / heat_j_m3_k;
        let energy_j_m3 = material.kc11_n_mm2 * loads.chip_mm.powf(-material.mc) * 1e6;
        Some(
            0.4 * energy_j_m3 / heat_j_m3_k
                * (loads.speed_m_min / 60.0 * loads.chip_mm / 1000.0 / diffusivity_m2_s).cbrt(),
        )
    }
}
