//! Divides a run into operations, named by the comments that CAM systems put before them.

use super::Interpreter;
use crate::ir::{Flags, Section};
use crate::syntax::Block;
use std::collections::HashMap;

const MOST_SECTIONS: usize = 2000;

#[derive(Debug, Default)]
pub(super) struct Sections {
    current: Option<u32>,
    /// A comment that will name the next operation.
    heading: Option<(String, u32)>,
    has_fed: bool,
    known: HashMap<(u32, String), u32>,
}

impl Interpreter<'_> {
    pub(super) fn read_comments(&mut self, block: &Block) {
        let alone = !block.has_code() && block.statements.is_empty();
        let Some(&span) = block.comments.last().filter(|_| alone && self.calls.caller().is_none()) else { return };
        let text = self.source().comment(span);
        let text = text.trim_matches(['*', '-', '=', ' ']);
        let upper = text.to_uppercase();
        let names_tool = upper
            .strip_prefix('T')
            .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()) || rest.starts_with("OOL"));
        let is_data = text.contains('=') || upper.contains("CHIPLOAD") || upper.starts_with("REV");
        if !names_tool && !is_data && text.chars().filter(|c| c.is_alphabetic()).count() >= 3 {
            self.sections.heading = Some((text.chars().take(60).collect(), block.line));
        }
    }

    /// A program with no T word works with the job's only tool, or else with tool 0.
    pub(super) fn tool_in_spindle(&self) -> u32 {
        let only = self.job.tools.keys().next().filter(|_| self.job.tools.len() == 1 && !self.habits.names_tools);
        self.modes.tool.or(only.copied()).unwrap_or(0)
    }

    /// Starts an operation for the tool in the spindle. A comment that comes before its first cut still names it.
    pub(super) fn open_section(&mut self) {
        let tool = self.tool_in_spindle();
        let room = self.outcome.sections.len() < MOST_SECTIONS;
        let (name, line) = self.sections.heading.clone().filter(|_| room).unwrap_or((String::new(), self.site.line));
        let sections = &mut self.outcome.sections;
        let index = self.sections.known.entry((tool, name.clone())).or_insert_with(|| {
            sections.push(Section { tool, name, line });
            sections.len() as u32 - 1
        });
        (self.sections.current, self.sections.has_fed) = (Some(*index), false);
    }

    pub(super) fn current_section(&mut self) -> u32 {
        if self.sections.current.is_none() {
            let heading = self.sections.heading.take();
            self.open_section();
            self.sections.heading = heading;
        }
        self.sections.current.unwrap_or(0)
    }

    /// The operation that a move belongs to. A comment in the middle of a cut does not start a new one.
    #[inline]
    pub(super) fn section_for(&mut self, feeds: bool, flags: Flags) -> u32 {
        if self.sections.heading.is_some() && !flags.contains(Flags::MACHINE_COORDINATES) {
            if !feeds || !self.sections.has_fed {
                self.open_section();
            }
            self.sections.heading = None;
        }
        self.sections.has_fed |= feeds;
        self.current_section()
    }
}
