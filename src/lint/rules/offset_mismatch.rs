use crate::config::{Dialect, Level};
use crate::ir::{Event, Op};
use crate::lint::findings::{Detail, Findings};
use crate::lint::{Rule, Scene, Watch};

pub(super) const RULE: Rule = Rule {
    name: "offset-mismatch",
    group: "state",
    summary: "A G43 whose H is not the number of the tool.",
    why: "With another tool's length the tip is in the wrong place. A shop that always adds the same amount \
        to T gets only a note.",
    advice: "make H equal to T",
    example: "G43 H2 Z40.",
    watch: Some(|| Box::new(OffsetMismatch::default())),
    ..Rule::BLANK
};

const MOST_HELD: usize = 1000;

#[derive(Default)]
struct OffsetMismatch {
    ever_matched: bool,
    /// With H and T.
    suspects: Vec<(Op, usize, u32, u32)>,
}

impl Watch for OffsetMismatch {
    fn scan(&mut self, ops: &[Op], first: usize, _: &Scene<'_>, _: &mut Findings<'_>) {
        for (number, op) in (first..).zip(ops) {
            if let Op::Event { event: Event::LengthOffset { register, tool }, .. } = *op {
                self.ever_matched |= register == tool;
                if register != tool && self.suspects.len() < MOST_HELD {
                    self.suspects.push((*op, number, register, tool));
                }
            }
        }
    }

    fn finish(&mut self, scene: &Scene<'_>, out: &mut Findings<'_>) {
        let differences: Vec<i64> =
            self.suspects.iter().map(|&(.., register, tool)| i64::from(register) - i64::from(tool)).collect();
        let habit = !self.ever_matched
            && differences.iter().all(|&difference| difference == differences[0] && difference % 10 == 0);
        let control = &scene.job.machine.control;
        let level = match control.dialect {
            Dialect::Haas if control.dialect_stated => Level::Error,
            _ if habit => Level::Note,
            _ => Level::Warning,
        };
        for (op, number, register, tool) in &self.suspects {
            out.add(op, *number, level, 0.0, || {
                Detail::new(format!("H{register} is used with T{tool} in the spindle"))
            });
        }
    }
}
