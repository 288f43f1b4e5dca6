//! What the reasoner does at each stage of a check.

use super::beyond::Beyond;
use super::lower::Lowering;
use super::merging::Guess;
use super::review::{Depth, Finding, Layout, Review};
use super::{Sums, oracle_config};
use crate::budget::Stop;
use crate::engine::{Desk, Stage, Valuation, View};
use crate::lemma::Lemma;
use crate::lemma::sums::SumRule;
use crate::model::{Evaluator, Model, Value};
use crate::power::Env;
use crate::term::{Op, SortId, TermId};
use crate::tuning::{
    ATTEMPT_EFFORT, ATTEMPTS_IN_A_ROW, CHAIN_WAVES, EARLY_GUESS_STORES, GAPS_PER_SIZE, MANY_WRITTEN,
    MOST_IDLE_ROUNDS, PRELUDE_QUANTIFIERS,
};

/// What lasts for one check.
#[derive(Clone, Default)]
pub(super) struct Check {
    /// Whether the inputs have been looked at, and then scanned.
    has_begun: bool,
    is_prepared: bool,
    pub has_collections: bool,
    /// Whether an input has a collection, and not only a lemma.
    are_sums_given: bool,
    /// Quantifiers alone have woken the reasoner.
    is_woken: bool,
    waves: usize,
    pub first_guess: Option<Guess>,
    has_guessed: bool,
    gaps: usize,
    /// The selector of the running attempt at the gaps, and how many have followed each other.
    attempt: Option<TermId>,
    attempts_in_a_row: usize,
    failed_attempts: u64,
    depth: Depth,
    idle_rounds: u32,
    /// The witnesses of the candidate, if it has them all.
    layout: Option<Layout>,
    rejections: usize,
    /// Whether the last model was rejected, and nothing has been done about it.
    is_step_due: bool,
    pub beyond: Beyond,
}

impl Sums {
    pub(super) fn take_turn(&mut self, stage: &mut Stage, view: &View, desk: &mut Desk) -> Result<(), Stop> {
        let is_first = !std::mem::replace(&mut self.check.has_begun, true);
        if is_first {
            self.check.are_sums_given = self.inputs.definitions.count() > 0
                || self.inputs.all().any(|input| desk.terms.has_collection(input.original));
            // The lemmas of earlier checks still stand, and will not be sent again.
            self.check.has_collections |= self.check.are_sums_given || !self.passing.is_empty();
        }
        // A long chain of updates is worth following even if only quantifiers speak of it.
        let is_long = is_first && self.stores >= MANY_WRITTEN && !self.check.has_collections;
        self.check.is_woken |= is_long && desk.config.model_based && self.are_all_pointwise(view, desk)?;
        if !self.check.has_collections && !self.check.is_woken {
            let Stage::Last(candidate, _) = stage else { return Ok(()) };
            self.check.is_woken = desk.config.model_based && self.are_all_pointwise(view, desk)?;
            if !self.check.is_woken {
                return Ok(());
            }
            self.examine(candidate, view, desk)?;
            if desk.has_objection() {
                return Ok(());
            }
        }
        match stage {
            Stage::Classes => self.open(view, desk),
            Stage::Values => Ok(()),
            Stage::Candidate(candidate) => self.examine(candidate, view, desk),
            Stage::Last(candidate, model) => self.conclude(candidate, model, view, desk),
            Stage::Doubted(candidate) if self.check.is_step_due => self.go_beyond(candidate, view, desk),
            Stage::Doubted(_) => Ok(()),
        }
    }

    /// The positions of the quantifiers that the assignment needs to hold everywhere.
    fn universals(&self, view: &View, desk: &Desk) -> Vec<usize> {
        let binds = |atom: TermId| view.commits(desk.terms, atom, desk.terms.op(atom) == Op::Forall);
        (0..self.quantifiers.len()).filter(|&position| binds(self.quantifiers[position].0)).collect()
    }

    fn is_pointwise(&mut self, position: usize, desk: &mut Desk) -> Result<bool, Stop> {
        let (atom, known) = self.quantifiers[position];
        if let Some(known) = known {
            return Ok(known);
        }
        let has_collections = self.check.has_collections;
        // A fact ignores triggers, on which a verifier's prelude relies. Probes reach those axioms by matching.
        let is_prelude = !desk.config.model_based || self.quantifiers.len() > PRELUDE_QUANTIFIERS;
        if has_collections && !self.check.are_sums_given && is_prelude {
            return Ok(false);
        }
        let at_cursor = self.lowering(desk).adopt(atom, has_collections)?;
        at_cursor.into_iter().for_each(|body| self.retain(body, desk));
        self.quantifiers[position].1 = Some(at_cursor.is_some());
        Ok(at_cursor.is_some())
    }

    fn are_all_pointwise(&mut self, view: &View, desk: &mut Desk) -> Result<bool, Stop> {
        let universals = self.universals(view, desk);
        // Most axioms of a verifier bind several variables, which is seen without lowering them.
        let terms = &*desk.terms;
        let binds_more = |&position: &usize| {
            let body = terms.unguided(terms.args(self.quantifiers[position].0)[1]);
            terms.op(body).is_quantifier()
                && terms.sort_of(terms.args(body)[0]) != SortId::BOOL
                && terms.sort_of(terms.args(self.quantifiers[position].0)[0]) != SortId::BOOL
        };
        if universals.iter().any(binds_more) {
            return Ok(false);
        }
        for &position in &universals {
            if !self.is_pointwise(position, desk)? {
                return Ok(false);
            }
        }
        Ok(!universals.is_empty())
    }

    /// Brings the notes up to date with the engine.
    fn catch_up(&mut self, view: &View, desk: &mut Desk) -> Result<(), Stop> {
        if !std::mem::replace(&mut self.check.is_prepared, true) {
            let mut lowering =
                Lowering { terms: desk.terms, budget: desk.budget, notes: &mut self.state.notes };
            self.state.roots.extend(&self.lasting);
            for input in self.inputs.all() {
                let image = lowering.lower(input.formula)?;
                lowering.scan(image)?;
                self.state.roots.push(image);
                // It may have been encoded before the first sum came. Lemmas will speak of the lowered spelling.
                if input.is_verbatim && image != input.formula && self.check.has_collections {
                    lowering.notes.axioms.push(SumRule::Spelling { formula: input.formula, image });
                }
            }
            self.state.live.extend(desk.terms, &self.state.notes, self.state.roots.iter().copied());
        }
        for position in self.universals(view, desk) {
            self.is_pointwise(position, desk)?;
        }
        // Instances and the lemmas of datatypes name cells that no input does.
        if self.state.is_thorough || self.has_datatypes || !self.quantifiers.is_empty() {
            let nodes = view.graph().nodes();
            let known = std::mem::replace(&mut self.scanned_nodes, nodes.len());
            let mut lowering = self.lowering(desk);
            for node in nodes.skip(known) {
                let image = lowering.lower(view.term(node))?;
                lowering.scan(image)?;
            }
        }
        Ok(())
    }

    /// Before the arrays have their say: a guess that shortens chains of updates, the lemmas along them, more guesses.
    fn open(&mut self, view: &View, desk: &mut Desk) -> Result<(), Stop> {
        let is_cheap = !self.check.has_collections || self.stores <= EARLY_GUESS_STORES;
        if self.check.waves == 0
            && let Some(guess) = self.lucky_guess.take().or(is_cheap.then_some(Guess::Merged(1)))
        {
            self.check.first_guess = Some(guess);
            self.catch_up(view, desk)?;
            if self.try_guess(guess, &[], view, desk)? {
                self.lucky_guess = Some(guess);
                return self.tell(desk).map(drop);
            }
        }
        while self.check.waves < CHAIN_WAVES && self.state.notes.opening.is_none() {
            self.check.waves += 1;
            self.catch_up(view, desk)?;
            let config = oracle_config(desk.config);
            let mut env = Env::new(desk.terms, &config, desk.budget, self.stages);
            self.chains.follow(&mut env, &mut self.state.notes, &self.state.live, self.check.waves > 1)?;
            if self.tell(desk)? {
                return Ok(());
            }
        }
        if !std::mem::replace(&mut self.check.has_guessed, true) {
            self.try_guesses(view, desk)?;
        }
        Ok(())
    }

    /// Runs `step` on a review of the candidate, and hands its lemmas to the engine. Also says if one was new.
    pub(super) fn reviewing<T>(
        &mut self,
        candidate: &mut Valuation,
        view: &View,
        desk: &mut Desk,
        step: impl FnOnce(&mut Review) -> Result<T, Stop>,
    ) -> Result<(T, bool), Stop> {
        let (config, is_contested) = (oracle_config(desk.config), desk.has_objection());
        let mut env = Env::new(desk.terms, &config, desk.budget, self.stages);
        let (state, config) = (&mut self.state, desk.config);
        let result =
            step(&mut Review { env: &mut env, state, candidate, view: *view, config, is_contested })?;
        for copy in env.copies {
            self.lowering(desk).scan(copy)?;
        }
        Ok((result, self.tell(desk)?))
    }

    fn examine(&mut self, candidate: &mut Valuation, view: &View, desk: &mut Desk) -> Result<(), Stop> {
        self.check.layout = None;
        if self.check.attempt.is_some_and(|selector| !view.is_attempting(selector)) {
            self.end_attempts();
        }
        self.catch_up(view, desk)?;
        if self.tell(desk)? || self.keep_confined(candidate, view, desk)? {
            return Ok(());
        }
        let mut depth = self.check.depth;
        let (finding, is_new) = self.reviewing(candidate, view, desk, |review| review.run(&mut depth))?;
        self.check.depth = depth;
        match finding {
            Finding::Lemmas => self.go_on(is_new, desk),
            Finding::Stuck => {}
            Finding::Witnesses(layout) => self.check.layout = Some(layout),
            Finding::Gap(claims) => {
                // What the gap lacks may be an axiom that the oracle does not have.
                self.check.gaps += 1;
                if self.check.gaps % 2 == 1
                    && self.open_universal(view, desk).is_some()
                    && self.probe(candidate, view, desk)?
                {
                    return Ok(());
                }
                // Nor need work on an atom outside the fragment ever get as far as a model.
                let is_due =
                    self.check.gaps.is_multiple_of(GAPS_PER_SIZE) && !self.check.beyond.is_confined();
                if is_due && self.state.is_any_undecidable(&claims) {
                    self.go_beyond(candidate, view, desk)?;
                    if desk.has_objection() {
                        self.check.attempt.take().into_iter().for_each(|selector| desk.abandon(selector));
                        return Ok(());
                    }
                }
                self.check.attempt.take().into_iter().for_each(|selector| desk.abandon(selector));
                if self.check.attempts_in_a_row >= ATTEMPTS_IN_A_ROW {
                    self.end_attempts();
                    return Ok(());
                }
                let selector = desk.attempt(TermId::TRUE, ATTEMPT_EFFORT * (self.check.failed_attempts + 1));
                let (demands, _) =
                    self.reviewing(candidate, view, desk, |review| review.attempt(&claims, selector))?;
                self.demand(selector, demands, desk)?;
                self.check.attempt = Some(selector);
                self.check.attempts_in_a_row += 1;
            }
        }
        Ok(())
    }

    /// Adds lowered formulas to an attempt.
    pub(super) fn demand(
        &mut self,
        selector: TermId,
        demands: Vec<TermId>,
        desk: &mut Desk,
    ) -> Result<(), Stop> {
        for demand in demands {
            self.state_formula(demand, desk)?;
            desk.learn(Lemma::Attempt { selector, demand });
        }
        self.tell(desk).map(drop)
    }

    fn end_attempts(&mut self) {
        let check = &mut self.check;
        (check.attempt, check.attempts_in_a_row, check.depth) = (None, 0, Depth::Deepen);
        check.failed_attempts += 1;
    }

    /// Asks for another candidate, unless many in a row have brought no new lemma.
    fn go_on(&mut self, has_lemma: bool, desk: &mut Desk) {
        self.check.idle_rounds =
            if has_lemma || desk.has_objection() { 0 } else { self.check.idle_rounds + 1 };
        if self.check.idle_rounds < MOST_IDLE_ROUNDS {
            desk.ask_again();
        }
    }

    /// Puts its own arrays into the model, and has the evaluator try that.
    fn conclude(
        &mut self,
        candidate: &mut Valuation,
        model: &mut Model,
        view: &View,
        desk: &mut Desk,
    ) -> Result<(), Stop> {
        let mut rejected = None;
        if let Some(layout) = self.check.layout.take() {
            let (is_built, is_new) =
                self.reviewing(candidate, view, desk, |review| review.rebuild(layout, model))?;
            if is_built {
                rejected = self.rejected(model, desk)?;
                if rejected.is_none() {
                    desk.settle();
                    return Ok(());
                }
            } else {
                self.go_on(is_new, desk);
            }
        }
        if desk.has_objection() {
            return Ok(());
        }
        if !std::mem::replace(&mut self.state.is_thorough, true) {
            self.passing.clone().into_iter().for_each(|formula| self.enliven(formula, desk));
            desk.ask_again();
            return Ok(());
        }
        // Where quantifiers are open, every other rejected model is left to their reasoner first.
        let (open, check) = (self.open_universal(view, desk), &mut self.check);
        check.rejections += 1;
        check.is_step_due = open.is_some() && (check.beyond.is_confined() || check.rejections % 2 == 1);
        if !check.is_step_due {
            self.go_beyond(candidate, view, desk)?;
        }
        desk.give_up(self.culprit().or(open).or(rejected));
        Ok(())
    }

    /// A quantifier that must hold everywhere, and is not pointwise.
    pub(super) fn open_universal(&self, view: &View, desk: &Desk) -> Option<TermId> {
        let mut universals =
            self.universals(view, desk).into_iter().map(|position| self.quantifiers[position]);
        universals.find(|universal| universal.1 != Some(true)).map(|universal| universal.0)
    }

    /// An input that the evaluator does not find true, once the model has the defined constants.
    pub(super) fn rejected(&mut self, model: &mut Model, desk: &mut Desk) -> Result<Option<TermId>, Stop> {
        if let Some(definition) = self.inputs.definitions.complete(desk.terms, model, desk.budget)? {
            return Ok(Some(definition));
        }
        let mut goals: Vec<TermId> = self.inputs.all().map(|input| input.original).collect();
        goals.sort_by_key(|&goal| desk.terms.has_quantifier(goal));
        let mut evaluator = Evaluator::new(desk.terms, model, desk.budget);
        for goal in goals {
            if evaluator.value(goal)? != Some(Value::Bool(true)) {
                return Ok(Some(goal));
            }
        }
        Ok(None)
    }

    /// A sum, an image or a power atom that lies outside the decided fragment.
    fn culprit(&self) -> Option<TermId> {
        let mut sums = self.state.notes.sums.all.iter();
        let loose = sums.find(|summed| summed.body.is_none() && self.state.live.has_sum(summed));
        self.state.notes.culprit.or(loose.map(|summed| summed.origin))
    }
}
