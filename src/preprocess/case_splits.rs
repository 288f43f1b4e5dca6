//! Joins `c ⇒ x = a` and `¬c ⇒ x = b` into `x = ite(c, a, b)`.
//!
//! Tools that write clauses take `ite` terms apart in this way. Put together again, `x` can be eliminated, and
//! the passes on `ite` terms see what its branches share.

use super::problem::Problem;
use super::rewrite::solved_for;
use crate::base::{Map, Set};
use crate::budget::{Budget, Stop};
use crate::term::{Op, SortId, TermId, TermStore};
use crate::tuning::LONGEST_CASE_EQUATION;

/// `equation` is true if `condition` is, by the assertion `source`.
#[derive(Clone, Copy)]
struct Case {
    condition: TermId,
    equation: TermId,
    source: TermId,
}

pub fn run(terms: &mut TermStore, problem: &mut Problem, budget: &Budget) -> Result<(), Stop> {
    // The cases that wait for their other half, by their condition and a constant that they define.
    let mut waiting: Map<(TermId, TermId), Case> = Map::default();
    let (mut joined, mut defined): (Set<TermId>, Set<TermId>) = Default::default();
    let (mut definitions, mut implied) = (Vec::new(), Vec::new());
    for &source in &problem.assertions {
        budget.tick()?;
        for case in cases(terms, source) {
            let opposite = terms.not(case.condition);
            for constant in definable(terms, case.equation) {
                let is_open = |other: &&Case| !joined.contains(&other.source) && !joined.contains(&source);
                match waiting.get(&(opposite, constant)).filter(is_open) {
                    Some(other) if defined.insert(constant) => {
                        let [then, otherwise] =
                            [case, *other].map(|case| solved_for(terms, case.equation, constant));
                        let choice = terms.ite(case.condition, then, otherwise);
                        definitions.push(terms.equal(constant, choice));
                        implied.push(terms.or(&[case.equation, other.equation]));
                        joined.extend([source, other.source]);
                    }
                    _ => _ = waiting.insert((case.condition, constant), case),
                }
            }
        }
    }
    joined.extend(implied);
    problem.assertions.retain(|formula| !joined.contains(formula));
    problem.assertions.extend(definitions);
    Ok(())
}

fn cases(terms: &mut TermStore, source: TermId) -> Vec<Case> {
    let is_equation =
        |term: TermId| terms.op(term) == Op::Eq && terms.sort_of(terms.args(term)[0]) == SortId::INT;
    let ways = match (terms.op(source), terms.args(source)) {
        (Op::Or, &[p, q]) if !terms.has_extension(source) => [(p, q), (q, p)],
        _ => return Vec::new(),
    };
    let ways: Vec<_> = ways.into_iter().filter(|&(_, equation)| is_equation(equation)).collect();
    ways.into_iter()
        .map(|(escape, equation)| Case { condition: terms.not(escape), equation, source })
        .collect()
}

/// The constants for which an equation can be solved, the newest first.
fn definable(terms: &TermStore, equation: TermId) -> Vec<TermId> {
    let monomials = terms.difference(terms.args(equation)[0], terms.args(equation)[1]).monomials;
    let units = monomials
        .iter()
        .rev()
        .filter(|(leaf, factor)| factor.is_unit() && terms.as_constant(*leaf).is_some());
    units.map(|(leaf, _)| *leaf).filter(|_| monomials.len() <= LONGEST_CASE_EQUATION).collect()
}
