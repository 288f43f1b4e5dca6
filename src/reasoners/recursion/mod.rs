//! Recursive functions. A call is unfolded when a candidate's path through the definitions reaches it.

use crate::base::{Map, Set};
use crate::budget::Stop;
use crate::engine::{Desk, Event, Reasoner, Stage, Valuation, View};
use crate::lemma::datatypes::{DatatypeRule, unfolded};
use crate::term::{Op, TermId, TermStore};
use crate::tuning::{EAGER_UNFOLDINGS, QUICK_UNFOLDING_ROUNDS, UNFOLDING_ROUNDS};

#[derive(Clone, Default)]
pub struct Recursion {
    /// The calls that no unfolding has brought.
    roots: Vec<TermId>,
    /// The terms of the unfolded bodies.
    brought: Set<TermId>,
    /// The equation of each unfolded call.
    equations: Map<TermId, TermId>,
    /// In this check.
    eager_unfoldings: usize,
    rounds: usize,
}

fn is_call(terms: &TermStore, term: TermId) -> bool {
    matches!(terms.op(term), Op::Apply(function) if terms.recursion(function).is_some())
}

impl Reasoner for Recursion {
    fn name(&self) -> &'static str {
        "recursion"
    }

    fn is_idle(&self) -> bool {
        self.roots.is_empty()
    }

    fn notice(&mut self, terms: &[TermId], desk: &mut Desk) -> Result<(), Stop> {
        for &call in terms {
            if !is_call(desk.terms, call) {
                continue;
            }
            desk.budget.tick()?;
            let is_root = !self.brought.contains(&call);
            self.roots.extend(is_root.then_some(call));
            if is_root || (self.eager_unfoldings < EAGER_UNFOLDINGS && is_settled(desk.terms, call)) {
                self.eager_unfoldings += 1;
                self.unfold(call, desk);
            }
        }
        Ok(())
    }

    fn review(&mut self, stage: &mut Stage, view: &View, desk: &mut Desk) -> Result<(), Stop> {
        // Every other round is left to the last stage, so that endless unfolding starves no reasoner there.
        let candidate = match stage {
            Stage::Candidate(candidate) if self.rounds.is_multiple_of(2) || desk.has_objection() => candidate,
            Stage::Last(candidate, _) => candidate,
            Stage::Classes | Stage::Values | Stage::Candidate(_) | Stage::Doubted(_) => return Ok(()),
        };
        let reached = self.frontier(candidate, view, desk)?;
        let most = if desk.config.model_based { UNFOLDING_ROUNDS } else { QUICK_UNFOLDING_ROUNDS };
        match reached.first() {
            Some(&call) if self.rounds >= most => desk.give_up(Some(call)),
            Some(_) => {
                self.rounds += 1;
                reached.into_iter().for_each(|call| self.unfold(call, desk));
            }
            None => {}
        }
        Ok(())
    }

    fn mark(&mut self, event: Event) {
        if event == Event::Check {
            (self.eager_unfoldings, self.rounds) = (0, 0);
        }
    }
}

impl Recursion {
    fn unfold(&mut self, call: TermId, desk: &mut Desk) {
        let body = unfolded(desk.terms, call);
        if self.equations.insert(call, desk.terms.equal(call, body)).is_some() {
            return;
        }
        desk.learn(DatatypeRule::Unfolding { call });
        let mut pending = vec![body];
        while let Some(term) = pending.pop() {
            pending.extend(desk.terms.args(term).iter().filter(|_| !self.brought.contains(&term)));
            self.brought.insert(term);
        }
        // Shallow models are the easiest to find and to check, so the search tries a base case first.
        if let (Op::Ite, &[condition, then, otherwise]) = (desk.terms.op(body), desk.terms.args(body)) {
            let recurs =
                |branch| desk.terms.subterms(&[branch]).into_iter().any(|it| is_call(desk.terms, it));
            match (recurs(then), recurs(otherwise)) {
                (false, true) => desk.prefer(condition),
                (true, false) => {
                    let negated = desk.terms.not(condition);
                    desk.prefer(negated);
                }
                _ => {}
            }
        }
    }

    /// The calls that are not unfolded, and on which the candidate depends.
    fn frontier(&self, candidate: &mut Valuation, view: &View, desk: &Desk) -> Result<Vec<TermId>, Stop> {
        let terms = &*desk.terms;
        let mut pending: Vec<TermId> = self.roots.iter().copied().chain(view.inputs()).collect();
        let (mut seen, mut reached) = (Set::default(), Vec::new());
        while let Some(term) = pending.pop() {
            desk.budget.tick()?;
            if !seen.insert(term) {
                continue;
            }
            match (terms.op(term), terms.args(term)) {
                (Op::Forall | Op::Exists, _) => {}
                (Op::Ite, &[condition, then, otherwise]) => {
                    pending.extend([
                        condition,
                        if candidate.holds(terms, condition) { then } else { otherwise },
                    ]);
                }
                (op @ (Op::And | Op::Or), args) => {
                    // Of the arguments that decide alone, the one that calls least.
                    let decisive = args.iter().filter(|&&arg| candidate.holds(terms, arg) == (op == Op::Or));
                    match decisive.min_by_key(|&&arg| self.opens_a_call(terms, arg)) {
                        Some(&arg) => pending.push(arg),
                        None => pending.extend(args),
                    }
                }
                (_, args) => pending.extend(args),
            }
            match self.equations.get(&term) {
                Some(&equation) => pending.push(view.translation(equation)),
                None => reached.extend(is_call(terms, term).then_some(term)),
            }
        }
        Ok(reached)
    }

    fn opens_a_call(&self, terms: &TermStore, term: TermId) -> bool {
        self.brought.contains(&term) && terms.subterms(&[term]).into_iter().any(|it| is_call(terms, it))
    }
}

/// Whether the arguments tell which case of the definition applies, so that unfolding only computes.
fn is_settled(terms: &mut TermStore, call: TermId) -> bool {
    let is_known = |&arg: &TermId| matches!(terms.op(arg), Op::Numeral(_) | Op::Ratio(_) | Op::Construct(_));
    if !terms.args(call).iter().any(is_known) {
        return false;
    }
    let are_all_known = terms.args(call).iter().all(is_known);
    let body = unfolded(terms, call);
    are_all_known || !matches!(terms.op(body), Op::Ite | Op::And | Op::Or)
}
