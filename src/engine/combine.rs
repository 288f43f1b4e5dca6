//! Model-based theory combination: give every node a value, and object where the theories disagree.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

use super::Engine;
use crate::base::{Map, Set};
use crate::budget::{Budget, Stop};
use crate::model::{Model, Value};
use crate::number::Int;
use crate::term::{Sort, SortId, TermStore};
use crate::theory::array::{Candidate, Clash, Graph};
use crate::theory::euf::{Label, NodeId};

/// Most clashes of one candidate vanish with it, and their lemmas would only slow the search.
const CLASHES_AT_ONCE: usize = 20;

/// Why a candidate is not a model.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Objection {
    Array(Clash),
    /// Congruence closure has merged these integers, and arithmetic does not know.
    Torn(NodeId, NodeId),
    /// These have one value, and congruence closure does not know: the search must decide.
    Undecided(NodeId, NodeId),
    /// The equality at this position is false, yet its sides have one value.
    Unparted(usize),
}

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
        Sort::Array { index, element } => crate::base::deep(|| {
            is_infinite(terms, element) || (element == SortId::BOOL && is_infinite(terms, index))
        }),
        _ => false,
    }
}

impl Engine {
    /// No objection means that `node_values` and `sizes` describe a model.
    pub(super) fn objections(&mut self, terms: &TermStore, budget: &Budget) -> Result<Vec<Objection>, Stop> {
        let clashes = self.class_clashes(terms, budget)?;
        if !clashes.is_empty() {
            return Ok(clashes);
        }
        self.value_plain_nodes(terms);
        let mut objections = self.torn_classes();
        if objections.is_empty() && self.spread_collisions(budget)? {
            self.value_plain_nodes(terms);
            objections = self.torn_classes();
        }
        if !objections.is_empty() {
            return Ok(objections);
        }
        objections = self.value_arrays(terms, false, budget)?;
        objections.extend(self.unparted_equalities());
        objections.extend(self.broken_congruences());
        if objections.is_empty() {
            objections = self.value_arrays(terms, true, budget)?;
        }
        Ok(objections)
    }

    /// Clashes between reads whose indices congruence closure knows to be equal. They do not depend on
    /// accidents of the arithmetic model, and often refute a candidate with no new case split.
    fn class_clashes(&mut self, terms: &TermStore, budget: &Budget) -> Result<Vec<Objection>, Stop> {
        if !self.has_applications {
            return Ok(Vec::new());
        }
        self.value_plain_nodes(terms);
        for &(node, ..) in &self.integer_nodes {
            self.node_values[node] = Some(Value::Int(self.theories.euf.root(node).index().into()));
        }
        let mut clashes = self.value_arrays(terms, false, budget)?;
        let euf = &self.theories.euf;
        let index_class = |end: NodeId| euf.args(end).get(1).map(|&index| euf.root(index));
        clashes.retain(|clash| {
            matches!(clash, Objection::Array(Clash { ends: [a, b], .. }) if index_class(*a).zip(index_class(*b)).is_none_or(|(i, j)| i == j))
        });
        clashes.truncate(CLASHES_AT_ONCE.max(clashes.len() / 8));
        Ok(clashes)
    }

    fn node_sort(&self, terms: &TermStore, node: NodeId) -> SortId {
        terms.sort_of(self.node_terms[node])
    }

    /// Values for all nodes but arrays. Each class of a declared sort is an element of its own.
    fn value_plain_nodes(&mut self, terms: &TermStore) {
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

    /// Integer nodes that congruence closure has merged and arithmetic has not.
    fn torn_classes(&self) -> Vec<Objection> {
        let edges = self
            .integer_nodes
            .iter()
            .filter_map(|&(node, ..)| Some((node, self.theories.euf.proof_neighbour(node)?)));
        edges
            .filter(|&(a, b)| self.node_values[a] != self.node_values[b])
            .map(|(a, b)| Objection::Torn(a, b))
            .collect()
    }

    /// Tries to move apart integer classes that share a value where it matters. Returns whether any did.
    fn spread_collisions(&mut self, budget: &Budget) -> Result<bool, Stop> {
        let euf = &self.theories.euf;
        let mut matters = vec![false; euf.nodes().len()];
        for node in euf.nodes() {
            match euf.label(node) {
                Label::Function(_) => euf.args(node).iter().for_each(|&arg| matters[euf.root(arg)] = true),
                Label::Select => matters[euf.root(euf.args(node)[1])] = true,
                _ => {}
            }
        }
        for equality in self.equalities.iter().filter(|equality| equality.must_part) {
            if self.node_values[equality.sides[0]] == self.node_values[equality.sides[1]] {
                equality.sides.iter().for_each(|&side| matters[euf.root(side)] = true);
            }
        }
        let classes =
            || self.integer_nodes.iter().filter(|&&(node, ..)| euf.root(node) == node && matters[node]);
        let numerals = classes().filter(|(_, form, _)| form.is_empty());
        let mut taken: Set<&Option<Value>> = numerals.map(|&(node, ..)| &self.node_values[node]).collect();
        let reach = (self.integer_nodes.len() as i64).saturating_pow(2).clamp(16, 1 << 30);
        let mut collided = false;
        for (node, form, _) in classes().filter(|(_, form, _)| !form.is_empty()) {
            if !taken.insert(&self.node_values[*node]) {
                budget.check()?;
                if !std::mem::replace(&mut collided, true) {
                    self.theories.arith.prepare_nudges(budget)?;
                }
                self.theories.arith.nudge(form[self.rng.usize(..form.len())].0, reach, &mut self.rng);
            }
        }
        Ok(collided)
    }

    fn families(&self, terms: &TermStore, complete: bool) -> BTreeMap<SortId, Family> {
        let euf = &self.theories.euf;
        let mut families: BTreeMap<SortId, Family> = BTreeMap::new();
        let mut wanted: Vec<NodeId> = Vec::new();
        for node in euf.nodes() {
            let (sort, args) = (self.node_sort(terms, node), euf.args(node));
            if terms.sort(sort).as_array().is_some() {
                families.entry(sort).or_default().arrays.push(node);
                let is_symbol = matches!(terms.op(self.node_terms[node]), crate::term::Op::Apply(_));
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
    fn value_arrays(
        &mut self,
        terms: &TermStore,
        complete: bool,
        budget: &Budget,
    ) -> Result<Vec<Objection>, Stop> {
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
                    return Ok(clashes.into_iter().map(Objection::Array).collect());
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

    fn unparted_equalities(&self) -> impl Iterator<Item = Objection> {
        self.equalities.iter().enumerate().filter_map(|(position, equality)| {
            let [a, b] = equality.sides.map(|side| &self.node_values[side]);
            let unparted =
                equality.must_part && a.is_some() && a == b && self.sat.assignment().is_false(equality.lit);
            unparted.then_some(Objection::Unparted(position))
        })
    }

    /// Applications whose arguments have equal values and whose results do not.
    fn broken_congruences(&self) -> Vec<Objection> {
        let euf = &self.theories.euf;
        let mut objections = Vec::new();
        let mut seen: Map<(Label, Vec<&Value>), NodeId> = Map::default();
        for node in euf.nodes().filter(|&node| matches!(euf.label(node), Label::Function(_))) {
            let Some(args) = euf.args(node).iter().map(|&arg| self.node_values[arg].as_ref()).collect()
            else {
                continue;
            };
            match seen.entry((euf.label(node), args)) {
                Entry::Vacant(entry) => _ = entry.insert(node),
                Entry::Occupied(twin) if self.node_values[*twin.get()] != self.node_values[node] => {
                    let pairs = std::iter::zip(euf.args(node), euf.args(*twin.get()));
                    let apart = pairs.filter(|&(&a, &b)| euf.root(a) != euf.root(b));
                    objections.extend(apart.map(|(&a, &b)| Objection::Undecided(a, b)));
                }
                Entry::Occupied(_) => {}
            }
        }
        objections
    }
}

/// A value of the sort, different for each `number` if the sort is built on integers.
fn distinct_value(terms: &TermStore, sort: SortId, number: usize) -> Value {
    match *terms.sort(sort) {
        Sort::Int => Value::Int(number.into()),
        Sort::Array { element, .. } => {
            Value::Array(crate::model::ArrayValue::constant(crate::base::deep(|| {
                distinct_value(terms, element, number)
            })))
        }
        _ => Value::default_of(terms, sort),
    }
}
