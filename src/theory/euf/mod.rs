//! Congruence closure with explanations.
//!
//! An equality is a node too, congruent to any equality between the same two classes. Merging it into
//! the class of `TRUE` or `FALSE` is how equalities and disequalities propagate. Nodes are added at the
//! root level only.

mod explain;
mod merge;
mod shortcuts;

pub use explain::Explainer;

use hashbrown::HashTable;
use smallvec::SmallVec;

use crate::base::index_type;
use crate::sat::{Lit, Var};
use crate::term::FunId;

index_type!(NodeId);

impl NodeId {
    pub const TRUE: NodeId = NodeId::new(0);
    pub const FALSE: NodeId = NodeId::new(1);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Label {
    /// A term whose structure does not matter here.
    Leaf,
    /// A leaf that differs from every other value.
    Value,
    Equal,
    Function(FunId),
    Select,
    Store,
    /// A leaf, but for the array theory: its argument is the element.
    Constant,
    /// A constructor with fields; one without is a `Value`.
    Constructor(FunId),
    Tester(FunId),
}

/// Why the two ends of an edge of the proof forest are equal.
#[derive(Clone, Copy)]
enum Why {
    Literal(Lit),
    /// The arguments are equal in order, or for equalities perhaps crosswise.
    Congruence {
        crossed: bool,
    },
    /// This equality node has equal sides, so it is true.
    Reflexive(NodeId),
    /// This equality node is true, so its sides are equal.
    Holds(NodeId),
}

/// An edge of the proof forest.
#[derive(Clone, Copy)]
struct Edge {
    to: NodeId,
    why: Why,
    /// The decision level of its merge.
    level: u32,
}

#[derive(Clone)]
struct Node {
    label: Label,
    args: SmallVec<[NodeId; 2]>,
    /// The next member of the class, in a cycle.
    next: NodeId,
    size: u32,
    /// The literal that is true exactly when the node is.
    lit: Option<Lit>,
    edge: Option<Edge>,
    /// For a node in the class of `TRUE` or `FALSE`, the decision level at which it came there.
    settled_at: u32,
    /// Whether the node stands for its signature in the table.
    in_table: bool,
}

#[derive(Clone, Copy)]
struct Merge {
    absorbed: NodeId,
    /// The ends of the new proof edge.
    edge: (NodeId, NodeId),
    parents_before: u32,
    removed_before: u32,
}

#[derive(Clone)]
pub struct Euf {
    nodes: Vec<Node>,
    roots: Vec<NodeId>,
    /// For a root, nodes with an argument in its class; all that are in the table are among them.
    parents: Vec<Vec<NodeId>>,
    table: HashTable<NodeId>,
    node_of: Vec<Option<NodeId>>,
    queue: Vec<(NodeId, NodeId, Why)>,
    merges: Vec<Merge>,
    /// The nodes that each merge took out of the table.
    removed: Vec<NodeId>,
    marks: Vec<usize>,
    explainer: explain::Explainer,
    shortcuts: shortcuts::Shortcuts,
}

impl Default for Euf {
    fn default() -> Euf {
        let mut euf = Euf {
            nodes: Vec::new(),
            roots: Vec::new(),
            parents: Vec::new(),
            table: HashTable::new(),
            node_of: Vec::new(),
            queue: Vec::new(),
            merges: Vec::new(),
            removed: Vec::new(),
            marks: Vec::new(),
            explainer: explain::Explainer::default(),
            shortcuts: shortcuts::Shortcuts::default(),
        };
        euf.add(Label::Value, &[]);
        euf.add(Label::Value, &[]);
        euf
    }
}

impl Euf {
    pub fn add(&mut self, label: Label, args: &[NodeId]) -> NodeId {
        debug_assert!(self.marks.is_empty());
        let node = NodeId::new(self.nodes.len());
        self.nodes.push(Node {
            label,
            args: args.into(),
            next: node,
            size: 1,
            lit: None,
            edge: None,
            settled_at: 0,
            in_table: false,
        });
        self.roots.push(node);
        self.parents.push(Vec::new());
        if !args.is_empty() && label != Label::Constant {
            args.iter().for_each(|&arg| self.parents[self.roots[arg]].push(node));
            self.enter(node);
        }
        node
    }

    /// Ties a new Boolean node to a new variable.
    pub fn bind(&mut self, node: NodeId, var: Var) {
        self.nodes[node].lit = Some(var.lit(true));
        self.node_of.resize(var.index() + 1, None);
        self.node_of[var] = Some(node);
    }

    pub fn owns(&self, var: Var) -> bool {
        self.node_of(var).is_some()
    }

    pub fn node_of(&self, var: Var) -> Option<NodeId> {
        self.node_of.get(var.index()).copied().flatten()
    }

    /// The members of the node's class, beginning with itself.
    pub fn members(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(node), move |&member| {
            Some(self.nodes[member].next).filter(|&next| next != node)
        })
    }

    pub fn literal(&self, node: NodeId) -> Lit {
        self.nodes[node].lit.expect("a Boolean node is bound when it is made")
    }

    pub fn nodes(&self) -> impl ExactSizeIterator<Item = NodeId> + use<> {
        (0..self.nodes.len()).map(NodeId::new)
    }

    #[inline]
    pub fn root(&self, node: NodeId) -> NodeId {
        self.roots[node]
    }

    pub fn label(&self, node: NodeId) -> Label {
        self.nodes[node].label
    }

    pub fn args(&self, node: NodeId) -> &[NodeId] {
        &self.nodes[node].args
    }

    /// The neighbour to which the node owes its place in its class.
    pub fn proof_neighbour(&self, node: NodeId) -> Option<NodeId> {
        self.nodes[node].edge.map(|edge| edge.to)
    }

    /// Takes in a true literal. It has its effect at the next `propagate`.
    #[inline]
    pub fn assert(&mut self, lit: Lit) {
        if let Some(&Some(node)) = self.node_of.get(lit.var().index()) {
            let value = if lit.is_positive() { NodeId::TRUE } else { NodeId::FALSE };
            if self.roots[node] != value {
                self.queue.push((node, value, Why::Literal(lit)));
            }
        }
    }

    fn level(&self) -> u32 {
        self.marks.len() as u32
    }

    pub fn push(&mut self) {
        self.marks.push(self.merges.len());
    }

    pub fn backtrack(&mut self, level: usize) {
        let kept = self.marks[level];
        self.marks.truncate(level);
        self.queue.clear();
        while self.merges.len() > kept {
            self.undo_merge();
        }
    }
}
