//! Watching slacks that have no row.
//!
//! Their values follow from their short definitions. Floating point settles a comparison when it is exact or
//! far from a tie; exact arithmetic settles the rest, and confirms every violation before it is acted on.

use std::cmp::Ordering;

use super::{Place, Simplex, Unknown};
use crate::number::Int;

/// Sums and products of integers are exact in floating point below this size.
const EXACT_BELOW: f64 = (1u64 << 52) as f64;
const TOLERANCE: f64 = 1e-9;

/// The value of an unknown that is not a slack, as of the last `refresh`.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Estimate {
    pub value: f64,
    pub is_integer: bool,
}

impl<R: Copy> Simplex<R> {
    /// Brings the estimates up to date, and suspects the slacks over every unknown that has moved.
    pub(super) fn refresh(&mut self) {
        while let Some(unknown) = self.moved.pop() {
            self.states[unknown].moved = false;
            let estimate = match self.row_of(unknown) {
                None => Estimate { value: self.states[unknown].value.to_f64(), is_integer: true },
                Some(row) if row.scale.is_one() => Estimate { value: row.total.to_f64(), is_integer: true },
                Some(row) if row.scale.bits() < 50 && row.total.bits() < 50 => {
                    Estimate { value: row.total.to_f64() / row.scale.to_f64(), is_integer: row.is_integral() }
                }
                Some(row) => Estimate { value: row.total.ratio(&row.scale), is_integer: false },
            };
            let old = std::mem::replace(&mut self.estimates[unknown], estimate);
            if old == estimate && estimate.is_integer && estimate.value.abs() < EXACT_BELOW {
                continue;
            }
            self.work += self.users[unknown].len() as u64;
            for position in 0..self.users[unknown].len() {
                let slack = self.users[unknown][position];
                if self.states[slack].place == Place::Detached && !self.is_free(slack) {
                    self.suspect(slack);
                }
            }
        }
    }

    /// The estimated value of a slack, and how far off that may be.
    #[inline]
    pub(super) fn estimate(&self, slack: Unknown) -> (f64, f64) {
        let (mut value, mut size, mut integers) = (0.0, 0.0, true);
        for (part, factor) in self.definition(slack) {
            let estimate = self.estimates[*part];
            let term = factor.to_f64() * estimate.value;
            value += term;
            size += term.abs();
            integers &= estimate.is_integer;
        }
        (value, if integers && size < EXACT_BELOW { 0.0 } else { (size + 1.0) * TOLERANCE })
    }

    #[inline]
    pub(super) fn compare_detached(
        &self,
        slack: Unknown,
        (value, error): (f64, f64),
        limit: &Int,
    ) -> Ordering {
        let gap = value - limit.to_f64();
        match gap.partial_cmp(&0.0) {
            Some(order) if self.moved.is_empty() && (error == 0.0 || gap.abs() > error) => order,
            _ => self.value(slack).cmp_int(limit),
        }
    }
}
