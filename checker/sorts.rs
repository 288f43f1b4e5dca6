//! Sorts, and the families of declared sorts and datatypes.

use std::collections::HashMap;

use crate::Result;

/// No sort, written out, has more symbols. That also ends a datatype that holds ever larger instances.
const LARGEST: usize = 2000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Sort(pub usize);

pub const BOOL: Sort = Sort(0);
pub const INT: Sort = Sort(1);
pub const REAL: Sort = Sort(2);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    Bool,
    Int,
    Real,
    Array,
    Set,
    Bag,
    /// With its position in `Sorts::families`.
    Family(usize),
    /// Only in the definition of a sort or a datatype.
    Parameter(usize),
}

#[derive(Default)]
pub struct Family {
    pub arity: usize,
    /// The fields of each constructor, over the parameters. A declared sort has no constructor.
    pub constructors: Vec<Vec<Sort>>,
}

pub struct Sorts {
    all: Vec<(Head, Vec<Sort>, usize)>,
    known: HashMap<(Head, Vec<Sort>), Sort>,
    pub families: Vec<Family>,
    tuples: HashMap<usize, usize>,
}

impl Default for Sorts {
    fn default() -> Self {
        let all = [Head::Bool, Head::Int, Head::Real].map(|head| (head, Vec::new(), 1)).into();
        Sorts { all, known: HashMap::new(), families: Vec::new(), tuples: HashMap::new() }
    }
}

impl Sorts {
    pub fn head(&self, sort: Sort) -> Head {
        self.all[sort.0].0
    }

    pub fn arguments(&self, sort: Sort) -> &[Sort] {
        &self.all[sort.0].1
    }

    /// Not for the three sorts that have constants.
    pub fn make(&mut self, head: Head, arguments: &[Sort]) -> Result<Sort> {
        let size = 1 + arguments.iter().map(|argument| self.all[argument.0].2).sum::<usize>();
        if size > LARGEST {
            return Err("a sort is too large".into());
        }
        Ok(*self.known.entry((head, arguments.into())).or_insert_with(|| {
            self.all.push((head, arguments.into(), size));
            Sort(self.all.len() - 1)
        }))
    }

    /// The index and element sorts of an array, a set or a bag.
    pub fn table(&self, sort: Sort) -> Option<(Sort, Sort)> {
        match (self.head(sort), self.arguments(sort)) {
            (Head::Array, &[index, element]) => Some((index, element)),
            (Head::Set, &[member]) => Some((member, BOOL)),
            (Head::Bag, &[member]) => Some((member, INT)),
            _ => None,
        }
    }

    pub fn curried(&mut self, indices: &[Sort], element: Sort) -> Result<Sort> {
        indices.iter().try_rfold(element, |element, &index| self.make(Head::Array, &[index, element]))
    }

    pub fn instantiate(&mut self, sort: Sort, actual: &[Sort]) -> Result<Sort> {
        let (head, arguments, _) = self.all[sort.0].clone();
        match head {
            Head::Parameter(position) => Ok(actual[position]),
            _ if arguments.is_empty() => Ok(sort),
            _ => {
                let images = arguments.iter().map(|&argument| self.instantiate(argument, actual));
                let images = images.collect::<Result<Vec<_>>>()?;
                self.make(head, &images)
            }
        }
    }

    /// Guesses parameters from a value's sort. The application is checked afterwards.
    pub fn infer(&self, pattern: Sort, sort: Sort, actual: &mut [Option<Sort>]) {
        if let Head::Parameter(position) = self.head(pattern) {
            actual[position].get_or_insert(sort);
        }
        for (&part, &other) in self.arguments(pattern).iter().zip(self.arguments(sort)) {
            self.infer(part, other, actual);
        }
    }

    /// The field sorts of each constructor. Empty unless the sort is a datatype.
    pub fn constructors(&mut self, sort: Sort) -> Result<Vec<Vec<Sort>>> {
        let Head::Family(family) = self.head(sort) else { return Ok(Vec::new()) };
        let (mut constructors, actual) =
            (self.families[family].constructors.clone(), self.all[sort.0].1.clone());
        for field in constructors.iter_mut().flatten() {
            *field = self.instantiate(*field, &actual)?;
        }
        Ok(constructors)
    }

    pub fn tuple(&mut self, fields: &[Sort]) -> Result<Sort> {
        let arity = fields.len();
        if !self.tuples.contains_key(&arity) {
            let parameters =
                (0..arity).map(|at| self.make(Head::Parameter(at), &[])).collect::<Result<_>>()?;
            self.tuples.insert(arity, self.families.len());
            self.families.push(Family { arity, constructors: vec![parameters] });
        }
        self.make(Head::Family(self.tuples[&arity]), fields)
    }

    pub fn is_tuple(&self, sort: Sort) -> bool {
        self.tuples.get(&self.arguments(sort).len()).is_some_and(|&it| self.head(sort) == Head::Family(it))
    }

    /// `Bool`, or a datatype whose constructors have no fields.
    pub fn is_enumeration(&self, sort: Sort) -> bool {
        let Head::Family(family) = self.head(sort) else { return sort == BOOL };
        let constructors = &self.families[family].constructors;
        !constructors.is_empty() && constructors.iter().all(Vec::is_empty)
    }
}
