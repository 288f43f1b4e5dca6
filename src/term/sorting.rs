//! The sort of a term, from its operator and arguments.

use smallvec::SmallVec;

use super::{BagOp, Op, SetOp, Sort, SortId, TermId, TermStore};

impl TermStore {
    /// The index and element sorts of an array, set or bag sort.
    pub fn array_sorts(&self, sort: SortId) -> (SortId, SortId) {
        self.sort(sort).as_array().expect("the sort was checked to be an array, set or bag")
    }

    pub(super) fn holds_collection(&self, sort: SortId) -> bool {
        let mut pending: SmallVec<[SortId; 4]> = smallvec::smallvec![sort];
        while let Some(sort) = pending.pop() {
            match *self.sort(sort) {
                Sort::Set(_) | Sort::Bag(_) => return true,
                Sort::Array { index, element } => pending.extend([index, element]),
                _ => {}
            }
        }
        false
    }

    pub(super) fn result_sort(&mut self, op: Op, args: &[TermId]) -> SortId {
        use Op::*;
        let of = |position: usize| self.sort_of(args[position]);
        match op {
            True | False | Not | And | Or | Xor | Implies | Eq | Distinct | Le | Lt => SortId::BOOL,
            Forall | Exists | Guided | Trigger | NoTrigger | Power(_) | Star(_) | Is(_) => SortId::BOOL,
            Set(SetOp::Member | SetOp::Subset) | Bag(BagOp::Subbag) => SortId::BOOL,
            Numeral(_) | Div | Mod | ToInt | Count => SortId::INT,
            Ratio(_) | Quotient | ToReal => SortId::REAL,
            Add | Mul | Neg | Sub | Abs => of(0),
            Sum => self.array_sorts(of(0)).1,
            Set(SetOp::Card) | Bag(BagOp::Card | BagOp::Count) => SortId::INT,
            Apply(function) | Var(function) | Construct(function) | Field(function) => {
                self.function(function).result
            }
            ConstArray(sort) | Set(SetOp::Empty(sort) | SetOp::Universe(sort)) | Bag(BagOp::Empty(sort)) => {
                sort
            }
            Ite | Set(SetOp::Filter | SetOp::Fold) | Bag(BagOp::Filter | BagOp::Fold) => of(1),
            Select => self.array_sorts(of(0)).1,
            Set(SetOp::Choose) | Bag(BagOp::Choose) => self.array_sorts(of(0)).0,
            Lambda => self.intern_sort(Sort::Array { index: of(0), element: of(1) }),
            Set(SetOp::Singleton | SetOp::Range) => self.intern_sort(Sort::Set(of(0))),
            Bag(BagOp::Make) => self.intern_sort(Sort::Bag(of(0))),
            Bag(BagOp::FromArray) => self.intern_sort(Sort::Bag(self.array_sorts(of(0)).0)),
            Set(SetOp::FromArray) => self.intern_sort(Sort::Set(self.array_sorts(of(0)).0)),
            Set(SetOp::Map) => self.intern_sort(Sort::Set(self.array_sorts(of(0)).1)),
            Bag(BagOp::Map) => self.intern_sort(Sort::Bag(self.array_sorts(of(0)).1)),
            Store | Set(_) | Bag(_) => of(0),
        }
    }
}
