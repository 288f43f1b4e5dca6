//! Reasoning about many differences at once, between stretches of the search.
//!
//! It works on atoms and on what the clauses imply of them under the assumptions. So it does not depend on how
//! the formula is spelled, on names or on scopes, and it gains from what the search has learned.

mod exclusions;
mod graph;
mod overload;
mod values;

use super::Arith;
use super::simplex::Unknown;
use crate::budget::{Budget, Stop};
use crate::sat::{Lit, Sat};
use crate::tuning::{BYTES_PER_WORK, FEWEST_TASKS, INSPECTION_CONFLICTS, INSPECTION_FUEL, INSPECTION_REST};
use graph::{Direction, Graph};
use overload::Shop;
use values::{Hole, Values};

#[derive(Clone, Default)]
pub struct Inspection {
    /// The slacks of the form `x - y`.
    pub differences: Vec<Unknown>,
    /// The conflicts and the work of the search when the last inspection ended, and what that one cost.
    conflicts: u64,
    work: u64,
    cost: u64,
    /// Whether the enumerated ranges have changed since then.
    pub has_new_ranges: bool,
    values: Values,
    /// What the last inspection found, until the search takes it.
    conflict: Option<Vec<Lit>>,
    holes: Vec<Hole>,
}

impl Arith {
    #[inline]
    pub fn is_inspection_due(&self, sat: &Sat) -> bool {
        let last = &self.inspection;
        last.has_new_ranges
            || (last.differences.len() >= FEWEST_TASKS
                && sat.counters.conflicts >= last.conflicts + INSPECTION_CONFLICTS.max(last.conflicts / 8)
                && sat.counters.work() + self.work() >= last.work + INSPECTION_REST * last.cost)
    }

    /// The least and greatest value of each unknown by the bounds in force, if every slack is a difference of
    /// integers and every unknown has both.
    pub(super) fn implied_ranges(&self) -> Option<Vec<(Unknown, [i64; 2])>> {
        if self.simplex.has_reals() || self.inspection.differences.len() < self.slacks.len() {
            return None;
        }
        let reasons = self.simplex.unknowns().flat_map(|unknown| self.simplex.reasons(unknown));
        let mut graph =
            Graph::new(reasons.filter_map(|lit| Some((self.precedence(lit)?, lit))), INSPECTION_FUEL);
        let [after, before] = [Direction::Later, Direction::Earlier].map(|way| graph.paths(None, way, None));
        let originals = self.simplex.unknowns().filter(|&unknown| !self.simplex.is_slack(unknown));
        originals
            .map(|unknown| Some((unknown, [after.gap(Some(unknown))?, -before.gap(Some(unknown))?])))
            .collect()
    }

    /// Whether there is anything to `amend`. It probes a copy that has gone back to `level`, so a search in which
    /// it finds nothing is not disturbed. Propagation must be complete.
    pub fn inspect(&mut self, sat: &Sat, level: usize, budget: &Budget) -> Result<bool, Stop> {
        let mut cost = self.inspection.differences.len() as u64;
        let wants_holes = self.inspection.has_new_ranges && values::has_gap(&self.simplex, &self.ladders);
        let pairs = self.inspection.differences.iter().filter(|&&slack| self.may_exclude(slack)).count();
        (self.inspection.conflict, self.inspection.holes) = (None, Vec::new());
        if (wants_holes || pairs >= FEWEST_TASKS) && budget.check_room(sat.footprint()).is_ok() {
            let mut copy = sat.rewound(level);
            self.inspection.conflict = self.overload(&mut copy, &mut cost, budget)?;
            if wants_holes && self.inspection.conflict.is_none() {
                self.inspection.holes = values::holes(&self.simplex, &self.ladders, &mut copy, budget)?;
            }
            cost += copy.counters.work() - sat.counters.work() + sat.footprint() as u64 / BYTES_PER_WORK;
        }
        budget.spend(cost);
        let work = sat.counters.work() + self.work();
        let last = &mut self.inspection;
        (last.conflicts, last.work, last.cost, last.has_new_ranges) =
            (sat.counters.conflicts, work, cost, false);
        Ok(last.conflict.is_some() || !last.holes.is_empty())
    }

    /// True literals under which some tasks do not fit.
    fn overload(&self, sat: &mut Sat, cost: &mut u64, budget: &Budget) -> Result<Option<Vec<Lit>>, Stop> {
        let exclusions = self.exclusions(sat, 10 * INSPECTION_FUEL as u64, budget)?;
        if exclusions.len() < FEWEST_TASKS {
            return Ok(None);
        }
        let facts = sat.assignment().trail().iter().filter_map(|&lit| Some((self.precedence(lit)?, lit)));
        let Some(mut shop) = Shop::new(Graph::new(facts, INSPECTION_FUEL), &exclusions, self.unit()) else {
            return Ok(None);
        };
        let conflict = shop.refute(budget)?;
        *cost += 4 * (INSPECTION_FUEL - shop.graph.fuel) as u64;
        Ok(conflict)
    }

    /// Adds the clauses of the last inspection, which the theory implies.
    pub fn amend(&mut self, sat: &mut Sat, budget: &Budget) -> Result<(), Stop> {
        if let Some(conflict) = self.inspection.conflict.take() {
            sat.add_clause(&conflict.into_iter().map(|lit| !lit).collect::<Vec<Lit>>());
        }
        let holes = std::mem::take(&mut self.inspection.holes);
        self.inspection.values.part(holes, &self.simplex, &self.ladders, sat, budget)
    }
}
