//! The cells that have names, and the tails: all that instantiation can check.

use std::rc::Rc;

use super::Review;
use super::groups::Group;
use crate::base::Map;
use crate::budget::Stop;
use crate::collections::lower::{BaseId, FactId, Holder, Side};
use crate::model::Value;
use crate::term::{Op, SortId, TermId};

/// An instance can name further cells. Only a body that reads an array at its own elements gets past this.
const LAST_GENERATION: u32 = 6;
/// If facts times indices are no more than this, a broken fact is instantiated everywhere at once.
const EAGER_INSTANCES: usize = 600;

impl Review<'_, '_> {
    /// The groups of the candidate, or `None` if it has led to lemmas.
    pub(super) fn check_named_cells(&mut self) -> Result<Option<Vec<Rc<Group>>>, Stop> {
        loop {
            let extent = self.extent();
            self.check_false_facts()?;
            self.check_tallies();
            self.relate_aliases()?;
            let groups = self.groups();
            for group in &groups {
                self.check_facts(group)?;
                self.register_cells(group)?;
            }
            self.check_sizes();
            if !self.state.notes.axioms.is_empty() {
                return Ok(None);
            }
            if extent == self.extent() {
                return Ok(Some(groups));
            }
        }
    }

    /// Grows whenever there is something new to check.
    pub(super) fn extent(&self) -> usize {
        self.state.notes.registry.size() + self.state.notes.facts.all.len()
    }

    fn check_false_facts(&mut self) -> Result<(), Stop> {
        for id in (0..self.state.notes.facts.all.len()).map(FactId::new) {
            let fact = &self.state.notes.facts.all[id];
            if fact.counterexample.is_none() && !self.holds(fact.guard) {
                let lemma = self.lowering().refute(id)?;
                self.learn(lemma);
            }
        }
        Ok(())
    }

    /// Makes a fact of the equality of bases that are one array, such as `f(x)` and `f(y)` when `x = y`.
    fn relate_aliases(&mut self) -> Result<(), Stop> {
        let mut firsts: Map<(Holder, Vec<Value>), TermId> = Map::default();
        for id in (0..self.state.notes.bodies.bases.len()).map(BaseId::new) {
            self.relate_array_indices(&self.state.notes.bodies.bases[id].indices.clone())?;
            let Holder::Array(array) = self.state.notes.bodies.bases[id].holder else { continue };
            let args = self.env.terms.copy_args(array);
            let (source, args) = match self.env.terms.op(array) {
                Op::Apply(function) => (Holder::Function(function), &args[..]),
                _ => (Holder::Array(args[0]), &args[1..]),
            };
            let values = args.iter().map(|&arg| self.value(arg)).collect();
            let first = *firsts.entry((source, values)).or_insert(array);
            self.lowering().equal(first, array)?;
        }
        Ok(())
    }

    /// Indices that are arrays must be equal in the final model exactly if they are in the candidate.
    fn relate_array_indices(&mut self, indices: &[TermId]) -> Result<(), Stop> {
        let mut lowering = self.lowering();
        for (position, &a) in indices.iter().enumerate() {
            if !lowering.is_array(a) {
                break;
            }
            lowering.budget.check()?;
            for &b in &indices[..position] {
                lowering.equal(a, b)?;
            }
        }
        Ok(())
    }

    fn check_facts(&mut self, group: &Group) -> Result<(), Stop> {
        for &id in &group.facts {
            let fact = &self.state.notes.facts.all[id];
            let (guard, is_native) = (fact.guard, fact.is_native);
            let (at_cursor, generic) = (self.fact_body(id).at_cursor, self.fact_body(id).generic);
            let mut is_broken = false;
            for &index in group.named.values().filter(|_| !is_native) {
                if let Some(instance) = self.instance(at_cursor, index)? {
                    let lemma = self.env.terms.implies(guard, instance);
                    is_broken |= self.enforce(lemma);
                }
            }
            let is_eager = is_broken && group.facts.len() * group.indices.len() <= EAGER_INSTANCES;
            for &index in group.indices.iter().filter(|_| is_eager) {
                if let Some(instance) = self.instance(at_cursor, index)? {
                    let lemma = self.env.terms.implies(guard, instance);
                    self.learn(lemma);
                }
            }
            for side in [Side::Left, Side::Right].into_iter().filter(|_| group.sort == SortId::INT) {
                let tail = self.lowering().tail(generic, side);
                let lemma = self.env.terms.implies(guard, tail);
                self.lowering().scan(lemma)?;
                self.enforce(lemma);
            }
        }
        Ok(())
    }

    /// A body at a named index, registered. `None` if the index is of too late a generation.
    fn instance(&mut self, at_cursor: TermId, index: TermId) -> Result<Option<TermId>, Stop> {
        let mut lowering = self.lowering();
        lowering.budget.tick()?;
        let generation = lowering.notes.registry.generation_of(index);
        if generation > LAST_GENERATION {
            return Ok(None);
        }
        let instance = lowering.instance(at_cursor, index);
        lowering.notes.registry.generation = generation + 1;
        lowering.scan(instance)?;
        lowering.notes.registry.generation = 0;
        Ok(Some(instance))
    }

    /// Registers the terms from which the group's sums and its part of the model are computed.
    fn register_cells(&mut self, group: &Group) -> Result<(), Stop> {
        if group.sort != SortId::INT {
            self.size(group.sort);
            self.relate_array_indices(&group.indices)?;
        }
        for &index in group.named.values() {
            self.lowering().scan(index)?;
            for &sum in &group.sums {
                self.instance(self.state.notes.sums.all[sum].body.at_cursor, index)?;
            }
        }
        let mut lowering = self.lowering();
        for &id in &group.bases {
            let base = &lowering.notes.bodies.bases[id];
            let tails = [base.tail(Side::Left), base.tail(Side::Right)];
            if matches!(lowering.terms.sort_of(base.local), SortId::INT | SortId::BOOL) {
                continue;
            }
            let mut cells: Vec<TermId> =
                group.named.values().map(|&index| lowering.read_base(id, index)).collect();
            cells.extend(tails.into_iter().filter(|_| group.sort == SortId::INT));
            cells.into_iter().try_for_each(|cell| lowering.scan(cell))?;
        }
        Ok(())
    }
}
