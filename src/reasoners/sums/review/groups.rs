//! Arrays that a sum or a true fact ties together.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Review;
use crate::base::Set;
use crate::budget::Stop;
use crate::model::Value;
use crate::power::Condition;
use crate::reasoners::sums::extent::Extent;
use crate::reasoners::sums::lower::{BaseId, Body, FactId, Guard, SumId};
use crate::term::{SortId, TermId};

/// What a pool or a tally belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Owner {
    /// The group with this first base.
    Base(BaseId),
    /// The group of the bodies over this sort that read no array.
    Bare(SortId),
    /// The power atoms with this formula.
    Formula(TermId),
    /// All the terms of a declared sort.
    Census(SortId),
}

pub(super) struct Group {
    pub owner: Owner,
    pub sort: SortId,
    pub extent: Extent,
    pub bases: Vec<BaseId>,
    /// Those whose guards are true.
    pub facts: Vec<FactId>,
    pub sums: Vec<SumId>,
    /// True facts about other arrays, at the elements at which the group's bodies read those.
    pub borrowed: Vec<Condition>,
    /// Every term that names one of its cells.
    pub indices: Vec<TermId>,
    /// The first of those for each cell.
    pub named: BTreeMap<Value, TermId>,
}

impl Review<'_, '_> {
    pub(super) fn groups(&mut self) -> Result<Vec<Arc<Group>>, Stop> {
        let mut facts: Vec<FactId> = (0..self.state.notes.facts.all.len()).map(FactId::new).collect();
        facts.retain(|&id| self.is_live(id) && self.holds(self.state.notes.facts.all[id].guard));
        let (notes, terms) = (&self.state.notes, &*self.env.terms);
        let facts: Vec<(FactId, &Body)> =
            facts.into_iter().map(|id| (id, &notes.facts.all[id].body)).collect();
        let sums = notes.sums.all.iter().enumerate().filter(|(_, summed)| self.state.live.has_sum(summed));
        let sums = sums.filter_map(|(id, summed)| Some((SumId::new(id), summed.body.as_ref()?)));
        let mut leaders =
            notes.bodies.connect(facts.iter().map(|fact| fact.1).chain(sums.clone().map(|sum| sum.1)));
        let mut groups: BTreeMap<Owner, Group> = BTreeMap::new();
        let mut loans = Vec::new();
        let members = facts.iter().map(|&(id, body)| (Some(id), None, body));
        for (fact, sum, body) in members.chain(sums.map(|(id, body)| (None, Some(id), body))) {
            let sort = terms.sort_of(body.cursor);
            let first = body.bases.first().map(|&base| leaders.of(base));
            let owner = first.map_or(Owner::Bare(sort), Owner::Base);
            let group = groups.entry(owner).or_insert_with(|| {
                let indices = self.state.tallies.get(&owner).map(|tally| tally.indices()).unwrap_or_default();
                let (bases, facts, sums, borrowed, named) = Default::default();
                Group {
                    owner,
                    sort,
                    extent: Extent::of(terms, sort),
                    bases,
                    facts,
                    sums,
                    borrowed,
                    indices,
                    named,
                }
            });
            group.facts.extend(fact);
            group.sums.extend(sum);
            group.bases.extend(&body.bases);
            group.indices.extend(&body.exceptions);
            for (holder, element) in &body.lookups {
                let base = notes.bodies.base_ids.get(holder);
                let about = facts.iter().filter(|fact| base.is_some_and(|base| fact.1.bases.contains(base)));
                loans.extend(
                    about.map(|&(id, body)| (owner, notes.facts.all[id].guard, body.at_cursor, *element)),
                );
            }
        }
        for (owner, outer, at_cursor, element) in loans {
            let inner = self.lowering().instance(at_cursor, element);
            groups.entry(owner).and_modify(|group| group.borrowed.push(Condition { inner, outer }));
        }
        groups.into_values().map(|group| self.name_cells(group).map(Arc::new)).collect()
    }

    fn name_cells(&mut self, mut group: Group) -> Result<Group, Stop> {
        group.bases.sort_unstable();
        group.bases.dedup();
        for &base in &group.bases {
            group.indices.extend(self.lowering().indices(base));
        }
        let mut seen = Set::default();
        group.indices.retain(|&index| seen.insert(index));
        // Inner terms are older. Valuing them first keeps each step short, however deep the indices nest.
        let mut by_age = group.indices.clone();
        by_age.sort_unstable();
        for index in by_age {
            self.env.budget.tick()?;
            self.value(index);
        }
        for &index in &group.indices {
            self.env.budget.tick()?;
            group.named.entry(self.value(index)).or_insert(index);
        }
        Ok(group)
    }

    pub(super) fn fact_body(&self, fact: FactId) -> &Body {
        &self.state.notes.facts.all[fact].body
    }

    pub(super) fn sum_body(&self, sum: SumId) -> &Body {
        self.state.notes.sums.all[sum].body.as_ref().expect("a group holds pointwise sums only")
    }

    /// Whether the value of a fact's guard matters.
    pub(super) fn is_live(&self, fact: FactId) -> bool {
        let fact = &self.state.notes.facts.all[fact];
        match fact.kind {
            Guard::Fresh => self.state.live.has(fact.guard),
            Guard::Quantifier => self.view.commits(self.env.terms, fact.guard, true),
            Guard::Equality { .. } => true,
        }
    }
}
