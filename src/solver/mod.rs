//! The assertion stack and its checks.

mod contender;
mod incremental;
mod links;
mod methods;
mod options;
mod portfolio;
mod premises;
mod run;
mod samples;
mod slices;
mod turns;
mod verify;

pub use options::Options;

use crate::budget::{Budget, Stop};
use crate::model::Model;
use crate::reasoners::infinite_sums;
use crate::term::{Mark, TermId, TermStore};
use crate::tuning::SPARE_TERMS;
use incremental::Incremental;
use run::Run;
use slices::Slices;

/// Why a check has no answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reason {
    Stopped(Stop),
    /// The input lies outside the decided fragment; with the term to blame, if there is one.
    Incomplete(Option<TermId>),
    /// The evaluator found this assertion false in a model that should have satisfied it: a fault in Summit.
    ModelCheckFailed(TermId),
}

#[derive(Clone, Debug)]
pub enum Answer {
    /// With a model that the evaluator has checked.
    Sat(Model),
    /// With tracked assertions and assumptions that suffice for the contradiction.
    Unsat(Vec<TermId>),
    Unknown(Reason),
    /// These unbounded sums and counts cannot all be finite, whatever the assertions say.
    InfiniteSums(Vec<TermId>),
}

#[derive(Clone, Copy)]
struct Assertion {
    formula: TermId,
    tracked: bool,
}

struct Scope {
    assertions: Vec<Assertion>,
    /// The store's size when this scope last took hold of a term.
    retained: Mark,
}

pub struct Context {
    pub terms: TermStore,
    pub options: Options,
    /// Never empty: the first is the base scope.
    scopes: Vec<Scope>,
    retained_globally: Mark,
    /// The first check has the whole problem to itself and may transform it freely. Later ones try a shared engine first.
    has_checked: bool,
    incremental: Option<Incremental>,
    slices: Slices,
    candidate: Option<Model>,
    checks: u64,
}

impl Context {
    pub fn new(options: Options) -> Context {
        let terms = TermStore::default();
        Context {
            options,
            scopes: vec![Scope { assertions: Vec::new(), retained: terms.mark() }],
            retained_globally: terms.mark(),
            has_checked: false,
            incremental: None,
            slices: Slices::default(),
            candidate: None,
            checks: 0,
            terms,
        }
    }

    fn innermost(&mut self) -> &mut Scope {
        self.scopes.last_mut().expect("the base scope is never popped")
    }

    /// Adds a formula to the innermost scope. Only a tracked one can appear in a core.
    pub fn assert(&mut self, formula: TermId, tracked: bool) {
        self.innermost().assertions.push(Assertion { formula, tracked });
        self.retain(false);
    }

    pub fn push(&mut self) {
        let retained = self.innermost().retained;
        self.scopes.push(Scope { assertions: Vec::new(), retained });
    }

    /// Leaves the innermost scope. Terms stay valid.
    pub fn pop(&mut self) {
        self.scopes.truncate((self.scopes.len() - 1).max(1));
        self.slices.truncate(self.scopes.iter().map(|scope| scope.assertions.len()).sum());
        if let Some(incremental) = &mut self.incremental {
            incremental.close_scopes(&mut self.terms, self.scopes.len());
        }
        self.incremental.take_if(|incremental| incremental.is_mostly_dead());
    }

    /// Says that the caller holds on to what the store has now for as long as the innermost scope lives,
    /// or for good if `global`. `assert` does this by itself.
    pub fn retain(&mut self, global: bool) {
        let mark = self.terms.mark();
        *if global { &mut self.retained_globally } else { &mut self.innermost().retained } = mark;
    }

    /// Frees what no open scope retains, if there is enough of it. Invalidates those ids and any model.
    pub fn collect_garbage(&mut self) {
        let mark = self.innermost().retained.max(self.retained_globally);
        let garbage = self.terms.growth_since(mark);
        if garbage > SPARE_TERMS + 4 * (self.terms.term_count() - garbage) {
            self.forget_lemmas();
            self.terms.truncate(mark);
        }
    }

    /// Makes the next check start afresh. Lemmas outlive their scopes, and those from a recursive definition
    /// that has no solution must not.
    pub fn forget_lemmas(&mut self) {
        self.incremental = None;
        self.slices.forget();
    }

    /// Drops every assertion and scope. Terms stay valid.
    pub fn reset_assertions(&mut self) {
        self.scopes.truncate(1);
        self.innermost().assertions.clear();
        self.incremental = None;
        self.slices = Slices::default();
        self.has_checked = false;
    }

    pub fn check(&mut self, assumptions: &[TermId], budget: &Budget) -> Answer {
        self.checks += 1;
        self.candidate = None;
        self.decide(assumptions, budget).unwrap_or_else(|stop| {
            if stop == Stop::Memout {
                self.forget_lemmas();
            }
            self.incremental.take_if(|incremental| incremental.is_broken_off());
            Answer::Unknown(Reason::Stopped(stop))
        })
    }

    fn decide(&mut self, given: &[TermId], budget: &Budget) -> Result<Answer, Stop> {
        let asserted = |tracked: bool| {
            let all = self.scopes.iter().flat_map(|scope| &scope.assertions);
            all.filter(move |assertion| assertion.tracked == tracked).map(|assertion| assertion.formula)
        };
        let facts: Vec<TermId> = asserted(false).collect();
        let assumptions: Vec<TermId> = asserted(true).chain(given.iter().copied()).collect();
        let formulas = [&facts[..], &assumptions].concat();
        if !self.options.config(0).is_enabled("sums")
            && let Some(collection) = first_collection(&self.terms, &formulas)
        {
            return Ok(Answer::Unknown(Reason::Incomplete(Some(collection))));
        }
        let mut run = Run { terms: &mut self.terms, options: &self.options, budget, doubt: None };
        let mut answer = None;
        if std::mem::replace(&mut self.has_checked, true) {
            answer = self.slices.decide(&mut run, &self.scopes, given);
            if let Some(checked @ Answer::Sat(_)) = answer {
                return Ok(checked);
            }
            if answer.is_none() {
                let incremental = self.incremental.get_or_insert_with(|| Incremental::new(run.options));
                let scopes: Vec<&[Assertion]> =
                    self.scopes.iter().map(|scope| &scope.assertions[..]).collect();
                answer = incremental.check(&mut run, &scopes, &assumptions)?;
            }
        }
        // Some laws of sums are open only to an engine that has the problem to itself.
        let has_sums = || formulas.iter().any(|&formula| run.terms.has_collection(formula));
        let mut answer = match answer.filter(|_| run.doubt.is_none() || !has_sums()) {
            Some(answer) => answer,
            None => {
                run.doubt = None;
                run.whole(facts, &assumptions)?
            }
        };
        if let Answer::Unsat(_) = answer
            && let Some(sums) = infinite_sums(run.terms, &formulas, &self.options.config(0), budget)?
        {
            return Ok(Answer::InfiniteSums(sums));
        }
        let (Answer::Sat(model), doubt) = (&mut answer, run.doubt) else { return Ok(answer) };
        let objection = match doubt {
            Some(doubt) if !self.options.model_based => Some(Reason::Incomplete(doubt.0)),
            _ => verify::objection(&mut self.terms, &formulas, model, &self.options.config(0), budget)?,
        };
        Ok(match (objection, answer) {
            (Some(reason), Answer::Sat(model)) => {
                self.candidate = Some(model);
                Answer::Unknown(doubt.map_or(reason, |doubt| Reason::Incomplete(doubt.0)))
            }
            (None, Answer::Sat(model)) => {
                self.slices.note_model(&model);
                Answer::Sat(model)
            }
            (_, answer) => answer,
        })
    }

    /// After `Answer::Unknown`, the unchecked candidate at which the search ended, if it got to one.
    pub fn candidate(&self) -> Option<&Model> {
        self.candidate.as_ref()
    }

    /// Named counters of the work done so far.
    pub fn statistics(&self) -> impl Iterator<Item = (&'static str, u64)> {
        let terms = ("terms", self.terms.term_count() as u64);
        [("checks", self.checks)].into_iter().chain(self.options.statistics.totals()).chain([terms])
    }
}

/// A formula, or the body of a recursive function, that only the sums can translate.
fn first_collection(terms: &TermStore, formulas: &[TermId]) -> Option<TermId> {
    formulas.iter().copied().chain(terms.recursive_bodies()).find(|&term| terms.has_collection(term))
}
