//! When to restart. Frequent restarts help refutations and rare ones help to find models.

use crate::base::Luby;
use crate::tuning::{FIRST_PHASE, LUBY_UNIT, SHORTEST_RUN};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pace {
    /// Restart on the Luby sequence and steer towards the longest consistent trail.
    Stable,
    /// Phases of growing length, by turns stable and focused: restart whenever the glue of new clauses rises.
    Alternating,
}

#[derive(Clone)]
pub struct Restarts {
    pace: Pace,
    stable: bool,
    recent_glue: f64,
    lasting_glue: f64,
    conflicts: u64,
    since_restart: u64,
    phase_length: u64,
    phase_end: u64,
    luby: Luby,
}

impl Restarts {
    pub fn new(pace: Pace) -> Restarts {
        Restarts {
            pace,
            stable: pace == Pace::Stable,
            recent_glue: 0.0,
            lasting_glue: 0.0,
            conflicts: 0,
            since_restart: 0,
            phase_length: FIRST_PHASE,
            phase_end: FIRST_PHASE,
            luby: Luby::START,
        }
    }

    pub fn is_stable(&self) -> bool {
        self.stable
    }

    pub fn note_conflict(&mut self, glue: u32) {
        self.conflicts += 1;
        self.since_restart += 1;
        let glue = f64::from(glue);
        self.recent_glue += (glue - self.recent_glue) / self.conflicts.min(32) as f64;
        self.lasting_glue += (glue - self.lasting_glue) / self.conflicts.min(8192) as f64;
    }

    /// Starts the next phase if this one is over.
    pub fn advance_phase(&mut self) -> bool {
        if self.conflicts < self.phase_end {
            return false;
        }
        if self.stable {
            self.phase_length += self.phase_length / 2;
        }
        self.stable = self.pace == Pace::Stable || !self.stable;
        self.phase_end = self.conflicts + self.phase_length;
        true
    }

    /// Whether to restart now; if so, the restart is counted.
    pub fn take_restart(&mut self) -> bool {
        let due = if self.stable {
            self.since_restart >= LUBY_UNIT * self.luby.term()
        } else {
            self.since_restart >= SHORTEST_RUN && self.recent_glue > 1.1 * self.lasting_glue
        };
        if due {
            self.since_restart = 0;
        }
        if due && self.stable {
            self.luby.advance();
        }
        due
    }
}
