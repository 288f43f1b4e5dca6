//! The rules of quantifiers, arrays, sets and recursion.

use std::mem::take;

use super::Checker;
use crate::Result;
use crate::sexp::Sexp;
use crate::sorts::{BOOL, Head, Sort};
use crate::terms::{Op, Term, Terms};

impl Terms {
    /// The sort that a `forall`, or an equation of arrays, sets or bags, ranges over.
    fn range_of(&self, formula: Term) -> Result<Sort> {
        match self[formula].op {
            Op::Forall => Ok(self[self[formula].args[0]].sort),
            Op::Standard("=") => Ok(self.table(self[formula].args[0])?.0),
            _ => Err("expected a quantifier for each value, or an equation of arrays".into()),
        }
    }
}

impl<'a> Checker<'a> {
    /// The formula without a leading `not`, which is how `exists` is read.
    fn universal(&mut self, formula: &Sexp<'a>) -> Result<Term> {
        let formula = self.reader.term_of(formula, BOOL)?;
        let node = &self.reader.terms[formula];
        Ok(if node.op == Op::Standard("not") { node.args[0] } else { formula })
    }

    /// What a formula says of several values. Nested `forall` have different variables, and are opened at once.
    fn case_at(
        &mut self,
        mut case: Term,
        written: &[Sexp<'a>],
        value: impl Fn(&mut Self, &Sexp<'a>, Sort) -> Result<Term>,
    ) -> Result<Term> {
        let (mut variables, mut values) = (Vec::new(), Vec::new());
        for sexp in written {
            if self.terms()[case].op != Op::Forall {
                case = self.terms().substitute(case, &take(&mut variables), &take(&mut values))?;
            }
            let (sort, args) = (self.terms().range_of(case)?, self.terms()[case].args.clone());
            let (value, terms) = (value(self, sexp, sort)?, self.terms());
            if terms[case].op == Op::Forall {
                variables.push(args[0]);
                values.push(value);
                case = args[1];
            } else {
                let elements = [terms.read(args[0], value)?, terms.read(args[1], value)?];
                case = terms.call("=", &elements)?;
            }
        }
        self.terms().substitute(case, &variables, &values)
    }

    pub(super) fn instance(&mut self, formula: &Sexp<'a>, values: &[Sexp<'a>]) -> Result<Term> {
        let formula = self.universal(formula)?;
        let case = self.case_at(formula, values, |this, value, sort| this.reader.term_of(value, sort))?;
        self.terms().implies(&[formula], case)
    }

    pub(super) fn witness(&mut self, formula: &Sexp<'a>, names: &[Sexp<'a>]) -> Result<Term> {
        let formula = self.universal(formula)?;
        let case = self.case_at(formula, names, Self::fresh)?;
        self.terms().implies(&[case], formula)
    }

    pub(super) fn lemma(&mut self, step: &Sexp<'a>, formula: &Sexp<'a>, steps: &[Sexp<'a>]) -> Result<Term> {
        let formula = self.reader.term_of(formula, BOOL)?;
        let denial = self.terms().not(formula)?;
        self.refute_within(step, vec![denial], steps, self.reader.bound.len())?;
        Ok(formula)
    }

    pub(super) fn read(&mut self, table: &Sexp<'a>, index: &Sexp<'a>) -> Result<Term> {
        let table = self.reader.term(table)?;
        let index = self.reader.term_of(index, self.reader.terms.table(table)?.0)?;
        let terms = self.terms();
        let element = terms.unopened_read(table, index)?;
        if terms[table].op != Op::Collect {
            let body = terms.read(table, index)?;
            return terms.call("=", &[element, body]);
        }
        let size = terms[table].args[0];
        let counts = [terms.weight(element)?, terms.open(size, index)?];
        let (is_finite, agree) = (terms.node(Op::Finite, &[size], BOOL)?, terms.call("=", &counts)?);
        terms.implies(&[is_finite], agree)
    }

    pub(super) fn choose(&mut self, collection: &Sexp<'a>, member: &Sexp<'a>) -> Result<Term> {
        let collection = self.reader.term(collection)?;
        let prefix = if self.terms().is(collection, Head::Set) { "set" } else { "bag" };
        let chosen = self.terms().built_in(&format!("{prefix}.choose"), &[collection], None)?;
        let member = self.reader.term(member)?;
        let mut holds = |it| self.terms().built_in(&format!("{prefix}.member"), &[it, collection], None);
        let (premise, conclusion) = (holds(member)?, holds(chosen)?);
        self.terms().implies(&[premise], conclusion)
    }

    pub(super) fn universe(&mut self, written: &Sexp<'a>) -> Result<Term> {
        let set = self.reader.term(written)?;
        if !self.reader.named_sets.contains(&set) {
            return written.fail("the assertions do not name this set");
        }
        let terms = self.terms();
        let universe = terms.node(Op::Universe, &[], terms[set].sort)?;
        terms.inclusion(set, universe)
    }

    pub(super) fn unfold(&mut self, written: &Sexp<'a>) -> Result<Term> {
        let application = self.reader.term(written)?;
        let Some((parameters, body)) =
            self.reader.recursions.get(&self.reader.terms[application].op).cloned()
        else {
            return written.fail("this applies no recursive function");
        };
        let terms = self.terms();
        let value = terms.substitute(body, &parameters, &terms[application].args.clone())?;
        terms.call("=", &[application, value])
    }
}
