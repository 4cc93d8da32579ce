//! Bytes to blocks. Every byte that is not a blank ends up in a span, and a bad line spoils only itself.
//! `grammar/gcode.ebnf` describes what is accepted.

mod block;
mod directive;
mod expr;
mod line;
mod source;
mod statement;
#[cfg(test)]
mod tests;
mod token;

pub(crate) use block::{Block, Flow, Name, Span, Statement, Word, letter_text};
pub(crate) use directive::Directives;
pub(crate) use expr::{Expr, Function, Operator, Variable};
pub(crate) use line::{Cursor, Flavor};
pub(crate) use source::{Source, decode_text, printable};
