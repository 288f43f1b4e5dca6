//! Parameters worth multiplying a count by.

use super::{Claim, Review};
use crate::term::SortId;

impl Review<'_, '_> {
    /// From now on also sums those parameters of a claim that its atom has to guess or the script multiplies.
    pub(super) fn choose_scales(&mut self, claim: &Claim) {
        let (atom, terms) = (&self.state.atoms[claim.atom], &*self.env.terms);
        for &parameter in atom.parameters().iter().filter(|&&term| terms.sort_of(term) == SortId::INT) {
            if atom.is_guessing() || self.state.notes.registry.factors.contains(&parameter) {
                let scaled = self.state.scaled.entry(claim.owner).or_default();
                scaled.extend((!scaled.contains(&parameter)).then_some(parameter));
            }
        }
    }
}
