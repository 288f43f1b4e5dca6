//! The bounds and differences that hold at present, as a graph.

use std::collections::VecDeque;

use crate::base::{Map, Set};
use crate::sat::Lit;
use crate::theory::arith::simplex::Unknown;

/// An unknown, or `None` for zero.
pub type Point = Option<Unknown>;

/// `later >= earlier + gap`
#[derive(Clone, Copy)]
pub struct Precedence {
    pub earlier: Point,
    pub later: Point,
    pub gap: i64,
}

#[derive(Clone, Copy)]
pub enum Direction {
    Later,
    Earlier,
}

#[derive(Clone, Copy)]
struct Edge {
    end: Point,
    gap: i64,
    reason: Lit,
}

pub struct Graph {
    edges: [Map<Point, Vec<Edge>>; 2],
    /// The edges that searches may still follow. It also ends them on a contradictory cycle.
    pub fuel: usize,
}

/// How far points lie at least from a source. Each has the edge back to the point before it.
pub struct Paths(Map<Point, Edge>);

impl Paths {
    pub fn gap(&self, point: Point) -> Option<i64> {
        self.0.get(&point).map(|edge| edge.gap)
    }

    /// The literals that imply the gap of `point`, or a contradiction.
    pub fn reasons(&self, mut point: Point) -> impl Iterator<Item = Lit> {
        let mut seen = Set::default();
        std::iter::from_fn(move || {
            let edge = self.0.get(&point).filter(|_| seen.insert(point))?;
            point = edge.end;
            Some(edge.reason)
        })
    }
}

impl Graph {
    pub fn new(facts: impl Iterator<Item = (Precedence, Lit)>, fuel: usize) -> Graph {
        let mut edges: [Map<Point, Vec<Edge>>; 2] = Default::default();
        for (Precedence { earlier, later, gap }, reason) in facts {
            edges[Direction::Later as usize].entry(earlier).or_default().push(Edge {
                end: later,
                gap,
                reason,
            });
            edges[Direction::Earlier as usize].entry(later).or_default().push(Edge {
                end: earlier,
                gap,
                reason,
            });
        }
        Graph { edges, fuel }
    }

    /// The point from which most others are measured: zero, or an unknown that stands for it.
    pub fn origin(&self) -> Option<Point> {
        let degree = |point: &Point| {
            self.edges.iter().filter_map(|edges| edges.get(point)).map(Vec::len).sum::<usize>()
        };
        self.edges[0].keys().copied().max_by_key(|point| (degree(point), *point))
    }

    /// The longest paths from `source` in `direction` that do not pass `avoided`. Each gap is implied, though
    /// with no fuel left it need not be the best.
    pub fn paths(&mut self, source: Point, direction: Direction, avoided: Option<Point>) -> Paths {
        let start = Edge { end: source, gap: 0, reason: Lit::TRUE };
        let mut best: Map<Point, Edge> = [(source, start)].into_iter().collect();
        let (mut pending, mut queued) = (VecDeque::from([source]), Set::default());
        while let Some(point) = pending.pop_front().filter(|_| self.fuel > 0) {
            queued.remove(&point);
            for &Edge { end, gap, reason } in self.edges[direction as usize].get(&point).into_iter().flatten()
            {
                self.fuel = self.fuel.saturating_sub(1);
                let gap = best[&point].gap + gap;
                if best.get(&end).is_none_or(|known| known.gap < gap) {
                    best.insert(end, Edge { end: point, gap, reason });
                    pending.extend((Some(end) != avoided && queued.insert(end)).then_some(end));
                }
            }
        }
        Paths(best)
    }
}
