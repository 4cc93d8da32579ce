//! An analysis as tables for the terminal.

use super::units::{money, parts_per_edge};
use super::{Style, Table, Units, findings, safe};
use crate::analysis::{Analysis, Lint, Operation, Peak, Segment, Severity, ToolUse};
use crate::text::{duration, figure};

pub(super) fn heading(program: &Lint, style: Style) -> String {
    let partial = if program.complete { "" } else { ", PARTIAL: not run to its end" };
    format!(
        "{} ({} {}, {}{partial})\n",
        style.bold(&safe(&program.path)),
        program.dialect,
        program.kind,
        style.units(program.inch).length().name
    )
}

pub(super) fn tool_name(tool: &ToolUse, units: Units) -> String {
    let size = tool.diameter_mm.map_or(String::new(), |diameter| format!("Ø{} ", units.coordinate(diameter)));
    format!("T{} {size}{}", tool.number, tool.kind.as_deref().unwrap_or_default()).trim_end().to_owned()
}

pub(super) fn operation_name(operation: &Operation) -> String {
    let name: String = operation.name.chars().take(34).collect();
    format!("T{} {}", operation.tool, if name.is_empty() { format!("from line {}", operation.line) } else { name })
}

fn time(seconds: Option<f64>) -> String {
    seconds.map_or_else(|| "-".to_owned(), duration)
}

fn load_titles(units: Units) -> [String; 4] {
    [
        units.power().name.to_owned(),
        units.torque().name.to_owned(),
        units.force().name.to_owned(),
        units.length().title("Chip"),
    ]
}

fn load_cells(peak: &Peak, units: Units) -> [String; 4] {
    [
        units.power().cell(peak.power_kw),
        units.torque().cell(peak.torque_nm),
        units.force().cell(peak.force_n),
        units.length().cell(peak.chip_mm),
    ]
}

fn overview(analysis: &Analysis, units: Units) -> Table {
    let (totals, length) = (&analysis.totals, units.length());
    let parts = |parts: &[(&str, Option<f64>)]| {
        let known = parts
            .iter()
            .filter_map(|(name, seconds)| Some(format!("{name} {}", duration(seconds.filter(|&s| s >= 0.05)?))));
        known.collect::<Vec<_>>().join(", ")
    };
    let spent = totals.time;
    let kinds = [
        ("feed", spent.feed_s),
        ("rapid", spent.rapid_s),
        ("dwell", spent.dwell_s),
        ("tool changes", spent.tool_change_s),
        ("spindle", spent.spindle_s),
        ("other", spent.other_s),
    ];
    let mut table = Table::new(["<", "<"]);
    table.row([
        "Cycle time".to_owned(),
        format!("{}  ({})", duration(spent.total_s), parts(&kinds.map(|(name, s)| (name, Some(s))))),
    ]);
    let within = parts(&[
        ("cutting", analysis.cut_s),
        ("feeding in air", analysis.air_s),
        ("lost to acceleration", Some(analysis.acceleration_s)),
    ]);
    if !within.is_empty() {
        table.row(["Of that".to_owned(), within]);
    }
    table.row([
        "Path".to_owned(),
        format!("{} at feed, {} at rapid", length.text(analysis.length.feed_mm), length.text(analysis.length.rapid_mm)),
    ]);
    if let Some(bounds) = analysis.bounds {
        let axes: &[(&str, usize, f64)] = if analysis.program.kind == "lathe" {
            &[("XØ", 0, 2.0), ("Z", 2, 1.0)]
        } else {
            &[("X", 0, 1.0), ("Y", 1, 1.0), ("Z", 2, 1.0)]
        };
        let span = |&(name, axis, scale): &(&str, usize, f64)| {
            format!(
                "{name} {} to {}",
                units.coordinate(bounds.min[axis] * scale),
                units.coordinate(bounds.max[axis] * scale)
            )
        };
        table.row(["Extent".to_owned(), axes.iter().map(span).collect::<Vec<_>>().join(", ")]);
    }
    if analysis.removed_mm3.is_some() {
        let peak = totals.peak;
        table.row(["Removed".to_owned(), units.volume().text(analysis.removed_mm3)]);
        let forces = peak.power_kw.map(|_| {
            [units.power().text(peak.power_kw), units.torque().text(peak.torque_nm), units.force().text(peak.force_n)]
                .join(", ")
        });
        table.row([
            "Peak load".to_owned(),
            format!("{}, chip {}", forces.unwrap_or_else(|| "forces unknown".into()), length.text(peak.chip_mm)),
        ]);
    }
    table.row([
        "Cost".to_owned(),
        match totals.cost.total {
            Some(total) => format!(
                "{}  (machine {}, tooling {})",
                money(total),
                money(totals.cost.machine),
                money(totals.cost.tooling)
            ),
            None => format!("{} for the machine; tooling is unknown", money(totals.cost.machine)),
        },
    ]);
    if !analysis.stops.is_empty() {
        table.row([
            "Stops".to_owned(),
            format!("at line {}", analysis.stops.iter().take(20).map(u32::to_string).collect::<Vec<_>>().join(", ")),
        ]);
    }
    table
}

pub(crate) fn text(analysis: &Analysis, style: Style) -> String {
    let (program, totals, units) = (&analysis.program, &analysis.totals, style.units(analysis.program.inch));
    let titles = |first: &str| {
        [first.to_owned(), "Time".into(), "Cutting".into(), units.volume().name.into()]
            .into_iter()
            .chain(load_titles(units))
    };
    let mut tools = Table::new(titles("<Tool").chain([units.roughness().title("Ra"), "Parts/edge".into()]));
    for tool in &totals.tools {
        let cells =
            [tool_name(tool, units), duration(tool.time_s), time(tool.cut_s), units.volume().cell(tool.removed_mm3)];
        tools.row(
            cells
                .into_iter()
                .chain(load_cells(&tool.peak, units))
                .chain([units.roughness().cell(tool.ra_um), parts_per_edge(tool.life_used)]),
        );
    }
    let mut operations = Table::new(titles("<Operation").chain(["Line".into()]));
    for operation in totals.operations.iter().filter(|_| {
        totals.operations.len() > totals.tools.len() || totals.operations.iter().any(|each| !each.name.is_empty())
    }) {
        let cells = [
            operation_name(operation),
            duration(operation.time_s),
            time(operation.cut_s),
            units.volume().cell(operation.removed_mm3),
        ];
        operations.row(cells.into_iter().chain(load_cells(&operation.peak, units)).chain([operation.line.to_string()]));
    }
    let tables = [overview(analysis, units), tools, operations].map(|table| table.render(style));
    let tables: String = tables
        .iter()
        .filter(|table| !table.is_empty() && analysis.bounds.is_some())
        .map(|table| format!("\n{table}"))
        .collect();
    let assumed = if style.quiet { String::new() } else { style.list("Assumed", &program.assumptions) };
    heading(program, style) + &tables + &findings::listed(program, style) + &assumed
}

pub(crate) fn segments(segments: &[Segment], program: &Lint, style: Style) -> String {
    let (units, lathe) = (style.units(program.inch), program.kind == "lathe");
    let (length, feed) = (units.length(), units.feed());
    let titles = ["Line", "<Kind", "Tool", if lathe { "XØ" } else { "X" }, "Y", "Z", feed.name, "rpm", "s", "ap", "ae"];
    let mut table = Table::new(titles.map(str::to_owned).into_iter().chain(load_titles(units)));
    for row in segments {
        let cells = [
            row.line.to_string(),
            row.kind.to_owned(),
            row.tool.to_string(),
            units.coordinate(row.to[0] * if lathe { 2.0 } else { 1.0 }),
            if lathe { String::new() } else { units.coordinate(row.to[1]) },
            units.coordinate(row.to[2]),
            feed.cell(row.feed_mm_min),
            row.rpm.map_or_else(|| "-".to_owned(), figure),
            format!("{:.3}", row.time_s),
            length.cell(row.ap_mm),
            length.cell(row.ae_mm),
        ];
        table.row(cells.into_iter().chain(load_cells(
            &Peak { force_n: row.force_n, torque_nm: row.torque_nm, power_kw: row.power_kw, chip_mm: row.chip_mm },
            units,
        )));
    }
    table.render(style)
}

/// One row for each of several programs.
pub(crate) fn summary<'a>(analyses: impl Iterator<Item = &'a Analysis>, style: Style) -> String {
    let mut table = Table::new(["<Program", "Time", "Cost", "Errors", "<"]);
    let mut total_s = 0.0;
    for Analysis { program, totals, .. } in analyses {
        let errors = program.diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Error).count();
        let state = if program.complete { "" } else { "partial" };
        table.row([
            safe(&program.path),
            duration(totals.time.total_s),
            money(totals.cost.total),
            errors.to_string(),
            state.to_owned(),
        ]);
        total_s += totals.time.total_s;
    }
    table.row(["All".to_owned(), duration(total_s)]);
    table.render(style)
}
