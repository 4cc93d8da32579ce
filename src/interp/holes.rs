//! Canned cycles for holes.

use super::codes::{FeedMode, Hole, Motion};
use super::moves::Target;
use super::{Interpreter, Step, refuse};
use crate::config::Dialect;
use crate::ir::{Event, FaultKind, Flags, Path, Rate, Turn};
use crate::text::figure;
use glam::DVec3;

/// The cycle in force and its modal words. Lengths are in mm, as programmed.
#[derive(Clone, Debug, Default)]
pub(super) struct Holes {
    pub(super) cycle: Option<Motion>,
    /// The tool's level when the cycle was switched on.
    initial: Option<f64>,
    /// With whether it was given incrementally.
    bottom: Option<(f64, bool)>,
    r_level: Option<(f64, bool)>,
    peck: Option<f64>,
    /// Haas's first peck, its decrease and the least peck.
    shrinking: Option<[f64; 3]>,
    dwell_s: f64,
    /// The cycle's own block has not been run yet.
    fresh: bool,
}

impl Holes {
    pub(super) fn select(&mut self, cycle: Motion) {
        (self.cycle, self.fresh) = (Some(cycle), true);
    }
}

/// One hole in G54 coordinates along its axis.
#[derive(Clone, Copy, Debug)]
struct Levels {
    axis: usize,
    r: f64,
    bottom: f64,
    /// Where the tool ends.
    clear: f64,
    /// -1 where the hole goes down its axis.
    inward: f64,
}

impl Interpreter<'_> {
    pub(super) fn cancel_holes(&mut self) {
        if self.holes.cycle.is_some() {
            self.holes = Holes::default();
        }
    }

    fn hole_axis(&self, cycle: Motion) -> usize {
        match cycle {
            Motion::SideHole(_) => 0,
            _ if self.has_increment_words() => 2,
            _ => self.modes.plane.axes()[2],
        }
    }

    pub(super) fn hole_block(&mut self, cycle: Motion) -> Step {
        let fresh = std::mem::take(&mut self.holes.fresh);
        if !(self.has_axes() || self.words.has(b'R') || fresh) {
            return Ok(());
        }
        let axis = self.hole_axis(cycle);
        self.read_hole_words(axis);
        let count_letter = if self.control.dialect == Dialect::Fanuc && self.words.has(b'K') { b'K' } else { b'L' };
        let repeats = self.words.value(count_letter).unwrap_or(1.0);
        if repeats > self.job.limits.cycle_passes as f64 || repeats < 0.0 {
            return refuse(
                FaultKind::BadCycle,
                format!("{repeats} repeats are more than `limits.cycle_passes` allows"),
            );
        }
        // In G91 the levels count from where the block starts, for all of its repeats.
        let mut levels = None;
        for _ in 0..repeats as usize {
            let target = self.target(false)?;
            let these = levels.map_or_else(|| self.levels(axis), Ok)?;
            levels = Some(these);
            self.hole_at(cycle, target, these)?;
        }
        Ok(())
    }

    /// One more hole of the cycle in force, for the bolt patterns.
    pub(super) fn hole_here(&mut self, point: DVec3) -> Step {
        let Some(cycle) = self.holes.cycle else {
            return refuse(FaultKind::BadCycle, "a bolt pattern needs a hole cycle in force");
        };
        let levels = self.levels(self.hole_axis(cycle))?;
        let named = glam::BVec3::new(true, true, false);
        self.hole_at(
            cycle,
            Target { point, rotary_deg: self.frames.rotary_deg, named, absolute: glam::BVec3::FALSE },
            levels,
        )
    }

    pub(super) fn read_hole_words(&mut self, axis: usize) {
        let incremental = self.modes.incremental;
        let scale = if axis == 0 && self.modes.diameter { 0.5 } else { 1.0 };
        let (absolute, stepped) =
            (self.length(b"XYZ"[axis]), self.has_increment_words().then(|| self.length(b"UVW"[axis])).flatten());
        self.words.take(b"XYZ"[axis]);
        stepped.into_iter().for_each(|_| _ = self.words.take(b"UVW"[axis]));
        let bottom = absolute.map(|level| (level * scale, incremental)).or(stepped.map(|depth| (depth * scale, true)));
        // A Fanuc lathe counts R from the initial level.
        let r_steps = incremental || self.is_lathe() && self.control.dialect == Dialect::Fanuc;
        let r_level = self.length(b'R').map(|level| (level, r_steps));
        let peck = if self.has_increment_words() { self.counted_length(b'Q') } else { self.small_length(b'Q') };
        if self.control.dialect == Dialect::Haas && self.words.has(b'I') && self.words.has(b'K') {
            self.holes.shrinking =
                Some([b'I', b'J', b'K'].map(|letter| self.small_length(letter).unwrap_or(0.0).abs()));
        }
        let dwell_s = self.dwell_word();
        let holes = &mut self.holes;
        (holes.bottom, holes.r_level) = (bottom.or(holes.bottom), r_level.or(holes.r_level));
        (holes.peck, holes.dwell_s) = (peck.or(holes.peck), dwell_s.unwrap_or(holes.dwell_s).max(0.0));
    }

    fn levels(&mut self, axis: usize) -> Step<Levels> {
        let here = self.frames.position[axis];
        let initial = *self.holes.initial.get_or_insert(here);
        let level = |(value, steps): (f64, bool), from: f64| {
            let mut programmed = self.frames.to_programmed(self.frames.position);
            programmed[axis] = value;
            if steps { from + value } else { self.frames.to_g54(programmed)[axis] }
        };
        let Some(bottom) = self.holes.bottom else { return refuse(FaultKind::BadCycle, "this cycle has no depth") };
        if self.holes.r_level.is_none() && self.traits.ngc && self.control.dialect_stated {
            return refuse(FaultKind::BadCycle, "this cycle has no R level");
        }
        let r = self.holes.r_level.map_or(initial, |r| level(r, initial));
        let bottom = level(bottom, r);
        let back_bores = self.holes.cycle == Some(Motion::Hole(Hole::BackBore)) && !self.traits.ngc;
        if bottom > r + 1e-9 && !back_bores && !self.is_lathe() {
            let certain = self.traits.ngc && self.control.dialect_stated;
            self.note(FaultKind::BadCycle, None, certain, "the hole's bottom is above its R level".into());
        }
        let inward = if bottom > r { 1.0 } else { -1.0 };
        let to_start = self.modes.return_to_start || back_bores;
        let clear = if to_start && ((initial - r) * inward < 0.0 || back_bores) { initial } else { r };
        Ok(Levels { axis, r, bottom, clear, inward })
    }

    fn along(&mut self, levels: &Levels, level: f64, rate: Rate, flags: Flags) -> Step {
        let mut to = self.frames.position;
        to[levels.axis] = level;
        let commands_z = if levels.axis == 2 { Flags::COMMANDS_Z } else { Flags::empty() };
        self.cycle_move(to, rate, flags | commands_z)
    }

    fn hole_at(&mut self, cycle: Motion, mut target: Target, levels: Levels) -> Step {
        let (Motion::Hole(hole) | Motion::SideHole(hole)) = cycle else { return Ok(()) };
        if self.modes.feed_mode == FeedMode::InverseTime {
            return refuse(FaultKind::BadCycle, "a hole cycle cannot run in inverse time");
        }
        if self.traits.ngc && (self.frames.position[levels.axis] - levels.r) * levels.inward > 0.0 {
            self.along(&levels, levels.r, Rate::Rapid, Flags::empty())?;
        }
        target.point[levels.axis] = self.frames.position[levels.axis];
        if self.is_lathe() && (levels.axis == 0 || target.point.x.abs() > 0.01) {
            self.modes.live_tool = true;
        }
        self.go(Path::line(self.frames.position, target.point), &target, Rate::Rapid, Flags::CYCLE);
        self.frames.unknown.set(
            levels.axis,
            self.frames.unknown.test(levels.axis) && self.holes.r_level.is_none_or(|(_, steps)| steps),
        );
        let back_bores = hole == Hole::BackBore;
        self.along(&levels, levels.r, Rate::Rapid, if back_bores { Flags::WITHDRAWAL } else { Flags::empty() })?;
        self.make_hole(hole, &levels)?;
        self.along(&levels, levels.clear, Rate::Rapid, Flags::WITHDRAWAL)
    }

    fn make_hole(&mut self, hole: Hole, levels: &Levels) -> Step {
        let (rate, turn) = (self.feed_rate(), self.modes.spindle.turn);
        let feed_out_to = if self.traits.ngc && hole != Hole::Ream { levels.clear } else { levels.r };
        match hole {
            Hole::Peck | Hole::ChipBreak => self.peck(levels, rate, hole == Hole::Peck)?,
            Hole::Tap { left } => return self.tap(levels, rate, left, feed_out_to),
            Hole::BackBore => self.along(levels, levels.bottom, rate, Flags::BEYOND_STOCK)?,
            _ => self.along(levels, levels.bottom, rate, Flags::empty())?,
        }
        let dwells = match hole {
            Hole::Drill | Hole::Ream => false,
            Hole::Peck | Hole::ChipBreak => self.is_lathe() || self.control.dialect == Dialect::Haas,
            _ => true,
        };
        if dwells && self.holes.dwell_s > 0.0 {
            self.event(Event::Dwell { seconds: self.holes.dwell_s });
        }
        match hole {
            Hole::Ream | Hole::ReamDwell => self.along(levels, feed_out_to, rate, Flags::WITHDRAWAL),
            Hole::BoreStop | Hole::BoreManual | Hole::FineBore | Hole::BackBore => {
                self.turn_spindle(Turn::Stopped);
                if hole == Hole::BoreManual {
                    self.event(Event::Stop { optional: false });
                }
                // The shift that frees a boring bar's edge goes a way that only the control knows; it is taken along X.
                let shift = DVec3::X * self.holes.peck.filter(|_| hole == Hole::FineBore).unwrap_or(0.0);
                self.cycle_move(self.frames.position + shift, Rate::Rapid, Flags::WITHDRAWAL)?;
                self.along(levels, levels.clear, Rate::Rapid, Flags::WITHDRAWAL)?;
                self.cycle_move(self.frames.position - shift, Rate::Rapid, Flags::WITHDRAWAL)?;
                self.turn_spindle(turn);
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// The level after each peck, ending with the bottom.
    fn peck_levels(&self, levels: &Levels, [first, decrease, least]: [f64; 3]) -> Step<Vec<f64>> {
        let depth = (levels.bottom - levels.r).abs();
        let (mut reached, mut peck, mut found) = (first, first, Vec::new());
        while reached < depth - 1e-9 {
            if found.len() >= self.job.limits.cycle_passes {
                return self.too_many_passes();
            }
            found.push(levels.r + levels.inward * reached);
            peck = (peck - decrease).max(least);
            reached += peck;
        }
        found.push(levels.bottom);
        Ok(found)
    }

    pub(super) fn too_many_passes<T>(&self) -> Step<T> {
        let most = figure(self.job.limits.cycle_passes as f64);
        refuse(FaultKind::BadCycle, format!("this cycle would take more than {most} passes (`limits.cycle_passes`)"))
    }

    fn peck(&mut self, levels: &Levels, rate: Rate, clears_hole: bool) -> Step {
        let pecks = match (self.holes.shrinking, self.holes.peck.map(f64::abs)) {
            (Some(shrinking), _) => shrinking,
            (None, Some(peck)) if peck > 0.0 => [peck, 0.0, peck],
            _ if self.traits.ngc => return refuse(FaultKind::BadCycle, "a peck cycle needs a Q greater than zero"),
            _ => {
                if !self.is_lathe() {
                    self.note(
                        FaultKind::BadCycle,
                        None,
                        false,
                        "this peck cycle has no Q, and drills in one go".into(),
                    );
                }
                [f64::INFINITY; 3]
            }
        };
        let back_off =
            self.small_length(b'd').or(self.control.peck_clearance_mm).unwrap_or(self.traits.peck_clearance_mm);
        for level in self.peck_levels(levels, pecks)? {
            self.along(levels, level, rate, Flags::empty())?;
            if level != levels.bottom {
                if clears_hole {
                    self.along(levels, levels.r, Rate::Rapid, Flags::WITHDRAWAL)?;
                }
                self.along(levels, level - levels.inward * back_off, Rate::Rapid, Flags::WITHDRAWAL)?;
            }
        }
        Ok(())
    }

    fn tap(&mut self, levels: &Levels, rate: Rate, left: bool, feed_out_to: f64) -> Step {
        let before = self.modes.spindle.turn;
        let (inward, outward) = if left { (Turn::Reverse, Turn::Forward) } else { (Turn::Forward, Turn::Reverse) };
        let peck =
            self.holes.peck.map(f64::abs).filter(|&peck| peck > 0.0 && !self.traits.ngc).unwrap_or(f64::INFINITY);
        for level in self.peck_levels(levels, [peck, 0.0, peck])? {
            // Industrial controls start the spindle for a tapping cycle by themselves.
            self.turn_spindle(if self.traits.ngc { before } else { inward });
            self.along(levels, level, rate, Flags::SYNCHRONIZED | Flags::TAPPING)?;
            if self.holes.dwell_s > 0.0 {
                self.event(Event::Dwell { seconds: self.holes.dwell_s });
            }
            self.turn_spindle(outward);
            self.along(levels, feed_out_to, rate, Flags::SYNCHRONIZED | Flags::WITHDRAWAL)?;
        }
        self.turn_spindle(before);
        Ok(())
    }

    /// G33.1: in at K per revolution, and back out to where it began.
    pub(super) fn rigid_tap(&mut self) -> Step {
        let Some(pitch) = self.length(b'K') else { return refuse(FaultKind::BadCycle, "G33.1 needs its pitch as K") };
        let target = self.target(true)?;
        let top = target.point.with_z(self.frames.position.z);
        self.cycle_move(top, Rate::Rapid, Flags::empty())?;
        let (rate, turn) = (self.per_revolution(pitch), self.modes.spindle.turn);
        self.cycle_move(target.point, rate, Flags::SYNCHRONIZED | Flags::TAPPING)?;
        self.turn_spindle(if turn == Turn::Reverse { Turn::Forward } else { Turn::Reverse });
        self.cycle_move(top, rate, Flags::SYNCHRONIZED | Flags::WITHDRAWAL)?;
        self.turn_spindle(turn);
        Ok(())
    }
}
