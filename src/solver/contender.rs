//! One of several engines that work on the same check, each on its own.

use super::turns::Finding;
use crate::budget::{Budget, Stop};
use crate::engine::{Config, Engine, Outcome};
use crate::lemma::Log;
use crate::term::{TermId, TermStore};

#[derive(Clone)]
pub struct Contender {
    engine: Engine,
    assumptions: Vec<TermId>,
    /// Its own lemmas, and the log for the certificate. That gets only those of the engine with the refutation.
    logs: Option<(Log, Log)>,
}

impl Contender {
    pub fn new(
        terms: &mut TermStore,
        config: Config,
        assertions: &[TermId],
        assumptions: Vec<TermId>,
    ) -> Self {
        let logs = config.lemma_log.clone().map(|shared| (Log::default(), shared));
        let lemma_log = logs.as_ref().map(|(own, _)| own.clone());
        let mut engine = Engine::new(&Config { lemma_log, is_single_use: true, ..config });
        assertions.iter().for_each(|&formula| engine.assert(terms, formula));
        engine.begin_check(terms);
        Contender { engine, assumptions, logs }
    }

    /// Searches on for this much work.
    pub fn advance(
        &mut self,
        terms: &mut TermStore,
        work: u64,
        budget: &Budget,
    ) -> Result<Option<Finding>, Stop> {
        let outcome = self.engine.check_for(terms, &self.assumptions, work, budget)?;
        if let (Some(Outcome::Unsat), Some((own, shared))) = (outcome, &self.logs) {
            own.take().into_iter().for_each(|lemma| shared.record(lemma));
        }
        Ok(outcome.map(|outcome| Finding::of(&self.engine, terms, outcome)))
    }

    pub fn work(&self) -> u64 {
        self.engine.work()
    }
}
