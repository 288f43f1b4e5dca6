//! Lattices spanned by integer vectors.

use super::vector::{advance, dot, negated};
use crate::budget::{Budget, Stop};
use crate::number::Int;

/// The linear map `x ↦ normal · x / denominator`.
#[derive(Clone, Debug)]
pub struct Functional {
    pub normal: Vec<Int>,
    pub denominator: Int,
}

/// A functional that is whole on every generator but not on `target`, which lies in their span.
pub(super) fn separating_congruence(
    generators: Vec<Vec<Int>>,
    target: &[Int],
    budget: &Budget,
) -> Result<Option<Functional>, Stop> {
    let basis = hermite_basis(generators, target.len(), budget)?;
    let mut functionals = left_inverse(&basis, budget)?.into_iter().flatten();
    let broken = functionals.find(|f| !dot(&f.normal, target).rem_euclid(&f.denominator).is_zero());
    Ok(broken.map(|Functional { normal, denominator }| {
        let half = denominator.div_floor(&2.into());
        let centred = normal.iter().map(|entry| (entry + &half).rem_euclid(&denominator) - &half);
        Functional { normal: centred.collect(), denominator }
    }))
}

/// A basis in echelon form, by Euclid's algorithm on one axis after another.
fn hermite_basis(
    mut vectors: Vec<Vec<Int>>,
    dimension: usize,
    budget: &Budget,
) -> Result<Vec<Vec<Int>>, Stop> {
    let mut basis = Vec::new();
    for axis in 0..dimension {
        loop {
            budget.check()?;
            let live = (0..vectors.len()).filter(|&vector| !vectors[vector][axis].is_zero());
            let Some(least) = live.min_by_key(|&vector| vectors[vector][axis].abs()) else { break };
            let pivot = vectors.swap_remove(least);
            for vector in &mut vectors {
                let factor = -vector[axis].div_floor(&pivot[axis]);
                advance(vector, &factor, &pivot);
            }
            if vectors.iter().all(|vector| vector[axis].is_zero()) {
                basis.push(pivot);
                break;
            }
            vectors.push(pivot);
        }
    }
    Ok(basis)
}

/// For each vector that is independent of those before it, the functional that is 1 on it and 0 on the
/// other such vectors.
pub fn left_inverse(vectors: &[Vec<Int>], budget: &Budget) -> Result<Vec<Option<Functional>>, Stop> {
    let dimension = vectors.first().map_or(0, Vec::len);
    let unit = |axis| (0..dimension).map(|other| Int::from(usize::from(axis == other))).collect();
    // Normals that vanish on every vector taken so far.
    let mut spare: Vec<Vec<Int>> = (0..dimension).map(unit).collect();
    let mut normals: Vec<Option<Vec<Int>>> = Vec::new();
    for vector in vectors {
        budget.check()?;
        let found = spare.iter().position(|normal| !dot(normal, vector).is_zero());
        let pivot = found.map(|position| spare.remove(position));
        if let Some(pivot) = &pivot {
            for normal in spare.iter_mut().chain(normals.iter_mut().flatten()) {
                cancel(normal, pivot, vector);
            }
        }
        normals.push(pivot);
    }
    let functional = |normal: Vec<Int>, vector: &[Int]| {
        let value = dot(&normal, vector);
        let normal = if value.is_negative() { negated(&normal) } else { normal };
        Functional { normal, denominator: value.abs() }
    };
    Ok(normals.into_iter().zip(vectors).map(|(normal, vector)| Some(functional(normal?, vector))).collect())
}

/// Combines `normal` with `pivot` so that it vanishes on `vector`.
fn cancel(normal: &mut [Int], pivot: &[Int], vector: &[Int]) {
    let (excess, scale) = (dot(normal, vector), dot(pivot, vector));
    if excess.is_zero() {
        return;
    }
    normal.iter_mut().for_each(|entry| *entry *= &scale);
    advance(normal, &-excess, pivot);
    let content = normal.iter().fold(Int::ZERO, |common, entry| common.gcd(entry));
    normal.iter_mut().for_each(|entry| *entry = entry.div_exact(&content));
}
