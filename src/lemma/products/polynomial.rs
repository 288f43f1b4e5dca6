//! Polynomials over terms, in normal form.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use crate::base::deep;
use crate::number::Rational;
use crate::term::{Args, Linear, Op, TermId, TermStore};

/// Factors in ascending order, with repeats. A factor is any numeric term that is not constant.
pub type Monomial = SmallVec<[TermId; 3]>;

/// No coefficient is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Polynomial(BTreeMap<Monomial, Rational>);

/// The monomial less one copy of each factor of `divisor`, if it has them all.
pub fn divided(monomial: &[TermId], divisor: &[TermId]) -> Option<Monomial> {
    let mut rest = Monomial::from_slice(monomial);
    for factor in divisor {
        rest.remove(rest.iter().position(|own| own == factor)?);
    }
    Some(rest)
}

impl Polynomial {
    pub fn constant(value: Rational) -> Polynomial {
        Polynomial::default().plus(&value, &Polynomial::monomial(&[]))
    }

    pub fn monomial(factors: &[TermId]) -> Polynomial {
        debug_assert!(factors.is_sorted());
        Polynomial([(Monomial::from_slice(factors), Rational::ONE)].into())
    }

    /// A `Mul` as a constant times one monomial. Sums among its factors stay closed.
    pub fn factored(terms: &TermStore, product: TermId) -> (Rational, Monomial) {
        let (mut coefficient, mut factors) = (Rational::ONE, Monomial::new());
        for &arg in terms.args(product) {
            let Linear { monomials, constant } = terms.rational_linear(arg);
            match &monomials[..] {
                [] => coefficient *= constant,
                [(leaf, weight)] if constant.is_zero() => {
                    coefficient *= weight;
                    factors.push(*leaf);
                }
                _ => factors.push(if terms.op(arg) == Op::ToReal { terms.args(arg)[0] } else { arg }),
            }
        }
        factors.sort_unstable();
        (coefficient, factors)
    }

    /// `linear` with all products multiplied out, unless that takes more than about `size` monomials.
    pub fn expanded(terms: &TermStore, linear: &Linear<Rational>, size: usize) -> Option<Polynomial> {
        Polynomial::expand(terms, linear, size, &mut (8 * size))
    }

    /// `fuel` bounds the leaves visited, and with them the degree.
    fn expand(
        terms: &TermStore,
        linear: &Linear<Rational>,
        size: usize,
        fuel: &mut usize,
    ) -> Option<Polynomial> {
        let mut sum = Polynomial::constant(linear.constant.clone());
        for (leaf, weight) in &linear.monomials {
            *fuel = fuel.checked_sub(1)?;
            let mut product = Polynomial::monomial(&[*leaf]);
            if terms.op(*leaf) == Op::Mul {
                product = Polynomial::monomial(&[]);
                for &arg in terms.args(*leaf) {
                    let factor = deep(|| Polynomial::expand(terms, &terms.rational_linear(arg), size, fuel))?;
                    product = Some(product.times(&factor)).filter(|product| product.size() <= size)?;
                }
            }
            sum = Some(sum.plus(weight, &product)).filter(|sum| sum.size() <= size)?;
        }
        Some(sum)
    }

    pub fn size(&self) -> usize {
        self.0.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Monomial, &Rational)> {
        self.0.iter()
    }

    fn add_term(&mut self, monomial: Monomial, weight: Rational) {
        let total = self.0.remove(&monomial).unwrap_or_default() + weight;
        if !total.is_zero() {
            self.0.insert(monomial, total);
        }
    }

    /// `self + weight · other`
    pub fn plus(mut self, weight: &Rational, other: &Polynomial) -> Polynomial {
        other.iter().for_each(|(monomial, own)| self.add_term(monomial.clone(), weight * own));
        self
    }

    pub fn minus(self, other: &Polynomial) -> Polynomial {
        self.plus(&-&Rational::ONE, other)
    }

    pub fn negated(&self) -> Polynomial {
        Polynomial::default().minus(self)
    }

    /// `self - value`
    pub fn less(self, value: &Rational) -> Polynomial {
        self.minus(&Polynomial::constant(value.clone()))
    }

    pub fn times(&self, other: &Polynomial) -> Polynomial {
        let mut product = Polynomial::default();
        for (left, p) in self.iter() {
            for (right, q) in other.iter() {
                let mut monomial: Monomial = left.iter().chain(right).copied().collect();
                monomial.sort_unstable();
                product.add_term(monomial, p * q);
            }
        }
        product
    }

    /// What multiplies `factor`, in the monomials that have it.
    pub fn cofactor(&self, factor: TermId) -> Polynomial {
        let parts = self
            .iter()
            .filter_map(|(monomial, weight)| Some((divided(monomial, &[factor])?, weight.clone())));
        Polynomial(parts.collect())
    }

    /// Whether its value is always whole.
    pub fn is_integral(&self, terms: &TermStore) -> bool {
        self.iter()
            .all(|(monomial, weight)| weight.is_integer() && !monomial.iter().any(|&it| terms.is_real(it)))
    }

    /// An integer term if it is integral, else a real one.
    pub fn term(&self, terms: &mut TermStore) -> TermId {
        let mut parts = Args::new();
        for (monomial, weight) in self.iter() {
            let product = terms.mul(monomial);
            parts.push(if weight.is_integer() {
                terms.scale(weight.numerator(), product)
            } else {
                terms.scale_real(weight, product)
            });
        }
        terms.add(&parts)
    }
}
