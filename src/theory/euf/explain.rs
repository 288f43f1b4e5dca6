//! The literals behind an equality, read off the proof forest.

use super::{Euf, NodeId, Why};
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

impl Explainer {
    pub fn add_node(&mut self) {
        self.visited.push(0);
        self.used.push(0);
    }
}

impl Euf {
    pub fn explain(&mut self, lit: Lit, antecedents: &mut Vec<Lit>) {
        if let Some(node) = self.node_of[lit.var()] {
            self.explainer.goals.push((node, self.roots[node]));
            self.prove_goals(antecedents);
        }
    }

    /// The true literals that put the nodes of each pair in one class.
    pub fn explain_equal(&mut self, pairs: &[(NodeId, NodeId)]) -> Vec<Lit> {
        let mut lits = Vec::new();
        self.explainer.goals.extend_from_slice(pairs);
        self.prove_goals(&mut lits);
        lits
    }

    /// Why `a` and `b`, in the classes of different values, would have to be equal.
    pub(super) fn explain_clash(&mut self, a: NodeId, b: NodeId, why: Why, conflict: &mut Vec<Lit>) {
        self.explainer.goals.extend([(a, self.roots[a]), (b, self.roots[b])]);
        self.open_edge(a, b, why, conflict);
        self.prove_goals(conflict);
    }

    fn open_edge(&mut self, a: NodeId, b: NodeId, why: Why, lits: &mut Vec<Lit>) {
        let goals = &mut self.explainer.goals;
        let (left, right) = (&self.nodes[a].args, &self.nodes[b].args);
        match why {
            Why::Literal(lit) => lits.push(lit),
            Why::Congruence { crossed: true } => goals.extend([(left[0], right[1]), (left[1], right[0])]),
            Why::Congruence { crossed: false } => {
                goals.extend(left.iter().copied().zip(right.iter().copied()))
            }
            Why::Reflexive(equality) => {
                goals.push((self.nodes[equality].args[0], self.nodes[equality].args[1]))
            }
            Why::Holds(equality) => goals.push((equality, NodeId::TRUE)),
        }
    }

    fn prove_goals(&mut self, lits: &mut Vec<Lit>) {
        self.explainer.clock += 1;
        let explanation = self.explainer.clock;
        while let Some((a, b)) = self.explainer.goals.pop() {
            if a == b {
                continue;
            }
            let ancestor = self.common_ancestor(a, b);
            for mut node in [a, b] {
                while let Some((next, why)) = self.nodes[node].edge.filter(|_| node != ancestor) {
                    if std::mem::replace(&mut self.explainer.used[node], explanation) != explanation {
                        self.open_edge(node, next, why, lits);
                    }
                    node = next;
                }
            }
        }
    }

    fn common_ancestor(&mut self, a: NodeId, mut b: NodeId) -> NodeId {
        self.explainer.clock += 1;
        let mut node = Some(a);
        while let Some(current) = node {
            self.explainer.visited[current] = self.explainer.clock;
            node = self.proof_neighbour(current);
        }
        while self.explainer.visited[b] != self.explainer.clock {
            b = self.proof_neighbour(b).expect("members of one class share a proof tree");
        }
        b
    }
}
