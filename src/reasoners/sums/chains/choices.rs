//! Totals that change under a condition, as by a mint that may revert.
//!
//! The sum of a ledger and the supply that a script keeps beside it are then two chains of `ite`, and comparing their
//! ends takes a case for every path. Each link is restated as its second branch plus a term that both chains share,
//! and the simplex adds those up.

use crate::base::Set;
use crate::budget::Stop;
use crate::lemma::sums::SumRule;
use crate::number::Int;
use crate::reasoners::sums::lower::Lowering;
use crate::term::{Op, SortId, TermId};
use crate::tuning::{MANY_READS, SHORT_SUM};

#[derive(Clone, Default)]
pub struct Choices {
    /// The conditions under which totals change, and how many totals those are from.
    conditions: Set<TermId>,
    totals: usize,
    /// The engine's integer `ite` terms that have none of those conditions.
    waiting: Vec<TermId>,
}

impl Choices {
    /// The lemmas that are due once the engine has encoded `news`. They must come before the search does.
    pub fn notice(&mut self, lowering: &mut Lowering, news: &[TermId]) -> Result<Vec<SumRule>, Stop> {
        let (terms, mut first) = (&*lowering.terms, self.waiting.len());
        self.waiting
            .extend(news.iter().filter(|&&it| terms.op(it) == Op::Ite && terms.sort_of(it) == SortId::INT));
        if lowering.notes.sums.choices.len() < MANY_READS {
            return Ok(Vec::new());
        }
        while let Some(&total) = lowering.notes.sums.choices.get(self.totals) {
            self.conditions.insert(parts(lowering, total)[0]);
            (self.totals, first) = (self.totals + 1, 0);
        }
        let mut rules = Vec::new();
        for choice in self.waiting.split_off(first) {
            lowering.budget.tick()?;
            match parts(lowering, choice) {
                parts if self.conditions.contains(&parts[0]) => rules.extend(open(lowering, choice, parts)),
                _ => self.waiting.push(choice),
            }
        }
        Ok(rules)
    }
}

fn open(
    lowering: &mut Lowering,
    choice: TermId,
    [condition, then, otherwise]: [TermId; 3],
) -> Option<SumRule> {
    let terms = &mut *lowering.terms;
    let change = Some(terms.difference(then, otherwise)).filter(|it| it.monomials.len() <= SHORT_SUM)?;
    let is_falling = change.monomials.first().map_or(&change.constant, |monomial| &monomial.1).is_negative();
    let size = change.content().gcd(&change.constant).max(Int::ONE);
    let factor = if is_falling { -size } else { size };
    let change = terms.linear_term(&change.divided(&factor)?);
    let shared = terms.ite(condition, change, TermId::ZERO);
    let opened = terms.weighted_sum(&[Int::ONE, factor], &[otherwise, shared]);
    (opened != choice).then_some(SumRule::Choice { choice, opened })
}

/// The condition of an `ite` in its normal form, which is no negation, and the branches to go with that.
fn parts(lowering: &mut Lowering, choice: TermId) -> [TermId; 3] {
    let args = lowering.terms.copy_args(choice);
    let condition = lowering.normal_condition(args[0]);
    match (lowering.terms.op(condition), lowering.terms.args(condition)) {
        (Op::Not, &[opposite]) => [opposite, args[2], args[1]],
        _ => [condition, args[1], args[2]],
    }
}
