//! Identifiers and applications: what a name means, alone or at arguments.

use smallvec::SmallVec;

use super::call::{Call, Checked, Mismatch, mismatch};
use super::{Elaborator, Error, Meaning, Result, Sexp, Token, builtins, numbers, print, suggestion};
use crate::number::Int;
use crate::term::{Args, BagOp, Op, SetOp, Sort, SortId, TermId};

/// The constants that need `as` to tell their sort.
const AMBIGUOUS: [&str; 6] = ["set.empty", "emptyset", "set.universe", "univset", "bag.empty", "const"];

/// Expanding a definition cannot be stopped halfway, so one of this many terms first asks for room.
const LARGE_EXPANSION: usize = 10_000;
/// With the stack that a deep body takes.
const BYTES_PER_EXPANDED_TERM: usize = 400;

impl<'a> Elaborator<'_, 'a> {
    #[inline]
    fn meaning(&self, name: &str) -> Option<Meaning> {
        match self.locals.get(name) {
            Some(&(term, _)) => Some(Meaning::Alias(term)),
            None => self.symbols.functions.get(name).cloned(),
        }
    }

    pub(super) fn identifier(&mut self, sexp: Sexp) -> Result<TermId> {
        let name = sexp.symbol()?;
        match self.meaning(name) {
            Some(Meaning::Constant(_, term) | Meaning::Alias(term) | Meaning::Label(term)) => Ok(term),
            Some(meaning) => self.function_as_array(meaning, sexp),
            None if builtins::named(name).is_some() => {
                self.apply(name, &[]).map_err(|it| sexp.error(it.message))
            }
            None => self.undeclared_constant(name, sexp),
        }
    }

    #[inline(never)]
    fn function_as_array(&mut self, meaning: Meaning, sexp: Sexp) -> Result<TermId> {
        let sorts: Vec<SortId> = match meaning {
            Meaning::Curried(function, _) => return Ok(self.terms.node(Op::Apply(function), &[])),
            Meaning::Function(function) => self.terms.function(function).parameters.to_vec(),
            Meaning::Macro { parameters, .. } => {
                parameters.iter().map(|&it| self.terms.sort_of(it)).collect()
            }
            _ => Vec::new(),
        };
        let variables: Args = sorts.into_iter().map(|sort| self.terms.variable("i", sort)).collect();
        let body = self.apply(sexp.symbol()?, &variables).map_err(|it| sexp.error(it.message))?;
        self.close(Op::Lambda, &variables, body, sexp)
    }

    #[cold]
    fn undeclared_constant(&mut self, name: &str, sexp: Sexp) -> Result<TermId> {
        // Z3 reads -5 as a number, so scripts written for it do too.
        if name.starts_with('-')
            && name.len() < 1000
            && !name.contains('_')
            && let Ok(number) = name.parse::<Int>()
        {
            return Ok(self.terms.numeral(number));
        }
        if let Some(size) = name.strip_prefix('-').filter(|size| size.len() < 1000)
            && size.bytes().all(|it| it.is_ascii_digit() || it == b'.')
            && let Some(size) = numbers::decimal(size)
        {
            return Ok(self.terms.ratio(-&size));
        }
        let sort_name = name.strip_prefix('@').and_then(|rest| rest.rsplit_once('_'));
        if let Some(sort) = sort_name.and_then(|(sort, _)| self.sort_named(sort, sexp))
            && let Some(term) = self.abstract_value(name, sort)
        {
            return Ok(term);
        }
        Err(sexp.error(self.unknown("symbol", name)))
    }

    #[cold]
    fn unknown(&self, what: &str, name: &str) -> String {
        if AMBIGUOUS.contains(&name) {
            return format!("'{name}' needs its sort: write (as {name} SORT)");
        }
        let known = builtins::NAMES.iter().chain(&AMBIGUOUS).chain(self.locals.keys()).copied();
        let known = known.chain(self.symbols.functions().map(|(name, _)| name));
        format!("unknown {what} {}{}", print::cited(name), suggestion(name, known))
    }

    /// The function called `name`, built in or not, at `args`.
    pub fn apply(&mut self, name: &str, args: &[TermId]) -> Checked<TermId> {
        let meaning = if builtins::is_core(name) { None } else { self.meaning(name) };
        let mut call = Call::new(self.terms, name, args);
        match meaning {
            Some(Meaning::Constant(_, term) | Meaning::Alias(term) | Meaning::Label(term)) => {
                call.select(term, 0)
            }
            Some(Meaning::Curried(function, _)) => {
                let array = call.terms.node(Op::Apply(function), &[]);
                call.select(array, 0)
            }
            Some(Meaning::Function(function)) => {
                let sorts = SmallVec::<[SortId; 8]>::from_slice(&call.terms.function(function).parameters);
                call.signature(&sorts)?;
                Ok(call.terms.node(Op::Apply(function), &call.args))
            }
            Some(Meaning::Macro { parameters, body, .. }) => {
                let sorts: SmallVec<[SortId; 4]> =
                    parameters.iter().map(|&it| call.terms.sort_of(it)).collect();
                call.signature(&sorts)?;
                let bindings: Vec<_> = parameters.iter().copied().zip(call.args).collect();
                Ok(self.terms.instantiate(body, &bindings))
            }
            None => match builtins::named(name) {
                Some(builtin) => call.build(builtin),
                None => mismatch(None, self.unknown("function", name)),
            },
        }
    }

    pub(super) fn application(&mut self, sexp: Sexp<'a>) -> Result<TermId> {
        let mut items = sexp.items();
        let head = items.next().ok_or_else(|| sexp.expected("a term"))?;
        let mut args = Args::new();
        for item in items {
            args.push(self.term(item)?);
        }
        let Some(name) = head.as_symbol() else { return self.compound_application(sexp, head, &args) };
        if self.terms.term_count() > LARGE_EXPANSION
            && !builtins::is_core(name)
            && let Some(&Meaning::Macro { size: size @ LARGE_EXPANSION.., .. }) =
                self.symbols.functions.get(name)
        {
            self.budget.check_room(size * BYTES_PER_EXPANDED_TERM)?;
        }
        self.apply(name, &args).map_err(|mismatch| blame(sexp, *mismatch))
    }

    #[inline(never)]
    fn compound_application(&mut self, sexp: Sexp<'a>, head: Sexp<'a>, args: &[TermId]) -> Result<TermId> {
        if head.token() != Token::Open {
            return Err(head.expected("a function"));
        }
        let parts = head.exactly().map(|[first, name, last]| (first.text(), name.text(), name, last));
        let checked = match parts {
            Some(("_", "map", _, function)) => return self.map(sexp, function, args),
            Some(("as", "const", _, sort)) if self.meaning("const").is_none() => {
                let array = self.sort(sort)?;
                let Sort::Array { element, .. } = *self.terms.sort(array) else {
                    return Err(sort.expected("an array sort"));
                };
                let mut call = Call::new(self.terms, "const", args);
                call.signature(&[element]).map(|()| call.terms.node(Op::ConstArray(array), &call.args))
            }
            Some(("as", _, name, sort)) => {
                let sort = self.sort(sort)?;
                let term = self.apply(name.symbol()?, args).map_err(|mismatch| blame(sexp, *mismatch))?;
                return self.check_sort(term, sort, sexp);
            }
            _ if head.head() == Some("_") && parts.is_none_or(|(_, name, ..)| name != "as-array") => {
                return self.indexed_application(sexp, head, args);
            }
            _ => {
                let array = self.term(head)?;
                Call::new(self.terms, "@", args).select(array, 0)
            }
        };
        checked.map_err(|mismatch| blame(sexp, *mismatch))
    }

    /// `((_ map f) a ...)`, where `f` may come with its signature.
    fn map(&mut self, sexp: Sexp, function: Sexp, arrays: &[TermId]) -> Result<TermId> {
        let mut call = Call::new(self.terms, "map", arrays);
        let mut reads = || -> Checked<(TermId, Args)> {
            call.at_least(1)?;
            let (index, _) = call.array(0)?;
            let variable = call.terms.variable("i", index);
            let mut elements = Args::new();
            for (argument, &array) in arrays.iter().enumerate() {
                let (_, element) = call.array(argument)?;
                let wanted = call.terms.intern_sort(Sort::Array { index, element });
                call.expect(argument, wanted)?;
                elements.push(call.terms.node(Op::Select, &[array, variable]));
            }
            Ok((variable, elements))
        };
        let (variable, elements) = reads().map_err(|mismatch| blame(sexp, *mismatch))?;
        let signature = function.exactly::<3>();
        let name = signature.map_or(function, |[name, ..]| name).symbol()?;
        let body = self.apply(name, &elements).map_err(|mismatch| blame(sexp, *mismatch))?;
        if let Some([_, parameters, result]) = signature {
            let sorts = parameters
                .list("a list of sorts")?
                .map(|sort| self.sort(sort))
                .collect::<Result<Vec<_>>>()?;
            for (&sort, &element) in sorts.iter().zip(&elements) {
                self.check_sort(element, sort, parameters)?;
            }
            let sort = self.sort(result)?;
            self.check_sort(body, sort, result)?;
        }
        self.close(Op::Lambda, &[variable], body, sexp)
    }

    /// `(as name sort)`
    #[inline(never)]
    pub(super) fn qualified(&mut self, sexp: Sexp) -> Result<TermId> {
        let [_, identifier, written_sort] = sexp.shaped("(as name sort)")?;
        let (name, sort) = (identifier.symbol()?, self.sort(written_sort)?);
        if self.meaning(name).is_none() {
            let op = match (name, self.terms.sort(sort)) {
                ("set.empty" | "emptyset", Sort::Set(_)) => Some(Op::Set(SetOp::Empty(sort))),
                ("set.universe" | "univset", Sort::Set(_)) => Some(Op::Set(SetOp::Universe(sort))),
                ("bag.empty", Sort::Bag(_)) => Some(Op::Bag(BagOp::Empty(sort))),
                ("const", _) => {
                    return Err(sexp.error("a constant array needs its element: ((as const SORT) term)"));
                }
                ("bag.empty", _) => return Err(written_sort.expected("a bag sort")),
                _ if AMBIGUOUS.contains(&name) => return Err(written_sort.expected("a set sort")),
                _ => None,
            };
            if let Some(term) =
                op.map(|op| self.terms.node(op, &[])).or_else(|| self.abstract_value(name, sort))
            {
                return Ok(term);
            }
        }
        let term = self.identifier(identifier)?;
        self.check_sort(term, sort, identifier)
    }
}

/// Points at the argument or the function of `application` that is at fault.
#[cold]
pub(super) fn blame(application: Sexp, mismatch: Mismatch) -> Error {
    let place = application.items().nth(mismatch.argument.map_or(0, |argument| argument + 1));
    place.unwrap_or(application).error(mismatch.message)
}
