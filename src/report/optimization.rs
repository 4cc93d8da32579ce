//! An optimization as tables for the terminal.

use super::analysis::{heading, operation_name, tool_name};
use super::units::{money, parts_per_edge};
use super::{Style, Table, findings, safe};
use crate::analysis::Totals;
use crate::optimize::Optimization;
use crate::text::duration;

fn change(before: f64, after: f64) -> String {
    if before > 0.0 && before != after { format!("{:+.1} %", (after / before - 1.0) * 100.0) } else { String::new() }
}

fn arrow(before: String, after: String) -> String {
    if before == after { before } else { format!("{before} → {after}") }
}

/// The whole cost, or the machine's where tooling is unknown.
fn cost(totals: &Totals) -> f64 {
    totals.cost.total.unwrap_or(totals.cost.machine)
}

/// `outcome` says what became of the output.
pub(crate) fn text(result: &Optimization, outcome: &str, style: Style) -> String {
    let Optimization { program, before, after, explanation, .. } = result;
    let units = style.units(program.inch);
    if let Some(why) = &result.refusal {
        return format!("{}\n  Refused: {why}.\n{}", heading(program, style), findings::listed(program, style));
    }
    let mut overview = Table::new(["<", "Before", "After", ""]);
    overview.row([
        "Cycle time".into(),
        duration(before.time.total_s),
        duration(after.time.total_s),
        change(before.time.total_s, after.time.total_s),
    ]);
    overview.row([
        if after.cost.total.is_some() { "Cost" } else { "Machine cost" }.into(),
        money(cost(before)),
        money(cost(after)),
        change(cost(before), cost(after)),
    ]);
    if after.peak.power_kw.is_some() {
        overview.row([
            "Peak power".into(),
            units.power().text(before.peak.power_kw),
            units.power().text(after.peak.power_kw),
        ]);
    }
    let titles = |first: &str| {
        [first, "Time", "Cost", "Parts/edge"].map(str::to_owned).into_iter().chain([units.power().title("Peak")])
    };
    let mut tools = Table::new(titles("<Tool"));
    for (old, new) in before.tools.iter().zip(&after.tools) {
        let cost = |totals: &Totals| {
            money(
                totals
                    .operations
                    .iter()
                    .filter(|each| each.tool == old.number)
                    .map(|each| each.cost)
                    .sum::<Option<f64>>(),
            )
        };
        tools.row([
            tool_name(old, units),
            arrow(duration(old.time_s), duration(new.time_s)),
            arrow(cost(before), cost(after)),
            arrow(parts_per_edge(old.life_used), parts_per_edge(new.life_used)),
            arrow(units.power().cell(old.peak.power_kw), units.power().cell(new.peak.power_kw)),
        ]);
    }
    let mut operations = Table::new(titles("<Operation").chain(["<Feed set by".into()]));
    for ((old, new), bounds) in before.operations.iter().zip(&after.operations).zip(&explanation.limits) {
        let bounds = bounds
            .iter()
            .take(3)
            .filter(|bound| bound.share >= 0.03)
            .map(|bound| format!("{} {:.0} %", bound.limit.words().0, bound.share * 100.0));
        operations.row([
            operation_name(old),
            arrow(duration(old.time_s), duration(new.time_s)),
            arrow(money(old.cost), money(new.cost)),
            arrow(parts_per_edge(old.life_used), parts_per_edge(new.life_used)),
            arrow(units.power().cell(old.peak.power_kw), units.power().cell(new.peak.power_kw)),
            bounds.collect::<Vec<_>>().join(", "),
        ]);
    }
    let tables: String =
        [overview, tools, operations].iter().map(|table| format!("\n{}", table.render(style))).collect();
    let lists = [
        ("Left alone", &explanation.left_alone[..]),
        ("To gain more", explanation.best_next_step.as_slice()),
        ("Assumed", &program.assumptions),
    ];
    let lists: String = lists.iter().filter(|_| !style.quiet).map(|(title, items)| style.list(title, items)).collect();
    format!("{}{tables}{lists}\n{outcome}\n", heading(program, style))
}

/// One row for each of several programs, with what became of it.
pub(crate) fn summary<'a>(results: impl Iterator<Item = (&'a Optimization, &'a str)>, style: Style) -> String {
    let mut table = Table::new(["<Program", "Time", "", "Cost", "", "<"]);
    let mut row = |name: String, [time, new_time, cost, new_cost]: [f64; 4], outcome: &str| {
        table.row([
            name,
            arrow(duration(time), duration(new_time)),
            change(time, new_time),
            arrow(money(cost), money(new_cost)),
            change(cost, new_cost),
            outcome.to_owned(),
        ]);
    };
    let mut sums = [0.0; 4];
    for (Optimization { program, before, after, .. }, outcome) in results {
        let figures = [before.time.total_s, after.time.total_s, cost(before), cost(after)];
        sums = std::array::from_fn(|index| sums[index] + figures[index]);
        row(safe(&program.path), figures, outcome);
    }
    row("All".to_owned(), sums, "");
    table.render(style)
}
