//! The names in scope. They are kept in order of arrival, so that a scope or a failed command is undone
//! by cutting the list back.

use std::sync::Arc;

use super::abstract_values::AbstractValue;
use super::sorts::Template;
use crate::base::Map;
use crate::term::{FunId, TermId};

#[derive(Clone)]
pub enum Meaning {
    /// A declared constant, with its term.
    Constant(FunId, TermId),
    Function(FunId),
    /// A declared function of this arity, kept as an array constant so that it can be applied in part.
    Curried(FunId, usize),
    /// A definition without parameters.
    Alias(TermId),
    /// A name given by `:named`.
    Label(TermId),
    Macro {
        parameters: Arc<[TermId]>,
        body: TermId,
        /// The most terms that one expansion makes.
        size: usize,
    },
}

/// What a declared or defined sort symbol stands for, over its parameters.
pub(super) struct SortMeaning {
    pub arity: usize,
    pub template: Template,
}

/// A size of the table, to which it can be cut back.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Mark {
    functions: usize,
    sorts: usize,
    abstract_values: usize,
}

pub(super) struct Table<K, V> {
    entries: Vec<(K, V)>,
    places: Map<K, u32>,
}

impl<K, V> Default for Table<K, V> {
    fn default() -> Self {
        Table { entries: Vec::new(), places: Map::default() }
    }
}

impl<K: Clone + Eq + std::hash::Hash, V> Table<K, V> {
    #[inline]
    pub fn get<Q: Eq + std::hash::Hash + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: std::borrow::Borrow<Q>,
    {
        self.places.get(key).map(|&place| &self.entries[place as usize].1)
    }

    /// The key must be new.
    pub fn insert(&mut self, key: K, value: V) {
        self.places.insert(key.clone(), self.entries.len() as u32);
        self.entries.push((key, value));
    }

    pub fn entries(&self) -> &[(K, V)] {
        &self.entries
    }

    fn truncate(&mut self, length: usize) {
        for (key, _) in self.entries.drain(length..) {
            self.places.remove(&key);
        }
    }
}

#[derive(Default)]
pub struct Symbols {
    pub(super) functions: Table<Arc<str>, Meaning>,
    pub(super) sorts: Table<Arc<str>, SortMeaning>,
    pub(super) abstract_values: Table<AbstractValue, TermId>,
    /// How many sorts were ever declared.
    pub(super) sort_serial: usize,
    /// The logic is higher-order, so functions are declared as `Meaning::Curried` where they can be.
    pub higher_order: bool,
}

impl Symbols {
    /// Functions, constants and labels, oldest first.
    pub fn functions(&self) -> impl Iterator<Item = (&str, &Meaning)> {
        self.functions.entries().iter().map(|(name, meaning)| (&**name, meaning))
    }

    pub fn mark(&self) -> Mark {
        Mark {
            functions: self.functions.entries.len(),
            sorts: self.sorts.entries.len(),
            abstract_values: self.abstract_values.entries.len(),
        }
    }

    pub fn truncate(&mut self, mark: Mark) {
        self.functions.truncate(mark.functions);
        self.sorts.truncate(mark.sorts);
        self.abstract_values.truncate(mark.abstract_values);
    }
}
