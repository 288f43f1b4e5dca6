//! Simple half-spaces around the cone of some points, for callers that have no power atom.

use super::cut::Cut;
use super::pool::Pool;
use super::search::{Finding, Ground, Search};
use super::simplex::{Simplex, Solution};
use super::vector::dot;
use super::{Env, Summands};
use crate::budget::{Budget, Stop};
use crate::lemma::sums::Claim;
use crate::number::Int;
use crate::term::TermId;
use crate::tuning::{PROBED_DIMENSION, PROBED_SUPPORT};

/// The vectors of zeros and units that are not 0, sparsest first. In a high dimension they are sparser still.
fn unit_vectors(dimension: usize) -> Vec<Vec<Int>> {
    let support = if dimension <= PROBED_DIMENSION { PROBED_SUPPORT } else { 2 };
    let (mut all, mut layer) = (Vec::new(), vec![(vec![Int::ZERO; dimension], 0)]);
    for _ in 0..support {
        let mut next = Vec::new();
        for (vector, first) in &layer {
            for (axis, sign) in
                (*first..dimension).flat_map(|axis| [(axis, Int::ONE), (axis, Int::MINUS_ONE)])
            {
                let mut longer = vector.clone();
                longer[axis] = sign;
                next.push((longer, axis + 1));
            }
        }
        all.extend(next.iter().map(|entry| entry.0.clone()));
        layer = next;
    }
    all
}

/// Cuts that rule out each of the `unit_vectors` that no multiple of a sum of points is.
pub fn simple_cuts(env: &mut Env, set: &Summands) -> Result<Vec<Cut>, Stop> {
    let (mut pool, mut cuts, mut normals) = (Pool::new(TermId::TRUE), Vec::new(), Vec::<Vec<Int>>::new());
    let conditions: Vec<_> =
        set.conditions.iter().enumerate().map(|(at, c)| (c.inner, Ground::Condition(at))).collect();
    for probe in unit_vectors(set.coordinates.len()) {
        if normals.iter().any(|normal| dot(normal, &probe).is_positive()) {
            continue;
        }
        let mut search = Search::new(env, &mut pool, &set.coordinates, &probe, conditions.clone())?;
        if let Finding::Cut(cut) = search.separate(false)? {
            let Claim::Halfspace(normal) = &cut.invariant.claim else { break };
            normals.push(normal.clone());
            cuts.push(cut);
        }
    }
    Ok(cuts)
}

/// Normals that are positive on `target` and on no column: the `unit_vectors` among those, then one of least norm.
pub fn separating_normals(
    columns: &[Vec<Int>],
    target: &[Int],
    budget: &Budget,
) -> Result<Vec<Vec<Int>>, Stop> {
    let mut normals = unit_vectors(target.len());
    normals.retain(|normal| {
        dot(normal, target).is_positive() && !columns.iter().any(|it| dot(normal, it).is_positive())
    });
    let mut simplex = Simplex::new(target.len());
    simplex.require_positive(target);
    columns.iter().for_each(|column| simplex.forbid_positive(column));
    if let Solution::Direction(normal) = simplex.solve(budget)? {
        normals.push(normal);
    }
    Ok(normals)
}
