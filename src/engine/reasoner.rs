//! All that the engine knows of the reasoners: one trait, and what passes through it.

use super::{Config, Valuation, View};
use crate::budget::{Budget, Stop};
use crate::lemma::Lemma;
use crate::model::{Model, Value};
use crate::term::{SortId, TermId, TermStore};

/// How far a complete assignment has come. A stage is reached only if the ones before it gave no lemma.
pub enum Stage<'a> {
    /// Literals and classes are known. Numbers may still be fractional.
    Classes,
    /// Every node has a value, but functions need not respect those yet.
    Values,
    /// The theories agree on this model of all that the engine has encoded.
    Candidate(&'a mut Valuation),
    /// No reasoner objects to the candidate. Each in turn may extend or replace the model that will be reported.
    Last(&'a mut Valuation, &'a mut Model),
    /// A reasoner has given up on the candidate, and the search ends with it unless one objects now.
    Doubted(&'a mut Valuation),
}

/// A theory that works by lemmas. It keeps its own state, and never changes the engine's.
pub trait Reasoner: Duplicate + Send {
    /// Its name in statistics, and for switching it off.
    fn name(&self) -> &'static str;

    /// Whether it has nothing to look at, so that no candidate need be built for it.
    fn is_idle(&self) -> bool;

    /// Sees the new assertions, each after its guard, and all the assumptions of a check, before any is translated.
    /// It may rewrite them, if it extends each model of the result to one of the originals.
    fn preview(
        &mut self,
        _assertions: &mut [(TermId, TermId)],
        _assumptions: &mut [TermId],
        _desk: &mut Desk,
    ) -> Result<(), Stop> {
        Ok(())
    }

    /// Rewrites a formula that has a collection, before the engine encodes it.
    fn translate(&mut self, formula: TermId, _desk: &mut Desk) -> Result<TermId, Stop> {
        Ok(formula)
    }

    /// Hears of terms that have become nodes, leaves of arithmetic or quantified atoms: each once, and
    /// arguments first.
    fn notice(&mut self, terms: &[TermId], desk: &mut Desk) -> Result<(), Stop>;

    /// Hears of a formula with collections as it was before translation, once.
    fn overhear(&mut self, _formula: TermId, _desk: &mut Desk) -> Result<(), Stop> {
        Ok(())
    }

    fn review(&mut self, stage: &mut Stage, view: &View, desk: &mut Desk) -> Result<(), Stop>;

    /// Sets the values of the nodes of `sort`, if that is its own, or objects. The sorts that it is built on
    /// have theirs; in a cycle of sorts those are provisional, and this is repeated until none changes.
    fn supply(
        &mut self,
        _sort: SortId,
        _values: &mut Values,
        _view: &View,
        _desk: &mut Desk,
    ) -> Result<(), Stop> {
        Ok(())
    }

    /// Follows the life of the engine.
    fn mark(&mut self, _event: Event) {}
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Event {
    /// A check begins. Allowances of work start anew.
    Check,
    /// What is translated from here on belongs to a new scope.
    OpenScope,
    /// The innermost scope is gone. Its lemmas stay, and are still valid.
    CloseScope,
}

pub trait Duplicate {
    fn duplicate(&self) -> Box<dyn Reasoner>;
}

impl<R: Reasoner + Clone + 'static> Duplicate for R {
    fn duplicate(&self) -> Box<dyn Reasoner> {
        Box::new(self.clone())
    }
}

impl Clone for Box<dyn Reasoner> {
    fn clone(&self) -> Self {
        self.duplicate()
    }
}

/// The values of the nodes in a candidate.
pub struct Values {
    /// By node. An array that nothing depends on may have none.
    pub of_nodes: Vec<Option<Value>>,
    /// The sizes of the declared sorts, and nothing else.
    pub shape: Model,
    /// The candidate has passed, and now every symbol needs its value.
    pub is_final: bool,
}

/// What a reasoner works with, and where it leaves its results.
pub struct Desk<'a> {
    pub terms: &'a mut TermStore,
    pub budget: &'a Budget,
    /// Builds further engines, with the same reasoners.
    pub config: &'a Config,
    pub(super) post: &'a mut Post,
}

#[derive(Clone, Default)]
pub(super) struct Post {
    pub lemmas: Vec<Lemma>,
    pub wishes: Vec<TermId>,
    pub splits: Vec<[TermId; 2]>,
    pub attempts: Vec<(TermId, u64)>,
    pub abandoned: Vec<TermId>,
    pub wants_another_round: bool,
    pub has_local_conflicts: bool,
    pub doubt: Option<Doubt>,
    pub is_settled: bool,
    pub offer: Option<Box<Model>>,
}

/// A reasoner has given up on the candidate, for the sake of this term if there is one to blame.
#[derive(Clone, Copy, Debug)]
pub struct Doubt(pub Option<TermId>);

impl Post {
    /// Whether the search must go on.
    pub fn objects(&self) -> bool {
        !(self.lemmas.is_empty()
            && self.splits.is_empty()
            && self.attempts.is_empty()
            && self.abandoned.is_empty())
            || self.wants_another_round
    }
}

impl Desk<'_> {
    pub fn learn(&mut self, lemma: impl Into<Lemma>) {
        self.post.lemmas.push(lemma.into());
    }

    /// Whether any reasoner has objected to this candidate.
    pub fn has_objection(&self) -> bool {
        self.post.objects()
    }

    /// Asks the search to try a formula true first. Alone, this is no objection.
    pub fn prefer(&mut self, formula: TermId) {
        self.post.wishes.push(formula);
    }

    /// Tells the search that the problem is a long row of steps, and that a conflict in one leaves the rest standing.
    pub fn expect_local_conflicts(&mut self) {
        self.post.has_local_conflicts = true;
    }

    /// Asks the search to decide whether two terms are equal, and to try that first.
    pub fn split(&mut self, a: TermId, b: TermId) {
        self.post.splits.push([a, b]);
    }

    /// Makes the search assume `demand` until that is refuted, `effort` conflicts, branches and candidates are
    /// spent, or the check ends. Only a model counts from it. Returns the selector that stands for it, which
    /// further `Lemma::Attempt`s may use, and which is made false at the end.
    pub fn attempt(&mut self, demand: TermId, effort: u64) -> TermId {
        let selector = self.terms.fresh(SortId::BOOL);
        self.learn(Lemma::Attempt { selector, demand });
        self.post.attempts.push((selector, effort));
        selector
    }

    pub fn abandon(&mut self, selector: TermId) {
        self.post.abandoned.push(selector);
    }

    /// Objects without a lemma, because the reasoner's own state has advanced.
    pub fn ask_again(&mut self) {
        self.post.wants_another_round = true;
    }

    /// Says at `Stage::Last` that the evaluator has found every input true in the model, which ends the search.
    pub fn settle(&mut self) {
        (self.post.is_settled, self.post.doubt) = (true, None);
    }

    /// Ends the search at `Stage::Classes` with a model in which the evaluator has found every input true.
    pub fn offer(&mut self, model: Model) {
        self.post.offer = Some(Box::new(model));
    }

    /// Says that the candidate may be no model. If nothing else objects, the search ends with it.
    pub fn give_up(&mut self, culprit: Option<TermId>) {
        self.post.doubt = Some(Doubt(self.post.doubt.and_then(|doubt| doubt.0).or(culprit)));
    }
}
