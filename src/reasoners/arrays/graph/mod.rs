//! Extensional arrays, checked on a candidate model.
//!
//! Stores join the classes of one array sort into a graph. At a given index, all arrays that are connected
//! by stores to other indices hold the same element. Where the reads disagree with that, the path between
//! them gives the lemmas.

mod tree;
mod values;

use std::collections::BTreeMap;

use crate::base::{Map, index_type};
use crate::budget::{Budget, Stop};
use crate::model::Value;
use crate::theory::euf::{Euf, Label, NodeId};
use crate::tuning::MANY_INDICES;

index_type!(Vertex);

/// `to` arises from `from` by `stores`, or the reverse.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Stretch {
    pub from: NodeId,
    pub to: NodeId,
    pub stores: Vec<NodeId>,
}

/// Two reads or constant arrays that put different elements in one cell.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Clash {
    pub ends: [NodeId; 2],
    /// The cell's index; none for the default, which holds at all but finitely many indices.
    pub index: Option<NodeId>,
    /// The way from the first end's array to the second's. Neighbouring stretches meet in one class, and no
    /// store on the way writes the cell.
    pub path: Vec<Stretch>,
}

/// What the graph needs to know of the candidate.
pub struct Candidate<'a> {
    pub euf: &'a Euf,
    /// The value of each index and element.
    pub values: &'a [Option<Value>],
    pub budget: &'a Budget,
}

impl Candidate<'_> {
    fn value(&self, node: NodeId) -> &Value {
        self.values[node.index()].as_ref().expect("smaller sorts have their values first")
    }
}

/// Arrays connected by stores, whatever their indices.
#[derive(Default)]
struct Component {
    /// Whether only one way leads from each array to each other.
    is_tree: bool,
    constants: Vec<NodeId>,
    /// The reads, by the value of their index.
    reads: BTreeMap<Value, Vec<NodeId>>,
}

/// A breadth-first search from one read or constant.
#[derive(Default)]
struct Flood {
    round: u32,
    /// For each vertex: the round that reached it, the origin, and the store by which it was entered.
    reached: Vec<(u32, NodeId, Option<NodeId>)>,
    order: Vec<Vertex>,
}

pub struct Graph<'a> {
    candidate: Candidate<'a>,
    vertices: Map<NodeId, Vertex>,
    /// For each vertex, its stores and the vertex at their other end.
    edges: Vec<Vec<(NodeId, Vertex)>>,
    component_of: Vec<usize>,
    components: Vec<Component>,
}

impl<'a> Graph<'a> {
    /// `arrays` are all nodes of one sort, and `reads` all selects from them.
    pub fn new(candidate: Candidate<'a>, arrays: &[NodeId], reads: &[NodeId]) -> Graph<'a> {
        let euf = candidate.euf;
        let roots = arrays.iter().filter(|&&array| euf.root(array) == array);
        let vertices: Map<NodeId, Vertex> =
            roots.enumerate().map(|(index, &root)| (root, Vertex::new(index))).collect();
        let mut edges = vec![Vec::new(); vertices.len()];
        for &store in arrays.iter().filter(|&&array| euf.label(array) == Label::Store) {
            let (upper, lower) = (vertices[&euf.root(store)], vertices[&euf.root(euf.args(store)[0])]);
            edges[upper].push((store, lower));
            edges[lower].push((store, upper));
        }
        let mut component_of = vec![usize::MAX; edges.len()];
        let mut components: Vec<Component> = Vec::new();
        for start in (0..edges.len()).map(Vertex::new) {
            if component_of[start] == usize::MAX {
                let (mut pending, mut arrays, mut store_ends) = (vec![start], 0, 0);
                while let Some(vertex) = pending.pop() {
                    if std::mem::replace(&mut component_of[vertex], components.len()) == usize::MAX {
                        (arrays, store_ends) = (arrays + 1, store_ends + edges[vertex].len());
                        pending.extend(edges[vertex].iter().map(|&(_, next)| next));
                    }
                }
                components
                    .push(Component { is_tree: store_ends == 2 * (arrays - 1), ..Component::default() });
            }
        }
        let component = |array: NodeId| component_of[vertices[&euf.root(array)]];
        for &constant in arrays.iter().filter(|&&array| euf.label(array) == Label::Constant) {
            components[component(constant)].constants.push(constant);
        }
        for &read in reads {
            let index = candidate.value(euf.args(read)[1]).clone();
            components[component(euf.args(read)[0])].reads.entry(index).or_default().push(read);
        }
        Graph { candidate, vertices, edges, component_of, components }
    }

    fn vertex(&self, array: NodeId) -> Vertex {
        self.vertices[&self.candidate.euf.root(array)]
    }

    /// The array that a read or constant speaks of, and the element that it puts there.
    fn claim(&self, source: NodeId) -> (NodeId, &Value) {
        let first = self.candidate.euf.args(source)[0];
        match self.candidate.euf.label(source) {
            Label::Constant => (source, self.candidate.value(first)),
            _ => (first, self.candidate.value(source)),
        }
    }

    /// Spreads each source over the stores that leave `index` alone, unless an earlier one has got there.
    fn flood(&self, flood: &mut Flood, sources: &[NodeId], index: Option<&Value>) -> Result<(), Stop> {
        flood.reached.resize(self.edges.len(), (0, NodeId::TRUE, None));
        flood.round += 1;
        flood.order.clear();
        for &source in sources {
            let start = self.vertex(self.claim(source).0);
            if flood.reached[start].0 == flood.round {
                continue;
            }
            flood.reached[start] = (flood.round, source, None);
            let mut next = flood.order.len();
            flood.order.push(start);
            while let Some(&vertex) = flood.order.get(next) {
                next += 1;
                self.candidate.budget.tick()?;
                for &(store, neighbour) in &self.edges[vertex] {
                    if flood.reached[neighbour].0 != flood.round
                        && index != Some(self.candidate.value(self.candidate.euf.args(store)[1]))
                    {
                        flood.reached[neighbour] = (flood.round, source, Some(store));
                        flood.order.push(neighbour);
                    }
                }
            }
        }
        Ok(())
    }

    /// A constant array that stores join to one with another element.
    pub fn rival_constant(&self) -> Option<NodeId> {
        let mut pairs = self.components.iter().flat_map(|component| component.constants.windows(2));
        pairs.find(|pair| self.claim(pair[0]).1 != self.claim(pair[1]).1).map(|pair| pair[0])
    }

    /// Where the candidate contradicts itself. If the index sort may be finite, `indices` has a node for
    /// each of its values.
    pub fn clashes(&self, indices: Option<&[NodeId]>) -> Result<Vec<Clash>, Stop> {
        let mut clashes = Vec::new();
        let mut flood = Flood::default();
        for component @ Component { constants, reads, .. } in &self.components {
            let unread = indices.map_or(vec![None], |indices| indices.iter().copied().map(Some).collect());
            for index in unread.into_iter().filter(|_| constants.len() > 1) {
                self.reconcile(&mut flood, constants, index, &mut clashes)?;
            }
            let is_worth_a_walk = component.is_walkable() && reads.len() >= MANY_INDICES;
            let disputed = is_worth_a_walk.then(|| self.disputed_indices(component)).transpose()?;
            for (_, reads) in
                reads.iter().filter(|(index, _)| disputed.as_ref().is_none_or(|it| it.contains(index)))
            {
                let index = self.candidate.euf.args(reads[0])[1];
                self.reconcile(&mut flood, &[&constants[..], reads].concat(), Some(index), &mut clashes)?;
            }
        }
        Ok(clashes)
    }

    fn reconcile(
        &self,
        flood: &mut Flood,
        sources: &[NodeId],
        index: Option<NodeId>,
        clashes: &mut Vec<Clash>,
    ) -> Result<(), Stop> {
        if sources.iter().all(|&source| self.claim(source).1 == self.claim(sources[0]).1) {
            return Ok(());
        }
        let euf = self.candidate.euf;
        self.flood(flood, sources, index.map(|index| self.candidate.value(index)))?;
        let index_of = |source: NodeId| (euf.label(source) == Label::Select).then(|| euf.args(source)[1]);
        for &source in sources {
            let (array, element) = self.claim(source);
            let origin = flood.reached[self.vertex(array)].1;
            if self.claim(origin).1 == element {
                continue;
            }
            // The index that a store wrote is the worse one to carry along: it has more reads to meet.
            let is_written = euf.label(array) == Label::Store && index_of(source) == Some(euf.args(array)[1]);
            let own = if is_written {
                index_of(origin).or(index_of(source))
            } else {
                index_of(source).or(index_of(origin))
            };
            clashes.push(Clash {
                ends: [source, origin],
                index: own.or(index),
                path: self.trace(flood, self.vertex(array)),
            });
        }
        Ok(())
    }

    /// The path by which the flood reached `vertex`, backwards.
    fn trace(&self, flood: &Flood, mut vertex: Vertex) -> Vec<Stretch> {
        let mut path: Vec<Stretch> = Vec::new();
        while let Some(store) = flood.reached[vertex].2 {
            let base = self.candidate.euf.args(store)[0];
            let (near, far) = if self.vertex(store) == vertex { (store, base) } else { (base, store) };
            match path.last_mut().filter(|stretch| stretch.to == near) {
                Some(stretch) => {
                    stretch.to = far;
                    stretch.stores.push(store);
                }
                None => path.push(Stretch { from: near, to: far, stores: vec![store] }),
            }
            vertex = self.vertex(far);
        }
        path
    }
}
