//! The engine and its scout on one problem: by turns on one thread, or side by side on several.
//!
//! Turns are measured in work, not in time, so that a run on one thread can be repeated exactly. They have the
//! same lengths on two threads, so each side goes the same way as on one. The scout then has the second thread
//! to itself, and another scout takes its turns on the first.

use super::{Options, portfolio};
use crate::budget::{Budget, Stop};
use crate::engine::{Doubt, Engine, Exchange, Outcome, Report, Route, Scout, Valuation};
use crate::term::{TermId, TermStore};

pub enum Finding {
    /// With the doubt of a reasoner that gave up on it.
    Model(Box<Valuation>, Option<Doubt>),
    Core(Vec<TermId>),
}

impl Finding {
    pub fn of(engine: &Engine, terms: &TermStore, outcome: Outcome) -> Finding {
        match outcome {
            Outcome::Sat => Finding::Model(Box::new(Valuation::new(engine.model(terms))), engine.doubt()),
            Outcome::Unsat => Finding::Core(engine.core().to_vec()),
        }
    }
}

pub fn search(
    terms: &mut TermStore,
    engine: &mut Engine,
    assumptions: &[TermId],
    options: &Options,
    budget: &Budget,
) -> Result<Finding, Stop> {
    engine.begin_check(terms);
    if let Some(outcome) = engine.check_for(terms, assumptions, options.first_turn, budget)? {
        return Ok(Finding::of(engine, terms, outcome));
    }
    let copies = (options.jobs.max(1) - 1).saturating_mul(2 * engine.footprint());
    if options.jobs <= 1 || budget.check_room(copies).is_err() {
        let scout = scout_for(engine, Route::Usual, terms, budget)?;
        return take_turns(terms, engine, scout, Sharing::Alternate, assumptions, options, budget);
    }
    let exchange = Exchange::default();
    let search_as = |member: usize, terms: &mut TermStore, engine: &mut Engine, budget: &Budget| {
        let config = options.config(member);
        let (route, sharing) = match member {
            1 => (Route::Usual, Sharing::ScoutFirst),
            _ => (Route::Detour(config.seed), Sharing::Alternate),
        };
        let scout = scout_for(engine, route, terms, budget)?;
        if member > 0 {
            engine.reconfigure(&config);
        }
        engine.join(&exchange, member);
        let finding = take_turns(terms, engine, scout, sharing, assumptions, options, budget);
        engine.leave();
        if member > 0 && finding.is_ok() {
            // The winner's engine serves later checks.
            engine.reconfigure(&options.config(0));
        }
        finding
    };
    portfolio::race(
        options.jobs,
        terms,
        engine,
        budget,
        |finding| !matches!(finding, Finding::Model(_, Some(_))),
        search_as,
    )
}

/// Where arithmetic hardly matters, a scout would only repeat the engine's search.
fn scout_for(
    engine: &Engine,
    route: Route,
    terms: &mut TermStore,
    budget: &Budget,
) -> Result<Option<Scout>, Stop> {
    if engine.is_arithmetical() { Scout::new(engine, route, terms, budget) } else { Ok(None) }
}

/// How an engine shares its thread with a scout.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sharing {
    Alternate,
    /// The engine waits until the scout is exhausted.
    ScoutFirst,
}

fn take_turns(
    terms: &mut TermStore,
    engine: &mut Engine,
    mut scout: Option<Scout>,
    sharing: Sharing,
    assumptions: &[TermId],
    options: &Options,
    budget: &Budget,
) -> Result<Finding, Stop> {
    let mut turn = options.first_turn;
    loop {
        if let Some(active) = &mut scout {
            let share = if active.is_exact() { turn.saturating_mul(2) } else { turn };
            match active.advance(terms, assumptions, share, budget)? {
                Report::Decided(outcome) => return Ok(Finding::of(active.engine(), terms, outcome)),
                Report::Exhausted => scout = None,
                Report::Undecided => {}
            }
        }
        if (scout.is_none() || sharing == Sharing::Alternate)
            && let Some(outcome) = engine.check_for(terms, assumptions, turn, budget)?
        {
            return Ok(Finding::of(engine, terms, outcome));
        }
        turn = turn.saturating_add(turn / 4 + 1);
    }
}
