//! Terms that depend on a cursor, and their instances.

use super::{Lowered, Lowering};
use crate::base::{Map, Set, deep};
use crate::budget::Stop;
use crate::term::{SortId, TermId};

impl Lowering<'_> {
    pub fn cursor(&mut self, sort: SortId) -> TermId {
        if !self.notes.cursors.contains_key(&sort) {
            let cursor = self.bound_constant(sort);
            self.notes.cursors.insert(sort, cursor);
        }
        self.notes.cursors[&sort]
    }

    pub(super) fn bound_constant(&mut self, sort: SortId) -> TermId {
        let constant = self.terms.fresh(sort);
        self.notes.dependent.insert(constant, true);
        constant
    }

    /// Leaves a dependent term as it is, but for the names of its bound variables.
    pub(super) fn foreign(&mut self, term: TermId) -> Result<TermId, Stop> {
        let canonical = self.canonical(term)?;
        self.notes.foreign.insert(canonical);
        Ok(canonical)
    }

    pub(super) fn canonical(&mut self, term: TermId) -> Result<TermId, Stop> {
        self.notes.renaming.canonical(self.terms, &mut self.notes.binders, term, self.budget)
    }

    pub fn is_dependent(&mut self, term: TermId) -> bool {
        if let Some(&known) = self.notes.dependent.get(&term) {
            return known;
        }
        let dependent = deep(|| self.terms.copy_args(term).iter().any(|&arg| self.is_dependent(arg)));
        self.notes.dependent.insert(term, dependent);
        dependent
    }

    /// The subterms of `term` that depend on a bound variable, arguments first.
    pub fn dependent_subterms(&mut self, term: TermId) -> Vec<TermId> {
        let (mut pending, mut seen) = (vec![term], Set::default());
        let mut found = Vec::new();
        while let Some(term) = pending.pop() {
            if self.is_dependent(term) && seen.insert(term) {
                found.push(term);
                pending.extend(self.terms.args(term));
            }
        }
        found.sort_unstable();
        found
    }

    /// Whether a term means something in the main problem: it holds no cursor, flag or local of a cell.
    pub fn is_ground(&mut self, term: TermId) -> bool {
        !self.is_dependent(term) && !self.notes.bodies.has_local(self.terms, term)
    }

    /// Any lowered term at a given index.
    pub fn at(&mut self, at_cursor: TermId, index: TermId) -> Lowered {
        let instance = self.instance(at_cursor, index);
        self.lower_again(instance)
    }

    /// Lowers what was foreign before a replacement.
    pub(super) fn lower_again(&mut self, term: TermId) -> Lowered {
        let is_settled = self.is_native(term) && !self.terms.has_variable(term);
        if is_settled { Ok(term) } else { self.lower(term) }
    }

    /// A pointwise term at a given index.
    pub fn instance(&mut self, at_cursor: TermId, index: TermId) -> TermId {
        if let Some(&instance) = self.notes.instances.get(&(at_cursor, index)) {
            return instance;
        }
        let cursor = self.cursor(self.terms.sort_of(index));
        let instance = self.replace(at_cursor, cursor, index);
        self.notes.instances.insert((at_cursor, index), instance);
        instance
    }

    /// `term` with `image` for its dependent subterm `original`.
    pub fn replace(&mut self, term: TermId, original: TermId, image: TermId) -> TermId {
        self.replace_all(term, &[(original, image)])
    }

    pub fn replace_all(&mut self, term: TermId, pairs: &[(TermId, TermId)]) -> TermId {
        let mut images: Map<TermId, TermId> = Map::default();
        for subterm in self.dependent_subterms(term) {
            let mut args = self.terms.copy_args(subterm);
            args.iter_mut().for_each(|arg| *arg = images.get(arg).copied().unwrap_or(*arg));
            let op = self.terms.op(subterm);
            let given = pairs.iter().find(|pair| pair.0 == subterm);
            images.insert(subterm, given.map_or_else(|| self.build(op, &args), |pair| pair.1));
        }
        images.get(&term).copied().unwrap_or(term)
    }
}
