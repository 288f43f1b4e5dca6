//! Values, models, and an evaluator that shares no logic with the solvers.

mod canonical;
mod evaluator;
mod fields;
mod sizes;
mod value;

pub use evaluator::Evaluator;
pub use fields::Fields;
pub use sizes::Size;
pub use value::{ArrayValue, Domain, Value};

use std::collections::BTreeMap;

use crate::base::{Map, Set};
use crate::number::Int;
use crate::term::{FunId, Sort, SortId, TermId, TermStore};

/// The meaning of one function or constant.
#[derive(Clone, Debug)]
pub enum Interpretation {
    Constant(Value),
    Table {
        entries: BTreeMap<Vec<Value>, Value>,
        default: Value,
    },
    /// A unary function, given as the array of its values.
    Pointwise(ArrayValue),
    /// A term over the parameters and other symbols, none of which leads back to this one.
    Defined {
        parameters: Box<[TermId]>,
        body: TermId,
    },
}

/// One vector in the witness of a power or star atom.
#[derive(Clone, Debug)]
pub struct Summand {
    pub point: Vec<Int>,
    /// How often the vector occurs in the sum.
    pub times: Int,
    /// Values for the variables that `exists` binds inside the atom's formula.
    pub choices: Map<TermId, Value>,
}

/// A candidate solution. A symbol that it does not mention has its sort's default value.
#[derive(Clone, Debug, Default)]
pub struct Model {
    pub functions: Map<FunId, Interpretation>,
    /// The size of each finite declared sort. A declared sort that is not listed is infinite.
    pub sizes: Map<SortId, Int>,
    /// The summands of true power and star atoms.
    pub witnesses: Map<TermId, Vec<Summand>>,
    /// Power and star atoms, and quantified formulas beyond the pointwise fragment, that a separate run
    /// has shown to be false for this model's values.
    pub refuted: Set<TermId>,
    /// Values for the variables of quantifiers beyond the pointwise fragment: a witness of an `exists`, or
    /// a counterexample to a `forall`.
    pub choices: Map<TermId, Value>,
    /// The truth of closed quantified formulas, as a separate run has shown it for this model's values.
    pub decided: Map<TermId, bool>,
}

impl Model {
    /// Whether each symbol's values are of its result sort.
    pub fn is_well_sorted(&self, terms: &TermStore) -> bool {
        self.functions.iter().all(|(&symbol, meaning)| {
            let function = terms.function(symbol);
            let fits = |value: &Value| value.is_of(terms, function.result);
            match meaning {
                Interpretation::Constant(value) => fits(value),
                Interpretation::Table { entries, default } => {
                    let fit_parameters = |args: &Vec<Value>| {
                        args.iter().zip(&function.parameters).all(|(arg, &sort)| arg.is_of(terms, sort))
                    };
                    entries.values().chain([default]).all(fits) && entries.keys().all(fit_parameters)
                }
                Interpretation::Pointwise(array) => array.elements().all(fits),
                Interpretation::Defined { body, .. } => terms.sort_of(*body) == function.result,
            }
        })
    }

    /// Lets each finite sort grow to its size in `sizes`. The new cells of arrays add nothing to a sum.
    pub fn widen(&mut self, terms: &TermStore, sizes: &Map<SortId, Int>) {
        for (&sort, size) in &mut self.sizes {
            let Some(wider) = sizes.get(&sort).filter(|&wider| *wider > *size) else { continue };
            let domain = Domain { start: Some(Int::ZERO), end: Some(wider.clone()) };
            for (&symbol, meaning) in &mut self.functions {
                let Interpretation::Constant(Value::Array(array)) = meaning else { continue };
                let (index, element) = terms.array_sorts(terms.function(symbol).result);
                if index == sort {
                    let runs = array
                        .steps()
                        .iter()
                        .cloned()
                        .chain([(size.clone(), Value::default_of(terms, element))]);
                    *array = ArrayValue::from_runs(array.first().clone(), runs, &domain);
                }
            }
            *size = wider.clone();
        }
    }

    /// The positions that an index of this sort can take.
    pub fn domain(&self, terms: &TermStore, sort: SortId) -> Domain {
        match terms.sort(sort) {
            Sort::Bool => Domain { start: Some(Int::ZERO), end: Some(2.into()) },
            Sort::Declared { .. } => Domain { start: Some(Int::ZERO), end: self.sizes.get(&sort).cloned() },
            _ => Domain { start: None, end: None },
        }
    }
}
