//! The geometry of a move: a line, or an arc that may rise as a helix and widen as a spiral.

use glam::{DVec2, DVec3};
use std::f64::consts::{FRAC_PI_2, TAU};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Plane {
    #[default]
    Xy,
    Zx,
    Yz,
}

impl Plane {
    /// The plane's two axes, then its normal, in right-handed order.
    pub(crate) fn axes(self) -> [usize; 3] {
        match self {
            Self::Xy => [0, 1, 2],
            Self::Zx => [2, 0, 1],
            Self::Yz => [1, 2, 0],
        }
    }

    pub(crate) fn project(self, point: DVec3) -> DVec2 {
        let [u, v, _] = self.axes();
        DVec2::new(point[u], point[v])
    }

    pub(crate) fn height(self, point: DVec3) -> f64 {
        point[self.axes()[2]]
    }

    pub(crate) fn lift(self, flat: DVec2, height: f64) -> DVec3 {
        match self {
            Self::Xy => DVec3::new(flat.x, flat.y, height),
            Self::Zx => DVec3::new(flat.y, height, flat.x),
            Self::Yz => DVec3::new(height, flat.x, flat.y),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Arc {
    pub(crate) plane: Plane,
    pub(crate) center: DVec2,
    /// Positive counter-clockwise.
    pub(crate) sweep_rad: f64,
}

impl Arc {
    /// The arc between two points about a centre. Equal points give a full circle.
    pub(crate) fn between(plane: Plane, from: DVec2, to: DVec2, center: DVec2, counter_clockwise: bool) -> Self {
        let sign = if counter_clockwise { 1.0 } else { -1.0 };
        let (start, end) = (from - center, to - center);
        let angle = (start.perp_dot(end).atan2(start.dot(end)) * sign).rem_euclid(TAU);
        let closed = from.distance(to) < 1e-7 || angle < 1e-12;
        Self { plane, center, sweep_rad: sign * if closed { TAU } else { angle } }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Path {
    pub(crate) from: DVec3,
    pub(crate) to: DVec3,
    pub(crate) arc: Option<Arc>,
}

impl Path {
    pub(crate) fn line(from: DVec3, to: DVec3) -> Self {
        Self { from, to, arc: None }
    }

    fn radii(&self, arc: &Arc) -> (f64, f64) {
        (arc.plane.project(self.from).distance(arc.center), arc.plane.project(self.to).distance(arc.center))
    }

    /// The mean radius of an arc.
    pub(crate) fn radius(&self) -> Option<f64> {
        self.arc.as_ref().map(|arc| self.radii(arc)).map(|(start, end)| f64::midpoint(start, end))
    }

    #[inline]
    pub(crate) fn length(&self) -> f64 {
        self.arc.as_ref().map_or_else(|| self.from.distance(self.to), |arc| self.arc_length(arc))
    }

    fn arc_length(&self, arc: &Arc) -> f64 {
        (self.radius().unwrap_or(0.0) * arc.sweep_rad).hypot(arc.plane.height(self.to - self.from))
    }

    /// The point a share of the way along.
    pub(crate) fn point(&self, share: f64) -> DVec3 {
        let straight = self.from.lerp(self.to, share);
        let Some(arc) = self.arc.as_ref().filter(|_| share > 0.0 && share < 1.0) else { return straight };
        let (start, end) = self.radii(arc);
        let flat = arc.center + self.outward(arc, share) * (start + (end - start) * share);
        arc.plane.lift(flat, arc.plane.height(straight))
    }

    fn outward(&self, arc: &Arc, share: f64) -> DVec2 {
        let start = (arc.plane.project(self.from) - arc.center).normalize_or(DVec2::X);
        DVec2::from_angle(arc.sweep_rad * share).rotate(start)
    }

    /// The unit direction of travel, or zero for a path of no length.
    pub(crate) fn direction(&self, share: f64) -> DVec3 {
        match (&self.arc, self.radius()) {
            (Some(arc), Some(radius)) => {
                let flat = self.outward(arc, share).perp() * radius * arc.sweep_rad;
                arc.plane.lift(flat, arc.plane.height(self.to - self.from))
            }
            _ => self.to - self.from,
        }
        .normalize_or_zero()
    }

    /// How many equal chords stay within a distance of the path.
    pub(crate) fn chords(&self, tolerance_mm: f64) -> usize {
        const MOST: f64 = 100_000.0;
        match (&self.arc, self.radius()) {
            (Some(arc), Some(radius)) => {
                let step_rad = (8.0 * tolerance_mm / radius).sqrt().min(0.5);
                (arc.sweep_rad.abs() / step_rad).ceil().clamp(1.0, MOST) as usize
            }
            _ => 1,
        }
    }

    /// The ends of those chords, after the start.
    pub(crate) fn flattened(&self, tolerance_mm: f64) -> impl Iterator<Item = DVec3> + '_ {
        let count = self.chords(tolerance_mm);
        (1..=count).map(move |chord| self.point(chord as f64 / count as f64))
    }

    pub(crate) fn shifted(&self, by: DVec3) -> Self {
        let arc = self.arc.map(|arc| Arc { center: arc.center + arc.plane.project(by), ..arc });
        Self { from: self.from + by, to: self.to + by, arc }
    }

    /// The box around the path, with an arc's bulges.
    #[inline]
    pub(crate) fn bounds(&self) -> Bounds {
        let mut bounds = Bounds { min: self.from.min(self.to), max: self.from.max(self.to) };
        if let Some(arc) = &self.arc {
            let start = (arc.plane.project(self.from) - arc.center).to_angle();
            for quarter in 0..4 {
                let ahead = ((f64::from(quarter) * FRAC_PI_2 - start) * arc.sweep_rad.signum()).rem_euclid(TAU);
                if ahead < arc.sweep_rad.abs() {
                    bounds.include(self.point(ahead / arc.sweep_rad.abs()));
                }
            }
        }
        bounds
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub(crate) min: DVec3,
    pub(crate) max: DVec3,
}

impl Bounds {
    pub(crate) const EMPTY: Self = Self { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY };

    pub(crate) fn is_empty(&self) -> bool {
        self.min.x > self.max.x
    }

    pub(crate) fn include(&mut self, point: DVec3) {
        self.merge(Self { min: point, max: point });
    }

    pub(crate) fn merge(&mut self, other: Self) {
        *self = Self { min: self.min.min(other.min), max: self.max.max(other.max) };
    }

    pub(crate) fn size(&self) -> DVec3 {
        self.max - self.min
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::PI;

    #[test]
    fn a_clockwise_half_circle_bulges_to_the_left_of_its_chord() {
        let arc = Arc::between(Plane::Xy, DVec2::ZERO, DVec2::new(20.0, 0.0), DVec2::new(10.0, 0.0), false);
        let path = Path { from: DVec3::ZERO, to: DVec3::new(20.0, 0.0, 0.0), arc: Some(arc) };
        assert!((path.length() - 10.0 * PI).abs() < 1e-9);
        assert!(path.bounds().max.abs_diff_eq(DVec3::new(20.0, 10.0, 0.0), 1e-9));
        assert!(path.direction(0.0).abs_diff_eq(DVec3::Y, 1e-9));
    }
}
