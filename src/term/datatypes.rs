//! The constructors and selectors of each datatype. Their names and sorts are those of functions.

use std::sync::Arc;

use super::{FunId, Sort, SortId, TermStore};
use crate::base::{Map, Set};

#[derive(Clone, Debug)]
pub struct Constructor {
    pub symbol: FunId,
    /// The selector of each field.
    pub fields: Box<[FunId]>,
}

/// What builds a sort from other sorts, apart from arrays, sets and bags.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Family {
    Tuple,
    RoundingMode,
    /// With the serial number of the declaration.
    Declared(usize),
    /// A sort parameter, with a serial number.
    Parameter(usize),
}

/// A family at its arguments.
pub type Origin = (Family, Arc<[SortId]>);

#[derive(Clone, Default)]
pub(super) struct Datatypes {
    constructors: Map<SortId, Arc<[Constructor]>>,
    /// For each selector, its constructor and the position of its field.
    selectors: Map<FunId, (FunId, usize)>,
    /// The place of a constructor whose fields need no value of its own sort, if that is not the first.
    simplest: Map<SortId, usize>,
    instances: Map<Origin, SortId>,
    origins: Map<SortId, Origin>,
}

impl Datatypes {
    pub fn truncate(&mut self, sorts: usize, functions: usize) {
        self.constructors.retain(|sort, _| sort.index() < sorts);
        self.selectors.retain(|selector, _| selector.index() < functions);
        self.simplest.retain(|sort, _| sort.index() < sorts);
        self.instances.retain(|_, sort| sort.index() < sorts);
        self.origins.retain(|sort, _| sort.index() < sorts);
    }
}

impl TermStore {
    /// The one sort of this origin. If it is new, `make` builds it from a serial number.
    pub fn instance(&mut self, origin: Origin, make: impl FnOnce(usize) -> Sort) -> SortId {
        if let Some(&sort) = self.datatypes.instances.get(&origin) {
            return sort;
        }
        let sort = self.intern_sort(make(self.datatypes.instances.len()));
        self.datatypes.instances.insert(origin.clone(), sort);
        self.datatypes.origins.insert(sort, origin);
        sort
    }

    pub fn origin(&self, sort: SortId) -> Option<&Origin> {
        self.datatypes.origins.get(&sort)
    }

    /// The sorts of the fields, if the sort is a tuple.
    pub fn tuple_fields(&self, sort: SortId) -> Option<Arc<[SortId]>> {
        self.origin(sort).filter(|(family, _)| *family == Family::Tuple).map(|(_, fields)| fields.clone())
    }

    pub fn define_datatype(&mut self, sort: SortId, constructors: Vec<Constructor>) {
        for Constructor { symbol, fields } in &constructors {
            let places = fields.iter().enumerate().map(|(position, &field)| (field, (*symbol, position)));
            self.datatypes.selectors.extend(places);
        }
        self.datatypes.constructors.insert(sort, constructors.into());
    }

    /// None, unless the sort is a datatype.
    pub fn constructors(&self, sort: SortId) -> &[Constructor] {
        self.datatypes.constructors.get(&sort).map_or(&[], |constructors| constructors)
    }

    pub fn constructor(&self, symbol: FunId) -> &Constructor {
        let mut siblings = self.constructors(self.function(symbol).result).iter();
        siblings.find(|constructor| constructor.symbol == symbol).expect("the symbol is a constructor")
    }

    /// The constructor that starts a shallowest value of a datatype.
    pub fn simplest_constructor(&self, sort: SortId) -> &Constructor {
        &self.constructors(sort)[self.datatypes.simplest.get(&sort).copied().unwrap_or(0)]
    }

    /// Finds the simplest constructors of new datatypes, or else one of them that has no value.
    pub fn found_datatypes(&mut self, sorts: &[SortId]) -> Result<(), SortId> {
        let mut lacking: Set<SortId> = sorts.iter().copied().collect();
        while let Some(&unfounded) = sorts.iter().find(|sort| lacking.contains(sort)) {
            let has_value = |&field: &SortId| {
                let mut sort = field;
                while let Sort::Array { element, .. } = *self.sort(sort) {
                    sort = element;
                }
                !lacking.contains(&sort)
            };
            let simplest = |&sort: &SortId| {
                let fields = self.constructors(sort).iter().map(|it| &self.function(it.symbol).parameters);
                let ready = fields.enumerate().filter(|(_, fields)| fields.iter().all(has_value));
                Some((sort, ready.min_by_key(|(_, fields)| fields.len())?.0))
            };
            let founded: Vec<(SortId, usize)> = lacking.iter().filter_map(simplest).collect();
            if founded.is_empty() {
                return Err(unfounded);
            }
            for (sort, place) in founded {
                lacking.remove(&sort);
                self.datatypes.simplest.insert(sort, place);
            }
        }
        Ok(())
    }

    /// The sorts that a value of `sort` directly holds: fields, indices, elements and members.
    pub fn component_sorts(&self, sort: SortId) -> impl Iterator<Item = SortId> {
        let fields = self.constructors(sort).iter().flat_map(|it| &self.function(it.symbol).parameters);
        fields.copied().chain(self.sort(sort).as_array().into_iter().flat_map(<[SortId; 2]>::from))
    }

    /// Whether a value of `outer` can hold one of `inner`, at any depth.
    pub fn sort_holds(&self, outer: SortId, inner: SortId) -> bool {
        let (mut pending, mut seen) = (vec![outer], Set::default());
        while let Some(sort) = pending.pop() {
            pending.extend(self.component_sorts(sort).filter(|&part| seen.insert(part)));
        }
        seen.contains(&inner)
    }

    /// The constructor that a selector belongs to, and the position of its field.
    pub fn selected(&self, selector: FunId) -> (FunId, usize) {
        self.datatypes.selectors[&selector]
    }
}
