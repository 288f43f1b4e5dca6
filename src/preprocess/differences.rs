//! The bounds and differences that the assertions state outright, as a graph.

use std::collections::VecDeque;

use super::rewrite::split_sign;
use crate::base::{Map, Set};
use crate::term::{Linear, Op, TermId, TermStore};

/// Sums of this many bits stay far from overflow along any path.
const GAP_BITS: u64 = 30;

/// `later >= earlier + gap`. A plain bound has `TermId::ZERO` on one side.
#[derive(Clone, Copy)]
pub struct Precedence {
    pub earlier: TermId,
    pub later: TermId,
    pub gap: i64,
}

impl Precedence {
    pub fn of(terms: &TermStore, formula: TermId) -> Option<Precedence> {
        let (atom, positive) = split_sign(terms, formula);
        let (Op::Le, &[a, b]) = (terms.op(atom), terms.args(atom)) else { return None };
        if terms.is_real(a) {
            return None;
        }
        let own = Precedence::at_most_zero(&terms.difference(a, b))?;
        Some(if positive { own } else { own.opposite() })
    }

    /// `linear <= 0`
    pub fn at_most_zero(linear: &Linear) -> Option<Precedence> {
        let (earlier, later) = match &linear.monomials[..] {
            monomials if monomials.iter().any(|(_, factor)| !factor.is_unit()) => return None,
            [(x, p)] if p.is_one() => (*x, TermId::ZERO),
            [(x, _)] => (TermId::ZERO, *x),
            [(x, p), (y, q)] | [(y, q), (x, p)] if p.is_one() && !q.is_one() => (*x, *y),
            _ => return None,
        };
        let gap = linear.constant.to_i64().filter(|_| linear.constant.bits() <= GAP_BITS)?;
        Some(Precedence { earlier, later, gap })
    }

    pub fn opposite(self) -> Precedence {
        Precedence { earlier: self.later, later: self.earlier, gap: 1 - self.gap }
    }
}

#[derive(Clone, Copy)]
pub enum Direction {
    Later,
    Earlier,
}

pub struct Graph {
    /// For each direction and term, its neighbours with their gaps.
    edges: [Map<TermId, Vec<(TermId, i64)>>; 2],
    /// The edges that searches may still follow. It also ends them on a contradictory cycle.
    fuel: usize,
}

impl Graph {
    pub fn new(terms: &TermStore, assertions: &[TermId], fuel: usize) -> Graph {
        let mut edges: [Map<TermId, Vec<_>>; 2] = Default::default();
        for Precedence { earlier, later, gap } in
            assertions.iter().filter_map(|&it| Precedence::of(terms, it))
        {
            edges[Direction::Later as usize].entry(earlier).or_default().push((later, gap));
            edges[Direction::Earlier as usize].entry(later).or_default().push((earlier, gap));
        }
        Graph { edges, fuel }
    }

    /// The term from which most others are measured: zero, or a constant that stands for it.
    pub fn origin(&self) -> Option<TermId> {
        let degree = |term: &TermId| {
            self.edges.iter().filter_map(|edges| edges.get(term)).map(Vec::len).sum::<usize>()
        };
        self.edges[0].keys().copied().max_by_key(|term| (degree(term), *term))
    }

    /// How far each term lies at least from `source` in `direction`, by paths that do not pass `avoided`.
    /// Each figure is implied, though with no fuel left it need not be the best.
    pub fn gaps(
        &mut self,
        source: TermId,
        direction: Direction,
        avoided: Option<TermId>,
    ) -> Map<TermId, i64> {
        let mut gaps: Map<TermId, i64> = [(source, 0)].into_iter().collect();
        let (mut pending, mut queued) = (VecDeque::from([source]), Set::default());
        while let Some(term) = pending.pop_front().filter(|_| self.fuel > 0) {
            queued.remove(&term);
            for &(next, gap) in self.edges[direction as usize].get(&term).into_iter().flatten() {
                self.fuel = self.fuel.saturating_sub(1);
                let reached = gaps[&term] + gap;
                if gaps.get(&next).is_none_or(|&known| known < reached) {
                    gaps.insert(next, reached);
                    pending.extend((Some(next) != avoided && queued.insert(next)).then_some(next));
                }
            }
        }
        gaps
    }
}
