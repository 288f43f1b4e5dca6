//! Many short attempts at a proof, each from some of the quantified formulas and with its own way of matching.
//!
//! A goal that a lasting engine misses is seldom deep. More often its few instances drown among those of axioms
//! that it does not need, or wait for a trigger that was not chosen. A refutation of a sample refutes the whole.

use super::contender::Contender;
use super::premises;
use super::turns::Finding;
use crate::base::Luby;
use crate::budget::{Budget, Stop};
use crate::engine::{Config, Method, Temper};
use crate::preprocess::Problem;
use crate::term::{TermId, TermStore};
use crate::tuning::{
    SAMPLE_EAGER_GENERATIONS, SAMPLE_NOISES, SAMPLE_SHARES, SHORTEST_SAMPLE, SMALLEST_SAMPLE,
};

const METHODS: [Method; 6] = [
    Method::Cautious,
    Method::Cautious,
    Method::Cautious,
    Method::Matching,
    Method::Matching,
    Method::Models,
];
const TEMPERS: [Temper; 4] = [Temper::Usual, Temper::Bold, Temper::Narrow, Temper::Thrifty];

/// A formula of the problem.
#[derive(Clone, Copy)]
struct Premise {
    formula: TermId,
    is_assumed: bool,
}

#[derive(Clone)]
pub struct Sampler {
    config: Config,
    rng: fastrand::Rng,
    lengths: Luby,
    /// The work by which the last turn was overrun.
    debt: u64,
    /// The premises by their bearing on the newest formula, where verifiers put the goal, and on all ground ones.
    rankings: Option<[Vec<Premise>; 2]>,
}

impl Sampler {
    pub fn new(config: Config) -> Sampler {
        let rng = fastrand::Rng::with_seed(config.seed);
        Sampler { config, rng, lengths: Luby::START, debt: 0, rankings: None }
    }

    /// Tries samples for about this much work. A finding is never in doubt.
    pub fn advance(
        &mut self,
        terms: &mut TermStore,
        problem: &Problem,
        work: u64,
        budget: &Budget,
    ) -> Result<Option<Finding>, Stop> {
        while self.debt <= work {
            let sample = self.draw(terms, problem, budget)?;
            let is_whole = sample.len() == problem.assertions.len() + problem.assumptions.len();
            let mark = terms.mark();
            match self.attempt(terms, &sample, budget)? {
                refutation @ Some(Finding::Core(_)) => return Ok(refutation),
                model @ Some(Finding::Model(_, None)) if is_whole => return Ok(model),
                _ => terms.truncate(mark),
            }
            self.lengths.advance();
        }
        self.debt -= work;
        Ok(None)
    }

    /// Every ground formula and the best of the others, shuffled.
    fn draw(&mut self, terms: &TermStore, problem: &Problem, budget: &Budget) -> Result<Vec<Premise>, Stop> {
        let rng = &mut self.rng;
        let [by_newest, by_ground] = match &self.rankings {
            Some(rankings) => rankings,
            None => self.rankings.insert(rankings(terms, problem, budget)?),
        };
        let ranking = pick(rng, [by_newest, by_newest, by_ground]);
        let (mut axioms, mut sample): (Vec<Premise>, Vec<Premise>) =
            ranking.iter().partition(|premise| terms.has_quantifier(premise.formula));
        let (noise, mut ranks) = (pick(rng, SAMPLE_NOISES), 0..);
        axioms.sort_by_cached_key(|_| ranks.next().map(|rank: usize| rank * rng.usize(100..=100 + noise)));
        axioms.truncate(SMALLEST_SAMPLE.max(axioms.len() * pick(rng, SAMPLE_SHARES) / 100));
        sample.extend(axioms);
        rng.shuffle(&mut sample);
        Ok(sample)
    }

    fn attempt(
        &mut self,
        terms: &mut TermStore,
        sample: &[Premise],
        budget: &Budget,
    ) -> Result<Option<Finding>, Stop> {
        let rng = &mut self.rng;
        let config = Config {
            seed: rng.u64(..),
            eager_generation: pick(rng, SAMPLE_EAGER_GENERATIONS),
            method: pick(rng, METHODS),
            temper: match pick(rng, TEMPERS) {
                // Such a script may be consistent only as far as its own triggers reach.
                Temper::Bold if !self.config.model_based => Temper::Usual,
                temper => temper,
            },
            ..self.config.clone()
        };
        config.statistics.count("samples", 1);
        let formulas = |is_assumed: bool| -> Vec<TermId> {
            sample.iter().filter(|it| it.is_assumed == is_assumed).map(|it| it.formula).collect()
        };
        let mut contender = Contender::new(terms, config, &formulas(false), formulas(true));
        let finding =
            contender.advance(terms, SHORTEST_SAMPLE.saturating_mul(self.lengths.term()), budget)?;
        self.debt += contender.work().max(1);
        Ok(finding)
    }
}

fn pick<T: Copy, const N: usize>(rng: &mut fastrand::Rng, choices: [T; N]) -> T {
    choices[rng.usize(..N)]
}

fn rankings(terms: &TermStore, problem: &Problem, budget: &Budget) -> Result<[Vec<Premise>; 2], Stop> {
    let (formulas, asserted) = (problem.roots(), problem.assertions.len());
    let ranked = |is_goal: &dyn Fn(usize) -> bool| -> Result<Vec<Premise>, Stop> {
        let premise = |at: usize| Premise { formula: formulas[at], is_assumed: at >= asserted };
        Ok(premises::rank(terms, &formulas, is_goal, budget)?.into_iter().map(premise).collect())
    };
    let is_newest = |at: usize| at + 1 == asserted || at + 1 == formulas.len();
    Ok([ranked(&is_newest)?, ranked(&|at| !terms.has_quantifier(formulas[at]))?])
}
