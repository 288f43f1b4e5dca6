//! How an engine is built and how it searches.

use std::sync::Arc;

use super::{Reasoner, Statistics};
use crate::lemma::Log;
use crate::sat::Pace;
use crate::tuning::EAGER_GENERATION;

#[derive(Clone, Debug)]
pub struct Config {
    pub seed: u64,
    pub pace: Pace,
    /// Decide an arithmetic atom as the simplex's current point has it, not as it was last assigned.
    pub guide_phases: bool,
    /// Report the progress of a long search on standard error.
    pub verbose: bool,
    /// Whether quantifiers are taken further once matching has run dry.
    pub model_based: bool,
    /// The last generation of instances that matching makes before it counts as dry.
    pub last_generation: u32,
    /// The last one that is made as soon as it matches.
    pub eager_generation: u32,
    pub method: Method,
    pub temper: Temper,
    /// How many engines are waiting for this one's answer.
    pub depth: usize,
    /// Whether every formula that the engine is given stays in force for as long as it lives.
    pub is_single_use: bool,
    /// The passes and reasoners that are switched off.
    pub disabled: Arc<[Box<str>]>,
    pub statistics: Statistics,
    /// Where the engine copies every lemma that it takes.
    pub lemma_log: Option<Log>,
    /// Makes the reasoners, cheapest first.
    pub assemble: fn() -> Vec<Box<dyn Reasoner>>,
}

/// Which matches of a quantifier become instances.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// All, early generations first.
    Matching,
    /// A few at a time, and none that the assignment satisfies. It also guesses early which functions are sums.
    Cautious,
    /// Only those that the assignment falsifies. Models and enumeration give the rest.
    Models,
}

/// How readily a quantifier matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Temper {
    Usual,
    /// The spare triggers serve from the start.
    Bold,
    /// Where no trigger is given, only the largest safe one serves.
    Narrow,
    /// The instances of a busy quantifier count as later generations.
    Thrifty,
}

impl Config {
    pub fn is_enabled(&self, name: &str) -> bool {
        !self.disabled.iter().any(|disabled| **disabled == *name)
    }

    /// For an engine that answers a reasoner's side question.
    pub fn nested(&self) -> Config {
        Config {
            depth: self.depth + 1,
            eager_generation: EAGER_GENERATION,
            method: Method::Matching,
            temper: Temper::Usual,
            is_single_use: false,
            verbose: false,
            model_based: true,
            lemma_log: None,
            ..self.clone()
        }
    }
}

#[cfg(test)]
impl Default for Config {
    fn default() -> Config {
        crate::solver::Options::default().config(0)
    }
}
