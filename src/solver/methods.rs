//! Several ways to instantiate quantifiers, each with an engine of its own: by turns, or on threads.
//!
//! Instances are never taken back, so an engine that has run into a matching loop stays slow. A fresh one with
//! another method often needs a small part of the time that the first has had.

use super::turns::Finding;
use super::{Options, portfolio};
use crate::budget::{Budget, Stop};
use crate::engine::{Config, Engine, Method, Outcome};
use crate::lemma::Log;
use crate::preprocess::Problem;
use crate::term::TermStore;

/// Each method with its share of a turn.
const ROTA: [(Method, u64); 3] = [(Method::Matching, 2), (Method::Models, 1), (Method::Cautious, 1)];

#[derive(Clone)]
struct Runner {
    config: Config,
    share: u64,
    /// Built when its first turn comes.
    engine: Option<Engine>,
    /// A certificate gets only the lemmas of the engine that found the refutation.
    lemmas: Log,
}

impl Runner {
    fn advance(
        &mut self,
        terms: &mut TermStore,
        problem: &Problem,
        turn: u64,
        budget: &Budget,
    ) -> Result<Option<Finding>, Stop> {
        let engine = self.engine.get_or_insert_with(|| {
            let lemma_log = self.config.lemma_log.as_ref().map(|_| self.lemmas.clone());
            let mut engine = Engine::new(&Config { lemma_log, ..self.config.clone() });
            problem.assertions.iter().for_each(|&formula| engine.assert(terms, formula));
            engine.begin_check(terms);
            engine
        });
        let outcome =
            engine.check_for(terms, &problem.assumptions, turn.saturating_mul(self.share), budget)?;
        if let (Some(Outcome::Unsat), Some(log)) = (outcome, &self.config.lemma_log) {
            self.lemmas.take().into_iter().for_each(|lemma| log.record(lemma));
        }
        Ok(outcome.map(|outcome| Finding::of(engine, terms, outcome)))
    }
}

pub fn search(
    terms: &mut TermStore,
    problem: &Problem,
    options: &Options,
    budget: &Budget,
) -> Result<Finding, Stop> {
    let runner = |member: usize| {
        let (method, share) = ROTA[member % ROTA.len()];
        let method = if method == Method::Models && !options.model_based { Method::Deep } else { method };
        Runner {
            config: Config { is_single_use: true, method, ..options.config(member) },
            share,
            engine: None,
            lemmas: Log::default(),
        }
    };
    let mut first = runner(0);
    let mut doubted = None;
    match first.advance(terms, problem, options.first_turn, budget)? {
        Some(finding @ Finding::Model(_, Some(_))) if options.model_based => doubted = Some(finding),
        Some(finding) => return Ok(finding),
        None => {}
    }
    let jobs = options.jobs.max(1);
    let mut runners: Vec<Option<Runner>> =
        (0..ROTA.len().max(jobs)).map(|member| Some(runner(member))).collect();
    runners[0] = doubted.is_none().then_some(first);
    let on_thread = |thread: usize,
                     terms: &mut TermStore,
                     runners: &mut Vec<Option<Runner>>,
                     budget: &Budget| {
        // The first method has a thread to itself, and the others share the rest.
        let is_own = |member: usize| {
            jobs == 1 || thread == member.checked_sub(1).map_or(0, |other| 1 + other % (jobs - 1))
        };
        let own =
            runners.drain(..).enumerate().filter_map(|(member, runner)| runner.filter(|_| is_own(member)));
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
    while !runners.is_empty() {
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
