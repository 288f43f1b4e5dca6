//! What occurs anywhere in a term, known without a walk.

use super::{Op, SortId, TermId, TermStore};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Features(u8);

const VARIABLE: u8 = 1;
const APPLICATION: u8 = 1 << 1;
const QUANTIFIER: u8 = 1 << 2;
const COLLECTION_OPERATOR: u8 = 1 << 3;
const COLLECTION_SORT: u8 = 1 << 4;

impl TermStore {
    pub(super) fn features_of(&self, op: Op, args: &[TermId], sort: SortId) -> Features {
        let own = match op {
            Op::Var(_) => VARIABLE,
            Op::Apply(_) if args.is_empty() => 0,
            Op::Apply(_) | Op::Select | Op::Construct(_) | Op::Field(_) | Op::Is(_) => APPLICATION,
            _ if op.is_quantifier() => QUANTIFIER,
            _ if op.is_collection() => COLLECTION_OPERATOR,
            _ => 0,
        };
        let brings_sort = matches!(op, Op::Apply(_) | Op::Var(_) | Op::ConstArray(_) | Op::Field(_));
        let own = if brings_sort && self.holds_collection(sort) { own | COLLECTION_SORT } else { own };
        Features(args.iter().fold(own, |all, &arg| all | self.features(arg).0))
    }

    #[inline]
    fn has(&self, term: TermId, features: u8) -> bool {
        self.features(term).0 & features != 0
    }

    /// Whether a bound variable occurs anywhere in the term, with or without its binder.
    pub fn has_variable(&self, term: TermId) -> bool {
        self.has(term, VARIABLE)
    }

    /// Whether the term applies a function, builds or opens a datatype, or reads an array.
    pub fn has_application(&self, term: TermId) -> bool {
        self.has(term, APPLICATION)
    }

    pub fn has_quantifier(&self, term: TermId) -> bool {
        self.has(term, QUANTIFIER)
    }

    /// Whether the term holds a lambda, a sum, a power atom, or an operator on sets or bags.
    pub fn has_collection_operator(&self, term: TermId) -> bool {
        self.has(term, COLLECTION_OPERATOR)
    }

    /// Whether the term holds such an operator, or a subterm whose sort involves a set or a bag.
    pub fn has_collection(&self, term: TermId) -> bool {
        self.has(term, COLLECTION_OPERATOR | COLLECTION_SORT)
    }

    /// Whether the term holds a collection or a quantifier.
    pub fn has_extension(&self, term: TermId) -> bool {
        self.has(term, COLLECTION_OPERATOR | COLLECTION_SORT | QUANTIFIER)
    }
}
