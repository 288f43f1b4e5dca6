//! One engine kept across checks.
//!
//! A scope's assertions hold under a guard that checks assume and that `pop` makes false. What popped scopes
//! leave in the engine slows it down, so it is dropped and rebuilt once that outweighs the rest.

use super::run::Run;
use super::turns::Finding;
use super::{Answer, Assertion, Options};
use crate::base::Map;
use crate::budget::Stop;
use crate::engine::{Engine, Event};
use crate::preprocess::{Extent, Problem};
use crate::term::{SortId, TermId, TermStore};
use crate::tuning::{LONGEST_LASTING_TURN, TOLERATED_DEAD_VARIABLES};

#[derive(Clone)]
struct Level {
    guard: TermId,
    /// How many of the scope's assertions the engine has.
    encoded: usize,
    /// How much the engine grew for this scope.
    size: usize,
}

#[derive(Clone)]
pub struct Incremental {
    engine: Engine,
    levels: Vec<Level>,
    /// The simplified form of each assumption so far.
    simplified: Map<TermId, TermId>,
}

impl Incremental {
    pub fn new(options: &Options) -> Incremental {
        Incremental {
            engine: Engine::new(&options.config(0)),
            levels: Vec::new(),
            simplified: Map::default(),
        }
    }

    /// Retires all scopes but the first `open`.
    pub fn close_scopes(&mut self, terms: &mut TermStore, open: usize) {
        for level in self.levels.drain(open.min(self.levels.len())..) {
            let retired = terms.not(level.guard);
            self.engine.assert(terms, retired);
            self.engine.mark(Event::CloseScope);
        }
    }

    pub fn is_broken_off(&self) -> bool {
        self.engine.is_broken_off()
    }

    pub fn has_laws(&self) -> bool {
        self.engine.has_laws()
    }

    pub fn is_mostly_dead(&self) -> bool {
        self.has_laws()
            || self.engine.size()
                > TOLERATED_DEAD_VARIABLES + 2 * self.levels.iter().map(|level| level.size).sum::<usize>()
    }

    /// `None` if the check outlasts its turn, which is as long as all the checks before it: the more this engine
    /// has learned, the more a fresh one would have to learn again.
    pub fn check(
        &mut self,
        run: &mut Run,
        scopes: &[&[Assertion]],
        assumptions: &[TermId],
    ) -> Result<Option<Answer>, Stop> {
        for (depth, scope) in scopes.iter().enumerate() {
            self.encode(run, depth, scope)?;
        }
        let new: Vec<TermId> =
            assumptions.iter().copied().filter(|term| !self.simplified.contains_key(term)).collect();
        let mut problem = Problem::new(Vec::new(), new.clone());
        problem.simplify(Extent::Part, run.terms, &run.options.config(0), run.budget)?;
        self.simplified.extend(std::iter::zip(new, problem.assumptions.drain(..)));
        problem.assumptions.extend(assumptions.iter().map(|assumption| self.simplified[assumption]));
        problem.assumptions.extend(self.levels[1..].iter().map(|level| level.guard));
        let before = self.engine.size();
        let turn = run.options.first_turn.saturating_add(self.engine.work().min(LONGEST_LASTING_TURN));
        self.engine.begin_check(run.terms);
        let outcome = self.engine.check_for(run.terms, &problem.assumptions, turn, run.budget)?;
        self.levels[scopes.len() - 1].size += self.engine.size() - before;
        let Some(outcome) = outcome else { return Ok(None) };
        run.conclude(Finding::of(&self.engine, run.terms, outcome), &problem, assumptions).map(Some)
    }

    fn encode(&mut self, run: &mut Run, depth: usize, scope: &[Assertion]) -> Result<(), Stop> {
        if depth == self.levels.len() {
            let guard = if depth == 0 { TermId::TRUE } else { run.terms.fresh(SortId::BOOL) };
            self.engine.mark(Event::OpenScope);
            self.levels.push(Level { guard, encoded: 0, size: 0 });
        }
        let level = &mut self.levels[depth];
        if level.encoded == scope.len() {
            return Ok(());
        }
        let facts = scope[level.encoded..].iter().filter(|assertion| !assertion.tracked);
        let mut problem = Problem::new(facts.map(|assertion| assertion.formula).collect(), Vec::new());
        problem.simplify(Extent::Part, run.terms, &run.options.config(0), run.budget)?;
        for formula in problem.assertions {
            self.engine.assert_under(run.terms, level.guard, formula);
        }
        level.encoded = scope.len();
        let before = self.engine.size();
        self.engine.prepare(run.terms, &[], run.budget)?;
        level.size += self.engine.size() - before;
        Ok(())
    }
}
