//! Sets, bags, sums, counts and pointwise facts, reduced to power atoms.
//!
//! `lower` turns a formula into one for the engine, and notes what it has left out. `review` holds each of the
//! engine's candidates against those notes, until one becomes a model. `turns` says what is done at each stage.

mod beyond;
mod chains;
mod definitions;
mod extent;
mod inputs;
mod live;
mod lower;
mod merging;
mod renaming;
mod review;
#[cfg(test)]
mod tests;
mod turns;

pub use inputs::infinite_sums;

use crate::base::Set;
use crate::budget::Stop;
use crate::engine::{Config, Desk, Event, Reasoner, Stage, View};
use crate::lemma::sums::SumRule;
use crate::power::Stages;
use crate::term::{Op, TermId};
use crate::tuning::LONG_CHAIN;
use inputs::Inputs;
use lower::Lowering;
use review::State;
use turns::Check;

const NAME: &str = "sums";

#[derive(Clone, Default)]
pub struct Sums {
    stages: Stages,
    state: State,
    inputs: Inputs,
    check: Check,
    /// The inputs that have yet to be translated.
    awaited: Set<TermId>,
    /// Lowered definitions, which matter in every scope.
    lasting: Vec<TermId>,
    /// The lowered lemmas of other reasoners, and the laws of images. They matter in the check that brought them,
    /// and in a later one only once a model has been rejected.
    passing: Vec<TermId>,
    /// The formulas of its own lemmas, which need no translation.
    stated: Set<TermId>,
    /// Every quantified atom, and for those that have been looked at, whether it is pointwise.
    quantifiers: Vec<(TermId, Option<bool>)>,
    heard: Set<TermId>,
    /// How many of the engine's nodes have been scanned.
    scanned_nodes: usize,
    has_datatypes: bool,
    stores: usize,
    /// The guess that settled the last check of a long chain. The next is likely to be alike.
    lucky_guess: Option<merging::Guess>,
    chains: chains::Chains,
    choices: chains::Choices,
}

/// For an engine that is asked about one cell, in which a quantifier is just an atom.
fn oracle_config(config: &Config) -> Config {
    let idle = [NAME, "quantifiers", "laws", "recursion"].map(Box::from);
    Config { disabled: config.disabled.iter().cloned().chain(idle).collect(), ..config.nested() }
}

impl Reasoner for Sums {
    fn name(&self) -> &'static str {
        NAME
    }

    fn is_idle(&self) -> bool {
        !self.inputs.has_collections && self.quantifiers.is_empty()
    }

    fn preview(
        &mut self,
        assertions: &mut [(TermId, TermId)],
        assumptions: &mut [TermId],
        desk: &mut Desk,
    ) -> Result<(), Stop> {
        self.inputs.may_substitute = desk.config.lemma_log.is_none();
        let mut lowering = Lowering { terms: desk.terms, budget: desk.budget, notes: &mut self.state.notes };
        let is_lasting = assertions.iter().all(|assertion| assertion.0 == TermId::TRUE);
        if desk.config.depth > 0 && is_lasting && self.inputs.all().next().is_none() {
            lowering.consider_opening(&assertions.iter().map(|assertion| assertion.1).collect::<Vec<_>>());
        }
        if assertions.iter().any(|assertion| lowering.terms.has_collection(assertion.1)) {
            chains::order_by_age(lowering.terms, assertions);
        }
        self.inputs.admit(&mut lowering, assertions, assumptions)?;
        let formulas = assertions.iter().map(|assertion| &assertion.1).chain(&*assumptions);
        self.awaited = formulas.copied().filter(|&formula| desk.terms.has_collection(formula)).collect();
        self.tell(desk).map(drop)
    }

    fn translate(&mut self, formula: TermId, desk: &mut Desk) -> Result<TermId, Stop> {
        if self.stated.contains(&formula) {
            return Ok(formula);
        }
        self.inputs.has_collections = true;
        let mut lowering = self.lowering(desk);
        let image = lowering.lower(formula)?;
        lowering.scan(image)?;
        let (is_input, is_native) =
            (self.awaited.contains(&formula), !desk.terms.has_collection_operator(formula));
        self.check.has_collections |= !is_input;
        if !is_input && !is_native {
            self.passing.push(image);
            self.enliven(image, desk);
        }
        self.tell(desk)?;
        // Lowering would simplify away just what a lemma of arrays says.
        Ok(if is_native && !is_input { formula } else { image })
    }

    fn notice(&mut self, terms: &[TermId], desk: &mut Desk) -> Result<(), Stop> {
        for &term in terms {
            if desk.terms.op(term).is_quantifier() && self.heard.insert(term) {
                self.quantifiers.push((term, None));
            }
            self.stores += usize::from(desk.terms.op(term) == Op::Store);
            self.has_datatypes =
                self.has_datatypes || !desk.terms.constructors(desk.terms.sort_of(term)).is_empty();
        }
        if (self.stores >= LONG_CHAIN && self.inputs.has_collections) || self.state.notes.opening.is_some() {
            desk.expect_local_conflicts();
        }
        let mut lowering = Lowering { terms: desk.terms, budget: desk.budget, notes: &mut self.state.notes };
        self.choices.notice(&mut lowering, terms)?.into_iter().for_each(|rule| desk.learn(rule));
        Ok(())
    }

    fn review(&mut self, stage: &mut Stage, view: &View, desk: &mut Desk) -> Result<(), Stop> {
        self.take_turn(stage, view, desk)
    }

    fn mark(&mut self, event: Event) {
        match event {
            Event::Check => {
                self.check = Check::default();
                self.state.renew();
            }
            Event::OpenScope => self.inputs.open_scope(),
            Event::CloseScope => {
                self.inputs.close_scope();
                self.state.notes.culprit = None;
            }
        }
    }
}

impl Sums {
    fn lowering<'a>(&'a mut self, desk: &'a mut Desk) -> Lowering<'a> {
        Lowering { terms: desk.terms, budget: desk.budget, notes: &mut self.state.notes }
    }

    fn retain(&mut self, formula: TermId, desk: &Desk) {
        self.lasting.push(formula);
        self.enliven(formula, desk);
    }

    fn enliven(&mut self, formula: TermId, desk: &Desk) {
        self.state.roots.push(formula);
        self.state.live.extend(desk.terms, &self.state.notes, [formula]);
    }

    /// Hands the waiting lemmas to the engine. False if none was new.
    fn tell(&mut self, desk: &mut Desk) -> Result<bool, Stop> {
        let known = self.stated.len();
        while !self.state.notes.axioms.is_empty() {
            for rule in std::mem::take(&mut self.state.notes.axioms) {
                let formula = rule.formula(desk.terms);
                if matches!(rule, SumRule::Summand { .. } | SumRule::Unrolling { .. }) {
                    self.state.live.extend(desk.terms, &self.state.notes, [formula]);
                }
                if formula == TermId::TRUE || !self.state_formula(formula, desk)? {
                    continue;
                }
                match rule {
                    SumRule::Definition { formula: body }
                    | SumRule::Witness { body, .. }
                    | SumRule::Unfolding { meaning: body, .. }
                    | SumRule::Universe { inclusions: body, .. } => self.retain(body, desk),
                    SumRule::Image { law } => {
                        self.passing.push(law);
                        self.enliven(law, desk);
                    }
                    _ => {}
                }
                desk.learn(rule);
            }
        }
        for wish in self.state.notes.wishes.drain(..) {
            desk.prefer(wish);
        }
        Ok(self.stated.len() > known)
    }

    /// Registers a lowered formula that the engine is to get. False if it has had it before.
    fn state_formula(&mut self, formula: TermId, desk: &mut Desk) -> Result<bool, Stop> {
        let is_new = self.stated.insert(formula);
        if is_new {
            let mut lowering = self.lowering(desk);
            lowering.budget.tick()?;
            debug_assert!(lowering.is_ground(formula), "a lemma holds no cursor, flag or local");
            lowering.scan(formula)?;
        }
        Ok(is_new)
    }
}
