//! The totals of a region as terms of the main problem, and the cuts stated on them.

use super::{Region, Segment};
use crate::power::Cut;
use crate::reasoners::sums::review::tally::{Member, Tally};
use crate::reasoners::sums::review::{Claim, Review};
use crate::term::TermId;
use crate::tuning::MOST_RANGES;

impl Review<'_, '_> {
    /// What a member adds to each axis of a region: nothing if it lies outside or repeats another.
    fn share(&mut self, segment: &Segment, region: Region, member: Member) -> Vec<TermId> {
        let inside = self.lowering().is_between(region.lo, member.index, region.hi);
        let counts = self.env.terms.and(&[inside, member.is_first]);
        let cells: Vec<TermId> = segment.axes.iter().map(|&axis| self.cell(axis, member.index)).collect();
        cells.into_iter().map(|cell| self.env.terms.ite(counts, cell, TermId::ZERO)).collect()
    }

    /// The sum on each axis over the cells of a region, but for those of `members`.
    fn totals(&mut self, segment: &Segment, region: Region, members: &[Member]) -> Vec<TermId> {
        let shares: Vec<Vec<TermId>> = members.iter().map(|&m| self.share(segment, region, m)).collect();
        let mut totals = Vec::new();
        for (position, &axis) in segment.axes.iter().enumerate() {
            let whole = self.whole(axis, segment.group.sort, region);
            let whole = self.scaled_whole(whole, axis.factor);
            let named = self.env.terms.add(&shares.iter().map(|share| share[position]).collect::<Vec<_>>());
            totals.push(self.env.terms.sub(whole, named));
        }
        totals
    }

    /// The indices at which the generic form of one of these conditions may fail.
    fn exceptions(&self, segment: &Segment, conditions: impl Iterator<Item = usize>) -> Vec<TermId> {
        let facts = conditions.filter_map(|position| segment.group.facts.get(position));
        let mut exceptions: Vec<TermId> = facts.flat_map(|&f| self.fact_body(f).exceptions.clone()).collect();
        exceptions.sort_unstable();
        exceptions.dedup();
        exceptions
    }

    /// Terms for the target of a segment's claim.
    pub(in crate::reasoners::sums::review) fn anonymous_totals(&mut self, segment: &Segment) -> Vec<TermId> {
        let exceptions = self.exceptions(segment, 0..segment.group.facts.len());
        let members = self.tally(segment.group.owner, segment.named.iter().copied().chain(exceptions));
        self.totals(segment, segment.region, &members)
    }

    /// What keeps a segment one region: the cuts at its end stay together.
    pub(in crate::reasoners::sums::review) fn arrangement(&mut self, segment: &Segment) -> Vec<TermId> {
        segment.twins.windows(2).map(|pair| self.env.terms.equal(pair[0], pair[1])).collect()
    }

    /// Learns a cut in the simplest form that the candidate breaks. A named cell is a summand like any
    /// other, unless it is an exception, so it is taken out of the totals only if that makes a difference.
    pub(in crate::reasoners::sums::review) fn state_cut(
        &mut self,
        claim: &Claim,
        segment: &Segment,
        cut: &Cut,
    ) {
        let exceptions = self.exceptions(segment, cut.conditions.iter().copied());
        let premises = self.cut_premises(claim, segment, cut, segment.region);
        if let Some(few) = Tally::of_few(self.env.terms, &exceptions) {
            let mut is_broken = false;
            for region in self.regions_to_try(segment) {
                let premises = self.cut_premises(claim, segment, cut, region);
                if region == segment.region || premises.iter().all(|&premise| self.holds(premise)) {
                    let totals = self.totals(segment, region, &few.members);
                    let lemma = cut.rule(&premises, totals);
                    is_broken |= self.enforce(lemma) && region == segment.region;
                }
            }
            if is_broken {
                return;
            }
        }
        let mut noticed = segment.named.clone();
        noticed.retain(|&index| {
            cut.notices(&segment.axes.iter().map(|&axis| self.cell_value(axis, index)).collect::<Vec<_>>())
        });
        let members = self.tally(segment.group.owner, noticed.into_iter().chain(exceptions.iter().copied()));
        let mut vectors = vec![self.totals(segment, segment.region, &members)];
        // The cut on each member's own share spares the engine a case split on whether it counts.
        if exceptions.is_empty() {
            vectors.extend(members.iter().map(|&member| self.share(segment, segment.region, member)));
        }
        for vector in vectors {
            let lemma = cut.rule(&premises, vector);
            self.learn(lemma);
        }
    }

    /// The segment's region and the ranges of its sums: a lemma on a range holds in any order of the cuts.
    fn regions_to_try(&mut self, segment: &Segment) -> Vec<Region> {
        let sums = segment.axes.iter().filter_map(|axis| Some(&self.state.notes.sums.all[axis.sum?]));
        let ranges = sums
            .flat_map(|summed| self.state.live.ranges(self.env.terms, summed))
            .map(|(lo, hi)| Region { lo: Some(lo), hi: Some(hi) });
        let mut regions: Vec<Region> = ranges.take(MOST_RANGES).chain([segment.region]).collect();
        regions.sort_unstable();
        regions.dedup();
        regions
    }

    fn cut_premises(&mut self, claim: &Claim, segment: &Segment, cut: &Cut, region: Region) -> Vec<TermId> {
        let mut premises = vec![self.is_ordered(region)];
        for &position in &cut.conditions {
            let flag = position.checked_sub(segment.group.facts.len()).and_then(|at| segment.flags.get(at));
            premises.push(match flag {
                Some(&(cut, is_below)) => self.lies_beside(region, cut, is_below),
                None => self.state.atoms[claim.atom].set().conditions[position].outer,
            });
        }
        premises
    }
}
