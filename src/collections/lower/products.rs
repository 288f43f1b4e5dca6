//! Products of variables, as sums of monomials over an uninterpreted multiplication.

use super::Lowering;
use crate::base::deep;
use crate::number::Int;
use crate::term::{Op, SortId, TermId};

/// A product with more monomials or factors than this is not multiplied out.
const LARGEST_EXPANSION: usize = 64;

impl Lowering<'_> {
    pub fn product(&mut self, a: TermId, b: TermId) -> TermId {
        if self.terms.as_numeral(a).or(self.terms.as_numeral(b)).is_some() {
            return self.terms.mul(&[a, b]);
        }
        let [left, right] = [a, b].map(|factor| {
            let mut linear = self.terms.linear(factor);
            linear.monomials.extend((!linear.constant.is_zero()).then_some((TermId::ONE, linear.constant)));
            linear.monomials
        });
        if left.len() * right.len() > LARGEST_EXPANSION {
            return self.times(a.min(b), a.max(b));
        }
        let mut monomials: Vec<(TermId, Int)> = Vec::new();
        for (x, p) in &left {
            monomials.extend(right.iter().map(|(y, q)| (self.monomial(*x, *y), p * q)));
        }
        let linear = self.terms.linear_combination(monomials);
        self.terms.linear_term(&linear)
    }

    /// The product of two monomials, with its factors in order. It moves inside the guard of a sum's range.
    fn monomial(&mut self, a: TermId, b: TermId) -> TermId {
        for (guarded, other) in [(a, b), (b, a)] {
            if let (Op::Ite, &[condition, then, TermId::ZERO]) =
                (self.terms.op(guarded), self.terms.args(guarded))
            {
                let product = deep(|| self.product(then, other));
                return self.terms.ite(condition, product, TermId::ZERO);
            }
        }
        let (mut pending, mut factors) = (vec![a, b], Vec::new());
        while let Some(term) = pending.pop() {
            if factors.len() + pending.len() > LARGEST_EXPANSION {
                return self.times(a.min(b), a.max(b));
            } else if self.notes.times.map(Op::Apply) == Some(self.terms.op(term)) {
                pending.extend(self.terms.args(term));
            } else if term != TermId::ONE {
                factors.push(term);
            }
        }
        factors.sort_unstable();
        factors.into_iter().reduce(|product, factor| self.times(product, factor)).unwrap_or(TermId::ONE)
    }

    fn times(&mut self, a: TermId, b: TermId) -> TermId {
        let declare = || self.terms.declare("", &[SortId::INT; 2], SortId::INT);
        let times = *self.notes.times.get_or_insert_with(declare);
        self.terms.node(Op::Apply(times), &[a, b])
    }
}
