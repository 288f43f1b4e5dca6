//! Datatypes.
//!
//! Most of the work falls to congruence closure: a few clauses for each new term make constructors injective
//! and distinct. A candidate is then checked for what those leave open: missing cases, rare clashes and cycles.

mod cycles;
mod values;

use crate::base::{Map, Set};
use crate::budget::Stop;
use crate::engine::{Desk, Reasoner, Stage, Values, View};
use crate::lemma::datatypes::DatatypeRule;
use crate::model::Model;
use crate::term::{FunId, Op, SortId, TermId, TermStore};
use crate::theory::euf::NodeId;
use crate::tuning::{FEW_CONSTRUCTORS, FEW_VALUES};

/// What is known of one datatype.
#[derive(Clone)]
struct Kind {
    has_few_values: bool,
    /// The sorts that hold it and that it holds: none, unless it is recursive.
    relatives: Vec<SortId>,
    terms: Vec<TermId>,
}

impl Kind {
    fn new(terms: &TermStore, sort: SortId) -> Kind {
        let (mut pending, mut parts) = (vec![sort], Set::default());
        while let Some(next) = pending.pop() {
            pending.extend(terms.component_sorts(next).filter(|&part| parts.insert(part)));
        }
        let is_recursive = parts.contains(&sort);
        Kind {
            has_few_values: Model::default().size(terms, sort).at_most(FEW_VALUES).is_some(),
            relatives: parts
                .into_iter()
                .filter(|&part| is_recursive && terms.sort_holds(part, sort))
                .collect(),
            terms: Vec::new(),
        }
    }
}

#[derive(Clone, Default)]
pub struct Datatypes {
    kinds: Map<SortId, Kind>,
    constructions: Vec<TermId>,
    /// The applications of selectors and testers to terms that are not constructions.
    openings: Vec<TermId>,
    /// The terms that have been split into cases.
    split: Set<TermId>,
    cycles: cycles::Cycles,
}

/// For the root of each class that has a construction, one of them.
type Shapes = Map<NodeId, NodeId>;

fn node_of(view: &View, term: TermId) -> NodeId {
    view.node(term).expect("a term of a datatype, or one that opens it, is a node")
}

fn constructor_of(terms: &TermStore, term: TermId) -> Option<FunId> {
    if let Op::Construct(constructor) = terms.op(term) { Some(constructor) } else { None }
}

impl Reasoner for Datatypes {
    fn name(&self) -> &'static str {
        "datatypes"
    }

    fn is_idle(&self) -> bool {
        self.kinds.is_empty()
    }

    fn notice(&mut self, terms: &[TermId], desk: &mut Desk) -> Result<(), Stop> {
        for &term in terms {
            desk.budget.tick()?;
            let sort = desk.terms.sort_of(term);
            self.cycles.notice(desk.terms, term);
            if !desk.terms.constructors(sort).is_empty() {
                let kind = self.kinds.entry(sort).or_insert_with(|| Kind::new(desk.terms, sort));
                kind.terms.push(term);
                match constructor_of(desk.terms, term) {
                    Some(constructor) => self.notice_construction(term, constructor, desk),
                    // A choice equals one of its branches, which are split.
                    None if kind.has_few_values && desk.terms.op(term) != Op::Ite => self.split(term, desk),
                    None => {}
                }
            }
            if let Op::Field(_) | Op::Is(_) = desk.terms.op(term) {
                self.notice_opening(term, desk);
            }
        }
        Ok(())
    }

    fn review(&mut self, stage: &mut Stage, view: &View, desk: &mut Desk) -> Result<(), Stop> {
        if let Stage::Classes = stage {
            let shapes = self.shapes(view, desk);
            self.check_openings(&shapes, view, desk);
            self.cycles.check(&self.kinds, &shapes, view, desk)?;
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
        let Some(kind) = self.kinds.get(&sort) else { return Ok(()) };
        let sorts = if kind.relatives.is_empty() { std::slice::from_ref(&sort) } else { &kind.relatives };
        let members = sorts.iter().filter_map(|sort| self.kinds.get(sort)).flat_map(|kind| &kind.terms);
        let nodes: Vec<NodeId> = members.map(|&term| node_of(view, term)).collect();
        for lacking in values::assign(&nodes, values, view, desk)? {
            self.split(view.term(lacking), desk);
        }
        Ok(())
    }
}

impl Datatypes {
    fn split(&mut self, value: TermId, desk: &mut Desk) {
        if self.split.insert(value) {
            desk.learn(DatatypeRule::Cases { value });
        }
    }

    fn notice_construction(&mut self, construction: TermId, own: FunId, desk: &mut Desk) {
        self.constructions.push(construction);
        for place in 0..desk.terms.args(construction).len() {
            desk.learn(DatatypeRule::Projection { construction, place });
        }
        // Constructors without fields are values to congruence closure, which keeps those apart by itself.
        let siblings = desk.terms.constructors(desk.terms.sort_of(construction));
        let tests = siblings.iter().filter(|it| siblings.len() > 1 && !it.fields.is_empty());
        let mut tests: Vec<FunId> = tests.map(|constructor| constructor.symbol).collect();
        if tests.len() > FEW_CONSTRUCTORS {
            tests = vec![own];
        }
        // Each test gets its verdict from here or when it is noticed; a second copy does no harm.
        tests
            .into_iter()
            .for_each(|constructor| desk.learn(DatatypeRule::Verdict { construction, constructor }));
    }

    fn notice_opening(&mut self, opening: TermId, desk: &mut Desk) {
        let (op, value) = (desk.terms.op(opening), desk.terms.args(opening)[0]);
        let is_construction = constructor_of(desk.terms, value).is_some();
        match op {
            Op::Is(constructor) if is_construction => {
                return desk.learn(DatatypeRule::Verdict { construction: value, constructor });
            }
            _ if is_construction => return,
            Op::Is(constructor) => {
                desk.learn(DatatypeRule::Shape { value, constructor });
                if desk.terms.constructor(constructor).fields.is_empty() {
                    desk.learn(DatatypeRule::Recognition { value, constructor });
                }
            }
            _ => {}
        }
        self.openings.push(opening);
        if desk.terms.constructors(desk.terms.sort_of(value)).len() <= FEW_CONSTRUCTORS {
            self.split(value, desk);
        }
    }

    /// Also objects to two constructors in one class.
    fn shapes(&self, view: &View, desk: &mut Desk) -> Shapes {
        let mut shapes = Shapes::default();
        for &construction in &self.constructions {
            let node = node_of(view, construction);
            let first = view.term(*shapes.entry(view.graph().root(node)).or_insert(node));
            if let Some(constructor) = constructor_of(desk.terms, first)
                && desk.terms.op(construction) != Op::Construct(constructor)
            {
                for construction in [first, construction] {
                    desk.learn(DatatypeRule::Verdict { construction, constructor });
                }
            }
        }
        shapes
    }

    /// A class that is taken apart needs a construction, and its tests must agree with that.
    fn check_openings(&mut self, shapes: &Shapes, view: &View, desk: &mut Desk) {
        let graph = view.graph();
        let mut shapeless: Map<NodeId, TermId> = Map::default();
        for &opening in &self.openings {
            let node = node_of(view, opening);
            let value = graph.args(node)[0];
            match (shapes.get(&graph.root(value)), desk.terms.op(opening)) {
                (None, _) => drop(shapeless.entry(graph.root(value)).or_insert(view.term(value))),
                (Some(&shape), Op::Is(constructor)) => {
                    let construction = view.term(shape);
                    if (desk.terms.op(construction) == Op::Construct(constructor))
                        != (graph.root(node) == NodeId::TRUE)
                    {
                        desk.learn(DatatypeRule::Verdict { construction, constructor });
                    }
                }
                (Some(_), _) => {}
            }
        }
        shapeless.into_values().for_each(|value| self.split(value, desk));
    }
}
