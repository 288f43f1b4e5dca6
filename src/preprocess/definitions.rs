//! Eliminates constants that an assertion defines.

use super::problem::Problem;
use super::reach::Reach;
use super::rewrite::{solved_for, split_sign};
use super::simplify::Simplifier;
use crate::base::{Map, Set};
use crate::budget::{Budget, Stop};

use crate::term::{Op, SortId, TermId, TermStore};
use crate::tuning::SHORT_EQUATION;

pub fn run(terms: &mut TermStore, problem: &mut Problem, budget: &Budget) -> Result<(), Stop> {
    let bounded: Set<TermId> = (problem.assertions.iter().map(|&formula| split_sign(terms, formula).0))
        .filter(|&atom| terms.op(atom) == Op::Le)
        .flat_map(|atom| terms.copy_args(atom))
        .collect();
    let mut definitions: Map<TermId, TermId> = Map::default();
    let mut defined: Vec<(TermId, TermId)> = Vec::new();
    let reach = Reach::of(terms, &problem.roots(), budget)?;
    for &formula in problem.assertions.iter().filter(|&&formula| reach.can_define(formula)) {
        budget.tick()?;
        let is_free = |terms: &TermStore, term: TermId| {
            terms.as_constant(term).is_some() && !reach.is_pinned(term) && !definitions.contains_key(&term)
        };
        if let Some((constant, definition)) = solve(terms, formula, &bounded, is_free) {
            definitions.insert(constant, definition);
            defined.push((constant, formula));
        }
    }
    terms.break_cycles(&mut definitions, defined.iter().map(|&(constant, _)| constant), budget)?;
    defined.retain(|(constant, _)| definitions.contains_key(constant));
    if defined.is_empty() {
        return Ok(());
    }
    let used: Set<TermId> = defined.iter().map(|&(_, formula)| formula).collect();
    let mut simplifier = Simplifier::new(terms, problem, definitions, budget)?;
    problem.transform(terms, |terms, formula| {
        if used.contains(&formula) { Ok(TermId::TRUE) } else { simplifier.simplify(terms, formula) }
    })?;
    let earlier = problem.eliminated.len();
    for (constant, _) in defined {
        let definition = simplifier.simplify(terms, constant)?;
        problem.eliminated.extend(terms.as_constant(constant).map(|symbol| (symbol, definition)));
    }
    // Repair goes backwards. With subterms first, each link of a chain finds the one before it evaluated.
    problem.eliminated[earlier..].sort_by_key(|&(_, definition)| std::cmp::Reverse(definition));
    Ok(())
}

/// A constant and a term such that `formula` says that they are equal.
fn solve(
    terms: &mut TermStore,
    formula: TermId,
    bounded: &Set<TermId>,
    is_free: impl Fn(&TermStore, TermId) -> bool,
) -> Option<(TermId, TermId)> {
    let (atom, positive) = split_sign(terms, formula);
    if is_free(terms, atom) {
        return Some((atom, terms.boolean(positive)));
    }
    let (Op::Eq, &[a, b]) = (terms.op(atom), terms.args(atom)) else { return None };
    let sort = terms.sort_of(a);
    if !positive && sort != SortId::BOOL {
        return None;
    }
    if sort != SortId::INT {
        let (constant, other) = [(b, a), (a, b)].into_iter().find(|&(side, _)| is_free(terms, side))?;
        return Some((constant, if positive { other } else { terms.not(other) }));
    }
    let linear = terms.difference(a, b);
    let short = linear.monomials.len() <= SHORT_EQUATION;
    let &(constant, _) = linear.monomials.iter().rfind(|(leaf, coefficient)| {
        coefficient.is_unit() && is_free(terms, *leaf) && (short || !bounded.contains(leaf))
    })?;
    Some((constant, solved_for(terms, atom, constant)))
}
