//! The last word on every `sat`: the evaluator's verdict on the original formulas.

use super::Reason;
use crate::budget::{Budget, Stop};
use crate::model::{Evaluator, Model, Value};
use crate::term::{Op, TermId, TermStore};

/// Why `model` cannot be reported, unless it makes every formula true.
pub fn objection(
    terms: &TermStore,
    formulas: &[TermId],
    model: &Model,
    budget: &Budget,
) -> Result<Option<Reason>, Stop> {
    let mut evaluator = Evaluator::new(terms, model, budget);
    for &formula in formulas {
        let value = evaluator.value(formula)?;
        if value != Some(Value::Bool(true)) {
            // The search may leave a product unsettled, and then a false formula is no fault.
            let product = terms.subterms(formulas).into_iter().find(|&term| is_nonlinear(terms, term));
            return Ok(Some(match product {
                None if value.is_some() => Reason::ModelCheckFailed(formula),
                _ => Reason::Incomplete(product.or(Some(formula))),
            }));
        }
    }
    Ok(None)
}

fn is_nonlinear(terms: &TermStore, term: TermId) -> bool {
    let varies = |&&arg: &&TermId| !terms.linear(arg).monomials.is_empty();
    match terms.op(term) {
        Op::Mul => terms.args(term).iter().filter(varies).count() > 1,
        Op::Div | Op::Mod => varies(&&terms.args(term)[1]),
        _ => false,
    }
}
