//! Blocks with statements: assignments, macro B's branches and loops, and LinuxCNC's O-words.

use super::index::{Mark, loop_name};
use super::variables::Locals;
use super::{Interpreter, Step, refuse};
use crate::ir::{Event, FaultKind};
use crate::syntax::{Block, Expr, Flow, Name, Statement};

impl Interpreter<'_> {
    pub(super) fn run_macro_block(&mut self, block: &Block) -> Step {
        let only_framing = block.expressions.is_empty()
            && block.statements.iter().all(|(s, _)| matches!(s, Statement::TapeMark | Statement::Program(_)));
        if !only_framing && !self.traits.has_macros && self.control.dialect_stated {
            return refuse(FaultKind::Syntax, "this control has no variables or expressions");
        }
        // LinuxCNC sets variables only after the whole line has been read.
        let mut deferred = Vec::new();
        for (statement, _) in &block.statements {
            self.progress.ran_code |= !only_framing;
            match statement {
                Statement::TapeMark if self.progress.ran_code && self.calls.caller().is_none() => {
                    return self.run_out(true);
                }
                Statement::Program(_) if !block.has_code() && self.progress.in_body => return self.run_out(false),
                Statement::TapeMark | Statement::Program(_) | Statement::Output => {}
                Statement::Assign(variable, expression) => {
                    self.variables.doubt = None;
                    let assignment = (self.address(variable)?, self.evaluate(expression)?, self.variables.doubt.take());
                    if self.traits.ngc { deferred.push(assignment) } else { self.assign(block, assignment)? }
                }
                Statement::If(condition) if !self.holds(condition)? => return Ok(()),
                Statement::If(_) => {}
                Statement::Goto(label) => return self.number(label).and_then(|label| self.go_to(label)),
                Statement::While(condition, number) => {
                    if !condition.as_ref().map_or(Ok(true), |condition| self.holds(condition))? {
                        self.skip_to(&loop_name(*number), &[Flow::EndWhile], &format!("END{number}"))?;
                    }
                    return Ok(());
                }
                Statement::End(number) => {
                    return self.back_to(&loop_name(*number), &[Flow::While]).map(|mark| self.jump(mark.before));
                }
                Statement::OWord(name, flow, arguments) => return self.o_word(name, *flow, arguments),
            }
        }
        let mut computed = Vec::with_capacity(block.expressions.len());
        let mut doubt = None;
        for (index, expression) in block.expressions.iter().enumerate() {
            self.variables.doubt = None;
            let moves = block
                .words
                .iter()
                .any(|word| word.expression == Some(index as u32) && b"XYZUVWABCIJKRFS".contains(&word.letter));
            self.variables.in_address = moves;
            let value = self.evaluate(expression);
            self.variables.in_address = false;
            computed.push(value?);
            doubt = doubt.or(self.variables.doubt.take().filter(|_| moves));
        }
        deferred.into_iter().try_for_each(|assignment| self.assign(block, assignment))?;
        self.gather(block, &computed)?;
        let sets_up =
            matches!(self.words.action, Some(super::codes::Action::SetData | super::codes::Action::CallMacro));
        self.run_words(block)?;
        match doubt.filter(|_| !sets_up) {
            Some(number) => refuse(
                FaultKind::Macro,
                format!("this block depends on #{number}, which only the control holds: give it in `setup.variables`"),
            ),
            None => Ok(()),
        }
    }

    fn holds(&mut self, condition: &Expr) -> Step<bool> {
        self.variables.doubt = None;
        let value = self.number(condition)?;
        if self.variables.doubt.take().is_some() {
            self.event(Event::Branch { diverts: true });
        }
        Ok(value != 0.0)
    }

    fn ahead(&mut self, name: &Name, flows: &[Flow], wanted: &str) -> Step<Mark> {
        let found = self.index().o_word(name, flows, self.cursor, true);
        found.map_or_else(|| refuse(FaultKind::MissingLabel, format!("this has no matching {wanted}")), Ok)
    }

    fn skip_to(&mut self, name: &Name, flows: &[Flow], wanted: &str) -> Step {
        self.ahead(name, flows, wanted).map(|mark| self.jump(mark.after))
    }

    /// The nearest mark before the end of a loop that is being run.
    fn behind(&self, name: &Name, flows: &[Flow]) -> Option<Mark> {
        let own = self.index().o_word(name, &[Flow::While, Flow::EndWhile, Flow::EndRepeat], self.cursor, false)?;
        self.index().o_word(name, flows, own.before, false)
    }

    fn back_to(&mut self, name: &Name, flows: &[Flow]) -> Step<Mark> {
        self.behind(name, flows)
            .map_or_else(|| refuse(FaultKind::MissingLabel, "this ends a loop that never began"), Ok)
    }

    fn o_word(&mut self, name: &Name, flow: Flow, arguments: &[Expr]) -> Step {
        let searching = std::mem::take(&mut self.progress.seeking_branch);
        let first =
            || arguments.first().map_or_else(|| refuse(FaultKind::Syntax, "a value in [brackets] must follow"), Ok);
        match flow {
            Flow::Sub => self.skip_to(name, &[Flow::EndSub], "endsub")?,
            Flow::Call => {
                let mut locals = Locals::default();
                for (slot, argument) in locals.numbered[1..].iter_mut().zip(arguments) {
                    *slot = Some(self.number(argument)?);
                }
                self.call(name, 1.0, Some(locals), true)?;
            }
            Flow::EndSub | Flow::Return => {
                let value = arguments.first().map(|value| self.number(value)).transpose()?;
                self.variables.set_returned(value);
                if !self.leave() {
                    return refuse(FaultKind::Macro, "this returns from a subroutine that was never called");
                }
            }
            Flow::ElseIf | Flow::Else if !searching => self.skip_to(name, &[Flow::EndIf], "endif")?,
            Flow::If | Flow::ElseIf if !self.holds(first()?)? => {
                let next = self.ahead(name, &[Flow::ElseIf, Flow::Else, Flow::EndIf], "endif")?;
                self.progress.seeking_branch = true;
                self.jump(next.before);
            }
            Flow::If | Flow::ElseIf | Flow::Else | Flow::EndIf | Flow::Do => {}
            Flow::While => match (self.behind(name, &[Flow::Do, Flow::While, Flow::EndWhile]), self.holds(first()?)?) {
                (Some(start), true) if start.flow == Flow::Do => self.jump(start.after),
                (start, false) if start.is_none_or(|start| start.flow != Flow::Do) => {
                    self.skip_to(name, &[Flow::EndWhile], "endwhile")?
                }
                _ => {}
            },
            Flow::EndWhile => self.back_to(name, &[Flow::While]).map(|mark| self.jump(mark.before))?,
            Flow::Repeat => match self.number(first()?)?.round() {
                ..1.0 => self.skip_to(name, &[Flow::EndRepeat], "endrepeat")?,
                count => _ = self.variables.locals.repeats.insert(name.clone(), count as u64),
            },
            Flow::EndRepeat => {
                let start = self.back_to(name, &[Flow::Repeat])?;
                if let Some(left @ 2..) = self.variables.locals.repeats.get_mut(name) {
                    *left -= 1;
                    self.jump(start.after);
                }
            }
            Flow::Break | Flow::Continue => {
                let end = self.ahead(name, &[Flow::EndWhile, Flow::While, Flow::EndRepeat], "end of a loop")?;
                self.jump(if flow == Flow::Break { end.after } else { end.before });
            }
        }
        Ok(())
    }
}
