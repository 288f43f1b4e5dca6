//! The public Rust interface.

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use num_bigint::BigInt;

use crate::model;
use crate::script::{Mode, Session, Settings, Streams};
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
}

/// The answer of [`Solver::check`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// There is a model, and it has been checked. [`Solver::value`] reads it.
    Sat,
    /// There is no model under these of the assumptions.
    Unsat(Vec<Term>),
    /// With the reason: `timeout`, `memout`, `interrupted` or `incomplete`.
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
        if name.contains(['|', '\\']) {
            return Err(Error::new("a name cannot hold a bar or a backslash"));
        }
        let term = self.read(&format!("({} {sort})", print::symbol(name)), |reader, sexp| {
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
            Mode::Unknown(reason) => Answer::Unknown(reason.name()),
            Mode::Assert => unreachable!("a check that succeeds leaves assert mode"),
        })
    }

    /// The value of any term in the model of the last check.
    ///
    /// # Errors
    /// If there is no such model, or it does not determine the term.
    pub fn value(&self, term: Term) -> Result<Value, Error> {
        let (id, printer) = (self.import(term)?, self.session.printer().map_err(Error)?);
        let values =
            self.session.evaluate(printer.model, &[id]).map_err(|error| Error::new(error.message))?;
        match values.into_iter().flatten().next() {
            Some(model::Value::Bool(truth)) => Ok(Value::Bool(truth)),
            Some(model::Value::Int(number)) => Ok(Value::Int(number.to_big())),
            Some(other) => Ok(Value::Other(printer.value(&other, printer.terms.sort_of(id)))),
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
