//! The names that a failed command meant to bring.
//!
//! Later commands mean the script's own symbol by such a name. If it fell back to a built-in one, they would
//! state something else, and might be refuted.

use super::{Sexp, Symbols, Token, builtins, functions, nearest, sorts};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Namespace {
    Functions,
    Sorts,
}

#[derive(Clone, Copy)]
enum Shape {
    Function,
    Functions,
    Sort,
    Datatype,
    Datatypes,
}

const COMMANDS: [(&str, Shape); 14] = [
    ("declare-fun", Shape::Function),
    ("declare-const", Shape::Function),
    ("declare-var", Shape::Function),
    ("define-fun", Shape::Function),
    ("define-const", Shape::Function),
    ("define-fun-rec", Shape::Function),
    ("define-funs-rec", Shape::Functions),
    ("declare-sort", Shape::Sort),
    ("declare-sort-parameter", Shape::Sort),
    ("define-sort", Shape::Sort),
    ("declare-datatype", Shape::Datatype),
    ("declare-codatatype", Shape::Datatype),
    ("declare-datatypes", Shape::Datatypes),
    ("declare-codatatypes", Shape::Datatypes),
];

/// An atom, or the first item of a list.
fn leader(sexp: Sexp<'_>) -> Sexp<'_> {
    sexp.items().next().unwrap_or(sexp)
}

/// Adds the constructors and selectors of a datatype's body.
fn members<'a>(body: Sexp<'a>, names: &mut Vec<(Namespace, Sexp<'a>)>) {
    let body = body.items().nth(2).filter(|_| body.head() == Some("par")).unwrap_or(body);
    for constructor in body.items() {
        let fields = constructor.items().skip(1);
        names.extend([constructor].into_iter().chain(fields).map(|it| (Namespace::Functions, leader(it))));
    }
}

fn names_of(command: Sexp<'_>) -> Vec<(Namespace, Sexp<'_>)> {
    let mut names = Vec::new();
    let mut parts = command.descendants();
    while parts.any(|part| part.text() == ":named") {
        names.extend(parts.next().map(|name| (Namespace::Functions, name)));
    }
    let meant = command.head().and_then(|head| nearest(head, COMMANDS.iter().map(|&(name, _)| name)));
    let shape = COMMANDS.iter().find(|&&(name, _)| Some(name) == meant);
    let (Some(&(_, shape)), Some(first)) = (shape, command.items().nth(1)) else { return names };
    let second = command.items().nth(2).into_iter();
    match shape {
        Shape::Function => names.push((Namespace::Functions, first)),
        Shape::Functions => names.extend(first.items().map(|it| (Namespace::Functions, leader(it)))),
        Shape::Sort => names.push((Namespace::Sorts, first)),
        Shape::Datatype => {
            names.push((Namespace::Sorts, first));
            second.for_each(|body| members(body, &mut names));
        }
        Shape::Datatypes => {
            let is_old = first.items().all(|head| head.token() != Token::Open);
            let bodies = second.flat_map(Sexp::items);
            let heads: Vec<Sexp> = if is_old { bodies.clone().collect() } else { first.items().collect() };
            names.extend(heads.into_iter().map(|head| (Namespace::Sorts, leader(head))));
            bodies.for_each(|body| members(body, &mut names));
        }
    }
    names
}

impl Symbols {
    /// Takes note of the names of a command that did not run.
    pub fn reject(&mut self, command: Sexp) {
        for (namespace, name) in names_of(command) {
            let Some(name) = name.as_symbol() else { continue };
            let has_fallback = match namespace {
                Namespace::Functions => functions::is_implicit(name) || builtins::named(name).is_some(),
                Namespace::Sorts => sorts::BUILT_IN.contains(&name),
            };
            if has_fallback && !builtins::is_core(name) {
                self.rejected.insert((namespace, name.into()), ());
            }
        }
    }

    #[inline]
    pub(super) fn is_rejected(&self, namespace: Namespace, name: &str) -> bool {
        !self.rejected.entries().is_empty() && self.rejected.get(&(namespace, name.into())).is_some()
    }
}
