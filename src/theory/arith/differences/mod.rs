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
use crate::tuning::{FEWEST_TASKS, INSPECTION_CONFLICTS, INSPECTION_FUEL, INSPECTION_REST};
use graph::{Direction, Graph};
use overload::Shop;
use values::Values;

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
}

impl Arith {
    pub fn wants_inspection(&self, conflicts: u64, work: u64) -> bool {
        let last = &self.inspection;
        last.has_new_ranges
            || (last.differences.len() >= FEWEST_TASKS
                && conflicts >= last.conflicts + INSPECTION_CONFLICTS.max(last.conflicts / 8)
                && work + self.work() >= last.work + INSPECTION_REST * last.cost)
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

    /// Adds clauses that the theory implies. Just the assumptions are decided, and propagation is complete.
    pub fn inspect(&mut self, sat: &mut Sat, budget: &Budget) -> Result<(), Stop> {
        let before = sat.counters.work();
        let exclusions = self.exclusions(sat, 10 * INSPECTION_FUEL as u64, budget)?;
        let mut cost = (sat.assignment().var_count() + self.inspection.differences.len()) as u64;
        let mut conflict = None;
        if exclusions.len() >= FEWEST_TASKS {
            let facts = sat.assignment().trail().iter().filter_map(|&lit| Some((self.precedence(lit)?, lit)));
            if let Some(mut shop) = Shop::new(Graph::new(facts, INSPECTION_FUEL), &exclusions, self.unit()) {
                conflict = shop.refute(budget)?;
                cost += 4 * (INSPECTION_FUEL - shop.graph.fuel) as u64;
            }
        }
        let has_new_ranges = std::mem::take(&mut self.inspection.has_new_ranges);
        match conflict {
            Some(conflict) => sat.add_clause(&conflict.into_iter().map(|lit| !lit).collect::<Vec<Lit>>()),
            None if has_new_ranges => {
                self.inspection.values.part(&self.simplex, &self.ladders, sat, budget)?
            }
            None => {}
        }
        let work = sat.counters.work() + self.work();
        let last = &mut self.inspection;
        (last.conflicts, last.work, last.cost) =
            (sat.counters.conflicts, work, cost + sat.counters.work() - before);
        Ok(())
    }
}
