//! Unit propagation with two watched literals.

use super::assignment::Reason;
use super::clause::{ClauseRef, Watch};
use super::{Lit, Origin, Sat, Theory};
use crate::budget::{Budget, Stop};

impl Sat {
    /// Stores a clause of two or more literals and watches the first two. Returns the reason that it gives
    /// for its first literal.
    pub(super) fn attach(&mut self, lits: &[Lit], origin: Origin, glue: u32) -> Reason {
        let glue = if origin == Origin::Learned { glue.max(1) } else { 0 };
        let clause = if lits.len() == 2 { ClauseRef::BINARY } else { self.arena.push(lits, glue) };
        self.watches[lits[0]].push(Watch { blocker: lits[1], clause });
        self.watches[lits[1]].push(Watch { blocker: lits[0], clause });
        if lits.len() == 2 { Reason::Binary(lits[1]) } else { Reason::Clause(clause) }
    }

    /// Runs clauses and theories to a fixed point. Returns `false` with `self.conflict` filled in.
    pub(super) fn propagate(&mut self, theory: &mut impl Theory, budget: &Budget) -> Result<bool, Stop> {
        self.conflict.clear();
        loop {
            if !self.propagate_clauses()
                || !theory.propagate(&mut self.assignment, &mut self.conflict, budget)?
            {
                return Ok(false);
            }
            if self.propagated == self.assignment.trail().len() {
                return Ok(true);
            }
        }
    }

    #[inline]
    pub(super) fn propagate_clauses(&mut self) -> bool {
        while let Some(&lit) = self.assignment.trail().get(self.propagated) {
            self.propagated += 1;
            self.counters.propagations += 1;
            if !self.visit_watches(!lit) {
                return false;
            }
        }
        true
    }

    #[inline]
    fn visit_watches(&mut self, falsified: Lit) -> bool {
        let mut watches = std::mem::take(&mut self.watches[falsified]);
        let (mut kept, mut next) = (0, 0);
        let mut consistent = true;
        while let Some(&watch) = watches.get(next) {
            next += 1;
            watches[kept] = watch;
            kept += 1;
            if self.assignment.is_true(watch.blocker) {
                continue;
            }
            if watch.clause == ClauseRef::BINARY {
                if self.assignment.is_false(watch.blocker) {
                    self.conflict.extend([!falsified, !watch.blocker]);
                    consistent = false;
                    break;
                }
                self.assignment.assign(watch.blocker, Reason::Binary(falsified));
                continue;
            }
            let lits = self.arena.lits_mut(watch.clause);
            let other = Lit::new(lits[0].index() ^ lits[1].index() ^ falsified.index());
            if self.assignment.is_true(other) {
                watches[kept - 1].blocker = other;
                continue;
            }
            match lits[2..].iter().position(|&lit| !self.assignment.is_false(lit)) {
                Some(offset) if self.assignment.is_true(lits[offset + 2]) => {
                    watches[kept - 1].blocker = lits[offset + 2];
                }
                Some(offset) => {
                    let replacement = std::mem::replace(&mut lits[offset + 2], falsified);
                    (lits[0], lits[1]) = (other, replacement);
                    self.watches[replacement].push(Watch { blocker: other, clause: watch.clause });
                    kept -= 1;
                }
                None if self.assignment.is_false(other) => {
                    self.conflict.extend(lits.iter().map(|&lit| !lit));
                    self.note_use(watch.clause);
                    consistent = false;
                    break;
                }
                None => self.assignment.assign(other, Reason::Clause(watch.clause)),
            }
        }
        if kept < next {
            watches.drain(kept..next);
        }
        self.watches[falsified] = watches;
        consistent
    }
}
