//! The smallest parsers: blanks, numbers, keywords and comments.

use nom::bytes::complete::{tag_no_case, take_while1};
use nom::character::complete::char;
use nom::error::{ErrorKind, ParseError};
use nom::sequence::delimited;
use nom::{IResult, Parser};

/// Where parsing stopped, and why.
#[derive(Debug)]
pub(super) struct Stuck<'a> {
    pub(super) at: &'a [u8],
    pub(super) why: &'static str,
}

impl<'a> ParseError<&'a [u8]> for Stuck<'a> {
    fn from_error_kind(at: &'a [u8], _: ErrorKind) -> Self {
        Self { at, why: "this is not G-code" }
    }

    fn append(_: &'a [u8], _: ErrorKind, other: Self) -> Self {
        other
    }
}

pub(super) type Parsed<'a, T> = IResult<&'a [u8], T, Stuck<'a>>;

pub(super) fn fail<'a, T>(at: &'a [u8], why: &'static str) -> Parsed<'a, T> {
    Err(nom::Err::Failure(Stuck { at, why }))
}

/// Commits to a parser: if it does not match, the block is wrong for this reason.
pub(super) fn expect<'a, T>(
    why: &'static str,
    mut parser: impl Parser<&'a [u8], Output = T, Error = Stuck<'a>>,
) -> impl FnMut(&'a [u8]) -> Parsed<'a, T> {
    move |input| match parser.parse(input) {
        Err(nom::Err::Error(_)) => fail(blanks(input), why),
        other => other,
    }
}

/// Skips what carries no meaning: spaces of all kinds, tape leader, Ctrl-Z, flow control and byte-order marks.
#[inline]
pub(super) fn blanks(mut input: &[u8]) -> &[u8] {
    loop {
        input = match input {
            [b'!'..=b'~', ..] => return input,
            [b' ' | b'\t' | 0 | 0x0C | 0x11..=0x14 | 0x1A | 0x7F | 0xA0, rest @ ..]
            | [0xC2, 0xA0, rest @ ..]
            | [0xEF, 0xBB, 0xBF, rest @ ..]
            | [0xE2, 0x80, 0x80..=0x8B | 0xAF, rest @ ..]
            | [0xE3, 0x80, 0x80, rest @ ..] => rest,
            _ => return input,
        };
    }
}

pub(super) fn symbol<'a>(wanted: char) -> impl FnMut(&'a [u8]) -> Parsed<'a, char> {
    move |input| char(wanted).parse(blanks(input))
}

pub(super) fn keyword<'a>(wanted: &'static str) -> impl FnMut(&'a [u8]) -> Parsed<'a, &'a [u8]> {
    move |input| tag_no_case(wanted).parse(blanks(input))
}

/// The first entry whose text starts the input. Longer texts stand before their prefixes.
pub(super) fn one_of<'a, T: Copy>(table: &[(&'static str, T)], input: &'a [u8]) -> Parsed<'a, T> {
    table
        .iter()
        .find_map(|&(text, meaning)| keyword(text)(input).ok().map(|(rest, _)| (rest, meaning)))
        .ok_or_else(|| nom::Err::Error(Stuck::from_error_kind(input, ErrorKind::Tag)))
}

/// Digits with at most one point: the value, and whether the point was there.
#[inline(always)]
pub(super) fn unsigned(input: &[u8]) -> Parsed<'_, (f64, bool)> {
    const POWERS: [f64; 16] = [1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];
    const LARGEST: f64 = 1e12;
    let mut mantissa = 0_i64;
    let mut digits_from = |mut at: usize| {
        while let Some(digit @ 0..=9) = input.get(at).map(|byte| byte.wrapping_sub(b'0')) {
            (mantissa, at) = (mantissa.wrapping_mul(10).wrapping_add(i64::from(digit)), at + 1);
        }
        at
    };
    let whole = digits_from(0);
    let point = (input.get(whole) == Some(&b'.')).then_some(whole);
    let length = if point.is_some() { digits_from(whole + 1) } else { whole };
    if input.get(length) == Some(&b'.') {
        return fail(input, "this number has two decimal points");
    }
    let (text, rest) = input.split_at(length);
    let value = match length - usize::from(point.is_some()) {
        0 => return Err(nom::Err::Error(Stuck::from_error_kind(input, ErrorKind::Digit))),
        // Both numbers are exact, so their quotient is correctly rounded.
        1..=15 => mantissa as f64 / POWERS[point.map_or(0, |at| length - at - 1)],
        _ => std::str::from_utf8(text).ok().and_then(|text| text.parse().ok()).unwrap_or(f64::INFINITY),
    };
    if value > LARGEST { fail(input, "this number is too large") } else { Ok((rest, (value, point.is_some()))) }
}

pub(super) fn integer(input: &[u8]) -> Parsed<'_, u32> {
    nom::character::complete::u32(blanks(input))
}

/// `<name>`, in lower case and without blanks, as LinuxCNC compares them.
pub(super) fn bracketed_name(input: &[u8]) -> Parsed<'_, String> {
    delimited(symbol('<'), take_while1(|byte| byte != b'>'), char('>'))
        .map(|name| super::printable(name).to_lowercase().replace(' ', ""))
        .parse(input)
}

/// What follows the comment that starts the input. Brackets nest; where they do not balance, the comment ends at its
/// first `)` as on a control, and with none at the end of the line.
pub(super) fn after_comment(input: &[u8]) -> &[u8] {
    const LOOK_AHEAD: usize = 1024;
    let Some(first) = memchr::memchr(b')', input) else { return &input[input.len()..] };
    let mut depth = 0_usize;
    for at in memchr::memchr2_iter(b'(', b')', &input[..input.len().min(first + LOOK_AHEAD)]) {
        depth = if input[at] == b'(' { depth + 1 } else { depth.saturating_sub(1) };
        if depth == 0 {
            return &input[at + 1..];
        }
    }
    &input[first + 1..]
}
