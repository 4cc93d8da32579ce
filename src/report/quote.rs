//! The price of a part at each quantity.

use crate::analysis::{Analysis, Severity};
use crate::config::Job;
use crate::physics::cost;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Price {
    pub(crate) quantity: u32,
    /// All for one part.
    pub(crate) setup: f64,
    pub(crate) markup: f64,
    pub(crate) each: f64,
}

/// Money is for one part.
#[derive(Clone, Debug, Default)]
pub(crate) struct Quote {
    pub(crate) name: String,
    pub(crate) currency: String,
    pub(crate) cycle_s: f64,
    pub(crate) machining: f64,
    pub(crate) handling: f64,
    pub(crate) tooling: Option<f64>,
    pub(crate) edges: Option<f64>,
    pub(crate) stock_kg: Option<f64>,
    pub(crate) material: Option<f64>,
    pub(crate) prices: Vec<Price>,
    /// What the price leaves out, and what it takes for granted, as sentences.
    pub(crate) gaps: Vec<String>,
    pub(crate) assumptions: Vec<String>,
}

impl Quote {
    pub(crate) fn of(analysis: &Analysis, job: &Job, blank_mm3: Option<f64>, quantities: &[u32]) -> Self {
        let (program, totals, material) = (&analysis.program, &analysis.totals, job.material.as_ref());
        let stock_kg = blank_mm3
            .zip(material.and_then(|material| material.density_g_cm3))
            .map(|(volume, density)| volume * density / 1e6);
        let mut quote = Self {
            name: program.path.clone(),
            currency: job.cost.currency.clone(),
            cycle_s: totals.time.total_s,
            machining: cost::of_time(job, totals.time.total_s),
            handling: cost::of_time(job, job.cost.handling_s),
            tooling: totals.cost.tooling,
            edges: totals.tools.iter().map(|tool| tool.life_used).sum(),
            stock_kg,
            material: stock_kg
                .zip(material.and_then(|material| material.price_per_kg))
                .map(|(weight, price)| weight * price),
            assumptions: program.assumptions.clone(),
            ..Self::default()
        };
        let sentences = |all: &[(bool, &str)]| {
            all.iter().filter(|(holds, _)| *holds).map(|(_, text)| (*text).to_owned()).collect::<Vec<_>>()
        };
        quote.gaps = sentences(&[
            (!program.complete, "The program was not run to its end, so part of its time is missing."),
            (quote.tooling.is_none(), "Tooling is not included, as wear is unknown."),
            (quote.material.is_none(), "Material is not included, as the stock's weight or price is unknown."),
        ]);
        let worn =
            || totals.tools.iter().filter_map(|tool| job.tools.get(&tool.number)).filter(|_| quote.tooling.is_some());
        quote.assumptions.extend(sentences(&[
            (
                program.diagnostics.iter().any(|found| found.severity == Severity::Error),
                "The program has errors, and may not run as it stands.",
            ),
            (job.cost.setup_s == 0.0, "No time for set-up is given (`cost.setup`)."),
            (job.cost.handling_s == 0.0, "No time for handling is given (`cost.handling`)."),
            (job.cost.markup == 0.0, "No markup is given (`cost.markup`)."),
            (
                quote.material.is_some() && material.is_some_and(|material| !material.price_stated),
                "The material's price is the preset's estimate (`material.price`).",
            ),
            (
                worn().any(|tool| tool.advice.taylor.is_some_and(|taylor| !taylor.stated)),
                "Tool life follows the presets' estimates (`tool.taylor`, `tool.edge_cost`).",
            ),
        ]));
        let per_part = quote.machining + quote.handling + quote.tooling.unwrap_or(0.0) + quote.material.unwrap_or(0.0);
        let price = |&quantity: &u32| {
            let setup = cost::of_time(job, job.cost.setup_s) / f64::from(quantity);
            let markup = (per_part + setup) * job.cost.markup;
            // In whole cents, so that the price of a batch is its parts' price times their number.
            Price { quantity, setup, markup, each: ((per_part + setup + markup) * 100.0).round() / 100.0 }
        };
        quote.prices = quantities.iter().map(price).collect();
        quote
    }

    /// One of each part. `None` for fewer than two quotes, or for several currencies.
    pub(crate) fn sum(quotes: &[&Self]) -> Option<Self> {
        let first = quotes
            .first()
            .filter(|first| quotes.len() > 1 && quotes.iter().all(|quote| quote.currency == first.currency))?;
        let sum = |part: &dyn Fn(&Self) -> f64| quotes.iter().map(|quote| part(quote)).sum::<f64>();
        let known = |part: fn(&Self) -> Option<f64>| quotes.iter().filter_map(|quote| part(quote)).reduce(|a, b| a + b);
        let price = |(index, own): (usize, &Price)| Price {
            quantity: own.quantity,
            setup: sum(&|quote| quote.prices[index].setup),
            markup: sum(&|quote| quote.prices[index].markup),
            each: sum(&|quote| quote.prices[index].each),
        };
        let partial = quotes.iter().filter(|quote| !quote.gaps.is_empty()).count();
        Some(Self {
            name: "All programs".into(),
            currency: first.currency.clone(),
            cycle_s: sum(&|quote| quote.cycle_s),
            machining: sum(&|quote| quote.machining),
            handling: sum(&|quote| quote.handling),
            tooling: known(|quote| quote.tooling),
            edges: known(|quote| quote.edges),
            stock_kg: known(|quote| quote.stock_kg),
            material: known(|quote| quote.material),
            prices: first.prices.iter().enumerate().map(price).collect(),
            gaps: (partial > 0)
                .then(|| format!("The price of {} is partial.", crate::text::count(partial, "program")))
                .into_iter()
                .collect(),
            assumptions: vec![
                "Each program is run once for each set, on its own stock and with its own set-up.".into(),
            ],
        })
    }
}
