//! Numeric terms as linear combinations.

use std::collections::BinaryHeap;

use super::{Args, Op, SortId, TermId, TermStore};
use crate::number::{Int, Rational};

/// `constant + Σ coefficient · leaf`. Leaves ascend by id, and no coefficient is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Linear<N = Int> {
    pub monomials: Vec<(TermId, N)>,
    pub constant: N,
}

impl Linear<Rational> {
    /// The least positive multiple with whole coefficients and a whole constant, and its factor.
    pub fn cleared(&self) -> (Linear, Int) {
        let numbers = self.monomials.iter().map(|(_, coefficient)| coefficient).chain([&self.constant]);
        let factor = numbers.fold(Int::ONE, |common, number| common.lcm(number.denominator()));
        let whole = |number: &Rational| number.numerator() * factor.div_exact(number.denominator());
        let monomials =
            self.monomials.iter().map(|(leaf, coefficient)| (*leaf, whole(coefficient))).collect();
        (Linear { monomials, constant: whole(&self.constant) }, factor)
    }
}

impl Linear {
    /// `None` unless `divisor`, which is not 0, divides every coefficient and the constant.
    pub fn divided(mut self, divisor: &Int) -> Option<Linear> {
        for number in self.monomials.iter_mut().map(|monomial| &mut monomial.1).chain([&mut self.constant]) {
            *number = number.rem_euclid(divisor).is_zero().then(|| number.div_exact(divisor))?;
        }
        Some(self)
    }

    /// The greatest common divisor of the coefficients; 0 if there are none.
    pub fn content(&self) -> Int {
        self.monomials.iter().fold(Int::ZERO, |common, (_, coefficient)| common.gcd(coefficient))
    }
}

impl TermStore {
    /// For integer terms; `rational_linear` opens reals.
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
        let mut result = Linear::<Int>::default();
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

    /// A number of either sort. `to_real` is opened, so the leaves may be of both.
    pub fn rational_linear(&self, term: TermId) -> Linear<Rational> {
        self.rational_combination([(term, Rational::ONE)])
    }

    /// Whether the term multiplies two variables, or divides by one.
    pub fn is_nonlinear(&self, term: TermId) -> bool {
        let varies = |&&arg: &&TermId| !self.rational_linear(arg).monomials.is_empty();
        match self.op(term) {
            Op::Mul => self.args(term).iter().filter(varies).count() > 1,
            Op::Div | Op::Mod | Op::Quotient => varies(&&self.args(term)[1]),
            _ => false,
        }
    }

    /// A positive multiple of `a - b`, for numbers of either sort: it has the same sign and no fraction.
    pub fn cleared_difference(&self, a: TermId, b: TermId) -> Linear {
        if !self.is_real(a) && !self.is_real(b) {
            return self.difference(a, b);
        }
        self.rational_combination([(a, Rational::ONE), (b, -&Rational::ONE)]).cleared().0
    }

    /// As `linear_combination`, for numbers of either sort.
    pub fn rational_combination(
        &self,
        parts: impl IntoIterator<Item = (TermId, Rational)>,
    ) -> Linear<Rational> {
        let mut pending: BinaryHeap<(TermId, Rational)> = parts.into_iter().collect();
        let mut result = Linear::<Rational>::default();
        while let Some((term, mut weight)) = pending.pop() {
            while let Some((_, more)) = pending.peek().filter(|(next, _)| *next == term) {
                weight += more;
                pending.pop();
            }
            if weight.is_zero() {
                continue;
            }
            if let Some(value) = self.as_number(term) {
                result.constant += weight * value;
                continue;
            }
            match (self.op(term), self.args(term)) {
                (Op::Add | Op::ToReal, args) => pending.extend(args.iter().map(|&arg| (arg, weight.clone()))),
                (Op::Sub, &[a, b]) => pending.extend([(b, -&weight), (a, weight)]),
                (Op::Neg, &[a]) => pending.push((a, -&weight)),
                (op @ (Op::Mul | Op::Quotient), &[a, b]) => {
                    match (op, self.as_number(a), self.as_number(b)) {
                        (Op::Mul, Some(factor), _) => pending.push((b, weight * factor)),
                        (Op::Mul, _, Some(factor)) => pending.push((a, weight * factor)),
                        (_, _, Some(divisor)) if !divisor.is_zero() => pending.push((a, weight / divisor)),
                        _ => result.monomials.push((term, weight)),
                    }
                }
                _ => result.monomials.push((term, weight)),
            }
        }
        result.monomials.reverse();
        result
    }

    /// The term of a numeric sort. For `Int` the leaves must be integers and the numbers whole.
    pub fn rational_term(&mut self, linear: &Linear<Rational>, sort: SortId) -> TermId {
        let mut parts = Args::new();
        for (leaf, coefficient) in &linear.monomials {
            let coefficient = self.number(coefficient.clone(), sort);
            parts.push(self.mul(&[coefficient, *leaf]));
        }
        parts.push(self.number(linear.constant.clone(), sort));
        self.add(&parts)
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
