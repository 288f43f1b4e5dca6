//! A first try at a later check: only the assertions that are linked to the newest ones.
//!
//! Sums and quantifiers review all that is in force at every candidate. Where a large base falls into unrelated
//! parts, most proofs need one of them, and a refutation of a part refutes the whole.

use super::links::Links;
use super::run::Run;
use super::{Answer, Assertion, Scope};
use crate::term::TermId;
use crate::tuning::{SLICE_SHARE, SPARE_SLICES};

#[derive(Default)]
pub struct Slices {
    /// A member for each assertion that was in force at the last try, and is still.
    links: Links,
    refuted: u32,
    failed: u32,
}

impl Slices {
    /// Forgets all but the first assertions.
    pub fn truncate(&mut self, assertions: usize) {
        self.links.truncate(assertions);
    }

    /// `Answer::Unsat`, if a small slice around the innermost scope and the assumptions is refuted within a turn.
    pub fn refute(&mut self, run: &mut Run, scopes: &[Scope], assumptions: &[TermId]) -> Option<Answer> {
        let mut all: Vec<Assertion> = scopes.iter().flat_map(|scope| &scope.assertions).copied().collect();
        let is_reviewed = |it: &Assertion| run.terms.has_extension(it.formula);
        if self.failed > self.refuted + SPARE_SLICES || !all.iter().any(is_reviewed) {
            return None;
        }
        let asserted = all.len();
        let newest = scopes[1..].last().map_or(0, |scope| scope.assertions.len());
        all.extend(assumptions.iter().map(|&formula| Assertion { formula, tracked: true }));
        all[self.links.len()..].iter().for_each(|it| self.links.push(run.terms, it.formula));
        let slice = self.links.slice(asserted - newest, SLICE_SHARE);
        self.links.truncate(asserted);
        let slice = slice.filter(|slice| !slice.is_empty())?;
        let formulas = |tracked: bool| -> Vec<TermId> {
            slice.iter().map(|&at| all[at]).filter(|it| it.tracked == tracked).map(|it| it.formula).collect()
        };
        // A stop that the user has asked for comes again in the check of the whole.
        let budget = run.budget.clone().with_work(run.options.first_turn);
        let mut trial = Run { terms: run.terms, options: run.options, budget: &budget, doubt: None };
        let answer = trial.whole(formulas(false), &formulas(true)).ok();
        let answer = answer.filter(|answer| matches!(answer, Answer::Unsat(_)));
        *if answer.is_some() { &mut self.refuted } else { &mut self.failed } += 1;
        answer
    }
}
