//! Sorts: reading, declaring and defining them.

use std::sync::Arc;

use super::instances::{Declaration, Refusable};
use super::rejected::Namespace;
use super::symbols::SortMeaning;
use super::{Elaborator, Result, Sexp, Token, print, suggestion};
use crate::base::deep;
use crate::term::{Family, Sort, SortId, TermStore};

/// The most symbols in a sort, with definitions expanded. It bounds every recursion over sorts and values.
const LARGEST_SORT: usize = 1000;
pub(super) const BUILT_IN: [&str; 11] =
    ["Bool", "Int", "Real", "RoundingMode", "Tuple", "UnitTuple", "Array", "->", "Set", "FiniteSet", "Bag"];
/// Sorts of other SMT-LIB theories.
const LACKING: &str = "BitVec String RegLan Seq FloatingPoint Float16 Float32 Float64 Float128 \
                       Relation Table FiniteField";

#[derive(Clone)]
enum Constructor {
    RoundingMode,
    Tuple,
    Array,
    Set,
    Bag,
    /// With the serial number of its declaration.
    Declared(usize),
    Known(SortId),
    Parameter(usize),
}

/// A sort with definitions expanded, in which parameters may remain.
#[derive(Clone)]
pub(super) struct Template {
    constructor: Constructor,
    arguments: Vec<Template>,
    size: usize,
}

impl Template {
    /// `None` if it would be too large.
    fn new(constructor: Constructor, arguments: Vec<Template>) -> Option<Template> {
        let size = 1 + arguments.iter().map(|argument| argument.size).sum::<usize>();
        (size <= LARGEST_SORT).then_some(Template { constructor, arguments, size })
    }

    fn substitute(&self, values: &[Template]) -> Option<Template> {
        if let Constructor::Parameter(place) = self.constructor {
            return values.get(place).cloned();
        }
        let arguments: Option<_> = self.arguments.iter().map(|it| deep(|| it.substitute(values))).collect();
        Template::new(self.constructor.clone(), arguments?)
    }
}

pub(super) fn too_large() -> String {
    format!("a sort may hold at most {LARGEST_SORT} symbols")
}

/// Whether a sort that a term has built is within the limit.
pub(super) fn is_small(terms: &TermStore, sort: SortId) -> bool {
    let mut pending = vec![sort];
    (0..=LARGEST_SORT).any(|_| {
        let Some(sort) = pending.pop() else { return true };
        pending.extend(terms.sort(sort).as_array().into_iter().flat_map(<[SortId; 2]>::from));
        pending.extend(terms.origin(sort).into_iter().flat_map(|(_, arguments)| arguments.iter()));
        false
    })
}

impl Elaborator<'_, '_> {
    pub fn sort(&mut self, sexp: Sexp) -> Result<SortId> {
        let sort = self.intern(&self.template(sexp, &[])?);
        sort.and_then(|sort| self.define_instances().map(|()| sort)).map_err(|message| sexp.error(message))
    }

    fn intern(&mut self, template: &Template) -> Refusable<SortId> {
        let arguments = template.arguments.iter().map(|it| deep(|| self.intern(it)));
        let arguments = arguments.collect::<Refusable<Vec<SortId>>>()?;
        let sort = match template.constructor {
            Constructor::Known(sort) => return Ok(sort),
            Constructor::RoundingMode => return self.instance(Family::RoundingMode, &arguments),
            Constructor::Tuple => return self.instance(Family::Tuple, &arguments),
            Constructor::Declared(serial) => return self.instance(Family::Declared(serial), &arguments),
            Constructor::Array => Sort::Array { index: arguments[0], element: arguments[1] },
            Constructor::Set => Sort::Set(arguments[0]),
            Constructor::Bag => Sort::Bag(arguments[0]),
            Constructor::Parameter(_) => return Err("a sort parameter is out of scope".into()),
        };
        Ok(self.terms.intern_sort(sort))
    }

    /// The declared sort of this name, if it has no parameters.
    pub(super) fn sort_named(&mut self, name: &str) -> Option<SortId> {
        let template = self.symbols.sorts.get(name)?.template.clone();
        self.intern(&template).ok()
    }

    pub fn declare_sort(&mut self, name: Sexp, arity: u64) -> Result<()> {
        self.declare_family(name, arity, None).map(drop)
    }

    pub fn declare_sort_parameter(&mut self, name: Sexp) -> Result<()> {
        let key = self.new_sort_name(name)?;
        let constructor = Constructor::Known(self.new_sort_parameter(&key));
        let template = Template { constructor, arguments: Vec::new(), size: 1 };
        self.symbols.sorts.insert(key, SortMeaning { arity: 0, template });
        self.symbols.has_sort_parameters = true;
        Ok(())
    }

    /// Declares a sort symbol: a datatype, if it comes with its `generic` arguments.
    pub(super) fn declare_family(
        &mut self,
        name: Sexp,
        arity: u64,
        generic: Option<Arc<[SortId]>>,
    ) -> Result<Family> {
        let key = self.new_sort_name(name)?;
        let arity = arity.min(LARGEST_SORT as u64) as usize;
        let parameters =
            (0..arity).filter_map(|place| Template::new(Constructor::Parameter(place), Vec::new()));
        self.symbols.sort_serial += 1;
        let serial = self.symbols.sort_serial;
        let constructor = Constructor::Declared(serial);
        self.symbols.declarations.insert(serial, Declaration { name: key.clone(), generic });
        let template =
            Template::new(constructor, parameters.collect()).ok_or_else(|| name.error(too_large()))?;
        self.symbols.sorts.insert(key, SortMeaning { arity, template });
        Ok(Family::Declared(serial))
    }

    pub fn define_sort(&mut self, name: Sexp, parameters: Sexp, body: Sexp) -> Result<()> {
        let key = self.new_sort_name(name)?;
        let parameters: Vec<&str> =
            parameters.list("a list of symbols")?.map(Sexp::symbol).collect::<Result<_>>()?;
        let template = self.template(body, &parameters)?;
        self.symbols.sorts.insert(key, SortMeaning { arity: parameters.len(), template });
        Ok(())
    }

    fn new_sort_name(&self, sexp: Sexp) -> Result<Arc<str>> {
        let name = sexp.symbol()?;
        if matches!(name, "Bool" | "Int") || self.symbols.sorts.get(name).is_some() {
            return Err(sexp.error(format!("the sort {} is already declared", print::cited(name))));
        }
        Ok(name.into())
    }

    fn template(&self, sexp: Sexp, parameters: &[&str]) -> Result<Template> {
        let mut items = sexp.items();
        let head = if sexp.token() == Token::Open { items.next().unwrap_or(sexp) } else { sexp };
        if head.text() == "_"
            && let Some(name) = items.next()
        {
            return Err(self.unknown_sort(name));
        }
        let name = head.as_symbol().ok_or_else(|| sexp.expected("a sort"))?;
        let local = self.local_sorts.iter().find(|(known, _)| **known == *name);
        if let Some(&(_, sort)) = local.filter(|_| sexp.token() != Token::Open) {
            return Ok(Template { constructor: Constructor::Known(sort), arguments: Vec::new(), size: 1 });
        }
        let parameter = parameters.iter().position(|&it| it == name);
        let meaning = self.symbols.sorts.get(name);
        let count = items.clone().count();
        let (constructor, arity) = match (parameter, meaning, name) {
            (Some(place), ..) => (Constructor::Parameter(place), 0),
            (_, Some(meaning), _) => (meaning.template.constructor.clone(), meaning.arity),
            (.., "Bool") => (Constructor::Known(SortId::BOOL), 0),
            (.., "Int") => (Constructor::Known(SortId::INT), 0),
            _ if self.symbols.is_rejected(Namespace::Sorts, name) => return Err(self.unknown_sort(head)),
            (.., "Real") => (Constructor::Known(SortId::REAL), 0),
            (.., "RoundingMode") => (Constructor::RoundingMode, 0),
            (.., "Tuple") => (Constructor::Tuple, count),
            (.., "UnitTuple") => (Constructor::Tuple, 0),
            (.., "Array" | "->") => (Constructor::Array, count.max(2)),
            (.., "Set" | "FiniteSet") => (Constructor::Set, 1),
            (.., "Bag") => (Constructor::Bag, 1),
            _ => return Err(self.unknown_sort(head)),
        };
        if count != arity {
            let wanted = print::counted(arity, "argument");
            return Err(head.error(format!("the sort {} takes {wanted}, found {count}", print::cited(name))));
        }
        let mut arguments: Vec<Template> =
            items.map(|it| deep(|| self.template(it, parameters))).collect::<Result<_>>()?;
        let template = match (parameter, meaning, &constructor) {
            (None, Some(meaning), _) => meaning.template.substitute(&arguments),
            (.., Constructor::Array) if name == "Array" && count > 2 => {
                let element = arguments.split_off(count - 1);
                let index = Template::new(Constructor::Tuple, arguments);
                index.and_then(|index| Template::new(constructor, [vec![index], element].concat()))
            }
            (.., Constructor::Array) => {
                let curry = |element, index| Template::new(Constructor::Array, vec![index, element]);
                arguments.pop().and_then(|element| arguments.into_iter().rev().try_fold(element, curry))
            }
            _ => Template::new(constructor, arguments),
        };
        template.ok_or_else(|| sexp.error(too_large()))
    }

    fn unknown_sort(&self, sexp: Sexp) -> super::Error {
        let name = sexp.as_symbol().unwrap_or(sexp.text());
        if LACKING.split_whitespace().any(|lacking| lacking == name) {
            return sexp.error(format!("the sort {} is not supported", print::cited(name)));
        }
        if self.symbols.is_rejected(Namespace::Sorts, name) {
            return sexp.error(format!("the declaration of the sort {} was rejected", print::cited(name)));
        }
        let known = BUILT_IN.into_iter().chain(self.symbols.sorts.entries().iter().map(|(name, _)| &**name));
        sexp.error(format!("unknown sort {}{}", print::cited(name), suggestion(name, known)))
    }
}
