//! Arithmetic on integers and reals, and the conversion of one to the other.

use super::call::{Call, Checked};
use crate::base::{Map, deep};
use crate::number::{Int, Rational};
use crate::term::{Args, Op, SortId, TermId, TermStore};

/// The value of a token such as `12.50`.
pub fn decimal(text: &str) -> Option<Rational> {
    let (whole, fraction) = text.split_once('.')?;
    let scale = format!("1{}", "0".repeat(fraction.len()));
    Some(Rational::new(format!("{whole}{fraction}").parse().ok()?, scale.parse().ok()?))
}

/// An integer term as a real one.
pub fn to_real(terms: &mut TermStore, term: TermId) -> TermId {
    respelled(terms, term, &mut Map::default()).unwrap_or_else(|| terms.node(Op::ToReal, &[term]))
}

/// A term that is built from numerals alone, over the reals. So `(ite p 1 0)` brings no integer into a
/// script of reals.
fn respelled(terms: &mut TermStore, term: TermId, done: &mut Map<TermId, TermId>) -> Option<TermId> {
    if let Some(number) = terms.as_numeral(term) {
        return Some(terms.ratio(number.clone().into()));
    }
    if let Some(&real) = done.get(&term) {
        return Some(real);
    }
    let (op, mut args) = (terms.op(term), terms.copy_args(term));
    if !matches!(op, Op::Ite | Op::Add | Op::Sub | Op::Neg | Op::Mul) {
        return None;
    }
    for arg in &mut args[usize::from(op == Op::Ite)..] {
        *arg = deep(|| respelled(terms, *arg, done))?;
    }
    Some(*done.entry(term).or_insert(terms.node(op, &args)))
}

impl Call<'_> {
    /// At least `fewest` arguments: integers, or reals if one is.
    pub fn numbers(&mut self, fewest: usize) -> Checked<()> {
        self.at_least(fewest)?;
        let has_real = self.args.iter().any(|&arg| self.terms.sort_of(arg) == SortId::REAL);
        self.rest(0, if has_real { SortId::REAL } else { SortId::INT })
    }

    pub fn minus(&mut self) -> Checked<TermId> {
        self.numbers(1)?;
        let &[only] = &self.args[..] else { return Ok(self.fold(Op::Sub)) };
        Ok(match (self.terms.as_numeral(only), self.terms.as_ratio(only)) {
            (Some(number), _) => self.terms.numeral(-number),
            (_, Some(ratio)) => self.terms.ratio(-ratio),
            _ => self.terms.node(Op::Neg, &[only]),
        })
    }

    pub fn quotient(&mut self) -> Checked<TermId> {
        self.at_least(2)?;
        self.rest(0, SortId::REAL)?;
        let terms = &mut *self.terms;
        Ok(self.args[1..].iter().fold(self.args[0], |a, &b| match (terms.as_ratio(a), terms.as_ratio(b)) {
            (Some(a), Some(b)) if !b.is_zero() => terms.ratio(a / b),
            _ => terms.node(Op::Quotient, &[a, b]),
        }))
    }

    /// Z3's `rem`: the remainder with the sign of the divisor.
    pub fn remainder(&mut self) -> Checked<TermId> {
        self.signature(&[SortId::INT; 2])?;
        let remainder = self.terms.node(Op::Mod, &self.args);
        let negated = self.terms.node(Op::Neg, &[remainder]);
        let natural = self.terms.node(Op::Le, &[TermId::ZERO, self.args[1]]);
        Ok(self.terms.node(Op::Ite, &[natural, remainder, negated]))
    }

    pub fn is_integer(&mut self) -> Checked<TermId> {
        self.signature(&[SortId::REAL])?;
        let floor = self.terms.node(Op::ToInt, &self.args);
        let floor = self.terms.node(Op::ToReal, &[floor]);
        Ok(self.terms.node(Op::Eq, &[floor, self.args[0]]))
    }

    /// The total weight of the arguments that are true.
    pub fn weighted_count(&mut self, weights: Vec<Int>) -> Checked<TermId> {
        self.exactly(weights.len())?;
        self.rest(0, SortId::BOOL)?;
        let mut summands: Args = smallvec::smallvec![TermId::ZERO];
        for (&formula, weight) in self.args.iter().zip(weights) {
            let weight = self.terms.numeral(weight);
            summands.push(self.terms.node(Op::Ite, &[formula, weight, TermId::ZERO]));
        }
        Ok(self.terms.node(Op::Add, &summands))
    }
}
