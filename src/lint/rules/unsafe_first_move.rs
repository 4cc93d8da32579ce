use crate::config::{Level, StockShape};
use crate::ir::{Event, Flags, Op};
use crate::lint::findings::{Detail, Findings};
use crate::lint::{Rule, Scene, Watch};

pub(super) const RULE: Rule = Rule {
    name: "unsafe-first-move",
    group: "state",
    summary: "A first rapid that goes sideways before Z is known to be clear.",
    why: "The tool starts wherever it was left, which may be beside a clamp or in a hole. A tool change or a \
        reference return counts as clearing it.",
    advice: "start with a Z move or a reference return of its own",
    example: "G0 X50. Y30.",
    example_config: "setup.start = [0, 0, -5]",
    watch: Some(|| Box::new(FirstMove::default())),
    ..Rule::BLANK
};

#[derive(Default)]
struct FirstMove {
    settled: bool,
}

impl Watch for FirstMove {
    fn scan(&mut self, ops: &[Op], first: usize, scene: &Scene<'_>, out: &mut Findings<'_>) {
        let decides =
            |(_, op): &(usize, &Op)| matches!(op, Op::Move(_) | Op::Event { event: Event::ToolChange { .. }, .. });
        let Some((number, op)) = (first..).zip(ops).take_while(|_| !self.settled).find(decides) else { return };
        self.settled = true;
        let sideways = |step: &&crate::ir::Move| {
            step.is_rapid() && step.flags & (Flags::COMMANDS_XY | Flags::MACHINE_COORDINATES) == Flags::COMMANDS_XY
        };
        if op.as_move().filter(sideways).is_none() || scene.job.is_lathe() {
            return;
        }
        let top = match &scene.job.stock {
            Some(StockShape::Box(bounds)) => Some(bounds.max.z),
            Some(StockShape::Bar { z_mm, .. }) => Some(z_mm[1]),
            _ => None,
        };
        let (level, height) = match scene.job.setup.start.map(|start| top.is_some_and(|top| start.z < top)) {
            Some(true) => (Level::Warning, "below the top of the stock"),
            Some(false) => return,
            None => (Level::Note, "at whatever height it was left"),
        };
        out.add(op, number, level, 0.0, || {
            Detail::new(format!("the first move is a rapid sideways with the tool {height}"))
        });
    }
}
