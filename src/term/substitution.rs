//! Substitution in quantifier-free terms.

use super::{Args, TermId, TermStore};
use crate::base::{Map, deep};

/// Replaces subterms, simplifying on the way up.
#[derive(Clone, Default)]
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
