//! One check, by the route that its formulas call for.

use super::turns::{self, Finding};
use super::{Answer, Options, Reason, portfolio};
use crate::base::Set;
use crate::budget::{Budget, Stop};
use crate::collections::{self, Decision};
use crate::engine::{Doubt, Engine};
use crate::preprocess::Problem;
use crate::term::{TermId, TermStore};

pub struct Run<'a> {
    pub terms: &'a mut TermStore,
    pub options: &'a Options,
    pub budget: &'a Budget,
    /// Set if a reasoner gave up on the model that was found.
    pub doubt: Option<Doubt>,
}

impl Run<'_> {
    /// Sums, sets, bags, binders and power atoms.
    pub fn extended(&mut self, facts: &[TermId], assumptions: &[TermId]) -> Result<Answer, Stop> {
        let options = self.options;
        let settles = |decision: &Decision| !matches!(decision, Decision::Incomplete(_));
        let decision = portfolio::race(
            options.jobs,
            self.terms,
            &mut (),
            self.budget,
            settles,
            |member, terms, (), budget| {
                collections::decide(terms, facts, assumptions, &options.config(member), budget)
            },
        );
        Ok(match decision? {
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
        let mut engine = Engine::new(&self.options.config(0));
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
        match turns::search(self.terms, engine, &problem.assumptions, self.options, self.budget)? {
            Finding::Core(core) => {
                let mut core: Set<TermId> = core.into_iter().collect();
                let blamed = std::iter::zip(originals, &problem.assumptions)
                    .filter(|(_, rewritten)| core.remove(rewritten));
                Ok(Answer::Unsat(blamed.map(|(&original, _)| original).collect()))
            }
            Finding::Model(mut valuation, doubt) => {
                self.doubt = doubt;
                problem.repair(self.terms, &mut valuation, self.budget)?;
                Ok(Answer::Sat(valuation.into_model()))
            }
        }
    }
}
