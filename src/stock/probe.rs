//! Measures where a rotating tool touches the stock at one place on its path.
//!
//! A point of the tool with the outward normal `n` cuts a chip of `n · d` times the feed per tooth when the tool moves
//! along `d`. The probe finds the arcs of the tool that lie in material, on rings across its end and corner and on its
//! flank, and integrates over them.

use super::contact::{Contact, Touch};
use super::cutter::{Cutter, Ring, larger, smaller};
use super::heights::Reader;
use super::surface::Surface;
use glam::{Vec2, Vec3};
use std::f32::consts::{FRAC_PI_2, PI, TAU};

/// A skin thinner than this is rounding in the program's coordinates, and not a cut.
const SKIN_MM: f32 = 0.0025;

/// `x^(1-mc)` from 0 to 1, tabulated over the root of `x`, in which it is smooth.
#[derive(Clone, Debug)]
pub(super) struct ChipLaw([f32; 66]);

impl ChipLaw {
    pub(super) fn new(mc: f64) -> Self {
        Self(std::array::from_fn(|step| (step as f64 / 64.0).powf(2.0 * (1.0 - mc)) as f32))
    }

    #[inline]
    pub(super) fn at(&self, chip: f32) -> f32 {
        let place = smaller(larger(chip, 0.0), 1.0).sqrt() * 64.0;
        let step = (place as usize).min(64);
        self.0[step] + (self.0[step + 1] - self.0[step]) * (place - step as f32)
    }
}

/// A place on a ring: its angle from straight ahead, to the left, and that angle's cosine and sine.
#[derive(Clone, Copy, Debug)]
struct Bearing {
    angle: f32,
    unit: Vec2,
}

impl Bearing {
    #[inline]
    fn between(self, other: Self) -> Self {
        let sum = self.unit + other.unit;
        Self { angle: 0.5 * (self.angle + other.angle), unit: sum * (1.0 / sum.length()) }
    }
}

/// Bearings from `-half` to `half`, at most `step` apart.
#[inline]
fn fan(half: f32, step: f32) -> (Bearing, impl Iterator<Item = Bearing>) {
    let count = 2 * ((half / step).ceil() as u32).clamp(1, 100);
    let (step, first) = (2.0 * half / count as f32, Bearing { angle: -half, unit: Vec2::from_angle(-half) });
    let (turn, mut last) = (Vec2::from_angle(step), first);
    (
        first,
        (0..count).map(move |_| {
            last = Bearing { angle: last.angle + step, unit: turn.rotate(last.unit) };
            last
        }),
    )
}

/// Integrals around one ring, for each mm of the outline.
#[derive(Clone, Copy, Debug, Default)]
struct Around {
    angle: f32,
    area: f32,
    force: f32,
    torque: f32,
}

pub(super) struct Probe<'a> {
    surface: &'a Surface,
    reader: Reader<'a>,
    cutter: Cutter,
    law: &'a ChipLaw,
    /// The tool is taken to be this much smaller.
    slack: f32,
    /// The flank counts up to `reach` above the tip, and cuts properly up to `flutes`.
    reach: f32,
    flutes: f32,
    tip: Vec3,
    heading: Vec2,
    /// The direction of travel: its level part, and its descent.
    level: f32,
    descent: f32,
    found: Contact,
    heights: [f32; 2],
    above_flutes: f32,
}

impl<'a> Probe<'a> {
    pub(super) fn new(
        surface: &'a Surface,
        cutter: Cutter,
        law: &'a ChipLaw,
        slack: f32,
        [reach, flutes]: [f32; 2],
    ) -> Self {
        let (reader, found) = (surface.heights.reader(), Contact::default());
        Self {
            surface,
            reader,
            cutter,
            law,
            slack,
            reach,
            flutes,
            tip: Vec3::ZERO,
            heading: Vec2::X,
            level: 0.0,
            descent: 0.0,
            found,
            heights: [0.0; 2],
            above_flutes: 0.0,
        }
    }

    pub(super) fn contact(&mut self, tip: Vec3, direction: Vec3) -> Contact {
        let radius = self.cutter.radius;
        let depth = self.surface.highest_near(tip.truncate(), radius) - tip.z;
        if depth <= self.slack {
            return Contact::default();
        }
        (self.tip, self.level, self.descent) = (tip, direction.truncate().length(), -direction.z);
        self.heading = direction.truncate().try_normalize().unwrap_or(Vec2::X);
        self.found = Contact { across_mm: [f32::INFINITY, f32::NEG_INFINITY], ..Contact::default() };
        (self.heights, self.above_flutes) = ([f32::INFINITY, 0.0], 0.0);
        // In a plunge the edge of the contact runs between two rings, and is worth finding closely.
        let refinements = if self.descent > 0.7 {
            7
        } else if self.cutter.flat_radius > 0.0 && (self.cutter.shoulder > 0.0 || self.descent > 0.2) {
            3
        } else {
            1
        };
        if self.descent > 1e-5 && self.cutter.flat_radius > 0.0 {
            let flat = |radius| Ring { radius, height: 0.0, outward: 0.0, downward: 1.0 };
            self.band(self.cutter.flat_radius - 2.0 * self.slack, refinements, flat);
        }
        if self.cutter.shoulder > 0.0 {
            let cutter = self.cutter;
            self.band(cutter.corner_length(depth - 2.0 * self.slack), refinements, |along| cutter.ring(along));
        }
        if self.level > 1e-4 && depth > self.cutter.shoulder {
            self.flank();
        }
        let mut found = self.found;
        found.ap_mm = self.heights[1] - self.heights[0];
        if found.area_mm2 <= SKIN_MM * larger(found.ap_mm, found.ae_mm()).max(0.0) * self.level || found.area_mm2 <= 0.0
        {
            return Contact::default();
        }
        found.touch.set(Touch::ABOVE_FLUTES, self.above_flutes > 0.01);
        (found.force, found.torque) = (found.force / TAU, found.torque / TAU);
        found
    }

    /// Integrates along a stretch of the outline.
    #[inline]
    fn band(&mut self, length: f32, refinements: u32, ring_at: impl Fn(f32) -> Ring + Copy) {
        const RINGS: u32 = 6;
        let mut last = (0.0, self.around(ring_at(0.0)));
        for ring in 1..=RINGS {
            let along = length * ring as f32 / RINGS as f32;
            let next = (along, self.around(ring_at(along)));
            self.between_rings(last, next, refinements, ring_at);
            last = next;
        }
    }

    fn between_rings(
        &mut self,
        a: (f32, Around),
        b: (f32, Around),
        refinements: u32,
        ring_at: impl Fn(f32) -> Ring + Copy,
    ) {
        let jumps = (a.1.angle - b.1.angle).abs() > 0.6 * larger(a.1.angle, b.1.angle);
        // The ring at the very tip has no length, so its lack of contact shows nothing.
        if refinements > 0 && jumps && (a.0 > 0.0 || refinements > 1) {
            let along = 0.5 * (a.0 + b.0);
            let middle = (along, self.around(ring_at(along)));
            self.between_rings(a, middle, refinements - 1, ring_at);
            self.between_rings(middle, b, refinements - 1, ring_at);
        } else {
            let half = 0.5 * (b.0 - a.0);
            self.found.area_mm2 += half * (a.1.area + b.1.area);
            self.found.force += half * (a.1.force + b.1.force);
            self.found.torque += half * (a.1.torque + b.1.torque);
        }
    }

    fn around(&mut self, ring: Ring) -> Around {
        let (swing, mean) = (self.level * ring.outward, self.descent * ring.downward);
        let mut sums = Around::default();
        if swing + mean <= 1e-6 {
            return sums;
        }
        let half = if mean >= swing { PI } else { (-mean / swing).acos() };
        let (spoke, z) = (
            self.heading * (ring.radius - self.slack * ring.outward),
            self.tip.z + ring.height + self.slack * ring.downward,
        );
        let center = self.tip.truncate();
        let solid =
            |this: &mut Self, at: Bearing| this.surface.holds(&mut this.reader, center + spoke.rotate(at.unit), z);
        let (first, rest) =
            fan(half, smaller(0.4 * self.cutter.radius, 3.0) / larger(ring.radius, 0.6 * self.cutter.radius));
        let mut last = (first, solid(self, first));
        for bearing in rest {
            let next = (bearing, solid(self, bearing));
            let mut arc = [last.0, next.0];
            if last.1 != next.1 {
                let mut edge = arc;
                for _ in 0..4 {
                    let middle = edge[0].between(edge[1]);
                    edge[usize::from(solid(self, middle) != last.1)] = middle;
                }
                arc[usize::from(last.1)] = edge[0].between(edge[1]);
            }
            if last.1 || next.1 {
                self.add_arc(&mut sums, arc, ring.radius, [swing, mean], 1.0);
            }
            last = next;
        }
        if sums.angle > 0.0 {
            self.heights = [smaller(self.heights[0], ring.height), larger(self.heights[1], ring.height)];
            if self.descent > 0.02
                && ring.radius < 0.2 * self.cutter.radius
                && ring.outward < self.descent + 0.5 * f32::from(self.descent > 0.7)
            {
                self.found.touch |= Touch::CENTER;
            }
        }
        sums
    }

    /// Adds an arc on which the chip is `swing · cos(angle) + mean`, with a weight.
    #[inline]
    fn add_arc(&mut self, sums: &mut Around, [a, b]: [Bearing; 2], radius: f32, [swing, mean]: [f32; 2], weight: f32) {
        let angle = b.angle - a.angle;
        let chips = larger(swing * (b.unit.y - a.unit.y) + mean * angle, 0.0);
        let ends = [swing * a.unit.x + mean, swing * b.unit.x + mean];
        let force = weight
            * angle
            * (self.law.at(ends[0]) + 4.0 * self.law.at(chips / larger(angle, 1e-9)) + self.law.at(ends[1]))
            / 6.0;
        *sums = Around {
            angle: sums.angle + angle,
            area: sums.area + weight * chips * radius,
            force: sums.force + force,
            torque: sums.torque + force * radius,
        };
        let found = &mut self.found;
        found.chip = smaller(larger(found.chip, larger(ends[0], ends[1])), 1.0);
        found.radius_mm = larger(found.radius_mm, radius);
        let across = [radius * smaller(a.unit.y, b.unit.y), radius * larger(a.unit.y, b.unit.y)];
        found.across_mm = [smaller(found.across_mm[0], across[0]), larger(found.across_mm[1], across[1])];
    }

    /// The bottom and top of the material against the flank, above the tip. They are equal where there is none.
    #[inline]
    fn against_flank(&mut self, at: Bearing) -> [f32; 2] {
        let point = self.tip.truncate() + (self.heading * (self.cutter.radius - self.slack)).rotate(at.unit);
        let floor = self.tip.z + self.cutter.shoulder + self.slack;
        match self.surface.column(&mut self.reader, point, floor) {
            Some([bottom, top]) if top > floor && bottom < self.tip.z + self.reach => {
                [larger(bottom - self.tip.z, self.cutter.shoulder), smaller(top - self.tip.z, self.reach)]
            }
            _ => [0.0; 2],
        }
    }

    fn flank(&mut self) {
        let (first, rest) = fan(FRAC_PI_2, smaller(0.2, 1.5 / self.cutter.radius));
        let mut sums = Around::default();
        let mut last = (first, self.against_flank(first));
        self.found.touch.set(Touch::RIGHT_WALL, last.1[1] > last.1[0]);
        for bearing in rest {
            let next = (bearing, self.against_flank(bearing));
            self.between_bearings(&mut sums, last, next, 7);
            last = next;
        }
        self.found.touch.set(Touch::LEFT_WALL, last.1[1] > last.1[0]);
        self.found.area_mm2 += sums.area;
        self.found.force += sums.force;
        self.found.torque += sums.torque;
    }

    fn between_bearings(
        &mut self,
        sums: &mut Around,
        a: (Bearing, [f32; 2]),
        b: (Bearing, [f32; 2]),
        refinements: u32,
    ) {
        let (depth_a, depth_b) = (a.1[1] - a.1[0], b.1[1] - b.1[0]);
        if refinements > 0 && (depth_a - depth_b).abs() > 0.15 * larger(depth_a, depth_b) {
            let bearing = a.0.between(b.0);
            let middle = (bearing, self.against_flank(bearing));
            self.between_bearings(sums, a, middle, refinements - 1);
            self.between_bearings(sums, middle, b, refinements - 1);
        } else if depth_a + depth_b > 0.0 {
            self.add_arc(sums, [a.0, b.0], self.cutter.radius, [self.level, 0.0], 0.5 * (depth_a + depth_b));
            let [bottom, top] = if depth_a > depth_b { a.1 } else { b.1 };
            self.heights = [smaller(self.heights[0], bottom), larger(self.heights[1], top)];
            // Only the area above the flutes counts, so that a hair's breadth of wall does not.
            let width = self.cutter.radius * (b.0.unit.y - a.0.unit.y);
            self.above_flutes += larger(top - self.flutes, 0.0).min(1.0) * width;
        }
    }
}
