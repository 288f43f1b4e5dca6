//! Every quantified atom that the engine has encoded.

use super::instances::QuantifierId;
use super::shape::Shape;
use super::triggers::Plan;
use crate::base::Map;
use crate::term::{TermId, TermStore};

#[derive(Clone)]
pub struct Quantifier {
    pub shape: Shape,
    /// Made when the quantifier is first matched.
    pub plan: Option<Plan>,
    pub is_widened: bool,
    pub is_exhausted: bool,
    /// The body without its inner quantifiers, once those have been eliminated.
    pub flat_body: Option<TermId>,
    /// How many cases the last elimination was allowed.
    pub cases_tried: u64,
    /// What its witnesses satisfy, once it has been given some.
    pub witnessed: Option<TermId>,
    /// The last snapshot in which every match was dealt with.
    pub matched_through: Option<u32>,
    /// The snapshot before which it is not matched again.
    pub rests_until: u32,
    pub instances: u32,
}

#[derive(Clone, Default)]
pub struct Catalogue {
    pub all: Vec<Quantifier>,
    ids: Map<TermId, QuantifierId>,
}

impl Catalogue {
    pub fn add(&mut self, terms: &TermStore, atom: TermId) {
        self.ids.entry(atom).or_insert_with(|| {
            let shape = Shape::of(terms, atom);
            self.all.push(Quantifier {
                shape,
                plan: None,
                is_widened: false,
                is_exhausted: false,
                flat_body: None,
                cases_tried: 0,
                witnessed: None,
                matched_through: None,
                rests_until: 0,
                instances: 0,
            });
            QuantifierId::new(self.all.len() - 1)
        });
    }

    pub fn find(&self, atom: TermId) -> Option<QuantifierId> {
        self.ids.get(&atom).copied()
    }
}
