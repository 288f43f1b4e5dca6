//! Column generation for certificates: a cut as a property that adding a summand keeps.

use super::{Finding, Ground, Search};
use crate::budget::Stop;
use crate::lemma::sums::Claim;
use crate::number::Int;
use crate::power::cell::Cell;
use crate::power::cut::Cut;
use crate::power::shape::Tier;
use crate::power::vector::all_zero;
use crate::power::{Env, Pool};
use crate::term::{Op, TermId, TermStore};

/// What every summand satisfies, from what an invariant uses freely to what it avoids where it can.
pub type Assumptions = [Vec<TermId>; 4];

/// A summand, and the literals that fix the form of its coordinates.
pub struct Sample {
    pub vector: Vec<Int>,
    pub literals: Vec<TermId>,
    /// The coordinates that are not constant under those literals.
    pub varying: Vec<usize>,
}

pub enum Separation {
    /// It holds of zero and of every sum of summands, but not of the target.
    Invariant(Cut),
    /// The target is a rational combination of these.
    Inside(Vec<Sample>),
}

impl Cut {
    /// The assumptions that a separation needs.
    pub fn grounds(&self) -> &[TermId] {
        &self.knowledge
    }

    /// The claim together with the half-space of each face, which makes it inductive.
    pub fn inductive_form(&self, terms: &mut TermStore, totals: &[TermId]) -> TermId {
        let claim = match &self.invariant.claim {
            Claim::Halfspace(normal) => {
                let height = terms.weighted_sum(normal, totals);
                terms.le(height, TermId::ZERO)
            }
            Claim::Congruence { normal, modulus } => {
                let operands = [terms.weighted_sum(normal, totals), terms.numeral(modulus.clone())];
                let residue = terms.build(Op::Mod, &operands);
                terms.equal(residue, TermId::ZERO)
            }
            Claim::Empty => all_zero(terms, totals),
        };
        self.invariant.faces.iter().rev().fold(claim, |within, face| {
            let height = terms.weighted_sum(face, totals);
            let cases = [terms.lt(height, TermId::ZERO), within];
            let parts = [terms.le(height, TermId::ZERO), terms.or(&cases)];
            terms.and(&parts)
        })
    }
}

impl Pool {
    /// Looks for a half-space, and if `is_thorough` also within faces and for a congruence.
    pub fn separate(
        &mut self,
        env: &mut Env,
        (coordinates, target): (&[TermId], &[Int]),
        assumptions: &Assumptions,
        (wants_facet, is_thorough): (bool, bool),
    ) -> Result<Separation, Stop> {
        let tiers = [Tier::Given, Tier::Aliasing, Tier::Order, Tier::Value].into_iter().zip(assumptions);
        let grounds = tiers.flat_map(|(tier, all)| all.iter().map(move |&it| (it, Ground::Knowledge(tier))));
        let mut search = Search::new(env, self, coordinates, target, grounds.collect())?;
        let mut lattice_is_due = is_thorough;
        let cut = loop {
            let shares = match search.separate(wants_facet)? {
                Finding::Cut(cut) => break cut,
                Finding::Inside(shares) if is_thorough => shares,
                Finding::Inside(_) | Finding::Exhausted => return Ok(Separation::Inside(Vec::new())),
            };
            if search.descend()? {
                continue;
            }
            if !std::mem::take(&mut lattice_is_due) {
                let samples = shares.iter().map(|share| search.sample(share.0, &assumptions[0]));
                return Ok(Separation::Inside(samples.collect()));
            }
            if let Some(cut) = search.separate_lattice()? {
                break cut;
            }
        };
        Ok(Separation::Invariant(cut))
    }
}

impl Search<'_, '_> {
    fn sample(&mut self, column: usize, formulas: &[TermId]) -> Sample {
        let point = &mut self.pool.points[self.columns[column].point];
        let cell = Cell::around(self.env.terms, &mut point.values, formulas, self.coordinates);
        let varying =
            (0..self.coordinates.len()).filter(|&axis| !cell.coordinates[axis].monomials.is_empty());
        Sample {
            vector: point.vector(self.env.terms, self.coordinates),
            varying: varying.collect(),
            literals: cell.literals,
        }
    }
}
