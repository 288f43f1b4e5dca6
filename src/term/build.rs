//! Constructors that simplify locally. Each costs time in its arguments only, never in their depth.

use super::{Args, Op, SortId, TermId, TermStore};
use crate::number::Int;

impl TermStore {
    pub fn boolean(&self, value: bool) -> TermId {
        if value { TermId::TRUE } else { TermId::FALSE }
    }

    pub fn not(&mut self, formula: TermId) -> TermId {
        match self.op(formula) {
            Op::True => TermId::FALSE,
            Op::False => TermId::TRUE,
            Op::Not => self.args(formula)[0],
            _ => self.node(Op::Not, &[formula]),
        }
    }

    pub fn and(&mut self, formulas: &[TermId]) -> TermId {
        self.junction(Op::And, TermId::TRUE, TermId::FALSE, formulas)
    }

    pub fn or(&mut self, formulas: &[TermId]) -> TermId {
        self.junction(Op::Or, TermId::FALSE, TermId::TRUE, formulas)
    }

    fn junction(&mut self, op: Op, neutral: TermId, absorbing: TermId, formulas: &[TermId]) -> TermId {
        let mut kept: Args = formulas.iter().copied().filter(|&formula| formula != neutral).collect();
        kept.sort_unstable();
        kept.dedup();
        let absorbs = |&formula: &TermId| {
            formula == absorbing
                || (self.op(formula) == Op::Not && kept.binary_search(&self.args(formula)[0]).is_ok())
        };
        match kept[..] {
            _ if kept.iter().any(absorbs) => absorbing,
            [] => neutral,
            [only] => only,
            _ => self.node(op, &kept),
        }
    }

    pub fn implies(&mut self, premise: TermId, conclusion: TermId) -> TermId {
        let escape = self.not(premise);
        self.or(&[escape, conclusion])
    }

    /// Equality at any sort.
    pub fn equal(&mut self, a: TermId, b: TermId) -> TermId {
        let (a, b) = (a.min(b), a.max(b));
        match a {
            _ if a == b => TermId::TRUE,
            TermId::TRUE => b,
            TermId::FALSE => self.not(b),
            _ if self.op(b) == Op::Not && self.args(b)[0] == a => TermId::FALSE,
            _ if self.as_numeral(a).is_some() && self.as_numeral(b).is_some() => TermId::FALSE,
            _ => self.node(Op::Eq, &[a, b]),
        }
    }

    pub fn differ(&mut self, a: TermId, b: TermId) -> TermId {
        let equal = self.equal(a, b);
        self.not(equal)
    }

    pub fn ite(&mut self, condition: TermId, then: TermId, otherwise: TermId) -> TermId {
        if self.op(condition) == Op::Not {
            return crate::base::deep(|| self.ite(self.args(condition)[0], otherwise, then));
        }
        let branch = |term: TermId, position: usize| match self.args(term) {
            args if self.op(term) == Op::Ite && args[0] == condition => args[position],
            _ => term,
        };
        let (then, otherwise) = (branch(then, 1), branch(otherwise, 2));
        if condition == TermId::TRUE || then == otherwise {
            then
        } else if condition == TermId::FALSE {
            otherwise
        } else if then == TermId::TRUE || then == condition {
            self.or(&[condition, otherwise])
        } else if otherwise == TermId::FALSE || otherwise == condition {
            self.and(&[condition, then])
        } else if otherwise == TermId::TRUE {
            self.implies(condition, then)
        } else if then == TermId::FALSE {
            let negated = self.not(condition);
            self.and(&[negated, otherwise])
        } else {
            self.node(Op::Ite, &[condition, then, otherwise])
        }
    }

    /// The numerals among `terms`, and the other terms in ascending order.
    fn split_numerals(&self, terms: &[TermId]) -> (impl Iterator<Item = &Int>, Args) {
        let mut rest: Args = terms.iter().copied().filter(|&term| self.as_numeral(term).is_none()).collect();
        rest.sort_unstable();
        (terms.iter().filter_map(|&term| self.as_numeral(term)), rest)
    }

    pub fn add(&mut self, terms: &[TermId]) -> TermId {
        let (numerals, mut rest) = self.split_numerals(terms);
        let constant: Int = numerals.cloned().sum();
        if !constant.is_zero() || rest.is_empty() {
            rest.push(self.numeral(constant));
        }
        if let [only] = rest[..] { only } else { self.node(Op::Add, &rest) }
    }

    /// A product with its constant factor, if any, first.
    pub fn mul(&mut self, terms: &[TermId]) -> TermId {
        let (numerals, rest) = self.split_numerals(terms);
        let factor = numerals.fold(Int::ONE, |product, value| product * value);
        let product = match rest[..] {
            [] => TermId::ONE,
            [only] => only,
            _ => self.node(Op::Mul, &rest),
        };
        self.scale(&factor, product)
    }

    pub fn scale(&mut self, factor: &Int, term: TermId) -> TermId {
        if let Some(value) = self.as_numeral(term) {
            self.numeral(value * factor)
        } else if factor.is_zero() {
            TermId::ZERO
        } else if factor.is_one() {
            term
        } else {
            let factor = self.numeral(factor.clone());
            self.node(Op::Mul, &[factor, term])
        }
    }

    pub fn neg(&mut self, term: TermId) -> TermId {
        self.scale(&Int::MINUS_ONE, term)
    }

    pub fn sub(&mut self, a: TermId, b: TermId) -> TermId {
        if a == b {
            return TermId::ZERO;
        }
        let negated = self.neg(b);
        self.add(&[a, negated])
    }

    pub fn le(&mut self, a: TermId, b: TermId) -> TermId {
        match (self.as_numeral(a), self.as_numeral(b)) {
            (Some(a), Some(b)) => self.boolean(a <= b),
            _ if a == b => TermId::TRUE,
            _ => self.node(Op::Le, &[a, b]),
        }
    }

    pub fn lt(&mut self, a: TermId, b: TermId) -> TermId {
        let opposite = self.le(b, a);
        self.not(opposite)
    }

    /// `Div` or `Mod`.
    fn division(&mut self, op: Op, a: TermId, b: TermId) -> TermId {
        match (self.as_numeral(a), self.as_numeral(b)) {
            (Some(a), Some(b)) if !b.is_zero() => {
                self.numeral(if op == Op::Div { a.div_euclid(b) } else { a.rem_euclid(b) })
            }
            (_, Some(b)) if b.is_unit() && op == Op::Div => self.scale(&b.clone(), a),
            (_, Some(b)) if b.is_unit() => TermId::ZERO,
            _ => self.node(op, &[a, b]),
        }
    }

    pub fn select(&mut self, array: TermId, index: TermId) -> TermId {
        match (self.op(array), self.args(array)) {
            (Op::ConstArray(_), &[element]) => element,
            (Op::Store, &[_, written, element]) if written == index => element,
            _ => self.node(Op::Select, &[array, index]),
        }
    }

    /// The simplified term. `Xor`, `Implies`, `Neg`, `Sub`, `Abs` and `Lt` become other operators.
    pub fn build(&mut self, op: Op, args: &[TermId]) -> TermId {
        match (op, args) {
            (Op::Not, &[formula]) => self.not(formula),
            (Op::And, _) => self.and(args),
            (Op::Or, _) => self.or(args),
            (Op::Xor | Op::Distinct, &[a, b]) => self.differ(a, b),
            (Op::Distinct, &[first, ..]) if self.sort_of(first) == SortId::BOOL => TermId::FALSE,
            (Op::Implies, &[premise, conclusion]) => self.implies(premise, conclusion),
            (Op::Eq, &[a, b]) => self.equal(a, b),
            (Op::Ite, &[condition, then, otherwise]) => self.ite(condition, then, otherwise),
            (Op::Add, _) => self.add(args),
            (Op::Mul, _) => self.mul(args),
            (Op::Neg, &[term]) => self.neg(term),
            (Op::Sub, &[a, b]) => self.sub(a, b),
            (Op::Div | Op::Mod, &[a, b]) => self.division(op, a, b),
            (Op::Abs, &[term]) => {
                let (natural, negated) = (self.le(TermId::ZERO, term), self.neg(term));
                self.ite(natural, term, negated)
            }
            (Op::Le, &[a, b]) => self.le(a, b),
            (Op::Lt, &[a, b]) => self.lt(a, b),
            (Op::Select, &[array, index]) => self.select(array, index),
            _ => self.node(op, args),
        }
    }
}
