//! Products: tangent planes for those that a candidate gets wrong, and parameters worth multiplying by.

use super::{Claim, Review};
use crate::number::Int;
use crate::reasoners::tangent_planes;
use crate::term::{SortId, TermId};

const MOST_ROUNDS: u32 = 150;

impl Review<'_, '_> {
    fn products(&self) -> Vec<TermId> {
        let notes = &self.state.notes;
        notes.times.and_then(|times| notes.registry.applications.get(&times)).cloned().unwrap_or_default()
    }

    /// From now on also sums those parameters of a claim that its atom has to guess or the script multiplies.
    pub(super) fn choose_scales(&mut self, claim: &Claim) {
        let (atom, terms) = (&self.state.atoms[claim.atom], &*self.env.terms);
        for &parameter in atom.parameters().iter().filter(|&&term| terms.sort_of(term) == SortId::INT) {
            if atom.is_guessing()
                || self.products().iter().any(|&product| terms.args(product).contains(&parameter))
            {
                let scaled = self.state.scaled.entry(claim.owner).or_default();
                scaled.extend((!scaled.contains(&parameter)).then_some(parameter));
            }
        }
    }

    /// Whether there are new lemmas.
    pub(super) fn check_products(&mut self) -> bool {
        if self.state.spent.product_rounds >= MOST_ROUNDS {
            return false;
        }
        let mut is_broken = false;
        for product in self.products() {
            let factors = self.env.terms.copy_args(product);
            let values = [self.int(factors[0]), self.int(factors[1])];
            if self.int(product) != &values[0] * &values[1] {
                is_broken = true;
                for point in [[&Int::ZERO; 2], values.each_ref()] {
                    let planes = tangent_planes(self.env.terms, product, [factors[0], factors[1]], point);
                    self.state.notes.axioms.extend(planes);
                }
            }
        }
        self.state.spent.product_rounds += u32::from(is_broken);
        is_broken
    }
}
