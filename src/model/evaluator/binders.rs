//! Sweeps, and what is evaluated by one or by a witness: lambdas, quantifiers, power and star atoms.

use super::motion::{Level, Point, Reach};
use super::{Evaluator, Partial, as_truth, known};
use crate::budget::Stop;
use crate::model::{ArrayValue, Domain, Summand, Value};
use crate::number::Int;
use crate::term::{Op, SortId, TermId};

/// How many cells a body that is not piecewise linear may take, one by one.
const FUEL: usize = 100_000;

/// Cells on which a body follows one line: `cells` of them, or all, from `start` on in `direction`.
pub(super) struct Stretch {
    start: Int,
    direction: Int,
    pub cells: Option<Int>,
}

impl Evaluator<'_> {
    /// Covers `range` with stretches, and shows each to `visit` with the body's result at its start.
    /// False if `visit` broke off with `None`, or the cells were too many.
    pub(super) fn sweep(
        &mut self,
        sort: SortId,
        range: &Domain,
        mut body: impl FnMut(&mut Self, Point) -> Partial<Point>,
        mut visit: impl FnMut(Stretch, Option<Point>) -> Option<()>,
    ) -> Result<bool, Stop> {
        debug_assert!(self.terms.sort(sort).has_positions());
        let level = Level::new(self.reaches.len());
        if level.index() == 1 {
            self.fuel = FUEL;
        }
        // What is left to cover. A whole line is taken in turns upwards from 0 and downwards from -1.
        let origin = range.start.clone().unwrap_or_default();
        let cells = range.end.as_ref().map(|end| end - &origin);
        let mut rests =
            std::collections::VecDeque::from([Stretch { start: origin, direction: Int::ONE, cells }]);
        if range.start.is_none() {
            rests.push_back(Stretch { start: -Int::ONE, direction: -Int::ONE, cells: None });
        }
        while let Some(rest) = rests.pop_front() {
            if rest.cells.as_ref().is_some_and(|cells| !cells.is_positive()) {
                continue;
            }
            self.budget.tick()?;
            let slope = if sort == SortId::BOOL { Int::ZERO } else { rest.direction.clone() };
            let index = Point { value: Value::at(sort, rest.start.clone()), slope };
            self.reaches.push(Reach::Endless);
            let trace = self.record(level, |this| body(this, index));
            self.reaches.pop();
            let trace = trace?;
            let cells = match trace.reach {
                _ if sort == SortId::BOOL => Some(Int::ONE),
                Reach::Crawl if self.fuel == 0 => return Ok(false),
                Reach::Crawl => {
                    self.fuel -= 1;
                    Some(Int::ONE)
                }
                Reach::Cells(cells) => Some(rest.cells.iter().fold(cells, |a, b| a.min(b.clone()))),
                Reach::Endless => rest.cells.clone(),
            };
            if let Some(cells) = &cells {
                rests.push_back(Stretch {
                    start: &rest.start + &rest.direction * cells,
                    direction: rest.direction.clone(),
                    cells: rest.cells.map(|left| left - cells),
                });
            }
            if visit(Stretch { start: rest.start, direction: rest.direction, cells }, trace.point).is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The array whose element at each index of `sort` is what `body` gives.
    pub(super) fn tabulate(
        &mut self,
        sort: SortId,
        mut body: impl FnMut(&mut Self, Point) -> Partial<Point>,
    ) -> Partial<ArrayValue> {
        if !self.terms.sort(sort).has_positions() {
            return self.survey(sort, body).map(|survey| self.array_of(survey, sort));
        }
        let domain = self.model.domain(self.terms, sort);
        let mut runs: Vec<(Option<Int>, Value)> = Vec::new();
        let complete = self.sweep(
            sort,
            &domain,
            |this, index| {
                let element = known!(body(this, index));
                let endless = this.reaches[this.level] == Reach::Endless && domain.end.is_none();
                Ok((!(endless && element.moves())).then(|| this.hold(element)).flatten().map(Point::from))
            },
            |Stretch { start, direction, cells }, element| {
                let lowest = if direction.is_positive() {
                    Some(start)
                } else {
                    cells.map(|cells| start - cells + Int::ONE)
                };
                runs.push((lowest, element?.value));
                Some(())
            },
        )?;
        runs.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        let Some((_, first)) = runs.first().filter(|_| complete).cloned() else { return Ok(None) };
        let steps = runs.into_iter().filter_map(|(start, element)| Some((start?, element)));
        Ok(Some(ArrayValue::from_runs(first, steps, &domain)))
    }

    pub(super) fn lambda(&mut self, variable: TermId, body: TermId) -> Partial<ArrayValue> {
        if !self.free_in(body).contains(&variable) {
            return Ok(self.steady(body)?.map(ArrayValue::constant));
        }
        let sort = self.terms.sort_of(variable);
        self.tabulate(sort, |this, index| this.with_bindings([(variable, index)], |this| this.point(body)))
    }

    /// Whether the body of `quantifier` has the truth value `wanted` anywhere.
    pub(super) fn search(&mut self, quantifier: TermId, wanted: bool) -> Partial<bool> {
        let &[variable, body] = self.terms.args(quantifier) else { return Ok(None) };
        if !self.free_in(body).contains(&variable) {
            return Ok(self.truth(body)?.map(|truth| truth == wanted));
        }
        let sort = self.terms.sort_of(variable);
        let at = |this: &mut Self, index| this.with_bindings([(variable, index)], |this| this.point(body));
        let hint = self.choices.get(&variable).and_then(|hint| self.model.canonical(self.terms, hint, sort));
        if let Some(hint) = hint
            && at(self, hint.into())? == Some(wanted.into())
        {
            return Ok(Some(true));
        }
        if let Some(found) = self.search_tuples(quantifier, wanted)? {
            return Ok(Some(found));
        }
        let (mut found, mut determined) = (false, true);
        let mut visit = |result: Option<&Value>| {
            let truth = result.and_then(as_truth);
            determined &= truth.is_some();
            found = truth == Some(wanted);
            (!found).then_some(())
        };
        let complete = if self.terms.sort(sort).has_positions() {
            let domain = self.model.domain(self.terms, sort);
            self.sweep(sort, &domain, at, |_, point| visit(point.as_ref().map(|point| &point.value)))?
        } else {
            self.survey(sort, at)?.results().try_for_each(visit).is_some()
        };
        if found || (complete && determined) {
            return Ok(Some(found));
        }
        Ok(self.is_refuted(quantifier).then_some(!wanted))
    }

    fn is_refuted(&mut self, formula: TermId) -> bool {
        self.model.refuted.contains(&formula) && self.is_closed(formula)
    }

    pub(super) fn power(&mut self, atom: TermId) -> Partial<bool> {
        let (op, args) = (self.terms.op(atom), self.terms.args(atom));
        let (variables, rest) = args.split_at(op.bound_variables());
        let exponent = if let Op::Power(_) = op { Some(known!(self.integer(rest[1]))) } else { None };
        let mut target = Vec::new();
        for &coordinate in &rest[rest.len() - variables.len()..] {
            target.push(known!(self.integer(coordinate)));
        }
        let is_origin = target.iter().all(Int::is_zero);
        match &exponent {
            Some(exponent) if !exponent.is_positive() => return Ok(Some(exponent.is_zero() && is_origin)),
            None if is_origin => return Ok(Some(true)),
            _ => {}
        }
        if let Some(summands) = self.model.witnesses.get(&atom)
            && adds_up(summands, exponent.as_ref(), &target)
        {
            let mut verified = true;
            for summand in summands.iter().filter(|summand| summand.times.is_positive()) {
                let outer = std::mem::replace(&mut self.choices, &summand.choices);
                let point = variables.iter().zip(&summand.point).map(|(&x, value)| (x, value.clone().into()));
                let truth = self.with_bindings(point, |this| this.truth(rest[0]));
                self.choices = outer;
                verified &= truth? == Some(true);
            }
            if verified {
                return Ok(Some(true));
            }
        }
        Ok(self.is_refuted(atom).then_some(false))
    }
}

fn adds_up(summands: &[Summand], exponent: Option<&Int>, target: &[Int]) -> bool {
    let coordinate = |axis: usize| summands.iter().map(|each| &each.times * &each.point[axis]).sum::<Int>();
    summands.iter().all(|each| !each.times.is_negative() && each.point.len() == target.len())
        && exponent.is_none_or(|k| *k == summands.iter().map(|each| each.times.clone()).sum())
        && target.iter().enumerate().all(|(axis, wanted)| coordinate(axis) == *wanted)
}
