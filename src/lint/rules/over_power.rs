use crate::config::Limit;
use crate::lint::findings::Findings;
use crate::lint::judged::Basis;
use crate::lint::{Cut, Rule};
use crate::text::figure;

pub(super) const RULE: Rule = Rule {
    name: "over-power",
    group: "machine",
    summary: "A cut that needs more power than the spindle has at its speed.",
    why: "The spindle slows while the feed goes on, and the tool breaks.",
    advice: "lower the feed or the depth, or run `chipload optimize`",
    example: "G0 X-10. Y30.\nG0 Z-4.\nG1 X110. F600.",
    example_config: "machine.power = 1.5",
    cut: Some(check),
    mendable: true,
    lacks: |scene| scene.lacks_loads().or((!scene.job.machine.power_kw.stated).then_some("a machine")),
    ..Rule::BLANK
};

fn check(cut: &Cut<'_>, out: &mut Findings<'_>) {
    let (Some(loads), machine) = (cut.forces(), &cut.job.machine) else { return };
    let (rpm, available) = (cut.stretch.rpm, machine.power_kw_at(cut.stretch.rpm));
    cut.check(out, Basis::Force, loads.power_kw, Limit { value: available, ..machine.power_kw }, || {
        format!("{} kW needed, {} kW available at {} rpm", figure(loads.power_kw), figure(available), figure(rpm))
    });
}
