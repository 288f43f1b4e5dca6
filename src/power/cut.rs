//! Lemmas that hold for every sum of points.

use super::vector::dot;
use crate::lemma::sums::{Claim, Invariant, SumRule};
use crate::number::Int;
use crate::term::TermId;

/// Under some conditions, every sum of points has the invariant.
#[derive(Clone, Debug)]
pub struct Cut {
    /// Positions in `Summands::conditions`.
    pub conditions: Vec<usize>,
    /// What it assumes of the parameters.
    pub(super) knowledge: Vec<TermId>,
    /// Whether that includes the value of one.
    pub(super) is_guess: bool,
    pub(super) invariant: Invariant,
}

impl Cut {
    /// Whether a summand with these coordinates makes a difference to the lemma.
    pub fn notices(&self, summand: &[Int]) -> bool {
        let moves = |normal: &Vec<Int>| !dot(normal, summand).is_zero();
        self.invariant.faces.iter().any(moves)
            || match &self.invariant.claim {
                Claim::Halfspace(normal) | Claim::Congruence { normal, .. } => moves(normal),
                Claim::Empty => summand.iter().any(|entry| !entry.is_zero()),
            }
    }

    /// The lemma for `totals`, which are a sum of points whenever all of `premises` hold.
    pub fn rule(&self, premises: &[TermId], totals: Vec<TermId>) -> SumRule {
        let premises = [premises, &self.knowledge].concat();
        SumRule::Accumulation { premises, invariant: self.invariant.clone(), totals }
    }
}
