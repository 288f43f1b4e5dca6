//! Reads, chains of stores, and sums.

use super::motion::{Point, Reach, Trace};
use super::{Evaluator, Partial, as_array, known};
use crate::base::deep;
use crate::model::{ArrayValue, Domain, Value};
use crate::number::{Int, Rational};
use crate::term::{Op, SortId, TermId};

/// A read that passes this many stores builds the array, which then ends later walks.
const LONGEST_WALK: usize = 64;
/// Bounds the memory of remembered beta reductions.
const MOST_REDUCTIONS: usize = 1 << 16;

impl Evaluator<'_> {
    pub(super) fn element(&mut self, array: &ArrayValue, index: &Point) -> Value {
        self.shorten(Reach::of_run(array, index));
        self.meet(&index.value, array.exceptions().keys());
        array.get(&index.value).clone()
    }

    pub(super) fn domain_of(&self, array: TermId) -> Domain {
        self.model.domain(self.terms, self.terms.array_sorts(self.terms.sort_of(array)).0)
    }

    /// One element of `array`, which as a whole may have no finite description.
    pub(super) fn read(&mut self, array: TermId, index: &Point) -> Partial<Point> {
        self.read_path(array, std::slice::from_ref(index))
    }

    /// Reads `array` at the first index of `path`, the result at the second, and so on.
    pub(super) fn read_path(&mut self, mut array: TermId, path: &[Point]) -> Partial<Point> {
        let Some((index, rest)) = path.split_first() else { return self.point(array) };
        let (top, mut walked) = (array, 0);
        let whole = loop {
            self.budget.tick()?;
            walked += 1;
            if walked == LONGEST_WALK
                && !self.terms.has_variable(top)
                && let Some(whole) = self.array(top)?
            {
                break whole;
            }
            let args = self.terms.args(array);
            array = match self.terms.op(array) {
                _ if matches!(self.cached(array), Some(Some(_))) => break known!(self.array(array)),
                Op::Store => {
                    let written = known!(self.point(args[1]));
                    if self.equal(&written, index) {
                        return self.read_element(args[2], rest);
                    }
                    args[0]
                }
                Op::Ite => args[if known!(self.truth(args[0])) { 1 } else { 2 }],
                Op::Lambda => return deep(|| self.reduce(array, path)),
                Op::ConstArray(_) => return self.read_element(args[0], rest),
                Op::Select if self.terms.has_variable(args[0]) => {
                    let path = [&[known!(self.point(args[1]))], path].concat();
                    return deep(|| self.read_path(args[0], &path));
                }
                _ => break known!(self.array(array)),
            };
        };
        let element = |value, index| Some(self.element(&as_array(value)?, index));
        Ok(path.iter().try_fold(Value::Array(whole), element).map(Point::from))
    }

    fn read_element(&mut self, element: TermId, path: &[Point]) -> Partial<Point> {
        deep(|| self.read_path(element, path))
    }

    fn reduce(&mut self, lambda: TermId, path: &[Point]) -> Partial<Point> {
        let args = self.terms.args(lambda);
        let body = |this: &mut Self| {
            this.with_bindings([(args[0], path[0].clone())], |this| this.read_path(args[1], &path[1..]))
        };
        if !self.is_closed(lambda) {
            return body(self);
        }
        let key = (lambda, path.to_vec());
        let trace = match self.reductions.get(&key) {
            Some(trace) => Trace { level: self.level, ..trace.clone() },
            None => {
                let trace = self.record(self.level, body)?;
                if self.reductions.len() >= MOST_REDUCTIONS {
                    self.reductions.clear();
                }
                self.reductions.insert(key, trace.clone());
                trace
            }
        };
        Ok(self.absorb(trace))
    }

    /// The value of a chain of stores, built in one pass.
    pub(super) fn stores(&mut self, top: TermId) -> Partial<ArrayValue> {
        let (mut writes, mut base) = (Vec::new(), top);
        while self.terms.op(base) == Op::Store && self.cached(base).is_none() {
            writes.push(self.terms.args(base));
            base = writes[writes.len() - 1][0];
        }
        let base = known!(self.array(base));
        let mut cells = base.exceptions().clone();
        for write in writes.into_iter().rev() {
            cells.insert(known!(self.steady(write[1])), known!(self.steady(write[2])));
        }
        let (index, _) = self.terms.array_sorts(self.terms.sort_of(top));
        Ok(Some(if base.steps().is_empty() {
            self.model.tabulate(self.terms, base.first().clone(), cells, index)
        } else {
            base.overwrite(cells, &self.domain_of(top))
        }))
    }

    /// `array.sum` or `array.count`, with or without bounds.
    pub(super) fn sum(&mut self, args: &[TermId]) -> Partial<Value> {
        let (index, element) = self.terms.array_sorts(self.terms.sort_of(args[0]));
        let total = match self.terms.sort(index).has_positions() {
            true => self.sum_along(args)?,
            false => self.survey(index, |this, index| this.read(args[0], &index))?.total(),
        };
        Ok(total.map(
            |total| if element == SortId::REAL { Value::Real(total) } else { Value::Int(total.floor()) },
        ))
    }

    fn sum_along(&mut self, args: &[TermId]) -> Partial<Rational> {
        let array = args[0];
        let mut range = self.domain_of(array);
        if let &[_, low, high] = args {
            range = Domain { start: Some(known!(self.integer(low))), end: Some(known!(self.integer(high))) };
        } else if self.terms.op(array) != Op::Lambda
            && let Some(whole) = self.array(array)?
            && !matches!(whole.first(), Value::Real(_))
        {
            return Ok(whole.total(&range).map(Rational::from));
        }
        if !self.terms.has_variable(array) {
            // Spares each run a walk down a chain of stores.
            self.array(array)?;
        }
        let (index, _) = self.terms.array_sorts(self.terms.sort_of(array));
        let mut total = Rational::from(Int::ZERO);
        let complete = self.sweep(
            index,
            &range,
            |this, index| this.read(array, &index),
            |stretch, point| {
                let Point { value, slope } = point?;
                let first = value.as_rational()?;
                if !first.is_zero() || !slope.is_zero() {
                    let cells = stretch.cells?;
                    let growth = (&cells * (&cells - Int::ONE)).div_exact(&2.into());
                    total += first.scaled(&cells, &Int::ONE) + Rational::from(slope * growth);
                }
                Some(())
            },
        )?;
        Ok(complete.then_some(total))
    }
}
