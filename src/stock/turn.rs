//! Runs a lathe's moves over the section: measure each, then cut it.

use super::blank::Blank;
use super::contact::{Contact, Touch};
use super::insert::Insert;
use super::probe::ChipLaw;
use super::sampling::{CHORD_TOLERANCE_MM, LEAD_MM, RAPID_SLACK_MM, Recorder, clip, rapid_contact, rapid_routes};
use super::section::Section;
use super::{Cut, Gap, Request, Track};
use crate::config::{Tool, ToolType};
use crate::ir::Flags;
use glam::{DVec2, DVec3};
use std::f64::consts::TAU;
use std::sync::Arc;

const SPACING_MM: f64 = 0.5;
/// A surface counts as remaining if later cuts took less than this from it.
const REMAINS_WITHIN_MM: f64 = 0.012;

pub(super) fn simulate(blank: Arc<Blank>, moves: &[Cut<'_>], request: Request<'_>, track: &mut Track) -> Section {
    let mut lathe = Lathe {
        section: Section::new(blank),
        threaded: Vec::new(),
        engaged_mm: 0.0,
        law: ChipLaw::new(request.kienzle_exponent()),
        request,
    };
    'moves: for run in moves.chunk_by(|a, b| a.tool.number == b.tool.number) {
        let insert = Insert::of(run[0].tool);
        for cut in run {
            if let Some(why) = lathe.beyond_model(cut) {
                track.gap = Some(Gap { site: cut.step.site, why: why.into() });
                break 'moves;
            }
            lathe.run(cut, &insert, &mut track.contacts);
            track.end_move();
        }
    }
    let (mut from, mut ends) = (0, track.ends.iter());
    for run in moves.chunk_by(|a, b| a.tool.number == b.tool.number) {
        let insert = Insert::of(run[0].tool);
        for (cut, &end) in run.iter().zip(&mut ends) {
            lathe.mark_remaining(
                cut,
                &insert,
                &mut track.contacts[std::mem::replace(&mut from, end as usize)..end as usize],
            );
        }
    }
    lathe.section
}

struct Lathe<'a> {
    section: Section,
    /// How deep each slice has been threaded. A thread leaves its crests, so the section itself keeps them.
    threaded: Vec<f32>,
    /// The depth of cut at the end of the last feed move.
    engaged_mm: f64,
    law: ChipLaw,
    request: Request<'a>,
}

fn flat(point: DVec3, insert: &Insert) -> DVec2 {
    DVec2::new(point.z, point.x * insert.side)
}

impl Lathe<'_> {
    /// A slice has one ring, and tools work on the positive side of the axis.
    fn beyond_model(&self, cut: &Cut<'_>) -> Option<&'static str> {
        let path = &cut.step.path;
        let along_z = (path.to.z - path.from.z).abs() > 3.0 * (path.to.x - path.from.x).abs();
        if cut.step.is_rapid() || !cut.tool.kind.is_insert() {
            None
        } else if path.from.x.max(path.to.x) < -3.0 {
            Some("the tool works beyond the axis")
        } else if cut.tool.kind == ToolType::Groove
            && along_z
            && path.from.z >= self.section.blank.bounds.max.z
            && self.section.holds(path.to.z + 0.01, path.to.x + 4.0 * if cut.tool.internal { -1.0 } else { 1.0 })
        {
            Some("a groove in a face is not simulated")
        } else {
            None
        }
    }

    fn run(&mut self, cut: &Cut<'_>, insert: &Insert, contacts: &mut Vec<Contact>) {
        let path = &cut.step.path;
        if cut.step.is_rapid() {
            return contacts.push(self.rapid(cut, insert));
        } else if cut.step.flags.intersects(Flags::FROM_UNKNOWN | Flags::TO_UNKNOWN) {
            return;
        }
        let (start, mut from, mut volume_mm3) = (contacts.len(), path.from, 0.0);
        let (mut recorder, chords) = (Recorder::new(contacts), path.chords(CHORD_TOLERANCE_MM));
        for to in path.flattened(CHORD_TOLERANCE_MM) {
            let (length, direction) = (from.distance(to), (to - from).normalize_or_zero());
            let mut measure = |at: f64| self.measure(cut.tool, insert, from + direction * at, direction);
            match self.near_blank(cut.tool, from, direction, length) {
                _ if length < 1e-9 || cut.step.flags.contains(Flags::WITHDRAWAL) => {
                    recorder.add(Contact { touch: Touch::NEAR, ..Contact::default() }, length)
                }
                Some(_) if chords > 1 && length < SPACING_MM => {
                    recorder.add(measure((length / 2.0).max(LEAD_MM)), length)
                }
                Some(within) => recorder.measure(length, within, SPACING_MM, &mut measure),
                None => recorder.add(Contact::default(), length),
            }
            volume_mm3 += self.remove(cut.tool, insert, from, to);
            from = to;
        }
        // The slices give the volume more exactly than the samples along the path do.
        let sampled_mm3: f64 = contacts[start..].iter().map(Contact::volume_mm3).sum();
        if sampled_mm3 > 0.0 && volume_mm3 > 0.0 {
            contacts[start..].iter_mut().for_each(|contact| contact.area_mm2 *= (volume_mm3 / sampled_mm3) as f32);
        }
        self.allow_for_lean(cut, &mut contacts[start..]);
    }

    /// The outline holds an edge beyond 90° upright, so it meets a shoulder all at once. The real edge leans back, and
    /// gets into the wall only as fast as its lean lets it: a finishing pass ends long before it is in.
    fn allow_for_lean(&mut self, cut: &Cut<'_>, contacts: &mut [Contact]) {
        let turns = matches!(cut.tool.kind, ToolType::Turn | ToolType::BoringBar);
        let lean = if turns { (cut.tool.edge_angle_deg - 90.0).to_radians().tan() } else { 0.0 };
        let along_z = [0.0, 1.0].iter().all(|&share| cut.step.path.direction(share).z.abs() > 0.5);
        for contact in contacts {
            let on_edge_mm = self.engaged_mm.max(cut.tool.corner_radius_mm) + f64::from(contact.length_mm) / lean;
            if lean > 1e-3 && along_z && f64::from(contact.ap_mm) > on_edge_mm {
                let share = on_edge_mm as f32 / contact.ap_mm;
                (contact.ap_mm, contact.force, contact.torque) =
                    (contact.ap_mm * share, contact.force * share, contact.torque * share);
            }
            self.engaged_mm = f64::from(contact.ap_mm);
        }
    }

    fn near_blank(&self, tool: &Tool, from: DVec3, direction: DVec3, length: f64) -> Option<[f64; 2]> {
        let (bounds, margin) = (&self.section.blank.bounds, self.request.job.goal.clearance_mm + 1.0);
        let reach = if tool.kind.is_insert() { 15.0_f64.max(tool.width_mm) } else { 0.0 };
        let min = DVec3::new(f64::NEG_INFINITY, f64::NEG_INFINITY, bounds.min.z - reach - margin - tool.diameter_mm);
        clip(
            from,
            direction,
            length,
            min,
            DVec3::new(
                self.section.largest_radius_mm + tool.radius_mm() + margin,
                f64::INFINITY,
                bounds.max.z + reach + margin,
            ),
        )
    }

    fn remove(&mut self, tool: &Tool, insert: &Insert, from: DVec3, to: DVec3) -> f64 {
        match tool.kind {
            ToolType::Tap => 0.0,
            ToolType::Thread => {
                self.threaded.resize(self.section.outer.len(), 0.0);
                for slice in self.section.slices(from.z.min(to.z), from.z.max(to.z)) {
                    let share = (self.section.middle(slice) - from.z) / (to.z - from.z);
                    self.threaded[slice] =
                        self.threaded[slice].max(self.thread_depth(slice, from.lerp(to, share).x, insert) as f32);
                }
                0.0
            }
            kind => {
                let volume_mm3 = self.section.cut(&insert.swept(flat(from, insert), flat(to, insert)), insert.side);
                if kind == ToolType::Groove && volume_mm3 > 0.0 {
                    let along = if tool.left_hand { [-0.6, -0.4] } else { [0.4, 0.6] };
                    self.section.drop_parted(to.z + along[0] * tool.width_mm, to.z + along[1] * tool.width_mm);
                } else if volume_mm3 > 0.0 {
                    self.section.parted = None;
                }
                volume_mm3
            }
        }
    }

    fn thread_depth(&self, slice: usize, tip_radius_mm: f64, insert: &Insert) -> f64 {
        let (inner, outer) = (f64::from(self.section.inner[slice]), f64::from(self.section.outer[slice]));
        if outer <= inner {
            0.0
        } else if insert.side > 0.0 {
            outer - tip_radius_mm
        } else {
            tip_radius_mm - inner
        }
    }

    fn measure(&self, tool: &Tool, insert: &Insert, tip: DVec3, direction: DVec3) -> Contact {
        let mut contact = if tool.kind == ToolType::Thread {
            self.thread_contact(tool, insert, tip, 0.0)
        } else {
            self.contact(tool, insert, tip, direction, 0.0)
        };
        if self.request.measures_clearance && !contact.cuts() {
            let (tip, clearance) = (flat(tip, insert), self.request.job.goal.clearance_mm);
            let (center, radius) = insert.nose;
            let around = |distance: f64| {
                let spokes = (0..16).map(move |step| DVec2::from_angle(TAU * f64::from(step) / 16.0) * distance);
                spokes.map(|spoke| tip + center + spoke).any(|point| self.section.holds(point.x, point.y * insert.side))
            };
            let body = insert
                .outline
                .iter()
                .flat_map(|&point| [DVec2::NEG_X, DVec2::X, DVec2::NEG_Y].map(|way| tip + point + way * clearance));
            contact.touch.set(
                Touch::NEAR,
                around(radius + clearance)
                    || body.into_iter().any(|point| self.section.holds(point.x, point.y * insert.side)),
            );
            contact.touch.set(Touch::GRAZING, tool.kind.is_insert() && around(radius * 1.02 + 0.02));
        }
        contact
    }

    /// Each pass of a V cuts the difference between two triangles.
    fn thread_contact(&self, tool: &Tool, insert: &Insert, tip: DVec3, slack_mm: f64) -> Contact {
        let Some(slice) = self.section.slice_at(tip.z) else { return Contact::default() };
        let (depth, before) =
            (self.thread_depth(slice, tip.x, insert), f64::from(self.threaded.get(slice).copied().unwrap_or(0.0)));
        if depth <= before + slack_mm + 1e-4 {
            return Contact::default();
        }
        let half = (tool.point_angle_deg / 2.0).min(80.0).to_radians();
        let (area, chip) = ((depth * depth - before * before) * half.tan(), (depth - before) * half.sin());
        let (radius, force) =
            (tip.x.abs() + insert.side * depth / 2.0, area / chip * chip.powf(1.0 - self.request.kienzle_exponent()));
        // A full thread is 0.61 leads deep; with no pitch given, the volume takes the groove as wide as the lead.
        let lead = tool.pitch_mm.unwrap_or(2.0 * depth * half.tan());
        let [area_mm2, force, torque, chip, radius_mm, ap_mm] =
            [TAU * radius * area / lead, force, force * radius, chip, radius, depth - before].map(|value| value as f32);
        Contact { area_mm2, force, torque, chip, radius_mm, ap_mm, touch: Touch::FIXED_CHIP, ..Contact::default() }
    }

    /// The chip is as wide as the edges in the cut reach across the feed, and `sin κ` times the feed thick.
    fn contact(&self, tool: &Tool, insert: &Insert, tip: DVec3, direction: DVec3, slack_mm: f64) -> Contact {
        let (tip, direction) = (flat(tip, insert), flat(direction, insert));
        let slack = DVec2::new(0.6 * self.section.slice_mm, 0.0003) + slack_mm;
        let (mut width, mut moment, mut chip, mut largest) = (0.0, 0.0, 0.0_f64, 0.0_f64);
        for edge in insert.outline.windows(2) {
            let normal = -(edge[1] - edge[0]).normalize().perp();
            let (thickness, start) = (normal.dot(direction), tip + edge[0] - normal * slack);
            let span = edge[1] - edge[0];
            if thickness > 1e-4 {
                self.in_material(start, span, insert.side, |from, to| {
                    let radii = [from, to].map(|share| (start.y + span.y * share).abs());
                    let across = span.length() * (to - from) * thickness;
                    (width, moment) = (width + across, moment + across * f64::midpoint(radii[0], radii[1]));
                    (chip, largest) = (chip.max(thickness), largest.max(radii[0]).max(radii[1]));
                });
            }
        }
        if width < 0.003 {
            return Contact::default();
        }
        if tool.kind.is_insert()
            && tool.edge_angle_deg > 90.0
            && tool.kind != ToolType::Groove
            && direction.x.abs() > 0.99
        {
            chip = chip.min(tool.edge_angle_deg.to_radians().sin());
        }
        let (mean, fill) = (moment / width, if tool.kind == ToolType::Tap { 0.45 } else { 1.0 });
        let force = width / chip * f64::from(self.law.at(chip as f32));
        let radius = if tool.kind.is_insert() { mean } else { largest };
        let [area_mm2, force, torque, chip, radius_mm, ap_mm] =
            [TAU * moment * fill, force, force * mean, chip, radius, width].map(|value| value as f32);
        Contact { area_mm2, force, torque, chip, radius_mm, ap_mm, ..Contact::default() }
    }

    /// Calls `found` with each stretch of a line, in shares of it, that lies in material.
    fn in_material(&self, start: DVec2, span: DVec2, side: f64, mut found: impl FnMut(f64, f64)) {
        let bounds = &self.section.blank.bounds;
        let (min, max) =
            (DVec3::new(bounds.min.z, 0.0, -1.0), DVec3::new(bounds.max.z, self.section.largest_radius_mm, 1.0));
        let radial = |point: DVec2| DVec3::new(point.x, point.y * side, 0.0);
        let Some([first, last]) = clip(radial(start), radial(span), 1.0, min - 1e-3, max + 1e-3) else { return };
        let holds = |share: f64| self.section.holds(start.x + span.x * share, (start.y + span.y * share) * side);
        let length = span.length() * (last - first);
        let steps = (length / 0.25).ceil().clamp(1.0, 48.0);
        let (mut before, mut entered) = (first, holds(first).then_some(first));
        for share in (1..=steps as u32).map(|step| first + (last - first) * f64::from(step) / steps) {
            if holds(share) != entered.is_some() {
                let mut edge = [before, share];
                for _ in 0..12 {
                    let middle = f64::midpoint(edge[0], edge[1]);
                    edge[usize::from(holds(middle) != entered.is_some())] = middle;
                }
                match entered.take() {
                    Some(from) => found(from, edge[0]),
                    None => entered = Some(edge[1]),
                }
            }
            before = share;
        }
        entered.into_iter().for_each(|from| found(from, last));
    }

    fn rapid(&mut self, cut: &Cut<'_>, insert: &Insert) -> Contact {
        let routes = rapid_routes(cut.step, self.request.rapid_paths, &self.request.job.machine.dynamics.rapid_mm_min);
        let mut met = vec![Vec::new(); routes.len()];
        for (route, contacts) in routes.iter().zip(&mut met) {
            for leg in route.windows(2) {
                let (direction, length) = ((leg[1] - leg[0]).normalize_or_zero(), leg[0].distance(leg[1]));
                let Some(within) = self.near_blank(cut.tool, leg[0], direction, length).filter(|_| length > LEAD_MM)
                else {
                    continue;
                };
                Recorder::new(contacts).measure(length, within, 2.0 * SPACING_MM, &mut |at| match cut.tool.kind {
                    ToolType::Thread if direction.x * insert.side > 0.1 => Contact::default(),
                    ToolType::Thread => self.thread_contact(cut.tool, insert, leg[0] + direction * at, 0.3),
                    ToolType::Tap => self.contact(cut.tool, insert, leg[0] + direction * at, direction, 2.0),
                    _ => Some(self.contact(cut.tool, insert, leg[0] + direction * at, direction, RAPID_SLACK_MM))
                        .filter(|contact| f64::from(contact.ap_mm) > RAPID_SLACK_MM)
                        .unwrap_or_default(),
                });
            }
        }
        let mut contact = rapid_contact(&met, cut.step.path.length());
        contact.touch &= Touch::ONE_PATH_ONLY;
        if let Some(route) = routes.first().filter(|_| contact.cuts() && contact.touch.is_empty()) {
            route.windows(2).for_each(|leg| _ = self.remove(cut.tool, insert, leg[0], leg[1]));
        }
        contact
    }

    fn mark_remaining(&self, cut: &Cut<'_>, insert: &Insert, contacts: &mut [Contact]) {
        if cut.step.is_rapid() || !matches!(cut.tool.kind, ToolType::Turn | ToolType::BoringBar | ToolType::Groove) {
            return;
        }
        let (path, (center, radius)) = (&cut.step.path, insert.nose);
        let (total, mut done) = (path.length().max(1e-9), 0.0);
        for contact in contacts {
            let length = f64::from(contact.length_mm);
            let places = (length / SPACING_MM).ceil().clamp(1.0, 2000.0);
            let remains = (0..places as u32).any(|place| {
                let share = (done + length * (f64::from(place) + 0.5) / places) / total;
                let (nose, beside) =
                    (flat(path.point(share), insert) + center, flat(path.direction(share), insert).perp());
                // Only the nose's side of the tool leaves a surface: that towards the axis or the chuck.
                let sides = [beside, -beside]
                    .into_iter()
                    .filter(|way| way.y < 0.1 && (way.y < -0.1 || way.x * center.x <= 0.0));
                sides
                    .map(|way| nose + way * (radius + REMAINS_WITHIN_MM))
                    .any(|point| self.section.holds(point.x, point.y * insert.side))
            });
            contact
                .touch
                .set(Touch::FLOOR_REMAINS, remains && (contact.cuts() || contact.touch.contains(Touch::GRAZING)));
            done += length;
        }
    }
}
