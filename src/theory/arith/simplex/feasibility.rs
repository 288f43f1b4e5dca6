//! Repairing broken bounds by pivoting.

use super::{Place, Row, Side, Simplex, Unknown};
use crate::budget::{Budget, Stop};

impl<R: Copy> Simplex<R> {
    #[inline]
    fn broken_side(&self, unknown: Unknown) -> Option<Side> {
        [Side::Lower, Side::Upper].into_iter().find(|&side| {
            self.bound(unknown, side)
                .is_some_and(|bound| self.compare(unknown, &bound.value) == side.beyond())
        })
    }

    /// Finds a rational point within all bounds, or returns `false` with `conflict` set.
    pub fn check(&mut self, budget: &Budget) -> Result<bool, Stop> {
        Ok(self.check_within(u64::MAX, budget)? == Some(true))
    }

    /// As `check`, but gives up once `work` passes `limit`.
    pub fn check_within(&mut self, limit: u64, budget: &Budget) -> Result<Option<bool>, Stop> {
        let mut steps = 0;
        while self.work <= limit {
            // Short rows and columns keep the tableau sparse, but only Bland's rule is sure to end.
            let bland = steps > 1000 + self.rows.len();
            let Some((leaving, side)) = self.choose_leaving(bland) else { return Ok(Some(true)) };
            let Place::Basic(id) = self.states[leaving].place else {
                unreachable!("only basics break bounds")
            };
            let Some(position) = self.choose_entering(&self.rows[id], side, bland) else {
                self.explain_row(leaving, side);
                return Ok(Some(false));
            };
            budget.check()?;
            let value = self.bound(leaving, side).map(|bound| bound.value.clone()).unwrap_or_default();
            self.pivot(id, position, value, None);
            steps += 1;
        }
        Ok(None)
    }

    fn choose_leaving(&mut self, bland: bool) -> Option<(Unknown, Side)> {
        let mut best: Option<((usize, Unknown), Side)> = None;
        let mut next = 0;
        self.work += self.suspects.len() as u64;
        while let Some(&unknown) = self.suspects.get(next) {
            let Some(side) = self.broken_side(unknown) else {
                self.states[unknown].suspect = false;
                self.suspects.swap_remove(next);
                continue;
            };
            let length = if bland { 0 } else { self.row_of(unknown).map_or(0, |row| row.entries.len()) };
            if best.is_none_or(|(rank, _)| (length, unknown) < rank) {
                best = Some(((length, unknown), side));
            }
            next += 1;
        }
        best.map(|((_, unknown), side)| (unknown, side))
    }

    /// An entry that can move the row's basic unknown back towards its broken `side`.
    fn choose_entering(&self, row: &Row, side: Side, bland: bool) -> Option<usize> {
        let movable = row
            .entries
            .iter()
            .enumerate()
            .filter(|(_, entry)| !self.is_at(entry.unknown, side.opposite().through(&entry.coefficient)));
        let best = movable.min_by_key(|(_, entry)| {
            let unknown = entry.unknown;
            if bland {
                (false, 0, unknown)
            } else {
                (!self.is_free(unknown), self.columns[unknown].len(), unknown)
            }
        });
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
