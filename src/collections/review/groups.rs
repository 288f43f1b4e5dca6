//! Arrays that a sum or a true fact ties together.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::Review;
use crate::base::Set;
use crate::collections::lower::{BaseId, Body, FactId, SumId};
use crate::model::Value;
use crate::power::Condition;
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

/// The least base that is connected to `base`.
fn leader(leaders: &mut [BaseId], mut base: BaseId) -> BaseId {
    while leaders[base.index()] != base {
        leaders[base.index()] = leaders[leaders[base.index()].index()];
        base = leaders[base.index()];
    }
    base
}

impl Review<'_, '_> {
    pub(super) fn groups(&mut self) -> Vec<Rc<Group>> {
        let (notes, terms) = (&self.state.notes, &*self.env.terms);
        let facts = notes.facts.all.iter().enumerate().filter(|(_, f)| self.candidate.holds(terms, f.guard));
        let facts: Vec<(FactId, &Body)> =
            facts.filter_map(|(id, fact)| Some((FactId::new(id), fact.body.as_ref()?))).collect();
        let sums = notes.sums.all.iter().map(|summed| &summed.body);
        let mut leaders: Vec<BaseId> = (0..notes.bodies.bases.len()).map(BaseId::new).collect();
        for pair in facts.iter().map(|fact| fact.1).chain(sums.clone()).flat_map(|b| b.bases.windows(2)) {
            let (a, b) = (leader(&mut leaders, pair[0]), leader(&mut leaders, pair[1]));
            leaders[a.max(b)] = a.min(b);
        }
        let mut groups: BTreeMap<Owner, Group> = BTreeMap::new();
        let mut loans = Vec::new();
        let members = facts.iter().map(|&(id, body)| (Some(id), None, body));
        for (fact, sum, body) in
            members.chain(sums.enumerate().map(|(id, b)| (None, Some(SumId::new(id)), b)))
        {
            let sort = terms.sort_of(body.cursor);
            let first = body.bases.first().map(|&base| leader(&mut leaders, base));
            let owner = first.map_or(Owner::Bare(sort), Owner::Base);
            let group = groups.entry(owner).or_insert_with(|| {
                let indices = self.state.tallies.get(&owner).map(|tally| tally.indices()).unwrap_or_default();
                let (bases, facts, sums, borrowed, named) = Default::default();
                Group { owner, sort, bases, facts, sums, borrowed, indices, named }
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
        groups.into_values().map(|group| Rc::new(self.name_cells(group))).collect()
    }

    fn name_cells(&mut self, mut group: Group) -> Group {
        group.bases.sort_unstable();
        group.bases.dedup();
        for &base in &group.bases {
            group.indices.extend(self.lowering().indices(base));
        }
        let mut seen = Set::default();
        group.indices.retain(|&index| seen.insert(index));
        for &index in &group.indices {
            group.named.entry(self.value(index)).or_insert(index);
        }
        group
    }

    pub(super) fn fact_body(&self, fact: FactId) -> &Body {
        self.state.notes.facts.all[fact].body.as_ref().expect("a group holds pointwise facts only")
    }
}
