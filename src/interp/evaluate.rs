//! The value of an expression. `None` is macro B's vacant value.

use super::{Interpreter, Step, refuse};
use crate::config::Dialect;
use crate::ir::FaultKind;
use crate::syntax::{Expr, Function, Operator};

/// No coordinate, count or time is larger, and sums of such values stay finite.
const LARGEST: f64 = 1e12;

impl Interpreter<'_> {
    pub(super) fn number(&mut self, expression: &Expr) -> Step<f64> {
        Ok(self.evaluate(expression)?.unwrap_or(0.0))
    }

    pub(super) fn evaluate(&mut self, expression: &Expr) -> Step<Option<f64>> {
        let value = match expression {
            Expr::Number(value) => *value,
            Expr::Variable(variable) => return self.address(variable).and_then(|address| self.read(&address)),
            Expr::Exists(variable) => f64::from(self.address(variable).map(|address| self.exists(&address))?),
            Expr::Negate(inner) => return Ok(self.evaluate(inner)?.map(|value| -value)),
            Expr::Call(function, argument) => self.number(argument).map(|argument| self.apply(*function, argument))?,
            Expr::Binary(operator, operands) => {
                let (left, right) = (self.evaluate(&operands[0])?, self.evaluate(&operands[1])?);
                self.combine(*operator, left, right)?
            }
        };
        if value.abs() <= LARGEST {
            Ok(Some(value))
        } else {
            refuse(FaultKind::Macro, "this expression has no value, or one that is too large")
        }
    }

    fn apply(&self, function: Function, x: f64) -> f64 {
        match function {
            Function::Abs => x.abs(),
            Function::Acos => x.acos().to_degrees(),
            Function::Asin => x.asin().to_degrees(),
            Function::Atan => x.atan().to_degrees(),
            Function::Cos => x.to_radians().cos(),
            Function::Exp => x.exp(),
            Function::Fix if self.traits.ngc => x.floor(),
            Function::Fix => x.trunc(),
            Function::Fup if self.traits.ngc => x.ceil(),
            Function::Fup => x.abs().ceil().copysign(x),
            Function::Ln => x.ln(),
            Function::Round if self.variables.in_address && !self.traits.ngc => {
                (x / self.increment()).round() * self.increment()
            }
            Function::Round => x.round(),
            Function::Sin => x.to_radians().sin(),
            Function::Sqrt => x.sqrt(),
            Function::Tan => x.to_radians().tan(),
        }
    }

    fn combine(&self, operator: Operator, left: Option<f64>, right: Option<f64>) -> Step<f64> {
        let (a, b, ngc) = (left.unwrap_or(0.0), right.unwrap_or(0.0), self.traits.ngc);
        // Controls count in decimals, in which 0.1 + 0.2 is 0.3; LinuxCNC allows for that in EQ and NE alone.
        let close = (a - b).abs() < if ngc { 1e-6 } else { 1e-9 };
        let level = if ngc { a == b } else { close };
        let bits = |bitwise: fn(i64, i64) -> i64| if ngc { bitwise(i64::from(a != 0.0), i64::from(b != 0.0)) } else { bitwise(a as i64, b as i64) } as f64;
        Ok(match operator {
            Operator::Divide | Operator::Modulo if b == 0.0 => return refuse(FaultKind::Macro, "this divides by zero"),
            Operator::Power => a.powf(b),
            Operator::Multiply => a * b,
            Operator::Divide => a / b,
            Operator::Modulo if ngc => a.rem_euclid(b),
            Operator::Modulo => a % b,
            Operator::Add => a + b,
            Operator::Subtract => a - b,
            Operator::Equal => f64::from(close && left.is_some() == right.is_some()),
            Operator::NotEqual => f64::from(!close || left.is_some() != right.is_some()),
            Operator::Greater => f64::from(a > b && !level),
            Operator::GreaterOrEqual => f64::from(a > b || level),
            Operator::Less => f64::from(a < b && !level),
            Operator::LessOrEqual => f64::from(a < b || level),
            Operator::And => bits(|a, b| a & b),
            Operator::Or => bits(|a, b| a | b),
            Operator::Xor => bits(|a, b| a ^ b),
            // A Haas has no two-argument form: it divides the angle.
            Operator::Atan2 if self.control.dialect == Dialect::Haas && self.control.dialect_stated => {
                a.atan().to_degrees() / b
            }
            Operator::Atan2 if ngc => a.atan2(b).to_degrees(),
            Operator::Atan2 => a.atan2(b).to_degrees().rem_euclid(360.0),
        })
    }
}
