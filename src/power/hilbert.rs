//! The natural solutions of linear inequalities, as bases and periods.
//!
//! They are the Hilbert basis of the homogenised cone, up to height 1. It is computed by Pottier's
//! completion: start from the orthant and cut with one half-space at a time.

use super::vector::dot;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::base::Set;
use crate::budget::{Budget, Stop};
use crate::number::Int;

/// The set of all sums of one base and any number of periods.
#[derive(Debug, Default)]
pub(super) struct Semilinear {
    pub bases: Vec<Vec<Int>>,
    pub periods: Vec<Vec<Int>>,
}

/// Solves `row · (x, 1) <= 0` for `x` in `N^dimension`. `None` if that takes more than `effort` comparisons.
pub(super) fn natural_solutions(
    rows: &[Vec<Int>],
    dimension: usize,
    mut effort: u64,
    budget: &Budget,
) -> Result<Option<Semilinear>, Stop> {
    // A generator is its unknowns, its height, and its slack in each row so far.
    let unit = |axis| (0..=dimension).map(|other| Int::from(usize::from(axis == other))).collect();
    let mut generators: Vec<Vec<Int>> = (0..=dimension).map(unit).collect();
    for row in rows {
        for generator in &mut generators {
            generator.push(-dot(row, generator));
        }
        let Some(completed) = complete(generators, dimension, &mut effort, budget)? else { return Ok(None) };
        generators = completed;
        generators.retain(|generator| !slack(generator).is_negative());
    }
    let mut solutions = Semilinear::default();
    for mut generator in generators {
        let kind = if generator[dimension].is_zero() { &mut solutions.periods } else { &mut solutions.bases };
        generator.truncate(dimension);
        kind.push(generator);
    }
    Ok(Some(solutions))
}

fn slack(generator: &[Int]) -> &Int {
    &generator[generator.len() - 1]
}

/// Whether `whole - part` lies in the cone, on the same side of the newest hyperplane as `whole`.
fn reduces(part: &[Int], whole: &[Int]) -> bool {
    let (own, other) = (slack(part), slack(whole));
    let fits = if other.is_negative() {
        other <= own && !own.is_positive()
    } else {
        own <= other && !own.is_negative()
    };
    fits && part[..part.len() - 1].iter().zip(whole).all(|(part, whole)| part <= whole)
}

/// The irreducible vectors on both sides of the newest hyperplane. Sums are taken in order of degree, so
/// whatever could reduce a vector is known before it.
fn complete(
    generators: Vec<Vec<Int>>,
    height: usize,
    effort: &mut u64,
    budget: &Budget,
) -> Result<Option<Vec<Vec<Int>>>, Stop> {
    let graded = |vector: Vec<Int>| Reverse((vector[..=height].iter().cloned().sum::<Int>(), vector));
    let mut seen: Set<Vec<Int>> = Set::default();
    let mut pending: BinaryHeap<_> = generators.into_iter().map(graded).collect();
    let mut kept: Vec<Vec<Int>> = Vec::new();
    while let Some(Reverse((_, vector))) = pending.pop() {
        budget.check()?;
        let Some(left) = effort.checked_sub(kept.len() as u64 + 1) else { return Ok(None) };
        *effort = left;
        if kept.iter().any(|part| reduces(part, &vector)) {
            continue;
        }
        for other in kept.iter().filter(|other| (slack(other) * slack(&vector)).is_negative()) {
            if other[height].is_zero() || vector[height].is_zero() {
                let sum: Vec<Int> = other.iter().zip(&vector).map(|(a, b)| a + b).collect();
                if seen.insert(sum.clone()) {
                    pending.push(graded(sum));
                }
            }
        }
        kept.push(vector);
    }
    Ok(Some(kept))
}
