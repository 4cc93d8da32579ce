use crate::config::Level;
use crate::lint::findings::{Detail, Findings};
use crate::lint::judged::Basis;
use crate::lint::{Cut, Rule};
use crate::text::figure;

pub(super) const RULE: Rule = Rule {
    name: "tool-life",
    group: "cut",
    summary: "A cut that wears an edge out sooner than `min_tool_life`.",
    why: "Life falls with about the fourth power of the speed. With the presets' constants, which are \
        estimates, only a life far too short is reported.",
    advice: "lower the speed",
    example: "S12000\nG0 X-10. Y30.\nG0 Z-4.\nG1 X110. F600.",
    example_config: "tool = [{ number = 1, taylor = { c = 300, n = 0.25 } }]",
    cut: Some(check),
    mendable: true,
    lacks: |scene| scene.lacks_loads(),
    ..Rule::BLANK
};

/// How far short of the least life an estimate must fall.
const DOUBT: f64 = 15.0;

fn check(cut: &Cut<'_>, out: &mut Findings<'_>) {
    let (Some(wear), Some(taylor)) = (cut.wear_per_minute, &cut.cutting.tool.advice.taylor) else { return };
    let least = cut.job.goal.min_tool_life_min;
    let shortfall = wear * least.value;
    if shortfall > if taylor.stated || least.stated { 1.001 } else { DOUBT } && (cut.job.stock_stated || taylor.stated)
    {
        cut.report(out, Level::Warning, Basis::Chip, shortfall, || {
            let speed = figure(cut.loads.map_or(0.0, |loads| loads.speed_m_min));
            let guess = if taylor.stated { "" } else { ", by the preset's estimate" };
            let message = format!(
                "at {speed} m/min an edge lasts {} min{guess}; {} min wanted",
                figure(1.0 / wear),
                figure(least.value)
            );
            Detail::new(message).because_of(cut.step.speed_word, "the speed is set here")
        });
    }
}
