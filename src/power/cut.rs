//! Lemmas that hold for every sum of points.

use super::lattice::Functional;
use super::vector::{all_zero, dot};
use crate::number::Int;
use crate::term::{Op, TermId, TermStore};

#[derive(Clone, Debug)]
pub(super) enum Claim {
    /// `normal · u <= 0`
    Halfspace(Vec<Int>),
    /// The functional is whole at `u`.
    Congruence(Functional),
    /// `u = 0`
    Empty,
}

/// `premises ∧ conditions ∧ faces ⇒ claim`, for any vector `u` that is a sum of points.
#[derive(Clone, Debug)]
pub struct Cut {
    /// Positions in `Summands::conditions`.
    pub conditions: Vec<usize>,
    /// What it assumes of the parameters.
    pub(super) knowledge: Vec<TermId>,
    /// Whether that includes the value of one.
    pub(super) is_guess: bool,
    /// Each stands for `normal · u = 0`, where no point has `normal · x > 0`.
    pub(super) faces: Vec<Vec<Int>>,
    pub(super) claim: Claim,
}

impl Cut {
    /// Whether a summand with these coordinates makes a difference to the lemma.
    pub fn notices(&self, summand: &[Int]) -> bool {
        let moves = |normal: &Vec<Int>| !dot(normal, summand).is_zero();
        self.faces.iter().any(moves)
            || match &self.claim {
                Claim::Halfspace(normal) | Claim::Congruence(Functional { normal, .. }) => moves(normal),
                Claim::Empty => summand.iter().any(|entry| !entry.is_zero()),
            }
    }

    /// The lemma for `totals`, which are a sum of points whenever all of `premises` hold.
    pub fn lemma(&self, terms: &mut TermStore, premises: &[TermId], totals: &[TermId]) -> TermId {
        let mut clause: Vec<TermId> = premises.iter().chain(&self.knowledge).map(|&p| terms.not(p)).collect();
        for face in &self.faces {
            let height = terms.weighted_sum(face, totals);
            clause.push(terms.lt(height, TermId::ZERO));
        }
        clause.push(match &self.claim {
            Claim::Halfspace(normal) => {
                let height = terms.weighted_sum(normal, totals);
                terms.le(height, TermId::ZERO)
            }
            Claim::Congruence(Functional { normal, denominator }) => {
                let operands = [terms.weighted_sum(normal, totals), terms.numeral(denominator.clone())];
                let residue = terms.build(Op::Mod, &operands);
                terms.equal(residue, TermId::ZERO)
            }
            Claim::Empty => all_zero(terms, totals),
        });
        terms.or(&clause)
    }
}
