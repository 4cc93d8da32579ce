//! Straight moves: from axis words to a target, and from a path to an op.

use super::codes::{Code, Motion};
use super::{Interpreter, Step, refuse};
use crate::config::Dialect;
use crate::ir::{Blend, FaultKind, Flags, Move, Op, Path, Rate, WordRef};
use glam::{BVec3, DVec2, DVec3};

/// No machine is this large, and beyond it single precision no longer holds the stock's detail.
const FARTHEST_MM: f64 = 1e6;

#[inline]
pub(super) fn within_reach(point: DVec3) -> Step {
    if point.abs().cmplt(DVec3::splat(FARTHEST_MM)).all() {
        return Ok(());
    }
    refuse(FaultKind::Limit, "this move goes more than the limit of 1 km from the work zero")
}

/// Where a block's axis words lead.
#[derive(Clone, Copy, Debug)]
pub(super) struct Target {
    pub(super) point: DVec3,
    pub(super) rotary_deg: [f64; 3],
    /// Axes that the block names, and those among them that it gives absolutely.
    pub(super) named: BVec3,
    pub(super) absolute: BVec3,
}

impl Interpreter<'_> {
    #[inline(always)]
    pub(super) fn target(&mut self, feeds: bool) -> Step<Target> {
        let (modes, frames) = (&self.modes, &self.frames);
        if self.words.any(b"UVWABCH@^")
            || modes.incremental
            || modes.polar.is_some()
            || frames.is_transformed()
            || frames.at_start.any()
        {
            return self.general_target(feeds);
        }
        // Nearly every block of a long program: absolute X, Y and Z, in coordinates that are only shifted.
        let (origin, from) = (frames.to_g54(DVec3::ZERO), frames.position);
        let [x, y, z] = self.axis_words();
        let point = DVec3::new(
            x.map_or(from.x, |x| x + origin.x),
            y.map_or(from.y, |y| y + origin.y),
            z.map_or(from.z, |z| z + origin.z),
        );
        let named = BVec3::new(x.is_some(), y.is_some(), z.is_some());
        within_reach(point).map(|()| Target { point, rotary_deg: self.frames.rotary_deg, named, absolute: named })
    }

    fn general_target(&mut self, feeds: bool) -> Step<Target> {
        if self.frames.at_start.any() {
            self.leave_start(feeds);
        }
        let from = self.frames.position;
        let mut programmed = self.frames.to_programmed(from);
        let (mut named, mut absolute) = (BVec3::FALSE, BVec3::FALSE);
        let x_scale = if self.modes.diameter { 0.5 } else { 1.0 };
        let polar = self.modes.polar.is_some() || self.words.any(b"@^");
        let before = programmed;
        for (axis, (letter, scale)) in [(b'X', x_scale), (b'Y', 1.0), (b'Z', 1.0)].into_iter().enumerate() {
            if polar && self.modes.polar.is_some() && axis != self.modes.plane.axes()[2] {
                continue;
            }
            if let Some(value) = self.length(letter) {
                programmed[axis] = value * scale + if self.modes.incremental { programmed[axis] } else { 0.0 };
                named.set(axis, true);
                absolute.set(axis, !self.modes.incremental);
            }
        }
        if self.words.any(b"UVW") {
            if !self.has_increment_words() {
                return refuse(FaultKind::Unsupported, "U, V and W axes are not simulated on this machine");
            }
            for (axis, (letter, scale)) in [(b'U', x_scale), (b'V', 1.0), (b'W', 1.0)].into_iter().enumerate() {
                if let Some(value) = self.length(letter) {
                    programmed[axis] += value * scale;
                    named.set(axis, true);
                }
            }
        }
        if polar && let Some(flat) = self.polar_point(before) {
            programmed = self.modes.plane.lift(flat, self.modes.plane.height(programmed));
            for &axis in &self.modes.plane.axes()[..2] {
                named.set(axis, true);
                absolute.set(axis, !self.modes.incremental);
            }
        }
        let moved = self.frames.to_g54(programmed);
        let point = if self.frames.is_transformed() { moved } else { DVec3::select(named, moved, from) };
        within_reach(point)?;
        let rotary_deg = if self.words.any(b"ABCH") { self.rotary_target() } else { self.frames.rotary_deg };
        Ok(Target { point, rotary_deg, named, absolute })
    }

    /// A program that feeds or steps from a start that the job does not give is taken to start at the work zero.
    #[cold]
    fn leave_start(&mut self, feeds: bool) {
        if self.is_lathe() || matches!(self.words.action, Some(super::codes::Action::Home(_))) {
            return;
        }
        for axis in 0..3 {
            if self.frames.at_start.test(axis) && (feeds || self.modes.incremental && self.words.has(b"XYZ"[axis])) {
                self.frames.position[axis] = 0.0;
                self.frames.at_start.set(axis, false);
                self.frames.unknown.set(axis, false);
                self.assume("The tool is assumed to start at the work zero, as `setup.start` is not given.".into());
            }
        }
    }

    fn rotary_target(&mut self) -> [f64; 3] {
        let mut angles = self.frames.rotary_deg;
        for (angle, &letter) in angles.iter_mut().zip(b"ABC") {
            if let Some(value) = self.angle_deg(letter) {
                *angle = value + if self.modes.incremental { *angle } else { 0.0 };
            }
        }
        if self.has_increment_words() {
            angles[2] += self.angle_deg(b'H').unwrap_or(0.0);
        }
        angles
    }

    fn polar_point(&mut self, from: DVec3) -> Option<DVec2> {
        let plane = self.modes.plane;
        let here = plane.project(from);
        let (radius, angle, last) = match self.modes.polar {
            Some(last) => (self.length(b"XYZ"[plane.axes()[0]]), self.angle_deg(b"XYZ"[plane.axes()[1]]), last),
            None => (self.length(b'@'), self.words.value(b'^'), [here.length(), here.to_angle().to_degrees()]),
        };
        radius.or(angle)?;
        let next =
            |value: Option<f64>, last: f64| value.map_or(last, |v| if self.modes.incremental { last + v } else { v });
        // Under G16 an incremental radius counts from where the tool is.
        let from_here = radius.filter(|_| self.modes.incremental && self.modes.polar.is_some());
        let now = [from_here.unwrap_or(next(radius, last[0])), next(angle, last[1])];
        self.modes.polar = self.modes.polar.map(|_| now);
        Some(DVec2::from_angle(now[1].to_radians()) * now[0] + if from_here.is_some() { here } else { DVec2::ZERO })
    }

    pub(super) fn rapid(&mut self) -> Step {
        let target = self.target(false)?;
        self.go(Path::line(self.frames.position, target.point), &target, Rate::Rapid, Flags::empty());
        Ok(())
    }

    #[inline]
    pub(super) fn line(&mut self) -> Step {
        if self.words.any(b"acr") || self.corner.is_open() || self.is_lathe() && self.words.any(b"ACIKR") {
            return self.drawn_line();
        }
        let target = self.target(true)?;
        let rate = self.feed_rate();
        let plain = !self.modes.incremental
            && self.modes.polar.is_none()
            && !self.frames.is_transformed()
            && self.modes.compensation.is_none();
        self.go(
            Path::line(self.frames.position, target.point),
            &target,
            rate,
            if plain { Flags::PLAIN } else { Flags::empty() },
        );
        Ok(())
    }

    /// Makes the move that a block's own words ask for.
    #[inline(always)]
    pub(super) fn go(&mut self, path: Path, target: &Target, rate: Rate, mut flags: Flags) {
        flags.set(Flags::COMMANDS_Z, target.named.z);
        flags.set(Flags::COMMANDS_XY, target.named.x || target.named.y);
        flags.set(Flags::FROM_UNKNOWN, self.frames.unknown.any());
        self.frames.unknown &= !target.absolute;
        self.frames.at_start &= !target.named;
        let before = std::mem::replace(&mut self.frames.rotary_deg, target.rotary_deg);
        let turn_deg = [0, 1, 2].map(|axis| (target.rotary_deg[axis] - before[axis]) as f32);
        self.emit(path, turn_deg, rate, flags);
    }

    /// A straight move that a cycle makes.
    pub(super) fn cycle_move(&mut self, to: DVec3, rate: Rate, flags: Flags) -> Step {
        self.cycle_path(Path::line(self.frames.position, to), rate, flags)
    }

    pub(super) fn cycle_path(&mut self, path: Path, rate: Rate, flags: Flags) -> Step {
        within_reach(path.to)?;
        if path.length() > 1e-9 {
            self.emit(path, [0.0; 3], rate, flags | Flags::CYCLE);
        }
        self.spend(1)
    }

    #[inline]
    fn emit(&mut self, path: Path, turn_deg: [f32; 3], rate: Rate, mut flags: Flags) {
        let feeds = rate != Rate::Rapid;
        if !self.progress.fed && feeds {
            (self.progress.fed, self.outcome.inch) = (true, self.modes.inch);
        }
        if self.is_lathe() && feeds && (turn_deg != [0.0; 3] || path.from.y != 0.0 || path.to.y != 0.0) {
            self.modes.live_tool = true;
        }
        let modes = &self.modes;
        let feed = modes.feed.filter(|_| feeds);
        for (flag, set) in [
            (Flags::FROM_UNKNOWN | Flags::TO_UNKNOWN, self.frames.unknown.any()),
            (Flags::PROTECTED, self.progress.protected),
            (Flags::NO_LENGTH_OFFSET, !modes.length_offset),
            (Flags::FEED_FROM_OTHER_UNITS, feed.is_some_and(|feed| feed.read_in_inch != modes.inch)),
            (Flags::FRESH_FEED, feed.is_some_and(|feed| feed.fresh)),
            (Flags::CALLED, self.calls.caller().is_some()),
            (Flags::INCH, modes.inch),
            (Flags::DIAMETER, modes.diameter),
            (Flags::ROTARY_IN_FEED, self.traits.rotary_in_feed && !modes.inch),
            (Flags::BEYOND_STOCK, self.frames.lost || modes.live_tool),
            (Flags::SPEED_PINNED, modes.speed_pinned),
            (Flags::NO_NEW_WORDS, self.lathe.in_profile),
        ] {
            flags |= if set { flag } else { Flags::empty() };
        }
        let step = Move {
            site: self.site,
            path,
            turn_deg,
            rate,
            spindle: modes.spindle,
            blend: if self.words.has_code(Code::StopOnce) { Blend::Stop } else { modes.blend },
            feed_word: modes.feed.map_or(WordRef::NONE, |feed| feed.word),
            speed_word: modes.speed_word,
            frame: self.frames.stock,
            section: self.section_for(feeds, flags),
            flags,
        };
        self.modes.feed.iter_mut().for_each(|feed| feed.fresh &= !feeds);
        self.frames.position = path.to;
        self.frames.highest = self.frames.highest.max(path.to);
        (self.progress.moved, self.progress.in_body) = (true, true);
        if self.is_diverted() { self.pass_on(Op::Move(step)) } else { self.out.push(Op::Move(step)) }
    }

    /// Machine zero. Where it is only assumed, it lies beyond anywhere that the program has been.
    fn home(&mut self) -> DVec3 {
        let mut home = self.frames.home;
        if !self.frames.home_known {
            self.assume("Machine zero is assumed, as `setup.offsets` does not place G54: moves to it are timed but not checked.".into());
            if self.job.setup.start.is_none() {
                home.z = home.z.max(self.frames.highest.z);
                home.x = if self.is_lathe() { home.x.max(self.frames.highest.x) } else { home.x };
            }
        }
        home
    }

    fn go_in_machine_coordinates(&mut self, target: Target, known: bool, rate: Rate) {
        let target = Target { absolute: target.named & BVec3::splat(known), ..target };
        let left_known = !self.frames.unknown.any();
        self.frames.unknown |= target.named & BVec3::new(!known, !known && !self.is_lathe(), !known);
        self.release_corner();
        self.flush_contour();
        let compensation = self.modes.compensation.take();
        self.go(Path::line(self.frames.position, target.point), &target, rate, Flags::MACHINE_COORDINATES);
        self.modes.compensation = compensation;
        if let Some(Op::Move(step)) = self.out.last_mut().filter(|_| left_known) {
            step.flags.remove(Flags::FROM_UNKNOWN);
        }
    }

    /// G28 and G30
    pub(super) fn go_home(&mut self, which: usize) -> Step {
        let mut target = self.target(false)?;
        if target.point != self.frames.position || target.rotary_deg != self.frames.rotary_deg {
            self.go(Path::line(self.frames.position, target.point), &target, Rate::Rapid, Flags::empty());
        }
        let bare = !self.has_axes();
        if bare && (self.traits.ngc || self.control.dialect == Dialect::Haas || self.is_lathe()) {
            target.named = BVec3::TRUE;
        }
        let stored = self.frames.stored_home[which];
        let known = stored.is_some() || self.frames.home_known && which == 0;
        let home = stored.unwrap_or_else(|| self.home());
        target.point = DVec3::select(target.named, home, self.frames.position);
        for (angle, letters) in target.rotary_deg.iter_mut().zip([&b"A"[..], b"B", b"CH"]) {
            *angle = if self.words.any(letters) { 0.0 } else { *angle };
        }
        self.go_in_machine_coordinates(target, known, Rate::Rapid);
        Ok(())
    }

    /// G53
    pub(super) fn machine_move(&mut self) -> Step {
        if !self.has_axes() {
            let message =
                "G53 holds for its own block only, and this one has no axis word: the next move is in work coordinates";
            self.note(FaultKind::MachineMove, None, false, message.into());
            return Ok(());
        }
        if self.modes.incremental {
            self.note(
                FaultKind::MachineMove,
                None,
                self.traits.ngc && self.control.dialect_stated,
                "G53 is ignored or refused under G91".into(),
            );
            return self.rapid();
        }
        let (mut point, home, mut named) = (self.frames.position, self.home(), BVec3::FALSE);
        for axis in 0..3 {
            if let Some(value) = self.length(b"XYZ"[axis]) {
                point[axis] = home[axis] + if axis == 0 && self.modes.diameter { value / 2.0 } else { value };
                named.set(axis, true);
            }
        }
        within_reach(point)?;
        let feeds =
            self.modes.motion == Some(Motion::Line) && (self.traits.ngc || self.control.dialect == Dialect::Haas);
        let rate = if feeds { self.feed_rate() } else { Rate::Rapid };
        let target = Target { point, rotary_deg: self.rotary_target(), named, absolute: named };
        self.go_in_machine_coordinates(target, self.frames.home_known, rate);
        Ok(())
    }
}
