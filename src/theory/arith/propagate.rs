//! Bound propagation over the slacks' definitions, which are short and do not change as the tableau does.
//!
//! A definition is read as `Σ coefficient · part - slack = 0`. If all terms but one are bounded on one side,
//! the last is bounded on the other.

use std::ops::Range;

use super::simplex::{Side, Simplex, Unknown};
use crate::budget::{Budget, Stop};
use crate::number::Int;
use crate::sat::{Assignment, Lit, Var};

#[derive(Clone, Default)]
pub struct Propagator {
    /// For each unknown, the slacks whose equation it occurs in, and whether its coefficient is negative.
    occurrences: Vec<Vec<(Unknown, bool)>>,
    /// Equations with a new bound on the given side of one of their terms.
    queue: Vec<(Unknown, Side)>,
    queued: Vec<[bool; 2]>,
    reasons: Vec<Lit>,
    reason_of: Vec<Range<u32>>,
}

impl Propagator {
    pub fn add_unknown(&mut self) {
        self.occurrences.push(Vec::new());
        self.queued.push([false; 2]);
    }

    pub fn add_slack(&mut self, slack: Unknown, definition: &[(Unknown, Int)]) {
        self.add_unknown();
        self.occurrences[slack].push((slack, true));
        for (part, coefficient) in definition {
            self.occurrences[*part].push((slack, coefficient.is_negative()));
        }
    }

    pub fn note_bound(&mut self, unknown: Unknown, side: Side) {
        for &(slack, negative) in &self.occurrences[unknown] {
            let side = if negative { side.opposite() } else { side };
            if !std::mem::replace(&mut self.queued[slack][side as usize], true) {
                self.queue.push((slack, side));
            }
        }
    }

    pub fn reason(&self, var: Var) -> &[Lit] {
        let range = &self.reason_of[var];
        &self.reasons[range.start as usize..range.end as usize]
    }

    pub fn mark(&self) -> usize {
        self.reasons.len()
    }

    pub fn retract(&mut self, mark: usize) {
        self.reasons.truncate(mark);
        for (slack, side) in self.queue.drain(..) {
            self.queued[slack][side as usize] = false;
        }
    }

    pub fn run(
        &mut self,
        simplex: &Simplex<Lit>,
        ladders: &[Vec<(Int, Var)>],
        assignment: &mut Assignment,
        budget: &Budget,
    ) -> Result<(), Stop> {
        self.reason_of.resize(assignment.var_count(), 0..0);
        while let Some((slack, side)) = self.queue.pop() {
            self.queued[slack][side as usize] = false;
            self.visit(simplex, ladders, assignment, slack, side);
            budget.tick()?;
        }
        Ok(())
    }

    fn visit(
        &mut self,
        simplex: &Simplex<Lit>,
        ladders: &[Vec<(Int, Var)>],
        assignment: &mut Assignment,
        slack: Unknown,
        side: Side,
    ) {
        let own = (slack, Int::MINUS_ONE);
        let terms = || std::iter::once(&own).chain(simplex.definition(slack));
        let bound_of =
            |(unknown, coefficient): &(Unknown, Int)| simplex.bound(*unknown, side.through(coefficient));
        let mut total = Int::ZERO;
        let mut unbounded = None;
        for term in terms() {
            match bound_of(term) {
                Some(bound) => total += &term.1 * &bound.value,
                None if unbounded.is_some() => return,
                None => unbounded = Some(term.0),
            }
        }
        for term @ (unknown, coefficient) in
            terms().filter(|term| unbounded.is_none_or(|only| only == term.0))
        {
            let rest = bound_of(term).map_or_else(|| -&total, |bound| coefficient * &bound.value - &total);
            let implied_side = side.opposite().through(coefficient);
            let implied = if implied_side == Side::Upper {
                rest.div_floor(coefficient)
            } else {
                rest.div_ceil(coefficient)
            };
            if simplex
                .bound(*unknown, implied_side)
                .is_some_and(|old| old.value.cmp(&implied) != implied_side.beyond())
            {
                continue;
            }
            let ladder = &ladders[unknown.index()];
            let rung = ladder.partition_point(|(limit, _)| *limit < implied);
            let rung = if implied_side == Side::Upper { rung } else { rung.wrapping_sub(1) };
            let Some(lit) = ladder.get(rung).map(|(_, var)| var.lit(implied_side == Side::Upper)) else {
                continue;
            };
            if assignment.is_open(lit) {
                let start = self.reasons.len() as u32;
                if assignment.level() > 0 {
                    let others = terms().filter(|other| other.0 != *unknown).filter_map(bound_of);
                    let reasons = others.map(|bound| bound.reason);
                    self.reasons.extend(reasons.filter(|reason| assignment.level_of(reason.var()) > 0));
                }
                self.reason_of[lit.var()] = start..self.reasons.len() as u32;
                assignment.imply(lit);
            }
        }
    }
}
