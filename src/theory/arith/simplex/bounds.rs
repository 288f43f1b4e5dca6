//! The bounds in force, as a stack that backtracking cuts back.

use std::cmp::Ordering;

use super::{Place, Simplex, Unknown};
use crate::base::index_type;
use crate::number::Int;

index_type!(BoundId);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Lower,
    Upper,
}

impl Side {
    #[inline]
    pub fn opposite(self) -> Side {
        if self == Side::Lower { Side::Upper } else { Side::Lower }
    }

    /// The side of `x` that bounds `coefficient · x` on this side.
    #[inline]
    pub fn through(self, coefficient: &Int) -> Side {
        if coefficient.is_negative() { self.opposite() } else { self }
    }

    /// How a value that breaks a bound on this side compares with it.
    #[inline]
    pub fn beyond(self) -> Ordering {
        if self == Side::Lower { Ordering::Less } else { Ordering::Greater }
    }
}

#[derive(Clone)]
pub struct Bound<R> {
    pub value: Int,
    pub reason: R,
    pub(super) unknown: Unknown,
    pub(super) side: Side,
    replaced: Option<BoundId>,
}

impl<R: Copy> Simplex<R> {
    #[inline]
    pub fn bound(&self, unknown: Unknown, side: Side) -> Option<&Bound<R>> {
        self.states[unknown].bounds[side as usize].map(|id| &self.bounds[id])
    }

    #[inline]
    pub fn is_free(&self, unknown: Unknown) -> bool {
        self.states[unknown].bounds == [None; 2]
    }

    /// The value, if the bounds leave only one.
    pub fn fixed(&self, unknown: Unknown) -> Option<&Int> {
        let (lower, upper) = (self.bound(unknown, Side::Lower)?, self.bound(unknown, Side::Upper)?);
        (lower.value == upper.value).then_some(&lower.value)
    }

    pub fn reasons(&self, unknown: Unknown) -> impl Iterator<Item = R> {
        self.states[unknown].bounds.into_iter().flatten().map(|id| self.bounds[id].reason)
    }

    /// Whether a non-basic unknown rests on its bound on `side`.
    #[inline]
    pub fn is_at(&self, unknown: Unknown, side: Side) -> bool {
        self.bound(unknown, side).is_some_and(|bound| bound.value == self.states[unknown].value)
    }

    /// Whether the bound in force is at least as tight as `value`.
    #[inline]
    fn implies(&self, unknown: Unknown, side: Side, value: &Int) -> bool {
        self.bound(unknown, side).is_some_and(|old| old.value.cmp(value) != side.beyond())
    }

    /// Adds a bound. Returns `false`, with `conflict` set, if it crosses the opposite one.
    pub fn tighten(&mut self, unknown: Unknown, side: Side, value: Int, reason: R) -> bool {
        if self.implies(unknown, side, &value) {
            return true;
        }
        if let Some(other) = self.bound(unknown, side.opposite())
            && other.value.cmp(&value) == side.beyond()
        {
            let other = other.reason;
            self.conflict.clear();
            self.conflict.extend([reason, other]);
            return false;
        }
        match self.states[unknown].place {
            Place::NonBasic if self.states[unknown].value.cmp(&value) == side.beyond() => {
                self.shift(unknown, &(&value - &self.states[unknown].value));
            }
            Place::NonBasic => {}
            Place::Basic(_) | Place::Detached => self.suspect(unknown),
        }
        let replaced = self.states[unknown].bounds[side as usize].replace(BoundId::new(self.bounds.len()));
        self.bounds.push(Bound { value, reason, unknown, side, replaced });
        true
    }

    /// The number of bounds in force or shadowed, which `retract` takes as a mark.
    pub fn bound_count(&self) -> usize {
        self.bounds.len()
    }

    pub fn retract(&mut self, mark: usize) {
        for bound in self.bounds.drain(mark..).rev() {
            self.states[bound.unknown].bounds[bound.side as usize] = bound.replaced;
        }
    }
}
