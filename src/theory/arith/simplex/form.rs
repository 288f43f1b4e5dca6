//! Sparse linear forms.

use super::Unknown;
use crate::number::Int;

/// `Σ coefficient · unknown`, ascending by unknown, with no zero coefficient.
pub type Form = Vec<(Unknown, Int)>;

/// The greatest common divisor of the coefficients.
pub fn content(form: &[(Unknown, Int)]) -> Int {
    form.iter().fold(Int::ZERO, |common, (_, coefficient)| common.gcd(coefficient))
}

pub fn evaluate(form: &[(Unknown, Int)], point: &[Int]) -> Int {
    form.iter().map(|(unknown, coefficient)| coefficient * &point[unknown.index()]).sum()
}

/// `form + factor · other`.
pub fn add_multiple(form: Form, factor: &Int, other: &[(Unknown, Int)]) -> Form {
    let mut sum = Vec::with_capacity(form.len() + other.len());
    let mut form = form.into_iter().peekable();
    for (unknown, coefficient) in other {
        while let Some(earlier) = form.next_if(|(own, _)| own < unknown) {
            sum.push(earlier);
        }
        let own = form.next_if(|(own, _)| own == unknown).map_or(Int::ZERO, |(_, own)| own);
        let total = own + factor * coefficient;
        if !total.is_zero() {
            sum.push((*unknown, total));
        }
    }
    sum.extend(form);
    sum
}
