use crate::config::Level;
use crate::ir::{Event, Flags, Op};
use crate::lint::findings::{Detail, Findings};
use crate::lint::{Rule, Scene, Watch};

pub(super) const RULE: Rule = Rule {
    name: "missing-length-offset",
    group: "state",
    summary: "A Z move before the tool has its G43.",
    why: "The control then positions the spindle, or the tool before, where the tip should be. A program that \
        never uses G43 is taken to be for a machine whose Z is set for each tool.",
    advice: "give G43 with the tool's H before its first Z move",
    example: "G49\nG0 X-10. Y0. Z5.\nG43 H1 Z5.",
    watch: Some(|| Box::new(MissingLengthOffset::default())),
    ..Rule::BLANK
};

const MOST_HELD: usize = 1000;

#[derive(Default)]
struct MissingLengthOffset {
    ever_offset: bool,
    has_tool: bool,
    /// The first such move since each change of tool or offset, and whether a feed move followed it.
    suspects: Vec<(Op, usize, bool)>,
    open: bool,
}

impl Watch for MissingLengthOffset {
    fn scan(&mut self, ops: &[Op], first: usize, _: &Scene<'_>, _: &mut Findings<'_>) {
        for (number, op) in (first..).zip(ops) {
            match op {
                Op::Event { event: Event::ToolChange { tool, .. }, .. } => {
                    (self.has_tool, self.open) = (*tool != 0, false)
                }
                Op::Move(step) if !step.flags.contains(Flags::NO_LENGTH_OFFSET) => {
                    (self.ever_offset, self.open) = (true, false)
                }
                Op::Move(step) if self.open => {
                    self.suspects.last_mut().into_iter().for_each(|(.., feeds)| *feeds |= !step.is_rapid())
                }
                Op::Move(step)
                    if self.has_tool
                        && step.flags & (Flags::COMMANDS_Z | Flags::MACHINE_COORDINATES) == Flags::COMMANDS_Z
                        && self.suspects.len() < MOST_HELD =>
                {
                    self.suspects.push((*op, number, !step.is_rapid()));
                    self.open = true;
                }
                _ => {}
            }
        }
    }

    fn finish(&mut self, scene: &Scene<'_>, out: &mut Findings<'_>) {
        for (op, number, feeds) in self.suspects.iter().filter(|_| self.ever_offset && !scene.job.is_lathe()) {
            let Op::Move(step) = op else { continue };
            // Posts for hobby controls lift the tool before its G43, which does no harm.
            let lifts = step.path.to.z > step.path.from.z && !step.flags.contains(Flags::FROM_UNKNOWN);
            let level = if *feeds {
                Level::Error
            } else if lifts {
                Level::Note
            } else {
                Level::Warning
            };
            out.add(op, *number, level, 0.0, || {
                Detail::new(format!("T{} moves in Z with no length offset of its own", scene.tool_number(step)))
            });
        }
    }
}
