//! Calling the reasoners, and taking in what they send.

use super::clausify::Polarity;
use super::reasoner::{Desk, Event, Reasoner, Stage};
use super::{Engine, View};
use crate::budget::{Budget, Stop};
use crate::lemma::{Lemma, Statement};
use crate::sat::Lit;
use crate::term::{Op, SortId, TermId, TermStore};

#[derive(Clone, Copy)]
pub(super) struct Attempt {
    pub selector: TermId,
    /// The value of `effort_spent` at which it is abandoned.
    pub end: u64,
}

impl Engine {
    /// Calls `step` with each reasoner in turn.
    pub(super) fn consult(
        &mut self,
        terms: &mut TermStore,
        budget: &Budget,
        mut step: impl FnMut(&mut dyn Reasoner, &View, &mut Desk) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let (mut reasoners, mut post) = (std::mem::take(&mut self.reasoners), std::mem::take(&mut self.post));
        let spent = budget.spent();
        let mut desk = Desk { terms, budget, config: &self.config, post: &mut post };
        let result = reasoners.iter_mut().try_for_each(|reasoner| {
            let before = desk.post.lemmas.len();
            let result = step(&mut **reasoner, &View(self), &mut desk);
            self.config.statistics.count(reasoner.name(), (desk.post.lemmas.len() - before) as u64);
            result
        });
        self.sat.has_local_conflicts |= post.has_local_conflicts;
        (self.reasoners, self.post) = (reasoners, post);
        self.counters.reasoner_work += budget.spent() - spent;
        self.is_broken_off |= result.is_err();
        result
    }

    /// Returns whether the candidate has passed this stage.
    pub(super) fn review(
        &mut self,
        mut stage: Stage,
        terms: &mut TermStore,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let is_last = matches!(stage, Stage::Last(..));
        self.consult(terms, budget, |reasoner, view, desk| {
            if reasoner.is_idle()
                || desk.post.offer.is_some()
                || (is_last && (desk.has_objection() || desk.post.is_settled))
            {
                return Ok(());
            }
            reasoner.review(&mut stage, view, desk)
        })?;
        Ok(!self.post.objects())
    }

    pub fn mark(&mut self, event: Event) {
        self.reasoners.iter_mut().for_each(|reasoner| reasoner.mark(event));
    }

    pub(super) fn translate(
        &mut self,
        terms: &mut TermStore,
        formula: TermId,
        budget: &Budget,
    ) -> Result<TermId, Stop> {
        let mut image = formula;
        if terms.has_collection(formula) {
            self.consult(terms, budget, |reasoner, _, desk| {
                image = reasoner.translate(image, desk)?;
                Ok(())
            })?;
            if self.translations.insert(formula, image).is_none() && image != formula {
                self.consult(terms, budget, |reasoner, _, desk| reasoner.overhear(formula, desk))?;
            }
        }
        self.has_applications |= terms.has_application(image) || terms.has_quantifier(image);
        Ok(image)
    }

    /// Encodes all that waits, until the reasoners have no more to say of the new terms.
    pub(super) fn flush(&mut self, terms: &mut TermStore, budget: &Budget) -> Result<(), Stop> {
        self.sat.backtrack(0, &mut self.theories);
        let result = self.flush_all(terms, budget);
        self.is_broken_off |= result.is_err();
        result
    }

    fn flush_all(&mut self, terms: &mut TermStore, budget: &Budget) -> Result<(), Stop> {
        loop {
            for (guard, formula) in std::mem::take(&mut self.untranslated) {
                let image = self.translate(terms, formula, budget)?;
                let guarded = terms.implies(guard, image);
                self.inputs.push(guarded);
                self.enqueue(terms, guarded);
            }
            self.take_post(terms, budget)?;
            self.clausify_queue(terms, budget)?;
            let news = std::mem::take(&mut self.news);
            if news.is_empty() && !self.post.objects() && self.post.wishes.is_empty() {
                return Ok(());
            }
            self.consult(terms, budget, |reasoner, _, desk| reasoner.notice(&news, desk))?;
        }
    }

    fn take_post(&mut self, terms: &mut TermStore, budget: &Budget) -> Result<(), Stop> {
        let post = std::mem::take(&mut self.post);
        self.post.offer = post.offer;
        for lemma in post.lemmas {
            budget.tick()?;
            self.counters.lemmas += 1;
            self.learn(terms, &lemma, budget)?;
            if let Some(log) = &self.config.lemma_log {
                log.record(lemma);
            }
        }
        for [a, b] in post.splits {
            let equal = self.same(terms, a, b, Polarity::BOTH, budget)?;
            self.sat.set_phase(equal);
        }
        for wish in post.wishes {
            let wish = self.translate(terms, wish, budget)?;
            let lit = self.literal(terms, wish, Polarity::POSITIVE, budget)?;
            self.sat.prefer(lit);
        }
        let now = self.effort_spent();
        let started = post.attempts.into_iter();
        self.attempts
            .extend(started.map(|(selector, effort)| Attempt { selector, end: now.saturating_add(effort) }));
        self.retire_attempts(terms, |attempt| post.abandoned.contains(&attempt.selector));
        Ok(())
    }

    /// Returns whether there were any.
    pub(super) fn retire_attempts(
        &mut self,
        terms: &mut TermStore,
        is_over: impl Fn(&Attempt) -> bool,
    ) -> bool {
        let over: Vec<Attempt> = self.attempts.extract_if(.., |attempt| is_over(attempt)).collect();
        self.queue.extend(over.iter().map(|attempt| terms.not(attempt.selector)));
        !over.is_empty()
    }

    fn learn(&mut self, terms: &mut TermStore, lemma: &Lemma, budget: &Budget) -> Result<(), Stop> {
        self.has_laws |= matches!(lemma, Lemma::Law(_));
        self.relies_on_finiteness |= matches!(lemma, Lemma::Law(law) if law.needs_finiteness());
        match lemma.statement(terms) {
            Statement::Implication { premise, conclusion } => {
                let conclusion = self.translate(terms, conclusion, budget)?;
                let formula = terms.implies(premise, conclusion);
                if !matches!(lemma, Lemma::Quantifier(_)) {
                    self.lemma_formulas.push(formula);
                }
                self.enqueue(terms, formula);
            }
            Statement::Clause { premises, cases, conclusion } => {
                let mut clause = Vec::new();
                for &premise in &premises {
                    clause.push(!self.clause_literal(terms, premise, Polarity::NONE, budget)?);
                }
                for &case in &cases {
                    clause.push(self.clause_literal(terms, case, Polarity::BOTH, budget)?);
                }
                clause.push(self.clause_literal(terms, conclusion, Polarity::NONE, budget)?);
                self.lemma_atoms.extend(cases.into_iter().chain([conclusion]));
                self.sat.add_clause(&clause);
            }
        }
        Ok(())
    }

    fn clause_literal(
        &mut self,
        terms: &mut TermStore,
        formula: TermId,
        polarity: Polarity,
        budget: &Budget,
    ) -> Result<Lit, Stop> {
        match (terms.op(formula), terms.args(formula)) {
            (Op::Not, &[atom]) => Ok(!self.clause_literal(terms, atom, polarity, budget)?),
            (Op::Eq, &[a, b]) => self.same(terms, a, b, polarity, budget),
            _ => self.literal(terms, formula, Polarity::BOTH, budget),
        }
    }

    /// `a = b`, such that congruence closure sees both terms.
    pub(super) fn same(
        &mut self,
        terms: &mut TermStore,
        a: TermId,
        b: TermId,
        polarity: Polarity,
        budget: &Budget,
    ) -> Result<Lit, Stop> {
        if terms.sort_of(a) != SortId::BOOL && a != b {
            return self.equality(terms, a, b, polarity, budget);
        }
        let equal = terms.equal(a, b);
        self.literal(terms, equal, Polarity::BOTH, budget)
    }
}
