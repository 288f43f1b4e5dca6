//! Counters that add up the work of many engines: scouts, oracles and other threads too.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub(super) const NAMES: [&str; 8] =
    ["conflicts", "decisions", "propagations", "restarts", "pivots", "integer-steps", "candidates", "lemmas"];

/// One number for each of `NAMES`.
pub(super) type Counts = [u64; NAMES.len()];

/// A clone counts into the same totals.
#[derive(Clone, Debug, Default)]
pub struct Statistics(Arc<Mutex<Totals>>);

#[derive(Debug, Default)]
struct Totals {
    search: Counts,
    named: BTreeMap<&'static str, u64>,
    instances: BTreeMap<Arc<str>, u64>,
}

impl Statistics {
    fn lock(&self) -> MutexGuard<'_, Totals> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn add(&self, before: Counts, after: Counts) {
        for (total, (before, after)) in self.lock().search.iter_mut().zip(before.into_iter().zip(after)) {
            *total += after - before;
        }
    }

    /// Adds to the counter of a pass or a reasoner. A reasoner's own name counts its lemmas.
    pub fn count(&self, name: &'static str, amount: u64) {
        if amount > 0 {
            *self.lock().named.entry(name).or_default() += amount;
        }
    }

    pub fn count_instances(&self, quantifier: &Arc<str>, amount: u64) {
        *self.lock().instances.entry(quantifier.clone()).or_default() += amount;
    }

    pub fn totals(&self) -> impl Iterator<Item = (&'static str, u64)> + use<> {
        let totals = self.lock();
        NAMES.into_iter().zip(totals.search).chain(totals.named.clone())
    }

    /// The quantifiers with the most instances, by `:qid` or line, the busiest first.
    pub fn busiest_quantifiers(&self, most: usize) -> Vec<(Arc<str>, u64)> {
        let mut all: Vec<_> = self.lock().instances.clone().into_iter().collect();
        all.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        all.truncate(most);
        all
    }
}
