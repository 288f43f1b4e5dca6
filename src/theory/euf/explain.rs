//! The literals behind an equality, read off the proof forest.

use super::{Euf, Node, NodeId, Why};
use crate::sat::Lit;

#[derive(Clone, Default)]
pub struct Explainer {
    /// For each node: the last search for a common ancestor that passed it.
    visited: Vec<u64>,
    /// For each node: the last explanation that used its edge.
    used: Vec<u64>,
    clock: u64,
    goals: Vec<(NodeId, NodeId)>,
}

impl Euf {
    pub fn explain(&mut self, lit: Lit, antecedents: &mut Vec<Lit>) {
        if let Some(node) = self.node_of[lit.var()] {
            self.explainer.goals.push((node, self.roots[node]));
            self.explainer.prove_goals(&self.nodes, antecedents);
        }
    }

    /// The true literals that put the nodes of each pair in one class.
    pub fn explain_equal(&self, scratch: &mut Explainer, pairs: &[(NodeId, NodeId)]) -> Vec<Lit> {
        let mut lits = Vec::new();
        scratch.goals.extend_from_slice(pairs);
        scratch.prove_goals(&self.nodes, &mut lits);
        lits
    }

    /// Why `a` and `b`, in the classes of different values, would have to be equal.
    pub(super) fn explain_clash(&mut self, a: NodeId, b: NodeId, why: Why, conflict: &mut Vec<Lit>) {
        self.explainer.goals.extend([(a, self.roots[a]), (b, self.roots[b])]);
        self.explainer.open_edge(&self.nodes, a, b, why, conflict);
        self.explainer.prove_goals(&self.nodes, conflict);
    }
}

impl Explainer {
    fn open_edge(&mut self, nodes: &[Node], a: NodeId, b: NodeId, why: Why, lits: &mut Vec<Lit>) {
        let args = |node: NodeId| &nodes[node.index()].args;
        let (left, right) = (args(a), args(b));
        match why {
            Why::Literal(lit) => lits.push(lit),
            Why::Congruence { crossed: true } => {
                self.goals.extend([(left[0], right[1]), (left[1], right[0])])
            }
            Why::Congruence { crossed: false } => {
                self.goals.extend(left.iter().copied().zip(right.iter().copied()))
            }
            Why::Reflexive(equality) => self.goals.push((args(equality)[0], args(equality)[1])),
            Why::Holds(equality) => self.goals.push((equality, NodeId::TRUE)),
        }
    }

    fn prove_goals(&mut self, nodes: &[Node], lits: &mut Vec<Lit>) {
        self.visited.resize(nodes.len(), 0);
        self.used.resize(nodes.len(), 0);
        self.clock += 1;
        let explanation = self.clock;
        while let Some((a, b)) = self.goals.pop() {
            if a == b {
                continue;
            }
            let ancestor = self.common_ancestor(nodes, a, b);
            for mut node in [a, b] {
                while let Some((next, why)) = nodes[node.index()].edge.filter(|_| node != ancestor) {
                    if std::mem::replace(&mut self.used[node], explanation) != explanation {
                        self.open_edge(nodes, node, next, why, lits);
                    }
                    node = next;
                }
            }
        }
    }

    fn common_ancestor(&mut self, nodes: &[Node], a: NodeId, mut b: NodeId) -> NodeId {
        let neighbour = |node: NodeId| nodes[node.index()].edge.map(|(next, _)| next);
        self.clock += 1;
        for node in std::iter::successors(Some(a), |&node| neighbour(node)) {
            self.visited[node] = self.clock;
        }
        while self.visited[b] != self.clock {
            b = neighbour(b).expect("members of one class share a proof tree");
        }
        b
    }
}
