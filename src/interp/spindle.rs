//! S, T and M words: the spindle, tools, coolant and stops.

use super::codes::{Action, Code};
use super::{Interpreter, Step, refuse};
use crate::config::Dialect;
use crate::ir::{Event, FaultKind, Speed, Spindle, Turn};
use crate::syntax::Block;

const M_PER_FOOT: f64 = 0.3048;
/// Codes with one meaning on nearly every control; any other belongs to the machine's builder.
const STANDARD: &[u32] = &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 19, 29, 30, 41, 42, 43, 44, 97, 98, 99];

/// What a block does after its move.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Late {
    change_tool: bool,
    stop_spindle: bool,
}

impl Interpreter<'_> {
    pub(super) fn read_speed(&mut self) -> Step {
        let word = self.words.get(b'S');
        if word.is_some_and(|word| word.value < 0.0) {
            return refuse(FaultKind::Syntax, "a speed cannot be negative");
        }
        let mut spindle = self.modes.spindle;
        if matches!(self.words.action, Some(Action::SetPosition | Action::ClampSpeed)) && self.is_lathe() {
            spindle.clamp_rpm = self.words.take(b'S').map_or(spindle.clamp_rpm, |word| word.value.max(1.0) as f32);
        }
        let starts_surface = self.words.has_code(Code::SurfaceSpeed(true));
        let was_surface = matches!(spindle.speed, Speed::Surface(_));
        let surface = starts_surface || was_surface && !self.words.has_code(Code::SurfaceSpeed(false));
        if starts_surface && self.traits.mill_like_lathe {
            spindle.clamp_rpm = self.words.take(b'D').map_or(f32::INFINITY, |word| word.value.max(1.0) as f32);
        }
        match self.words.get(b'S') {
            Some(word) => {
                (self.modes.speed_word, self.modes.speed_pinned) = (self.word_ref(word), false);
                let m_min = word.value * if self.modes.inch { M_PER_FOOT } else { 1.0 };
                spindle.speed = if surface { Speed::Surface(m_min) } else { Speed::Rpm(word.value) };
                if surface {
                    self.modes.last_surface_speed = Some((m_min, self.modes.speed_word));
                }
            }
            None if surface && !was_surface => {
                let (m_min, word) = self.modes.last_surface_speed.unwrap_or((0.0, crate::ir::WordRef::NONE));
                (spindle.speed, self.modes.speed_word, self.modes.speed_pinned) = (Speed::Surface(m_min), word, true);
            }
            None if was_surface && !surface => {
                (spindle.speed, self.modes.speed_pinned) = (Speed::Rpm(spindle.set_rpm(self.frames.position.x)), true);
            }
            None => {}
        }
        self.progress.spindle_before = Some(self.modes.spindle);
        self.modes.spindle = self.limited(spindle);
        Ok(())
    }

    fn limited(&self, spindle: Spindle) -> Spindle {
        let machine = &self.job.machine;
        let limit_rpm = match spindle.speed {
            Speed::Surface(_) => spindle.clamp_rpm.min(machine.max_rpm.value as f32),
            Speed::Rpm(_) if self.traits.clamps_every_speed => spindle.clamp_rpm.min(machine.rpm_ceiling() as f32),
            Speed::Rpm(_) => machine.rpm_ceiling() as f32,
        };
        Spindle { limit_rpm, ..spindle }
    }

    /// Sets the direction, and reports the spindle's state if the block has changed it.
    pub(super) fn turn_spindle(&mut self, turn: Turn) {
        let before = self.progress.spindle_before.take().unwrap_or(self.modes.spindle);
        self.modes.spindle.turn = turn;
        if (before.speed, before.turn) != (self.modes.spindle.speed, turn) {
            self.event(Event::Spindle { spindle: self.modes.spindle, radius_mm: self.frames.position.x });
        }
    }

    pub(super) fn run_early_m_codes(&mut self) -> Step<Late> {
        let has = |codes: &[u32]| self.words.m_codes.iter().any(|code| codes.contains(code));
        let (forward, reverse, stop) = (has(&[3]), has(&[4]), has(&[5, 19]));
        let (change, rigid) = (has(&[6]), has(&[29]) && self.control.dialect != Dialect::Haas && !self.traits.ngc);
        if forward && reverse || stop && (forward || reverse) && self.traits.ngc {
            self.note(
                FaultKind::ModalConflict,
                None,
                self.control.dialect_stated,
                "two spindle codes contradict each other".into(),
            );
        }
        let changes = self.select_tool(change)?;
        // In `G28 Z0 M6` the change waits for the return.
        let late = Late {
            change_tool: changes && matches!(self.words.action, Some(Action::Home(_))),
            stop_spindle: stop && !self.traits.ngc,
        };
        if changes && !late.change_tool {
            self.change_tool();
        }
        let turn = match self.builder_spindle() {
            _ if forward || rigid && self.modes.spindle.turn == Turn::Stopped => Turn::Forward,
            _ if reverse => Turn::Reverse,
            _ if stop && !late.stop_spindle => Turn::Stopped,
            builders => builders.unwrap_or(self.modes.spindle.turn),
        };
        self.turn_spindle(turn);
        for index in 0..self.words.m_codes.len() {
            let code = self.words.m_codes[index];
            if !matches!(code, 0..=6 | 30 | 97..=99) {
                self.event(Event::Auxiliary { code });
            }
        }
        Ok(late)
    }

    /// The direction that one of the builder's own codes gives a spindle.
    fn builder_spindle(&mut self) -> Option<Turn> {
        let code = self.words.m_codes.iter().copied().find(|code| !STANDARD.contains(code))?;
        if let (133 | 134, Some(rpm), true) = (code, self.words.value(b'P'), self.is_lathe()) {
            self.modes.spindle = self.limited(Spindle { speed: Speed::Rpm(rpm.max(0.0)), ..self.modes.spindle });
            (self.modes.speed_pinned, self.modes.live_tool) = (true, true);
            return Some(if code == 133 { Turn::Forward } else { Turn::Reverse });
        }
        let like_m3_or_m4 =
            matches!(code % 10, 3 | 4) && self.words.has(b'S') || matches!(code, 13 | 14) && !self.is_lathe();
        (like_m3_or_m4 && self.modes.spindle.turn == Turn::Stopped).then(|| {
            self.assume(format!("M{code} is assumed to start a spindle."));
            if code % 10 == 3 { Turn::Forward } else { Turn::Reverse }
        })
    }

    /// Reads a T word. True if the block changes the tool.
    fn select_tool(&mut self, m6: bool) -> Step<bool> {
        let turret = self.has_increment_words();
        if let Some(word) = self.words.get(b'T') {
            if word.value < 0.0 {
                return refuse(FaultKind::Syntax, "a tool number cannot be negative");
            }
            let number = word.value as u32;
            // T0101, T101 and T01001 all name station 1, and T010101 adds a nose offset.
            let station = match if word.computed { 0 } else { word.span.range().len() - 1 } {
                _ if !turret || number < 100 => number,
                5 => number / 1000,
                6 => number / 10_000,
                _ => number / 100,
            };
            self.modes.next_tool = Some(station).filter(|&station| station != 0 || !turret);
        }
        if m6 && self.control.dialect == Dialect::Grbl && self.control.dialect_stated {
            self.note(
                FaultKind::UnknownCode,
                None,
                false,
                "Grbl has no M6; it is assumed that the sender handles it".into(),
            );
        }
        Ok(m6 || self.words.has(b'T') && (turret || !self.habits.uses_m6))
    }

    fn change_tool(&mut self) {
        let Some(tool) = self.modes.next_tool.filter(|&next| Some(next) != self.modes.tool) else { return };
        if !self.is_lathe() && self.habits.uses_m6 && self.modes.spindle.turn != Turn::Stopped {
            self.turn_spindle(Turn::Stopped);
        }
        let (compensating, in_cycle) = (self.modes.compensation.is_some(), self.holes.cycle.is_some());
        self.release_corner();
        self.flush_contour();
        (self.modes.tool, self.modes.length_offset, self.modes.live_tool) = (Some(tool), false, false);
        self.open_section();
        self.event(Event::ToolChange { tool, compensating, in_cycle });
    }

    pub(super) fn run_late_m_codes(&mut self, block: &Block, late: Late) -> Step {
        if late.stop_spindle {
            self.turn_spindle(Turn::Stopped);
        }
        if late.change_tool {
            self.change_tool();
        }
        for index in 0..self.words.m_codes.len() {
            match self.words.m_codes[index] {
                code @ (0 | 1) => self.event(Event::Stop { optional: code == 1 }),
                2 | 30 => self.end(),
                97 if !self.traits.ngc && self.words.has(b'P') => return self.call_label(),
                98 if self.words.any(b"PQH") || !block.statements.is_empty() || !self.is_lathe() => {
                    return self.call_subprogram(block);
                }
                99 => return self.return_or_repeat(),
                _ => {}
            }
        }
        Ok(())
    }
}
