use crate::config::Level;
use crate::lint::findings::{Detail, Findings};
use crate::lint::judged::Basis;
use crate::lint::{Cut, Rule};
use crate::stock::Touch;

pub(super) const RULE: Rule = Rule {
    name: "holder-collision",
    group: "cut",
    summary: "The holder, or a shank wider than the cutter, in the stock.",
    why: "Checked on mills, for tools with `stickout` and `holder_diameter`, or with `flute_length` and \
        `shank_diameter`. Clamps and vices are not simulated.",
    advice: "pull the tool further out, or use a slimmer holder",
    example: "G0 X-30. Y30.\nG0 Z-18.\nG1 X-2. F300.",
    example_config: "tool = [{ number = 1, stickout = 15, holder_diameter = 30 }]",
    cut: Some(check),
    fold_within: 50,
    lacks: |scene| {
        scene.lacks_stock().or(scene
            .job
            .tools
            .values()
            .all(|tool| tool.holder_diameter_mm.is_none())
            .then_some("the holders' sizes"))
    },
    ..Rule::BLANK
};

fn check(cut: &Cut<'_>, out: &mut Findings<'_>) {
    let touch = cut.stretch.contact.touch;
    if touch.intersects(Touch::HOLDER | Touch::SHANK) {
        let part = if touch.contains(Touch::HOLDER) { "holder" } else { "shank" };
        let level = if touch.contains(Touch::ONE_PATH_ONLY) { Level::Warning } else { Level::Error };
        cut.report(out, level, Basis::Geometry, 0.0, || {
            Detail::new(format!("the {part} of T{} runs into the stock", cut.cutting.tool.number))
        });
    }
}
