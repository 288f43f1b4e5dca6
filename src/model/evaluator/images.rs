//! Images, folds and comprehensions, which go through a collection member by member.

use std::collections::BTreeMap;

use super::motion::Point;
use super::{Evaluator, Partial, known};
use crate::model::{ArrayValue, Domain, Value};
use crate::number::Int;
use crate::term::{Op, SortId, TermId};

const MOST_MEMBERS: usize = 100_000;
/// A fold is tried in every order on at most so many members.
const MOST_FOLDED: usize = 12;

impl Evaluator<'_> {
    /// The members of a set or bag, each with its count, unless they are too many.
    pub(super) fn members(&self, counts: &ArrayValue, sort: SortId) -> Option<Vec<(Value, Int)>> {
        let (index, element) = self.terms.array_sorts(sort);
        self.members_over(counts, index, element)
    }

    fn members_over(&self, counts: &ArrayValue, index: SortId, element: SortId) -> Option<Vec<(Value, Int)>> {
        let absent = Value::at(element, Int::ZERO);
        if !self.terms.sort(index).has_positions() {
            let cells = self.model.support(self.terms, counts, index, &absent)?;
            return cells.into_iter().map(|(member, count)| Some((member, count.position()?))).collect();
        }
        let (domain, mut members) = (self.model.domain(self.terms, index), Vec::new());
        for (Domain { start, end }, count) in counts.runs(&domain).filter(|(_, count)| **count != absent) {
            let (mut position, end) = (start?, end?);
            if &end - &position + Int::from(members.len()) > MOST_MEMBERS.into() {
                return None;
            }
            while position < end {
                members.push((Value::at(index, position.clone()), count.position()?));
                position += Int::ONE;
            }
        }
        Some(members)
    }

    pub(super) fn collection_of(&self, counts: BTreeMap<Value, Int>, sort: SortId) -> ArrayValue {
        let (index, element) = self.terms.array_sorts(sort);
        let cells = counts.into_iter().map(|(member, count)| (member, Value::at(element, count))).collect();
        self.model.tabulate(self.terms, Value::at(element, Int::ZERO), cells, index)
    }

    fn members_of(&mut self, collection: TermId) -> Partial<Vec<(Value, Int)>> {
        Ok(self.array(collection)?.and_then(|counts| self.members(&counts, self.terms.sort_of(collection))))
    }

    pub(super) fn image(
        &mut self,
        function: TermId,
        collection: TermId,
        sort: SortId,
    ) -> Partial<ArrayValue> {
        let mut counts: BTreeMap<Value, Int> = BTreeMap::new();
        for (member, count) in known!(self.members_of(collection)) {
            let Some(image) = self.read(function, &member.into())?.and_then(|it| self.hold(it)) else {
                return Ok(None);
            };
            *counts.entry(image).or_default() += count;
        }
        Ok(Some(self.collection_of(counts, sort)))
    }

    /// A fold has a value only if every order of the members gives the same.
    pub(super) fn fold(&mut self, function: TermId, start: TermId, collection: TermId) -> Partial<Value> {
        let mut members = Vec::new();
        for (member, count) in known!(self.members_of(collection)) {
            let Some(count) = count.to_i64().filter(|&count| count <= MOST_FOLDED as i64) else {
                return Ok(None);
            };
            members.extend(std::iter::repeat_n(Point::from(member), count as usize));
        }
        if members.len() > MOST_FOLDED {
            return Ok(None);
        }
        // The result for each subset of the members, which is written in bits.
        let mut results = vec![known!(self.steady(start))];
        for subset in 1..1_usize << members.len() {
            for last in (0..members.len()).filter(|last| subset >> last & 1 == 1) {
                let path = [members[last].clone(), results[subset ^ 1 << last].clone().into()];
                match (self.read_path(function, &path)?.and_then(|it| self.hold(it)), results.get(subset)) {
                    (Some(result), None) => results.push(result),
                    (Some(result), Some(known)) if result == *known => {}
                    _ => return Ok(None),
                }
            }
        }
        Ok(results.pop())
    }

    /// The set of the indices at which `predicate` holds, if it is finite.
    pub(super) fn comprehension(&mut self, predicate: TermId, sort: SortId) -> Partial<ArrayValue> {
        if let Some((variables, condition, member)) = self.as_image(predicate) {
            let mut members = BTreeMap::new();
            if self.gather(&variables, condition, member, &mut members)?.is_some() {
                return Ok(Some(self.collection_of(members, sort)));
            }
        }
        let array = Value::Array(known!(self.array(predicate)));
        Ok(self.model.canonical(self.terms, &array, sort).and_then(super::as_array))
    }

    /// The parts of `(lambda (y) (exists (x ...) (and condition (= y member))))`.
    fn as_image(&mut self, predicate: TermId) -> Option<(Vec<TermId>, TermId, TermId)> {
        let terms = self.terms;
        let pair = |term, op| <[TermId; 2]>::try_from(terms.args(term)).ok().filter(|_| terms.op(term) == op);
        let ([image, mut body], mut variables) = (pair(predicate, Op::Lambda)?, Vec::new());
        let binders = body;
        while let Some([variable, inner]) = pair(body, Op::Exists) {
            variables.push(variable);
            body = inner;
        }
        let [condition, equation] = pair(body, Op::And).filter(|_| body != binders)?;
        let [left, member] = pair(equation, Op::Eq)?;
        let is_apart = [condition, member].iter().all(|&part| !self.free_in(part).contains(&image));
        (left == image && is_apart).then_some((variables, condition, member))
    }

    /// Adds `member` for all values of `variables` at which `condition` holds, if those are few.
    fn gather(
        &mut self,
        variables: &[TermId],
        condition: TermId,
        member: TermId,
        members: &mut BTreeMap<Value, Int>,
    ) -> Partial<()> {
        let Some((&variable, rest)) = variables.split_first() else {
            if known!(self.truth(condition)) {
                members.insert(known!(self.steady(member)), Int::ONE);
            }
            return Ok(Some(()));
        };
        let sort = self.terms.sort_of(variable);
        // With the later variables unbound, the condition is false only where it is false for all of them.
        let possible = known!(self.tabulate(sort, |this, index| {
            let truth = this.with_bindings([(variable, index)], |this| this.truth_so_far(condition))?;
            Ok(Some((truth != Some(false)).into()))
        }));
        let Some(values) = self.members_over(&possible, sort, SortId::BOOL) else { return Ok(None) };
        for (value, _) in values {
            self.budget.tick()?;
            known!(self.with_bindings([(variable, value.into())], |this| {
                crate::base::deep(|| this.gather(rest, condition, member, members))
            }));
        }
        Ok(Some(()))
    }

    /// False if a conjunct is, though others may hold variables that are not bound.
    fn truth_so_far(&mut self, formula: TermId) -> Partial<bool> {
        if self.terms.op(formula) != Op::And || self.standing(formula).is_some() {
            return self.truth(formula);
        }
        for &conjunct in self.terms.args(formula) {
            self.budget.tick()?;
            if crate::base::deep(|| self.truth_so_far(conjunct))? == Some(false) {
                return Ok(Some(false));
            }
        }
        Ok(None)
    }
}
