//! Side conditions: what a term demands of a model by occurring at all, even where its value is idle.

use super::Evaluator;
use crate::base::{Set, deep};
use crate::budget::Stop;
use crate::term::{BagOp, Op, SetOp, Sort, SortId, TermId};

/// What the formulas so far demand of `set.universe`.
#[derive(Default)]
pub(super) struct Universes {
    /// Each term that was looked at, with whether it stood under a binder.
    seen: Set<(TermId, bool)>,
    /// The sorts whose universes are used.
    used: Set<SortId>,
    /// The named sets that are not yet known to lie in their universes.
    sets: Vec<TermId>,
}

impl Evaluator<'_> {
    /// A universe that any formula uses holds each set that any names outside binders, and that no set
    /// operator builds.
    pub(super) fn respects_universes(&mut self, formula: TermId) -> Result<bool, Stop> {
        let (terms, mut pending) = (self.terms, vec![(formula, false)]);
        while let Some((term, is_bound)) = pending.pop() {
            if !terms.has_collection(term) || !self.universes.seen.insert((term, is_bound)) {
                continue;
            }
            let (op, sort) = (terms.op(term), terms.sort_of(term));
            let is_named = match op {
                Op::Apply(function) => !terms.function(function).name.is_empty(),
                _ => matches!(op, Op::Select | Op::Field(_)),
            };
            if let Op::Set(SetOp::Universe(_) | SetOp::Complement) = op {
                self.universes.used.insert(sort);
            } else if is_named && !is_bound && matches!(terms.sort(sort), Sort::Set(_)) {
                self.universes.sets.push(term);
            }
            pending.extend(terms.args(term).iter().map(|&arg| (arg, is_bound || op.bound_variables() > 0)));
        }
        let Universes { used, sets, .. } = &mut self.universes;
        if used.is_empty() {
            return Ok(true);
        }
        for set in Vec::from_iter(sets.extract_if(.., |set| used.contains(&terms.sort_of(*set)))) {
            if self.lies_in_universe(set)? != Some(true) {
                return Ok(false);
            }
        }
        Ok(true)
    }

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
            (Op::Sum | Op::Count | Op::Bag(BagOp::FromArray) | Op::Set(SetOp::FromArray), [_]) => {
                !self.is_closed(term) || self.steady(term)?.is_some()
            }
            _ => true,
        })
    }
}
