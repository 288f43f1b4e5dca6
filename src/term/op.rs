//! The operators of terms. The comment on each gives its arguments.

use super::SortId;
use super::store::{FunId, NumeralId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    True,
    False,
    Not,
    /// Any number of arguments.
    And,
    /// Any number of arguments.
    Or,
    /// `[p, q]`
    Xor,
    /// `[p, q]`
    Implies,
    /// `[a, b]`, of any one sort.
    Eq,
    /// Two or more arguments.
    Distinct,
    /// `[condition, then, else]`
    Ite,
    Numeral(NumeralId),
    /// One or more arguments.
    Add,
    /// One or more arguments, which need not be constant.
    Mul,
    Neg,
    /// `[a, b]`
    Sub,
    /// `[a, b]`; `Hidden::DivByZero` of `a` when `b` is 0.
    Div,
    /// `[a, b]`; `Hidden::ModByZero` of `a` when `b` is 0.
    Mod,
    Abs,
    /// `[a, b]`
    Le,
    /// `[a, b]`
    Lt,
    /// A declared function at its arguments, or a declared constant.
    Apply(FunId),
    /// A bound variable. The `FunId` gives its name and sort.
    Var(FunId),
    /// `[array, index]`
    Select,
    /// `[array, index, element]`
    Store,
    /// `[element]`, with the sort of the array.
    ConstArray(SortId),
    /// `[variable, body]`
    Lambda,
    /// `[variable, body]`
    Forall,
    /// `[variable, body]`
    Exists,
    /// `[array]` or `[array, lo, hi]`
    Sum,
    /// `[array]` or `[array, lo, hi]`
    Count,
    /// `[x1 .. xd, F, k, u1 .. ud]`, with `d`. The variables are bound in `F` only.
    Power(u32),
    /// `[x1 .. xd, F, u1 .. ud]`, with `d`. The variables are bound in `F` only.
    Star(u32),
    Set(SetOp),
    Bag(BagOp),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SetOp {
    /// With the sort of the set.
    Empty(SortId),
    /// With the sort of the set. Its value is that of `Hidden::Universe`.
    Universe(SortId),
    Singleton,
    /// `[lo, hi]`, both included.
    Range,
    /// `[s, t]`, as are `Inter`, `Minus` and `Subset`.
    Union,
    Inter,
    Minus,
    Subset,
    Complement,
    /// `[element, set]`
    Member,
    Card,
    /// `Hidden::Choose` of the set, which is a member if there is one.
    Choose,
    /// `[predicate, set]`; the predicate is a Boolean array.
    Filter,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BagOp {
    /// With the sort of the bag.
    Empty(SortId),
    /// `[element, count]`; empty if the count is not positive.
    Make,
    /// `[array]`: the positive elements of an integer array as counts.
    FromArray,
    /// `[a, b]`, as are the next five.
    UnionDisjoint,
    UnionMax,
    InterMin,
    DifferenceSubtract,
    DifferenceRemove,
    Subbag,
    SetOf,
    /// `[element, bag]`
    Count,
    Card,
    /// `Hidden::Choose` of the bag, which is a member if there is one.
    Choose,
    /// `[predicate, bag]`; the predicate is a Boolean array.
    Filter,
}

impl Op {
    /// How many leading arguments are variables that the next argument binds.
    pub fn bound_variables(self) -> usize {
        match self {
            Op::Lambda | Op::Forall | Op::Exists => 1,
            Op::Power(dimension) | Op::Star(dimension) => dimension as usize,
            _ => 0,
        }
    }

    /// Whether the operator lies beyond quantifier-free arrays, functions and arithmetic.
    pub fn is_extension(self) -> bool {
        self.bound_variables() > 0 || matches!(self, Op::Sum | Op::Count | Op::Set(_) | Op::Bag(_))
    }
}
