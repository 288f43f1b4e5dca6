//! The literals behind an equality, read off the proof forest.

use super::shortcuts::Bypass;
use super::{Edge, Euf, Node, NodeId, Why};
use crate::sat::Lit;

/// An edge on the path between two equal nodes.
#[derive(Clone, Copy)]
pub(super) struct Step {
    /// In the direction of the path.
    pub ends: [NodeId; 2],
    /// The end that holds the edge.
    owner: NodeId,
    pub edge: Edge,
}

#[derive(Clone, Default)]
pub struct Explainer {
    /// For each node: the last search for a common ancestor that passed it.
    visited: Vec<u64>,
    /// For each node: the last explanation that used its edge.
    used: Vec<u64>,
    clock: u64,
    goals: Vec<(NodeId, NodeId)>,
    path: Vec<Step>,
}

impl Euf {
    pub fn explain(&mut self, lit: Lit, antecedents: &mut Vec<Lit>) {
        if let Some(node) = self.node_of[lit.var()] {
            self.explainer.goals.push((node, self.roots[node]));
            self.prove_at(self.nodes[node].settled_at, antecedents);
        }
    }

    /// The true literals that put the nodes of each pair in one class.
    pub fn explain_equal(&self, scratch: &mut Explainer, pairs: &[(NodeId, NodeId)]) -> Vec<Lit> {
        let mut lits = Vec::new();
        scratch.goals.extend_from_slice(pairs);
        scratch.prove_goals(&self.nodes, None, &mut lits);
        lits
    }

    /// Why `a` and `b`, in the classes of different values, would have to be equal.
    pub(super) fn explain_clash(&mut self, a: NodeId, b: NodeId, why: Why, conflict: &mut Vec<Lit>) {
        self.explainer.goals.extend([(a, self.roots[a]), (b, self.roots[b])]);
        self.explainer.open_edge(&self.nodes, a, b, why, conflict);
        self.prove_at(self.level(), conflict);
    }

    /// Proves the goals behind something that was found at this level.
    fn prove_at(&mut self, level: u32, lits: &mut Vec<Lit>) {
        let bypass = self.shortcuts.below(level, level == self.level(), &self.roots);
        self.explainer.prove_goals(&self.nodes, bypass, lits);
    }
}

impl Explainer {
    pub(super) fn has_worked(&self) -> bool {
        self.clock > 0
    }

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

    fn prove_goals(&mut self, nodes: &[Node], mut bypass: Option<Bypass>, lits: &mut Vec<Lit>) {
        self.visited.resize(nodes.len(), 0);
        self.used.resize(nodes.len(), 0);
        self.clock += 1;
        let (explanation, mut path) = (self.clock, std::mem::take(&mut self.path));
        let level = bypass.as_ref().map_or(0, |bypass| bypass.level);
        while let Some((a, b)) = self.goals.pop() {
            if a == b {
                continue;
            }
            self.trace(nodes, a, b, &mut path);
            for stretch in path.chunk_by(|one, next| one.edge.level.max(next.edge.level) < level) {
                if let Some(lit) = bypass.as_mut().and_then(|bypass| bypass.across(nodes, stretch)) {
                    lits.push(lit);
                    continue;
                }
                for &Step { owner, edge, .. } in stretch {
                    if std::mem::replace(&mut self.used[owner], explanation) != explanation {
                        self.open_edge(nodes, owner, edge.to, edge.why, lits);
                    }
                }
            }
        }
        self.path = path;
    }

    /// Makes `path` lead from `a` to `b`.
    fn trace(&mut self, nodes: &[Node], a: NodeId, b: NodeId, path: &mut Vec<Step>) {
        let ancestor = self.common_ancestor(nodes, a, b);
        let step_up = |owner: NodeId| {
            let edge = nodes[owner.index()].edge.filter(|_| owner != ancestor)?;
            Some(Step { ends: [owner, edge.to], owner, edge })
        };
        let climb = |from: NodeId| std::iter::successors(step_up(from), |step| step_up(step.edge.to));
        path.clear();
        path.extend(climb(a));
        let ascent = path.len();
        path.extend(climb(b).map(|step| Step { ends: [step.edge.to, step.owner], ..step }));
        path[ascent..].reverse();
    }

    fn common_ancestor(&mut self, nodes: &[Node], a: NodeId, mut b: NodeId) -> NodeId {
        let neighbour = |node: NodeId| nodes[node.index()].edge.map(|edge| edge.to);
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
