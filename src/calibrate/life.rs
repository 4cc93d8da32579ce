//! Taylor's constants from tool lives: `ln T = (ln c - ln vc - feed · ln f - depth · ln ap) / n`.

use super::sheet::{Names, Sheet};
use super::solve::{least_squares, spread};
use crate::config::Unit;
use crate::error::Result;
use crate::text::significant;
use std::path::Path;

pub(super) const SPEED: Names = &["speed", "vc", "v", "cutting_speed", "sfm:sfm"];
pub(super) const FEED: Names = &["feed", "f", "fz", "fn"];
pub(super) const DEPTH: Names = &["depth", "ap", "doc"];
const LIFE: Names = &["life", "tool_life", "minutes", "t"];
/// A setting has to vary by this factor for its exponent to show.
const LEAST_SPREAD: f64 = 1.08;

pub(crate) fn fit_life(path: &Path) -> Result<String> {
    let sheet = Sheet::read(path, &[(LIFE, Unit::Minutes)])?;
    let column = |names: Names, unit: Unit| {
        (0..sheet.len()).map(|row| sheet.required(row, names, unit)).collect::<Result<Vec<f64>>>()
    };
    let (lives, mut settings) = (column(LIFE, Unit::Minutes)?, vec![("speed", column(SPEED, Unit::MPerMin)?)]);
    if spread(settings[0].1.iter().copied()) < LEAST_SPREAD {
        return Err(sheet.refusal("the speeds must differ by 8 % at least to give Taylor's n"));
    }
    let mut notes = String::new();
    for (name, names, unit) in [("feed", FEED, Unit::MmPerRev), ("depth", DEPTH, Unit::Mm)] {
        let given = (0..sheet.len()).any(|row| !matches!(sheet.number(row, names, unit), Ok(None)));
        let values = if given { column(names, unit)? } else { Vec::new() };
        if spread(values.iter().copied()) >= LEAST_SPREAD {
            settings.push((name, values));
        } else {
            notes += &format!("# The {name} does not vary, so the fit holds only near the one measured.\n");
        }
    }
    // Centred columns, so that dependence between them shows.
    let mean = |values: &[f64]| values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64;
    let row = |index: usize| {
        (
            settings.iter().map(|(_, values)| values[index].ln() - mean(values)).collect::<Vec<f64>>(),
            lives[index].ln() - mean(&lives),
        )
    };
    let rows: Vec<(Vec<f64>, f64)> = (0..sheet.len()).map(row).collect();
    let Some(slopes) = least_squares(&rows).filter(|_| rows.len() > settings.len() && !entangled(&rows)) else {
        return Err(sheet
            .refusal("speed, feed and depth change together, so their effects cannot be told apart")
            .help("vary one at a time, with more runs than constants"));
    };
    let n = -1.0 / slopes[0];
    let exponent =
        |name: &str| settings.iter().position(|(known, _)| *known == name).map_or(0.0, |index| -slopes[index] * n);
    if !(0.02..=1.0).contains(&n) || ["feed", "depth"].iter().any(|name| !(-1e-9..=2.0).contains(&exponent(name))) {
        return Err(sheet
            .refusal("life does not fall with speed, feed and depth as Taylor's equation needs")
            .help("measure over a wider range, or repeat the runs"));
    }
    let c = (n * mean(&lives) + settings.iter().map(|(name, values)| exponent(name) * mean(values)).sum::<f64>()).exp();
    let errors: Vec<f64> = rows
        .iter()
        .map(|(row, life)| life - row.iter().zip(&slopes).map(|(value, slope)| value * slope).sum::<f64>())
        .collect();
    let [n, feed, depth] = [n, exponent("feed"), exponent("depth")].map(|value| crate::text::decimal(value, 4));
    let scatter = super::scatter_line(&errors, settings.len() + 1);
    Ok(format!(
        "{scatter}{notes}# For the tool's [[tool]] table:\ntaylor = {{ c = {}, n = {n}, feed = {feed}, depth = {depth} }}\n",
        significant(c, 4)
    ))
}

/// Whether two columns follow each other so closely that scatter would decide their exponents.
fn entangled(rows: &[(Vec<f64>, f64)]) -> bool {
    let product = |i: usize, j: usize| rows.iter().map(|(row, _)| row[i] * row[j]).sum::<f64>();
    (0..rows[0].0.len()).any(|i| (0..i).any(|j| product(i, j).powi(2) > 0.98 * product(i, i) * product(j, j)))
}
