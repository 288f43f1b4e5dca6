//! How many values a sort has in a model, and as many different ones as are asked for.

use std::collections::{BTreeMap, VecDeque};

use super::{ArrayValue, Model, Value};
use crate::base::{Map, deep};
use crate::number::Int;
use crate::term::{FunId, Sort, SortId, TermStore};

/// A size of more bits than this is not worked out.
const MOST_BITS: u64 = 1 << 14;

/// Smaller is less.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Size {
    Finite(Int),
    /// Finite, but too large to write down.
    Vast,
    Infinite,
}

impl Size {
    /// The size, if it is at most `limit`.
    pub fn at_most(&self, limit: usize) -> Option<usize> {
        let Size::Finite(size) = self else { return None };
        size.to_i64().and_then(|size| usize::try_from(size).ok()).filter(|&size| size <= limit)
    }

    /// A sum or product; no size is 0.
    fn combine(self, other: Size, operation: fn(Int, Int) -> Int) -> Size {
        match (self, other) {
            (Size::Finite(a), Size::Finite(b)) if a.bits() + b.bits() <= MOST_BITS => {
                Size::Finite(operation(a, b))
            }
            (a, b) => a.max(b).max(Size::Vast),
        }
    }

    fn power(self, exponent: Size) -> Size {
        match exponent.at_most(MOST_BITS as usize) {
            _ if self == Size::Finite(Int::ONE) => self,
            Some(exponent) => {
                (1..exponent).fold(self.clone(), |power, _| power.combine(self.clone(), |a, b| a * b))
            }
            None => self.max(exponent).max(Size::Vast),
        }
    }
}

/// One way for a value to hold another, such that different parts give different wholes.
#[derive(Clone, Copy)]
enum Step {
    Field(FunId, usize),
    Element,
    /// The one index at which an array differs, or the one member of a set or bag.
    Index(SortId),
}

struct Counter<'a> {
    terms: &'a TermStore,
    model: &'a Model,
    sizes: Map<SortId, Size>,
}

impl Model {
    /// A declared sort that the model does not list is infinite.
    pub fn size(&self, terms: &TermStore, sort: SortId) -> Size {
        Counter { terms, model: self, sizes: Map::default() }.size(sort)
    }

    /// Different values of `sort`, in canonical form: all of a finite sort, and endlessly many of another.
    pub fn values<'a>(&'a self, terms: &'a TermStore, sort: SortId) -> impl Iterator<Item = Value> + 'a {
        let mut counter = Counter { terms, model: self, sizes: Map::default() };
        let size = counter.size(sort);
        // An infinite sort leads to a sort of numbers, or else to a datatype that leads back to itself.
        let (mut route, mut cycle, mut core) = (Vec::new(), None, sort);
        if size == Size::Infinite {
            let is_leaf =
                |sort| !matches!(terms.sort(sort), Sort::Datatype { .. } | Sort::Array { .. } | Sort::Set(_));
            if let Some(found) = counter.route(sort, false, is_leaf) {
                (route, core) = found;
            } else if let Some(found) = counter.route(sort, false, |it| terms.sort_holds(it, it)) {
                (route, core) = found;
                cycle = counter.route(core, true, |it| it == core).map(|(steps, _)| steps);
            }
        }
        let mut previous: Option<Value> = None;
        (0..size.at_most(usize::MAX).unwrap_or(usize::MAX)).map(move |number| {
            let value = match (&cycle, previous.take()) {
                (Some(cycle), Some(previous)) => counter.wrap(cycle, previous),
                (Some(_), None) => Value::default_of(terms, core),
                (None, _) => counter.numbered(core, number),
            };
            previous = Some(value.clone());
            counter.wrap(&route, value)
        })
    }

    /// Every value of `sort`, if there are at most `limit`.
    pub fn all_values(&self, terms: &TermStore, sort: SortId, limit: usize) -> Option<Vec<Value>> {
        self.size(terms, sort).at_most(limit).map(|_| self.values(terms, sort).collect())
    }
}

impl Counter<'_> {
    fn size(&mut self, sort: SortId) -> Size {
        if let Some(size) = self.sizes.get(&sort) {
            return size.clone();
        }
        // A sort that is met again within itself is recursive, and so infinite.
        self.sizes.insert(sort, Size::Infinite);
        let terms = self.terms;
        let size = deep(|| match *terms.sort(sort) {
            Sort::Bool => Size::Finite(2.into()),
            Sort::Int | Sort::Real | Sort::Bag(_) => Size::Infinite,
            Sort::Declared { .. } => {
                self.model.sizes.get(&sort).cloned().map_or(Size::Infinite, Size::Finite)
            }
            Sort::Array { index, element } => self.size(element).power(self.size(index)),
            Sort::Set(member) => Size::Finite(2.into()).power(self.size(member)),
            Sort::Datatype { .. } => {
                let sizes = terms.constructors(sort).iter().map(|it| self.constructions(it.symbol));
                sizes.reduce(|a, b| a.combine(b, |a, b| a + b)).unwrap_or(Size::Infinite)
            }
        });
        self.sizes.insert(sort, size.clone());
        size
    }

    fn constructions(&mut self, constructor: FunId) -> Size {
        let sizes = self.terms.function(constructor).parameters.iter().map(|&field| self.size(field));
        sizes.fold(Size::Finite(Int::ONE), |a, b| a.combine(b, |a, b| a * b))
    }

    /// Takes the last digit of `number`, in the base of the sort's size, as a value of that sort.
    fn digit(&mut self, sort: SortId, number: &mut usize) -> Value {
        let base = self.size(sort).at_most(usize::MAX).unwrap_or(usize::MAX);
        let digit = *number % base;
        *number /= base;
        deep(|| self.numbered(sort, digit))
    }

    /// The value of this number, in a finite sort or one of numbers, declared members or bags.
    fn numbered(&mut self, sort: SortId, mut number: usize) -> Value {
        let terms = self.terms;
        match *terms.sort(sort) {
            Sort::Bool | Sort::Int | Sort::Declared { .. } => Value::at(sort, number.into()),
            Sort::Real => Value::Real(Int::from(number).into()),
            Sort::Bag(member) => {
                let cell = [(Value::default_of(terms, member), Value::Int(number.into()))];
                Value::Array(self.model.tabulate(terms, Value::Int(Int::ZERO), cell.into(), member))
            }
            Sort::Array { .. } | Sort::Set(_) => {
                let ((index, element), mut cells) = (terms.array_sorts(sort), BTreeMap::new());
                while number > 0 {
                    cells
                        .insert(deep(|| self.numbered(index, cells.len())), self.digit(element, &mut number));
                }
                let default = self.digit(element, &mut number);
                Value::Array(self.model.tabulate(terms, default, cells, index))
            }
            Sort::Datatype { .. } => {
                let mut symbols = terms.constructors(sort).iter().map(|constructor| constructor.symbol);
                let holds_number = |&symbol: &FunId| {
                    self.constructions(symbol).at_most(number).map(|size| number -= size).is_none()
                };
                let symbol = symbols.find(holds_number).expect("the number is below the sort's size");
                let sorts = terms.function(symbol).parameters.iter();
                Value::Data(symbol, sorts.map(|&field| self.digit(field, &mut number)).collect())
            }
        }
    }

    /// The shortest way through infinite sorts to one that is a `goal`, innermost step first, with that sort.
    fn route(
        &mut self,
        from: SortId,
        must_move: bool,
        goal: impl Fn(SortId) -> bool,
    ) -> Option<(Vec<Step>, SortId)> {
        let terms = self.terms;
        let (mut pending, mut seen) = (VecDeque::from([(Vec::new(), from)]), crate::base::Set::default());
        while let Some((steps, sort)) = pending.pop_front() {
            if goal(sort) && !(must_move && steps.is_empty()) {
                return Some((steps, sort));
            }
            let mut parts = Vec::new();
            for symbol in terms.constructors(sort).iter().map(|constructor| constructor.symbol) {
                let fields = terms.function(symbol).parameters.iter().enumerate();
                parts.extend(fields.map(|(place, &field)| (Step::Field(symbol, place), field)));
            }
            if let Some((index, element)) = terms.sort(sort).as_array() {
                let by_element = self.size(element) == Size::Infinite;
                parts.push(if by_element { (Step::Element, element) } else { (Step::Index(sort), index) });
            }
            for (step, part) in parts {
                if self.size(part) == Size::Infinite && seen.insert(part) {
                    pending.push_back(([&[step], &steps[..]].concat(), part));
                }
            }
        }
        None
    }

    fn wrap(&mut self, steps: &[Step], core: Value) -> Value {
        let (terms, model) = (self.terms, self.model);
        steps.iter().fold(core, |part, &step| match step {
            Step::Field(symbol, place) => {
                let field =
                    |(at, &sort)| if at == place { part.clone() } else { Value::default_of(terms, sort) };
                Value::Data(symbol, terms.function(symbol).parameters.iter().enumerate().map(field).collect())
            }
            Step::Element => Value::Array(ArrayValue::constant(part)),
            Step::Index(sort) => {
                let (index, element) = terms.array_sorts(sort);
                let [usual, other] = Vec::from_iter(model.values(terms, element).take(2))
                    .try_into()
                    .expect("an infinite array sort has two elements");
                Value::Array(model.tabulate(terms, usual, [(part, other)].into(), index))
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Set;
    use crate::term::Constructor;

    /// `fields` gives the fields of each constructor from the new sort.
    fn datatype(
        terms: &mut TermStore,
        fields: impl Fn(&mut TermStore, SortId) -> Vec<Vec<SortId>>,
    ) -> SortId {
        let serial = terms.fresh(SortId::BOOL).index();
        let sort = terms.intern_sort(Sort::Datatype { name: "D".into(), serial });
        let constructors = fields(terms, sort).into_iter().map(|sorts| Constructor {
            symbol: terms.declare("c", &sorts, sort),
            fields: sorts.iter().map(|&field| terms.declare("s", &[sort], field)).collect(),
        });
        let constructors = constructors.collect();
        terms.define_datatype(sort, constructors);
        terms.found_datatypes(&[sort]).unwrap();
        sort
    }

    #[test]
    fn values_are_canonical_different_and_as_many_as_the_size() {
        let (terms, model) = (&mut TermStore::default(), Model::default());
        let array = |terms: &mut TermStore, index, element| terms.intern_sort(Sort::Array { index, element });
        let unit = datatype(terms, |_, _| vec![vec![]]);
        let three = datatype(terms, |_, _| vec![vec![SortId::BOOL], vec![unit]]);
        let subsets = terms.intern_sort(Sort::Set(three));
        let tables = array(terms, subsets, three);
        let cases = [
            (three, Size::Finite(3.into())),
            (subsets, Size::Finite(8.into())),
            (array(terms, three, three), Size::Finite(27.into())),
            (array(terms, SortId::INT, unit), Size::Finite(1.into())),
            (tables, Size::Finite(6561.into())),
            (array(terms, tables, tables), Size::Vast),
            (array(terms, SortId::REAL, three), Size::Infinite),
            (terms.intern_sort(Sort::Bag(unit)), Size::Infinite),
            (datatype(terms, |_, own| vec![vec![own, own], vec![]]), Size::Infinite),
            (
                datatype(terms, |terms, own| vec![vec![array(terms, SortId::INT, own)], vec![]]),
                Size::Infinite,
            ),
            (datatype(terms, |terms, own| vec![vec![terms.intern_sort(Sort::Set(own))]]), Size::Infinite),
        ];
        for (sort, size) in cases {
            assert_eq!(model.size(terms, sort), size);
            let values: Set<Value> = model.values(terms, sort).take(40).collect();
            assert_eq!(values.len(), size.at_most(40).unwrap_or(40));
            assert!(values.iter().all(|value| model.canonical(terms, value, sort).as_ref() == Some(value)));
        }
    }
}
