//! What is tried once a model has been rejected: probes, which work towards a proof, and small models, by turns.

use super::Sums;
use super::review::{Confinement, Probes};
use crate::budget::Stop;
use crate::engine::{Desk, Valuation, View};
use crate::term::TermId;
use crate::tuning::{PROBE_ROUNDS, SMALL_EFFORT, SMALL_SIZES};

/// What lasts for one check.
#[derive(Clone, Default)]
pub(super) struct Beyond {
    probes: Probes,
    /// The rounds of probes since the last small size, and how many sizes have been tried.
    rounds: usize,
    sizes: usize,
    confinement: Option<Confinement>,
}

impl Beyond {
    pub fn is_confined(&self) -> bool {
        self.confinement.is_some()
    }
}

impl Sums {
    /// Takes the next step, if there is one.
    pub(super) fn go_beyond(
        &mut self,
        candidate: &mut Valuation,
        view: &View,
        desk: &mut Desk,
    ) -> Result<(), Stop> {
        if !self.state.notes.sums.all.iter().any(|summed| self.state.live.has_sum(summed)) {
            return Ok(());
        }
        let beyond = &mut self.check.beyond;
        if let Some(confinement) = beyond.confinement.take() {
            desk.abandon(confinement.selector);
        }
        let size = SMALL_SIZES.get(beyond.sizes).filter(|_| desk.config.model_based);
        if size.is_none() || beyond.rounds < PROBE_ROUNDS * (beyond.sizes + 1) {
            beyond.rounds += 1;
            if self.probe(candidate, view, desk)? {
                return Ok(());
            }
        }
        let Some(&size) = size else { return Ok(()) };
        let (beyond, selector) =
            (&mut self.check.beyond, desk.attempt(TermId::TRUE, SMALL_EFFORT * size as u64));
        (beyond.rounds, beyond.sizes, beyond.confinement) =
            (0, beyond.sizes + 1, Some(Confinement::new(selector, size)));
        self.confine(candidate, view, desk).map(drop)
    }

    /// One round of probes. False if it has no new lemma.
    pub(super) fn probe(
        &mut self,
        candidate: &mut Valuation,
        view: &View,
        desk: &mut Desk,
    ) -> Result<bool, Stop> {
        let (mut probes, has_axioms) =
            (std::mem::take(&mut self.check.beyond.probes), self.open_universal(view, desk).is_some());
        let ((), is_new) =
            self.reviewing(candidate, view, desk, |review| review.probe(&mut probes, has_axioms))?;
        self.check.beyond.probes = probes;
        Ok(is_new)
    }

    /// Extends the running search for a small model to all that is new. False if nothing is.
    pub(super) fn keep_confined(
        &mut self,
        candidate: &mut Valuation,
        view: &View,
        desk: &mut Desk,
    ) -> Result<bool, Stop> {
        self.check.beyond.confinement.take_if(|confinement| !view.is_attempting(confinement.selector));
        self.confine(candidate, view, desk)
    }

    fn confine(&mut self, candidate: &mut Valuation, view: &View, desk: &mut Desk) -> Result<bool, Stop> {
        let Some(mut confinement) = self.check.beyond.confinement.take() else { return Ok(false) };
        let (demands, has_lemmas) =
            self.reviewing(candidate, view, desk, |review| review.confine(&mut confinement))?;
        let is_new = has_lemmas || !demands.is_empty();
        self.state.live.extend(desk.terms, &self.state.notes, demands.iter().copied());
        self.demand(confinement.selector, demands, desk)?;
        self.check.beyond.confinement = Some(confinement);
        Ok(is_new)
    }
}
