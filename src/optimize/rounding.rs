//! The values that F and S may be written with. Rounding is always down.

use crate::ir::{Flags, MM_PER_INCH, Move, Rate, Speed};

/// The millimetres in one unit of a move's F word.
pub(super) fn feed_unit(step: &Move) -> f64 {
    if step.flags.contains(Flags::INCH) { MM_PER_INCH } else { 1.0 }
}

/// What one unit of a move's S word is, in rpm or m/min.
pub(super) fn speed_unit(step: &Move) -> f64 {
    if matches!(step.spindle.speed, Speed::Surface(_)) && step.flags.contains(Flags::INCH) { 0.3048 } else { 1.0 }
}

/// Down to three digits, with a half step where the first digit is 1, but no finer than `finest`.
fn down(value: f64, finest: f64) -> f64 {
    let decade = 10_f64.powf(value.log10().floor());
    let step = (decade / if value < 2.0 * decade { 200.0 } else { 100.0 }).max(finest);
    let step = if step < 2.0 * finest { finest } else { step };
    ((value / step * (1.0 + 1e-9)).floor() * step * 1e6).round() / 1e6
}

/// A feed in mm as it can be written for a move, again in mm. The finest steps are those that every control reads.
pub(super) fn feed(step: &Move, feed_mm: f64) -> f64 {
    let finest = match (step.rate, step.flags.contains(Flags::INCH)) {
        (Rate::MmPerRev(_), true) => 0.0001,
        (Rate::MmPerRev(_), false) => 0.001,
        (_, true) => 0.01,
        (_, false) if feed_mm < 100.0 => 0.1,
        (_, false) => 1.0,
    };
    down(feed_mm / feed_unit(step), finest).max(finest) * feed_unit(step)
}

/// The speeds that can be written near one that is wanted, the rounder ones first.
pub(super) fn speeds(wanted: f64, unit: f64) -> [f64; 4] {
    let written = wanted / unit;
    let coarse = down(written, 1.0);
    let next = down(coarse * 1.0101 + 1.0 - f64::from(coarse >= 100.0), 1.0);
    [coarse, next, (written * (1.0 + 1e-9)).floor(), written.ceil()].map(|value| value.max(1.0) * unit)
}
