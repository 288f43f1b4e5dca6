//! The divisibility test on one row: the bounded terms must be able to sum to a multiple of the others' gcd.

use crate::number::Int;
use crate::sat::Lit;
use crate::theory::arith::simplex::{Side, Simplex, Unknown};

pub fn refute(simplex: &Simplex<Lit>, basic: Unknown) -> Option<Vec<Lit>> {
    let row = simplex.row_of(basic).filter(|row| !simplex.holds_real(row))?;
    let own = -&row.scale;
    let terms = || row.entries.iter().map(|entry| (entry.unknown, &entry.coefficient)).chain([(basic, &own)]);
    let smallest =
        terms().filter(|(unknown, _)| simplex.fixed(*unknown).is_none()).map(|(_, c)| c.abs()).min()?;
    // First with the fixed terms alone as the bounded part, then also with those of the smallest coefficient.
    [None, Some(smallest)].into_iter().find_map(|small| {
        let is_bounded = |unknown: Unknown, coefficient: &Int| {
            simplex.fixed(unknown).is_some()
                || small.as_ref().is_some_and(|small| *small == coefficient.abs())
        };
        let (mut modulus, mut least, mut most) = (Int::ZERO, Int::ZERO, Int::ZERO);
        for (unknown, coefficient) in terms() {
            if is_bounded(unknown, coefficient) {
                least += coefficient * &simplex.bound(unknown, Side::Lower.through(coefficient))?.value;
                most += coefficient * &simplex.bound(unknown, Side::Upper.through(coefficient))?.value;
            } else {
                modulus = Some(modulus.gcd(coefficient)).filter(|modulus| !modulus.is_one())?;
            }
        }
        (!modulus.is_zero() && least.div_ceil(&modulus) > most.div_floor(&modulus)).then(|| {
            let bounded = terms().filter(|(unknown, coefficient)| is_bounded(*unknown, coefficient));
            bounded.flat_map(|(unknown, _)| simplex.reasons(unknown)).collect()
        })
    })
}
