//! Free variables, and replacement that changes nothing else.
//!
//! Unlike `TermStore::instantiate`, this never enters a closed subterm, so chains of lambdas stay cheap. Nor does it
//! rename, so the checker of certificates arrives at the same term.

use smallvec::SmallVec;

use super::{Op, TermId, TermStore};
use crate::base::{Map, deep};

type Variables = SmallVec<[TermId; 2]>;

#[derive(Clone, Default)]
pub struct Binders {
    free: Map<TermId, Variables>,
    has_free_constants: bool,
}

impl Binders {
    /// Counts `constant` as a variable. No term that holds it may have been seen.
    pub fn treat_as_free(&mut self, constant: TermId) {
        self.free.insert(constant, Variables::from_elem(constant, 1));
        self.has_free_constants = true;
    }

    pub fn free(&mut self, terms: &TermStore, term: TermId) -> Variables {
        if !terms.has_variable(term) && !self.has_free_constants {
            return Variables::new();
        }
        if let Some(known) = self.free.get(&term) {
            return known.clone();
        }
        let (args, bound) = (terms.args(term), terms.op(term).bound_variables());
        let mut free = Variables::from_elem(term, usize::from(matches!(terms.op(term), Op::Var(_))));
        for (position, &arg) in args.iter().enumerate().skip(bound) {
            let inner = deep(|| self.free(terms, arg));
            free.extend(inner.into_iter().filter(|it| position > bound || !args[..bound].contains(it)));
        }
        free.sort_unstable();
        free.dedup();
        self.free.insert(term, free.clone());
        free
    }

    pub fn is_closed(&mut self, terms: &TermStore, term: TermId) -> bool {
        self.free(terms, term).is_empty()
    }

    /// `term` with `value` for a free variable. No binder in the term may bind a variable of the value.
    pub fn bind(&mut self, terms: &mut TermStore, term: TermId, variable: TermId, value: TermId) -> TermId {
        let mut done = Map::from_iter([(variable, value)]);
        rewrite(terms, term, &mut done, &mut |terms, term| self.free(terms, term).contains(&variable))
    }
}

/// Replaces the keys of `done` by their values, within the subterms that `enters` picks.
pub fn rewrite(
    terms: &mut TermStore,
    term: TermId,
    done: &mut Map<TermId, TermId>,
    enters: &mut impl FnMut(&TermStore, TermId) -> bool,
) -> TermId {
    if let Some(&image) = done.get(&term) {
        return image;
    }
    if terms.args(term).is_empty() || !enters(terms, term) {
        return term;
    }
    let (op, mut args) = (terms.op(term), terms.copy_args(term));
    let bound = op.bound_variables();
    let is_hidden = args[..bound].iter().any(|variable| done.contains_key(variable));
    for arg in &mut args[bound + usize::from(is_hidden)..] {
        *arg = deep(|| rewrite(terms, *arg, done, enters));
    }
    let image = terms.node(op, &args);
    done.insert(term, image);
    image
}
