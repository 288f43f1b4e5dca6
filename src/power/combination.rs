//! Natural combinations of columns: the paper's star elimination on the columns found so far.

use super::pool::Pool;
use super::search::Column;
use super::vector::{all_equal, numerals};
use super::{Env, Share};
use crate::budget::Stop;
use crate::engine::{Engine, Outcome, Valuation};
use crate::number::{Int, Rational};
use crate::term::{SortId, TermId, TermStore};
use crate::tuning::COMBINATION_EFFORT;

/// `totals = Σ multiplier · column`, where a ray is used only with its point.
#[derive(Clone)]
pub(super) struct Combination {
    pub formula: TermId,
    pub multipliers: Vec<TermId>,
}

impl Combination {
    pub fn new(terms: &mut TermStore, columns: &[Column], totals: &[TermId]) -> Combination {
        let multipliers: Vec<TermId> = columns.iter().map(|_| terms.fresh(SortId::INT)).collect();
        let mut parts = Vec::new();
        let mut anchored = TermId::TRUE;
        for (column, &multiplier) in columns.iter().zip(&multipliers) {
            parts.push(terms.le(TermId::ZERO, multiplier));
            let used = terms.le(TermId::ONE, multiplier);
            match column.ray {
                None => anchored = used,
                Some(_) => parts.push(terms.implies(used, anchored)),
            }
        }
        let sums = linear_image(terms, columns.iter().map(|c| &c.vector), &multipliers, totals.len());
        parts.push(all_equal(terms, totals, &sums));
        Combination { formula: terms.and(&parts), multipliers }
    }

    pub fn weights(&self, terms: &TermStore, model: &mut Valuation) -> Vec<Int> {
        self.multipliers.iter().map(|&multiplier| model.int(terms, multiplier)).collect()
    }
}

/// `Σ multiplier · vector`, coordinate by coordinate.
pub(super) fn linear_image<'a>(
    terms: &mut TermStore,
    vectors: impl Iterator<Item = &'a Vec<Int>> + Clone,
    multipliers: &[TermId],
    dimension: usize,
) -> Vec<TermId> {
    let row = |axis: usize| vectors.clone().map(|vector| vector[axis].clone()).collect::<Vec<_>>();
    (0..dimension).map(|axis| terms.weighted_sum(&row(axis), multipliers)).collect()
}

/// Whether each ray of a rational combination comes with its point.
pub(super) fn is_anchored(columns: &[Column], shares: &[(usize, Rational)]) -> bool {
    let mut anchor = None;
    shares.iter().map(|share| &columns[share.0]).all(|column| {
        anchor = if column.ray.is_none() { Some(column.point) } else { anchor };
        anchor == Some(column.point)
    })
}

/// Natural weights with which `columns` add up to `target`, if they are easy to find.
pub(super) fn whole_weights(
    env: &mut Env,
    columns: &[Column],
    shares: &[(usize, Rational)],
    target: &[Int],
) -> Result<Option<Vec<Int>>, Stop> {
    if shares.iter().all(|share| share.1.is_integer()) && is_anchored(columns, shares) {
        let mut weights = vec![Int::ZERO; columns.len()];
        shares.iter().for_each(|(column, share)| weights[*column] = share.floor());
        return Ok(Some(weights));
    }
    let totals = numerals(env.terms, target);
    let combination = Combination::new(env.terms, columns, &totals);
    let mut engine = Engine::new(env.config);
    engine.assert(env.terms, combination.formula);
    let solved = engine.check_within(env.terms, &[], env.budget, COMBINATION_EFFORT)? == Some(Outcome::Sat);
    Ok(solved.then(|| combination.weights(env.terms, &mut engine.valuation(env.terms))))
}

/// The summands of a combination. One use of each point takes all the steps along its rays.
pub(super) fn shares(
    terms: &mut TermStore,
    pool: &mut Pool,
    locals: &[TermId],
    columns: &[Column],
    weights: &[Int],
) -> Vec<Share> {
    let used: Vec<_> = columns.iter().zip(weights).filter(|(_, weight)| weight.is_positive()).collect();
    let mut shares = Vec::new();
    for family in used.chunk_by(|a, b| a.0.point == b.0.point) {
        let (anchor, times) = family[0];
        let point = &mut pool.points[anchor.point];
        let element = point.element(terms, locals);
        let mut moved = element.clone();
        for (ray, steps) in family.iter().filter_map(|(column, steps)| Some((column.ray?, *steps))) {
            for (value, local) in moved.iter_mut().zip(locals) {
                if let Some(step) = point.rays[ray].get(local) {
                    let shift = terms.numeral(step * steps);
                    *value = terms.add(&[*value, shift]);
                }
            }
        }
        shares
            .extend([Share { element: moved, times: Int::ONE }, Share { element, times: times - Int::ONE }]);
    }
    shares
}
