//! Binders over sorts without positions: reals, datatypes, arrays, sets and bags.
//!
//! A *survey* evaluates the body at a *stranger*: a stand-in that differs from every value it is compared
//! with, and leaves any other use undetermined. The result holds for all values but those it met, which are
//! then visited one by one.

use std::collections::{BTreeMap, BTreeSet};

use super::motion::Point;
use super::{Evaluator, Partial};
use crate::budget::Stop;
use crate::model::{ArrayValue, Size, Value};
use crate::number::{Int, Rational};
use crate::term::SortId;

/// A finite sort of at most so many values is gone through where a stranger tells nothing.
const MOST_VISITS: usize = 100_000;
/// So many values of a larger sort are tried in that case, in case one is a witness.
const SAMPLES: usize = 8;

/// No member of a declared sort has a negative number.
pub(super) fn is_stranger(value: &Value) -> bool {
    matches!(value, Value::Element(number) if number.is_negative())
}

pub(super) struct Survey {
    /// The body's result at some indices, of which an outer survey's stranger may be one.
    pub cells: BTreeMap<Value, Option<Value>>,
    /// How many other indices there are, if any, and the result that they share.
    pub rest: Option<(Size, Option<Value>)>,
}

impl Survey {
    pub fn results(&self) -> impl Iterator<Item = Option<&Value>> {
        self.cells.values().chain(self.rest.iter().map(|(_, result)| result)).map(Option::as_ref)
    }

    pub fn total(&self) -> Option<Rational> {
        let mut total = Rational::from(Int::ZERO);
        for result in self.cells.values() {
            total += result.as_ref()?.as_rational()?;
        }
        let Some((size, result)) = &self.rest else { return Some(total) };
        match (size, result.as_ref()?.as_rational()?) {
            (_, each) if each.is_zero() => Some(total),
            (Size::Finite(size), each) => Some(total + each.scaled(size, &Int::ONE)),
            _ => None,
        }
    }
}

impl Evaluator<'_> {
    /// Notes that `value`, if it is a stranger, is taken to differ from `others`.
    pub(super) fn meet<'v>(&mut self, value: &Value, others: impl IntoIterator<Item = &'v Value>) {
        if !is_stranger(value) {
            return;
        }
        for other in others.into_iter().filter(|&other| other != value) {
            // Of two strangers the inner one, whose number is lower, is the one to stand for the other too.
            let (inner, outer) =
                if is_stranger(other) && other < value { (other, value) } else { (value, other) };
            self.acquaintances.entry(inner.clone()).or_default().insert(outer.clone());
        }
    }

    pub(super) fn survey(
        &mut self,
        sort: SortId,
        mut body: impl FnMut(&mut Self, Point) -> Partial<Point>,
    ) -> Result<Survey, Stop> {
        let (terms, model) = (self.terms, self.model);
        let mut at = |this: &mut Self, index: &Value| -> Partial<Value> {
            this.budget.tick()?;
            Ok(body(this, index.clone().into())?.and_then(|point| this.hold(point)))
        };
        self.stamp += 1;
        let stranger = Value::Element(-Int::from(self.stamp as usize));
        let usual = at(self, &stranger)?;
        let mut indices: BTreeSet<Value> = self.acquaintances.remove(&stranger).unwrap_or_default();
        let size = model.size(terms, sort);
        if usual.is_none() {
            indices.retain(|index| !is_stranger(index));
            indices.extend(model.values(terms, sort).take(size.at_most(MOST_VISITS).unwrap_or(SAMPLES)));
        }
        indices.iter().for_each(|index| self.meet(index, &indices));
        let others = match size {
            Size::Finite(size) => {
                Some(size - Int::from(indices.len())).filter(Int::is_positive).map(Size::Finite)
            }
            larger => Some(larger),
        };
        let mut cells = BTreeMap::new();
        for index in indices {
            let result = at(self, &index)?;
            cells.insert(index, result);
        }
        Ok(Survey { cells, rest: others.map(|size| (size, usual)) })
    }

    pub(super) fn array_of(&self, survey: Survey, index: SortId) -> Option<ArrayValue> {
        let default = survey.results().last()??.clone();
        let cells = survey
            .cells
            .into_iter()
            .map(|(at, result)| result.filter(|_| !is_stranger(&at)).map(|it| (at, it)));
        Some(self.model.tabulate(self.terms, default, cells.collect::<Option<_>>()?, index))
    }
}
