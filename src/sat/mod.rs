//! Conflict-driven clause learning. It knows literals and the `Theory` hook, not terms.
//!
//! `search` returns with the assignment in place, so that the caller can inspect it, add variables and
//! clauses, and resume.

mod analyze;
mod assignment;
mod clause;
mod decide;
mod heap;
mod literal;
mod probe;
mod propagate;
mod reduce;
mod restart;
mod search;
#[cfg(test)]
mod tests;

pub use assignment::Assignment;
pub use literal::{Lit, Var};
pub use probe::Probe;
pub use restart::Pace;
pub use search::Status;

use crate::budget::{Budget, Stop};
use crate::tuning::FIRST_REDUCTION;
use analyze::Analysis;
use assignment::Reason;
use clause::{Arena, Watch};
use decide::Decisions;
use restart::Restarts;

/// What the search needs from the theories.
pub trait Theory {
    /// Takes in the literals assigned since the last call and may imply more. On an inconsistency it
    /// returns `false`, with true literals that cannot hold together in `conflict`.
    fn propagate(
        &mut self,
        assignment: &mut Assignment,
        conflict: &mut Vec<Lit>,
        budget: &Budget,
    ) -> Result<bool, Stop>;

    /// Appends the true literals from which `lit` was implied; they precede it on the trail.
    fn explain(&mut self, lit: Lit, antecedents: &mut Vec<Lit>);

    /// Undoes everything above `level`.
    fn backtrack(&mut self, level: usize);

    /// Whether the search should pause, given the work that it has done itself since it resumed. If so, the
    /// last `propagate` may have left its check unfinished.
    fn is_spent(&self, outside_work: u64) -> bool;

    /// The value that would cost the theory least, if it has a view.
    fn phase(&self, var: Var) -> Option<bool>;

    /// Called before each free decision, with the level of the last assumption. Returns whether the search
    /// should go back there and call `amend`. If not, it goes on as if it had not asked.
    fn inspect(&mut self, _sat: &Sat, _level: usize, _budget: &Budget) -> Result<bool, Stop> {
        Ok(false)
    }

    /// Adds the variables and clauses that `inspect` has found a need for.
    fn amend(&mut self, _sat: &mut Sat, _budget: &Budget) -> Result<(), Stop> {
        Ok(())
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Counters {
    pub conflicts: u64,
    pub decisions: u64,
    pub propagations: u64,
    pub restarts: u64,
}

impl Counters {
    /// In units of about one entry of a simplex row.
    pub fn work(&self) -> u64 {
        10 * (self.propagations + self.decisions) + 200 * self.conflicts
    }
}

#[derive(Clone)]
pub struct Sat {
    assignment: Assignment,
    /// Trail position up to which watches have been visited.
    propagated: usize,
    arena: Arena,
    /// For each literal, the clauses to visit when it becomes false.
    watches: Vec<Vec<Watch>>,
    decisions: Decisions,
    restarts: Restarts,
    analysis: Analysis,
    /// The true literals of the conflict at hand.
    conflict: Vec<Lit>,
    /// Clauses added above the root level, attached when the search resumes.
    pending: Vec<(Vec<Lit>, Origin)>,
    /// Whether long jumps are to be avoided. On most problems they pay, since the literal changes much above it.
    pub has_local_conflicts: bool,
    /// Learned units that were assigned above the root level, and that it has yet to get.
    late_units: Vec<Lit>,
    failed_assumptions: Vec<Lit>,
    contradictory: bool,
    next_reduction: u64,
    reductions: u64,
    /// Short learned clauses not yet collected, if anyone wants them.
    exports: Option<Vec<Vec<Lit>>>,
    pub counters: Counters,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Problem,
    /// Implied by the rest, so it may be forgotten.
    Learned,
}

impl Sat {
    pub fn new(pace: Pace) -> Sat {
        let mut sat = Sat {
            assignment: Assignment::default(),
            propagated: 0,
            arena: Arena::default(),
            watches: Vec::new(),
            decisions: Decisions::default(),
            restarts: Restarts::new(pace),
            analysis: Analysis::default(),
            conflict: Vec::new(),
            pending: Vec::new(),
            has_local_conflicts: false,
            late_units: Vec::new(),
            failed_assumptions: Vec::new(),
            contradictory: false,
            next_reduction: FIRST_REDUCTION,
            reductions: 0,
            exports: None,
            counters: Counters::default(),
        };
        sat.new_var();
        sat.assignment.assign(Lit::TRUE, Reason::Decision);
        sat
    }

    pub fn new_var(&mut self) -> Var {
        let var = self.new_optional_var();
        self.require(var);
        var
    }

    /// A variable that a complete assignment may leave open: it is decided only on request or while it
    /// takes part in conflicts. It may occur only in clauses that the theories imply.
    pub fn new_optional_var(&mut self) -> Var {
        let var = self.assignment.new_var();
        self.watches.extend([Vec::new(), Vec::new()]);
        self.decisions.add_var();
        self.analysis.add_var();
        var
    }

    pub fn assignment(&self) -> &Assignment {
        &self.assignment
    }

    /// After `Status::Unsat`, assumptions that cannot hold together.
    pub fn failed_assumptions(&self) -> &[Lit] {
        &self.failed_assumptions
    }

    pub fn set_pace(&mut self, pace: Pace) {
        self.restarts = Restarts::new(pace);
    }

    /// The short clauses learned since the last call. `further` says whether to go on collecting.
    pub fn collect_exports(&mut self, further: bool) -> Vec<Vec<Lit>> {
        std::mem::replace(&mut self.exports, further.then(Vec::new)).unwrap_or_default()
    }

    pub fn add_clause(&mut self, lits: &[Lit]) {
        self.add(lits, Origin::Problem);
    }

    pub fn add(&mut self, lits: &[Lit], origin: Origin) {
        let mut clause: smallvec::SmallVec<[Lit; 8]> = smallvec::SmallVec::new();
        for &lit in lits {
            match self.assignment.root_value(lit) {
                Some(true) => return,
                Some(false) => {}
                None => clause.push(lit),
            }
        }
        clause.sort_unstable();
        clause.dedup();
        if clause.windows(2).any(|pair| pair[0] == !pair[1]) {
            return;
        }
        match clause[..] {
            [] => self.contradictory = true,
            _ if self.assignment.level() > 0 => self.pending.push((clause.to_vec(), origin)),
            [unit] => self.assignment.assign(unit, Reason::Decision),
            _ => _ = self.attach(&clause, origin, clause.len() as u32),
        }
    }

    /// Undoes every assignment above `level`.
    pub fn backtrack(&mut self, level: usize, theory: &mut impl Theory) {
        if self.assignment.level() <= level {
            return;
        }
        let decisions = &mut self.decisions;
        self.assignment.unwind(level, |lit| decisions.release(lit));
        self.propagated = self.propagated.min(self.assignment.trail().len());
        theory.backtrack(level);
    }
}
