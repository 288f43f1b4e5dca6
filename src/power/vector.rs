//! Vectors of integers, and of terms.

use crate::number::Int;
use crate::term::{TermId, TermStore};

pub(super) fn all_equal(terms: &mut TermStore, left: &[TermId], right: &[TermId]) -> TermId {
    let equations: Vec<TermId> = left.iter().zip(right).map(|(&a, &b)| terms.equal(a, b)).collect();
    terms.and(&equations)
}

pub(super) fn all_zero(terms: &mut TermStore, vector: &[TermId]) -> TermId {
    all_equal(terms, vector, &vec![TermId::ZERO; vector.len()])
}

pub(super) fn numerals(terms: &mut TermStore, vector: &[Int]) -> Vec<TermId> {
    vector.iter().map(|entry| terms.numeral(entry.clone())).collect()
}

pub(super) fn dot(a: &[Int], b: &[Int]) -> Int {
    a.iter().zip(b).filter(|(a, _)| !a.is_zero()).map(|(a, b)| a * b).sum()
}

pub(super) fn negated(vector: &[Int]) -> Vec<Int> {
    vector.iter().map(|entry| -entry).collect()
}

/// Adds `factor` times `step` to `vector`.
pub(super) fn advance(vector: &mut [Int], factor: &Int, step: &[Int]) {
    for (entry, step) in vector.iter_mut().zip(step).filter(|(_, step)| !step.is_zero()) {
        *entry += factor * step;
    }
}
