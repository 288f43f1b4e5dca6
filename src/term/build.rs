//! Constructors that simplify locally. Each costs time in its arguments only, never in their depth.
//!
//! Where an integer meets a real it is converted, so `TermId::ZERO` and `TermId::ONE` serve both sorts.

use super::{Args, Op, SortId, TermId, TermStore};
use crate::number::{Int, Rational};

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
        let [a, b] = self.alike(a, b);
        let (a, b) = (a.min(b), a.max(b));
        match a {
            _ if a == b => TermId::TRUE,
            TermId::TRUE => b,
            TermId::FALSE => self.not(b),
            _ if self.op(b) == Op::Not && self.args(b)[0] == a => TermId::FALSE,
            _ => match (self.op(a), self.op(b)) {
                (Op::Numeral(_), Op::Numeral(_)) | (Op::Ratio(_), Op::Ratio(_)) => TermId::FALSE,
                (Op::Construct(own), Op::Construct(other)) if own != other => TermId::FALSE,
                _ => self.node(Op::Eq, &[a, b]),
            },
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
        let [then, otherwise] = self.alike(then, otherwise);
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

    /// The zero of a numeric sort.
    pub fn zero(&mut self, sort: SortId) -> TermId {
        self.number(Rational::ZERO, sort)
    }

    /// A constant of a numeric sort. For `Int` the value must be whole.
    pub fn number(&mut self, value: Rational, sort: SortId) -> TermId {
        debug_assert!(sort == SortId::REAL || (sort == SortId::INT && value.is_integer()));
        if sort == SortId::REAL { self.ratio(value) } else { self.numeral(value.floor()) }
    }

    /// The value of a numeral or a ratio.
    pub fn as_number(&self, term: TermId) -> Option<Rational> {
        self.as_ratio(term).cloned().or_else(|| Some(self.as_numeral(term)?.clone().into()))
    }

    /// A number of either sort as a real.
    pub fn real(&mut self, term: TermId) -> TermId {
        match self.as_numeral(term) {
            Some(value) => self.ratio(value.clone().into()),
            None if self.is_real(term) => term,
            None => self.node(Op::ToReal, &[term]),
        }
    }

    /// The floor of a number of either sort.
    pub fn floor(&mut self, term: TermId) -> TermId {
        match self.as_ratio(term) {
            Some(value) => self.numeral(value.floor()),
            None if self.op(term) == Op::ToReal => self.args(term)[0],
            None if self.is_real(term) => self.node(Op::ToInt, &[term]),
            None => term,
        }
    }

    #[inline]
    pub fn is_real(&self, term: TermId) -> bool {
        self.sort_of(term) == SortId::REAL
    }

    /// Both as reals if one is.
    #[inline]
    fn alike(&mut self, a: TermId, b: TermId) -> [TermId; 2] {
        if self.is_real(a) == self.is_real(b) { [a, b] } else { [self.real(a), self.real(b)] }
    }

    /// The constants among `terms`, and the other terms as reals in ascending order.
    fn split_ratios(&mut self, terms: &[TermId]) -> (Vec<Rational>, Args) {
        let mut rest: Args = terms.iter().map(|&term| self.real(term)).collect();
        let ratios = rest.iter().filter_map(|&term| self.as_ratio(term).cloned()).collect();
        rest.retain(|term| self.as_ratio(*term).is_none());
        rest.sort_unstable();
        (ratios, rest)
    }

    /// The numerals among `terms`, and the other terms in ascending order.
    fn split_numerals(&self, terms: &[TermId]) -> (impl Iterator<Item = &Int>, Args) {
        let mut rest: Args = terms.iter().copied().filter(|&term| self.as_numeral(term).is_none()).collect();
        rest.sort_unstable();
        (terms.iter().filter_map(|&term| self.as_numeral(term)), rest)
    }

    pub fn add(&mut self, terms: &[TermId]) -> TermId {
        if terms.iter().any(|&term| self.is_real(term)) {
            let (ratios, mut rest) = self.split_ratios(terms);
            let constant = ratios.iter().fold(Rational::ZERO, |sum, value| sum + value);
            if !constant.is_zero() || rest.is_empty() {
                rest.push(self.ratio(constant));
            }
            return if let [only] = rest[..] { only } else { self.node(Op::Add, &rest) };
        }
        let (numerals, mut rest) = self.split_numerals(terms);
        let constant: Int = numerals.cloned().sum();
        if !constant.is_zero() || rest.is_empty() {
            rest.push(self.numeral(constant));
        }
        if let [only] = rest[..] { only } else { self.node(Op::Add, &rest) }
    }

    /// A product with its constant factor, if any, first.
    pub fn mul(&mut self, terms: &[TermId]) -> TermId {
        if terms.iter().any(|&term| self.is_real(term)) {
            let (ratios, rest) = self.split_ratios(terms);
            let factor = ratios.iter().fold(Rational::ONE, |product, value| product * value);
            let product = self.product_of(&rest);
            return self.scale_real(&factor, product);
        }
        let (numerals, rest) = self.split_numerals(terms);
        let factor = numerals.fold(Int::ONE, |product, value| product * value);
        let product = self.product_of(&rest);
        self.scale(&factor, product)
    }

    fn product_of(&mut self, factors: &[TermId]) -> TermId {
        match *factors {
            [] => TermId::ONE,
            [only] => only,
            _ => self.node(Op::Mul, factors),
        }
    }

    /// A real multiple of a number of either sort.
    pub fn scale_real(&mut self, factor: &Rational, term: TermId) -> TermId {
        let term = self.real(term);
        if let Some(value) = self.as_ratio(term) {
            self.ratio(value * factor)
        } else if factor.is_zero() {
            self.zero(SortId::REAL)
        } else if *factor == Rational::ONE {
            term
        } else {
            let factor = self.ratio(factor.clone());
            self.node(Op::Mul, &[factor, term])
        }
    }

    pub fn scale(&mut self, factor: &Int, term: TermId) -> TermId {
        if let Some(value) = self.as_numeral(term) {
            self.numeral(value * factor)
        } else if self.is_real(term) {
            self.scale_real(&factor.clone().into(), term)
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
            return self.zero(self.sort_of(a));
        }
        let negated = self.neg(b);
        self.add(&[a, negated])
    }

    pub fn le(&mut self, a: TermId, b: TermId) -> TermId {
        let [a, b] = self.alike(a, b);
        match (self.as_number(a), self.as_number(b)) {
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

    /// Whether the term is what `build` makes of `abs`, and so is not negative.
    fn is_absolute(&self, term: TermId) -> bool {
        let (Op::Ite, &[condition, then, otherwise]) = (self.op(term), self.args(term)) else { return false };
        let is_number = |term: TermId, value: Int| self.as_number(term) == Some(value.into());
        matches!((self.op(condition), self.args(condition)), (Op::Le, &[zero, own]) if own == then && is_number(zero, Int::ZERO))
            && matches!((self.op(otherwise), self.args(otherwise)), (Op::Mul, &[factor, own]) if own == then && is_number(factor, Int::MINUS_ONE))
    }

    /// The division of reals.
    pub fn quotient(&mut self, a: TermId, b: TermId) -> TermId {
        let (a, b) = (self.real(a), self.real(b));
        match self.as_ratio(b).filter(|divisor| !divisor.is_zero()) {
            Some(divisor) => self.scale_real(&(Rational::ONE / divisor), a),
            None => self.node(Op::Quotient, &[a, b]),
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
            (Op::Quotient, &[a, b]) => self.quotient(a, b),
            (Op::ToReal, &[term]) => self.real(term),
            (Op::ToInt, &[term]) => self.floor(term),
            (Op::Abs, &[term]) if self.is_absolute(term) => term,
            (Op::Abs, &[term]) => {
                let (natural, negated) = (self.le(TermId::ZERO, term), self.neg(term));
                self.ite(natural, term, negated)
            }
            (Op::Le, &[a, b]) => self.le(a, b),
            (Op::Lt, &[a, b]) => self.lt(a, b),
            (Op::Select, &[array, index]) => self.select(array, index),
            (Op::Field(selector), &[value]) => match self.selected(selector) {
                (constructor, position) if self.op(value) == Op::Construct(constructor) => {
                    self.args(value)[position]
                }
                _ => self.node(op, args),
            },
            (Op::Is(constructor), &[value]) => match self.op(value) {
                Op::Construct(own) => self.boolean(own == constructor),
                _ => self.node(op, args),
            },
            _ => self.node(op, args),
        }
    }
}
