//! Binding, substitution and reading.
//!
//! A bound variable never stands outside its binder in a term that is handed around: to work under a
//! binder, it is replaced by a new free variable. So no substitution can capture anything.

use std::collections::HashMap;

use crate::Result;
use crate::sorts::{BOOL, Head, Sort};
use crate::terms::{Op, Term, Terms};

impl Terms {
    /// Binds a free variable in `body`. `sort` is that of the result.
    pub fn bind(&mut self, op: Op, variable: Term, body: Term, sort: Sort) -> Result<Term> {
        let bound = self.node(Op::Bound(self[body].binders), &[], self[variable].sort)?;
        let body = self.rename(body, variable, &mut HashMap::from([(variable, bound)]))?;
        self.node(op, &[bound, body], sort)
    }

    fn rename(&mut self, term: Term, variable: Term, done: &mut HashMap<Term, Term>) -> Result<Term> {
        if !self[term].free.contains(&variable) {
            return Ok(term);
        }
        if !done.contains_key(&term) {
            let mut args = self[term].args.to_vec();
            for arg in &mut args {
                *arg = self.nested(|terms| terms.rename(*arg, variable, done))?;
            }
            let image = self.node(self[term].op.clone(), &args, self[term].sort)?;
            self.record(term, image, done);
        }
        Ok(done[&term])
    }

    /// An instance of a finite sum is finite.
    fn record(&mut self, term: Term, image: Term, done: &mut HashMap<Term, Term>) {
        done.insert(term, image);
        if self.finite.contains(&term) {
            self.finite.insert(image);
        }
    }

    /// `term` with a value of the same sort for each of some variables.
    pub fn substitute(&mut self, term: Term, variables: &[Term], values: &[Term]) -> Result<Term> {
        let pairs: Vec<(Term, Term)> = variables.iter().copied().zip(values.iter().copied()).collect();
        assert!(pairs.iter().all(|&(variable, value)| self[variable].sort == self[value].sort));
        self.replace(term, &pairs, &mut pairs.iter().copied().collect())
    }

    fn replace(
        &mut self,
        term: Term,
        pairs: &[(Term, Term)],
        done: &mut HashMap<Term, Term>,
    ) -> Result<Term> {
        if let Some(&image) = done.get(&term) {
            return Ok(image);
        }
        let holds = |pair: &(Term, Term)| self[term].free.binary_search(&pair.0).is_ok();
        if !pairs.iter().any(holds) {
            return Ok(term);
        }
        let (op, mut args, sort) = (self[term].op.clone(), self[term].args.to_vec(), self[term].sort);
        let image = if op.is_binder() {
            let mut inner: Vec<(Term, Term)> = pairs.iter().copied().filter(holds).collect();
            let variable = self.variable(self[args[0]].sort)?;
            inner.push((args[0], variable));
            let body =
                self.nested(|terms| terms.replace(args[1], &inner, &mut inner.iter().copied().collect()))?;
            self.bind(op, variable, body, sort)?
        } else {
            for arg in &mut args {
                *arg = self.nested(|terms| terms.replace(*arg, pairs, done))?;
            }
            match op {
                Op::Standard(name) => self.call(name, &args)?,
                _ => self.node(op, &args, sort)?,
            }
        };
        self.record(term, image, done);
        Ok(image)
    }

    /// The body of a binder at a value of its variable's sort.
    pub fn open(&mut self, binder: Term, value: Term) -> Result<Term> {
        let (variable, body) = (self[binder].args[0], self[binder].args[1]);
        self.substitute(body, &[variable], &[value])
    }

    /// The element of an array, set or bag at an index of its index sort.
    pub fn read(&mut self, table: Term, index: Term) -> Result<Term> {
        if !self[table].hides_lambda {
            return self.unopened_read(table, index);
        }
        if !self.reads.contains_key(&(table, index)) {
            let args = self[table].args.clone();
            let element = self.nested(|terms| {
                let cases = match terms[table].op {
                    Op::Lambda => return terms.open(table, index),
                    Op::Standard("ite") => {
                        [args[0], terms.read(args[1], index)?, terms.read(args[2], index)?]
                    }
                    _ => [terms.call("=", &[args[1], index])?, args[2], terms.read(args[0], index)?],
                };
                terms.call("ite", &cases)
            })?;
            self.reads.insert((table, index), element);
        }
        Ok(self.reads[&(table, index)])
    }

    pub fn unopened_read(&mut self, table: Term, index: Term) -> Result<Term> {
        match self.sorts.table(self[table].sort) {
            Some((sort, element)) if sort == self[index].sort => {
                self.node(Op::Standard("select"), &[table, index], element)
            }
            _ => Err("this is no array, set or bag with such an index".into()),
        }
    }

    /// The array, set or bag with the element that `body` gives for each index.
    pub fn tabulate(
        &mut self,
        kind: Head,
        index: Sort,
        body: impl FnOnce(&mut Self, Term) -> Result<Term>,
    ) -> Result<Term> {
        let variable = self.variable(index)?;
        let body = body(self, variable)?;
        let arguments = [index, self[body].sort];
        let sort = self.sorts.make(kind, &arguments[..if kind == Head::Array { 2 } else { 1 }])?;
        self.bind(Op::Lambda, variable, body, sort)
    }

    pub fn for_all(
        &mut self,
        index: Sort,
        body: impl FnOnce(&mut Self, Term) -> Result<Term>,
    ) -> Result<Term> {
        let variable = self.variable(index)?;
        let body = body(self, variable)?;
        self.bind(Op::Forall, variable, body, BOOL)
    }

    pub fn exists(&mut self, variable: Term, body: Term) -> Result<Term> {
        let negated = self.not(body)?;
        let never = self.bind(Op::Forall, variable, negated, BOOL)?;
        self.not(never)
    }

    /// The sum of `body`, in which a truth value counts as 0 or 1. The caller may know that it is finite.
    pub fn sum(
        &mut self,
        index: Sort,
        is_finite: bool,
        body: impl FnOnce(&mut Self, Term) -> Result<Term>,
    ) -> Result<Term> {
        let variable = self.variable(index)?;
        let body = body(self, variable)?;
        let body = self.weight(body)?;
        let sum = self.bind(Op::Sum, variable, body, self[body].sort)?;
        if is_finite || self.sorts.is_enumeration(index) {
            self.finite.insert(sum);
        }
        Ok(sum)
    }

    pub fn weight(&mut self, element: Term) -> Result<Term> {
        let one = self.numeral("1")?;
        if self[element].sort == BOOL { self.or_zero(element, one) } else { Ok(element) }
    }

    pub fn sum_over_range(&mut self, array: Term, low: Term, high: Term) -> Result<Term> {
        self.sum(self[low].sort, true, |terms, index| {
            let (inside, element) = (terms.within(low, index, high)?, terms.read(array, index)?);
            let weight = terms.weight(element)?;
            terms.or_zero(inside, weight)
        })
    }
}
