//! Drops an asserted bound if a tighter one on the same term is asserted too. Each would cost an atom.

use super::problem::Problem;
use super::rewrite::split_sign;
use crate::base::Map;
use crate::budget::{Budget, Stop};
use crate::number::Rational;
use crate::term::{Op, TermId, TermStore};
use crate::tuning::MANY_LOOSE_BOUNDS;

/// The bounds on one side of one term, all strict or none.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Kind {
    term: TermId,
    is_upper: bool,
    is_strict: bool,
}

/// The kind of a bound, and a measure that is less for a tighter one.
fn bound(terms: &TermStore, formula: TermId) -> Option<(Kind, Rational)> {
    let (atom, holds) = split_sign(terms, formula);
    let (Op::Le, &[left, right]) = (terms.op(atom), terms.args(atom)) else { return None };
    let (term, limit, is_upper) = match terms.as_number(right) {
        Some(limit) => (left, limit, holds),
        None => (right, terms.as_number(left)?, !holds),
    };
    Some((Kind { term, is_upper, is_strict: !holds }, if is_upper { limit } else { -&limit }))
}

pub fn run(terms: &mut TermStore, problem: &mut Problem, budget: &Budget) -> Result<(), Stop> {
    drop_if_many(MANY_LOOSE_BOUNDS, terms, problem, budget)
}

pub(super) fn drop_if_many(
    many: usize,
    terms: &TermStore,
    problem: &mut Problem,
    budget: &Budget,
) -> Result<(), Stop> {
    if problem.assertions.len() < many {
        return Ok(());
    }
    let mut tightest: Map<Kind, usize> = Map::default();
    let mut is_loose = vec![false; problem.assertions.len()];
    for (at, &formula) in problem.assertions.iter().enumerate() {
        budget.tick()?;
        let Some((kind, room)) = bound(terms, formula) else { continue };
        let best = tightest.entry(kind).or_insert(at);
        if *best != at {
            let is_tighter = bound(terms, problem.assertions[*best]).is_some_and(|(_, least)| room < least);
            is_loose[if is_tighter { std::mem::replace(best, at) } else { at }] = true;
        }
    }
    if is_loose.iter().filter(|&&it| it).count() >= many {
        let mut is_loose = is_loose.into_iter();
        problem.assertions.retain(|_| is_loose.next() == Some(false));
    }
    Ok(())
}
