//! What one block of a program holds.

use super::expr::{Expr, Variable};
use std::ops::Range;

/// A range of bytes in a [`Source`](super::Source).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Span {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Span {
    pub(crate) fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    pub(crate) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// An address and its value. Comma words (`,R`) carry their letter in lower case, all others in upper case.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Word {
    pub(crate) letter: u8,
    pub(crate) value: f64,
    pub(crate) has_point: bool,
    /// Index into [`Block::expressions`] when the value is computed.
    pub(crate) expression: Option<u32>,
    pub(crate) span: Span,
}

/// An address as it is written.
pub(crate) fn letter_text(letter: u8) -> String {
    let comma = if letter.is_ascii_lowercase() { "," } else { "" };
    format!("{comma}{}", letter.to_ascii_uppercase() as char)
}

/// The name of a program or of an O-word.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Name {
    Number(u32),
    Text(String),
}

impl Name {
    /// A program's name as a user types it: `O1234`, `:1234`, `1234` or `<name>`.
    pub(crate) fn typed(text: &str) -> Self {
        let digits = text.trim_start_matches(['O', 'o', ':']).parse();
        digits.map_or_else(|_| Self::Text(text.trim_matches(['<', '>']).to_lowercase()), Self::Number)
    }
}

impl std::fmt::Display for Name {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Number(number) => write!(f, "O{number}"),
            Self::Text(text) => write!(f, "<{text}>"),
        }
    }
}

/// The keyword of a LinuxCNC O-word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Flow {
    Sub,
    EndSub,
    Call,
    Return,
    If,
    ElseIf,
    Else,
    EndIf,
    While,
    EndWhile,
    Do,
    Repeat,
    EndRepeat,
    Break,
    Continue,
}

/// Anything in a block that is not an address word or a comment.
#[derive(Clone, Debug)]
pub(crate) enum Statement {
    /// `%`
    TapeMark,
    /// `O1234`, `:1234` or `<NAME>`
    Program(Name),
    Assign(Variable, Expr),
    /// `IF [..]`: the rest of the block runs only if it holds.
    If(Expr),
    Goto(Expr),
    /// `WHILE [..] DOn`, or a bare `DOn`
    While(Option<Expr>, u32),
    End(u32),
    OWord(Name, Flow, Vec<Expr>),
    /// `DPRNT` and its relatives, which move nothing.
    Output,
}

/// Why a block could not be read. The span runs from the fault to the end of the line.
#[derive(Clone, Debug)]
pub(crate) struct SyntaxError {
    pub(crate) span: Span,
    pub(crate) message: &'static str,
}

/// One block. The parser refills the same value, so that plain blocks allocate nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Block {
    pub(crate) line: u32,
    pub(crate) span: Span,
    pub(crate) words: Vec<Word>,
    pub(crate) expressions: Vec<Expr>,
    pub(crate) statements: Vec<(Statement, Span)>,
    /// With their delimiters.
    pub(crate) comments: Vec<Span>,
    /// Block-skip slashes and end-of-block marks.
    pub(crate) marks: Vec<Span>,
    /// Offset of the first block-skip slash.
    pub(crate) skip_from: Option<u32>,
    pub(crate) error: Option<SyntaxError>,
}

impl Block {
    pub(super) fn clear(&mut self) {
        self.words.clear();
        self.expressions.clear();
        self.statements.clear();
        self.comments.clear();
        self.marks.clear();
        self.skip_from = None;
        self.error = None;
    }

    pub(crate) fn word(&self, letter: u8) -> Option<&Word> {
        self.words.iter().find(|word| word.letter == letter)
    }

    /// Whether the block has this address with this literal value, such as `G28`.
    pub(crate) fn has(&self, letter: u8, value: f64) -> bool {
        self.words.iter().any(|word| word.letter == letter && word.expression.is_none() && word.value == value)
    }

    /// The sequence number.
    pub(crate) fn label(&self) -> Option<u32> {
        self.word(b'N').map(|word| word.value as u32)
    }

    pub(crate) fn program_name(&self) -> Option<&Name> {
        self.statements.iter().find_map(|(statement, _)| match statement {
            Statement::Program(name) => Some(name),
            _ => None,
        })
    }

    pub(crate) fn is_tape_mark(&self) -> bool {
        matches!(self.statements.first(), Some((Statement::TapeMark, _)))
    }

    /// Whether there is anything to run.
    pub(crate) fn has_code(&self) -> bool {
        self.words.iter().any(|word| word.letter != b'N')
            || self.statements.iter().any(|(s, _)| !matches!(s, Statement::TapeMark | Statement::Program(_)))
    }
}
