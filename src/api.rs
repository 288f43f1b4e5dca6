//! The public Rust interface.

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use num_bigint::BigInt;

use crate::model;
use crate::number::{Int, Rational};
use crate::script::{Mode, Session, Settings, Streams};
use crate::syntax::print::ValuePrinter;
use crate::syntax::{self, Elaborator, Reader, Sexp, print};
use crate::term::{SortId, TermId};

/// An incremental solver. Functions and sorts have their SMT-LIB names, so the whole language is at hand.
///
/// ```
/// use summit::{Answer, Solver, Sort, Value};
///
/// let mut solver = Solver::new();
/// let balances = solver.declare("balances", &Sort::array(Sort::Int, Sort::Int))?;
/// let total = solver.apply("array.sum", &[balances])?;
/// let hundred = solver.int(100);
/// let funded = solver.apply("=", &[total, hundred])?;
/// solver.assert(funded)?;
///
/// assert_eq!(solver.check(&[])?, Answer::Sat);
/// assert_eq!(solver.value(total)?, Value::Int(100.into()));
/// # Ok::<(), summit::Error>(())
/// ```
pub struct Solver {
    session: Session,
    serial: u64,
}

/// A term of one [`Solver`]. It stays valid after `pop`, until a script runs `(reset)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Term {
    id: TermId,
    /// The solver's serial number, and how often it had been reset.
    owner: (u64, u64),
}

/// The sort of a constant.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sort {
    /// `Bool`
    Bool,
    /// `Int`, the unbounded integers.
    Int,
    /// `(Array index element)`
    Array(Box<Sort>, Box<Sort>),
    /// A finite set.
    Set(Box<Sort>),
    /// A finite multiset.
    Bag(Box<Sort>),
    /// A sort that a script has declared or defined.
    Named(String),
    /// `Real`
    Real,
    /// A tuple of these fields.
    Tuple(Vec<Sort>),
    /// A declared sort or datatype with parameters, at these arguments.
    Instance(String, Vec<Sort>),
}

/// The answer of [`Solver::check`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// There is a model, and it has been checked. [`Solver::value`] reads it.
    Sat,
    /// There is no model under these of the assumptions.
    Unsat(Vec<Term>),
    /// With the reason: `timeout`, `memout`, `resourceout`, `interrupted` or `incomplete`.
    Unknown(&'static str),
}

/// The value of a term in a model.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// A truth value.
    Bool(bool),
    /// An integer.
    Int(BigInt),
    /// An array, a set, a bag or a member of a declared sort, in SMT-LIB. To look inside, ask for the value
    /// of a term such as `select` or `set.card` of it.
    Other(String),
    /// A real, as a numerator and a positive denominator in lowest terms.
    Real(BigInt, BigInt),
    /// A value of a datatype or a tuple: the name of its constructor, and its fields. Below 500
    /// constructors, the rest is `Other`.
    Data(String, Vec<Value>),
}

/// Why a call was refused. The solver is as it was before the call.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(String);

impl Solver {
    /// A solver with no assertions and no limits.
    pub fn new() -> Solver {
        static SERIAL: AtomicU64 = AtomicU64::new(0);
        Solver { session: Session::new(Settings::default()), serial: SERIAL.fetch_add(1, Ordering::Relaxed) }
    }

    /// Limits each later check.
    pub fn set_timeout(&mut self, timeout: Option<Duration>) {
        self.session.set_timeout(timeout);
    }

    /// Runs SMT-LIB commands on this solver, and returns their responses. As on the command line, a command
    /// that fails responds with `(error ...)`, and the script goes on.
    ///
    /// ```
    /// let output = summit::Solver::new().run("(declare-const s (Set Int)) (assert (< (set.card s) 0)) (check-sat)")?;
    /// assert_eq!(output, "unsat\n");
    /// # Ok::<(), summit::Error>(())
    /// ```
    ///
    /// # Errors
    /// If an output channel that the script has chosen cannot be written.
    pub fn run(&mut self, script: impl AsRef<[u8]>) -> Result<String, Error> {
        let mut out = Vec::new();
        let mut streams = Streams { out: &mut out, err: &mut std::io::stderr(), is_terminal: false };
        self.session.run(script.as_ref(), &mut streams).map_err(Error::new)?;
        Ok(String::from_utf8_lossy(&out).into_owned())
    }

    /// Declares a constant, which text can then use by its name.
    pub fn declare(&mut self, name: &str, sort: &Sort) -> Result<Term, Error> {
        let term = self.read(&format!("({} {sort})", symbol(name)?), |reader, sexp| {
            let [name, sort] = sexp.shaped("a name and a sort")?;
            reader.declare(name, None, sort).and_then(|()| reader.term(name))
        });
        term.map_err(|diagnostic| Error::new(diagnostic.error.message))
    }

    /// An integer constant.
    pub fn int(&mut self, value: impl Into<BigInt>) -> Term {
        let id = self.session.context.terms.numeral(value.into());
        self.export(id)
    }

    /// A real constant.
    ///
    /// ```
    /// use summit::{Solver, Sort, Value};
    ///
    /// let mut solver = Solver::new();
    /// let (x, third) = (solver.declare("x", &Sort::Real)?, solver.real(2, 6)?);
    /// let equal = solver.apply("=", &[x, third])?;
    /// solver.check(&[equal])?;
    /// assert_eq!(solver.value(x)?, Value::Real(1.into(), 3.into()));
    /// # Ok::<(), summit::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the denominator is 0.
    pub fn real(
        &mut self,
        numerator: impl Into<BigInt>,
        denominator: impl Into<BigInt>,
    ) -> Result<Term, Error> {
        let (numerator, denominator) = (Int::from(numerator.into()), Int::from(denominator.into()));
        if denominator.is_zero() {
            return Err(Error::new("a denominator cannot be 0"));
        }
        let id = self.session.context.terms.ratio(Rational::new(numerator, denominator));
        Ok(self.export(id))
    }

    /// Declares a datatype by its constructors, each with its selectors. A field may have the new sort, as
    /// `Sort::Named`. [`Solver::apply`] then takes the constructors, the selectors, and `is-` before a
    /// constructor as its test. For parameters and mutual recursion, use [`Solver::run`].
    ///
    /// ```
    /// use summit::{Solver, Sort, Value};
    ///
    /// let mut solver = Solver::new();
    /// let option = solver.declare_datatype("Option", &[("none", &[]), ("some", &[("value", Sort::Int)])])?;
    /// let x = solver.declare("x", &option)?;
    /// let seven = solver.parse("(and (is-some x) (= (value x) 7))")?;
    /// solver.check(&[seven])?;
    /// assert_eq!(solver.value(x)?, Value::Data("some".into(), vec![Value::Int(7.into())]));
    /// # Ok::<(), summit::Error>(())
    /// ```
    pub fn declare_datatype(
        &mut self,
        name: &str,
        constructors: &[(&str, &[(&str, Sort)])],
    ) -> Result<Sort, Error> {
        let mut text = format!("(declare-datatype {} (", symbol(name)?);
        for (constructor, fields) in constructors {
            text += &format!("({}", symbol(constructor)?);
            for (selector, sort) in *fields {
                text += &format!(" ({} {sort})", symbol(selector)?);
            }
            text += ")";
        }
        self.read(&(text + "))"), |reader, sexp| reader.declare_datatypes(sexp).map(|()| TermId::TRUE))
            .map_err(|diagnostic| Error::new(diagnostic.error.message))?;
        Ok(Sort::Named(name.into()))
    }

    /// A built-in, declared or defined function at its arguments, whose sorts are checked.
    ///
    /// ```
    /// let mut solver = summit::Solver::new();
    /// let (one, truth) = (solver.int(1), solver.apply("true", &[])?);
    /// let error = solver.apply("+", &[one, truth]).unwrap_err();
    /// assert_eq!(error.to_string(), "argument 2 of '+': expected Int, found Bool");
    /// # Ok::<(), summit::Error>(())
    /// ```
    pub fn apply(&mut self, function: &str, arguments: &[Term]) -> Result<Term, Error> {
        let arguments = arguments.iter().map(|&term| self.import(term)).collect::<Result<Vec<_>, _>>()?;
        let term = self.session.elaborate(|reader| {
            reader.apply(function, &arguments).map_err(|mismatch| syntax::Error::new(0, mismatch.message))
        });
        term.map(|id| self.export(id)).map_err(|error| Error::new(error.message))
    }

    /// Reads one term in SMT-LIB. This is the way to write `lambda`, `forall` and `exists`.
    ///
    /// ```
    /// use summit::{Answer, Solver, Sort};
    ///
    /// let mut solver = Solver::new();
    /// solver.declare("a", &Sort::array(Sort::Int, Sort::Int))?;
    /// let natural = solver.parse("(forall ((i Int)) (>= (select a i) 0))")?;
    /// let in_debt = solver.parse("(< (array.sum a) 0)")?;
    /// solver.assert(natural)?;
    /// assert_eq!(solver.check(&[in_debt])?, Answer::Unsat(vec![in_debt]));
    /// # Ok::<(), summit::Error>(())
    /// ```
    pub fn parse(&mut self, text: &str) -> Result<Term, Error> {
        self.read(text, |reader, sexp| reader.term(sexp)).map_err(Error::new)
    }

    /// Adds a formula to the innermost scope.
    pub fn assert(&mut self, formula: Term) -> Result<(), Error> {
        let formula = self.import_formula(formula)?;
        self.session.assert(formula, None);
        Ok(())
    }

    /// Opens a scope.
    pub fn push(&mut self) -> Result<(), Error> {
        self.session.push(1).map_err(Error)
    }

    /// Drops the assertions and names of the innermost scope.
    pub fn pop(&mut self) -> Result<(), Error> {
        self.session.pop(1).map_err(Error)
    }

    /// Decides the assertions together with `assumptions`.
    ///
    /// # Errors
    /// If an assumption is not Boolean, or the sums without bounds cannot all be finite.
    pub fn check(&mut self, assumptions: &[Term]) -> Result<Answer, Error> {
        let formulas =
            assumptions.iter().map(|&it| self.import_formula(it)).collect::<Result<Vec<_>, _>>()?;
        self.session.check(&formulas).map_err(Error)?;
        Ok(match &self.session.mode {
            Mode::Sat { .. } => Answer::Sat,
            Mode::Unsat { core, .. } => {
                Answer::Unsat(assumptions.iter().copied().filter(|it| core.contains(&it.id)).collect())
            }
            Mode::Unknown { reason, .. } => Answer::Unknown(reason.name()),
            Mode::Assert => unreachable!("a check that succeeds leaves assert mode"),
        })
    }

    /// The value of any term in the model of the last check.
    ///
    /// # Errors
    /// If there is no such model, or it does not determine the term.
    pub fn value(&self, term: Term) -> Result<Value, Error> {
        let id = self.import(term)?;
        if let Mode::Unknown { .. } = self.session.mode {
            return Err(Error(self.session.lacks("model")));
        }
        let printer = self.session.printer().map_err(Error)?;
        let values =
            self.session.evaluate(printer.model, &[id]).map_err(|error| Error::new(error.message))?;
        match values.into_iter().flatten().next() {
            Some(value) => Ok(public_value(&printer, &value, printer.terms.sort_of(id), 0)),
            None => Err(Error::new("the model gives this term no value that Summit can compute")),
        }
    }

    /// Builds a term from the one S-expression in `text`.
    fn read(
        &mut self,
        text: &str,
        build: impl for<'a> FnOnce(&mut Elaborator<'_, 'a>, Sexp<'a>) -> syntax::Result<TermId>,
    ) -> Result<Term, syntax::Diagnostic> {
        let mut reader = Reader::sole(text)?;
        let sexp = reader.expression();
        let id = self
            .session
            .elaborate(|elaborator| build(elaborator, sexp))
            .map_err(|error| reader.locate(error))?;
        Ok(self.export(id))
    }

    fn owner(&self) -> (u64, u64) {
        (self.serial, self.session.resets)
    }

    fn export(&self, id: TermId) -> Term {
        Term { id, owner: self.owner() }
    }

    fn import(&self, term: Term) -> Result<TermId, Error> {
        let is_ours = term.owner == self.owner();
        is_ours
            .then_some(term.id)
            .ok_or_else(|| Error::new("the term is from another solver, or from before a reset"))
    }

    fn import_formula(&self, term: Term) -> Result<TermId, Error> {
        let (id, terms) = (self.import(term)?, &self.session.context.terms);
        match terms.sort_of(id) {
            SortId::BOOL => Ok(id),
            other => Err(Error(format!("expected a term of sort Bool, found {}", print::sort(terms, other)))),
        }
    }
}

fn symbol(name: &str) -> Result<std::borrow::Cow<'_, str>, Error> {
    if name.contains(['|', '\\']) {
        return Err(Error::new("a name cannot hold a bar or a backslash"));
    }
    Ok(print::symbol(name))
}

/// `depth` counts the constructors around the value.
fn public_value(printer: &ValuePrinter, value: &model::Value, sort: SortId, depth: usize) -> Value {
    match value {
        model::Value::Bool(truth) => Value::Bool(*truth),
        model::Value::Int(number) => Value::Int(number.to_big()),
        model::Value::Real(number) => Value::Real(number.numerator().to_big(), number.denominator().to_big()),
        model::Value::Data(constructor, fields) if depth < DEEPEST_DATA => {
            let signature = printer.terms.function(*constructor);
            let field = |(field, &sort)| public_value(printer, field, sort, depth + 1);
            Value::Data(
                signature.name.to_string(),
                fields.iter().zip(&signature.parameters).map(field).collect(),
            )
        }
        model::Value::Data(..) | model::Value::Element(_) | model::Value::Array(_) => {
            Value::Other(printer.value(value, sort))
        }
    }
}

/// The derived traits of `Value` recurse, so anything deeper is given as text.
const DEEPEST_DATA: usize = 500;

const _: fn(Solver) -> Box<dyn Send> = |solver| Box::new(solver);

/// Runs the manual's example with the doc tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/api.md")]
struct Manual;

impl Default for Solver {
    fn default() -> Self {
        Solver::new()
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Solver").finish_non_exhaustive()
    }
}

impl Sort {
    /// `(Array index element)`
    pub fn array(index: Sort, element: Sort) -> Sort {
        Sort::Array(index.into(), element.into())
    }
}

impl fmt::Display for Sort {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Sort::Bool => out.write_str("Bool"),
            Sort::Int => out.write_str("Int"),
            Sort::Array(index, element) => write!(out, "(Array {index} {element})"),
            Sort::Set(member) => write!(out, "(Set {member})"),
            Sort::Bag(member) => write!(out, "(Bag {member})"),
            Sort::Real => out.write_str("Real"),
            Sort::Tuple(fields) => write!(out, "(Tuple {})", print::spaced(fields)),
            Sort::Instance(name, arguments) => {
                write!(out, "({} {})", print::symbol(name), print::spaced(arguments))
            }
            Sort::Named(name) => out.write_str(&print::symbol(name)),
        }
    }
}

impl Error {
    fn new(cause: impl fmt::Display) -> Error {
        Error(cause.to_string())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for Error {}
