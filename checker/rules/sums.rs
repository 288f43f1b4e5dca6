//! The rules of sums.

use super::Checker;
use crate::Result;
use crate::sexp::Sexp;
use crate::sorts::{BOOL, Head, INT, Sort};
use crate::terms::{Op, Term, Terms};

impl Terms {
    fn index_sort(&self, sum: Term) -> Sort {
        self[self[sum].args[0]].sort
    }

    fn are_finite(&mut self, sums: &[Term]) -> Result<Vec<Term>> {
        sums.iter().map(|&sum| self.node(Op::Finite, &[sum], BOOL)).collect()
    }

    /// That no sum gets anything from `index`.
    fn vanish(&mut self, sums: &[Term], index: Term) -> Result<Vec<Term>> {
        let is_zero = |&sum: &Term| {
            let sides = [self.open(sum, index)?, self.zero(self[sum].sort)?];
            self.call("=", &sides)
        };
        sums.iter().map(is_zero).collect()
    }

    fn is_none_of(&mut self, index: Term, others: &[Term]) -> Result<Term> {
        let differences =
            others.iter().map(|&other| self.differ(other, index)).collect::<Result<Vec<_>>>()?;
        self.call("and", &differences)
    }
}

impl<'a> Checker<'a> {
    /// Sums over one sort, which is `index` if that is given.
    fn sums<'s>(
        &mut self,
        written: impl IntoIterator<Item = &'s Sexp<'a>>,
        mut index: Option<Sort>,
    ) -> Result<Vec<Term>>
    where
        'a: 's,
    {
        let read = |sexp: &Sexp<'a>| {
            let (sum, terms) = (self.reader.term(sexp)?, &self.reader.terms);
            if terms[sum].op != Op::Sum
                || *index.get_or_insert(terms.index_sort(sum)) != terms.index_sort(sum)
            {
                return sexp.fail("expected a sum, count or size with this step's index sort");
            }
            Ok(sum)
        };
        written.into_iter().map(read).collect()
    }

    fn indices(&mut self, list: &Sexp<'a>, sort: Sort) -> Result<Vec<Term>> {
        list.list()?.iter().map(|index| self.reader.term_of(index, sort)).collect()
    }

    pub(super) fn accumulate(
        &mut self,
        step: &Sexp<'a>,
        parts: [&Sexp<'a>; 4],
        steps: &[Sexp<'a>],
    ) -> Result<Term> {
        let ([list, exceptions, invariant, name], outside) = (parts, self.reader.bound.len());
        let pairs = list.list()?.iter().map(Sexp::exactly::<2>).collect::<Result<Vec<_>>>()?;
        let sums = self.sums(pairs.iter().map(|pair| &pair[1]), None)?;
        let Some(&first) = sums.first() else { return list.fail("expected at least one sum") };
        let sort = self.terms().index_sort(first);
        let (exceptions, mut variables) = (self.indices(exceptions, sort)?, Vec::new());
        for (pair, &sum) in pairs.iter().zip(&sums) {
            let variable = self.reader.terms.variable(self.reader.terms[sum].sort)?;
            variables.push(self.name(&pair[0], variable)?);
        }
        let invariant = self.reader.term_of(invariant, BOOL)?;
        self.reader.forget(outside);
        let index = self.fresh(name, sort)?;

        let terms = self.terms();
        let are_first = (0..exceptions.len()).map(|at| terms.is_none_of(exceptions[at], &exceptions[..at]));
        let are_first = are_first.collect::<Result<Vec<_>>>()?;
        let [mut start, mut before, mut after, mut end]: [Vec<Term>; 4] = Default::default();
        for &sum in &sums {
            let (so_far, summand) = (terms.constant("partial", terms[sum].sort)?, terms.open(sum, index)?);
            let mut rest = vec![sum];
            for (&exception, &is_first) in exceptions.iter().zip(&are_first) {
                let summand = terms.open(sum, exception)?;
                rest.push(terms.or_zero(is_first, summand)?);
            }
            start.push(terms.zero(terms[sum].sort)?);
            before.push(so_far);
            after.push(terms.call("+", &[so_far, summand])?);
            end.push(if exceptions.is_empty() { sum } else { terms.call("-", &rest)? });
        }
        let mut at = |vector: &[Term]| terms.substitute(invariant, &variables, vector);
        let (start, before, after, end) = (at(&start)?, at(&before)?, at(&after)?, at(&end)?);
        let is_ordinary = terms.is_none_of(index, &exceptions)?;
        let is_kept = terms.implies(&[is_ordinary, before], after)?;
        let both = terms.call("and", &[start, is_kept])?;
        let (denial, premises) = (terms.not(both)?, terms.are_finite(&sums)?);
        self.refute_within(step, vec![denial], steps, outside)?;
        self.terms().implies(&premises, end)
    }

    pub(super) fn finite(
        &mut self,
        step: &Sexp<'a>,
        parts: [&Sexp<'a>; 5],
        steps: &[Sexp<'a>],
    ) -> Result<Term> {
        let ([sum, others, exceptions, premise, name], outside) = (parts, self.reader.bound.len());
        let sums = self.sums([sum].into_iter().chain(others.list()?), None)?;
        let sort = self.terms().index_sort(sums[0]);
        let (exceptions, premise) = (self.indices(exceptions, sort)?, self.reader.term_of(premise, BOOL)?);
        let index = self.fresh(name, sort)?;
        let terms = self.terms();
        let mut formulas = terms.vanish(&sums, index)?;
        formulas[0] = terms.not(formulas[0])?;
        formulas.extend([premise, terms.is_none_of(index, &exceptions)?]);
        let mut premises = terms.are_finite(&sums)?;
        let conclusion = std::mem::replace(&mut premises[0], premise);
        self.refute_within(step, formulas, steps, outside)?;
        self.terms().implies(&premises, conclusion)
    }

    pub(super) fn length(&mut self, low: &Sexp<'a>, high: &Sexp<'a>) -> Result<Term> {
        let (low, high) = (self.reader.term_of(low, INT)?, self.reader.term_of(high, INT)?);
        let terms = self.terms();
        let ones = terms.tabulate(Head::Array, INT, |terms, _| terms.numeral("1"))?;
        let (is_ordered, length) = (terms.call("<=", &[low, high])?, terms.call("-", &[high, low])?);
        let sides = [terms.sum_over_range(ones, low, high)?, terms.or_zero(is_ordered, length)?];
        terms.call("=", &sides)
    }

    pub(super) fn outside(&mut self, [name, side, bound]: [&Sexp<'a>; 3], sums: &[Sexp<'a>]) -> Result<Term> {
        let (bound, sums) = (self.reader.term_of(bound, INT)?, self.sums(sums, Some(INT))?);
        let index = self.fresh(name, INT)?;
        let terms = self.terms();
        let mut parts = terms.vanish(&sums, index)?;
        parts.push(match side.word() {
            "above" => terms.call("<", &[bound, index])?,
            "below" => terms.call("<", &[index, bound])?,
            _ => return side.fail("expected 'above' or 'below'"),
        });
        let (premises, conclusion) = (terms.are_finite(&sums)?, terms.call("and", &parts)?);
        terms.implies(&premises, conclusion)
    }

    pub(super) fn shift(&mut self, sum: &Sexp<'a>, sign: &Sexp<'a>, offset: &Sexp<'a>) -> Result<Term> {
        let (sum, offset) = (self.sums([sum], Some(INT))?[0], self.reader.term_of(offset, INT)?);
        let Some(sign) = ["+", "-"].into_iter().find(|&it| it == sign.word()) else {
            return sign.fail("expected + or -");
        };
        let terms = self.terms();
        let moved = terms.sum(INT, terms.finite.contains(&sum), |terms, index| {
            let place = terms.call(sign, &[offset, index])?;
            terms.open(sum, place)
        })?;
        let finite = terms.are_finite(&[sum, moved])?;
        let parts = [terms.call("=", &[sum, moved])?, terms.call("=", &finite)?];
        terms.call("and", &parts)
    }

    pub(super) fn swap(&mut self, matrix: &Sexp<'a>, bounds: &[Sexp<'a>]) -> Result<Term> {
        let bounds = bounds.iter().map(|it| self.reader.term_of(it, INT)).collect::<Result<Vec<_>>>()?;
        let (matrix, terms) = (self.reader.term(matrix)?, self.terms());
        let variables = [terms.variable(INT)?, terms.variable(INT)?];
        let element = terms.select(matrix, &variables)?;
        let mut nested = |axes: [usize; 2]| {
            axes.into_iter().try_fold(element, |body, axis| {
                let summands = terms.tabulate(Head::Array, INT, |terms, i| {
                    terms.substitute(body, &[variables[axis]], &[i])
                })?;
                terms.built_in("array.sum", &[summands, bounds[2 * axis], bounds[2 * axis + 1]], None)
            })
        };
        let sides = [nested([1, 0])?, nested([0, 1])?];
        terms.call("=", &sides)
    }

    pub(super) fn regroup(&mut self, written: &Sexp<'a>, keys: &Sexp<'a>) -> Result<Term> {
        let (sum, keys) = (self.sums([written], None)?[0], self.reader.term(keys)?);
        let terms = self.terms();
        if !terms.finite.contains(&sum) {
            return written.fail("this sum is not known to be finite");
        }
        let groups = terms.sum(terms.table(keys)?.1, true, |terms, group| {
            terms.sum(terms.index_sort(sum), true, |terms, index| {
                let key = terms.select(keys, &[index])?;
                let (belongs, summand) = (terms.call("=", &[key, group])?, terms.open(sum, index)?);
                terms.or_zero(belongs, summand)
            })
        })?;
        terms.call("=", &[sum, groups])
    }

    pub(super) fn expand(
        &mut self,
        written: &Sexp<'a>,
        count: &Sexp<'a>,
        arrays: &[Sexp<'a>],
    ) -> Result<Term> {
        let atom = self.reader.term(written)?;
        let args = self.terms()[atom].args.clone();
        let (exponent, totals) = match self.terms()[atom].op {
            Op::Star if args.len() == arrays.len() + 1 => (None, &args[1..]),
            Op::Power if args.len() == arrays.len() + 2 => (Some(args[1]), &args[2..]),
            _ => return written.fail("expected a star or power atom, and an array for each of its totals"),
        };
        let (count, sort) = (self.fresh(count, INT)?, self.terms().sorts.make(Head::Array, &[INT, INT])?);
        let arrays = arrays.iter().map(|name| self.fresh(name, sort)).collect::<Result<Vec<_>>>()?;
        let terms = self.terms();
        let zero = terms.zero(INT)?;
        let admitted = terms.for_all(INT, |terms, index| {
            let point = arrays.iter().map(|&array| terms.read(array, index)).collect::<Result<Vec<_>>>()?;
            let sides = [terms.within(zero, index, count)?, terms.select(args[0], &point)?];
            terms.call("=>", &sides)
        })?;
        let mut parts = vec![
            admitted,
            terms.call("<=", &[zero, count])?,
            terms.call("=", &[count, exponent.unwrap_or(count)])?,
        ];
        for (&array, &total) in arrays.iter().zip(totals) {
            let sum = terms.sum_over_range(array, zero, count)?;
            parts.push(terms.call("=", &[total, sum])?);
        }
        let conclusion = terms.call("and", &parts)?;
        terms.implies(&[atom], conclusion)
    }
}
