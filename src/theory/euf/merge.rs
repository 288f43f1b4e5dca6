//! Merging classes, and undoing it.

use std::hash::{Hash, Hasher};

use hashbrown::hash_table::Entry;
use rustc_hash::FxHasher;

use super::{Edge, Euf, Label, Merge, Node, NodeId, Why};
use crate::budget::{Budget, Stop};
use crate::sat::{Assignment, Lit};

#[inline]
fn signature_hash(node: &Node, roots: &[NodeId]) -> u64 {
    let mut hasher = FxHasher::default();
    if node.label == Label::Equal {
        let (a, b) = (roots[node.args[0].index()], roots[node.args[1].index()]);
        hasher.write_usize(a.min(b).index() << 32 | a.max(b).index());
    } else {
        node.label.hash(&mut hasher);
        node.args.iter().for_each(|arg| roots[arg.index()].hash(&mut hasher));
    }
    hasher.finish()
}

/// If the nodes are congruent, whether their arguments match crosswise.
#[inline]
fn congruence(a: &Node, b: &Node, roots: &[NodeId]) -> Option<bool> {
    let same = |x: NodeId, y: NodeId| roots[x.index()] == roots[y.index()];
    if a.label != b.label || a.args.len() != b.args.len() {
        None
    } else if a.args.iter().zip(&b.args).all(|(&x, &y)| same(x, y)) {
        Some(false)
    } else {
        (a.label == Label::Equal && same(a.args[0], b.args[1]) && same(a.args[1], b.args[0])).then_some(true)
    }
}

impl Euf {
    /// Puts the node in the table, or queues the merge that makes this needless.
    #[inline]
    pub(super) fn enter(&mut self, id: NodeId) {
        let (nodes, roots) = (&self.nodes, &self.roots);
        let node = &nodes[id];
        if node.label == Label::Equal && roots[node.args[0]] == roots[node.args[1]] {
            if roots[id] != NodeId::TRUE {
                self.queue.push((id, NodeId::TRUE, Why::Reflexive(id)));
            }
            return;
        }
        let matches = |&other: &NodeId| congruence(node, &nodes[other], roots).is_some();
        match self
            .table
            .entry(signature_hash(node, roots), matches, |&other| signature_hash(&nodes[other], roots))
        {
            Entry::Occupied(entry) => {
                let twin = *entry.get();
                if roots[twin] != roots[id] {
                    let crossed = congruence(node, &nodes[twin], roots) == Some(true);
                    self.queue.push((id, twin, Why::Congruence { crossed }));
                }
            }
            Entry::Vacant(entry) => {
                entry.insert(id);
                self.nodes[id].in_table = true;
            }
        }
    }

    #[inline]
    fn leave(&mut self, id: NodeId) {
        self.nodes[id].in_table = false;
        if let Ok(entry) =
            self.table.find_entry(signature_hash(&self.nodes[id], &self.roots), |&other| other == id)
        {
            entry.remove();
        }
    }

    /// Closes the classes under congruence. Returns `false` on a conflict.
    pub fn propagate(
        &mut self,
        assignment: &mut Assignment,
        conflict: &mut Vec<Lit>,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let mut next = 0;
        let mut outcome = Ok(true);
        while let Some(&(a, b, why)) = self.queue.get(next).filter(|_| outcome == Ok(true)) {
            next += 1;
            outcome = if self.merge(a, b, why, assignment, conflict) {
                budget.tick().map(|()| true)
            } else {
                Ok(false)
            };
        }
        self.queue.drain(..next);
        outcome
    }

    fn merge(
        &mut self,
        a: NodeId,
        b: NodeId,
        why: Why,
        assignment: &mut Assignment,
        conflict: &mut Vec<Lit>,
    ) -> bool {
        let rank = |node: NodeId| {
            let root = &self.nodes[self.roots[node]];
            (root.label == Label::Value, root.size as usize + self.parents[self.roots[node]].len())
        };
        let (a, b) = if rank(a) <= rank(b) { (a, b) } else { (b, a) };
        let (absorbed, root) = (self.roots[a], self.roots[b]);
        if absorbed == root {
            return true;
        }
        if self.nodes[absorbed].label == Label::Value {
            self.explain_clash(a, b, why, conflict);
            return false;
        }
        self.make_proof_root(a);
        self.nodes[a].edge = Some(Edge { to: b, why, level: self.level() });
        let removed_before = self.removed.len();
        self.merges.push(Merge {
            absorbed,
            edge: (a, b),
            parents_before: self.parents[root].len() as u32,
            removed_before: removed_before as u32,
        });
        for position in 0..self.parents[absorbed].len() {
            let parent = self.parents[absorbed][position];
            if self.nodes[parent].in_table {
                self.leave(parent);
                self.removed.push(parent);
            }
        }
        let mut member = absorbed;
        loop {
            self.roots[member] = root;
            if root <= NodeId::FALSE {
                self.settle(member, root == NodeId::TRUE, assignment);
            }
            member = self.nodes[member].next;
            if member == absorbed {
                break;
            }
        }
        self.splice(absorbed, root);
        self.nodes[root].size += self.nodes[absorbed].size;
        for position in removed_before..self.removed.len() {
            let parent = self.removed[position];
            self.enter(parent);
            if self.nodes[parent].in_table {
                self.parents[root].push(parent);
            }
        }
        true
    }

    /// Draws the consequences of a Boolean node's value. If its literal has the other value, that literal
    /// is queued or soon will be, and clashes then.
    #[inline]
    fn settle(&mut self, id: NodeId, value: bool, assignment: &mut Assignment) {
        self.nodes[id].settled_at = self.level();
        let node = &self.nodes[id];
        if value && node.label == Label::Equal {
            self.queue.push((node.args[0], node.args[1], Why::Holds(id)));
        }
        if let Some(lit) = node.lit.filter(|&lit| assignment.is_open(lit)) {
            assignment.imply(lit.signed(value));
        }
    }

    /// Joins two cycles of members, or splits them again.
    fn splice(&mut self, a: NodeId, b: NodeId) {
        let after_a = self.nodes[a].next;
        self.nodes[a].next = std::mem::replace(&mut self.nodes[b].next, after_a);
    }

    fn make_proof_root(&mut self, mut node: NodeId) {
        let mut reversed = None;
        while let Some(edge) = std::mem::replace(&mut self.nodes[node].edge, reversed) {
            reversed = Some(Edge { to: node, ..edge });
            node = edge.to;
        }
    }

    pub(super) fn undo_merge(&mut self) {
        let Some(Merge { absorbed, edge: (a, b), parents_before, removed_before }) = self.merges.pop() else {
            return;
        };
        let root = self.roots[absorbed];
        while self.parents[root].len() > parents_before as usize {
            if let Some(parent) = self.parents[root].pop() {
                self.leave(parent);
            }
        }
        self.splice(absorbed, root);
        self.nodes[root].size -= self.nodes[absorbed].size;
        let mut member = absorbed;
        loop {
            self.roots[member] = absorbed;
            member = self.nodes[member].next;
            if member == absorbed {
                break;
            }
        }
        for parent in self.removed.drain(removed_before as usize..) {
            self.nodes[parent].in_table = true;
            let hash = |&node: &NodeId| signature_hash(&self.nodes[node], &self.roots);
            self.table.insert_unique(hash(&parent), parent, hash);
        }
        // Later merges may have turned the edge round.
        let from = if self.proof_neighbour(a) == Some(b) { a } else { b };
        self.nodes[from].edge = None;
    }
}
