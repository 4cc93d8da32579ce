//! Subprogram and macro calls, and returns.

use super::variables::Locals;
use super::{Interpreter, Step, refuse};
use crate::config::Dialect;
use crate::ir::{FaultKind, Site};
use crate::syntax::{Block, Cursor, Name};
use std::collections::HashMap;

#[derive(Debug)]
struct Frame {
    caller: Site,
    resume: Cursor,
    start: (u16, Cursor),
    repeats_left: u64,
    /// The caller's local variables, if the call gave the callee its own.
    locals: Option<Locals>,
    was_protected: bool,
    is_modal: bool,
}

#[derive(Debug, Default)]
pub(super) struct Calls {
    stack: Vec<Frame>,
    /// Called from a protected block.
    pub(super) protected: bool,
    /// G66: the macro and its arguments.
    pub(super) modal: Option<(Name, Locals)>,
    pub(super) located: HashMap<Name, Option<(u16, Cursor)>>,
}

impl Calls {
    pub(super) fn caller(&self) -> Option<Site> {
        self.stack.last().map(|frame| frame.caller)
    }
}

/// The local variable that each letter of a macro call sets, from A to Z; 0 for none.
const ARGUMENT_VARIABLES: [usize; 26] =
    [1, 2, 3, 7, 8, 9, 0, 11, 4, 5, 6, 0, 13, 0, 0, 0, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26];

impl Interpreter<'_> {
    pub(super) fn jump(&mut self, to: Cursor) {
        (self.cursor, self.outcome.jumps) = (to, true);
    }

    fn enter(&mut self, start: (u16, Cursor), repeats: f64, locals: Option<Locals>, is_modal: bool) -> Step {
        if self.calls.stack.len() >= self.job.limits.call_depth {
            return refuse(
                FaultKind::RunawayLoop,
                format!("calls are nested deeper than {} (`limits.call_depth`)", self.job.limits.call_depth),
            );
        }
        if repeats >= 1.0 {
            let locals = locals.map(|own| std::mem::replace(&mut self.variables.locals, own));
            let was_protected = std::mem::replace(&mut self.calls.protected, self.progress.protected);
            self.calls.stack.push(Frame {
                caller: self.site,
                resume: self.cursor,
                start,
                repeats_left: repeats as u64 - 1,
                locals,
                was_protected,
                is_modal,
            });
            (self.file, self.progress.in_body) = (start.0, false);
            self.jump(start.1);
        }
        Ok(())
    }

    pub(super) fn call(&mut self, name: &Name, repeats: f64, locals: Option<Locals>, o_word: bool) -> Step {
        match self.locate(name, o_word) {
            Some(start) => self.enter(start, repeats, locals, false),
            None => self.missing(name),
        }
    }

    fn missing(&mut self, name: &Name) -> Step {
        self.frames.unknown = glam::BVec3::new(true, !self.is_lathe(), true);
        refuse(
            FaultKind::MissingSubprogram,
            format!("{name} is not in this file, beside it or in `machine.subprograms`"),
        )
    }

    /// M98
    pub(super) fn call_subprogram(&mut self, block: &Block) -> Step {
        let mach3_count = self.words.value(b'Q').filter(|_| self.control.dialect == Dialect::Mach3);
        let count =
            self.words.value(b'L').or(self.words.value(b'K').filter(|_| self.holes.cycle.is_none())).or(mach3_count);
        let (name, packed) = match (block.program_name(), self.words.value(b'P').map(|number| number as u32)) {
            (Some(name), _) => (name.clone(), None),
            (_, Some(number)) => {
                let may_be_packed =
                    number > 9999 && count.is_none() && (self.traits.packs_repeats || !self.control.dialect_stated);
                if may_be_packed && self.locate(&Name::Number(number), false).is_none() {
                    (Name::Number(number % 10_000), Some(f64::from(number / 10_000)))
                } else {
                    (Name::Number(number), None)
                }
            }
            (None, None) => match (self.words.value(b'Q').or(self.words.value(b'H')), block.comments.first()) {
                (Some(label), _) => return self.call_block(label),
                (None, Some(&comment)) => (Name::Text(self.source().comment(comment).to_lowercase()), None),
                (None, None) => return refuse(FaultKind::MissingSubprogram, "M98 needs the subprogram's number as P"),
            },
        };
        self.call(&name, packed.or(count).unwrap_or(1.0), None, false)
    }

    /// M97
    pub(super) fn call_label(&mut self) -> Step {
        self.call_block(self.words.value(b'P').unwrap_or(0.0))
    }

    fn call_block(&mut self, label: f64) -> Step {
        // Local subprograms stand after the main program's end, where their numbers may repeat those before it.
        let Some(start) = self.index().label(label as u32, self.cursor, true) else {
            return refuse(FaultKind::MissingSubprogram, format!("there is no block N{label} to call"));
        };
        self.enter((self.file, start), self.words.value(b'L').unwrap_or(1.0), None, false)
    }

    /// G65, or G66 to call after every move.
    pub(super) fn call_macro(&mut self, block: &Block, modal: bool) -> Step {
        let name = block.program_name().cloned().or(self.words.value(b'P').map(|number| Name::Number(number as u32)));
        let Some(name) = name else {
            return refuse(FaultKind::MissingSubprogram, "a macro call needs its program's number as P");
        };
        let mut locals = Locals::default();
        // I, J and K may come up to ten times, each set filling the next three variables.
        let (mut set, mut last) = (0, 0);
        for word in block.words.iter().filter(|word| word.letter.is_ascii_uppercase()) {
            let mut number = ARGUMENT_VARIABLES[usize::from(word.letter - b'A')];
            if (4..=6).contains(&number) {
                set += usize::from(number <= last);
                (last, number) = (number, number + 3 * set);
            }
            let scaled = !word.has_point
                && self.control.integers_stated
                && self.control.integers_are_increments
                && !b"DEFHMST".contains(&word.letter);
            if let Some(slot) = locals.numbered.get_mut(number).filter(|_| number != 0) {
                *slot = self.words.value_of(word).map(|value| if scaled { value * self.increment() } else { value });
            }
        }
        if modal {
            self.calls.modal = Some((name, locals));
            return Ok(());
        }
        self.call(&name, self.words.value(b'L').unwrap_or(1.0), Some(locals), false)
    }

    #[inline]
    pub(super) fn call_modal_macro(&mut self) -> Step {
        let Some((name, locals)) = &self.calls.modal else { return Ok(()) };
        if self.calls.stack.iter().any(|frame| frame.is_modal) {
            return Ok(());
        }
        let (name, locals) = (name.clone(), locals.clone());
        match self.locate(&name, false) {
            Some(start) => self.enter(start, 1.0, Some(locals), true),
            None => self.missing(&name),
        }
    }

    /// Returns from a call, or runs it again. False in the main program.
    pub(super) fn leave(&mut self) -> bool {
        let Some(mut frame) = self.calls.stack.pop() else { return false };
        if frame.repeats_left > 0 {
            frame.repeats_left -= 1;
            ((self.file, self.cursor), self.progress.in_body) = (frame.start, false);
            self.calls.stack.push(frame);
            return true;
        }
        self.progress.in_body = true;
        if let Some(locals) = frame.locals {
            self.variables.locals = locals;
        }
        (self.file, self.cursor, self.calls.protected) = (frame.caller.file, frame.resume, frame.was_protected);
        true
    }

    /// M99. In the main program it starts the next part, so one cycle ends here unless it jumps ahead.
    pub(super) fn return_or_repeat(&mut self) -> Step {
        let (depth, label) = (self.calls.stack.len(), self.words.value(b'P'));
        if self.leave() {
            return label.filter(|_| self.calls.stack.len() < depth).map_or(Ok(()), |label| self.go_to(label));
        }
        match label.map(|label| (label, self.index().label(label as u32, self.cursor, true))) {
            Some((label, place)) if place.is_none_or(|place| place >= self.cursor) => return self.go_to(label),
            found => self.outcome.returns = found.is_none(),
        }
        self.assume("The program ends in M99: one cycle is run.".into());
        self.end();
        Ok(())
    }

    pub(super) fn go_to(&mut self, label: f64) -> Step {
        match self.index().label(label.round() as u32, self.cursor, true) {
            Some(place) => self.jump(place),
            None => return refuse(FaultKind::MissingLabel, format!("there is no block N{label} to jump to")),
        }
        Ok(())
    }
}
