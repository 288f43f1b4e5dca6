//! Whether recursive definitions terminate, by the size-change principle.
//!
//! A *measure* is the size of a parameter of a datatype, or a linear form in the integer parameters. The
//! definitions terminate if every endless chain of calls would lower some measure endlessly often.

use std::collections::{BTreeMap, BTreeSet};

use super::{FunId, Linear, Op, SortId, TermId, TermStore};
use crate::base::{Set, deep};
use crate::number::Int;

/// Beyond so many steps, or graphs, the answer is "not shown".
const MOST_STEPS: usize = 200_000;
const MOST_GRAPHS: usize = 2_000;

/// A call in the body of function number `caller`, with the conditions under which its value matters.
struct Call {
    caller: usize,
    callee: usize,
    term: TermId,
    guards: Vec<(TermId, bool)>,
}

#[derive(Clone, PartialEq)]
enum Measure {
    /// Of the parameter at this place.
    Size(usize),
    Form(Vec<(TermId, Int)>),
}

/// For a chain of calls, which measure of the last is at most which of the first, and whether it is less.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Graph {
    from: usize,
    to: usize,
    arcs: BTreeMap<(usize, usize), bool>,
}

impl Graph {
    fn then(&self, next: &Graph) -> Graph {
        let mut arcs = BTreeMap::new();
        for (&(start, middle), &first) in &self.arcs {
            for (&(_, end), &second) in next.arcs.range((middle, 0)..(middle + 1, 0)) {
                *arcs.entry((start, end)).or_default() |= first | second;
            }
        }
        Graph { from: self.from, to: next.to, arcs }
    }
}

struct Analysis<'a> {
    terms: &'a TermStore,
    functions: &'a [FunId],
    /// The terms that hold a call.
    calling: &'a Set<TermId>,
    calls: Vec<Call>,
    steps: usize,
}

pub(super) fn terminates(terms: &TermStore, functions: &[FunId], calling: &Set<TermId>) -> bool {
    let mut analysis = Analysis { terms, functions, calling, calls: Vec::new(), steps: 0 };
    for (caller, recursion) in functions.iter().filter_map(|&it| terms.recursion(it)).enumerate() {
        if analysis.gather(caller, recursion.body, &mut Vec::new()).is_none() {
            return false;
        }
    }
    let measures: Vec<Vec<Measure>> = (0..functions.len()).map(|it| analysis.measures(it)).collect();
    let calls: BTreeSet<Graph> = analysis.calls.iter().map(|call| analysis.graph(call, &measures)).collect();
    let (mut chains, mut pending) = (calls.clone(), Vec::from_iter(calls.clone()));
    while let Some(chain) = pending.pop() {
        let descends = chain.arcs.iter().any(|(&(start, end), &is_less)| start == end && is_less);
        if chains.len() > MOST_GRAPHS || (chain.from == chain.to && !descends && chain.then(&chain) == chain)
        {
            return false;
        }
        let longer = calls.iter().filter(|call| call.from == chain.to).map(|call| chain.then(call));
        pending.extend(longer.filter(|longer| chains.insert(longer.clone())));
    }
    true
}

impl Analysis<'_> {
    fn parameters(&self, function: usize) -> &[TermId] {
        self.terms.recursion(self.functions[function]).map_or(&[], |recursion| &recursion.parameters)
    }

    /// Adds the literals that follow from `formula` having `value`. One that holds a call says nothing yet.
    fn assume(&mut self, formula: TermId, value: bool, guards: &mut Vec<(TermId, bool)>) {
        self.steps += 1;
        let terms = self.terms;
        match (terms.op(formula), value) {
            _ if self.steps > MOST_STEPS => {}
            (Op::Not, _) => deep(|| self.assume(terms.args(formula)[0], !value, guards)),
            (Op::And, true) | (Op::Or, false) => {
                terms.args(formula).iter().for_each(|&arg| deep(|| self.assume(arg, value, guards)));
            }
            _ => guards.extend((!self.calling.contains(&formula)).then_some((formula, value))),
        }
    }

    fn gather(&mut self, caller: usize, term: TermId, guards: &mut Vec<(TermId, bool)>) -> Option<()> {
        self.steps += 1;
        if !self.calling.contains(&term) {
            return Some(());
        }
        let (op, args, outside) = (self.terms.op(term), self.terms.args(term), guards.len());
        if let Op::Apply(function) = op
            && function >= self.functions[0]
            && self.terms.recursion(function).is_some()
        {
            let callee = self.functions.iter().position(|&it| it == function)?;
            self.steps += guards.len();
            self.calls.push(Call { caller, callee, term, guards: guards.clone() });
        }
        let count = if op == Op::Guided { 1 } else { args.len() };
        for (place, &arg) in args[..count].iter().enumerate() {
            match (op, place) {
                _ if self.steps > MOST_STEPS => return None,
                (Op::Ite, 1 | 2) => {
                    guards.truncate(outside);
                    self.assume(args[0], place == 1, guards);
                }
                (Op::And | Op::Or | Op::Implies, 1..) => self.assume(args[place - 1], op != Op::Or, guards),
                _ => {}
            }
            deep(|| self.gather(caller, arg, guards))?;
        }
        guards.truncate(outside);
        Some(())
    }

    /// The forms that the guards of a call keep from being negative.
    fn naturals(&self, call: &Call) -> Vec<Linear> {
        let natural = |&(guard, holds): &(TermId, bool)| match (self.terms.op(guard), self.terms.args(guard))
        {
            (op @ (Op::Le | Op::Lt), &[a, b]) if self.terms.sort_of(a) == SortId::INT => {
                let mut gap = if holds { self.terms.difference(b, a) } else { self.terms.difference(a, b) };
                gap.constant -= Int::from(i32::from(holds == (op == Op::Lt)));
                Some(gap)
            }
            _ => None,
        };
        call.guards.iter().filter_map(natural).collect()
    }

    fn measures(&self, function: usize) -> Vec<Measure> {
        let (parameters, mut measures) = (self.parameters(function), Vec::new());
        for (place, &parameter) in parameters.iter().enumerate() {
            measures.push(match self.terms.sort_of(parameter) {
                SortId::INT => Measure::Form(vec![(parameter, Int::ONE)]),
                _ => Measure::Size(place),
            });
        }
        let is_fixed =
            |(leaf, _): &(TermId, Int)| parameters.contains(leaf) || !self.terms.has_variable(*leaf);
        for Linear { monomials, .. } in
            self.calls.iter().filter(|it| it.caller == function).flat_map(|it| self.naturals(it))
        {
            let measure = monomials.iter().all(is_fixed).then_some(Measure::Form(monomials));
            measures.extend(measure.filter(|measure| !measures.contains(measure)));
        }
        measures
    }

    fn graph(&self, call: &Call, measures: &[Vec<Measure>]) -> Graph {
        let mut arcs = BTreeMap::new();
        for (start, before) in measures[call.caller].iter().enumerate() {
            for (end, after) in measures[call.callee].iter().enumerate() {
                let is_less = match (before, after) {
                    (&Measure::Size(before), &Measure::Size(after)) => self.is_part(
                        call,
                        self.terms.args(call.term)[after],
                        self.parameters(call.caller)[before],
                    ),
                    (Measure::Form(before), Measure::Form(after)) => self.is_lower(call, before, after),
                    _ => None,
                };
                arcs.extend(is_less.map(|is_less| ((start, end), is_less)));
            }
        }
        Graph { from: call.caller, to: call.callee, arcs }
    }

    /// `Some` if `after` at the arguments is at most `before`; true if it is less, and `before` is bounded.
    fn is_lower(&self, call: &Call, before: &[(TermId, Int)], after: &[(TermId, Int)]) -> Option<bool> {
        let (terms, parameters) = (self.terms, self.parameters(call.callee));
        let argument =
            |leaf| parameters.iter().position(|&it| it == leaf).map_or(leaf, |it| terms.args(call.term)[it]);
        let after =
            terms.linear_combination(after.iter().map(|(leaf, weight)| (argument(*leaf), weight.clone())));
        let naturals = self.naturals(call);
        let mut bounds = naturals.iter().filter(|natural| natural.monomials == before);
        if after.monomials == before && !after.constant.is_positive() {
            return Some(after.constant.is_negative() && bounds.next().is_some());
        }
        let ([(quotient, one)], [(dividend, unit)]) = (&after.monomials[..], before) else { return None };
        let (Op::Div, &[divided, divisor]) = (terms.op(*quotient), terms.args(*quotient)) else {
            return None;
        };
        let shrinks =
            divided == *dividend && *terms.as_numeral(divisor)? > Int::ONE && !after.constant.is_positive();
        (shrinks && one.is_one() && unit.is_one() && bounds.any(|it| it.constant.is_negative()))
            .then_some(true)
    }

    /// `Some` if `part` is `whole` or lies within it; true if it lies within.
    fn is_part(&self, call: &Call, mut part: TermId, whole: TermId) -> Option<bool> {
        let is_proper = part != whole;
        while part != whole {
            match self.terms.op(part) {
                Op::Field(selector)
                    if self.is_built_by(call, self.terms.args(part)[0], self.terms.selected(selector).0) => {}
                Op::Select => {}
                _ => return None,
            }
            part = self.terms.args(part)[0];
        }
        Some(is_proper)
    }

    fn is_built_by(&self, call: &Call, value: TermId, constructor: FunId) -> bool {
        let terms = self.terms;
        let says = |symbol: FunId, wanted: bool| {
            call.guards.iter().filter(|&&(_, holds)| holds == wanted).any(|&(guard, _)| {
                match (terms.op(guard), terms.args(guard)) {
                    (Op::Is(tested), &[subject]) => tested == symbol && subject == value,
                    (Op::Eq, &[a, b]) if a == value || b == value => {
                        let other = if a == value { b } else { a };
                        terms.op(other) == Op::Construct(symbol) && terms.args(other).is_empty()
                    }
                    _ => false,
                }
            })
        };
        let mut others =
            terms.constructors(terms.sort_of(value)).iter().filter(|it| it.symbol != constructor);
        says(constructor, true) || others.all(|other| says(other.symbol, false))
    }
}
