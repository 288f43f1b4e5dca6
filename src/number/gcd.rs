//! Greatest common divisors of words and of big integers.

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

#[inline]
pub fn word_gcd(mut a: u64, mut b: u64) -> u64 {
    if a == 0 || b == 0 {
        return a | b;
    }
    if a == 1 || b == 1 {
        return 1;
    }
    let twos = (a | b).trailing_zeros();
    a >>= a.trailing_zeros();
    loop {
        b >>= b.trailing_zeros();
        (a, b) = (a.min(b), a.abs_diff(b));
        if b == 0 {
            return a << twos;
        }
    }
}

/// Lehmer's algorithm: Euclid's steps are worked out on the leading words and applied in bulk.
pub fn big_gcd(a: &BigUint, b: &BigUint) -> BigUint {
    let (larger, smaller) = if a >= b { (a, b) } else { (b, a) };
    if smaller.bits() == 0 {
        return larger.clone();
    }
    let (mut a, mut b) = (BigInt::from(smaller.clone()), BigInt::from(larger % smaller));
    while b.bits() > 64 {
        let shift = a.bits() - 62;
        let leading = |n: &BigInt| (n >> shift).to_i64().unwrap_or(0);
        let (mut x, mut y) = (leading(&a), leading(&b));
        let (mut p, mut q, mut r, mut s) = (1i64, 0i64, 0i64, 1i64);
        while y + r != 0 && y + s != 0 {
            let quotient = (x + p) / (y + r);
            if quotient != (x + q) / (y + s) {
                break;
            }
            (p, r) = (r, p - quotient * r);
            (q, s) = (s, q - quotient * s);
            (x, y) = (y, x - quotient * y);
        }
        (a, b) = if q == 0 {
            let rest = &a % &b;
            (b, rest)
        } else {
            (&a * p + &b * q, a * r + b * s)
        };
    }
    match b.to_u64() {
        Some(word) if word != 0 => word_gcd(word, (a % word).to_u64().unwrap_or(0)).into(),
        _ => a.into_parts().1,
    }
}
