//! Merchant's analysis of an orthogonal cut.

#[derive(Clone, Copy, Debug, serde::Serialize)]
pub(crate) struct Orthogonal {
    pub(crate) shear_angle_deg: f64,
    pub(crate) friction_angle_deg: f64,
    pub(crate) friction_force_n: f64,
    pub(crate) normal_force_n: f64,
    pub(crate) shear_force_n: f64,
    pub(crate) shear_strain: f64,
    /// The shear angle that takes the least energy at this friction.
    pub(crate) least_energy_angle_deg: f64,
}

/// From the rake, the ratio of uncut to cut chip, and the measured cutting and thrust forces.
pub(crate) fn analyze(rake_deg: f64, chip_ratio: f64, cutting_n: f64, thrust_n: f64) -> Orthogonal {
    let rake = rake_deg.to_radians();
    let shear = (chip_ratio * rake.cos()).atan2(1.0 - chip_ratio * rake.sin());
    let (friction_force_n, normal_force_n) =
        (cutting_n * rake.sin() + thrust_n * rake.cos(), cutting_n * rake.cos() - thrust_n * rake.sin());
    let friction_angle_deg = friction_force_n.atan2(normal_force_n).to_degrees();
    Orthogonal {
        shear_angle_deg: shear.to_degrees(),
        friction_angle_deg,
        friction_force_n,
        normal_force_n,
        shear_force_n: cutting_n * shear.cos() - thrust_n * shear.sin(),
        shear_strain: 1.0 / shear.tan() + (shear - rake).tan(),
        least_energy_angle_deg: (90.0 + rake_deg - friction_angle_deg) / 2.0,
    }
}
