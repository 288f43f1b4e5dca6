//! Moves a comparison into a long chain of integer `ite` terms that nothing else uses.
//!
//! Left to arithmetic, each link would be an unknown that equals the next, and the simplex would carry the whole
//! chain through its rows.

use super::problem::Problem;
use super::rewrite::{count_uses, non_positive, zero};
use crate::base::deep;
use crate::budget::{Budget, Stop};
use crate::number::Int;
use crate::term::{Args, Linear, Op, SortId, TermId, TermMap, TermStore};
use crate::tuning::{LONGEST_CHAIN_REST, SHORTEST_CHAIN};

pub fn run(terms: &mut TermStore, problem: &mut Problem, budget: &Budget) -> Result<(), Stop> {
    let uses = count_uses(terms, &problem.roots(), budget)?;
    let mut depths: TermMap<u32> = TermMap::default();
    for (term, _) in uses.iter().filter(|&(_, &count)| count == 1) {
        if terms.op(term) == Op::Ite && terms.sort_of(term) == SortId::INT {
            let below = terms.args(term)[1..].iter().filter_map(|branch| depths.get(branch)).max();
            depths.insert(term, 1 + below.unwrap_or(&0));
        }
    }
    if depths.iter().all(|(_, &depth)| depth < SHORTEST_CHAIN) {
        return Ok(());
    }
    let mut lifter = Lifter { depths, images: TermMap::default(), budget };
    for (term, _) in uses.iter() {
        budget.tick()?;
        let args: Args = terms.args(term).iter().map(|&arg| lifter.image(arg)).collect();
        if let Some(lifted) = lifter.lift(terms, term)? {
            lifter.images.insert(term, lifted);
        } else if args[..] != *terms.args(term) {
            lifter.images.insert(term, terms.build(terms.op(term), &args));
        }
    }
    problem.transform(terms, |_, formula| Ok(lifter.image(formula)))
}

struct Lifter<'a> {
    /// For each `ite` with one use, the length of the longest chain of such that it heads. 0 once it is lifted.
    depths: TermMap<u32>,
    /// What the terms so far have become, if they have changed.
    images: TermMap<TermId>,
    budget: &'a Budget,
}

/// `factor · chain + rest` is 0, or is at most 0.
struct Comparison {
    is_equation: bool,
    factor: Int,
    rest: TermId,
}

impl Lifter<'_> {
    fn image(&self, term: TermId) -> TermId {
        *self.images.get(&term).unwrap_or(&term)
    }

    fn lift(&mut self, terms: &mut TermStore, atom: TermId) -> Result<Option<TermId>, Stop> {
        let (op @ (Op::Le | Op::Eq), &[a, b]) = (terms.op(atom), terms.args(atom)) else { return Ok(None) };
        let mut linear =
            if terms.sort_of(a) == SortId::INT { terms.difference(a, b) } else { Linear::default() };
        let is_chain = |(leaf, _): &(TermId, Int)| self.depths.get(leaf) >= Some(&SHORTEST_CHAIN);
        let Some(position) = linear.monomials.iter().position(is_chain) else { return Ok(None) };
        let (chain, factor) = linear.monomials.remove(position);
        if linear.monomials.len() > LONGEST_CHAIN_REST {
            return Ok(None);
        }
        linear.monomials.iter_mut().for_each(|(leaf, _)| *leaf = self.image(*leaf));
        let comparison = Comparison { is_equation: op == Op::Eq, factor, rest: terms.linear_term(&linear) };
        self.distribute(terms, &comparison, chain).map(Some)
    }

    fn distribute(
        &mut self,
        terms: &mut TermStore,
        comparison: &Comparison,
        link: TermId,
    ) -> Result<TermId, Stop> {
        self.budget.tick()?;
        if self.depths.get(&link).is_none_or(|&depth| depth == 0) {
            let parts = [(self.image(link), comparison.factor.clone()), (comparison.rest, Int::ONE)];
            let linear = terms.linear_combination(parts);
            return Ok(if comparison.is_equation {
                zero(terms, linear)
            } else {
                non_positive(terms, linear)
            });
        }
        self.depths.insert(link, 0);
        let args = terms.copy_args(link);
        let then = deep(|| self.distribute(terms, comparison, args[1]))?;
        let otherwise = deep(|| self.distribute(terms, comparison, args[2]))?;
        Ok(terms.ite(self.image(args[0]), then, otherwise))
    }
}
