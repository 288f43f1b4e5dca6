//! Counting each named cell once, however many terms name it.

use std::collections::BTreeMap;

use super::{Owner, Review};
use crate::base::Set;
use crate::lemma::sums::SumRule;
use crate::model::Value;
use crate::reasoners::sums::extent::Extent;
use crate::term::{Sort, SortId, TermId, TermStore};
use crate::tuning::SPELLED_OUT;

#[derive(Clone, Copy)]
pub(super) struct Member {
    pub index: TermId,
    /// That no earlier member has the same value.
    pub is_first: TermId,
}

/// A list of index terms that only grows, so that the lemmas about it share their atoms.
#[derive(Clone, Default)]
pub(super) struct Tally {
    pub members: Vec<Member>,
    known: Set<TermId>,
}

impl Tally {
    /// A tally of its own for a few terms. `None` if they are too many.
    pub fn of_few(terms: &mut TermStore, indices: &[TermId]) -> Option<Tally> {
        let mut tally = Tally::default();
        (indices.len() <= SPELLED_OUT).then(|| {
            indices.iter().for_each(|&index| tally.add(terms, index, &mut Vec::new()));
            tally
        })
    }

    pub fn indices(&self) -> Vec<TermId> {
        self.members.iter().map(|member| member.index).collect()
    }

    fn add(&mut self, terms: &mut TermStore, index: TermId, wishes: &mut Vec<TermId>) {
        if !self.known.insert(index) {
            return;
        }
        let is_first = if self.members.len() < SPELLED_OUT {
            self.differs_from_first(terms, index, self.members.len())
        } else {
            let repeats = terms.fresh(SortId::BOOL);
            wishes.push(terms.not(repeats));
            terms.not(repeats)
        };
        self.members.push(Member { index, is_first });
    }

    fn differs_from_first(&self, terms: &mut TermStore, index: TermId, count: usize) -> TermId {
        let differences: Vec<TermId> =
            self.members[..count].iter().map(|m| terms.differ(m.index, index)).collect();
        terms.and(&differences)
    }
}

impl Review<'_, '_> {
    /// The members of a tally, after `indices` have joined it.
    pub(super) fn tally(&mut self, owner: Owner, indices: impl IntoIterator<Item = TermId>) -> Vec<Member> {
        let tally = self.state.tallies.entry(owner).or_default();
        indices.into_iter().for_each(|index| tally.add(self.env.terms, index, &mut self.state.notes.wishes));
        tally.members.clone()
    }

    pub(super) fn check_tallies(&mut self) {
        let terms = &mut *self.env.terms;
        for tally in self.state.tallies.values().filter(|tally| tally.members.len() > SPELLED_OUT) {
            let mut firsts: BTreeMap<Value, TermId> = BTreeMap::new();
            for (position, &Member { index, is_first }) in tally.members.iter().enumerate() {
                let first = *firsts.entry(self.candidate.value(terms, index)).or_insert(index);
                let (premise, conclusion) = match (first == index, self.candidate.holds(terms, is_first)) {
                    (true, false) => (tally.differs_from_first(terms, index, position), is_first),
                    (false, true) => (is_first, terms.differ(first, index)),
                    _ => continue,
                };
                self.state.notes.axioms.push(SumRule::Repetition { premise, conclusion });
            }
        }
    }

    /// The number of indices of a sort that is declared or finite.
    pub(super) fn size(&mut self, sort: SortId) -> Option<TermId> {
        if let Extent::Finite(size) = Extent::of(self.env.terms, sort) {
            return Some(self.env.terms.numeral(size));
        }
        matches!(self.env.terms.sort(sort), Sort::Declared { .. }).then(|| {
            *self.state.sizes.entry(sort).or_insert_with(|| {
                let size = self.env.terms.fresh(SortId::INT);
                self.state.notes.axioms.push(SumRule::Room { size, used: TermId::ONE });
                size
            })
        })
    }

    /// A declared sort has room for the values of all its terms.
    pub(super) fn check_sizes(&mut self) {
        for (sort, size) in self.state.sizes.clone() {
            let counted =
                self.state.tallies.get(&Owner::Census(sort)).map(Tally::indices).unwrap_or_default();
            let others = self.state.notes.registry.elements.get(&sort).cloned().unwrap_or_default();
            let mut values: Set<Value> = Set::default();
            let mut firsts = [counted, others].concat();
            firsts.retain(|&element| values.insert(self.value(element)));
            if self.int(size) < firsts.len().into() {
                let members = self.tally(Owner::Census(sort), firsts);
                let terms = &mut *self.env.terms;
                let ones: Vec<_> =
                    members.iter().map(|m| terms.ite(m.is_first, TermId::ONE, TermId::ZERO)).collect();
                let used = terms.add(&ones);
                self.state.notes.axioms.push(SumRule::Room { size, used });
            }
        }
    }
}
