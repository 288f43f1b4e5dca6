//! The operators of terms. The comment on each gives its arguments.

use super::SortId;
use crate::base::index_type;

index_type!(
    /// A declared function or constant, a constructor, a selector or a bound variable.
    FunId
);
index_type!(NumeralId);
index_type!(RatioId);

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
    /// A constant of sort `Real`.
    Ratio(RatioId),
    /// One or more arguments. Here and in the comparisons, all are integers or all are reals.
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
    /// `[a, b]` of reals; `Hidden::QuotientByZero` of `a` when `b` is 0.
    Quotient,
    /// `[integer]`
    ToReal,
    /// `[real]`: its floor.
    ToInt,
    Abs,
    /// `[a, b]`
    Le,
    /// `[a, b]`
    Lt,
    /// A declared function at its arguments, or a declared constant.
    Apply(FunId),
    /// A bound variable. The `FunId` gives its name and sort.
    Var(FunId),
    /// A constructor at its fields.
    Construct(FunId),
    /// `[value]`, with a selector. On another constructor's values it is the model's function for the selector.
    Field(FunId),
    /// `[value]`, with a constructor.
    Is(FunId),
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
    /// `[formula, trigger ...]`, which means the formula. It stands only as the body of a quantifier.
    Guided,
    /// The terms of one `:pattern`. It has no value.
    Trigger,
    /// `[term]`: a `:no-pattern`. It has no value.
    NoTrigger,
    /// `[array]` or `[array, lo, hi]`, of integers or reals.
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
    /// `[predicate]`: the indices at which a Boolean array holds. It states that they are finitely many.
    FromArray,
    /// `[function, set]`; the function is an array.
    Map,
    /// `[function, start, set]`; the function is an array from members to arrays over the accumulator.
    Fold,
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
    /// `[function, bag]`, as for sets.
    Map,
    /// `[function, start, bag]`, as for sets.
    Fold,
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

    pub fn is_quantifier(self) -> bool {
        matches!(self, Op::Forall | Op::Exists)
    }

    /// Whether only the reduction of sums gives the operator its meaning.
    pub fn is_collection(self) -> bool {
        use Op::*;
        matches!(self, Lambda | Power(_) | Star(_) | Sum | Count | Set(_) | Bag(_))
    }
}
