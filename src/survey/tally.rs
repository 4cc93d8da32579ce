//! Counts the codes and number forms in a program.

use crate::syntax::{Block, Cursor, Flavor, Name, Source, Span, Statement, Word};
use glam::DVec2;
use std::collections::BTreeSet;

/// Habits show at a program's two ends, so the middle of a long one is passed over.
const HEAD_BYTES: usize = 128 << 10;
const TAIL_BYTES: usize = 16 << 10;

#[derive(Debug, Default)]
pub(super) struct Tally {
    /// G codes times ten.
    g_codes: BTreeSet<u32>,
    m_codes: BTreeSet<u32>,
    letters: [u32; 26],
    pub(super) program_numbers: usize,
    pub(super) unreadable: Vec<Span>,
    pub(super) signs: Signs,
    /// Whether the first code for units says inch.
    pub(super) first_units: Option<bool>,
    pub(super) pointed: usize,
    pub(super) four_decimals: usize,
    /// Sizes of the lengths without a point, other than zero.
    pub(super) integers: Vec<f64>,
    /// Sizes of the X, Y and Z words of feed moves.
    pub(super) lengths: Vec<f64>,
    pub(super) feeds: Vec<f64>,
    /// Text after a `;` that reads as another block, and text that does not.
    pub(super) after_semicolon: [usize; 2],
    /// Arcs that close only if I and J count from their start, and only if they are absolute.
    pub(super) arc_centers: [usize; 2],
    position: DVec2,
    feeding: bool,
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default)]
    pub(super) struct Signs: u32 {
        const TAPE_MARK = 1;
        const PROGRAM_NUMBER = 1 << 1;
        const FIVE_DIGIT_NUMBER = 1 << 2;
        /// O-words, named parameters, polar words, `G64 P`.
        const LINUXCNC = 1 << 3;
        const MACRO_B = 1 << 4;
        const STAR_ENDS_BLOCK = 1 << 5;
        const DWELL_IN_MS_OR_X = 1 << 6;
        const DWELL_IN_SECONDS = 1 << 7;
        /// A speed clamp, a turret code or a turning cycle.
        const LATHE = 1 << 8;
        const ONE_BLOCK_CYCLE = 1 << 9;
        const TWO_BLOCK_CYCLE = 1 << 10;
        const SYSTEM_A = 1 << 11;
        const SYSTEM_B = 1 << 12;
        const SYSTEM_C = 1 << 13;
        /// G70 or G71 with no cycle's words.
        const ISO_UNITS = 1 << 14;
        const EXPRESSIONS = 1 << 15;
        const LAST_SEMICOLON = 1 << 16;
        const ZX_ARCS = 1 << 17;
    }
}

impl Tally {
    pub(super) fn of(source: &Source) -> Self {
        let mut tally = Self::default();
        let (mut block, mut cursor) = (Block::default(), Cursor::START);
        let tail = source.bytes().len().saturating_sub(TAIL_BYTES);
        let mut skipped = false;
        while cursor.read(source, Flavor::default(), &mut block) {
            tally.add(source, &block);
            if !skipped && (HEAD_BYTES..tail).contains(&(cursor.offset as usize)) {
                (cursor, skipped) = (Cursor::on_line(source, tail), true);
            }
        }
        tally
    }

    pub(super) fn any_g(&self, codes: &[f64]) -> bool {
        codes.iter().any(|code| self.g_codes.contains(&tenths(*code)))
    }

    pub(super) fn only_g(&self, codes: &[f64]) -> bool {
        self.g_codes.iter().all(|&used| codes.iter().any(|&code| tenths(code) == used))
    }

    pub(super) fn any_m(&self, codes: &[u32]) -> bool {
        codes.iter().any(|code| self.m_codes.contains(code))
    }

    pub(super) fn words(&self, letter: u8) -> u32 {
        self.letters[usize::from(letter - b'A')]
    }

    fn add(&mut self, source: &Source, block: &Block) {
        if block.error.is_some() {
            self.unreadable.push(block.span);
            return;
        }
        self.program_numbers += usize::from(block.program_name().is_some());
        self.add_arc(block);
        if block.has(b'G', 0.0) || block.has(b'G', 1.0) {
            self.feeding = block.has(b'G', 1.0);
        }
        let positions = ![4.0, 10.0, 28.0, 30.0, 65.0, 66.0].iter().any(|&code| block.has(b'G', code));
        for word in &block.words {
            self.add_word(source, word, positions);
        }
        for (statement, span) in &block.statements {
            self.signs |= match statement {
                Statement::TapeMark => Signs::TAPE_MARK,
                Statement::Program(Name::Number(_)) if span.range().len() == 6 => {
                    Signs::PROGRAM_NUMBER | Signs::FIVE_DIGIT_NUMBER
                }
                Statement::Program(_) => Signs::PROGRAM_NUMBER,
                Statement::OWord(..) => Signs::LINUXCNC,
                Statement::Assign(crate::syntax::Variable::Named(_), _) => Signs::LINUXCNC,
                Statement::Assign(..) => Signs::EXPRESSIONS,
                _ => Signs::MACRO_B,
            };
        }
        if block.marks.iter().any(|&mark| source.slice(mark) == b"*") {
            self.signs |= Signs::STAR_ENDS_BLOCK;
        }
        if let Some([b';', text @ ..]) =
            block.comments.last().map(|&span| source.slice(span)).filter(|_| block.has_code())
        {
            self.add_semicolon(text.trim_ascii());
        }
        if block.word(b'G').is_some() {
            self.add_codes(block);
        }
    }

    fn add_word(&mut self, source: &Source, word: &Word, positions: bool) {
        match word.letter {
            b'A'..=b'Z' => self.letters[usize::from(word.letter - b'A')] += 1,
            b'@' | b'^' => self.signs |= Signs::LINUXCNC,
            _ => {}
        }
        match word.letter {
            _ if word.expression.is_some() => self.signs |= Signs::EXPRESSIONS,
            b'G' => drop(self.g_codes.insert(tenths(word.value))),
            b'M' => drop(self.m_codes.insert(word.value as u32)),
            b'F' if positions => self.feeds.push(word.value),
            b'T' if word.value >= 101.0 && (word.value / 100.0).floor() == word.value % 100.0 => {
                self.signs |= Signs::LATHE
            }
            b'X' | b'Y' | b'Z' if positions && word.value != 0.0 => {
                if word.has_point {
                    self.pointed += 1;
                    self.four_decimals +=
                        usize::from(source.slice(word.span).iter().rev().position(|&b| b == b'.') == Some(4));
                } else {
                    self.integers.push(word.value.abs());
                }
                if self.feeding {
                    self.lengths.push(word.value.abs());
                }
            }
            _ => {}
        }
    }

    fn add_arc(&mut self, block: &Block) {
        let pair = |[u, v]: [u8; 2], or: DVec2| {
            DVec2::new(block.word(u).map_or(or.x, |word| word.value), block.word(v).map_or(or.y, |word| word.value))
        };
        let (from, to, given) = (self.position, pair(*b"XY", self.position), pair(*b"IJ", DVec2::NAN));
        let closes =
            |center: DVec2| (from.distance(center) - to.distance(center)).abs() < 0.002 + 0.002 * from.distance(center);
        if closes(from + given) != closes(given) {
            self.arc_centers[usize::from(closes(given))] += 1;
        }
        self.position = to;
    }

    fn add_semicolon(&mut self, text: &[u8]) {
        if text.is_empty() || text.starts_with(b"(") || text.len() > 100_000 {
            return;
        }
        let mut block = Block::default();
        let mut cursor = Cursor::START;
        cursor.read(&Source::new("", text.to_vec()), Flavor::default(), &mut block);
        let is_code = block.error.is_none() && (block.has_code() || block.label().is_some());
        self.after_semicolon[usize::from(!is_code)] += 1;
        if is_code && text.ends_with(b";") {
            self.signs |= Signs::LAST_SEMICOLON;
        }
    }

    fn add_codes(&mut self, block: &Block) {
        let g = |codes: &[f64]| codes.iter().any(|&code| block.has(b'G', code));
        let has = |letters: &[u8]| letters.iter().any(|&letter| block.word(letter).is_some());
        let (moves, profile) = (has(b"XZUW"), has(b"P") && has(b"Q"));
        let dwell = block.word(b'P').filter(|_| g(&[4.0]));
        let in_ms = dwell.is_some_and(|p| !p.has_point && p.value >= 100.0);
        let iso_units = g(&[70.0, 71.0]) && !has(b"PQUWRDIJKL");
        let box_cycle =
            g(&[90.0, 92.0, 94.0]) && moves && !g(&[0.0, 1.0, 2.0, 3.0, 10.0, 28.0, 53.0, 54.0]) && has(b"FR");
        let signs = [
            (
                g(&[64.0]) && has(b"P") || g(&[96.0]) && has(b"D") || g(&[33.0, 76.0]) && has(b"K") && !has(b"FEXU"),
                Signs::LINUXCNC,
            ),
            (g(&[70.0, 71.0, 72.0]) && has(b"Q") && !has(b"P") && !has(b"UW"), Signs::LINUXCNC | Signs::LATHE),
            (in_ms || g(&[4.0]) && has(b"XU"), Signs::DWELL_IN_MS_OR_X),
            (dwell.is_some_and(|p| p.has_point), Signs::DWELL_IN_SECONDS),
            (g(&[96.0]) || g(&[70.0, 71.0, 72.0]) && profile, Signs::LATHE),
            (g(&[50.0]) && has(b"S") && !moves, Signs::LATHE | Signs::SYSTEM_A),
            (g(&[92.0]) && has(b"S") && !moves, Signs::LATHE | Signs::SYSTEM_B),
            (g(&[28.0]) && has(b"U"), Signs::LATHE),
            (
                g(&[71.0, 72.0, 73.0]) && profile && has(b"D") || g(&[76.0]) && has(b"K") && has(b"D"),
                Signs::ONE_BLOCK_CYCLE,
            ),
            (g(&[71.0, 72.0]) && has(b"R") && !profile, Signs::TWO_BLOCK_CYCLE),
            (box_cycle || g(&[32.0]), Signs::SYSTEM_A),
            (g(&[33.0, 91.0, 95.0]) || g(&[77.0, 78.0, 79.0]) && moves, Signs::SYSTEM_B),
            (g(&[20.0, 21.0, 24.0]) && moves && has(b"F") && !g(&[0.0, 1.0]), Signs::SYSTEM_C),
            (iso_units, Signs::ISO_UNITS),
            (g(&[2.0, 3.0]) && has(b"Z") && has(b"X") && !has(b"YJ"), Signs::ZX_ARCS),
        ];
        self.signs |= signs.into_iter().filter(|(seen, _)| *seen).map(|(_, sign)| sign).collect();
        if self.first_units.is_none() && (iso_units || g(&[20.0, 21.0])) {
            self.first_units = Some(g(&[20.0, 70.0]));
        }
    }
}

fn tenths(code: f64) -> u32 {
    (code * 10.0).round() as u32
}

/// The value that a share of the values lie below.
pub(super) fn quantile(values: &[f64], share: f64) -> Option<f64> {
    let mut values = values.to_vec();
    let rank = (values.len().checked_sub(1)? as f64 * share).round() as usize;
    Some(*values.select_nth_unstable_by(rank, f64::total_cmp).1)
}
