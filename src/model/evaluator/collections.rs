//! Sets and bags. Both are handled as arrays of counts, with true as 1.

use super::motion::Point;
use super::{Evaluator, Partial, as_array, known};
use crate::model::{ArrayValue, Domain, Interpretation, Value};
use crate::number::Int;
use crate::term::{BagOp, Hidden, SetOp, SortId, TermId};

fn count_of(element: &Value) -> Int {
    element.position().unwrap_or_default()
}

fn surplus(a: Int, b: Int) -> Int {
    (a - b).max(Int::ZERO)
}

fn is_empty(collection: &ArrayValue) -> bool {
    collection.steps().is_empty()
        && collection.exceptions().is_empty()
        && count_of(collection.first()).is_zero()
}

impl Evaluator<'_> {
    pub(super) fn set_operation(&mut self, term: TermId, op: SetOp) -> Partial<Point> {
        let (args, sort) = (self.terms.args(term), self.terms.sort_of(term));
        Ok(Some(match op {
            SetOp::Empty(_) => Value::default_of(self.terms, sort).into(),
            SetOp::Universe(_) => return Ok(self.universe(sort).map(Point::from)),
            SetOp::Singleton => {
                let member = known!(self.steady(args[0]));
                self.collection_of([(member, Int::ONE)].into(), sort).into()
            }
            SetOp::Range => known!(self.interval(term, args[0], args[1])).into(),
            SetOp::Union => known!(self.binary(args, Int::max)).into(),
            SetOp::Inter => known!(self.binary(args, Int::min)).into(),
            SetOp::Minus => known!(self.binary(args, surplus)).into(),
            SetOp::Subset => is_empty(&known!(self.binary(args, surplus))).into(),
            SetOp::Complement => {
                let Some(universe) = self.universe(sort) else { return Ok(None) };
                let set = known!(self.array(args[0]));
                self.combine(sort, &universe, &set, surplus).into()
            }
            SetOp::Member => known!(self.count_in(args[0], args[1])),
            SetOp::Card => known!(self.sum(args)).into(),
            SetOp::Choose => known!(self.choose(args[0])).into(),
            SetOp::FromArray => known!(self.comprehension(args[0], sort)).into(),
            SetOp::Map => known!(self.image(args[0], args[1], sort)).into(),
            SetOp::Fold => known!(self.fold(args[0], args[1], args[2])).into(),
            SetOp::Filter => known!(self.filter(args[0], args[1])).into(),
        }))
    }

    pub(super) fn bag_operation(&mut self, term: TermId, op: BagOp) -> Partial<Point> {
        let (args, sort) = (self.terms.args(term), self.terms.sort_of(term));
        Ok(Some(match op {
            BagOp::Empty(_) => Value::default_of(self.terms, sort).into(),
            BagOp::Make => {
                let count = known!(self.integer(args[1])).max(Int::ZERO);
                let member = known!(self.steady(args[0]));
                self.collection_of([(member, count)].into(), sort).into()
            }
            BagOp::FromArray => {
                let counts = known!(self.array(args[0]));
                let bag = self.combine(sort, &counts, &counts, |count, _| count.max(Int::ZERO));
                return Ok(self.model.canonical(self.terms, &Value::Array(bag), sort).map(Point::from));
            }
            BagOp::UnionDisjoint => known!(self.binary(args, |a, b| a + b)).into(),
            BagOp::UnionMax => known!(self.binary(args, Int::max)).into(),
            BagOp::InterMin => known!(self.binary(args, Int::min)).into(),
            BagOp::DifferenceSubtract => known!(self.binary(args, surplus)).into(),
            BagOp::DifferenceRemove => {
                known!(self.binary(args, |a, b| if b.is_zero() { a } else { Int::ZERO })).into()
            }
            BagOp::Subbag => is_empty(&known!(self.binary(args, surplus))).into(),
            BagOp::SetOf => known!(self.binary(&[args[0], args[0]], |count, _| count.min(Int::ONE))).into(),
            BagOp::Count => known!(self.count_in(args[0], args[1])),
            BagOp::Card => known!(self.sum(args)).into(),
            BagOp::Choose => known!(self.choose(args[0])).into(),
            BagOp::Map => known!(self.image(args[0], args[1], sort)).into(),
            BagOp::Fold => known!(self.fold(args[0], args[1], args[2])).into(),
            BagOp::Filter => known!(self.filter(args[0], args[1])).into(),
        }))
    }

    fn count_in(&mut self, member: TermId, collection: TermId) -> Partial<Point> {
        let member = known!(self.point(member));
        self.read(collection, &member)
    }

    /// The set `low ..= high`, which is `term`.
    fn interval(&mut self, term: TermId, low: TermId, high: TermId) -> Partial<ArrayValue> {
        let (low, high) = (known!(self.integer(low)), known!(self.integer(high)));
        let absent = Value::Bool(false);
        let end = (high + Int::ONE).max(low.clone());
        let steps = [(low, Value::Bool(true)), (end, absent.clone())];
        Ok(Some(ArrayValue::from_runs(absent, steps, &self.domain_of(term))))
    }

    fn binary(&mut self, args: &[TermId], rule: fn(Int, Int) -> Int) -> Partial<ArrayValue> {
        let (a, b) = (known!(self.array(args[0])), known!(self.array(args[1])));
        if a.steps().len() + b.steps().len() > 256 {
            self.budget.check()?;
        }
        Ok(Some(self.combine(self.terms.sort_of(args[0]), &a, &b, rule)))
    }

    fn combine(&self, sort: SortId, a: &ArrayValue, b: &ArrayValue, rule: fn(Int, Int) -> Int) -> ArrayValue {
        let (index, element) = self.terms.array_sorts(sort);
        let combined = |a: &Value, b: &Value| Value::at(element, rule(count_of(a), count_of(b)));
        if !self.terms.sort(index).has_positions() {
            let indices = a.exceptions().keys().chain(b.exceptions().keys());
            let cells = indices.map(|at| (at.clone(), combined(a.get(at), b.get(at)))).collect();
            return self.model.tabulate(self.terms, combined(a.first(), b.first()), cells, index);
        }
        let mut positions: Vec<&Int> = a.steps().iter().chain(b.steps()).map(|(at, _)| at).collect();
        positions.sort();
        let steps = positions.into_iter().map(|at| (at.clone(), combined(a.at(at), b.at(at))));
        ArrayValue::from_runs(combined(a.first(), b.first()), steps, &self.model.domain(self.terms, index))
    }

    fn filter(&mut self, predicate: TermId, collection: TermId) -> Partial<ArrayValue> {
        let (index, element) = self.terms.array_sorts(self.terms.sort_of(collection));
        let counts = known!(self.array(collection));
        self.tabulate(index, |this, member| {
            let count = this.element(&counts, &member);
            let kept = !count_of(&count).is_zero() && known!(this.read(predicate, &member)) == true.into();
            Ok(Some(if kept { count } else { Value::at(element, Int::ZERO) }.into()))
        })
    }

    /// The model's choice if that is a member or there is none, else the least member: a lawful choice
    /// function, whatever the model says.
    fn choose(&mut self, collection: TermId) -> Partial<Value> {
        let sort = self.terms.sort_of(collection);
        let (index, _) = self.terms.array_sorts(sort);
        let counts = known!(self.array(collection));
        let chosen = match self.terms.find_hidden(Hidden::Choose(sort)) {
            Some(function) => self.apply(function, &[counts.clone().into()]),
            None => Some(Value::default_of(self.terms, index)),
        };
        if !self.terms.sort(index).has_positions() {
            let Some(members) = self.members(&counts, sort) else { return Ok(None) };
            let lawful = |it: &Value| members.is_empty() || !count_of(counts.get(it)).is_zero();
            return Ok(chosen.filter(lawful).or(members.first().map(|(member, _)| member.clone())));
        }
        let domain: Domain = self.domain_of(collection);
        let least = counts.runs(&domain).find(|(_, count)| !count_of(count).is_zero());
        Ok(chosen.and_then(|chosen| match least {
            Some((run, _)) if count_of(counts.get(&chosen)).is_zero() => Some(Value::at(index, run.start?)),
            _ => Some(chosen),
        }))
    }

    /// The model's universe; the union of the declared sets of its sort if the model has none.
    pub(super) fn universe(&mut self, sort: SortId) -> Option<ArrayValue> {
        let (terms, model) = (self.terms, self.model);
        if let Some(given) =
            terms.find_hidden(Hidden::Universe(sort)).filter(|it| model.functions.contains_key(it))
        {
            return as_array(self.apply(given, &[])?);
        }
        let mut union = as_array(Value::default_of(terms, sort))?;
        for (&function, interpretation) in &model.functions {
            let symbol = terms.function(function);
            if symbol.result == sort
                && symbol.parameters.is_empty()
                && !symbol.name.is_empty()
                && matches!(interpretation, Interpretation::Constant(_))
            {
                let set = as_array(self.apply(function, &[])?)?;
                union = self.combine(sort, &union, &set, Int::max);
            }
        }
        Some(union)
    }

    pub(super) fn lies_in_universe(&mut self, set: TermId) -> Partial<bool> {
        let (sort, set) = (self.terms.sort_of(set), known!(self.array(set)));
        Ok(self.universe(sort).map(|universe| is_empty(&self.combine(sort, &set, &universe, surplus))))
    }
}
