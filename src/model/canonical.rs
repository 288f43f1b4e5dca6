//! Checks that a model's values belong to their sorts, and puts them in the form that equality relies on.

use std::collections::BTreeMap;

use super::{ArrayValue, Domain, Interpretation, Model, Size, Value};
use crate::base::deep;
use crate::number::Int;
use crate::term::{FunId, Sort, SortId, TermStore};

/// The most values of a finite sort that are listed one by one.
const MOST_LISTED: usize = 1 << 20;

impl Domain {
    pub fn contains(&self, position: &Int) -> bool {
        self.start.as_ref().is_none_or(|start| start <= position)
            && self.end.as_ref().is_none_or(|end| position < end)
    }
}

impl ArrayValue {
    /// Each run of equal elements, with its positions.
    pub fn runs<'a>(&'a self, domain: &'a Domain) -> impl Iterator<Item = (Domain, &'a Value)> {
        let steps = self.steps();
        (0..=steps.len()).map(move |run| {
            let end = steps.get(run).map(|(position, _)| position).or(domain.end.as_ref()).cloned();
            match run.checked_sub(1).map(|step| &steps[step]) {
                Some((start, element)) => (Domain { start: Some(start.clone()), end }, element),
                None => (Domain { start: domain.start.clone(), end }, self.first()),
            }
        })
    }

    /// The sum of the elements, with true as 1, if finitely many are not zero.
    pub fn total(&self, domain: &Domain) -> Option<Int> {
        let mut total = Int::ZERO;
        for (run, element) in self.runs(domain) {
            let element = element.position()?;
            if !element.is_zero() {
                total += element * (run.end? - run.start?);
            }
        }
        Some(total)
    }
}

impl Model {
    /// The meaning of `function` in canonical form, or `None` if it is not a function of its sorts.
    pub fn canonical_interpretation(&self, terms: &TermStore, function: FunId) -> Option<Interpretation> {
        let signature = terms.function(function);
        let result = |value: &Value| self.canonical(terms, value, signature.result);
        Some(match self.functions.get(&function) {
            None => Interpretation::Constant(Value::default_of(terms, signature.result)),
            Some(Interpretation::Constant(value)) => Interpretation::Constant(result(value)?),
            Some(defined @ Interpretation::Defined { .. }) => defined.clone(),
            Some(Interpretation::Pointwise(array)) => {
                let &[index] = &*signature.parameters else { return None };
                Interpretation::Pointwise(self.canonical_array(terms, array, index, signature.result)?)
            }
            Some(Interpretation::Table { entries, default }) => {
                let mut table = BTreeMap::new();
                for (arguments, value) in entries {
                    let sorted = arguments.iter().zip(&signature.parameters);
                    let key: Option<Vec<Value>> =
                        sorted.map(|(argument, &sort)| self.canonical(terms, argument, sort)).collect();
                    // An entry at arguments that do not exist says nothing.
                    if let Some(key) = key {
                        table.insert(key, result(value)?);
                    }
                }
                Interpretation::Table { entries: table, default: result(default)? }
            }
        })
    }

    /// The canonical form of `value`, or `None` if `sort` has no such value: an infinite set, for one.
    pub fn canonical(&self, terms: &TermStore, value: &Value, sort: SortId) -> Option<Value> {
        match (value, terms.sort(sort)) {
            (Value::Bool(_), Sort::Bool) | (Value::Int(_), Sort::Int) | (Value::Real(_), Sort::Real) => {
                Some(value.clone())
            }
            (Value::Data(symbol, fields), Sort::Datatype { .. }) => {
                let signature = terms.function(*symbol);
                if signature.result != sort || signature.parameters.len() != fields.len() {
                    return None;
                }
                let sorted = fields.iter().zip(&signature.parameters);
                let fields = sorted.map(|(field, &sort)| deep(|| self.canonical(terms, field, sort)));
                Some(Value::Data(*symbol, fields.collect::<Option<_>>()?))
            }
            (Value::Element(position), Sort::Declared { .. }) => {
                self.domain(terms, sort).contains(position).then(|| value.clone())
            }
            (Value::Array(array), kind) => {
                let (index, element) = kind.as_array()?;
                let array = deep(|| self.canonical_array(terms, array, index, element))?;
                if matches!(kind, Sort::Set(_) | Sort::Bag(_)) {
                    let domain = self.domain(terms, index);
                    if terms.sort(index).has_positions() {
                        array.total(&domain)?;
                    } else if !array.first().position()?.is_zero()
                        && self.size(terms, index) == Size::Infinite
                    {
                        return None;
                    }
                    let negative = |count: &Value| count.position().is_none_or(|count| count.is_negative());
                    if array
                        .runs(&domain)
                        .map(|(_, count)| count)
                        .chain(array.exceptions().values())
                        .any(negative)
                    {
                        return None;
                    }
                }
                Some(Value::Array(array))
            }
            _ => None,
        }
    }

    fn canonical_array(
        &self,
        terms: &TermStore,
        array: &ArrayValue,
        index: SortId,
        element: SortId,
    ) -> Option<ArrayValue> {
        let first = self.canonical(terms, array.first(), element)?;
        if !terms.sort(index).has_positions() {
            let mut cells = BTreeMap::new();
            for (at, value) in array.exceptions() {
                cells.insert(self.canonical(terms, at, index)?, self.canonical(terms, value, element)?);
            }
            return Some(self.tabulate(terms, first, cells, index));
        }
        let steps = array.steps().iter();
        let steps: Option<Vec<_>> =
            steps.map(|(at, value)| Some((at.clone(), self.canonical(terms, value, element)?))).collect();
        Some(ArrayValue::from_runs(first, steps?, &self.domain(terms, index)))
    }

    /// The array that is `default` outside `cells`. If the index sort has few values and no positions, the
    /// commonest element becomes the default, since otherwise one array would have several forms.
    pub fn tabulate(
        &self,
        terms: &TermStore,
        mut default: Value,
        mut cells: BTreeMap<Value, Value>,
        index: SortId,
    ) -> ArrayValue {
        if !terms.sort(index).has_positions()
            && !cells.is_empty()
            && let Some(indices) = self.all_values(terms, index, 2 * cells.len())
        {
            for at in indices {
                cells.entry(at).or_insert_with(|| default.clone());
            }
            let mut frequencies: BTreeMap<&Value, usize> = BTreeMap::new();
            for element in cells.values() {
                *frequencies.entry(element).or_default() += 1;
            }
            if let Some((commonest, _)) = frequencies.into_iter().max_by_key(|&(_, frequency)| frequency) {
                default = commonest.clone();
            }
        }
        ArrayValue::from_cells(default, cells, &self.domain(terms, index))
    }

    /// The cells of an array over indices without positions whose elements are not `absent`, if those are
    /// finitely many.
    pub fn support(
        &self,
        terms: &TermStore,
        array: &ArrayValue,
        index: SortId,
        absent: &Value,
    ) -> Option<Vec<(Value, Value)>> {
        if array.first() == absent {
            return Some(array.exceptions().clone().into_iter().collect());
        }
        let cells =
            self.all_values(terms, index, MOST_LISTED)?.into_iter().map(|at| (array.get(&at).clone(), at));
        Some(cells.filter(|(element, _)| element != absent).map(|(element, at)| (at, element)).collect())
    }
}
