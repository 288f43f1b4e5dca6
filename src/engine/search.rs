//! The loop around the SAT search: integrality, then theory combination, then products.

use std::time::{Duration, Instant};

use super::clausify::Polarity;
use super::{Engine, Outcome, products};
use crate::base::Set;
use crate::budget::{Budget, Stop};
use crate::sat::{Lit, Origin, Status};
use crate::term::{Op, TermId, TermStore};
use crate::theory::arith::Step;

/// Conflicts between two looks at the exchange and the progress report.
const STRETCH: u64 = 500;
const PRODUCT_ROUNDS: u32 = 200;
const REPORT_INTERVAL: Duration = Duration::from_secs(1);

/// When to give up: after so many conflicts, branches and rejected candidates, or after so much work.
#[derive(Clone, Copy)]
pub(super) struct Limit {
    pub effort: u64,
    pub work: u64,
}

impl Engine {
    pub fn check(
        &mut self,
        terms: &mut TermStore,
        assumptions: &[TermId],
        budget: &Budget,
    ) -> Result<Outcome, Stop> {
        loop {
            if let Some(outcome) = self.check_within(terms, assumptions, budget, u64::MAX)? {
                return Ok(outcome);
            }
        }
    }

    /// Encodes what is queued and the assumptions, and returns the latter's literals.
    pub fn prepare(
        &mut self,
        terms: &mut TermStore,
        assumptions: &[TermId],
        budget: &Budget,
    ) -> Result<Vec<Lit>, Stop> {
        self.has_applications |= assumptions.iter().any(|&assumption| terms.has_application(assumption));
        self.flush(terms, budget)?;
        let lits = assumptions.iter().map(|&assumption| self.assumption(terms, assumption, budget));
        let lits = lits.collect::<Result<Vec<Lit>, Stop>>()?;
        for formula in std::mem::take(&mut self.preferences) {
            let lit = self.literal(terms, formula, Polarity::POSITIVE, budget)?;
            self.sat.prefer(lit);
        }
        self.flush(terms, budget)?;
        Ok(lits)
    }

    /// A comparison that is only ever assumed stays optional, so that later checks need not decide it.
    fn assumption(&mut self, terms: &mut TermStore, formula: TermId, budget: &Budget) -> Result<Lit, Stop> {
        let atom = if terms.op(formula) == Op::Not { terms.args(formula)[0] } else { formula };
        let polarity = if terms.op(atom) == Op::Le { Polarity::NONE } else { Polarity::POSITIVE };
        let lit = self.literal(terms, formula, polarity, budget)?;
        self.enforce_value(lit);
        Ok(lit)
    }

    fn effort_spent(&self) -> u64 {
        self.sat.counters.conflicts + self.counters.integer_steps + self.counters.candidates
    }

    /// As `check`, but gives up after `effort` conflicts, branches and rejected candidates.
    pub fn check_within(
        &mut self,
        terms: &mut TermStore,
        assumptions: &[TermId],
        budget: &Budget,
        effort: u64,
    ) -> Result<Option<Outcome>, Stop> {
        self.search(terms, assumptions, Limit { effort, work: u64::MAX }, budget)
    }

    /// As `check`, but gives up after this much `work`.
    pub fn check_for(
        &mut self,
        terms: &mut TermStore,
        assumptions: &[TermId],
        work: u64,
        budget: &Budget,
    ) -> Result<Option<Outcome>, Stop> {
        self.search(terms, assumptions, Limit { effort: u64::MAX, work }, budget)
    }

    /// A clock that does not depend on the machine.
    pub(super) fn work(&self) -> u64 {
        self.sat.counters.work() + self.theories.arith.work()
    }

    pub(super) fn search(
        &mut self,
        terms: &mut TermStore,
        assumptions: &[TermId],
        allowed: Limit,
        budget: &Budget,
    ) -> Result<Option<Outcome>, Stop> {
        let before = self.counts();
        let outcome = self.search_uncounted(terms, assumptions, allowed, budget);
        self.statistics.add(before, self.counts());
        outcome
    }

    fn search_uncounted(
        &mut self,
        terms: &mut TermStore,
        assumptions: &[TermId],
        allowed: Limit,
        budget: &Budget,
    ) -> Result<Option<Outcome>, Stop> {
        let lits = self.prepare(terms, assumptions, budget)?;
        let (limit, end) =
            (self.effort_spent().saturating_add(allowed.effort), self.work().saturating_add(allowed.work));
        let mut product_rounds = 0;

        while self.effort_spent() <= limit && self.work() <= end {
            self.theories.arith.work_limit = end - self.sat.counters.work();
            budget.check()?;
            if let Some(last) = self.last_report.as_mut().filter(|last| last.elapsed() >= REPORT_INTERVAL) {
                *last = Instant::now();
                self.report();
            }
            let pause_at = self.sat.counters.conflicts + STRETCH.min(limit - self.effort_spent()) + 1;
            match self.sat.search(&mut self.theories, &lits, pause_at, budget)? {
                Status::Paused => self.trade_clauses(),
                Status::Unsat => {
                    let mut failed: Set<Lit> = self.sat.failed_assumptions().iter().copied().collect();
                    let blamed = std::iter::zip(assumptions, &lits).filter(|(_, lit)| failed.remove(lit));
                    self.core = blamed.map(|(&assumption, _)| assumption).collect();
                    return Ok(Some(Outcome::Unsat));
                }
                Status::Complete => {
                    if self.make_integral(budget)?
                        && self.combine(terms, budget)?
                        && self.settle_products(terms, &mut product_rounds, budget)?
                    {
                        return Ok(Some(Outcome::Sat));
                    }
                }
            }
        }
        Ok(None)
    }

    /// Returns whether the simplex stands on an integer point; if not, the search has a new task.
    fn make_integral(&mut self, budget: &Budget) -> Result<bool, Stop> {
        let outside_work = self.sat.counters.work();
        match self.theories.arith.integer_step(self.sat.assignment(), outside_work, &mut self.rng, budget)? {
            Step::Integral => return Ok(true),
            Step::Conflict(lits) => {
                let clause: Vec<Lit> = lits.iter().map(|&lit| !lit).collect();
                self.sat.refute(lits, &mut self.theories);
                self.sat.add(&clause, Origin::Learned);
            }
            Step::Split { form, limit, first } => {
                let lit = self.theories.arith.at_most(&mut self.sat, form, &limit);
                self.enforce_value(lit);
                self.enforce_value(!lit);
                self.sat.request_decision(lit.signed(first));
            }
            Step::Cut { premises, form, limit } => {
                let lit = self.theories.arith.at_most(&mut self.sat, form, &limit);
                self.enforce_value(lit);
                let clause: Vec<Lit> = premises.iter().map(|&premise| !premise).chain([lit]).collect();
                self.sat.add(&clause, Origin::Learned);
            }
        }
        self.counters.integer_steps += 1;
        Ok(false)
    }

    fn combine(&mut self, terms: &mut TermStore, budget: &Budget) -> Result<bool, Stop> {
        let objections = self.objections(terms, budget)?;
        if objections.is_empty() {
            return Ok(true);
        }
        self.counters.candidates += 1;
        self.answer(terms, objections, budget)?;
        self.flush(terms, budget)?;
        Ok(false)
    }

    fn settle_products(
        &mut self,
        terms: &mut TermStore,
        rounds: &mut u32,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        if self.products.is_empty() {
            return Ok(true);
        }
        let mut valuation = self.valuation(terms);
        let wrong = self.wrong_products(terms, &mut valuation);
        *rounds += 1;
        if wrong.is_empty() || *rounds > PRODUCT_ROUNDS {
            return Ok(true);
        }
        for term in wrong {
            let lemma = products::lemma(terms, term, &mut valuation);
            self.assert(terms, lemma);
        }
        self.flush(terms, budget)?;
        Ok(false)
    }
}
