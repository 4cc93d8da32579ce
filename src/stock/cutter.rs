//! A rotating tool's outline, and the surface that it sweeps along a line.

use crate::config::{Tool, ToolType};
use glam::Vec3;

/// What joins the flat middle of the tool's end to its flank.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Corner {
    Sharp,
    Round {
        radius: f32,
    },
    /// Rising by `slope` for each mm of radius.
    Cone {
        slope: f32,
    },
}

/// Lengths are in mm.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cutter {
    pub(super) radius: f32,
    pub(super) flat_radius: f32,
    pub(super) corner: Corner,
    /// The height above the tip at which the flank starts.
    pub(super) shoulder: f32,
}

/// A point of the outline, and the direction in which it faces: `(0, 1)` down, `(1, 0)` outward.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ring {
    pub(super) radius: f32,
    pub(super) height: f32,
    pub(super) outward: f32,
    pub(super) downward: f32,
}

impl Cutter {
    pub(super) fn of(tool: &Tool) -> Self {
        let radius = tool.radius_mm() as f32;
        let cone = |flat_radius: f32, radius: f32, slope: f32| Self {
            radius,
            flat_radius,
            corner: Corner::Cone { slope },
            shoulder: (radius - flat_radius) * slope,
        };
        let corner = tool.corner_radius_mm as f32;
        match tool.kind {
            ToolType::Face if tool.edge_angle_deg < 89.0 => {
                let slope = tool.edge_angle_deg.to_radians().tan() as f32;
                cone(radius, radius + tool.flute_length_mm.unwrap_or(10.0) as f32 / slope, slope)
            }
            ToolType::Drill | ToolType::Spot | ToolType::Chamfer if tool.point_angle_deg < 179.0 => cone(
                tool.tip_diameter_mm as f32 / 2.0,
                radius,
                1.0 / (tool.point_angle_deg / 2.0).to_radians().tan() as f32,
            ),
            kind if kind.is_mill() && corner > 1e-3 => Self {
                radius,
                flat_radius: (radius - corner).max(0.0),
                corner: Corner::Round { radius: corner },
                shoulder: corner,
            },
            _ => Self { radius, flat_radius: radius, corner: Corner::Sharp, shoulder: 0.0 },
        }
    }

    /// How far above the tip the outline is at a radius within the tool.
    #[inline]
    pub(super) fn rise(&self, radius: f32) -> f32 {
        let out = larger(radius - self.flat_radius, 0.0);
        match self.corner {
            Corner::Sharp => 0.0,
            Corner::Round { radius } => radius - root(radius * radius - out * out),
            Corner::Cone { slope } => slope * out,
        }
    }

    /// How long the corner's outline is up to a height above the tip.
    pub(super) fn corner_length(&self, height: f32) -> f32 {
        let height = height.clamp(0.0, self.shoulder);
        match self.corner {
            Corner::Sharp => 0.0,
            Corner::Round { radius } => radius * (1.0 - height / radius).clamp(-1.0, 1.0).acos(),
            Corner::Cone { slope } => height * slope.hypot(1.0) / slope,
        }
    }

    /// The point at a distance along the corner's outline.
    #[inline]
    pub(super) fn ring(&self, along: f32) -> Ring {
        match self.corner {
            Corner::Sharp => Ring { radius: self.radius, height: 0.0, outward: 0.0, downward: 1.0 },
            Corner::Round { radius } => {
                let (outward, downward) = (along / radius).sin_cos();
                Ring {
                    radius: self.flat_radius + radius * outward,
                    height: radius * (1.0 - downward),
                    outward,
                    downward,
                }
            }
            Corner::Cone { slope } => {
                let downward = 1.0 / (1.0 + slope * slope).sqrt();
                Ring {
                    radius: self.flat_radius + along * downward,
                    height: along * slope * downward,
                    outward: slope * downward,
                    downward,
                }
            }
        }
    }

    /// The spacing of heights that suits this tool. Walls are kept exactly whatever it is.
    pub(super) fn cell(&self) -> f32 {
        match self.corner {
            Corner::Round { radius } => (self.radius / 8.0).min((radius / 4.0).max(self.radius / 20.0)),
            _ => self.radius / 8.0,
        }
        .clamp(0.01, 1.0)
    }
}

/// A straight move of a cutter, turned so that it runs level or uphill.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sweep {
    pub(super) start: Vec3,
    /// The direction seen from above, the length along it, and the rise for each mm of that.
    pub(super) heading: [f32; 2],
    pub(super) length: f32,
    pub(super) slope: f32,
    pub(super) cutter: u32,
}

/// Comparisons, unlike `f32::max`, become single vector instructions.
#[inline(always)]
pub(super) fn larger(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

#[inline(always)]
pub(super) fn smaller(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline(always)]
fn root(squared: f32) -> f32 {
    larger(squared, 0.0).sqrt()
}

/// Something to do with a sweep's surface. It is compiled once for each shape of tool, free of branches.
pub(super) trait WithSurface {
    type Output;
    fn apply(self, height: impl Fn(f32, f32) -> f32) -> Self::Output;
}

struct At(f32, f32);

impl WithSurface for At {
    type Output = f32;
    #[inline(always)]
    fn apply(self, height: impl Fn(f32, f32) -> f32) -> f32 {
        height(self.0, self.1)
    }
}

impl Sweep {
    pub(super) fn new(from: Vec3, to: Vec3, cutter: u32) -> Self {
        let (start, end) = if from.z <= to.z { (from, to) } else { (to, from) };
        let (flat, rise) = ((end - start).truncate(), end.z - start.z);
        match flat.length() {
            length if length > 2e-4 => {
                Self { start, heading: (flat / length).to_array(), length, slope: rise / length, cutter }
            }
            _ => Self { start, heading: [1.0, 0.0], length: 0.0, slope: 0.0, cutter },
        }
    }

    /// A point's distance along the line from its start, and to the side of it.
    #[inline(always)]
    fn local(&self, x: f32, y: f32) -> (f32, f32) {
        let (x, y) = (x - self.start.x, y - self.start.y);
        (x * self.heading[0] + y * self.heading[1], y * self.heading[0] - x * self.heading[1])
    }

    #[inline(always)]
    pub(super) fn distance_squared(&self, x: f32, y: f32) -> f32 {
        let (along, aside) = self.local(x, y);
        let beyond = along - smaller(larger(along, 0.0), self.length);
        beyond * beyond + aside * aside
    }

    /// The lowest that the tool gets above a point; infinite where it never passes.
    #[inline]
    pub(super) fn height(&self, cutter: &Cutter, x: f32, y: f32) -> f32 {
        self.with_surface(cutter, At(x, y))
    }

    /// Whether the tool passes through a point or below it.
    #[inline(always)]
    pub(super) fn clears(&self, cutter: &Cutter, x: f32, y: f32, z: f32) -> bool {
        let below_center = z - self.start.z - cutter.radius;
        if cutter.flat_radius == 0.0 && below_center <= 0.0 && matches!(cutter.corner, Corner::Round { .. }) {
            // Under its centre a ball is the points near the line that its centre follows, which takes no root.
            let (along, aside) = self.local(x, y);
            let travel = smaller(
                larger((along + self.slope * below_center) / (1.0 + self.slope * self.slope), 0.0),
                self.length,
            );
            return (along - travel).powi(2) + aside * aside + (below_center - self.slope * travel).powi(2)
                <= cutter.radius * cutter.radius;
        }
        self.height(cutter, x, y) <= z
    }

    /// On a slope a point is cut deepest when the tool's axis is some way downhill of it: where the outline, seen along
    /// the line, is as steep as the path. `trail` gives that distance from the point's offset and the chord there.
    #[inline(always)]
    fn surface(
        &self,
        radius: f32,
        trail: impl Fn(f32, f32) -> f32,
        rise: impl Fn(f32) -> f32,
    ) -> impl Fn(f32, f32) -> f32 {
        let sweep = *self;
        #[inline(always)]
        move |x, y| {
            let (along, aside) = sweep.local(x, y);
            let chord_squared = radius * radius - aside * aside;
            let chord = root(chord_squared);
            let best = smaller(trail(aside * aside, chord), chord);
            let ahead = smaller(larger(best, along - sweep.length), along);
            let z = sweep.start.z
                + sweep.slope * smaller(larger(along - best, 0.0), sweep.length)
                + rise(ahead * ahead + aside * aside);
            if (chord_squared >= 0.0) & (ahead.abs() <= chord) { z } else { f32::INFINITY }
        }
    }

    #[inline(always)]
    pub(super) fn with_surface<W: WithSurface>(&self, cutter: &Cutter, work: W) -> W::Output {
        let (outer, flat, m) = (cutter.radius, cutter.flat_radius, self.slope);
        match cutter.corner {
            Corner::Sharp => work.apply(self.surface(outer, |_, chord| chord, |_| 0.0)),
            Corner::Round { radius } if flat == 0.0 => {
                let sine = m / (1.0 + m * m).sqrt();
                work.apply(self.surface(outer, |_, chord| chord * sine, |r2| radius - root(radius * radius - r2)))
            }
            Corner::Round { radius } => {
                let rise = |r2: f32| radius - root(radius * radius - larger(r2.sqrt() - flat, 0.0).powi(2));
                if m == 0.0 {
                    return work.apply(self.surface(outer, |_, _| 0.0, rise));
                }
                // A torus has no closed form here. The error of the height is of second order in that of the search.
                let trail = |aside2: f32, chord: f32| {
                    let mut at = f32::midpoint(root(flat * flat - aside2), chord);
                    let mut step = chord - at;
                    for _ in 0..7 {
                        let r2 = at * at + aside2;
                        let out2 = larger(r2.sqrt() - flat, 0.0).powi(2);
                        step *= 0.5;
                        at += if out2 * at * at > m * m * r2 * (radius * radius - out2) { -step } else { step };
                    }
                    at
                };
                work.apply(self.surface(outer, trail, rise))
            }
            Corner::Cone { slope } => {
                let ratio = if m < slope { m / root(slope * slope - m * m) } else { 1e6 };
                let least = if m < slope { 0.0 } else { outer };
                let trail = |aside2: f32, _| larger(larger(ratio * aside2.sqrt(), root(flat * flat - aside2)), least);
                work.apply(self.surface(outer, trail, |r2| slope * larger(r2.sqrt() - flat, 0.0)))
            }
        }
    }
}
