//! Arithmetic on reals. A real has no slope, so one that depends on a sweep's index is followed cell by cell.

use super::motion::Point;
use super::{Evaluator, Partial, known};
use crate::model::Value;
use crate::number::{Int, Rational};
use crate::term::{Hidden, Op, TermId};

impl Evaluator<'_> {
    pub(super) fn rational(&mut self, term: TermId) -> Partial<Rational> {
        Ok(self.steady(term)?.and_then(|value| value.as_rational()))
    }

    pub(super) fn real_operation(&mut self, op: Op, args: &[TermId]) -> Partial<Point> {
        let mut result = known!(self.rational(args[0]));
        for &arg in &args[1..] {
            if op == Op::Mul && result.is_zero() && self.terms.has_variable(arg) {
                break;
            }
            let other = known!(self.rational(arg));
            self.budget.check_number(result.bits() + other.bits())?;
            result = match op {
                Op::Le => return Ok(Some((result <= other).into())),
                Op::Lt => return Ok(Some((result < other).into())),
                Op::Add => result + other,
                Op::Sub => result - other,
                Op::Mul => result * other,
                _ if !other.is_zero() => result / other,
                _ => match self.terms.find_hidden(Hidden::QuotientByZero) {
                    Some(function) => {
                        return Ok(self.apply(function, &[Value::Real(result).into()]).map(Point::from));
                    }
                    None => Int::ZERO.into(),
                },
            };
        }
        Ok(Some(match op {
            Op::ToInt => result.floor().into(),
            Op::Neg => Value::Real(-&result).into(),
            Op::Abs => Value::Real(result.abs()).into(),
            _ => Value::Real(result).into(),
        }))
    }
}
