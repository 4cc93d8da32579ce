//! Macro expressions, with the precedence of Fanuc macro B or of LinuxCNC.

use super::token::{Parsed, blanks, bracketed_name, expect, fail, keyword, one_of, symbol, unsigned};
use nom::Parser;
use nom::branch::alt;
use nom::combinator::opt;
use nom::sequence::{delimited, preceded};

/// The deepest an expression may nest, counting brackets, signs and chained operators. Controls stop at 5 to 32
/// brackets; the bound keeps recursion over the tree inside any thread's stack.
const MAX_DEPTH: u32 = 200;

#[derive(Clone, Debug)]
pub(crate) enum Variable {
    Numbered(Box<Expr>),
    Named(String),
}

#[derive(Clone, Debug)]
pub(crate) enum Expr {
    Number(f64),
    Variable(Variable),
    Exists(Variable),
    Negate(Box<Expr>),
    Call(Function, Box<Expr>),
    Binary(Operator, Box<[Expr; 2]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Function {
    Abs,
    Acos,
    Asin,
    Atan,
    Cos,
    Exp,
    Fix,
    Fup,
    Ln,
    Round,
    Sin,
    Sqrt,
    Tan,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Power,
    Multiply,
    Divide,
    Modulo,
    Add,
    Subtract,
    Equal,
    NotEqual,
    Greater,
    GreaterOrEqual,
    Less,
    LessOrEqual,
    And,
    Or,
    Xor,
    Atan2,
}

pub(super) const FUNCTIONS: &[(&str, Function)] = {
    use Function::*;
    &[
        ("ABS", Abs),
        ("ACOS", Acos),
        ("ASIN", Asin),
        ("ATAN", Atan),
        ("ATN", Atan),
        ("COS", Cos),
        ("EXP", Exp),
        ("FIX", Fix),
        ("FUP", Fup),
        ("LN", Ln),
        ("ROUND", Round),
        ("RND", Round),
        ("SIN", Sin),
        ("SQRT", Sqrt),
        ("SQR", Sqrt),
        ("TAN", Tan),
    ]
};

pub(super) const OPERATORS: &[(&str, Operator)] = {
    use Operator::*;
    &[
        ("**", Power),
        ("*", Multiply),
        ("/", Divide),
        ("MOD", Modulo),
        ("+", Add),
        ("-", Subtract),
        ("EQ", Equal),
        ("NE", NotEqual),
        ("GT", Greater),
        ("GE", GreaterOrEqual),
        ("LT", Less),
        ("LE", LessOrEqual),
        ("AND", And),
        ("OR", Or),
        ("XOR", Xor),
    ]
};

/// Parses expressions at one depth of nesting.
#[derive(Clone, Copy)]
pub(super) struct Expressions {
    linuxcnc: bool,
    depth: u32,
}

impl Expressions {
    pub(super) fn new(linuxcnc: bool) -> Self {
        Self { linuxcnc, depth: 0 }
    }

    fn deeper(self, input: &[u8]) -> Parsed<'_, Self> {
        if self.depth >= MAX_DEPTH {
            return fail(input, "this expression is nested deeper than the limit of 200 levels");
        }
        Ok((blanks(input), Self { depth: self.depth + 1, ..self }))
    }

    fn precedence(self, operator: Operator) -> u8 {
        match operator {
            Operator::And | Operator::Or | Operator::Xor if self.linuxcnc => 1,
            Operator::Power => 5,
            Operator::Multiply | Operator::Divide | Operator::Modulo | Operator::And => 4,
            Operator::Add | Operator::Subtract | Operator::Or | Operator::Xor => 3,
            _ => 2,
        }
    }

    pub(super) fn expression(self, input: &[u8]) -> Parsed<'_, Expr> {
        self.binding_tighter_than(0, input)
    }

    fn binding_tighter_than(mut self, floor: u8, input: &[u8]) -> Parsed<'_, Expr> {
        let (mut input, mut left) = self.operand(input)?;
        while let Ok((rest, operator)) = one_of(OPERATORS, input) {
            // A `*` with nothing after it ends an ISO block, and `//` starts a comment.
            let ends = operator == Operator::Multiply && blanks(rest).is_empty()
                || operator == Operator::Divide && rest.starts_with(b"/");
            if self.precedence(operator) <= floor || ends {
                break;
            }
            self = self.deeper(rest)?.1;
            let right = |i| self.binding_tighter_than(self.precedence(operator), i);
            let (rest, right) = expect("a value must follow the operator", right)(rest)?;
            (input, left) = (rest, Expr::Binary(operator, Box::new([left, right])));
        }
        Ok((input, left))
    }

    pub(super) fn bracketed(self, input: &[u8]) -> Parsed<'_, Expr> {
        let inner = expect("a value must follow `[`", |i| self.expression(i));
        delimited(symbol('['), inner, expect("a `]` or an operator is missing here", symbol(']'))).parse(input)
    }

    pub(super) fn variable(self, input: &[u8]) -> Parsed<'_, Variable> {
        let numbered = (|i| self.operand(i)).map(|index| Variable::Numbered(Box::new(index)));
        let name = alt((bracketed_name.map(Variable::Named), numbered));
        preceded(symbol('#'), expect("a variable's number or <name> must follow `#`", name)).parse(input)
    }

    pub(super) fn operand(self, input: &[u8]) -> Parsed<'_, Expr> {
        let (input, inner) = self.deeper(input)?;
        match input {
            [b'-', rest @ ..] => inner.operand(rest).map(|(rest, value)| (rest, Expr::Negate(Box::new(value)))),
            [b'+', rest @ ..] => inner.operand(rest),
            [b'#', ..] => inner.variable(input).map(|(rest, variable)| (rest, Expr::Variable(variable))),
            [b'[', ..] => inner.bracketed(input),
            [b'0'..=b'9' | b'.', ..] => unsigned(input).map(|(rest, (value, _))| (rest, Expr::Number(value))),
            _ => inner.call(input),
        }
    }

    fn call(self, input: &[u8]) -> Parsed<'_, Expr> {
        if let Ok((rest, _)) = keyword("EXISTS")(input) {
            return delimited(symbol('['), |i| self.variable(i), symbol(']')).map(Expr::Exists).parse(rest);
        }
        let (rest, function) = one_of(FUNCTIONS, input)?;
        let (rest, first) = preceded(symbol('['), |i| self.expression(i)).parse(rest)?;
        let two_arguments = function == Function::Atan;
        let (rest, second) = match symbol(',')(rest) {
            Ok((rest, _)) if two_arguments => self.expression(rest).map(|(rest, second)| (rest, Some(second)))?,
            _ => (rest, None),
        };
        let (rest, _) = expect("a `]` or an operator is missing here", symbol(']'))(rest)?;
        let (rest, second) = match second {
            None if two_arguments => opt(preceded(symbol('/'), |i| self.bracketed(i))).parse(rest)?,
            given => (rest, given),
        };
        Ok(match second {
            Some(second) => (rest, Expr::Binary(Operator::Atan2, Box::new([first, second]))),
            None => (rest, Expr::Call(function, Box::new(first))),
        })
    }
}
