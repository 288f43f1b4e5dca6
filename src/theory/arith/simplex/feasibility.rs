//! Repairing broken bounds, by shifting one unknown where that will do and by pivoting where it will not.

use std::cmp::Reverse;

use super::{Place, Row, Side, Simplex, Unknown};
use crate::budget::{Budget, Stop};
use crate::number::Int;
use crate::tuning::SHIFTED_FAN_OUT;

impl<R: Copy> Simplex<R> {
    #[inline]
    fn broken_side(&self, unknown: Unknown) -> Option<Side> {
        let estimate = (self.states[unknown].place == Place::Detached).then(|| self.estimate(unknown));
        [Side::Lower, Side::Upper].into_iter().find(|&side| {
            self.bound(unknown, side).is_some_and(|bound| {
                let order = match estimate {
                    Some(estimate) => self.compare_detached(unknown, estimate, &bound.value),
                    None => self.compare(unknown, &bound.value),
                };
                order == side.beyond()
            })
        })
    }

    /// Finds a rational point within all bounds, or returns `false` with `conflict` set.
    pub fn check(&mut self, budget: &Budget) -> Result<bool, Stop> {
        Ok(self.check_within(u64::MAX, budget)? == Some(true))
    }

    /// As `check`, but gives up once `work` passes `limit`.
    pub fn check_within(&mut self, limit: u64, budget: &Budget) -> Result<Option<bool>, Stop> {
        self.checks += 1;
        if self.is_flooded() {
            if !self.level(budget)? {
                return Ok(Some(false));
            }
            self.levelled = self.bounds.len();
        }
        let mut pivots = 0;
        let mut last_cost = 0;
        while self.work <= limit {
            self.refresh();
            // Only Bland's rule is sure to end.
            let bland = pivots > 1000 + self.states.len();
            // Looking at every suspect pays once pivots cost more than that.
            let thorough = !bland && last_cost > 4 * self.suspects.len() as u64;
            let chosen = if thorough { self.most_broken() } else { self.first_broken() };
            let Some((leaving, side)) = chosen else { return Ok(Some(true)) };
            budget.check()?;
            let before = self.work;
            if self.states[leaving].place == Place::Detached {
                self.attach(leaving);
            }
            let Place::Basic(id) = self.states[leaving].place else {
                unreachable!("only basics break bounds")
            };
            let Some(position) = self.choose_entering(&self.rows[id], side, bland) else {
                if self.refine_for(id, side) {
                    continue;
                }
                self.explain_row(leaving, side);
                return Ok(Some(false));
            };
            let value = self.bound(leaving, side).map(|bound| bound.value.clone()).unwrap_or_default();
            if let Some((moving, delta)) =
                self.sufficient_shift(&self.rows[id], side, &value).filter(|_| !bland)
            {
                self.states[moving].shifted_in = self.checks;
                self.shift(moving, &delta);
            } else {
                self.pivot(id, position, value, None);
                pivots += 1;
                last_cost = self.work - before;
            }
        }
        Ok(None)
    }

    fn first_broken(&mut self) -> Option<(Unknown, Side)> {
        while let Some(&Reverse(unknown)) = self.suspects.peek() {
            self.work += 1 + self.definition(unknown).len() as u64 / 2;
            if let Some(side) = self.broken_side(unknown) {
                return Some((unknown, side));
            }
            self.states[unknown].suspect = false;
            self.suspects.pop();
        }
        None
    }

    /// The bound whose hyperplane lies farthest from the current point.
    fn most_broken(&mut self) -> Option<(Unknown, Side)> {
        let mut suspects = std::mem::take(&mut self.suspects);
        let mut best: Option<(f64, Unknown, Side)> = None;
        suspects.retain(|&Reverse(unknown)| {
            self.work += 1 + self.definition(unknown).len() as u64 / 2;
            let Some(side) = self.broken_side(unknown) else {
                self.states[unknown].suspect = false;
                return false;
            };
            let value =
                if self.is_slack(unknown) { self.estimate(unknown).0 } else { self.estimates[unknown].value };
            let gap = self.bound(unknown, side).map_or(0.0, |bound| value - bound.value.to_f64());
            let norm: f64 = self.definition(unknown).iter().map(|(_, factor)| factor.to_f64().powi(2)).sum();
            let distance = gap * gap / norm.max(1.0);
            if best.is_none_or(|(farthest, ..)| distance > farthest) {
                best = Some((distance, unknown, side));
            }
            true
        });
        self.suspects = suspects;
        best.map(|(_, unknown, side)| (unknown, side))
    }

    /// How many constraints feel a move of this non-basic unknown directly.
    fn fan_out(&self, unknown: Unknown) -> usize {
        self.columns[unknown].len() + self.users[unknown].len()
    }

    /// An integer move of one entry that brings the row's basic unknown exactly to `target`. It leaves the
    /// tableau as sparse as it is. Each unknown gets one such move in a check, so that they cannot cycle.
    fn sufficient_shift(&self, row: &Row, side: Side, target: &Int) -> Option<(Unknown, Int)> {
        let gap = target * &row.scale - &row.total;
        let fits = |unknown: Unknown, coefficient: &Int| {
            let delta = gap.div_floor(coefficient);
            let direction = side.opposite().through(coefficient);
            let reached = self.resting_value(unknown) + &delta;
            let allowed = self
                .bound(unknown, direction)
                .is_none_or(|bound| reached.cmp(&bound.value) != direction.beyond());
            (allowed && &delta * coefficient == gap).then_some((unknown, delta))
        };
        let fresh = row.entries.iter().filter(|entry| {
            self.states[entry.unknown].shifted_in != self.checks
                && entry.coefficient.bits() < 32
                && self.fan_out(entry.unknown) <= SHIFTED_FAN_OUT
        });
        fresh
            .filter_map(|entry| fits(entry.unknown, &entry.coefficient))
            .min_by_key(|&(unknown, _)| (self.fan_out(unknown), unknown))
    }

    /// An entry that can move the row's basic unknown back towards its broken `side`.
    fn choose_entering(&self, row: &Row, side: Side, bland: bool) -> Option<usize> {
        let movable = row
            .entries
            .iter()
            .enumerate()
            .filter(|(_, entry)| !self.is_at(entry.unknown, side.opposite().through(&entry.coefficient)));
        let best = if bland {
            movable.min_by_key(|(_, entry)| entry.unknown)
        } else if row.scale.bits() > 8 {
            // The tableau has filled in anyway, and the largest coefficient disturbs the other rows least.
            movable.max_by_key(|(_, entry)| (self.is_free(entry.unknown), entry.coefficient.abs()))
        } else {
            movable.min_by_key(|(_, entry)| {
                (!self.is_free(entry.unknown), self.fan_out(entry.unknown), entry.unknown)
            })
        };
        best.map(|(position, _)| position)
    }

    fn explain_row(&mut self, basic: Unknown, side: Side) {
        let mut conflict = std::mem::take(&mut self.conflict);
        conflict.clear();
        conflict.extend(self.bound(basic, side).map(|bound| bound.reason));
        for entry in self.row_of(basic).into_iter().flat_map(|row| &row.entries) {
            let blocking = side.opposite().through(&entry.coefficient);
            conflict.extend(self.bound(entry.unknown, blocking).map(|bound| bound.reason));
        }
        self.conflict = conflict;
    }
}
