//! Several ways to instantiate quantifiers, each with an engine of its own: by turns, or on threads.
//!
//! Instances are never taken back, so an engine that has run into a matching loop stays slow. A fresh one with
//! another method often needs a small part of the time that the first has had. Further threads also draw samples.

use std::sync::{Arc, Weak};

use super::contender::Contender;
use super::samples::Sampler;
use super::turns::Finding;
use super::{Options, portfolio};
use crate::budget::{Budget, Stop};
use crate::engine::{Config, Method};
use crate::preprocess::Problem;
use crate::term::TermStore;
use crate::tuning::LAZY_GENERATION;

/// Each method with its share of a turn.
const ROTA: [(Method, u64); 3] = [(Method::Matching, 2), (Method::Models, 1), (Method::Cautious, 1)];
const SAMPLER_SHARE: u64 = 2;

#[derive(Clone)]
enum Runner {
    /// Its engine is built when its first turn comes.
    Lasting { config: Config, share: u64, contender: Option<Box<Contender>>, _presence: Arc<()> },
    /// Samples never run out, so they end once no lasting engine is present on any thread.
    Sampling { sampler: Sampler, lasting: Weak<()> },
}

impl Runner {
    fn new(member: usize, options: &Options, presence: &Arc<()>) -> Runner {
        let config = options.config(member);
        let Some(&(method, share)) = ROTA.get(member) else {
            return Runner::Sampling { sampler: Sampler::new(config), lasting: Arc::downgrade(presence) };
        };
        let config = match method {
            Method::Models if !options.model_based => Config { eager_generation: LAZY_GENERATION, ..config },
            _ => Config { method, ..config },
        };
        Runner::Lasting { config, share, contender: None, _presence: presence.clone() }
    }

    fn is_over(&self) -> bool {
        matches!(self, Runner::Sampling { lasting, .. } if lasting.strong_count() == 0)
    }

    fn advance(
        &mut self,
        terms: &mut TermStore,
        problem: &Problem,
        turn: u64,
        budget: &Budget,
    ) -> Result<Option<Finding>, Stop> {
        match self {
            Runner::Lasting { config, share, contender, .. } => {
                let contender = contender.get_or_insert_with(|| {
                    let Problem { assertions, assumptions, .. } = problem;
                    Box::new(Contender::new(terms, config.clone(), assertions, assumptions.clone()))
                });
                contender.advance(terms, turn.saturating_mul(*share), budget)
            }
            Runner::Sampling { sampler, .. } => {
                sampler.advance(terms, problem, turn.saturating_mul(SAMPLER_SHARE), budget)
            }
        }
    }
}

pub fn search(
    terms: &mut TermStore,
    problem: &Problem,
    options: &Options,
    budget: &Budget,
) -> Result<Finding, Stop> {
    let presence = Arc::new(());
    let mut first = Runner::new(0, options, &presence);
    let doubted = match first.advance(terms, problem, options.first_turn, budget)? {
        Some(finding) if is_final(&finding, options) => return Ok(finding),
        doubted => doubted,
    };
    let first = Some(first).filter(|_| doubted.is_none());
    let jobs = options.jobs.max(1);
    let members = if jobs == 1 { ROTA.len() } else { jobs.max(ROTA.len() + 1) };
    let others = (1..members).map(|member| Some(Runner::new(member, options, &presence)));
    let mut runners: Vec<Option<Runner>> = [first].into_iter().chain(others).collect();
    drop(presence);
    let on_thread =
        |thread: usize, terms: &mut TermStore, runners: &mut Vec<Option<Runner>>, budget: &Budget| {
            let own = runners.drain(..).skip(thread).step_by(jobs).flatten();
            take_turns(terms, own.collect(), problem, options, budget)
        };
    let settles = |finding: &Option<Finding>| finding.as_ref().is_some_and(|it| is_final(it, options));
    let finding = portfolio::race(jobs, terms, &mut runners, budget, settles, on_thread)?;
    Ok(finding.or(doubted).expect("the first method has ended on the first thread"))
}

/// Without model-based instances, a caller wants the first candidate at which matching runs dry.
fn is_final(finding: &Finding, options: &Options) -> bool {
    !matches!(finding, Finding::Model(_, Some(_))) || !options.model_based
}

/// The first final finding, or else the last doubted one.
fn take_turns(
    terms: &mut TermStore,
    mut runners: Vec<Runner>,
    problem: &Problem,
    options: &Options,
    budget: &Budget,
) -> Result<Option<Finding>, Stop> {
    let (mut turn, mut next, mut last) = (options.first_turn, 0, None);
    while !runners.iter().all(Runner::is_over) {
        next = (next + 1) % runners.len();
        if let Some(finding) = runners[next].advance(terms, problem, turn, budget)? {
            if is_final(&finding, options) {
                return Ok(Some(finding));
            }
            runners.remove(next);
            last = Some(finding);
        }
        turn = turn.saturating_add(turn / 16 + 1);
    }
    Ok(last)
}
