//! The cells that have names, and the tails: all that instantiation can check.

use std::sync::Arc;

use super::Review;
use super::groups::Group;
use crate::base::Map;
use crate::budget::Stop;
use crate::lemma::sums::SumRule;
use crate::model::Value;
use crate::reasoners::sums::extent::Extent;
use crate::reasoners::sums::lower::{BaseId, FactId, Guard, Holder, Side};
use crate::term::{FunId, Op, SortId, TermId};
use crate::tuning::{EAGER_INSTANCES, LAST_CELL_GENERATION};

impl Review<'_, '_> {
    /// The groups of the candidate, or `None` if it has led to lemmas.
    pub(super) fn check_named_cells(&mut self) -> Result<Option<Vec<Arc<Group>>>, Stop> {
        loop {
            let extent = self.extent();
            self.check_false_facts()?;
            self.check_tallies();
            self.relate_aliases()?;
            let groups = self.groups()?;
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
            let (guard, is_due) = (fact.guard, !fact.has_counterexample && fact.kind != Guard::Quantifier);
            if is_due && self.is_live(id) && !self.holds(guard) {
                let lemma = self.lowering().refute(id);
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
                Op::Apply(function) | Op::Field(function) => (Holder::Function(function), &args[..]),
                _ => (Holder::Array(args[0]), &args[1..]),
            };
            let values = args.iter().map(|&arg| self.value(arg)).collect();
            let first = *firsts.entry((source, values)).or_insert(array);
            self.lowering().equal(first, array)?;
            if let Op::Field(selector) = self.env.terms.op(array) {
                self.relate_field(array, selector)?;
            }
        }
        if self.state.is_thorough {
            self.relate_classes()?;
        }
        Ok(())
    }

    /// The same for a field, and the argument of each construction that it may be taken from.
    fn relate_field(&mut self, field: TermId, selector: FunId) -> Result<(), Stop> {
        let (constructor, position) = self.env.terms.selected(selector);
        let value = self.value(self.env.terms.args(field)[0]);
        for construction in self.state.notes.registry.constructions.clone() {
            if self.env.terms.op(construction) == Op::Construct(constructor)
                && self.value(construction) == value
            {
                let argument = self.env.terms.args(construction)[position];
                self.lowering().equal(field, argument)?;
            }
        }
        Ok(())
    }

    /// The same for all arrays that the engine has merged, as an instance of a quantifier may make it.
    fn relate_classes(&mut self) -> Result<(), Stop> {
        let (view, mut lowering) = (self.view, self.lowering());
        for node in view.graph().nodes() {
            if let Some(other) =
                view.graph().proof_neighbour(node).filter(|_| lowering.is_array(view.term(node)))
            {
                let (a, b) = (lowering.lower(view.term(node))?, lowering.lower(view.term(other))?);
                lowering.equal(a, b)?;
            }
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
            let (guard, is_native) = (fact.guard, fact.kind == Guard::Equality { is_flat: true });
            let (at_cursor, generic) = (self.fact_body(id).at_cursor, self.fact_body(id).generic);
            let mut is_broken = false;
            for &index in group.named.values().filter(|_| !is_native) {
                if let Some(body) = self.instance(at_cursor, index)? {
                    let lemma = SumRule::Instance { guard, body };
                    is_broken |= self.enforce(lemma);
                }
            }
            let is_eager = is_broken && group.facts.len() * group.indices.len() <= EAGER_INSTANCES;
            for &index in group.indices.iter().filter(|_| is_eager) {
                if let Some(body) = self.instance(at_cursor, index)? {
                    let lemma = SumRule::Instance { guard, body };
                    self.learn(lemma);
                }
            }
            for side in [Side::Left, Side::Right].into_iter().filter(|_| group.extent == Extent::Infinite) {
                let body = self.lowering().tail(generic, side);
                self.lowering().scan(body)?;
                self.enforce(SumRule::Instance { guard, body });
            }
        }
        Ok(())
    }

    /// A body at a named index, registered. `None` if the index is of too late a generation.
    fn instance(&mut self, at_cursor: TermId, index: TermId) -> Result<Option<TermId>, Stop> {
        let mut lowering = self.lowering();
        lowering.budget.tick()?;
        let generation = lowering.notes.registry.generation_of(index);
        if generation > LAST_CELL_GENERATION {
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
        self.size(group.sort);
        self.relate_array_indices(&group.indices)?;
        for &index in group.named.values() {
            self.lowering().scan(index)?;
            for &sum in &group.sums {
                self.instance(self.state.notes.sums.all[sum].weight, index)?;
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
            cells.extend(tails.into_iter().filter(|_| group.extent == Extent::Infinite));
            cells.into_iter().try_for_each(|cell| lowering.scan(cell))?;
        }
        Ok(())
    }
}
