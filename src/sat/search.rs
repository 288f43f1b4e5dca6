//! The main loop.

use super::assignment::Reason;
use super::{Lit, Origin, Sat, Theory};
use crate::budget::{Budget, Stop};
use crate::tuning::MOST_LATE_UNITS;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Every required variable is assigned, and neither clauses nor theories object.
    Complete,
    Unsat,
    /// The conflict count reached the given value, or the theory is spent.
    Paused,
}

impl Sat {
    /// Continues from the current assignment. Go back to the root before changing the assumptions.
    pub fn search(
        &mut self,
        theory: &mut impl Theory,
        assumptions: &[Lit],
        pause_at: u64,
        budget: &Budget,
    ) -> Result<Status, Stop> {
        self.failed_assumptions.clear();
        self.attach_pending(theory);
        self.restore_units(theory);
        let resumed_at = self.counters.work();
        while !self.contradictory {
            budget.tick()?;
            if !self.propagate(theory, budget)? {
                self.resolve_conflict(theory);
                self.restore_units(theory);
                budget.check()?;
                continue;
            }
            if self.counters.conflicts >= pause_at || theory.is_spent(self.counters.work() - resumed_at) {
                return Ok(Status::Paused);
            }
            if self.counters.conflicts >= self.next_reduction {
                self.backtrack(0, theory);
                self.reduce();
            }
            if self.restarts.advance_phase() {
                self.decisions.forget_target();
            }
            if self.restarts.take_restart() && !self.is_jump_wasteful(self.assignment.level()) {
                self.counters.restarts += 1;
                let level = self.reusable_level(assumptions.len());
                self.backtrack(level, theory);
            }
            if self.assignment.level() >= assumptions.len()
                && theory.inspect(self, assumptions.len(), budget)?
            {
                self.backtrack(assumptions.len(), theory);
                theory.amend(self, budget)?;
                self.attach_pending(theory);
                continue;
            }
            let decision = match assumptions.get(self.assignment.level()) {
                Some(&assumption) if self.assignment.is_false(assumption) => {
                    self.blame_assumptions(assumption, theory);
                    return Ok(Status::Unsat);
                }
                Some(&assumption) => assumption,
                None => match self.next_decision(theory) {
                    Some(lit) => lit,
                    None => {
                        self.decisions.forget_target();
                        return Ok(Status::Complete);
                    }
                },
            };
            self.counters.decisions += 1;
            self.assignment.open_level();
            if self.assignment.is_open(decision) {
                self.assignment.assign(decision, Reason::Decision);
            }
        }
        Ok(Status::Unsat)
    }

    /// Assigns the late units that a jump has undone.
    fn restore_units(&mut self, theory: &mut impl Theory) {
        let is_any_false = self.late_units.iter().any(|&unit| self.assignment.is_false(unit));
        if is_any_false || self.late_units.len() > MOST_LATE_UNITS {
            self.backtrack(0, theory);
        }
        if self.assignment.level() == 0 {
            std::mem::take(&mut self.late_units)
                .into_iter()
                .for_each(|unit| self.add(&[unit], Origin::Learned));
        }
        for &unit in &self.late_units {
            if self.assignment.is_open(unit) {
                self.assignment.assign(unit, Reason::Binary(Lit::FALSE));
            }
        }
    }

    /// Attaches the clauses added during search, going back to where each would have propagated.
    fn attach_pending(&mut self, theory: &mut impl Theory) {
        for (mut lits, origin) in std::mem::take(&mut self.pending) {
            let falsified_at = |sat: &Sat, lit: Lit| {
                if sat.assignment.is_false(lit) { sat.assignment.level_of(lit.var()) } else { usize::MAX }
            };
            lits.sort_by_key(|&lit| std::cmp::Reverse(falsified_at(self, lit)));
            let second = lits.get(1).map_or(0, |&lit| falsified_at(self, lit));
            if second != usize::MAX {
                let satisfied_by_then =
                    self.assignment.is_true(lits[0]) && self.assignment.level_of(lits[0].var()) <= second;
                if !satisfied_by_then {
                    let tied = falsified_at(self, lits[0]) == second;
                    self.backtrack(second.saturating_sub(usize::from(tied)), theory);
                }
            }
            if self.assignment.level() == 0 {
                self.add(&lits, origin);
            } else if lits.len() > 1 {
                let reason = self.attach(&lits, origin, lits.len() as u32);
                if self.assignment.is_false(lits[1]) && self.assignment.is_open(lits[0]) {
                    self.assignment.assign(lits[0], reason);
                }
            }
        }
    }
}
