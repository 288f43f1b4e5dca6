//! A first try at a later check: only the assertions that are linked to the newest ones.
//!
//! Sums and quantifiers review all that is in force at every candidate. Where a large base falls into unrelated
//! parts, most proofs need one of them, and a refutation of a part refutes the whole. A part that is asked about
//! again keeps that check's engine. Later ones work on copies, which have its lemmas and gather no dead scopes.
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
        // A stop that the user has asked for comes again in the check of the whole.
        let budget = run.budget.clone().with_work(run.options.first_turn);
        let mut trial = Run { terms: run.terms, options: run.options, budget: &budget, doubt: None };
        let answer = match self.check(&mut trial, positions, [&part, &all[first_new..]]) {
            Ok(refutation @ Answer::Unsat(_)) => Some(refutation),
            Ok(Answer::Sat(model)) if trial.doubt.is_none() => {
                let model = self.extend(&mut trial, model, &all);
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
        let objection =
            verify::objection(run.terms, &formulas, &mut model, &run.options.config(0), run.budget);
        matches!(objection, Ok(None)).then_some(model)
    }

    /// Decides a part together with the newest assertions.
    fn check(
        &mut self,
        run: &mut Run,
        positions: Vec<usize>,
        layers: [&[Assertion]; 2],
    ) -> Result<Answer, Stop> {
        let formulas = |tracked: bool| -> Vec<TermId> {
            layers.into_iter().flatten().filter(|it| it.tracked == tracked).map(|it| it.formula).collect()
        };
        if let Some(kept) = self.parts.get_mut(&positions) {
            let mut engine = kept.clone().unwrap_or_else(|| Box::new(Incremental::new(run.options)));
            let answer = engine.check(run, &layers, &formulas(true))?;
            if kept.is_none() {
                engine.close_scopes(run.terms, 1);
                *kept = Some(engine).filter(|engine| !engine.has_laws());
            }
            if let Some(answer) = answer.filter(|_| run.doubt.is_none()) {
                return Ok(answer);
            }
        } else if self.parts.len() < MOST_PARTS && !positions.is_empty() {
            self.parts.insert(positions, None);
        }
        run.whole(formulas(false), &formulas(true))
    }
}
