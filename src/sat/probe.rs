//! Trying out literals against the clauses alone, so that a theory can learn what the formula says of its atoms
//! however it is spelled.

use super::assignment::Reason;
use super::{Lit, Sat};
use crate::base::Set;

pub enum Probe {
    /// With the literals that became true.
    Consistent(Vec<Lit>),
    /// With the literals, true before the probe and not for good, on which the refutation rests.
    Refuted(Vec<Lit>),
}

impl Sat {
    /// A copy that has gone back to `level`. Probes move watches, so on the original they would change the search.
    pub fn rewound(&self, level: usize) -> Sat {
        let mut copy = self.clone();
        if copy.assignment.level() > level {
            copy.assignment.unwind(level, drop);
            copy.propagated = copy.assignment.trail().len();
        }
        copy
    }

    /// Roughly the bytes that a copy takes.
    pub fn footprint(&self) -> usize {
        160 * self.assignment.var_count() + 8 * self.arena.words()
    }

    /// Propagates `lits` and takes them back. Earlier propagation must be complete.
    pub fn probe(&mut self, lits: &[Lit]) -> Probe {
        debug_assert_eq!(self.propagated, self.assignment.trail().len());
        let (level, start) = (self.assignment.level(), self.propagated);
        self.assignment.open_level();
        self.conflict.clear();
        let is_consistent = lits.iter().all(|&lit| {
            if self.assignment.is_false(lit) {
                self.conflict.push(!lit);
                return false;
            }
            if self.assignment.is_open(lit) {
                self.assignment.assign(lit, Reason::Decision);
            }
            self.propagate_clauses()
        });
        let outcome = if is_consistent {
            Probe::Consistent(self.assignment.trail()[start..].to_vec())
        } else {
            Probe::Refuted(self.support_below(level))
        };
        self.assignment.unwind(level, drop);
        self.propagated = start;
        outcome
    }

    /// The literals of levels 1 to `level` to which the conflict leads back.
    fn support_below(&mut self, level: usize) -> Vec<Lit> {
        let (mut seen, mut support) = (Set::default(), Vec::new());
        while let Some(lit) = self.conflict.pop() {
            let own = self.assignment.level_of(lit.var());
            match self.assignment.reason(lit.var()) {
                _ if own == 0 || !seen.insert(lit) => {}
                _ if own <= level => support.push(lit),
                Reason::Decision => {}
                Reason::Binary(other) => self.conflict.push(!other),
                Reason::Clause(clause) => {
                    let others = self.arena.lits(clause).iter().filter(|&&other| other != lit);
                    self.conflict.extend(others.map(|&other| !other));
                }
                Reason::Theory => unreachable!("a probe does not consult the theory"),
            }
        }
        support
    }

    /// The problem's clauses of three or more literals.
    pub fn long_clauses(&self) -> impl Iterator<Item = &[Lit]> {
        self.arena
            .clauses()
            .filter(|&clause| self.arena.glue(clause) == 0)
            .map(|clause| self.arena.lits(clause))
    }
}
