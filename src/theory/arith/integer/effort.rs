//! How long a search for an integer point may go on.

use crate::budget::{Budget, Stop};
use crate::theory::arith::simplex::Simplex;

pub enum Halt {
    Exhausted,
    Stopped(Stop),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Halt {
        Halt::Stopped(stop)
    }
}

/// An allowance of work, in the simplex's units.
pub struct Effort<'a> {
    pub spent: u64,
    pub allowed: u64,
    pub budget: &'a Budget,
}

impl<'a> Effort<'a> {
    pub fn new(allowed: u64, budget: &'a Budget) -> Self {
        Effort { spent: 0, allowed, budget }
    }

    pub fn spend(&mut self, work: u64) -> Result<(), Halt> {
        self.spent += work;
        if work > 1000 {
            self.budget.check()?
        } else {
            self.budget.tick()?
        }
        if self.spent > self.allowed { Err(Halt::Exhausted) } else { Ok(()) }
    }

    /// Whether `simplex` is feasible. Its work is charged, and its clock set back.
    pub fn check<R: Copy>(&mut self, simplex: &mut Simplex<R>) -> Result<bool, Halt> {
        let feasible = simplex.check_within(self.allowed.saturating_sub(self.spent), self.budget)?;
        self.spend(std::mem::take(&mut simplex.work))?;
        feasible.ok_or(Halt::Exhausted)
    }
}
