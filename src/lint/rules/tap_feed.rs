use crate::config::{Level, ToolType};
use crate::ir::{Flags, Op};
use crate::lint::findings::{Detail, Findings};
use crate::lint::{Each, Rule, Scene};
use crate::text::figure;

pub(super) const RULE: Rule = Rule {
    name: "tap-feed",
    group: "state",
    summary: "A tapping feed that is not the tap's pitch.",
    why: "The tap is pulled or pushed through its own thread, and breaks or strips it. Up to 3 % under is \
        accepted, as floating holders ask for that.",
    advice: "set F to the pitch times S, or to the pitch under feed per revolution",
    example: "S400\nG0 X-20. Y30.\nG84 Z-10. R3. F400.\nG80",
    example_config: "tool = [{ number = 1, type = \"tap\", diameter = 8, pitch = 1.25 }]",
    watch: Some(|| Box::new(Each(check))),
    ..Rule::BLANK
};

fn check(op: &Op, number: usize, scene: &Scene<'_>, out: &mut Findings<'_>) {
    let Some(step) = op.as_move().filter(|step| step.flags.contains(Flags::TAPPING)) else { return };
    let Some(tool) = scene.job.tools.get(&scene.tool_number(step)).filter(|tool| tool.kind == ToolType::Tap) else {
        return;
    };
    let rpm = step.mean_rpm();
    let Some((pitch, feed)) = tool.pitch_mm.zip(step.feed_mm_min(rpm)).filter(|_| rpm > 0.0) else { return };
    if !(0.97..=1.01).contains(&(feed / rpm / pitch)) {
        let (level, guess) = if tool.stated { (Level::Error, "") } else { (Level::Warning, ", by a comment") };
        let message =
            format!("the tap advances {} mm a turn, and its pitch is {} mm{guess}", figure(feed / rpm), figure(pitch));
        out.add(op, number, level, 0.0, || Detail::new(message).because_of(step.feed_word, "the feed is set here"));
    }
}
