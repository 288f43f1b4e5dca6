//! Declaring and defining functions. Several may share a name if their ranks differ.

use std::sync::Arc;

use smallvec::SmallVec;

use super::instances::gather_parameters;
use super::{Elaborator, Meaning, Result, Sexp, builtins, print};
use crate::term::{Args, FunId, Op, Recursion, Sort, SortId, TermId, TermStore};

/// The sorts of a function's arguments, and of its result.
pub type Rank = (SmallVec<[SortId; 4]>, SortId);

impl Meaning {
    pub(super) fn rank(&self, terms: &TermStore) -> Rank {
        match *self {
            Meaning::Constant(_, term) | Meaning::Alias(term) | Meaning::Label(term) => {
                (SmallVec::new(), terms.sort_of(term))
            }
            Meaning::Function(function) | Meaning::Operator(_, function) => {
                (terms.function(function).parameters[..].into(), terms.function(function).result)
            }
            Meaning::Curried(function, arity) => (0..arity).fold(
                (SmallVec::new(), terms.function(function).result),
                |(mut sorts, array), _| {
                    let (index, element) = terms.array_sorts(array);
                    sorts.push(index);
                    (sorts, element)
                },
            ),
            Meaning::Macro { ref parameters, body, .. } | Meaning::Generic { ref parameters, body } => {
                (parameters.iter().map(|&it| terms.sort_of(it)).collect(), terms.sort_of(body))
            }
        }
    }
}

/// The parts of `(name ((name sort) ...) sort)`, and a body.
pub type Equation<'a> = [Sexp<'a>; 4];

impl<'a> Elaborator<'_, 'a> {
    /// Gives a name its meaning, or one more.
    pub(super) fn introduce(&mut self, sexp: Sexp, meaning: Meaning) -> Result<()> {
        let name = sexp.symbol()?;
        if matches!(sexp.text(), "let" | "forall" | "exists" | "match" | "as" | "!" | "_") {
            return Err(sexp.error(format!("'{name}' is a reserved word; as a name it goes between bars")));
        }
        let clashes = |known: &Meaning| {
            matches!(meaning, Meaning::Label(_)) || known.rank(self.terms) == meaning.rank(self.terms)
        };
        if builtins::is_core(name) || self.symbols.functions.all(name).any(clashes) {
            return Err(sexp.error(format!("{} is already declared", print::cited(name))));
        }
        self.symbols.functions.insert(name.into(), meaning);
        Ok(())
    }

    /// `op` over variables, if the rank of `function` holds a sort parameter.
    pub(super) fn generic_operator(&mut self, op: Op, function: FunId) -> Option<Meaning> {
        let (signature, mut found) = (self.terms.function(function).clone(), Vec::new());
        for &sort in signature.parameters.iter().chain([&signature.result]) {
            gather_parameters(self.terms, sort, &mut found);
        }
        (!found.is_empty()).then(|| {
            let variables: Args =
                signature.parameters.iter().map(|&sort| self.terms.variable("x", sort)).collect();
            Meaning::Generic { body: self.terms.node(op, &variables), parameters: variables[..].into() }
        })
    }

    pub fn declare(&mut self, name: Sexp, parameters: Option<Sexp>, result: Sexp) -> Result<()> {
        self.poll()?;
        let text = name.symbol()?;
        let mut sorts: SmallVec<[SortId; 4]> = SmallVec::new();
        for parameter in
            parameters.map(|list| list.list("a list of sorts")).transpose()?.into_iter().flatten()
        {
            sorts.push(self.sort(parameter)?);
        }
        let result = self.sort(result)?;
        let function = self.terms.declare(text, &sorts, result);
        if self.symbols.has_sort_parameters
            && let Some(meaning) = self.generic_operator(Op::Apply(function), function)
        {
            return self.introduce(name, meaning);
        }
        let is_scalar = |&sort: &SortId| self.terms.sort(sort).as_array().is_none();
        let meaning = match sorts.len() {
            0 => Meaning::Constant(function, self.terms.node(Op::Apply(function), &[])),
            1..=16 if self.symbols.higher_order && sorts.iter().chain([&result]).all(is_scalar) => {
                let curry = |element, &index| self.terms.intern_sort(Sort::Array { index, element });
                let array = sorts.iter().rev().fold(result, curry);
                Meaning::Curried(self.terms.declare(text, &[], array), sorts.len())
            }
            _ => Meaning::Function(function),
        };
        self.introduce(name, meaning)
    }

    pub fn define(
        &mut self,
        name: Sexp,
        parameters: Option<Sexp<'a>>,
        result: Sexp,
        body: Sexp<'a>,
    ) -> Result<()> {
        let (sort, before) = (self.sort(result)?, self.terms.mark());
        let (parameters, body) = match parameters {
            Some(list) => self.abstraction(list, false, |this| this.term_of_sort(body, sort))?,
            None => (Vec::new(), self.term_of_sort(body, sort)?),
        };
        let parameters: Arc<[TermId]> = parameters.into();
        let meaning = match parameters.len() {
            _ if self.is_generic(&parameters) || self.is_generic(&[body]) => {
                Meaning::Generic { parameters, body }
            }
            0 => Meaning::Alias(body),
            _ => Meaning::Macro { parameters, body, size: self.terms.growth_since(before) },
        };
        self.introduce(name, meaning)
    }

    /// Defines functions that may call each other, and returns them.
    pub fn define_recursive(&mut self, equations: &[Equation<'a>]) -> Result<Vec<FunId>> {
        let (mut functions, first_instance) = (Vec::new(), self.symbols.instances.entries().len());
        for &[name, list, result, _] in equations {
            let (variables, ()) = self.abstraction(list, false, |_| Ok(()))?;
            let sorts: Vec<SortId> = variables.iter().map(|&it| self.terms.sort_of(it)).collect();
            let result = self.sort(result)?;
            let function = self.terms.declare(name.symbol()?, &sorts, result);
            let op = Op::Apply(function);
            let meaning = self.generic_operator(op, function).unwrap_or(Meaning::Operator(op, function));
            self.introduce(name, meaning)?;
            functions.push(function);
        }
        for (&[_, list, _, body], &function) in equations.iter().zip(&functions) {
            let sort = self.terms.function(function).result;
            let (parameters, body) = self.abstraction(list, false, |this| this.term_of_sort(body, sort))?;
            self.terms.define_recursive(function, Recursion { parameters: parameters.into(), body });
        }
        if let Some([name, ..]) = equations.first() {
            self.define_early_instances(first_instance).map_err(|message| name.error(message))?;
        }
        Ok(functions)
    }
}
