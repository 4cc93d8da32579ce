//! Haas's bolt patterns and circular pockets.

use super::codes::Action;
use super::offset::Element;
use super::{Interpreter, Step, refuse};
use crate::config::Dialect;
use crate::ir::{FaultKind, Flags, Plane, Rate};
use glam::DVec2;

impl Interpreter<'_> {
    /// G70, G71 and G72, about where the tool stands.
    pub(super) fn bolt_pattern(&mut self, pattern: Action) -> Step {
        if self.words.motion.is_some() {
            self.read_hole_words(2);
        }
        let (Some(size), Some(count @ 1.0..)) = (self.length(b'I'), self.words.value(b'L')) else {
            return refuse(FaultKind::BadCycle, "a bolt pattern needs its size as I and its number of holes as L");
        };
        if count > self.job.limits.cycle_passes as f64 {
            return self.too_many_passes();
        }
        let first_deg = self.angle_deg(b'J').unwrap_or(0.0);
        let step_deg =
            if pattern == Action::BoltArc { self.angle_deg(b'K').unwrap_or(0.0) } else { 360.0 / count.floor() };
        let origin = self.target(false).map(|target| self.frames.to_programmed(target.point))?;
        for index in (0..count as u32).map(f64::from) {
            let (radius, degrees) = if pattern == Action::BoltLine {
                (size * index, first_deg)
            } else {
                (size, first_deg + step_deg * index)
            };
            self.hole_here(
                self.frames.to_g54(origin + (DVec2::from_angle(degrees.to_radians()) * radius).extend(0.0)),
            )?;
        }
        Ok(())
    }

    /// G12 and G13: from the centre in a half circle, once round, and back; in rings from I out to K by Q.
    pub(super) fn circle_pocket(&mut self, counter_clockwise: bool) -> Step {
        let Some(first) = self.length(b'I') else {
            return refuse(FaultKind::BadCycle, "a circular pocket needs its radius as I");
        };
        let compensates = self.control.dialect != Dialect::Mach3 && self.words.value(b'D') != Some(0.0);
        let tool = self.job.tools.get(&self.tool_in_spindle()).filter(|tool| tool.full_compensation != Some(false));
        let offset = tool.filter(|_| compensates).map_or(0.0, |tool| tool.radius_mm());
        let (last, step) = (self.length(b'K').unwrap_or(first), self.small_length(b'Q').unwrap_or(f64::INFINITY));
        let rings = if last > first { ((last - first) / step.abs() - 1e-9).ceil().max(1.0) } else { 0.0 };
        let levels = self.words.value(b'L').unwrap_or(1.0);
        if (rings + 1.0) * levels > self.job.limits.cycle_passes as f64 {
            return self.too_many_passes();
        } else if first.min(last) <= offset {
            return refuse(FaultKind::BadCycle, "the pocket's radius is no larger than the tool's");
        }
        for _ in 0..levels as usize {
            let (target, rate) = (self.target(true)?.point, self.feed_rate());
            self.cycle_move(target.with_z(self.frames.position.z), Rate::Rapid, Flags::empty())?;
            self.cycle_move(target, rate, Flags::COMMANDS_Z)?;
            let center = target.truncate();
            let radii = (0..rings as u32).map(|ring| first + step.abs().min(last) * f64::from(ring)).chain([last]);
            let mut arcs = Vec::new();
            let mut at = center;
            for radius in radii.map(|radius| radius - offset) {
                let rim = center + DVec2::X * radius;
                arcs.extend([(at, rim, at.midpoint(rim)), (rim, rim, center)]);
                at = rim;
            }
            arcs.push((at, center, at.midpoint(center)));
            for (from, to, about) in arcs {
                self.cycle_path(
                    Element::arc(from, to, about, counter_clockwise).path(Plane::Xy, target.z, target.z),
                    rate,
                    Flags::empty(),
                )?;
            }
        }
        Ok(())
    }
}
