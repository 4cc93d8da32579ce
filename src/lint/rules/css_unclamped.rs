use crate::config::Level;
use crate::ir::{Event, Op, Speed};
use crate::lint::findings::{Detail, Findings};
use crate::lint::{Rule, Scene, Watch};

pub(super) const RULE: Rule = Rule {
    name: "css-unclamped",
    group: "state",
    summary: "Constant surface speed with no limit on the spindle.",
    why: "As the tool nears the axis the spindle runs up to the machine's top speed, which the chuck may not \
        hold the part at.",
    advice: "put G50 S (G92 S in systems B and C, D on LinuxCNC) before G96",
    example: "G0 X60. Z5.\nG96 S200 M3\nG0 X0.",
    example_config: "machine.kind = \"lathe\"",
    watch: Some(|| Box::new(Unclamped::default())),
    ..Rule::BLANK
};

#[derive(Default)]
struct Unclamped {
    /// Where G96 began. The clamp may still come before the next move.
    start: Option<(Op, usize)>,
    reported: bool,
}

impl Watch for Unclamped {
    fn scan(&mut self, ops: &[Op], first: usize, _: &Scene<'_>, out: &mut Findings<'_>) {
        for (number, op) in (first..).zip(ops) {
            match op {
                _ if self.reported => break,
                Op::Event { event: Event::Spindle { spindle, .. }, .. } => {
                    self.start =
                        self.start.or(Some((*op, number))).filter(|_| matches!(spindle.speed, Speed::Surface(_)));
                }
                Op::Move(step) if step.spindle.clamp_rpm.is_infinite() && self.start.is_some() => {
                    let Some((start, number)) = self.start.take() else { continue };
                    out.add(&start, number, Level::Warning, 0.0, || {
                        Detail::new("G96 runs with no clamp on the spindle's speed")
                    });
                    self.reported = true;
                }
                _ => {}
            }
        }
    }
}
