//! The rules by which reasoners add to a search. A lemma is a rule with its arguments, and this is the one
//! place that turns it into a formula. Each is valid, or only defines symbols that are new, so none is ever
//! taken back.

mod arrays;
pub mod datatypes;
pub mod laws;
pub mod products;
mod quantifiers;
mod statement;
mod summation;
pub mod sums;

pub use arrays::{ArrayRule, Cell};
pub use quantifiers::QuantifierRule;
pub use statement::Statement;
pub use summation::{Range, Summation, replace, tidy};

use std::sync::{Arc, Mutex, PoisonError};

use crate::term::{TermId, TermStore};

#[derive(Clone, Debug)]
pub enum Lemma {
    Array(ArrayRule),
    Datatype(datatypes::DatatypeRule),
    Product(products::ProductRule),
    Quantifier(QuantifierRule),
    Sum(sums::SumRule),
    Law(laws::Law),
    /// A guess, which binds only while its fresh selector is assumed. No refutation rests on it.
    Attempt {
        selector: TermId,
        demand: TermId,
    },
}

impl Lemma {
    pub fn statement(&self, terms: &mut TermStore) -> Statement {
        match self {
            Lemma::Array(rule) => rule.statement(terms),
            Lemma::Datatype(rule) => rule.statement(terms),
            Lemma::Product(rule) => rule.statement(terms),
            Lemma::Quantifier(rule) => rule.statement(terms),
            Lemma::Sum(rule) => rule.statement(terms),
            Lemma::Law(rule) => rule.statement(terms),
            &Lemma::Attempt { selector, demand } => {
                Statement::Implication { premise: selector, conclusion: demand }
            }
        }
    }
}

macro_rules! lemma_from {
    ($($variant:ident($rule:ty)),*) => {$(
        impl From<$rule> for Lemma {
            fn from(rule: $rule) -> Lemma {
                Lemma::$variant(rule)
            }
        }
    )*};
}
lemma_from!(
    Array(ArrayRule),
    Datatype(datatypes::DatatypeRule),
    Product(products::ProductRule),
    Quantifier(QuantifierRule),
    Sum(sums::SumRule),
    Law(laws::Law)
);

/// Lemmas in the order in which they were taken. A clone writes to the same list.
#[derive(Clone, Debug, Default)]
pub struct Log(Arc<Mutex<Vec<Lemma>>>);

impl Log {
    pub fn record(&self, lemma: Lemma) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(lemma);
    }

    pub fn take(&self) -> Vec<Lemma> {
        std::mem::take(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}
