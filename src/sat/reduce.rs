//! Forgetting learned clauses, by tiers of glue, and compacting the arena.

use super::clause::ClauseRef;
use super::{Lit, Origin, Sat};
use crate::tuning::{CORE_GLUE, FIRST_REDUCTION, MIDDLE_GLUE};

pub fn grace_after_use(glue: u32) -> usize {
    if glue <= MIDDLE_GLUE { 2 } else { 1 }
}

impl Sat {
    /// Runs at the root level after propagation, where no clause is needed as a reason and every clause
    /// that is not satisfied has two open literals.
    pub(super) fn reduce(&mut self) {
        self.reductions += 1;
        self.next_reduction =
            self.counters.conflicts + FIRST_REDUCTION + (500.0 * (self.reductions as f64).sqrt()) as u64;
        let old = std::mem::take(&mut self.arena);
        let mut doomed: Vec<ClauseRef> =
            old.clauses().filter(|&clause| old.glue(clause) > CORE_GLUE && old.grace(clause) == 0).collect();
        doomed.sort_by_key(|&clause| std::cmp::Reverse((old.glue(clause), old.lits(clause).len())));
        doomed.truncate(doomed.len() * 3 / 4);
        doomed.sort_unstable();

        for (index, watches) in self.watches.iter_mut().enumerate() {
            let open = self.assignment.is_open(Lit::new(index));
            watches.retain(|watch| {
                open && watch.clause == ClauseRef::BINARY && self.assignment.is_open(watch.blocker)
            });
        }
        let mut doomed = doomed.into_iter().peekable();
        let mut lits = Vec::new();
        for clause in old.clauses() {
            if doomed.next_if_eq(&clause).is_some()
                || old.lits(clause).iter().any(|&lit| self.assignment.is_true(lit))
            {
                continue;
            }
            lits.clear();
            lits.extend(old.lits(clause).iter().filter(|&&lit| self.assignment.is_open(lit)));
            let origin = if old.glue(clause) == 0 { Origin::Problem } else { Origin::Learned };
            if let super::Reason::Clause(moved) = self.attach(&lits, origin, old.glue(clause)) {
                self.arena.set_grace(moved, old.grace(clause).saturating_sub(1));
            }
        }
    }
}
