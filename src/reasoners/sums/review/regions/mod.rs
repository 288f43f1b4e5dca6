//! The anonymous cells. The cuts of a group divide its indices into regions, and each is a power atom.

mod totals;

use std::collections::BTreeMap;
use std::sync::Arc;

use super::groups::Group;
use super::{Claim, Review, Subject};
use crate::budget::Stop;
use crate::model::{Domain, Value};
use crate::number::Int;
use crate::power::{Condition, Summands};
use crate::reasoners::sums::lower::SumId;
use crate::term::{Op, SortId, TermId};

/// `lo <= i < hi`; a missing bound is the end of the window or of the sort.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Region {
    lo: Option<TermId>,
    hi: Option<TermId>,
}

/// What a coordinate adds up.
#[derive(Clone, Copy)]
struct Axis {
    /// `None` counts the cells.
    sum: Option<SumId>,
    /// 1, or for a count also a parameter.
    factor: TermId,
}

/// A region as the candidate has it.
#[derive(Clone)]
pub(super) struct Segment {
    pub group: Arc<Group>,
    region: Region,
    pub extent: Domain,
    /// The first term for each named cell in it, in order.
    pub named: Vec<TermId>,
    axes: Vec<Axis>,
    /// Each cut that a body mentions, and whether the region lies below it.
    flags: Vec<(TermId, bool)>,
    /// The cuts that coincide with its upper end.
    twins: Vec<TermId>,
}

impl Review<'_, '_> {
    pub(super) fn segment_claims(&mut self, group: &Arc<Group>) -> Result<Vec<Claim>, Stop> {
        let mut cuts: Vec<TermId> =
            group.facts.iter().flat_map(|&f| self.fact_body(f).cuts.clone()).collect();
        let fact_cuts = cuts.clone();
        let mut spans: Vec<Vec<(Int, Int)>> = Vec::new();
        for &sum in &group.sums {
            cuts.extend(&self.sum_body(sum).cuts);
            let mut ranges = self.state.live.ranges(self.env.terms, &self.state.notes.sums.all[sum]);
            ranges.retain(|&(lo, hi)| self.int(lo) < self.int(hi));
            cuts.extend(ranges.iter().flat_map(|&(lo, hi)| [lo, hi]));
            spans.push(ranges.iter().map(|&(lo, hi)| (self.int(lo), self.int(hi))).collect());
        }
        cuts.sort_unstable_by_key(|&cut| (self.env.terms.as_numeral(cut).is_none(), cut));
        cuts.dedup();
        let mut points: BTreeMap<Int, Vec<TermId>> = BTreeMap::new();
        cuts.into_iter().for_each(|cut| points.entry(self.int(cut)).or_default().push(cut));
        let (mut claims, mut lo, mut start) = (Vec::new(), None, None);
        for (end, twins) in
            points.into_iter().map(|(end, cuts)| (Some(end), cuts)).chain([(None, Vec::new())])
        {
            self.env.budget.check()?;
            let (region, extent) = (Region { lo, hi: twins.first().copied() }, Domain { start, end });
            (lo, start) = (region.hi, extent.end.clone());
            let covers = |(from, to): &(Int, Int)| {
                extent.start.as_ref().is_some_and(|s| from <= s)
                    && extent.end.as_ref().is_some_and(|e| e <= to)
            };
            let (mut axes, mut compared) = (Vec::new(), fact_cuts.clone());
            for (&sum, spans) in group.sums.iter().zip(&spans) {
                let summed = &self.state.notes.sums.all[sum];
                if self.state.live.has(summed.total) || spans.iter().any(covers) {
                    axes.push(Axis { sum: Some(sum), factor: TermId::ONE });
                    compared.extend(&self.sum_body(sum).cuts);
                }
            }
            if self.size(group.sort).is_some() || region.lo.and(region.hi).is_some() {
                axes.push(Axis { sum: None, factor: TermId::ONE });
            }
            axes.extend(self.scaled_axes(group, &axes));
            compared.sort_unstable();
            compared.dedup();
            let mut is_below = |cut| extent.end.as_ref().is_some_and(|end| *end <= self.int(cut));
            let flags = compared.into_iter().map(|cut| (cut, is_below(cut))).collect();
            let named = named_within(group, &extent);
            claims.push(self.segment_claim(Segment {
                group: group.clone(),
                region,
                extent,
                named,
                axes,
                flags,
                twins,
            }));
        }
        Ok(claims)
    }

    /// Beside a sum of values, each count times each parameter whose value has had to be guessed.
    fn scaled_axes(&self, group: &Group, axes: &[Axis]) -> Vec<Axis> {
        let terms = &*self.env.terms;
        let is_count = |axis: &&Axis| {
            let weight = axis.sum.map(|sum| self.sum_body(sum).generic);
            weight.is_none_or(|w| terms.op(w) == Op::Ite && terms.args(w)[1..] == [TermId::ONE, TermId::ZERO])
        };
        let factors =
            self.state.scaled.get(&group.owner).filter(|_| !axes.iter().all(|axis| is_count(&axis)));
        let multiples = |axis: &Axis| {
            let sum = axis.sum;
            factors.into_iter().flatten().map(move |&factor| Axis { sum, factor })
        };
        axes.iter().filter(is_count).flat_map(multiples).collect()
    }

    /// `factor` times a weight, which is 0 or 1 unless `factor` is 1.
    fn scale(&mut self, factor: TermId, weight: TermId) -> TermId {
        match (self.env.terms.op(weight), self.env.terms.args(weight)) {
            (Op::Ite, &[condition, TermId::ONE, TermId::ZERO]) => {
                self.env.terms.ite(condition, factor, TermId::ZERO)
            }
            _ => self.env.terms.mul(&[factor, weight]),
        }
    }

    fn scaled_whole(&mut self, whole: TermId, factor: TermId) -> TermId {
        let whole = self.lowering().flatten(whole);
        self.env.terms.mul(&[whole, factor])
    }

    /// The sum of an axis over a region, before its factor.
    fn whole(&mut self, axis: Axis, sort: SortId, region: Region) -> TermId {
        match (axis.sum, region.lo.zip(region.hi)) {
            (Some(sum), _) => self.lowering().partial_sum(sum, region.lo, region.hi),
            (None, Some((lo, hi))) => self.env.terms.sub(hi, lo),
            (None, None) => self.size(sort).expect("only a sort with a size has its cells counted"),
        }
    }

    fn segment_claim(&mut self, segment: Segment) -> Claim {
        let (group, region) = (&segment.group, segment.region);
        let mut conditions: Vec<Condition> = Vec::new();
        let mut locals: Vec<TermId> =
            group.bases.iter().map(|&b| self.state.notes.bodies.bases[b].local).collect();
        for &fact in &group.facts {
            let outer = self.state.notes.facts.all[fact].guard;
            conditions.push(Condition { inner: self.fact_body(fact).generic, outer });
        }
        for &(cut, is_below) in &segment.flags {
            let flag = self.state.notes.bodies.flags[&cut];
            let inner = if is_below { flag } else { self.env.terms.not(flag) };
            conditions.push(Condition { inner, outer: self.lies_beside(region, cut, is_below) });
            locals.push(flag);
        }
        conditions.extend(&group.borrowed);
        // A borrowed fact can come from a sum that misses this region. Its flags still vary with the cell.
        for &sum in group.sums.iter().filter(|_| !group.borrowed.is_empty()) {
            for cut in &self.sum_body(sum).cuts {
                let flag = self.state.notes.bodies.flags[cut];
                locals.extend((!locals.contains(&flag)).then_some(flag));
            }
        }
        let generic = |axis: &Axis| {
            let weight = axis.sum.map_or(TermId::ONE, |sum| self.sum_body(sum).generic);
            self.scale(axis.factor, weight)
        };
        let coordinates = segment.axes.iter().map(generic).collect();
        let set = Summands { premises: vec![self.is_ordered(region)], locals, conditions, coordinates };
        let wholes: Vec<TermId> =
            segment.axes.iter().map(|&axis| self.whole(axis, group.sort, region)).collect();
        let mut target: Vec<Int> = Vec::new();
        for (&axis, &whole) in segment.axes.iter().zip(&wholes) {
            let whole = self.scaled_whole(whole, axis.factor);
            let whole = self.int(whole);
            let named: Int = segment.named.iter().map(|&index| self.cell_value(axis, index)).sum();
            target.push(whole - named);
        }
        let owner = group.owner;
        let key = wholes.into_iter().chain(region.lo).chain(region.hi).collect();
        Claim {
            atom: self.claim(owner, set, key),
            owner,
            target,
            subject: Subject::Segment(Box::new(segment)),
        }
    }

    fn is_ordered(&mut self, region: Region) -> TermId {
        region.lo.zip(region.hi).map_or(TermId::TRUE, |(lo, hi)| self.env.terms.le(lo, hi))
    }

    /// That the whole region lies below `cut`, or that none of it does.
    fn lies_beside(&mut self, region: Region, cut: TermId, is_below: bool) -> TermId {
        self.lowering().lies_beside([region.lo, region.hi], cut, is_below)
    }

    fn cell(&mut self, axis: Axis, index: TermId) -> TermId {
        let at_cursor = axis.sum.map_or(TermId::ONE, |sum| self.sum_body(sum).at_cursor);
        let weight = self.lowering().instance(at_cursor, index);
        self.scale(axis.factor, weight)
    }

    fn cell_value(&mut self, axis: Axis, index: TermId) -> Int {
        let cell = self.cell(axis, index);
        self.int(cell)
    }
}

fn named_within(group: &Group, extent: &Domain) -> Vec<TermId> {
    use std::ops::Bound::{Excluded, Included, Unbounded};
    let start = extent.start.clone().map_or(Unbounded, |start| Included(Value::Int(start)));
    let end = extent.end.clone().map_or(Unbounded, |end| Excluded(Value::Int(end)));
    group.named.range((start, end)).map(|(_, &index)| index).collect()
}
