//! Model-based theory combination: give every node a value, and object where the theories disagree.

use std::collections::hash_map::Entry;

use super::Engine;
use super::clausify::Polarity;
use super::reasoner::Stage;
use crate::base::{Map, Set};
use crate::budget::{Budget, Stop};
use crate::model::Value;
use crate::term::TermStore;
use crate::theory::euf::{Label, NodeId};

impl Engine {
    /// Returns whether `node_values` and `sizes` now describe a model of all that is encoded.
    pub(super) fn combine(&mut self, terms: &mut TermStore, budget: &Budget) -> Result<bool, Stop> {
        self.value_plain_nodes(terms);
        budget.check()?;
        let mut torn = self.torn_classes();
        if torn.is_empty() && self.spread_collisions(budget)? {
            budget.check()?;
            self.value_plain_nodes(terms);
            torn = self.torn_classes();
        }
        budget.check()?;
        if !torn.is_empty() {
            self.sat.backtrack(0, &mut self.theories);
            self.counters.lemmas += torn.len() as u64;
            for (a, b) in torn {
                self.same(terms, self.node_terms[a], self.node_terms[b], Polarity::NONE, budget)?;
            }
            return Ok(false);
        }
        self.value_compound_nodes(terms, false, budget)?;
        self.review(Stage::Values, terms, budget)?;
        self.split_broken_congruences();
        Ok(!self.part_numbers() && !self.post.objects() && self.value_compound_nodes(terms, true, budget)?)
    }

    /// Numbers that congruence closure has merged and arithmetic has not.
    fn torn_classes(&self) -> Vec<(NodeId, NodeId)> {
        let edges = self
            .numeric_nodes
            .iter()
            .filter_map(|&(node, _)| Some((node, self.theories.euf.proof_neighbour(node)?)));
        edges.filter(|&(a, b)| self.node_values[a] != self.node_values[b]).collect()
    }

    /// Tries to move apart numeric classes that share a value where it matters. Returns whether any did.
    fn spread_collisions(&mut self, budget: &Budget) -> Result<bool, Stop> {
        let euf = &self.theories.euf;
        let mut matters = vec![false; euf.nodes().len()];
        for node in euf.nodes() {
            match euf.label(node) {
                Label::Function(_) | Label::Constructor(_) => {
                    euf.args(node).iter().for_each(|&arg| matters[euf.root(arg)] = true)
                }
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
            || self.numeric_nodes.iter().filter(|&&(node, _)| euf.root(node) == node && matters[node]);
        let numerals = classes().filter(|(_, meaning)| meaning.is_constant());
        let mut taken: Set<&Option<Value>> = numerals.map(|&(node, _)| &self.node_values[node]).collect();
        let colliding = classes()
            .filter(|(node, meaning)| !meaning.is_constant() && !taken.insert(&self.node_values[*node]));
        let colliding: Vec<_> = colliding.map(|(_, meaning)| meaning.clone()).collect();
        self.nudge(
            &colliding,
            (self.numeric_nodes.len() as i64).saturating_pow(2).clamp(16, 1 << 30),
            budget,
        )?;
        Ok(!colliding.is_empty())
    }

    /// Has the search order the sides of each false equality of numbers that has them equal.
    fn part_numbers(&mut self) -> bool {
        let unparted = self.equalities.iter().filter(|equality| {
            let [a, b] = equality.sides.map(|side| &self.node_values[side]);
            equality.must_part && a == b && self.sat.assignment().is_false(equality.lit)
        });
        let halves: Vec<_> = unparted.filter_map(|equality| equality.halves).flatten().collect();
        if !halves.is_empty() {
            self.sat.backtrack(0, &mut self.theories);
            self.counters.lemmas += halves.len() as u64 / 2;
        }
        halves.iter().for_each(|&half| self.enforce(half, Polarity::BOTH));
        !halves.is_empty()
    }

    /// Applications whose arguments have equal values must have equal results, and constructions one class.
    fn split_broken_congruences(&mut self) {
        let euf = &self.theories.euf;
        let mut seen: Map<(Label, Vec<&Value>), NodeId> = Map::default();
        let mut pairs = Set::default();
        for node in
            euf.nodes().filter(|&node| matches!(euf.label(node), Label::Function(_) | Label::Constructor(_)))
        {
            let Some(args) = euf.args(node).iter().map(|&arg| self.node_values[arg].as_ref()).collect()
            else {
                continue;
            };
            let twin = match seen.entry((euf.label(node), args)) {
                Entry::Vacant(entry) => *entry.insert(node),
                Entry::Occupied(entry) => *entry.get(),
            };
            if self.node_values[twin] != self.node_values[node]
                || matches!(euf.label(node), Label::Constructor(_))
            {
                let apart = std::iter::zip(euf.args(node), euf.args(twin))
                    .filter(|&(&a, &b)| euf.root(a) != euf.root(b) && pairs.insert((a, b)));
                self.post.splits.extend(apart.map(|(&a, &b)| [self.node_terms[a], self.node_terms[b]]));
            }
        }
    }
}
