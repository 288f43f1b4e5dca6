//! What a script has declared and asserted at one of its checks.

use std::collections::HashSet;

use super::{Meaning, Reader};
use crate::Result;
use crate::sexp::Sexp;
use crate::sorts::{BOOL, Sort};
use crate::terms::{Op, Term};

const CORE: [&str; 10] = ["true", "false", "not", "and", "or", "xor", "=>", "=", "distinct", "ite"];

pub struct Query<'a> {
    pub reader: Reader<'a>,
    pub assertions: Vec<Term>,
    /// Why the first command that could not be read was left out. That only makes a refutation harder.
    pub omission: Option<String>,
}

/// The commands in scope at a check, counted from 1, and the check itself last.
fn in_scope<'s, 'a>(script: &'s [Sexp<'a>], check: usize) -> Option<Vec<&'s Sexp<'a>>> {
    let (mut commands, mut scopes) = (Vec::<&Sexp>::new(), Vec::<(usize, usize)>::new());
    let (mut checks, mut are_global) = (0, false);
    for command in script {
        let levels = match &command.items[..] {
            [_] => 1,
            [_, count] => count.count().unwrap_or(0),
            _ => 0,
        };
        let depth = scopes.last().map_or(0, |scope| scope.0);
        let mut kept = commands.len();
        match (command.head(), &command.items[..]) {
            ("exit", [_]) => break,
            ("check-sat" | "check-sat-assuming", _) => checks += 1,
            ("push", _) if levels > 0 => scopes.push((depth.checked_add(levels)?, kept)),
            ("pop", _) if levels <= depth => {
                while let Some((_, start)) = scopes.pop_if(|scope| scope.0 > depth - levels) {
                    kept = start;
                }
                if scopes.last().map_or(0, |scope| scope.0) < depth - levels {
                    scopes.push((depth - levels, kept));
                }
            }
            ("reset", [_]) => (kept, scopes, are_global) = (0, Vec::new(), false),
            ("reset-assertions", [_]) => (kept, scopes) = (0, Vec::new()),
            ("set-option", [_, key, value])
                if depth == 0 && matches!(key.text, ":global-declarations" | ":global-decls") =>
            {
                are_global = value.text == "true";
            }
            _ => {}
        }
        let dropped = commands.split_off(kept);
        commands.extend(dropped.into_iter().filter(|old| {
            are_global && old.head() != "assert" || old.head() == "set-logic" && command.head() != "reset"
        }));
        if checks == check
            || ["assert", "declare-", "define-", "set-logic"].iter().any(|it| command.head().starts_with(it))
        {
            commands.push(command);
        }
        if checks == check {
            return Some(commands).filter(|_| check > 0);
        }
    }
    None
}

pub fn query<'a>(script: &[Sexp<'a>], check: usize) -> Option<Query<'a>> {
    let mut query = Query { reader: Reader::default(), assertions: Vec::new(), omission: None };
    let reader = &mut query.reader;
    for command in in_scope(script, check)? {
        match reader.command(command) {
            Ok(formulas) => query.assertions.extend(formulas),
            Err(message) => {
                reader.forget(0);
                reader.spoil(command);
                query.omission.get_or_insert(message);
            }
        }
    }
    let subterms: HashSet<Term> = reader.terms.subterms(&query.assertions, |_| true).into_iter().collect();
    let sums: Vec<Term> = subterms.iter().copied().filter(|&term| reader.terms[term].op == Op::Sum).collect();
    // The language has every sum in an assertion state that it is finite.
    reader.terms.finite.extend(sums);
    reader.named_sets.retain(|set| subterms.contains(set));
    reader.is_past_script = true;
    Some(query)
}

impl<'a> Reader<'a> {
    /// The formulas that a command asserts or assumes.
    fn command(&mut self, command: &Sexp<'a>) -> Result<Vec<Term>> {
        match (command.head(), &command.items[1..]) {
            ("assert", [formula]) => return Ok(vec![self.term_of(formula, BOOL)?]),
            ("check-sat", literals) => return literals.iter().map(|it| self.term_of(it, BOOL)).collect(),
            ("check-sat-assuming", [list]) => {
                return list.list()?.iter().map(|it| self.term_of(it, BOOL)).collect();
            }
            ("set-logic", [logic]) => self.is_higher_order = logic.text.starts_with("HO_"),
            // There a function of scalars is an array, which can be compared and applied in part.
            ("declare-fun", [name, list, sort]) if self.is_higher_order && !list.items.is_empty() => {
                let sorts =
                    list.items.iter().chain([sort]).map(|it| self.sort(it)).collect::<Result<Vec<_>>>()?;
                if sorts.iter().any(|&it| self.terms.sorts.table(it).is_some()) {
                    return self
                        .declare(name, &list.items.iter().collect::<Vec<_>>(), sort)
                        .map(|_| Vec::new());
                }
                let array = self.terms.sorts.curried(&sorts[..sorts.len() - 1], sorts[sorts.len() - 1])?;
                let constant = self.terms.constant(name.symbol()?, array)?;
                self.define(name, Meaning::Value(constant))?;
            }
            ("declare-sort", [name]) => drop(self.declare_family(name, 0)?),
            ("declare-sort", [name, arity]) => drop(self.declare_family(name, arity.count()?)?),
            ("define-sort", [name, parameters, body]) => {
                let sort = self.sort_over(body, parameters.list()?)?;
                self.define_sort(name, parameters.items.len(), sort)?;
            }
            ("declare-const", [name, sort]) => drop(self.declare(name, &[], sort)?),
            ("declare-fun", [name, list, sort]) => {
                drop(self.declare(name, &list.list()?.iter().collect::<Vec<_>>(), sort)?)
            }
            ("define-const", [name, sort, body]) => {
                let sort = self.sort(sort)?;
                let value = self.term_of(body, sort)?;
                self.define(name, Meaning::Value(value))?;
            }
            ("define-fun", [name, list, sort, body]) => {
                let sort = self.sort(sort)?;
                let (parameters, body) = self.under(list, |this| this.term_of(body, sort))?;
                self.define(name, Meaning::Function(parameters.into(), body))?;
            }
            ("define-fun-rec", [name, list, sort, body]) => {
                self.define_recursive(&[([name, list, sort], body)])?
            }
            ("define-funs-rec", [heads, bodies]) if heads.items.len() == bodies.items.len() => {
                let heads = heads.items.iter().map(|head| Ok(head.exactly::<3>()?.each_ref()));
                let heads = heads.collect::<Result<Vec<_>>>()?;
                self.define_recursive(&heads.into_iter().zip(&bodies.items).collect::<Vec<_>>())?;
            }
            ("declare-datatype", [name, body]) => self.declare_datatypes(&[datatype(name, body)])?,
            ("declare-datatypes", [heads, bodies]) => {
                let is_current = heads.items.first().is_some_and(|head| !head.items.is_empty());
                let mut all = Vec::new();
                for (position, body) in bodies.list()?.iter().enumerate() {
                    let named = if is_current { heads.items.get(position) } else { Some(body) };
                    let Some(name) = named.and_then(|it| it.items.first()) else {
                        return body.fail("expected a name");
                    };
                    all.push(if is_current {
                        datatype(name, body)
                    } else {
                        (name, &heads.items[..], &body.items[1..])
                    });
                }
                self.declare_datatypes(&all)?;
            }
            (name, _) => return command.fail(format!("cannot read this '{name}'")),
        }
        Ok(Vec::new())
    }

    /// Keeps the names of a failed declaration from falling back to built-in meanings.
    fn spoil(&mut self, command: &Sexp<'a>) {
        let (head, Some(first)) = (command.head(), command.items.get(1)) else { return };
        let mut pending: Vec<&Sexp> = match head {
            _ if head.contains("datatype") => command.items[1..].iter().collect(),
            "define-funs-rec" => first.items.iter().filter_map(|head| head.items.first()).collect(),
            _ if head.starts_with("de") => vec![first],
            _ => return,
        };
        while let Some(sexp) = pending.pop() {
            pending.extend(&sexp.items);
            if head.contains("sort")
                || (head.contains("datatype") && !matches!(sexp.text, "Bool" | "Int" | "Array"))
            {
                self.sort_names.entry(sexp.text).or_insert(None);
            }
            if !head.contains("sort") && !CORE.contains(&sexp.text) {
                self.globals.entry(sexp.text).or_default();
            }
        }
    }

    pub(super) fn define_sort(&mut self, name: &Sexp<'a>, arity: usize, sort: Sort) -> Result<()> {
        if matches!(name.text, "Bool" | "Int")
            || self.sort_names.get(name.symbol()?).is_some_and(Option::is_some)
        {
            return name.fail("this sort is already declared");
        }
        self.sort_names.insert(name.text, Some((arity, sort)));
        Ok(())
    }

    pub(super) fn define(&mut self, name: &Sexp<'a>, meaning: Meaning) -> Result<()> {
        let rank = |meaning: &Meaning| match meaning {
            Meaning::Value(term) => Some(vec![self.terms[*term].sort]),
            Meaning::Function(parameters, body) => {
                Some(parameters.iter().chain([body]).map(|&it| self.terms[it].sort).collect())
            }
            Meaning::Constructor(..) | Meaning::Selector(..) => None,
        };
        let meanings = self.globals.get(name.symbol()?).into_iter().flatten();
        if CORE.contains(&name.text) || meanings.filter_map(rank).any(|known| Some(known) == rank(&meaning)) {
            return name.fail("this function is already declared");
        }
        self.globals.entry(name.text).or_default().push(meaning);
        Ok(())
    }

    fn declare(&mut self, name: &Sexp<'a>, sorts: &[&Sexp<'a>], result: &Sexp<'a>) -> Result<Op> {
        let parameters = sorts.iter().map(|sort| self.sort(sort).and_then(|sort| self.terms.variable(sort)));
        let (parameters, result) = (parameters.collect::<Result<Vec<_>>>()?, self.sort(result)?);
        let symbol = self.terms.declare(name.symbol()?);
        let body = self.terms.node(symbol.clone(), &parameters, result)?;
        self.define(name, Meaning::Function(parameters.into(), body)).map(|()| symbol)
    }

    /// Each function comes with its name, parameters and result, and its body.
    fn define_recursive(&mut self, all: &[([&Sexp<'a>; 3], &Sexp<'a>)]) -> Result<()> {
        let (mut symbols, mut equations) = (Vec::new(), Vec::new());
        for &([name, list, result], _) in all {
            let sorts =
                list.list()?.iter().map(|it| Ok(&it.exactly::<2>()?[1])).collect::<Result<Vec<_>>>()?;
            symbols.push(self.declare(name, &sorts, result)?);
        }
        for &([_, list, result], body) in all {
            let sort = self.sort(result)?;
            let (parameters, body) = self.under(list, |this| this.term_of(body, sort))?;
            equations.push((parameters.into(), body));
        }
        self.recursions.extend(symbols.into_iter().zip(equations));
        Ok(())
    }
}

fn datatype<'s, 'a>(
    name: &'s Sexp<'a>,
    body: &'s Sexp<'a>,
) -> (&'s Sexp<'a>, &'s [Sexp<'a>], &'s [Sexp<'a>]) {
    match &body.items[..] {
        [par, parameters, constructors] if par.word() == "par" => {
            (name, &parameters.items, &constructors.items)
        }
        constructors => (name, &[], constructors),
    }
}
