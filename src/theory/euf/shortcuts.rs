//! Atoms for the equalities that explanations keep passing through.
//!
//! A learned clause can name only atoms that exist. If none says that two terms are equal, each of the
//! exponentially many ways between them takes a conflict of its own. So stretches of a path that are older than the
//! conflict are counted by their ends, and a busy pair gets an atom, which then stands for any such stretch. It is
//! what lemmas of transitivity and Ackermann's lemmas would give, without their clauses.

use super::explain::Step;
use super::{Euf, Node, NodeId, Why};
use crate::base::Map;
use crate::sat::Lit;
use crate::tuning::{MOST_SHORTCUTS, SHORTCUT_USES, SHORTCUTS_AT_ONCE};

/// Two anchors, the lesser first.
pub type Ends = [NodeId; 2];

#[derive(Clone, Default)]
pub struct Shortcuts {
    /// What the root of each node was at the root level. Empty until the search has lasted for a while.
    anchors: Vec<NodeId>,
    atoms: Map<Ends, NodeId>,
    /// How often each pair without an atom was passed since shortcuts were last added.
    uses: Map<Ends, u32>,
}

/// The shortcuts as one explanation sees them.
pub(super) struct Bypass<'a> {
    shortcuts: &'a mut Shortcuts,
    roots: &'a [NodeId],
    /// Only an atom from below this level is sure to have come before what is explained.
    pub level: u32,
    /// Explanations at older levels only shorten a clause, and do not count as uses.
    is_counted: bool,
}

impl Shortcuts {
    pub(super) fn below<'a>(
        &'a mut self,
        level: u32,
        is_counted: bool,
        roots: &'a [NodeId],
    ) -> Option<Bypass<'a>> {
        let is_counted = is_counted && self.atoms.len() < MOST_SHORTCUTS;
        (!self.anchors.is_empty()).then_some(Bypass { shortcuts: self, roots, level, is_counted })
    }
}

impl Bypass<'_> {
    /// A true literal that makes the ends of the stretch equal, if it can stand for more than one.
    pub(super) fn across(&mut self, nodes: &[Node], stretch: &[Step]) -> Option<Lit> {
        let (first, last) = (stretch.first()?, stretch.last()?);
        let is_boolean = first.ends[0] <= NodeId::FALSE || nodes[first.ends[0].index()].lit.is_some();
        if is_boolean || first.edge.level >= self.level {
            return None;
        }
        let mut needed = stretch.iter().filter(|step| step.edge.level > 0);
        if !matches!(needed.next()?.edge.why, Why::Congruence { .. }) && needed.next().is_none() {
            return None;
        }
        let Shortcuts { anchors, atoms, uses } = &mut *self.shortcuts;
        let [a, b] = [first.ends[0], last.ends[1]].map(|end| anchors.get(end.index()).map_or(end, |&it| it));
        let ends = [a.min(b), a.max(b)];
        let Some(atom) = atoms.get(&ends).map(|atom| atom.index()) else {
            if self.is_counted {
                *uses.entry(ends).or_default() += 1;
            }
            return None;
        };
        nodes[atom].lit.filter(|_| self.roots[atom] == NodeId::TRUE && nodes[atom].settled_at < self.level)
    }
}

impl Euf {
    /// The busiest pairs since the last call, or `None` if there is nothing to do at the root level.
    pub fn wanted_shortcuts(&mut self) -> Option<Vec<Ends>> {
        let mut busy: Vec<_> =
            self.shortcuts.uses.drain().filter(|&(_, uses)| uses >= SHORTCUT_USES).collect();
        busy.sort_unstable_by_key(|&(ends, uses)| (std::cmp::Reverse(uses), ends));
        let wanted: Vec<Ends> = busy.into_iter().take(SHORTCUTS_AT_ONCE).map(|(ends, _)| ends).collect();
        let is_first = self.shortcuts.anchors.is_empty() && self.explainer.has_worked();
        (is_first || !wanted.is_empty()).then_some(wanted)
    }

    /// From here on, nodes that are now equal count as one end.
    pub fn anchor_shortcuts(&mut self) {
        debug_assert!(self.marks.is_empty());
        self.shortcuts.anchors.clone_from(&self.roots);
    }

    pub fn add_shortcut(&mut self, equality: NodeId) {
        let &[a, b] = self.args(equality) else { unreachable!("an equality has two sides") };
        self.shortcuts.atoms.insert([a.min(b), a.max(b)], equality);
    }
}
