use crate::config::Level;
use crate::ir::{Flags, Op, Rate};
use crate::lint::findings::{Detail, Findings};
use crate::lint::{Each, Rule, Scene};
use crate::text::figure;

pub(super) const RULE: Rule = Rule {
    name: "over-feed",
    group: "machine",
    summary: "A feed above the machine's highest.",
    why: "The control holds the feed down, so a thread comes out wrong and anything else takes longer than \
        planned. A feed per revolution of 200 is mostly a feed per minute in the wrong mode.",
    advice: "lower F, or check the feed mode",
    example: "G1 X-15. F15000.",
    example_config: "machine.max_feed = 12000",
    watch: Some(|| Box::new(Each(check))),
    mendable: true,
    lacks: |scene| (!scene.job.machine.dynamics.max_feed_mm_min.stated).then_some("a machine"),
    ..Rule::BLANK
};

fn check(op: &Op, number: usize, scene: &Scene<'_>, out: &mut Findings<'_>) {
    let most = scene.job.machine.dynamics.max_feed_mm_min;
    let Some(step) = op.as_move().filter(|step| most.stated && !step.turns_rotary()) else { return };
    let rpm = if matches!(step.rate, Rate::MmPerRev(_)) { step.rpm_at(0.0).max(step.rpm_at(1.0)) } else { 0.0 };
    if let Some(feed) = step.feed_mm_min(rpm).filter(|&feed| feed > most.value * 1.0001) {
        let level = if step.flags.contains(Flags::SYNCHRONIZED) || feed > 3.0 * most.value {
            Level::Error
        } else {
            Level::Warning
        };
        let message = || format!("{} mm/min commanded, {} mm/min available", figure(feed), figure(most.value));
        out.add(op, number, level, feed, || Detail::new(message()).because_of(step.feed_word, "the feed is set here"));
    }
}
