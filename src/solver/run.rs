//! One check, by the route that its formulas call for.

use super::{Answer, Options, Reason, portfolio};
use crate::base::Set;
use crate::budget::{Budget, Stop};
use crate::collections::{self, Decision};
use crate::engine::{Engine, Exchange, Outcome};
use crate::preprocess::Problem;
use crate::term::{TermId, TermStore};

/// A check that ends within this effort is not worth a thread.
const SOLO_EFFORT: u64 = 30;

#[derive(Default)]
pub struct Statistics(Vec<(&'static str, u64)>);

impl Statistics {
    pub fn add(&mut self, counters: impl IntoIterator<Item = (&'static str, u64)>) {
        for (name, count) in counters {
            match self.0.iter_mut().find(|(known, _)| *known == name) {
                Some((_, total)) => *total += count,
                None => self.0.push((name, count)),
            }
        }
    }

    pub fn counters(&self) -> &[(&'static str, u64)] {
        &self.0
    }
}

pub struct Run<'a> {
    pub terms: &'a mut TermStore,
    pub options: &'a Options,
    pub budget: &'a Budget,
    pub statistics: &'a mut Statistics,
}

impl Run<'_> {
    /// Sums, sets, bags, binders and power atoms.
    pub fn extended(&mut self, facts: &[TermId], assumptions: &[TermId]) -> Result<Answer, Stop> {
        let config = portfolio::config(self.options, 0);
        Ok(match collections::decide(self.terms, facts, assumptions, &config, self.budget)? {
            Decision::Sat(model) => Answer::Sat(model),
            Decision::Unsat(core) => Answer::Unsat(core),
            Decision::Incomplete(culprit) => Answer::Unknown(Reason::Incomplete(culprit)),
            Decision::InfiniteSums(sums) => Answer::InfiniteSums(sums),
        })
    }

    /// A quantifier-free problem that no later check builds on.
    pub fn whole(&mut self, facts: Vec<TermId>, assumptions: &[TermId]) -> Result<Answer, Stop> {
        let mut problem = Problem::new(facts, assumptions.to_vec());
        problem.simplify_globally(self.terms, self.budget)?;
        let mut engine = Engine::new(&portfolio::config(self.options, 0));
        problem.assertions.iter().for_each(|&formula| engine.assert(self.terms, formula));
        self.finish(&mut engine, &problem, assumptions)
    }

    /// Checks the assumptions of `problem`, whose first ones are the rewritten `originals`.
    pub fn finish(
        &mut self,
        engine: &mut Engine,
        problem: &Problem,
        originals: &[TermId],
    ) -> Result<Answer, Stop> {
        let before = engine.statistics();
        let outcome = self.search(engine, &problem.assumptions);
        self.statistics.add(
            std::iter::zip(engine.statistics(), before).map(|((name, now), (_, then))| (name, now - then)),
        );
        if outcome? == Outcome::Unsat {
            let mut core: Set<TermId> = engine.core().iter().copied().collect();
            let blamed = std::iter::zip(originals, &problem.assumptions)
                .filter(|(_, rewritten)| core.remove(rewritten));
            return Ok(Answer::Unsat(blamed.map(|(&original, _)| original).collect()));
        }
        let mut valuation = engine.valuation(self.terms);
        problem.repair(self.terms, &mut valuation, self.budget)?;
        Ok(Answer::Sat(valuation.into_model()))
    }

    fn search(&mut self, engine: &mut Engine, assumptions: &[TermId]) -> Result<Outcome, Stop> {
        if self.options.jobs <= 1 {
            return engine.check(self.terms, assumptions, self.budget);
        }
        if let Some(outcome) = engine.check_within(self.terms, assumptions, self.budget, SOLO_EFFORT)? {
            return Ok(outcome);
        }
        let (exchange, options) = (Exchange::default(), self.options);
        portfolio::race(
            options.jobs,
            self.terms,
            engine,
            self.budget,
            |_| true,
            |member, terms, engine, budget| {
                engine.reconfigure(&portfolio::config(options, member));
                engine.join(&exchange, member);
                let outcome = engine.check(terms, assumptions, budget);
                engine.leave();
                outcome
            },
        )
    }
}
