//! The values of arrays, once their reads agree.

use std::collections::BTreeMap;

use super::{Component, Flood, Graph, Vertex};
use crate::budget::Stop;
use crate::model::{ArrayValue, Domain, Value};
use crate::theory::euf::NodeId;

/// The elements that reads and constants put in an array.
type Cells = BTreeMap<Value, Value>;

impl Graph<'_> {
    /// `filler` gives the element for the cells of a component that nothing constrains.
    pub fn values(
        &self,
        wanted: &[NodeId],
        indices: Option<&[NodeId]>,
        domain: &Domain,
        filler: impl Fn(usize) -> Value,
    ) -> Result<Vec<Value>, Stop> {
        let mut cells: Vec<Option<Cells>> = vec![None; self.edges.len()];
        let mut targets: Vec<Vec<Vertex>> = vec![Vec::new(); self.components.len()];
        for vertex in wanted.iter().map(|&array| self.vertex(array)) {
            if cells[vertex].replace(Cells::new()).is_none() {
                targets[self.component_of[vertex]].push(vertex);
            }
        }
        let mut flood = Flood::default();
        for (component, targets) in self.components.iter().zip(targets).filter(|(_, it)| !it.is_empty()) {
            // A walk for each array, or a flood for each index: whichever there are fewer of.
            if component.is_walkable() && 4 * targets.len() < component.reads.len() {
                for target in targets {
                    cells[target] = Some(self.gather(component, target)?);
                }
            } else {
                self.scatter(component, indices, &mut flood, &mut cells)?;
            }
        }
        let default = |component: usize| match self.components[component].constants.first() {
            Some(&constant) => self.claim(constant).1.clone(),
            None => filler(component),
        };
        let arrays: Vec<Option<Value>> = std::iter::zip(cells, &self.component_of)
            .map(|(cells, &component)| {
                Some(Value::Array(ArrayValue::from_cells(default(component), cells?, domain)))
            })
            .collect();
        Ok(wanted.iter().filter_map(|&array| arrays[self.vertex(array)].clone()).collect())
    }

    /// Takes the elements at each index to the arrays that have `cells`.
    fn scatter(
        &self,
        Component { constants, reads, .. }: &Component,
        indices: Option<&[NodeId]>,
        flood: &mut Flood,
        cells: &mut [Option<Cells>],
    ) -> Result<(), Stop> {
        let all = indices.filter(|_| constants.len() > 1).unwrap_or_default();
        let unread =
            all.iter().map(|&index| self.candidate.value(index)).filter(|index| !reads.contains_key(index));
        for index in reads.keys().chain(unread) {
            let sources = [&constants[..], reads.get(index).map_or(&[], |reads| reads)].concat();
            self.flood(flood, &sources, Some(index))?;
            for &vertex in &flood.order {
                if let Some(cells) = &mut cells[vertex.index()] {
                    cells.insert(index.clone(), self.claim(flood.reached[vertex].1).1.clone());
                }
            }
        }
        Ok(())
    }

    /// The reads that reach `target`. In a tree, those are the ones whose index no store on the way writes.
    fn gather(&self, component: &Component, target: Vertex) -> Result<Cells, Stop> {
        let mut cells = Cells::new();
        self.walk(component, target, |read| {
            if read.behind.is_none() {
                cells.insert(read.index.clone(), read.element.clone());
            }
        })?;
        Ok(cells)
    }
}
