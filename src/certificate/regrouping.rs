//! Sums compared group by group, and the indices that a count promises.

use super::accumulation::Accumulation;
use super::binders::rewrite;
use super::ground::written_read;
use super::prover::Prover;
use super::step::Rule;
use crate::base::Map;
use crate::lemma::Summation;
use crate::lemma::laws::Grouping;
use crate::term::{Op, SortId, TermId, TermStore};

impl Prover<'_> {
    /// Whether the checker knows a sum of the first search to be finite, and can read it.
    fn is_usable(&mut self, sum: Summation) -> bool {
        let is_sum =
            Summation::of(self.terms, sum.term).is_some() && self.terms.sort_of(sum.term) == SortId::INT;
        is_sum
            && self.can_write(&[sum.term])
            && (sum.range.is_some() || self.inventory.sums.contains(&sum.term))
    }

    /// The sum of the groups, which a step equates with the sum itself.
    fn regrouped(&mut self, Grouping { sum, key }: Grouping) -> TermId {
        let whole = self.lower(sum.term);
        self.scan(whole);
        if key == sum.variable {
            return sum.term;
        }
        let (terms, index) = (&mut *self.terms, sum.variable);
        let (group, args) = (terms.variable("v", terms.sort_of(key)), terms.copy_args(sum.term));
        let mut summand = written_read(terms, args[0], index);
        if terms.sort_of(summand) == SortId::BOOL {
            summand = terms.node(Op::Ite, &[summand, TermId::ONE, TermId::ZERO]);
        }
        if let [_, low, high] = args[..] {
            let bounds = [terms.node(Op::Le, &[low, index]), terms.node(Op::Lt, &[index, high])];
            let inside = terms.node(Op::And, &bounds);
            summand = terms.node(Op::Ite, &[inside, summand, TermId::ZERO]);
        }
        let belongs = terms.node(Op::Eq, &[key, group]);
        let share = terms.node(Op::Ite, &[belongs, summand, TermId::ZERO]);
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
    pub fn compare_groups(&mut self, groupings: [Grouping; 2], witness: TermId) {
        if groupings.iter().all(|it| self.is_usable(it.sum) && self.can_write(&[it.key])) {
            let sums = groupings.map(|grouping| self.regrouped(grouping));
            self.relate_cells(&sums, &[], witness, |terms, totals| terms.le(totals[0], totals[1]));
        }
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
                && self.is_usable(sum)
            {
                self.regrouped(Grouping { sum, key });
            }
            return;
        }
    }

    /// A count is made up by the two witnesses, or else each is a further index that counts.
    pub fn name_members(&mut self, count: Summation, witnesses: [TermId; 2]) {
        for known in [0, 1].into_iter().filter(|_| self.is_usable(count)).collect::<Vec<_>>() {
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
