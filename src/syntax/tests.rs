use super::token::blanks;
use super::*;
use fastrand::Rng;
use std::collections::HashMap;

fn blocks(bytes: &[u8], flavor: Flavor) -> Vec<Block> {
    let (source, mut cursor) = (Source::new("", bytes.to_vec()), Cursor::START);
    std::iter::from_fn(|| {
        let mut block = Block::default();
        cursor.read(&source, flavor, &mut block).then_some(block)
    })
    .collect()
}

fn first(text: &str) -> Block {
    blocks(text.as_bytes(), Flavor::default()).remove(0)
}

#[test]
fn words_are_read_with_any_spacing_case_and_sign() {
    let words: Vec<_> =
        first("n10g1 X -1.5y+.25 Z3 ,R2.").words.iter().map(|w| (w.letter, w.value, w.has_point)).collect();
    let expected = [
        (b'N', 10.0, false),
        (b'G', 1.0, false),
        (b'X', -1.5, true),
        (b'Y', 0.25, true),
        (b'Z', 3.0, false),
        (b'r', 2.0, true),
    ];
    assert_eq!(words, expected);
}

#[test]
fn numbers_are_rounded_as_the_standard_library_rounds_them() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..5000 {
        let text = format!("{}.{:02$}", rng.u32(..100_000), rng.u64(..1_000_000), rng.usize(1..14));
        assert_eq!(first(&format!("X{text}")).words[0].value, text.parse::<f64>().unwrap(), "{text}");
    }
}

#[test]
fn a_bad_line_names_its_cause_and_spoils_only_itself() {
    let cases = [
        ("X1,5", "comma"),
        ("X1.2.3", "two decimal"),
        ("GO1 X1", "letter O"),
        ("X\u{2013}5", "dash"),
        ("X", "no value"),
    ];
    for (line, cause) in cases {
        let read = blocks(format!("{line}\nG1 X2.").as_bytes(), Flavor::default());
        assert!(read[0].error.as_ref().unwrap().message.contains(cause), "{line}: {:?}", read[0].error);
        assert!(read[1].error.is_none() && read[1].line == 2 && read[1].words.len() == 2);
    }
}

#[test]
fn every_kind_of_line_end_counts_once() {
    for end in ["\n", "\r\n", "\r", "\r\r\n", "\n\r\r"] {
        let read = blocks(["G0", "G1", "G2"].join(end).as_bytes(), Flavor::default());
        assert_eq!(read.iter().map(|block| block.line).collect::<Vec<_>>(), [1, 2, 3], "{end:?}");
    }
}

#[test]
fn utf_16_goes_back_out_as_it_came_in() {
    let raw: Vec<u8> = "\u{FEFF}G1 X1. (Ø6)\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let source = Source::new("", raw.clone());
    assert!(source.bytes().ends_with("G1 X1. (Ø6)\r\n".as_bytes()));
    assert_eq!(source.encoded(), raw);
}

#[test]
fn nesting_past_the_limit_is_an_error_and_no_overflow() {
    assert!(first(&format!("X{}", "[".repeat(100_000))).error.unwrap().message.contains("limit"));
}

#[test]
fn parsing_loses_no_byte() {
    let pieces: Vec<&[u8]> = "G1|X|-|1.5|.|(|)|;|/|%|*|#1|=|[|]|IF|GOTO|O12|<a>|sub|,R| |\n|\r\n|é|\u{1a}|SIN|!"
        .split('|')
        .map(str::as_bytes)
        .collect();
    let mut rng = Rng::with_seed(2);
    for round in 0..4000 {
        let mut bytes = b"G0 ".to_vec();
        for _ in 0..rng.usize(1..30) {
            if rng.u8(..20) == 0 { bytes.push(rng.u8(1..)) } else { bytes.extend(pieces[rng.usize(..pieces.len())]) }
        }
        let mut left = bytes.clone();
        for block in blocks(&bytes, Flavor { semicolon_ends_block: round % 2 == 0, ..Flavor::default() }) {
            let words = block.words.iter().map(|word| word.span).chain(block.statements.iter().map(|(_, span)| *span));
            let rest =
                block.comments.iter().chain(&block.marks).copied().chain(block.error.as_ref().map(|_| block.span));
            words.chain(rest).for_each(|span| left[span.range()].fill(b' '));
        }
        let lost = left.split(|byte| b"\r\n".contains(byte)).any(|line| !blanks(line).is_empty());
        assert!(!lost, "{} leaves {}", bytes.escape_ascii(), left.escape_ascii());
    }
}

/// The rules of `grammar/gcode.ebnf`, each as its symbols.
fn grammar() -> HashMap<&'static str, Vec<&'static str>> {
    let symbols = regex::Regex::new(r#"(?s)"[^"]*"|\(\*.*?\*\)|\?[^?]*\?|\w+|\S"#).unwrap();
    let all = symbols.find_iter(include_str!("../../grammar/gcode.ebnf")).map(|found| found.as_str());
    let all: Vec<&str> = all.filter(|symbol| !symbol.starts_with("(*") && *symbol != ",").collect();
    all.split(|symbol| *symbol == ";")
        .filter(|rule| !rule.is_empty())
        .map(|rule| (rule[0], rule[2..].to_vec()))
        .collect()
}

/// Draws one sentence. Past a depth it takes first alternatives and no options, which all end.
fn draw(rules: &HashMap<&str, Vec<&str>>, symbols: &[&str], depth: u32, rng: &mut Rng) -> String {
    let nesting = |level: &mut i32, symbol: &str| {
        *level += i32::from(["(", "[", "{"].contains(&symbol)) - i32::from([")", "]", "}"].contains(&symbol));
        *level
    };
    let mut level = 0;
    let choices: Vec<&[&str]> = symbols.split(|symbol| nesting(&mut level, symbol) == 0 && *symbol == "|").collect();
    let mut rest = choices[if depth > 12 { 0 } else { rng.usize(..choices.len()) }];
    let mut text = String::new();
    while let Some(&symbol) = rest.first() {
        let mut level = 0;
        let end = rest.iter().position(|symbol| nesting(&mut level, symbol) == 0).unwrap();
        let most = if depth > 12 { 0 } else { 1 + u32::from(symbol == "{") };
        text += &match symbol {
            "(" => draw(rules, &rest[1..end], depth + 1, rng),
            "[" | "{" => (0..rng.u32(..=most)).map(|_| draw(rules, &rest[1..end], depth + 1, rng)).collect(),
            "number" => format!("{} ", ["12", "1.5", ".5", "3."][rng.usize(..4)]),
            "integer" => "12 ".into(),
            "name" => "<a b> ".into(),
            "text" => "any text ".into(),
            _ if symbol.starts_with('"') => symbol.trim_matches('"').to_owned(),
            _ => draw(rules, &rules[symbol], depth + 1, rng),
        };
        rest = &rest[end + 1..];
    }
    text
}

#[test]
fn the_parser_accepts_what_the_grammar_describes() {
    let (rules, mut rng) = (grammar(), Rng::with_seed(3));
    for _ in 0..3000 {
        let line = draw(&rules, &["line"], 0, &mut rng) + "\n";
        assert!(first(&line).error.is_none(), "{line}{:?}", first(&line).error);
    }
}

#[test]
fn the_grammar_has_the_parsers_keywords() {
    fn names<T>(table: &[(&'static str, T)]) -> Vec<&'static str> {
        table.iter().map(|(name, _)| *name).collect()
    }
    let rules = grammar();
    let listed =
        |rule: &str| rules[rule].iter().filter(|s| **s != "|").map(|s| s.trim_matches('"')).collect::<Vec<_>>();
    assert_eq!(listed("function"), names(expr::FUNCTIONS));
    assert_eq!(listed("operator"), names(expr::OPERATORS));
    assert_eq!(listed("flow"), names(statement::FLOW));
    assert_eq!(listed("output"), names(statement::OUTPUT));
}
