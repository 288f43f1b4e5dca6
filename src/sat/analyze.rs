//! Conflict analysis: the first unique implication point, then recursive minimisation.

use super::assignment::Reason;
use super::clause::ClauseRef;
use super::{Lit, Origin, Sat, Theory, Var};
use crate::tuning::{
    CORE_GLUE, DECISIONS_PER_CONFLICT, EXPORTED_GLUE, EXPORTED_LENGTH, LONGEST_JUMP, MINIMIZE_DEPTH,
};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Unseen,
    /// In the clause, resolved away, or implied by the clause's literals.
    Seen,
    NotImplied,
}

#[derive(Clone, Default)]
pub struct Analysis {
    marks: Vec<Mark>,
    marked: Vec<Var>,
    learned: Vec<Lit>,
    /// A stack of antecedent lists.
    antecedents: Vec<Lit>,
    level_stamps: Vec<u64>,
    stamp: u64,
}

impl Analysis {
    pub fn add_var(&mut self) {
        self.marks.push(Mark::Unseen);
    }

    fn mark(&mut self, var: Var, mark: Mark) {
        self.marks[var] = mark;
        self.marked.push(var);
    }

    fn clear_marks(&mut self) {
        for var in self.marked.drain(..) {
            self.marks[var] = Mark::Unseen;
        }
    }
}

/// Counts distinct levels, and leaves them stamped.
fn count_levels(stamps: &mut Vec<u64>, stamp: &mut u64, levels: impl Iterator<Item = usize>) -> u32 {
    *stamp += 1;
    let mut count = 0;
    for level in levels {
        if level >= stamps.len() {
            stamps.resize(level + 1, 0);
        }
        count += u32::from(std::mem::replace(&mut stamps[level], *stamp) != *stamp);
    }
    count
}

impl Sat {
    /// Learns from true literals that the caller found to be inconsistent, and jumps back.
    pub fn refute(&mut self, conflict: Vec<Lit>, theory: &mut impl Theory) {
        self.conflict = conflict;
        self.resolve_conflict(theory);
    }

    /// Learns from `self.conflict` and jumps back, or finds the clauses contradictory.
    pub(super) fn resolve_conflict(&mut self, theory: &mut impl Theory) {
        self.counters.conflicts += 1;
        let level = self.conflict.iter().map(|lit| self.assignment.level_of(lit.var())).max().unwrap_or(0);
        if level == 0 {
            self.contradictory = true;
            return;
        }
        self.backtrack(level, theory);
        self.update_target();
        self.find_implication_point(theory);
        self.minimize(theory);
        self.analysis.clear_marks();
        self.decisions.decay();

        let mut learned = std::mem::take(&mut self.analysis.learned);
        let glue = self.stamp_levels(&learned);
        self.restarts.note_conflict(glue);
        if let Some(exports) = &mut self.exports
            && glue <= EXPORTED_GLUE
            && learned.len() <= EXPORTED_LENGTH
        {
            exports.push(learned.clone());
        }
        if let Some(highest) =
            (1..learned.len()).max_by_key(|&at| self.assignment.level_of(learned[at].var()))
        {
            learned.swap(1, highest);
        }
        let implied_at = learned.get(1).map_or(0, |lit| self.assignment.level_of(lit.var()));
        let is_late = self.is_jump_wasteful(level - implied_at);
        self.backtrack(if is_late { level - 1 } else { implied_at }, theory);
        let reason = match learned[..] {
            [unit] if is_late => {
                self.late_units.push(unit);
                Reason::Binary(Lit::FALSE)
            }
            [_] => Reason::Decision,
            _ => self.attach(&learned, Origin::Learned, glue),
        };
        self.assignment.assign(learned[0], reason);
        self.analysis.learned = learned;
    }

    /// In a large problem with local conflicts, a long jump only makes the search repeat its decisions. The learned
    /// literal is then assigned one level down instead. A later jump may undo it while its clause is still a unit;
    /// the watch on it makes that a conflict at worst.
    pub(super) fn is_jump_wasteful(&self, levels: usize) -> bool {
        self.has_local_conflicts
            && levels > LONGEST_JUMP
            && self.counters.decisions > DECISIONS_PER_CONFLICT * self.counters.conflicts
    }

    fn stamp_levels(&mut self, lits: &[Lit]) -> u32 {
        let levels = lits.iter().map(|lit| self.assignment.level_of(lit.var()));
        count_levels(&mut self.analysis.level_stamps, &mut self.analysis.stamp, levels)
    }

    /// Protects a learned clause that took part in a conflict, and lowers its glue if that has improved.
    pub(super) fn note_use(&mut self, clause: ClauseRef) {
        let mut glue = self.arena.glue(clause);
        if glue > CORE_GLUE {
            let levels = self.arena.lits(clause).iter().map(|lit| self.assignment.level_of(lit.var()));
            glue = glue.min(count_levels(&mut self.analysis.level_stamps, &mut self.analysis.stamp, levels));
            self.arena.set_glue(clause, glue);
            self.arena.set_grace(clause, super::reduce::grace_after_use(glue));
        }
    }

    /// Pushes the true literals that imply `lit`.
    #[inline]
    fn push_antecedents(&mut self, lit: Lit, theory: &mut impl Theory) {
        let stack = &mut self.analysis.antecedents;
        match self.assignment.reason(lit.var()) {
            Reason::Decision => {}
            Reason::Binary(other) => stack.push(!other),
            Reason::Clause(clause) => {
                stack.extend(
                    self.arena.lits(clause).iter().filter(|&&other| other != lit).map(|&other| !other),
                );
            }
            Reason::Theory => theory.explain(lit, stack),
        }
    }

    fn find_implication_point(&mut self, theory: &mut impl Theory) {
        self.analysis.learned.clear();
        self.analysis.learned.push(Lit::FALSE);
        self.analysis.antecedents.extend_from_slice(&self.conflict);
        let mut open = 0;
        let mut position = self.assignment.trail().len();
        loop {
            while let Some(lit) = self.analysis.antecedents.pop() {
                debug_assert!(self.assignment.is_true(lit));
                let level = self.assignment.level_of(lit.var());
                if level > 0 && self.analysis.marks[lit.var()] == Mark::Unseen {
                    self.analysis.mark(lit.var(), Mark::Seen);
                    self.decisions.bump(lit.var());
                    if level == self.assignment.level() {
                        open += 1;
                    } else {
                        self.analysis.learned.push(!lit);
                    }
                }
            }
            let lit = loop {
                position -= 1;
                let lit = self.assignment.trail()[position];
                if self.analysis.marks[lit.var()] == Mark::Seen {
                    break lit;
                }
            };
            open -= 1;
            if open == 0 {
                self.analysis.learned[0] = !lit;
                return;
            }
            if let Reason::Clause(clause) = self.assignment.reason(lit.var()) {
                self.note_use(clause);
            }
            self.push_antecedents(lit, theory);
        }
    }

    fn minimize(&mut self, theory: &mut impl Theory) {
        let mut learned = std::mem::take(&mut self.analysis.learned);
        self.stamp_levels(&learned);
        let asserting = learned[0];
        learned.retain(|&lit| lit == asserting || !self.follows_from_clause(!lit, 0, theory));
        self.analysis.learned = learned;
    }

    /// Whether the antecedents of `lit` all lead back into the learned clause.
    fn follows_from_clause(&mut self, lit: Lit, depth: usize, theory: &mut impl Theory) -> bool {
        if depth > MINIMIZE_DEPTH || self.assignment.reason(lit.var()) == Reason::Decision {
            return false;
        }
        let base = self.analysis.antecedents.len();
        self.push_antecedents(lit, theory);
        let mut follows = true;
        while follows && self.analysis.antecedents.len() > base {
            let Some(next) = self.analysis.antecedents.pop() else { break };
            let level = self.assignment.level_of(next.var());
            follows = match self.analysis.marks[next.var()] {
                _ if level == 0 => true,
                Mark::Seen => true,
                Mark::NotImplied => false,
                // A literal depends on its level's decision, so some literal of that level must be in the clause.
                Mark::Unseen if self.analysis.level_stamps.get(level) != Some(&self.analysis.stamp) => false,
                Mark::Unseen => {
                    let implied = self.follows_from_clause(next, depth + 1, theory);
                    self.analysis.mark(next.var(), if implied { Mark::Seen } else { Mark::NotImplied });
                    implied
                }
            };
        }
        self.analysis.antecedents.truncate(base);
        follows
    }

    /// Collects the assumptions that made the assumption `refuted` false.
    pub(super) fn blame_assumptions(&mut self, refuted: Lit, theory: &mut impl Theory) {
        self.failed_assumptions = vec![refuted];
        self.analysis.antecedents.push(!refuted);
        while let Some(lit) = self.analysis.antecedents.pop() {
            if self.assignment.level_of(lit.var()) > 0 && self.analysis.marks[lit.var()] == Mark::Unseen {
                self.analysis.mark(lit.var(), Mark::Seen);
                if self.assignment.reason(lit.var()) == Reason::Decision {
                    self.failed_assumptions.push(lit);
                }
                self.push_antecedents(lit, theory);
            }
        }
        self.analysis.clear_marks();
    }
}
