use crate::config::{Dialect, Level};
use crate::ir::{Event, Op};
use crate::lint::findings::{Detail, Findings};
use crate::lint::{Each, Rule, Scene};

pub(super) const RULE: Rule = Rule {
    name: "mode-left-on",
    group: "state",
    summary: "A tool change or the program's end with compensation or a hole cycle still on.",
    why: "The next tool's first move is then offset, or drills a hole. After M30 the same can meet the next \
        program, except on LinuxCNC, where the end cancels both.",
    advice: "cancel with G40 or G80 first",
    example: "G0 X50. Y30.\nG81 Z-2. R2. F100.\nT2 M6",
    watch: Some(|| Box::new(Each(check))),
    fold_within: 0,
    ..Rule::BLANK
};

fn check(op: &Op, number: usize, scene: &Scene<'_>, out: &mut Findings<'_>) {
    let (when, compensating, in_cycle) = match *op {
        Op::Event { event: Event::ToolChange { compensating, in_cycle, .. }, .. } => {
            ("the tool changes", compensating, in_cycle)
        }
        // There M2 and M30 cancel both.
        Op::Event { event: Event::End { .. }, .. } if scene.job.machine.control.dialect == Dialect::LinuxCnc => return,
        Op::Event { event: Event::End { compensating, in_cycle }, .. } => ("the program ends", compensating, in_cycle),
        _ => return,
    };
    if compensating || in_cycle {
        let mode = if compensating { "G41 or G42" } else { "a hole cycle" };
        out.add(op, number, Level::Warning, 0.0, || Detail::new(format!("{when} with {mode} still on")));
    }
}
