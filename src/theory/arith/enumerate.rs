//! Arithmetic without the simplex, by lazy clause generation.
//!
//! Every unknown gets a finite range and an atom for each value in it. Bound propagation alone then decides
//! the constraints, and learning can speak of single values. On combinatorial problems that beats pivoting.

use super::Arith;
use super::simplex::{Side, Unknown};
use crate::budget::{Budget, Stop};
use crate::number::Int;
use crate::sat::{Assignment, Lit, Sat};
use crate::tuning::{MOST_RANGE_ATOMS, NARROW_RANGE};

impl Arith {
    /// The least value of the unknown's range, and the width: its own if it is narrow, else `radius`.
    fn window(&self, unknown: Unknown, radius: i64) -> (Int, i64) {
        let limit = |side: Side| self.simplex.bound(unknown, side).map(|bound| &bound.value);
        let (lower, upper) = (limit(Side::Lower), limit(Side::Upper));
        let width = lower.zip(upper).and_then(|(lower, upper)| (upper - lower).to_i64());
        let width = width.filter(|&width| width <= radius.max(NARROW_RANGE)).unwrap_or(radius);
        // As close around zero as the bounds allow, leaning to the positive side.
        let start = Int::from(-width / 4);
        let start = upper.map_or(start.clone(), |upper| start.min(upper - Int::from(width)));
        (lower.map_or(start.clone(), |lower| start.max(lower.clone())), width)
    }

    /// The whole range of every unknown, if all constraints are differences and these confine them all. A box
    /// near zero holds no schedule.
    fn schedule_windows(&self) -> Option<Vec<(Unknown, (Int, i64))>> {
        let windows = self
            .implied_ranges()?
            .into_iter()
            .map(|(unknown, [least, most])| (unknown, (least.into(), (most - least).max(0))));
        Some(windows.collect::<Vec<_>>())
            .filter(|all| all.iter().map(|(_, (_, width))| width + 1).sum::<i64>() <= MOST_RANGE_ATOMS)
    }

    /// Gives the simplex the bounds that it has not heard of. Returns `false` if two of them cross.
    pub(super) fn catch_up(&mut self, assignment: &Assignment) -> bool {
        !self.is_enumerating
            || assignment.trail().iter().all(|&lit| {
                self.bound_of(lit)
                    .is_none_or(|(unknown, side, value)| self.simplex.tighten(unknown, side, value, lit))
            })
    }

    /// Switches to enumeration, at the root level. Returns the literals that confine the unknowns to their
    /// ranges where the bounds do not, or `None` if the ranges are too large or there are reals.
    pub fn enumerate(
        &mut self,
        sat: &mut Sat,
        radius: i64,
        budget: &Budget,
    ) -> Result<Option<Vec<Lit>>, Stop> {
        let originals = self.simplex.unknowns().filter(|&unknown| !self.simplex.is_slack(unknown));
        let windows: Vec<_> = originals.map(|unknown| (unknown, self.window(unknown, radius))).collect();
        let windows = self.schedule_windows().unwrap_or(windows);
        if self.simplex.has_reals()
            || windows.iter().map(|(_, (_, width))| width + 1).sum::<i64>() > MOST_RANGE_ATOMS
        {
            return Ok(None);
        }
        self.simplex.reset_basis();
        self.is_enumerating = true;
        self.inspection.has_new_ranges = true;
        let mut confinement = Vec::new();
        for (unknown, (start, width)) in windows {
            for offset in -1..=width {
                budget.tick()?;
                let limit = &start + Int::from(offset);
                let (side, edge) = if offset < 0 { (Side::Lower, &start) } else { (Side::Upper, &limit) };
                let is_end = offset < 0 || offset == width;
                if is_end && self.simplex.bound(unknown, side).is_some_and(|bound| bound.value == *edge) {
                    continue;
                }
                let is_natural = !limit.is_negative();
                let lit = self.atom(sat, unknown, limit);
                sat.require(lit.var());
                sat.set_phase(lit.signed(is_natural));
                for value in [lit, !lit] {
                    self.enforce(value, sat.assignment());
                }
                confinement.extend(is_end.then_some(lit.signed(offset >= 0)));
            }
        }
        Ok(Some(confinement))
    }
}
