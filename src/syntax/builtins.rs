//! The built-in functions: their spellings, their sorts, and the operators they stand for.

use super::call::{Call, Checked};
use super::collections::Form;
use super::products;
use crate::term::{Args, BagOp, Op, SetOp, Sort, SortId, TermId};

/// How the arguments of a function are checked and combined.
#[derive(Clone, Copy)]
pub enum Builtin {
    Fixed(Op, &'static [SortId]),
    Connective(Op),
    Arithmetic(Op),
    LeftAssociative(Op, SortId),
    Implies,
    Minus,
    Quotient,
    Remainder,
    Abs,
    ToReal,
    IsInt,
    Equal,
    Distinct,
    Ite,
    /// A chain of comparisons.
    Ascending(Op),
    Descending(Op),
    Select,
    Store,
    Sum(Op, SortId),
    Power,
    Star,
    Tuple,
    Rounding,
    Collection(Form),
}

macro_rules! spellings {
    ($($($name:literal)|+ => $builtin:expr,)*) => {
        pub const NAMES: &[&str] = &[$($($name,)+)*];

        #[inline]
        pub fn named(name: &str) -> Option<Builtin> {
            use {Builtin::*, Form::*};
            match name {
                $($($name)|+ => Some($builtin),)*
                _ => None,
            }
        }
    };
}

const BOOL: SortId = SortId::BOOL;
const INT: SortId = SortId::INT;
const REAL: SortId = SortId::REAL;

spellings! {
    "true" => Fixed(Op::True, &[]),
    "false" => Fixed(Op::False, &[]),
    "not" => Fixed(Op::Not, &[BOOL]),
    "and" => Connective(Op::And),
    "or" => Connective(Op::Or),
    "xor" => LeftAssociative(Op::Xor, BOOL),
    "=>" | "implies" => Implies,
    "=" => Equal,
    "iff" => Fixed(Op::Eq, &[BOOL, BOOL]),
    "distinct" => Distinct,
    "ite" | "if" => Ite,
    "+" => Arithmetic(Op::Add),
    "*" => Arithmetic(Op::Mul),
    "-" => Minus,
    "div" => LeftAssociative(Op::Div, INT),
    "mod" => Fixed(Op::Mod, &[INT, INT]),
    "rem" => Remainder,
    "abs" => Abs,
    "/" => Quotient,
    "to_real" => ToReal,
    "to_int" => Fixed(Op::ToInt, &[REAL]),
    "is_int" => IsInt,
    "tuple" | "tuple.unit" => Tuple,
    "RNE" | "RNA" | "RTP" | "RTN" | "RTZ" => Rounding,
    "roundNearestTiesToEven" | "roundNearestTiesToAway" => Rounding,
    "roundTowardPositive" | "roundTowardNegative" | "roundTowardZero" => Rounding,
    "<=" => Ascending(Op::Le),
    "<" => Ascending(Op::Lt),
    ">=" => Descending(Op::Le),
    ">" => Descending(Op::Lt),
    "select" | "@" => Select,
    "store" => Store,
    "array.sum" => Sum(Op::Sum, INT),
    "array.count" => Sum(Op::Count, BOOL),
    "int.power-contains" => Power,
    "int.star-contains" => Star,
    "set.singleton" | "singleton" => Collection(Singleton),
    "set.insert" | "insert" => Collection(Insert),
    "set.range" => Fixed(Op::Set(SetOp::Range), &[INT, INT]),
    "set.union" | "union" => Collection(Combination(Op::Set(SetOp::Union))),
    "set.inter" | "set.intersect" | "intersection" => Collection(Combination(Op::Set(SetOp::Inter))),
    "set.minus" | "set.difference" | "setminus" => Collection(Combination(Op::Set(SetOp::Minus))),
    "set.subset" | "subset" => Collection(Inclusion(Op::Set(SetOp::Subset))),
    "set.member" | "set.in" | "member" => Collection(Lookup(Op::Set(SetOp::Member))),
    "set.card" | "set.size" | "card" => Collection(Unary(Op::Set(SetOp::Card))),
    "set.choose" => Collection(Unary(Op::Set(SetOp::Choose))),
    "set.complement" | "complement" => Collection(Unary(Op::Set(SetOp::Complement))),
    "set.is_empty" => Collection(IsEmpty),
    "set.is_singleton" => Collection(IsSingleton),
    "set.filter" => Collection(Filter(Op::Set(SetOp::Filter))),
    "set.all" => Collection(All(Op::Set(SetOp::Filter))),
    "set.some" => Collection(Any(Op::Set(SetOp::Filter))),
    "set.map" => Collection(Image(Op::Set(SetOp::Map))),
    "set.fold" => Collection(Fold(Op::Set(SetOp::Fold))),
    "bag.map" => Collection(Image(Op::Bag(BagOp::Map))),
    "bag.fold" => Collection(Fold(Op::Bag(BagOp::Fold))),
    "bag" => Collection(MakeBag),
    "bag.from-array" => Collection(BagFromArray),
    "bag.count" => Collection(Lookup(Op::Bag(BagOp::Count))),
    "bag.member" => Collection(BagMember),
    "bag.union_disjoint" => Collection(Combination(Op::Bag(BagOp::UnionDisjoint))),
    "bag.union_max" => Collection(Combination(Op::Bag(BagOp::UnionMax))),
    "bag.inter_min" => Collection(Combination(Op::Bag(BagOp::InterMin))),
    "bag.difference_subtract" => Collection(Combination(Op::Bag(BagOp::DifferenceSubtract))),
    "bag.difference_remove" => Collection(Combination(Op::Bag(BagOp::DifferenceRemove))),
    "bag.subbag" => Collection(Inclusion(Op::Bag(BagOp::Subbag))),
    "bag.setof" => Collection(Unary(Op::Bag(BagOp::SetOf))),
    "bag.card" => Collection(Unary(Op::Bag(BagOp::Card))),
    "bag.choose" => Collection(Unary(Op::Bag(BagOp::Choose))),
    "bag.filter" => Collection(Filter(Op::Bag(BagOp::Filter))),
    "bag.all" => Collection(All(Op::Bag(BagOp::Filter))),
    "bag.some" => Collection(Any(Op::Bag(BagOp::Filter))),
}

/// The functions of the Core theory, which no declaration or binder may hide.
#[inline]
pub fn is_core(name: &str) -> bool {
    matches!(name, "true" | "false" | "not" | "and" | "or" | "xor" | "=>" | "=" | "distinct" | "ite")
}

impl Call<'_> {
    pub fn build(&mut self, builtin: Builtin) -> Checked<TermId> {
        use Builtin::*;
        let op = match builtin {
            Fixed(op, sorts) => self.signature(sorts).map(|()| op)?,
            Connective(op) => self.rest(0, BOOL).map(|()| op)?,
            Arithmetic(op) => self.numbers(1).map(|()| op)?,
            LeftAssociative(op, sort) => {
                self.at_least(2)?;
                return self.rest(0, sort).map(|()| self.fold(op));
            }
            Implies => {
                self.at_least(2)?;
                self.rest(0, BOOL)?;
                let implication = |rest, premise| self.terms.node(Op::Implies, &[premise, rest]);
                return Ok(self.args.iter().copied().rev().reduce(implication).unwrap_or(TermId::TRUE));
            }
            Minus => return self.minus(),
            Quotient => return self.quotient(),
            Remainder => return self.remainder(),
            Abs => self.exactly(1).and_then(|()| self.numbers(1)).map(|()| Op::Abs)?,
            ToReal => return self.signature(&[REAL]).map(|()| self.args[0]),
            IsInt => return self.is_integer(),
            Equal => return self.uniform().map(|()| self.chain(Op::Eq, false)),
            Ascending(op) => return self.numbers(2).map(|()| self.chain(op, false)),
            Descending(op) => return self.numbers(2).map(|()| self.chain(op, true)),
            Distinct => self.uniform().map(|()| Op::Distinct)?,
            Ite => {
                self.exactly(3)?;
                self.expect(0, BOOL)?;
                self.alike(1).map(|()| Op::Ite)?
            }
            Select => {
                self.at_least(2)?;
                self.array(0)?;
                return self.select(self.args[0], 1);
            }
            Store => return self.store(),
            Sum(op, element) => self.sum(element).map(|()| op)?,
            Power => return self.power(2, Op::Power),
            Star => return self.power(1, Op::Star),
            Tuple => return Ok(products::tuple(self.terms, &self.args)),
            Rounding => return self.exactly(0).map(|()| products::rounding_mode(self.terms, self.name)),
            Collection(form) => return self.build_collection(form),
        };
        Ok(self.terms.node(op, &self.args))
    }

    /// Two or more arguments of one sort.
    #[inline]
    pub fn uniform(&mut self) -> Checked<()> {
        self.at_least(2)?;
        self.alike(0)
    }

    pub fn fold(&mut self, op: Op) -> TermId {
        self.args[1..].iter().fold(self.args[0], |left, &right| self.terms.node(op, &[left, right]))
    }

    fn chain(&mut self, op: Op, flipped: bool) -> TermId {
        let link =
            |pair: &[TermId]| self.terms.node(op, &[pair[usize::from(flipped)], pair[usize::from(!flipped)]]);
        let links: Args = self.args.windows(2).map(link).collect();
        if let [only] = links[..] { only } else { self.terms.node(Op::And, &links) }
    }

    /// Reads `array` at the arguments from `next` on.
    pub fn select(&mut self, mut array: TermId, mut next: usize) -> Checked<TermId> {
        while next < self.args.len() {
            let Sort::Array { index, .. } = *self.terms.sort(self.terms.sort_of(array)) else {
                return self.exactly(next).map(|()| array);
            };
            let index = self.index(index, &mut next)?;
            array = self.terms.node(Op::Select, &[array, index]);
        }
        Ok(array)
    }

    fn store(&mut self) -> Checked<TermId> {
        if self.args.len() < 3 {
            self.exactly(3)?;
        }
        let ((index, element), mut next) = (self.array(0)?, 1);
        let index = self.index(index, &mut next)?;
        self.exactly(next + 1)?;
        self.expect(next, element)?;
        Ok(self.terms.node(Op::Store, &[self.args[0], index, self.args[next]]))
    }

    /// Takes an index of `sort` from the arguments at `next`. A tuple may be given field by field.
    #[inline]
    fn index(&mut self, sort: SortId, next: &mut usize) -> Checked<TermId> {
        let first = *next;
        if self.sort(first) != sort
            && let Some(fields) = self.terms.tuple_fields(sort).filter(|fields| fields.len() > 1)
        {
            *next += fields.len();
            self.at_least(*next)?;
            (first..).zip(&*fields).try_for_each(|(argument, &field)| self.expect(argument, field))?;
            return Ok(products::tuple(self.terms, &self.args[first..*next]));
        }
        *next += 1;
        self.expect(first, sort).map(|()| self.args[first])
    }

    /// Checks a sum or a count. Reals may stand in for the integers of `element`.
    fn sum(&mut self, element: SortId) -> Checked<()> {
        if !matches!(self.args.len(), 1 | 3) {
            return self.wrong_arity("1 or 3 arguments");
        }
        let of_reals = element == INT && self.array(0).is_ok_and(|(_, found)| found == REAL);
        let element = if of_reals { REAL } else { element };
        if self.args.len() == 1 {
            return self.array_of(0, element);
        }
        let array = self.terms.intern_sort(Sort::Array { index: INT, element });
        self.signature(&[array, INT, INT])
    }

    /// A power or star atom, whose vector starts at argument `first`.
    fn power(&mut self, first: usize, op: fn(u32) -> Op) -> Checked<TermId> {
        self.at_least(first + 1)?;
        self.rest(1, INT)?;
        let dimension = self.args.len() - first;
        let (mut operands, mut formula) = (Vec::new(), self.args[0]);
        while let Sort::Array { index: INT, .. } = self.terms.sort(self.terms.sort_of(formula)) {
            let (variable, body) = match (self.terms.op(formula), self.terms.args(formula)) {
                (Op::Lambda, &[variable, body]) if !operands.contains(&variable) => (variable, body),
                _ => {
                    let variable = self.terms.variable("x", INT);
                    (variable, self.terms.node(Op::Select, &[formula, variable]))
                }
            };
            operands.push(variable);
            formula = body;
        }
        if operands.len() != dimension || self.terms.sort_of(formula) != BOOL {
            return self
                .wrong_sort(0, &format!("a predicate of {}", super::print::counted(dimension, "integer")));
        }
        operands.push(formula);
        operands.extend(&self.args[1..]);
        Ok(self.terms.node(op(dimension as u32), &operands))
    }
}
