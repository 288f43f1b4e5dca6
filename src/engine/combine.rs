//! Model-based theory combination: give every node a value, and object where the theories disagree.

use std::collections::hash_map::Entry;

use super::Engine;
use crate::base::{Map, Set};
use crate::budget::{Budget, Stop};
use crate::model::Value;
use crate::term::TermStore;
use crate::theory::array::Clash;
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
        objections.extend(self.value_arrays(terms, false, budget)?.into_iter().map(Objection::Array));
        objections.extend(self.unparted_equalities());
        objections.extend(self.broken_congruences());
        if objections.is_empty() {
            self.value_arrays(terms, true, budget)?;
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
        clashes.retain(|Clash { ends: [a, b], .. }| {
            index_class(*a).zip(index_class(*b)).is_none_or(|(i, j)| i == j)
        });
        clashes.truncate(CLASHES_AT_ONCE.max(clashes.len() / 8));
        Ok(clashes.into_iter().map(Objection::Array).collect())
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
