//! No value holds itself, through fields, the elements of arrays or the members of sets.

use super::{Kind, Shapes, node_of};
use crate::base::{Map, Set};
use crate::budget::Stop;
use crate::engine::{Desk, View};
use crate::lemma::datatypes::{Containment, DatatypeRule};
use crate::term::{Op, Sort, SortId, TermId, TermStore};
use crate::theory::euf::NodeId;

#[derive(Clone, Default)]
pub struct Cycles {
    /// Whether each array, set or bag sort can hold itself.
    is_recursive: Map<SortId, bool>,
    /// The reads, stores and constant arrays of those that can.
    accesses: Vec<TermId>,
    /// The stores, each with an index at which both it and its base are read.
    bridged: Set<(TermId, TermId)>,
}

/// From the root of each class to the roots of what it holds.
type Edges = Map<NodeId, Vec<(NodeId, Containment)>>;

impl Cycles {
    pub fn notice(&mut self, terms: &TermStore, term: TermId) {
        let sort = match terms.op(term) {
            Op::Select => terms.sort_of(terms.args(term)[0]),
            Op::Store | Op::ConstArray(_) => terms.sort_of(term),
            _ => return,
        };
        if *self.is_recursive.entry(sort).or_insert_with(|| terms.sort_holds(sort, sort)) {
            self.accesses.push(term);
        }
    }

    pub fn check(
        &mut self,
        kinds: &Map<SortId, Kind>,
        shapes: &Shapes,
        view: &View,
        desk: &mut Desk,
    ) -> Result<(), Stop> {
        let (graph, mut edges) = (view.graph(), Edges::default());
        for (&root, &shape) in shapes {
            let whole = view.term(shape);
            let relatives = &kinds[&desk.terms.sort_of(whole)].relatives;
            for (place, &part) in graph.args(shape).iter().enumerate() {
                if relatives.contains(&desk.terms.sort_of(view.term(part))) {
                    edges
                        .entry(root)
                        .or_default()
                        .push((graph.root(part), Containment::Argument { whole, place }));
                }
            }
        }
        for &access in &self.accesses {
            let node = node_of(view, access);
            let args = graph.args(node);
            let (whole, part, step) =
                match (desk.terms.op(access), desk.terms.sort(desk.terms.sort_of(view.term(args[0])))) {
                    (Op::ConstArray(sort), _) if matches!(desk.terms.sort(sort), Sort::Array { .. }) => {
                        (node, args[0], Containment::Argument { whole: access, place: 0 })
                    }
                    (Op::Select, Sort::Array { .. }) => (args[0], node, Containment::Element(access)),
                    (Op::Select, Sort::Set(_)) if graph.root(node) == NodeId::TRUE => {
                        (args[0], args[1], Containment::Member(access))
                    }
                    _ => continue,
                };
            edges.entry(graph.root(whole)).or_default().push((graph.root(part), step));
        }
        refute_cycles(&edges, desk)?;
        self.bridge_stores(view, desk)
    }

    /// An element shows as an edge only where it is read, so each read is repeated across the stores beside it.
    fn bridge_stores(&mut self, view: &View, desk: &mut Desk) -> Result<(), Stop> {
        let class = |term| view.graph().root(node_of(view, term));
        let mut indices: Map<NodeId, Vec<TermId>> = Map::default();
        for &read in self.accesses.iter().filter(|&&access| desk.terms.op(access) == Op::Select) {
            indices.entry(class(desk.terms.args(read)[0])).or_default().push(desk.terms.args(read)[1]);
        }
        for &store in &self.accesses {
            let (Op::Store, &[base, ..]) = (desk.terms.op(store), desk.terms.args(store)) else { continue };
            for &index in [store, base].iter().filter_map(|&array| indices.get(&class(array))).flatten() {
                desk.budget.tick()?;
                if self.bridged.insert((store, index)) {
                    let [above, below] =
                        [store, base].map(|array| desk.terms.node(Op::Select, &[array, index]));
                    desk.split(above, below);
                }
            }
        }
        Ok(())
    }
}

/// A depth-first search, with a lemma for each edge that leads back into its path.
fn refute_cycles(edges: &Edges, desk: &mut Desk) -> Result<(), Stop> {
    // A class's place in the path, or `None` once it is finished.
    let mut places: Map<NodeId, Option<usize>> = Map::default();
    for &start in edges.keys() {
        if places.contains_key(&start) {
            continue;
        }
        places.insert(start, Some(0));
        // Each class with the number of its edges that have been taken.
        let mut path = vec![(start, 0)];
        while let Some((class, taken)) = path.last_mut() {
            desk.budget.tick()?;
            let Some(&(next, _)) = edges.get(class).and_then(|edges| edges.get(*taken)) else {
                places.insert(*class, None);
                path.pop();
                continue;
            };
            *taken += 1;
            match places.get(&next) {
                Some(&Some(place)) => {
                    let steps = path[place..].iter().map(|(class, taken)| edges[class][taken - 1].1);
                    desk.learn(DatatypeRule::Cycle(steps.collect()));
                }
                Some(None) => {}
                None => {
                    places.insert(next, Some(path.len()));
                    path.push((next, 0));
                }
            }
        }
    }
    Ok(())
}
