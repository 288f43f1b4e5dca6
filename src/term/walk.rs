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
        let mut images: Map<TermId, TermId> = bindings.iter().copied().collect();
        let open = images.values().filter(|&&image| self.has_variable(image)).count();
        self.instantiate_cached(body, &mut images, open, &mut Map::default())
    }

    /// `open` of the images hold a variable. All binders share `images`, so that a deep nest takes linear room.
    fn instantiate_cached(
        &mut self,
        term: TermId,
        images: &mut Map<TermId, TermId>,
        open: usize,
        done: &mut Map<TermId, TermId>,
    ) -> TermId {
        if !self.has_variable(term) {
            return term;
        }
        if let Some(&result) = images.get(&term).or_else(|| done.get(&term)) {
            return result;
        }
        let (op, mut args): (Op, Args) = (self.op(term), self.copy_args(term));
        let bound = op.bound_variables();
        let mut outside = 0;
        if bound > 0 {
            let variables: Args = args[..bound].into();
            let hidden: Vec<_> =
                variables.iter().filter_map(|variable| images.remove_entry(variable)).collect();
            let mut open = open - hidden.iter().filter(|&&(_, image)| self.has_variable(image)).count();
            // Only an image that holds a variable can be captured.
            if open > 0 {
                for variable in &mut args[..bound] {
                    let Op::Var(symbol) = self.op(*variable) else { continue };
                    let name = self.function(symbol).name.clone();
                    let renamed = self.variable(&name, self.sort_of(*variable));
                    if let Some(heading) = self.heading(*variable).cloned() {
                        self.set_heading(renamed, heading);
                    }
                    images.insert(std::mem::replace(variable, renamed), renamed);
                    open += 1;
                }
            }
            args[bound] = deep(|| self.instantiate_cached(args[bound], images, open, &mut Map::default()));
            variables.iter().for_each(|variable| _ = images.remove(variable));
            images.extend(hidden);
            outside = bound + 1;
        }
        for arg in &mut args[outside..] {
            *arg = deep(|| self.instantiate_cached(*arg, images, open, done));
        }
        let result = self.node(op, &args);
        done.insert(term, result);
        result
    }
}
