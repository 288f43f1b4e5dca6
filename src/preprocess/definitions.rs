//! Eliminates constants that an assertion defines.

use super::Problem;
use super::rewrite::split_sign;
use super::simplify::Simplifier;
use crate::base::{Map, Set, deep};
use crate::budget::{Budget, Stop};
use crate::number::Int;
use crate::term::{Op, SortId, TermId, TermStore};

/// Solving a longer equation for a bounded constant would turn cheap bounds into rows.
const SHORT_EQUATION: usize = 2;

/// Returns whether anything was eliminated.
pub fn run(terms: &mut TermStore, problem: &mut Problem, budget: &Budget) -> Result<bool, Stop> {
    let bounded: Set<TermId> = (problem.assertions.iter().map(|&formula| split_sign(terms, formula).0))
        .filter(|&atom| terms.op(atom) == Op::Le)
        .map(|atom| terms.args(atom)[0])
        .collect();
    let mut definitions: Map<TermId, TermId> = Map::default();
    let mut defined: Vec<(TermId, TermId)> = Vec::new();
    for &formula in &problem.assertions {
        budget.tick()?;
        let is_free = |terms: &TermStore, term: TermId| {
            terms.as_constant(term).is_some() && !definitions.contains_key(&term)
        };
        if let Some((constant, definition)) = solve(terms, formula, &bounded, is_free) {
            definitions.insert(constant, definition);
            defined.push((constant, formula));
        }
    }
    let mut acyclic = Acyclic { definitions, states: Map::default(), budget };
    for &(constant, _) in &defined {
        acyclic.visit(terms, constant)?;
    }
    let replacements = acyclic.definitions;
    defined.retain(|(constant, _)| replacements.contains_key(constant));
    if defined.is_empty() {
        return Ok(false);
    }
    let used: Set<TermId> = defined.iter().map(|&(_, formula)| formula).collect();
    let mut simplifier = Simplifier::new(terms, problem, replacements, budget)?;
    problem.transform(terms, |terms, formula| {
        if used.contains(&formula) { Ok(TermId::TRUE) } else { simplifier.simplify(terms, formula) }
    })?;
    for (constant, _) in defined {
        let definition = simplifier.simplify(terms, constant)?;
        problem.eliminated.extend(terms.as_constant(constant).map(|symbol| (symbol, definition)));
    }
    Ok(true)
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
    let mut linear = terms.difference(a, b);
    let short = linear.monomials.len() <= SHORT_EQUATION;
    let position = linear.monomials.iter().rposition(|(leaf, coefficient)| {
        coefficient.is_unit() && is_free(terms, *leaf) && (short || !bounded.contains(leaf))
    })?;
    let (constant, coefficient) = linear.monomials.remove(position);
    let factor = if coefficient.is_one() { Int::MINUS_ONE } else { Int::ONE };
    linear.monomials.iter_mut().for_each(|(_, other)| *other *= &factor);
    linear.constant *= factor;
    Some((constant, terms.linear_term(&linear)))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Open,
    Closed,
}

/// A depth-first search through the definitions that drops one of every cycle.
struct Acyclic<'a> {
    definitions: Map<TermId, TermId>,
    states: Map<TermId, State>,
    budget: &'a Budget,
}

impl Acyclic<'_> {
    /// Returns `false` if the term leads to an open one, which dooms the innermost open definition.
    fn visit(&mut self, terms: &TermStore, term: TermId) -> Result<bool, Stop> {
        if let Some(&state) = self.states.get(&term) {
            return Ok(state == State::Closed);
        }
        self.budget.tick()?;
        self.states.insert(term, State::Open);
        if let Some(&definition) = self.definitions.get(&term)
            && !deep(|| self.visit(terms, definition))?
        {
            self.definitions.remove(&term);
        }
        for &arg in terms.args(term) {
            if !deep(|| self.visit(terms, arg))? {
                self.states.remove(&term);
                return Ok(false);
            }
        }
        self.states.insert(term, State::Closed);
        Ok(true)
    }
}
