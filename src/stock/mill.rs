//! Runs a mill's moves over the stock: measure each, then cut it.

use super::blank::Blank;
use super::contact::{Contact, Touch};
use super::cutter::Cutter;
use super::probe::{ChipLaw, Probe};
use super::sampling::{CHORD_TOLERANCE_MM, LEAD_MM, RAPID_SLACK_MM, Recorder, clip, rapid_contact, rapid_routes};
use super::surface::Surface;
use super::{Cut, Gap, Request, Track};
use crate::config::{Tool, ToolType};
use crate::ir::Flags;
use glam::DVec3;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

/// Keeps the probe off the surface that the last move left, within single precision.
const FEED_SLACK_MM: f32 = 0.0004;
/// A short move takes the last measurement while its direction stays within 6° of it.
const SAME_DIRECTION: f64 = 0.9945;
/// Along an arc the contact turns with the tool, and holds for 25°.
const SAME_ARC: f64 = 0.9;
/// The share of the cylinder that a thread's teeth cut away.
const THREAD_FILL: f32 = 0.45;

/// Short moves never share a measurement across this many, so a program can be divided there with no effect.
const STAGE_MOVES: usize = 48;
/// Measuring takes this share of the work, and cutting the rest.
const MEASURING_SHARE: f64 = 0.75;
/// The number of measurements from which a second thread pays.
const WORK_FOR_TWO: f64 = 10_000.0;

pub(super) fn simulate(
    blank: Arc<Blank>,
    moves: &[Cut<'_>],
    request: Request<'_>,
    memory_bytes: usize,
    track: &mut Track,
) -> Surface {
    let mut numbers: BTreeMap<u32, u32> = BTreeMap::new();
    let mut cutters = Vec::new();
    for run in moves.chunk_by(|a, b| a.tool.number == b.tool.number) {
        numbers.entry(run[0].tool.number).or_insert_with(|| {
            cutters.push(Cutter::of(run[0].tool));
            cutters.len() as u32 - 1
        });
    }
    let surface = Surface::new(blank, cutters, memory_bytes);
    let new_mill = || Mill {
        surface: surface.clone(),
        law: ChipLaw::new(request.kienzle_exponent()),
        request,
        numbers: &numbers,
        recent: None,
    };
    let mut mill = new_mill();
    match handover(moves).filter(|_| rayon::current_num_threads() > 1 && surface.heights.fits_twice()) {
        // The second thread cuts the first part without measuring it, which is quick, and then goes on in full.
        Some(handover) => {
            let mut later = Track::default();
            let catch_up = || {
                mill.run_all(moves, 0..handover, None);
                mill.run_all(moves, handover..moves.len(), Some(&mut later));
            };
            rayon::join(|| new_mill().run_all(moves, 0..handover, Some(&mut *track)), catch_up);
            let base = track.contacts.len() as u32;
            track.ends.extend(later.ends.iter().map(|end| base + end));
            track.contacts.append(&mut later.contacts);
        }
        None => mill.run_all(moves, 0..moves.len(), Some(&mut *track)),
    }
    mark_remaining(&mill.surface, moves, track);
    mill.surface
}

/// The move at which two threads would finish together; `None` for a program too short to divide.
fn handover(moves: &[Cut<'_>]) -> Option<usize> {
    let work = |cut: &Cut<'_>| {
        if cut.step.is_rapid() { 0.0 } else { (4.0 * cut.step.path.length() / cut.tool.radius_mm()).clamp(0.4, 1000.0) }
    };
    let by_stage: Vec<f64> = moves.chunks(STAGE_MOVES).map(|stage| stage.iter().map(work).sum()).collect();
    let (total, mut done) = (by_stage.iter().sum::<f64>(), 0.0);
    let stages = by_stage.iter().take_while(|&&work| {
        done += work;
        done - work / 2.0 < total / (1.0 + MEASURING_SHARE)
    });
    Some(stages.count() * STAGE_MOVES)
        .filter(|&handover| total > WORK_FOR_TWO && handover > 0 && handover < moves.len())
}

struct Mill<'a> {
    surface: Surface,
    law: ChipLaw,
    request: Request<'a>,
    /// Each tool's place among the cutters.
    numbers: &'a BTreeMap<u32, u32>,
    /// The last measurement of a short move, its direction, and how far it still holds.
    recent: Option<(Contact, DVec3, f64)>,
}

impl Mill<'_> {
    /// Cuts some of the moves, and measures them if there is a track to record them on.
    fn run_all(&mut self, moves: &[Cut<'_>], range: Range<usize>, mut track: Option<&mut Track>) {
        for (index, cut) in moves.iter().enumerate().take(range.end).skip(range.start) {
            let onward =
                moves.get(index + 1).filter(|next| !next.step.is_rapid() && next.tool.number == cut.tool.number);
            self.recent =
                self.recent.filter(|_| index % STAGE_MOVES != 0 && moves[index - 1].tool.number == cut.tool.number);
            self.run(cut, onward, track.as_mut().map(|track| &mut track.contacts));
            match &mut track {
                Some(track) if self.surface.heights.exhausted => {
                    track.gap = Some(Gap {
                        site: cut.step.site,
                        why: "the stock needs more memory than `limits.stock_memory`".into(),
                    });
                    return;
                }
                Some(track) => track.end_move(),
                None => {}
            }
        }
    }

    fn run(&mut self, cut: &Cut<'_>, onward: Option<&Cut<'_>>, contacts: Option<&mut Vec<Contact>>) {
        let (path, cutter) = (&cut.step.path, self.numbers[&cut.tool.number]);
        if cut.step.is_rapid() {
            self.recent = None;
            let contact = self.rapid(cut, cutter);
            return contacts.into_iter().for_each(|contacts| contacts.push(contact));
        }
        let (mut recorder, chords) = (contacts.map(Recorder::new), path.chords(CHORD_TOLERANCE_MM));
        let in_the_clear = Contact { touch: Touch::NEAR, ..Contact::default() };
        if cut.step.flags.intersects(Flags::FROM_UNKNOWN | Flags::TO_UNKNOWN) {
            // From a place that is only assumed, a move is known to be air only if it stays above the stock.
            let above = path.bounds().min.z >= self.surface.blank.bounds.max.z;
            return recorder
                .iter_mut()
                .filter(|_| above)
                .for_each(|recorder| recorder.add(in_the_clear, path.length()));
        }
        let mut from = path.from;
        for (chord, to) in path.flattened(CHORD_TOLERANCE_MM).enumerate() {
            let (length, direction) = (from.distance(to), (to - from).normalize_or_zero());
            let idle = length < 1e-9 || cut.step.flags.contains(Flags::WITHDRAWAL);
            // A face mill cannot plunge, so where it goes straight down, a guessed stock is not really there.
            let beside_stock =
                cut.tool.kind == ToolType::Face && direction.z < -0.999 && self.request.job.stock.is_none();
            match &mut recorder {
                Some(recorder) if idle || beside_stock => recorder.add(in_the_clear, length),
                Some(recorder) => {
                    let runs_on = chord + 1 < chords
                        || onward.is_some_and(|next| next.step.path.direction(0.0).dot(direction) > SAME_DIRECTION);
                    self.feed(cut.tool, cutter, (from, direction, length), (runs_on, chords > 1), recorder);
                }
                None => {}
            }
            if !idle {
                self.remove(cut.tool, cutter, from, to);
            }
            from = to;
        }
    }

    /// A thread is an undercut, which heights cannot hold, so its hole is left as it was drilled.
    fn remove(&mut self, tool: &Tool, cutter: u32, from: DVec3, to: DVec3) {
        if !tool.kind.cuts_threads() {
            let (from, to) = (self.surface.local(from), self.surface.local(to));
            self.surface.heights.cut(from, to, cutter);
        }
    }

    /// The stretch of a line on which the tool or its holder is within a distance of the blank.
    fn near_blank(
        &self,
        tool: &Tool,
        cutter: &Cutter,
        (from, direction, length): (DVec3, DVec3, f64),
        distance: f64,
    ) -> Option<[f64; 2]> {
        let widest = f64::from(cutter.radius)
            .max(tool.shank_diameter_mm / 2.0)
            .max(tool.holder_diameter_mm.unwrap_or(0.0) / 2.0)
            + distance;
        let bounds = &self.surface.blank.bounds;
        clip(
            from,
            direction,
            length,
            (bounds.min - widest).with_z(f64::NEG_INFINITY),
            bounds.max + DVec3::new(widest, widest, distance),
        )
    }

    fn spacing_mm(&self, cutter: &Cutter, lowest_z: f64, direction: DVec3) -> f64 {
        let bounds = &self.surface.blank.bounds;
        if direction.z.abs() > 0.9 {
            return f64::from(cutter.radius / 2.0).clamp(0.1, 1.0).min(bounds.size().z / 2.0).max(LEAD_MM);
        }
        let depth = (bounds.max.z - lowest_z) as f32;
        let working = if depth >= cutter.shoulder || depth <= 0.0 {
            cutter.radius
        } else {
            cutter.ring(cutter.corner_length(depth)).radius
        };
        f64::from(working / 4.0).clamp(0.05, 3.0)
    }

    fn feed(
        &mut self,
        tool: &Tool,
        cutter: u32,
        line: (DVec3, DVec3, f64),
        (runs_on, is_chord): (bool, bool),
        recorder: &mut Recorder<'_>,
    ) {
        let (from, direction, length) = line;
        if let Some((contact, measured, left)) = &mut self.recent
            && runs_on
            && *left >= length
            && measured.dot(direction) > if is_chord { SAME_ARC } else { SAME_DIRECTION }
        {
            *left -= length;
            return recorder.add(*contact, length);
        }
        self.recent = None;
        let cutter = self.surface.heights.cutters[cutter as usize];
        let clearance = self.request.measures_clearance.then_some(self.request.job.goal.clearance_mm);
        // The same places are measured whether or not clearance is, so that `analyze` sees what the optimizer saw.
        let Some(within) = self.near_blank(tool, &cutter, line, self.request.job.goal.clearance_mm) else {
            return recorder.add(Contact::default(), length);
        };
        let spacing = self.spacing_mm(&cutter, from.z.min(from.z + direction.z * length), direction);
        let flutes = tool.flute_length_mm.map_or(f32::INFINITY, |flutes| flutes as f32);
        let reach = if tool.kind == ToolType::ThreadMill { flutes.min(3.0 * cutter.radius) } else { f32::INFINITY };
        let surface = &self.surface;
        let mut probe = Probe::new(surface, cutter, &self.law, FEED_SLACK_MM, [reach, flutes]);
        let mut measure = |at: f64| {
            let tip = surface.local(from + direction * at);
            let mut contact = probe.contact(tip, direction.as_vec3());
            if tool.kind.cuts_threads() {
                (contact.area_mm2, contact.force, contact.torque) =
                    (contact.area_mm2 * THREAD_FILL, contact.force * THREAD_FILL, contact.torque * THREAD_FILL);
            }
            if let Some(clearance) = clearance.filter(|_| !contact.cuts()) {
                contact.touch |= surface.nearness(tip, direction.as_vec3(), &cutter, clearance as f32);
            }
            contact.touch |= body_touch(surface, tool, &cutter, tip);
            contact
        };
        // A chord points the way of its arc only at its middle.
        if runs_on && (length <= spacing || is_chord && length <= 4.0 * spacing) {
            let contact = measure((length / 2.0).max(LEAD_MM));
            self.recent = contact.cuts().then_some((contact, direction, spacing - length));
            recorder.add(contact, length);
        } else {
            recorder.measure(length, within, spacing, &mut measure);
        }
    }

    fn rapid(&mut self, cut: &Cut<'_>, number: u32) -> Contact {
        let path = &cut.step.path;
        if path.bounds().min.z >= self.surface.blank.bounds.max.z {
            return Contact { length_mm: path.length() as f32, ..Contact::default() };
        }
        let mut cutter = self.surface.heights.cutters[number as usize];
        if cut.tool.kind == ToolType::Tap {
            // A tap's lead enters the hole that was drilled for it.
            (cutter.radius, cutter.flat_radius) = (0.7 * cutter.radius, 0.7 * cutter.radius);
        }
        let routes = rapid_routes(cut.step, self.request.rapid_paths, &self.request.job.machine.dynamics.rapid_mm_min);
        let mut probe = Probe::new(
            &self.surface,
            cutter,
            &self.law,
            (RAPID_SLACK_MM as f32).min(cutter.radius / 8.0),
            [f32::INFINITY; 2],
        );
        let mut met = vec![Vec::new(); routes.len()];
        for (route, contacts) in routes.iter().zip(&mut met) {
            for leg in route.windows(2) {
                let (direction, length) = ((leg[1] - leg[0]).normalize_or_zero(), leg[0].distance(leg[1]));
                let Some(within) =
                    self.near_blank(cut.tool, &cutter, (leg[0], direction, length), 0.0).filter(|_| length > LEAD_MM)
                else {
                    continue;
                };
                Recorder::new(contacts).measure(
                    length,
                    within,
                    2.0 * self.spacing_mm(&cutter, leg[0].z.min(leg[1].z), direction),
                    &mut |at| {
                        let tip = self.surface.local(leg[0] + direction * at);
                        let contact = probe.contact(tip, direction.as_vec3());
                        let body = if direction.z > 0.999 {
                            Touch::empty()
                        } else {
                            body_touch(&self.surface, cut.tool, &cutter, tip)
                        };
                        Contact { touch: body, ..contact }
                    },
                );
            }
        }
        let contact = rapid_contact(&met, path.length());
        // What a crash takes away is gone, so that one fault is not reported again by every move after it.
        if let Some(route) = routes.first().filter(|_| contact.cuts() && !contact.touch.contains(Touch::ONE_PATH_ONLY))
        {
            route.windows(2).for_each(|leg| self.remove(cut.tool, number, leg[0], leg[1]));
        }
        contact
    }
}

/// Whether a shank that is wider than the flutes, or the holder, is in the stock.
#[inline]
fn body_touch(surface: &Surface, tool: &Tool, cutter: &Cutter, tip: glam::Vec3) -> Touch {
    let shank = tool.flute_length_mm.map(|from| (Touch::SHANK, from, tool.shank_diameter_mm));
    let holder = tool.stickout_mm.zip(tool.holder_diameter_mm).map(|(from, diameter)| (Touch::HOLDER, from, diameter));
    let hits = |&(_, from_mm, diameter_mm): &(Touch, f64, f64)| {
        let radius = (diameter_mm / 2.0 - RAPID_SLACK_MM) as f32;
        radius > cutter.radius && surface.any_above(tip.truncate(), radius, tip.z + (from_mm + RAPID_SLACK_MM) as f32)
    };
    shank.into_iter().chain(holder).filter(hits).map(|(touch, ..)| touch).collect()
}

/// Marks the contacts whose surface is still on the finished part.
fn mark_remaining(surface: &Surface, moves: &[Cut<'_>], track: &mut Track) {
    const MOVES_AT_ONCE: usize = 2048;
    const MOST_PLACES: f64 = 64.0;
    let mut batches = Vec::new();
    let (mut rest, mut start) = (&mut track.contacts[..], 0);
    for (moves, ends) in moves.chunks(MOVES_AT_ONCE).zip(track.ends.chunks(MOVES_AT_ONCE)) {
        let end = ends.last().map_or(start, |&end| end);
        let (own, later) = rest.split_at_mut((end - start) as usize);
        batches.push((moves, ends, own, start));
        (rest, start) = (later, end);
    }
    batches.into_par_iter().for_each(|(moves, ends, contacts, start)| {
        let (mut reader, mut from) = (surface.heights.reader(), 0);
        for (cut, &end) in moves.iter().zip(ends) {
            let own = &mut contacts[std::mem::replace(&mut from, (end - start) as usize)..(end - start) as usize];
            if cut.step.is_rapid() || cut.tool.kind.cuts_threads() {
                continue;
            }
            let (path, cutter) = (&cut.step.path, Cutter::of(cut.tool));
            let (total, mut done) =
                (own.iter().map(|contact| f64::from(contact.length_mm)).sum::<f64>().max(1e-9), 0.0);
            for contact in own {
                let length = f64::from(contact.length_mm);
                let places = (length / f64::from(cutter.radius)).ceil().clamp(1.0, MOST_PLACES);
                let marks_the_part = contact.cuts() || contact.touch.contains(Touch::GRAZING);
                for place in 0..if marks_the_part { places as u32 } else { 0 } {
                    let share = (done + length * (f64::from(place) + 0.5) / places) / total;
                    contact.touch |= surface.remaining(
                        &mut reader,
                        surface.local(path.point(share)),
                        path.direction(share).as_vec3(),
                        &cutter,
                        contact,
                    );
                }
                done += length;
            }
        }
    });
}
