//! Functions that users define to be sums: one argument steps by one, and a term is added.
//!
//! This only guesses. The law that it leads to is valid for any guess, and the search does the induction.

use super::body::{Body, atoms};
use crate::base::{Map, deep};
use crate::lemma::laws::Law;
use crate::lemma::{Summation, tidy};
use crate::number::Int;
use crate::term::{FunId, Op, SortId, TermId, TermStore};
use crate::tuning::SHORTEST_RECOGNISED_SUM;

/// `f(.., p, ..) = f(.., p - 1, ..) + step`, or the same upwards.
#[derive(Clone)]
pub struct Recurrence {
    pub function: FunId,
    /// The application on the left.
    head: TermId,
    position: usize,
    is_upward: bool,
    /// Whether it is written the other way round, as `f(p + 1) = f(p) + ..`, and so starts where it seems to go.
    is_turned: bool,
    step: TermId,
    /// Whether the step is 0 in cases that another axiom may cover.
    is_partial: bool,
    /// The comparisons that say where the recursion may end.
    stops: Vec<TermId>,
}

struct Reading<'a> {
    terms: &'a mut TermStore,
    head: TermId,
    call: TermId,
    index: TermId,
    is_partial: bool,
    is_turned: bool,
}

impl Recurrence {
    /// Those that an axiom, or a recursive definition as an equation, suggests.
    pub fn find(terms: &mut TermStore, formula: TermId) -> Vec<Recurrence> {
        let mut subterms = terms.subterms(&[formula]);
        subterms.retain(|&term| terms.has_variable(term));
        let is_call =
            |&&term: &&TermId| matches!(terms.op(term), Op::Apply(_)) && terms.sort_of(term).is_numeric();
        let calls: Vec<TermId> = subterms.iter().filter(is_call).copied().take(24).collect();
        let mut found = Vec::new();
        for (&head, &call) in calls.iter().flat_map(|head| calls.iter().map(move |call| (head, call))) {
            let (Op::Apply(function), Some((position, is_upward))) =
                (terms.op(head), stepping(terms, head, call))
            else {
                continue;
            };
            let index = terms.args(head)[position];
            let mut reading = Reading { terms, head, call, index, is_partial: false, is_turned: false };
            let Some(step) = reading.of_formula(formula) else { continue };
            let Reading { is_partial, is_turned, .. } = reading;
            let mut stops = subterms.clone();
            stops.retain(|&atom| {
                matches!(terms.op(atom), Op::Eq | Op::Le | Op::Lt) && compares(terms, atom, index)
            });
            // A test that picks the case comes before a precondition.
            let picks =
                |atom| subterms.iter().any(|&it| terms.op(it) == Op::Ite && terms.args(it)[0] == atom);
            stops.sort_by_cached_key(|&atom| (terms.op(atom) != Op::Eq, !picks(atom)));
            found.push(Recurrence {
                function,
                head,
                position,
                is_upward,
                is_turned,
                step,
                is_partial,
                stops,
            });
        }
        found
    }

    /// Takes in the cases that another axiom of the same recursion covers. False if it is another recursion.
    pub fn absorb(&mut self, terms: &mut TermStore, other: &Recurrence) -> bool {
        let is_same = (self.function, self.position, self.is_upward)
            == (other.function, other.position, other.is_upward);
        if is_same && self.is_partial && other.is_partial {
            let renaming: Vec<_> = other
                .variables(terms)
                .map(|(place, variable)| (variable, terms.args(self.head)[place]))
                .collect();
            let step = terms.instantiate(other.step, &renaming);
            (self.step, self.is_partial) = (terms.add(&[self.step, step]), false);
        }
        is_same
    }

    /// Tells it from the other recurrences.
    pub fn tag(&self) -> TermId {
        self.step
    }

    fn variables<'a>(&self, terms: &'a TermStore) -> impl Iterator<Item = (usize, TermId)> + use<'a> {
        terms
            .args(self.head)
            .iter()
            .copied()
            .enumerate()
            .filter(|&(_, arg)| matches!(terms.op(arg), Op::Var(_)))
    }

    /// What tells one use of the recursion from another: `application` without the constant in its index.
    pub fn family(&self, terms: &mut TermStore, application: TermId) -> Vec<TermId> {
        let mut args = terms.args(application).to_vec();
        let mut index = terms.linear(args[self.position]);
        let is_large = index.monomials.is_empty() && index.constant.abs() > SHORTEST_RECOGNISED_SUM.into();
        index.constant = usize::from(is_large).into();
        args[self.position] = terms.linear_term(&index);
        self.variables(terms).map(|(place, _)| args[place]).collect()
    }

    /// The sums that a closed application may be.
    pub fn laws(&self, terms: &mut TermStore, application: TermId) -> Vec<Law> {
        let (mut args, index) = (terms.copy_args(application), terms.args(self.head)[self.position]);
        let variable = terms.variable("i", SortId::INT);
        let mut bindings: Vec<_> =
            self.variables(terms).map(|(place, variable)| (variable, args[place])).collect();
        bindings.retain(|&(other, _)| other != index);
        let start = std::mem::replace(&mut args[self.position], variable);
        let (value, next) = (terms.node(terms.op(application), &args), terms.add(&[variable, TermId::ONE]));
        let step = terms.instantiate(
            self.step,
            &[&bindings[..], &[(index, if self.is_upward { variable } else { next })]].concat(),
        );
        // Upwards the value falls by a step as the index rises.
        let (step, value) = (tidy(terms, step), if self.is_upward { terms.neg(value) } else { value });
        if terms
            .subterms(&[step])
            .iter()
            .any(|&term| matches!(terms.op(term), Op::Var(_)) && term != variable)
        {
            return Vec::new();
        }
        let mut ends: Vec<TermId> = Vec::new();
        for &stop in &self.stops {
            let stop = terms.instantiate(stop, &bindings);
            let end = self.end(terms, stop, index).filter(|end| !ends.contains(end));
            ends.extend(end);
            if end.is_some() && terms.op(stop) == Op::Eq {
                break;
            }
        }
        ends.extend((ends.is_empty()).then_some(TermId::ZERO));
        // A few steps are quicker unfolded.
        ends.retain(|&end| {
            let gap = terms.difference(start, end);
            !gap.monomials.is_empty() || gap.constant.abs() > SHORTEST_RECOGNISED_SUM.into()
        });
        let law = |end: TermId| {
            let steps = Summation::new(
                terms,
                variable,
                step,
                Some(if self.is_upward != self.is_turned { [start, end] } else { [end, start] }),
            );
            Law::Telescope { steps, value, witness: terms.fresh(SortId::INT) }
        };
        ends.into_iter().take(2).map(law).collect()
    }

    /// The first index at which the recursion stops, if `stop` is what stops it.
    fn end(&self, terms: &mut TermStore, stop: TermId, index: TermId) -> Option<TermId> {
        let body = Body::new(terms, stop, index);
        if terms.op(stop) == Op::Eq {
            let difference = terms.sub(terms.args(stop)[0], terms.args(stop)[1]);
            let line = body.line(terms, difference)?;
            let root = if line.is_reversed { line.offset } else { terms.neg(line.offset) };
            return Some(terms.close_over(root, &mut Map::default()));
        }
        let (cut, _) = body.threshold(terms, stop)?;
        Some(if self.is_upward {
            cut
        } else {
            terms.weighted_sum(&[Int::ONE, Int::MINUS_ONE], &[cut, TermId::ONE])
        })
    }
}

/// The argument by which `call` is one step from `head`, and whether that leads up. An argument that is no
/// variable in the head may differ too, as fuel does.
fn stepping(terms: &TermStore, head: TermId, call: TermId) -> Option<(usize, bool)> {
    let pairs = std::iter::zip(terms.args(head), terms.args(call))
        .enumerate()
        .filter(|_| terms.op(head) == terms.op(call));
    let mut moved = pairs.filter(|&(_, (own, other))| own != other && matches!(terms.op(*own), Op::Var(_)));
    let (position, (&own, &other)) = moved.next().filter(|_| moved.next().is_none())?;
    let gap = (terms.sort_of(own) == SortId::INT).then(|| terms.difference(other, own))?;
    (gap.monomials.is_empty() && gap.constant.is_unit()).then(|| (position, gap.constant.is_positive()))
}

/// Whether `atom` compares the index itself, and nothing that is read at it.
fn compares(terms: &TermStore, atom: TermId, index: TermId) -> bool {
    let body = Body::new(terms, atom, index);
    body.depends(atom) && terms.sort_of(terms.args(atom)[0]) == SortId::INT && body.reads(terms).is_empty()
}

impl Reading<'_> {
    fn of_formula(&mut self, formula: TermId) -> Option<TermId> {
        let args = self.terms.copy_args(formula);
        deep(|| match (self.terms.op(formula), &args[..]) {
            (Op::Forall, &[_, body]) | (Op::Guided, &[body, ..]) => self.of_formula(body),
            (Op::Eq, &[a, b]) if a == self.head || b == self.head => {
                self.of_term(if a == self.head { b } else { a })
            }
            (Op::Eq, &[a, b]) if a == self.call || b == self.call => {
                self.is_turned = true;
                std::mem::swap(&mut self.head, &mut self.call);
                let step = self.of_term(if a == self.head { b } else { a });
                std::mem::swap(&mut self.head, &mut self.call);
                step.map(|step| self.terms.neg(step))
            }
            (Op::Implies, &[premise, conclusion]) => {
                let step = self.of_formula(conclusion)?;
                let guards = atoms(self.terms, premise, true)
                    .into_iter()
                    .filter(|&(atom, _)| self.is_about_data(atom));
                let guards: Vec<_> = guards.collect();
                let guards: Vec<TermId> = guards
                    .into_iter()
                    .map(|(atom, value)| if value { atom } else { self.terms.not(atom) })
                    .collect();
                self.is_partial |= !guards.is_empty();
                let guard = self.terms.and(&guards);
                Some(self.terms.ite(guard, step, TermId::ZERO))
            }
            (Op::And, _) => {
                let steps: Vec<TermId> = args.iter().filter_map(|&arg| self.of_formula(arg)).collect();
                (!steps.is_empty()).then(|| self.terms.add(&steps))
            }
            (Op::Ite, &[condition, then, otherwise]) => {
                let steps = [then, otherwise].map(|branch| self.of_formula(branch));
                self.choose(condition, steps)
            }
            _ => None,
        })
    }

    /// Whether an atom reads something at the index, and is no check of the function's own arguments.
    fn is_about_data(&self, atom: TermId) -> bool {
        let passes_on = |&(_, read): &(TermId, TermId)| {
            self.terms.args(self.head).iter().skip(1).all(|arg| self.terms.args(read).contains(arg))
                && self.terms.args(self.head).len() > 2
        };
        let reads = Body::new(self.terms, atom, self.index).reads(self.terms);
        !reads.is_empty() && !reads.iter().any(passes_on)
    }

    fn of_term(&mut self, term: TermId) -> Option<TermId> {
        if let (Op::Ite, &[condition, then, otherwise]) = (self.terms.op(term), self.terms.args(term)) {
            let steps = [then, otherwise].map(|branch| deep(|| self.of_term(branch)));
            return self.choose(condition, steps);
        }
        let rest = self.terms.sub(term, self.call);
        let linear = self.terms.rational_linear(rest);
        let step = self.terms.rational_term(&linear, self.terms.sort_of(term));
        let is_free =
            !self.terms.subterms(&[step]).iter().any(|&it| self.terms.op(it) == self.terms.op(self.call));
        is_free.then_some(step)
    }

    /// A branch without the call is where the recursion ends.
    fn choose(&mut self, condition: TermId, steps: [Option<TermId>; 2]) -> Option<TermId> {
        match steps {
            [Some(then), Some(otherwise)] => Some(self.terms.ite(condition, then, otherwise)),
            [then, otherwise] => then.or(otherwise),
        }
    }
}
