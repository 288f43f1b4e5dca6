//! The formulas of a problem in the order of their bearing on its goal, judged by the symbols that they share.
//!
//! This follows the relevance filter of Meng and Paulson. The next formula is the one in which the symbols met so
//! far weigh most against the new ones. A rare symbol weighs more than a common one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::base::{Map, Set};
use crate::budget::{Budget, Stop};
use crate::term::{FunId, Op, TermId, TermStore};
use crate::tuning::{FIRST_PREMISE_WEIGHT, PREMISE_DECAY};

#[derive(Clone, Copy)]
struct Bearing {
    known: f64,
    unknown: f64,
}

impl Bearing {
    /// The bits of positive floats are ordered as the floats are.
    fn score(self) -> u64 {
        (self.known / (self.known + self.unknown + 1.0)).to_bits()
    }
}

/// The positions of all `formulas`: first those of the goal, and the remotest last.
pub fn rank(
    terms: &TermStore,
    formulas: &[TermId],
    is_goal: impl Fn(usize) -> bool,
    budget: &Budget,
) -> Result<Vec<usize>, Stop> {
    let mut symbols = Vec::new();
    // A symbol leaves this once it has been met.
    let mut holders: Map<FunId, Vec<usize>> = Map::default();
    for (position, &formula) in formulas.iter().enumerate() {
        budget.check()?;
        symbols.push(symbols_of(terms, formula));
        symbols[position].iter().for_each(|&symbol| holders.entry(symbol).or_default().push(position));
    }
    // A float's logarithm would link the maths library, and loading that slows every start.
    let weight = |holders: &[usize]| 1.0 + 3.0 / f64::from((1 + holders.len()).ilog2());
    let total = |symbols: &Set<FunId>| symbols.iter().map(|symbol| weight(&holders[symbol])).sum();
    // `None` once the formula has its rank.
    let mut bearings: Vec<_> =
        symbols.iter().map(|it| Some(Bearing { known: 0.0, unknown: total(it) })).collect();
    let mut queue: BinaryHeap<_> =
        (0..formulas.len()).map(|at| (if is_goal(at) { u64::MAX } else { 0 }, Reverse(at))).collect();
    let (mut ranking, mut strength) = (Vec::new(), FIRST_PREMISE_WEIGHT);
    while let Some((_, Reverse(position))) = queue.pop() {
        budget.tick()?;
        if bearings[position].take().is_none() {
            continue;
        }
        ranking.push(position);
        for others in symbols[position].iter().filter_map(|symbol| holders.remove(symbol)) {
            let weight = weight(&others);
            for other in others {
                let Some(bearing) = &mut bearings[other] else { continue };
                bearing.known += if is_goal(position) { weight } else { strength * weight };
                bearing.unknown -= weight;
                queue.push((bearing.score(), Reverse(other)));
            }
        }
        if terms.has_quantifier(formulas[position]) {
            strength *= PREMISE_DECAY;
        }
    }
    Ok(ranking)
}

fn symbols_of(terms: &TermStore, formula: TermId) -> Set<FunId> {
    let symbol = |term: TermId| match terms.op(term) {
        Op::Apply(symbol) | Op::Construct(symbol) | Op::Field(symbol) | Op::Is(symbol) => Some(symbol),
        _ => None,
    };
    terms.subterms(&[formula]).into_iter().filter_map(symbol).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::SortId;

    #[test]
    fn formulas_follow_the_chain_of_symbols_from_the_goal_and_strangers_come_last() {
        let mut terms = TermStore::default();
        let [a, b, c, d, e, stranger] = [(); 6].map(|()| terms.fresh(SortId::INT));
        let pairs = [(stranger, TermId::ONE), (d, e), (a, b), (c, d), (b, c), (b, a)];
        let formulas = pairs.map(|(left, right)| terms.node(Op::Le, &[left, right]));
        assert_eq!(rank(&terms, &formulas, |at| at == 2, &Budget::default()), Ok(vec![2, 5, 4, 3, 1, 0]));
    }
}
