//! What takes a datatype's value apart: `match`, testers and updates.

use super::call::{Call, Checked, converted};
use super::{Elaborator, Result, Sexp, Token, print};
use crate::term::{Args, Constructor, FunId, Op, SortId, TermId, TermStore};

fn constructor_named(terms: &TermStore, sort: SortId, name: &str) -> Option<Constructor> {
    terms.constructors(sort).iter().find(|it| *terms.function(it.symbol).name == *name).cloned()
}

impl Call<'_> {
    pub fn test(&mut self, constructor: &str) -> Checked<TermId> {
        self.exactly(1)?;
        match constructor_named(self.terms, self.sort(0), constructor) {
            Some(Constructor { symbol, .. }) => Ok(self.terms.node(Op::Is(symbol), &self.args)),
            None => {
                self.wrong_sort(0, &format!("a datatype with the constructor {}", print::cited(constructor)))
            }
        }
    }

    pub fn selector_named(&self, name: &str) -> Checked<FunId> {
        self.at_least(1)?;
        let mut selectors = self.terms.constructors(self.sort(0)).iter().flat_map(|it| &it.fields);
        match selectors.find(|&&selector| *self.terms.function(selector).name == *name) {
            Some(&selector) => Ok(selector),
            None => self.wrong_sort(0, &format!("a datatype with the field {}", print::cited(name))),
        }
    }

    pub fn tuple_selector(&self, place: u64) -> Checked<FunId> {
        self.at_least(1)?;
        match self.terms.tuple_fields(self.sort(0)) {
            Some(fields) if place < fields.len() as u64 => {
                Ok(self.terms.constructors(self.sort(0))[0].fields[place as usize])
            }
            _ => self.wrong_sort(0, &format!("a tuple with a field number {place}")),
        }
    }

    /// The first argument with the second in one field. Another constructor's value stays as it is.
    pub fn update(&mut self, selector: FunId) -> Checked<TermId> {
        self.signature(&[self.sort(0), self.terms.function(selector).result])?;
        let (terms, value, new) = (&mut *self.terms, self.args[0], self.args[1]);
        let Constructor { symbol, fields } = terms.constructor(terms.selected(selector).0).clone();
        let field = |&it: &FunId| if it == selector { new } else { terms.node(Op::Field(it), &[value]) };
        let fields: Args = fields.iter().map(field).collect();
        let updated = terms.node(Op::Construct(symbol), &fields);
        if terms.constructors(terms.sort_of(value)).len() == 1 {
            return Ok(updated);
        }
        let fits = terms.node(Op::Is(symbol), &[value]);
        Ok(terms.node(Op::Ite, &[fits, updated, value]))
    }
}

impl<'a> Elaborator<'_, 'a> {
    #[inline(never)]
    pub(super) fn matching(&mut self, sexp: Sexp<'a>) -> Result<TermId> {
        let [_, subject, list] = sexp.shaped("(match term ((pattern term) ...))")?;
        let value = self.term(subject)?;
        let mut missing: Vec<FunId> =
            self.terms.constructors(self.terms.sort_of(value)).iter().map(|it| it.symbol).collect();
        if missing.is_empty() {
            let found = print::sort(self.terms, self.terms.sort_of(value));
            return Err(subject.error(format!("expected a term of a datatype, found {found}")));
        }
        // A case that no value can reach is only checked.
        let (mut cases, mut results) = (Vec::new(), Vec::new());
        for case in list.list("a list of cases")? {
            let [pattern, body] = case.shaped("(pattern term)")?;
            let outside = self.shadowed.len();
            let constructor = self.bind_pattern(pattern, value)?;
            results.push((self.term(body)?, body));
            self.unbind(outside);
            let before = missing.len();
            missing.retain(|&other| constructor.is_some_and(|it| it != other));
            cases.extend((missing.len() < before).then_some((constructor, results.len() - 1)));
        }
        if let Some(&constructor) = missing.first() {
            let name = print::cited(&self.terms.function(constructor).name);
            return Err(sexp.error(format!("the match has no case for {name}")));
        }
        let (first, mut sort) = (results[0].0, self.terms.sort_of(results[0].0));
        for &(term, _) in &results {
            let other = self.terms.sort_of(term);
            if other != self.terms.sort_of(first) && converted(self.terms, first, other).is_some() {
                sort = other;
            }
        }
        let results = results.into_iter().map(|(term, place)| self.check_sort(term, sort, place));
        let results = results.collect::<Result<Vec<_>>>()?;
        let last = results[cases[cases.len() - 1].1];
        Ok(cases.into_iter().rev().skip(1).fold(last, |rest, (constructor, place)| {
            let test = constructor.map_or(TermId::TRUE, |it| self.terms.node(Op::Is(it), &[value]));
            self.terms.node(Op::Ite, &[test, results[place], rest])
        }))
    }

    /// Binds the names of a pattern to the parts of `value`, and returns its constructor if it has one.
    fn bind_pattern(&mut self, pattern: Sexp<'a>, value: TermId) -> Result<Option<FunId>> {
        let (group, sort, mut names) = (self.shadowed.len(), self.terms.sort_of(value), pattern.items());
        let head = names.next().unwrap_or(pattern);
        let name = head.symbol()?;
        let Some(Constructor { symbol, fields }) = constructor_named(self.terms, sort, name) else {
            if pattern.token() == Token::Open {
                let sort = print::sort(self.terms, sort);
                return Err(head.error(format!("{} is not a constructor of {sort}", print::cited(name))));
            }
            return if head.text() == "_" { Ok(None) } else { self.bind(head, value, group).map(|()| None) };
        };
        if names.clone().count() != fields.len() {
            return Err(head.error(format!(
                "{} has {}",
                print::cited(name),
                print::counted(fields.len(), "field")
            )));
        }
        for (name, &selector) in names.zip(&fields).filter(|(name, _)| name.text() != "_") {
            let field = self.terms.node(Op::Field(selector), &[value]);
            self.bind(name, field, group)?;
        }
        Ok(Some(symbol))
    }
}
