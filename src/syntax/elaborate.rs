//! From S-expressions to sorted terms: literals, binders, annotations and definitions.

use smallvec::SmallVec;

use super::abstract_values::ModelValues;
use super::call::converted;
use super::{Result, Sexp, Symbols, Token, builtins, numbers, print, sorts};
use crate::base::{Map, deep};
use crate::budget::Budget;
use crate::number::Int;
use crate::term::{Op, SetOp, SortId, TermId, TermStore};

/// So few terms are not what fills the memory, and refusing them would only make the solver unusable.
const FEW_TERMS: usize = 20_000;
/// Any new term may make the store move one of its tables, which then exists twice.
const BYTES_PER_MOVED_TERM: usize = 24;

/// Reads the sorts and terms of one command. After an error it is spent, and the caller cuts `Symbols` back.
pub struct Elaborator<'s, 'a> {
    pub(super) terms: &'s mut TermStore,
    pub(super) symbols: &'s mut Symbols,
    pub(super) budget: &'s Budget,
    /// What `let` and the binders have named, each with its place in `shadowed`.
    pub(super) locals: Map<&'a str, (TermId, usize)>,
    pub(super) shadowed: Vec<(&'a str, Option<(TermId, usize)>)>,
    /// The variables of the enclosing binders.
    pub(super) variables: Vec<TermId>,
    /// An offset in the command, and its line in the input.
    cursor: (usize, usize),
    /// The sorts that names stand for within one datatype's declaration.
    pub(super) local_sorts: Vec<(Box<str>, SortId)>,
    /// The instances of datatypes that are new, and have not been given constructors and checked.
    pub(super) undefined: Vec<SortId>,
    pub(super) is_declaring_datatypes: bool,
    /// How many compound terms were begun. Deep ones fill the stack before the first term is built.
    begun: usize,
    /// `Some` if abstract values mean the current model's, and are gathered here instead of in `symbols`.
    pub(super) model_values: Option<ModelValues>,
}

impl<'s, 'a> Elaborator<'s, 'a> {
    pub fn new(terms: &'s mut TermStore, symbols: &'s mut Symbols, budget: &'s Budget, line: usize) -> Self {
        let (locals, shadowed, variables) = Default::default();
        Elaborator {
            terms,
            symbols,
            budget,
            locals,
            shadowed,
            variables,
            local_sorts: Vec::new(),
            undefined: Vec::new(),
            is_declaring_datatypes: false,
            cursor: (0, line),
            begun: 0,
            model_values: None,
        }
    }

    pub fn term_of_sort(&mut self, sexp: Sexp<'a>, sort: SortId) -> Result<TermId> {
        let term = self.term(sexp)?;
        self.check_sort(term, sort, sexp)
    }

    pub(super) fn check_sort(&mut self, term: TermId, sort: SortId, place: Sexp) -> Result<TermId> {
        let found = self.terms.sort_of(term);
        if let Some(term) = converted(self.terms, term, sort) {
            return Ok(term);
        }
        let [wanted, found] = [sort, found].map(|sort| print::sort(self.terms, sort));
        Err(place.error(format!("expected a term of sort {wanted}, found {found}")))
    }

    #[inline]
    pub fn term(&mut self, sexp: Sexp<'a>) -> Result<TermId> {
        match sexp.token() {
            Token::Open => deep(|| self.compound(sexp)),
            Token::Symbol | Token::QuotedSymbol => self.identifier(sexp),
            _ => self.literal(sexp),
        }
    }

    fn literal(&mut self, sexp: Sexp) -> Result<TermId> {
        let lacking = match sexp.token() {
            Token::Decimal => {
                let value = numbers::decimal(sexp.text()).ok_or_else(|| sexp.expected("a term"))?;
                return Ok(self.terms.ratio(value));
            }
            Token::Bits => "BitVec",
            Token::String => "String",
            _ => {
                return Ok(self
                    .terms
                    .numeral(sexp.text().parse::<Int>().map_err(|_| sexp.expected("a term"))?));
            }
        };
        let text = print::shortened(sexp.text().into());
        Err(sexp.error(format!("{text} has the sort {lacking}, which is not supported")))
    }

    #[inline]
    pub(super) fn poll(&mut self) -> Result<()> {
        self.begun += 1;
        let count = self.terms.term_count();
        if count.max(self.begun) > FEW_TERMS {
            self.budget.check_room(count * BYTES_PER_MOVED_TERM)?;
        }
        Ok(())
    }

    fn compound(&mut self, sexp: Sexp<'a>) -> Result<TermId> {
        self.poll()?;
        match sexp.head() {
            None => Err(sexp.expected("a term")),
            Some("let") => self.lets(sexp),
            Some("!") => self.annotated(sexp),
            Some("forall") => self.binder(sexp, Op::Forall),
            Some("exists") => self.binder(sexp, Op::Exists),
            // SMT-LIB 2.6 does not reserve this word.
            Some("lambda") if self.is_unclaimed("lambda") => self.binder(sexp, Op::Lambda),
            Some(name @ "set.comprehension") if self.is_unclaimed(name) => self.comprehension(sexp),
            Some("bv2nat") if self.is_unclaimed("bv2nat") => self.word_as_number(sexp),
            Some("as") => self.qualified(sexp),
            Some("_") => self.indexed(sexp),
            Some("match") => self.matching(sexp),
            Some(_) => self.application(sexp),
        }
    }

    /// A chain of `let`s, in a loop: generated files nest them by the thousand.
    #[inline(never)]
    fn lets(&mut self, mut sexp: Sexp<'a>) -> Result<TermId> {
        let outside = self.shadowed.len();
        let mut values: SmallVec<[(Sexp, TermId); 1]> = SmallVec::new();
        while sexp.head() == Some("let") {
            let [_, bindings, body] = sexp.shaped("(let ((name term) ...) term)")?;
            for binding in bindings.list("a list of bindings")? {
                let [name, value] = binding.shaped("(name term)")?;
                values.push((name, self.term(value)?));
            }
            let group = self.shadowed.len();
            for (name, value) in values.drain(..) {
                self.bind(name, value, group)?;
            }
            sexp = body;
        }
        let term = self.term(sexp)?;
        self.unbind(outside);
        Ok(term)
    }

    /// `group` is where the bindings of this one `let` or binder start in `shadowed`.
    pub(super) fn bind(&mut self, sexp: Sexp<'a>, term: TermId, group: usize) -> Result<()> {
        let name = sexp.symbol()?;
        if builtins::is_core(name) {
            return Err(sexp.error(format!("{} is built in and cannot be bound", print::cited(name))));
        }
        let previous = self.locals.insert(name, (term, self.shadowed.len()));
        if previous.is_some_and(|(_, place)| place >= group) {
            return Err(sexp.error(format!("{} is bound twice in one list", print::cited(name))));
        }
        self.shadowed.push((name, previous));
        Ok(())
    }

    pub(super) fn unbind(&mut self, outside: usize) {
        for (name, previous) in self.shadowed.drain(outside..).rev() {
            match previous {
                Some(binding) => self.locals.insert(name, binding),
                None => self.locals.remove(name),
            };
        }
    }

    /// Runs `read` under the sorted variables of `list`, and returns them with its result.
    /// Of a binder's variables of one name the last counts; a definition's parameters must differ.
    pub(super) fn abstraction<T>(
        &mut self,
        list: Sexp<'a>,
        may_repeat: bool,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(Vec<TermId>, T)> {
        let (outside, outer_variables) = (self.shadowed.len(), self.variables.len());
        for item in list.list("a list of sorted variables")? {
            let [name, sort] = item.shaped("(name sort)")?;
            let sort = self.sort(sort)?;
            let variable = self.terms.variable(name.symbol()?, sort);
            self.bind(name, variable, if may_repeat { self.shadowed.len() } else { outside })?;
            self.variables.push(variable);
        }
        let result = read(self)?;
        self.unbind(outside);
        Ok((self.variables.split_off(outer_variables), result))
    }

    #[inline(never)]
    fn binder(&mut self, sexp: Sexp<'a>, op: Op) -> Result<TermId> {
        let [_, list, body] = sexp.shaped("a list of sorted variables and one term after the binder")?;
        let line = self.line_of(sexp);
        let (variables, (term, heading)) = self.abstraction(list, true, |this| match op {
            Op::Lambda => Ok((this.term(body)?, None)),
            _ => this.quantified_body(body, line).map(|(term, heading)| (term, Some(heading))),
        })?;
        let &first = variables.first().ok_or_else(|| list.expected("at least one sorted variable"))?;
        if let Some(heading) = heading {
            self.terms.set_heading(first, heading);
        }
        self.close(op, &variables, term, sexp)
    }

    /// `(set.comprehension (variable ...) condition member)`
    #[inline(never)]
    fn comprehension(&mut self, sexp: Sexp<'a>) -> Result<TermId> {
        let [_, list, condition, member] = sexp.shaped("(set.comprehension ((name sort) ...) term term)")?;
        let read = |this: &mut Self| Ok((this.term_of_sort(condition, SortId::BOOL)?, this.term(member)?));
        let (mut variables, (mut condition, mut member)) = self.abstraction(list, true, read)?;
        if variables.contains(&member) {
            variables.retain(|&variable| variable != member);
        } else {
            let image = self.terms.variable("y", self.terms.sort_of(member));
            let equation = self.terms.node(Op::Eq, &[image, member]);
            (condition, member) = (self.terms.node(Op::And, &[condition, equation]), image);
        }
        let condition = self.close(Op::Exists, &variables, condition, sexp)?;
        let predicate = self.close(Op::Lambda, &[member], condition, sexp)?;
        Ok(self.terms.node(Op::Set(SetOp::FromArray), &[predicate]))
    }

    /// Counts on from the place asked for last, so that a command's lines are counted once.
    fn line_of(&mut self, sexp: Sexp) -> usize {
        let ((known, line), offset) = (self.cursor, sexp.nodes[0].start as usize);
        let passed = &sexp.command.as_bytes()[known.min(offset)..known.max(offset)];
        let breaks = memchr::memchr_iter(b'\n', passed).count();
        self.cursor = (offset, if offset < known { line - breaks } else { line + breaks });
        self.cursor.1
    }

    pub(super) fn close(
        &mut self,
        op: Op,
        variables: &[TermId],
        body: TermId,
        place: Sexp,
    ) -> Result<TermId> {
        let term =
            variables.iter().rev().fold(body, |body, &variable| self.terms.node(op, &[variable, body]));
        let small = sorts::is_small(self.terms, self.terms.sort_of(term));
        if small { Ok(term) } else { Err(place.error(sorts::too_large())) }
    }
}
