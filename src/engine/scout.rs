//! A copy of the engine that enumerates the integers within a box, which grows whenever it proves empty.
//!
//! It finds small models that the simplex would take long to reach. If the bounds of the problem itself are
//! narrow there is no box, and it can refute the problem too.

use super::search::Limit;
use super::{Engine, Outcome};
use crate::budget::{Budget, Stop};
use crate::sat::{Lit, Pace};
use crate::term::{SortId, TermId, TermStore};

/// How a scout sets out. The time to a model varies widely with this, so different scouts complement each other.
#[derive(Clone, Copy)]
pub enum Route {
    Usual,
    /// A smaller first box, the other pace of restarts, and an order of decisions drawn from this seed.
    Detour(u64),
}

impl Route {
    fn first_radius(self) -> i64 {
        match self {
            Route::Usual => 4,
            Route::Detour(_) => 2,
        }
    }

    /// Within a box only a model counts, and rare restarts usually find it sooner.
    fn pace(self, has_box: bool) -> Pace {
        match (self, has_box) {
            (Route::Usual, true) | (Route::Detour(_), false) => Pace::Stable,
            (Route::Usual, false) | (Route::Detour(_), true) => Pace::Alternating,
        }
    }
}

#[derive(Clone)]
pub struct Scout {
    engine: Engine,
    route: Route,
    radius: i64,
    /// The assumption that stands for the box.
    guard: Option<TermId>,
}

pub enum Report {
    Decided(Outcome),
    Undecided,
    /// The box cannot grow any further.
    Exhausted,
}

impl Scout {
    /// `None` if there are no integers to enumerate, or too many, or no memory for a copy.
    pub fn new(
        engine: &Engine,
        route: Route,
        terms: &mut TermStore,
        budget: &Budget,
    ) -> Result<Option<Scout>, Stop> {
        if engine.unknowns.len() == 0
            || engine.has_applications
            || budget.check_room(2 * engine.footprint()).is_err()
        {
            return Ok(None);
        }
        let mut scout = Scout { engine: engine.clone(), route, radius: route.first_radius(), guard: None };
        scout.engine.leave();
        scout.engine.last_report = None;
        scout.engine.theories.guide_phases = false;
        Ok(scout.confine(terms, budget)?.then_some(scout))
    }

    pub fn engine(&self) -> &Engine {
        &self.engine
    }

    /// Whether the scout can answer either way.
    pub fn is_exact(&self) -> bool {
        self.guard.is_none()
    }

    fn confine(&mut self, terms: &mut TermStore, budget: &Budget) -> Result<bool, Stop> {
        let engine = &mut self.engine;
        engine.flush(terms, budget)?;
        let Some(confinement) = engine.theories.arith.enumerate(&mut engine.sat, self.radius, budget)? else {
            return Ok(false);
        };
        self.guard = (!confinement.is_empty()).then(|| terms.fresh(SortId::BOOL));
        engine.sat.set_pace(self.route.pace(self.guard.is_some()));
        if let Route::Detour(seed) = self.route {
            engine.sat.shuffle(&mut fastrand::Rng::with_seed(seed));
        }
        let guards: Vec<Lit> = engine.prepare(terms, self.guard.as_slice(), budget)?;
        confinement.into_iter().for_each(|lit| engine.sat.add_clause(&[!guards[0], lit]));
        Ok(true)
    }

    /// Searches on for this much work.
    pub fn advance(
        &mut self,
        terms: &mut TermStore,
        assumptions: &[TermId],
        work: u64,
        budget: &Budget,
    ) -> Result<Report, Stop> {
        let end = self.engine.work().saturating_add(work);
        loop {
            let all = [self.guard.as_slice(), assumptions].concat();
            let limit = Limit { effort: u64::MAX, work: end.saturating_sub(self.engine.work()) };
            match self.engine.search(terms, &all, limit, budget)? {
                None => return Ok(Report::Undecided),
                Some(Outcome::Unsat) if self.guard.is_some_and(|guard| self.engine.core.contains(&guard)) => {
                    self.radius *= 2;
                    if !self.confine(terms, budget)? {
                        return Ok(Report::Exhausted);
                    }
                }
                Some(outcome) => return Ok(Report::Decided(outcome)),
            }
        }
    }
}
