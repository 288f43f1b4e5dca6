//! Quantifiers. A false `forall` gets witnesses. A true one is instantiated by matching, and once that runs
//! dry, from the candidate model and by enumeration. `docs/quantifiers.md` gives the method.

mod bounded;
mod catalogue;
mod collections;
mod completion;
mod counterexample;
mod elimination;
mod enumeration;
mod finite;
mod instances;
mod judge;
mod matching;
mod pattern;
mod plug;
mod projection;
mod relevancy;
mod round;
mod shape;
mod snapshot;
mod triggers;

pub use counterexample::decide;

use crate::budget::Stop;
use crate::engine::{Desk, Event, Method, Reasoner, Stage, View};
use crate::model::Model;
use crate::term::{Sort, TermId};
use crate::tuning::{
    DROUGHTS_PER_FINITE_MODEL, EARLY_ROUNDS, FAILURES_PER_MODEL, LARGEST_FINITE_MODEL, LATE_ROUNDS,
    MOST_DROUGHTS, MOST_INSTANCES,
};
use counterexample::{Finding, Names};
use finite::FiniteModels;
use instances::{Generation, Proposal};
use round::{Memory, Reach, Round};

#[derive(Clone, Default)]
pub struct Quantifiers {
    memory: Memory,
    check: Progress,
}

/// How far the present check has come.
#[derive(Clone, Default)]
struct Progress {
    /// The candidates since one last reached `Stage::Candidate`, and those that did since one reached `Stage::Last`.
    early_rounds: u32,
    late_rounds: u32,
    /// Whether this candidate has been matched.
    is_matched: bool,
    /// How many models have failed.
    droughts: u32,
    /// The instances that the last model called for.
    counterexamples: Vec<Proposal>,
    /// Where the next model's trial starts among the quantifiers, so that each gets its turn.
    next_trial: usize,
    finite: FiniteModels,
    instances_before: Option<usize>,
}

impl Reasoner for Quantifiers {
    fn name(&self) -> &'static str {
        "quantifiers"
    }

    fn is_idle(&self) -> bool {
        self.memory.catalogue.all.is_empty()
    }

    fn notice(&mut self, news: &[TermId], desk: &mut Desk) -> Result<(), Stop> {
        for &term in news {
            if desk.terms.op(term).is_quantifier() {
                self.memory.catalogue.add(desk.terms, term);
            }
            self.memory.collections.gather(desk.terms, term);
        }
        Ok(())
    }

    fn overhear(&mut self, formula: TermId, desk: &mut Desk) -> Result<(), Stop> {
        self.memory.collections.gather(desk.terms, formula);
        Ok(())
    }

    /// Matching comes first, but stands back at intervals so that the later stages get their turn.
    fn review(&mut self, stage: &mut Stage, view: &View, desk: &mut Desk) -> Result<(), Stop> {
        let (made, check) = (self.memory.instances.all.len(), &mut self.check);
        let is_spent = made - *check.instances_before.get_or_insert(made) > MOST_INSTANCES
            || check.droughts > MOST_DROUGHTS;
        let is_confined = check.finite.is_running(view);
        let may_match = !is_spent && !is_confined;
        let is_eager = may_match && desk.config.method != Method::Models;
        match stage {
            Stage::Classes if is_confined => check.finite.confine(view, desk),
            Stage::Classes => {
                check.early_rounds += 1;
                check.is_matched = is_eager && check.early_rounds % EARLY_ROUNDS < EARLY_ROUNDS / 2;
                if check.is_matched {
                    self.match_early(view, desk)?;
                }
            }
            Stage::Values => {
                if is_eager && !check.is_matched && check.early_rounds % EARLY_ROUNDS < EARLY_ROUNDS - 2 {
                    self.match_early(view, desk)?;
                }
            }
            Stage::Candidate(candidate) => {
                (check.early_rounds, check.late_rounds) = (0, check.late_rounds + 1);
                check.is_matched = check.late_rounds < LATE_ROUNDS;
                let mut round = Round::begin(&mut self.memory, view, desk, Some(candidate.model()));
                if !round.witness() && may_match && check.is_matched {
                    round.match_until_new(Reach::thorough(round.desk.config.last_generation))?;
                }
            }
            Stage::Last(_, model) => {
                check.late_rounds = 0;
                self.try_model(model, view, desk, is_spent)?;
            }
            Stage::Doubted(candidate) if !is_spent => self.go_further(candidate.model(), view, desk)?,
            Stage::Doubted(_) => {}
        }
        Ok(())
    }

    fn mark(&mut self, event: Event) {
        if event == Event::Check {
            self.check = Progress::default();
        }
    }
}

impl Quantifiers {
    fn match_early(&mut self, view: &View, desk: &mut Desk) -> Result<bool, Stop> {
        let reach = Reach {
            generation: desk.config.eager_generation,
            is_thorough: false,
            uses_spare_triggers: false,
        };
        Round::begin(&mut self.memory, view, desk, None).match_until_new(reach)
    }

    /// Completes the model, and doubts it unless every relevant quantifier holds there.
    fn try_model(
        &mut self,
        model: &mut Model,
        view: &View,
        desk: &mut Desk,
        is_spent: bool,
    ) -> Result<(), Stop> {
        let mut round = Round::resume(&mut self.memory, view, desk);
        let mut ids: Vec<_> = round.memory.relevancy.universals.iter().map(|&(id, _)| id).collect();
        let catalogue = &round.memory.catalogue;
        let busiest = ids.iter().map(|&id| &catalogue.all[id]).max_by_key(|quantifier| quantifier.instances);
        let Some(busiest) = busiest.map(|quantifier| quantifier.shape.atom) else { return Ok(()) };
        self.check.counterexamples.clear();
        if is_spent || !round.desk.config.model_based {
            round.desk.give_up(Some(busiest));
            return Ok(());
        }
        completion::complete(round.desk.terms, model, ids.iter().map(|&id| &catalogue.all[id].shape));
        let names = Names::new(&round, model);
        let start = self.check.next_trial % ids.len();
        ids.rotate_left(start);
        let mut failures = 0;
        for id in ids {
            self.check.next_trial += 1;
            match round.try_model(id, model, &names, u64::from(1 + self.check.droughts / 8))? {
                Finding::Holds => continue,
                Finding::Fails(proposals) => self.check.counterexamples.extend(proposals),
                Finding::Unknown => {}
            }
            round.desk.give_up(Some(round.shape(id).atom));
            failures += 1;
            if failures >= FAILURES_PER_MODEL && !self.check.counterexamples.is_empty() {
                break;
            }
        }
        Ok(())
    }

    /// Everything that is left to try once a model is in doubt.
    fn go_further(&mut self, candidate: &Model, view: &View, desk: &mut Desk) -> Result<(), Stop> {
        let check = &mut self.check;
        let mut round = Round::begin(&mut self.memory, view, desk, Some(candidate));
        if !round.desk.config.model_based {
            return round.match_until_new(Reach::thorough(round.desk.config.last_generation)).map(drop);
        }
        let mut has_progress = round.instantiate(std::mem::take(&mut check.counterexamples))?;
        if check.finite.is_running(view) {
            return Ok(());
        }
        check.droughts += 1;
        let is_nested = round.desk.config.depth > 0;
        let generation: Generation = round.desk.config.last_generation + check.droughts;
        has_progress |= round
            .match_until_new(Reach { uses_spare_triggers: !is_nested, ..Reach::thorough(generation) })?;
        let universals = round.memory.relevancy.universals.clone();
        for &(id, _) in &universals {
            let proposals = round.exhaust(id)?;
            has_progress |= round.instantiate(proposals)?;
        }
        if !has_progress || (!is_nested && check.droughts % 2 == 1) {
            let mut proposals = Vec::new();
            for &(id, _) in &universals {
                proposals.extend(round.enumerate(id)?);
            }
            round.ration(&mut proposals);
            has_progress |= round.instantiate(proposals)?;
        }
        let terms = &*round.desk.terms;
        let mut variables = universals.iter().flat_map(|&(id, _)| &round.shape(id).variables);
        let has_declared_sort =
            variables.any(|&it| matches!(terms.sort(terms.sort_of(it)), Sort::Declared { .. }));
        let is_due = round.desk.config.method == Method::Models
            && (!has_progress || check.droughts.is_multiple_of(DROUGHTS_PER_FINITE_MODEL));
        if has_declared_sort && is_due && check.finite.size() < LARGEST_FINITE_MODEL {
            check.finite.begin(view, round.desk);
        }
        Ok(())
    }
}
