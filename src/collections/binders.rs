//! Free variables, and their replacement by closed terms.

use smallvec::SmallVec;

use crate::base::{Map, deep};
use crate::term::{TermId, TermStore};

type Variables = SmallVec<[TermId; 2]>;

/// Unlike `TermStore::instantiate`, never enters a closed subterm, so chains of lambdas stay cheap.
#[derive(Default)]
pub(super) struct Binders {
    free: Map<TermId, Variables>,
}

impl Binders {
    pub fn free(&mut self, terms: &TermStore, term: TermId) -> Variables {
        if !terms.has_variable(term) {
            return Variables::new();
        }
        if let Some(known) = self.free.get(&term) {
            return known.clone();
        }
        let (args, bound) = (terms.args(term), terms.op(term).bound_variables());
        let mut free = Variables::from_elem(term, usize::from(args.is_empty()));
        for (position, &arg) in args.iter().enumerate().skip(bound) {
            let inner = deep(|| self.free(terms, arg));
            free.extend(inner.into_iter().filter(|v| position > bound || !args[..bound].contains(v)));
        }
        free.sort_unstable();
        free.dedup();
        self.free.insert(term, free.clone());
        free
    }

    pub fn is_closed(&mut self, terms: &TermStore, term: TermId) -> bool {
        self.free(terms, term).is_empty()
    }

    /// `body` with the closed term `value` for `variable`.
    pub fn bind(&mut self, terms: &mut TermStore, body: TermId, variable: TermId, value: TermId) -> TermId {
        self.replace(terms, body, variable, &mut [(variable, value)].into_iter().collect())
    }

    fn replace(
        &mut self,
        terms: &mut TermStore,
        term: TermId,
        variable: TermId,
        done: &mut Map<TermId, TermId>,
    ) -> TermId {
        if let Some(&image) = done.get(&term) {
            return image;
        }
        if !self.free(terms, term).contains(&variable) {
            return term;
        }
        let (op, mut args) = (terms.op(term), terms.copy_args(term));
        let bound = op.bound_variables();
        let in_scope = bound + usize::from(args[..bound].contains(&variable));
        for arg in &mut args[in_scope..] {
            *arg = deep(|| self.replace(terms, *arg, variable, done));
        }
        let image = terms.node(op, &args);
        done.insert(term, image);
        image
    }
}
