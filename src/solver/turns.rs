//! The engine and its scout on one problem: by turns on one thread, or side by side on several.
//!
//! Turns are measured in work, not in time, so that a run on one thread can be repeated exactly.

use super::portfolio;
use super::run::Run;
use crate::budget::{Budget, Stop};
use crate::engine::{Engine, Exchange, Outcome, Report, Scout, Valuation};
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

pub fn search(run: &mut Run, engine: &mut Engine, assumptions: &[TermId]) -> Result<Finding, Stop> {
    let (options, budget) = (run.options, run.budget);
    if let Some(outcome) = engine.check_for(run.terms, assumptions, FIRST_TURN, budget)? {
        return Ok(Finding::of(engine, run.terms, outcome));
    }
    let copies = (options.jobs.max(1) - 1).saturating_mul(2 * engine.footprint());
    if options.jobs <= 1 || budget.check_room(copies).is_err() {
        return alternate(engine, run.terms, assumptions, budget);
    }
    let exchange = Exchange::default();
    portfolio::race(
        options.jobs,
        run.terms,
        engine,
        budget,
        |_| true,
        |member, terms, engine, budget| {
            engine.join(&exchange, member);
            let finding =
                search_as(member, engine, terms, assumptions, budget, &portfolio::config(options, member));
            engine.leave();
            finding
        },
    )
}

/// Where arithmetic hardly matters, a scout would only repeat the engine's search.
fn scout_for(engine: &Engine, terms: &mut TermStore, budget: &Budget) -> Result<Option<Scout>, Stop> {
    if engine.is_arithmetical() { Scout::new(engine, terms, budget) } else { Ok(None) }
}

/// The second member is the scout for as long as there is one.
fn search_as(
    member: usize,
    engine: &mut Engine,
    terms: &mut TermStore,
    assumptions: &[TermId],
    budget: &Budget,
    config: &crate::engine::Config,
) -> Result<Finding, Stop> {
    if member == 1
        && let Some(mut scout) = scout_for(engine, terms, budget)?
        && let Report::Decided(outcome) = scout.advance(terms, assumptions, u64::MAX, budget)?
    {
        return Ok(Finding::of(scout.engine(), terms, outcome));
    }
    if member > 0 {
        engine.reconfigure(config);
    }
    let outcome = engine.check(terms, assumptions, budget)?;
    Ok(Finding::of(engine, terms, outcome))
}

fn alternate(
    engine: &mut Engine,
    terms: &mut TermStore,
    assumptions: &[TermId],
    budget: &Budget,
) -> Result<Finding, Stop> {
    let mut scout = scout_for(engine, terms, budget)?;
    let mut turn = FIRST_TURN;
    while let Some(active) = &mut scout {
        let share = if active.is_exact() { 2 * turn } else { turn };
        match active.advance(terms, assumptions, share, budget)? {
            Report::Decided(outcome) => return Ok(Finding::of(active.engine(), terms, outcome)),
            Report::Exhausted => scout = None,
            Report::Undecided => {}
        }
        if let Some(outcome) = engine.check_for(terms, assumptions, turn, budget)? {
            return Ok(Finding::of(engine, terms, outcome));
        }
        turn = turn.saturating_add(turn / 4);
    }
    let outcome = engine.check(terms, assumptions, budget)?;
    Ok(Finding::of(engine, terms, outcome))
}
