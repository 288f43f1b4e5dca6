//! Redundant axioms that carry sums and facts along updates, so that the engine need not split on which
//! of the written indices coincide.

use super::sums::Range;
use super::{Holder, Lowering};
use crate::base::{Map, deep};
use crate::budget::Stop;
use crate::term::{Op, TermId};

/// How many sums are carried across equalities of arrays, and how many facts to reads.
const MOST_TRANSPORTS: usize = 10_000;
/// How many updated arrays get a copy of their own.
const MOST_COPIES: usize = 16;
/// With fewer reads of updated arrays than this, the case split is cheap.
const MANY_READS: usize = 5;

/// A fact about one base array, as a property of any array.
struct Invariant {
    at_cursor: TermId,
    cursor: TermId,
    /// The base at the cursor.
    read: TermId,
    /// For each array, a formula under which it has the property.
    guards: Map<TermId, TermId>,
}

impl Lowering<'_> {
    /// Adds those axioms for what has been lowered so far.
    pub fn follow_updates(&mut self) -> Result<(), Stop> {
        self.carry_sums()?;
        let mut reads = self.terms.subterms(&self.notes.axioms);
        reads.retain(|&read| self.updated_array(read).is_some());
        if reads.len() < MANY_READS {
            return Ok(());
        }
        for axiom in self.notes.axioms.clone() {
            self.scan(axiom)?;
        }
        let mut invariants = self.invariants();
        invariants.truncate(MOST_TRANSPORTS / reads.len());
        for invariant in &mut invariants {
            for &read in &reads {
                self.budget.tick()?;
                let (array, index) = (self.terms.args(read)[0], self.terms.args(read)[1]);
                let guard = self.keeps(invariant, array);
                if guard != TermId::FALSE {
                    let instance = self.cell_keeps(invariant, index, read);
                    self.notes.axioms.push(self.terms.implies(guard, instance));
                }
            }
        }
        self.copy_summed_arrays(&invariants, &reads)
    }

    /// The array that `term` reads, if that is a `store` or an `ite`.
    fn updated_array(&self, term: TermId) -> Option<TermId> {
        let array = *self.terms.args(term).first().filter(|_| self.terms.op(term) == Op::Select)?;
        matches!(self.terms.op(array), Op::Store | Op::Ite).then_some(array)
    }

    fn invariants(&mut self) -> Vec<Invariant> {
        let mut invariants = Vec::new();
        for fact in self.notes.facts.all.iter().filter(|fact| !fact.is_native) {
            if let Some(body) = fact.body.as_ref().filter(|body| body.exceptions.is_empty())
                && let [base] = body.bases[..]
                && let Holder::Array(array) = self.notes.bodies.bases[base].holder
            {
                let (read, guards) =
                    (self.terms.select(array, body.cursor), [(array, fact.guard)].into_iter().collect());
                invariants.push(Invariant { at_cursor: body.at_cursor, cursor: body.cursor, read, guards });
            }
        }
        invariants
    }

    fn cell_keeps(&mut self, invariant: &Invariant, index: TermId, element: TermId) -> TermId {
        let with_element = self.replace(invariant.at_cursor, invariant.read, element);
        self.replace(with_element, invariant.cursor, index)
    }

    /// That the base has the property, and so has every element written on the way to `array`.
    fn keeps(&mut self, invariant: &mut Invariant, array: TermId) -> TermId {
        if let Some(&guard) = invariant.guards.get(&array) {
            return guard;
        }
        let guard = deep(|| match (self.terms.op(array), self.terms.args(array)) {
            (Op::Store, &[older, index, element]) => match self.keeps(invariant, older) {
                TermId::FALSE => TermId::FALSE,
                before => {
                    let written = self.cell_keeps(invariant, index, element);
                    self.terms.and(&[before, written])
                }
            },
            (Op::Ite, &[condition, a, b]) => {
                let (then, otherwise) = (self.keeps(invariant, a), self.keeps(invariant, b));
                self.terms.ite(condition, then, otherwise)
            }
            _ => TermId::FALSE,
        });
        invariant.guards.insert(array, guard);
        guard
    }

    /// Gives an updated array that is both summed and read a base with the same sum, reads and invariants.
    /// The cuts about that base then speak of those reads alone.
    fn copy_summed_arrays(&mut self, invariants: &[Invariant], reads: &[TermId]) -> Result<(), Stop> {
        let mut copies: Map<TermId, TermId> = Map::default();
        let has_invariant = |array: TermId| {
            invariants.iter().any(|known| known.guards.get(&array).is_some_and(|&g| g != TermId::FALSE))
        };
        for (weight, cursor, range) in self.notes.sums.written.clone().into_iter().rev().take(MOST_COPIES) {
            let mut summed = self.dependent_subterms(weight);
            summed.retain(|&term| self.updated_array(term).is_some_and(has_invariant));
            let [read] = summed[..] else { continue };
            let array = self.terms.args(read)[0];
            let copy = match copies.get(&array) {
                Some(&copy) => copy,
                None => self.copy(array, invariants, reads)?,
            };
            copies.insert(array, copy);
            let element = self.terms.select(copy, self.terms.args(read)[1]);
            let moved = self.replace(weight, read, element);
            self.equate_sums(TermId::TRUE, [weight, moved], cursor, range)?;
        }
        Ok(())
    }

    fn copy(&mut self, array: TermId, invariants: &[Invariant], reads: &[TermId]) -> Result<TermId, Stop> {
        let copy = self.terms.fresh(self.terms.sort_of(array));
        for &read in reads {
            if self.terms.args(read)[0] == array {
                let same = self.terms.select(copy, self.terms.args(read)[1]);
                self.notes.axioms.push(self.terms.equal(same, read));
            }
        }
        for invariant in invariants {
            let Some(&guard) = invariant.guards.get(&array).filter(|&&guard| guard != TermId::FALSE) else {
                continue;
            };
            let variable = self.terms.variable("i", self.terms.sort_of(invariant.cursor));
            let element = self.terms.select(copy, variable);
            let formula = self.cell_keeps(invariant, variable, element);
            let fact = self.universal(variable, formula, None)?;
            self.notes.axioms.push(self.terms.implies(guard, fact));
        }
        Ok(copy)
    }

    /// States that equal native arrays have equal sums, for each body that reads one of them alone. So
    /// the laws also reach updates that are made under a condition.
    fn carry_sums(&mut self) -> Result<(), Stop> {
        let mut equals: Map<TermId, Vec<(TermId, TermId)>> = Map::default();
        for fact in self.notes.facts.all.iter().filter(|fact| fact.is_native) {
            let &[a, b] = self.terms.args(fact.guard) else { continue };
            equals.entry(a).or_default().push((fact.guard, b));
            equals.entry(b).or_default().push((fact.guard, a));
        }
        for next in 0..MOST_TRANSPORTS {
            let sums = &self.notes.sums;
            let Some(&(weight, cursor, range)) = sums.uses.get(next) else { break };
            let [base] = sums.all[sums.ids[&(weight, cursor)]].body.bases[..] else { continue };
            let Holder::Array(array) = self.notes.bodies.bases[base].holder else { continue };
            for &(guard, other) in equals.get(&array).into_iter().flatten() {
                let (read, element) = (self.terms.select(array, cursor), self.terms.select(other, cursor));
                let moved = self.replace(weight, read, element);
                self.equate_sums(guard, [weight, moved], cursor, range)?;
            }
        }
        Ok(())
    }

    /// States that two weights have the same sum if `premise` holds.
    fn equate_sums(
        &mut self,
        premise: TermId,
        [a, b]: [TermId; 2],
        cursor: TermId,
        range: Range,
    ) -> Result<(), Stop> {
        if self.generic(b, cursor)?.is_some() {
            let (a, b) = (self.total(a, cursor, range)?, self.total(b, cursor, range)?);
            let (a, b) = (self.flatten(a), self.flatten(b));
            let is_ordered = range.map_or(TermId::TRUE, |(lo, hi)| self.terms.le(lo, hi));
            let (premise, equal) = (self.terms.and(&[premise, is_ordered]), self.terms.equal(a, b));
            self.notes.axioms.push(self.terms.implies(premise, equal));
        }
        Ok(())
    }
}
