//! Sums and counts, and the laws that need no search.
//!
//! A sum over a range is a difference of two values of an uninterpreted prefix function, so adjacent ranges
//! add up by themselves. An unbounded sum is taken over a finite window that holds every index in use.

use super::body::Comparison;
use super::{Body, Lowered, Lowering, Side};
use crate::base::{Map, index_type};
use crate::budget::Stop;
use crate::lemma::sums::SumRule;
use crate::number::{Int, Rational};
use crate::reasoners::sums::extent::{Extent, few_members};
use crate::term::{BagOp, FunId, Op, SetOp, SortId, TermId};

index_type!(SumId);

/// `lo <= i < hi`, or every index.
pub type Range = Option<(TermId, TermId)>;

/// A body that no law takes apart.
#[derive(Clone)]
pub struct Summed {
    pub cursor: TermId,
    pub weight: TermId,
    /// `None` if the sum is *loose*: its body is real or not pointwise. A body here has no exceptions.
    pub body: Option<Body>,
    /// The sum from the left end of the window up to an index.
    pub prefix: FunId,
    /// The sum over the whole window.
    pub total: TermId,
    pub ranges: Vec<(TermId, TermId)>,
    /// The first sum of the script that it is a part of.
    pub origin: TermId,
}

#[derive(Clone, Default)]
pub struct Sums {
    pub all: Vec<Summed>,
    ids: Map<(TermId, TermId), SumId>,
    totals: Map<(TermId, TermId, Range), TermId>,
    /// Each sum as the script has it, before the laws: its weight, its cursor and its range.
    pub written: Vec<(TermId, TermId, Range)>,
    /// Each irreducible body, once with each of its ranges.
    pub uses: Vec<(SumId, Range)>,
    /// The integer totals that are an `ite` between those of two versions of an array.
    pub choices: Vec<TermId>,
    /// The sum of the script that is being lowered.
    origin: Option<TermId>,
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

    pub fn flatten(&mut self, term: TermId) -> TermId {
        if self.terms.sort_of(term) == SortId::INT {
            return self.terms.weighted_sum(&[Int::ONE], &[term]);
        }
        let linear = self.terms.rational_linear(term);
        self.terms.rational_term(&linear, SortId::REAL)
    }

    pub(super) fn sum_over(
        &mut self,
        term: TermId,
        array: TermId,
        range: Range,
        is_natural: bool,
    ) -> Lowered {
        let sort = self.index_sort(array);
        if let Some(members) = few_members(self.terms, sort) {
            let cells =
                members.into_iter().map(|member| self.read(array, member).map(|cell| self.weight(cell)));
            let cells = cells.collect::<Result<Vec<_>, _>>()?;
            return Ok(self.terms.add(&cells));
        }
        let (element, cursor) = (self.read_at_cursor(array)?, self.cursor(sort));
        self.notes.sums.origin = Some(term);
        let weight = self.weight(element);
        self.notes.sums.written.push((weight, cursor, range));
        let mut total = self.total(weight, cursor, range)?;
        total = self.flatten(total);
        if let Some((lo, hi)) = range {
            let is_ordered = self.terms.le(lo, hi);
            total = self.terms.ite(is_ordered, total, TermId::ZERO);
        }
        if is_natural {
            self.notes.axioms.push(SumRule::Natural { total });
        }
        Ok(total)
    }

    fn weight(&mut self, element: TermId) -> TermId {
        match self.terms.sort_of(element) {
            SortId::BOOL => self.terms.ite(element, TermId::ONE, TermId::ZERO),
            _ => element,
        }
    }

    /// The sum of a term over a range that is not reversed. A pointwise sum without bounds is not taken apart:
    /// the parts of a finite sum need not be finite, and a model must keep the tails of each at 0.
    pub fn total(&mut self, weight: TermId, cursor: TermId, range: Range) -> Lowered {
        let sort = self.terms.sort_of(weight);
        if range.is_none() && sort == SortId::INT && self.generic(weight, cursor)?.is_some() {
            let weight = self.flatten(weight);
            return if weight == TermId::ZERO { Ok(weight) } else { self.peel(weight, cursor, range) };
        }
        let linear = self.terms.rational_linear(weight);
        let constant = (!linear.constant.is_zero()).then_some((TermId::ONE, linear.constant));
        let mut parts = vec![self.terms.zero(sort)];
        for (leaf, coefficient) in linear.monomials.into_iter().chain(constant) {
            let part = match range {
                Some((lo, hi)) if !self.is_dependent(leaf) => {
                    let length = self.terms.sub(hi, lo);
                    self.terms.mul(&[length, leaf])
                }
                _ => self.peel(leaf, cursor, range)?,
            };
            parts.push(self.times(&coefficient, part, sort));
        }
        Ok(self.terms.add(&parts))
    }

    fn times(&mut self, coefficient: &Rational, term: TermId, sort: SortId) -> TermId {
        match sort {
            SortId::INT => self.terms.scale(&coefficient.floor(), term),
            _ => self.terms.scale_real(coefficient, term),
        }
    }

    fn peel(&mut self, weight: TermId, cursor: TermId, range: Range) -> Lowered {
        if let Some(&total) = self.notes.sums.totals.get(&(weight, cursor, range)) {
            return Ok(total);
        }
        let total = self.budget.descend(|| self.peel_once(weight, cursor, range))?;
        self.notes.sums.totals.insert((weight, cursor, range), total);
        Ok(total)
    }

    /// Takes off the newest update or comparison with one index, and corrects the sum at that index.
    fn peel_once(&mut self, weight: TermId, cursor: TermId, range: Range) -> Lowered {
        let subterms = self.dependent_subterms(weight);
        for &atom in &subterms {
            if let Some(Comparison::At(index)) = self.comparison(atom, cursor) {
                let (elsewhere, index) =
                    (self.replace(weight, atom, TermId::FALSE), self.lower_again(index)?);
                let index = self.name(index)?;
                return self.correct(weight, elsewhere, index, range);
            }
        }
        let array_of = |&read: &TermId| match (self.terms.op(read), self.terms.args(read)) {
            (Op::Select, &[array, index]) if index == cursor => Some((array, read)),
            _ => None,
        };
        let mut reads: Vec<(TermId, TermId)> = subterms.iter().filter_map(array_of).collect();
        // Only inside a foreign term can an array depend on the index or on another bound variable.
        reads.retain(|read| !self.is_dependent(read.0) && self.notes.binders.is_closed(self.terms, read.0));
        let updates = reads.iter().filter(|read| matches!(self.terms.op(read.0), Op::Store | Op::Ite));
        let Some(&(array, read)) = updates.max() else { return self.irreducible(weight, cursor, range) };
        let mut args = self.terms.copy_args(array);
        let pivot = usize::from(self.terms.op(array) == Op::Store);
        args[pivot] = self.lower_again(args[pivot])?;
        args[pivot] = self.name(args[pivot])?;
        let with = |this: &mut Self, array: TermId| {
            let element = this.terms.select(array, cursor);
            let weight = this.replace(weight, read, element);
            this.lower_again(weight)
        };
        if self.terms.op(array) == Op::Store {
            let elsewhere = with(self, args[0])?;
            return self.correct(weight, elsewhere, args[1], range);
        }
        // Cases multiply over the arrays of one body, so with many the oracle gets the condition instead.
        if reads.len() > 2 {
            let opened = self.open_read(read, cursor).unwrap_or(read);
            let weight = self.replace(weight, read, opened);
            let weight = self.lower_again(weight)?;
            return self.total(weight, cursor, range);
        }
        let (then, otherwise) = (with(self, args[1])?, with(self, args[2])?);
        let (then, otherwise) = (self.total(then, cursor, range)?, self.total(otherwise, cursor, range)?);
        let (then, otherwise) = (self.flatten(then), self.flatten(otherwise));
        let total = self.terms.ite(args[0], then, otherwise);
        if then != otherwise && self.terms.op(total) == Op::Ite && !self.terms.is_real(total) {
            self.notes.sums.choices.push(total);
        }
        Ok(total)
    }

    /// The sum of `weight`, which equals `elsewhere` except at `index`.
    fn correct(&mut self, weight: TermId, elsewhere: TermId, index: TermId, range: Range) -> Lowered {
        let cursor = self.cursor(self.terms.sort_of(index));
        let elsewhere = self.lower_again(elsewhere)?;
        let cells = [self.at(weight, index)?, self.at(elsewhere, index)?];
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
            None => self.introduce(weight, cursor)?,
        };
        self.notes.sums.uses.push((id, range));
        self.notes.sums.all[id].ranges.extend(range);
        for bound in range.into_iter().flat_map(<[TermId; 2]>::from) {
            self.scan(bound)?;
        }
        Ok(self.partial_sum(id, range.map(|range| range.0), range.map(|range| range.1)))
    }

    fn introduce(&mut self, weight: TermId, cursor: TermId) -> Result<SumId, Stop> {
        let sort = self.terms.sort_of(weight);
        let body = if sort == SortId::INT { self.body(weight, cursor)? } else { None };
        self.scan(weight)?;
        let (prefix, whole) =
            (self.terms.declare("", &[SortId::INT], sort), self.terms.declare("", &[], sort));
        let total = self.terms.node(Op::Apply(whole), &[]);
        self.notes.meanings.extend([(prefix, weight), (whole, weight)]);
        let sums = &mut self.notes.sums;
        let (id, origin) = (SumId::new(sums.all.len()), sums.origin.unwrap_or(weight));
        sums.ids.insert((weight, cursor), id);
        sums.all.push(Summed { cursor, weight, body, prefix, total, ranges: Vec::new(), origin });
        Ok(id)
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

    /// Whether a term is closed and states that something is finite.
    pub fn claims_finiteness(&mut self, term: TermId) -> bool {
        matches!(
            (self.terms.op(term), self.terms.args(term)),
            (Op::Sum | Op::Count | Op::Set(SetOp::FromArray) | Op::Bag(BagOp::FromArray), [_])
        ) && self.notes.binders.is_closed(self.terms, term)
    }

    /// Only an assertion states that its sums are finite. A lemma may name others, so this is no axiom.
    pub(super) fn prefer_finite(&mut self, term: TermId) -> Result<(), Stop> {
        if !self.is_dependent(term) {
            let condition = self.finiteness(term)?;
            self.notes.wishes.extend((condition != TermId::TRUE).then_some(condition));
        }
        Ok(())
    }

    /// That the array under a claim of finiteness adds nothing in its tails, if it is pointwise.
    pub fn finiteness(&mut self, term: TermId) -> Lowered {
        let array = self.terms.args(term)[0];
        let sort = self.index_sort(array);
        if Extent::of(self.terms, sort) != Extent::Infinite {
            return Ok(TermId::TRUE);
        }
        let array = self.lower(array)?;
        let (element, cursor) = (self.read_at_cursor(array)?, self.cursor(sort));
        let vanishes = match self.terms.op(term) {
            Op::Sum => self.terms.equal(element, TermId::ZERO),
            Op::Bag(_) => self.terms.le(element, TermId::ZERO),
            _ => self.terms.not(element),
        };
        let Some(generic) = self.generic(vanishes, cursor)? else { return Ok(TermId::TRUE) };
        let tails = [Side::Left, Side::Right].map(|side| self.tail(generic, side));
        Ok(self.terms.and(&tails))
    }
}
