//! An index of the relevant part of the E-graph, and of what has changed in it since the last one.

use std::hash::{Hash, Hasher};

use hashbrown::HashTable;
use rustc_hash::FxHasher;

use super::relevancy::Relevancy;
use crate::base::Map;
use crate::engine::View;
use crate::model::{Interpretation, Model, Value};
use crate::number::Int;
use crate::term::FunId;
use crate::theory::euf::{Euf, Label, NodeId};
use crate::tuning::{DEEPEST_CHANGE, MOST_RELATED_ARRAYS};

/// A class is known by one of its nodes.
pub type Class = NodeId;

/// Lists of nodes, one for each class.
#[derive(Clone, Default)]
struct Lists {
    starts: Vec<u32>,
    items: Vec<NodeId>,
}

impl Lists {
    fn fill(&mut self, classes: usize, pairs: impl DoubleEndedIterator<Item = (Class, NodeId)> + Clone) {
        self.starts.clear();
        self.starts.resize(classes + 1, 0);
        pairs.clone().for_each(|(class, _)| self.starts[class] += 1);
        let mut total = 0;
        for start in &mut self.starts {
            total += *start;
            *start = total;
        }
        self.items.resize(total as usize, NodeId::TRUE);
        for (class, node) in pairs.rev() {
            self.starts[class] -= 1;
            self.items[self.starts[class] as usize] = node;
        }
    }

    #[inline]
    fn of(&self, class: Class) -> &[NodeId] {
        &self.items[self.starts[class] as usize..self.starts[class.index() + 1] as usize]
    }
}

#[derive(Clone, Default)]
pub struct Snapshot {
    /// Counts the snapshots.
    pub serial: u32,
    classes: Vec<Class>,
    /// The class of each number, if classes with one value are taken as one.
    numbers: Map<Value, Class>,
    constants: Map<FunId, Int>,
    /// One application for each signature: the oldest.
    table: HashTable<NodeId>,
    by_label: Map<Label, Vec<NodeId>>,
    members: Lists,
    parents: Lists,
    /// The oldest relevant node of each class.
    eldest: Vec<Option<NodeId>>,
    /// For a class of arrays that stores join to others: all of those.
    families: Vec<Vec<Class>>,
    family_of: Map<Class, usize>,
    /// For each node, the last snapshot that had it and a fingerprint of its class there.
    history: Vec<(u32, u64)>,
    /// For each application, how far below it the nearest change lies: 0 if it is new itself.
    distances: Vec<u8>,
}

fn signature_hash(label: Label, classes: impl Iterator<Item = Class>) -> u64 {
    let mut hasher = FxHasher::default();
    label.hash(&mut hasher);
    classes.for_each(|class| class.hash(&mut hasher));
    hasher.finish()
}

impl Snapshot {
    /// With a `candidate`, numbers that have one value there count as equal.
    pub fn take(&mut self, view: &View, relevancy: &Relevancy, candidate: Option<&Model>) {
        let graph = view.graph();
        let mut nodes = relevancy.nodes.clone();
        nodes.sort_unstable_by_key(|&node| (relevancy.generation(node), node));
        self.serial += 1;
        self.classify(view, &nodes, candidate.is_some());
        self.constants.clear();
        for (&symbol, meaning) in candidate.into_iter().flat_map(|model| &model.functions) {
            if let Interpretation::Constant(Value::Int(value)) = meaning {
                self.constants.insert(symbol, value.clone());
            }
        }
        self.table.clear();
        self.by_label.values_mut().for_each(Vec::clear);
        let classes = &self.classes;
        let hash = |&node: &NodeId| {
            signature_hash(graph.label(node), graph.args(node).iter().map(|&arg| classes[arg]))
        };
        let mut applications = Vec::new();
        for &node in nodes.iter().filter(|&&node| !graph.args(node).is_empty()) {
            let is_twin = |&other: &NodeId| {
                graph.label(other) == graph.label(node)
                    && (graph.label(node) != Label::Constant || classes[other] == classes[node])
                    && std::iter::zip(graph.args(node), graph.args(other))
                        .all(|(&a, &b)| classes[a] == classes[b])
            };
            if *self.table.entry(hash(&node), is_twin, hash).or_insert(node).get() == node {
                applications.push(node);
                self.by_label.entry(graph.label(node)).or_default().push(node);
            }
        }
        self.members.fill(classes.len(), applications.iter().map(|&node| (classes[node], node)));
        let uses = applications
            .iter()
            .flat_map(|&node| graph.args(node).iter().map(move |&arg| (classes[arg], node)));
        self.parents.fill(classes.len(), uses);
        self.join_families(graph);
        self.measure_changes(&nodes);
    }

    fn classify(&mut self, view: &View, nodes: &[NodeId], by_value: bool) {
        let graph = view.graph();
        self.classes.clear();
        self.classes.extend(graph.nodes().map(|node| graph.root(node)));
        self.numbers.clear();
        for node in graph.nodes().filter(|_| by_value) {
            if let Some(value @ (Value::Int(_) | Value::Real(_))) = view.value(node) {
                self.classes[node] = *self.numbers.entry(value.clone()).or_insert(graph.root(node));
            }
        }
        self.eldest.clear();
        self.eldest.resize(self.classes.len(), None);
        nodes.iter().for_each(|&node| _ = self.eldest[self.classes[node]].get_or_insert(node));
    }

    fn join_families(&mut self, graph: &Euf) {
        self.families.clear();
        self.family_of.clear();
        for &store in self.by_label.get(&Label::Store).into_iter().flatten() {
            let [a, b] = [store, graph.args(store)[0]].map(|array| {
                let class = self.classes[array];
                *self.family_of.entry(class).or_insert_with(|| {
                    self.families.push(vec![class]);
                    self.families.len() - 1
                })
            });
            if a != b && self.families[a].len() + self.families[b].len() <= MOST_RELATED_ARRAYS {
                let moved = std::mem::take(&mut self.families[a]);
                self.family_of.extend(moved.iter().map(|&class| (class, b)));
                self.families[b].extend(moved);
            }
        }
    }

    fn measure_changes(&mut self, nodes: &[NodeId]) {
        let mut prints = vec![0u64; self.classes.len()];
        for &node in nodes {
            let mixed = (node.index() as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            prints[self.classes[node]] =
                prints[self.classes[node]].wrapping_add((mixed ^ mixed >> 29).wrapping_mul(mixed | 1));
        }
        self.history.resize(self.classes.len(), (0, 0));
        self.distances.clear();
        self.distances.resize(self.classes.len(), u8::MAX);
        let (mut changed, mut is_listed) = (Vec::new(), vec![false; self.classes.len()]);
        for &node in nodes {
            let class = self.classes[node];
            let (serial, print) = std::mem::replace(&mut self.history[node], (self.serial, prints[class]));
            if serial + 1 != self.serial {
                self.distances[node] = 0;
            }
            if (serial + 1 != self.serial || print != prints[class])
                && !std::mem::replace(&mut is_listed[class], true)
            {
                changed.push(class);
            }
        }
        for distance in 1..=DEEPEST_CHANGE {
            for class in std::mem::take(&mut changed) {
                for &parent in self.parents.of(class) {
                    self.distances[parent] = self.distances[parent].min(distance);
                    if !std::mem::replace(&mut is_listed[self.classes[parent]], true) {
                        changed.push(self.classes[parent]);
                    }
                }
            }
        }
    }

    #[inline]
    pub fn class(&self, node: NodeId) -> Class {
        self.classes[node]
    }

    pub fn class_of_number(&self, value: &Value) -> Option<Class> {
        self.numbers.get(value).copied()
    }

    pub fn constant(&self, symbol: FunId) -> Option<&Int> {
        self.constants.get(&symbol)
    }

    pub fn has_values(&self) -> bool {
        !self.numbers.is_empty()
    }

    #[inline]
    pub fn eldest(&self, class: Class) -> Option<NodeId> {
        self.eldest[class]
    }

    pub fn applications(&self, label: Label) -> &[NodeId] {
        self.by_label.get(&label).map_or(&[], |nodes| nodes)
    }

    /// The applications in a class.
    #[inline]
    pub fn members(&self, class: Class) -> &[NodeId] {
        self.members.of(class)
    }

    /// The applications with an argument in a class.
    #[inline]
    pub fn parents(&self, class: Class) -> &[NodeId] {
        self.parents.of(class)
    }

    /// The arrays that agree with this one outside a few cells, if there are any besides itself. A read of one
    /// stands for a read of each, which the array lemmas seldom spell out.
    pub fn family(&self, class: Class) -> Option<&[Class]> {
        self.family_of.get(&class).map(|&family| &self.families[family][..])
    }

    /// Whether a pattern of this depth can match here in a way that it could not in the snapshot before.
    #[inline]
    pub fn has_changed(&self, node: NodeId, depth: u8) -> bool {
        self.distances[node] <= depth || depth > DEEPEST_CHANGE
    }

    pub fn find(&self, graph: &Euf, label: Label, args: &[Class]) -> Option<NodeId> {
        let is_it = |&node: &NodeId| {
            graph.label(node) == label
                && graph.args(node).iter().map(|&arg| self.classes[arg]).eq(args.iter().copied())
        };
        self.table
            .find(signature_hash(label, args.iter().copied()), is_it)
            .copied()
            .filter(|_| label != Label::Constant)
    }
}
