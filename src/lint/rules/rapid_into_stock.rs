use crate::config::Level;
use crate::lint::findings::{Detail, Findings};
use crate::lint::judged::Basis;
use crate::lint::{Cut, Rule};
use crate::stock::Touch;
use crate::text::figure;

pub(super) const RULE: Rule = Rule {
    name: "rapid-into-stock",
    group: "cut",
    summary: "A rapid that runs into material.",
    why: "This is the crash that breaks tools and spindles. The rapid follows the control's own path: \
        straight, or with each axis on its own as on a Haas. A Fanuc does either by parameter, so both are \
        checked until `machine.rapids` says which.",
    advice: "retract first, or make it a feed move",
    example: "G0 X-10. Y30.\nG0 Z-4.\nG0 X20.",
    cut: Some(check),
    lacks: |scene| scene.lacks_stock(),
    fold_within: 1,
    ..Rule::BLANK
};

fn check(cut: &Cut<'_>, out: &mut Findings<'_>) {
    let contact = cut.stretch.contact;
    if cut.step.is_rapid() && contact.cuts() {
        let uncertain = contact.touch.contains(Touch::ONE_PATH_ONLY);
        let path =
            if uncertain { ", on one of the two paths that the control may take (`machine.rapids`)" } else { "" };
        cut.report(
            out,
            if uncertain { Level::Warning } else { Level::Error },
            Basis::Geometry,
            contact.volume_mm3(),
            || {
                Detail::new(format!(
                    "T{} rapids through {} mm³ of material{path}",
                    cut.cutting.tool.number,
                    figure(contact.volume_mm3())
                ))
            },
        );
    }
}
