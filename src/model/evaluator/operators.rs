//! The meaning of each operator; here, of the Boolean and arithmetic ones and of declared functions.

use std::collections::BTreeSet;
use std::rc::Rc;

use smallvec::SmallVec;

use super::motion::{Point, Reach, Trace};
use super::surveys::is_stranger;
use super::{Evaluator, Partial, as_truth, known};
use crate::model::{ArrayValue, Interpretation, Value};
use crate::number::Int;
use crate::term::{FunId, Hidden, Op, SortId, TermId};

/// An integer and its slope.
type Line = (Int, Int);

fn along((number, slope): Line) -> Point {
    Point { value: Value::Int(number), slope }
}

impl Evaluator<'_> {
    pub(super) fn compute(&mut self, term: TermId) -> Partial<Point> {
        let (op, args) = (self.terms.op(term), self.terms.args(term));
        Ok(Some(match op {
            Op::True => true.into(),
            Op::False => false.into(),
            Op::Not => (!known!(self.truth(args[0]))).into(),
            Op::And => (!known!(self.any(args.iter().map(|&arg| (arg, false))))).into(),
            Op::Or => known!(self.any(args.iter().map(|&arg| (arg, true)))).into(),
            Op::Implies => known!(self.any([(args[0], false), (args[1], true)].into_iter())).into(),
            Op::Xor => (known!(self.truth(args[0])) != known!(self.truth(args[1]))).into(),
            Op::Eq if args[0] == args[1] => true.into(),
            Op::Eq => {
                let (a, b) = (known!(self.point(args[0])), known!(self.point(args[1])));
                self.equal(&a, &b).into()
            }
            Op::Distinct => known!(self.distinct(args)).into(),
            Op::Ite => match self.truth(args[0])? {
                Some(condition) => known!(self.point(args[if condition { 1 } else { 2 }])),
                None => {
                    let (then, otherwise) = (self.point(args[1])?, self.point(args[2])?);
                    return Ok(then.filter(|then| Some(then) == otherwise.as_ref()));
                }
            },
            Op::Numeral(_) => return Ok(self.terms.as_numeral(term).cloned().map(Point::from)),
            Op::Ratio(_) => return Ok(self.terms.as_ratio(term).map(|it| Value::Real(it.clone()).into())),
            Op::Quotient | Op::ToReal | Op::ToInt => known!(self.real_operation(op, args)),
            Op::Add | Op::Mul | Op::Neg | Op::Sub | Op::Abs | Op::Le | Op::Lt
                if self.terms.sort_of(args[0]) == SortId::REAL =>
            {
                known!(self.real_operation(op, args))
            }
            Op::Add | Op::Mul | Op::Neg | Op::Sub | Op::Abs => along(known!(self.arithmetic(op, args))),
            Op::Div | Op::Mod => known!(self.divide(op, args[0], args[1])),
            Op::Le | Op::Lt => {
                let (gap, slope) = known!(self.arithmetic(Op::Sub, args));
                let gap = if op == Op::Lt { gap + Int::ONE } else { gap };
                self.shorten(Reach::of_at_most_zero(&gap, &slope));
                (!gap.is_positive()).into()
            }
            Op::Apply(function) => {
                if let Some(recursion) = self.terms.recursion(function) {
                    return Ok(self.unfold(function, recursion, args)?.map(Point::from));
                }
                let mut arguments: SmallVec<[Point; 2]> = SmallVec::new();
                for &arg in args {
                    arguments.push(known!(self.point(arg)));
                }
                if let Some(Interpretation::Defined { parameters, body }) =
                    self.model.functions.get(&function)
                {
                    let bindings = parameters.iter().copied().zip(arguments);
                    return self.with_bindings(bindings, |this| this.point(*body));
                }
                return Ok(self.apply(function, &arguments).map(Point::from));
            }
            Op::Var(_) => return Ok(self.bindings.get(&term).map(|binding| binding.point.clone())),
            Op::Select => {
                let index = known!(self.point(args[1]));
                known!(self.read(args[0], &index))
            }
            Op::Store => known!(self.stores(term)).into(),
            Op::ConstArray(_) => ArrayValue::constant(known!(self.steady(args[0]))).into(),
            Op::Lambda => known!(self.lambda(args[0], args[1])).into(),
            Op::Forall | Op::Exists if self.model.decided.contains_key(&term) && self.is_closed(term) => {
                self.model.decided[&term].into()
            }
            Op::Forall => (!known!(self.search(term, false))).into(),
            Op::Exists => known!(self.search(term, true)).into(),
            Op::Sum | Op::Count => known!(self.sum(args)).into(),
            Op::Power(_) | Op::Star(_) => known!(self.power(term)).into(),
            Op::Guided => known!(self.point(args[0])),
            Op::Trigger | Op::NoTrigger => return Ok(None),
            Op::Construct(constructor) => known!(self.construct(constructor, args)).into(),
            Op::Field(selector) => known!(self.field(selector, args[0])).into(),
            Op::Is(constructor) => known!(self.is_built_by(constructor, args[0])).into(),
            Op::Set(op) => known!(self.set_operation(term, op)),
            Op::Bag(op) => known!(self.bag_operation(term, op)),
        }))
    }

    /// Whether some formula has the truth value beside it. One that has decides alone how far that reaches.
    fn any(&mut self, literals: impl Iterator<Item = (TermId, bool)>) -> Partial<bool> {
        let mut literals: SmallVec<[_; 4]> = literals.collect();
        if self.reaches.len() > 2 {
            // A guard of an outer sweep may spare it from crawling for the sake of an inner one.
            literals.sort_by_cached_key(|&(formula, _)| self.standing(formula).map(|(_, level)| level));
        }
        let (mut decisive, mut others): (Option<Trace>, Vec<Trace>) = (None, Vec::new());
        let mut determined = true;
        for (formula, wanted) in literals {
            let trace = self.trace(formula)?;
            let truth = trace.point.as_ref().and_then(|point| as_truth(&point.value));
            determined &= truth.is_some();
            if truth == Some(wanted) {
                if decisive.insert(trace).reach != Reach::Crawl {
                    break;
                }
            } else if trace.reach != Reach::Endless {
                others.push(trace);
            }
        }
        if let Some(trace) = decisive {
            self.absorb(trace);
            return Ok(Some(true));
        }
        for trace in others {
            self.absorb(trace);
        }
        Ok(determined.then_some(false))
    }

    pub(super) fn equal(&mut self, a: &Point, b: &Point) -> bool {
        if a.slope != b.slope
            && let (Some(left), Some(right)) = (a.value.position(), b.value.position())
        {
            self.shorten(Reach::of_sign(&(left - right), &(&a.slope - &b.slope)));
        }
        self.meet(&a.value, [&b.value]);
        self.meet(&b.value, [&a.value]);
        a.value == b.value
    }

    fn distinct(&mut self, args: &[TermId]) -> Partial<bool> {
        let mut points = Vec::with_capacity(args.len());
        for &arg in args {
            points.push(known!(self.point(arg)));
        }
        for mover in points.iter().filter(|point| point.moves() || is_stranger(&point.value)) {
            for other in &points {
                self.equal(mover, other);
            }
        }
        Ok(Some(points.iter().map(|point| &point.value).collect::<BTreeSet<_>>().len() == points.len()))
    }

    fn line(&mut self, term: TermId) -> Partial<Line> {
        Ok(self.point(term)?.and_then(|point| Some((point.value.position()?, point.slope))))
    }

    fn arithmetic(&mut self, op: Op, args: &[TermId]) -> Partial<Line> {
        let (mut number, mut slope) = known!(self.line(args[0]));
        if op == Op::Abs {
            self.shorten(Reach::of_sign(&number, &slope));
        }
        if op == Op::Neg || (op == Op::Abs && number.is_negative()) {
            return Ok(Some((-number, -slope)));
        }
        for &arg in &args[1..] {
            // So that a count of 0 hides what a stranger leaves undetermined.
            if op == Op::Mul && number.is_zero() && slope.is_zero() && self.terms.has_variable(arg) {
                break;
            }
            let (other, other_slope) = known!(self.line(arg));
            (number, slope) = match op {
                Op::Add => (number + other, slope + other_slope),
                Op::Sub => (number - other, slope - other_slope),
                _ => {
                    self.budget.check_number(number.bits() + other.bits())?;
                    if !slope.is_zero() && !other_slope.is_zero() {
                        self.shorten(Reach::Crawl);
                    }
                    (&number * &other, slope * &other + other_slope * &number)
                }
            };
        }
        Ok(Some((number, slope)))
    }

    fn divide(&mut self, op: Op, dividend: TermId, divisor: TermId) -> Partial<Point> {
        let (dividend, divisor) = (known!(self.integer(dividend)), known!(self.integer(divisor)));
        if !divisor.is_zero() {
            let result =
                if op == Op::Div { dividend.div_euclid(&divisor) } else { dividend.rem_euclid(&divisor) };
            return Ok(Some(result.into()));
        }
        Ok(match self.terms.find_hidden(if op == Op::Div { Hidden::DivByZero } else { Hidden::ModByZero }) {
            Some(function) => self.apply(function, &[dividend.into()]).map(Point::from),
            None => Some(Int::ZERO.into()),
        })
    }

    pub(super) fn interpretation(&mut self, function: FunId) -> Option<Rc<Interpretation>> {
        let canonical = || self.model.canonical_interpretation(self.terms, function).map(Rc::new);
        self.interpretations.entry(function).or_insert_with(canonical).clone()
    }

    pub(super) fn apply(&mut self, function: FunId, arguments: &[Point]) -> Option<Value> {
        let sort = self.terms.function(function).result;
        if matches!(sort, SortId::BOOL | SortId::INT)
            && let Some(Interpretation::Constant(value)) = self.model.functions.get(&function)
        {
            return self.model.canonical(self.terms, value, sort);
        }
        match &*self.interpretation(function)? {
            Interpretation::Constant(value) => Some(value.clone()),
            Interpretation::Defined { parameters, body } => {
                // A stop leaves the value undetermined, and the next poll finds it again.
                let bindings = parameters.iter().copied().zip(arguments.iter().cloned());
                self.with_bindings(bindings, |this| this.steady(*body)).ok().flatten()
            }
            Interpretation::Pointwise(array) => Some(self.element(array, arguments.first()?)),
            Interpretation::Table { entries, default } => {
                let key: Vec<Value> = arguments.iter().map(|point| point.value.clone()).collect();
                for (place, mover) in
                    arguments.iter().enumerate().filter(|(_, it)| it.moves() || is_stranger(&it.value))
                {
                    for entry in entries.keys() {
                        self.equal(mover, &entry.get(place)?.clone().into());
                    }
                }
                Some(entries.get(&key).unwrap_or(default).clone())
            }
        }
    }
}
