//! Fractions of any size.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{Int, forward_operator};

/// An exact fraction in lowest terms, with a positive denominator.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rational {
    numerator: Int,
    denominator: Int,
}

impl Rational {
    pub const ZERO: Rational = Rational { numerator: Int::ZERO, denominator: Int::ONE };
    pub const ONE: Rational = Rational { numerator: Int::ONE, denominator: Int::ONE };

    #[inline]
    pub fn new(numerator: Int, denominator: Int) -> Rational {
        debug_assert!(!denominator.is_zero());
        if denominator.is_one() {
            return Rational { numerator, denominator };
        }
        let common = numerator.gcd(&denominator);
        let common = if denominator.is_negative() { -common } else { common };
        Rational { numerator: numerator.div_exact(&common), denominator: denominator.div_exact(&common) }
    }

    #[inline]
    pub fn numerator(&self) -> &Int {
        &self.numerator
    }

    #[inline]
    pub fn denominator(&self) -> &Int {
        &self.denominator
    }

    #[inline]
    pub fn is_integer(&self) -> bool {
        self.denominator.is_one()
    }

    #[inline]
    pub fn bits(&self) -> u64 {
        self.numerator().bits() + self.denominator().bits()
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }

    #[inline]
    pub fn is_negative(&self) -> bool {
        self.numerator.is_negative()
    }

    #[inline]
    pub fn is_positive(&self) -> bool {
        self.numerator.is_positive()
    }

    pub fn abs(&self) -> Rational {
        if self.is_negative() { -self } else { self.clone() }
    }

    pub fn floor(&self) -> Int {
        self.numerator.div_floor(&self.denominator)
    }

    pub fn ceil(&self) -> Int {
        self.numerator.div_ceil(&self.denominator)
    }

    /// The nearest integer; halves go up.
    pub fn round(&self) -> Int {
        let two = Int::from(2);
        (&self.numerator * &two + &self.denominator).div_floor(&(&self.denominator * two))
    }

    /// The product with `numerator / denominator`.
    #[inline]
    pub fn scaled(&self, numerator: &Int, denominator: &Int) -> Rational {
        Rational::new(&self.numerator * numerator, &self.denominator * denominator)
    }

    #[inline]
    pub fn cmp_int(&self, other: &Int) -> Ordering {
        if self.is_integer() {
            self.numerator.cmp(other)
        } else {
            self.numerator.cmp(&(other * &self.denominator))
        }
    }

    /// The nearest float, for heuristics only.
    pub fn to_f64(&self) -> f64 {
        self.numerator.ratio(&self.denominator)
    }

    /// The sum or difference, with greatest common divisors taken on the smallest operands that will do.
    #[inline]
    fn combine(&self, other: &Rational, join: impl Fn(&Int, &Int) -> Int) -> Rational {
        if self.denominator == other.denominator {
            return Rational::new(join(&self.numerator, &other.numerator), self.denominator.clone());
        }
        let common = self.denominator.gcd(&other.denominator);
        let (own, theirs) = (self.denominator.div_exact(&common), other.denominator.div_exact(&common));
        let numerator = join(&(&self.numerator * theirs), &(&other.numerator * &own));
        let cancelled = numerator.gcd(&common);
        Rational {
            numerator: numerator.div_exact(&cancelled),
            denominator: own * other.denominator.div_exact(&cancelled),
        }
    }
}

impl Default for Rational {
    fn default() -> Rational {
        Rational::ZERO
    }
}

impl From<Int> for Rational {
    #[inline]
    fn from(numerator: Int) -> Rational {
        Rational { numerator, denominator: Int::ONE }
    }
}

impl Add<&Rational> for &Rational {
    type Output = Rational;
    #[inline]
    fn add(self, other: &Rational) -> Rational {
        self.combine(other, |a, b| a + b)
    }
}

impl Sub<&Rational> for &Rational {
    type Output = Rational;
    #[inline]
    fn sub(self, other: &Rational) -> Rational {
        self.combine(other, |a, b| a - b)
    }
}

impl Mul<&Rational> for &Rational {
    type Output = Rational;
    #[inline]
    fn mul(self, other: &Rational) -> Rational {
        self.scaled(&other.numerator, &other.denominator)
    }
}

impl Div<&Rational> for &Rational {
    type Output = Rational;
    #[inline]
    fn div(self, other: &Rational) -> Rational {
        self.scaled(&other.denominator, &other.numerator)
    }
}

forward_operator!(Rational, Add, add, AddAssign, add_assign);
forward_operator!(Rational, Sub, sub, SubAssign, sub_assign);
forward_operator!(Rational, Mul, mul, MulAssign, mul_assign);
forward_operator!(Rational, Div, div, DivAssign, div_assign);

impl Neg for &Rational {
    type Output = Rational;
    fn neg(self) -> Rational {
        Rational { numerator: -&self.numerator, denominator: self.denominator.clone() }
    }
}

impl Ord for Rational {
    #[inline]
    fn cmp(&self, other: &Rational) -> Ordering {
        if self.denominator == other.denominator {
            return self.numerator.cmp(&other.numerator);
        }
        (&self.numerator * &other.denominator).cmp(&(&other.numerator * &self.denominator))
    }
}

impl PartialOrd for Rational {
    #[inline]
    fn partial_cmp(&self, other: &Rational) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
