//! Guesses the stock from the cuts, erring towards more material.

use super::Cut;
use crate::config::StockShape;
use crate::ir::{Bounds, Flags};
use crate::survey::StockHint;
use crate::text::decimal;
use glam::DVec3;

const LEVEL_MM: f64 = 1e-3;

pub(super) fn stock(moves: &[Cut<'_>], lathe: bool, hint: Option<StockHint>) -> Option<StockShape> {
    let feeds = || {
        moves
            .iter()
            .filter(|cut| !cut.step.is_rapid() && !cut.step.flags.intersects(Flags::FROM_UNKNOWN | Flags::TO_UNKNOWN))
    };
    let mut reach = Bounds::EMPTY;
    for cut in feeds() {
        let (bounds, margin) = (cut.step.path.bounds(), DVec3::new(1.0, 1.0, 0.0) * cut.tool.radius_mm());
        reach.merge(Bounds { min: bounds.min - margin, max: bounds.max + margin });
    }
    if reach.is_empty() {
        return None;
    } else if lathe {
        let diameter_mm = match hint {
            Some(StockHint::Bar { diameter_mm }) => diameter_mm,
            _ => 2.0 * reach.max.x.max(-reach.min.x).max(0.5),
        };
        // A tool that works inside before any drill shows that there is a bore already.
        let first_inside =
            feeds().find(|cut| cut.tool.internal || !cut.tool.kind.is_insert()).filter(|cut| cut.tool.internal);
        let bore_mm = first_inside.map_or(0.0, |_| {
            2.0 * feeds()
                .filter(|cut| cut.tool.internal)
                .map(|cut| cut.step.path.bounds().min.x)
                .fold(f64::INFINITY, f64::min)
                .max(0.0)
        });
        return Some(StockShape::Bar {
            diameter_mm,
            bore_mm: bore_mm.min(0.95 * diameter_mm),
            z_mm: [reach.min.z - 10.0, reach.max.z],
        });
    }
    if let Some(StockHint::Block { size_mm }) = hint {
        // The zero is at a corner or in the middle, and on the top or the bottom.
        let centred = (reach.min.truncate() / size_mm.truncate()).max_element() < -0.2;
        let min = if centred { -size_mm / 2.0 } else { DVec3::ZERO }
            .with_z(if reach.min.z < -0.3 * size_mm.z.min(1.0) { -size_mm.z } else { 0.0 });
        return Some(StockShape::Box(Bounds { min, max: min + size_mm }));
    }
    let top = top(moves, reach.min.z);
    Some(StockShape::Box(Bounds { min: reach.min - DVec3::new(0.5, 0.5, 1.0), max: (reach.max + 0.5).with_z(top) }))
}

/// Z0 where the work goes below it and none is done above. Otherwise the height from which the tool first feeds down.
fn top(moves: &[Cut<'_>], lowest: f64) -> f64 {
    let known = || moves.iter().filter(|cut| !cut.step.flags.intersects(Flags::FROM_UNKNOWN | Flags::TO_UNKNOWN));
    let feeds = || known().filter(|cut| !cut.step.is_rapid());
    let feed_plane =
        feeds().map(|cut| cut.step.path).find(|path| path.to.z < path.from.z - LEVEL_MM).map(|path| path.from.z);
    // A level cut at or above the feed plane is a link between cuts.
    let level = |cut: &&Cut<'_>| {
        let path = cut.step.path;
        (path.to.z - path.from.z).abs() < LEVEL_MM
            && path.length() > LEVEL_MM
            && feed_plane.is_none_or(|plane| path.to.z < plane - LEVEL_MM || plane <= 0.0)
    };
    let highest = feeds().filter(level).max_by(|a, b| a.step.path.to.z.total_cmp(&b.step.path.to.z));
    match (highest, feed_plane) {
        (highest, _) if lowest < -LEVEL_MM && highest.is_none_or(|cut| cut.step.path.to.z < -LEVEL_MM) => 0.0,
        (_, Some(plane)) if plane > lowest && plane > 0.0 => plane,
        (Some(cut), _) => cut.step.path.to.z + cut.tool.radius_mm().min(3.0),
        (None, _) => lowest + 3.0,
    }
}

pub(super) fn sentence(shape: &StockShape, sized_by_comment: bool) -> String {
    let span = |from: f64, to: f64| format!("{} to {}", decimal(from, 1), decimal(to, 1));
    let size = match shape {
        StockShape::Box(Bounds { min, max }) => {
            format!("a box of X {}, Y {}, Z {} mm", span(min.x, max.x), span(min.y, max.y), span(min.z, max.z))
        }
        StockShape::Bar { diameter_mm, z_mm, .. } => {
            format!("a bar of Ø{} mm, Z {} mm", decimal(*diameter_mm, 1), span(z_mm[0], z_mm[1]))
        }
        StockShape::Stl { .. } => String::new(),
    };
    let how = if sized_by_comment {
        "sized by a comment and placed by the cuts"
    } else {
        "inferred from the cuts, erring towards more material and so towards higher loads"
    };
    format!("The stock is {how}: {size}.")
}
