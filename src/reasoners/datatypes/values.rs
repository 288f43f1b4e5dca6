//! Values for the classes of a datatype and its relatives.
//!
//! A class with a construction takes its value from its fields. One without is *free*, and gets a value that
//! is not in use, nor part of an earlier free one. So no construction over it can equal a free class.

use crate::base::{Map, Set};
use crate::budget::Stop;
use crate::engine::{Desk, Values, View};
use crate::model::Value;
use crate::term::Op;
use crate::theory::euf::NodeId;

struct Class {
    /// Its construction, or else its oldest node.
    node: NodeId,
    is_free: bool,
    /// How many fields still lack their values.
    waiting: usize,
    /// The classes that have this one as a field.
    users: Vec<usize>,
    value: Option<Value>,
}

/// Gives values to `nodes`, and returns a node of each free class if their sort has too few to spare.
pub fn assign(nodes: &[NodeId], values: &mut Values, view: &View, desk: &Desk) -> Result<Vec<NodeId>, Stop> {
    let (graph, terms) = (view.graph(), &*desk.terms);
    let (mut classes, mut places) = (Vec::<Class>::new(), Map::default());
    for &node in nodes {
        let place = *places.entry(graph.root(node)).or_insert(classes.len());
        if place == classes.len() {
            classes.push(Class { node, is_free: true, waiting: 0, users: Vec::new(), value: None });
        }
        if classes[place].is_free && matches!(terms.op(view.term(node)), Op::Construct(_)) {
            (classes[place].node, classes[place].is_free) = (node, false);
        }
    }
    let place_of = |node: NodeId| places.get(&graph.root(node)).copied();
    let (free, built): (Vec<usize>, Vec<usize>) =
        (0..classes.len()).partition(|&place| classes[place].is_free);
    for &place in &built {
        for field in graph.args(classes[place].node).iter().filter_map(|&field| place_of(field)) {
            classes[place].waiting += 1;
            classes[field].users.push(place);
        }
    }
    // A stack: whatever is ready comes before the next free class.
    let ready = built.into_iter().filter(|&place| classes[place].waiting == 0);
    let mut agenda: Vec<usize> = free.iter().rev().copied().chain(ready).collect();
    let (mut taken, mut spares) = (Set::default(), Map::default());
    while let Some(place) = agenda.pop() {
        desk.budget.tick()?;
        let node = classes[place].node;
        let sort = terms.sort_of(view.term(node));
        let value = if let Op::Construct(constructor) = terms.op(view.term(node)) {
            let field = |&field: &NodeId| {
                let value = place_of(field).map_or(&values.of_nodes[field], |place| &classes[place].value);
                value.clone().unwrap_or_else(|| Value::default_of(terms, terms.sort_of(view.term(field))))
            };
            Value::Data(constructor, graph.args(node).iter().map(field).collect())
        } else {
            let spares = spares.entry(sort).or_insert_with(|| values.shape.values(terms, sort));
            match spares.find(|spare| !taken.contains(spare)) {
                Some(spare) => spare,
                None => return Ok(free.iter().map(|&place| classes[place].node).collect()),
            }
        };
        take(&mut taken, &value);
        classes[place].value = Some(value);
        for user in std::mem::take(&mut classes[place].users) {
            classes[user].waiting -= 1;
            agenda.extend((classes[user].waiting == 0).then_some(user));
        }
    }
    for &node in nodes {
        values.of_nodes[node] = place_of(node).and_then(|place| classes[place].value.clone());
        debug_assert!(values.of_nodes[node].is_some(), "cycles were refuted before");
    }
    Ok(Vec::new())
}

/// Adds a value and the constructions within it.
fn take(taken: &mut Set<Value>, value: &Value) {
    let mut pending = vec![value];
    while let Some(value) = pending.pop() {
        if let Value::Data(_, fields) = value
            && taken.insert(value.clone())
        {
            pending.extend(fields.iter());
        }
    }
}
