//! Identifiers and applications: what a name means, alone or at arguments.

use smallvec::SmallVec;

use super::call::{Call, Checked, Mismatch, mismatch};
use super::rejected::Namespace;
use super::{Elaborator, Error, Meaning, Result, Sexp, Token, builtins, numbers, print, suggestion};
use crate::number::Int;
use crate::term::{Args, BagOp, Op, SetOp, Sort, SortId, TermId};

/// The constants that need `as` to tell their sort.
const AMBIGUOUS: [&str; 6] = ["set.empty", "emptyset", "set.universe", "univset", "bag.empty", "const"];

/// Expanding a definition cannot be stopped halfway, so one of this many terms first asks for room.
const LARGE_EXPANSION: usize = 10_000;
/// With the stack that a deep body takes.
const BYTES_PER_EXPANDED_TERM: usize = 400;

/// Whether the name can have a meaning, though it is neither declared nor a built-in function.
pub(super) fn is_implicit(name: &str) -> bool {
    AMBIGUOUS.contains(&name)
        || matches!(name, "lambda" | "set.comprehension" | "bv2nat")
        || ["-", "@", "is-"].iter().any(|prefix| name.starts_with(prefix))
}

impl<'a> Elaborator<'_, 'a> {
    #[inline]
    pub(super) fn meaning(&self, name: &str) -> Option<Meaning> {
        match self.locals.get(name) {
            Some(&(term, _)) => Some(Meaning::Alias(term)),
            None => self.symbols.functions.get(name).cloned(),
        }
    }

    fn is_overloaded(&self, name: &str) -> bool {
        self.symbols.functions.has_overloads()
            && !self.locals.contains_key(name)
            && self.symbols.functions.all(name).nth(1).is_some()
    }

    /// Whether the name may mean what Summit makes of it unasked.
    pub(super) fn is_unclaimed(&self, name: &str) -> bool {
        self.meaning(name).is_none() && !self.symbols.is_rejected(Namespace::Functions, name)
    }

    pub(super) fn identifier(&mut self, sexp: Sexp) -> Result<TermId> {
        self.identifier_at(sexp, None)
    }

    /// `sort` is what an `as` says.
    #[inline]
    fn identifier_at(&mut self, sexp: Sexp, sort: Option<SortId>) -> Result<TermId> {
        let name = sexp.symbol()?;
        match self.meaning(name) {
            Some(_) if self.is_overloaded(name) => {}
            Some(Meaning::Constant(_, term) | Meaning::Alias(term) | Meaning::Label(term)) => {
                return Ok(term);
            }
            Some(Meaning::Curried(function, _)) => return Ok(self.terms.node(Op::Apply(function), &[])),
            Some(meaning) if !meaning.rank(self.terms).0.is_empty() => {
                return self.function_as_array(&meaning, sexp, sort);
            }
            None if builtins::named(name).is_none() && self.is_unclaimed(name) => {
                return self.undeclared_constant(name, sexp);
            }
            _ => {}
        }
        self.apply_at(name, &[], sort).map_err(|it| sexp.error(it.message))
    }

    #[inline(never)]
    fn function_as_array(&mut self, meaning: &Meaning, sexp: Sexp, sort: Option<SortId>) -> Result<TermId> {
        let (mut variables, mut rest) =
            (Args::new(), sort.filter(|_| matches!(meaning, Meaning::Generic { .. })));
        for parameter in meaning.rank(self.terms).0 {
            let (index, element) = rest.and_then(|array| self.terms.sort(array).as_array()).unzip();
            variables.push(self.terms.variable("i", index.unwrap_or(parameter)));
            rest = element;
        }
        let body = self.apply_at(sexp.symbol()?, &variables, rest).map_err(|it| sexp.error(it.message))?;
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
        if let Some(sort) = sort_name.and_then(|(sort, _)| self.sort_named(sort))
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
        self.apply_at(name, args, None)
    }

    /// As `apply`. `sort` is what an `as` says of the result.
    #[inline]
    fn apply_at(&mut self, name: &str, args: &[TermId], sort: Option<SortId>) -> Checked<TermId> {
        let is_core = builtins::is_core(name);
        match if is_core { None } else { self.meaning(name) } {
            Some(_) if self.is_overloaded(name) => self.apply_overloaded(name, args, sort),
            Some(meaning) => self.apply_meaning(name, meaning, args, sort),
            None if !is_core && self.symbols.is_rejected(Namespace::Functions, name) => {
                mismatch(None, format!("the declaration of {} was rejected", print::cited(name)))
            }
            None => match (builtins::named(name), name.strip_prefix("is-")) {
                (Some(builtin), _) => Call::new(self.terms, name, args).build(builtin),
                (_, Some(constructor)) if self.symbols.functions.get(constructor).is_some() => {
                    Call::new(self.terms, name, args).test(constructor)
                }
                _ => mismatch(None, self.unknown("function", name)),
            },
        }
    }

    /// The one meaning that fits: as the arguments are, or else once they are converted.
    #[inline(never)]
    fn apply_overloaded(&mut self, name: &str, args: &[TermId], sort: Option<SortId>) -> Checked<TermId> {
        let sorts: SmallVec<[SortId; 4]> = args.iter().map(|&arg| self.terms.sort_of(arg)).collect();
        let meanings: Vec<Meaning> = self.symbols.functions.all(name).cloned().collect();
        let mut fitting = Vec::new();
        for meaning in meanings {
            let (parameters, _) = meaning.rank(self.terms);
            let distance = (
                parameters.len() != args.len(),
                parameters != sorts,
                !matches!(meaning, Meaning::Generic { .. }),
            );
            match self.apply_meaning(name, meaning, args, sort) {
                Ok(term) if sort.is_none_or(|sort| sort == self.terms.sort_of(term)) => {
                    fitting.push((distance, term))
                }
                Err(mismatch) if !self.undefined.is_empty() => return Err(mismatch),
                _ => {}
            }
        }
        fitting.sort_unstable();
        match fitting[..] {
            [(best, _), (second, _), ..] if best == second => mismatch(
                None,
                format!("{} is ambiguous here: write (as {} SORT)", print::cited(name), print::symbol(name)),
            ),
            [(_, term), ..] => Ok(term),
            [] => {
                let sorts = print::spaced(sorts.iter().map(|&it| print::sort(self.terms, it)));
                mismatch(
                    None,
                    format!("no declaration of {} fits the arguments ({sorts})", print::cited(name)),
                )
            }
        }
    }

    #[inline]
    fn apply_meaning(
        &mut self,
        name: &str,
        meaning: Meaning,
        args: &[TermId],
        sort: Option<SortId>,
    ) -> Checked<TermId> {
        let mut call = Call::new(self.terms, name, args);
        match meaning {
            Meaning::Constant(_, term) | Meaning::Alias(term) | Meaning::Label(term) => call.select(term, 0),
            Meaning::Curried(function, _) => {
                let array = call.terms.node(Op::Apply(function), &[]);
                call.select(array, 0)
            }
            Meaning::Function(function) | Meaning::Operator(_, function) => {
                call.signature(&meaning.rank(call.terms).0)?;
                let op = if let Meaning::Operator(op, _) = meaning { op } else { Op::Apply(function) };
                Ok(call.terms.node(op, &call.args))
            }
            Meaning::Macro { ref parameters, body, .. } => {
                call.signature(&meaning.rank(call.terms).0)?;
                let bindings: Vec<_> = parameters.iter().copied().zip(call.args).collect();
                Ok(self.terms.instantiate(body, &bindings))
            }
            Meaning::Generic { parameters, body } => {
                self.apply_generic(name, (&parameters, body), args, sort)
            }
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
            Some(("as", "const", _, sort)) if self.is_unclaimed("const") => {
                let array = self.sort(sort)?;
                let Sort::Array { element, .. } = *self.terms.sort(array) else {
                    return Err(sort.expected("an array sort"));
                };
                let mut call = Call::new(self.terms, "const", args);
                call.signature(&[element]).map(|()| call.terms.node(Op::ConstArray(array), &call.args))
            }
            Some(("as", _, name, sort)) => {
                let sort = self.sort(sort)?;
                let term = self
                    .apply_at(name.symbol()?, args, Some(sort))
                    .map_err(|mismatch| blame(sexp, *mismatch))?;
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
        if self.is_unclaimed(name) {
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
        let term = self.identifier_at(identifier, Some(sort))?;
        self.check_sort(term, sort, identifier)
    }
}

/// Points at the argument or the function of `application` that is at fault.
#[cold]
pub(super) fn blame(application: Sexp, mismatch: Mismatch) -> Error {
    let place = application.items().nth(mismatch.argument.map_or(0, |argument| argument + 1));
    place.unwrap_or(application).error(mismatch.message)
}
