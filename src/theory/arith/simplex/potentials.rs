//! A first point for very many differences, by longest paths (Goldberg and Radzik).
//!
//! Pivoting along a chain `x < y < z ...` gives each unknown a row as long as the chain before it. This takes
//! a few sweeps instead. It only moves the point or finds a conflict, and the simplex sees to all else.

use super::{Place, Side, Simplex, Unknown};
use crate::budget::{Budget, Stop};
use crate::number::Int;
use crate::tuning::{MANY_SUSPECTS, MOST_SWEEPS};

/// An unknown's index, or one past the last for zero.
type Node = usize;

/// `height[to] >= height[from] + gap`, by the bound of `unknown` on `side`.
struct Edge {
    from: Node,
    to: Node,
    gap: i64,
    unknown: Unknown,
    side: Side,
}

struct Landscape {
    /// By `from`.
    edges: Vec<Edge>,
    /// Where each node's edges start, and where the last one's end.
    starts: Vec<usize>,
    heights: Vec<i128>,
}

/// The nodes that must rise, each after all that it lifts; or the edges of a cycle that would rise for ever.
enum Sweep {
    Order(Vec<Node>),
    Cycle(Vec<usize>),
}

impl Landscape {
    /// By how much the edge is broken.
    fn excess(&self, edge: usize) -> i128 {
        let Edge { from, to, gap, .. } = self.edges[edge];
        self.heights[from] + i128::from(gap) - self.heights[to]
    }

    /// A depth-first search from the broken edges, along those that have no room left.
    fn sweep(&self, budget: &Budget) -> Result<Sweep, Stop> {
        let (mut order, mut is_seen) = (Vec::new(), vec![false; self.heights.len()]);
        // For a node on the path, its depth and the excess along the path up to it.
        let mut places: Vec<Option<(usize, i128)>> = vec![None; self.heights.len()];
        for root in (0..self.edges.len()).filter(|&edge| self.excess(edge) > 0) {
            let root = self.edges[root].from;
            if std::mem::replace(&mut is_seen[root], true) {
                continue;
            }
            places[root] = Some((0, 0));
            // Each node, with the edge after the one that the path takes from it.
            let mut path = vec![(root, self.starts[root])];
            while let Some((node, next)) = path.last_mut() {
                let (node, edge) = (*node, std::mem::replace(next, *next + 1));
                if edge == self.starts[node + 1] {
                    budget.tick()?;
                    places[node] = None;
                    order.push(node);
                    path.pop();
                } else if self.excess(edge) >= 0 {
                    let (to, total) =
                        (self.edges[edge].to, places[node].map_or(0, |it| it.1) + self.excess(edge));
                    if let Some((depth, _)) = places[to].filter(|&(_, before)| total > before) {
                        return Ok(Sweep::Cycle(path[depth..].iter().map(|&(_, next)| next - 1).collect()));
                    }
                    if !std::mem::replace(&mut is_seen[to], true) {
                        places[to] = Some((path.len(), total));
                        path.push((to, self.starts[to]));
                    }
                }
            }
        }
        Ok(Sweep::Order(order))
    }

    fn lift(&mut self, order: &[Node]) {
        for &node in order.iter().rev() {
            for edge in self.starts[node]..self.starts[node + 1] {
                let rise = self.excess(edge).max(0);
                self.heights[self.edges[edge].to] += rise;
            }
        }
    }
}

impl<R: Copy> Simplex<R> {
    /// Whether a large share of all bounds has come at once, before the first pivot.
    #[inline]
    pub(super) fn is_flooded(&self) -> bool {
        self.pivots == 0
            && self.suspects.len() >= MANY_SUSPECTS.max(self.states.len() / 8)
            && self.bounds.len() >= 2 * self.levelled
    }

    /// Moves to a point that keeps all bounds on unknowns and their differences, if a few sweeps find one.
    /// Returns `false`, with `conflict` set, if they show that there is none.
    pub(super) fn level(&mut self, budget: &Budget) -> Result<bool, Stop> {
        let Some(mut landscape) = self.landscape() else { return Ok(true) };
        for _ in 0..MOST_SWEEPS {
            self.work += (landscape.edges.len() + landscape.heights.len()) as u64;
            match landscape.sweep(budget)? {
                Sweep::Order(order) if order.is_empty() => return self.rest_on(&landscape.heights, budget),
                Sweep::Order(order) => landscape.lift(&order),
                Sweep::Cycle(cycle) => {
                    let edges = || cycle.iter().map(|&edge| &landscape.edges[edge]);
                    debug_assert!(edges().map(|edge| i128::from(edge.gap)).sum::<i128>() > 0);
                    // Strict bounds on reals may only need finer steps.
                    if edges().any(|edge| self.is_real(edge.unknown)) {
                        break;
                    }
                    let bounds = edges().filter_map(|edge| self.bound(edge.unknown, edge.side));
                    self.conflict = bounds.map(|bound| bound.reason).collect();
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    fn rest_on(&mut self, heights: &[i128], budget: &Budget) -> Result<bool, Stop> {
        for unknown in self.unknowns() {
            budget.tick()?;
            let value = Int::from(heights[unknown.index()] - heights[self.states.len()]);
            if self.is_non_basic(unknown) && value != *self.resting_value(unknown) {
                self.shift(unknown, &(value - self.resting_value(unknown)));
            }
        }
        Ok(true)
    }

    /// `None` if a number does not fit a word.
    fn landscape(&self) -> Option<Landscape> {
        let zero = self.states.len();
        let (mut edges, mut heights) = (Vec::new(), vec![0; zero + 1]);
        for unknown in self.unknowns() {
            debug_assert_eq!(self.is_slack(unknown), self.states[unknown].place != Place::NonBasic);
            let (high, low) = match self.definition(unknown) {
                [] => {
                    heights[unknown.index()] = self.resting_value(unknown).to_i64()?.into();
                    (unknown.index(), zero)
                }
                [(x, p), (y, q)] if p.is_one() && *q == Int::MINUS_ONE => (x.index(), y.index()),
                _ => continue,
            };
            for (side, from, to, sign) in [(Side::Lower, low, high, 1), (Side::Upper, high, low, -1)] {
                if let Some(bound) = self.bound(unknown, side) {
                    edges.push(Edge {
                        from,
                        to,
                        gap: bound.value.to_i64()?.checked_mul(sign)?,
                        unknown,
                        side,
                    });
                }
            }
        }
        edges.sort_by_key(|edge| edge.from);
        let mut starts = vec![0; zero + 2];
        edges.iter().for_each(|edge| starts[edge.from + 1] += 1);
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
        Some(Landscape { edges, starts, heights })
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    /// A bound on an unknown or a difference. Its position is its reason.
    type Limit = (Unknown, Side, Int);

    fn bounded(
        blank: &Simplex<usize>,
        limits: &[Limit],
        kept: impl Fn(usize) -> bool,
    ) -> Option<Simplex<usize>> {
        let mut simplex = blank.clone();
        let mut limits = limits.iter().enumerate().filter(|&(at, _)| kept(at));
        limits.all(|(at, (x, side, value))| simplex.tighten(*x, *side, value.clone(), at)).then_some(simplex)
    }

    #[test]
    fn longest_paths_agree_with_pivots() {
        let (budget, mut tally) = (Budget::default(), [0; 3]);
        for seed in 0..500 {
            let (mut rng, mut blank) = (Rng::with_seed(seed), Simplex::default());
            let mut all: Vec<Unknown> = (0..rng.usize(2..10)).map(|_| blank.add_unknown()).collect();
            for (high, low) in (0..all.len()).flat_map(|low| (0..low).map(move |high| (high, low))) {
                all.push(blank.add_slack([(all[high], Int::ONE), (all[low], Int::MINUS_ONE)].into()));
            }
            let limit = |_| {
                (
                    all[rng.usize(..all.len())],
                    [Side::Lower, Side::Upper][rng.usize(..2)],
                    rng.i64(-4..5).into(),
                )
            };
            let limits: Vec<Limit> = (0..all.len() / 2 + 2).map(limit).collect();
            let Some(mut simplex) = bounded(&blank, &limits, |_| true) else { continue };
            let expected = simplex.clone().check(&budget).unwrap();
            let goes_on = simplex.level(&budget).unwrap();
            if expected {
                let holds = |(x, side, value): &Limit| simplex.compare(*x, value) != side.beyond();
                assert!(goes_on && limits.iter().all(holds), "seed {seed}");
            } else if !goes_on {
                let core = bounded(&blank, &limits, |at| simplex.conflict.contains(&at));
                assert_eq!(core.unwrap().check(&budget), Ok(false), "seed {seed}");
            }
            tally[usize::from(expected) + usize::from(goes_on)] += 1;
        }
        let [cycles, left_to_pivots, points] = tally;
        assert!(cycles > 50 && left_to_pivots < 5 && points > 50, "{tally:?}");
    }
}
