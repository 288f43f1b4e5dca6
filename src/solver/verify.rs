//! The last word on every `sat`: the evaluator's verdict on the original formulas.

use super::Reason;
use crate::base::Set;
use crate::budget::{Budget, Stop};
use crate::engine::Config;
use crate::model::{Evaluator, Model, Value};
use crate::reasoners::decide_in_model;
use crate::term::{Op, TermId, TermStore};

/// Why `model` cannot be reported, unless it makes every formula true. A quantifier that the evaluator cannot
/// sweep is put to a fresh engine, with the model in place of its symbols, and the model keeps the verdict.
pub fn objection(
    terms: &mut TermStore,
    formulas: &[TermId],
    model: &mut Model,
    config: &Config,
    budget: &Budget,
) -> Result<Option<Reason>, Stop> {
    let costly = outermost_quantifiers(terms, formulas, |term| {
        Ok(!terms.op(term).is_quantifier() || is_costly(terms, term))
    })?;
    let decide = |terms: &mut TermStore, model: &mut Model, quantifiers: Vec<TermId>| {
        quantifiers.into_iter().try_for_each(|quantifier| {
            let truth = decide_in_model(terms, quantifier, model, config, budget)?;
            model.decided.extend(truth.map(|truth| (quantifier, truth)));
            Ok(())
        })
    };
    decide(terms, model, costly)?;
    let mut failure = first_failure(terms, formulas, model, budget)?;
    if let Some((_, None)) = failure {
        let mut evaluator = Evaluator::new(terms, model, budget);
        let undetermined =
            outermost_quantifiers(terms, formulas, |term| Ok(evaluator.observe(term)?.is_none()))?;
        decide(terms, model, undetermined)?;
        failure = first_failure(terms, formulas, model, budget)?;
    }
    Ok(failure.map(|(formula, value)| {
        // The search may leave a product unsettled, and then a false formula is no fault.
        match terms.subterms(formulas).into_iter().find(|&term| terms.is_nonlinear(term)) {
            None if value.is_some() => Reason::ModelCheckFailed(formula),
            product => Reason::Incomplete(product.or(Some(formula))),
        }
    }))
}

/// The first formula that is not true, with its value if it has one.
fn first_failure(
    terms: &TermStore,
    formulas: &[TermId],
    model: &Model,
    budget: &Budget,
) -> Result<Option<(TermId, Option<Value>)>, Stop> {
    let mut evaluator = Evaluator::new(terms, model, budget);
    for &formula in formulas {
        let value = evaluator.value(formula)?;
        if value != Some(Value::Bool(true)) {
            return Ok(Some((formula, value)));
        }
    }
    Ok(None)
}

/// Whether sweeps would nest too deeply.
fn is_costly(terms: &TermStore, quantifier: TermId) -> bool {
    let variables =
        terms.subterms(&[quantifier]).into_iter().filter(|&term| matches!(terms.op(term), Op::Var(_)));
    let cost = |variable: TermId| if terms.sort_of(variable).is_numeric() { 4 } else { 1 };
    !terms.has_collection(quantifier) && variables.map(cost).sum::<usize>() >= 8
}

/// The quantifiers that can be reached from the top through terms that are `wanted`.
fn outermost_quantifiers(
    terms: &TermStore,
    formulas: &[TermId],
    mut wanted: impl FnMut(TermId) -> Result<bool, Stop>,
) -> Result<Vec<TermId>, Stop> {
    let (mut pending, mut seen, mut found) = (formulas.to_vec(), Set::default(), Vec::new());
    while let Some(term) = pending.pop() {
        if terms.has_quantifier(term) && seen.insert(term) && wanted(term)? {
            found.extend(terms.op(term).is_quantifier().then_some(term));
            pending.extend(if terms.op(term).bound_variables() == 0 { terms.args(term) } else { &[] });
        }
    }
    Ok(found)
}
