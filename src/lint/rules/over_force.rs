use crate::lint::findings::Findings;
use crate::lint::judged::Basis;
use crate::lint::{Cut, Rule};
use crate::text::figure;

pub(super) const RULE: Rule = Rule {
    name: "over-force",
    group: "cut",
    summary: "A cutting force, or the bending that it causes, above the tool's limit.",
    why: "Without `max_force` or `max_deflection`, an end mill is reported only near the force that would \
        break it.",
    advice: "lower the feed or the depth, or shorten the stickout",
    example: "G0 X-10. Y30.\nG0 Z-4.\nG1 X110. F600.",
    example_config: "tool = [{ number = 1, max_force = 500 }]",
    cut: Some(check),
    mendable: true,
    lacks: |scene| scene.lacks_loads(),
    ..Rule::BLANK
};

fn check(cut: &Cut<'_>, out: &mut Findings<'_>) {
    let (Some(loads), advice) = (cut.forces(), &cut.cutting.tool.advice) else { return };
    cut.check(out, Basis::Force, loads.force_n, advice.max_force_n, || {
        format!("{} N on the tool, {} N allowed", figure(loads.force_n), figure(advice.max_force_n.value))
    });
    if advice.max_deflection_mm.stated
        && let Some(bend) = cut.cutting.compliance_mm_n().map(|compliance| compliance * loads.force_n)
    {
        cut.check(out, Basis::Force, bend, advice.max_deflection_mm, || {
            format!("the tool bends {} mm, {} mm allowed", figure(bend), figure(advice.max_deflection_mm.value))
        });
    }
}
