//! Integer terms as linear combinations.

use std::collections::BinaryHeap;

use super::{Args, Op, TermId, TermStore};
use crate::number::Int;

/// `constant + Σ coefficient · leaf`. Leaves ascend by id, and no coefficient is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Linear {
    pub monomials: Vec<(TermId, Int)>,
    pub constant: Int,
}

impl Linear {
    /// The greatest common divisor of the coefficients; 0 if there are none.
    pub fn content(&self) -> Int {
        self.monomials.iter().fold(Int::ZERO, |common, (_, coefficient)| common.gcd(coefficient))
    }
}

impl TermStore {
    pub fn linear(&self, term: TermId) -> Linear {
        self.linear_combination([(term, Int::ONE)])
    }

    /// `a - b`.
    pub fn difference(&self, a: TermId, b: TermId) -> Linear {
        self.linear_combination([(a, Int::ONE), (b, Int::MINUS_ONE)])
    }

    /// Flattens sums and constant multiples. Parents come before their arguments, so a shared subterm is
    /// opened once, with its total coefficient.
    pub fn linear_combination(&self, parts: impl IntoIterator<Item = (TermId, Int)>) -> Linear {
        let mut pending: BinaryHeap<(TermId, Int)> = parts.into_iter().collect();
        let mut result = Linear::default();
        while let Some((term, mut weight)) = pending.pop() {
            while let Some((_, more)) = pending.peek().filter(|(next, _)| *next == term) {
                weight += more;
                pending.pop();
            }
            if weight.is_zero() {
                continue;
            }
            if let Some(value) = self.as_numeral(term) {
                result.constant += weight * value;
                continue;
            }
            match (self.op(term), self.args(term)) {
                (Op::Add, args) => pending.extend(args.iter().map(|&arg| (arg, weight.clone()))),
                (Op::Sub, &[a, b]) => pending.extend([(b, -&weight), (a, weight)]),
                (Op::Neg, &[a]) => pending.push((a, -weight)),
                (Op::Mul, &[a, b]) => match (self.as_numeral(a), self.as_numeral(b)) {
                    (Some(factor), _) => pending.push((b, weight * factor)),
                    (_, Some(factor)) => pending.push((a, weight * factor)),
                    _ => result.monomials.push((term, weight)),
                },
                _ => result.monomials.push((term, weight)),
            }
        }
        result.monomials.reverse();
        result
    }

    /// `Σ weight · part`, flattened.
    pub fn weighted_sum(&mut self, weights: &[Int], parts: &[TermId]) -> TermId {
        let linear = self.linear_combination(parts.iter().copied().zip(weights.iter().cloned()));
        self.linear_term(&linear)
    }

    pub fn linear_term(&mut self, linear: &Linear) -> TermId {
        let mut parts: Args =
            linear.monomials.iter().map(|(leaf, coefficient)| self.scale(coefficient, *leaf)).collect();
        parts.push(self.numeral(linear.constant.clone()));
        self.add(&parts)
    }
}
