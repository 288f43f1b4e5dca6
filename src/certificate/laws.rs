//! Laws that take several steps: telescoping, closed forms, prefixes, and nested sums that differ in few rows.

use std::collections::BTreeMap;

use super::accumulation::Accumulation;
use super::group::Group;
use super::prover::Prover;
use super::step::Rule;
use crate::base::Set;
use crate::budget::Stop;
use crate::lemma::Summation;
use crate::lemma::laws::{Law, POWER_SUMS};
use crate::number::Int;
use crate::term::{Op, SortId, TermId};
use crate::tuning::{FEWEST_PREFIXED_RANGES, MOST_FRAMED_SUMS};

impl Prover<'_> {
    /// Derives a law of the first search.
    pub fn replay_law(&mut self, law: &Law) -> Result<(), Stop> {
        match *law {
            Law::Telescope { steps, value, witness } => self.telescope(steps, value, witness),
            Law::Power { sum, exponent } => {
                let ((denominator, coefficients), terms) = (POWER_SUMS[exponent], &mut *self.terms);
                let powers: Vec<TermId> =
                    (1..=coefficients.len()).map(|power| terms.mul(&vec![sum.variable; power])).collect();
                let value = terms
                    .weighted_sum(&coefficients.iter().map(|&it| Int::from(it)).collect::<Vec<_>>(), &powers);
                let (body, witness) = (terms.scale(&denominator.into(), sum.body), terms.fresh(SortId::INT));
                self.telescope(Summation { body, ..sum }, value, witness);
            }
            Law::Regroup { groupings, witness } => self.compare_groups(groupings, witness)?,
            Law::Members { count, witnesses } => self.name_members(count, witnesses),
            Law::Swap { outer, inner, .. } => {
                self.regroup_nested(outer, inner);
                self.swap(outer, inner);
            }
            Law::Factor { sum, .. }
            | Law::Rewrite { sum, .. }
            | Law::Divide { sum }
            | Law::Shift { sum, .. }
            | Law::Split { sum, .. }
            | Law::Stride { sum, .. } => self.replay_reshaping(law, sum)?,
            // Cuts and `frame` find these.
            Law::Frame { .. } => {}
        }
        Ok(())
    }

    /// `value(high) - value(low)` is the sum of `steps`, unless it rises by something else at `witness`.
    fn telescope(&mut self, steps: Summation, value: TermId, witness: TermId) {
        let Some([low, high]) = steps.range else { return };
        if self.terms.sort_of(value) != self.terms.sort_of(steps.body)
            || !self.can_write(&[steps.body, value, low, high])
        {
            return;
        }
        let (index, terms) = (steps.variable, &mut *self.terms);
        let [next, after_low, after_high] =
            [index, low, high].map(|it| terms.node(Op::Add, &[TermId::ONE, it]));
        let later = self.ground.binders.bind(terms, value, index, next);
        let (rise, bounds) = (
            terms.node(Op::Sub, &[later, value]),
            [terms.node(Op::Le, &[low, index]), terms.node(Op::Lt, &[index, high])],
        );
        let sides = [terms.node(Op::And, &bounds), terms.node(Op::Eq, &[rise, steps.body])];
        let body = terms.node(Op::Implies, &sides);
        let (recurrence, is_ordered) =
            (terms.node(Op::Forall, &[index, body]), terms.node(Op::Le, &[low, high]));
        let [values, rises] = [value, steps.body].map(|element| terms.node(Op::Lambda, &[index, element]));
        let ranges = [[values, low, high], [values, after_low, after_high], [rises, low, high]];
        let [before, after, total] = ranges.map(|args| terms.node(Op::Sum, &args));

        let fact = self.fact(recurrence);
        let (step, conclusion) = self.witness(fact, witness);
        self.add_quietly(step, conclusion);
        let case = self.case(fact, witness);
        self.scan(case);
        let (step, shifted) = self.shifted(after, TermId::ONE, true);
        let [left, right, sum, low, high, premise] =
            [after, shifted, total, low, high, is_ordered].map(|it| self.lower(it));
        let conclusion = self.terms.equal(left, right);
        self.add_quietly(step, conclusion);
        let steps = vec![Rule::Instance.at(&[recurrence, self.sum_cursor(total)])];
        let cellwise =
            Accumulation { sums: &[shifted, before, total], exceptions: &[], premise: fact.atom, steps };
        let (step, conclusion) = self.accumulate(cellwise, |terms, totals| {
            let rise = terms.sub(totals[0], totals[1]);
            terms.equal(rise, totals[2])
        });
        self.add_quietly(step, conclusion);
        let inner =
            Accumulation { sums: &[after, before], exceptions: &[low, high], premise, steps: Vec::new() };
        let (step, conclusion) = self.accumulate(inner, |terms, totals| terms.equal(totals[0], totals[1]));
        self.add(step, conclusion);
        self.scan(sum);
    }

    /// Two bounded sums, one within the other, may be taken in either order.
    fn swap(&mut self, outer: Summation, inner: Summation) {
        let (Some(rows), Some(columns), terms) = (outer.range, inner.range, &mut *self.terms) else { return };
        let axes = [(inner.variable, columns), (outer.variable, rows)];
        let matrix = axes.iter().fold(inner.body, |body, axis| terms.node(Op::Lambda, &[axis.0, body]));
        let sides = [axes, [axes[1], axes[0]]].map(|axes| {
            axes.into_iter().fold(inner.body, |body, (variable, [low, high])| {
                let summands = terms.node(Op::Lambda, &[variable, body]);
                terms.node(Op::Sum, &[summands, low, high])
            })
        });
        if self.can_write(&sides) {
            let sides = sides.map(|side| self.lower(side));
            let conclusion = self.terms.equal(sides[0], sides[1]);
            self.add(Rule::Swap.at(&[&[matrix], &rows[..], &columns].concat()), conclusion);
        }
    }

    /// States each of many ranges of an array as a difference of sums from the lowest bound.
    pub fn tie_to_prefixes(&mut self) {
        let mut families: BTreeMap<TermId, Vec<TermId>> = BTreeMap::new();
        for &sum in self.inventory.sums.iter().filter(|&&sum| self.terms.args(sum).len() == 3) {
            families.entry(self.terms.args(sum)[0]).or_default().push(sum);
        }
        for (array, sums) in families.into_iter().filter(|family| family.1.len() >= FEWEST_PREFIXED_RANGES) {
            let [lows, highs] =
                [1, 2].map(|at| sums.iter().map(|&sum| self.terms.args(sum)[at]).collect::<Vec<_>>());
            let Some(&start) = lows.iter().filter(|low| !highs.contains(low)).min() else { continue };
            for ((&sum, low), high) in sums.iter().zip(lows).zip(highs).filter(|entry| entry.0.1 != start) {
                let [before, through] =
                    [low, high].map(|end| self.terms.node(self.terms.op(sum), &[array, start, end]));
                let [start, low, high] = [start, low, high].map(|bound| self.lower(bound));
                let order = [self.terms.le(start, low), self.terms.le(low, high)];
                let premise = self.terms.and(&order);
                let parts = Accumulation {
                    sums: &[before, sum, through],
                    exceptions: &[],
                    premise,
                    steps: Vec::new(),
                };
                let (step, conclusion) = self.accumulate(parts, |terms, totals| {
                    let both = terms.add(&totals[..2]);
                    terms.equal(both, totals[2])
                });
                self.add_quietly(step, conclusion);
            }
        }
    }

    /// Two nested sums agree but for the rows that are written, unless they differ in a row that is then named.
    /// The inner sums of that row are ordinary ones.
    pub fn frame(&mut self, framed: &mut Set<[TermId; 2]>, group: &Group) {
        let mut nested: Vec<(TermId, TermId)> =
            group.sums.iter().copied().zip(group.summands.iter().copied()).collect();
        nested.retain(|&(_, summand)| !self.anatomy(group.cursor, &[summand]).nested.is_empty());
        nested.truncate(MOST_FRAMED_SUMS);
        let pairs = (0..nested.len()).flat_map(|later| (0..later).map(move |earlier| [earlier, later]));
        for pair in pairs {
            let sums = pair.map(|at| nested[at].0);
            if !framed.insert(sums) {
                continue;
            }
            let sort = self.terms.sort_of(group.cursor);
            let mut exceptions = Vec::new();
            for store in self.terms.subterms(&sums) {
                if let (Op::Store, &[_, index, _]) = (self.terms.op(store), self.terms.args(store))
                    && self.terms.sort_of(index) == sort
                    && self.ground.binders.is_closed(self.terms, index)
                {
                    exceptions.push(self.lower(index));
                }
            }
            exceptions.sort_unstable();
            exceptions.dedup();
            let row = self.terms.fresh(sort);
            self.relate_cells(&sums, &exceptions, row, |terms, totals| terms.equal(totals[0], totals[1]));
        }
    }
}
