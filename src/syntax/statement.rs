//! Macro statements, O-words and program names.

use super::block::{Flow, Name, Statement};
use super::expr::Expressions;
use super::token::{Parsed, blanks, bracketed_name, expect, integer, keyword, one_of, symbol};
use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::take_till;
use nom::combinator::{opt, value};
use nom::multi::many_m_n;
use nom::sequence::{preceded, terminated};

const MAX_ARGUMENTS: usize = 30;

pub(super) const FLOW: &[(&str, Flow)] = {
    use Flow::*;
    &[
        ("SUB", Sub),
        ("ENDSUB", EndSub),
        ("CALL", Call),
        ("RETURN", Return),
        ("IF", If),
        ("ELSEIF", ElseIf),
        ("ELSE", Else),
        ("ENDIF", EndIf),
        ("WHILE", While),
        ("ENDWHILE", EndWhile),
        ("DO", Do),
        ("REPEAT", Repeat),
        ("ENDREPEAT", EndRepeat),
        ("BREAK", Break),
        ("CONTINUE", Continue),
    ]
};

pub(super) const OUTPUT: &[(&str, ())] = &[("DPRNT", ()), ("BPRNT", ()), ("POPEN", ()), ("PCLOS", ()), ("SETVN", ())];

pub(super) fn statement(values: Expressions, input: &[u8]) -> Parsed<'_, Statement> {
    let condition = |i| expect("a condition in [brackets] must follow", |i| values.bracketed(i))(i);
    let do_number = |i| preceded(keyword("DO"), integer).parse(i);
    let assigned = expect("a value must follow `=`", |i| values.expression(i));
    let target = expect("a block number must follow GOTO", |i| values.operand(i));
    let while_keyword = alt((keyword("WHILE"), terminated(keyword("WH"), nom::combinator::peek(symbol('[')))));
    alt((
        value(Statement::TapeMark, symbol('%')),
        (|i| values.variable(i), expect("a variable on its own needs `=` and a value", symbol('=')), assigned)
            .map(|(variable, _, value)| Statement::Assign(variable, value)),
        preceded(keyword("IF"), terminated(condition, opt(keyword("THEN")))).map(Statement::If),
        preceded(keyword("GOTO"), target).map(Statement::Goto),
        preceded(while_keyword, (condition, expect("DO and a loop number must follow", do_number)))
            .map(|(test, number)| Statement::While(Some(test), number)),
        do_number.map(|number| Statement::While(None, number)),
        preceded(keyword("END"), integer).map(Statement::End),
        value(Statement::Output, (|i| one_of(OUTPUT, i), take_till(|byte| byte == b';'))),
        |i| o_word(values, i),
        preceded(symbol(':'), integer).map(|number| Statement::Program(Name::Number(number))),
        bracketed_name.map(|name| Statement::Program(Name::Text(name))),
    ))
    .parse(input)
}

fn o_word(values: Expressions, input: &[u8]) -> Parsed<'_, Statement> {
    let name = alt((integer.map(Name::Number), bracketed_name.map(Name::Text)));
    let (rest, name) = preceded(keyword("O"), name).parse(input)?;
    let Ok((rest, flow)) = one_of(FLOW, blanks(rest)) else { return Ok((rest, Statement::Program(name))) };
    let (rest, arguments) = many_m_n(0, MAX_ARGUMENTS, |i| values.bracketed(i)).parse(rest)?;
    Ok((rest, Statement::OWord(name, flow, arguments)))
}
