//! Drawing dimensions: chamfers and rounds between two moves (`,C` `,R`), and lines given by an angle (`,A`).

use super::moves::{Target, within_reach};
use super::offset::{self, Element};
use super::{Interpreter, Step, refuse};
use crate::ir::{FaultKind, Flags, Move, Op, Path, Plane, Rate, Site};
use glam::{BVec3, DVec2};

#[derive(Clone, Copy, Debug)]
enum Break {
    Chamfer(f64),
    Round(f64),
}

#[derive(Debug, Default)]
pub(super) struct Corner {
    /// Asked for by the block being run.
    asked: Option<Break>,
    /// The move before the corner, and the events since, until the next move shows which way it turns.
    held: Option<(Move, Break, Plane, Vec<Op>)>,
    /// A line that has an angle and no end, which the next line gives it.
    open_line: Option<(DVec2, Option<Break>, Site, Rate)>,
}

impl Corner {
    pub(super) fn is_open(&self) -> bool {
        self.open_line.is_some()
    }
}

impl Interpreter<'_> {
    pub(super) fn corner_words(&mut self) {
        self.corner.asked = self.small_length(b'c').map(Break::Chamfer).or(self.small_length(b'r').map(Break::Round));
    }

    /// A G1 with a corner or an angle. Lathes also write these without the comma, and a chamfer as I or K.
    pub(super) fn drawn_line(&mut self) -> Step {
        self.corner_words();
        let mut angle = self.angle_deg(b'a');
        if self.has_increment_words() {
            // On a C axis the word stands without X and Z, or the spindle is no longer turning the work.
            let turning = !self.modes.live_tool && self.words.any(b"XZUWA") && self.frames.rotary_deg[2] == 0.0;
            let chamfer = [b'I', b'K'].into_iter().chain(turning.then_some(b'C')).find_map(|letter| {
                self.small_length(letter).filter(|size| size.abs() <= 25.0).inspect(|_| _ = self.words.take(letter))
            });
            self.corner.asked =
                self.corner.asked.or(chamfer.map(Break::Chamfer)).or(self.small_length(b'R').map(Break::Round));
            angle = angle.or(self.angle_deg(b'A'));
            self.words.take(b'A');
        }
        let plane = self.modes.plane;
        let mut target = self.target(true)?;
        let rate = self.feed_rate();
        let (from, to) = (plane.project(self.frames.position), plane.project(target.point));
        let named = [0, 1].map(|axis| target.named.test(plane.axes()[axis]));
        let direction = angle.map(|degrees| DVec2::from_angle(degrees.to_radians()));
        let end = match (self.corner.open_line.take(), direction, named) {
            (Some((first, first_break, site, first_rate)), Some(second), [true, true])
                if first.perp_dot(second).abs() > 1e-6 =>
            {
                let meeting = from + first * (to - from).perp_dot(second) / first.perp_dot(second);
                let point = plane.lift(meeting, plane.height(self.frames.position));
                within_reach(point)?;
                let (own_site, own_break) =
                    (std::mem::replace(&mut self.site, site), std::mem::replace(&mut self.corner.asked, first_break));
                self.go(
                    Path::line(self.frames.position, point),
                    &Target { absolute: BVec3::FALSE, ..target },
                    first_rate,
                    Flags::NO_NEW_WORDS,
                );
                (self.site, self.corner.asked) = (own_site, own_break);
                to
            }
            (Some(_), ..) => {
                return refuse(
                    FaultKind::BadCycle,
                    "after a line with only an angle, this one needs both coordinates and another angle",
                );
            }
            (None, Some(direction), [false, false]) => {
                self.corner.open_line = Some((direction, self.corner.asked.take(), self.site, rate));
                return Ok(());
            }
            (None, Some(direction), [true, false] | [false, true]) => {
                let axis = usize::from(named[1]);
                if direction[axis].abs() < 1e-6 {
                    return refuse(FaultKind::BadCycle, "a line at this angle never reaches this coordinate");
                }
                from + direction * (to[axis] - from[axis]) / direction[axis]
            }
            _ => to,
        };
        target.point = plane.lift(end, plane.height(target.point));
        within_reach(target.point)?;
        self.go(Path::line(self.frames.position, target.point), &target, rate, Flags::empty());
        Ok(())
    }

    /// Whether an op has to pass a corner or compensation on its way out.
    #[inline(always)]
    pub(super) fn is_diverted(&self) -> bool {
        self.corner.asked.is_some()
            || self.corner.held.is_some()
            || self.modes.compensation.is_some()
            || self.compensator.actual.is_some()
    }

    /// Sends an op on its way: through corners, then compensation.
    #[inline(never)]
    pub(super) fn pass_on(&mut self, op: Op) {
        if self.corner.asked.is_none() && self.corner.held.is_none() {
            self.compensate(op)
        } else {
            self.hold_for_corner(op)
        }
    }

    fn hold_for_corner(&mut self, op: Op) {
        let Op::Move(mut step) = op else {
            match &mut self.corner.held {
                Some((.., events)) => events.push(op),
                None => self.compensate(op),
            }
            return;
        };
        if let Some((mut before, size, plane, events)) = self.corner.held.take() {
            let between = break_corner(&mut before.path, &mut step.path, size, plane);
            if between.is_none() {
                self.note_at(
                    FaultKind::BadCycle,
                    before.site,
                    false,
                    "this chamfer or round does not fit its two moves; the corner is left sharp".into(),
                );
            }
            step.flags.remove(Flags::PLAIN);
            self.compensate(Op::Move(before));
            between
                .flatten()
                .into_iter()
                .for_each(|path| self.compensate(Op::Move(Move { path, turn_deg: [0.0; 3], ..before })));
            events.into_iter().for_each(|event| self.compensate(event));
        }
        match self.corner.asked.take() {
            Some(size) => self.corner.held = Some((step, size, self.modes.plane, Vec::new())),
            None => self.compensate(Op::Move(step)),
        }
    }

    /// Lets go of a move whose corner has no second move.
    pub(super) fn release_corner(&mut self) {
        if let Some((step, _, _, events)) = self.corner.held.take() {
            std::iter::once(Op::Move(step)).chain(events).for_each(|op| self.compensate(op));
        }
    }
}

/// Shortens two paths and gives what joins them: `Some(None)` if they already run into each other.
fn break_corner(before: &mut Path, after: &mut Path, size: Break, plane: Plane) -> Option<Option<Path>> {
    let (first, second) = (Element::of(before, plane), Element::of(after, plane));
    let turn = first.tangent(true).angle_to(second.tangent(false));
    let (Break::Chamfer(length) | Break::Round(length)) = size;
    if first.is_point() || second.is_point() {
        return None;
    } else if turn.abs() < 1e-4 || length == 0.0 {
        return Some(None);
    }
    let joint = match size {
        Break::Chamfer(_) => {
            let (back, ahead) = (1.0 - length.abs() / before.length(), length.abs() / after.length());
            if back < -1e-6 || ahead > 1.0 + 1e-6 {
                return None;
            }
            Element::line(plane.project(before.point(back)), plane.project(after.point(ahead)))
        }
        Break::Round(_) => {
            let inward = length.abs().copysign(turn);
            let center = offset::crossing(&first.offset(inward)?, &second.offset(inward)?)?;
            Element::arc(first.nearest(center), second.nearest(center), center, turn > 0.0)
        }
    };
    let trimmed = (first.with_ends(first.from, joint.from)?, second.with_ends(joint.to, second.to)?);
    let height = plane.height(before.to);
    *before = trimmed.0.path(plane, plane.height(before.from), height);
    *after = trimmed.1.path(plane, height, plane.height(after.to));
    Some(Some(joint.path(plane, height, height)))
}
