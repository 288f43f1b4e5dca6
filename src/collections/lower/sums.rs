//! Sums and counts, and the laws that need no search.
//!
//! A sum over a range is a difference of two values of an uninterpreted prefix function, so adjacent ranges
//! add up by themselves. An unbounded sum is taken over a finite window that holds every index in use.

use super::body::Comparison;
use super::{Body, Lowered, Lowering, Side};
use crate::base::{Map, deep, index_type};
use crate::budget::Stop;
use crate::number::Int;
use crate::term::{BagOp, FunId, Op, SetOp, SortId, TermId};

index_type!(SumId);

/// `lo <= i < hi`, or every index.
pub(super) type Range = Option<(TermId, TermId)>;

/// A body that no law takes apart. It has no exceptions.
pub struct Summed {
    pub body: Body,
    /// The sum from the left end of the window up to an index.
    prefix: FunId,
    /// The sum over the whole window, or the whole of a declared sort.
    total: TermId,
    pub is_unbounded: bool,
    pub ranges: Vec<(TermId, TermId)>,
}

#[derive(Default)]
pub struct Sums {
    pub all: Vec<Summed>,
    pub(super) ids: Map<(TermId, TermId), SumId>,
    totals: Map<(TermId, TermId, Range), TermId>,
    /// Each sum as the script has it, before the laws.
    pub(super) written: Vec<(TermId, TermId, Range)>,
    /// Each irreducible body and its cursor, once with each of its ranges.
    pub(super) uses: Vec<(TermId, TermId, Range)>,
}

impl Lowering<'_> {
    pub(super) fn sum(&mut self, term: TermId, args: &[TermId]) -> Lowered {
        let range = match *args {
            [_, lo, hi] => Some((self.flatten(lo), self.flatten(hi))),
            _ => None,
        };
        if range.is_none() {
            self.prefer_finite(term)?;
        }
        self.sum_over(term, args[0], range, self.terms.op(term) == Op::Count)
    }

    pub(super) fn cardinality(&mut self, term: TermId, collection: TermId) -> Lowered {
        self.sum_over(term, collection, None, true)
    }

    pub(super) fn flatten(&mut self, term: TermId) -> TermId {
        self.terms.weighted_sum(&[Int::ONE], &[term])
    }

    fn sum_over(&mut self, term: TermId, array: TermId, range: Range, is_natural: bool) -> Lowered {
        let sort = self.index_sort(array);
        if sort == SortId::BOOL {
            let cells = [self.read(array, TermId::FALSE)?, self.read(array, TermId::TRUE)?];
            let cells = cells.map(|element| self.weight(element));
            return Ok(self.terms.add(&cells));
        }
        if self.is_dependent(term) {
            return Ok(self.foreign(term));
        }
        let (element, cursor) = self.pointwise_element(term, array)?;
        let weight = self.weight(element);
        self.notes.sums.written.push((weight, cursor, range));
        let mut total = self.total(weight, cursor, range)?;
        total = self.flatten(total);
        if let Some((lo, hi)) = range {
            let is_ordered = self.terms.le(lo, hi);
            total = self.terms.ite(is_ordered, total, TermId::ZERO);
        }
        if is_natural {
            self.notes.axioms.push(self.terms.le(TermId::ZERO, total));
        }
        Ok(total)
    }

    /// The element of `array` at the cursor, and the cursor. An array that is not pointwise gets a name.
    fn pointwise_element(&mut self, term: TermId, array: TermId) -> Result<(TermId, TermId), Stop> {
        let sort = self.index_sort(array);
        let (element, cursor) = (self.read_at_cursor(array)?, self.cursor(sort));
        if self.generic(element, cursor)?.is_some() {
            return Ok((element, cursor));
        }
        self.blame(term);
        let name = self.fresh_name(array)?;
        Ok((self.terms.select(name, cursor), cursor))
    }

    fn weight(&mut self, element: TermId) -> TermId {
        match self.terms.sort_of(element) {
            SortId::BOOL => self.terms.ite(element, TermId::ONE, TermId::ZERO),
            _ => element,
        }
    }

    /// The sum of a pointwise term over a range that is not reversed. Only a bounded sum is taken apart:
    /// the parts of a finite sum need not be finite.
    pub(super) fn total(&mut self, weight: TermId, cursor: TermId, range: Range) -> Lowered {
        let linear = self.terms.linear(weight);
        let Some((lo, hi)) = range else {
            let weight = self.terms.linear_term(&linear);
            return if weight == TermId::ZERO { Ok(weight) } else { self.peel(weight, cursor, range) };
        };
        let length = self.terms.sub(hi, lo);
        let mut parts = vec![self.terms.scale(&linear.constant, length)];
        for (leaf, coefficient) in &linear.monomials {
            let part = if self.is_dependent(*leaf) {
                self.peel(*leaf, cursor, range)?
            } else {
                self.product(length, *leaf)
            };
            parts.push(self.terms.scale(coefficient, part));
        }
        Ok(self.terms.add(&parts))
    }

    fn peel(&mut self, weight: TermId, cursor: TermId, range: Range) -> Lowered {
        if let Some(&total) = self.notes.sums.totals.get(&(weight, cursor, range)) {
            return Ok(total);
        }
        self.budget.tick()?;
        let total = deep(|| self.peel_once(weight, cursor, range))?;
        self.notes.sums.totals.insert((weight, cursor, range), total);
        Ok(total)
    }

    /// Takes off the newest update or comparison with one index, and corrects the sum at that index.
    fn peel_once(&mut self, weight: TermId, cursor: TermId, range: Range) -> Lowered {
        let subterms = self.dependent_subterms(weight);
        for &atom in &subterms {
            if let Some(Comparison::At(index)) = self.comparison(atom, cursor) {
                let elsewhere = self.replace(weight, atom, TermId::FALSE);
                return self.correct(weight, elsewhere, index, range);
            }
        }
        let array_of = |&read: &TermId| match (self.terms.op(read), self.terms.args(read)) {
            (Op::Select, &[array, index]) if index == cursor => Some((array, read)),
            _ => None,
        };
        let reads: Vec<(TermId, TermId)> = subterms.iter().filter_map(array_of).collect();
        let updates = reads.iter().filter(|read| matches!(self.terms.op(read.0), Op::Store | Op::Ite));
        let Some(&(array, read)) = updates.max() else { return self.irreducible(weight, cursor, range) };
        debug_assert!(!self.is_dependent(array), "reading opens an update that depends on the index");
        let args = self.terms.copy_args(array);
        let with = |this: &mut Self, array: TermId| {
            let element = this.terms.select(array, cursor);
            this.replace(weight, read, element)
        };
        if self.terms.op(array) == Op::Store {
            let elsewhere = with(self, args[0]);
            return self.correct(weight, elsewhere, args[1], range);
        }
        // Cases multiply over the arrays of one body, so with many the oracle gets the condition instead.
        if reads.len() > 2 {
            let opened = self.open_read(read, cursor).unwrap_or(read);
            let weight = self.replace(weight, read, opened);
            return self.total(weight, cursor, range);
        }
        let (then, otherwise) = (with(self, args[1]), with(self, args[2]));
        let (then, otherwise) = (self.total(then, cursor, range)?, self.total(otherwise, cursor, range)?);
        let (then, otherwise) = (self.flatten(then), self.flatten(otherwise));
        Ok(self.terms.ite(args[0], then, otherwise))
    }

    /// The sum of `weight`, which equals `elsewhere` except at `index`.
    fn correct(&mut self, weight: TermId, elsewhere: TermId, index: TermId, range: Range) -> Lowered {
        let cursor = self.cursor(self.terms.sort_of(index));
        let cells = [self.instance(weight, index), self.instance(elsewhere, index)];
        let mut change = self.terms.sub(cells[0], cells[1]);
        if let Some((lo, hi)) = range {
            let inside = self.is_between(Some(lo), index, Some(hi));
            change = self.flatten(change);
            change = self.terms.ite(inside, change, TermId::ZERO);
        }
        let rest = self.total(elsewhere, cursor, range)?;
        Ok(self.terms.add(&[rest, change]))
    }

    fn irreducible(&mut self, weight: TermId, cursor: TermId, range: Range) -> Lowered {
        let id = match self.notes.sums.ids.get(&(weight, cursor)) {
            Some(&id) => id,
            None => {
                let body = self.body(weight, cursor)?.expect("the laws keep a body pointwise");
                let (prefix, total) =
                    (self.terms.declare("", &[SortId::INT], SortId::INT), self.terms.fresh(SortId::INT));
                let sums = &mut self.notes.sums;
                sums.ids.insert((weight, cursor), SumId::new(sums.all.len()));
                sums.all.push(Summed { body, prefix, total, is_unbounded: false, ranges: Vec::new() });
                sums.ids[&(weight, cursor)]
            }
        };
        self.notes.sums.uses.push((weight, cursor, range));
        let summed = &mut self.notes.sums.all[id];
        summed.is_unbounded |= range.is_none();
        summed.ranges.extend(range);
        for bound in range.into_iter().flat_map(<[TermId; 2]>::from) {
            self.scan(bound)?;
        }
        Ok(self.partial_sum(id, range.map(|range| range.0), range.map(|range| range.1)))
    }

    /// `term = 0` as a fact, if `term` is the size of a set or a bag. That spares the atoms a coordinate.
    pub(super) fn is_empty(&mut self, term: TermId) -> Result<Option<TermId>, Stop> {
        let blank = match self.terms.op(term) {
            Op::Set(SetOp::Card) => TermId::FALSE,
            Op::Bag(BagOp::Card) => TermId::ZERO,
            _ => return Ok(None),
        };
        let collection = self.lower(self.terms.args(term)[0])?;
        let empty = self.constant_array(self.terms.sort_of(collection), blank);
        self.everywhere(Op::Eq, collection, empty).map(Some)
    }

    /// The sum from `lo` up to `hi`, where a missing bound is that end of the window.
    pub fn partial_sum(&mut self, sum: SumId, lo: Option<TermId>, hi: Option<TermId>) -> TermId {
        let Summed { prefix, total, .. } = self.notes.sums.all[sum];
        let before = lo.map_or(TermId::ZERO, |lo| self.terms.node(Op::Apply(prefix), &[lo]));
        let through = hi.map_or(total, |hi| self.terms.node(Op::Apply(prefix), &[hi]));
        self.terms.sub(through, before)
    }

    /// The closed terms among `subterms` that state that something is finite.
    pub fn finiteness_claims(&mut self, subterms: &[TermId]) -> Vec<TermId> {
        let mut claims = subterms.to_vec();
        claims.retain(|&term| {
            matches!(
                (self.terms.op(term), self.terms.args(term)),
                (Op::Sum | Op::Count | Op::Bag(BagOp::FromArray), [_])
            ) && self.notes.binders.is_closed(self.terms, term)
        });
        claims
    }

    /// A term that is closed only in some instance need be finite only if it is used, so this is no axiom.
    pub(super) fn prefer_finite(&mut self, term: TermId) -> Result<(), Stop> {
        if !self.is_dependent(term) {
            let condition = self.finiteness(term)?;
            self.notes.wishes.push(condition);
        }
        Ok(())
    }

    /// That the array under an unbounded sum, a count or `bag.from-array` adds nothing in its tails.
    pub fn finiteness(&mut self, term: TermId) -> Lowered {
        let array = self.lower(self.terms.args(term)[0])?;
        if self.index_sort(array) != SortId::INT {
            return Ok(TermId::TRUE);
        }
        let (element, cursor) = self.pointwise_element(term, array)?;
        let vanishes = match self.terms.op(term) {
            Op::Sum => self.terms.equal(element, TermId::ZERO),
            Op::Count => self.terms.not(element),
            _ => self.terms.le(element, TermId::ZERO),
        };
        let generic = self.generic(vanishes, cursor)?.expect("the element is pointwise");
        let tails = [Side::Left, Side::Right].map(|side| self.tail(generic, side));
        Ok(self.terms.and(&tails))
    }
}
