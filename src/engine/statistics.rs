//! Counters that add up the work of many engines: scouts, oracles and other threads too.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::Engine;

const NAMES: [&str; 8] =
    ["conflicts", "decisions", "propagations", "restarts", "pivots", "integer-steps", "candidates", "lemmas"];

/// One number for each of `NAMES`.
pub(super) type Counts = [u64; NAMES.len()];

/// A clone counts into the same totals.
#[derive(Clone, Debug, Default)]
pub struct Statistics(Arc<[AtomicU64; NAMES.len()]>);

impl Statistics {
    pub(super) fn add(&self, before: Counts, after: Counts) {
        for (total, (before, after)) in self.0.iter().zip(before.into_iter().zip(after)) {
            total.fetch_add(after - before, Ordering::Relaxed);
        }
    }

    pub fn totals(&self) -> impl Iterator<Item = (&'static str, u64)> {
        NAMES.into_iter().zip(self.0.iter().map(|total| total.load(Ordering::Relaxed)))
    }
}

impl Engine {
    pub(super) fn counts(&self) -> Counts {
        let (sat, own) = (self.sat.counters, self.counters);
        [
            sat.conflicts,
            sat.decisions,
            sat.propagations,
            sat.restarts,
            self.theories.arith.pivots(),
            own.integer_steps,
            own.candidates,
            own.lemmas,
        ]
    }

    /// Writes a line of progress on standard error.
    pub(super) fn report(&self) {
        let counters = std::iter::zip(NAMES, self.counts()).map(|(name, count)| format!(" :{name} {count}"));
        let line = format!("(search{})\n", counters.collect::<String>());
        // A closed standard error is no reason to end a search.
        let _ = std::io::Write::write_all(&mut std::io::stderr(), line.as_bytes());
    }
}
