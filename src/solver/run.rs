//! One check: preprocess, search, and turn the finding into an answer.

use super::turns::{self, Finding};
use super::{Answer, Options, methods};
use crate::base::Set;
use crate::budget::{Budget, Stop};
use crate::engine::{Config, Doubt, Engine};
use crate::preprocess::{Extent, Problem};
use crate::term::{TermId, TermStore};

pub struct Run<'a> {
    pub terms: &'a mut TermStore,
    pub options: &'a Options,
    pub budget: &'a Budget,
    /// Set if a reasoner gave up on the model that was found.
    pub doubt: Option<Doubt>,
}

impl Run<'_> {
    /// A problem that no later check builds on.
    pub fn whole(&mut self, facts: Vec<TermId>, assumptions: &[TermId]) -> Result<Answer, Stop> {
        let mut problem = Problem::new(facts, assumptions.to_vec());
        problem.simplify(Extent::Whole, self.terms, &self.options.config(0), self.budget)?;
        if problem
            .assertions
            .iter()
            .chain(&problem.assumptions)
            .any(|&formula| self.terms.has_quantifier(formula))
        {
            let finding = methods::search(self.terms, &problem, self.options, self.budget)?;
            return self.conclude(finding, &problem, assumptions);
        }
        let mut engine = Engine::new(&Config { is_single_use: true, ..self.options.config(0) });
        problem.assertions.iter().for_each(|&formula| engine.assert(self.terms, formula));
        let finding =
            turns::search(self.terms, &mut engine, &problem.assumptions, self.options, self.budget)?;
        self.conclude(finding, &problem, assumptions)
    }

    /// The first assumptions of `problem` are the rewritten `originals`.
    pub fn conclude(
        &mut self,
        finding: Finding,
        problem: &Problem,
        originals: &[TermId],
    ) -> Result<Answer, Stop> {
        match finding {
            Finding::Core(core) => {
                let mut core: Set<TermId> = core.into_iter().collect();
                let blamed = std::iter::zip(originals, &problem.assumptions)
                    .filter(|(_, rewritten)| core.remove(rewritten));
                Ok(Answer::Unsat(blamed.map(|(&original, _)| original).collect()))
            }
            Finding::Model(valuation, doubt) => {
                self.doubt = doubt;
                Ok(Answer::Sat(problem.repair(self.terms, *valuation, self.budget)?.into_model()))
            }
        }
    }
}
