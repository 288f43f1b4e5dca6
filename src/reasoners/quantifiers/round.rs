//! One look at an assignment: what is relevant, the proposals, and those of them that become lemmas.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use super::catalogue::Catalogue;
use super::collections::Collections;
use super::instances::{Generation, Instances, Proposal, QuantifierId};
use super::judge::Judge;
use super::matching::Matcher;
use super::relevancy::Relevancy;
use super::shape::Shape;
use super::snapshot::Snapshot;
use super::triggers::Plan;
use crate::base::{Map, Set};
use crate::budget::Stop;
use crate::engine::{Desk, Method, Temper, View};
use crate::lemma::QuantifierRule;
use crate::model::Model;
use crate::term::TermId;
use crate::tuning::{
    CAUTIOUS_INSTANCES, INSTANCES_PER_ROUND, INSTANCES_PER_TURN, SPARE_TRIGGER_PENALTY,
    STEPS_PER_JOINED_MATCH, THRIFTY_INSTANCES, WORK_PER_INSTANCE, WORK_PER_MATCH_STEP, WORK_PER_NODE,
};

/// What lasts from one round to the next.
#[derive(Clone, Default)]
pub struct Memory {
    pub catalogue: Catalogue,
    pub instances: Instances,
    pub relevancy: Relevancy,
    pub snapshot: Snapshot,
    pub collections: Collections,
}

pub struct Round<'a, 'd> {
    pub memory: &'a mut Memory,
    pub view: &'a View<'a>,
    pub desk: &'a mut Desk<'d>,
    candidate: Option<&'a Model>,
    /// Fingerprints, up to congruence, of the instances that are relevant or proposed.
    covered: Set<u64>,
    /// An old instance has become relevant again, so the snapshot lacks terms.
    is_stale: bool,
}

/// How far matching goes.
#[derive(Clone, Copy)]
pub struct Reach {
    pub generation: Generation,
    /// Every match is looked for, not only the new ones.
    pub is_thorough: bool,
    pub uses_spare_triggers: bool,
}

impl Reach {
    pub fn thorough(generation: Generation) -> Reach {
        Reach { generation, is_thorough: true, uses_spare_triggers: false }
    }
}

impl<'a, 'd> Round<'a, 'd> {
    pub fn begin(
        memory: &'a mut Memory,
        view: &'a View<'a>,
        desk: &'a mut Desk<'d>,
        candidate: Option<&'a Model>,
    ) -> Self {
        let mut round = Round { memory, view, desk, candidate, covered: Set::default(), is_stale: false };
        round.refresh();
        round
    }

    /// Goes on with the snapshot of an earlier stage of this candidate.
    pub fn resume(memory: &'a mut Memory, view: &'a View<'a>, desk: &'a mut Desk<'d>) -> Self {
        Round { memory, view, desk, candidate: None, covered: Set::default(), is_stale: false }
    }

    fn refresh(&mut self) {
        let Memory { catalogue, instances, relevancy, snapshot, .. } = &mut *self.memory;
        relevancy.update(self.desk.terms, self.view, catalogue, instances);
        snapshot.take(self.view, relevancy, self.candidate);
        self.desk.budget.spend(WORK_PER_NODE * relevancy.nodes.len() as u64);
        let Memory { instances, relevancy, .. } = &*self.memory;
        let relevant = relevancy.instances.iter().map(|&id| &instances.all[id]);
        self.covered =
            relevant.map(|instance| self.fingerprint(instance.quantifier, &instance.values)).collect();
        self.is_stale = false;
    }

    pub fn shape(&self, id: QuantifierId) -> &Shape {
        &self.memory.catalogue.all[id].shape
    }

    fn fingerprint(&self, quantifier: QuantifierId, values: &[TermId]) -> u64 {
        let mut hasher = FxHasher::default();
        quantifier.hash(&mut hasher);
        for &value in values {
            self.view.node(value).map(|node| self.memory.snapshot.class(node)).ok_or(value).hash(&mut hasher);
        }
        hasher.finish()
    }

    /// Gives each quantifier that needs them its witnesses. Returns whether any did.
    pub fn witness(&mut self) -> bool {
        for &(id, _) in &self.memory.relevancy.existentials {
            let quantifier = &mut self.memory.catalogue.all[id];
            let terms = &mut *self.desk.terms;
            let values = quantifier
                .shape
                .variables
                .iter()
                .map(|&variable| terms.fresh(terms.sort_of(variable)))
                .collect();
            let rule = QuantifierRule::Witness { quantifier: quantifier.shape.atom, values };
            quantifier.witnessed = Some(rule.sides(terms)[1]);
            self.desk.learn(rule);
        }
        !std::mem::take(&mut self.memory.relevancy.existentials).is_empty()
    }

    /// Whether the proposal would be a new lemma. One that was made before becomes relevant again.
    pub fn is_new(&mut self, proposal: &Proposal) -> bool {
        self.covered.insert(self.fingerprint(proposal.quantifier, &proposal.values))
            && self.is_unmade(proposal)
    }

    /// As `is_new`, but a congruent instance does not count.
    pub fn is_unmade(&mut self, proposal: &Proposal) -> bool {
        let Some(id) = self.memory.instances.find(proposal) else { return true };
        self.is_stale |=
            !self.memory.relevancy.has_instance(id) && self.memory.instances.support(id, proposal.support);
        false
    }

    /// Matches again for as long as that only revives old instances. Returns whether there are new lemmas.
    pub fn match_until_new(&mut self, reach: Reach) -> Result<bool, Stop> {
        loop {
            let has_witnesses = self.witness();
            let mut proposals = self.matches(reach)?;
            if reach.is_thorough {
                proposals.extend(self.collection_matches(reach.generation));
            }
            self.select(&mut proposals)?;
            if let Some(least) = proposals.iter().map(|proposal| proposal.generation).min() {
                proposals.retain(|proposal| {
                    proposal.generation <= least.max(self.desk.config.eager_generation + 1)
                });
            }
            self.ration(&mut proposals);
            if self.instantiate(proposals)? || has_witnesses {
                return Ok(true);
            }
            if !self.is_stale {
                return Ok(false);
            }
            self.refresh();
        }
    }

    fn matches(&mut self, reach: Reach) -> Result<Vec<Proposal>, Stop> {
        let mut proposals = Vec::new();
        for (id, born) in self.memory.relevancy.universals.clone() {
            self.desk.budget.tick()?;
            let Memory { catalogue, relevancy, snapshot, .. } = &mut *self.memory;
            let quantifier = &mut catalogue.all[id];
            let (shape, terms, temper) = (&quantifier.shape, &mut *self.desk.terms, self.desk.config.temper);
            let plan = quantifier.plan.get_or_insert_with(|| Plan::new(terms, shape, temper));
            let mut only_changes =
                !reach.is_thorough && quantifier.matched_through == Some(snapshot.serial - 1);
            if reach.uses_spare_triggers && !std::mem::replace(&mut quantifier.is_widened, true) {
                plan.widen(terms, shape, SPARE_TRIGGER_PENALTY);
                only_changes = false;
            }
            if snapshot.serial < quantifier.rests_until {
                continue;
            }
            if plan.needed == 0 && plan.triggers.is_empty() {
                let values =
                    plan.complete(terms, shape, &mut vec![None; shape.variables.len()]).unwrap_or_default();
                let proposal = Proposal { quantifier: id, values, generation: born + 1, support: None };
                proposals.extend(self.is_new(&proposal).then_some(proposal));
                continue;
            }
            let mut matcher = Matcher::new(terms, (self.view, snapshot, relevancy), shape, plan);
            matcher.allowance += 2 * STEPS_PER_JOINED_MATCH * quantifier.instances as usize;
            let usable =
                plan.triggers.iter().filter(|trigger| reach.uses_spare_triggers || !trigger.is_spare());
            usable.for_each(|trigger| matcher.run(trigger, only_changes));
            self.desk.budget.spend(WORK_PER_MATCH_STEP * matcher.steps as u64);
            if matcher.is_spent() {
                // A quantifier that matches beyond counting rests for as long as it has been at work.
                quantifier.rests_until = 2 * snapshot.serial;
            }
            quantifier.matched_through = Some(snapshot.serial);
            let doublings = (1 + 2 * quantifier.instances / THRIFTY_INSTANCES).ilog2();
            let weight = shape.weight.saturating_add(if temper == Temper::Thrifty { doublings } else { 0 });
            let matches = std::mem::take(&mut matcher.found);
            drop(matcher);
            for found in matches {
                let cost = found.generation.max(born).saturating_add(weight);
                if cost > reach.generation {
                    continue;
                }
                let generation = cost.max(found.generation.max(born) + 1);
                let proposal = Proposal {
                    quantifier: id,
                    values: found.values,
                    generation,
                    support: Some(found.support),
                };
                proposals.extend(self.is_new(&proposal).then_some(proposal));
            }
        }
        Ok(proposals)
    }

    /// Whether the assignment makes the instance true, or false.
    pub fn verdict(&self, proposal: &Proposal) -> Option<bool> {
        let shape = self.shape(proposal.quantifier);
        let mut judge = Judge::new(self.desk.terms, self.view, &self.memory.snapshot);
        judge.bind(shape.variables.iter().copied().zip(proposal.values.iter().copied()));
        let truth = judge.truth(shape.body);
        self.desk.budget.spend(WORK_PER_NODE * judge.steps());
        truth.map(|truth| truth == shape.sign)
    }

    /// Keeps the matches that the method wants. The others may be wanted under another assignment.
    fn select(&mut self, proposals: &mut Vec<Proposal>) -> Result<(), Stop> {
        let method = self.desk.config.method;
        for proposal in if method == Method::Matching { Vec::new() } else { std::mem::take(proposals) } {
            self.desk.budget.tick()?;
            match (self.verdict(&proposal), method) {
                (Some(false), _) | (None, Method::Cautious) => proposals.push(proposal),
                _ => self.memory.catalogue.all[proposal.quantifier].matched_through = None,
            }
        }
        Ok(())
    }

    /// Of too many proposals, keeps the conflicting, then the early generations, with a turn for each quantifier.
    pub fn ration(&mut self, proposals: &mut Vec<Proposal>) {
        let most = if self.desk.config.method == Method::Matching {
            INSTANCES_PER_ROUND
        } else {
            CAUTIOUS_INSTANCES
        };
        if proposals.len() <= most {
            return;
        }
        let mut judged: Vec<_> =
            proposals.drain(..).map(|proposal| (self.verdict(&proposal), proposal)).collect();
        judged.sort_by_key(|(verdict, proposal)| {
            (*verdict != Some(false), *verdict == Some(true), proposal.generation)
        });
        let mut counts: Map<QuantifierId, usize> = Map::default();
        judged.sort_by_cached_key(|(verdict, proposal)| {
            let count = counts.entry(proposal.quantifier).or_default();
            *count += 1;
            (*verdict == Some(true), proposal.generation as usize + *count / INSTANCES_PER_TURN)
        });
        for (_, left) in judged.drain(most..) {
            self.memory.catalogue.all[left.quantifier].matched_through = None;
        }
        proposals.extend(judged.into_iter().map(|(_, proposal)| proposal));
    }

    /// Returns whether there were any.
    pub fn instantiate(&mut self, proposals: Vec<Proposal>) -> Result<bool, Stop> {
        let mut counts: Map<QuantifierId, u64> = Map::default();
        for proposal in &proposals {
            self.desk.budget.tick()?;
            let quantifier = &mut self.memory.catalogue.all[proposal.quantifier];
            quantifier.instances += 1;
            let rule = QuantifierRule::Instance {
                quantifier: quantifier.shape.atom,
                values: proposal.values[..].into(),
            };
            let conclusion = rule.sides(self.desk.terms)[1];
            self.memory.instances.add(proposal, conclusion);
            if self.desk.terms.has_collection_operator(conclusion) {
                self.memory.collections.generations.insert(conclusion, proposal.generation);
            }
            self.desk.learn(rule);
            *counts.entry(proposal.quantifier).or_default() += 1;
        }
        self.desk.budget.spend(WORK_PER_INSTANCE * proposals.len() as u64);
        for (id, count) in counts {
            self.desk.config.statistics.count_instances(&self.shape(id).name, count);
        }
        Ok(!proposals.is_empty())
    }
}
