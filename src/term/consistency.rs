//! Whether recursive definitions have a solution.
//!
//! A definition is an equation for all arguments, and `f(x) = f(x) + 1` has no solution. A model is checked
//! only at the calls that the assertions reach, so it proves `sat` only if the other arguments can be served.

use super::termination::terminates;
use super::{FunId, Op, Recursion, SortId, TermId, TermStore};
use crate::base::Set;
use crate::number::Int;

struct Group<'a> {
    terms: &'a TermStore,
    functions: &'a [FunId],
    /// The terms that hold a call of one of the functions.
    calling: Set<TermId>,
}

impl TermStore {
    /// Whether functions that were defined together, in this order, are known to have a solution, whatever
    /// the other symbols mean.
    pub fn are_solvable(&self, functions: &[FunId]) -> bool {
        let bodies: Vec<TermId> = functions.iter().filter_map(|&it| Some(self.recursion(it)?.body)).collect();
        let mut group = Group { terms: self, functions, calling: Set::default() };
        for term in self.subterms(&bodies) {
            if group.is_call(term) || self.args(term).iter().any(|arg| group.calling.contains(arg)) {
                group.calling.insert(term);
            }
        }
        terminates(self, functions, &group.calling)
            || group.is_monotone(&bodies)
            || group.cases(&bodies).is_some_and(|(conditions, cases)| {
                cases.iter().all(|&case| group.is_multiple(case)) || group.is_reversible(&conditions, &cases)
            })
    }
}

impl Group<'_> {
    /// Instances of generic functions that are made later than the first function belong to the group.
    fn is_call(&self, term: TermId) -> bool {
        matches!(self.terms.op(term), Op::Apply(it) if it >= self.functions[0] && self.terms.recursion(it).is_some())
    }

    /// A call whose arguments hold none.
    fn is_plain_call(&self, term: TermId) -> bool {
        self.is_call(term) && !self.terms.args(term).iter().any(|arg| self.calling.contains(arg))
    }

    /// Predicates that call each other only positively have a least fixed point.
    fn is_monotone(&self, bodies: &[TermId]) -> bool {
        let (mut pending, mut seen) = (bodies.to_vec(), Set::default());
        while let Some(term) = pending.pop() {
            if !self.calling.contains(&term) || !seen.insert(term) {
                continue;
            }
            match (self.terms.op(term), self.terms.args(term)) {
                _ if self.terms.sort_of(term) != SortId::BOOL => return false,
                (Op::And | Op::Or | Op::Forall | Op::Exists, args) => pending.extend(args),
                (Op::Guided, &[formula, ..]) => pending.push(formula),
                (Op::Ite | Op::Implies, [guard, rest @ ..]) if !self.calling.contains(guard) => {
                    pending.extend(rest)
                }
                _ if self.is_plain_call(term) => {}
                _ => return false,
            }
        }
        true
    }

    /// The conditions of the bodies' outer `ite`s, if none holds a call, and the branches that hold one.
    fn cases(&self, bodies: &[TermId]) -> Option<(Vec<TermId>, Vec<TermId>)> {
        let (mut pending, mut seen) = (bodies.to_vec(), Set::default());
        let (mut conditions, mut cases) = (Vec::new(), Vec::new());
        while let Some(term) = pending.pop() {
            match (self.terms.op(term), self.terms.args(term)) {
                _ if !self.calling.contains(&term) || !seen.insert(term) => {}
                (Op::Ite, [condition, branches @ ..]) => {
                    conditions.push(Some(*condition).filter(|it| !self.calling.contains(it))?);
                    pending.extend(branches);
                }
                _ => cases.push(term),
            }
        }
        Some((conditions, cases))
    }

    /// A call, or a multiple of one. If all cases are such, the default value serves wherever unfolding does not end.
    fn is_multiple(&self, case: TermId) -> bool {
        let calls: Vec<_> = self.terms.args(case).iter().filter(|arg| self.calling.contains(arg)).collect();
        self.is_plain_call(case)
            || (self.terms.op(case) == Op::Mul && matches!(calls[..], [&call] if self.is_plain_call(call)))
    }

    /// One integer function whose calls all step a parameter the same way, and whose equation can be solved
    /// for the furthest call. Where unfolding does not end, values are then worked out away from any start.
    fn is_reversible(&self, conditions: &[TermId], cases: &[TermId]) -> bool {
        let (terms, &[function]) = (self.terms, self.functions) else { return false };
        let Some(Recursion { parameters, .. }) = terms.recursion(function) else { return false };
        // With several calls in a case, one case must hold from some point on, so that no base case is in the way.
        let is_cut = |&condition: &TermId| {
            terms.subterms(&[condition]).into_iter().all(|it| {
                matches!(
                    terms.op(it),
                    Op::Numeral(_) | Op::Var(_) | Op::Eq | Op::Le | Op::Lt | Op::Not | Op::And | Op::Or
                )
            })
        };
        let may_branch = parameters.len() == 1 && conditions.iter().all(is_cut);
        let steps_one_way = |place: usize, direction: &Int| {
            cases.iter().all(|&case| {
                let mut steps = Vec::new();
                for (call, weight) in
                    terms.linear(case).monomials.into_iter().filter(|it| self.calling.contains(&it.0))
                {
                    if terms.op(call) != Op::Apply(function) || !self.is_plain_call(call) {
                        return false;
                    }
                    let step = terms.difference(terms.args(call)[place], parameters[place]);
                    if !step.monomials.is_empty() || !(&step.constant * direction).is_positive() {
                        return false;
                    }
                    steps.push((step.constant.abs(), weight));
                }
                steps.sort();
                match &steps[..] {
                    [(_, weight)] => weight.is_unit(),
                    [.., (near, _), (far, weight)] => may_branch && near < far && weight.is_unit(),
                    [] => true,
                }
            })
        };
        let mut places =
            (0..parameters.len()).filter(|&place| terms.sort_of(parameters[place]) == SortId::INT);
        terms.function(function).result == SortId::INT
            && places.any(|place| [Int::ONE, Int::MINUS_ONE].iter().any(|it| steps_one_way(place, it)))
    }
}
