//! The first search's laws that restate one sum by others: factors, quotients, splits, shifts and strides.

use super::accumulation::Accumulation;
use super::prover::Prover;
use crate::base::Set;
use crate::budget::Stop;
use crate::lemma::Summation;
use crate::lemma::laws::{Grouping, Law};
use crate::term::{Op, SortId, Substitution, TermId, TermStore};

impl Prover<'_> {
    /// The sums of a law's formula that are `sum` or were built over its variable, with `sum` first.
    fn parts_of(&self, formula: TermId, sum: Summation) -> Vec<TermId> {
        let terms = &*self.terms;
        let (mut pending, mut seen, mut parts) = (vec![formula], Set::from_iter([sum.term]), vec![sum.term]);
        while let Some(term) = pending.pop() {
            match (terms.op(term), terms.args(term)) {
                _ if !seen.insert(term) => {}
                (Op::Sum | Op::Count, &[array, ..]) => {
                    parts.extend((terms.args(array).first() == Some(&sum.variable)).then_some(term))
                }
                (op, args) if op.bound_variables() == 0 => pending.extend(args),
                _ => {}
            }
        }
        parts
    }

    /// Whether the checker can read the sums, and sees all that their summands are made of.
    pub fn are_plain(&mut self, sums: &[TermId]) -> bool {
        let cursor = self.sum_cursor(sums[0]);
        self.can_write(sums) && {
            let summands: Vec<TermId> =
                sums.iter().map(|&sum| self.ground.summand(self.terms, sum, cursor)).collect();
            self.anatomy(cursor, &summands).nested.is_empty()
        }
    }

    pub fn replay_reshaping(&mut self, law: &Law, sum: Summation) -> Result<(), Stop> {
        let formula = law.formula(self.terms);
        let mut sums = self.parts_of(formula, sum);
        if Summation::of(self.terms, sum.term).is_none()
            || !self.can_write(&[formula])
            || !self.are_plain(&sums)
        {
            return Ok(());
        }
        for &part in &sums {
            self.admit(part, TermId::TRUE)?;
        }
        let lowered = self.lower(formula);
        let constants: Vec<TermId> = sums.iter().map(|&it| self.lower(it)).collect();
        let relation = |terms: &mut TermStore, totals: &[TermId]| {
            Substitution::new(constants.iter().copied().zip(totals.iter().copied())).apply(terms, lowered)
        };
        match (law, &mut sums[..]) {
            _ if lowered == TermId::TRUE => return Ok(()),
            (&Law::Stride { modulus, .. }, [whole, ..]) => {
                let (size, block) = (i64::from(modulus), self.terms.fresh(SortId::INT));
                let operands = [sum.variable, self.terms.numeral(size)];
                let key = self.terms.node(Op::Div, &operands);
                *whole = self.regrouped(Grouping { sum, key });
                self.relate_cells(&sums, &[], block, relation);
                self.spell_out(sums[0], size, block);
                return Ok(());
            }
            (&Law::Shift { offset, is_reversed, .. }, [_, moved]) => {
                let (step, shifted) = self.shifted(*moved, offset, !is_reversed);
                let sides = [std::mem::replace(moved, shifted), shifted].map(|it| self.lower(it));
                let conclusion = self.terms.equal(sides[0], sides[1]);
                self.add_quietly(step, conclusion);
            }
            (Law::Shift { .. }, _) => return Ok(()),
            _ => {}
        }
        let (step, conclusion) = self.accumulate(Accumulation::plain(&sums, &[]), relation);
        self.add_quietly(step, conclusion);
        Ok(())
    }

    /// For a sum over blocks of `size` indices: that one block is the sum of its members.
    fn spell_out(&mut self, blocks: TermId, size: i64, block: TermId) {
        let member =
            |place: i64| self.terms.weighted_sum(&[size.into(), place.into()], &[block, TermId::ONE]);
        let members: Vec<TermId> = (0..size).map(member).collect();
        let inner = self.ground.summand(self.terms, blocks, block);
        let inner = [self.lift(inner)];
        let (step, conclusion) = self.accumulate(Accumulation::plain(&inner, &members), |terms, totals| {
            terms.equal(totals[0], TermId::ZERO)
        });
        self.add_quietly(step, conclusion);
    }
}
