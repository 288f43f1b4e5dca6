//! Quantifiers. A false `forall` gets witnesses. A true one is instantiated by matching, and once that runs
//! dry, from the candidate model and by enumeration. `docs/quantifiers.md` gives the method.

mod catalogue;
mod instances;
mod judge;
mod matching;
mod pattern;
mod relevancy;
mod round;
mod shape;
mod snapshot;
mod triggers;

use crate::budget::Stop;
use crate::engine::{Desk, Event, Reasoner, Stage, View};
use crate::model::Model;
use crate::term::TermId;
use crate::tuning::*;
use instances::Generation;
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
    /// How often matching has run dry.
    droughts: u32,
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
        for &term in news.iter().filter(|&&term| desk.terms.op(term).is_quantifier()) {
            self.memory.catalogue.add(desk.terms, term);
        }
        Ok(())
    }

    /// Matching comes first, but stands back at intervals so that the later stages get their turn.
    fn review(&mut self, stage: &mut Stage, view: &View, desk: &mut Desk) -> Result<(), Stop> {
        let made = self.memory.instances.all.len();
        let check = &mut self.check;
        let is_spent = made - *check.instances_before.get_or_insert(made) > MOST_INSTANCES;
        match stage {
            Stage::Classes => {
                check.early_rounds += 1;
                check.is_matched = false;
                if !is_spent && check.early_rounds % EARLY_ROUNDS < EARLY_ROUNDS / 2 {
                    self.match_early(view, desk)?;
                }
            }
            Stage::Values if !is_spent && !check.is_matched && check.early_rounds % EARLY_ROUNDS < EARLY_ROUNDS - 2 => {
                self.match_early(view, desk)?;
            }
            Stage::Values | Stage::Doubted(_) => {}
            Stage::Candidate(candidate) => {
                check.early_rounds = 0;
                check.late_rounds += 1;
                if !is_spent && check.late_rounds < LATE_ROUNDS {
                    self.match_late(view, desk, candidate.model())?;
                }
            }
            Stage::Last(candidate, _model) => {
                let is_matched = std::mem::take(&mut check.late_rounds) < LATE_ROUNDS;
                if !is_spent && !is_matched && self.match_late(view, desk, candidate.model())? {
                    return Ok(());
                }
                let mut round = Round::begin(&mut self.memory, view, desk, Some(candidate.model()));
                if round.witness() || round.memory.relevancy.universals.is_empty() {
                    return Ok(());
                }
                if !is_spent && round.desk.config.model_based {
                    self.check.droughts += 1;
                    let reach = Reach { generation: LAZY_GENERATION + self.check.droughts.min(LAST_GENERATION), is_thorough: true, uses_spare_triggers: true };
                    if match_until_new(&mut round, reach)? {
                        return Ok(());
                    }
                }
                let busiest = round.memory.relevancy.universals.iter().map(|&(id, _)| &round.memory.catalogue.all[id]);
                let culprit = busiest.max_by_key(|quantifier| quantifier.instances).map(|it| it.shape.atom);
                desk.give_up(culprit);
            }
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
        self.check.is_matched = true;
        let reach = Reach { generation: EAGER_GENERATION, is_thorough: false, uses_spare_triggers: false };
        match_until_new(&mut Round::begin(&mut self.memory, view, desk, None), reach)
    }

    /// Looks for every match, with equal numbers as one class, and goes on to later generations if it must.
    fn match_late(&mut self, view: &View, desk: &mut Desk, candidate: &Model) -> Result<bool, Stop> {
        let mut round = Round::begin(&mut self.memory, view, desk, Some(candidate));
        let reach = |generation: Generation| Reach { generation, is_thorough: true, uses_spare_triggers: false };
        match_until_new(&mut round, reach(LAZY_GENERATION))
    }
}

/// Matches again for as long as that only revives old instances. Returns whether there are new lemmas.
fn match_until_new(round: &mut Round, reach: Reach) -> Result<bool, Stop> {
    loop {
        let has_witnesses = round.witness();
        let (mut proposals, _) = round.matches(reach)?;
        if let Some(least) = proposals.iter().map(|proposal| proposal.generation).min() {
            proposals.retain(|proposal| proposal.generation <= least.max(EAGER_GENERATION + 1));
        }
        round.ration(&mut proposals);
        if round.instantiate(proposals)? || has_witnesses {
            return Ok(true);
        }
        if !round.is_stale {
            return Ok(false);
        }
        round.refresh();
    }
}
