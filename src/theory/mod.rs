//! The theories, joined behind the one hook that the SAT solver knows.
//!
//! Congruence closure and arithmetic follow the search literal by literal, and share nothing but Boolean
//! variables. Arrays, and agreement between the theories, are checked on candidate models.

pub mod arith;
pub mod euf;

use crate::budget::{Budget, Stop};
use crate::sat::{Assignment, Lit, Sat, Theory, Var};
use arith::Arith;
use euf::Euf;

#[derive(Clone, Default)]
pub struct Theories {
    pub arith: Arith,
    pub euf: Euf,
    /// Whether decisions on arithmetic atoms follow the simplex's current point.
    pub guide_phases: bool,
    seen: usize,
    /// For each decision level, the value of `seen` to go back to.
    marks: Vec<usize>,
}

impl Theory for Theories {
    fn propagate(
        &mut self,
        assignment: &mut Assignment,
        conflict: &mut Vec<Lit>,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        while self.marks.len() < assignment.level() {
            self.marks.push(self.seen);
            self.arith.push();
            self.euf.push();
        }
        while let Some(&lit) = assignment.trail().get(self.seen) {
            self.seen += 1;
            self.euf.assert(lit);
            if !self.arith.assert(lit, conflict) {
                return Ok(false);
            }
        }
        // The cheaper reasoning goes first, and clauses get their turn as soon as it implies anything.
        Ok(self.euf.propagate(assignment, conflict, budget)?
            && (self.seen < assignment.trail().len()
                || self.arith.propagate(assignment, conflict, budget)?))
    }

    fn explain(&mut self, lit: Lit, antecedents: &mut Vec<Lit>) {
        if self.arith.owns(lit.var()) {
            self.arith.explain(lit, antecedents)
        } else {
            self.euf.explain(lit, antecedents)
        }
    }

    fn backtrack(&mut self, level: usize) {
        if let Some(&seen) = self.marks.get(level) {
            self.seen = seen;
            self.marks.truncate(level);
            self.arith.backtrack(level);
            self.euf.backtrack(level);
        }
    }

    fn is_spent(&self, outside_work: u64) -> bool {
        self.arith.work().saturating_add(outside_work) > self.arith.work_limit
    }

    fn phase(&self, var: Var) -> Option<bool> {
        if self.guide_phases { self.arith.phase(var) } else { None }
    }

    #[inline]
    fn inspect(&mut self, sat: &Sat, level: usize, budget: &Budget) -> Result<bool, Stop> {
        if self.arith.is_inspection_due(sat) { self.arith.inspect(sat, level, budget) } else { Ok(false) }
    }

    fn amend(&mut self, sat: &mut Sat, budget: &Budget) -> Result<(), Stop> {
        self.arith.amend(sat, budget)
    }
}
