//! Values. They are canonical: two values of one sort are equal exactly when they mean the same.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Fields;
use crate::base::{Map, Set, deep};
use crate::number::{Int, Rational};
use crate::term::{FunId, Sort, SortId, TermStore};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value {
    Bool(bool),
    Int(Int),
    Real(Rational),
    /// A constructor at the values of its fields.
    Data(FunId, Fields),
    /// A member of a declared sort, numbered from 0.
    Element(Int),
    /// An array, a set (Boolean elements) or a bag (natural elements).
    Array(ArrayValue),
}

impl Value {
    /// The value of a symbol that nothing constrains.
    pub fn default_of(terms: &TermStore, sort: SortId) -> Value {
        Value::default_among(terms, sort, &mut Map::default())
    }

    fn default_among(terms: &TermStore, sort: SortId, known: &mut Map<SortId, Value>) -> Value {
        match terms.sort(sort) {
            Sort::Bool => Value::Bool(false),
            Sort::Int => Value::Int(Int::ZERO),
            Sort::Real => Value::Real(Int::ZERO.into()),
            Sort::Declared { .. } => Value::Element(Int::ZERO),
            Sort::Datatype { .. } if known.contains_key(&sort) => known[&sort].clone(),
            Sort::Datatype { .. } => {
                let symbol = terms.simplest_constructor(sort).symbol;
                let sorts = terms.function(symbol).parameters.iter();
                let fields = sorts.map(|&field| deep(|| Value::default_among(terms, field, known))).collect();
                known.entry(sort).or_insert(Value::Data(symbol, fields)).clone()
            }
            Sort::Array { .. } | Sort::Set(_) | Sort::Bag(_) => {
                let element = deep(|| Value::default_among(terms, terms.array_sorts(sort).1, known));
                Value::Array(ArrayValue::constant(element))
            }
        }
    }

    /// Whether the value is one of `sort`, with all that it holds.
    pub fn is_of(&self, terms: &TermStore, sort: SortId) -> bool {
        let (mut pending, mut seen) = (vec![(self, sort)], Set::default());
        while let Some((value, sort)) = pending.pop() {
            match (value, terms.sort(sort)) {
                _ if !seen.insert((std::ptr::from_ref(value), sort)) => {}
                (Value::Bool(_), Sort::Bool) | (Value::Int(_), Sort::Int) | (Value::Real(_), Sort::Real) => {}
                (Value::Element(_), Sort::Declared { .. }) => {}
                (Value::Data(constructor, fields), _) if terms.function(*constructor).result == sort => {
                    pending
                        .extend(fields.iter().zip(terms.function(*constructor).parameters.iter().copied()));
                }
                (Value::Array(array), Sort::Array { .. } | Sort::Set(_) | Sort::Bag(_)) => {
                    let (index, element) = terms.array_sorts(sort);
                    if !array.steps().is_empty() && !terms.sort(index).has_positions() {
                        return false;
                    }
                    pending.extend(array.elements().map(|held| (held, element)));
                    pending.extend(array.exceptions().keys().map(|at| (at, index)));
                }
                _ => return false,
            }
        }
        true
    }

    /// An integer or a real as a rational, with true as 1.
    pub fn as_rational(&self) -> Option<Rational> {
        if let Value::Real(number) = self {
            Some(number.clone())
        } else {
            self.position().map(Rational::from)
        }
    }

    /// The value at `position` on the line of `sort`, which is not an array sort.
    pub fn at(sort: SortId, position: Int) -> Value {
        match sort {
            SortId::BOOL => Value::Bool(!position.is_zero()),
            SortId::INT => Value::Int(position),
            _ => Value::Element(position),
        }
    }

    /// Where the value lies on the line of its sort. Reals, datatypes and arrays have no position.
    pub fn position(&self) -> Option<Int> {
        match self {
            Value::Bool(value) => Some(i32::from(*value).into()),
            Value::Int(value) | Value::Element(value) => Some(value.clone()),
            Value::Real(_) | Value::Data(..) | Value::Array(_) => None,
        }
    }
}

/// The positions `start <= p < end` of an index sort; `None` is unbounded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Domain {
    pub start: Option<Int>,
    pub end: Option<Int>,
}

/// An array as runs of equal elements, so that its size does not depend on how long they are.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ArrayValue(Arc<Runs>);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Runs {
    /// The element before the first step.
    first: Value,
    /// Where the element changes, and to what. Ascending, and strictly inside the domain.
    steps: Vec<(Int, Value)>,
    /// The elements that differ from `first`, in an array whose indices have no position.
    exceptions: BTreeMap<Value, Value>,
}

impl ArrayValue {
    pub fn constant(element: Value) -> ArrayValue {
        ArrayValue(Arc::new(Runs { first: element, steps: Vec::new(), exceptions: BTreeMap::new() }))
    }

    /// The array that is `first` up to the first step, and each step's element from its position on.
    /// Positions must not descend; of steps at one position the last counts.
    pub fn from_runs(
        mut first: Value,
        runs: impl IntoIterator<Item = (Int, Value)>,
        domain: &Domain,
    ) -> Self {
        let mut steps: Vec<(Int, Value)> = Vec::new();
        for (position, element) in runs {
            if domain.start.as_ref().is_some_and(|start| position <= *start) {
                first = element;
            } else if domain.end.as_ref().is_none_or(|end| position < *end) {
                steps.pop_if(|(last, _)| *last == position);
                if element != *steps.last().map_or(&first, |(_, last)| last) {
                    steps.push((position, element));
                }
            }
        }
        ArrayValue(Arc::new(Runs { first, steps, exceptions: BTreeMap::new() }))
    }

    /// The array that is `default` except at the given indices.
    pub fn from_cells(default: Value, mut cells: BTreeMap<Value, Value>, domain: &Domain) -> ArrayValue {
        cells.retain(|_, element| *element != default);
        if cells.first_key_value().is_some_and(|(index, _)| index.position().is_none()) {
            return ArrayValue(Arc::new(Runs { first: default, steps: Vec::new(), exceptions: cells }));
        }
        let positioned = cells.into_iter().filter_map(|(index, element)| Some((index.position()?, element)));
        let runs =
            positioned.flat_map(|(at, element)| [(at.clone(), element), (at + Int::ONE, default.clone())]);
        ArrayValue::from_runs(default.clone(), runs, domain)
    }

    pub fn first(&self) -> &Value {
        &self.0.first
    }

    pub fn steps(&self) -> &[(Int, Value)] {
        &self.0.steps
    }

    pub fn exceptions(&self) -> &BTreeMap<Value, Value> {
        &self.0.exceptions
    }

    /// The element of each run and of each exception.
    pub fn elements(&self) -> impl Iterator<Item = &Value> {
        let steps = self.steps().iter().map(|step| &step.1);
        [self.first()].into_iter().chain(steps).chain(self.exceptions().values())
    }

    pub fn at(&self, position: &Int) -> &Value {
        match self.steps().partition_point(|(start, _)| start <= position) {
            0 => self.first(),
            after => &self.steps()[after - 1].1,
        }
    }

    pub fn get(&self, index: &Value) -> &Value {
        match index.position() {
            Some(position) => self.at(&position),
            None => self.exceptions().get(index).unwrap_or(self.first()),
        }
    }

    /// The array with other elements in some cells.
    pub fn overwrite(&self, cells: BTreeMap<Value, Value>, domain: &Domain) -> ArrayValue {
        let (mut steps, mut exceptions) = (self.steps().to_vec(), self.exceptions().clone());
        for (index, element) in cells {
            let Some(position) = index.position() else {
                exceptions.insert(index, element);
                continue;
            };
            let next = &position + Int::ONE;
            let resumed = self.at(&next).clone();
            steps.extend([(position, element), (next, resumed)]);
        }
        if !exceptions.is_empty() {
            return ArrayValue::from_cells(self.first().clone(), exceptions, domain);
        }
        // The sort is stable, and of the steps at one position the last counts.
        steps.sort_by(|a, b| a.0.cmp(&b.0));
        ArrayValue::from_runs(self.first().clone(), steps, domain)
    }
}
