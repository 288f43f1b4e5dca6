//! Small term builders.

use crate::base::{Map, deep};
use crate::number::Int;
use crate::term::{Args, TermId, TermStore};

/// Replaces subterms of quantifier-free terms, simplifying on the way up.
#[derive(Default)]
pub struct Substitution(Map<TermId, TermId>);

impl Substitution {
    pub fn new(pairs: impl IntoIterator<Item = (TermId, TermId)>) -> Self {
        Substitution(pairs.into_iter().collect())
    }

    /// Adds a replacement for a constant that no term so far has held.
    pub fn insert(&mut self, constant: TermId, image: TermId) {
        self.0.insert(constant, image);
    }

    pub fn apply(&mut self, terms: &mut TermStore, term: TermId) -> TermId {
        if let Some(&image) = self.0.get(&term) {
            return image;
        }
        let before = terms.copy_args(term);
        if before.is_empty() {
            return term;
        }
        let after: Args = before.iter().map(|&arg| deep(|| self.apply(terms, arg))).collect();
        let image = if after == before { term } else { terms.build(terms.op(term), &after) };
        self.0.insert(term, image);
        image
    }
}

/// `Σ weight · part`, flattened.
pub fn weighted_sum(terms: &mut TermStore, weights: &[Int], parts: &[TermId]) -> TermId {
    let linear = terms.linear_combination(parts.iter().copied().zip(weights.iter().cloned()));
    terms.linear_term(&linear)
}

pub(super) fn all_equal(terms: &mut TermStore, left: &[TermId], right: &[TermId]) -> TermId {
    let equations: Vec<TermId> = left.iter().zip(right).map(|(&a, &b)| terms.equal(a, b)).collect();
    terms.and(&equations)
}

pub(super) fn all_zero(terms: &mut TermStore, vector: &[TermId]) -> TermId {
    all_equal(terms, vector, &vec![TermId::ZERO; vector.len()])
}

pub(super) fn numerals(terms: &mut TermStore, vector: &[Int]) -> Vec<TermId> {
    vector.iter().map(|entry| terms.numeral(entry.clone())).collect()
}
