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
        let (Some(arc), Some(radius)) = (step.path.arc, step.path.radius().filter(|_| !step.turns_rotary())) else {
            return block(travel.entry, travel.length, travel.speed, travel.accel);
        };
        let half_chord = (ARC_TOLERANCE_MM * (2.0 * radius - ARC_TOLERANCE_MM)).max(1e-12).sqrt();
        let chords = ((arc.sweep_rad * radius / 2.0).abs() / half_chord).floor().clamp(1.0, MOST_CHORDS);
        let mut from = step.path.from;
        for chord in 1..=chords as u32 {
            let to = step.path.point(f64::from(chord) / chords);
            if let Some(direction) = (to - from).try_normalize() {
                block(direction, from.distance(to), travel.speed, along(direction, &machine.accel_mm_s2));
            }
            from = to;
        }
    }
}
