//! Three-valued evaluation of terms in a model.
//!
//! A binder is evaluated by a *sweep*: its variable moves along the index line, and the body yields not
//! only its value there but how far that value reaches (see `motion`). So the cost follows the number of
//! runs. Sweeps nest, and each has a *level*; a term belongs to the innermost sweep that moves one of its
//! variables, and stands still for the sweeps inside that one.

mod arrays;
mod binders;
mod collections;
mod conditions;
mod datatypes;
mod images;
mod motion;
mod operators;
mod reals;
mod surveys;
#[cfg(test)]
mod tests;
mod tuples;

use std::collections::BTreeSet;
use std::rc::Rc;

use conditions::Universes;
use datatypes::Calls;
use motion::{Level, Point, Reach, Trace};

use super::{ArrayValue, Interpretation, Model, Value};
use crate::base::{Map, deep};
use crate::budget::{Budget, Stop};
use crate::number::Int;
use crate::term::{FunId, Op, TermId, TermStore};

/// `Ok(None)` is "undetermined".
type Partial<T> = Result<Option<T>, Stop>;

/// Unwraps a `Partial`, passing on both a stop and "undetermined".
macro_rules! known {
    ($partial:expr) => {
        match $partial? {
            Some(value) => value,
            None => return Ok(None),
        }
    };
}
use known;

/// Orders bindings by age. A term's value holds for as long as its youngest binding does.
type Stamp = u64;

struct Binding {
    point: Point,
    level: Level,
    stamp: Stamp,
}

pub struct Evaluator<'a> {
    terms: &'a TermStore,
    model: &'a Model,
    budget: &'a Budget,
    /// For each closed term, one more than its place in `closed_values`, or 0.
    closed_slots: Vec<u32>,
    closed_values: Vec<Option<Value>>,
    open_values: Map<TermId, (Stamp, Trace)>,
    /// Reads of closed lambdas.
    reductions: Map<(TermId, Vec<Point>), Trace>,
    free_variables: Map<TermId, Rc<[TermId]>>,
    interpretations: Map<FunId, Option<Rc<Interpretation>>>,
    /// Whether all side conditions within a term hold.
    admissible: Map<TermId, bool>,
    bindings: Map<TermId, Binding>,
    stamp: Stamp,
    /// Hints for quantified variables: the model's, or those of the summand under test.
    choices: &'a Map<TermId, Value>,
    /// The level of the term being computed.
    level: Level,
    /// For each level, how far everything reaches that its current term has used.
    reaches: Vec<Reach>,
    /// How many more cells the outermost sweep, and those inside it, may visit one by one.
    fuel: usize,
    /// For the stranger of each running survey, the values that it has been taken to differ from.
    acquaintances: Map<Value, BTreeSet<Value>>,
    calls: Calls,
    universes: Universes,
}

impl<'a> Evaluator<'a> {
    pub fn new(terms: &'a TermStore, model: &'a Model, budget: &'a Budget) -> Self {
        Evaluator {
            terms,
            model,
            budget,
            closed_slots: vec![0; terms.term_count()],
            closed_values: Vec::new(),
            open_values: Map::default(),
            reductions: Map::default(),
            free_variables: Map::default(),
            interpretations: Map::default(),
            admissible: Map::default(),
            bindings: Map::default(),
            stamp: 0,
            choices: &model.choices,
            level: Level::STILL,
            reaches: vec![Reach::Endless],
            fuel: 0,
            acquaintances: Map::default(),
            calls: Calls::default(),
            universes: Universes::default(),
        }
    }

    /// The value of a closed term; `None` if the model does not determine it, or breaks a side condition
    /// anywhere in it.
    pub fn value(&mut self, term: TermId) -> Result<Option<Value>, Stop> {
        if self.respects_universes(term)? { self.observe(term) } else { Ok(None) }
    }

    /// As `value`, for a term that is not asserted: the sets that it names need not lie in the universe.
    pub fn observe(&mut self, term: TermId) -> Result<Option<Value>, Stop> {
        if self.is_admissible(term)? { self.steady(term) } else { Ok(None) }
    }

    fn trace(&mut self, term: TermId) -> Result<Trace, Stop> {
        if self.terms.has_variable(term) && !self.is_closed(term) {
            return self.trace_open(term);
        }
        if let Some(value) = self.cached(term) {
            return Ok(Trace::still(value.clone()));
        }
        let trace = self.compute_at(Level::STILL, term)?;
        self.closed_values.push(trace.point.as_ref().map(|point| point.value.clone()));
        self.closed_slots[term] = self.closed_values.len() as u32;
        Ok(trace)
    }

    fn cached(&self, term: TermId) -> Option<&Option<Value>> {
        self.closed_slots[term].checked_sub(1).map(|slot| &self.closed_values[slot as usize])
    }

    fn trace_open(&mut self, term: TermId) -> Result<Trace, Stop> {
        let Some((stamp, level)) = self.standing(term) else { return Ok(Trace::still(None)) };
        if let Some((_, trace)) = self.open_values.get(&term).filter(|(made, _)| *made == stamp) {
            return Ok(trace.clone());
        }
        let trace = self.compute_at(level, term)?;
        self.open_values.insert(term, (stamp, trace.clone()));
        Ok(trace)
    }

    /// The youngest stamp and the innermost level among a term's variables, if all are bound.
    fn standing(&mut self, term: TermId) -> Option<(Stamp, Level)> {
        self.free_in(term).iter().try_fold((0, Level::STILL), |(stamp, level), variable| {
            let binding = self.bindings.get(variable)?;
            Some((stamp.max(binding.stamp), level.max(binding.level)))
        })
    }

    fn compute_at(&mut self, level: Level, term: TermId) -> Result<Trace, Stop> {
        self.record(level, |this| this.budget.descend(|| this.compute(term)))
    }

    /// Runs `body` at `level`, and notes how far all that it used reaches.
    fn record(
        &mut self,
        level: Level,
        body: impl FnOnce(&mut Self) -> Partial<Point>,
    ) -> Result<Trace, Stop> {
        let outer_level = std::mem::replace(&mut self.level, level);
        let outer_reach = std::mem::replace(&mut self.reaches[level], Reach::Endless);
        let point = body(self);
        let reach = std::mem::replace(&mut self.reaches[level], outer_reach);
        self.level = outer_level;
        Ok(Trace { point: point?, reach, level })
    }

    /// Makes the current term depend on `trace`. What an outer sweep moves is held still here.
    fn absorb(&mut self, Trace { mut point, mut reach, level }: Trace) -> Option<Point> {
        if level != Level::STILL {
            if let Some(point) = point.as_mut().filter(|point| level != self.level && point.moves()) {
                point.slope = Int::ZERO;
                reach = Reach::Crawl;
            }
            self.reaches[level].shorten(reach);
        }
        point
    }

    fn shorten(&mut self, reach: Reach) {
        self.reaches[self.level].shorten(reach);
    }

    fn point(&mut self, term: TermId) -> Partial<Point> {
        let trace = self.trace(term)?;
        Ok(self.absorb(trace))
    }

    /// The value of `point`, for a use that cannot follow its slope. A stranger has none.
    fn hold(&mut self, point: Point) -> Option<Value> {
        if point.moves() {
            self.shorten(Reach::Crawl);
        }
        Some(point.value).filter(|value| !surveys::is_stranger(value))
    }

    fn steady(&mut self, term: TermId) -> Partial<Value> {
        Ok(self.point(term)?.and_then(|point| self.hold(point)))
    }

    fn truth(&mut self, term: TermId) -> Partial<bool> {
        Ok(self.steady(term)?.as_ref().and_then(as_truth))
    }

    fn integer(&mut self, term: TermId) -> Partial<Int> {
        Ok(self.steady(term)?.and_then(|value| value.position()))
    }

    fn array(&mut self, term: TermId) -> Partial<ArrayValue> {
        Ok(self.steady(term)?.and_then(as_array))
    }

    /// Runs `body` with the variables bound. A moving point moves with the current level.
    fn with_bindings<R>(
        &mut self,
        bound: impl IntoIterator<Item = (TermId, Point)>,
        body: impl FnOnce(&mut Self) -> R,
    ) -> R {
        self.stamp += 1;
        let mut shadowed: smallvec::SmallVec<[_; 1]> = smallvec::SmallVec::new();
        for (variable, point) in bound {
            let level = if point.moves() { self.level } else { Level::STILL };
            shadowed.push((
                variable,
                self.bindings.insert(variable, Binding { point, level, stamp: self.stamp }),
            ));
        }
        let result = body(self);
        for (variable, binding) in shadowed.into_iter().rev() {
            match binding {
                Some(binding) => self.bindings.insert(variable, binding),
                None => self.bindings.remove(&variable),
            };
        }
        result
    }

    fn is_closed(&mut self, term: TermId) -> bool {
        !self.terms.has_variable(term) || self.free_in(term).is_empty()
    }

    fn free_in(&mut self, term: TermId) -> Rc<[TermId]> {
        if let Some(variables) = self.free_variables.get(&term) {
            return variables.clone();
        }
        let (terms, op) = (self.terms, self.terms.op(term));
        let (bound, operands) = terms.args(term).split_at(op.bound_variables());
        let operands = if op == Op::Guided { &operands[..1] } else { operands };
        let mut variables = if matches!(op, Op::Var(_)) { vec![term] } else { Vec::new() };
        for (place, &operand) in operands.iter().enumerate().filter(|&(_, &arg)| terms.has_variable(arg)) {
            let inner = deep(|| self.free_in(operand));
            variables.extend(inner.iter().filter(|variable| place > 0 || !bound.contains(variable)));
        }
        variables.sort_unstable();
        variables.dedup();
        self.free_variables.entry(term).or_insert(variables.into()).clone()
    }
}

fn as_truth(value: &Value) -> Option<bool> {
    if let Value::Bool(truth) = value { Some(*truth) } else { None }
}

fn as_array(value: Value) -> Option<ArrayValue> {
    if let Value::Array(array) = value { Some(array) } else { None }
}
