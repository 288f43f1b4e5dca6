//! Constructors, selectors and testers, and recursive functions, which are unfolded.

use super::motion::Point;
use super::{Evaluator, Partial, known};
use crate::base::Map;
use crate::model::Value;
use crate::term::{FunId, Recursion, TermId};

/// An unfolding that goes deeper, or an evaluator that makes more calls, is taken not to end.
const DEEPEST_CALL: usize = 50_000;
const MOST_CALLS: usize = 1_000_000;

#[derive(Default)]
pub(super) struct Calls {
    /// A call that is under way has no result yet, so one that needs itself is undetermined.
    results: Map<(FunId, Vec<Value>), Option<Value>>,
    depth: usize,
    /// The outermost call under way has gone too deep.
    is_abandoned: bool,
}

impl Evaluator<'_> {
    fn values(&mut self, args: &[TermId]) -> Partial<Vec<Value>> {
        let mut values = Vec::with_capacity(args.len());
        for &arg in args {
            values.push(known!(self.steady(arg)));
        }
        Ok(Some(values))
    }

    pub(super) fn construct(&mut self, constructor: FunId, args: &[TermId]) -> Partial<Value> {
        Ok(self.values(args)?.map(|fields| Value::Data(constructor, fields.into())))
    }

    pub(super) fn field(&mut self, selector: FunId, of: TermId) -> Partial<Value> {
        let (constructor, place) = self.terms.selected(selector);
        Ok(match known!(self.steady(of)) {
            Value::Data(found, fields) if found == constructor => fields.get(place).cloned(),
            other => self.apply(selector, &[other.into()]),
        })
    }

    pub(super) fn is_built_by(&mut self, constructor: FunId, term: TermId) -> Partial<bool> {
        Ok(self.steady(term)?.map(|value| matches!(value, Value::Data(found, _) if found == constructor)))
    }

    /// The model's table for the function plays no part.
    pub(super) fn unfold(
        &mut self,
        function: FunId,
        recursion: &Recursion,
        args: &[TermId],
    ) -> Partial<Value> {
        let key = (function, known!(self.values(args)));
        if let Some(result) = self.calls.results.get(&key) {
            return Ok(result.clone());
        }
        self.calls.is_abandoned |= self.calls.depth == DEEPEST_CALL;
        if self.calls.is_abandoned || self.calls.results.len() == MOST_CALLS {
            return Ok(None);
        }
        self.calls.results.insert(key.clone(), None);
        self.calls.depth += 1;
        let arguments = recursion.parameters.iter().copied().zip(key.1.iter().cloned().map(Point::from));
        let result = self.with_bindings(arguments, |this| this.steady(recursion.body));
        self.calls.depth -= 1;
        self.calls.is_abandoned &= self.calls.depth > 0;
        self.calls.results.insert(key, result.clone()?);
        result
    }
}
