//! Checks that a model's values belong to their sorts, and puts them in the form that equality relies on.

use std::collections::BTreeMap;

use super::{ArrayValue, Domain, Interpretation, Model, Value};
use crate::base::deep;
use crate::number::Int;
use crate::term::{FunId, Sort, SortId, TermStore};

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
            (Value::Bool(_), Sort::Bool) | (Value::Int(_), Sort::Int) => Some(value.clone()),
            (Value::Element(position), Sort::Declared { .. }) => {
                self.domain(terms, sort).contains(position).then(|| value.clone())
            }
            (Value::Array(array), kind) => {
                let (index, element) = kind.as_array()?;
                let array = deep(|| self.canonical_array(terms, array, index, element))?;
                if matches!(kind, Sort::Set(_) | Sort::Bag(_)) {
                    let domain = self.domain(terms, index);
                    array.total(&domain)?;
                    let negative = |count: &Value| count.position().is_none_or(|count| count.is_negative());
                    if array.runs(&domain).any(|(_, count)| negative(count)) {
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
        if terms.sort(index).as_array().is_some() {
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

    /// The array that is `default` outside `cells`. If the index is an array sort with few values, the
    /// commonest element becomes the default, since otherwise one array would have several forms.
    pub(super) fn tabulate(
        &self,
        terms: &TermStore,
        mut default: Value,
        mut cells: BTreeMap<Value, Value>,
        index: SortId,
    ) -> ArrayValue {
        if terms.sort(index).as_array().is_some()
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

    /// Every value of `sort`, if there are at most `limit`.
    fn all_values(&self, terms: &TermStore, sort: SortId, limit: usize) -> Option<Vec<Value>> {
        let Some((index, element)) = terms.sort(sort).as_array() else {
            let size = self.domain(terms, sort).end.filter(|size| *size <= limit.into())?.to_i64()?;
            return Some((0..size).map(|position| Value::at(sort, position.into())).collect());
        };
        let elements = deep(|| self.all_values(terms, element, limit))?;
        if let [only] = &elements[..] {
            return Some(vec![Value::Array(ArrayValue::constant(only.clone()))]);
        }
        let mut tables = vec![BTreeMap::new()];
        for at in deep(|| self.all_values(terms, index, limit))? {
            if tables.len() * elements.len() > limit {
                return None;
            }
            let extended = |table: &BTreeMap<Value, Value>, element: &Value| {
                let mut table = table.clone();
                table.insert(at.clone(), element.clone());
                table
            };
            tables = tables.iter().flat_map(|table| elements.iter().map(|e| extended(table, e))).collect();
        }
        let default = elements.first()?;
        let array = |cells| Value::Array(self.tabulate(terms, default.clone(), cells, index));
        Some(tables.into_iter().map(array).collect())
    }
}
