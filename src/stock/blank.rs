//! The stock before any cut.

use super::mesh::Mesh;
use crate::config::StockShape;
use crate::error::Result;
use crate::ir::Bounds;
use glam::{DVec2, DVec3};
use std::f64::consts::PI;

#[derive(Debug)]
enum Form {
    Box,
    Bar { radius_mm: f64, bore_radius_mm: f64 },
    Mesh(Mesh),
}

#[derive(Debug)]
pub(crate) struct Blank {
    pub(crate) bounds: Bounds,
    form: Form,
}

impl Blank {
    pub(super) fn load(shape: &StockShape) -> Result<Self> {
        Ok(match shape {
            StockShape::Box(bounds) => Self { bounds: *bounds, form: Form::Box },
            &StockShape::Bar { diameter_mm, bore_mm, z_mm: [low, high] } => {
                let radius_mm = diameter_mm / 2.0;
                let bounds = Bounds {
                    min: DVec3::new(-radius_mm, -radius_mm, low),
                    max: DVec3::new(radius_mm, radius_mm, high),
                };
                Self { bounds, form: Form::Bar { radius_mm, bore_radius_mm: bore_mm / 2.0 } }
            }
            StockShape::Stl { file, scale } => {
                Mesh::load(file, *scale).map(|mesh| Self { bounds: mesh.bounds, form: Form::Mesh(mesh) })?
            }
        })
    }

    pub(super) fn is_box(&self) -> bool {
        matches!(self.form, Form::Box)
    }

    pub(super) fn has_flat_top(&self) -> bool {
        !matches!(self.form, Form::Mesh(_))
    }

    pub(super) fn volume_mm3(&self) -> f64 {
        match &self.form {
            Form::Box => self.bounds.size().element_product(),
            Form::Bar { radius_mm, bore_radius_mm } => {
                PI * (radius_mm.powi(2) - bore_radius_mm.powi(2)) * self.bounds.size().z
            }
            Form::Mesh(mesh) => mesh.volume_mm3,
        }
    }

    /// The bottom and top of the material on a vertical line.
    #[inline]
    pub(super) fn column(&self, at: DVec2) -> Option<[f64; 2]> {
        let Bounds { min, max } = self.bounds;
        let inside = match &self.form {
            Form::Box => at.x >= min.x && at.x <= max.x && at.y >= min.y && at.y <= max.y,
            Form::Bar { radius_mm, bore_radius_mm } => {
                (bore_radius_mm.powi(2)..=radius_mm.powi(2)).contains(&at.length_squared())
            }
            Form::Mesh(mesh) => return mesh.column(at),
        };
        inside.then_some([min.z, max.z])
    }

    /// The inner and outer radius that the material sweeps as it turns about Z, in slices of equal thickness.
    pub(super) fn rings(&self, slices: usize) -> Vec<[f32; 2]> {
        match &self.form {
            Form::Box => {
                vec![[0.0, self.bounds.min.abs().max(self.bounds.max.abs()).truncate().length() as f32]; slices]
            }
            &Form::Bar { radius_mm, bore_radius_mm } => vec![[bore_radius_mm as f32, radius_mm as f32]; slices],
            Form::Mesh(mesh) => mesh.rings(slices),
        }
    }
}
