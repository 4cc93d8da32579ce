//! A turned part: thin slices along Z, each a ring.

use super::blank::Blank;
use glam::DVec2;
use std::f64::consts::PI;
use std::ops::Range;
use std::sync::Arc;

const THINNEST_SLICE_MM: f64 = 0.002;
const MOST_SLICES: f64 = 400_000.0;

#[derive(Debug)]
pub(crate) struct Section {
    pub(super) blank: Arc<Blank>,
    pub(super) slice_mm: f64,
    /// Radii. A slice is gone when they meet.
    pub(super) inner: Vec<f32>,
    pub(super) outer: Vec<f32>,
    pub(super) largest_radius_mm: f64,
    /// The outer radii of the piece that was parted off, while no other tool has cut since.
    pub(super) parted: Option<Vec<f32>>,
}

impl Section {
    pub(super) fn new(blank: Arc<Blank>) -> Self {
        let length = blank.bounds.size().z;
        let slices = (length / THINNEST_SLICE_MM.max(length / 60_000.0).min(0.005)).round().clamp(1.0, MOST_SLICES);
        let (inner, outer): (Vec<f32>, Vec<f32>) =
            blank.rings(slices as usize).into_iter().map(|[inner, outer]| (inner, outer)).unzip();
        let largest_radius_mm = f64::from(outer.iter().copied().fold(0.0, f32::max));
        Self { blank, slice_mm: length / slices, inner, outer, largest_radius_mm, parted: None }
    }

    #[inline]
    pub(super) fn slice_at(&self, z: f64) -> Option<usize> {
        let place = (z - self.blank.bounds.min.z) / self.slice_mm;
        (place >= 0.0 && place < self.outer.len() as f64).then_some(place as usize)
    }

    /// The slices whose middles lie between two places.
    pub(super) fn slices(&self, from_z: f64, to_z: f64) -> Range<usize> {
        let [first, end] = [from_z, to_z].map(|z| {
            (((z - self.blank.bounds.min.z) / self.slice_mm - 0.5).ceil().max(0.0) as usize).min(self.outer.len())
        });
        first..end.max(first)
    }

    pub(super) fn middle(&self, slice: usize) -> f64 {
        self.blank.bounds.min.z + (slice as f64 + 0.5) * self.slice_mm
    }

    #[inline]
    pub(super) fn holds(&self, z: f64, radius_mm: f64) -> bool {
        self.slice_at(z)
            .is_some_and(|slice| radius_mm >= f64::from(self.inner[slice]) && radius_mm < f64::from(self.outer[slice]))
    }

    /// Removes what lies beyond a hull of (Z, `side` times the radius), and gives its volume.
    pub(super) fn cut(&mut self, hull: &[DVec2], side: f64) -> f64 {
        let mut squares = 0.0;
        for edge in hull.windows(2).filter(|edge| edge[1].x > edge[0].x) {
            let (range, slope) = (self.slices(edge[0].x, edge[1].x), (edge[1].y - edge[0].y) / (edge[1].x - edge[0].x));
            let first = side * (edge[0].y + slope * (self.middle(range.start) - edge[0].x));
            let step = side * slope * self.slice_mm;
            for (index, (inner, outer)) in self.inner[range.clone()].iter_mut().zip(&mut self.outer[range]).enumerate()
            {
                let radius = (first + step * index as f64) as f32;
                if side > 0.0 && radius < *outer {
                    let old = std::mem::replace(outer, radius.max(*inner));
                    squares += f64::from((old - *outer) * (old + *outer));
                } else if side < 0.0 && radius > *inner {
                    let old = std::mem::replace(inner, radius.min(*outer));
                    squares += f64::from((*inner - old) * (*inner + old));
                }
            }
        }
        PI * squares * self.slice_mm
    }

    /// Drops everything beyond a cut that has gone right through, between two places.
    pub(super) fn drop_parted(&mut self, from_z: f64, to_z: f64) {
        // A parting blade leaves a pip of about this radius when the piece falls.
        const PIP_MM: f32 = 0.3;
        let through = self.slices(from_z, to_z).find(|&slice| {
            self.outer[slice] - self.inner[slice] <= if self.inner[slice] == 0.0 { PIP_MM } else { 0.0 }
        });
        if let Some(first) = through {
            if self.outer[first..].iter().zip(&self.inner[first..]).any(|(outer, inner)| outer - inner > PIP_MM) {
                self.parted = Some([&self.inner[..first], &self.outer[first..]].concat());
            }
            self.outer[first..].copy_from_slice(&self.inner[first..]);
        }
    }

    /// What the program makes: the piece that it parts off at its end, or else what stays in the chuck.
    pub(super) fn into_part(mut self) -> Self {
        Self { outer: self.parted.take().unwrap_or(self.outer), ..self }
    }
}
