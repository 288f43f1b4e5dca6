//! Moves what both branches of an integer `ite` share out of it: `ite(c, x, x - 16)` is `x - 16 · ite(c, 0, 1)`.
//!
//! Modular arithmetic written with `ite` then shows its divisibility without a case split.

use super::problem::Problem;
use super::rewrite::count_uses;
use crate::base::Map;
use crate::budget::{Budget, Stop};
use crate::number::Int;
use crate::term::{Args, Linear, Op, SortId, TermId, TermStore};

pub fn run(terms: &mut TermStore, problem: &mut Problem, budget: &Budget) -> Result<(), Stop> {
    let mut changed: Map<TermId, TermId> = Map::default();
    // The `ite` terms made here, whose leaves are numerals.
    let mut offsets = crate::base::Set::default();
    for (term, _) in count_uses(terms, &problem.roots(), budget)?.iter() {
        budget.tick()?;
        let args: Args = terms.args(term).iter().map(|arg| *changed.get(arg).unwrap_or(arg)).collect();
        let is_choice = terms.op(term) == Op::Ite && terms.sort_of(term) == SortId::INT;
        if let Some((lifted, offset)) = is_choice.then(|| lift(terms, &args, &offsets)).flatten() {
            offsets.insert(offset);
            changed.insert(term, lifted);
        } else if args[..] != *terms.args(term) {
            changed.insert(term, terms.build(terms.op(term), &args));
        }
    }
    if changed.is_empty() {
        return Ok(());
    }
    problem.transform(terms, |_, formula| Ok(*changed.get(&formula).unwrap_or(&formula)))?;
    super::simplify::run(terms, problem, budget)
}

/// The lifted term and its new `ite`, if the branches differ by numerals and offsets with a common factor.
fn lift(
    terms: &mut TermStore,
    args: &[TermId],
    offsets: &crate::base::Set<TermId>,
) -> Option<(TermId, TermId)> {
    let split = |branch: TermId| {
        let Linear { monomials, constant } = terms.linear(branch);
        let (own, shared): (Vec<_>, Vec<_>) =
            monomials.into_iter().partition(|(leaf, _)| offsets.contains(leaf));
        (shared, Linear { monomials: own, constant })
    };
    if args[1..].iter().any(|&branch| terms.as_numeral(branch).is_some()) {
        return None;
    }
    let ((shared, mut then), (other, mut otherwise)) = (split(args[1]), split(args[2]));
    if shared.is_empty() || shared != other {
        return None;
    }
    let constant = std::mem::take(&mut then.constant);
    otherwise.constant -= &constant;
    let factor = then.content().gcd(&otherwise.content()).gcd(&otherwise.constant);
    if factor <= Int::ONE {
        return None;
    }
    let [then, otherwise] = [then, otherwise].map(|mut branch| {
        branch
            .monomials
            .iter_mut()
            .for_each(|(_, coefficient)| *coefficient = coefficient.div_exact(&factor));
        branch.constant = branch.constant.div_exact(&factor);
        terms.linear_term(&branch)
    });
    let offset = terms.ite(args[0], then, otherwise);
    let parts = [terms.linear_term(&Linear { monomials: shared, constant }), terms.scale(&factor, offset)];
    Some((terms.add(&parts), offset))
}
