//! Grbl 1.1: straight blocks only, with arcs cut into chords, and corners by junction deviation.

use super::Tag;
use super::kinematics::{Travel, along, corner_speed_squared};
use super::look_ahead::{LookAhead, Segment};
use crate::config::Dynamics;
use crate::ir::Move;
use glam::DVec3;

/// A ring of 16 keeps one place free.
pub(super) const BLOCKS: usize = 15;
/// Grbl's default `$12`.
const ARC_TOLERANCE_MM: f64 = 0.002;
const MOST_CHORDS: f64 = 65_535.0;

#[derive(Debug, Default)]
pub(super) struct Grbl {
    direction: Option<DVec3>,
}

impl Grbl {
    pub(super) fn stop(&mut self) {
        self.direction = None;
    }

    pub(super) fn add(&mut self, step: &Move, travel: &Travel, tag: Tag, machine: &Dynamics, core: &mut LookAhead) {
        let mut block = |direction: DVec3, length: f64, speed: f64, accel: f64| {
            let corner =
                |before| corner_speed_squared(before, direction, machine.junction_deviation_mm, &machine.accel_mm_s2);
            core.add(Segment {
                tag,
                length,
                speed,
                accel,
                entry_squared: self.direction.replace(direction).map_or(0.0, corner),
            });
        };
        if step.turns_rotary() {
            return block(travel.entry, travel.length, travel.speed, travel.accel);
        }
        let chords = step.path.arc.zip(step.path.radius()).map_or(1.0, |(arc, radius)| {
            let half_chord = (ARC_TOLERANCE_MM * (2.0 * radius - ARC_TOLERANCE_MM)).max(1e-12).sqrt();
            ((arc.sweep_rad * radius / 2.0).abs() / half_chord).floor().clamp(1.0, MOST_CHORDS)
        });
        // Blocks run between whole steps, which makes the corners between short ones uneven.
        let on_step = |point: DVec3| (point * machine.steps_per_mm).round() / machine.steps_per_mm;
        let mut from = on_step(step.path.from);
        for to in (1..=chords as u32).map(|chord| on_step(step.path.point(f64::from(chord) / chords))) {
            if let Some(direction) = (to - from).try_normalize() {
                let top_speed = along(direction, &machine.rapid_mm_min) / 60.0;
                block(
                    direction,
                    from.distance(to),
                    travel.wanted_speed.min(top_speed),
                    along(direction, &machine.accel_mm_s2),
                );
            }
            from = to;
        }
    }
}
