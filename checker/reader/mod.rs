//! From S-expressions to terms: names, sorts, binders and applications.

mod collections;
mod datatypes;
mod operators;
pub mod script;
mod words;

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use crate::Result;
use crate::sexp::{Kind, Sexp};
use crate::sorts::{BOOL, Head, INT, REAL, Sort};
use crate::terms::{Op, Term, Terms};

#[derive(Clone)]
pub enum Meaning {
    Value(Term),
    /// Parameters and a body. A declared function's body applies its symbol.
    Function(Rc<[Term]>, Term),
    /// A family, and a position among its constructors.
    Constructor(usize, usize),
    Selector(usize, usize, usize),
}

#[derive(Default)]
pub struct Reader<'a> {
    pub terms: Terms,
    /// Several meanings of a name differ in their sorts.
    globals: HashMap<&'a str, Vec<Meaning>>,
    /// The last meaning hides all others.
    locals: HashMap<&'a str, Vec<Term>>,
    pub bound: Vec<&'a str>,
    /// With its number of parameters. `None` after a declaration that could not be read.
    sort_names: HashMap<&'a str, Option<(usize, Sort)>>,
    /// The parameters and body of each recursive function.
    pub recursions: HashMap<Op, (Rc<[Term]>, Term)>,
    /// The applications and reads that give a set, and were written outside all binders.
    pub named_sets: HashSet<Term>,
    open_binders: usize,
    is_past_script: bool,
    is_higher_order: bool,
}

impl<'a> Reader<'a> {
    pub fn sort(&mut self, sexp: &Sexp<'a>) -> Result<Sort> {
        self.sort_over(sexp, &[])
    }

    fn sort_over(&mut self, sexp: &Sexp<'a>, parameters: &[Sexp<'a>]) -> Result<Sort> {
        let (name, rest) = sexp.items.split_first().unwrap_or((sexp, &[]));
        let name = name.symbol()?;
        let parts = rest.iter().map(|part| self.sort_over(part, parameters)).collect::<Result<Vec<_>>>()?;
        let sorts = &mut self.terms.sorts;
        if let Some(position) = parameters.iter().position(|it| it.text == name && parts.is_empty()) {
            return sorts.make(Head::Parameter(position), &[]);
        }
        match (self.sort_names.get(name), name, &parts[..]) {
            (Some(&Some((arity, sort))), ..) if arity == parts.len() => sorts.instantiate(sort, &parts),
            (None, "Bool", []) => Ok(BOOL),
            (None, "Int", []) => Ok(INT),
            (None, "Real", []) => Ok(REAL),
            (None, "Set" | "FiniteSet", [_]) => sorts.make(Head::Set, &parts),
            (None, "Bag", [_]) => sorts.make(Head::Bag, &parts),
            (None, "Array", [_, _]) => sorts.make(Head::Array, &parts),
            (None, "Array", [indices @ .., element]) if indices.len() > 1 => {
                let index = sorts.tuple(indices)?;
                sorts.make(Head::Array, &[index, *element])
            }
            (None, "->", [indices @ .., element]) => sorts.curried(indices, *element),
            (None, "Tuple" | "UnitTuple", _) => sorts.tuple(&parts),
            _ => sexp.fail(format!("unknown sort '{name}'")),
        }
    }

    pub fn is_declared(&self, name: &str) -> bool {
        self.globals.contains_key(name) || self.local(name).is_some()
    }

    fn local(&self, name: &str) -> Option<Term> {
        self.locals.get(name)?.last().copied()
    }

    pub fn name(&mut self, name: &'a str, term: Term) {
        self.locals.entry(name).or_default().push(term);
        self.bound.push(name);
    }

    /// Forgets all local names but the first `kept`.
    pub fn forget(&mut self, kept: usize) {
        for name in self.bound.split_off(kept) {
            self.locals.entry(name).or_default().pop();
        }
    }

    /// Reads under a list of sorted variables, and returns those too.
    fn under<T>(
        &mut self,
        list: &Sexp<'a>,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(Vec<Term>, T)> {
        let (outside, mut variables) = (self.bound.len(), Vec::new());
        for item in list.list()? {
            let [name, sort] = item.exactly()?;
            let sort = self.sort(sort)?;
            let variable = self.terms.variable(sort)?;
            self.name(name.symbol()?, variable);
            variables.push(variable);
        }
        self.open_binders += 1;
        let result = read(self);
        self.open_binders -= 1;
        self.forget(outside);
        Ok((variables, result?))
    }

    pub fn term_of(&mut self, sexp: &Sexp<'a>, sort: Sort) -> Result<Term> {
        let term = self.term(sexp)?;
        self.terms.fit(term, sort).or_else(|message| sexp.fail(message))
    }

    pub fn term(&mut self, sexp: &Sexp<'a>) -> Result<Term> {
        let term = match (sexp.head(), &sexp.items[..]) {
            _ if sexp.kind != Kind::List => self.atom(sexp),
            ("let", [_, bindings, body]) => return self.bindings(bindings, body),
            ("!", [_, inner, attributes @ ..]) => return self.annotated(inner, attributes),
            ("match", [_, subject, cases]) => return self.cases(subject, cases),
            (binder @ ("forall" | "exists" | "lambda"), [_, list, body]) if !self.is_declared(binder) => {
                let (variables, body) = self.under(list, |this| this.term(body))?;
                self.close(binder, &variables, body)
            }
            (name @ "set.comprehension", [_, list, condition, member]) if !self.is_declared(name) => {
                let read = |this: &mut Self| Ok([this.term_of(condition, BOOL)?, this.term(member)?]);
                let (variables, [condition, member]) = self.under(list, read)?;
                self.terms.comprehension(variables, condition, member)
            }
            ("bv2nat", [_, word]) if !self.is_declared("bv2nat") => self.word(word).map(|word| word.0),
            ("_", [_, word, function]) if word.text == "as-array" => self.atom(function),
            ("as", [_, name, sort]) => {
                let sort = self.sort(sort)?;
                self.apply(name.symbol()?, &[], Some(sort))
            }
            (_, [function, arguments @ ..]) => {
                let args = arguments.iter().map(|it| self.term(it)).collect::<Result<Vec<_>>>()?;
                self.application(function, &args)
            }
            _ => Err("expected a term".into()),
        };
        let term =
            term.or_else(
                |message| if message.starts_with("line ") { Err(message) } else { sexp.fail(message) },
            )?;
        let is_named = matches!(self.terms[term].op, Op::Symbol(_) | Op::Field(..) | Op::Standard("select"));
        if is_named
            && !self.is_past_script
            && (self.open_binders == 0 || self.terms[term].args.is_empty())
            && self.terms.is(term, Head::Set)
        {
            self.named_sets.insert(term);
        }
        Ok(term)
    }

    fn atom(&mut self, sexp: &Sexp<'a>) -> Result<Term> {
        let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        let size = sexp.word().strip_prefix('-').filter(|_| !self.is_declared(sexp.text));
        let number = size.unwrap_or(sexp.word());
        let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
        if !is_digits(whole) || (whole != number && !is_digits(fraction)) {
            return self.apply(sexp.symbol()?, &[], None);
        }
        let digits = format!("{whole}{fraction}");
        let mut term = self
            .terms
            .numeral(Some(digits.trim_start_matches('0')).filter(|it| !it.is_empty()).unwrap_or("0"))?;
        if whole != number {
            let scale = self.terms.numeral(&format!("1{}", "0".repeat(fraction.len())))?;
            term = self.terms.operator("/", &[term, scale])?;
        }
        if size.is_some() { self.terms.call("-", &[term]) } else { Ok(term) }
    }

    fn bindings(&mut self, bindings: &Sexp<'a>, body: &Sexp<'a>) -> Result<Term> {
        let (outside, mut values) = (self.bound.len(), Vec::new());
        for binding in bindings.list()? {
            let [name, value] = binding.exactly()?;
            values.push((name.symbol()?, self.term(value)?));
        }
        values.into_iter().for_each(|(name, value)| self.name(name, value));
        let term = self.term(body);
        self.forget(outside);
        term
    }

    fn annotated(&mut self, inner: &Sexp<'a>, attributes: &[Sexp<'a>]) -> Result<Term> {
        let term = self.term(inner)?;
        for pair in attributes.windows(2).filter(|pair| pair[0].word() == ":named") {
            if !self.terms[term].free.is_empty() || self.is_declared(pair[1].symbol()?) {
                return pair[1].fail("a name must be new, and its term closed");
            }
            self.define(&pair[1], Meaning::Value(term))?;
        }
        Ok(term)
    }

    fn close(&mut self, binder: &str, variables: &[Term], body: Term) -> Result<Term> {
        let terms = &mut self.terms;
        let body = if binder == "lambda" { body } else { terms.fit(body, BOOL)? };
        variables.iter().try_rfold(body, |body, &variable| match binder {
            "forall" => terms.bind(Op::Forall, variable, body, BOOL),
            "exists" => terms.exists(variable, body),
            _ => {
                let sort = terms.sorts.make(Head::Array, &[terms[variable].sort, terms[body].sort])?;
                terms.bind(Op::Lambda, variable, body, sort)
            }
        })
    }

    fn application(&mut self, function: &Sexp<'a>, args: &[Term]) -> Result<Term> {
        match (function.head(), &function.items[..]) {
            _ if function.kind != Kind::List => self.apply(function.symbol()?, args, None),
            ("as", [_, name, sort]) => {
                let sort = self.sort(sort)?;
                self.apply(name.symbol()?, args, Some(sort))
            }
            ("_", [_, word, mapped]) if word.text == "map" && !args.is_empty() => {
                let (index, _) = self.terms.table(args[0])?;
                let variable = self.terms.variable(index)?;
                let elements =
                    args.iter().map(|&it| self.terms.select(it, &[variable])).collect::<Result<Vec<_>>>()?;
                let body = self.apply(mapped.items.first().unwrap_or(mapped).symbol()?, &elements, None)?;
                self.close("lambda", &[variable], body)
            }
            ("_", [_, word, part])
                if matches!(word.text, "is" | "update" | "tuple.select" | "tuple.update") =>
            {
                self.inspection(word.text, part, args)
            }
            ("_", [_, word, indices @ ..]) if word.text != "as-array" => {
                let indices = indices.iter().map(|it| self.term_of(it, INT)).collect::<Result<Vec<_>>>()?;
                self.terms.indexed(word.text, &indices, args)
            }
            _ => {
                let array = self.term(function)?;
                self.terms.select(array, args)
            }
        }
    }

    /// The function called `name` at `args`. A meaning whose sorts fit as they are goes first.
    fn apply(&mut self, name: &str, args: &[Term], sort: Option<Sort>) -> Result<Term> {
        let meanings = match (self.local(name), self.globals.get(name)) {
            (Some(term), _) => vec![Meaning::Value(term)],
            (None, Some(meanings)) => meanings.clone(),
            (None, None) if name == "@finite" && self.is_past_script => match *args {
                [sum] if self.terms[sum].op == Op::Sum => return self.terms.node(Op::Finite, &[sum], BOOL),
                _ => return Err("@finite takes one sum, count or size".into()),
            },
            (None, None) => {
                let term = match name.strip_prefix("is-").zip(args.first()) {
                    Some((constructor, _)) => self.tester(constructor, args)?,
                    None => self.terms.built_in(name, args, sort)?,
                };
                return sort.map_or(Ok(term), |sort| self.terms.fit(term, sort));
            }
        };
        let mut found = Vec::new();
        for is_exact in [true, false] {
            for meaning in &meanings {
                if !is_exact || self.fits_exactly(meaning, args) {
                    let term = self.meaning_at(meaning, args, sort);
                    found
                        .push(term.and_then(|term| sort.map_or(Ok(term), |sort| self.terms.fit(term, sort))));
                }
            }
            match found.iter().flatten().collect::<Vec<_>>()[..] {
                [] => {}
                [&term] => return Ok(term),
                _ => return Err(format!("'{name}' is ambiguous here")),
            }
        }
        found.pop().unwrap_or(Err(format!("the declaration of '{name}' could not be read")))
    }

    fn fits_exactly(&self, meaning: &Meaning, args: &[Term]) -> bool {
        let sort = |&term: &Term| self.terms[term].sort;
        match meaning {
            Meaning::Value(_) => args.is_empty(),
            Meaning::Function(parameters, _) => parameters.iter().map(sort).eq(args.iter().map(sort)),
            Meaning::Constructor(..) | Meaning::Selector(..) => true,
        }
    }

    fn meaning_at(&mut self, meaning: &Meaning, args: &[Term], sort: Option<Sort>) -> Result<Term> {
        match *meaning {
            Meaning::Value(term) => self.terms.select(term, args),
            Meaning::Function(ref parameters, body) if parameters.len() == args.len() => {
                let sorts: Vec<Sort> = parameters.iter().map(|&it| self.terms[it].sort).collect();
                let values = self.terms.fit_all(args, &sorts)?;
                self.terms.substitute(body, parameters, &values)
            }
            Meaning::Function(ref parameters, body) => {
                let array = self.close("lambda", parameters, body)?;
                self.terms.select(array, args)
            }
            Meaning::Constructor(family, position) => self.construction(family, position, args, sort),
            Meaning::Selector(family, position, field) => match *args {
                [value] if self.terms.is(value, Head::Family(family)) => {
                    self.terms.field(value, position, field)
                }
                _ => Err("a selector takes one value of its datatype".into()),
            },
        }
    }
}
