//! Closed terms for bound variables, with simplification on the way up.

use super::{Args, Op, TermId, TermStore};
use crate::base::{Map, deep};

impl TermStore {
    /// The body of a chain of quantifiers, with `values` for its leading variables.
    pub fn open_quantifier(&mut self, quantifier: TermId, values: &[TermId]) -> TermId {
        let (mut body, mut images) = (quantifier, Map::default());
        for &value in values {
            debug_assert!(
                self.op(body) == self.op(quantifier)
                    && self.sort_of(self.args(body)[0]) == self.sort_of(value)
            );
            images.insert(self.args(body)[0], value);
            body = self.args(body)[1];
        }
        self.close_over(self.unguided(body), &mut images)
    }

    pub fn unguided(&self, body: TermId) -> TermId {
        if self.op(body) == Op::Guided { self.args(body)[0] } else { body }
    }

    /// Replaces variables by their `images`, which are closed and so cannot be captured. The map grows by the
    /// subterms done. What stands under a binder keeps its shape, since triggers are read from it.
    pub fn close_over(&mut self, term: TermId, images: &mut Map<TermId, TermId>) -> TermId {
        if !self.has_variable(term) {
            return term;
        }
        if let Some(&image) = images.get(&term) {
            return image;
        }
        let (op, before) = (self.op(term), self.copy_args(term));
        let image = deep(|| {
            if op.bound_variables() > 0 {
                return self.replace_under_binder(term, images, &mut Map::default());
            }
            let mut args: Args = before.iter().map(|&arg| self.close_over(arg, images)).collect();
            if matches!(op, Op::Apply(_) | Op::Select | Op::Store | Op::Construct(_)) {
                args.iter_mut().for_each(|arg| *arg = self.flattened(*arg));
            }
            if args.is_empty() { term } else { self.build(op, &args) }
        });
        images.insert(term, image);
        image
    }

    /// One form for equal integer sums, so that congruence sees `f(i + 1 - 1)` as `f(i)`.
    pub fn flattened(&mut self, term: TermId) -> TermId {
        if self.sort_of(term) == super::SortId::INT
            && matches!(self.op(term), Op::Add | Op::Mul | Op::Sub | Op::Neg)
        {
            return self.linear_term(&self.linear(term));
        }
        term
    }

    fn replace_under_binder(
        &mut self,
        term: TermId,
        images: &Map<TermId, TermId>,
        done: &mut Map<TermId, TermId>,
    ) -> TermId {
        if !self.has_variable(term) {
            return term;
        }
        if matches!(self.op(term), Op::Var(_)) {
            return images.get(&term).copied().unwrap_or(term);
        }
        if let Some(&image) = done.get(&term) {
            return image;
        }
        let (op, mut args) = (self.op(term), self.copy_args(term));
        let (bound, mut outside) = (op.bound_variables(), 0);
        if args[..bound].iter().any(|variable| images.contains_key(variable)) {
            let mut inner = images.clone();
            args[..bound].iter().for_each(|variable| _ = inner.remove(variable));
            args[bound] = deep(|| self.replace_under_binder(args[bound], &inner, &mut Map::default()));
            outside = bound + 1;
        }
        for arg in &mut args[outside..] {
            *arg = deep(|| self.replace_under_binder(*arg, images, done));
        }
        let image = self.node(op, &args);
        done.insert(term, image);
        image
    }
}
