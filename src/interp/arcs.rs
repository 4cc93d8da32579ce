//! G2 and G3.

use super::codes::Motion;
use super::moves::within_reach;
use super::{Interpreter, Step, refuse};
use crate::config::Dialect;
use crate::ir::{Arc, FaultKind, Flags, Path};
use crate::text::decimal;
use glam::DVec2;
use std::f64::consts::TAU;

const MOST_TURNS: f64 = 10_000.0;

impl Interpreter<'_> {
    /// Haas repeats an incremental arc L times, which makes a thread's helix. Elsewhere L and Q make a spiral.
    pub(super) fn arc(&mut self, counter_clockwise: bool) -> Step {
        // With P in the block, they belong to a call or to G64.
        let own = |letter: u8| self.words.value(letter).filter(|_| !self.words.has(b'P'));
        let haas = self.control.dialect == Dialect::Haas || !self.control.dialect_stated;
        match (own(b'L').unwrap_or(1.0), own(b'Q').unwrap_or(0.0)) {
            (1.0, 0.0) => self.one_arc(counter_clockwise),
            (count @ 1.0..=MOST_TURNS, 0.0) if haas && self.modes.incremental => {
                if self.control.dialect != Dialect::Haas {
                    self.assume("L on an incremental arc is taken to repeat it, as on a Haas.".into());
                }
                self.spend(count as u64)?;
                (0..count as u32).try_for_each(|_| self.one_arc(counter_clockwise))
            }
            _ => refuse(FaultKind::Unsupported, "an arc with this L or Q is not simulated"),
        }
    }

    /// An arc's words on a mill's straight move most often mean that its G2 or G3 was forgotten.
    pub(super) fn check_arc_words(&mut self) {
        let straight = matches!(self.modes.motion, Some(Motion::Line | Motion::Rapid)) && self.holes.cycle.is_none();
        let stray = b"IJR".iter().find_map(|&letter| self.words.get(letter).filter(|word| word.value != 0.0));
        if let Some(word) = stray.filter(|_| straight && !self.is_lathe() && self.modes.suspended.is_none()) {
            let message = "this word does nothing on a straight move: an arc needs G2 or G3, and a corner `,R`";
            self.note(FaultKind::TypingSlip, Some(word.span), false, message.into());
        }
    }

    fn one_arc(&mut self, counter_clockwise: bool) -> Step {
        let plane = self.modes.plane;
        let Some(scale) = self.frames.plane_scale(plane) else {
            return refuse(
                FaultKind::Unsupported,
                "an arc that scaling or rotation makes an ellipse, or tilts, is not simulated",
            );
        };
        let counter_clockwise = counter_clockwise != (scale < 0.0);
        let target = self.target(true)?;
        let (from, to) = (plane.project(self.frames.position), plane.project(target.point));
        let letters = [b"IJK"[plane.axes()[0]], b"IJK"[plane.axes()[1]]];
        let center = match self.length(b'R') {
            Some(radius) => self.center_by_radius(from, to, radius * scale.abs(), counter_clockwise),
            None if self.words.any(&letters) => Some(self.center_by_offsets(letters, from, to)),
            None => {
                let (u, v) = (letters[0].min(letters[1]) as char, letters[0].max(letters[1]) as char);
                self.note(
                    FaultKind::ArcRadius,
                    None,
                    true,
                    format!("this arc has neither R nor {u} or {v}; it is taken as a line"),
                );
                None
            }
        };
        let mut arc = center.map(|center| Arc::between(plane, from, to, center, counter_clockwise));
        if let Some(arc) = &mut arc {
            within_reach(plane.lift(arc.center / 100.0, 0.0))?;
            let turns = self.words.value(b'P').filter(|_| {
                self.traits.ngc && !self.words.codes.iter().any(|c| matches!(c, super::codes::Code::PathMode(_)))
            });
            match turns.unwrap_or(1.0) {
                turns @ 1.0..=MOST_TURNS => arc.sweep_rad += (turns.floor() - 1.0) * TAU.copysign(arc.sweep_rad),
                _ => return refuse(FaultKind::ArcRadius, "an arc's P counts its turns, from 1 to 10,000"),
            }
        }
        let rate = self.feed_rate();
        self.corner_words();
        self.go(Path { from: self.frames.position, to: target.point, arc }, &target, rate, Flags::empty());
        Ok(())
    }

    /// Reports an arc that misses by more than the control accepts. Where the control or its setting is a guess, only
    /// a miss that no control accepts is certain.
    fn check_miss(&mut self, miss_mm: f64, radius_mm: f64, describe: impl Fn(&dyn Fn(f64) -> String) -> String) {
        const ANY_CONTROL_MM: f64 = 0.1;
        let traits = &self.traits;
        // LinuxCNC's tolerance is 0.0283 mm or 0.00283 in, by the program's units.
        let usual =
            traits.arc_tolerance_mm * if traits.arc_tolerance_follows_units && self.modes.inch { 2.54 } else { 1.0 };
        let own = usual.max((traits.arc_tolerance_share * radius_mm).min(traits.arc_most_mm));
        let tolerance =
            self.control.arc_tolerance_mm.unwrap_or(if self.control.dialect_stated { own } else { own.max(0.03) });
        if miss_mm > tolerance && !self.frames.unknown.any() {
            let (unit_mm, unit) = (self.unit_mm(), if self.modes.inch { "in" } else { "mm" });
            let show = |mm: f64| format!("{} {unit}", decimal(mm / unit_mm, 4));
            let message = format!("{}; the control accepts a miss of {}", describe(&show), show(tolerance));
            self.note(FaultKind::ArcRadius, None, self.control.dialect_stated || miss_mm > ANY_CONTROL_MM, message);
        }
    }

    fn center_by_radius(&mut self, from: DVec2, to: DVec2, radius: f64, counter_clockwise: bool) -> Option<DVec2> {
        let half = from.distance(to) / 2.0;
        if half < 1e-9 {
            let certain = self.traits.ngc && self.control.dialect_stated;
            self.note(
                FaultKind::ArcRadius,
                None,
                certain,
                "R cannot give a full circle: this arc ends where it starts".into(),
            );
            return None;
        }
        self.check_miss(half - radius.abs(), half, |show| {
            format!("a radius of {} cannot span the {} between the arc's ends", show(radius.abs()), show(2.0 * half))
        });
        let rise = (radius * radius - half * half).max(0.0).sqrt();
        let side = if counter_clockwise == (radius > 0.0) { 1.0 } else { -1.0 };
        Some(from.midpoint(to) + (to - from).perp() / (2.0 * half) * rise * side)
    }

    fn center_by_offsets(&mut self, letters: [u8; 2], from: DVec2, to: DVec2) -> DVec2 {
        let plane = self.modes.plane;
        let start = self.frames.to_programmed(self.frames.position);
        let unnamed = if self.modes.absolute_centers { plane.project(start) } else { DVec2::ZERO };
        let given = DVec2::from([0, 1].map(|axis| self.length(letters[axis]).unwrap_or(unnamed[axis])));
        let flat = if self.modes.absolute_centers { given } else { plane.project(start) + given };
        let center = plane.project(self.frames.to_g54(plane.lift(flat, plane.height(start))));
        let (first, last) = (from.distance(center), to.distance(center));
        if first < 1e-9 {
            self.note(FaultKind::ArcRadius, None, true, "this arc's centre is its start".into());
        }
        self.check_miss((first - last).abs(), first, |show| {
            format!("the arc starts at a radius of {} and ends at {}", show(first), show(last))
        });
        center
    }
}
