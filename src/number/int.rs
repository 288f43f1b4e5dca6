//! Integers of any size.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};

use num_bigint::{BigInt, ParseBigIntError};
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use super::forward_operator;
use super::gcd::{big_gcd, word_gcd};

/// An exact integer.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Int(Repr);

/// `Big` never holds a value that fits `Small`, so equality and hashing are structural.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64),
    Big(Box<BigInt>),
}
use Repr::{Big, Small};

/// Applies an operator to any mix of representations without copying a big operand.
macro_rules! spill {
    ($left:expr, $operator:tt, $right:expr) => {
        match (&$left.0, &$right.0) {
            (Small(a), Small(b)) => Int::from(i128::from(*a) $operator i128::from(*b)),
            (Big(a), Small(b)) => Int::from(&**a $operator *b),
            (Small(a), Big(b)) => Int::from(*a $operator &**b),
            (Big(a), Big(b)) => Int::from(&**a $operator &**b),
        }
    };
}

impl Int {
    pub const ZERO: Int = Int(Small(0));
    pub const ONE: Int = Int(Small(1));
    pub const MINUS_ONE: Int = Int(Small(-1));

    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Small(value) => Some(value),
            Big(_) => None,
        }
    }

    pub fn to_big(&self) -> BigInt {
        match &self.0 {
            Small(value) => BigInt::from(*value),
            Big(value) => (**value).clone(),
        }
    }

    /// The nearest float, for heuristics only.
    #[inline]
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Small(value) => *value as f64,
            Big(value) => value.to_f64().unwrap_or(f64::NAN),
        }
    }

    /// The float nearest to `self / divisor`, even if neither has one. For heuristics only.
    pub fn ratio(&self, divisor: &Int) -> f64 {
        let (above, below) = (self.to_f64(), divisor.to_f64());
        if above.is_finite() && below.is_finite() {
            return above / below;
        }
        num_rational::BigRational::new_raw(self.to_big(), divisor.to_big()).to_f64().unwrap_or(f64::NAN)
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Small(0))
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self.0, Small(1))
    }

    /// Whether this is 1 or -1.
    #[inline]
    pub fn is_unit(&self) -> bool {
        matches!(self.0, Small(1 | -1))
    }

    #[inline]
    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Small(value) => *value < 0,
            Big(value) => value.is_negative(),
        }
    }

    #[inline]
    pub fn is_positive(&self) -> bool {
        match &self.0 {
            Small(value) => *value > 0,
            Big(value) => value.is_positive(),
        }
    }

    #[inline]
    pub fn abs(&self) -> Int {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The length of the magnitude in binary.
    pub fn bits(&self) -> u64 {
        match &self.0 {
            Small(value) => u64::from(64 - value.unsigned_abs().leading_zeros()),
            Big(value) => value.bits(),
        }
    }

    /// The non-negative greatest common divisor; `gcd(0, 0)` is 0.
    #[inline]
    pub fn gcd(&self, other: &Int) -> Int {
        match (&self.0, &other.0) {
            (Small(a), Small(b)) => i128::from(word_gcd(a.unsigned_abs(), b.unsigned_abs())).into(),
            (Big(a), Big(b)) => BigInt::from(big_gcd(a.magnitude(), b.magnitude())).into(),
            (Big(big), Small(0)) | (Small(0), Big(big)) => big.abs().into(),
            (Big(_), Small(1 | -1)) | (Small(1 | -1), Big(_)) => Int::ONE,
            (Big(big), Small(small)) | (Small(small), Big(big)) => {
                let word = small.unsigned_abs();
                let rest = big.iter_u64_digits().rev().fold(0, |rest: u64, digit| {
                    ((u128::from(rest) << 64 | u128::from(digit)) % u128::from(word)) as u64
                });
                i128::from(word_gcd(word, rest)).into()
            }
        }
    }

    pub fn lcm(&self, other: &Int) -> Int {
        if self.is_zero() { Int::ZERO } else { (self.div_exact(&self.gcd(other)) * other).abs() }
    }

    /// The quotient by a divisor that leaves no remainder.
    #[inline]
    pub fn div_exact(&self, divisor: &Int) -> Int {
        match (&self.0, &divisor.0) {
            (_, Small(1)) => self.clone(),
            (Small(a), Small(b)) if *b != -1 => Int(Small(a / b)),
            _ => spill!(self, /, divisor),
        }
    }

    #[inline]
    pub fn div_floor(&self, divisor: &Int) -> Int {
        match (&self.0, &divisor.0) {
            (Small(a), Small(b)) if *b != -1 => Int(Small(Integer::div_floor(a, b))),
            _ => self.to_big().div_floor(&divisor.to_big()).into(),
        }
    }

    pub fn div_ceil(&self, divisor: &Int) -> Int {
        -(-self).div_floor(divisor)
    }

    /// SMT-LIB's `div`: the quotient whose remainder is not negative.
    pub fn div_euclid(&self, divisor: &Int) -> Int {
        if divisor.is_negative() { self.div_ceil(divisor) } else { self.div_floor(divisor) }
    }

    /// SMT-LIB's `mod`.
    #[inline]
    pub fn rem_euclid(&self, divisor: &Int) -> Int {
        if let (Small(a), Small(b @ 1..)) = (&self.0, &divisor.0) {
            return Int(Small(i64::rem_euclid(*a, *b)));
        }
        self - self.div_euclid(divisor) * divisor
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $checked:ident, $operator:tt, $assign:ident, $assign_method:ident) => {
        impl $trait<&Int> for &Int {
            type Output = Int;
            #[inline]
            fn $method(self, other: &Int) -> Int {
                #[inline(never)]
                fn wide(left: &Int, right: &Int) -> Int {
                    spill!(left, $operator, right)
                }
                if let (Small(a), Small(b)) = (&self.0, &other.0)
                    && let Some(result) = a.$checked(*b)
                {
                    return Int(Small(result));
                }
                wide(self, other)
            }
        }
        forward_operator!(Int, $trait, $method, $assign, $assign_method);
    };
}
operator!(Add, add, checked_add, +, AddAssign, add_assign);
operator!(Sub, sub, checked_sub, -, SubAssign, sub_assign);
operator!(Mul, mul, checked_mul, *, MulAssign, mul_assign);

impl Neg for &Int {
    type Output = Int;
    #[inline]
    fn neg(self) -> Int {
        &Int::ZERO - self
    }
}

impl Neg for Int {
    type Output = Int;
    #[inline]
    fn neg(self) -> Int {
        -&self
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Int) -> Ordering {
        match (&self.0, &other.0) {
            (Small(a), Small(b)) => a.cmp(b),
            (Big(a), Big(b)) => a.cmp(b),
            (Big(a), Small(_)) => a.sign().cmp(&num_bigint::Sign::NoSign),
            (Small(_), Big(b)) => num_bigint::Sign::NoSign.cmp(&b.sign()),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Default for Int {
    fn default() -> Int {
        Int::ZERO
    }
}

impl From<i64> for Int {
    #[inline]
    fn from(value: i64) -> Int {
        Int(Small(value))
    }
}

impl From<i32> for Int {
    #[inline]
    fn from(value: i32) -> Int {
        Int(Small(value.into()))
    }
}

impl From<usize> for Int {
    fn from(value: usize) -> Int {
        Int::from(value as i128)
    }
}

impl From<i128> for Int {
    #[inline]
    fn from(value: i128) -> Int {
        Int(i64::try_from(value).map_or_else(|_| Big(Box::new(value.into())), Small))
    }
}

impl From<BigInt> for Int {
    fn from(value: BigInt) -> Int {
        Int(value.to_i64().map_or_else(|| Big(Box::new(value)), Small))
    }
}

impl std::iter::Sum for Int {
    fn sum<I: Iterator<Item = Int>>(values: I) -> Int {
        values.fold(Int::ZERO, |total, value| total + value)
    }
}

impl std::str::FromStr for Int {
    type Err = ParseBigIntError;
    fn from_str(digits: &str) -> Result<Int, ParseBigIntError> {
        digits.parse::<i64>().map(Int::from).or_else(|_| digits.parse::<BigInt>().map(Int::from))
    }
}

impl fmt::Display for Int {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Small(value) => value.fmt(out),
            Big(value) => value.fmt(out),
        }
    }
}

impl fmt::Debug for Int {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
