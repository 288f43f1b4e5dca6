//! Attempts at a model in which the declared sorts are small.
//!
//! Instances make new terms, and each would be a new element. Under an attempt every term must equal one of a few
//! constants, so the instances at those suffice.

use std::collections::BTreeMap;

use crate::engine::{Desk, View};
use crate::lemma::Lemma;
use crate::term::{Sort, SortId, TermId};
use crate::tuning::FINITE_MODEL_EFFORT;

#[derive(Clone, Default)]
pub struct FiniteModels {
    selector: Option<TermId>,
    /// The most elements of each sort in the running attempt, or in the last one.
    size: usize,
    elements: BTreeMap<SortId, Vec<TermId>>,
    /// How many nodes the running attempt binds.
    bound: usize,
}

impl FiniteModels {
    pub fn is_running(&self, view: &View) -> bool {
        self.selector.is_some_and(|selector| view.is_attempting(selector))
    }

    pub fn size(&self) -> usize {
        self.size
    }

    pub fn begin(&mut self, view: &View, desk: &mut Desk) {
        self.size += 1 + self.size / 4;
        self.selector = Some(desk.attempt(TermId::TRUE, FINITE_MODEL_EFFORT * self.size as u64));
        (self.elements, self.bound) = Default::default();
        self.confine(view, desk);
    }

    /// Binds the new terms. The n-th term of a sort takes one of the first n elements, which breaks symmetry.
    pub fn confine(&mut self, view: &View, desk: &mut Desk) {
        let (Some(selector), nodes) = (self.selector, view.graph().nodes()) else { return };
        let count = nodes.len();
        for term in nodes.skip(std::mem::replace(&mut self.bound, count)).map(|node| view.term(node)) {
            let sort = desk.terms.sort_of(term);
            if !matches!(desk.terms.sort(sort), Sort::Declared { .. }) {
                continue;
            }
            let elements = self.elements.entry(sort).or_default();
            if elements.contains(&term) {
                continue;
            }
            if elements.len() < self.size {
                elements.push(desk.terms.fresh(sort));
            }
            let cases: Vec<TermId> =
                elements.iter().map(|&element| desk.terms.equal(term, element)).collect();
            let demand = desk.terms.or(&cases);
            desk.learn(Lemma::Attempt { selector, demand });
        }
    }
}
