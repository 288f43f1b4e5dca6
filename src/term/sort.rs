//! Sorts.

use std::sync::Arc;

crate::base::index_type!(
    /// An interned sort: equal ids mean equal sorts.
    SortId
);

impl SortId {
    pub const BOOL: SortId = SortId::new(0);
    pub const INT: SortId = SortId::new(1);
    pub const REAL: SortId = SortId::new(2);

    pub fn is_numeric(self) -> bool {
        matches!(self, SortId::INT | SortId::REAL)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Bool,
    Int,
    Real,
    /// `name` is the sort as it prints. `serial` tells apart declarations of one name in different scopes.
    Declared {
        name: Arc<str>,
        serial: usize,
    },
    /// One instance of a datatype, named as `Declared` is. The store has its constructors.
    Datatype {
        name: Arc<str>,
        serial: usize,
    },
    Array {
        index: SortId,
        element: SortId,
    },
    Set(SortId),
    Bag(SortId),
}

impl Sort {
    /// Whether the values lie on a line, so that an array over them is a list of runs.
    pub fn has_positions(&self) -> bool {
        matches!(self, Sort::Bool | Sort::Int | Sort::Declared { .. })
    }

    /// The index and element sorts, with a set as a Boolean array and a bag as an integer one.
    pub fn as_array(&self) -> Option<(SortId, SortId)> {
        match *self {
            Sort::Array { index, element } => Some((index, element)),
            Sort::Set(index) => Some((index, SortId::BOOL)),
            Sort::Bag(index) => Some((index, SortId::INT)),
            Sort::Bool | Sort::Int | Sort::Real | Sort::Declared { .. } | Sort::Datatype { .. } => None,
        }
    }
}
