//! G41 and G42. A contour is held until it ends, and then offset as a whole.

use super::Interpreter;
use super::modes::Compensation;
use super::offset::{Element, Shifted, offset_contour};
use crate::config::Tool;
use crate::ir::{FaultKind, Flags, Move, Op, Path, Plane};
use crate::text::decimal;
use glam::{DVec2, DVec3};
use std::collections::BTreeMap;

#[derive(Debug, Default)]
pub(super) struct Compensator {
    contour: Vec<Op>,
    setting: Option<(Compensation, Plane)>,
    /// Where the tool really is, while that differs from the programmed position.
    pub(super) actual: Option<DVec3>,
    /// Whether each tool's offset was judged to be its whole radius.
    judged: BTreeMap<u32, bool>,
}

impl<'a> Interpreter<'a> {
    #[inline]
    pub(super) fn compensate(&mut self, mut op: Op) {
        if let Some(setting) = self.modes.compensation.filter(|_| !self.lathe.capturing) {
            if self.compensator.setting.is_none() {
                let mirrored = self.frames.plane_scale(self.modes.plane).map_or(1.0, f64::signum);
                self.compensator.setting =
                    Some((Compensation { side: setting.side * mirrored, ..setting }, self.modes.plane));
            }
            return self.compensator.contour.push(op);
        }
        if self.compensator.actual.is_some()
            && !self.lathe.capturing
            && let Op::Move(step) = &mut op
            && let Some(actual) = self.compensator.actual.take()
        {
            step.flags.remove(Flags::PLAIN);
            match step.path.arc {
                None => step.path.from = actual,
                Some(_) => self.out.push(Op::Move(Move {
                    path: Path::line(actual, step.path.from),
                    turn_deg: [0.0; 3],
                    ..*step
                })),
            }
        }
        self.out.push(op);
    }

    pub(super) fn flush_contour(&mut self) {
        let Some((setting, plane)) = self.compensator.setting.take() else { return };
        let ops = std::mem::take(&mut self.compensator.contour);
        let flat = |step: &Move| Some(Element::of(&step.path, plane)).filter(|element| !element.is_point());
        let contour: Vec<Element> = ops.iter().filter_map(Op::as_move).filter_map(flat).collect();
        let (left_mm, tip, certain) = self.offset_of(setting, &contour, plane);
        let mut shifted = self.with_lead_in(&contour, left_mm).into_iter();
        let mut at = self.compensator.actual.take();
        let mut leading_in = true;
        for op in ops {
            let Op::Move(mut step) = op else {
                self.out.push(op);
                continue;
            };
            let from = at.unwrap_or(step.path.from);
            let (low, high) = (plane.height(step.path.from), plane.height(step.path.to));
            step.flags.remove(Flags::PLAIN);
            match flat(&step).and_then(|_| shifted.next()) {
                // An arc in another plane is carried along as it is.
                _ if left_mm == 0.0 && at.is_none() => {}
                Some(_) if step.path.arc.is_some_and(|arc| arc.plane != plane) => {
                    step.path = step.path.shifted(from - step.path.from)
                }
                Some(Shifted { corner, element, gouges }) => {
                    if gouges && !leading_in {
                        let radius = decimal(left_mm.abs(), 3);
                        let guess =
                            if certain { "" } else { ", if its offset is the whole radius as judged from the program" };
                        let message = format!(
                            "a tool of radius {radius} mm cannot follow this move without cutting into the contour{guess}"
                        );
                        self.note_at(FaultKind::CompGouge, step.site, certain, message);
                    }
                    let around = corner.iter().map(|piece| Move {
                        path: piece.path(plane, low, low).shifted(tip),
                        turn_deg: [0.0; 3],
                        ..step
                    });
                    self.out.extend(around.map(Op::Move));
                    step.path = element.path(plane, low, high).shifted(tip);
                    if std::mem::take(&mut leading_in) {
                        step.path = lead_in(from, &step.path, plane);
                    }
                }
                None => step.path = Path::line(from, plane.lift(plane.project(from), high)),
            }
            at = Some(step.path.to).filter(|_| left_mm != 0.0 || at.is_some());
            self.out.push(Op::Move(step));
        }
        self.compensator.actual = at;
    }

    fn with_lead_in(&self, contour: &[Element], left_mm: f64) -> Vec<Shifted> {
        let [first, rest @ ..] = contour else { return Vec::new() };
        if self.traits.offsets_lead_in || rest.is_empty() {
            return offset_contour(contour, left_mm, self.traits.ngc);
        }
        let mut shifted = offset_contour(rest, left_mm, self.traits.ngc);
        let element = Element::line(first.from, shifted[0].element.from);
        shifted.insert(0, Shifted { corner: Vec::new(), element, gouges: false });
        shifted
    }

    /// The offset to the left, the way from the centre of a lathe tool's nose to its programmed tip, and whether the
    /// offset is certain.
    fn offset_of(&mut self, setting: Compensation, contour: &[Element], plane: Plane) -> (f64, DVec3, bool) {
        // On LinuxCNC, D names a tool. Elsewhere it names a register, which belongs to the tool in the spindle.
        let number = setting.register.filter(|_| self.traits.ngc).unwrap_or(self.tool_in_spindle());
        let job = self.job;
        let tool: Option<&'a Tool> = job.tools.get(&number);
        let (radius_mm, certain) = match (setting.radius_mm, tool) {
            (Some(radius), _) => (radius, true),
            _ if setting.register == Some(0) || contour.is_empty() => (0.0, true),
            (None, Some(tool)) => {
                let radius = if tool.kind.is_insert() { tool.corner_radius_mm } else { tool.radius_mm() };
                let full =
                    tool.full_compensation.unwrap_or_else(|| self.judge_offset(tool, contour, radius * setting.side));
                (
                    if full { radius } else { 0.0 },
                    tool.stated && (tool.full_compensation.is_some() || tool.kind.is_insert()),
                )
            }
            (None, None) => {
                self.assume(format!("The size of T{number} is unknown, so G41 and G42 offset it by nothing."));
                (0.0, false)
            }
        };
        let tip = match tool {
            _ if !self.is_lathe() || plane != Plane::Zx => DVec3::ZERO,
            Some(tool) => {
                DVec3::new(if tool.internal { 1.0 } else { -1.0 }, 0.0, if tool.left_hand { 1.0 } else { -1.0 })
                    * radius_mm
            }
            None => DVec3::new(-radius_mm, 0.0, -radius_mm),
        };
        (radius_mm * setting.side, tip, certain)
    }

    /// A path for the tool's centre, posted for wear offsets, has a short lead-in or tight inside arcs, and rolls round
    /// its outside corners. A part's own outline has sharp ones.
    fn judge_offset(&mut self, tool: &Tool, contour: &[Element], left_mm: f64) -> bool {
        if let Some(&full) = self.compensator.judged.get(&tool.number) {
            return full;
        }
        let lead_in_fits = contour.first().is_some_and(|first| first.from.distance(first.to) > left_mm.abs() * 0.999);
        let fits = !offset_contour(&contour[1..], left_mm, true).iter().any(|each| each.gouges);
        let sharp = contour[1..]
            .windows(2)
            .any(|pair| pair[0].tangent(true).angle_to(pair[1].tangent(false)) * left_mm.signum() < -0.3);
        let full = tool.kind.is_insert() || lead_in_fits && (sharp || fits && tool.stated);
        self.compensator.judged.insert(tool.number, full);
        let by = if full { "its whole radius" } else { "wear alone, which is taken as nothing" };
        if !tool.kind.is_insert() {
            self.assume(format!("G41 and G42 are judged to offset T{} by {by}.", tool.number));
        }
        full
    }
}

/// The first move of a contour, from where the tool is. An arc keeps its direction at the end.
fn lead_in(from: DVec3, offset: &Path, plane: Plane) -> Path {
    let (start, element) = (plane.project(from), Element::of(offset, plane));
    let reshaped = element.arc.and_then(|(center, sweep)| {
        let (inward, chord): (DVec2, DVec2) = ((center - element.to).try_normalize()?, start - element.to);
        let radius = chord.length_squared() / (2.0 * chord.dot(inward));
        (radius > 0.0 && radius < 1e6)
            .then(|| Element::arc(start, element.to, element.to + inward * radius, sweep > 0.0))
    });
    reshaped.unwrap_or(Element::line(start, element.to)).path(plane, plane.height(from), plane.height(offset.to))
}
