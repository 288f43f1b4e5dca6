//! Depth-first branch and bound on a system of its own, with backjumping.

use std::collections::BTreeSet;

use super::effort::{Effort, Halt};
use super::outcome::Verdict;
use super::system::{Support, System};
use crate::base::deep;
use crate::number::Int;
use crate::theory::arith::simplex::{Side, Simplex, Unknown};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    Given(Support),
    /// The branch taken at this depth.
    Branch(u32),
}

pub struct Relaxation {
    pub simplex: Simplex<Cause>,
    /// The unknown that stands for each constraint's form.
    pub rows: Vec<Unknown>,
    dimension: usize,
}

impl Relaxation {
    /// The rational relaxation at a feasible point, or the verdict that there is none.
    pub fn new(system: &System, effort: &mut Effort) -> Result<Result<Relaxation, Verdict>, Halt> {
        let (mut simplex, rows) = system.skeleton();
        let consistent = system.constraints.iter().zip(&rows).all(|(constraint, &row)| {
            let mut sides = constraint.sides();
            sides.all(|(side, limit)| {
                simplex.tighten(row, side, limit.value.clone(), Cause::Given(limit.support))
            })
        });
        Ok(if consistent && effort.check(&mut simplex)? {
            Ok(Relaxation { simplex, rows, dimension: system.dimension })
        } else {
            Err(refuted(system, simplex.conflict))
        })
    }

    /// Branches on the last fractional unknown first.
    pub fn search(mut self, system: &System, effort: &mut Effort) -> Result<Verdict, Halt> {
        Ok(match self.descend(0, effort)? {
            Some(causes) => refuted(system, causes),
            None => Verdict::Point(
                (0..self.dimension).map(|at| self.simplex.value(Unknown::new(at)).floor()).collect(),
            ),
        })
    }

    /// Why there is no integer point here; `None` if the simplex now stands on one.
    fn descend(&mut self, depth: u32, effort: &mut Effort) -> Result<Option<BTreeSet<Cause>>, Halt> {
        effort.spend(100 + self.dimension as u64)?;
        let mut unknowns = (0..self.dimension).rev().map(Unknown::new);
        let Some(unknown) =
            unknowns.find(|&unknown| self.simplex.row_of(unknown).is_some_and(|row| !row.is_integral()))
        else {
            return Ok(None);
        };
        let value = self.simplex.value(unknown);
        let mut branches = [(Side::Upper, value.floor()), (Side::Lower, value.floor() + Int::ONE)];
        if value.round() != value.floor() {
            branches.reverse();
        }
        let mut causes = BTreeSet::new();
        for (side, limit) in branches {
            let mark = self.simplex.bound_count();
            let feasible = self.simplex.tighten(unknown, side, limit, Cause::Branch(depth))
                && effort.check(&mut self.simplex)?;
            let mut failure = if feasible {
                let Some(failure) = deep(|| self.descend(depth + 1, effort))? else { return Ok(None) };
                failure
            } else {
                self.simplex.conflict.iter().copied().collect()
            };
            self.simplex.retract(mark);
            if !failure.remove(&Cause::Branch(depth)) {
                return Ok(Some(failure));
            }
            causes.append(&mut failure);
        }
        Ok(Some(causes))
    }
}

fn refuted(system: &System, causes: impl IntoIterator<Item = Cause>) -> Verdict {
    Verdict::Refuted(system.supports.literals(causes.into_iter().filter_map(|cause| match cause {
        Cause::Given(support) => Some(support),
        Cause::Branch(_) => None,
    })))
}
