//! The formulas that the passes work on, and the way back from their model.

use std::collections::BTreeMap;

use crate::budget::{Budget, Stop};
use crate::engine::Valuation;
use crate::model::Interpretation;
use crate::term::{FunId, Op, TermId, TermMap, TermStore};

#[derive(Clone, Default)]
pub struct Problem {
    pub assertions: Vec<TermId>,
    pub assumptions: Vec<TermId>,
    /// Eliminated constants, each with a term over the constants that outlived it.
    pub(super) eliminated: Vec<(FunId, TermId)>,
    /// Eliminated functions. No definition of a constant holds one.
    pub(super) tables: Vec<Table>,
}

#[derive(Clone)]
pub(super) struct Table {
    pub function: FunId,
    /// Each application, with the constant that stands for it.
    pub cells: Vec<(TermId, TermId)>,
}

impl Problem {
    pub fn new(assertions: Vec<TermId>, assumptions: Vec<TermId>) -> Problem {
        Problem { assertions, assumptions, ..Problem::default() }
    }

    /// Extends a model of the simplified problem to one of the original.
    pub fn repair(
        &self,
        terms: &TermStore,
        valuation: Valuation,
        budget: &Budget,
    ) -> Result<Valuation, Stop> {
        let define_all = |valuation: &mut Valuation| {
            for &(constant, definition) in self.eliminated.iter().rev() {
                budget.check()?;
                let value = valuation.value(terms, definition);
                valuation.define(constant, value);
            }
            for Table { function, cells } in &self.tables {
                let mut entries = BTreeMap::new();
                for &(application, cell) in cells {
                    budget.tick()?;
                    let args =
                        terms.args(application).iter().map(|&arg| valuation.value(terms, arg)).collect();
                    entries.insert(args, valuation.value(terms, cell));
                }
                let default = valuation.value(terms, cells[0].1);
                valuation.interpret(*function, Interpretation::Table { entries, default });
            }
            Ok(())
        };
        Ok(valuation.within(budget, define_all)?.0)
    }

    pub fn roots(&self) -> Vec<TermId> {
        [&self.assertions[..], &self.assumptions].concat()
    }

    /// Rewrites every formula, and splits the assertions into their conjuncts.
    pub(super) fn transform(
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
