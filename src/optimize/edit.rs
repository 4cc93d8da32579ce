//! Turns a plan into edits of the program's bytes, in the program's own style.

use super::plan::{Plan, programmed};
use super::{Stage, rounding, speeds};
use crate::interp;
use crate::ir::{Flags, Move, WordRef};
use crate::syntax::{Block, Cursor, Source, Span};
use crate::text::decimal;

pub(super) struct Edit {
    pub(super) span: Span,
    pub(super) text: String,
}

/// The edited bytes; `None` if there are no edits. Of several edits of one place the first counts.
pub(super) fn apply(source: &Source, mut edits: Vec<Edit>) -> Option<Vec<u8>> {
    edits.first()?;
    edits.sort_by_key(|edit| edit.span);
    edits.dedup_by(|a, b| a.span == b.span && a.text.trim_start().get(..1) == b.text.trim_start().get(..1));
    let (mut bytes, mut done) = (Vec::with_capacity(source.bytes().len() + 8 * edits.len()), 0);
    for edit in edits {
        bytes.extend_from_slice(source.slice(Span { start: done, end: edit.span.start }));
        bytes.extend_from_slice(edit.text.as_bytes());
        done = edit.span.end;
    }
    bytes.extend_from_slice(source.bytes().get(done as usize..).unwrap_or_default());
    Some(bytes)
}

/// A number written like an earlier one: with or without a zero before the point, and with as many decimals if the
/// earlier one was padded to them.
pub(super) fn number_like(model: &[u8], value: f64, places: usize) -> String {
    let digits = &model[model.iter().position(|byte| byte.is_ascii_digit() || *byte == b'.').unwrap_or(model.len())..];
    let padded = digits
        .iter()
        .position(|&byte| byte == b'.')
        .filter(|_| digits.ends_with(b"0"))
        .map_or(0, |point| digits.len() - point - 1);
    let text = decimal(value, places);
    let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
    let whole = if digits.starts_with(b".") && !fraction.is_empty() {
        whole.strip_suffix('0').filter(|rest| ["", "-"].contains(rest)).unwrap_or(whole)
    } else {
        whole
    };
    format!("{whole}.{fraction:0<padded$}")
}

/// Reads blocks again to see how they are written.
pub(super) struct Writer<'a> {
    stage: &'a Stage,
    pub(super) source: &'a Source,
    pub(super) block: Block,
    /// Whether the program puts blanks between words, for blocks that have only one.
    spaced: bool,
    pub(super) edits: Vec<Edit>,
}

impl<'a> Writer<'a> {
    pub(super) fn new(stage: &'a Stage) -> Self {
        let mut writer =
            Self { stage, source: &stage.program.source, block: Block::default(), spaced: true, edits: Vec::new() };
        let moves = stage.run.ops.iter().filter_map(|op| op.as_move()).filter(|step| step.site.file == 0).take(200);
        let votes: Vec<bool> = moves.filter_map(|step| writer.read(step).is_spaced()).collect();
        writer.spaced = 2 * votes.iter().filter(|&&spaced| spaced).count() >= votes.len();
        writer
    }

    pub(super) fn read(&mut self, step: &Move) -> &Self {
        Cursor::at(step.site.span.start).read(
            self.source,
            interp::flavor(&self.stage.program.job.machine.control),
            &mut self.block,
        );
        self
    }

    fn is_spaced(&self) -> Option<bool> {
        self.block.words.last_chunk().map(|[before, last]| before.span.end < last.span.start)
    }

    /// A letter in the case of the block that was read last, after the gap that it has between words.
    pub(super) fn address(&self, letter: u8) -> String {
        let lower = self
            .block
            .words
            .last()
            .is_some_and(|word| self.source.slice(word.span).first().is_some_and(u8::is_ascii_lowercase));
        let gap = if self.is_spaced().unwrap_or(self.spaced) { " " } else { "" };
        format!("{gap}{}", if lower { letter.to_ascii_lowercase() } else { letter } as char)
    }

    pub(super) fn text_of(&self, word: WordRef) -> &'a [u8] {
        word.span().filter(|_| word.file == 0).map_or(&[], |span| self.source.slice(span))
    }

    fn add(&mut self, step: &Move, letter: u8, number: &str) {
        self.read(step);
        let end = self.block.words.last().map_or(step.site.span.end, |word| word.span.end);
        self.edits.push(Edit { span: Span { start: end, end }, text: self.address(letter) + number });
    }

    fn replace(&mut self, word: WordRef, text: String) {
        let lead =
            self.text_of(word).iter().position(|byte| byte.is_ascii_digit() || *byte == b'.').unwrap_or(1) as u32;
        self.edits.extend(word.span().map(|span| Edit { span: Span { start: span.start + lead, ..span }, text }));
    }

    pub(super) fn feed_text(&self, step: &Move, feed_mm: f64) -> String {
        number_like(self.text_of(step.feed_word), feed_mm / rounding::feed_unit(step), 6)
    }
}

pub(super) fn edits(stage: &Stage, plan: &Plan<'_>) -> Vec<Edit> {
    let mut writer = Writer::new(stage);
    write_feeds(&mut writer, plan);
    let mut in_force = 0.0;
    for group in &plan.speeds.groups {
        let Some(step) = plan.rules.step(group.first_op as usize) else { continue };
        let text = || decimal(group.value / rounding::speed_unit(step), 0);
        if group.added && group.value != in_force {
            writer.add(step, b'S', &text());
        } else if !group.added && group.value != speeds::programmed(step) {
            writer.replace(group.word, text());
        }
        in_force = group.value;
    }
    writer.edits
}

/// Follows the modal feed through the run, and writes a word wherever it would not be the planned one.
fn write_feeds(writer: &mut Writer<'_>, plan: &Plan<'_>) {
    // `None` while the original word is in force, untouched.
    let mut in_force: Option<f64> = None;
    let mut after_cycle = false;
    for (op, step) in (0..plan.sites.of_op.len()).filter_map(|op| Some((op, plan.rules.step(op)?))) {
        let Some(class) = plan.sites.class_of(op) else { continue };
        let own = programmed(step);
        let wanted = plan.feeds[class].map_or(own, |feed| feed.value);
        let site = &plan.sites.all[plan.sites.of_op[op] as usize];
        if step.flags.contains(Flags::FRESH_FEED) {
            if wanted != own {
                writer.replace(step.feed_word, writer.feed_text(step, wanted));
            }
            in_force = (wanted != own).then_some(wanted);
        } else if site.takes_word && (in_force.unwrap_or(own) != wanted || after_cycle && in_force.is_some()) {
            // Controls differ in which feed a lathe's cycle leaves in force, so the next move gets its own.
            writer.add(step, b'F', &writer.feed_text(step, wanted));
            in_force = Some(wanted);
        }
        after_cycle = step.flags.contains(Flags::NO_NEW_WORDS);
    }
}
