//! Declarations of datatypes, in the standard's form and in Z3's older one.

use std::sync::Arc;

use super::sexp::Items;
use super::{Elaborator, Meaning, Result, Sexp, Token, print};
use crate::term::{Constructor, Op, SortId};

/// One datatype as written.
struct Written<'a> {
    name: Sexp<'a>,
    parameters: Vec<Sexp<'a>>,
    constructors: Items<'a>,
    /// In the older form, a datatype's bare name stands for it at the parameters.
    is_old: bool,
}

/// `(constructor ...)` or `(par (name ...) (constructor ...))`
fn standard<'a>(name: Sexp<'a>, body: Sexp<'a>) -> Result<Written<'a>> {
    let (parameters, constructors) = match body.head() {
        Some("par") => {
            let [_, parameters, constructors] = body.shaped("(par (name ...) (constructor ...))")?;
            (parameters.list("a list of sort parameters")?.collect(), constructors)
        }
        _ => (Vec::new(), body),
    };
    Ok(Written {
        name,
        parameters,
        constructors: constructors.list("a list of constructors")?,
        is_old: false,
    })
}

/// The datatypes of a `declare-datatype` or `declare-datatypes`.
fn written(command: Sexp<'_>) -> Result<Vec<Written<'_>>> {
    if command.head() == Some("declare-datatype") {
        let [_, name, body] = command.shaped("(declare-datatype name (constructor ...))")?;
        return Ok(vec![standard(name, body)?]);
    }
    let [_, heads, list] = command.shaped("(declare-datatypes ((name arity) ...) (datatype ...))")?;
    let (heads, bodies) = (heads.list("a list of names with arities")?, list.list("a list of datatypes")?);
    if heads.clone().all(|head| head.token() != Token::Open) {
        let old = |body| {
            let mut constructors = Sexp::list(body, "(name constructor ...)")?;
            let name = constructors.next().ok_or_else(|| body.expected("(name constructor ...)"))?;
            Ok(Written { name, parameters: heads.clone().collect(), constructors, is_old: true })
        };
        return bodies.map(old).collect();
    }
    if heads.clone().count() != bodies.clone().count() {
        return Err(list.expected(&print::counted(heads.count(), "datatype")));
    }
    let mut datatypes = Vec::new();
    for (head, body) in heads.zip(bodies) {
        let [name, arity] = head.shaped("(name arity)")?;
        let datatype = standard(name, body)?;
        if arity.natural()? != datatype.parameters.len() as u64 {
            return Err(arity.expected(&format!("{}, the number of parameters", datatype.parameters.len())));
        }
        datatypes.push(datatype);
    }
    Ok(datatypes)
}

impl Elaborator<'_, '_> {
    pub fn declare_datatypes(&mut self, command: Sexp) -> Result<()> {
        let datatypes = written(command)?;
        self.is_declaring_datatypes = true;
        let mut generics = Vec::new();
        for Written { name, parameters, .. } in &datatypes {
            let sorts = parameters.iter().map(|it| Ok(self.new_sort_parameter(it.symbol()?)));
            let sorts = sorts.collect::<Result<Arc<[SortId]>>>()?;
            generics.push((self.declare_family(*name, sorts.len() as u64, Some(sorts.clone()))?, sorts));
        }
        let mut symbols = Vec::new();
        for (datatype, (family, parameters)) in datatypes.iter().zip(&generics) {
            let refuse = |message| datatype.name.error(message);
            for (written, &sort) in datatype.parameters.iter().zip(&**parameters) {
                let name = written.symbol()?;
                if self.local_sorts.iter().any(|(known, _)| **known == *name) {
                    return Err(written.error(format!("{} is bound twice in one list", print::cited(name))));
                }
                self.local_sorts.push((name.into(), sort));
            }
            for (sibling, (family, _)) in datatypes.iter().zip(&generics).filter(|_| datatype.is_old) {
                let sort = self.instance(*family, parameters).map_err(refuse)?;
                self.local_sorts.push((sibling.name.symbol()?.into(), sort));
            }
            let sort = self.instance(*family, parameters).map_err(refuse)?;
            let constructors =
                datatype.constructors.clone().map(|it| self.constructor(it, sort, &mut symbols));
            let constructors = constructors.collect::<Result<Vec<_>>>()?;
            if constructors.is_empty() {
                return Err(datatype.name.error("a datatype needs at least one constructor"));
            }
            self.terms.define_datatype(sort, constructors);
            self.local_sorts.clear();
        }
        self.is_declaring_datatypes = false;
        let place = datatypes.first().map_or(command, |datatype| datatype.name);
        self.define_instances().map_err(|message| place.error(message))?;
        symbols.into_iter().try_for_each(|(name, meaning)| self.introduce(name, meaning))
    }

    /// Reads `(name (selector sort) ...)` or a bare name, and lists the names that it brings.
    fn constructor<'t>(
        &mut self,
        sexp: Sexp<'t>,
        sort: SortId,
        symbols: &mut Vec<(Sexp<'t>, Meaning)>,
    ) -> Result<Constructor> {
        self.poll()?;
        let mut items = sexp.items();
        let name = items.next().unwrap_or(sexp);
        let (mut sorts, mut fields) = (Vec::new(), Vec::new());
        for field in items {
            let [name, field_sort] = field.shaped("(selector sort)")?;
            let field_sort = self.sort(field_sort)?;
            let selector = self.terms.declare(name.symbol()?, &[sort], field_sort);
            let op = Op::Field(selector);
            symbols
                .push((name, self.generic_operator(op, selector).unwrap_or(Meaning::Operator(op, selector))));
            sorts.push(field_sort);
            fields.push(selector);
        }
        let symbol = self.terms.declare(name.symbol()?, &sorts, sort);
        let op = Op::Construct(symbol);
        symbols.push((name, self.generic_operator(op, symbol).unwrap_or(Meaning::Operator(op, symbol))));
        Ok(Constructor { symbol, fields: fields.into() })
    }
}
