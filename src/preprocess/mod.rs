//! Passes that make a problem easier before it becomes clauses.
//!
//! Local passes keep each formula's meaning, so they serve any scope. Global passes see all the assertions
//! of one check and keep only satisfiability; they leave what is needed to repair a model. Assumptions are
//! rewritten in place and never used as facts, so a core of rewritten assumptions is a core of the originals.

mod case_splits;
mod constant_ite;
mod definitions;
mod differences;
mod ite_chains;
mod ite_offsets;
mod overload;
mod reach;
mod rewrite;
mod simplify;
mod switch;
mod symmetry;
#[cfg(test)]
mod tests;
mod transitivity;

use crate::budget::{Budget, Stop};
use crate::engine::Valuation;
use crate::term::{FunId, Op, TermId, TermMap, TermStore};

/// Later rounds find little, and each costs a pass over the problem.
const DEFINITION_ROUNDS: usize = 6;

#[derive(Clone, Default)]
pub struct Problem {
    pub assertions: Vec<TermId>,
    pub assumptions: Vec<TermId>,
    /// Eliminated constants, each with a term over the constants that outlived it.
    eliminated: Vec<(FunId, TermId)>,
}

impl Problem {
    pub fn new(assertions: Vec<TermId>, assumptions: Vec<TermId>) -> Problem {
        Problem { assertions, assumptions, eliminated: Vec::new() }
    }

    pub fn simplify_locally(&mut self, terms: &mut TermStore, budget: &Budget) -> Result<(), Stop> {
        simplify::run(terms, self, budget)?;
        self.lift_structure(terms, budget)
    }

    pub fn simplify_globally(&mut self, terms: &mut TermStore, budget: &Budget) -> Result<(), Stop> {
        simplify::run(terms, self, budget)?;
        // Eliminating a constant by one of its many symmetric definitions would hide the symmetry.
        symmetry::run(terms, self, budget)?;
        overload::run(terms, self, budget)?;
        case_splits::run(terms, self, budget)?;
        for _ in 0..DEFINITION_ROUNDS {
            if !definitions::run(terms, self, budget)? {
                break;
            }
        }
        self.lift_structure(terms, budget)
    }

    fn lift_structure(&mut self, terms: &mut TermStore, budget: &Budget) -> Result<(), Stop> {
        ite_offsets::run(terms, self, budget)?;
        constant_ite::run(terms, self, budget)?;
        ite_chains::run(terms, self, budget)?;
        transitivity::run(terms, self, budget)
    }

    /// Extends a model of the simplified problem to one of the original.
    pub fn repair(&self, terms: &TermStore, valuation: &mut Valuation, budget: &Budget) -> Result<(), Stop> {
        for &(constant, definition) in self.eliminated.iter().rev() {
            budget.check()?;
            let value = valuation.value(terms, definition);
            valuation.define(constant, value);
        }
        Ok(())
    }

    fn roots(&self) -> Vec<TermId> {
        [&self.assertions[..], &self.assumptions].concat()
    }

    /// Rewrites every formula, and splits the assertions into their conjuncts.
    fn transform(
        &mut self,
        terms: &mut TermStore,
        mut rewrite: impl FnMut(&mut TermStore, TermId) -> Result<TermId, Stop>,
    ) -> Result<(), Stop> {
        for formula in self.assertions.iter_mut().chain(&mut self.assumptions) {
            *formula = rewrite(terms, *formula)?;
        }
        let mut pending = std::mem::take(&mut self.assertions);
        pending.reverse();
        let mut seen = TermMap::default();
        while let Some(formula) = pending.pop() {
            match (terms.op(formula), &terms.copy_args(formula)[..]) {
                _ if formula == TermId::TRUE || seen.insert(formula, ()).is_some() => {}
                (Op::And, conjuncts) => pending.extend(conjuncts.iter().rev()),
                (Op::Not, &[inner]) if terms.op(inner) == Op::Or => {
                    pending.extend(terms.copy_args(inner).iter().rev().map(|&disjunct| terms.not(disjunct)));
                }
                _ => self.assertions.push(formula),
            }
        }
        Ok(())
    }
}
