//! `chipload list`

use super::arguments::Listing;
use crate::config::{machine_presets, material_presets};
use crate::error::Result;
use crate::lint::RULES;
use crate::report::{Style, Table};
use crate::text::figure;

pub(super) fn list(what: Listing, style: Style) -> Result<String> {
    let (presets, columns): (_, &[(&str, &str)]) = match what {
        Listing::Rules => {
            let mut table = Table::new(["<Rule", "<Group", "<Finds"]);
            RULES.iter().for_each(|rule| table.row([rule.name, rule.group, rule.summary]));
            return Ok(table.render(style));
        }
        Listing::Machines => (
            machine_presets()?,
            &[
                ("<Kind", "kind"),
                ("<Planner", "planner"),
                ("rpm", "max_rpm"),
                ("kW", "power"),
                ("N·m", "torque"),
                ("<Figures", "source"),
            ],
        ),
        Listing::Materials => (
            material_presets()?,
            &[("<Family", "family"), ("kc11", "kc11"), ("mc", "mc"), ("<Also", "aliases"), ("<Source", "source")],
        ),
    };
    let mut table = Table::new(["<Name"].into_iter().chain(columns.iter().map(|(title, _)| *title)));
    let mut names: Vec<&str> = presets.entries().map(|(name, _)| name).collect();
    names.sort_by_key(|name| presets.table(name).text("family"));
    for (name, preset) in names.into_iter().map(|name| (name, presets.table(name))) {
        let cell = |&(_, key): &(&str, &str)| {
            preset
                .number(key)
                .map(figure)
                .or(preset.text(key).map(str::to_owned))
                .unwrap_or_else(|| preset.texts(key).take(3).collect::<Vec<_>>().join(", "))
        };
        table.row([name.to_owned()].into_iter().chain(columns.iter().map(cell)));
    }
    Ok(table.render(style))
}
