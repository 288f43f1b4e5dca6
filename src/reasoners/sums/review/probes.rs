//! The generic cell: what follows for sums of any body.
//!
//! If a combination of sums is positive, so is that combination of their bodies at some index. A *probe* names that
//! index. The main search then sees the bodies there as they are, with all that it knows: quantified facts, products,
//! inner sums. Either it refutes them, which is a cut, or the probe is a column that the next combination avoids.

use std::collections::BTreeMap;

use super::Review;
use crate::base::{Map, Set};
use crate::budget::Stop;
use crate::lemma::sums::SumRule;
use crate::number::{Int, Rational};
use crate::power::separating_normals;
use crate::reasoners::sums::lower::{FactId, SumId, Summed};
use crate::term::{Op, SortId, TermId};
use crate::tuning::{
    LONGEST_UNROLLING, MOST_PROBES, PROBED_CELLS, PROBED_SUMS, PROBES_AT_ONCE, SHORT_STRETCH,
};

/// What lasts for one check.
#[derive(Clone, Default)]
pub struct Probes {
    /// By the weights and the cells that were left out.
    cells: Map<[Vec<TermId>; 2], Vec<Probe>>,
    /// The combinations that have a probe, and the unrollings.
    stated: Set<TermId>,
    /// The oldest probe. Any later index may be one too.
    first: Option<TermId>,
    spent: usize,
}

/// Its index, and a constant for what it adds to each sum.
type Probe = (TermId, Vec<TermId>);

/// Indices between two neighbouring bounds of the candidate, with the sums that run over them.
struct Stretch {
    bounds: [Option<TermId>; 2],
    sums: Vec<SumId>,
}

impl Review<'_, '_> {
    /// The sums in force, by the sort of their index.
    pub(super) fn live_sums(&self) -> BTreeMap<SortId, Vec<SumId>> {
        let mut sums: BTreeMap<SortId, Vec<SumId>> = BTreeMap::new();
        for (id, summed) in self.state.notes.sums.all.iter().enumerate() {
            if self.state.live.has_sum(summed) {
                sums.entry(self.env.terms.sort_of(summed.cursor)).or_default().push(SumId::new(id));
            }
        }
        sums
    }

    /// One round of lemmas. Without `has_axioms`, power atoms have said all there is to say of pointwise sums.
    pub fn probe(&mut self, probes: &mut Probes, has_axioms: bool) -> Result<(), Stop> {
        for (sort, sums) in self.live_sums() {
            for mut stretch in self.stretches(&sums) {
                let is_loose = |sum: &SumId| self.state.notes.sums.all[*sum].body.is_none();
                if probes.spent >= MOST_PROBES || !(has_axioms || stretch.sums.iter().any(is_loose)) {
                    continue;
                }
                stretch.sums.sort_by_key(|sum| !is_loose(sum));
                if self.unroll(probes, &stretch)? {
                    probes.spent += 1;
                    continue;
                }
                stretch.sums.truncate(PROBED_SUMS);
                if !self.probe_stretch(probes, sort, &stretch, &[])? {
                    let named = self.named_inside(&stretch, probes.first);
                    if !named.is_empty() {
                        self.probe_stretch(probes, sort, &stretch, &named)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn stretches(&mut self, sums: &[SumId]) -> Vec<Stretch> {
        let (mut points, mut spans): (BTreeMap<Int, TermId>, Vec<_>) = Default::default();
        for &sum in sums {
            for (lo, hi) in self.state.live.ranges(self.env.terms, &self.state.notes.sums.all[sum]) {
                let (start, end) = (self.int(lo), self.int(hi));
                if start < end {
                    points.entry(start.clone()).or_insert(lo);
                    points.entry(end.clone()).or_insert(hi);
                    spans.push((sum, start..end));
                }
            }
        }
        // A fact may confine a sum without bounds to a few cells.
        let all = &self.state.notes.sums.all;
        if sums.iter().any(|&sum| {
            self.state.live.has(all[sum].total) && self.env.terms.sort_of(all[sum].cursor) == SortId::INT
        }) {
            for fact in (0..self.state.notes.facts.all.len()).map(FactId::new) {
                for cut in self.fact_body(fact).cuts.clone() {
                    if let Some(position) = self.env.terms.as_numeral(cut).filter(|_| self.is_live(fact)) {
                        points.entry(position.clone()).or_insert(cut);
                    }
                }
            }
        }
        let starts = [None].into_iter().chain(points.iter().map(Some));
        let stretches = starts.zip(points.values().copied().map(Some).chain([None])).map(|(start, hi)| {
            let covers = |sum: &SumId| {
                self.state.live.has(self.state.notes.sums.all[*sum].total)
                    || spans
                        .iter()
                        .any(|span| span.0 == *sum && start.is_some_and(|start| span.1.contains(start.0)))
            };
            Stretch {
                bounds: [start.map(|start| *start.1), hi],
                sums: sums.iter().copied().filter(covers).collect(),
            }
        });
        stretches.filter(|stretch| !stretch.sums.is_empty()).collect()
    }

    /// The cells from `lo` on, for a sum's weight.
    pub(super) fn cells_from(
        &mut self,
        weight: TermId,
        lo: TermId,
        count: usize,
    ) -> Result<Vec<(TermId, TermId)>, Stop> {
        let mut lowering = self.lowering();
        let cell = |offset: usize| {
            let index = lowering.terms.weighted_sum(&[Int::ONE, offset.into()], &[lo, TermId::ONE]);
            Ok((index, lowering.at(weight, index)?))
        };
        (0..count).map(cell).collect()
    }

    /// Writes out the sums of a stretch that is short, or has a fixed length. False if it has been, or is neither.
    fn unroll(&mut self, probes: &mut Probes, stretch: &Stretch) -> Result<bool, Stop> {
        let [Some(lo), Some(hi)] = stretch.bounds else { return Ok(false) };
        let is_fixed = self.env.terms.difference(hi, lo).monomials.is_empty();
        let length = (self.int(hi) - self.int(lo)).to_i64().map_or(usize::MAX, |length| length as usize);
        let mut is_broken = false;
        for &sum in
            stretch.sums.iter().filter(|_| length <= if is_fixed { LONGEST_UNROLLING } else { SHORT_STRETCH })
        {
            let cells = self.cells_from(self.state.notes.sums.all[sum].weight, lo, length)?;
            let total = self.lowering().partial_sum(sum, Some(lo), Some(hi));
            let rule =
                SumRule::Unrolling { lo, hi, total, cells: cells.into_iter().map(|cell| cell.1).collect() };
            let formula = rule.formula(self.env.terms);
            if probes.stated.insert(formula) {
                is_broken = true;
                self.learn(rule);
            }
        }
        Ok(is_broken)
    }

    /// The terms that stand where a sum's body has its cursor, in some read or application of the problem.
    pub(super) fn cells_named(&mut self, sum: SumId) -> Vec<TermId> {
        let Summed { weight, cursor, .. } = self.state.notes.sums.all[sum];
        let mut indices = Vec::new();
        for term in self.lowering().dependent_subterms(weight) {
            let (terms, registry) = (&*self.env.terms, &self.state.notes.registry);
            match (terms.op(term), terms.args(term).iter().position(|&arg| arg == cursor)) {
                (Op::Select, Some(1)) => {
                    indices.extend(registry.read_at.get(&terms.args(term)[0]).into_iter().flatten())
                }
                (Op::Apply(function), Some(at)) => {
                    indices.extend(
                        registry
                            .applications
                            .get(&function)
                            .into_iter()
                            .flatten()
                            .map(|&it| terms.args(it)[at]),
                    );
                }
                _ => {}
            }
        }
        indices
    }

    /// A few different cells of a stretch that had names before the first probe.
    fn named_inside(&mut self, stretch: &Stretch, first: Option<TermId>) -> Vec<TermId> {
        let mut named: Vec<TermId> = stretch.sums.iter().flat_map(|&sum| self.cells_named(sum)).collect();
        named.sort_unstable();
        let mut values = Set::default();
        named.retain(|&index| {
            let is_inside = self.lowering().is_further(stretch.bounds, index, &[]);
            first.is_none_or(|first| index < first)
                && self.holds(is_inside)
                && values.insert(self.value(index))
        });
        named.truncate(PROBED_CELLS);
        named
    }

    /// Gives a probe to combinations that the candidate makes positive, and no probe so far. The cells `named` are
    /// left out. False if there is no such combination.
    fn probe_stretch(
        &mut self,
        probes: &mut Probes,
        sort: SortId,
        stretch: &Stretch,
        named: &[TermId],
    ) -> Result<bool, Stop> {
        let (weights, totals) = self.axes(sort, stretch, named)?;
        let key = [weights.clone(), named.to_vec()];
        let mut columns = Vec::new();
        for (index, cells) in probes.cells.get(&key).into_iter().flatten() {
            let is_among = self.lowering().is_further(stretch.bounds, *index, named);
            if self.holds(is_among) {
                columns.push(self.direction(cells));
            }
        }
        let target = self.direction(&totals);
        let spent = probes.spent;
        for normal in separating_normals(&columns, &target, self.env.budget)? {
            let total = self.combination(&normal, &totals);
            if probes.spent == spent + PROBES_AT_ONCE || !probes.stated.insert(total) {
                continue;
            }
            let index = self.env.terms.fresh(sort);
            (probes.first, probes.spent) = (probes.first.or(Some(index)), probes.spent + 1);
            let cells = weights
                .iter()
                .map(|&weight| self.lowering().at(weight, index))
                .collect::<Result<Vec<_>, _>>()?;
            let (summand, is_among) =
                (self.combination(&normal, &cells), self.lowering().is_further(stretch.bounds, index, named));
            let terms = &mut *self.env.terms;
            let is_ordered =
                stretch.bounds[0].zip(stretch.bounds[1]).map_or(TermId::TRUE, |(lo, hi)| terms.le(lo, hi));
            // The names bring the other bodies before the search too, or the column would be no real cell.
            let names: Vec<TermId> = cells.iter().map(|&cell| terms.fresh(terms.sort_of(cell))).collect();
            let naming: Vec<TermId> =
                names.iter().zip(cells).map(|(&name, cell)| terms.equal(name, cell)).collect();
            let naming = terms.and(&naming);
            self.learn(SumRule::Summand { is_ordered, total, is_among, summand, naming });
            probes.cells.entry(key.clone()).or_default().push((index, names));
        }
        Ok(probes.spent > spent)
    }

    /// The weight and the total of each sum of a stretch, and of its count of cells, but for the cells `named`.
    fn axes(
        &mut self,
        sort: SortId,
        stretch: &Stretch,
        named: &[TermId],
    ) -> Result<(Vec<TermId>, Vec<TermId>), Stop> {
        let [lo, hi] = stretch.bounds;
        let count = lo.zip(hi).map(|(lo, hi)| self.env.terms.sub(hi, lo)).or_else(|| self.size(sort));
        let mut lowering = self.lowering();
        let axis = |&sum: &SumId| (lowering.notes.sums.all[sum].weight, lowering.partial_sum(sum, lo, hi));
        let mut axes: Vec<(TermId, TermId)> = stretch.sums.iter().map(axis).collect();
        axes.extend(count.map(|count| (TermId::ONE, count)));
        for (weight, total) in &mut axes {
            for (position, &index) in named.iter().enumerate() {
                let (counts, cell) = (
                    lowering.is_further(stretch.bounds, index, &named[..position]),
                    lowering.at(*weight, index)?,
                );
                let share = lowering.terms.ite(counts, cell, TermId::ZERO);
                *total = lowering.terms.sub(*total, share);
            }
        }
        Ok(axes.into_iter().unzip())
    }

    fn combination(&mut self, normal: &[Int], parts: &[TermId]) -> TermId {
        let parts = normal.iter().zip(parts).filter(|part| !part.0.is_zero());
        let parts: Vec<TermId> = parts.map(|(factor, &part)| self.env.terms.scale(factor, part)).collect();
        let sum = self.env.terms.add(&parts);
        self.lowering().flatten(sum)
    }

    /// A positive multiple of the candidate's values.
    fn direction(&mut self, terms: &[TermId]) -> Vec<Int> {
        let values: Vec<Rational> =
            terms.iter().map(|&term| self.candidate.number(self.env.terms, term)).collect();
        let common = values.iter().fold(Int::ONE, |common, value| common.lcm(value.denominator()));
        values.iter().map(|value| value.numerator() * common.div_exact(value.denominator())).collect()
    }
}
