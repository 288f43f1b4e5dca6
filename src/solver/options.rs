//! What a user chooses, and how each thread then searches.

use std::sync::Arc;

use crate::engine::{Config, Method, Statistics, Temper};
use crate::lemma::Log;
use crate::sat::Pace;

#[derive(Clone, Debug)]
pub struct Options {
    pub seed: u64,
    pub jobs: usize,
    /// Report the progress of a long search on standard error.
    pub verbose: bool,
    /// Where every search counts its work.
    pub statistics: Statistics,
    /// Whether quantifiers are taken further once matching has run dry.
    pub model_based: bool,
    /// See `Config::last_generation`.
    pub last_generation: u32,
    /// The passes and reasoners that are switched off.
    pub disabled: Arc<[Box<str>]>,
    /// The work after which scouts and further threads start.
    pub first_turn: u64,
    pub lemma_log: Option<Log>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            seed: 0,
            jobs: 1,
            verbose: false,
            statistics: Statistics::default(),
            model_based: true,
            last_generation: crate::tuning::LAZY_GENERATION,
            disabled: Arc::default(),
            first_turn: crate::tuning::FIRST_TURN,
            lemma_log: None,
        }
    }
}

impl Options {
    /// Member 0 of a portfolio searches as a single thread does.
    pub fn config(&self, member: usize) -> Config {
        Config {
            seed: self.seed.wrapping_add(member as u64),
            pace: if matches!(member % 4, 1 | 2) { Pace::Stable } else { Pace::Alternating },
            guide_phases: member.is_multiple_of(2),
            verbose: self.verbose && member == 0,
            statistics: self.statistics.clone(),
            model_based: self.model_based,
            last_generation: self.last_generation,
            eager_generation: crate::tuning::EAGER_GENERATION,
            method: Method::Matching,
            temper: Temper::Usual,
            depth: 0,
            is_single_use: false,
            disabled: self.disabled.clone(),
            lemma_log: self.lemma_log.clone(),
            assemble: crate::reasoners::all,
        }
    }
}
