//! Traversal and substitution.

use super::{Args, Op, TermId, TermMap, TermStore};
use crate::base::{Map, deep};

impl TermStore {
    /// Every subterm of `roots` once, arguments before their parents.
    pub fn subterms(&self, roots: &[TermId]) -> Vec<TermId> {
        let mut seen = TermMap::default();
        let mut is_new = |&term: &TermId| seen.insert(term, ()).is_none();
        let mut found: Vec<TermId> = roots.iter().copied().filter(&mut is_new).collect();
        let mut next = 0;
        while let Some(&term) = found.get(next) {
            found.extend(self.args(term).iter().copied().filter(&mut is_new));
            next += 1;
        }
        seen.iter().map(|(term, ())| term).collect()
    }

    /// Replaces free variables by terms, without capture and without simplifying.
    pub fn instantiate(&mut self, body: TermId, bindings: &[(TermId, TermId)]) -> TermId {
        self.instantiate_cached(body, bindings, &mut bindings.iter().copied().collect())
    }

    fn instantiate_cached(
        &mut self,
        term: TermId,
        bindings: &[(TermId, TermId)],
        done: &mut Map<TermId, TermId>,
    ) -> TermId {
        if !self.has_variable(term) {
            return term;
        }
        if let Some(&result) = done.get(&term) {
            return result;
        }
        let (op, mut args): (Op, Args) = (self.op(term), self.copy_args(term));
        let bound = op.bound_variables();
        let mut outside = 0;
        if bound > 0 {
            let mut inner: Vec<(TermId, TermId)> =
                bindings.iter().copied().filter(|(variable, _)| !args[..bound].contains(variable)).collect();
            // Only a replacement that holds a variable can be captured.
            if inner.iter().any(|&(_, replacement)| self.has_variable(replacement)) {
                for variable in &mut args[..bound] {
                    let Op::Var(symbol) = self.op(*variable) else { continue };
                    let name = self.function(symbol).name.clone();
                    let renamed = self.variable(&name, self.sort_of(*variable));
                    if let Some(heading) = self.heading(*variable).cloned() {
                        self.set_heading(renamed, heading);
                    }
                    inner.push((std::mem::replace(variable, renamed), renamed));
                }
            }
            args[bound] = deep(|| self.instantiate(args[bound], &inner));
            outside = bound + 1;
        }
        for arg in &mut args[outside..] {
            *arg = deep(|| self.instantiate_cached(*arg, bindings, done));
        }
        let result = self.node(op, &args);
        done.insert(term, result);
        result
    }
}
