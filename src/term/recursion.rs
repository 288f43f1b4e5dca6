//! What recursive definitions bring into a formula.

use super::{Op, TermId, TermStore};
use crate::base::Set;

impl TermStore {
    /// The subterms of `roots`, and of the definitions of the recursive functions that they call.
    pub fn reachable(&self, roots: &[TermId]) -> Set<TermId> {
        let (mut pending, mut seen) = (roots.to_vec(), Set::default());
        while let Some(term) = pending.pop() {
            if seen.insert(term) {
                pending.extend(self.args(term));
                if let Op::Apply(function) = self.op(term) {
                    pending.extend(self.recursion(function).map(|recursion| recursion.body));
                }
            }
        }
        seen
    }
}
