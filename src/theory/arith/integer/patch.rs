//! Making a basic unknown integral by shifting one non-basic unknown, with no pivot and no branch.

use crate::number::Int;
use crate::sat::Lit;
use crate::theory::arith::simplex::{Side, Simplex, Unknown};

/// The `x` in `0..modulus` with `value · x ≡ 1`, for coprime arguments.
fn inverse(value: &Int, modulus: &Int) -> Int {
    let (mut remainders, mut factors) = ((modulus.clone(), value.rem_euclid(modulus)), (Int::ZERO, Int::ONE));
    while !remainders.1.is_zero() {
        let quotient = remainders.0.div_floor(&remainders.1);
        remainders = (remainders.1.clone(), remainders.0 - &quotient * remainders.1);
        factors = (factors.1.clone(), factors.0 - quotient * factors.1);
    }
    factors.0.rem_euclid(modulus)
}

/// Whether the shift keeps every bound, and every integral unknown integral.
fn is_harmless(simplex: &Simplex<Lit>, moving: Unknown, delta: &Int) -> bool {
    let side = Side::Upper.through(delta);
    !simplex.is_at(moving, side)
        && simplex.column(moving).all(|(row, coefficient)| {
            simplex.is_slack(row.basic)
                || simplex.is_real(row.basic)
                || !row.is_integral()
                || (coefficient * delta).rem_euclid(&row.scale).is_zero()
        })
        && simplex
            .obstacle(moving, side)
            .is_none_or(|obstacle| obstacle.distance.cmp_int(&delta.abs()).is_ge())
}

pub fn patch(simplex: &mut Simplex<Lit>, basic: Unknown) {
    let Some(row) = simplex.row_of(basic).filter(|row| !row.is_integral() && row.scale.bits() <= 32) else {
        return;
    };
    let found = row.entries.iter().filter(|entry| simplex.fixed(entry.unknown).is_none()).find_map(|entry| {
        let common = entry.coefficient.gcd(&row.scale);
        if !row.total.rem_euclid(&common).is_zero() {
            return None;
        }
        let period = row.scale.div_exact(&common);
        let inverse = inverse(&entry.coefficient.div_exact(&common), &period);
        let up = (-row.total.div_exact(&common) * inverse).rem_euclid(&period);
        let mut deltas = [&up - &period, up];
        deltas.sort_by_key(Int::abs);
        let delta = deltas.into_iter().find(|delta| is_harmless(simplex, entry.unknown, delta))?;
        Some((entry.unknown, delta))
    });
    if let Some((moving, delta)) = found {
        simplex.shift(moving, &delta);
    }
}
