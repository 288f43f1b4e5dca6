//! Pointwise bodies, and what they say of an anonymous cell.
//!
//! In a body's *generic* form, the element of each base array is a local, `cursor < c` is a Boolean *flag*,
//! and `cursor = e` is false. So that form is right at every index but the *exceptions* `e`.

use super::{Lowered, Lowering};
use crate::base::{Map, Set, deep, index_type};
use crate::budget::Stop;
use crate::number::Int;
use crate::term::{FunId, Linear, Op, Sort, SortId, Substitution, TermId, TermStore};

index_type!(BaseId);

/// What has elements of its own: a unary function, or an array that is a constant, the result of a
/// function, a field, or an element of a base.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Holder {
    Array(TermId),
    Function(FunId),
}

/// An end of the integer line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Left,
    Right,
}

#[derive(Clone)]
pub struct Base {
    pub holder: Holder,
    pub local: TermId,
    /// The element far out on each side.
    tails: [TermId; 2],
    /// The indices at which an array is read.
    pub indices: Vec<TermId>,
}

impl Base {
    pub fn tail(&self, side: Side) -> TermId {
        self.tails[side as usize]
    }
}

#[derive(Clone)]
pub struct Body {
    pub cursor: TermId,
    pub at_cursor: TermId,
    pub generic: TermId,
    pub bases: Vec<BaseId>,
    /// The term that each flag compares the index with.
    pub cuts: Vec<TermId>,
    pub exceptions: Vec<TermId>,
    /// What it reads at an element, with the generic form of that element.
    pub lookups: Vec<(Holder, TermId)>,
}

#[derive(Clone, Default)]
pub struct Bodies {
    pub bases: Vec<Base>,
    pub base_ids: Map<Holder, BaseId>,
    pub flags: Map<TermId, TermId>,
    /// `None` for a term that is not pointwise.
    generic: Map<(TermId, TermId), Option<TermId>>,
    /// What the locals and flags are on each side.
    tails: [Substitution; 2],
    /// Whether a term holds a local or a flag.
    local: Map<TermId, bool>,
}

/// For each base, the least one that it is connected to.
pub struct Leaders(Vec<BaseId>);

impl Leaders {
    pub fn of(&mut self, mut base: BaseId) -> BaseId {
        while self.0[base] != base {
            self.0[base] = self.0[self.0[base]];
            base = self.0[base];
        }
        base
    }
}

impl Bodies {
    /// Connects the bases that share one of `bodies`.
    pub fn connect<'a>(&self, bodies: impl Iterator<Item = &'a Body>) -> Leaders {
        let mut leaders = Leaders((0..self.bases.len()).map(BaseId::new).collect());
        for pair in bodies.flat_map(|body| body.bases.windows(2)) {
            let (a, b) = (leaders.of(pair[0]), leaders.of(pair[1]));
            leaders.0[a.max(b)] = a.min(b);
        }
        leaders
    }

    pub fn has_local(&mut self, terms: &TermStore, term: TermId) -> bool {
        if let Some(&known) = self.local.get(&term) {
            return known;
        }
        let found = deep(|| terms.args(term).iter().any(|&arg| self.has_local(terms, arg)));
        self.local.insert(term, found);
        found
    }

    fn set_tails(&mut self, local: TermId, values: [TermId; 2]) {
        self.local.insert(local, true);
        self.tails.iter_mut().zip(values).for_each(|(tail, value)| tail.insert(local, value));
    }
}

/// A comparison of the cursor with a term that does not hold it.
pub(super) enum Comparison {
    /// `cursor < cut` has this value exactly when the comparison holds.
    Below(TermId, bool),
    /// It can hold only at this index.
    At(TermId),
}

impl Lowering<'_> {
    pub fn base(&mut self, holder: Holder) -> Result<BaseId, Stop> {
        if let Some(&id) = self.notes.bodies.base_ids.get(&holder) {
            return Ok(id);
        }
        let (kind, element) = match holder {
            Holder::Function(function) => (None, self.terms.function(function).result),
            Holder::Array(array) => {
                let sort = self.terms.sort_of(array);
                (Some(self.terms.sort(sort).clone()), self.terms.array_sorts(sort).1)
            }
        };
        let tails = match kind {
            Some(Sort::Set(_)) => [TermId::FALSE; 2],
            Some(Sort::Bag(_)) => [TermId::ZERO; 2],
            _ => [self.terms.fresh(element), self.terms.fresh(element)],
        };
        let base = Base { holder, local: self.terms.fresh(element), tails, indices: Vec::new() };
        let id = BaseId::new(self.notes.bodies.bases.len());
        self.notes.bodies.set_tails(base.local, tails);
        self.notes.bodies.bases.push(base);
        self.notes.bodies.base_ids.insert(holder, id);
        if let (Some(Sort::Bag(_)), Holder::Array(bag)) = (kind, holder) {
            let empty = self.constant_array(self.terms.sort_of(bag), TermId::ZERO);
            let is_natural = self.everywhere(Op::Le, empty, bag)?;
            self.define(is_natural);
        }
        Ok(id)
    }

    pub fn read_base(&mut self, base: BaseId, index: TermId) -> TermId {
        match self.notes.bodies.bases[base].holder {
            Holder::Array(array) => self.terms.select(array, index),
            Holder::Function(function) => self.terms.node(Op::Apply(function), &[index]),
        }
    }

    pub(super) fn comparison(&mut self, atom: TermId, cursor: TermId) -> Option<Comparison> {
        let (op @ (Op::Le | Op::Eq), &[a, b]) = (self.terms.op(atom), self.terms.args(atom)) else {
            return None;
        };
        if !self.notes.binders.is_closed(self.terms, atom) {
            return None;
        }
        if self.terms.sort_of(a) != SortId::INT {
            let other = [(a, b), (b, a)].into_iter().find(|pair| pair.0 == cursor)?.1;
            return (op == Op::Eq && !self.is_dependent(other)).then_some(Comparison::At(other));
        }
        // The atom compares `slope · cursor + rest` with 0.
        let mut rest = self.terms.difference(a, b);
        let (_, slope) = rest.monomials.remove(rest.monomials.iter().position(|m| m.0 == cursor)?);
        if rest.monomials.iter().any(|monomial| self.is_dependent(monomial.0)) {
            return None;
        }
        let rest = self.terms.linear_term(&rest);
        let opposite = self.terms.neg(rest);
        let operands = [opposite, self.terms.numeral(slope.abs())];
        let quotient = self.terms.build(Op::Div, &operands);
        let sign = if slope.is_positive() { Int::ONE } else { Int::MINUS_ONE };
        let mut root: Linear = self.terms.linear_combination([(quotient, sign)]);
        if op == Op::Le && slope.is_positive() {
            root.constant += Int::ONE;
        }
        let root = self.terms.linear_term(&root);
        Some(if op == Op::Le { Comparison::Below(root, slope.is_positive()) } else { Comparison::At(root) })
    }

    /// The generic form of a lowered term, if the term is pointwise.
    pub(super) fn generic(&mut self, term: TermId, cursor: TermId) -> Result<Option<TermId>, Stop> {
        if !self.is_dependent(term) {
            return Ok(Some(term));
        }
        if let Some(&known) = self.notes.bodies.generic.get(&(term, cursor)) {
            return Ok(known);
        }
        let generic = self.budget.descend(|| self.generic_once(term, cursor))?;
        self.notes.bodies.generic.insert((term, cursor), generic);
        Ok(generic)
    }

    fn generic_once(&mut self, term: TermId, cursor: TermId) -> Result<Option<TermId>, Stop> {
        if self.notes.foreign.contains(&term) || self.is_nonlinear(term) {
            return Ok(None);
        }
        if let Some(holder) = self.holder_read(term, cursor) {
            let base = self.base(holder)?;
            return Ok(Some(self.notes.bodies.bases[base].local));
        }
        if let Some(opened) = self.open_read(term, cursor) {
            return self.generic(opened, cursor);
        }
        match self.comparison(term, cursor) {
            Some(Comparison::At(_)) => return Ok(Some(TermId::FALSE)),
            Some(Comparison::Below(cut, polarity)) => {
                let flags = &mut self.notes.bodies.flags;
                let flag = *flags.entry(cut).or_insert_with(|| self.terms.fresh(SortId::BOOL));
                self.notes.bodies.set_tails(flag, [TermId::TRUE, TermId::FALSE]);
                return Ok(Some(if polarity { flag } else { self.terms.not(flag) }));
            }
            None => {}
        }
        let mut args = self.terms.copy_args(term);
        for arg in &mut args {
            let Some(generic) = self.generic(*arg, cursor)? else { return Ok(None) };
            *arg = generic;
        }
        // A dependent term without arguments is the bare cursor.
        Ok((!args.is_empty()).then(|| self.terms.build(self.terms.op(term), &args)))
    }

    /// Whether the term is a product or a quotient that arithmetic cannot see through.
    fn is_nonlinear(&self, term: TermId) -> bool {
        let varies = |&&arg: &&TermId| self.terms.as_number(arg).is_none();
        match (self.terms.op(term), self.terms.args(term)) {
            (Op::Mul, factors) => factors.iter().filter(varies).count() > 1,
            (Op::Div | Op::Mod | Op::Quotient, [_, divisor]) => varies(&divisor),
            _ => false,
        }
    }

    /// What `term` reads, if it reads a base at the cursor.
    fn holder_read(&mut self, term: TermId, cursor: TermId) -> Option<Holder> {
        match (self.terms.op(term), self.terms.args(term)) {
            (Op::Apply(function), &[index]) if index == cursor => Some(Holder::Function(function)),
            (Op::Select, &[array, index]) if index == cursor => {
                let is_base = matches!(self.terms.op(array), Op::Apply(_) | Op::Select | Op::Field(_));
                (is_base && !self.is_dependent(array)).then_some(Holder::Array(array))
            }
            _ => None,
        }
    }

    /// A read at the cursor of a `store` or an `ite`, as an `ite` of reads.
    pub(super) fn open_read(&mut self, term: TermId, cursor: TermId) -> Option<TermId> {
        let (Op::Select, &[array, index]) = (self.terms.op(term), self.terms.args(term)) else { return None };
        let (condition, then, otherwise) = match (self.terms.op(array), self.terms.args(array)) {
            _ if index != cursor => return None,
            (Op::Store, &[older, written, element]) => (self.terms.equal(written, cursor), element, older),
            (Op::Ite, &[condition, a, b]) => (condition, self.terms.select(a, cursor), b),
            _ => return None,
        };
        let otherwise = self.terms.select(otherwise, cursor);
        Some(self.terms.ite(condition, then, otherwise))
    }

    /// The analysis of a lowered term at `cursor`, if it is pointwise.
    pub(super) fn body(&mut self, at_cursor: TermId, cursor: TermId) -> Result<Option<Body>, Stop> {
        let Some(generic) = self.generic(at_cursor, cursor)? else { return Ok(None) };
        let (bases, cuts, exceptions, lookups) = Default::default();
        let mut body = Body { cursor, at_cursor, generic, bases, cuts, exceptions, lookups };
        let (mut pending, mut seen) = (vec![at_cursor], Set::default());
        while let Some(term) = pending.pop() {
            self.budget.tick()?;
            if !self.is_dependent(term) || !seen.insert(term) {
                continue;
            }
            if let Some(holder) = self.holder_read(term, cursor) {
                body.bases.push(self.base(holder)?);
            } else if let Some(opened) = self.open_read(term, cursor) {
                pending.push(opened);
            } else {
                match self.comparison(term, cursor) {
                    Some(Comparison::Below(cut, _)) => body.cuts.push(cut),
                    Some(Comparison::At(index)) => body.exceptions.push(index),
                    None => {
                        body.lookups.extend(self.lookup(term, cursor)?);
                        pending.extend(self.terms.args(term));
                    }
                }
            }
        }
        self.scan(at_cursor)?;
        Ok(Some(body))
    }

    fn lookup(&mut self, term: TermId, cursor: TermId) -> Result<Option<(Holder, TermId)>, Stop> {
        let (holder, index) = match (self.terms.op(term), self.terms.args(term)) {
            (Op::Apply(function), &[index]) => (Holder::Function(function), index),
            (Op::Select, &[array, index]) => (Holder::Array(array), index),
            _ => return Ok(None),
        };
        Ok(self.generic(index, cursor)?.map(|index| (holder, index)))
    }

    /// A generic term over an infinite sort, far out on one side.
    pub fn tail(&mut self, generic: TermId, side: Side) -> TermId {
        self.notes.bodies.tails[side as usize].apply(self.terms, generic)
    }

    /// That `index` lies in a range and is none of `earlier`.
    pub fn is_further(&mut self, [lo, hi]: [Option<TermId>; 2], index: TermId, earlier: &[TermId]) -> TermId {
        let mut parts = vec![self.is_between(lo, index, hi)];
        parts.extend(earlier.iter().map(|&other| self.terms.differ(other, index)));
        self.terms.and(&parts)
    }

    /// That the whole of a range lies below `cut`, or that none of it does.
    pub fn lies_beside(&mut self, [lo, hi]: [Option<TermId>; 2], cut: TermId, is_below: bool) -> TermId {
        let pair = if is_below { hi.zip(Some(cut)) } else { Some(cut).zip(lo) };
        pair.map_or(TermId::FALSE, |(low, high)| self.terms.le(low, high))
    }

    /// The arrays that a term reads at the cursor.
    pub fn arrays_read(&mut self, term: TermId, cursor: TermId) -> Vec<TermId> {
        let mut reads = self.dependent_subterms(term);
        reads.retain(|&read| self.terms.op(read) == Op::Select && self.terms.args(read)[1] == cursor);
        let mut arrays: Vec<TermId> = reads.into_iter().map(|read| self.terms.args(read)[0]).collect();
        arrays.retain(|&array| !self.is_dependent(array) && !self.terms.has_variable(array));
        arrays
    }

    /// A term with `other` read at the cursor in place of `array`.
    pub fn moved(&mut self, term: TermId, cursor: TermId, array: TermId, other: TermId) -> Lowered {
        let (read, element) = (self.terms.select(array, cursor), self.read(other, cursor)?);
        let moved = self.replace(term, read, element);
        self.lower_again(moved)
    }

    /// `lo <= index < hi`, where a missing bound is no bound.
    pub fn is_between(&mut self, lo: Option<TermId>, index: TermId, hi: Option<TermId>) -> TermId {
        let above = lo.map_or(TermId::TRUE, |lo| self.terms.le(lo, index));
        let below = hi.map_or(TermId::TRUE, |hi| self.terms.lt(index, hi));
        self.terms.and(&[above, below])
    }

    pub fn read_at_cursor(&mut self, array: TermId) -> Lowered {
        let sort = self.index_sort(array);
        let cursor = self.cursor(sort);
        self.read(array, cursor)
    }
}
