//! Extensional arrays. A candidate is checked as a graph of stores, and each clash gives lemmas.

mod clashes;
mod graph;

use std::collections::BTreeMap;

use crate::base::{Set, deep};
use crate::budget::Stop;
use crate::engine::{Desk, Reasoner, Stage, Values, View};
use crate::lemma::{ArrayRule, Cell};
use crate::model::{ArrayValue, Model, Size, Value};
use crate::number::Int;
use crate::term::{Op, Sort, SortId, TermId, TermStore};
use crate::theory::euf::{Label, NodeId};
use crate::tuning::CLASHES_AT_ONCE;
use clashes::Clashes;
use graph::{Candidate, Clash, Graph};

/// The nodes that concern one array sort.
#[derive(Clone, Default)]
struct Family {
    arrays: Vec<NodeId>,
    reads: Vec<NodeId>,
    /// The arrays on whose values something else depends.
    wanted: Vec<NodeId>,
    symbols: Vec<NodeId>,
}

#[derive(Clone, Default)]
pub struct Arrays {
    has_arrays: bool,
    families: BTreeMap<SortId, Family>,
    /// How many nodes are sorted into the families.
    filed: usize,
    clashes: Clashes,
    parted: Set<[NodeId; 2]>,
}

impl Reasoner for Arrays {
    fn name(&self) -> &'static str {
        "arrays"
    }

    fn is_idle(&self) -> bool {
        !self.has_arrays
    }

    fn notice(&mut self, terms: &[TermId], desk: &mut Desk) -> Result<(), Stop> {
        for &term in terms {
            self.has_arrays |= desk.terms.sort(desk.terms.sort_of(term)).as_array().is_some();
            if desk.terms.op(term) == Op::Store {
                desk.learn(ArrayRule::Written { store: term });
            }
        }
        Ok(())
    }

    fn review(&mut self, stage: &mut Stage, view: &View, desk: &mut Desk) -> Result<(), Stop> {
        match stage {
            Stage::Classes => self.check_classes(view, desk)?,
            Stage::Values => self.part(view, desk),
            Stage::Candidate(_) | Stage::Last(..) | Stage::Doubted(_) => {}
        }
        Ok(())
    }

    fn supply(
        &mut self,
        sort: SortId,
        values: &mut Values,
        view: &View,
        desk: &mut Desk,
    ) -> Result<(), Stop> {
        self.file(view, desk.terms);
        let Some(family) = self.families.get(&sort) else { return Ok(()) };
        let (terms, euf) = (&*desk.terms, view.graph());
        let (index, element) = terms.array_sorts(sort);
        let indices = finite_indices(view, terms, index, &values.of_nodes);
        let candidate = Candidate { euf, values: &values.of_nodes, budget: desk.budget };
        let graph = Graph::new(candidate, &family.arrays, &family.reads);
        let clashes = if values.is_final { Vec::new() } else { graph.clashes(indices.as_deref())? };
        if !clashes.is_empty() {
            self.clashes.answer(&clashes, view, desk);
            return Ok(());
        }
        if let Some((indices, constant)) = indices.as_ref().zip(graph.rival_constant()) {
            let named: Set<_> = indices.iter().map(|&node| &values.of_nodes[node]).collect();
            if values.shape.size(terms, index).at_most(named.len()).is_none() {
                name_another_cell(view.term(constant), indices, view, desk);
                return Ok(());
            }
        }
        let parted = view.disequalities().flatten().filter(|&side| terms.sort_of(view.term(side)) == sort);
        let symbols = family.symbols.iter().filter(|_| values.is_final);
        let wanted: Vec<NodeId> = family.wanted.iter().chain(symbols).copied().chain(parted).collect();
        // Unrelated arrays get different fillers, so that they need no witness to differ.
        let filler = |component: usize| match terms.sort(sort) {
            Sort::Array { .. } => distinct_value(terms, element, component),
            _ => Value::default_of(terms, element),
        };
        let arrays = graph.values(&wanted, indices.as_deref(), &values.shape.domain(terms, index), filler)?;
        for (node, array) in std::iter::zip(wanted, arrays) {
            // Only an array whose indices have no position can be written in several ways.
            let is_plain = matches!(terms.sort(index), Sort::Bool | Sort::Int | Sort::Declared { .. });
            let canonical = (!is_plain).then(|| values.shape.canonical(terms, &array, sort)).flatten();
            values.of_nodes[node] = Some(canonical.unwrap_or(array));
        }
        Ok(())
    }
}

impl Arrays {
    fn file(&mut self, view: &View, terms: &TermStore) {
        let euf = view.graph();
        let sort_of = |node: NodeId| terms.sort_of(view.term(node));
        for node in euf.nodes().skip(std::mem::replace(&mut self.filed, euf.nodes().len())) {
            let (sort, args) = (sort_of(node), euf.args(node));
            if terms.sort(sort).as_array().is_some() {
                let family = self.families.entry(sort).or_default();
                family.arrays.push(node);
                family.symbols.extend(matches!(terms.op(view.term(node)), Op::Apply(_)).then_some(node));
            }
            let used = match euf.label(node) {
                Label::Select => {
                    self.families.entry(sort_of(args[0])).or_default().reads.push(node);
                    &args[1..]
                }
                Label::Store => &args[1..],
                Label::Function(_) | Label::Constructor(_) | Label::Constant => args,
                _ => continue,
            };
            for &wanted in used
                .iter()
                .chain(Some(&node).filter(|_| !matches!(euf.label(node), Label::Constant | Label::Store)))
            {
                if let Some(family) = self.families.get_mut(&sort_of(wanted)) {
                    family.wanted.push(wanted);
                }
            }
        }
    }

    /// Clashes between reads whose indices congruence closure knows to be equal. They do not depend on
    /// accidents of the arithmetic model, and often refute a candidate with no new case split.
    fn check_classes(&mut self, view: &View, desk: &mut Desk) -> Result<(), Stop> {
        self.file(view, desk.terms);
        let euf = view.graph();
        let tokens: Vec<_> =
            euf.nodes().map(|node| Some(Value::Int(euf.root(node).index().into()))).collect();
        let index_class = |end: NodeId| euf.args(end).get(1).map(|&index| euf.root(index));
        for (&sort, family) in &self.families {
            let indices = finite_indices(view, desk.terms, desk.terms.array_sorts(sort).0, &tokens);
            let graph = Graph::new(
                Candidate { euf, values: &tokens, budget: desk.budget },
                &family.arrays,
                &family.reads,
            );
            let mut clashes = graph.clashes(indices.as_deref())?;
            clashes.retain(|Clash { ends: [a, b], .. }| {
                index_class(*a).zip(index_class(*b)).is_none_or(|(i, j)| i == j)
            });
            clashes.truncate(CLASHES_AT_ONCE.max(clashes.len() / 8));
            self.clashes.answer(&clashes, view, desk);
        }
        Ok(())
    }

    /// Gives arrays that must differ, and have come out equal, an index at which they do.
    fn part(&mut self, view: &View, desk: &mut Desk) {
        for sides @ [a, b] in view.disequalities() {
            let arrays = sides.map(|side| view.term(side));
            if let Some((index, _)) = desk.terms.sort(desk.terms.sort_of(arrays[0])).as_array()
                && view.value(a).is_some_and(|value| Some(value) == view.value(b))
                && self.parted.insert(sides)
            {
                let witness = desk.terms.fresh(index);
                desk.learn(ArrayRule::Extensionality { arrays, witness });
            }
        }
    }
}

/// Two constant arrays can be joined by stores only if those cover a finite index sort. This names one more
/// of its values, so that the graph can tell.
fn name_another_cell(array: TermId, named: &[NodeId], view: &View, desk: &mut Desk) {
    let index = desk.terms.fresh(desk.terms.array_sorts(desk.terms.sort_of(array)).0);
    desk.learn(ArrayRule::Constant { array, cell: Cell::At(index) });
    let differences: Vec<TermId> =
        named.iter().map(|&node| desk.terms.differ(index, view.term(node))).collect();
    let is_new = desk.terms.and(&differences);
    desk.attempt(is_new, u64::MAX);
}

/// If the sort may be finite, a node for each of its classes.
fn finite_indices(
    view: &View,
    terms: &TermStore,
    sort: SortId,
    values: &[Option<Value>],
) -> Option<Vec<NodeId>> {
    let euf = view.graph();
    let is_index = |&node: &NodeId| {
        euf.root(node) == node
            && euf.label(node) != Label::Equal
            && terms.sort_of(view.term(node)) == sort
            && values[node.index()].is_some()
    };
    (!sort.is_numeric() && smallest(terms).size(terms, sort) != Size::Infinite)
        .then(|| euf.nodes().filter(is_index).collect())
}

/// A value of the sort, different for each `number` if the sort is built on numbers.
fn distinct_value(terms: &TermStore, sort: SortId, number: usize) -> Value {
    match *terms.sort(sort) {
        Sort::Int => Value::Int(number.into()),
        Sort::Real => Value::Real(Int::from(number).into()),
        Sort::Array { element, .. } => {
            Value::Array(ArrayValue::constant(deep(|| distinct_value(terms, element, number))))
        }
        Sort::Datatype { .. } => {
            let value = smallest(terms).values(terms, sort).nth(number);
            value.unwrap_or_else(|| Value::default_of(terms, sort))
        }
        _ => Value::default_of(terms, sort),
    }
}

/// The model in which each declared sort has one element.
fn smallest(terms: &TermStore) -> Model {
    Model { sizes: terms.declared_sorts().map(|sort| (sort, Int::ONE)).collect(), ..Model::default() }
}
