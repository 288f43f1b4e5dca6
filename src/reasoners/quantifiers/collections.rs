//! Sums, counts and sets as triggers. They are not nodes, so they are matched as written, and loosely: laws
//! relate counts over different arrays and ranges, so only what binds a variable must agree.

use super::instances::{Generation, Proposal, QuantifierId};
use super::round::Round;
use super::shape::{Occurrences, Slots};
use crate::base::{Map, Set, deep};
use crate::term::{Op, TermId, TermStore};
use crate::tuning::MOST_LOOSE_MATCHES;

/// The closed terms that are collections, or have such an operator on top.
#[derive(Clone, Default)]
pub struct Collections {
    pub all: Vec<(TermId, Generation)>,
    closed: Set<TermId>,
    /// The generation of the conclusions of instances.
    pub generations: Map<TermId, Generation>,
}

impl Collections {
    pub fn gather(&mut self, terms: &TermStore, formula: TermId) {
        let (mut pending, generation) = (vec![formula], self.generations.remove(&formula).unwrap_or(0));
        while let Some(term) = pending.pop() {
            if terms.has_collection(term) && self.closed.insert(term) {
                self.all.extend(
                    (terms.op(term).is_collection() || terms.sort(terms.sort_of(term)).as_array().is_some())
                        .then_some((term, generation)),
                );
                pending.extend(if terms.op(term).bound_variables() == 0 { terms.args(term) } else { &[] });
            }
        }
    }
}

struct Loose<'a> {
    terms: &'a TermStore,
    occurrences: &'a mut Occurrences,
    own: Slots,
    closed: &'a Set<TermId>,
    values: Vec<Option<TermId>>,
}

impl Loose<'_> {
    fn unify(&mut self, pattern: TermId, ground: TermId) -> bool {
        let (terms, slots) = (self.terms, self.occurrences.slots(self.terms, pattern) & self.own);
        if slots == 0 || terms.sort_of(pattern) != terms.sort_of(ground) {
            return terms.sort_of(pattern) == terms.sort_of(ground);
        }
        if matches!(terms.op(pattern), Op::Var(_)) {
            let is_closed = !terms.has_variable(ground) || self.closed.contains(&ground);
            return is_closed
                && *self.values[slots.trailing_zeros() as usize].get_or_insert(ground) == ground;
        }
        let (left, right) = (terms.args(pattern), terms.args(ground));
        if terms.op(pattern) != terms.op(ground) || left.len() != right.len() {
            return false;
        }
        let before = self.values.clone();
        deep(|| {
            left.iter().zip(right).all(|(&a, &b)| self.unify(a, b)) || {
                self.values = before;
                terms.op(pattern) == Op::Eq && self.unify(left[0], right[1]) && self.unify(left[1], right[0])
            }
        })
    }
}

impl Round<'_, '_> {
    /// For each way in which a collection term of the body matches: the variables that it binds.
    pub fn loose_matches(&mut self, id: QuantifierId) -> Vec<(Vec<Option<TermId>>, Generation)> {
        let (terms, shape, known) =
            (&*self.desk.terms, &self.memory.catalogue.all[id].shape, &self.memory.collections);
        let (mut occurrences, mut found) = (Occurrences::new(shape), Vec::new());
        if !terms.has_collection_operator(shape.body) {
            return found;
        }
        for pattern in terms.subterms(&[shape.body]) {
            let is_read =
                super::pattern::application(terms, pattern).is_some() || terms.op(pattern) == Op::Lambda;
            if !terms.op(pattern).is_collection()
                || is_read
                || occurrences.slots(terms, pattern) & shape.own_slots() == 0
            {
                continue;
            }
            for &(ground, generation) in
                known.all.iter().filter(|(ground, _)| terms.op(*ground) == terms.op(pattern))
            {
                let (own, values) = (shape.own_slots(), vec![None; shape.variables.len()]);
                let mut loose =
                    Loose { terms, occurrences: &mut occurrences, own, closed: &known.closed, values };
                if found.len() < MOST_LOOSE_MATCHES
                    && loose.unify(pattern, ground)
                    && found.iter().all(|(old, _)| *old != loose.values)
                {
                    found.push((loose.values, generation));
                }
            }
        }
        found
    }

    /// The loose matches that bind every variable, up to a generation.
    pub fn collection_matches(&mut self, last: Generation) -> Vec<Proposal> {
        let mut proposals = Vec::new();
        for (id, born) in self.memory.relevancy.universals.clone() {
            for (mut values, generation) in self.loose_matches(id) {
                let quantifier = &self.memory.catalogue.all[id];
                let plan = quantifier.plan.as_ref().filter(|_| generation < last);
                let Some(values) =
                    plan.and_then(|plan| plan.complete(self.desk.terms, &quantifier.shape, &mut values))
                else {
                    continue;
                };
                let proposal =
                    Proposal { quantifier: id, values, generation: generation.max(born) + 1, support: None };
                proposals.extend(self.is_new(&proposal).then_some(proposal));
            }
        }
        proposals
    }
}
