//! The names in scope. They are kept in order of arrival, so that a scope or a failed command is undone
//! by cutting the list back.

use std::sync::Arc;

use super::abstract_values::AbstractValue;
use super::instances::Declaration;
use super::rejected::Namespace;
use super::sorts::Template;
use crate::base::Map;
use crate::term::{FunId, Op, SortId, TermId};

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
    /// A constructor, a selector or a recursive function, with the symbol that gives its rank.
    Operator(Op, FunId),
    /// Anything whose rank or definition holds a sort parameter.
    Generic {
        parameters: Arc<[TermId]>,
        body: TermId,
    },
}

/// `(! formula :lblpos name)` or `:lblneg`.
#[derive(Clone)]
pub struct Label {
    pub name: Arc<str>,
    /// The truth value at which the formula reports it.
    pub when: bool,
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
    declarations: usize,
    instances: usize,
    rejected: usize,
    labels: usize,
}

pub(super) struct Table<K, V> {
    entries: Vec<(K, V)>,
    places: Map<K, u32>,
    /// For an entry whose key was there before it, the place of that older entry.
    older: Map<u32, u32>,
}

impl<K, V> Default for Table<K, V> {
    fn default() -> Self {
        Table { entries: Vec::new(), places: Map::default(), older: Map::default() }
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

    #[inline]
    pub fn has_overloads(&self) -> bool {
        !self.older.is_empty()
    }

    /// Every value of the key, newest first.
    #[inline]
    pub fn all<Q: Eq + std::hash::Hash + ?Sized>(&self, key: &Q) -> impl Iterator<Item = &V>
    where
        K: std::borrow::Borrow<Q>,
    {
        let places = std::iter::successors(self.places.get(key), |place| self.older.get(*place));
        places.map(|&place| &self.entries[place as usize].1)
    }

    pub fn insert(&mut self, key: K, value: V) {
        let place = self.entries.len() as u32;
        self.older.extend(self.places.insert(key.clone(), place).map(|older| (place, older)));
        self.entries.push((key, value));
    }

    pub fn entries(&self) -> &[(K, V)] {
        &self.entries
    }

    fn truncate(&mut self, length: usize) {
        for (offset, (key, _)) in self.entries.drain(length..).enumerate().rev() {
            match self.older.remove(&((length + offset) as u32)) {
                Some(older) => self.places.insert(key, older),
                None => self.places.remove(&key),
            };
        }
    }
}

#[derive(Default)]
pub struct Symbols {
    pub(super) functions: Table<Arc<str>, Meaning>,
    pub(super) sorts: Table<Arc<str>, SortMeaning>,
    pub(super) abstract_values: Table<AbstractValue, TermId>,
    /// The declared sorts and datatypes, by serial number.
    pub(super) declarations: Table<usize, Declaration>,
    /// The instances of generic functions, by their ranks.
    pub(super) instances: Table<(FunId, Box<[SortId]>), FunId>,
    /// Names whose declarations failed. They no longer mean what is built in.
    pub(super) rejected: Table<(Namespace, Arc<str>), ()>,
    pub(super) labels: Table<TermId, Label>,
    /// A script has declared a sort parameter, so a term may be generic.
    pub has_sort_parameters: bool,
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
            declarations: self.declarations.entries.len(),
            instances: self.instances.entries.len(),
            labels: self.labels.entries.len(),
            rejected: self.rejected.entries.len(),
        }
    }

    pub fn has_labels(&self) -> bool {
        !self.labels.entries.is_empty()
    }

    pub fn label(&self, formula: TermId) -> Option<&Label> {
        self.labels.get(&formula)
    }

    /// The instances of generic functions that terms have used.
    pub fn instances(&self) -> impl Iterator<Item = FunId> {
        self.instances.entries().iter().map(|&(_, instance)| instance)
    }

    pub fn truncate(&mut self, mark: Mark) {
        self.declarations.truncate(mark.declarations);
        self.instances.truncate(mark.instances);
        self.labels.truncate(mark.labels);
        self.rejected.truncate(mark.rejected);
        self.functions.truncate(mark.functions);
        self.sorts.truncate(mark.sorts);
        self.abstract_values.truncate(mark.abstract_values);
    }
}
