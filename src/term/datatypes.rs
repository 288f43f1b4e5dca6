//! The constructors and selectors of each datatype. Their names and sorts are those of functions.

use std::sync::Arc;

use super::{FunId, SortId, TermStore};
use crate::base::Map;

#[derive(Clone, Debug)]
pub struct Constructor {
    pub symbol: FunId,
    /// The selector of each field.
    pub fields: Box<[FunId]>,
}

#[derive(Clone, Default)]
pub(super) struct Datatypes {
    constructors: Map<SortId, Arc<[Constructor]>>,
    /// For each selector, its constructor and the position of its field.
    selectors: Map<FunId, (FunId, usize)>,
}

impl Datatypes {
    pub fn truncate(&mut self, sorts: usize, functions: usize) {
        self.constructors.retain(|sort, _| sort.index() < sorts);
        self.selectors.retain(|selector, _| selector.index() < functions);
    }
}

impl TermStore {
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

    /// The constructor that a selector belongs to, and the position of its field.
    pub fn selected(&self, selector: FunId) -> (FunId, usize) {
        self.datatypes.selectors[&selector]
    }
}
