//! Free variables, and their replacement by closed terms.

use smallvec::SmallVec;

use crate::base::{Map, deep};
use crate::term::{SortId, TermId, TermStore};

type Variables = SmallVec<[TermId; 2]>;

/// Unlike `TermStore::instantiate`, never enters a closed subterm, so chains of lambdas stay cheap.
#[derive(Clone, Default)]
pub(super) struct Binders {
    free: Map<TermId, Variables>,
    /// Each term's canonical form, and how many variables are bound on its deepest path.
    canonical: Map<TermId, (TermId, usize)>,
    /// The canonical variables, by that height and their sort.
    variables: Map<(usize, SortId), TermId>,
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

    /// `body` with `value`, which no binder in it can capture, for `variable`.
    pub fn bind(&mut self, terms: &mut TermStore, body: TermId, variable: TermId, value: TermId) -> TermId {
        self.replace(terms, body, variable, &mut [(variable, value)].into_iter().collect())
    }

    /// The one term that stands for all that differ from `term` in the names of bound variables only.
    pub fn canonical(&mut self, terms: &mut TermStore, term: TermId) -> TermId {
        self.rename(terms, term).0
    }

    /// A variable is named by the height of its binder, so none that is bound further in can capture it.
    fn rename(&mut self, terms: &mut TermStore, term: TermId) -> (TermId, usize) {
        if !terms.has_variable(term) {
            return (term, 0);
        }
        if let Some(&known) = self.canonical.get(&term) {
            return known;
        }
        let (op, mut args, mut height) = (terms.op(term), terms.copy_args(term), 0);
        for arg in &mut args {
            let (renamed, below) = deep(|| self.rename(terms, *arg));
            (*arg, height) = (renamed, height.max(below));
        }
        let bound = op.bound_variables();
        // Two steps, since a variable may already have the name that another is to get.
        let stand_ins: Variables = (0..bound).map(|at| terms.variable("", terms.sort_of(args[at]))).collect();
        for (at, &stand_in) in stand_ins.iter().enumerate() {
            args[bound] = self.bind(terms, args[bound], args[at], stand_in);
        }
        for (at, &stand_in) in stand_ins.iter().enumerate() {
            let (sort, free) = (terms.sort_of(stand_in), self.free(terms, args[bound]));
            args[at] = loop {
                height += 1;
                let name = *self.variables.entry((height, sort)).or_insert_with(|| terms.variable("i", sort));
                if !free.contains(&name) {
                    break name;
                }
            };
            args[bound] = self.bind(terms, args[bound], stand_in, args[at]);
        }
        let renamed = (terms.node(op, &args), height);
        self.canonical.insert(term, renamed);
        renamed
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
