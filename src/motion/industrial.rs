//! Fanuc, Haas and their like. Rapids run from rest to rest with each axis on its own. Feed moves run together, slowed
//! by corners, by curvature and by the time the control needs for a block.

use super::Tag;
use super::kinematics::{Travel, corner_speed_squared};
use super::look_ahead::{LookAhead, Segment, trapezoid_s};
use crate::config::Dynamics;
use crate::ir::{Blend, Move};
use glam::DVec3;

pub(super) const BLOCKS: usize = 200;

#[derive(Debug, Default)]
pub(super) struct Industrial {
    /// The last feed move, while the tool is still moving: its direction at the end, its length and speed, and its tag.
    moving: Option<(DVec3, f64, f64, Tag)>,
}

/// The squared speed on a curve: `v² / r` is the acceleration across it, and `v³ / r²` the jerk.
#[inline]
fn curve_speed_squared(radius_mm: f64, at_most_squared: f64, machine: &Dynamics) -> f64 {
    let squared = at_most_squared.min(machine.curve_accel_mm_s2 * radius_mm);
    let cubed = machine.curve_jerk_mm_s3 * radius_mm * radius_mm;
    if squared.powi(3) <= cubed * cubed { squared } else { cubed.cbrt().powi(2) }
}

/// Whether a junction surely allows a speed, which most do. It takes no root or division: with `change` the distance
/// between the two directions, Grbl's rule allows at least `6 · a · deviation / change²` up to a turn of 60°.
#[inline]
fn is_gentle(change_squared: f64, length_mm: f64, speed: f64, machine: &Dynamics) -> bool {
    let ([x, y, z, ..], across) = (machine.accel_mm_s2, speed * speed * change_squared);
    (change_squared <= 1.0)
        & (across <= 6.0 * x.min(y).min(z) * machine.junction_deviation_mm)
        & (across * speed * speed <= (machine.curve_accel_mm_s2 * length_mm).powi(2))
        & (across * speed <= machine.curve_jerk_mm_s3 * length_mm * length_mm)
}

impl Industrial {
    /// A filter that smooths the jerk makes every run from rest to rest longer by its own length.
    pub(super) fn stop(&mut self, machine: &Dynamics, core: &mut LookAhead) {
        if let Some((.., tag)) = self.moving.take() {
            core.stop();
            core.wait(tag, machine.smoothing_s);
        }
    }

    #[inline]
    pub(super) fn add(&mut self, step: &Move, travel: &Travel, tag: Tag, machine: &Dynamics, core: &mut LookAhead) {
        if step.is_rapid() {
            // The filter's lag at the end of a cut is over while the rapid gathers speed.
            self.moving = None;
            core.stop();
            let delta = (step.path.to - step.path.from).to_array().into_iter().chain(step.turn_deg.map(f64::from));
            let axis_s = |(axis, distance): (usize, f64)| {
                trapezoid_s(
                    distance.abs(),
                    0.0,
                    machine.rapid_mm_min[axis] / 60.0 * machine.rapid_override,
                    0.0,
                    machine.accel_mm_s2[axis],
                )
            };
            return core
                .wait(tag, delta.enumerate().map(axis_s).fold(0.0, f64::max) + machine.smoothing_s + machine.settle_s);
        }
        let mut speed = if travel.speed * machine.block_time_s > travel.length {
            travel.length / machine.block_time_s
        } else {
            travel.speed
        };
        if let Some(radius) = step.path.radius() {
            speed = curve_speed_squared(radius.max(1e-4), speed * speed, machine).sqrt();
        }
        let entry_squared = self.moving.map_or(0.0, |(before, length, speed_before, _)| {
            let slower = speed.min(speed_before);
            if is_gentle(before.distance_squared(travel.entry), f64::midpoint(length, travel.length), slower, machine) {
                return f64::INFINITY;
            }
            let change = before.distance(travel.entry);
            let corner =
                corner_speed_squared(before, travel.entry, machine.junction_deviation_mm, &machine.accel_mm_s2);
            // Short lines that turn a little each time are a curve.
            let squared = curve_speed_squared(
                f64::midpoint(length, travel.length) / change.max(1e-9),
                corner.min(slower * slower),
                machine,
            );
            // A right angle taken from rest is a stop, and a lesser corner a share of one.
            if squared < slower * slower {
                core.wait(
                    tag,
                    machine.smoothing_s
                        * (change / std::f64::consts::SQRT_2).min(1.0)
                        * (1.0 - squared.sqrt() / slower),
                );
            }
            squared
        });
        core.add(Segment {
            tag,
            length: travel.length,
            speed,
            accel: travel.accel * machine.feed_accel_share,
            entry_squared,
        });
        self.moving = Some((travel.exit, travel.length, speed, tag));
        if step.blend == Blend::Stop {
            self.stop(machine, core);
            core.wait(tag, machine.settle_s);
        }
    }
}
