//! Where a file's labels, programs, loops and O-words are. Built on the first jump.

use crate::syntax::{Block, Cursor, Flavor, Flow, Name, Source, Statement};
use std::collections::HashMap;

#[derive(Clone, Copy, Debug)]
pub(super) struct Mark {
    pub(super) flow: Flow,
    /// The block itself, and the one after it.
    pub(super) before: Cursor,
    pub(super) after: Cursor,
}

#[derive(Debug, Default)]
pub(super) struct Index {
    /// Sorted by number, then by place.
    labels: Vec<(u32, Cursor)>,
    /// In order.
    headers: Vec<Cursor>,
    programs: HashMap<Name, Cursor>,
    marks: HashMap<Name, Vec<Mark>>,
}

/// The name under which macro B's `DOn` and `ENDn` are kept among the O-words.
pub(super) fn loop_name(number: u32) -> Name {
    Name::Number(u32::MAX - number)
}

impl Index {
    pub(super) fn of(source: &Source, flavor: Flavor) -> Self {
        let mut index = Self::default();
        let (mut block, mut before, mut after) = (Block::default(), Cursor::START, Cursor::START);
        while after.read(source, flavor, &mut block) {
            index.labels.extend(block.label().map(|label| (label, before)));
            for (statement, _) in &block.statements {
                let (name, flow) = match statement {
                    Statement::Program(name) if !block.has_code() => {
                        index.headers.push(before);
                        index.programs.entry(name.clone()).or_insert(after);
                        continue;
                    }
                    Statement::While(_, number) => (loop_name(*number), Flow::While),
                    Statement::End(number) => (loop_name(*number), Flow::EndWhile),
                    Statement::OWord(name, flow, _) if *flow != Flow::Call => (name.clone(), *flow),
                    _ => continue,
                };
                index.marks.entry(name).or_default().push(Mark { flow, before, after });
            }
            before = after;
        }
        index.labels.sort_unstable();
        index
    }

    pub(super) fn programs(&self) -> usize {
        self.headers.len()
    }

    /// The first block after a program's header.
    pub(super) fn program(&self, name: &Name) -> Option<Cursor> {
        self.programs.get(name).copied()
    }

    /// The nearest block with a number in the program around `here`: ahead first, or else behind first.
    pub(super) fn label(&self, number: u32, here: Cursor, ahead: bool) -> Option<Cursor> {
        let program_of = |place: Cursor| self.headers.partition_point(|header| *header < place);
        let split = self.labels.partition_point(|&entry| entry < (number, here));
        let at = |index: usize| {
            self.labels
                .get(index)
                .filter(|(label, place)| *label == number && program_of(*place) == program_of(here))
                .map(|entry| entry.1)
        };
        let (next, previous) = (at(split), split.checked_sub(1).and_then(at));
        if ahead { next.or(previous) } else { previous.or(next) }
    }

    /// The nearest O-word with a name and one of some keywords, from `here` on or before it.
    pub(super) fn o_word(&self, name: &Name, flows: &[Flow], here: Cursor, ahead: bool) -> Option<Mark> {
        let marks = self.marks.get(name)?;
        let (behind, onward) = marks.split_at(marks.partition_point(|mark| mark.before < here));
        let wanted = |mark: &&Mark| flows.contains(&mark.flow);
        // Within one construct a name has a few dozen keywords at most.
        const REACH: usize = 1000;
        if ahead { onward.iter().take(REACH).find(wanted) } else { behind.iter().rev().take(REACH).find(wanted) }
            .copied()
    }
}
