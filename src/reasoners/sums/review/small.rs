//! Small models. An attempt bounds every range, sort and support by a few cells, and writes each sum out over those.

use super::Review;
use crate::base::{Map, Set};
use crate::budget::Stop;
use crate::reasoners::sums::lower::{SumId, Summed};
use crate::term::{Sort, SortId, TermId};
use crate::tuning::LONGEST_UNROLLING;

#[derive(Clone)]
pub struct Confinement {
    pub selector: TermId,
    size: usize,
    /// For each sort, the indices at which a sum without bounds may add something.
    supports: Map<SortId, Vec<TermId>>,
    demanded: Set<TermId>,
}

impl Confinement {
    pub fn new(selector: TermId, size: usize) -> Confinement {
        Confinement { selector, size, supports: Map::default(), demanded: Set::default() }
    }
}

impl Review<'_, '_> {
    /// What the attempt has yet to demand. Instances keep bringing new sums and new members of a sort.
    pub fn confine(&mut self, confinement: &mut Confinement) -> Result<Vec<TermId>, Stop> {
        let mut demands = Vec::new();
        for (sort, sums) in self.live_sums() {
            let fresh = || (0..confinement.size).map(|_| self.env.terms.fresh(sort)).collect();
            let support: &[TermId] = confinement.supports.entry(sort).or_insert_with(fresh);
            let is_declared = matches!(self.env.terms.sort(sort), Sort::Declared { .. });
            if let Some(size) = self.size(sort).filter(|_| is_declared) {
                let used = self.sum_at(TermId::ONE, support)?;
                demands.push(self.env.terms.equal(size, used));
                for element in self.state.notes.registry.elements.get(&sort).cloned().unwrap_or_default() {
                    let is_outside = self.lowering().is_further([None; 2], element, support);
                    demands.push(self.env.terms.not(is_outside));
                }
            }
            for sum in sums {
                self.confine_ranges(sum, confinement.size, &mut demands)?;
                let Summed { weight, total, .. } = self.state.notes.sums.all[sum];
                if !self.state.live.has(total) {
                    continue;
                }
                let written = self.sum_at(weight, support)?;
                demands.push(self.env.terms.equal(total, written));
                for index in
                    self.cells_named(sum).into_iter().filter(|&it| !is_declared && it < confinement.selector)
                {
                    let mut lowering = self.lowering();
                    let (is_outside, cell) =
                        (lowering.is_further([None; 2], index, support), lowering.at(weight, index)?);
                    let is_blank = lowering.terms.equal(cell, TermId::ZERO);
                    demands.push(lowering.terms.implies(is_outside, is_blank));
                }
            }
        }
        demands.retain(|&demand| demand != TermId::TRUE && confinement.demanded.insert(demand));
        Ok(demands)
    }

    /// A range of a fixed length keeps it.
    fn confine_ranges(&mut self, sum: SumId, size: usize, demands: &mut Vec<TermId>) -> Result<(), Stop> {
        for (lo, hi) in self.state.live.ranges(self.env.terms, &self.state.notes.sums.all[sum]) {
            let length = self.env.terms.difference(hi, lo);
            let fixed = length.constant.to_i64().map_or(usize::MAX, |length| length.max(0) as usize);
            let count = if length.monomials.is_empty() { fixed } else { size };
            if count > LONGEST_UNROLLING.max(size) {
                continue;
            }
            let cells = self.cells_from(self.state.notes.sums.all[sum].weight, lo, count)?;
            let total = self.lowering().partial_sum(sum, Some(lo), Some(hi));
            let terms = &mut *self.env.terms;
            let mut shares = Vec::new();
            for (index, cell) in cells {
                let is_inside = terms.lt(index, hi);
                shares.push(terms.ite(is_inside, cell, TermId::ZERO));
            }
            let (written, length, count) =
                (terms.add(&shares), terms.linear_term(&length), terms.numeral(count));
            let (is_ordered, is_written) = (terms.le(lo, hi), terms.equal(total, written));
            demands.extend([terms.le(length, count), terms.implies(is_ordered, is_written)]);
        }
        Ok(())
    }

    /// The sum of a weight over the different cells among `indices`.
    fn sum_at(&mut self, weight: TermId, indices: &[TermId]) -> Result<TermId, Stop> {
        let (mut lowering, mut shares) = (self.lowering(), Vec::new());
        for (position, &index) in indices.iter().enumerate() {
            let (is_first, cell) =
                (lowering.is_further([None; 2], index, &indices[..position]), lowering.at(weight, index)?);
            shares.push(lowering.terms.ite(is_first, cell, TermId::ZERO));
        }
        Ok(lowering.terms.add(&shares))
    }
}
