//! Fixes one constant at 0 if the problem speaks only of differences, and so looks the same from every origin.
//!
//! Tools that write difference logic state a bound as a distance from such a constant. As a plain bound it needs
//! no row, and gives the scout a range.

use super::problem::Problem;
use super::rewrite::split_sign;
use crate::base::Map;
use crate::budget::{Budget, Stop};
use crate::number::Int;
use crate::term::{Op, TermId, TermStore};

pub fn run(terms: &mut TermStore, problem: &mut Problem, budget: &Budget) -> Result<(), Stop> {
    let roots = problem.roots();
    if roots.iter().any(|&root| terms.has_extension(root) || terms.has_application(root)) {
        return Ok(());
    }
    // With no application and no array, a number reaches a formula only through a comparison.
    let mut uses: Map<TermId, usize> = Map::default();
    for term in terms.subterms(&roots) {
        budget.tick()?;
        let args = terms.args(term);
        let is_comparison = matches!(terms.op(term), Op::Le | Op::Lt | Op::Eq | Op::Distinct);
        let is_recursive = terms.as_constant(term).is_some_and(|symbol| terms.recursion(symbol).is_some());
        if is_recursive || terms.sort(terms.sort_of(term)).as_array().is_some() {
            return Ok(());
        }
        for pair in args.windows(2).filter(|_| is_comparison && terms.sort_of(args[0]).is_numeric()) {
            let monomials = terms.cleared_difference(pair[0], pair[1]).monomials;
            let is_plain = |&(leaf, _): &(TermId, Int)| {
                terms.as_constant(leaf).is_some() && terms.sort_of(leaf) == terms.sort_of(args[0])
            };
            if !monomials.iter().all(is_plain)
                || !monomials.iter().map(|(_, factor)| factor.clone()).sum::<Int>().is_zero()
            {
                return Ok(());
            }
            monomials.iter().for_each(|(leaf, _)| *uses.entry(*leaf).or_default() += 1);
        }
    }
    // The origin is the constant that the assertions compare outright with the most others.
    let mut outright: Map<TermId, usize> = Map::default();
    for &formula in &roots {
        let (atom, _) = split_sign(terms, formula);
        if let (Op::Le, &[a, b]) = (terms.op(atom), terms.args(atom)) {
            terms
                .cleared_difference(a, b)
                .monomials
                .iter()
                .for_each(|(leaf, _)| *outright.entry(*leaf).or_default() += 1);
        }
    }
    if let Some(origin) = uses.keys().copied().max_by_key(|leaf| (outright.get(leaf), uses[leaf], *leaf)) {
        problem.assertions.push(terms.equal(origin, TermId::ZERO));
    }
    Ok(())
}
