//! What a user chooses, and how each thread then searches.

use crate::engine::{Config, Statistics};
use crate::sat::Pace;

#[derive(Clone, Debug)]
pub struct Options {
    pub seed: u64,
    pub jobs: usize,
    /// Report the progress of a long search on standard error.
    pub verbose: bool,
    /// Where every search counts its work.
    pub statistics: Statistics,
}

impl Options {
    /// Member 0 of a portfolio searches as a single thread does.
    pub(super) fn config(&self, member: usize) -> Config {
        Config {
            seed: self.seed.wrapping_add(member as u64),
            pace: if matches!(member % 4, 1 | 2) { Pace::Stable } else { Pace::Alternating },
            guide_phases: member.is_multiple_of(2),
            verbose: self.verbose && member == 0,
            statistics: self.statistics.clone(),
        }
    }
}
