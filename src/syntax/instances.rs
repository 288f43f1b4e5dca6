//! Sorts with parameters, and their instances. Each instance of a datatype has constructors of its own.

use std::sync::Arc;

use super::{Elaborator, print, products, sorts};
use crate::base::deep;
use crate::term::{Constructor, Family, FunId, Sort, SortId, TermStore};

/// A result, or a message that has no place yet.
pub type Refusable<T> = Result<T, String>;

/// A datatype that needs more instances than this recurs at ever new arguments.
const MOST_INSTANCES: usize = 5000;

pub(super) struct Declaration {
    pub name: Arc<str>,
    /// For a datatype, the parameters at which its constructors were declared.
    pub generic: Option<Arc<[SortId]>>,
}

/// What some sort parameters stand for.
pub type Assignment = Vec<(SortId, SortId)>;

/// The sorts that `sort` is written with.
pub fn arguments(terms: &TermStore, sort: SortId) -> Vec<SortId> {
    match *terms.sort(sort) {
        Sort::Array { index, element } => vec![index, element],
        Sort::Set(member) | Sort::Bag(member) => vec![member],
        _ => terms.origin(sort).map_or_else(Vec::new, |(_, arguments)| arguments.to_vec()),
    }
}

fn family(terms: &TermStore, sort: SortId) -> Option<Family> {
    terms.origin(sort).map(|&(family, _)| family)
}

/// Adds the parameters within `sort` that `found` lacks.
pub fn gather_parameters(terms: &TermStore, sort: SortId, found: &mut Vec<SortId>) {
    if matches!(family(terms, sort), Some(Family::Parameter(_))) && !found.contains(&sort) {
        found.push(sort);
    }
    arguments(terms, sort).into_iter().for_each(|it| deep(|| gather_parameters(terms, it, found)));
}

/// Assigns the parameters of `pattern` that are still open, so that it becomes `sort` if it can.
/// Between integers and reals the reals win, since integers convert.
pub fn unify(terms: &TermStore, pattern: SortId, sort: SortId, assignment: &mut Assignment) {
    if let Some(Family::Parameter(_)) = family(terms, pattern) {
        match assignment.iter_mut().find(|(parameter, _)| *parameter == pattern) {
            Some((_, known @ SortId::INT)) if sort == SortId::REAL => *known = sort,
            Some(_) => {}
            None => assignment.push((pattern, sort)),
        }
    } else if family(terms, pattern) == family(terms, sort) {
        for (pattern, sort) in arguments(terms, pattern).into_iter().zip(arguments(terms, sort)) {
            deep(|| unify(terms, pattern, sort, assignment));
        }
    }
}

impl Elaborator<'_, '_> {
    pub(super) fn new_sort_parameter(&mut self, name: &str) -> SortId {
        self.symbols.sort_serial += 1;
        let origin = (Family::Parameter(self.symbols.sort_serial), [].into());
        self.terms.instance(origin, |serial| Sort::Declared { name: print::symbol(name).into(), serial })
    }

    /// A new instance of a datatype has no constructors until `define_instances`.
    pub(super) fn instance(&mut self, family: Family, arguments: &[SortId]) -> Refusable<SortId> {
        let declaration = match family {
            Family::Tuple => return Ok(products::tuple_sort(self.terms, arguments)),
            Family::RoundingMode => return Ok(products::rounding_sort(self.terms)),
            Family::Declared(serial) | Family::Parameter(serial) => self.symbols.declarations.get(&serial),
        };
        let Declaration { name, generic } = declaration.ok_or("a sort is no longer in scope")?;
        let mut name = print::symbol(name).into_owned();
        if !arguments.is_empty() {
            name = format!(
                "({name} {})",
                print::spaced(arguments.iter().map(|&it| print::sort(self.terms, it)))
            );
        }
        let sort = self.terms.instance((family, arguments.into()), |serial| match generic {
            Some(_) => Sort::Datatype { name: name.into(), serial },
            None => Sort::Declared { name: name.into(), serial },
        });
        if generic.is_some() && self.terms.constructors(sort).is_empty() && !self.undefined.contains(&sort) {
            self.undefined.push(sort);
        }
        Ok(sort)
    }

    pub(super) fn substitute(&mut self, sort: SortId, assignment: &Assignment) -> Refusable<SortId> {
        if let Some(&(_, value)) = assignment.iter().find(|(parameter, _)| *parameter == sort) {
            return Ok(value);
        }
        let before = arguments(self.terms, sort);
        let after = before.iter().map(|&it| deep(|| self.substitute(it, assignment)));
        let after = after.collect::<Refusable<Vec<_>>>()?;
        let sort = match (family(self.terms, sort), self.terms.sort(sort)) {
            _ if after == before => return Ok(sort),
            (Some(family), _) => self.instance(family, &after)?,
            (_, Sort::Set(_)) => self.terms.intern_sort(Sort::Set(after[0])),
            (_, Sort::Bag(_)) => self.terms.intern_sort(Sort::Bag(after[0])),
            _ => self.terms.intern_sort(Sort::Array { index: after[0], element: after[1] }),
        };
        if sorts::is_small(self.terms, sort) { Ok(sort) } else { Err(sorts::too_large()) }
    }

    /// A new function with the name of `generic`, and its rank under `assignment`.
    pub(super) fn copy_function(&mut self, generic: FunId, assignment: &Assignment) -> Refusable<FunId> {
        let function = self.terms.function(generic).clone();
        let parameters = function.parameters.iter().map(|&sort| self.substitute(sort, assignment));
        let parameters = parameters.collect::<Refusable<Vec<_>>>()?;
        let result = self.substitute(function.result, assignment)?;
        Ok(self.terms.declare(&function.name, &parameters, result))
    }

    /// Gives the new instances their constructors, and checks that they have values.
    pub(super) fn define_instances(&mut self) -> Refusable<()> {
        if self.is_declaring_datatypes || self.undefined.is_empty() {
            return Ok(());
        }
        let mut next = 0;
        while let Some(&sort) = self.undefined.get(next) {
            next += 1;
            if next > MOST_INSTANCES {
                return Err(format!("a command may bring at most {MOST_INSTANCES} datatypes and instances"));
            }
            if self.terms.constructors(sort).is_empty() {
                self.define_instance(sort)?;
            }
        }
        let sorts = std::mem::take(&mut self.undefined);
        let terms = &mut *self.terms;
        if let Err(sort) = terms.found_datatypes(&sorts) {
            return Err(format!(
                "the datatype {} is not well-founded: it has no finite value",
                print::sort(terms, sort)
            ));
        }
        match sorts.iter().find(|&&sort| indexes_itself(terms, sort)) {
            Some(&sort) => {
                Err(format!("the datatype {} recurs in the index of an array", print::sort(terms, sort)))
            }
            None => Ok(()),
        }
    }

    fn define_instance(&mut self, sort: SortId) -> Refusable<()> {
        let Some((family @ Family::Declared(serial), arguments)) = self.terms.origin(sort).cloned() else {
            return Ok(());
        };
        let parameters =
            self.symbols.declarations.get(&serial).and_then(|it| it.generic.clone()).unwrap_or_default();
        let generic = self.instance(family, &parameters)?;
        let assignment: Assignment = parameters.iter().copied().zip(arguments.iter().copied()).collect();
        let mut constructors = self.terms.constructors(generic).to_vec();
        for Constructor { symbol, fields } in &mut constructors {
            for function in std::iter::once(symbol).chain(fields) {
                *function = self.copy_function(*function, &assignment)?;
            }
        }
        self.terms.define_datatype(sort, constructors);
        Ok(())
    }
}

/// No set is as large as the functions from it, so such a datatype has no model.
fn indexes_itself(terms: &TermStore, datatype: SortId) -> bool {
    let mut pending: Vec<SortId> = terms.component_sorts(datatype).collect();
    while let Some(sort) = pending.pop() {
        match *terms.sort(sort) {
            Sort::Array { index, .. } if index == datatype || terms.sort_holds(index, datatype) => {
                return true;
            }
            Sort::Datatype { .. } if terms.tuple_fields(sort).is_none() => {}
            _ => pending.extend(terms.component_sorts(sort)),
        }
    }
    false
}
