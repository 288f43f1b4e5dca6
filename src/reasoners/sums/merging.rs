//! Guesses at which written indices are equal.
//!
//! A read past `n` stores at unrelated indices costs the engine `n` lemmas, so a model of a long chain of updates is
//! found in quadratic time at best. Most such chains also have a model in which nearly all steps touch the same
//! cell, or nearly all a cell of their own. Under either guess a search of its own can read through every update.

use super::Sums;
use super::definitions::Definitions;
use crate::base::{Map, Set};
use crate::budget::Stop;
use crate::engine::{Desk, Engine, Outcome, View};
use crate::model::Model;
use crate::term::{Op, SortId, TermId, TermStore};
use crate::tuning::{MANY_WRITTEN, MERGING_EFFORT, MERGING_EFFORT_PER_STORE};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Guess {
    /// About this many cells of each sort are written.
    Merged(usize),
    /// One cell of each sort is written, and only with amounts of zero.
    Idle,
    Apart,
}

impl Sums {
    /// Offers a model if a guess has one. The first guesses leave out the cells at which a fact seems to fail.
    pub(super) fn try_guesses(&mut self, view: &View, desk: &mut Desk) -> Result<(), Stop> {
        let suspects = self.chains.suspects(desk.terms, view);
        let sparing = [Guess::Idle, Guess::Merged(1), Guess::Apart].map(|guess| (guess, &suspects[..]));
        let tried = self.check.first_guess;
        let plain = [Guess::Merged(1), Guess::Merged(2), Guess::Apart].into_iter();
        let plain = plain.filter(|&guess| Some(guess) != tried).map(|guess| (guess, &[][..]));
        for (guess, spared) in sparing.into_iter().filter(|_| !suspects.is_empty()).chain(plain) {
            if self.try_guess(guess, spared, view, desk)? {
                self.lucky_guess = spared.is_empty().then_some(guess);
                break;
            }
        }
        Ok(())
    }

    /// Whether it has offered a model.
    pub(super) fn try_guess(
        &mut self,
        guess: Guess,
        spared: &[TermId],
        view: &View,
        desk: &mut Desk,
    ) -> Result<bool, Stop> {
        if self.stores < MANY_WRITTEN || desk.config.depth > 0 || self.open_universal(view, desk).is_some() {
            return Ok(false);
        }
        let Some(mut model) = self.solve_under(guess, spared, desk)? else { return Ok(false) };
        let is_model = self.rejected(&mut model, desk)?.is_none();
        if is_model {
            desk.offer(model);
        }
        Ok(is_model)
    }

    fn solve_under(&self, guess: Guess, spared: &[TermId], desk: &mut Desk) -> Result<Option<Model>, Stop> {
        let terms = &mut *desk.terms;
        let subterms = terms.subterms(&self.state.roots);
        let mut written = written_constants(terms, &subterms);
        written.retain(|index| !spared.contains(index));
        if written.len() + spared.len() < MANY_WRITTEN {
            return Ok(None);
        }
        let mut engine = Engine::new(&desk.config.nested());
        let merged = match guess {
            Guess::Merged(cells) => merge(terms, &subterms, &written, cells),
            Guess::Idle => merge(terms, &subterms, &written, 1).map(|mut merged| {
                let amounts = amounts_apart_from(terms, &subterms, spared);
                merged.extend(amounts.into_iter().map(|amount| (amount, TermId::ZERO)));
                merged
            }),
            Guess::Apart => {
                let sort = terms.sort_of(written[0]);
                written.retain(|&index| terms.sort_of(index) == sort);
                let apart = terms.node(Op::Distinct, &written);
                engine.assert(terms, apart);
                (written.len() > 1).then(Vec::new)
            }
        };
        let Some(merged) = merged else { return Ok(None) };
        let mut merged = Definitions::of(merged);
        for input in self.inputs.all() {
            let formula = merged.expand(terms, input.formula);
            engine.assert(terms, formula);
        }
        let effort = MERGING_EFFORT + MERGING_EFFORT_PER_STORE * self.stores as u64;
        if engine.check_within(terms, &[], desk.budget, effort)? != Some(Outcome::Sat) {
            return Ok(None);
        }
        let mut model = engine.model(terms);
        Ok(merged.complete(terms, &mut model, desk.budget)?.is_none().then_some(model))
    }
}

fn written_constants(terms: &TermStore, subterms: &[TermId]) -> Vec<TermId> {
    let mut seen = Set::default();
    let indices =
        subterms.iter().filter(|&&term| terms.op(term) == Op::Store).map(|&store| terms.args(store)[1]);
    let is_plain = |&index: &TermId| {
        terms.as_constant(index).is_some() && terms.sort(terms.sort_of(index)).as_array().is_none()
    };
    indices.filter(is_plain).filter(|&index| seen.insert(index)).collect()
}

/// The integer constants that are added to cells or put there, but for those at the `spared` ones, and indices.
fn amounts_apart_from(terms: &TermStore, subterms: &[TermId], spared: &[TermId]) -> Vec<TermId> {
    let stores =
        || subterms.iter().filter(|&&term| terms.op(term) == Op::Store).map(|&store| terms.args(store));
    let mut seen: Set<TermId> = stores().map(|args| args[1]).collect();
    let mut amounts_where = |is_spared: bool| {
        let mut pending: Vec<TermId> =
            stores().filter(|args| spared.contains(&args[1]) == is_spared).map(|args| args[2]).collect();
        let mut amounts = Vec::new();
        while let Some(term) = pending.pop() {
            if terms.sort_of(term) == SortId::INT && terms.op(term) != Op::Select && seen.insert(term) {
                amounts.extend(terms.as_constant(term).map(|_| term));
                pending.extend(terms.args(term));
            }
        }
        amounts
    };
    amounts_where(true);
    amounts_where(false)
}

/// Pairs of a constant and one to put in its place, so that about `cells` per sort are left. Constants that an atom
/// among `subterms` sets apart stay apart. `None` if that gains little.
fn merge(
    terms: &TermStore,
    subterms: &[TermId],
    written: &[TermId],
    cells: usize,
) -> Option<Vec<(TermId, TermId)>> {
    // For each term, the lists of terms that the script may require to differ from it.
    let mut rivals: Map<TermId, Vec<&[TermId]>> = Map::default();
    for &term in subterms {
        let apart = match (terms.op(term), terms.args(term)) {
            (Op::Distinct, args) => args,
            (Op::Not, &[atom]) if matches!(terms.op(atom), Op::Eq | Op::Le) => terms.args(atom),
            _ => continue,
        };
        apart.iter().for_each(|&member| rivals.entry(member).or_default().push(apart));
    }
    let (mut kept, mut merged, mut images) = (Vec::new(), Vec::new(), Map::default());
    for (turn, &index) in written.iter().enumerate() {
        let others = rivals.get(&index).into_iter().flatten().copied().flatten();
        let taken: Set<TermId> = others.filter_map(|other| images.get(other).copied()).collect();
        let fits = |other: &&TermId| terms.sort_of(**other) == terms.sort_of(index) && !taken.contains(other);
        let image = kept.iter().filter(fits).nth(turn % cells).copied();
        images.insert(index, image.unwrap_or(index));
        match image {
            Some(image) => merged.push((index, image)),
            None if kept.len() < MANY_WRITTEN => kept.push(index),
            None => return None,
        }
    }
    (merged.len() > kept.len()).then_some(merged)
}
