//! Reals in a simplex of whole numbers.
//!
//! The bounds of a real are whole numbers of grains, and its value is counted in steps, `fineness` to a grain.
//! A strict bound lies one step inside its grain, so every feasible point is an exact model. A conflict may be an
//! accident of that margin; then the steps are made smaller. There are finitely many rows, so that ends.

use super::tableau::RowId;
use super::{Row, Side, Simplex, Unknown};
use crate::budget::{Budget, Stop};
use crate::number::Int;
use crate::tuning::STEP_REFINEMENT;

/// With two steps, strict bounds on neighbouring grains do not cross.
const FIRST_FINENESS: i32 = 2;

impl<R: Copy> Simplex<R> {
    pub fn add_real(&mut self) -> Unknown {
        let unknown = self.add_unknown();
        self.states[unknown].is_real = true;
        self.fineness.get_or_insert(FIRST_FINENESS.into());
        unknown
    }

    #[inline]
    pub fn is_real(&self, unknown: Unknown) -> bool {
        self.states[unknown].is_real
    }

    pub fn has_reals(&self) -> bool {
        self.fineness.is_some()
    }

    pub fn holds_real(&self, row: &Row) -> bool {
        self.has_reals()
            && (self.is_real(row.basic) || row.entries.iter().any(|entry| self.is_real(entry.unknown)))
    }

    pub fn fineness(&self) -> Int {
        self.fineness.clone().unwrap_or(Int::ONE)
    }

    /// A bound in steps. `halves` is twice the grains, and one further inwards if the bound is strict.
    #[inline]
    pub fn in_steps(&self, halves: Int, side: Side) -> Int {
        match &self.fineness {
            Some(fineness) if *fineness != FIRST_FINENESS.into() => {
                stretch(&halves, side, &2.into(), fineness)
            }
            _ => halves,
        }
    }

    pub fn is_strict(&self, unknown: Unknown, side: Side) -> bool {
        self.is_real(unknown)
            && self
                .bound(unknown, side)
                .is_some_and(|bound| !bound.value.rem_euclid(&self.fineness()).is_zero())
    }

    /// For a row that cannot reach its bound on `side`: makes the steps smaller if only the margins of strict
    /// bounds are in the way, and returns whether it did.
    pub(super) fn refine_for(&mut self, row: RowId, side: Side) -> bool {
        let row = &self.rows[row];
        let Some(bound) = self.bound(row.basic, side).filter(|_| self.has_reals()) else { return false };
        let blocked = row
            .entries
            .iter()
            .map(|it| (it.unknown, side.opposite().through(&it.coefficient), &it.coefficient));
        let strict = blocked
            .chain([(row.basic, side, &row.scale)])
            .filter(|&(unknown, side, _)| self.is_strict(unknown, side));
        let margin: Int = strict.map(|(.., weight)| weight.abs()).sum();
        let is_accident = (&row.total - &row.scale * &bound.value).abs() < margin;
        if is_accident {
            self.refine(&STEP_REFINEMENT.into());
        }
        is_accident
    }

    /// Divides every step into `factor` smaller ones. The current point stays where it is.
    fn refine(&mut self, factor: &Int) {
        let (old, states) = (self.fineness(), &mut self.states);
        let new = &old * factor;
        for bound in self.bounds.iter_mut().filter(|bound| states[bound.unknown].is_real) {
            bound.value = stretch(&bound.value, bound.side, &old, &new);
        }
        for row in self.rows.iter_mut().filter(|row| !row.entries.is_empty()) {
            let terms = row.entries.iter_mut().map(|entry| (entry.unknown, &mut entry.coefficient));
            let integers =
                terms.chain([(row.basic, &mut row.scale)]).filter(|(unknown, _)| !states[*unknown].is_real);
            integers.for_each(|(_, coefficient)| *coefficient *= factor);
            row.total *= factor;
            row.cancel_common_factor();
            self.work += row.entries.len() as u64;
        }
        self.fineness = Some(new);
        for unknown in self.unknowns() {
            if self.is_real(unknown) {
                let scaled = |(part, weight): &(Unknown, Int)| {
                    (*part, if self.is_real(*part) { weight.clone() } else { weight * factor })
                };
                self.definitions[unknown] = self.definition(unknown).iter().map(scaled).collect();
                self.states[unknown].value *= factor;
                self.note_move(unknown);
            }
        }
    }

    /// Moves to a point with these values, if the bounds allow one. If not, a `check` must follow.
    pub fn approach(&mut self, values: Vec<(Unknown, Int)>, reason: R, budget: &Budget) -> Result<(), Stop> {
        let mark = self.bound_count();
        let is_pinned = values.into_iter().all(|(unknown, value)| {
            self.tighten(unknown, Side::Lower, value.clone(), reason)
                && self.tighten(unknown, Side::Upper, value, reason)
        });
        let checked = if is_pinned { self.check(budget).map(drop) } else { Ok(()) };
        self.retract(mark);
        checked
    }
}

/// A bound at `old` steps to the grain, as one at `new` steps.
fn stretch(value: &Int, side: Side, old: &Int, new: &Int) -> Int {
    let grains = if side == Side::Upper { value.div_ceil(old) } else { value.div_floor(old) };
    let margin = value - &grains * old;
    grains * new + margin
}
