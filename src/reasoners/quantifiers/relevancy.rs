//! The terms on which an assignment depends.
//!
//! A verifier's query is mostly dead branches, and instances are never taken back. So a walk from the inputs
//! follows one reason for each true disjunction, and enters an instance only once it reaches what triggered that.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::catalogue::Catalogue;
use super::instances::{Generation, InstanceId, Instances, QuantifierId};
use crate::base::Set;
use crate::engine::View;
use crate::term::{Op, SortId, TermId, TermStore};
use crate::theory::euf::NodeId;
use crate::tuning::WITNESS_GENERATION;

#[derive(Clone, Default)]
pub struct Relevancy {
    round: u32,
    /// For each term, instance and class: the last round that reached it.
    term_rounds: Vec<u32>,
    instance_rounds: Vec<u32>,
    class_rounds: Vec<u32>,
    /// The least generation at which each node was ever reached.
    generations: Vec<Generation>,
    /// The terms that other reasoners' lemmas have, arguments first, and how many lemmas have been read.
    auxiliary: Vec<TermId>,
    auxiliary_set: Set<TermId>,
    lemmas_read: (usize, usize),
    quantified_lemmas: Vec<TermId>,
    pub nodes: Vec<NodeId>,
    pub instances: Vec<InstanceId>,
    /// The quantifiers that hold everywhere, and those that need a witness; each with its generation.
    pub universals: Vec<(QuantifierId, Generation)>,
    pub existentials: Vec<(QuantifierId, Generation)>,
}

struct Walk<'a> {
    marks: &'a mut Relevancy,
    terms: &'a TermStore,
    view: &'a View<'a>,
    catalogue: &'a Catalogue,
    made: &'a Instances,
    /// Terms to visit; a formula with the value that it is needed for.
    stack: Vec<(TermId, bool)>,
    waiting: BinaryHeap<Reverse<(Generation, InstanceId)>>,
    generation: Generation,
}

impl Relevancy {
    #[inline]
    pub fn generation(&self, node: NodeId) -> Generation {
        self.generations[node]
    }

    pub fn has_instance(&self, id: InstanceId) -> bool {
        self.instance_rounds.get(id.index()) == Some(&self.round)
    }

    pub fn has_term(&self, term: TermId) -> bool {
        self.term_rounds.get(term.index()) == Some(&self.round)
    }

    pub fn update(&mut self, terms: &TermStore, view: &View, catalogue: &Catalogue, made: &Instances) {
        self.round += 1;
        self.term_rounds.resize(terms.term_count(), 0);
        self.instance_rounds.resize(made.all.len(), 0);
        self.class_rounds.resize(view.graph().nodes().len(), 0);
        self.generations.resize(view.graph().nodes().len(), Generation::MAX);
        (self.nodes, self.instances, self.universals, self.existentials) = Default::default();
        self.read_lemmas(terms, view);
        let roots = view.inputs().chain(self.quantified_lemmas.iter().copied());
        let mut stack: Vec<_> = roots.map(|root| (root, true)).collect();
        stack.reverse();
        stack.extend([(TermId::TRUE, true), (TermId::FALSE, false)]);
        let waiting = BinaryHeap::new();
        let mut walk = Walk { marks: self, terms, view, catalogue, made, stack, waiting, generation: 0 };
        walk.run();
        while walk.reach_auxiliary() {
            walk.run();
        }
    }

    fn read_lemmas(&mut self, terms: &TermStore, view: &View) {
        let (formulas, atoms) = view.lemmas();
        let read = std::mem::replace(&mut self.lemmas_read, (formulas.len(), atoms.len()));
        self.quantified_lemmas
            .extend(formulas[read.0..].iter().filter(|&&lemma| terms.has_quantifier(lemma)));
        let (mut pending, known) = ([&formulas[read.0..], &atoms[read.1..]].concat(), self.auxiliary.len());
        while let Some(term) = pending.pop() {
            if !terms.op(term).is_quantifier() && self.auxiliary_set.insert(term) {
                self.auxiliary.extend(view.node(term).map(|_| term));
                pending.extend(terms.args(term));
            }
        }
        self.auxiliary[known..].sort_unstable();
    }
}

impl Walk<'_> {
    fn run(&mut self) {
        loop {
            self.drain();
            let Some(Reverse((generation, id))) = self.waiting.pop() else { return };
            let instance = &self.made.all[id];
            let shape = &self.catalogue.all[instance.quantifier].shape;
            if !self.marks.has_instance(id) && self.view.commits(self.terms, shape.atom, shape.sign) {
                self.marks.instance_rounds[id] = self.marks.round;
                self.marks.instances.push(id);
                self.generation = generation;
                self.stack.push((self.view.translation(instance.conclusion), true));
            }
        }
    }

    /// A term from a lemma is relevant once its arguments are, up to equality. Returns whether there are new ones.
    fn reach_auxiliary(&mut self) -> bool {
        let (graph, before) = (self.view.graph(), self.marks.nodes.len());
        for position in 0..self.marks.auxiliary.len() {
            let term = self.marks.auxiliary[position];
            let Some(node) = self.view.node(term).filter(|_| !self.marks.has_term(term)) else { continue };
            let is_reached = |&arg: &NodeId| self.marks.class_rounds[graph.root(arg)] == self.marks.round;
            if graph.args(node).iter().all(is_reached) {
                let inherited = graph.args(node).iter().map(|&arg| self.marks.generations[arg]);
                self.generation = inherited
                    .filter(|&it| it != Generation::MAX)
                    .max()
                    .unwrap_or_else(|| self.leaf_generation(term));
                self.push(term);
                self.drain();
            }
        }
        self.marks.nodes.len() > before
    }

    fn leaf_generation(&self, term: TermId) -> Generation {
        if self.terms.as_number(term).is_some() { 0 } else { WITNESS_GENERATION }
    }

    /// Pushes a term, or a formula with whichever value it has.
    #[inline]
    fn push(&mut self, term: TermId) {
        if !self.marks.has_term(term) {
            let value = self.terms.sort_of(term) == SortId::BOOL && self.is_true(term);
            self.stack.push((term, value));
        }
    }

    fn is_true(&self, formula: TermId) -> bool {
        self.view.commits(self.terms, formula, true)
            || self.view.node(formula).is_some_and(|node| self.view.graph().root(node) == NodeId::TRUE)
    }

    fn drain(&mut self) {
        while let Some((term, value)) = self.stack.pop() {
            if std::mem::replace(&mut self.marks.term_rounds[term], self.marks.round) != self.marks.round {
                self.visit(term, value);
            }
        }
    }

    fn visit(&mut self, term: TermId, value: bool) {
        if let Some(node) = self.view.node(term) {
            self.marks.nodes.push(node);
            self.marks.class_rounds[self.view.graph().root(node)] = self.marks.round;
            self.marks.generations[node] = self.marks.generations[node].min(self.generation);
            self.wake(self.made.supported_by(node));
        }
        let (op, args) = (self.terms.op(term), self.terms.args(term));
        match op {
            Op::Not => self.stack.push((args[0], !value)),
            Op::And | Op::Or if value == (op == Op::And) => {
                self.stack.extend(args.iter().map(|&arg| (arg, value)))
            }
            Op::And | Op::Or => self.justify(args.iter().map(|&arg| (arg, value))),
            Op::Implies if value => self.justify([(args[0], false), (args[1], true)].into_iter()),
            Op::Implies => self.stack.extend([(args[0], true), (args[1], false)]),
            Op::Ite => {
                let branch = args[if self.is_true(args[0]) { 1 } else { 2 }];
                self.push(args[0]);
                self.stack.push((branch, value));
            }
            Op::Eq if self.terms.sort_of(args[0]) == SortId::BOOL => {
                let first = self.is_true(args[0]);
                self.stack.extend([(args[0], first), (args[1], first == value)]);
            }
            Op::Forall | Op::Exists => self.visit_quantifier(term, value),
            _ => args.iter().for_each(|&arg| self.push(arg)),
        }
    }

    /// Follows one literal that has its value: one that is relevant already, if there is any.
    fn justify(&mut self, literals: impl Iterator<Item = (TermId, bool)>) {
        let mut first = None;
        for (formula, value) in
            literals.filter(|&(formula, value)| self.view.commits(self.terms, formula, value))
        {
            let atom = if self.terms.op(formula) == Op::Not { self.terms.args(formula)[0] } else { formula };
            if self.marks.has_term(atom) {
                return;
            }
            first = first.or(Some((formula, value)));
        }
        self.stack.extend(first);
    }

    fn visit_quantifier(&mut self, atom: TermId, value: bool) {
        let Some(id) = self.catalogue.find(atom) else { return };
        let quantifier = &self.catalogue.all[id];
        if value == quantifier.shape.sign {
            self.marks.universals.push((id, self.generation));
            self.wake(self.made.unconditional(id));
        } else if let Some(witnessed) = quantifier.witnessed {
            self.stack.push((self.view.translation(witnessed), true));
        } else {
            self.marks.existentials.push((id, self.generation));
        }
    }

    fn wake(&mut self, ids: &[InstanceId]) {
        self.waiting.extend(ids.iter().map(|&id| Reverse((self.made.all[id].generation, id))));
    }
}
