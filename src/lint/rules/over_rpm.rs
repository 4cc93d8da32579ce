use crate::config::Level;
use crate::ir::{Event, Op, Speed};
use crate::lint::findings::{Detail, Findings};
use crate::lint::{Each, Rule, Scene};
use crate::text::figure;

pub(super) const RULE: Rule = Rule {
    name: "over-rpm",
    group: "machine",
    summary: "A spindle speed above the machine's top speed.",
    why: "The control alarms, or runs slower at the same feed, which thickens the chip.",
    advice: "lower S, and F with it",
    example: "S9000\nG1 X-15. F300.",
    example_config: "machine.max_rpm = 8000",
    watch: Some(|| Box::new(Each(check))),
    mendable: true,
    lacks: |scene| (!scene.job.machine.max_rpm.stated).then_some("a machine"),
    ..Rule::BLANK
};

fn check(op: &Op, number: usize, scene: &Scene<'_>, out: &mut Findings<'_>) {
    let most = scene.job.machine.rpm_ceiling();
    if let Op::Event { event: Event::Spindle { spindle, .. }, .. } = *op
        && let Speed::Rpm(rpm) = spindle.speed
        && rpm > most
    {
        out.add(op, number, Level::Error, rpm, || {
            Detail::new(format!("{} rpm commanded, {} rpm available", figure(rpm), figure(most)))
        });
    }
}
