//! The trail of assigned literals, with their levels and reasons.

use super::clause::ClauseRef;
use super::{Lit, Var};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reason {
    /// Also every assignment at the root level, whose reasons are never asked for.
    Decision,
    /// The other, false, literal of a binary clause.
    Binary(Lit),
    Clause(ClauseRef),
    Theory,
}

#[derive(Clone, Copy)]
struct Cause {
    level: u32,
    reason: Reason,
}

#[derive(Clone, Default)]
pub struct Assignment {
    /// For each literal: 1 true, -1 false, 0 open.
    values: Vec<i8>,
    causes: Vec<Cause>,
    trail: Vec<Lit>,
    level_starts: Vec<usize>,
}

impl Assignment {
    pub(super) fn new_var(&mut self) -> Var {
        self.values.extend([0, 0]);
        self.causes.push(Cause { level: 0, reason: Reason::Decision });
        Var::new(self.causes.len() - 1)
    }

    pub fn var_count(&self) -> usize {
        self.causes.len()
    }

    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.values[lit] > 0
    }

    #[inline]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.values[lit] < 0
    }

    #[inline]
    pub fn is_open(&self, lit: Lit) -> bool {
        self.values[lit] == 0
    }

    /// The value that the literal has for good, if any.
    #[inline]
    pub fn root_value(&self, lit: Lit) -> Option<bool> {
        (!self.is_open(lit) && self.level_of(lit.var()) == 0).then(|| self.is_true(lit))
    }

    #[inline]
    pub fn level(&self) -> usize {
        self.level_starts.len()
    }

    #[inline]
    pub fn level_of(&self, var: Var) -> usize {
        self.causes[var].level as usize
    }

    #[inline]
    pub fn trail(&self) -> &[Lit] {
        &self.trail
    }

    /// Assigns an open literal that a theory will explain on request.
    #[inline]
    pub fn imply(&mut self, lit: Lit) {
        self.assign(lit, Reason::Theory);
    }

    #[inline]
    pub(super) fn reason(&self, var: Var) -> Reason {
        self.causes[var].reason
    }

    #[inline]
    pub(super) fn assign(&mut self, lit: Lit, reason: Reason) {
        debug_assert!(self.is_open(lit));
        self.values[lit] = 1;
        self.values[!lit] = -1;
        self.causes[lit.var()] = Cause { level: self.level() as u32, reason };
        self.trail.push(lit);
    }

    pub(super) fn open_level(&mut self) {
        self.level_starts.push(self.trail.len());
    }

    /// The trail position at which the level above `level` starts.
    pub(super) fn end_of_level(&self, level: usize) -> usize {
        self.level_starts.get(level).copied().unwrap_or(self.trail.len())
    }

    pub(super) fn unwind(&mut self, level: usize, mut released: impl FnMut(Lit)) {
        for lit in self.trail.drain(self.level_starts[level]..).rev() {
            self.values[lit] = 0;
            self.values[!lit] = 0;
            released(lit);
        }
        self.level_starts.truncate(level);
    }
}
