//! LinuxCNC 2.9 with its default settings. Nearly straight runs are merged first. Each corner then gets the fastest of
//! three treatments: taken as a slight kink, rounded by an arc, or overlapped with both moves at half acceleration.

use super::Tag;
use super::kinematics::{Travel, along};
use super::look_ahead::{LookAhead, Segment};
use crate::config::Dynamics;
use crate::ir::{Blend, Flags, Move, Path};
use glam::DVec3;

/// `ARC_BLEND_OPTIMIZATION_DEPTH`
pub(super) const SEGMENTS: usize = 50;
const SERVO_PERIOD_S: f64 = 0.001;
/// The share of acceleration that a curve may take across the path, leaving half along it.
const ACROSS: f64 = 0.866_025_403_784_438_6;
/// The share of acceleration that one servo period may spend on a kink.
const KINK_SHARE: f64 = 0.1;
/// Moves that turn back to within 2° meet at rest.
const REVERSAL_COSINE: f64 = -0.999_39;
/// Measured: what the task controller takes to empty its queue for a tool, spindle or M code, and to start and end
/// a program.
pub(super) const FLUSH_S: f64 = 0.015;
pub(super) const START_S: f64 = 0.07;
const MOST_MERGED: usize = 100;

#[derive(Clone, Copy, Debug)]
struct Piece {
    tag: Tag,
    travel: Travel,
    /// What blends have left of its length.
    length: f64,
    /// The radius, and the normal of the plane.
    arc: Option<(f64, DVec3)>,
    /// The radius by which the planner divides its acceleration: it counts a helix's whole rise towards it.
    planned_radius: f64,
    /// The share of acceleration left along the path by kinks and overlaps.
    kink_share: f64,
    overlaps: bool,
    entry_speed: f64,
    blend: Blend,
    is_rapid: bool,
    is_rotary: bool,
}

#[derive(Debug, Default)]
pub(super) struct LinuxCnc {
    /// Lines being merged: the first of them, with the tags of all, and the points they pass.
    chain: Option<(Move, Tag)>,
    points: Vec<DVec3>,
    /// The last piece, until the next shows how it ends.
    last: Option<Piece>,
}

impl LinuxCnc {
    pub(super) fn stop(&mut self, machine: &Dynamics, core: &mut LookAhead) {
        self.end_chain(machine, core);
        if let Some(last) = self.last.take() {
            core.add(last.segment());
        }
    }

    pub(super) fn add(&mut self, step: &Move, travel: &Travel, tag: Tag, machine: &Dynamics, core: &mut LookAhead) {
        let merges = !step.is_rapid() && !step.turns_rotary() && !step.flags.contains(Flags::SYNCHRONIZED);
        let tolerance = match step.blend {
            Blend::Continuous { merge_mm, .. } if merges => f64::from(merge_mm),
            _ => 0.0,
        };
        let (path, middle) = (step.path, step.path.point(0.5));
        let flat_arc = path.arc.is_some_and(|arc| {
            arc.plane == crate::ir::Plane::Xy && middle.distance(path.from.midpoint(path.to)) < tolerance
        });
        if flat_arc {
            for half in [Path::line(path.from, middle), Path::line(middle, path.to)] {
                self.chain_line(&Move { path: half, ..*step }, tag, tolerance, machine, core);
            }
        } else if tolerance > 0.0 && path.arc.is_none() {
            self.chain_line(step, tag, tolerance, machine, core);
        } else {
            self.end_chain(machine, core);
            self.join(Piece::new(step, travel, tag), machine, core);
        }
    }

    fn chain_line(&mut self, step: &Move, tag: Tag, tolerance: f64, machine: &Dynamics, core: &mut LookAhead) {
        let fits = self.chain.as_ref().is_some_and(|(first, _)| {
            let (start, span) = (first.path.from, step.path.to - first.path.from);
            let off_line = |point: &DVec3| {
                point.distance(start + span * ((*point - start).dot(span) / span.length_squared()).clamp(0.0, 1.0))
            };
            first.rate == step.rate
                && self.points.len() <= MOST_MERGED
                && span != DVec3::ZERO
                && self.points.iter().all(|p| off_line(p) <= tolerance)
        });
        if !fits {
            self.end_chain(machine, core);
        }
        let (first, tags) = self.chain.get_or_insert((*step, tag));
        (first.path.to, tags.last_op) = (step.path.to, tag.last_op);
        self.points.push(step.path.to);
    }

    fn end_chain(&mut self, machine: &Dynamics, core: &mut LookAhead) {
        self.points.clear();
        if let Some((line, tag)) = self.chain.take()
            && let Some(travel) = Travel::of(&line, machine)
        {
            self.join(Piece::new(&line, &travel, tag), machine, core);
        }
    }

    fn join(&mut self, mut next: Piece, machine: &Dynamics, core: &mut LookAhead) {
        if let Some(mut last) = self.last.take() {
            let rounding = corner(&mut last, &mut next, machine, core);
            match rounding {
                // A line with next to nothing left becomes part of the arc after it.
                Some(mut arc) if last.arc.is_none() && last.length < 4.0 * SERVO_PERIOD_S * arc.speed => {
                    (arc.length, arc.entry_squared) = (arc.length + last.length, last.entry_speed.powi(2));
                    core.add(within_servo_period(arc));
                }
                _ => std::iter::once(last.segment())
                    .chain(rounding.map(within_servo_period))
                    .for_each(|segment| core.add(segment)),
            }
        }
        self.last = Some(next);
    }
}

/// No segment may be passed in less than one servo period.
fn within_servo_period(segment: Segment) -> Segment {
    Segment { speed: segment.speed.min(segment.length.max(1e-6) / (1.02 * SERVO_PERIOD_S)), ..segment }
}

impl Piece {
    fn new(step: &Move, travel: &Travel, tag: Tag) -> Self {
        let mut travel = *travel;
        let arc = step.path.arc.zip(step.path.radius()).map(|(arc, radius)| {
            travel.top_speed = travel.top_speed.min((ACROSS * travel.accel * radius.max(1e-4)).sqrt());
            travel.speed = travel.speed.min(travel.top_speed);
            (radius, arc.plane.lift(glam::DVec2::ZERO, arc.sweep_rad.signum()))
        });
        let rise = step.path.arc.map_or(0.0, |arc| arc.plane.height(step.path.to - step.path.from));
        let planned_radius =
            arc.map_or(f64::INFINITY, |(radius, _)| (radius * radius + rise * rise).max(1e-8) / radius.max(1e-4));
        let (blend, is_rapid, is_rotary) = (step.blend, step.is_rapid(), step.turns_rotary());
        Self {
            tag,
            travel,
            length: travel.length,
            arc,
            planned_radius,
            kink_share: 0.0,
            overlaps: false,
            entry_speed: 0.0,
            blend,
            is_rapid,
            is_rotary,
        }
    }

    /// The speed, and the acceleration along the path. On an arc both follow from what kinks and overlaps leave.
    fn limits(&self, overlapping: bool) -> (f64, f64) {
        let accel = self.travel.accel * (1.0 - self.kink_share) * if overlapping { 0.5 } else { 1.0 };
        let across = (self.travel.top_speed.powi(2) / self.planned_radius).min(ACROSS * accel);
        let speed = if self.arc.is_some() { (across * self.planned_radius).sqrt() } else { f64::INFINITY };
        (self.travel.speed.min(speed), (accel * accel - across * across).sqrt())
    }

    fn segment(&self) -> Segment {
        let (speed, accel) = self.limits(self.overlaps);
        let (length, entry_squared) = (self.length.max(0.0), self.entry_speed.powi(2));
        within_servo_period(Segment { tag: self.tag, length, speed, accel, entry_squared })
    }
}

/// Settles how one piece runs into the next. Gives the arc between them, if there is one.
fn corner(last: &mut Piece, next: &mut Piece, machine: &Dynamics, core: &mut LookAhead) -> Option<Segment> {
    let (before, after) = (last.travel.exit, next.travel.entry);
    let cosine = before.dot(after).clamp(-1.0, 1.0);
    if last.blend == Blend::Stop || last.is_rapid != next.is_rapid || cosine < REVERSAL_COSINE {
        return None;
    }
    let rotary = last.is_rotary || next.is_rotary;
    let top_speed = last.travel.top_speed.min(next.travel.top_speed);
    let kink = (top_speed / SERVO_PERIOD_S + next.travel.accel) / along(after - before, &machine.accel_mm_s2);
    let take_kink = |last: &mut Piece, next: &mut Piece| {
        let share = kink.min(KINK_SHARE);
        (last.kink_share, next.kink_share) = (last.kink_share.max(share), share);
        next.entry_speed = top_speed * (KINK_SHARE / kink).min(1.0);
        None
    };
    if kink < KINK_SHARE && !rotary {
        return take_kink(last, next);
    }
    let Blend::Continuous { tolerance_mm, .. } = last.blend else {
        // Under G61 the tool stops, with the kink's share still held back.
        (last.kink_share, next.kink_share) = (KINK_SHARE, KINK_SHARE);
        return None;
    };
    let tolerance_mm = if tolerance_mm > 0.0 { f64::from(tolerance_mm) } else { f64::INFINITY };
    // Half the angle between the two legs.
    let half = (-cosine).acos() / 2.0;
    let (overlap_s, overlap_speed) = overlap(last, next, half, tolerance_mm);
    let rounding = (!rotary).then(|| rounding(last, next, half, tolerance_mm, machine)).flatten();
    let kink_speed = if rotary { -1.0 } else { top_speed * KINK_SHARE / kink };
    match rounding {
        Some((arc, trim)) if arc.speed > kink_speed && arc.speed > overlap_speed / 2.0 => {
            (last.length, next.length, next.entry_speed) = (last.length - trim, next.length - trim, f64::INFINITY);
            Some(arc)
        }
        _ if kink_speed >= overlap_speed / 2.0 => take_kink(last, next),
        _ => {
            (last.overlaps, next.overlaps) = (true, true);
            core.wait(last.tag, -overlap_s);
            None
        }
    }
}

/// How long the two moves would run at once, and how fast the tool would pass the corner.
fn overlap(last: &Piece, next: &Piece, half_rad: f64, tolerance_mm: f64) -> (f64, f64) {
    let pieces = [last, next];
    let reachable =
        pieces.map(|piece| (piece.limits(true).1 * piece.length.max(0.0)).sqrt().min(piece.travel.speed).max(1e-9));
    let longest_s = (last.length / reachable[0]).min(next.length / reachable[1]);
    let ramp_s = (reachable[0] / last.limits(true).1).max(reachable[1] / next.limits(true).1);
    let speeds = [0, 1].map(|index| {
        let accel = pieces[index].limits(true).1;
        reachable[index]
            .min(longest_s.min(ramp_s) * accel)
            .min(2.0 * (accel * tolerance_mm / half_rad.cos().max(1e-9)).sqrt())
    });
    (speeds[0].max(0.0) / last.limits(true).1, half_rad.sin() * f64::midpoint(speeds[0], speeds[1]))
}

/// The arc that would round the corner, and how much it takes from each leg.
fn rounding(
    last: &Piece,
    next: &Piece,
    half_rad: f64,
    tolerance_mm: f64,
    machine: &Dynamics,
) -> Option<(Segment, f64)> {
    let (before, after) = (last.travel.exit, next.travel.entry);
    let normal = before.cross(after).try_normalize()?;
    // An arc can be blended only within its own plane.
    if [last, next].iter().any(|piece| piece.arc.is_some_and(|(_, own)| own.dot(normal).abs() < 0.999_999)) {
        return None;
    }
    let in_plane = |limits: &[f64; 6]| along((DVec3::ONE - normal * normal).max(DVec3::ZERO).map(f64::sqrt), limits);
    let accel = in_plane(&machine.accel_mm_s2);
    // An arc that bends the way of the corner is blended as if it were its own chord, which makes the corner sharper.
    let leg = |piece: &Piece| match piece.arc {
        Some((radius, own)) if own.dot(normal) > 0.0 => {
            let angle = (piece.travel.length / radius / 3.0).min(half_rad);
            ((angle / 4.0).sin() * radius, angle / 4.0)
        }
        Some((radius, _)) => ((piece.travel.length / 3.0).min(radius * std::f64::consts::FRAC_PI_2), 0.0),
        None => (piece.travel.length / 2.0, 0.0),
    };
    let (legs, last_left) = ([leg(last), leg(next)], last.length);
    let half_rad = half_rad - f64::midpoint(legs[0].1, legs[1].1);
    let tolerance_mm = tolerance_mm.min(last.travel.length / 4.0).min(next.travel.length / 4.0);
    let reach = (half_rad.cos() * tolerance_mm / (1.0 - half_rad.sin()).max(1e-12))
        .min(legs[0].0)
        .min(last_left)
        .min(legs[1].0);
    let largest_radius = half_rad.tan() * reach;
    let wanted = last.travel.speed.max(next.travel.speed).min(in_plane(&machine.rapid_mm_min) / 60.0);
    let speed = (ACROSS * accel * largest_radius).sqrt().min(wanted);
    let turn_rad = std::f64::consts::PI - 2.0 * half_rad;
    // No larger than an overlap at this speed would cut the corner.
    let like_overlap = (accel * reach).sqrt().min(speed) * speed / (accel / 2.0) / turn_rad;
    let radius = (speed * speed / (ACROSS * accel)).max(like_overlap.min(largest_radius));
    let arc =
        Segment { tag: last.tag, length: radius * turn_rad, speed, accel: accel / 2.0, entry_squared: f64::INFINITY };
    (arc.length > 1e-6).then_some((arc, radius / half_rad.tan()))
}
