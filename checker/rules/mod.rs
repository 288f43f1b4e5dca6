//! The steps of a certificate. `docs/certificates.md` states each rule and why it is sound.
//!
//! Every model of the script extends, by values for the new constants, to a model of all conclusions.

mod logic;
mod sums;

use crate::Result;
use crate::obligation::Obligation;
use crate::reader::Reader;
use crate::reader::script::Query;
use crate::sexp::Sexp;
use crate::sorts::Sort;
use crate::terms::{Term, Terms};

/// What remains to be shown once all steps have been read.
#[derive(Default)]
pub struct Debts {
    pub obligations: Vec<Obligation>,
    pub holes: Vec<String>,
}

struct Checker<'a> {
    reader: Reader<'a>,
    debts: Debts,
}

pub fn check<'a>(query: Query<'a>, steps: &[Sexp<'a>]) -> Result<Debts> {
    let Query { reader, assertions, .. } = query;
    let mut checker = Checker { reader, debts: Debts::default() };
    checker.refute("the last obligation".into(), assertions, steps)?;
    Ok(checker.debts)
}

impl<'a> Checker<'a> {
    fn terms(&mut self) -> &mut Terms {
        &mut self.reader.terms
    }

    /// Owes that `formulas` contradict the conclusions of `steps`, whose names end here.
    fn refute(&mut self, title: String, mut formulas: Vec<Term>, steps: &[Sexp<'a>]) -> Result<()> {
        let outside = self.reader.bound.len();
        for step in steps {
            let conclusion = self
                .step(step)
                .or_else(|why| if why.starts_with("line ") { Err(why) } else { step.fail(why) });
            formulas.extend(conclusion?);
        }
        self.reader.forget(outside);
        self.debts.obligations.push(Obligation::new(&mut self.reader.terms, title, &formulas)?);
        Ok(())
    }

    /// As `refute`, for the steps within `step`. The names from `outside` on end with them.
    fn refute_within(
        &mut self,
        step: &Sexp<'a>,
        formulas: Vec<Term>,
        steps: &[Sexp<'a>],
        outside: usize,
    ) -> Result<()> {
        self.refute(format!("the obligation of '{}' at {}", step.head(), step.place()), formulas, steps)?;
        self.reader.forget(outside);
        Ok(())
    }

    fn step(&mut self, step: &Sexp<'a>) -> Result<Option<Term>> {
        let conclusion = match (step.head(), step.items.get(1..).unwrap_or_default()) {
            ("hole", [reason]) => {
                self.debts.holes.push(format!("a hole at {}: {}", step.place(), reason.text));
                return Ok(None);
            }
            ("declare", [name, sort]) => {
                let sort = self.reader.sort(sort)?;
                return self.fresh(name, sort).map(|_| None);
            }
            ("define", [name, term]) => {
                let term = self.reader.term(term)?;
                return self.name(name, term).map(|_| None);
            }
            ("instance", [formula, values @ ..]) => self.instance(formula, values),
            ("witness", [formula, names @ ..]) => self.witness(formula, names),
            ("read", [table, index]) => self.read(table, index),
            ("choose", [collection, member]) => self.choose(collection, member),
            ("universe", [set]) => self.universe(set),
            ("unfold", [application]) => self.unfold(application),
            ("length", [low, high]) => self.length(low, high),
            ("outside", [name, side, bound, sums @ ..]) => self.outside([name, side, bound], sums),
            ("expand", [atom, count, arrays @ ..]) => self.expand(atom, count, arrays),
            ("regroup", [sum, keys]) => self.regroup(sum, keys),
            ("swap", [matrix, bounds @ ..]) if bounds.len() == 4 => self.swap(matrix, bounds),
            ("shift", [sum, sign, offset]) => self.shift(sum, sign, offset),
            ("lemma", [formula, steps @ ..]) => self.lemma(step, formula, steps),
            ("accumulate", [sums, exceptions, invariant, name, steps @ ..]) => {
                self.accumulate(step, [sums, exceptions, invariant, name], steps)
            }
            ("finite", [sum, sums, exceptions, premise, name, steps @ ..]) => {
                self.finite(step, [sum, sums, exceptions, premise, name], steps)
            }
            _ => step.fail("this is no rule, or it has the wrong number of arguments"),
        };
        conclusion.map(Some)
    }

    fn name(&mut self, name: &Sexp<'a>, term: Term) -> Result<Term> {
        if !name.symbol()?.starts_with('@') || name.text == "@" || self.reader.is_declared(name.text) {
            return name.fail(format!("'{}' must be a new name that starts with @", name.text));
        }
        self.reader.name(name.text, term);
        Ok(term)
    }

    /// A constant that no term so far holds.
    fn fresh(&mut self, name: &Sexp<'a>, sort: Sort) -> Result<Term> {
        let constant = self.terms().constant(name.text, sort)?;
        self.name(name, constant)
    }
}
