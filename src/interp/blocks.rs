//! Reads blocks one after another: where the program starts and ends, and the order of things within a block.

use super::codes::{Action, Code, Motion};
use super::{Interpreter, Refusal, Step, refuse};
use crate::ir::{Event, FaultKind, Site};
use crate::syntax::{Block, Cursor, Name, printable};
use crate::text::figure;

#[derive(Debug, Default)]
pub(super) struct Progress {
    pub(super) ended: bool,
    pub(super) refusals: usize,
    /// Blocks run again and moves made by cycles, and how many of those the size of subprogram files accounts for.
    work: u64,
    pub(super) allowance: u64,
    /// The greatest offset reached in the main file; a block before it is being run again.
    furthest: u32,
    /// Where reading began, after any title.
    first: Option<Cursor>,
    pub(super) ran_code: bool,
    pub(super) moved: bool,
    pub(super) fed: bool,
    /// The tool has moved since this program was entered, so a program number now starts the next one.
    pub(super) in_body: bool,
    /// An O-word `if` has failed, and its next branch is to be tried.
    pub(super) seeking_branch: bool,
    /// The spindle as it was before the S word of this block.
    pub(super) spindle_before: Option<crate::ir::Spindle>,
    pub(super) said_whole_feeds: bool,
    /// The block may be skipped by the operator, or lies between `(chipload: off)` and `(chipload: on)`.
    pub(super) protected: bool,
}

impl Interpreter<'_> {
    pub(super) fn begin(&mut self, program: Option<&str>) {
        self.site.line = 1;
        self.skip_title();
        self.progress.first = Some(self.cursor);
        let Some(wanted) = program else { return };
        let name = Name::typed(wanted);
        match self.index().program(&name) {
            Some(start) => self.jump(start),
            None => {
                let message = format!("this file has no program {name}");
                self.give_up(Refusal { kind: FaultKind::MissingSubprogram, message, span: None });
                self.progress.ended = true;
            }
        }
    }

    /// Passes over prose at the top of the file. A control ignores whatever stands before the first `%`.
    fn skip_title(&mut self) {
        const MOST_LINES: usize = 40;
        let (mut cursor, mut block) = (Cursor::START, Block::default());
        let mut titles = Vec::new();
        let mut marked = false;
        for _ in 0..MOST_LINES {
            if !cursor.read(self.source(), self.flavor, &mut block) {
                return;
            }
            let text = self.source().slice(block.span);
            let coded =
                block.words.iter().any(|word| b"GMXYZUWFST".contains(&word.letter)) || !block.statements.is_empty();
            let prose = text.windows(3).any(|three| three.iter().all(u8::is_ascii_alphabetic))
                && !text.contains(&b'#')
                && !text.contains(&b'[');
            let number = text.trim_ascii().iter().all(|&byte| byte.is_ascii_digit() || byte == b'%');
            match block.error {
                Some(_) if number || prose && (!coded || block.is_tape_mark()) => {
                    titles.push((Site { file: 0, line: block.line, span: block.span }, number));
                    self.cursor = cursor;
                }
                _ if block.is_tape_mark() => {
                    marked = true;
                    break;
                }
                _ if block.error.is_some() || block.has_code() => break,
                _ => {}
            }
        }
        for (site, number) in titles.into_iter().filter(|_| !marked) {
            let message = if number {
                "a number has no address: a program number starts with the letter O. The line is passed over"
            } else {
                "this text is taken for a title and passed over; a control needs it in (brackets) or before a `%`"
            };
            self.note_at(FaultKind::TypingSlip, site, false, message.to_owned());
        }
    }

    pub(super) fn step(&mut self) {
        let mut block = self.block.take().unwrap_or_default();
        let file = &self.outcome.files[usize::from(self.file)];
        let result = if self.cursor.read(&file.source, self.flavor, &mut block) {
            self.site = Site { file: self.file, line: block.line, span: block.span };
            self.progress.protected = self.calls.protected || file.directives.is_off(block.span.start);
            self.count_block().and_then(|()| self.run_block(&mut block))
        } else {
            self.run_out(false)
        };
        self.block = Some(block);
        if let Err(refusal) = result {
            self.give_up(*refusal);
        }
    }

    fn count_block(&mut self) -> Step {
        if self.file == 0 && self.cursor.offset > self.progress.furthest {
            self.progress.furthest = self.cursor.offset;
            return Ok(());
        }
        // A long block counts as several, so that the limit bounds time and not only blocks.
        self.spend(1 + self.site.span.range().len() as u64 / 100)
    }

    /// Counts work that the file's own size does not bound.
    pub(super) fn spend(&mut self, blocks: u64) -> Step {
        self.progress.work += blocks;
        if self.progress.work <= self.job.limits.blocks + self.progress.allowance {
            return Ok(());
        }
        let most = figure(self.job.limits.blocks as f64);
        refuse(
            FaultKind::RunawayLoop,
            format!("loops, calls and cycles have run {most} blocks with no end in sight (`limits.blocks`)"),
        )
    }

    fn run_block(&mut self, block: &mut Block) -> Step {
        if !block.comments.is_empty() {
            self.read_comments(block);
        }
        if let Some(from) = block.skip_from {
            let homes = [28.0, 30.0, 53.0].iter().any(|&code| block.has(b'G', code));
            let moves = block.words.iter().any(|word| b"XYZUVWABCIJK".contains(&word.letter)) && !homes;
            let calls = block.has(b'M', 97.0) || block.has(b'M', 98.0) || block.has(b'G', 65.0);
            self.event(Event::Branch { diverts: moves || calls || !block.statements.is_empty() });
            self.progress.protected = true;
            let does = if self.control.block_skip { "are skipped" } else { "run: block skip is off" };
            self.assume(format!("Blocks marked with `/` {does}."));
            if self.control.block_skip {
                block.words.retain(|word| word.span.start < from);
                block.statements.retain(|(_, span)| span.start < from);
                block.error = None;
            }
        }
        if let Some(error) = &block.error {
            let text = self.source().slice(error.span);
            let message = format!("{}: `{}`", error.message, printable(&text[..text.len().min(30)]).trim());
            return Err(Box::new(Refusal { kind: FaultKind::Syntax, message, span: Some(error.span) }));
        }
        if !(block.statements.is_empty() && block.expressions.is_empty()) {
            return self.run_macro_block(block);
        }
        self.gather(block, &[])?;
        self.run_words(block)
    }

    /// Runs the gathered words in the order that controls do.
    pub(super) fn run_words(&mut self, block: &Block) -> Step {
        if self.words.is_empty() {
            return Ok(());
        }
        self.progress.ran_code = true;
        if self.words.are_only_motion() {
            self.read_feed(None);
            self.set_motion();
            if self.words.any(b"IJR") {
                self.check_arc_words();
            }
            return self.run_motion();
        }
        if let Some(action @ (Action::CallMacro | Action::ModalMacro)) = self.words.action {
            return self.call_macro(block, action == Action::ModalMacro);
        }
        self.set_modes()?;
        let late = self.run_early_m_codes()?;
        self.set_offsets()?;
        self.set_motion();
        let moved = match self.words.action {
            Some(action) => self.run_action(action),
            None => self.run_motion(),
        };
        // An M30 still ends the program when the move beside it is refused.
        let ended = self.run_late_m_codes(block, late);
        moved.and(ended)
    }

    fn set_motion(&mut self) {
        match self.words.motion {
            Some(motion @ (Motion::Hole(_) | Motion::SideHole(_))) => self.holes.select(motion),
            Some(motion) => {
                self.cancel_holes();
                if self.modes.motion != Some(motion) {
                    self.lathe.last_box = None;
                }
                self.modes.motion = Some(motion);
            }
            None => {}
        }
    }

    fn run_motion(&mut self) -> Step {
        if self.modes.suspended.is_some() {
            return Ok(());
        }
        let moved = match (self.holes.cycle, self.modes.motion) {
            _ if self.words.has_code(Code::MachineCoordinates) => return self.machine_move(),
            (Some(cycle), _) => return self.hole_block(cycle),
            (_, Some(Motion::Arc { counter_clockwise })) if self.words.any(b"IJKR") || self.has_axes() => {
                self.arc(counter_clockwise)
            }
            (_, Some(Motion::Line)) if self.words.any(b"a") || self.has_axes() => self.line(),
            _ if !self.has_axes() => return Ok(()),
            (_, Some(Motion::Thread)) => self.thread_pass(),
            (_, Some(Motion::RigidTap)) => self.rigid_tap(),
            (_, Some(Motion::Box(cycle))) => self.box_cycle(cycle),
            (_, Some(Motion::Unknown(what))) => refuse(FaultKind::Unsupported, format!("{what} is not simulated")),
            (_, None) => {
                let certain = self.control.dialect_stated;
                self.note(
                    FaultKind::ModalConflict,
                    None,
                    certain,
                    "no G0 or G1 is in force; the move is taken as a rapid".into(),
                );
                self.modes.motion = Some(Motion::Rapid);
                self.rapid()
            }
            _ => self.rapid(),
        };
        moved.and_then(|()| self.call_modal_macro())
    }

    fn run_action(&mut self, action: Action) -> Step {
        let about = self.words.action_about;
        match action {
            Action::Dwell => {
                self.dwell()?;
                // RS274/NGC lets a move share the block.
                if self.traits.ngc && self.words.has(b'P') { self.run_motion() } else { Ok(()) }
            }
            Action::Setting => {
                self.modes.length_offset |= about.contains("length offset");
                Ok(())
            }
            Action::ClampSpeed | Action::CallMacro | Action::ModalMacro => Ok(()),
            Action::Unsupported => refuse(FaultKind::Unsupported, format!("{about} is not simulated")),
            Action::Suspend => self.suspend(about),
            Action::SetData => self.set_data(),
            Action::Home(which) => self.go_home(which),
            Action::StoreHome(which) => {
                self.frames.stored_home[which] = Some(self.frames.position);
                Ok(())
            }
            Action::LocalShift
            | Action::SetPosition
            | Action::ClearShift
            | Action::SuspendShift
            | Action::RestoreShift => {
                self.shift(action);
                Ok(())
            }
            Action::Rotate => self.rotate(),
            Action::Scale => self.scale(),
            Action::Mirror(on) => {
                self.mirror(on);
                Ok(())
            }
            _ if self.modes.suspended.is_some() => Ok(()),
            Action::CirclePocket { counter_clockwise } => self.circle_pocket(counter_clockwise),
            Action::BoltCircle | Action::BoltArc | Action::BoltLine => self.bolt_pattern(action),
            Action::Finish => self.finish_profile(),
            Action::Rough { facing, scope } => self.rough_profile(facing, scope),
            Action::RepeatPattern => self.repeat_pattern(),
            Action::Groove { along_z } => self.groove_cycle(along_z),
            Action::ThreadCycle => self.thread_cycle(),
        }
    }

    fn suspend(&mut self, about: &'static str) -> Step {
        // Cylindrical interpolation is cancelled by its own code with a radius of zero, or with none.
        let radius = b"ABCHQR".iter().filter_map(|&letter| self.words.value(letter)).any(|value| value != 0.0);
        if about.starts_with("cylindrical") && !radius {
            self.modes.suspended = None;
            return Ok(());
        }
        self.modes.suspended = Some(about);
        refuse(
            FaultKind::Unsupported,
            format!("{about} is not simulated, so moves are passed over until it is cancelled"),
        )
    }

    /// The text has ended without M2, M30 or M99.
    pub(super) fn run_out(&mut self, at_tape_mark: bool) -> Step {
        let result = if !self.progress.ran_code && self.progress.refusals == 0 {
            refuse(FaultKind::Syntax, "there is no G-code here")
        } else if self.calls.caller().is_some() {
            refuse(FaultKind::MissingEnd, "the subprogram ends without returning")
        } else {
            if self.traits.needs_end && !(self.traits.ngc && at_tape_mark) && self.progress.ran_code {
                self.note(FaultKind::MissingEnd, None, false, "the program stops here without M30 or M2".into());
            }
            Ok(())
        };
        self.end();
        result
    }

    pub(super) fn end(&mut self) {
        if !self.progress.ended {
            self.event(Event::End {
                compensating: self.modes.compensation.is_some(),
                in_cycle: self.holes.cycle.is_some(),
            });
            self.release_corner();
            self.flush_contour();
            self.progress.ended = true;
        }
    }

    /// Looks for syntax errors in the blocks that the run did not reach.
    pub(super) fn check_unread_blocks(&mut self) {
        let from_start = self.outcome.jumps || self.file != 0;
        let Some(mut cursor) =
            if from_start { self.progress.first } else { Some(self.cursor) }.filter(|_| !self.outcome.aborted)
        else {
            return;
        };
        self.calls = super::calls::Calls::default();
        let mut block = Block::default();
        let (mut in_program, mut on_tape, mut programs_ended) = (from_start, true, usize::from(!from_start));
        let mut calls_after_end = false;
        while cursor.read(&self.outcome.files[0].source, self.flavor, &mut block) {
            if block.program_name().is_some() {
                (in_program, on_tape) = (true, true);
            } else if block.is_tape_mark() && programs_ended > 0 {
                on_tape = false;
            }
            if let Some(error) = block.error.as_ref().filter(|_| on_tape) {
                let site = Site { file: 0, line: block.line, span: error.span };
                self.note_at(FaultKind::Syntax, site, in_program, error.message.to_owned());
            }
            calls_after_end |= block.has(b'M', 98.0) || block.has(b'G', 65.0) || block.has(b'G', 66.0);
            if block.has(b'M', 30.0) || block.has(b'M', 2.0) {
                programs_ended += usize::from(in_program);
                in_program = false;
            }
        }
        self.outcome.unrun_callers = programs_ended > 1 && calls_after_end;
        if programs_ended > 1 && self.index_of(0).programs() > 1 {
            self.assume(
                "The file holds several programs: one is run, and the rest are checked for syntax alone.".into(),
            );
        }
    }
}
