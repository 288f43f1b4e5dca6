//! Moving a solution so that unknowns do not coincide by accident. Each accident would cost the
//! theory combination a case split.

use super::Arith;
use super::simplex::{Side, Unknown};
use crate::budget::{Budget, Stop};
use crate::number::Int;

impl Arith {
    /// Must precede a series of `nudge`s.
    pub fn prepare_nudges(&mut self, budget: &Budget) -> Result<(), Stop> {
        self.simplex.attach_bounded(budget)
    }

    /// Shifts `unknown` by up to `reach` steps, if it can move and keep the solution integral and feasible.
    pub fn nudge(&mut self, unknown: Unknown, reach: i64, rng: &mut fastrand::Rng) {
        let simplex = &mut self.simplex;
        let moving = match simplex.row_of(unknown) {
            None => unknown,
            Some(row) => {
                let loose = row.entries.iter().filter(|entry| simplex.fixed(entry.unknown).is_none());
                let loose: Vec<Unknown> = loose.map(|entry| entry.unknown).collect();
                let Some(&chosen) = rng.choice(&loose) else { return };
                chosen
            }
        };
        let step = simplex
            .column(moving)
            .filter(|(row, _)| !simplex.is_real(row.basic))
            .fold(Int::ONE, |step, (row, coefficient)| {
                step.lcm(&row.scale.div_exact(&row.scale.gcd(coefficient)))
            });
        let room = |side: Side| {
            let steps =
                simplex.obstacle(moving, side).map(|obstacle| obstacle.distance.floor().div_floor(&step));
            steps.and_then(|steps| steps.to_i64()).map_or(reach, |steps| steps.min(reach))
        };
        let (down, up) = (room(Side::Lower), room(Side::Upper));
        let steps = if up == reach { rng.i64(1..=up) } else { rng.i64(-down..=up) };
        if steps != 0 {
            simplex.shift(moving, &(step * Int::from(steps)));
        }
    }
}
