use crate::config::Level;
use crate::ir::{Flags, Op, Turn};
use crate::lint::findings::{Detail, Findings};
use crate::lint::{Each, Rule, Scene};

pub(super) const RULE: Rule = Rule {
    name: "spindle-direction",
    group: "state",
    summary: "A mill's spindle turning against its tool.",
    why: "A right-hand tool run in M4 rubs and breaks. Tapping cycles reverse the spindle by themselves, and \
        a lathe's direction depends on how its tools are mounted, so neither is checked.",
    advice: "use M3 for a right-hand tool, or state `hand = \"left\"`",
    example: "G0 X-10. Y30.\nG0 Z-4.\nM4\nG1 X20. F300.",
    watch: Some(|| Box::new(Each(check))),
    ..Rule::BLANK
};

fn check(op: &Op, number: usize, scene: &Scene<'_>, out: &mut Findings<'_>) {
    let Op::Move(step) = op else { return };
    if step.is_rapid()
        || step.spindle.turn == Turn::Stopped
        || step.flags.contains(Flags::SYNCHRONIZED)
        || scene.job.is_lathe()
    {
        return;
    }
    let reversed = step.spindle.turn == Turn::Reverse;
    if let Some(tool) = scene
        .job
        .tools
        .get(&scene.tool_number(step))
        .filter(|tool| tool.left_hand != reversed && scene.cuts(number) != Some(false))
    {
        let (code, hand) = if reversed { ("M4", "right") } else { ("M3", "left") };
        let (level, guess) = if tool.stated { (Level::Warning, "") } else { (Level::Note, ", as guessed") };
        out.add(op, number, level, 0.0, || {
            Detail::new(format!("the spindle runs in {code}, and T{} is a {hand}-hand tool{guess}", tool.number))
        });
    }
}
