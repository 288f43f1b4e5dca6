//! Redundant lemmas along chains of updates, so that the engine need not split on which written indices coincide.
//!
//! Arrays that facts and sums tie together form a *family*. A *state* has one version of each. A fact holds of a
//! state if it held of the state before and holds of the written cell. The cuts that bound the family's sums are
//! found once, and stated of each state with the cells that are read there.

mod age;
mod carry;
mod choices;
mod states;
mod witnesses;

pub(super) use age::order_by_age;
pub(super) use choices::Choices;
pub(super) use witnesses::with_witnesses;

use std::collections::BTreeMap;

use super::live::Live;
use super::lower::{BaseId, Body, FactId, Guard, Holder, Lowering, Notes, Range, SumId};
use crate::base::{Map, Set};
use crate::budget::Stop;
use crate::engine::View;
use crate::lemma::sums::SumRule;
use crate::power::{Condition, Cut, Env, Summands, simple_cuts};
use crate::term::{Op, TermId, TermStore};
use crate::tuning::{CELLS_PER_STATE, FAMILY_RANGES, FAMILY_SUMS, MANY_READS, MOST_TRANSPORTS};
use states::{History, State, States};

#[derive(Clone, Default)]
pub(super) struct Chains {
    cuts: Map<Summands, Vec<Cut>>,
    /// How much the notes held when they were last followed, to the tips and to every state.
    followed: [usize; 2],
    /// The states of each family, with its facts.
    histories: Vec<(States, Vec<FactId>)>,
}

#[derive(Default)]
struct Family {
    bases: Vec<BaseId>,
    facts: Vec<FactId>,
    sums: Vec<SumId>,
}

/// The sums of a family over one range, and what is known of all their cells.
struct Span {
    range: Range,
    cursor: TermId,
    weights: Vec<TermId>,
    set: Summands,
    cuts: Vec<Cut>,
}

impl Chains {
    /// The indices written around the first step at which the assignment has a fact fail. A model is likely to need
    /// those cells apart from the rest.
    pub fn suspects(&self, terms: &TermStore, view: &View) -> Vec<TermId> {
        self.histories
            .iter()
            .find_map(|(states, facts)| states.suspects(facts, terms, view))
            .unwrap_or_default()
    }

    /// States the cuts at the ends of the chains, or with `is_wide` at every state that is read.
    pub fn follow(
        &mut self,
        env: &mut Env,
        notes: &mut Notes,
        live: &Live,
        is_wide: bool,
    ) -> Result<(), Stop> {
        let extent = notes.registry.size() + notes.facts.all.len() + notes.sums.uses.len();
        if std::mem::replace(&mut self.followed[usize::from(is_wide)], extent) == extent {
            return Ok(());
        }
        let mut lowering = Lowering { terms: env.terms, budget: env.budget, notes };
        carry::carry_sums(&mut lowering)?;
        let history = History::of(&mut lowering);
        if history.reads < MANY_READS {
            return Ok(());
        }
        self.histories.clear();
        let mut allowance = MOST_TRANSPORTS;
        for family in families(&mut lowering, live) {
            let holders = family.bases.iter().map(|&base| notes.bodies.bases[base].holder);
            let arrays: Vec<TermId> = holders
                .filter_map(|holder| if let Holder::Array(a) = holder { Some(a) } else { None })
                .collect();
            if family.facts.is_empty() && arrays.iter().any(|&array| history.is_version(array)) {
                continue;
            }
            let mut lowering = Lowering { terms: env.terms, budget: env.budget, notes };
            let Some(mut states) =
                States::of(&mut lowering, &history, arrays, allowance / (family.facts.len() + 1))?
            else {
                continue;
            };
            allowance = allowance.saturating_sub(states.all.len() * (family.facts.len() + 1));
            states.state_facts(&mut lowering, &family.facts)?;
            for span in self.spans(env, notes, &family)? {
                let mut lowering = Lowering { terms: env.terms, budget: env.budget, notes };
                for state in 0..states.all.len() {
                    if states.all[state].is_tip || (is_wide && !states.all[state].indices.is_empty()) {
                        span.state_cuts(&mut lowering, &family, &mut states, state)?;
                    }
                }
            }
            self.histories.push((states, family.facts));
        }
        carry::carry_sums(&mut Lowering { terms: env.terms, budget: env.budget, notes })
    }

    fn spans(&mut self, env: &mut Env, notes: &mut Notes, family: &Family) -> Result<Vec<Span>, Stop> {
        let mut ranges: BTreeMap<Range, Vec<SumId>> = BTreeMap::new();
        for &(sum, range) in notes.sums.uses.iter().filter(|(sum, _)| family.sums.contains(sum)) {
            ranges.entry(range).or_default().push(sum);
        }
        let mut spans = Vec::new();
        for (range, mut sums) in ranges.into_iter().take(FAMILY_RANGES) {
            sums.truncate(FAMILY_SUMS);
            let mut lowering = Lowering { terms: env.terms, budget: env.budget, notes };
            let set = summands(&mut lowering, family, &sums, range);
            let cuts = match self.cuts.get(&set) {
                Some(cuts) => cuts.clone(),
                None => simple_cuts(env, &set)?,
            };
            self.cuts.insert(set.clone(), cuts.clone());
            let weights =
                sums.iter().map(|&sum| notes.sums.all[sum].weight).chain(range.map(|_| TermId::ONE));
            spans.push(Span {
                range,
                cursor: notes.sums.all[sums[0]].cursor,
                weights: weights.collect(),
                set,
                cuts,
            });
        }
        Ok(spans)
    }
}

fn families(lowering: &mut Lowering, live: &Live) -> Vec<Family> {
    let mut members: Vec<(Option<FactId>, Option<SumId>, Body)> = Vec::new();
    for (id, fact) in lowering.notes.facts.all.clone().into_iter().enumerate() {
        let is_wanted = fact.kind == Guard::Quantifier || (fact.kind == Guard::Fresh && live.has(fact.guard));
        let arrays =
            if is_wanted { lowering.arrays_read(fact.body.at_cursor, fact.body.cursor) } else { continue };
        if arrays.iter().all(|&array| !matches!(lowering.terms.op(array), Op::Store | Op::Ite)) {
            members.push((Some(FactId::new(id)), None, fact.body));
        }
    }
    let sums = lowering.notes.sums.all.iter().enumerate();
    members.extend(sums.filter_map(|(id, summed)| Some((None, Some(SumId::new(id)), summed.body.clone()?))));
    let mut leaders = lowering.notes.bodies.connect(members.iter().map(|member| &member.2));
    let mut families: BTreeMap<BaseId, Family> = BTreeMap::new();
    for (fact, sum, body) in members {
        let Some(&base) = body.bases.first() else { continue };
        let family = families.entry(leaders.of(base)).or_default();
        family.facts.extend(fact);
        family.sums.extend(sum);
        family.bases.extend(body.bases);
    }
    for family in families.values_mut() {
        family.bases.sort_unstable();
        family.bases.dedup();
    }
    families.into_values().collect()
}

/// The conditions are the family's facts, then guesses at where the range lies beside each bound in a body.
fn summands(lowering: &mut Lowering, family: &Family, sums: &[SumId], range: Range) -> Summands {
    let notes = &*lowering.notes;
    let facts = || family.facts.iter().map(|&fact| &notes.facts.all[fact]);
    let bodies = || sums.iter().filter_map(|&sum| notes.sums.all[sum].body.as_ref());
    let mut conditions: Vec<Condition> =
        facts().map(|fact| Condition { inner: fact.body.generic, outer: fact.guard }).collect();
    let coordinates = bodies().map(|body| body.generic).chain(range.map(|_| TermId::ONE)).collect();
    let mut locals: Vec<TermId> = family.bases.iter().map(|&base| notes.bodies.bases[base].local).collect();
    let mut cuts: Vec<TermId> =
        facts().map(|fact| &fact.body).chain(bodies()).flat_map(|body| body.cuts.clone()).collect();
    cuts.sort_unstable();
    cuts.dedup();
    for cut in cuts {
        let flag = lowering.notes.bodies.flags[&cut];
        locals.push(flag);
        let Some((lo, hi)) = range else { continue };
        let is_below = match (lowering.terms.as_numeral(cut), lowering.terms.as_numeral(lo)) {
            (Some(cut), Some(lo)) => lo < cut,
            (number, _) => cut == hi || (cut != lo && number.is_none()),
        };
        let inner = if is_below { flag } else { lowering.terms.not(flag) };
        conditions
            .push(Condition { inner, outer: lowering.lies_beside([Some(lo), Some(hi)], cut, is_below) });
    }
    let premises = range.map(|(lo, hi)| lowering.terms.le(lo, hi)).into_iter().collect();
    Summands { premises, locals, conditions, coordinates }
}

impl Span {
    fn state_cuts(
        &self,
        lowering: &mut Lowering,
        family: &Family,
        states: &mut States,
        state: usize,
    ) -> Result<(), Stop> {
        let mut weights = Vec::new();
        for &weight in self.weights.iter().filter(|_| !self.cuts.is_empty()) {
            weights.push(states.about(lowering, state, weight, self.cursor)?);
        }
        for cut in &self.cuts {
            let (mut premises, mut exceptions) = (self.set.premises.clone(), Vec::new());
            for &position in &cut.conditions {
                premises.push(match family.facts.get(position) {
                    Some(&fact) => {
                        exceptions.extend(&lowering.notes.facts.all[fact].body.exceptions);
                        states.keeps(lowering, state, fact)?
                    }
                    None => self.set.conditions[position].outer,
                });
            }
            if premises.contains(&TermId::FALSE) {
                continue;
            }
            // Two reads are usually one step's credit and the next one's debit, which nothing compares.
            let State { indices: read, is_tip, .. } = &states.all[state];
            let together = read.chunks(CELLS_PER_STATE).filter(|_| read.len() > 2 || *is_tip);
            for cells in read.chunks(1).chain(together).chain([&[][..]].into_iter().filter(|_| *is_tip)) {
                lowering.budget.tick()?;
                let mut seen = Set::default();
                let indices: Vec<TermId> =
                    exceptions.iter().chain(cells).copied().filter(|&i| seen.insert(i)).collect();
                let shares = self.shares(lowering, &weights, &indices);
                let mut rest = Vec::new();
                for (axis, &weight) in weights.iter().enumerate() {
                    let total = lowering.total(weight, self.cursor, self.range)?;
                    let named =
                        lowering.terms.add(&shares.iter().map(|share| share[axis]).collect::<Vec<_>>());
                    rest.push(lowering.terms.sub(total, named));
                }
                // The cut on each cell's own share spares the engine a case split on whether it counts.
                let vectors =
                    shares.into_iter().filter(|_| exceptions.is_empty() && indices.len() > 1).chain([rest]);
                let rules: Vec<SumRule> = vectors.map(|vector| cut.rule(&premises, vector)).collect();
                lowering.notes.axioms.extend(rules);
            }
        }
        Ok(())
    }

    /// What each index adds to each sum: nothing if it lies outside or repeats an earlier one.
    fn shares(&self, lowering: &mut Lowering, weights: &[TermId], indices: &[TermId]) -> Vec<Vec<TermId>> {
        let mut shares = Vec::new();
        for (position, &index) in indices.iter().enumerate() {
            let counts = lowering.is_further(self.range.unzip().into(), index, &indices[..position]);
            let cells: Vec<TermId> = weights.iter().map(|&weight| lowering.instance(weight, index)).collect();
            shares
                .push(cells.into_iter().map(|cell| lowering.terms.ite(counts, cell, TermId::ZERO)).collect());
        }
        shares
    }
}
