use crate::lint::findings::Findings;
use crate::lint::judged::Basis;
use crate::lint::{Cut, Rule};
use crate::text::figure;

pub(super) const RULE: Rule = Rule {
    name: "over-torque",
    group: "machine",
    summary: "A cut that needs more torque than the spindle has.",
    why: "Large drills, taps and face mills stall a spindle at low speed long before they reach its power.",
    advice: "lower the feed or the depth, or use a smaller tool",
    example: "G0 X-10. Y30.\nG0 Z-4.\nG1 X110. F600.",
    example_config: "machine.torque = 2",
    cut: Some(check),
    mendable: true,
    lacks: |scene| scene.lacks_loads().or((!scene.job.machine.torque_nm.stated).then_some("a machine")),
    ..Rule::BLANK
};

fn check(cut: &Cut<'_>, out: &mut Findings<'_>) {
    let (Some(loads), most) = (cut.forces(), cut.job.machine.torque_nm) else { return };
    cut.check(out, Basis::Force, loads.torque_nm, most, || {
        format!("{} N·m needed, {} N·m available", figure(loads.torque_nm), figure(most.value))
    });
}
