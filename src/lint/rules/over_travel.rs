use crate::config::Level;
use crate::ir::{Bounds, Flags, Op};
use crate::lint::findings::{Detail, Findings};
use crate::lint::{Rule, Scene, Watch};
use crate::text::figure;

pub(super) const RULE: Rule = Rule {
    name: "over-travel",
    group: "machine",
    summary: "A move beyond the end of an axis.",
    why: "The control stops there, perhaps in the middle of a cut. Arcs count with their bulges. Without the \
        place of G54, only a program that spans more than the whole travel is found.",
    advice: "move the part on the table, or correct `setup.offsets`",
    example: "G0 X0. Y0.\nG2 X40. Y0. I20. J0. F300.",
    example_config: "setup.offsets.g54 = [-300, -15, -400]",
    watch: Some(|| Box::new(OverTravel::default())),
    fold_within: 50,
    lacks: |scene| {
        (scene.job.machine.travel_mm.is_none() || !scene.job.setup.offsets.contains_key(&1))
            .then_some("the travel and the place of G54")
    },
    ..Rule::BLANK
};

const SLACK_MM: f64 = 0.001;
const AXES: [char; 3] = ['X', 'Y', 'Z'];

#[derive(Default)]
struct OverTravel {
    /// Everything reached so far on the first part, while its place is unknown.
    span: Option<Bounds>,
    reported: bool,
}

impl Watch for OverTravel {
    fn scan(&mut self, ops: &[Op], first: usize, scene: &Scene<'_>, out: &mut Findings<'_>) {
        let Some(travel) = scene.job.machine.travel_mm else { return };
        let (zero, lathe) = (scene.job.setup.offsets.get(&1), scene.job.is_lathe());
        for (number, op) in (first..).zip(ops) {
            let Some(step) = op.as_move().filter(|step| step.frame == 1 && !step.flags.contains(Flags::TO_UNKNOWN))
            else {
                continue;
            };
            let inside = |span: &Bounds| step.path.to.cmpge(span.min).all() && step.path.to.cmple(span.max).all();
            if step.path.arc.is_none() && self.span.as_ref().is_some_and(inside) {
                continue;
            }
            // The start was checked as the end of the move before.
            let mut bounds = if step.path.arc.is_some() {
                step.path.bounds()
            } else {
                Bounds { min: step.path.to, max: step.path.to }
            };
            let mut beyond = match zero {
                Some(&zero) => (bounds.max + zero).max(-travel - bounds.min - zero),
                None => {
                    bounds.merge(self.span.unwrap_or(bounds));
                    self.span = Some(bounds);
                    bounds.size() - travel
                }
            };
            beyond.y = if lathe { 0.0 } else { beyond.y };
            if beyond.cmpgt(glam::DVec3::splat(SLACK_MM)).any() && !self.reported {
                let (axis, by) = (beyond.max_position(), figure(beyond.max_element()));
                let (level, message) = match zero {
                    Some(_) => (Level::Error, format!("{} goes {by} mm beyond its travel", AXES[axis])),
                    None => (
                        Level::Warning,
                        format!("the program spans {by} mm more in {} than the machine travels", AXES[axis]),
                    ),
                };
                out.add(op, number, level, beyond.max_element(), || Detail::new(message));
                self.reported = zero.is_none();
            }
        }
    }
}
