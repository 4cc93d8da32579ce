//! The report as one page that needs no network.

use super::analysis::{operation_name, tool_name};
use super::quote::Quote;
use super::units::{money, parts_per_edge};
use super::{Style, safe};
use crate::analysis::{Analysis, Totals};
use crate::text::{duration, figure};

const MOST_ROWS: usize = 60;

/// One program's part of the page.
pub(crate) struct Sheet {
    pub(crate) analysis: Analysis,
    pub(crate) quote: Quote,
    /// The totals after optimizing, if that changes the program.
    pub(crate) optimized: Option<Totals>,
    /// The pictures' data, and which of them have anything to show.
    pub(crate) pictures: Option<(serde_json::Value, [bool; 6])>,
}

fn escape(text: &str) -> String {
    safe(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// Cells are escaped here. The first is the row's heading.
fn row(class: &str, cells: impl IntoIterator<Item = String>) -> String {
    let cell = |(index, text): (usize, String)| {
        if index == 0 || class == "head" {
            format!("<th>{}</th>", escape(&text))
        } else {
            format!("<td>{}</td>", escape(&text))
        }
    };
    format!("<tr class=\"{class}\">{}</tr>", cells.into_iter().enumerate().map(cell).collect::<String>())
}

fn list(class: &str, title: &str, items: &[String]) -> String {
    let code = |text: String| {
        text.split('`')
            .enumerate()
            .map(|(index, part)| if index % 2 == 1 { format!("<code>{part}</code>") } else { part.to_owned() })
            .collect::<String>()
    };
    let items: String = items.iter().take(MOST_ROWS).map(|item| format!("<li>{}</li>", code(escape(item)))).collect();
    if items.is_empty() { items } else { format!("<div class=\"{class}\"><h3>{title}</h3><ul>{items}</ul></div>") }
}

fn price(quote: &Quote) -> String {
    let line = |class: &str, name: String, amount: &dyn Fn(&super::quote::Price) -> String| {
        row(class, [name].into_iter().chain(quote.prices.iter().map(amount)))
    };
    let detail =
        |value: Option<f64>, unit: &str| value.map_or(String::new(), |value| format!(", {} {unit}", figure(value)));
    let partial = if quote.gaps.is_empty() { "" } else { ", partial" };
    let rows = [
        line("head", "Quantity".into(), &|price| figure(f64::from(price.quantity))),
        line("", format!("Machining, {}", duration(quote.cycle_s)), &|_| money(quote.machining)),
        line("", "Handling".into(), &|_| money(quote.handling)),
        line("", "Set-up, shared by the batch".into(), &|price| money(price.setup)),
        line("", format!("Tooling{}", detail(quote.edges, "edges")), &|_| money(quote.tooling)),
        line("", format!("Material{}", detail(quote.stock_kg, "kg")), &|_| money(quote.material)),
        line("", "Markup".into(), &|price| money(price.markup)),
        line("total", format!("Price per part {}", quote.currency).trim_end().to_owned() + partial, &|price| {
            money(price.each)
        }),
        line("", "Price of the batch".into(), &|price| money(price.each * f64::from(price.quantity))),
    ];
    let beside =
        list("gaps", "Not in this price", &quote.gaps) + &list("assumed", "This price assumes", &quote.assumptions);
    format!("<div class=\"pair\"><table class=\"price\">{}</table><div>{beside}</div></div>", rows.concat())
}

fn times(sheet: &Sheet, style: Style) -> String {
    let (totals, units) = (&sheet.analysis.totals, style.units(sheet.analysis.program.inch));
    let after = sheet.optimized.as_ref();
    type Row = (String, f64, Option<f64>, Option<f64>, Option<f64>);
    let table = |title: &str, rows: Vec<Row>| {
        let longest = rows.iter().map(|(_, seconds, ..)| *seconds).fold(1e-9, f64::max);
        let head = [
            title.into(),
            "Time".into(),
            after.map_or("", |_| "Optimized").into(),
            units.power().title("Peak"),
            "Parts/edge".into(),
            String::new(),
        ];
        let line = |(name, seconds, optimized, power, life): Row| {
            let cells = row(
                "",
                [
                    name,
                    duration(seconds),
                    optimized.map(duration).unwrap_or_default(),
                    units.power().cell(power),
                    parts_per_edge(life),
                ],
            );
            cells.replace(
                "</tr>",
                &format!("<td class=\"bar\"><i style=\"width:{:.1}%\"></i></td></tr>", 100.0 * seconds / longest),
            )
        };
        format!(
            "<table>{}{}</table>",
            row("head", head),
            rows.into_iter().take(MOST_ROWS).map(line).collect::<String>()
        )
    };
    let tools = totals.tools.iter().enumerate().map(|(index, tool)| {
        (
            tool_name(tool, units),
            tool.time_s,
            after.and_then(|after| after.tools.get(index)).map(|tool| tool.time_s),
            tool.peak.power_kw,
            tool.life_used,
        )
    });
    let operations = totals.operations.iter().enumerate().map(|(index, each)| {
        (
            operation_name(each),
            each.time_s,
            after.and_then(|after| after.operations.get(index)).map(|each| each.time_s),
            each.peak.power_kw,
            each.life_used,
        )
    });
    let saving = after.map_or(String::new(), |after| {
        let [time, cost] = [duration(after.time.total_s), money(after.cost.total.unwrap_or(after.cost.machine))];
        format!("<p>The price is for the program as it stands. <code>chipload optimize</code> would make its cycle {time}, and its cost for machine and tooling {cost} in place of {}.</p>", money(totals.cost.total.unwrap_or(totals.cost.machine)))
    });
    format!(
        "<h3>Time</h3>{saving}<div class=\"pair\">{}{}</div>",
        table("Tool", tools.collect()),
        table("Operation", operations.collect())
    )
}

fn figures(data: &serde_json::Value, filled: [bool; 6]) -> String {
    const CHOICE: &str = " by <select><option value=\"load\">load</option><option value=\"feed\">feed</option><option value=\"limit\">binding limit</option></select>";
    let charts = [
        ("path", "Toolpath"),
        ("stock", "Machined stock"),
        ("0", "Power"),
        ("1", "Force"),
        ("2", "Chip"),
        ("3", "Feed"),
    ];
    let figure = |((name, title), _): ((&str, &str), bool)| {
        let choice = if name == "path" { CHOICE } else { "" };
        format!(
            "<figure data-chart=\"{name}\"><figcaption><b>{title}</b>{choice}<span></span></figcaption><canvas role=\"img\" aria-label=\"{title}\"></canvas></figure>"
        )
    };
    let figures: String = charts.into_iter().zip(filled).filter(|(_, filled)| *filled).map(figure).collect();
    // No text from a program can close the element or open a comment in it.
    let data = data.to_string().replace('<', "\\u003c").replace('>', "\\u003e");
    format!("<div class=\"pictures\"><script type=\"application/json\">{data}</script>{figures}</div>")
}

fn findings(analysis: &Analysis) -> String {
    let line = |found: &crate::analysis::Diagnostic| {
        let code = found
            .excerpts
            .first()
            .map_or(String::new(), |excerpt| format!("<br><code>{}</code>", escape(&excerpt.text)));
        let (severity, line, rule) = (found.severity.name(), found.line, &found.rule);
        format!("<li class=\"{severity}\"><b>{severity}</b> line {line}, {rule}: {}{code}</li>", escape(&found.message))
    };
    let mut all: Vec<_> = analysis.program.diagnostics.iter().collect();
    all.sort_by_key(|found| std::cmp::Reverse(found.severity));
    let more =
        if all.len() > MOST_ROWS { format!("<li>And {} more.</li>", all.len() - MOST_ROWS) } else { String::new() };
    let items: String = all.into_iter().take(MOST_ROWS).map(line).collect();
    let body =
        if items.is_empty() { "<p>None.</p>".to_owned() } else { format!("<ul class=\"findings\">{items}{more}</ul>") };
    format!("<h3>Findings</h3>{body}{}", list("assumed", "Skipped", &analysis.program.skipped))
}

fn overview(sheets: &[Sheet], sum: Option<&Quote>) -> String {
    let quantities = sheets
        .iter()
        .take(1)
        .flat_map(|sheet| &sheet.quote.prices)
        .map(|price| format!("Each at {}", figure(f64::from(price.quantity))));
    let line = |(index, Sheet { quote, .. }): (usize, &Sheet)| {
        let prices = quote.prices.iter().map(|price| money(price.each));
        let cells = row(
            "",
            [String::new(), duration(quote.cycle_s)]
                .into_iter()
                .chain(prices)
                .chain([quote.currency.clone(), if quote.gaps.is_empty() { "" } else { "partial" }.into()]),
        );
        cells.replacen("<th>", &format!("<th><a href=\"#p{index}\">{}</a>", escape(&quote.name)), 1)
    };
    let head = row(
        "head",
        ["Program".to_owned(), "Cycle".to_owned()].into_iter().chain(quantities).chain([String::new(), String::new()]),
    );
    format!(
        "<section><h2>All programs</h2>{}<table>{head}{}</table></section>",
        sum.map(price).unwrap_or_default(),
        sheets.iter().enumerate().map(line).collect::<String>()
    )
}

pub(crate) fn page(sheets: &[Sheet], sum: Option<&Quote>, style: Style) -> String {
    let section = |(index, sheet): (usize, &Sheet)| {
        let program = &sheet.analysis.program;
        let pictures = sheet.pictures.as_ref().map(|(data, filled)| figures(data, *filled)).unwrap_or_default();
        let (name, price, times, findings) =
            (escape(&program.path), price(&sheet.quote), times(sheet, style), findings(&sheet.analysis));
        format!(
            "<section id=\"p{index}\"><h2>{name} <small>{} {}</small></h2>{price}{pictures}{times}{findings}</section>\n",
            program.dialect, program.kind
        )
    };
    let (title, overview) = match sheets {
        [only] => (escape(&only.quote.name), String::new()),
        _ => (crate::text::count(sheets.len(), "program"), overview(sheets, sum)),
    };
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\
         <link rel=\"icon\" href=\"data:,\"><title>Quote: {title}</title><style>{}</style></head>\n\
         <body><h1>Quote</h1>{overview}{}<div id=\"pointer\" hidden></div><footer>chipload {}. Times and loads are simulated.</footer><script>{}</script></body></html>\n",
        include_str!("page.css"),
        sheets.iter().enumerate().map(section).collect::<String>(),
        env!("CARGO_PKG_VERSION"),
        include_str!("page.js"),
    )
}
