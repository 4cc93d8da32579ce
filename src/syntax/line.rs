//! Walks a source block by block.

use super::block::{Block, Name, Span, Statement, SyntaxError, Word};
use super::expr::Expressions;
use super::source::Source;
use super::statement::statement;
use super::token::{Parsed, after_comment, blanks, fail, unsigned};

/// Real blocks hold a few dozen items. The bound keeps one endless line from filling memory.
const MAX_ITEMS: usize = 1000;

/// The few points on which controls read the same bytes differently.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Flavor {
    /// `;` ends the block, where otherwise it starts a comment.
    pub(crate) semicolon_ends_block: bool,
    /// AND, OR and XOR bind loosest, as in LinuxCNC.
    pub(crate) linuxcnc_precedence: bool,
}

/// The place of the next block. Cursors in one source order as their blocks do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cursor {
    pub(crate) offset: u32,
    line: u32,
    /// Known only between blocks of one line; 0 at the start of a line.
    line_end: u32,
}

impl Cursor {
    pub(crate) const START: Self = Self { offset: 0, line: 1, line_end: 0 };

    /// The block that starts at an offset. Its line numbers mean nothing.
    pub(crate) fn at(offset: u32) -> Self {
        Self { offset, ..Self::START }
    }

    /// The start of the line that holds an offset, likewise.
    pub(crate) fn on_line(source: &Source, offset: usize) -> Self {
        let before = source.bytes().get(..offset).unwrap_or_default();
        Self::at(memchr::memrchr2(b'\n', b'\r', before).map_or(0, |end| end as u32 + 1))
    }

    /// Parses the next block into `block` and moves past it. False at the end of the source.
    pub(crate) fn read(&mut self, source: &Source, flavor: Flavor, block: &mut Block) -> bool {
        let start = self.offset as usize;
        if start >= source.bytes().len() {
            return false;
        }
        let end = if self.line_end == 0 { source.line_end(start) } else { self.line_end as usize };
        block.clear();
        block.line = self.line;
        let line = &source.bytes()[start..end];
        let rest = match (LineParser { end, flavor, block }).items(line) {
            Ok((rest, ())) => rest,
            Err(nom::Err::Error(stuck) | nom::Err::Failure(stuck)) => {
                let span = Span::new(end - stuck.at.len().max(1).min(line.len()), end);
                block.error = Some(SyntaxError { span, message: stuck.why });
                &[]
            }
            Err(nom::Err::Incomplete(_)) => &[],
        };
        block.span = Span::new(start, end - rest.len());
        *self = if rest.is_empty() {
            Self { offset: source.after_line_end(end) as u32, line: self.line + 1, line_end: 0 }
        } else {
            Self { offset: block.span.end, line: self.line, line_end: end as u32 }
        };
        true
    }
}

struct LineParser<'b> {
    /// Offset of the line's end, from which the offset of any remaining input follows.
    end: usize,
    flavor: Flavor,
    block: &'b mut Block,
}

impl LineParser<'_> {
    fn span(&self, from: &[u8], to: &[u8]) -> Span {
        Span::new(self.end - from.len(), self.end - to.len())
    }

    /// Reads up to the end of the block. What it leaves is the next block on the same line.
    fn items<'a>(&mut self, mut input: &'a [u8]) -> Parsed<'a, ()> {
        for _ in 0..MAX_ITEMS {
            input = blanks(input);
            input = match input {
                [] => return Ok((input, ())),
                [b'O' | b'o', ..] => self.statement(input)?.0,
                [letter, next, ..] if letter.is_ascii_alphabetic() && next.is_ascii_alphabetic() => {
                    self.keyword_or_word(input)?.0
                }
                [letter @ (b'A'..=b'Z' | b'a'..=b'z' | b'@' | b'^'), rest @ ..] => {
                    self.word(letter.to_ascii_uppercase(), input, rest)?.0
                }
                [b',', rest @ ..] => self.comma_word(input, rest)?.0,
                [b'(', ..] => self.comment(input, after_comment(input)),
                // Mach3 takes `//`, and training lathes start a remark or their stock's size with `!` or `[`.
                [b'/', b'/', ..] => self.comment(input, &[]),
                [b'!' | b'[', ..] if !self.block.has_code() => self.comment(input, &[]),
                [b'%', rest @ ..] if self.block.has_code() && blanks(rest).is_empty() => self.mark(input, rest),
                [b';', ..] if !self.flavor.semicolon_ends_block => self.comment(input, &[]),
                [b';', rest @ ..] => return Ok((blanks(self.mark(input, rest)), ())),
                [b'*', rest @ ..] if matches!(blanks(rest), [] | [b'(' | b';', ..]) => self.mark(input, rest),
                [b'/', b'1'..=b'9', rest @ ..] | [b'/', rest @ ..] => {
                    self.block.skip_from.get_or_insert(self.span(input, rest).start);
                    self.mark(input, rest)
                }
                _ => self.statement(input)?.0,
            };
        }
        fail(input, "this block has more than the limit of 1,000 words")
    }

    fn comment<'a>(&mut self, input: &'a [u8], rest: &'a [u8]) -> &'a [u8] {
        self.block.comments.push(self.span(input, rest));
        rest
    }

    fn mark<'a>(&mut self, input: &'a [u8], rest: &'a [u8]) -> &'a [u8] {
        self.block.marks.push(self.span(input, rest));
        rest
    }

    fn statement<'a>(&mut self, input: &'a [u8]) -> Parsed<'a, ()> {
        match statement(Expressions::new(self.flavor.linuxcnc_precedence), input) {
            Ok((_, Statement::Program(Name::Number(_)) | Statement::TapeMark)) if self.block.has_code() => {
                fail(input, slip(input))
            }
            Ok((rest, found)) => {
                self.block.statements.push((found, self.span(input, rest)));
                Ok((rest, ()))
            }
            Err(nom::Err::Error(_)) => fail(input, slip(input)),
            Err(other) => Err(other),
        }
    }

    /// Two letters in a row start a statement, or an address whose value is a function: `XSIN[30]`.
    fn keyword_or_word<'a>(&mut self, input: &'a [u8]) -> Parsed<'a, ()> {
        self.statement(input)
            .or_else(|error| self.word(input[0].to_ascii_uppercase(), input, &input[1..]).or(Err(error)))
    }

    fn comma_word<'a>(&mut self, input: &'a [u8], rest: &'a [u8]) -> Parsed<'a, ()> {
        match blanks(rest) {
            [letter, rest @ ..] if b"acdr".contains(&letter.to_ascii_lowercase()) => {
                self.word(letter.to_ascii_lowercase(), input, rest)
            }
            _ => fail(input, slip(input)),
        }
    }

    /// Reads the value of a word as an expression, and gives its index.
    #[inline(never)]
    fn computed<'a>(&mut self, word: &'a [u8], value: &'a [u8], unsigned: &'a [u8]) -> Parsed<'a, u32> {
        match Expressions::new(self.flavor.linuxcnc_precedence).operand(value) {
            Ok((rest, expression)) => {
                self.block.expressions.push(expression);
                Ok((rest, self.block.expressions.len() as u32 - 1))
            }
            Err(nom::Err::Error(_)) if unsigned.first().is_some_and(|byte| !byte.is_ascii()) => {
                fail(unsigned, slip(unsigned))
            }
            Err(nom::Err::Error(_)) => fail(word, "this address has no value"),
            Err(other) => Err(other),
        }
    }

    #[inline(always)]
    fn word<'a>(&mut self, letter: u8, input: &'a [u8], value: &'a [u8]) -> Parsed<'a, ()> {
        let (sign, digits) = match blanks(value) {
            [b'-', rest @ ..] => (-1.0, blanks(rest)),
            [b'+', rest @ ..] => (1.0, blanks(rest)),
            rest => (1.0, rest),
        };
        let (rest, value, has_point, expression) = match digits {
            [b'0'..=b'9' | b'.', ..] => match unsigned(digits) {
                Ok((rest, (value, has_point))) => (rest, sign * value, has_point, None),
                Err(nom::Err::Error(_)) => return fail(input, "a decimal point alone is no number"),
                Err(other) => return Err(other),
            },
            [b'-' | b'+', ..] => return fail(input, "this number has two signs"),
            _ => self.computed(input, value, digits).map(|(rest, index)| (rest, 0.0, true, Some(index)))?,
        };
        self.block.words.push(Word { letter, value, has_point, expression, span: self.span(input, rest) });
        Ok((rest, ()))
    }
}

/// Names the likely typing slip behind text that is not G-code.
fn slip(input: &[u8]) -> &'static str {
    match input {
        [b',', b'0'..=b'9', ..] => {
            "a comma stands in a number: G-code needs a decimal point, and no thousands separator"
        }
        [_, b'O' | b'o', b'0'..=b'9' | b'.', ..] | [b'O' | b'o', b'0'..=b'9' | b'.' | b' ', ..] | [b'O' | b'o'] => {
            "the letter O stands where a zero belongs"
        }
        [b'0', b'0'..=b'9', b'0'..=b'9', ..] => "a number has no address: a program number starts with the letter O",
        [b'0'..=b'9' | b'.', ..] => "a number has no address letter, or has a blank inside it",
        [b'+' | b'-' | b'*', ..] => "arithmetic in an address needs [brackets]",
        [b':', ..] => "a colon stands where `;` belongs",
        [b'$', ..] => "a `$` command is for Grbl's console, and no part of a program",
        [b')', ..] => "this `)` closes no comment",
        [b'%', ..] => "`%` belongs on a line of its own",
        [0xE2, 0x80, 0x90..=0x95, ..] | [0xE2, 0x88, 0x92, ..] | [0x96, ..] => {
            "a typographic dash stands where `-` belongs"
        }
        [0x80..=0xFF, ..] => "a character outside ASCII stands outside a comment",
        [first, second, ..] if first.is_ascii_alphabetic() && second.is_ascii_alphabetic() => {
            "this text is not G-code: a comment needs (brackets)"
        }
        _ => "this is not G-code",
    }
}
