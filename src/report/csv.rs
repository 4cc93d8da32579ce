//! Tables for spreadsheets.

use super::quote::Quote;
use crate::analysis::{Analysis, Peak, Segment};
use crate::text::decimal;
use std::io::{Result, Write};

/// Text that a spreadsheet will not take for a formula.
fn text(cell: &str) -> String {
    let cell = super::safe(cell);
    if cell.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{cell}") } else { cell }
}

fn number(value: impl Into<Option<f64>>) -> String {
    value.into().map_or_else(String::new, |value| decimal(value, 6))
}

fn peak(peak: &Peak) -> [String; 4] {
    [peak.force_n, peak.torque_nm, peak.power_kw, peak.chip_mm].map(number)
}

/// A row for each program, then one for each of its tools.
pub(crate) fn analyses<'a>(analyses: impl Iterator<Item = &'a Analysis>, out: impl Write) -> Result<()> {
    let mut csv = csv::Writer::from_writer(out);
    let columns = "path,tool,complete,total_s,cut_s,removed_mm3,force_n,torque_nm,power_kw,chip_mm,life_used,ra_um,\
                   feed_s,rapid_s,dwell_s,tool_change_s,spindle_s,other_s,feed_mm,rapid_mm,machine_cost,tooling_cost,total_cost";
    csv.write_record(columns.split(','))?;
    for Analysis { program, totals, cut_s, removed_mm3, length, .. } in analyses {
        let start = |tool: String, figures: [Option<f64>; 3]| {
            [text(&program.path), tool, program.complete.to_string()].into_iter().chain(figures.map(number))
        };
        let (time, cost) = (totals.time, totals.cost);
        let own = [
            time.feed_s,
            time.rapid_s,
            time.dwell_s,
            time.tool_change_s,
            time.spindle_s,
            time.other_s,
            length.feed_mm,
            length.rapid_mm,
            cost.machine,
        ];
        let rest = [None, None].into_iter().chain(own.map(Some)).chain([cost.tooling, cost.total]);
        csv.write_record(
            start("all".into(), [Some(time.total_s), *cut_s, *removed_mm3])
                .chain(peak(&totals.peak))
                .chain(rest.map(number)),
        )?;
        for tool in &totals.tools {
            let rest = [tool.life_used, tool.ra_um].into_iter().chain([None; 11]);
            csv.write_record(
                start(tool.number.to_string(), [Some(tool.time_s), tool.cut_s, tool.removed_mm3])
                    .chain(peak(&tool.peak))
                    .chain(rest.map(number)),
            )?;
        }
    }
    csv.flush()
}

pub(crate) fn segments<'a>(rows: impl Iterator<Item = (&'a str, &'a Segment)>, out: impl Write) -> Result<()> {
    let mut csv = csv::Writer::from_writer(out);
    let columns = "path,line,kind,tool,direction,from_x,from_y,from_z,to_x,to_y,to_z,length_mm,time_s,feed_mm_min,rpm,removed_mm3,\
                   ap_mm,ae_mm,chip_mm,force_n,torque_nm,power_kw,ra_um,removal_mm3_min,feed_force_n,passive_force_n,deflection_mm,\
                   temperature_rise_k,reached_feed_mm_min,reached_force_n,reached_power_kw";
    csv.write_record(columns.split(','))?;
    for (path, row) in rows {
        let names = [
            text(path),
            row.line.to_string(),
            row.kind.into(),
            row.tool.to_string(),
            row.direction.unwrap_or_default().into(),
        ];
        let geometry = row.from.into_iter().chain(row.to).chain([row.length_mm, row.time_s]).map(number);
        #[rustfmt::skip]
        let loads = [
            row.feed_mm_min, row.rpm, row.removed_mm3, row.ap_mm, row.ae_mm, row.chip_mm, row.force_n, row.torque_nm,
            row.power_kw, row.ra_um, row.removal_mm3_min, row.feed_force_n, row.passive_force_n, row.deflection_mm,
            row.temperature_rise_k, row.reached_feed_mm_min, row.reached_force_n, row.reached_power_kw,
        ];
        csv.write_record(names.into_iter().chain(geometry).chain(loads.map(number)))?;
    }
    csv.flush()
}

/// A row for each quote and quantity. The byte-order mark makes Excel read it as UTF-8.
pub(crate) fn quotes<'a>(quotes: impl Iterator<Item = &'a Quote>, mut out: impl Write) -> Result<()> {
    out.write_all("\u{FEFF}".as_bytes())?;
    let mut csv = csv::Writer::from_writer(out);
    let columns = "program,quantity,price_per_part,price_of_batch,currency,partial,cycle_s,machining,handling,setup,tooling,material,\
                   markup,edges_used,stock_kg,not_included,assumptions";
    csv.write_record(columns.split(','))?;
    for (quote, price) in quotes.flat_map(|quote| quote.prices.iter().map(move |price| (quote, price))) {
        let money = |amount: Option<f64>| amount.map_or_else(String::new, |amount| format!("{amount:.2}"));
        let quantity = f64::from(price.quantity);
        let head = [
            text(&quote.name),
            price.quantity.to_string(),
            money(Some(price.each)),
            money(Some(price.each * quantity)),
            text(&quote.currency),
        ];
        let parts = [
            Some(quote.machining),
            Some(quote.handling),
            Some(price.setup),
            quote.tooling,
            quote.material,
            Some(price.markup),
        ]
        .map(money);
        let tail = [
            number(quote.edges.map(|edges| edges * quantity)),
            number(quote.stock_kg),
            text(&quote.gaps.join(" ")),
            text(&quote.assumptions.join(" ")),
        ];
        csv.write_record(
            head.into_iter()
                .chain([(!quote.gaps.is_empty()).to_string(), decimal(quote.cycle_s, 1)])
                .chain(parts)
                .chain(tail),
        )?;
    }
    csv.flush()
}
