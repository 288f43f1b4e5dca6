//! Sums compared group by group, and the indices that a count promises.

use super::accumulation::{Accumulation, written_summand};
use super::prover::Prover;
use super::step::Rule;
use crate::base::Map;
use crate::budget::Stop;
use crate::lemma::Summation;
use crate::lemma::laws::Grouping;
use crate::term::{Op, TermId, TermStore, rewrite};

impl Prover<'_> {
    /// Whether the checker can read a grouping of the first search, and knows its sum to be finite if that matters.
    fn is_usable(&mut self, Grouping { sum, key }: Grouping) -> bool {
        Summation::of(self.terms, sum.term).is_some() && self.can_write(&[sum.term, key]) && {
            self.doubt_finiteness(sum.term);
            key == sum.variable || self.are_finite(&[sum.term]) == TermId::TRUE
        }
    }

    /// The sum of the groups, which a step equates with the sum itself.
    pub fn regrouped(&mut self, Grouping { sum, key }: Grouping) -> TermId {
        let whole = self.lower(sum.term);
        self.scan(whole);
        if key == sum.variable {
            return sum.term;
        }
        let (terms, index) = (&mut *self.terms, sum.variable);
        let (group, args) = (terms.variable("v", terms.sort_of(key)), terms.copy_args(sum.term));
        let summand = written_summand(terms, &args, index);
        let cases = [terms.node(Op::Eq, &[key, group]), summand, terms.zero(terms.sort_of(summand))];
        let share = terms.node(Op::Ite, &cases);
        let nested = [index, group].into_iter().fold(share, |body, variable| {
            let summands = terms.node(Op::Lambda, &[variable, body]);
            terms.node(Op::Sum, &[summands])
        });
        let (keys, groups) = (terms.node(Op::Lambda, &[index, key]), self.lower(nested));
        let conclusion = self.terms.equal(whole, groups);
        self.add(Rule::Regroup.at(&[sum.term, keys]), conclusion);
        nested
    }

    /// The first sum is at most the second, unless it is larger in the group `witness`.
    pub fn compare_groups(&mut self, groupings: [Grouping; 2], witness: TermId) -> Result<(), Stop> {
        if !groupings.iter().all(|&it| self.is_usable(it)) {
            return Ok(());
        }
        groupings.iter().try_for_each(|it| self.admit(it.sum.term, TermId::TRUE))?;
        let sums = groupings.map(|grouping| self.regrouped(grouping));
        self.relate_cells(&sums, &[], witness, |terms, totals| terms.le(totals[0], totals[1]));
        for (grouping, groups) in groupings.into_iter().zip(sums) {
            if let Some((factor, members)) = grouping.factored(self.terms, witness)
                && Summation::of(self.terms, members.term).is_some()
            {
                let (group, factor) = (self.ground.summand(self.terms, groups, witness), self.lower(factor));
                let both = [self.lift(group), members.term];
                if self.are_plain(&both) {
                    let counts = self.terms.differ(factor, TermId::ZERO);
                    self.admit(members.term, counts)?;
                    self.take_out(factor, both);
                }
            }
        }
        Ok(())
    }

    /// The first sum is a lowered `factor` times the second, as it is at every index.
    pub fn take_out(&mut self, factor: TermId, sums: [TermId; 2]) {
        let (step, conclusion) = self.accumulate(Accumulation::plain(&sums, &[]), |terms, totals| {
            let product = terms.mul(&[factor, totals[1]]);
            terms.equal(totals[0], product)
        });
        self.add_quietly(step, conclusion);
    }

    /// Where the inner body picks the indices of one key, the nested sum is a regrouping.
    pub fn regroup_nested(&mut self, outer: Summation, inner: Summation) {
        let terms = &mut *self.terms;
        for atom in terms.subterms(&[inner.body]) {
            let (Op::Eq, &[a, b]) = (terms.op(atom), terms.args(atom)) else { continue };
            let Some(key) =
                [(a, b), (b, a)].into_iter().find(|sides| sides.1 == outer.variable).map(|it| it.0)
            else {
                continue;
            };
            let body =
                rewrite(terms, inner.body, &mut Map::from_iter([(atom, TermId::TRUE)]), &mut |_, _| true);
            let sum = inner.with_body(terms, body);
            let keys = terms.node(Op::Lambda, &[sum.variable, key]);
            if [sum.term, keys].iter().all(|&it| self.ground.binders.is_closed(self.terms, it))
                && self.is_usable(Grouping { sum, key })
            {
                self.regrouped(Grouping { sum, key });
            }
            return;
        }
    }

    /// A count is made up by the two witnesses, or else each is a further index that counts.
    pub fn name_members(&mut self, count: Summation, witnesses: [TermId; 2]) {
        if !self.is_usable(Grouping { sum: count, key: count.variable }) {
            return;
        }
        for known in [0, 1] {
            let exceptions: Vec<TermId> = witnesses[..known].iter().map(|&it| self.lower(it)).collect();
            self.relate_cells(&[count.term], &exceptions, witnesses[known], |terms, totals| {
                terms.equal(totals[0], TermId::ZERO)
            });
        }
    }

    /// A relation that addition keeps holds of the sums less their exceptions, or fails of the summands at `witness`.
    pub fn relate_cells(
        &mut self,
        sums: &[TermId],
        exceptions: &[TermId],
        witness: TermId,
        relation: impl Fn(&mut TermStore, &[TermId]) -> TermId,
    ) {
        let cursor = self.sum_cursor(sums[0]);
        let summands: Vec<TermId> =
            sums.iter().map(|&sum| self.ground.summand(self.terms, sum, cursor)).collect();
        let index = self.lower(cursor);
        let mut cases: Vec<TermId> = exceptions.iter().map(|&it| self.terms.equal(index, it)).collect();
        cases.push(relation(self.terms, &summands));
        let holds = self.terms.or(&cases);
        let predicate = self.abstracted(cursor, holds);
        let source = self.terms.node(Op::Forall, &self.terms.copy_args(predicate));
        let fact = self.fact(source);
        let (step, conclusion) = self.witness(fact, witness);
        self.add_quietly(step, conclusion);
        let case = self.case(fact, witness);
        self.scan(case);
        let steps = vec![Rule::Instance.at(&[source, cursor])];
        let (step, conclusion) =
            self.accumulate(Accumulation { sums, exceptions, premise: fact.atom, steps }, relation);
        self.add(step, conclusion);
    }
}
