//! Sums `(lambda (i) t)` in place of `f(x)`, where an assertion says that `f(x)[i] = t` for all `x` and `i`.
//!
//! Tools without lambdas write one in this way. The assertion stays, so every model is kept.

use super::problem::Problem;
use crate::base::{Map, Set};
use crate::budget::{Budget, Stop};
use crate::term::{FunId, Op, TermId, TermMap, TermStore};

struct Definition {
    parameters: Vec<TermId>,
    lambda: TermId,
}

pub fn run(terms: &mut TermStore, problem: &mut Problem, budget: &Budget) -> Result<(), Stop> {
    if !problem.roots().iter().any(|&formula| terms.has_collection_operator(formula)) {
        return Ok(());
    }
    let definitions: Map<FunId, Definition> =
        problem.assertions.iter().rev().filter_map(|&formula| definition(terms, formula)).collect();
    if definitions.is_empty() {
        return Ok(());
    }
    let mut done = TermMap::default();
    problem.transform(terms, |terms, formula| rewrite(terms, formula, &definitions, &mut done, budget))
}

fn definition(terms: &mut TermStore, mut formula: TermId) -> Option<(FunId, Definition)> {
    let mut variables = Set::default();
    while let (Op::Forall, &[variable, body]) = (terms.op(formula), terms.args(formula)) {
        variables.insert(variable);
        formula = terms.unguided(body);
    }
    let (Op::Eq, &[a, b]) = (terms.op(formula), terms.args(formula)) else { return None };
    [(a, b), (b, a)].into_iter().find_map(|(head, body)| {
        let read = match (terms.op(head), terms.args(head)) {
            (Op::Eq, &[read, TermId::TRUE] | &[TermId::TRUE, read]) => read,
            _ => head,
        };
        let (Op::Select, &[array, index]) = (terms.op(read), terms.args(read)) else { return None };
        let Op::Apply(function) = terms.op(array) else { return None };
        let parameters = terms.args(array).to_vec();
        let named: Set<TermId> = parameters.iter().copied().chain([index]).collect();
        let is_general = named == variables && named.len() == parameters.len() + 1;
        // A constant's axiom is a pointwise fact already. A copy of a collection could state its finiteness anew.
        let is_wanted = !parameters.is_empty() && !terms.has_extension(body);
        (is_general && is_wanted)
            .then(|| (function, Definition { parameters, lambda: terms.node(Op::Lambda, &[index, body]) }))
    })
}

fn rewrite(
    terms: &mut TermStore,
    term: TermId,
    definitions: &Map<FunId, Definition>,
    done: &mut TermMap<TermId>,
    budget: &Budget,
) -> Result<TermId, Stop> {
    if let Some(&image) = done.get(&term).or((!terms.has_collection_operator(term)).then_some(&term)) {
        return Ok(image);
    }
    let (op, mut args) = (terms.op(term), terms.copy_args(term));
    for arg in &mut args {
        *arg = budget.descend(|| rewrite(terms, *arg, definitions, done, budget))?;
    }
    if let Op::Sum | Op::Count = op
        && let Op::Apply(function) = terms.op(args[0])
        && !terms.has_collection(args[0])
        && let Some(Definition { parameters, lambda }) = definitions.get(&function)
    {
        let bindings: Vec<_> = parameters.iter().copied().zip(terms.copy_args(args[0])).collect();
        args[0] = terms.instantiate(*lambda, &bindings);
    }
    let image = terms.node(op, &args);
    done.insert(term, image);
    Ok(image)
}
