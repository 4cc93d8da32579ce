//! What the axes allow along one move.

use crate::config::Dynamics;
use crate::ir::{Flags, Move};
use glam::DVec3;

/// A move in the terms that planners use: millimetres (or degrees) and seconds.
#[derive(Clone, Copy, Debug)]
pub(super) struct Travel {
    pub(super) length: f64,
    /// As commanded, and within the axes' limits.
    pub(super) wanted_speed: f64,
    pub(super) speed: f64,
    /// The most that the axes allow, whatever is commanded.
    pub(super) top_speed: f64,
    pub(super) accel: f64,
    /// Directions at the two ends; zero where only rotary axes move.
    pub(super) entry: DVec3,
    pub(super) exit: DVec3,
}

/// The greatest value along a direction that keeps each linear axis within its own limit.
#[inline]
pub(super) fn along(direction: DVec3, limits: &[f64; 6]) -> f64 {
    1.0 / (direction.abs() / DVec3::from_slice(limits)).max_element()
}

impl Travel {
    /// `None` for a move of no length, or with no feed.
    #[inline(always)]
    pub(super) fn of(step: &Move, machine: &Dynamics) -> Option<Self> {
        let length_mm = step.path.length();
        let length = step.travel(length_mm);
        if length < 1e-9 {
            return None;
        }
        let (usage, entry, exit) = match &step.path.arc {
            None => {
                let direction = (step.path.to - step.path.from) * (1.0 / length_mm.max(1e-12));
                (direction, direction, direction)
            }
            Some(arc) => {
                // Somewhere on an arc each of its two axes does all of the work.
                let rise = arc.plane.height(step.path.to - step.path.from) / length_mm.max(1e-12);
                let flat = glam::DVec2::splat((1.0 - rise * rise).max(0.0).sqrt());
                (arc.plane.lift(flat, rise), step.path.direction(0.0), step.path.direction(1.0))
            }
        };
        let limit = |limits: &[f64; 6]| {
            if !step.turns_rotary() {
                return along(usage, limits);
            }
            let rotary = (0..3).map(|axis| limits[3 + axis] * length / f64::from(step.turn_deg[axis]).abs());
            rotary.fold(along(usage * length_mm / length, limits), f64::min)
        };
        let top_speed = limit(&machine.rapid_mm_min) / 60.0;
        let wanted_speed = if step.is_rapid() {
            top_speed * machine.rapid_override
        } else {
            let feed = step.feed_mm_min(step.mean_rpm())?;
            let overridden = if step.flags.contains(Flags::SYNCHRONIZED) { feed } else { feed * machine.feed_override };
            let allowed = if length_mm < length { overridden } else { overridden.min(machine.max_feed_mm_min.value) };
            allowed / 60.0
        };
        Some(Self {
            length,
            wanted_speed,
            speed: wanted_speed.min(top_speed),
            top_speed,
            accel: limit(&machine.accel_mm_s2),
            entry,
            exit,
        })
    }
}

/// The squared speed through a corner by Grbl's rule.
///
/// A circle that touches both legs and passes within `deviation` of the corner has the radius
/// `deviation · s / (1 - s)`, where `s` is the sine of half the angle between the legs. The speed is that which the
/// machine could hold on this circle, `v² = a · r`, with `a` taken along the change of direction.
#[inline]
pub(super) fn corner_speed_squared(before: DVec3, after: DVec3, deviation_mm: f64, accel: &[f64; 6]) -> f64 {
    const NEARLY_ONE: f64 = 0.999_999;
    match before.dot(after) {
        cosine if cosine > NEARLY_ONE || before == after => f64::INFINITY,
        cosine if cosine < -NEARLY_ONE || before == DVec3::ZERO || after == DVec3::ZERO => 0.0,
        cosine => {
            let (sine, change) = (f64::midpoint(1.0, cosine).sqrt(), after - before);
            along(change, accel) * change.length() * deviation_mm * sine / (1.0 - sine)
        }
    }
}
