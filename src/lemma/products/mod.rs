//! The rules of products, and of division by a term that is not constant.

mod polynomial;
#[cfg(test)]
mod tests;

pub use polynomial::{Monomial, Polynomial, divided};

use super::statement::Statement;
use crate::number::Int;
use crate::term::{Hidden, Op, TermId, TermStore};

/// How a polynomial compares with 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sign {
    Zero,
    NotNegative,
    Positive,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ProductRule {
    /// A product equals this normal form of it.
    Normal(TermId, Polynomial),
    /// The sign of a product, multiplied out, from those of its two factors. With the factors `x - y` and `z` this
    /// is monotonicity, with `x - a` and `y - b` a tangent plane, and with a known inequality a multiple of that.
    Signs([(Polynomial, Sign); 2]),
    /// The square, multiplied out, is not negative.
    Square(Polynomial),
    /// Two terms of one operator are equal if these pairs are, which match up their arguments.
    Congruence([TermId; 2], Vec<[TermId; 2]>),
    /// The meaning of a `div`, `mod` or `/` term, in terms of a product.
    Division(TermId),
    /// The remainder of a product of integers, given the remainder of each factor.
    Residue { factors: Vec<(TermId, Int)>, modulus: Int },
}

/// Equality as two bounds, which need no nodes.
fn meets(terms: &mut TermStore, a: TermId, b: TermId) -> TermId {
    let halves = [terms.le(a, b), terms.le(b, a)];
    terms.and(&halves)
}

impl Sign {
    pub fn formula(self, terms: &mut TermStore, polynomial: &Polynomial) -> TermId {
        let term = polynomial.term(terms);
        match self {
            Sign::Zero => meets(terms, term, TermId::ZERO),
            Sign::NotNegative => terms.le(TermId::ZERO, term),
            Sign::Positive => terms.lt(TermId::ZERO, term),
        }
    }

    pub fn of_product(self, other: Sign) -> Sign {
        match (self, other) {
            (Sign::Zero, _) | (_, Sign::Zero) => Sign::Zero,
            (Sign::NotNegative, _) | (_, Sign::NotNegative) => Sign::NotNegative,
            (Sign::Positive, Sign::Positive) => Sign::Positive,
        }
    }
}

impl ProductRule {
    /// If `zero` is 0, so is its product with anything.
    pub fn annulment(zero: Polynomial, other: Polynomial) -> ProductRule {
        ProductRule::Signs([(zero, Sign::Zero), (other, Sign::NotNegative)])
    }

    pub fn formula(&self, terms: &mut TermStore) -> TermId {
        match self {
            ProductRule::Normal(product, polynomial) => {
                let normal = polynomial.term(terms);
                meets(terms, *product, normal)
            }
            ProductRule::Signs([(left, own), (right, other)]) => {
                let premises = match (own, other) {
                    (Sign::Zero, _) => [own.formula(terms, left), TermId::TRUE],
                    (_, Sign::Zero) => [other.formula(terms, right), TermId::TRUE],
                    _ => [own.formula(terms, left), other.formula(terms, right)],
                };
                let (premise, conclusion) =
                    (terms.and(&premises), own.of_product(*other).formula(terms, &left.times(right)));
                terms.implies(premise, conclusion)
            }
            ProductRule::Square(root) => Sign::NotNegative.formula(terms, &root.times(root)),
            ProductRule::Congruence([a, b], pairs) => {
                let premises: Vec<TermId> =
                    pairs.iter().map(|&[own, other]| meets(terms, own, other)).collect();
                let (premise, conclusion) = (terms.and(&premises), meets(terms, *a, *b));
                terms.implies(premise, conclusion)
            }
            ProductRule::Division(term) => division(terms, *term),
            ProductRule::Residue { factors, modulus } => {
                let divisor = terms.numeral(modulus.clone());
                let leaves = |terms: &mut TermStore, term: TermId, residue: &Int| {
                    let sides =
                        [terms.node(Op::Mod, &[term, divisor]), terms.numeral(residue.rem_euclid(modulus))];
                    meets(terms, sides[0], sides[1])
                };
                let premises: Vec<TermId> =
                    factors.iter().map(|(factor, residue)| leaves(terms, *factor, residue)).collect();
                let product = terms.mul(&factors.iter().map(|(factor, _)| *factor).collect::<Monomial>());
                let residue = factors.iter().fold(Int::ONE, |product, (_, residue)| product * residue);
                let (premise, conclusion) = (terms.and(&premises), leaves(terms, product, &residue));
                terms.implies(premise, conclusion)
            }
        }
    }

    pub(super) fn statement(&self, terms: &mut TermStore) -> Statement {
        Statement::fact(self.formula(terms))
    }
}

fn division(terms: &mut TermStore, term: TermId) -> TermId {
    let (op, &[dividend, divisor]) = (terms.op(term), terms.args(term)) else {
        unreachable!("a division has two arguments")
    };
    let function = terms.hidden(match op {
        Op::Div => Hidden::DivByZero,
        Op::Mod => Hidden::ModByZero,
        _ => Hidden::QuotientByZero,
    });
    let quotient = if op == Op::Mod { terms.node(Op::Div, &[dividend, divisor]) } else { term };
    let multiple = terms.mul(&[divisor, quotient]);
    let (remainder, negated) = (terms.sub(dividend, multiple), terms.neg(divisor));
    let mut cases = Vec::new();
    for size in [divisor, negated] {
        let meaning = match op {
            Op::Div => [terms.le(TermId::ZERO, remainder), terms.lt(remainder, size)],
            Op::Mod => [terms.le(term, remainder), terms.le(remainder, term)],
            _ => [terms.le(dividend, multiple), terms.le(multiple, dividend)],
        };
        let (premise, conclusion) = (terms.lt(TermId::ZERO, size), terms.and(&meaning));
        cases.push(terms.implies(premise, conclusion));
    }
    let image = terms.node(Op::Apply(function), &[dividend]);
    let (is_zero, is_open) = (meets(terms, divisor, TermId::ZERO), meets(terms, term, image));
    cases.push(terms.implies(is_zero, is_open));
    terms.and(&cases)
}
