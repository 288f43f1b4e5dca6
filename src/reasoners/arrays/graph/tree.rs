//! Components whose stores form a tree, where one walk does the work of a flood for every index.

use super::{Component, Graph, Vertex};
use crate::base::{Map, Set};
use crate::budget::Stop;
use crate::model::Value;
use crate::theory::euf::NodeId;

/// A read, as seen from the root of a walk.
pub(super) struct Sighting<'a> {
    pub index: &'a Value,
    pub element: &'a Value,
    /// The last store to `index` on the way from the root. Reads speak of one cell if they share it.
    pub behind: Option<NodeId>,
}

/// A step of a depth-first walk.
enum Step<'a> {
    /// With the store that leads there.
    Enter(Vertex, Option<NodeId>),
    /// Goes back over a store to this index, which uncovers the one before it.
    Leave(&'a Value, Option<NodeId>),
}

impl Component {
    /// A second constant would be a read of every index, far from the root.
    pub(super) fn is_walkable(&self) -> bool {
        self.is_tree && self.constants.len() <= 1
    }
}

impl Graph<'_> {
    pub(super) fn walk<'a>(
        &'a self,
        component: &'a Component,
        root: Vertex,
        mut visit: impl FnMut(Sighting<'a>),
    ) -> Result<(), Stop> {
        let mut reads_at: Map<Vertex, Vec<(&Value, &Value)>> = Map::default();
        for (index, reads) in &component.reads {
            self.candidate.budget.tick()?;
            for (array, element) in reads.iter().map(|&read| self.claim(read)) {
                reads_at.entry(self.vertex(array)).or_default().push((index, element));
            }
        }
        let mut last_store: Map<&Value, Option<NodeId>> = Map::default();
        let mut pending = vec![Step::Enter(root, None)];
        while let Some(step) = pending.pop() {
            self.candidate.budget.tick()?;
            let (vertex, entrance) = match step {
                Step::Enter(vertex, entrance) => (vertex, entrance),
                Step::Leave(index, earlier) => {
                    last_store.insert(index, earlier);
                    continue;
                }
            };
            if let Some(store) = entrance {
                let index = self.candidate.value(self.candidate.euf.args(store)[1]);
                pending.push(Step::Leave(index, last_store.insert(index, entrance).flatten()));
            }
            for &(index, element) in reads_at.get(&vertex).into_iter().flatten() {
                self.candidate.budget.tick()?;
                visit(Sighting { index, element, behind: last_store.get(index).copied().flatten() });
            }
            let onward = self.edges[vertex].iter().filter(|&&(store, _)| Some(store) != entrance);
            pending.extend(onward.map(|&(store, next)| Step::Enter(next, Some(store))));
        }
        Ok(())
    }

    /// The indices at which some cell is given two elements.
    pub(super) fn disputed_indices<'a>(&'a self, component: &'a Component) -> Result<Set<&'a Value>, Stop> {
        let mut disputed = Set::default();
        let Some(&source) = component.constants.iter().chain(component.reads.values().flatten()).next()
        else {
            return Ok(disputed);
        };
        let default = component.constants.first().map(|&constant| self.claim(constant).1);
        let mut cells: Map<(&Value, Option<NodeId>), &Value> = Map::default();
        self.walk(component, self.vertex(self.claim(source).0), |Sighting { index, element, behind }| {
            let first = default.filter(|_| behind.is_none()).unwrap_or(element);
            if *cells.entry((index, behind)).or_insert(first) != element {
                disputed.insert(index);
            }
        })?;
        Ok(disputed)
    }
}
