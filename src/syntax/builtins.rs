//! The built-in functions: their spellings, their sorts, and the operators they stand for.

use super::call::{Call, Checked, Collection};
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
    /// Of one set or bag.
    Unary(Op),
    /// Of two sets or bags.
    Inclusion(Op),
    /// Of two or more sets or bags.
    Combination(Op),
    /// Of a member and a set or bag.
    Lookup(Op),
    /// Of a predicate and a set or bag, as are the next two.
    Filter(Op),
    All(Op),
    Any(Op),
    Singleton,
    Insert,
    IsEmpty,
    IsSingleton,
    MakeBag,
    BagMember,
    BagFromArray,
}

macro_rules! spellings {
    ($($($name:literal)|+ => $builtin:expr,)*) => {
        pub const NAMES: &[&str] = &[$($($name,)+)*];

        #[inline]
        pub fn named(name: &str) -> Option<Builtin> {
            use Builtin::*;
            match name {
                $($($name)|+ => Some($builtin),)*
                _ => None,
            }
        }
    };
}

const BOOL: SortId = SortId::BOOL;
const INT: SortId = SortId::INT;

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
    "ite" => Ite,
    "+" => Arithmetic(Op::Add),
    "*" => Arithmetic(Op::Mul),
    "-" => Minus,
    "div" => LeftAssociative(Op::Div, INT),
    "mod" => Fixed(Op::Mod, &[INT, INT]),
    "abs" => Fixed(Op::Abs, &[INT]),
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
    "set.singleton" | "singleton" => Singleton,
    "set.insert" | "insert" => Insert,
    "set.range" => Fixed(Op::Set(SetOp::Range), &[INT, INT]),
    "set.union" | "union" => Combination(Op::Set(SetOp::Union)),
    "set.inter" | "set.intersect" | "intersection" => Combination(Op::Set(SetOp::Inter)),
    "set.minus" | "set.difference" | "setminus" => Combination(Op::Set(SetOp::Minus)),
    "set.subset" | "subset" => Inclusion(Op::Set(SetOp::Subset)),
    "set.member" | "set.in" | "member" => Lookup(Op::Set(SetOp::Member)),
    "set.card" | "set.size" | "card" => Unary(Op::Set(SetOp::Card)),
    "set.choose" => Unary(Op::Set(SetOp::Choose)),
    "set.complement" | "complement" => Unary(Op::Set(SetOp::Complement)),
    "set.is_empty" => IsEmpty,
    "set.is_singleton" => IsSingleton,
    "set.filter" => Filter(Op::Set(SetOp::Filter)),
    "set.all" => All(Op::Set(SetOp::Filter)),
    "set.some" => Any(Op::Set(SetOp::Filter)),
    "bag" => MakeBag,
    "bag.from-array" => BagFromArray,
    "bag.count" => Lookup(Op::Bag(BagOp::Count)),
    "bag.member" => BagMember,
    "bag.union_disjoint" => Combination(Op::Bag(BagOp::UnionDisjoint)),
    "bag.union_max" => Combination(Op::Bag(BagOp::UnionMax)),
    "bag.inter_min" => Combination(Op::Bag(BagOp::InterMin)),
    "bag.difference_subtract" => Combination(Op::Bag(BagOp::DifferenceSubtract)),
    "bag.difference_remove" => Combination(Op::Bag(BagOp::DifferenceRemove)),
    "bag.subbag" => Inclusion(Op::Bag(BagOp::Subbag)),
    "bag.setof" => Unary(Op::Bag(BagOp::SetOf)),
    "bag.card" => Unary(Op::Bag(BagOp::Card)),
    "bag.choose" => Unary(Op::Bag(BagOp::Choose)),
    "bag.filter" => Filter(Op::Bag(BagOp::Filter)),
    "bag.all" => All(Op::Bag(BagOp::Filter)),
    "bag.some" => Any(Op::Bag(BagOp::Filter)),
}

/// The functions of the Core theory, which no declaration or binder may hide.
#[inline]
pub fn is_core(name: &str) -> bool {
    matches!(name, "true" | "false" | "not" | "and" | "or" | "xor" | "=>" | "=" | "distinct" | "ite")
}

fn kind_of(op: Op) -> Collection {
    if let Op::Set(_) = op { Collection::Set } else { Collection::Bag }
}

impl Call<'_> {
    pub fn build(&mut self, builtin: Builtin) -> Checked<TermId> {
        use Builtin::*;
        let args = self.args;
        let op = match builtin {
            Fixed(op, sorts) => self.signature(sorts).map(|()| op)?,
            Connective(op) => self.rest(0, BOOL).map(|()| op)?,
            Arithmetic(op) => self.uniform(1, Some(INT)).map(|()| op)?,
            LeftAssociative(op, sort) => return self.uniform(2, Some(sort)).map(|()| self.fold(op)),
            Implies => {
                self.uniform(2, Some(BOOL))?;
                let (premises, last) = (args[..args.len() - 1].iter().rev(), args[args.len() - 1]);
                return Ok(
                    premises.fold(last, |rest, &premise| self.terms.node(Op::Implies, &[premise, rest]))
                );
            }
            Minus => {
                self.uniform(1, Some(INT))?;
                match self.terms.as_numeral(args[0]) {
                    _ if args.len() > 1 => return Ok(self.fold(Op::Sub)),
                    Some(number) => return Ok(self.terms.numeral(-number)),
                    None => Op::Neg,
                }
            }
            Equal => return self.uniform(2, None).map(|()| self.chain(Op::Eq, false)),
            Ascending(op) => return self.uniform(2, Some(INT)).map(|()| self.chain(op, false)),
            Descending(op) => return self.uniform(2, Some(INT)).map(|()| self.chain(op, true)),
            Distinct => self.uniform(2, None).map(|()| Op::Distinct)?,
            Ite => {
                self.exactly(3)?;
                self.signature(&[BOOL, self.sort(1), self.sort(1)]).map(|()| Op::Ite)?
            }
            Select => {
                self.at_least(2)?;
                self.array(0)?;
                return self.select(args[0], 1);
            }
            Store => {
                self.exactly(3)?;
                let (index, element) = self.array(0)?;
                self.signature(&[self.sort(0), index, element]).map(|()| Op::Store)?
            }
            Sum(op, element) => match args.len() {
                1 => self.summable(0, element).map(|_| op)?,
                3 => {
                    let array = self.terms.intern_sort(Sort::Array { index: INT, element });
                    self.signature(&[array, INT, INT]).map(|()| op)?
                }
                _ => return self.wrong_arity("1 or 3 arguments"),
            },
            Power => return self.power(2, Op::Power),
            Star => return self.power(1, Op::Star),
            _ => return self.build_collection(builtin),
        };
        Ok(self.terms.node(op, args))
    }

    fn build_collection(&mut self, builtin: Builtin) -> Checked<TermId> {
        use Builtin::*;
        let args = self.args;
        let op = match builtin {
            Unary(op) => self.exactly(1).and_then(|()| self.collection(0, kind_of(op))).map(|_| op)?,
            Inclusion(op) => return self.exactly(2).and_then(|()| self.build(Combination(op))),
            Combination(op) => {
                self.at_least(2)?;
                self.collection(0, kind_of(op))?;
                return self.uniform(2, None).map(|()| self.fold(op));
            }
            Lookup(op) => {
                self.exactly(2)?;
                self.expect(0, self.collection(1, kind_of(op))?).map(|()| op)?
            }
            Filter(op) => {
                self.exactly(2)?;
                let index = self.collection(1, kind_of(op))?;
                let predicate = self.terms.intern_sort(Sort::Array { index, element: BOOL });
                self.expect(0, predicate).map(|()| op)?
            }
            All(op) => return self.build(Filter(op)).map(|kept| self.terms.node(Op::Eq, &[kept, args[1]])),
            Any(op) => {
                let kept = self.build(Filter(op))?;
                let none = self.emptiness(kept, kind_of(op));
                return Ok(self.terms.node(Op::Not, &[none]));
            }
            Singleton => {
                self.exactly(1)?;
                self.member_sort(0, self.sort(0)).map(|_| Op::Set(SetOp::Singleton))?
            }
            Insert => {
                self.at_least(2)?;
                let last = args.len() - 1;
                let member = self.collection(last, Collection::Set)?;
                return (0..last).rev().try_fold(args[last], |set, argument| {
                    self.expect(argument, member)?;
                    let singleton = self.terms.node(Op::Set(SetOp::Singleton), &[args[argument]]);
                    Ok(self.terms.node(Op::Set(SetOp::Union), &[singleton, set]))
                });
            }
            IsEmpty => {
                self.exactly(1)?;
                return self.collection(0, Collection::Set).map(|_| self.emptiness(args[0], Collection::Set));
            }
            IsSingleton => {
                let size = self.build(Unary(Op::Set(SetOp::Card)))?;
                return Ok(self.terms.node(Op::Eq, &[size, TermId::ONE]));
            }
            MakeBag => {
                self.exactly(2)?;
                self.signature(&[self.member_sort(0, self.sort(0))?, INT]).map(|()| Op::Bag(BagOp::Make))?
            }
            BagMember => {
                let count = self.build(Lookup(Op::Bag(BagOp::Count)))?;
                return Ok(self.terms.node(Op::Le, &[TermId::ONE, count]));
            }
            BagFromArray => {
                self.exactly(1).and_then(|()| self.summable(0, INT)).map(|_| Op::Bag(BagOp::FromArray))?
            }
            _ => return self.build(builtin),
        };
        Ok(self.terms.node(op, args))
    }

    /// At least `fewest` arguments, all of `sort` or else of the first one's.
    #[inline]
    fn uniform(&self, fewest: usize, sort: Option<SortId>) -> Checked<()> {
        self.at_least(fewest)?;
        self.rest(0, sort.unwrap_or_else(|| self.sort(0)))
    }

    fn fold(&mut self, op: Op) -> TermId {
        self.args[1..].iter().fold(self.args[0], |left, &right| self.terms.node(op, &[left, right]))
    }

    fn chain(&mut self, op: Op, flipped: bool) -> TermId {
        let link =
            |pair: &[TermId]| self.terms.node(op, &[pair[usize::from(flipped)], pair[usize::from(!flipped)]]);
        let links: Args = self.args.windows(2).map(link).collect();
        if let [only] = links[..] { only } else { self.terms.node(Op::And, &links) }
    }

    /// Reads `array` at the arguments from `first` on, one dimension each.
    pub fn select(&mut self, array: TermId, first: usize) -> Checked<TermId> {
        (first..self.args.len()).try_fold(array, |array, argument| {
            let Sort::Array { index, .. } = *self.terms.sort(self.terms.sort_of(array)) else {
                return self.exactly(argument).map(|()| array);
            };
            self.expect(argument, index)?;
            Ok(self.terms.node(Op::Select, &[array, self.args[argument]]))
        })
    }

    fn emptiness(&mut self, collection: TermId, kind: Collection) -> TermId {
        let sort = self.terms.sort_of(collection);
        let empty =
            if kind == Collection::Set { Op::Set(SetOp::Empty(sort)) } else { Op::Bag(BagOp::Empty(sort)) };
        let empty = self.terms.node(empty, &[]);
        self.terms.node(Op::Eq, &[collection, empty])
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
