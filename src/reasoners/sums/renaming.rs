//! One name for each bound variable, so that sums that differ only in those are one term.

use crate::base::{Map, deep};
use crate::budget::{Budget, Stop};
use crate::term::{Args, Binders, SortId, TermId, TermStore};

#[derive(Clone, Default)]
pub(super) struct Renaming {
    /// Each term's canonical form, and how many variables are bound on its deepest path.
    canonical: Map<TermId, (TermId, usize)>,
    /// The canonical variables, by that height and their sort.
    variables: Map<(usize, SortId), TermId>,
}

impl Renaming {
    /// The one term that stands for all that differ from `term` in the names of bound variables only.
    pub fn canonical(
        &mut self,
        terms: &mut TermStore,
        binders: &mut Binders,
        term: TermId,
        budget: &Budget,
    ) -> Result<TermId, Stop> {
        Ok(self.rename(terms, binders, term, budget)?.0)
    }

    /// A variable is named by the height of its binder, so none that is bound further in can capture it.
    fn rename(
        &mut self,
        terms: &mut TermStore,
        binders: &mut Binders,
        term: TermId,
        budget: &Budget,
    ) -> Result<(TermId, usize), Stop> {
        if !terms.has_variable(term) {
            return Ok((term, 0));
        }
        if let Some(&known) = self.canonical.get(&term) {
            return Ok(known);
        }
        let (op, mut args, mut height) = (terms.op(term), terms.copy_args(term), 0);
        for arg in &mut args {
            let (renamed, below) = deep(|| self.rename(terms, binders, *arg, budget))?;
            (*arg, height) = (renamed, height.max(below));
        }
        let bound = op.bound_variables();
        // A binder's whole body is rewritten.
        if bound > 0 {
            budget.check()?
        } else {
            budget.tick()?
        }
        // Two steps, since a variable may already have the name that another is to get.
        let stand_ins: Args = (0..bound).map(|at| terms.variable("", terms.sort_of(args[at]))).collect();
        for (at, &stand_in) in stand_ins.iter().enumerate() {
            args[bound] = binders.bind(terms, args[bound], args[at], stand_in);
        }
        for (at, &stand_in) in stand_ins.iter().enumerate() {
            let (sort, free) = (terms.sort_of(stand_in), binders.free(terms, args[bound]));
            args[at] = loop {
                height += 1;
                let name = *self.variables.entry((height, sort)).or_insert_with(|| terms.variable("i", sort));
                if !free.contains(&name) {
                    break name;
                }
            };
            args[bound] = binders.bind(terms, args[bound], stand_in, args[at]);
        }
        let renamed = (terms.node(op, &args), height);
        self.canonical.insert(term, renamed);
        Ok(renamed)
    }
}
