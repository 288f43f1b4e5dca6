//! Half-spaces that hold the summands of real sums.
//!
//! Elimination comes first: its normals are sparse, and it finds every linear equation. Then a few more are fitted
//! to the summands found so far.

use super::prover::Prover;
use crate::budget::Stop;
use crate::engine::{Engine, Outcome};
use crate::number::Rational;
use crate::power::Assumptions;
use crate::term::{Op, SortId, TermId, TermStore};
use crate::tuning::FITTED_NORMALS;

/// `normal · u <= 0`, which every summand satisfies under `grounds`.
pub struct Halfspace {
    pub normal: Vec<Rational>,
    pub grounds: Vec<TermId>,
}

pub fn dot(normal: &[Rational], vector: &[Rational]) -> Rational {
    normal.iter().zip(vector).fold(Rational::ZERO, |sum, (weight, entry)| sum + &(weight * entry))
}

fn height(terms: &mut TermStore, normal: &[Rational], vector: &[TermId]) -> TermId {
    let height = terms.rational_combination(vector.iter().copied().zip(normal.iter().cloned()));
    terms.rational_term(&height, SortId::REAL)
}

pub fn lies_below(terms: &mut TermStore, normal: &[Rational], vector: &[TermId]) -> TermId {
    let height = height(terms, normal, vector);
    terms.le(height, TermId::ZERO)
}

/// Finds summands.
struct Oracle<'a> {
    engine: Engine,
    coordinates: &'a [TermId],
    assumptions: Vec<TermId>,
    /// The equations at which the inequalities in the assumptions are tight.
    walls: Vec<TermId>,
}

impl Prover<'_> {
    pub fn separate_reals(
        &mut self,
        (coordinates, target): (&[TermId], &[Rational]),
        assumptions: &Assumptions,
    ) -> Result<Option<Halfspace>, Stop> {
        let mut oracle = Oracle {
            engine: Engine::new(self.config),
            coordinates,
            assumptions: assumptions.concat(),
            walls: Vec::new(),
        };
        for atom in self.terms.subterms(&assumptions[0]) {
            if let (Op::Le, &[a, b]) = (self.terms.op(atom), self.terms.args(atom))
                && self.terms.is_real(a)
            {
                oracle.walls.push(self.terms.equal(a, b));
            }
        }
        let unit = |axis| {
            (0..target.len()).map(|at| if at == axis { Rational::ONE } else { Rational::ZERO }).collect()
        };
        // A basis of the vectors that are orthogonal to every summand found so far.
        let mut basis: Vec<Vec<Rational>> = (0..target.len()).map(unit).collect();
        let mut summands: Vec<Vec<Rational>> = Vec::new();
        for _ in 0..target.len() + FITTED_NORMALS {
            let normal = match basis.iter().position(|normal| !dot(normal, target).is_zero()) {
                Some(at) if dot(&basis[at], target).is_positive() => Some(basis.remove(at)),
                Some(at) => Some(basis.remove(at).iter().map(|weight| -weight).collect()),
                None => self.fit_normal(&summands, target)?,
            };
            let Some(normal) = normal else { break };
            let Some(summand) = self.summand_above(&mut oracle, &normal)? else {
                return Ok(Some(Halfspace { normal, grounds: oracle.engine.core().to_vec() }));
            };
            let height = dot(&normal, &summand);
            for other in basis.iter_mut().filter(|_| !height.is_zero()) {
                let share = &dot(other, &summand) / &height;
                other
                    .iter_mut()
                    .zip(&normal)
                    .for_each(|(entry, weight)| *entry = &*entry - &(&share * weight));
            }
            summands.push(summand);
        }
        Ok(None)
    }

    /// It lies on as many walls as it can, since there are few such summands and they give the tightest normals.
    fn summand_above(
        &mut self,
        oracle: &mut Oracle,
        normal: &[Rational],
    ) -> Result<Option<Vec<Rational>>, Stop> {
        let claim = lies_below(self.terms, normal, oracle.coordinates);
        let (mut formulas, mut summand) = (oracle.assumptions.clone(), None);
        for &demand in [self.terms.not(claim)].iter().chain(&oracle.walls) {
            formulas.push(demand);
            if oracle.engine.check(self.terms, &formulas, self.budget)? == Outcome::Sat {
                let mut point = oracle.engine.valuation(self.terms);
                summand = Some(oracle.coordinates.iter().map(|&it| point.number(self.terms, it)).collect());
            } else if summand.is_some() {
                formulas.pop();
            } else {
                break;
            }
        }
        Ok(summand)
    }

    fn fit_normal(
        &mut self,
        summands: &[Vec<Rational>],
        target: &[Rational],
    ) -> Result<Option<Vec<Rational>>, Stop> {
        let (terms, mut engine) = (&mut *self.terms, Engine::new(self.config));
        let normal: Vec<TermId> = target.iter().map(|_| terms.fresh(SortId::REAL)).collect();
        let height = height(terms, target, &normal);
        let mut demands = vec![terms.equal(height, TermId::ONE)];
        demands.extend(summands.iter().map(|summand| lies_below(terms, summand, &normal)));
        Ok((engine.check(terms, &demands, self.budget)? == Outcome::Sat).then(|| {
            let mut point = engine.valuation(terms);
            normal.iter().map(|&weight| point.number(terms, weight)).collect()
        }))
    }
}
