use crate::lint::findings::Findings;
use crate::lint::judged::Basis;
use crate::lint::{Cut, Rule};
use crate::text::figure;

pub(super) const RULE: Rule = Rule {
    name: "chip-too-thick",
    group: "cut",
    summary: "A peak chip thicker than the tool's limit.",
    why: "Too thick a chip breaks the edge. The chip follows from the feed per tooth and the real width of \
        the cut. Without `max_chip`, only a chip far above the material's usual one is reported.",
    advice: "lower the feed, or raise the speed",
    example: "G0 X-10. Y30.\nG0 Z-4.\nG1 X110. F600.",
    example_config: "tool = [{ number = 1, max_chip = 0.04 }]",
    cut: Some(check),
    mendable: true,
    lacks: |scene| scene.lacks_stock(),
    ..Rule::BLANK
};

fn check(cut: &Cut<'_>, out: &mut Findings<'_>) {
    let tool = cut.cutting.tool;
    if let Some(loads) = cut.loads.filter(|_| !tool.kind.cuts_threads()) {
        let most = tool.advice.max_chip_mm;
        cut.check(out, Basis::Chip, loads.chip_mm, most, || {
            format!("the chip is {} mm thick, {} mm allowed", figure(loads.chip_mm), figure(most.value))
        });
    }
}
