//! Further sums, for a candidate that no invariant of the present ones excludes.

use super::accumulation::Accumulation;
use super::ground::{or_zero, weight};
use super::group::{Anatomy, Group};
use super::prover::Prover;
use super::step::Step;
use crate::base::{Map, Set};
use crate::engine::Valuation;
use crate::power::Sample;
use crate::term::{BagOp, Op, SetOp, Sort, SortId, TermId};

/// What has been added, so that nothing is added twice.
#[derive(Default)]
pub struct Additions {
    summands: Set<TermId>,
    shifted: Set<TermId>,
    shifts: Set<(TermId, TermId)>,
    arrays: Map<TermId, TermId>,
    tails: Set<(TermId, bool, Vec<TermId>)>,
}

impl Prover<'_> {
    /// Adds the sum of `summand`, which is 0 wherever the summands of `sums` are, unless it is there already.
    fn add_part(
        &mut self,
        added: &mut Additions,
        cursor: TermId,
        summand: TermId,
        sums: &[TermId],
    ) -> Option<TermId> {
        if summand == TermId::ZERO || !added.summands.insert(summand) {
            return None;
        }
        let sum = self.new_sum(cursor, summand);
        self.bound_support(sum, &Accumulation::plain(sums, &[]));
        let constant = self.lower(sum);
        self.scan(constant);
        Some(sum)
    }

    /// Gives the cell of each sample sums of its own, or failing that counts the summands that equal it.
    /// The engine must make those whole numbers, and invariants then tie them to the rest.
    pub fn split(
        &mut self,
        added: &mut Additions,
        cursor: TermId,
        (sums, summands): (&[TermId], &[TermId]),
        samples: &[Sample],
    ) {
        let before = self.step_count();
        let zeros: Vec<TermId> = summands.iter().map(|&it| self.terms.equal(it, TermId::ZERO)).collect();
        let is_blank = self.terms.and(&zeros);
        for sample in samples.iter().filter(|sample| !sample.varying.is_empty()) {
            let mut literals: Vec<TermId> =
                sample.literals.iter().copied().filter(|&it| self.varies(it)).collect();
            let is_split = |literal: &TermId| {
                self.terms.subterms(&[*literal]).iter().any(|it| added.summands.contains(it))
            };
            if literals.iter().any(is_split) || added.summands.len() > summands.len() * 4 {
                continue;
            }
            literals.sort_unstable();
            let cell = self.terms.and(&literals);
            for &axis in sample
                .varying
                .iter()
                .filter(|&&axis| !added.summands.contains(&summands[axis]))
                .collect::<Vec<_>>()
            {
                let summand = or_zero(self.terms, cell, summands[axis]);
                self.add_part(added, cursor, summand, &sums[axis..=axis]);
            }
            literals.push(self.terms.not(is_blank));
            let counts = self.terms.and(&literals);
            let summand = weight(self.terms, counts);
            self.add_part(added, cursor, summand, sums);
        }
        let is_coarse = self.step_count() > before;
        for sample in samples.iter().filter(|sample| sample.varying.is_empty() || !is_coarse) {
            let own: Vec<usize> =
                (0..sums.len()).filter(|&axis| !added.summands.contains(&summands[axis])).collect();
            if own.iter().any(|&axis| !sample.vector[axis].is_zero()) {
                let equal = |&axis: &usize| {
                    let value = self.terms.numeral(sample.vector[axis].clone());
                    self.terms.equal(summands[axis], value)
                };
                let equations: Vec<TermId> = own.iter().map(equal).collect();
                let is_same = self.terms.and(&equations);
                let summand = weight(self.terms, is_same);
                self.add_part(
                    added,
                    cursor,
                    summand,
                    &own.iter().map(|&axis| sums[axis]).collect::<Vec<_>>(),
                );
            }
        }
    }

    /// Adds each count times each integer parameter, with the law that the parameter is a factor of that sum.
    pub fn scale(&mut self, added: &mut Additions, group: &Group) {
        let mut counts: Vec<TermId> = Vec::new();
        for (&sum, &summand) in group.sums.iter().zip(&group.summands) {
            let is_count = matches!(self.terms.op(sum), Op::Count | Op::Set(_));
            counts.extend((is_count && !added.summands.contains(&summand)).then_some(sum));
            if let [_, low, high] = *self.terms.args(sum) {
                let (low, high) = (self.lower(low), self.lower(high));
                counts.push(self.length(low, high));
                let (step, conclusion) = self.measure(counts[counts.len() - 1]);
                self.add_quietly(step, conclusion);
            }
        }
        let is_integer = |&term: &TermId| self.terms.sort_of(term) == SortId::INT;
        for factor in group.anatomy.parameters.iter().copied().filter(is_integer).collect::<Vec<_>>() {
            for &count in &counts {
                let summand = self.ground.summand(self.terms, count, group.cursor);
                let counted = self.terms.equal(summand, TermId::ONE);
                let summand = or_zero(self.terms, counted, factor);
                if let Some(scaled) = self.add_part(added, group.cursor, summand, &[count]) {
                    self.take_out(factor, [scaled, count]);
                }
            }
        }
    }

    /// For each read at an offset, and each range between the bounds of the script: the sum of the array over
    /// that range, and over the moved range both as it stands and shifted to line up with the read.
    pub fn shift(&mut self, added: &mut Additions, group: &Group, candidate: &mut Valuation) {
        let is_original = |entry: &(&TermId, &TermId)| !added.shifted.contains(entry.0);
        let summands = group.sums.iter().zip(&group.summands).filter(is_original).map(|entry| *entry.1);
        let roots: Vec<TermId> = summands.chain(group.laws.iter().map(|law| law.formula)).collect();
        let Anatomy { reads, mut bounds, .. } = self.anatomy(group.cursor, &roots);
        bounds.sort_by_cached_key(|&bound| candidate.int(self.terms, bound));
        for read in reads {
            let (op, mut args) = (self.terms.op(read), self.terms.copy_args(read));
            let varying: Vec<usize> = (0..args.len()).filter(|&at| self.varies(args[at])).collect();
            let [at] = varying[..] else { continue };
            let is_offset = args[at] != group.cursor
                && [read, args[at]].map(|it| self.terms.sort_of(it)) == [SortId::INT; 2];
            let Some((is_rising, root)) =
                is_offset.then(|| self.solved_for(group.cursor, args[at], TermId::ZERO)).flatten()
            else {
                continue;
            };
            args[at] = group.cursor;
            let element = self.terms.node(op, &args);
            let array =
                *added.arrays.entry(element).or_insert_with(|| self.abstracted(group.cursor, element));
            let offset = if is_rising { self.terms.neg(root) } else { root };
            for pair in bounds.windows(2) {
                let moved = if is_rising {
                    [pair[0], pair[1]].map(|bound| self.terms.add(&[offset, bound]))
                } else {
                    let end = self.terms.add(&[offset, TermId::ONE]);
                    [pair[1], pair[0]].map(|bound| self.terms.sub(end, bound))
                };
                let [plain, sum] = [[pair[0], pair[1]], moved].map(|range| {
                    let args = [array, self.lift(range[0]), self.lift(range[1])];
                    self.terms.node(Op::Sum, &args)
                });
                if added.shifts.insert((sum, offset)) {
                    let (step, shifted) = self.shifted(sum, offset, is_rising);
                    added.shifted.extend([plain, sum, shifted]);
                    let [plain, sum, shifted] = [plain, sum, shifted].map(|it| self.lower(it));
                    let conclusion = self.terms.equal(sum, shifted);
                    self.add(step, conclusion);
                    self.scan(plain);
                }
            }
        }
    }

    /// Names an integer beyond each end of a group's bounds and cells, where its sums and sets have ended.
    pub fn name_tails(&mut self, added: &mut Additions, group: &Group, candidate: &mut Valuation) {
        let mut sums = group.sums.clone();
        sums.retain(|&sum| self.terms.args(sum).len() == 1 && self.are_finite(&[sum]) == TermId::TRUE);
        for &read in &group.anatomy.reads {
            let Some(&table) = self.terms.args(read).first().filter(|_| self.terms.op(read) == Op::Select)
            else {
                continue;
            };
            let written = self.lift(table);
            match self.terms.sort(self.terms.sort_of(written)) {
                _ if !self.ground.binders.is_closed(self.terms, written) => {}
                Sort::Set(SortId::INT) => sums.push(self.terms.node(Op::Set(SetOp::Card), &[written])),
                Sort::Bag(SortId::INT) => sums.push(self.terms.node(Op::Bag(BagOp::Card), &[written])),
                _ => {}
            }
        }
        let marks = [&group.anatomy.bounds[..], &group.anatomy.points, &[TermId::ZERO]].concat();
        if group.laws.iter().all(|law| law.step.is_none()) {
            return;
        }
        for is_above in [true, false] {
            let height = |&&mark: &&TermId| {
                if is_above { candidate.int(self.terms, mark) } else { -candidate.int(self.terms, mark) }
            };
            let bound = *marks.iter().max_by_key(height).unwrap_or(&TermId::ZERO);
            if added.tails.insert((bound, is_above, sums.clone())) {
                let index = self.terms.fresh(SortId::INT);
                let mut parts =
                    vec![if is_above { self.terms.lt(bound, index) } else { self.terms.lt(index, bound) }];
                for &sum in &sums {
                    let summand = self.ground.summand(self.terms, sum, index);
                    parts.push(self.terms.equal(summand, TermId::ZERO));
                }
                let (conclusion, bound) = (self.terms.and(&parts), self.lift(bound));
                self.add(Step::Outside { index, is_above, bound, sums: sums.clone() }, conclusion);
                self.note_index(index);
            }
        }
    }
}
