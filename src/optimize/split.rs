//! Divides long straight moves where their load changes. The new blocks keep the move's feed; the next plan sets it.

use super::edit::{Edit, Writer, number_like};
use super::feeds::Shared;
use super::plan::{Plan, programmed};
use super::{Stage, rounding};
use crate::ir::{Flags, Move};
use crate::syntax::Span;

/// What a new block has to save, and the least length that it may have.
const BLOCK_S: f64 = 0.15;
const SHORTEST_MM: f64 = 1.0;

pub(super) fn edits(stage: &Stage, plan: &Plan<'_>) -> Vec<Edit> {
    let mut writer = Writer::new(stage);
    for (op, step) in (0..stage.run.ops.len()).filter_map(|op| Some((op, plan.rules.step(op)?))) {
        let Some(site) = plan.sites.all.get(plan.sites.of_op[op] as usize) else { continue };
        let divisible = step.flags.contains(Flags::PLAIN)
            && !step.flags.intersects(Flags::FROM_UNKNOWN | Flags::CALLED)
            && site.takes_word
            && !site.runs_again;
        // A cut that is left alone for lack of data can still have its air split off.
        let open = plan
            .sites
            .alone(op)
            .is_none_or(|why| matches!(why, super::plan::Alone::AirOnly | super::plan::Alone::Material));
        if divisible && open && step.path.length() > 3.0 * SHORTEST_MM && stage.run.contacts(op).len() > 1 {
            let places = places(plan, op, step);
            if !places.is_empty() {
                divide(&mut writer, stage, step, &places);
            }
        }
    }
    writer.edits
}

/// The shares of the way along at which to divide a move.
fn places(plan: &Plan<'_>, op: usize, step: &Move) -> Vec<f64> {
    let (length_mm, held) = (step.path.length(), plan.sites.alone(op).is_some());
    let mut runs: Vec<(Shared, f64)> = Vec::new();
    plan.rules.each_cap(op, plan.speeds.value(op, step), plan.speeds.is_free(op), |stretch, cap| {
        let feed = if held && stretch.contact.cuts() { programmed(step) } else { cap.value };
        let next = Shared { feed, work_s: 60.0 * stretch.minutes(), best_s: 60.0 * stretch.minutes() / feed };
        let end_mm = runs.last().map_or(0.0, |(_, end)| *end) + f64::from(stretch.contact.length_mm);
        match runs.last_mut().and_then(|(shared, end)| shared.absorb(next, BLOCK_S).then_some(end)) {
            Some(end) => *end = end_mm,
            None => runs.push((next, end_mm)),
        }
    });
    let (mut places, mut last_mm) = (Vec::new(), 0.0);
    for pair in runs.windows(2).filter(|pair| (pair[0].0.feed / pair[1].0.feed).ln().abs() > 0.1) {
        // The slower stretch reaches a little into the faster one.
        let at_mm = pair[0].1 + if pair[0].0.feed > pair[1].0.feed { -plan.rules.job.goal.clearance_mm } else { 0.5 };
        if at_mm - last_mm >= SHORTEST_MM && length_mm - at_mm >= SHORTEST_MM {
            places.push(at_mm / length_mm);
            last_mm = at_mm;
        }
    }
    places
}

fn divide(writer: &mut Writer<'_>, stage: &Stage, step: &Move, places: &[f64]) {
    writer.read(step);
    let (source, block) = (writer.source, &writer.block);
    let simple = |word: &crate::syntax::Word| match word.letter {
        b'G' => word.value == 1.0,
        b'N' => !stage.run.outcome.jumps,
        letter => {
            b"XYZF".contains(&letter)
                && (word.has_point || word.value == 0.0 || !stage.program.job.machine.control.integers_are_increments)
        }
    };
    let line_end = source.line_end(step.site.span.start as usize);
    let starts_line =
        crate::syntax::Cursor::on_line(source, step.site.span.start as usize).offset == step.site.span.start;
    if !block.words.iter().all(simple) || !block.expressions.is_empty() || !block.statements.is_empty() || !starts_line
    {
        return;
    }
    let ending = source.slice(Span::new(line_end, source.after_line_end(line_end)));
    let mark = block.marks.last().map_or(&[][..], |&span| source.slice(span));
    let ending = String::from_utf8_lossy(&[mark, if ending.is_empty() { b"\n" } else { ending }].concat()).into_owned();
    let (unit_mm, delta) = (rounding::feed_unit(step), step.path.to - step.path.from);
    let mut text = String::new();
    for share in places {
        text += &format!("{}1", writer.address(b'G').trim_start());
        for (axis, word) in (0..3).filter_map(|axis| Some((axis, block.word(b"XYZ"[axis])?))) {
            let scale = if axis == 0 && step.flags.contains(Flags::DIAMETER) { 2.0 } else { 1.0 };
            let value = word.value - (1.0 - share) * delta[axis] * scale / unit_mm;
            text += &(writer.address(word.letter)
                + &number_like(source.slice(word.span), value, if unit_mm == 1.0 { 3 } else { 4 }));
        }
        text += &(writer.address(b'F') + &writer.feed_text(step, programmed(step)) + &ending);
    }
    writer.edits.push(Edit { span: Span { start: step.site.span.start, end: step.site.span.start }, text });
}
