//! A lathe's cycles that work from a profile: G70 to G73.

use super::codes::Motion;
use super::offset::{Element, offset_contour};
use super::passes::{Pace, Scope, rough, rough_on_the_way};
use super::{Interpreter, Step, refuse};
use crate::ir::{FaultKind, Flags, Move, Op, Path, Plane, Rate};
use crate::syntax::{Cursor, Flow, Name};
use glam::{DVec2, DVec3};

const CHORD_TOLERANCE_MM: f64 = 0.002;
const ASSUMED_DEPTH_MM: f64 = 2.0;

/// The blocks of a profile: where they start, and where the last one does.
#[derive(Clone, Copy, Debug)]
struct Range {
    first: Cursor,
    last: Cursor,
}

impl Interpreter<'_> {
    /// Roughing looks ahead for its profile, and finishing back, as sequence numbers often repeat in a program.
    fn profile_range(&mut self, look_back: bool) -> Step<Range> {
        let here = self.cursor;
        if self.lathe.in_profile {
            return refuse(FaultKind::BadCycle, "a profile cannot hold another cycle");
        }
        if self.traits.ngc {
            let name = Name::Number(self.require(self.words.value(b'Q'), "its profile's subroutine as Q")? as u32);
            let start = self.index().o_word(&name, &[Flow::Sub], Cursor::START, true);
            let end = start.and_then(|start| self.index().o_word(&name, &[Flow::EndSub], start.after, true));
            return match start.zip(end) {
                Some((start, end)) => Ok(Range { first: start.after, last: end.before }),
                None => refuse(FaultKind::MissingLabel, format!("there is no subroutine {name} for the profile")),
            };
        }
        let (p, q) = (self.words.value(b'P'), self.words.value(b'Q'));
        let (p, q) = self.require(p.zip(q), "its profile's first and last block as P and Q")?;
        let first = self.index().label(p as u32, here, !look_back);
        let last = first.and_then(|first| self.index().label(q as u32, first, true).filter(|last| *last >= first));
        match (first, last) {
            (Some(first), Some(last)) => Ok(Range { first, last }),
            (None, _) => refuse(FaultKind::MissingLabel, format!("there is no block N{p} to start the profile")),
            _ => refuse(FaultKind::MissingLabel, format!("there is no block N{q} after N{p} to end the profile")),
        }
    }

    /// Runs a profile's blocks and comes back. Gives the place after them.
    fn run_profile(&mut self, range: Range) -> Step<Cursor> {
        let (site, cursor, words, file) = (self.site, self.cursor, self.words.clone(), self.file);
        let (refusals, protected) = (self.progress.refusals, self.progress.protected);
        self.lathe.in_profile = true;
        self.jump(range.first);
        // LinuxCNC's range ends at its `endsub`, which is not part of the profile.
        let ngc = self.traits.ngc;
        while !self.progress.ended
            && self.file == file
            && (self.cursor < range.last || !ngc && self.cursor == range.last)
        {
            self.step();
        }
        self.release_corner();
        let after = self.cursor;
        (self.site, self.cursor, self.words, self.file) = (site, cursor, words, file);
        (self.lathe.in_profile, self.progress.protected) = (false, protected);
        if self.progress.refusals > refusals || self.progress.ended {
            return refuse(FaultKind::BadCycle, "this cycle's profile cannot be run");
        }
        Ok(after)
    }

    /// The moves of a profile, leaving everything as it was. If the profile follows, the program goes on after it.
    fn capture(&mut self, look_back: bool) -> Step<Vec<Move>> {
        let range = self.profile_range(look_back)?;
        self.release_corner();
        self.flush_contour();
        let (modes, frames, out) = (self.modes.clone(), self.frames.clone(), std::mem::take(&mut self.out));
        self.lathe.capturing = true;
        let after = self.run_profile(range);
        self.lathe.capturing = false;
        let captured = std::mem::replace(&mut self.out, out);
        (self.modes, self.frames) = (modes, frames);
        if range.first >= self.cursor && !self.traits.ngc {
            self.cursor = *after.as_ref().unwrap_or(&range.last);
        }
        after?;
        let moves: Vec<Move> = captured.iter().filter_map(Op::as_move).copied().collect();
        if moves.len() < 2 { refuse(FaultKind::BadCycle, "the profile needs at least two moves") } else { Ok(moves) }
    }

    /// G70
    pub(super) fn finish_profile(&mut self) -> Step {
        if self.traits.ngc {
            return self.linuxcnc_finish();
        }
        let (start, range) = (self.frames.position, self.profile_range(true)?);
        let motion = self.modes.motion;
        self.run_profile(range)?;
        self.modes.motion = motion.or(Some(Motion::Rapid));
        self.flush_contour();
        let compensation = self.modes.compensation.take();
        let result = self.cycle_move(start, Rate::Rapid, Flags::empty());
        self.modes.compensation = compensation;
        result
    }

    /// LinuxCNC's cycles name their start in the block.
    fn go_to_cycle_start(&mut self) -> Step<DVec3> {
        if self.traits.ngc && self.words.any(b"XZ") {
            self.rapid()?;
        }
        Ok(self.frames.position)
    }

    /// P passes, from D away from the profile to E away. The tool stays at the end of the last.
    fn linuxcnc_finish(&mut self) -> Step {
        let start = self.go_to_cycle_start()?;
        let profile: Vec<Path> = self.capture(true)?[1..].iter().map(|step| step.path).collect();
        let [first, last] = [b'D', b'E'].map(|letter| self.length(letter).unwrap_or(0.0));
        let passes = self.words.value(b'P').unwrap_or(1.0).max(1.0).floor();
        if passes > self.job.limits.cycle_passes as f64 {
            return self.too_many_passes();
        }
        for pass in (1..=passes as u32).map(f64::from) {
            if pass > 1.0 {
                self.return_from(&profile, start)?;
            }
            self.trace(&away_from(&profile, start, first + (last - first) * pass / passes), Rate::Rapid)?;
        }
        Ok(())
    }

    /// One pass along a profile and back to the start.
    fn follow(&mut self, profile: &[Path], approach: Rate, start: DVec3) -> Step {
        self.trace(profile, approach)?;
        self.return_from(profile, start)
    }

    fn trace(&mut self, profile: &[Path], approach: Rate) -> Step {
        let rate = self.feed_rate();
        for (index, path) in profile.iter().enumerate() {
            self.cycle_move(path.from, if index == 0 { approach } else { rate }, Flags::NO_NEW_WORDS)?;
            self.cycle_path(*path, rate, Flags::NO_NEW_WORDS)?;
        }
        Ok(())
    }

    /// From the end of a profile to the start, clear of the profile.
    fn return_from(&mut self, profile: &[Path], start: DVec3) -> Step {
        if let Some(first) = profile.first() {
            let end = self.frames.position;
            let left_along_x = (first.from.x - start.x).abs() > (first.from.z - start.z).abs();
            let out = if left_along_x { end.with_x(start.x) } else { end.with_z(start.z) };
            // A profile that ends beyond the start needs no way out.
            if (out - end).dot(start - first.from) > 0.0 {
                self.cycle_move(out, Rate::Rapid, Flags::empty())?;
            }
        }
        self.cycle_move(start, Rate::Rapid, Flags::empty())
    }

    /// The finishing allowance: U is a diameter.
    fn allowance(&self) -> DVec3 {
        DVec3::new(self.small_length(b'U').unwrap_or(0.0) / 2.0, 0.0, self.small_length(b'W').unwrap_or(0.0))
    }

    /// Roughing takes no notice of nose radius compensation.
    fn uncompensated(&mut self, cycle: impl FnOnce(&mut Self) -> Step) -> Step {
        self.release_corner();
        self.flush_contour();
        let compensation = self.modes.compensation.take();
        let result = cycle(self);
        self.modes.compensation = compensation;
        result
    }

    /// G71 and G72
    pub(super) fn rough_profile(&mut self, facing: bool, scope: Scope) -> Step {
        let ngc = self.traits.ngc;
        if !ngc && !self.words.any(b"PQ") {
            let depth = if facing { [b'W', b'U'] } else { [b'U', b'W'] }
                .into_iter()
                .find_map(|letter| self.small_length(letter));
            self.lathe.depth = depth.or(self.lathe.depth);
            self.lathe.retract = self.small_length(b'R').map_or(self.lathe.retract, f64::abs);
            return Ok(());
        }
        self.uncompensated(|this| this.rough(facing, scope))
    }

    fn rough(&mut self, facing: bool, scope: Scope) -> Step {
        let (ngc, start) = (self.traits.ngc, self.go_to_cycle_start()?);
        let moves = self.capture(false)?;
        let mut drawn: Vec<Path> = moves[1..].iter().map(|step| step.path).collect();
        // A profile's last block often leads back to the start, which is no part of the shape.
        let along = if facing { 0 } else { 2 };
        while drawn.len() > 1
            && drawn
                .pop_if(|last| (last.to[along] - start[along]).abs() < 0.5 * (last.from[along] - start[along]).abs())
                .is_some()
        {}
        let (depth, retract, shift, profile) = if ngc {
            let kept = away_from(&drawn, start, self.length(b'D').unwrap_or(0.0));
            (self.length(b'I').or(Some(self.unit_mm())), self.length(b'R').unwrap_or(0.5).abs(), DVec3::ZERO, kept)
        } else {
            let shift = self.allowance();
            (
                self.small_length(b'D').or(self.lathe.depth),
                self.lathe.retract,
                shift,
                drawn.iter().map(|path| path.shifted(shift)).collect(),
            )
        };
        if depth.is_none() {
            let message = "this cycle gives no depth of cut, so the control's own setting counts; 2 mm is assumed";
            self.note(FaultKind::BadCycle, None, false, message.into());
        }
        // Loads that rest on an assumed depth would be no basis for a feed.
        let doubt = if depth.is_none() { Flags::BEYOND_STOCK } else { Flags::empty() };
        let depth = depth.or(Some(ASSUMED_DEPTH_MM));
        let depth =
            self.require(depth.map(f64::abs).filter(|&depth| depth > 0.0), "a depth of cut greater than zero")?;
        let into = 2 - along;
        let mut points: Vec<DVec3> = profile.first().map(|path| path.from).into_iter().collect();
        points.extend(profile.iter().flat_map(|path| path.flattened(CHORD_TOLERANCE_MM)).take(1 << 20));
        let furthest = |axis: usize| {
            points
                .iter()
                .map(|point| point[axis] - start[axis])
                .fold(0.0, |a: f64, b| if b.abs() > a.abs() { b } else { a })
        };
        let first_step = moves[0].path.to[into] - start[into];
        let signs = DVec2::new(
            furthest(along).signum(),
            if first_step.abs() > 1e-6 { first_step } else { furthest(into) }.signum(),
        );
        let flat = |point: DVec3| DVec2::new(point[along], point[into]) * signs;
        let outline: Vec<DVec2> = points.iter().copied().map(flat).collect();
        // Type II names both axes in the profile's first block.
        let pockets = moves[0].flags.contains(Flags::COMMANDS_Z | Flags::COMMANDS_XY);
        let mut least = f64::INFINITY;
        let dips = outline.iter().any(|point| {
            least = least.min(point.y);
            point.y > least + 0.05
        });
        if dips && !pockets && !ngc {
            let message = "the profile has a pocket, which only type II roughs: name both X and Z in its first block";
            self.note(FaultKind::BadCycle, None, false, message.into());
        }
        let (most, on_the_way) = (self.job.limits.cycle_passes, ngc || dips && pockets);
        let scope = if ngc { scope } else { Scope::TypeTwo };
        let passes = if on_the_way {
            // The way down begins no further along than the profile does.
            let above = flat(start + shift).with_x(flat(start + shift).x.min(flat(moves[0].path.to + shift).x));
            rough_on_the_way(above, &outline, [depth, retract], scope, most)
        } else {
            rough(flat(start + shift), &outline, [depth, retract], most)
        };
        let Some(passes) = passes else { return self.too_many_passes() };
        let feed = self.feed_rate();
        let infeed = if ngc || moves[0].is_rapid() { Rate::Rapid } else { feed };
        for (pace, point) in passes {
            let mut to = start;
            (to[along], to[into]) = (point.x * signs.x, point.y * signs.y);
            let rate = match pace {
                Pace::Rapid => Rate::Rapid,
                Pace::Infeed => infeed,
                Pace::Feed => feed,
            };
            self.cycle_move(to, rate, Flags::NO_NEW_WORDS | doubt)?;
        }
        match (ngc, on_the_way) {
            (true, _) => Ok(()),
            (false, true) => self.return_from(&profile, start),
            (false, false) => self.follow(&profile, infeed, start),
        }
    }

    /// G73
    pub(super) fn repeat_pattern(&mut self) -> Step {
        let setting = |this: &Self, [x, z, count]: [u8; 3]| {
            let stock = DVec3::new(this.small_length(x).unwrap_or(0.0), 0.0, this.small_length(z).unwrap_or(0.0));
            // Some controls take the count in increments, so that R0.004 is four passes.
            this.words
                .value(count)
                .map(|passes| (stock, if passes < 1.0 { (passes * 1000.0).round() } else { passes.floor() }))
        };
        if !self.words.any(b"PQ") {
            self.lathe.pattern = setting(self, *b"UWR").or(self.lathe.pattern);
            return Ok(());
        }
        self.uncompensated(|this| {
            let (start, moves) = (this.frames.position, this.capture(false)?);
            let pattern = setting(this, *b"IKD").or(this.lathe.pattern).filter(|(_, passes)| *passes >= 1.0);
            let (stock, passes) = this.require(pattern, "its number of passes")?;
            if passes > this.job.limits.cycle_passes as f64 {
                return this.too_many_passes();
            }
            for left in (0..passes as u32).rev().map(f64::from) {
                let shift = this.allowance() + stock * left / (passes - 1.0).max(1.0);
                let profile: Vec<Path> = moves[1..].iter().map(|step| step.path.shifted(shift)).collect();
                this.cycle_move(start + shift, Rate::Rapid, Flags::empty())?;
                let approach = if moves[0].is_rapid() { Rate::Rapid } else { this.feed_rate() };
                this.follow(&profile, approach, start + shift)?;
            }
            this.cycle_move(start, Rate::Rapid, Flags::empty())
        })
    }
}

/// A profile moved square to itself, towards the side where `start` lies.
fn away_from(profile: &[Path], start: DVec3, distance_mm: f64) -> Vec<Path> {
    let elements: Vec<Element> =
        profile.iter().map(|path| Element::of(path, Plane::Zx)).filter(|e| !e.is_point()).collect();
    let start = Plane::Zx.project(start);
    let winding: f64 = elements.iter().map(|element| (element.from - start).perp_dot(element.to - start)).sum();
    let shifted = offset_contour(&elements, distance_mm * winding.signum(), true);
    let pieces = shifted.into_iter().flat_map(|each| each.corner.into_iter().chain([each.element]));
    if distance_mm == 0.0 {
        profile.to_vec()
    } else {
        pieces.map(|element| element.path(Plane::Zx, 0.0, 0.0)).collect()
    }
}
