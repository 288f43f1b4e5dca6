//! A first try at a later check: only the assertions that are linked to the newest ones.
//!
//! Sums and quantifiers review all that is in force at every candidate. Where a large base falls into unrelated
//! parts, most proofs need one of them, and a refutation of a part refutes the whole. A part keeps the engine of
//! its first check. Later ones work on copies, which have its lemmas and gather no dead scopes.
//! A model of a part often fits into an earlier model of the whole.

use super::incremental::Incremental;
use super::links::Links;
use super::run::Run;
use super::{Answer, Assertion, Scope, verify};
use crate::base::{Map, Set};
use crate::budget::Stop;
use crate::model::{Interpretation, Model};
use crate::term::TermId;
use crate::tuning::{MOST_PARTS, SLICE_SHARE, SPARE_SLICES};

#[derive(Default)]
pub struct Slices {
    /// A member for each assertion that was in force at the last try, and is still.
    links: Links,
    /// The parts tried so far, each as the ascending positions of assertions that are still in force.
    /// One has no engine if it needs a fresh one, with all passes.
    parts: Map<Vec<usize>, Option<Box<Incremental>>>,
    /// A model of the whole at some earlier check, and whether the last try would have liked a newer one.
    background: Option<Model>,
    wants_background: bool,
    settled: u32,
    failed: u32,
}

impl Slices {
    /// Forgets all but the first assertions.
    pub fn truncate(&mut self, assertions: usize) {
        self.links.truncate(assertions);
        self.parts.retain(|positions, _| positions.last().is_none_or(|&last| last < assertions));
    }

    /// Drops all that speaks of the terms of earlier checks.
    pub fn forget(&mut self) {
        self.parts.clear();
        self.background = None;
    }

    pub fn note_model(&mut self, model: &Model) {
        if std::mem::take(&mut self.wants_background) {
            self.background = Some(model.clone());
        }
    }

    /// The answer, if a small slice around the innermost scope and the assumptions gives it within a turn.
    /// A model has been checked against all assertions.
    pub fn decide(&mut self, run: &mut Run, scopes: &[Scope], assumptions: &[TermId]) -> Option<Answer> {
        let mut all: Vec<Assertion> = scopes.iter().flat_map(|scope| &scope.assertions).copied().collect();
        let is_reviewed = |it: &Assertion| run.terms.has_extension(it.formula);
        if self.failed > self.settled + SPARE_SLICES || !all.iter().any(is_reviewed) {
            return None;
        }
        let asserted = all.len();
        let first_new = asserted - scopes[1..].last().map_or(0, |scope| scope.assertions.len());
        all.extend(assumptions.iter().map(|&formula| Assertion { formula, tracked: true }));
        all[self.links.len()..].iter().for_each(|it| self.links.push(run.terms, it.formula));
        let slice = self.links.slice(first_new, SLICE_SHARE);
        self.links.truncate(asserted);
        let mut positions = slice.filter(|slice| !slice.is_empty())?;
        positions.retain(|&at| at < first_new);
        let part: Vec<Assertion> = positions.iter().map(|&at| all[at]).collect();
        let answer = match self.check(run, positions, [&part, &all[first_new..]]) {
            Some(refutation @ Answer::Unsat(_)) => Some(refutation),
            Some(Answer::Sat(model)) => {
                let model = self.extend(run, model, &all);
                self.wants_background = model.is_none();
                model.map(Answer::Sat)
            }
            _ => None,
        };
        *if answer.is_some() { &mut self.settled } else { &mut self.failed } += 1;
        answer
    }

    /// The background with the values of `part` in it, if that is a model of `all`.
    fn extend(&self, run: &mut Run, mut part: Model, all: &[Assertion]) -> Option<Model> {
        let background = self.background.as_ref()?;
        // The definitions of two models could form a circle.
        if part.functions.values().any(|meaning| matches!(meaning, Interpretation::Defined { .. })) {
            return None;
        }
        // The verdicts of separate runs were for other values.
        let mut model = Model { refuted: Set::default(), decided: Map::default(), ..background.clone() };
        model.widen(run.terms, &part.sizes);
        part.widen(run.terms, &model.sizes);
        model.functions.extend(part.functions);
        model.witnesses.extend(part.witnesses);
        model.choices.extend(part.choices);
        let formulas: Vec<TermId> = all.iter().map(|it| it.formula).collect();
        let config = run.options.config(0);
        let objection = within_turn(run, |trial| {
            verify::objection(trial.terms, &formulas, &mut model, &config, trial.budget)
        })?;
        objection.is_none().then_some(model)
    }

    /// Decides a part together with the newest assertions. `None` if that takes more than a turn of each engine.
    fn check(&mut self, run: &mut Run, positions: Vec<usize>, layers: [&[Assertion]; 2]) -> Option<Answer> {
        let formulas = |tracked: bool| -> Vec<TermId> {
            layers.into_iter().flatten().filter(|it| it.tracked == tracked).map(|it| it.formula).collect()
        };
        let is_new = !self.parts.contains_key(&positions) && self.has_room_for(&positions);
        let engine = match self.parts.get(&positions) {
            Some(kept) => kept.clone(),
            None => is_new.then(|| Box::new(Incremental::new(run.options))),
        };
        if let Some(mut engine) = engine {
            let answer = within_turn(run, |trial| engine.check(trial, &layers, &formulas(true))).flatten();
            if is_new {
                let mut kept = Some(engine).filter(|engine| answer.is_some() && !engine.has_laws());
                kept.iter_mut().for_each(|engine| engine.close_scopes(run.terms, 1));
                self.parts.insert(positions, kept);
            }
            if answer.is_some() {
                return answer;
            }
        }
        within_turn(run, |trial| trial.whole(formulas(false), &formulas(true)))
    }

    /// Parts may overlap, and their engines must not outweigh that of the whole by much.
    fn has_room_for(&self, positions: &[usize]) -> bool {
        !positions.is_empty()
            && self.parts.len() < MOST_PARTS
            && self.parts.keys().map(Vec::len).sum::<usize>() < 2 * self.links.len()
    }
}

/// The result of `task`, unless it outlasts a turn or is in doubt. A stop that the user has asked for comes again
/// in the check of the whole.
fn within_turn<T>(run: &mut Run, task: impl FnOnce(&mut Run) -> Result<T, Stop>) -> Option<T> {
    let budget = run.budget.clone().with_work(run.options.first_turn);
    let mut trial = Run { terms: run.terms, options: run.options, budget: &budget, doubt: None };
    task(&mut trial).ok().filter(|_| trial.doubt.is_none())
}
