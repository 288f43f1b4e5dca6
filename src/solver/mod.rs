//! The assertion stack and its checks.

use crate::budget::{Budget, Stop};
use crate::model::Model;
use crate::term::{TermId, TermStore};

/// Settings that a user chooses.
#[derive(Clone, Debug)]
pub struct Options {
    pub seed: u64,
    pub jobs: usize,
    /// Report the progress of a long search on standard error.
    pub verbose: bool,
}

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

pub struct Context {
    pub terms: TermStore,
    pub options: Options,
}

impl Context {
    pub fn new(options: Options) -> Context {
        Context { terms: TermStore::default(), options }
    }

    /// Adds a formula to the innermost scope. Only a tracked one can appear in a core.
    pub fn assert(&mut self, _formula: TermId, _tracked: bool) {}

    pub fn push(&mut self) {}

    /// Leaves the innermost scope. Terms stay valid.
    pub fn pop(&mut self) {}

    /// Says that the caller holds on to what the store has now for as long as the innermost scope lives,
    /// or for good if `global`. `assert` does this by itself.
    pub fn retain(&mut self, _global: bool) {}

    /// Frees what no open scope retains, if there is enough of it. Invalidates those ids and any model.
    pub fn collect_garbage(&mut self) {}

    /// Drops every assertion and scope. Terms stay valid.
    pub fn reset_assertions(&mut self) {}

    pub fn check(&mut self, _assumptions: &[TermId], _budget: &Budget) -> Answer {
        Answer::Unknown(Reason::Incomplete(None))
    }

    /// Named counters of the work done so far.
    pub fn statistics(&self) -> Vec<(&'static str, u64)> {
        Vec::new()
    }
}
