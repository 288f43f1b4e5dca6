//! Finds the pairs of unknowns that must keep apart, by probing the gap between two atoms on their difference.

use super::graph::{Point, Precedence};
use super::overload::Exclusion;
use crate::base::Map;
use crate::budget::{Budget, Stop};
use crate::number::Int;
use crate::sat::{Lit, Probe, Sat};
use crate::theory::arith::simplex::Unknown;
use crate::theory::arith::{Arith, GRAINS};
use crate::tuning::{MACHINES_TRIED, RUNGS_TRIED};

/// Sums of this many bits stay far from overflow along any path.
const GAP_BITS: u64 = 40;

impl Arith {
    /// The distance between neighbouring integers in a `Precedence`. Reals count in grains.
    pub(super) fn unit(&self) -> i64 {
        if self.simplex.has_reals() { GRAINS.into() } else { 1 }
    }

    /// `[x, y]` if the unknown is `x - y`, both of one sort.
    pub(in crate::theory::arith) fn ends(&self, unknown: Unknown) -> Option<[Point; 2]> {
        match self.simplex.definition(unknown) {
            [] => Some([Some(unknown), None]),
            [(x, p), (y, q)] if p.is_one() && *q == Int::MINUS_ONE => Some([Some(*x), Some(*y)]),
            _ => None,
        }
    }

    /// What an arithmetic literal implies of a difference. Strictness is dropped.
    pub(super) fn precedence(&self, lit: Lit) -> Option<Precedence> {
        let atom = &self.atoms[self.find_atom(lit.var())?];
        let [x, y] = self.ends(atom.unknown)?;
        let (earlier, later, gap) =
            if lit.is_positive() { (x, y, -&atom.limit) } else { (y, x, &atom.limit + Int::ONE) };
        let gap = if self.simplex.is_real(atom.unknown) {
            gap.div_floor(&2.into())
        } else {
            gap * Int::from(self.unit())
        };
        Some(Precedence { earlier, later, gap: gap.to_i64().filter(|_| gap.bits() <= GAP_BITS)? })
    }

    /// For a literal, the integer differences that a clause with it says are not zero, each as the two literals
    /// that say so.
    fn machine_tests(&self, sat: &Sat) -> Map<Lit, Vec<[Lit; 2]>> {
        let mut tests: Map<Lit, Vec<[Lit; 2]>> = Map::default();
        let integer_unknown = |lit: Lit, limit: &Int| {
            let atom = &self.atoms[self.find_atom(lit.var())?];
            (atom.limit == *limit && !self.simplex.is_real(atom.unknown)).then_some(atom.unknown)
        };
        for clause in sat.long_clauses().filter(|clause| clause.len() <= 8) {
            for &less in clause.iter().filter(|lit| lit.is_positive()) {
                let Some(unknown) = integer_unknown(less, &Int::MINUS_ONE) else { continue };
                let is_greater =
                    |&&lit: &&Lit| !lit.is_positive() && integer_unknown(lit, &Int::ZERO) == Some(unknown);
                let Some(&greater) = clause.iter().find(is_greater) else { continue };
                for &other in clause.iter().filter(|&&lit| lit != less && lit != greater) {
                    tests.entry(other).or_default().push([less, greater]);
                }
            }
        }
        tests
    }

    /// Whether atoms lie on both sides of zero, as they do for two tasks that keep apart.
    pub(super) fn may_exclude(&self, slack: Unknown) -> bool {
        let ends = self.ladders[slack].front().zip(self.ladders[slack].back());
        ends.is_some_and(|((least, _), (greatest, _))| least.is_negative() && !greatest.is_negative())
    }

    pub(super) fn exclusions(
        &self,
        sat: &mut Sat,
        work: u64,
        budget: &Budget,
    ) -> Result<Vec<Exclusion>, Stop> {
        let (tests, end) = (self.machine_tests(sat), sat.counters.work().saturating_add(work));
        let mut found = Vec::new();
        for &slack in self.inspection.differences.iter() {
            if sat.counters.work() > end {
                break;
            }
            budget.tick()?;
            let ladder = &self.ladders[slack];
            let zero = ladder.partition_point(|(limit, _)| limit.is_negative());
            // The widest gaps around zero come first.
            let below = ladder.range(zero.saturating_sub(RUNGS_TRIED)..zero).map(|(_, var)| var.lit(true));
            let above = || {
                ladder.range(zero..ladder.len().min(zero + RUNGS_TRIED)).rev().map(|(_, var)| var.lit(false))
            };
            let mut ways = below.flat_map(|first| above().map(move |second| [first, second]));
            found.extend(ways.find_map(|ways| self.exclusion(sat, ways, &tests)));
        }
        Ok(found)
    }

    fn exclusion(&self, sat: &mut Sat, ways: [Lit; 2], tests: &Map<Lit, Vec<[Lit; 2]>>) -> Option<Exclusion> {
        let orders = [self.precedence(ways[0])?, self.precedence(ways[1])?];
        // A settled order is an edge of the graph, and says nothing of the other task's length.
        if orders.iter().any(|order| order.gap <= 0) || ways.iter().any(|&way| sat.assignment().is_true(way))
        {
            return None;
        }
        let implied = match sat.probe(&[!ways[0], !ways[1]]) {
            Probe::Refuted(support) => return Some(Exclusion { orders, machines: None, support }),
            Probe::Consistent(implied) => implied,
        };
        let candidates = implied.iter().filter_map(|&lit| tests.get(&!lit)).flatten();
        candidates.take(MACHINES_TRIED).find_map(|&[less, greater]| {
            let Precedence { earlier, later, .. } = self.precedence(less)?;
            match sat.probe(&[!ways[0], !ways[1], !less, !greater]) {
                Probe::Refuted(support) => {
                    Some(Exclusion { orders, machines: Some([earlier, later]), support })
                }
                Probe::Consistent(_) => None,
            }
        })
    }
}
