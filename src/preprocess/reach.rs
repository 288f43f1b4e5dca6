//! What global passes must keep their hands off, because a formula means more than its subterms show.

use crate::base::Set;
use crate::budget::{Budget, Stop};
use crate::term::{Op, TermId, TermMap, TermStore};

pub struct Reach {
    /// The subterms of formulas with collections, and of the bodies of the recursive functions in use.
    pinned: TermMap<()>,
    /// The terms that must stay in the problem: their value cannot be computed from a model afterwards, or they
    /// may match a trigger.
    needed: TermMap<()>,
}

impl Reach {
    pub fn of(terms: &TermStore, roots: &[TermId], budget: &Budget) -> Result<Reach, Stop> {
        let has_quantifier = roots.iter().any(|&root| terms.has_quantifier(root));
        let mut pending: Vec<TermId> =
            roots.iter().copied().filter(|&root| terms.has_collection(root)).collect();
        let mut opened = Set::default();
        let mut body_of = |term: TermId| match terms.op(term) {
            Op::Apply(function) => {
                terms.recursion(function).filter(|_| opened.insert(function)).map(|it| it.body)
            }
            _ => None,
        };
        let mut needed = TermMap::default();
        for term in terms.subterms(roots) {
            budget.tick()?;
            pending.extend(body_of(term));
            let is_needed = match terms.op(term) {
                Op::Apply(function) if terms.recursion(function).is_some() => true,
                Op::Construct(_) | Op::Field(_) | Op::Is(_) => true,
                _ => terms.has_extension(term) || (has_quantifier && terms.has_application(term)),
            };
            if is_needed || terms.args(term).iter().any(|arg| needed.contains_key(arg)) {
                needed.insert(term, ());
            }
        }
        let mut pinned = TermMap::default();
        while let Some(term) = pending.pop() {
            budget.tick()?;
            if pinned.insert(term, ()).is_none() {
                pending.extend(terms.args(term).iter().copied().chain(body_of(term)));
            }
        }
        Ok(Reach { pinned, needed })
    }

    /// Whether the constant must be neither eliminated nor permuted.
    pub fn is_pinned(&self, constant: TermId) -> bool {
        self.pinned.contains_key(&constant)
    }

    /// Whether the formula may be dropped in favour of a definition.
    pub fn can_define(&self, formula: TermId) -> bool {
        !self.needed.contains_key(&formula)
    }
}
