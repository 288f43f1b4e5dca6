//! The rules of quantifiers, arrays, sets and recursion.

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

    /// What such a formula says of one value.
    fn case(&mut self, formula: Term, value: Term) -> Result<Term> {
        if self[formula].op == Op::Forall {
            return self.open(formula, value);
        }
        let sides = self[formula].args.clone();
        let elements = [self.read(sides[0], value)?, self.read(sides[1], value)?];
        self.call("=", &elements)
    }
}

impl<'a> Checker<'a> {
    /// The formula without a leading `not`, which is how `exists` is read.
    fn universal(&mut self, formula: &Sexp<'a>) -> Result<Term> {
        let formula = self.reader.term_of(formula, BOOL)?;
        let node = &self.reader.terms[formula];
        Ok(if node.op == Op::Standard("not") { node.args[0] } else { formula })
    }

    pub(super) fn instance(&mut self, formula: &Sexp<'a>, values: &[Sexp<'a>]) -> Result<Term> {
        let formula = self.universal(formula)?;
        let mut case = formula;
        for value in values {
            let sort = self.terms().range_of(case)?;
            let value = self.reader.term_of(value, sort)?;
            case = self.terms().case(case, value)?;
        }
        self.terms().implies(&[formula], case)
    }

    pub(super) fn witness(&mut self, formula: &Sexp<'a>, names: &[Sexp<'a>]) -> Result<Term> {
        let formula = self.universal(formula)?;
        let mut case = formula;
        for name in names {
            let sort = self.terms().range_of(case)?;
            let value = self.fresh(name, sort)?;
            case = self.terms().case(case, value)?;
        }
        self.terms().implies(&[case], formula)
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
