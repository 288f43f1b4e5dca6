//! From a rational point to an integer one: which technique to try when.
//!
//! Branching and cuts go through the SAT solver, so that it learns from them. They alone may run for ever
//! on unbounded or thin regions, so they take turns with the lattice search, which is complete and is
//! allowed more effort each time that it gives up.

mod basis;
mod branch_and_bound;
mod cube;
mod diophantine;
mod effort;
mod gcd_test;
mod gomory;
mod lattice;
mod outcome;
mod patch;
mod projection;
mod proof_cut;
mod system;

pub use outcome::Step;

use super::Arith;
use super::simplex::{Side, Unknown};
use crate::budget::{Budget, Stop};
use crate::number::Int;
use crate::sat::{Assignment, Lit};
use crate::tuning::{FIRST_LATTICE_EFFORT, GOMORY_PERIOD, PATCHED_AT_MOST, PLAIN_BRANCHES, PROOF_CUT_PERIOD};
use effort::{Effort, Halt};
use outcome::Verdict;
use system::System;

#[derive(Clone)]
pub struct Strategy {
    steps: u64,
    /// The step and the time on the work clock before which the lattice search rests.
    lattice_rest: (u64, u64),
    lattice_effort: u64,
    pub lattice_work: u64,
}

impl Default for Strategy {
    fn default() -> Self {
        Strategy {
            steps: 0,
            lattice_rest: (PLAIN_BRANCHES, 0),
            lattice_effort: FIRST_LATTICE_EFFORT,
            lattice_work: 0,
        }
    }
}

impl Arith {
    /// The next move at a complete assignment. `outside_work` is what the caller has spent so far.
    pub fn integer_step(
        &mut self,
        assignment: &Assignment,
        outside_work: u64,
        rng: &mut fastrand::Rng,
        budget: &Budget,
    ) -> Result<Step, Stop> {
        if !self.catch_up(assignment) || !self.simplex.check(budget)? {
            return Ok(Step::Conflict(self.simplex.conflict.clone()));
        }
        let mut fractional = self.fractional();
        if (1..=PATCHED_AT_MOST).contains(&fractional.len()) {
            self.simplex.attach_bounded(budget)?;
            for &unknown in &fractional {
                budget.check()?;
                patch::patch(&mut self.simplex, unknown);
            }
            fractional = self.fractional();
        }
        if fractional.is_empty() {
            return Ok(Step::Integral);
        }
        if let Some(conflict) =
            fractional.iter().find_map(|&unknown| gcd_test::refute(&self.simplex, unknown))
        {
            return Ok(Step::Conflict(conflict));
        }
        self.strategy.steps += 1;
        self.simplex.work += self.ladders.len() as u64;
        let (steps, clock) = (self.strategy.steps, self.simplex.work + outside_work);
        let is_costly = self.simplex.work > FIRST_LATTICE_EFFORT / 8 && steps == 1;
        if (steps >= self.strategy.lattice_rest.0 || is_costly)
            && clock >= self.strategy.lattice_rest.1
            && let Some(step) = self.search_lattice(&fractional, clock, budget)?
        {
            return Ok(step);
        }
        rng.shuffle(&mut fractional);
        let cut = if steps.is_multiple_of(PROOF_CUT_PERIOD) {
            proof_cut::split(&self.simplex, fractional[0], budget)?
        } else if steps.is_multiple_of(GOMORY_PERIOD) {
            gomory::best_cut(&self.simplex, &fractional)
        } else {
            None
        };
        Ok(cut.unwrap_or_else(|| self.branch(&fractional)))
    }

    fn fractional(&self) -> Vec<Unknown> {
        let simplex = &self.simplex;
        let original =
            simplex.unknowns().filter(|&unknown| !simplex.is_slack(unknown) && !simplex.is_real(unknown));
        original.filter(|&unknown| simplex.row_of(unknown).is_some_and(|row| !row.is_integral())).collect()
    }

    /// Splits the unknown with the fewest values left. An unbounded one goes towards zero first.
    fn branch(&self, fractional: &[Unknown]) -> Step {
        let width = |unknown: Unknown| {
            Some(
                &self.simplex.bound(unknown, Side::Upper)?.value
                    - &self.simplex.bound(unknown, Side::Lower)?.value,
            )
        };
        let narrowest = fractional.iter().filter_map(|&unknown| Some((width(unknown)?, unknown)));
        let narrowest = narrowest.min_by(|a, b| a.0.cmp(&b.0)).filter(|(width, _)| width.bits() <= 10);
        let unknown = narrowest.as_ref().map_or(fractional[0], |&(_, unknown)| unknown);
        let value = self.simplex.value(unknown);
        let first = if narrowest.is_some() { value.round() == value.floor() } else { value.is_positive() };
        Step::Split { form: vec![(unknown, Int::ONE)], limit: value.floor(), first }
    }

    fn search_lattice(
        &mut self,
        fractional: &[Unknown],
        clock: u64,
        budget: &Budget,
    ) -> Result<Option<Step>, Stop> {
        let (system, originals) = System::around(&self.simplex, fractional);
        let mut effort = Effort::new(
            self.strategy.lattice_effort.max(4 * self.simplex.work / self.strategy.steps),
            budget,
        );
        let verdict = projection::without_reals(system, &mut effort)
            .and_then(|system| lattice::solve(system, &mut effort));
        self.strategy.lattice_work += effort.spent;
        match verdict {
            Ok(Verdict::Refuted(conflict)) => Ok(Some(Step::Conflict(conflict))),
            Ok(Verdict::Point(values)) if self.simplex.has_reals() => {
                let mut integers: Vec<_> = originals.into_iter().zip(values).collect();
                integers.retain(|(unknown, _)| !self.simplex.is_real(*unknown));
                self.simplex.approach(integers, Lit::TRUE, budget)?;
                if !self.simplex.check(budget)? {
                    return Ok(Some(Step::Conflict(self.simplex.conflict.clone())));
                }
                let fractional = self.fractional();
                Ok(Some(if fractional.is_empty() { Step::Integral } else { self.branch(&fractional) }))
            }
            Ok(Verdict::Point(values)) => {
                let mut point: Vec<Int> = Vec::new();
                for unknown in self.simplex.unknowns() {
                    let known = !self.simplex.is_slack(unknown);
                    point.push(if known { self.simplex.value(unknown).floor() } else { Int::ZERO });
                }
                originals.into_iter().zip(values).for_each(|(unknown, value)| point[unknown] = value);
                self.simplex.move_to(&point);
                Ok(Some(Step::Integral))
            }
            Err(Halt::Stopped(stop)) => Err(stop),
            Err(Halt::Exhausted) => {
                self.strategy.lattice_rest = (self.strategy.steps + PLAIN_BRANCHES, clock + effort.spent);
                self.strategy.lattice_effort = self.strategy.lattice_effort.saturating_mul(2);
                Ok(None)
            }
        }
    }
}
