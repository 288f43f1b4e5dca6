//! Moving within the feasible region: the ratio test, and the primal simplex on one unknown.

use super::{Place, Side, Simplex, Unknown};
use crate::budget::{Budget, Stop};
use crate::number::{Int, Rational};

/// The first bound that stops a non-basic unknown.
pub struct Obstacle {
    pub distance: Rational,
    unknown: Unknown,
    limit: Int,
}

pub enum Extreme {
    Finite(Rational),
    /// With every unknown that grows or falls without end along the ray that was found.
    Unbounded(Vec<Unknown>),
}

impl<R: Copy> Simplex<R> {
    /// What a non-basic unknown meets first on its way towards `side`. The current point must be feasible.
    pub fn obstacle(&self, moving: Unknown, side: Side) -> Option<Obstacle> {
        let own = self.bound(moving, side).map(|bound| Obstacle {
            distance: (&bound.value - self.resting_value(moving)).abs().into(),
            unknown: moving,
            limit: bound.value.clone(),
        });
        let others = self.column(moving).filter_map(|(row, coefficient)| {
            let limit = self.bound(row.basic, side.through(coefficient))?.value.clone();
            let distance = Rational::new((&limit * &row.scale - &row.total).abs(), coefficient.abs());
            Some(Obstacle { distance, unknown: row.basic, limit })
        });
        own.into_iter().chain(others).min_by(|a, b| (&a.distance, a.unknown).cmp(&(&b.distance, b.unknown)))
    }

    /// Pushes `objective` as far towards `side` as the bounds allow, from a feasible point.
    pub fn extreme(&mut self, objective: Unknown, side: Side, budget: &Budget) -> Result<Extreme, Stop> {
        if self.states[objective].place == Place::Detached {
            self.attach(objective);
        }
        self.attach_bounded(budget)?;
        let mut stalled = 0;
        loop {
            budget.check()?;
            let improving = match self.row_of(objective) {
                None => (!self.is_at(objective, side)).then_some((objective, side)),
                Some(row) => {
                    let movable = row
                        .entries
                        .iter()
                        .filter(|entry| !self.is_at(entry.unknown, side.through(&entry.coefficient)));
                    // The steepest entry, until a run of degenerate pivots calls for Bland's rule.
                    let best = if stalled < 20 {
                        movable.max_by_key(|entry| entry.coefficient.abs())
                    } else {
                        movable.min_by_key(|entry| entry.unknown)
                    };
                    best.map(|entry| (entry.unknown, side.through(&entry.coefficient)))
                }
            };
            let Some((moving, direction)) = improving else {
                return Ok(Extreme::Finite(self.value(objective)));
            };
            self.work += 4 * self.columns[moving].len() as u64;
            let Some(obstacle) = self.obstacle(moving, direction) else {
                return Ok(Extreme::Unbounded(
                    self.column(moving).map(|(row, _)| row.basic).chain([moving]).collect(),
                ));
            };
            stalled = if obstacle.distance.is_zero() { stalled + 1 } else { 0 };
            match self.states[obstacle.unknown].place {
                Place::Basic(row) => {
                    let position = self.rows[row].entries.iter().position(|entry| entry.unknown == moving);
                    self.pivot(row, position.unwrap_or_default(), obstacle.limit, Some(objective));
                }
                _ => self.shift(moving, &(obstacle.limit - self.resting_value(moving))),
            }
        }
    }
}
