//! Instances of the facts outside the pointwise fragment. They come last, and in bounded number.

use std::collections::BTreeMap;

use super::Review;
use crate::base::Set;
use crate::budget::Stop;
use crate::collections::lower::{BaseId, FactId};
use crate::engine::{Engine, Outcome};
use crate::model::Value;
use crate::number::Int;
use crate::term::{BagOp, Op, SetOp, SortId, TermId};

const MOST_ROUNDS: u32 = 32;
const MOST_INSTANCES: usize = 3000;
const INSTANCES_PER_FACT_AND_ROUND: usize = 80;
/// A range of at most this many indices is unrolled.
const SHORT_RANGE: i64 = 64;
/// The conflicts and branches spent on finding a counterexample to an arithmetic fact.
const EFFORT: u64 = 1000;

impl Review<'_, '_> {
    /// One round of instances. False if there are none.
    pub(super) fn instantiate_quantifiers(&mut self) -> Result<bool, Stop> {
        self.state.spent.quantifier_rounds += 1;
        if self.state.spent.quantifier_rounds > MOST_ROUNDS {
            return Ok(false);
        }
        let mut chosen = Vec::new();
        for id in (0..self.state.notes.facts.all.len()).map(FactId::new) {
            let fact = &self.state.notes.facts.all[id];
            let guard = fact.guard;
            if fact.body.is_none() && self.state.instances.len() < MOST_INSTANCES && self.holds(guard) {
                self.env.budget.check()?;
                let (mut indices, mut values) = (self.candidates(id)?, Set::default());
                indices.sort_by_key(|&index| !self.state.instances.contains(&(guard, index)));
                indices.retain(|&index| values.insert(self.value(index)));
                indices.retain(|&index| !self.state.instances.contains(&(guard, index)));
                indices.truncate(INSTANCES_PER_FACT_AND_ROUND);
                self.state.instances.extend(indices.iter().map(|&index| (guard, index)));
                chosen.extend(indices.into_iter().map(|index| (id, guard, index)));
            }
        }
        for &(fact, guard, index) in &chosen {
            let instance = self.lowering().fact_at(fact, index)?;
            let lemma = self.env.terms.implies(guard, instance);
            self.learn(lemma);
        }
        Ok(!chosen.is_empty())
    }

    /// Values for the variable of a fact that make one of its subterms meet a term of the problem.
    fn candidates(&mut self, id: FactId) -> Result<Vec<TermId>, Stop> {
        let (variable, formula) =
            (self.state.notes.facts.all[id].variable, self.state.notes.facts.all[id].formula);
        let sort = self.env.terms.sort_of(variable);
        let (mut found, mut bounds, mut reads) = (Vec::new(), Vec::new(), Vec::new());
        for term in self.env.terms.subterms(&[formula]) {
            if !self.state.notes.binders.free(self.env.terms, term).contains(&variable) {
                continue;
            }
            let args = self.env.terms.copy_args(term);
            match self.env.terms.op(term) {
                Op::Apply(function) => {
                    let known =
                        self.state.notes.registry.applications.get(&function).cloned().unwrap_or_default();
                    for (position, &pattern) in args.iter().enumerate() {
                        let values: Vec<TermId> =
                            known.iter().map(|&a| self.env.terms.args(a)[position]).collect();
                        found.extend(self.solve(pattern, variable, &values)?);
                    }
                }
                Op::Select | Op::Store => reads.push(args[1]),
                Op::Set(SetOp::Member) | Op::Bag(BagOp::Count) => reads.push(args[0]),
                Op::Sum | Op::Count => reads.extend(&args[1..]),
                Op::Le | Op::Lt | Op::Eq if self.env.terms.sort_of(args[0]) == SortId::INT => {
                    let difference = self.env.terms.sub(args[0], args[1]);
                    bounds.extend(self.solve(difference, variable, &[TermId::ZERO])?);
                }
                _ => {}
            }
        }
        if !reads.is_empty() {
            let ranges = self.state.notes.sums.all.iter().flat_map(|summed| &summed.ranges);
            bounds.extend(ranges.flat_map(|&(lo, hi)| [lo, hi]).filter(|_| sort == SortId::INT));
            let bases = (0..self.state.notes.bodies.bases.len()).map(BaseId::new);
            let indices: Vec<TermId> = bases.flat_map(|base| self.lowering().indices(base)).collect();
            reads.sort_unstable();
            reads.dedup();
            for pattern in reads {
                found.extend(self.solve(pattern, variable, &indices)?);
            }
        }
        found.extend(self.state.notes.registry.elements.get(&sort).into_iter().flatten());
        found.extend(self.near(bounds));
        found.extend(self.counterexample(id)?);
        Ok(found)
    }

    /// For each of `values`, the term for `variable` that makes `pattern` equal to it, if that is plain.
    fn solve(&mut self, pattern: TermId, variable: TermId, values: &[TermId]) -> Result<Vec<TermId>, Stop> {
        let terms = &mut *self.env.terms;
        let values = values.iter().copied().filter(|&value| terms.sort_of(value) == terms.sort_of(variable));
        let values: Vec<TermId> = values.collect();
        if pattern == variable || terms.sort_of(pattern) != SortId::INT {
            return Ok(if pattern == variable { values } else { Vec::new() });
        }
        let mut offset = terms.linear(pattern);
        let position = offset.monomials.iter().position(|(leaf, slope)| *leaf == variable && slope.is_unit());
        let Some((_, slope)) = position.map(|position| offset.monomials.remove(position)) else {
            return Ok(Vec::new());
        };
        let offset = terms.linear_term(&offset);
        if !self.state.notes.binders.is_closed(terms, offset) {
            return Ok(Vec::new());
        }
        let (offset, weights) = (self.lowering().lower(offset)?, [slope.clone(), -slope]);
        Ok(values.into_iter().map(|value| self.env.terms.weighted_sum(&weights, &[value, offset])).collect())
    }

    /// The bounds with their neighbours, and all indices between two that are close in the candidate.
    fn near(&mut self, bounds: Vec<TermId>) -> Vec<TermId> {
        let ordered: BTreeMap<Int, TermId> =
            bounds.into_iter().map(|bound| (self.int(bound), bound)).collect();
        let mut found = Vec::new();
        for (position, &bound) in &ordered {
            let gap =
                ordered.range(position + Int::ONE..).next().and_then(|(next, _)| (next - position).to_i64());
            for step in -1..gap.filter(|&gap| gap <= SHORT_RANGE).unwrap_or(2) {
                let steps = [Int::ONE, step.into()];
                found.push(self.env.terms.weighted_sum(&steps, &[bound, TermId::ONE]));
            }
        }
        found
    }

    /// An index at which an arithmetic fact fails in the candidate.
    fn counterexample(&mut self, id: FactId) -> Result<Option<TermId>, Stop> {
        let sort = self.env.terms.sort_of(self.state.notes.facts.all[id].variable);
        let cursor = self.lowering().cursor(sort);
        let at_cursor = self.lowering().fact_at(id, cursor)?;
        let Some((formula, _)) = self.pin(at_cursor) else { return Ok(None) };
        let (terms, mut engine) = (&mut *self.env.terms, Engine::new(self.env.config));
        let fails = terms.not(formula);
        if engine.check_within(terms, &[fails], self.env.budget, EFFORT)? != Some(Outcome::Sat) {
            return Ok(None);
        }
        let Value::Int(index) = engine.valuation(terms).value(terms, cursor) else { return Ok(None) };
        Ok(Some(terms.numeral(index)))
    }
}
