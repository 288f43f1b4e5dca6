//! The main loop: ask the engine for a candidate, review it, and tell the engine what it broke.

use super::lower::{Lowering, Membership};
use super::review::{Depth, Finding, Review, State, Truth};
use crate::base::Set;
use crate::budget::Stop;
use crate::engine::{Engine, Outcome, Valuation};
use crate::model::{Evaluator, Interpretation, Model, Value};
use crate::power::Env;
use crate::term::{BagOp, FunId, Op, SetOp, SortId, TermId};

/// The conflicts and branches that the first attempt may take. Each failure adds as many again.
const ATTEMPT_EFFORT: u64 = 400;
/// How many attempts may follow each other before a gap is narrowed.
const ATTEMPTS_IN_A_ROW: usize = 3;
/// Rounds without a new lemma. Only an engine model that breaks a non-linear term gets this far.
const MOST_IDLE_ROUNDS: u32 = 64;

/// The rounds of a brief search, and the conflicts and branches of each.
const BRIEF_ROUNDS: u32 = 40;
const BRIEF_EFFORT: u64 = 5000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Patience {
    Brief,
    Endless,
}

pub(super) enum Conclusion {
    Sat(Model),
    /// With the positions of the assumptions that suffice.
    Unsat(Vec<usize>),
    Incomplete(Option<TermId>),
}

pub(super) struct Search<'a, 'b> {
    env: &'a mut Env<'b>,
    state: State,
    engine: Engine,
    asserted: Set<TermId>,
    /// What a model must satisfy, before lowering.
    goals: Vec<TermId>,
    /// A literal for each assumption.
    selectors: Vec<TermId>,
    /// Constants that get the value of a term.
    defined: &'a [(FunId, TermId)],
    /// The selectors of the attempts in this row. Only the last is assumed.
    attempts: Vec<TermId>,
    failed_attempts: u64,
    depth: Depth,
}

impl<'a, 'b> Search<'a, 'b> {
    pub fn new(
        env: &'a mut Env<'b>,
        assertions: &[TermId],
        assumptions: &[TermId],
        defined: &'a [(FunId, TermId)],
    ) -> Result<Self, Stop> {
        let mut state = State::default();
        let selectors: Vec<TermId> = assumptions.iter().map(|_| env.terms.fresh(SortId::BOOL)).collect();
        let mut lowering = Lowering { terms: env.terms, budget: env.budget, notes: &mut state.notes };
        state.roots = lower_under(&mut lowering, TermId::TRUE, assertions)?;
        for (&selector, &assumption) in selectors.iter().zip(assumptions) {
            state.roots.extend(lower_under(&mut lowering, selector, &[assumption])?);
        }
        lowering.follow_updates()?;
        Ok(Search {
            engine: Engine::new(env.config),
            env,
            state,
            asserted: Set::default(),
            goals: [assertions, assumptions].concat(),
            selectors,
            defined,
            attempts: Vec::new(),
            failed_attempts: 0,
            depth: Depth::Examine,
        })
    }

    pub fn run(mut self, patience: Patience) -> Result<Conclusion, Stop> {
        let (mut rounds, mut idle_rounds) = (0, 0);
        while idle_rounds < MOST_IDLE_ROUNDS && (patience == Patience::Endless || rounds < BRIEF_ROUNDS) {
            rounds = rounds.saturating_add(1);
            idle_rounds = if self.tell_engine()? { 0 } else { idle_rounds + 1 };
            let Some(outcome) = self.check(patience)? else { break };
            if outcome == Outcome::Unsat {
                let core: Set<TermId> = self.engine.core().iter().copied().collect();
                let used =
                    (0..self.selectors.len()).filter(|&position| core.contains(&self.selectors[position]));
                return Ok(Conclusion::Unsat(used.collect()));
            }
            let mut candidate = self.engine.valuation(self.env.terms);
            if let Some(conclusion) = self.review(&mut candidate)? {
                return Ok(conclusion);
            }
        }
        Ok(Conclusion::Incomplete(self.state.notes.culprit))
    }

    /// Asserts the waiting axioms. False if none was new.
    fn tell_engine(&mut self) -> Result<bool, Stop> {
        let known = self.asserted.len();
        let notes = &mut self.state.notes;
        let mut lowering = Lowering { terms: self.env.terms, budget: self.env.budget, notes };
        for copy in self.env.copies.drain(..) {
            lowering.scan(copy)?;
        }
        while !lowering.notes.axioms.is_empty() {
            for axiom in std::mem::take(&mut lowering.notes.axioms) {
                if self.asserted.insert(axiom) {
                    lowering.budget.tick()?;
                    debug_assert!(lowering.is_ground(axiom), "a lemma speaks of the main problem only");
                    lowering.scan(axiom)?;
                    self.engine.assert(lowering.terms, axiom);
                }
            }
        }
        for wish in self.state.notes.wishes.drain(..) {
            self.engine.prefer(self.env.terms, wish);
        }
        Ok(self.asserted.len() > known)
    }

    /// Solves under the running attempt if that works, and else without it.
    fn check(&mut self, patience: Patience) -> Result<Option<Outcome>, Stop> {
        if let Some(&attempt) = self.attempts.last() {
            let assumptions = [&self.selectors[..], &[attempt]].concat();
            let effort = ATTEMPT_EFFORT * (self.failed_attempts + 1);
            if self.engine.check_within(self.env.terms, &assumptions, self.env.budget, effort)?
                == Some(Outcome::Sat)
            {
                return Ok(Some(Outcome::Sat));
            }
            self.abandon_attempts();
        }
        let effort = if patience == Patience::Brief { BRIEF_EFFORT } else { u64::MAX };
        self.engine.check_within(self.env.terms, &self.selectors, self.env.budget, effort)
    }

    fn abandon_attempts(&mut self) {
        for attempt in self.attempts.drain(..) {
            let retired = self.env.terms.not(attempt);
            self.engine.assert(self.env.terms, retired);
        }
        self.failed_attempts += 1;
        self.depth = Depth::Deepen;
    }

    fn review(&mut self, candidate: &mut Valuation) -> Result<Option<Conclusion>, Stop> {
        let mut review = Review { env: self.env, state: &mut self.state, candidate, decide_alone };
        let mut culprit = None;
        match review.run(&mut self.depth)? {
            Finding::Lemmas => return Ok(None),
            Finding::Gap(_) if self.attempts.len() >= ATTEMPTS_IN_A_ROW => {
                self.abandon_attempts();
                return Ok(None);
            }
            Finding::Gap(claims) => {
                self.attempts.push(review.attempt(claims)?);
                return Ok(None);
            }
            Finding::Stuck => {}
            Finding::Model(mut model) => {
                culprit = check_and_define(review.env, &self.goals, self.defined, &mut model)?;
                if culprit.is_none() {
                    return Ok(Some(Conclusion::Sat(*model)));
                }
            }
        }
        let goes_on = review.look_further()?;
        Ok((!goes_on).then(|| Conclusion::Incomplete(self.state.notes.culprit.or(culprit))))
    }
}

fn decide_alone(env: &mut Env, atom: Membership) -> Result<Truth, Stop> {
    let (mut search, guard) = (Search::new(env, &[], &[], &[])?, atom.guard);
    search.state.notes.memberships.add(atom, guard);
    search.state.notes.axioms.push(guard);
    search.state.roots.push(guard);
    Ok(match search.run(Patience::Endless)? {
        Conclusion::Sat(mut model) => Truth::True(model.witnesses.remove(&guard).unwrap_or_default()),
        Conclusion::Unsat(_) => Truth::False,
        Conclusion::Incomplete(_) => Truth::Unknown,
    })
}

/// Lowers `formulas`, and makes them and their side conditions axioms under `selector`.
fn lower_under(lowering: &mut Lowering, selector: TermId, formulas: &[TermId]) -> Result<Vec<TermId>, Stop> {
    let subterms = lowering.terms.subterms(formulas);
    let mut images = Vec::new();
    for claim in lowering.finiteness_claims(&subterms) {
        images.push(lowering.finiteness(claim)?);
    }
    for &term in &subterms {
        let chooses = matches!(lowering.terms.op(term), Op::Set(SetOp::Choose) | Op::Bag(BagOp::Choose));
        if chooses && lowering.notes.binders.is_closed(lowering.terms, term) {
            lowering.lower(term)?;
        }
    }
    for &formula in formulas {
        images.push(lowering.lower(formula)?);
    }
    for &image in &images {
        lowering.notes.axioms.push(lowering.terms.implies(selector, image));
    }
    Ok(images)
}

/// The first goal that `model` does not make true. If there is none, adds the `defined` constants to it.
fn check_and_define(
    env: &Env,
    goals: &[TermId],
    defined: &[(FunId, TermId)],
    model: &mut Model,
) -> Result<Option<TermId>, Stop> {
    let mut evaluator = Evaluator::new(env.terms, model, env.budget);
    for &goal in goals {
        if evaluator.value(goal)? != Some(Value::Bool(true)) {
            return Ok(Some(goal));
        }
    }
    let mut values = Vec::new();
    for &(constant, term) in defined {
        let Some(value) = evaluator.value(term)? else { return Ok(Some(term)) };
        values.push((constant, Interpretation::Constant(value)));
    }
    model.functions.extend(values);
    Ok(None)
}
