//! Runs a program as its control would, and gives the IR. A dialect is a set of rows in [`codes`] and [`dialect`].

mod arcs;
mod blocks;
mod calls;
mod codes;
mod compensation;
mod corners;
mod dialect;
mod evaluate;
mod files;
mod flow;
mod frames;
mod holes;
mod index;
mod modes;
mod moves;
mod offset;
mod offsets;
mod passes;
mod patterns;
mod profiles;
mod sections;
mod spindle;
#[cfg(test)]
mod tests;
mod threads;
mod turning;
mod variables;
mod words;

#[cfg(test)]
pub(crate) use codes::code_reference;
pub(crate) use dialect::{flavor, rapid_paths};
pub(crate) use files::File;

use crate::config::{Control, Job};
use crate::ir::{Event, Fault, FaultKind, Op, Section, Site};
use crate::survey::Habits;
use crate::syntax::{Block, Cursor, Flavor, Source, Span};
use glam::DVec3;
use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

/// After so many blocks that cannot be run, the file is taken not to be a program at all.
const MOST_REFUSALS: usize = 200;
const MOST_FAULTS: usize = 5000;

/// A program and its circumstances.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub(crate) source: &'a Arc<Source>,
    pub(crate) job: &'a Job,
    pub(crate) habits: Habits,
    /// Where to look for subprograms first.
    pub(crate) folder: Option<&'a Path>,
    /// Which of a file's programs to run, if not the first.
    pub(crate) program: Option<&'a str>,
}

/// What is known once a program has run, besides its ops.
#[derive(Debug, Default)]
pub(crate) struct Outcome {
    pub(crate) files: Vec<File>,
    pub(crate) sections: Vec<Section>,
    pub(crate) faults: Vec<Fault>,
    pub(crate) assumptions: Vec<String>,
    /// The first block that could not be run.
    pub(crate) gap: Option<Site>,
    /// A limit stopped the run.
    pub(crate) aborted: bool,
    pub(crate) end: DVec3,
    pub(crate) inch: bool,
    /// Not every block runs once and in order.
    pub(crate) jumps: bool,
    /// It ends in M99, so others may call it.
    pub(crate) returns: bool,
    /// Macros read the modal feed or speed, which makes rewriting them unsafe.
    pub(crate) reads_feed_or_speed: bool,
    /// The file holds other programs that did not run, and may share subprograms with them.
    pub(crate) unrun_callers: bool,
}

/// Why a block cannot be run.
#[derive(Debug)]
struct Refusal {
    kind: FaultKind,
    message: String,
    span: Option<Span>,
}

type Step<T = ()> = Result<T, Box<Refusal>>;

fn refuse<T>(kind: FaultKind, message: impl Into<String>) -> Step<T> {
    Err(Box::new(Refusal { kind, message: message.into(), span: None }))
}

pub(crate) struct Interpreter<'a> {
    job: &'a Job,
    control: &'a Control,
    traits: dialect::Traits,
    habits: Habits,
    folder: Option<&'a Path>,
    flavor: Flavor,
    /// The block being run.
    site: Site,
    file: u16,
    cursor: Cursor,
    /// Taken out while it runs.
    block: Option<Box<Block>>,
    words: words::Words,
    modes: modes::Modes,
    frames: frames::Frames,
    variables: variables::Variables,
    calls: calls::Calls,
    progress: blocks::Progress,
    holes: holes::Holes,
    lathe: turning::Settings,
    corner: corners::Corner,
    compensator: compensation::Compensator,
    sections: sections::Sections,
    /// Ops that are ready.
    out: Vec<Op>,
    outcome: Outcome,
    reported: HashSet<(FaultKind, Site)>,
}

impl<'a> Interpreter<'a> {
    pub(crate) fn new(request: Request<'a>) -> Self {
        let control = &request.job.machine.control;
        let traits = dialect::traits(control.dialect);
        let mut interpreter = Self {
            job: request.job,
            control,
            traits,
            habits: request.habits,
            folder: request.folder,
            flavor: flavor(control),
            site: Site::default(),
            file: 0,
            cursor: Cursor::START,
            block: None,
            words: words::Words::default(),
            modes: modes::Modes::new(request.job, &traits),
            frames: frames::Frames::new(request.job, &traits),
            variables: variables::Variables::new(request.job),
            calls: calls::Calls::default(),
            progress: blocks::Progress::default(),
            holes: holes::Holes::default(),
            lathe: turning::Settings::default(),
            corner: corners::Corner::default(),
            compensator: compensation::Compensator::default(),
            sections: sections::Sections::default(),
            out: Vec::new(),
            outcome: Outcome { files: vec![File::new(Arc::clone(request.source), None)], ..Outcome::default() },
            reported: HashSet::new(),
        };
        interpreter.begin(request.program);
        interpreter
    }

    /// Replaces `batch` with the next ops, about `size` of them. False once the program has ended and none are left.
    pub(crate) fn next_batch(&mut self, batch: &mut Vec<Op>, size: usize) -> bool {
        while !self.progress.ended && self.out.len() < size {
            self.step();
        }
        batch.clear();
        std::mem::swap(batch, &mut self.out);
        !batch.is_empty()
    }

    /// The operations so far, which cover every op given out.
    pub(crate) fn sections(&self) -> &[Section] {
        &self.outcome.sections
    }

    pub(crate) fn finish(mut self) -> Outcome {
        self.check_unread_blocks();
        self.outcome.end = self.compensator.actual.unwrap_or(self.frames.position);
        self.outcome
    }

    fn source(&self) -> &Source {
        &self.outcome.files[usize::from(self.file)].source
    }

    fn is_lathe(&self) -> bool {
        self.job.is_lathe()
    }

    fn assume(&mut self, sentence: String) {
        const MOST: usize = 60;
        if self.outcome.assumptions.len() < MOST && !self.outcome.assumptions.contains(&sentence) {
            self.outcome.assumptions.push(sentence);
        }
    }

    /// Records a fault that does not stop the block.
    fn note(&mut self, kind: FaultKind, span: Option<Span>, certain: bool, message: String) {
        self.note_at(kind, Site { span: span.unwrap_or(self.site.span), ..self.site }, certain, message);
    }

    fn note_at(&mut self, kind: FaultKind, site: Site, certain: bool, message: String) {
        let room = if certain { 2 * MOST_FAULTS } else { MOST_FAULTS };
        if self.reported.len() < room && self.reported.insert((kind, site)) {
            self.outcome.faults.push(Fault { kind, site, message, certain, caller: self.calls.caller() });
        }
    }

    /// Records a block that could not be run. From here on the tool's position and the stock are in doubt.
    fn give_up(&mut self, refusal: Refusal) {
        self.outcome.gap.get_or_insert(self.site);
        self.note(refusal.kind, refusal.span, true, refusal.message);
        self.frames.lose_track();
        self.progress.refusals += 1;
        if self.progress.refusals == MOST_REFUSALS {
            self.note(
                FaultKind::Limit,
                None,
                true,
                format!("reading stops here, after {MOST_REFUSALS} blocks that could not be run"),
            );
        }
        if self.progress.refusals >= MOST_REFUSALS || matches!(refusal.kind, FaultKind::RunawayLoop | FaultKind::Limit)
        {
            self.outcome.aborted = true;
            self.end();
        }
    }

    fn event(&mut self, event: Event) {
        let section = self.current_section();
        self.pass_on(Op::Event { site: self.site, section, event });
    }
}
