//! The loop around the SAT search: integrality, then theory combination and the reasoners, stage by stage.

use std::time::{Duration, Instant};

use super::clausify::Polarity;
use super::reasoner::{Event, Stage};
use super::statistics::{Counts, NAMES};
use super::{Engine, Outcome};
use crate::base::Set;
use crate::budget::{Budget, Stop};
use crate::sat::{Lit, Origin, Status};
use crate::term::{Op, TermId, TermStore};
use crate::theory::arith::Step;
use crate::tuning::{BRANCHES_PER_REVIEW, CONFLICTS_PER_STRETCH, WORK_PER_NODE};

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
        if !self.untranslated.is_empty() || self.given != assumptions {
            let (mut assertions, mut formulas) =
                (std::mem::take(&mut self.untranslated), assumptions.to_vec());
            self.consult(terms, budget, |reasoner, _, desk| {
                reasoner.preview(&mut assertions, &mut formulas, desk)
            })?;
            (self.untranslated, self.given) = (assertions, assumptions.to_vec());
            let images = formulas.into_iter().map(|formula| self.translate(terms, formula, budget));
            self.assumed = images.collect::<Result<_, _>>()?;
        }
        self.assumed_literals(terms, budget)
    }

    /// The literals of the assumptions, then those of the attempts.
    fn assumed_literals(&mut self, terms: &mut TermStore, budget: &Budget) -> Result<Vec<Lit>, Stop> {
        self.flush(terms, budget)?;
        let all: Vec<TermId> =
            self.assumed.iter().copied().chain(self.attempts.iter().map(|it| it.selector)).collect();
        let lits = all.into_iter().map(|assumption| self.assumption(terms, assumption, budget));
        let lits = lits.collect::<Result<Vec<Lit>, Stop>>()?;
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

    pub(super) fn effort_spent(&self) -> u64 {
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
        self.begin_check(terms);
        self.search(terms, assumptions, Limit { effort, work: u64::MAX }, budget)
    }

    /// Ends the attempts of the check before, and renews the reasoners' allowances.
    pub fn begin_check(&mut self, terms: &mut TermStore) {
        self.retire_attempts(terms, |_| true);
        self.post.offer = None;
        self.mark(Event::Check);
    }

    /// Goes on with the check that has begun, for this much `work`.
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
    pub fn work(&self) -> u64 {
        self.own_work() + self.counters.reasoner_work
    }

    fn own_work(&self) -> u64 {
        self.sat.counters.work() + self.theories.arith.work() + self.counters.review_work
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
        self.config.statistics.add(before, self.counts());
        outcome
    }

    fn search_uncounted(
        &mut self,
        terms: &mut TermStore,
        assumptions: &[TermId],
        allowed: Limit,
        budget: &Budget,
    ) -> Result<Option<Outcome>, Stop> {
        let mut charged = self.own_work();
        let mut lits = self.prepare(terms, assumptions, budget)?;
        let (limit, end) =
            (self.effort_spent().saturating_add(allowed.effort), self.work().saturating_add(allowed.work));
        let mut branches = 0u64;
        while self.effort_spent() <= limit && self.work() <= end {
            self.theories.arith.work_limit = end - (self.work() - self.theories.arith.work());
            budget.spend(self.own_work() - std::mem::replace(&mut charged, self.own_work()));
            budget.check()?;
            self.report_progress();
            let spent = self.effort_spent();
            if self.retire_attempts(terms, |attempt| attempt.end < spent) {
                lits = self.assumed_literals(terms, budget)?;
            }
            let allowance =
                self.attempts.iter().map(|attempt| attempt.end).fold(limit, u64::min).saturating_sub(spent);
            let began_at = self.sat.counters.conflicts;
            let pause_at = began_at + CONFLICTS_PER_STRETCH.min(allowance) + 1;
            match self.sat.search(&mut self.theories, &lits, pause_at, budget)? {
                Status::Paused => {
                    self.trade_clauses();
                    let has_lasted = self.sat.counters.conflicts >= began_at + CONFLICTS_PER_STRETCH;
                    if has_lasted && self.add_shortcuts(terms, budget)? {
                        lits = self.assumed_literals(terms, budget)?;
                    }
                }
                Status::Unsat => {
                    let mut failed: Set<Lit> = self.sat.failed_assumptions().iter().copied().collect();
                    let guesses = self.attempts.iter().zip(&lits[assumptions.len()..]);
                    if let Some((refuted, _)) = guesses.rev().find(|(_, lit)| failed.contains(lit)) {
                        let selector = refuted.selector;
                        self.retire_attempts(terms, |attempt| attempt.selector == selector);
                        lits = self.assumed_literals(terms, budget)?;
                        continue;
                    }
                    let blamed = std::iter::zip(assumptions, &lits).filter(|&(&assumption, lit)| {
                        failed.remove(lit) || (self.relies_on_finiteness && terms.has_collection(assumption))
                    });
                    self.core = blamed.map(|(&assumption, _)| assumption).collect();
                    budget.spend(self.own_work() - charged);
                    return Ok(Some(Outcome::Unsat));
                }
                Status::Complete => {
                    branches += 1;
                    let is_due = branches.is_multiple_of(BRANCHES_PER_REVIEW);
                    if !is_due || self.review(Stage::Classes, terms, budget)? {
                        if !self.make_integral(budget)? {
                            continue;
                        }
                        if self.examine(terms, budget)? {
                            budget.spend(self.own_work() - charged);
                            return Ok(Some(Outcome::Sat));
                        }
                    }
                    branches = 0;
                    self.counters.candidates += 1;
                    lits = self.assumed_literals(terms, budget)?;
                }
            }
        }
        Ok(None)
    }

    /// Takes an integral assignment through the stages. Returns whether it has passed them all.
    fn examine(&mut self, terms: &mut TermStore, budget: &Budget) -> Result<bool, Stop> {
        self.counters.review_work += WORK_PER_NODE * self.node_terms.len() as u64;
        (self.model, self.post.doubt, self.post.is_settled) = (None, None, false);
        let has_passed = self.review(Stage::Classes, terms, budget)?;
        if let Some(model) = self.post.offer.take() {
            (self.model, self.doubt) = (Some(*model), None);
            return Ok(true);
        }
        if !has_passed || !self.combine(terms, budget)? {
            return Ok(false);
        }
        if self.reasoners.iter().any(|reasoner| !reasoner.is_idle()) {
            budget.check()?;
            let mut candidate = self.valuation(terms);
            budget.check()?;
            debug_assert!(candidate.model().is_well_sorted(terms), "every supplied value is of its sort");
            if !self.review(Stage::Candidate(&mut candidate), terms, budget)? {
                return Ok(false);
            }
            budget.check()?;
            let mut model = candidate.model().clone();
            let has_passed = self.review(Stage::Last(&mut candidate, &mut model), terms, budget)?;
            debug_assert!(model.is_well_sorted(terms), "every rebuilt value is of its sort");
            if !has_passed {
                return Ok(false);
            }
            if self.post.doubt.is_some() && !self.review(Stage::Doubted(&mut candidate), terms, budget)? {
                return Ok(false);
            }
            self.model = Some(model);
        }
        self.doubt = self.post.doubt.take();
        // A guess that leads to no model must not hide a refutation.
        Ok(self.doubt.is_none() || !self.retire_attempts(terms, |_| true))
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

    fn counts(&self) -> Counts {
        let (sat, own) = (self.sat.counters, self.counters);
        let pivots = self.theories.arith.pivots();
        [
            sat.conflicts,
            sat.decisions,
            sat.propagations,
            sat.restarts,
            pivots,
            own.integer_steps,
            own.candidates,
            own.lemmas,
        ]
    }

    /// Writes a line on standard error, if one is due.
    fn report_progress(&mut self) {
        if self.last_report.is_none_or(|last| last.elapsed() < REPORT_INTERVAL) {
            return;
        }
        self.last_report = Some(Instant::now());
        let counters = std::iter::zip(NAMES, self.counts()).map(|(name, count)| format!(" :{name} {count}"));
        let line = format!("(search{})\n", counters.collect::<String>());
        // A closed standard error is no reason to end a search.
        let _ = std::io::Write::write_all(&mut std::io::stderr(), line.as_bytes());
    }
}
