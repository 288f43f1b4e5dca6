//! The engine and its scout on one problem: by turns on one thread, or side by side on several.
//!
//! Turns are measured in work, not in time, so that a run on one thread can be repeated exactly. They have the
//! same lengths on two threads, so each side goes the same way as on one. The scout then has the second thread
//! to itself, and another scout takes its turns on the first.

use super::{Options, portfolio};
use crate::budget::{Budget, Stop};
use crate::engine::{Engine, Exchange, Outcome, Report, Route, Scout, Valuation};
use crate::term::{TermId, TermStore};

/// About a tenth of a second. Most checks end within the first turn, and pay for no copy and no thread.
const FIRST_TURN: u64 = 10_000_000;

pub enum Finding {
    Model(Valuation),
    Core(Vec<TermId>),
}

impl Finding {
    fn of(engine: &Engine, terms: &TermStore, outcome: Outcome) -> Finding {
        match outcome {
            Outcome::Sat => Finding::Model(engine.valuation(terms)),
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
    if let Some(outcome) = engine.check_for(terms, assumptions, FIRST_TURN, budget)? {
        return Ok(Finding::of(engine, terms, outcome));
    }
    let copies = (options.jobs.max(1) - 1).saturating_mul(2 * engine.footprint());
    if options.jobs <= 1 || budget.check_room(copies).is_err() {
        let scout = scout_for(engine, Route::Usual, terms, budget)?;
        return take_turns(terms, engine, scout, Sharing::Alternate, assumptions, budget);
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
        let finding = take_turns(terms, engine, scout, sharing, assumptions, budget);
        engine.leave();
        if member > 0 && finding.is_ok() {
            // The winner's engine serves later checks.
            engine.reconfigure(&options.config(0));
        }
        finding
    };
    portfolio::race(options.jobs, terms, engine, budget, |_| true, search_as)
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
    budget: &Budget,
) -> Result<Finding, Stop> {
    let mut turn = FIRST_TURN;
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
        turn = turn.saturating_add(turn / 4);
    }
}
