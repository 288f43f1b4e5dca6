//! From the whole language to the engine's.
//!
//! Sets are read as Boolean arrays and bags as integer ones, and keep their sorts. An array that the engine can hold is *native*; any
//! other stays as its lambda or set operator, and is opened where it is read. A binder is opened at the
//! *cursor* of its sort, a constant that stands for any index. A closed quantifier stays as an atom. What
//! needs a binder of its own and depends on a cursor is *foreign*, and is lowered only in an instance. Lowering a
//! lowered term changes nothing.

mod body;
mod cursors;
mod facts;
mod images;
mod memberships;
mod registry;
mod sets;
mod sums;
mod updates;

pub(super) use body::{BaseId, Body, Holder, Side};
pub(super) use facts::{FactId, Guard};
pub(super) use memberships::Membership;
pub(super) use sums::{Range, SumId, Summed};

use super::extent::few_members;
use super::renaming::Renaming;
use crate::base::{Map, Set};
use crate::budget::{Budget, Stop};
use crate::lemma::sums::SumRule;
use crate::term::{Args, BagOp, Binders, FunId, Op, SetOp, SortId, TermId, TermStore};
use crate::tuning::MOST_CASES;

type Lowered = Result<TermId, Stop>;

/// All that lowering has learnt. It is apart from the store, so that power atoms can borrow that.
#[derive(Clone, Default)]
pub(super) struct Notes {
    /// Lemmas that the engine has yet to be told.
    pub axioms: Vec<SumRule>,
    /// The body behind each total, prefix function and guard.
    pub meanings: Map<FunId, TermId>,
    /// Formulas that the engine should try to make true.
    pub wishes: Vec<TermId>,
    pub bodies: body::Bodies,
    pub facts: facts::Facts,
    pub sums: sums::Sums,
    pub memberships: memberships::Memberships,
    pub registry: registry::Registry,
    pub binders: Binders,
    renaming: Renaming,
    /// The first term found to lie outside the decided fragment.
    pub culprit: Option<TermId>,
    lowered: Map<TermId, TermId>,
    reads: Map<(TermId, TermId), TermId>,
    conditions: Map<TermId, TermId>,
    pub opening: Option<updates::Opening>,
    instances: Map<(TermId, TermId), TermId>,
    cursors: Map<SortId, TermId>,
    /// Whether a term holds a cursor or another constant that stands for a bound variable.
    dependent: Map<TermId, bool>,
    foreign: Set<TermId>,
    /// What stands for each image and fold.
    images: Map<TermId, TermId>,
}

pub(super) struct Lowering<'a> {
    pub terms: &'a mut TermStore,
    pub budget: &'a Budget,
    pub notes: &'a mut Notes,
}

impl Lowering<'_> {
    pub fn lower(&mut self, term: TermId) -> Lowered {
        if let Some(&image) = self.notes.lowered.get(&term) {
            return Ok(image);
        }
        let image = self.budget.descend(|| self.lower_once(term))?;
        self.notes.lowered.extend([(term, image), (image, image)]);
        Ok(image)
    }

    fn lower_once(&mut self, term: TermId) -> Lowered {
        let (op, mut args) = (self.terms.op(term), self.terms.copy_args(term));
        match op {
            Op::Lambda => return Ok(term),
            Op::Guided => return self.lower(args[0]),
            _ if self.needs_binder(term) && self.is_dependent(term) => return self.foreign(term),
            Op::Forall | Op::Exists if self.is_dependent(term) => return self.quantifier(term),
            Op::Forall | Op::Exists => return Ok(term),
            Op::Power(_) | Op::Star(_) => return self.membership(term),
            Op::Eq if args.contains(&TermId::ZERO) && !self.is_dependent(term) => {
                if let Some(fact) = self.is_empty(args[0].max(args[1]))? {
                    return Ok(fact);
                }
            }
            _ => {}
        }
        for arg in &mut args {
            *arg = self.lower(*arg)?;
        }
        match (op, &args[..]) {
            (Op::Apply(_) | Op::Construct(_) | Op::ConstArray(_), _) => self.apply(op, args),
            (Op::Select, &[array, index]) => {
                let index = self.name(index)?;
                self.read(array, index)
            }
            (Op::Store, &[array, index, element]) => {
                let (index, element) = (self.name(index)?, self.shorten(element));
                Ok(self.terms.node(op, &[array, index, element]))
            }
            (Op::Ite, &[condition, a, b]) if self.is_array(a) => {
                let condition = self.normal_condition(condition);
                Ok(self.terms.ite(condition, a, b))
            }
            (Op::Eq, &[a, b]) => self.equal(a, b),
            (Op::Distinct, _) if self.is_array(args[0]) || self.is_dependent(term) => self.distinct(&args),
            (Op::Sum | Op::Count, _) => self.sum(term, &args),
            (Op::Set(op), _) => self.set_operator(term, op, &args),
            (Op::Bag(op), _) => self.bag_operator(term, op, &args),
            _ => Ok(self.terms.build(op, &args)),
        }
    }

    /// Whether lowering the term opens it at a cursor.
    fn needs_binder(&mut self, term: TermId) -> bool {
        let args = self.terms.copy_args(term);
        let sort = match self.terms.op(term) {
            Op::Power(_) | Op::Star(_) => return true,
            Op::Set(SetOp::Choose | SetOp::Map | SetOp::Fold)
            | Op::Bag(BagOp::Choose | BagOp::Map | BagOp::Fold) => return true,
            Op::Forall | Op::Exists if self.cases(term) > MOST_CASES => return true,
            Op::Forall | Op::Exists => self.terms.sort_of(args[0]),
            Op::Sum
            | Op::Count
            | Op::Set(SetOp::Card | SetOp::Subset)
            | Op::Bag(BagOp::Card | BagOp::Subbag) => self.index_sort(args[0]),
            _ => return false,
        };
        few_members(self.terms, sort).is_none()
    }

    fn distinct(&mut self, args: &[TermId]) -> Lowered {
        let mut differences = Vec::new();
        for (position, &a) in args.iter().enumerate() {
            for &b in &args[..position] {
                self.budget.tick()?;
                let equal = self.equal(a, b)?;
                differences.push(self.terms.not(equal));
            }
        }
        Ok(self.terms.and(&differences))
    }

    fn apply(&mut self, op: Op, mut args: Args) -> Lowered {
        for arg in &mut args {
            *arg = self.name(*arg)?;
        }
        Ok(self.terms.build(op, &args))
    }

    fn constant_array(&mut self, sort: SortId, element: TermId) -> TermId {
        self.terms.node(Op::ConstArray(sort), &[element])
    }

    pub fn is_array(&self, term: TermId) -> bool {
        self.terms.sort(self.terms.sort_of(term)).as_array().is_some()
    }

    fn is_native(&self, term: TermId) -> bool {
        !self.terms.has_collection_operator(term)
    }

    pub fn index_sort(&self, array: TermId) -> SortId {
        self.terms.array_sorts(self.terms.sort_of(array)).0
    }

    /// The element of a lowered array. If that is an array again, stores are read through, so that every
    /// native array is a base, a constant array, or a store or an `ite` over those. So are updates that depend
    /// on a bound variable, since the laws of sums take an update to be the same at every index.
    pub fn read(&mut self, array: TermId, index: TermId) -> Lowered {
        let element = self.terms.array_sorts(self.terms.sort_of(array)).1;
        let is_flat = self.terms.sort(element).as_array().is_none();
        if is_flat && self.is_native(array) && !self.is_dependent(array) {
            return Ok(self.build(Op::Select, &[array, index]));
        }
        if let Some(&element) = self.notes.reads.get(&(array, index)) {
            return Ok(element);
        }
        let element = self.budget.descend(|| self.read_once(array, index))?;
        self.notes.reads.insert((array, index), element);
        Ok(element)
    }

    fn read_once(&mut self, array: TermId, index: TermId) -> Lowered {
        let args = self.terms.copy_args(array);
        let (condition, then, otherwise) = match (self.terms.op(array), &args[..]) {
            _ if self.notes.foreign.contains(&array) => return Ok(self.terms.select(array, index)),
            (Op::Lambda, &[variable, body]) => return self.lower_at(variable, body, index),
            (Op::Set(op), _) => return self.read_set(op, &args, index),
            (Op::Bag(op), _) => return self.read_bag(op, &args, index),
            (Op::Store, &[older, written, element]) => {
                (self.equal(written, index)?, element, self.read(older, index)?)
            }
            (Op::Ite, &[condition, a, b]) => (condition, self.read(a, index)?, self.read(b, index)?),
            _ => return Ok(self.terms.select(array, index)),
        };
        Ok(self.terms.ite(condition, then, otherwise))
    }

    pub fn lower_at(&mut self, variable: TermId, body: TermId, value: TermId) -> Lowered {
        let instance = self.notes.binders.bind(self.terms, body, variable, value);
        self.lower(instance)
    }

    fn define(&mut self, formula: TermId) {
        self.notes.axioms.push(SumRule::Definition { formula });
    }

    fn blame(&mut self, term: TermId) {
        self.notes.culprit.get_or_insert(term);
    }
}
