//! The value of every node in a candidate.

use super::Engine;
use super::reasoner::Values;
use crate::base::{Set, deep};
use crate::budget::{Budget, Stop};
use crate::model::{Model, Value};
use crate::number::Int;
use crate::term::{Sort, SortId, TermStore};
use crate::theory::euf::NodeId;

/// The sorts whose values the reasoners supply, each after those that it is built on.
#[derive(Clone, Default)]
pub(super) struct CompoundSorts {
    order: Vec<SortId>,
    seen: Set<SortId>,
    /// Whether a datatype holds itself through another sort, so that no order serves.
    has_cycle: bool,
}

impl CompoundSorts {
    pub fn add(&mut self, terms: &TermStore, sort: SortId) {
        if matches!(terms.sort(sort), Sort::Bool | Sort::Int | Sort::Real | Sort::Declared { .. }) {
            return;
        }
        if !self.seen.insert(sort) {
            return;
        }
        let fields = terms.constructors(sort).iter().flat_map(|constructor| &constructor.fields);
        let parts = terms.sort(sort).as_array().into_iter().flat_map(<[SortId; 2]>::from);
        for part in
            parts.chain(fields.map(|&field| terms.function(field).result)).filter(|&part| part != sort)
        {
            self.has_cycle |= self.seen.contains(&part) && !self.order.contains(&part);
            deep(|| self.add(terms, part));
        }
        self.order.push(sort);
    }
}

impl Engine {
    /// Values for Booleans, numbers and declared sorts. Each class of a declared sort is an element of its own.
    pub(super) fn value_plain_nodes(&mut self, terms: &TermStore) {
        let euf = &self.theories.euf;
        let mut values = vec![None; euf.nodes().len()];
        self.sizes.clear();
        for node in euf.nodes() {
            let (sort, root) = (terms.sort_of(self.node_terms[node]), euf.root(node));
            if sort == SortId::BOOL {
                values[node] = Some(Value::Bool(root == NodeId::TRUE));
            } else if !sort.is_numeric() && matches!(terms.sort(sort), Sort::Declared { .. }) {
                if values[root].is_none() {
                    let size = self.sizes.entry(sort).or_default();
                    values[root] = Some(Value::Element((*size).into()));
                    *size += 1;
                }
                values[node] = values[root].clone();
            }
        }
        for (node, meaning) in &self.numeric_nodes {
            values[*node] = Some(self.number_value(meaning));
        }
        self.node_values = values;
    }

    /// Has the reasoners value the other nodes. Returns whether none objects.
    pub(super) fn value_compound_nodes(
        &mut self,
        terms: &mut TermStore,
        is_final: bool,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        if self.compound_sorts.order.is_empty() {
            return Ok(true);
        }
        let of_nodes = std::mem::take(&mut self.node_values);
        let mut values = Values { of_nodes, shape: self.model_shape(terms), is_final };
        if self.compound_sorts.has_cycle {
            self.settle_cycles(terms, &mut values, budget)?;
        }
        for sort in self.compound_sorts.order.clone() {
            if !self.post.objects() {
                self.supply(terms, sort, &mut values, budget)?;
            }
        }
        self.node_values = values.of_nodes;
        Ok(!self.post.objects())
    }

    fn supply(
        &mut self,
        terms: &mut TermStore,
        sort: SortId,
        values: &mut Values,
        budget: &Budget,
    ) -> Result<(), Stop> {
        self.consult(terms, budget, |reasoner, view, desk| reasoner.supply(sort, values, view, desk))
    }

    /// Starts from a token for each class. No value holds itself, so each pass settles one more level.
    fn settle_cycles(
        &mut self,
        terms: &mut TermStore,
        values: &mut Values,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let euf = &self.theories.euf;
        for node in euf.nodes() {
            values.of_nodes[node].get_or_insert_with(|| Value::Element(euf.root(node).index().into()));
        }
        for _ in 0..crate::tuning::MOST_VALUE_PASSES {
            let before = values.of_nodes.clone();
            for sort in self.compound_sorts.order.clone() {
                self.supply(terms, sort, values, budget)?;
            }
            if self.post.objects() || values.of_nodes == before {
                break;
            }
        }
        Ok(())
    }

    /// A model with the sizes of the declared sorts and nothing else.
    pub(super) fn model_shape(&self, terms: &TermStore) -> Model {
        let mut model = Model::default();
        // An array over a sort with no term may differ from another nowhere, so one element will do.
        model.sizes.extend(
            terms
                .declared_sorts()
                .map(|sort| (sort, self.sizes.get(&sort).map_or(Int::ONE, |&size| size.into()))),
        );
        model
    }
}
