//! What the formulas in force mention. The sums and facts of scopes that are gone need no verdict and no model.

use super::lower::{Notes, Summed};
use crate::base::Set;
use crate::term::{FunId, Op, TermId, TermStore};

#[derive(Clone, Default)]
pub(super) struct Live {
    terms: Set<TermId>,
    symbols: Set<FunId>,
}

impl Live {
    /// Adds the subterms of lowered `roots`, and of the bodies behind their totals and guards.
    pub fn extend(&mut self, terms: &TermStore, notes: &Notes, roots: impl IntoIterator<Item = TermId>) {
        let mut pending: Vec<TermId> = roots.into_iter().collect();
        while let Some(term) = pending.pop() {
            if self.terms.insert(term) && !terms.op(term).is_quantifier() {
                pending.extend(terms.args(term));
                if let Op::Apply(symbol) = terms.op(term)
                    && let Some(&body) = notes.meanings.get(&symbol)
                    && self.symbols.insert(symbol)
                {
                    pending.push(body);
                }
            }
        }
    }

    pub fn has(&self, term: TermId) -> bool {
        self.terms.contains(&term)
    }

    pub fn has_sum(&self, summed: &Summed) -> bool {
        self.has(summed.total) || self.symbols.contains(&summed.prefix)
    }

    /// The prefix values at numerals may have cancelled, so those ranges stay for as long as their sum.
    pub fn ranges(&self, terms: &mut TermStore, summed: &Summed) -> Vec<(TermId, TermId)> {
        let mut ranges = summed.ranges.clone();
        ranges.retain(|&(lo, hi)| {
            let is_fixed = terms.as_numeral(lo).and(terms.as_numeral(hi)).is_some();
            self.symbols.contains(&summed.prefix)
                && (is_fixed
                    || [lo, hi].iter().all(|&end| self.has(terms.node(Op::Apply(summed.prefix), &[end]))))
        });
        ranges
    }
}
