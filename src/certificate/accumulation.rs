//! The steps on sums, each with its lowered conclusion.

use super::ground::{index_sort, or_zero, written_read};
use super::prover::Prover;
use super::step::{Cell, Rule, Step};
use crate::budget::Stop;
use crate::term::{Op, Sort, SortId, Substitution, TermId, TermStore};

/// What a sum with these arguments gets from an index, spelled as the checker spells it.
pub fn written_summand(terms: &mut TermStore, args: &[TermId], index: TermId) -> TermId {
    let mut summand = written_read(terms, args[0], index);
    if terms.sort_of(summand) == SortId::BOOL {
        summand = terms.node(Op::Ite, &[summand, TermId::ONE, TermId::ZERO]);
    }
    let [_, low, high] = *args else { return summand };
    let bounds = [terms.node(Op::Le, &[low, index]), terms.node(Op::Lt, &[index, high])];
    let cases = [terms.node(Op::And, &bounds), summand, terms.zero(terms.sort_of(summand))];
    terms.node(Op::Ite, &cases)
}

/// Some sums, to be related at every index but the exceptions.
pub struct Accumulation<'a> {
    pub sums: &'a [TermId],
    /// Lowered, as is the premise.
    pub exceptions: &'a [TermId],
    pub premise: TermId,
    /// What the obligation needs to know of its index.
    pub steps: Vec<Step>,
}

impl<'a> Accumulation<'a> {
    /// Without a premise.
    pub fn plain(sums: &'a [TermId], exceptions: &'a [TermId]) -> Self {
        Accumulation { sums, exceptions, premise: TermId::TRUE, steps: Vec::new() }
    }
}

impl Prover<'_> {
    pub fn sum_cursor(&mut self, sum: TermId) -> TermId {
        let sort = index_sort(self.terms, self.terms.args(sum)[0]);
        self.ground.cursor(self.terms, sort)
    }

    /// The step by which `property` holds of the sums less their exceptions. It drops sums that do not matter.
    pub fn accumulate(
        &mut self,
        Accumulation { sums, exceptions, premise, steps }: Accumulation,
        property: impl FnOnce(&mut TermStore, &[TermId]) -> TermId,
    ) -> (Step, TermId) {
        let variables: Vec<TermId> =
            sums.iter().map(|&sum| self.terms.variable("u", self.terms.sort_of(sum))).collect();
        let property = property(self.terms, &variables);
        let mentioned = self.terms.subterms(&[property]);
        let mut pairs: Vec<(TermId, TermId)> = variables.into_iter().zip(sums.iter().copied()).collect();
        pairs.retain(|pair| {
            mentioned.contains(&pair.0) || pair.1 == sums[0] && self.terms.args(property).is_empty()
        });
        let written: Vec<TermId> = exceptions.iter().map(|&index| self.lift(index)).collect();
        let mut are_first = Vec::new();
        for (position, &index) in exceptions.iter().enumerate() {
            let differences: Vec<TermId> =
                exceptions[..position].iter().map(|&it| self.terms.differ(it, index)).collect();
            are_first.push(self.terms.and(&differences));
        }
        let mut rests = Vec::new();
        for &(variable, sum) in &pairs {
            let mut rest = self.lower(sum);
            for (&index, &is_first) in written.iter().zip(&are_first) {
                let summand = self.ground.summand(self.terms, sum, index);
                let share = or_zero(self.terms, is_first, summand);
                rest = self.terms.sub(rest, share);
            }
            rests.push((variable, rest));
        }
        let claim = Substitution::new(rests).apply(self.terms, property);
        let premises = [self.are_finite(&pairs.iter().map(|pair| pair.1).collect::<Vec<_>>()), premise];
        let (premises, invariant) = (self.terms.and(&premises), self.terms.implies(premise, property));
        let cell = Cell { cursor: self.sum_cursor(sums[0]), steps };
        let step =
            Step::Accumulate { sums: pairs, exceptions: written, invariant: self.lift(invariant), cell };
        (step, self.terms.implies(premises, claim))
    }

    /// Adds the step by which `sum` is finite, because its summand is 0 wherever those of the others are.
    pub fn bound_support(
        &mut self,
        sum: TermId,
        Accumulation { sums, exceptions, premise, steps }: &Accumulation,
    ) {
        let premises = [self.are_finite(sums), *premise];
        let (premises, is_finite) = (self.terms.and(&premises), self.are_finite(&[sum]));
        let (exceptions, premise) =
            (exceptions.iter().map(|&it| self.lift(it)).collect(), self.lift(*premise));
        let cell = Cell { cursor: self.sum_cursor(sum), steps: steps.clone() };
        let conclusion = self.terms.implies(premises, is_finite);
        self.add_quietly(Step::Finite { sum, others: sums.to_vec(), exceptions, premise, cell }, conclusion);
    }

    /// Takes in a sum of the first search. If the script does not state it, it is finite where its summand
    /// vanishes with those of known sums, given `premise` and that it divides by no 0.
    pub fn admit(&mut self, sum: TermId, premise: TermId) -> Result<(), Stop> {
        self.doubt_finiteness(sum);
        let (cursor, constant) = (self.sum_cursor(sum), self.lower(sum));
        if self.are_finite(&[sum]) != TermId::TRUE && !self.is_scanned_within(constant) {
            let (mut others, mut zeros) = (self.inventory.sums.clone(), Vec::new());
            others.retain(|&other| self.sum_cursor(other) == cursor);
            for &other in &others {
                let summand = self.ground.summand(self.terms, other, cursor);
                zeros.push(self.terms.equal(summand, TermId::ZERO));
            }
            let (summand, mut premises) = (self.ground.summand(self.terms, sum, cursor), vec![premise]);
            for term in self.terms.subterms(&[summand]) {
                if let (Op::Div | Op::Mod | Op::Quotient, &[_, divisor]) =
                    (self.terms.op(term), self.terms.args(term))
                    && !self.varies(divisor)
                {
                    premises.push(self.terms.differ(divisor, TermId::ZERO));
                }
            }
            let denial = [&zeros[..], &premises, &[self.terms.differ(summand, TermId::ZERO)]].concat();
            if let Some(core) = self.conflict(&denial)? {
                let sums: Vec<TermId> =
                    others.into_iter().zip(zeros).filter(|it| core.contains(&it.1)).map(|it| it.0).collect();
                premises.retain(|it| core.contains(it));
                let premise = self.terms.and(&premises);
                self.bound_support(sum, &Accumulation { premise, ..Accumulation::plain(&sums, &[]) });
            }
        }
        self.scan(constant);
        Ok(())
    }

    /// The array with a lowered term over the cursor as its element.
    pub fn abstracted(&mut self, cursor: TermId, element: TermId) -> TermId {
        let (variable, element) = (self.terms.variable("i", self.terms.sort_of(cursor)), self.lift(element));
        let body = self.ground.binders.bind(self.terms, element, cursor, variable);
        self.terms.node(Op::Lambda, &[variable, body])
    }

    /// The sum of a lowered term over the cursor.
    pub fn new_sum(&mut self, cursor: TermId, summand: TermId) -> TermId {
        let array = self.abstracted(cursor, summand);
        let sum = self.terms.node(Op::Sum, &[array]);
        self.doubt_finiteness(sum);
        sum
    }

    /// The step that takes a bounded sum over `offset + i` or `offset - i`, and the sum that it then is.
    pub fn shifted(&mut self, sum: TermId, offset: TermId, is_rising: bool) -> (Step, TermId) {
        let (offset, args, terms) = (self.lift(offset), self.terms.copy_args(sum), &mut *self.terms);
        let variable = terms.variable("i", SortId::INT);
        let place = terms.node(if is_rising { Op::Add } else { Op::Sub }, &[offset, variable]);
        let summand = written_summand(terms, &args, place);
        let summands = terms.node(Op::Lambda, &[variable, summand]);
        (Step::Shift { sum, is_reversed: !is_rising, offset }, terms.node(Op::Sum, &[summands]))
    }

    /// The count of the integers from `low` up to `high`, which are lowered.
    pub fn length(&mut self, low: TermId, high: TermId) -> TermId {
        let bounds = [self.lift(low), self.lift(high)];
        let sort = self.terms.intern_sort(Sort::Array { index: SortId::INT, element: SortId::INT });
        let ones = self.terms.node(Op::ConstArray(sort), &[TermId::ONE]);
        self.terms.node(Op::Sum, &[ones, bounds[0], bounds[1]])
    }

    /// The step that gives the value of such a count.
    pub fn measure(&mut self, length: TermId) -> (Step, TermId) {
        let bounds = [self.terms.args(length)[1], self.terms.args(length)[2]];
        let [low, high, sum] = [bounds[0], bounds[1], length].map(|term| self.lower(term));
        let (is_ordered, difference) = (self.terms.le(low, high), self.terms.sub(high, low));
        let value = or_zero(self.terms, is_ordered, difference);
        (Rule::Length.at(&bounds), self.terms.equal(sum, value))
    }
}
