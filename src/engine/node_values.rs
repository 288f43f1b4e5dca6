//! The value of every node in a candidate.

use std::collections::BTreeMap;

use super::Engine;
use crate::base::deep;
use crate::budget::{Budget, Stop};
use crate::model::{ArrayValue, Model, Value};
use crate::number::Int;
use crate::term::{Op, Sort, SortId, TermStore};
use crate::theory::array::{Candidate, Clash, Graph};
use crate::theory::euf::{Label, NodeId};

/// The nodes that concern one array sort.
#[derive(Default)]
struct Family {
    arrays: Vec<NodeId>,
    reads: Vec<NodeId>,
    wanted: Vec<NodeId>,
}

/// Whether the sort has infinitely many values in every model.
fn is_infinite(terms: &TermStore, sort: SortId) -> bool {
    match *terms.sort(sort) {
        Sort::Int => true,
        Sort::Array { index, element } => {
            deep(|| is_infinite(terms, element) || (element == SortId::BOOL && is_infinite(terms, index)))
        }
        _ => false,
    }
}

impl Engine {
    fn node_sort(&self, terms: &TermStore, node: NodeId) -> SortId {
        terms.sort_of(self.node_terms[node])
    }

    /// Values for all nodes but arrays. Each class of a declared sort is an element of its own.
    pub(super) fn value_plain_nodes(&mut self, terms: &TermStore) {
        let euf = &self.theories.euf;
        let mut values = vec![None; euf.nodes().len()];
        self.sizes.clear();
        for node in euf.nodes() {
            let (sort, root) = (self.node_sort(terms, node), euf.root(node));
            if sort == SortId::BOOL {
                values[node] = Some(Value::Bool(root == NodeId::TRUE));
            } else if matches!(terms.sort(sort), Sort::Declared { .. }) {
                if values[root].is_none() {
                    let size = self.sizes.entry(sort).or_default();
                    values[root] = Some(Value::Element((*size).into()));
                    *size += 1;
                }
                values[node] = values[root].clone();
            }
        }
        for (node, form, constant) in &self.integer_nodes {
            values[*node] = Some(Value::Int(self.theories.arith.value(form) + constant));
        }
        self.node_values = values;
    }

    fn families(&self, terms: &TermStore, complete: bool) -> BTreeMap<SortId, Family> {
        let euf = &self.theories.euf;
        let mut families: BTreeMap<SortId, Family> = BTreeMap::new();
        let mut wanted: Vec<NodeId> = Vec::new();
        for node in euf.nodes() {
            let (sort, args) = (self.node_sort(terms, node), euf.args(node));
            if terms.sort(sort).as_array().is_some() {
                families.entry(sort).or_default().arrays.push(node);
                let is_symbol = matches!(terms.op(self.node_terms[node]), Op::Apply(_));
                wanted.extend(Some(node).filter(|_| complete && is_symbol));
            }
            match euf.label(node) {
                Label::Select => {
                    families.entry(self.node_sort(terms, args[0])).or_default().reads.push(node);
                    wanted.extend([node, args[1]]);
                }
                Label::Function(_) => wanted.extend(args.iter().chain([&node])),
                Label::Constant => wanted.extend(args),
                _ => {}
            }
        }
        let false_equalities =
            self.equalities.iter().filter(|equality| self.sat.assignment().is_false(equality.lit));
        wanted.extend(
            false_equalities.filter(|equality| equality.must_part).flat_map(|equality| equality.sides),
        );
        for node in wanted {
            if let Some(family) = families.get_mut(&self.node_sort(terms, node)) {
                family.wanted.push(node);
            }
        }
        families
    }

    /// Checks the arrays and values those that others depend on, or if `complete` all that a model shows.
    /// A sort comes after its index and element sorts.
    pub(super) fn value_arrays(
        &mut self,
        terms: &TermStore,
        complete: bool,
        budget: &Budget,
    ) -> Result<Vec<Clash>, Stop> {
        let shape = self.model_shape(terms);
        for (sort, family) in self.families(terms, complete) {
            let (index, element) = terms.array_sorts(sort);
            let euf = &self.theories.euf;
            let is_index = |&node: &NodeId| {
                euf.root(node) == node
                    && self.node_sort(terms, node) == index
                    && self.node_values[node].is_some()
            };
            let indices: Option<Vec<NodeId>> =
                (!is_infinite(terms, index)).then(|| euf.nodes().filter(is_index).collect());
            let graph = Graph::new(
                Candidate { euf, values: &self.node_values, budget },
                &family.arrays,
                &family.reads,
            );
            if !complete {
                let clashes = graph.clashes(indices.as_deref())?;
                if !clashes.is_empty() {
                    return Ok(clashes);
                }
            }
            // Unrelated arrays get different fillers, so that they need no witness to differ.
            let filler = |component: usize| distinct_value(terms, element, component);
            let values =
                graph.values(&family.wanted, indices.as_deref(), &shape.domain(terms, index), filler)?;
            std::iter::zip(family.wanted, values)
                .for_each(|(node, value)| self.node_values[node] = Some(value));
        }
        Ok(Vec::new())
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

/// A value of the sort, different for each `number` if the sort is built on integers.
fn distinct_value(terms: &TermStore, sort: SortId, number: usize) -> Value {
    match *terms.sort(sort) {
        Sort::Int => Value::Int(number.into()),
        Sort::Array { element, .. } => {
            Value::Array(ArrayValue::constant(deep(|| distinct_value(terms, element, number))))
        }
        _ => Value::default_of(terms, sort),
    }
}
