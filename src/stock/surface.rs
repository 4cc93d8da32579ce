//! A part being milled: the blank, less everything above the heights. Coordinates here are single precision and
//! count from the middle of the blank's top.

use super::blank::Blank;
use super::contact::{Contact, Touch};
use super::cutter::{Cutter, Sweep, smaller};
use super::heights::{Heights, Reader};
use glam::{DVec3, Vec2, Vec3};
use std::sync::Arc;

/// A surface counts as remaining if later cuts took less than this from it.
const REMAINS_WITHIN_MM: f32 = 0.008;

#[derive(Clone, Debug)]
pub(crate) struct Surface {
    pub(super) blank: Arc<Blank>,
    pub(super) heights: Heights,
    origin: DVec3,
    half_size: Vec2,
    bottom: f32,
    is_box: bool,
}

impl Surface {
    pub(super) fn new(blank: Arc<Blank>, cutters: Vec<Cutter>, memory_bytes: usize) -> Self {
        let size = blank.bounds.size().as_vec3();
        let origin = blank.bounds.min.midpoint(blank.bounds.max).with_z(blank.bounds.max.z);
        let half_size = size.truncate() / 2.0;
        Self {
            is_box: blank.is_box(),
            heights: Heights::new(half_size, 0.0, cutters, memory_bytes),
            blank,
            origin,
            half_size,
            bottom: -size.z,
        }
    }

    #[inline]
    pub(super) fn local(&self, point: DVec3) -> Vec3 {
        (point - self.origin).as_vec3()
    }

    #[inline]
    fn uncut(&self, at: Vec2) -> Option<[f32; 2]> {
        if self.is_box {
            return ((at.x.abs() <= self.half_size.x) & (at.y.abs() <= self.half_size.y)).then_some([self.bottom, 0.0]);
        }
        Some(self.blank.column(at.as_dvec2() + self.origin.truncate())?.map(|z| (z - self.origin.z) as f32))
    }

    #[inline]
    pub(super) fn holds(&self, reader: &mut Reader<'_>, at: Vec2, z: f32) -> bool {
        self.uncut(at).is_some_and(|[bottom, top]| (z >= bottom) & (z < top)) && reader.covers(at.x, at.y, z)
    }

    /// The bottom and top of the material at a point. A top at or below `floor` is not exact.
    #[inline]
    pub(super) fn column(&self, reader: &mut Reader<'_>, at: Vec2, floor: f32) -> Option<[f32; 2]> {
        let [bottom, top] = self.uncut(at)?;
        Some([bottom, smaller(top, reader.height(at.x, at.y, floor))]).filter(|[bottom, top]| top > bottom)
    }

    /// The same in G54 coordinates.
    pub(super) fn column_in_g54(&self, reader: &mut Reader<'_>, at: glam::DVec2) -> Option<[f64; 2]> {
        Some(
            self.column(reader, self.local(at.extend(0.0)).truncate(), f32::NEG_INFINITY)?
                .map(|z| f64::from(z) + self.origin.z),
        )
    }

    /// No material within a distance of a point is higher than this.
    #[inline]
    pub(super) fn highest_near(&self, center: Vec2, radius: f32) -> f32 {
        let reach = [(center - radius).max(-self.half_size), (center + radius).min(self.half_size)];
        if reach[0].cmpgt(reach[1]).any() {
            f32::NEG_INFINITY
        } else {
            self.heights.highest_within(&reach, 2.0 * radius)
        }
    }

    /// Whether a disc has material above a height.
    pub(super) fn any_above(&self, center: Vec2, radius: f32, z: f32) -> bool {
        const MOST_STEPS: f32 = 24.0;
        let solid = |[min, max]: [Vec2; 2]| {
            let (min, max) =
                (min.max(-self.half_size).max(center - radius), max.min(self.half_size).min(center + radius));
            let solid_at = |at: Vec2| {
                at.distance_squared(center) <= radius * radius && self.uncut(at).is_some_and(|[_, top]| top > z)
            };
            if min.cmpgt(max).any() {
                return false;
            }
            let steps = ((max - min).max_element() / radius * MOST_STEPS / 2.0).ceil().min(MOST_STEPS) as u32;
            let mut grid = (0..=steps).flat_map(|row| {
                (0..=steps).map(move |column| Vec2::new(column as f32, row as f32) / steps.max(1) as f32)
            });
            solid_at(center.clamp(min, max)) || !self.is_box && grid.any(|share| solid_at(min + (max - min) * share))
        };
        z < 0.0 && self.heights.any_above(center, radius, z.max(self.bottom), &solid)
    }

    /// How close a tool that cuts nothing is to material. Machined floors are where the program left them, so the
    /// safety distance is kept only from walls, from the blank's own top, and from whatever the tool plunges towards.
    pub(super) fn nearness(&self, tip: Vec3, direction: Vec3, cutter: &Cutter, clearance: f32) -> Touch {
        let heading = direction.truncate().normalize_or_zero();
        let (center, reach) = (tip.truncate(), cutter.radius + clearance);
        let raw_top = if self.blank.has_flat_top() { (tip.z - clearance).max(-1e-3) } else { tip.z - clearance };
        let floor = if direction.z < -0.5 { tip.z - clearance } else { tip.z + 0.02 };
        if !self.any_above(center, reach, smaller(floor, raw_top)) {
            return Touch::empty();
        }
        let (mut reader, side) = (self.heights.reader(), heading.perp() * (cutter.radius + 0.02));
        let grazes = heading != Vec2::ZERO
            && [side, -side].iter().any(|&side| self.holds(&mut reader, center + side, tip.z + cutter.shoulder + 0.05));
        if grazes { Touch::NEAR | Touch::GRAZING } else { Touch::NEAR }
    }

    /// Which of the surfaces that a contact made are still there.
    pub(super) fn remaining(
        &self,
        reader: &mut Reader<'_>,
        tip: Vec3,
        direction: Vec3,
        cutter: &Cutter,
        contact: &Contact,
    ) -> Touch {
        let Some(left) = direction.truncate().try_normalize().map(Vec2::perp) else { return Touch::empty() };
        let mut touch = Touch::empty();
        for (wall, side) in [(Touch::LEFT_WALL, 1.0), (Touch::RIGHT_WALL, -1.0)] {
            let (beside, z) = (
                tip.truncate() + left * side * (cutter.radius + REMAINS_WITHIN_MM),
                tip.z + cutter.shoulder + REMAINS_WITHIN_MM,
            );
            if (contact.touch.contains(wall) || contact.touch.contains(Touch::GRAZING))
                && self.column(reader, beside, z).is_some_and(|[_, top]| top > z)
            {
                touch |= Touch::WALL_REMAINS;
            }
        }
        let sweep = Sweep::new(tip - direction * cutter.radius, tip + direction * cutter.radius, 0);
        // The distance from the swept surface down to the part, square to that surface.
        let mut gap = |across: f32| {
            let at = tip.truncate() + left * across;
            let (z, steepness) = (
                sweep.height(cutter, at.x, at.y),
                (cutter.rise(across.abs() + 0.001) - cutter.rise(across.abs())) * 1000.0,
            );
            let top = self.column(reader, at, f32::NEG_INFINITY).map_or(f32::NEG_INFINITY, |[_, top]| top);
            // A surface well above the sweep belongs to a path that curves away; one below it has been cut again.
            (z - top).abs() / (1.0 + steepness * steepness).sqrt()
        };
        let [mut from, mut to] =
            contact.across_mm.map(|across| across.clamp(-0.98 * cutter.radius, 0.98 * cutter.radius));
        for _ in 0..if cutter.shoulder > 0.0 { 3 } else { 1 } {
            let (step, mut best) = ((to - from) / 6.0, (f32::INFINITY, from));
            for across in (0..=6).map(|index| from + step * index as f32) {
                match gap(across) {
                    gap if gap < REMAINS_WITHIN_MM && contact.cuts() => return touch | Touch::FLOOR_REMAINS,
                    gap if gap < best.0 => best = (gap, across),
                    _ => {}
                }
            }
            // Between two of these points a round tool can come only so much closer.
            if best.0 > REMAINS_WITHIN_MM + 2.0 * step * step / cutter.shoulder.max(1e-3) {
                break;
            }
            (from, to) = (best.1 - step, best.1 + step);
        }
        touch
    }
}
