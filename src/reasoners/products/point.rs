//! A candidate as the rules of products see it: the values of factors and of monomials, and the facts that hold.

use crate::base::Map;
use crate::engine::Valuation;
use crate::lemma::products::{Monomial, Polynomial, ProductRule, Sign};
use crate::number::Rational;
use crate::term::{TermId, TermStore};

/// A polynomial with the sign that it has.
pub type Fact = (Polynomial, Sign);

/// A positive integer is at least 1, which says more in a product.
pub fn positive(terms: &TermStore, polynomial: Polynomial) -> Fact {
    if polynomial.is_integral(terms) {
        (polynomial.less(&Rational::ONE), Sign::NotNegative)
    } else {
        (polynomial, Sign::Positive)
    }
}

pub struct Point<'a> {
    pub terms: &'a TermStore,
    pub candidate: &'a mut Valuation,
    /// The monomials that arithmetic has an unknown for.
    pub known: &'a Map<Monomial, TermId>,
}

impl Point<'_> {
    pub fn number(&mut self, term: TermId) -> Rational {
        self.candidate.number(self.terms, term)
    }

    pub fn true_product(&mut self, factors: &[TermId]) -> Rational {
        factors.iter().fold(Rational::ONE, |product, &factor| product * self.number(factor))
    }

    /// The value in the search, or the true one if the search has none.
    pub fn monomial(&mut self, factors: &[TermId]) -> Rational {
        match self.known.get(factors) {
            Some(&term) => self.number(term),
            None => self.true_product(factors),
        }
    }

    pub fn is_wrong(&mut self, factors: &[TermId]) -> bool {
        self.monomial(factors) != self.true_product(factors)
    }

    pub fn value(&mut self, polynomial: &Polynomial) -> Rational {
        polynomial
            .iter()
            .fold(Rational::ZERO, |sum, (monomial, weight)| sum + weight * self.monomial(monomial))
    }

    /// The strongest fact about the sign of the polynomial or its negation.
    pub fn fact(&mut self, polynomial: Polynomial) -> Fact {
        match self.value(&polynomial) {
            value if value.is_zero() => (polynomial, Sign::Zero),
            value if value.is_negative() => positive(self.terms, polynomial.negated()),
            _ => positive(self.terms, polynomial),
        }
    }

    fn has_sign(&mut self, polynomial: &Polynomial, sign: Sign) -> bool {
        let value = self.value(polynomial);
        match sign {
            Sign::Zero => value.is_zero(),
            Sign::NotNegative => !value.is_negative(),
            Sign::Positive => value.is_positive(),
        }
    }

    /// The product of two facts that hold, if the candidate breaks it and it has at most `new` unknown monomials.
    pub fn broken(&mut self, left: &Fact, right: &Fact, new: usize) -> Option<ProductRule> {
        let product = left.0.times(&right.0);
        let unknown =
            product.iter().filter(|(monomial, _)| monomial.len() > 1 && !self.known.contains_key(*monomial));
        (unknown.count() <= new && !self.has_sign(&product, left.1.of_product(right.1)))
            .then(|| ProductRule::Signs([left.clone(), right.clone()]))
    }

    /// As `broken`, for the signs that two polynomials have now.
    pub fn broken_signs(&mut self, left: Polynomial, right: Polynomial, new: usize) -> Option<ProductRule> {
        let (left, right) = (self.fact(left), self.fact(right));
        self.broken(&left, &right, new)
    }
}
