//! The unit cube test (Bromberger and Weidenbach): a region that holds a cube of edge 1 holds the integer
//! point nearest to its centre.

use super::effort::{Effort, Halt};
use super::system::System;
use crate::number::Int;
use crate::theory::arith::simplex::{Side, Unknown};

pub fn find_point(system: &System, effort: &mut Effort) -> Result<Option<Vec<Int>>, Halt> {
    let (mut simplex, rows) = system.skeleton::<()>();
    for (constraint, &row) in system.constraints.iter().zip(&rows) {
        // Rounding moves the form by at most half its norm, and less than a whole step does no harm.
        let norm: Int = constraint.form.iter().map(|(_, coefficient)| coefficient.abs()).sum();
        let margin = norm.div_floor(&2.into());
        for (side, limit) in constraint.sides() {
            let value = if side == Side::Lower { &limit.value + &margin } else { &limit.value - &margin };
            if !simplex.tighten(row, side, value, ()) {
                return Ok(None);
            }
        }
    }
    let feasible = effort.check(&mut simplex)?;
    Ok(feasible
        .then(|| (0..system.dimension).map(|index| simplex.value(Unknown::new(index)).round()).collect()))
}
