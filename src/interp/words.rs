//! A block's words by address, and what their numbers mean.

use super::codes::{self, Action, BoxCycle, Code, FeedMode, Motion};
use super::{Interpreter, Refusal, Step};
use crate::ir::{FaultKind, MM_PER_INCH};
use crate::syntax::{Block, Span, Word, letter_text};
use crate::text::decimal;
use std::mem::discriminant;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Argument {
    pub(super) value: f64,
    pub(super) has_point: bool,
    pub(super) computed: bool,
    pub(super) span: Span,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Words {
    present: u32,
    arguments: [Argument; 32],
    pub(super) motion: Option<Motion>,
    pub(super) action: Option<Action>,
    pub(super) action_about: &'static str,
    pub(super) codes: Vec<Code>,
    pub(super) m_codes: Vec<u32>,
    /// The values of the block's expressions; `None` is vacant.
    pub(super) computed: Vec<Option<f64>>,
}

const fn slot(letter: u8) -> usize {
    match letter {
        b'A'..=b'Z' => (letter - b'A') as usize,
        b'a' => 26,
        b'c' => 27,
        b'd' => 28,
        b'r' => 29,
        b'@' => 30,
        _ => 31,
    }
}

const fn mask(mut letters: &[u8]) -> u32 {
    let mut bits = 0;
    while let [letter, rest @ ..] = letters {
        bits |= 1 << slot(*letter);
        letters = rest;
    }
    bits
}

impl Words {
    #[inline]
    pub(super) fn has(&self, letter: u8) -> bool {
        self.present >> slot(letter) & 1 != 0
    }

    #[inline(always)]
    pub(super) fn any(&self, letters: &[u8]) -> bool {
        self.present & mask(letters) != 0
    }

    #[inline]
    pub(super) fn get(&self, letter: u8) -> Option<Argument> {
        self.has(letter).then(|| self.arguments[slot(letter)])
    }

    pub(super) fn value(&self, letter: u8) -> Option<f64> {
        self.get(letter).map(|argument| argument.value)
    }

    pub(super) fn take(&mut self, letter: u8) -> Option<Argument> {
        self.get(letter).inspect(|_| self.present &= !(1 << slot(letter)))
    }

    pub(super) fn has_code(&self, code: Code) -> bool {
        self.codes.contains(&code)
    }

    fn has_no_codes(&self) -> bool {
        self.action.is_none() && self.codes.is_empty() && self.m_codes.is_empty()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.present == 0 && self.motion.is_none() && self.has_no_codes()
    }

    /// Most blocks of a long program: coordinates, and at most a feed and a motion code.
    pub(super) fn are_only_motion(&self) -> bool {
        !self.any(b"STHD") && self.has_no_codes()
    }

    /// A word's value; `None` if it is computed and vacant.
    pub(super) fn value_of(&self, word: &Word) -> Option<f64> {
        word.expression.map_or(Some(word.value), |index| self.computed.get(index as usize).copied().flatten())
    }
}

impl Interpreter<'_> {
    /// Sorts a block's words into `self.words`.
    pub(super) fn gather(&mut self, block: &Block, computed: &[Option<f64>]) -> Step {
        let words = &mut self.words;
        (words.present, words.motion, words.action) = (0, None, None);
        words.codes.clear();
        words.m_codes.clear();
        words.computed.clear();
        words.computed.extend_from_slice(computed);
        for word in &block.words {
            let Some(value) = self.words.value_of(word) else { continue };
            match word.letter {
                b'N' => {}
                b'G' => self.gather_code(block, value, word.span)?,
                b'M' => self.words.m_codes.push(value as u32),
                letter => {
                    if self.words.has(letter)
                        && !matches!(self.words.action, Some(Action::CallMacro | Action::ModalMacro))
                    {
                        let message = format!("{} stands twice in this block; the last is used", letter_text(letter));
                        self.note(FaultKind::ModalConflict, Some(word.span), self.is_strict(), message);
                    }
                    self.words.present |= 1 << slot(letter);
                    self.words.arguments[slot(letter)] = Argument {
                        value,
                        has_point: word.has_point,
                        computed: word.expression.is_some(),
                        span: word.span,
                    };
                }
            }
        }
        Ok(())
    }

    /// Whether the control is known to alarm where a Fanuc takes the last word.
    fn is_strict(&self) -> bool {
        self.control.dialect_stated && !self.traits.last_code_wins
    }

    fn gather_code(&mut self, block: &Block, number: f64, span: Span) -> Step {
        let Some(row) = codes::look_up(number, self.control) else { return self.unknown_code(block, number, span) };
        let code = match row.code {
            Code::Motion(Motion::Box(cycle)) => self.box_or_habit(block, cycle),
            code => code,
        };
        let clash = match code {
            Code::Motion(motion) => self.words.motion.replace(motion).is_some_and(|earlier| {
                // `G0 G81` is a common way to start a cycle.
                earlier != motion && !matches!((earlier, motion), (Motion::Rapid, Motion::Hole(_)))
            }),
            Code::Action(Action::Setting) if self.words.action.is_some() => false,
            Code::Action(action) => {
                self.words.action_about = row.about;
                self.words.action.replace(action).is_some_and(|earlier| earlier != action && earlier != Action::Setting)
            }
            code => {
                let rival = self.words.codes.iter().position(|other| discriminant(other) == discriminant(&code));
                let earlier = rival.map(|index| self.words.codes.remove(index));
                self.words.codes.push(code);
                earlier.is_some_and(|earlier| earlier != code)
            }
        };
        if clash {
            let message =
                format!("G{} contradicts a code before it in this block; the last is used", decimal(number, 1));
            self.note(FaultKind::ModalConflict, Some(span), self.is_strict(), message);
        }
        Ok(())
    }

    /// Safety lines carry a mill's G90 and G94 onto lathes where they name box cycles, and do nothing there.
    fn box_or_habit(&self, block: &Block, cycle: BoxCycle) -> Code {
        let moves = b"XZUW".iter().any(|&letter| block.word(letter).is_some());
        let other_use =
            [0.0, 1.0, 2.0, 3.0, 10.0, 18.0, 28.0, 30.0, 53.0, 54.0, 55.0].iter().any(|&code| block.has(b'G', code));
        match cycle {
            _ if moves && !other_use => Code::Motion(Motion::Box(cycle)),
            BoxCycle::Thread if block.word(b'S').is_some() && !self.control.dialect_stated => {
                Code::Action(Action::ClampSpeed)
            }
            BoxCycle::Face if !self.control.dialect_stated => Code::Feed(FeedMode::PerMinute),
            BoxCycle::Turn => Code::Incremental(false),
            _ => Code::Inert,
        }
    }

    fn unknown_code(&mut self, block: &Block, number: f64, span: Span) -> Step {
        use crate::config::Named;
        let (dialect, kind) = (self.control.dialect.name(), self.control.kind.name());
        let message = format!("G{} is not a code of a {dialect} {kind}", decimal(number, 3));
        if self.control.dialect_stated || block.words.iter().any(|word| !b"NGMST".contains(&word.letter)) {
            return Err(Box::new(Refusal { kind: FaultKind::UnknownCode, message, span: Some(span) }));
        }
        // With no words to work on it is most likely a builder's mode, on a control that is only a guess.
        self.note(
            FaultKind::UnknownCode,
            Some(span),
            false,
            format!("{message}, the guessed dialect; it is assumed to move nothing"),
        );
        self.assume(format!("G{} is unknown, and assumed to change nothing.", decimal(number, 3)));
        Ok(())
    }

    pub(super) fn unit_mm(&self) -> f64 {
        if self.modes.inch { MM_PER_INCH } else { 1.0 }
    }

    pub(super) fn increment(&self) -> f64 {
        if self.modes.inch { 1e-4 } else { 1e-3 }
    }

    fn counts_increments(&self) -> bool {
        self.control.integers_are_increments && (self.traits.has_increments || self.control.integers_stated)
    }

    /// A coordinate or a radius, in mm.
    #[inline(always)]
    pub(super) fn length(&mut self, letter: u8) -> Option<f64> {
        let word = self.words.get(letter)?;
        Some(
            if word.has_point || word.value == 0.0 { word.value } else { self.pointless(letter, word) }
                * self.unit_mm(),
        )
    }

    #[cold]
    fn pointless(&mut self, letter: u8, word: Argument) -> f64 {
        let value = if self.counts_increments() { word.value * self.increment() } else { word.value };
        if self.habits.odd_integers && word.value.abs() < 1500.0 {
            let (name, unit) = (letter_text(letter), if self.modes.inch { "in" } else { "mm" });
            let other = if self.counts_increments() { word.value } else { word.value * self.increment() };
            let message = format!(
                "{name}{} has no decimal point: it is read as {} {unit}, and a control set the other way reads {} {unit}",
                word.value,
                decimal(value, 4),
                decimal(other, 4)
            );
            self.note(FaultKind::MissingDecimal, Some(word.span), self.control.integers_stated, message);
        }
        value
    }

    pub(super) fn angle_deg(&self, letter: u8) -> Option<f64> {
        let word = self.words.get(letter)?;
        let in_increments =
            !word.has_point && self.counts_increments() && (self.control.integers_stated || word.value.abs() > 720.0);
        Some(if in_increments { word.value / 1000.0 } else { word.value })
    }

    /// A depth of cut, peck or allowance, in mm. Programs write these in increments even beside pointed coordinates, so
    /// one without a point is taken so wherever it would be absurd in whole units.
    pub(super) fn small_length(&self, letter: u8) -> Option<f64> {
        let word = self.words.get(letter)?;
        let absurd = self.traits.has_increments && word.value.abs() * self.unit_mm() >= 50.0;
        let in_increments = !word.has_point && (absurd || self.counts_increments() && self.control.integers_stated);
        Some(word.value * self.unit_mm() * if in_increments { self.increment() } else { 1.0 })
    }

    /// The P and Q of a lathe's cycles, in mm: always in increments unless they have a point.
    pub(super) fn counted_length(&self, letter: u8) -> Option<f64> {
        let word = self.words.get(letter)?;
        Some(
            word.value
                * self.unit_mm()
                * if word.has_point && !(word.computed && word.value >= 50.0) { 1.0 } else { self.increment() },
        )
    }

    #[inline]
    pub(super) fn has_axes(&self) -> bool {
        self.words.any(b"XYZABC@^") || self.words.any(b"UVW") || self.words.has(b'H') && self.has_increment_words()
    }

    /// Whether U, V, W and H are increments of X, Y, Z and C.
    pub(super) fn has_increment_words(&self) -> bool {
        self.is_lathe() && !self.traits.mill_like_lathe
    }
}
