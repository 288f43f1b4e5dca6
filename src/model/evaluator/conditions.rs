//! Side conditions: what a term demands of a model by occurring at all, even where its value is idle.

use super::Evaluator;
use crate::base::deep;
use crate::budget::Stop;
use crate::term::{BagOp, Op, SetOp, TermId};

impl Evaluator<'_> {
    pub(super) fn is_admissible(&mut self, term: TermId) -> Result<bool, Stop> {
        if !self.terms.has_extension(term) || matches!(self.terms.op(term), Op::Trigger | Op::NoTrigger) {
            return Ok(true);
        }
        if let Some(&admissible) = self.admissible.get(&term) {
            return Ok(admissible);
        }
        self.budget.tick()?;
        let mut admissible = true;
        for &arg in self.terms.args(term) {
            admissible = admissible && deep(|| self.is_admissible(arg))?;
        }
        admissible = admissible && self.meets_own_condition(term)?;
        self.admissible.insert(term, admissible);
        Ok(admissible)
    }

    fn meets_own_condition(&mut self, term: TermId) -> Result<bool, Stop> {
        Ok(match (self.terms.op(term), self.terms.args(term)) {
            (Op::Apply(function), _) => self.interpretation(function).is_some(),
            (Op::Set(SetOp::Universe(_) | SetOp::Complement), _) => {
                self.universe(self.terms.sort_of(term)).is_some()
            }
            // Under a binder, these are checked wherever their value is used.
            (Op::Sum | Op::Count | Op::Bag(BagOp::FromArray), [_]) => {
                !self.is_closed(term) || self.steady(term)?.is_some()
            }
            _ => true,
        })
    }
}
