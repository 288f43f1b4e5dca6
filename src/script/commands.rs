//! The table of commands, and those that declare, define and assert.

use super::{Mode, Response, Session};
use crate::syntax::{Elaborator, Result, Sexp, Token, nearest, print, suggestion};
use crate::term::SortId;

type Handler = fn(&mut Session, Sexp) -> Result<Response>;

/// The commonest come first.
const COMMANDS: &[(&str, Handler)] = &[
    ("assert", Session::assert_command),
    ("declare-fun", |session, command| {
        let [_, name, parameters, sort] = command.shaped("(declare-fun name (sort ...) sort)")?;
        session.declaration(|reader| reader.declare(name, Some(parameters), sort))
    }),
    ("declare-const", |session, command| {
        let [_, name, sort] = command.shaped("(declare-const name sort)")?;
        session.declaration(|reader| reader.declare(name, None, sort))
    }),
    ("define-fun", |session, command| {
        let [_, name, parameters, sort, body] =
            command.shaped("(define-fun name ((name sort) ...) sort term)")?;
        session.elaborate(|reader| reader.define(name, Some(parameters), sort, body)).map(succeed)
    }),
    ("define-const", |session, command| {
        let [_, name, sort, body] = command.shaped("(define-const name sort term)")?;
        session.elaborate(|reader| reader.define(name, None, sort, body)).map(succeed)
    }),
    ("push", |session, command| session.push(levels(command)?).map(succeed).map_err(|it| command.error(it))),
    ("pop", |session, command| session.pop(levels(command)?).map(succeed).map_err(|it| command.error(it))),
    // Z3 takes assumptions here too.
    ("check-sat", |session, command| {
        session.check_sat(command, &command.items().skip(1).collect::<Vec<_>>())
    }),
    ("check-sat-assuming", |session, command| {
        let [_, assumptions] = command.shaped("(check-sat-assuming (term ...))")?;
        session.check_sat(command, &assumptions.list("a list of terms")?.collect::<Vec<_>>())
    }),
    ("declare-sort", |session, command| {
        let (name, arity) = match command.exactly() {
            Some([_, name]) => (name, 0),
            None => command
                .shaped("(declare-sort name numeral)")
                .and_then(|[_, name, n]| Ok((name, n.natural()?)))?,
        };
        session.declaration(|reader| reader.declare_sort(name, arity))
    }),
    ("define-sort", |session, command| {
        let [_, name, parameters, body] = command.shaped("(define-sort name (name ...) sort)")?;
        session.elaborate(|reader| reader.define_sort(name, parameters, body)).map(succeed)
    }),
    ("declare-datatype", |session, command| session.declaration(|reader| reader.declare_datatypes(command))),
    ("declare-datatypes", |session, command| session.declaration(|reader| reader.declare_datatypes(command))),
    ("declare-sort-parameter", |session, command| {
        let [_, name] = command.shaped("(declare-sort-parameter name)")?;
        session.declaration(|reader| reader.declare_sort_parameter(name))
    }),
    ("define-fun-rec", |session, command| {
        let [_, equation @ ..] = command.shaped::<5>("(define-fun-rec name ((name sort) ...) sort term)")?;
        session.define_recursive(&[equation])
    }),
    ("define-funs-rec", |session, command| session.define_recursive(&equations(command)?)),
    ("get-value", Session::get_value),
    ("eval", Session::eval),
    ("labels", |session, command| session.labels(bare(command)?)),
    ("get-model", |session, command| session.get_model(bare(command)?)),
    ("get-assignment", |session, command| session.get_assignment(bare(command)?)),
    ("get-assertions", |session, command| session.get_assertions(bare(command)?)),
    ("get-unsat-core", |session, command| session.get_unsat_core(bare(command)?)),
    ("get-unsat-assumptions", |session, command| session.get_unsat_assumptions(bare(command)?)),
    ("get-proof", |session, command| session.get_proof(bare(command)?)),
    ("get-info", |session, command| session.get_info(command.shaped::<2>("(get-info :name)")?[1])),
    ("get-option", |session, command| {
        Ok(session.get_option(command.shaped::<2>("(get-option :name)")?[1].keyword()?))
    }),
    ("set-option", Session::set_option),
    ("set-info", |_, command| attribute(command, "(set-info :name value)").map(|_| Response::Success)),
    ("set-logic", |session, command| {
        let logic = command.shaped::<2>("(set-logic name)")?[1].symbol()?;
        if std::mem::replace(&mut session.has_logic, true) {
            return Err(command.error("the logic is already set; only (reset) unsets it"));
        }
        session.symbols.higher_order = logic.starts_with("HO_");
        Ok(Response::Success)
    }),
    ("echo", |_, command| {
        Ok(Response::Text(print::string(&command.shaped::<2>("(echo string)")?[1].string()?)))
    }),
    ("reset-assertions", |session, command| bare(command).map(|_| session.reset_assertions()).map(succeed)),
    ("reset", |session, command| bare(command).map(|_| session.reset()).map(succeed)),
    ("exit", |_, command| bare(command).map(|_| Response::Exit)),
];

/// Commands of the standard, and of other solvers, that Summit lacks.
const UNSUPPORTED: &str = "declare-codatatypes \
    apply check-sat-using simplify help minimize maximize assert-soft get-objectives get-abduct \
    get-interpolant get-qe get-difficulty get-learned-literals";
/// As `UNSUPPORTED`, but they can rule models out.
const UNSUPPORTED_CONSTRAINTS: &str = "block-model block-model-values include assert-not";

fn is_among(names: &str, name: &str) -> bool {
    names.split_whitespace().any(|it| it == name)
}

/// Whether a command of this name, had it run, could have ruled a model out. A slip for `assert` counts.
pub fn constrains_models(name: &str) -> bool {
    is_among(UNSUPPORTED_CONSTRAINTS, name)
        || nearest(name, ["assert", "define-fun-rec", "define-funs-rec"].into_iter()).is_some()
}

fn succeed((): ()) -> Response {
    Response::Success
}

fn bare(command: Sexp) -> Result<Sexp> {
    command.items().nth(1).map_or(Ok(command), |extra| Err(extra.expected("the end of the command")))
}

fn levels(command: Sexp) -> Result<u64> {
    match command.exactly::<1>() {
        Some(_) => Ok(1),
        None => command.shaped::<2>("at most one numeral after push or pop")?[1].natural(),
    }
}

/// The name, parameters, sort and body of each function of a `define-funs-rec`.
fn equations(command: Sexp<'_>) -> Result<Vec<[Sexp<'_>; 4]>> {
    let [_, heads, list] =
        command.shaped("(define-funs-rec ((name ((name sort) ...) sort) ...) (term ...))")?;
    let (heads, bodies) = (heads.list("a list of declarations")?, list.list("a list of terms")?);
    if heads.clone().count() != bodies.clone().count() {
        return Err(list.expected(&print::counted(heads.count(), "term")));
    }
    let mut equations = Vec::new();
    for (head, body) in heads.zip(bodies) {
        let [name, parameters, sort] = head.shaped("(name ((name sort) ...) sort)")?;
        equations.push([name, parameters, sort, body]);
    }
    Ok(equations)
}

/// The keyword of a command, and the value after it if there is one.
pub fn attribute<'a>(command: Sexp<'a>, form: &str) -> Result<(Sexp<'a>, Option<Sexp<'a>>)> {
    let (key, value) = match command.exactly() {
        Some([_, key]) => (key, None),
        None => command.shaped(form).map(|[_, key, value]| (key, Some(value)))?,
    };
    key.keyword().map(|_| (key, value))
}

/// The name in `(! term :named name)`.
fn label(formula: Sexp<'_>) -> Option<&str> {
    let mut attributes = formula.items().skip(2);
    formula.head().filter(|&head| head == "!").and_then(|_| attributes.find(|it| it.text() == ":named"))?;
    attributes.next()?.as_symbol()
}

impl Session {
    pub(super) fn execute(&mut self, command: Sexp) -> Result<Response> {
        let head = command.items().next().filter(|head| head.token() == Token::Symbol);
        let head = head.ok_or_else(|| command.expected("a command in parentheses"))?;
        let name = head.text();
        self.transcribe(command);
        if let Some((_, handler)) = COMMANDS.iter().find(|(known, _)| *known == name) {
            return handler(self, command);
        }
        if is_among(UNSUPPORTED_CONSTRAINTS, name) {
            self.lose_constraint(None);
        } else if !is_among(UNSUPPORTED, name) {
            let hint = suggestion(name, COMMANDS.iter().map(|&(known, _)| known));
            return Err(head.error(format!("unknown command {}{hint}", print::cited(name))));
        }
        self.symbols.reject(command);
        Ok(Response::Unsupported)
    }

    /// A definition leaves a model valid; a declaration does not.
    fn declaration<'text>(
        &mut self,
        read: impl FnOnce(&mut Elaborator<'_, 'text>) -> Result<()>,
    ) -> Result<Response> {
        self.elaborate(read)?;
        self.mode = Mode::Assert;
        Ok(Response::Success)
    }

    fn define_recursive(&mut self, equations: &[[Sexp; 4]]) -> Result<Response> {
        let functions = self.elaborate(|reader| reader.define_recursive(equations))?;
        if !self.context.terms.are_solvable(&functions) {
            self.stack.doubt_definitions(self.options.global_declarations);
        }
        self.mode = Mode::Assert;
        Ok(Response::Success)
    }

    fn assert_command(&mut self, command: Sexp) -> Result<Response> {
        let [_, written] = command.shaped("(assert term)")?;
        let formula = self.elaborate(|reader| reader.term_of_sort(written, SortId::BOOL))?;
        self.assert(formula, label(written));
        if self.options.produce_assertions {
            self.stack.texts.push(written.to_string());
        }
        Ok(Response::Success)
    }
}
