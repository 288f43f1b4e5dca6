//! Quantifiers over several indices that are only read at and compared, as in "the array is sorted".
//!
//! Run edges and bounds cut the line into pieces. The body sees only which piece each of its `n` variables
//! is in and how they are ordered, so the cells within `n` of a cut stand for all.

use std::collections::BTreeSet;

use super::{Evaluator, Partial, known};
use crate::base::Set;
use crate::model::{Interpretation, Value};
use crate::number::Int;
use crate::term::{BagOp, Op, SetOp, SortId, TermId};

const MOST_TUPLES: usize = 4_000_000;

impl Evaluator<'_> {
    /// As `search`, for a closed quantifier of that shape; undetermined for any other.
    pub(super) fn search_tuples(&mut self, quantifier: TermId, wanted: bool) -> Partial<bool> {
        let terms = self.terms;
        let sort = terms.sort_of(terms.args(quantifier)[0]);
        let (mut variables, mut body) = (Vec::new(), quantifier);
        while terms.op(body) == terms.op(quantifier) && terms.sort_of(terms.args(body)[0]) == sort {
            variables.push(terms.args(body)[0]);
            body = terms.args(body)[1];
            if variables.len() > 8 {
                return Ok(None);
            }
        }
        if terms.op(body) == Op::Guided {
            body = terms.args(body)[0];
        }
        let is_line = sort != SortId::BOOL && terms.sort(sort).has_positions();
        if variables.len() < 2 || !is_line || !self.is_closed(quantifier) {
            return Ok(None);
        }
        let (domain, width) = (self.model.domain(terms, sort), variables.len() as i64);
        let cuts = known!(self.cuts(body));
        let near = cuts.iter().flat_map(|cut| (-width..width).map(move |offset| cut + Int::from(offset)));
        let cells = Vec::from_iter(near.filter(|cell| domain.contains(cell)).collect::<BTreeSet<Int>>());
        let Some(tuples) = cells.len().checked_pow(width as u32).filter(|&count| count <= MOST_TUPLES) else {
            return Ok(None);
        };
        for mut digits in 0..tuples {
            let bindings = variables.iter().map(|&variable| {
                let cell = cells[digits % cells.len()].clone();
                digits /= cells.len();
                (variable, Value::at(sort, cell).into())
            });
            self.budget.tick()?;
            if known!(self.with_bindings(bindings, |this| this.truth(body))) == wanted {
                return Ok(Some(true));
            }
        }
        Ok(Some(false))
    }

    /// The positions at which a piece starts, with 0, unless `body` uses a variable in some other way.
    fn cuts(&mut self, body: TermId) -> Partial<Vec<Int>> {
        let terms = self.terms;
        let is_variable = |term: &TermId| matches!(terms.op(*term), Op::Var(_));
        let around = |position: Int| [&position + Int::ONE, position];
        let (mut cuts, mut pending, mut seen) = (vec![Int::ZERO], vec![body], Set::default());
        while let Some(term) = pending.pop() {
            if self.is_closed(term) || !seen.insert(term) {
                continue;
            }
            let (op, args) = (terms.op(term), terms.args(term));
            let others = args.iter().copied().filter(|arg| !is_variable(arg));
            if op.bound_variables() > 0 {
                return Ok(None);
            } else if !args.iter().any(is_variable) {
                pending.extend(others);
                continue;
            } else if !others.clone().all(|other| self.is_closed(other)) {
                return Ok(None);
            }
            match op {
                Op::Le | Op::Lt | Op::Eq | Op::Distinct => {
                    for bound in others {
                        cuts.extend(around(known!(self.integer(bound))));
                    }
                }
                Op::Select | Op::Set(SetOp::Member) | Op::Bag(BagOp::Count) => {
                    for array in others {
                        cuts.extend(known!(self.array(array)).steps().iter().map(|(start, _)| start.clone()));
                    }
                }
                Op::Apply(function) if terms.recursion(function).is_none() => match self
                    .interpretation(function)
                    .as_deref()
                {
                    Some(Interpretation::Pointwise(array)) => {
                        cuts.extend(array.steps().iter().map(|(start, _)| start.clone()));
                    }
                    Some(Interpretation::Table { entries, .. }) => {
                        cuts.extend(entries.keys().flatten().filter_map(Value::position).flat_map(around));
                    }
                    Some(Interpretation::Constant(_)) => {}
                    Some(Interpretation::Defined { .. }) | None => return Ok(None),
                },
                _ => return Ok(None),
            }
        }
        Ok(Some(cuts))
    }
}
