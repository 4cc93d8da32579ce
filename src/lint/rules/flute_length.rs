use crate::config::{Level, ToolType};
use crate::lint::findings::{Detail, Findings};
use crate::lint::judged::Basis;
use crate::lint::{Cut, Rule};
use crate::stock::Touch;
use crate::text::figure;

pub(super) const RULE: Rule = Rule {
    name: "flute-length",
    group: "cut",
    summary: "Material against the tool above its flutes.",
    why: "The shank does not cut. It rubs, and pulls the tool out or breaks it. Checked for tools with a \
        `flute_length`.",
    advice: "take less depth, or use a longer tool",
    example: "G0 X-10. Y30.\nG0 Z-12.\nG1 X20. F300.",
    example_config: "tool = [{ number = 1, flute_length = 8 }]",
    cut: Some(check),
    lacks: |scene| scene.lacks_stock(),
    ..Rule::BLANK
};

fn check(cut: &Cut<'_>, out: &mut Findings<'_>) {
    let (contact, tool) = (cut.stretch.contact, cut.cutting.tool);
    let Some(flutes) = tool.flute_length_mm.filter(|_| !cut.step.is_rapid() && tool.kind != ToolType::ThreadMill)
    else {
        return;
    };
    if contact.touch.contains(Touch::ABOVE_FLUTES) {
        cut.report(out, Level::Error, Basis::Geometry, f64::from(contact.ap_mm), || {
            Detail::new(format!(
                "material stands above the {} mm of flutes on T{}, in a cut {} mm deep",
                figure(flutes),
                tool.number,
                figure(f64::from(contact.ap_mm))
            ))
        });
    }
}
