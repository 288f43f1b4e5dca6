//! Half-spaces that hold the summands of real sums. Only the normals that elimination comes by are tried, which
//! finds every linear equation.

use super::prover::Prover;
use crate::budget::Stop;
use crate::engine::{Engine, Outcome};
use crate::number::Rational;
use crate::power::Assumptions;
use crate::term::{SortId, TermId, TermStore};

/// `normal · u <= 0`, which every summand satisfies under `grounds`.
pub struct Halfspace {
    pub normal: Vec<Rational>,
    pub grounds: Vec<TermId>,
}

pub fn dot(normal: &[Rational], vector: &[Rational]) -> Rational {
    normal.iter().zip(vector).fold(Rational::ZERO, |sum, (weight, entry)| sum + &(weight * entry))
}

pub fn lies_below(terms: &mut TermStore, normal: &[Rational], vector: &[TermId]) -> TermId {
    let height = terms.rational_combination(vector.iter().copied().zip(normal.iter().cloned()));
    let height = terms.rational_term(&height, SortId::REAL);
    terms.le(height, TermId::ZERO)
}

impl Prover<'_> {
    pub fn separate_reals(
        &mut self,
        (coordinates, target): (&[TermId], &[Rational]),
        assumptions: &Assumptions,
    ) -> Result<Option<Halfspace>, Stop> {
        let unit = |axis| {
            (0..target.len()).map(|at| if at == axis { Rational::ONE } else { Rational::ZERO }).collect()
        };
        // A basis of the vectors that are orthogonal to every summand found so far.
        let mut normals: Vec<Vec<Rational>> = (0..target.len()).map(unit).collect();
        let mut oracle = Engine::new(self.config);
        while let Some(at) = normals.iter().position(|normal| !dot(normal, target).is_zero()) {
            let mut normal = normals.remove(at);
            if dot(&normal, target) < Rational::ZERO {
                normal.iter_mut().for_each(|weight| *weight = -&*weight);
            }
            let claim = lies_below(self.terms, &normal, coordinates);
            let formulas = [assumptions.concat(), vec![self.terms.not(claim)]].concat();
            if oracle.check(self.terms, &formulas, self.budget)? == Outcome::Unsat {
                return Ok(Some(Halfspace { normal, grounds: oracle.core().to_vec() }));
            }
            let mut point = oracle.valuation(self.terms);
            let summand: Vec<Rational> = coordinates.iter().map(|&it| point.number(self.terms, it)).collect();
            let height = dot(&normal, &summand);
            for other in normals.iter_mut().filter(|_| !height.is_zero()) {
                let share = &dot(other, &summand) / &height;
                other
                    .iter_mut()
                    .zip(&normal)
                    .for_each(|(entry, weight)| *entry = &*entry - &(&share * weight));
            }
        }
        Ok(None)
    }
}
