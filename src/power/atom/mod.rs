//! One claim that a vector is a sum of points, through the rounds of the main search.
//!
//! The totals are the sums of the exact `parts` plus a *rest*, whose summands lie in no closed cell.

mod close;

use super::combination::{Combination, is_anchored, shares, whole_weights};
use super::cut::Cut;
use super::neighbourhoods::neighbourhoods;
use super::part::Part;
use super::pool::Pool;
use super::search::{Column, Finding, Ground, Search};
use super::shape::{Shape, Tier};
use super::vector::all_zero;
use super::{Env, Share, Summands};
use crate::budget::Stop;
use crate::engine::Valuation;
use crate::lemma::sums::{Claim, Invariant};
use crate::number::Int;
use crate::term::{TermId, TermStore};
use crate::tuning::{CUTS_PER_CLOSURE, SPARSE_CUTS};

pub enum Verdict {
    Witness(Vec<Share>),
    /// The candidate breaks this cut. The caller chooses the totals on which to state it.
    Cut(Cut),
    /// Progress, once these are asserted.
    Lemmas(Vec<TermId>),
    /// From `examine`, the target needs more work. From `deepen`, the atom is beyond this procedure.
    Gap,
}

/// What one round of column generation has shown about the rest.
enum Status {
    /// It is this combination of columns.
    Combined(Vec<Column>, Vec<Int>),
    Cut(Cut),
    /// Undecided, with the points that come nearest to explaining it.
    Open(Vec<usize>),
}

#[derive(Clone)]
struct Attempt {
    selector: TermId,
    columns: Vec<Column>,
    combination: Combination,
}

#[derive(Clone)]
pub struct Atom {
    set: Summands,
    shape: Shape,
    neighbourhoods: Vec<Vec<usize>>,
    /// Empty until `bind`.
    totals: Vec<TermId>,
    parts: Vec<Part>,
    /// The negation of each closed cell.
    exclusions: Vec<TermId>,
    attempt: Option<Attempt>,
    is_cheap_to_close: bool,
    /// The last target that had a witness, unless that depended on parameters. Most candidates repeat it.
    witnessed: Option<(Vec<Int>, Vec<Share>)>,
    history: History,
}

#[derive(Clone, Default)]
struct History {
    cuts: usize,
    gaps: u32,
    singles: usize,
    /// Lemmas that hold for one value of a parameter only.
    guesses: usize,
    restarts: usize,
}

impl Atom {
    pub fn new(terms: &TermStore, set: Summands) -> Atom {
        Atom {
            shape: Shape::of(terms, &set),
            neighbourhoods: neighbourhoods(terms, &set),
            set,
            totals: Vec::new(),
            parts: Vec::new(),
            exclusions: Vec::new(),
            attempt: None,
            is_cheap_to_close: false,
            witnessed: None,
            history: History::default(),
        }
    }

    pub fn set(&self) -> &Summands {
        &self.set
    }

    pub fn parameters(&self) -> &[TermId] {
        &self.shape.parameters
    }

    /// Whether lemmas keep depending on the values of the parameters.
    pub fn is_guessing(&self) -> bool {
        self.history.guesses > 1
    }

    /// Whether arithmetic cannot see through all of its conditions and coordinates.
    pub fn is_opaque(&self) -> bool {
        self.shape.is_opaque()
    }

    /// Whether the last gap is better deepened at once than left to an attempt.
    pub fn is_cheap_to_close(&self) -> bool {
        self.is_cheap_to_close
    }

    /// Gives a new check its own allowance of guesses and restarts.
    pub fn renew(&mut self) {
        (self.history.guesses, self.history.restarts, self.attempt) = (0, 0, None);
    }

    pub fn is_bound(&self) -> bool {
        !self.totals.is_empty()
    }

    /// Names the totals in the main problem, as `attempt` and `deepen` need.
    pub fn bind(&mut self, totals: Vec<TermId>) {
        self.totals = totals;
    }

    /// The premises, and the outer side of the conditions at `positions`.
    pub fn premises(&self, positions: impl IntoIterator<Item = usize>) -> Vec<TermId> {
        let outer = positions.into_iter().map(|position| self.set.conditions[position].outer);
        self.set.premises.iter().copied().chain(outer).collect()
    }

    fn all_premises(&self) -> Vec<TermId> {
        self.premises(0..self.set.conditions.len())
    }

    fn rest(&self, terms: &mut TermStore) -> Vec<TermId> {
        let rest_of = |(axis, &total): (usize, &TermId)| {
            let taken = self.parts.iter().map(|part| (part.sums[axis], Int::MINUS_ONE));
            let linear = terms.linear_combination(taken.chain([(total, Int::ONE)]));
            terms.linear_term(&linear)
        };
        self.totals.iter().enumerate().map(rest_of).collect()
    }

    fn rest_value(&self, terms: &TermStore, model: &mut Valuation, target: &[Int]) -> Vec<Int> {
        let mut taken = |axis: usize| self.parts.iter().map(|p| model.int(terms, p.sums[axis])).sum::<Int>();
        target.iter().enumerate().map(|(axis, total)| total - taken(axis)).collect()
    }

    fn count_axis(&self) -> Option<usize> {
        self.set.coordinates.iter().position(|&coordinate| coordinate == TermId::ONE)
    }

    /// Looks at a candidate in which the premises and conditions hold and the totals are `target`.
    /// Bound totals that have another value are dropped, with all that was built on them.
    pub fn examine(
        &mut self,
        env: &mut Env,
        pool: &mut Pool,
        model: &mut Valuation,
        target: &[Int],
    ) -> Result<Verdict, Stop> {
        if self.totals.iter().zip(target).any(|(&total, value)| model.int(env.terms, total) != *value) {
            self.history.restarts += usize::from(!self.parts.is_empty());
            (self.totals, self.parts, self.exclusions, self.attempt) = Default::default();
        }
        if let Some(attempt) = self.attempt.as_ref().filter(|a| model.holds(env.terms, a.selector)) {
            let weights = attempt.combination.weights(env.terms, model);
            return Ok(self.report(env, pool, model, Status::Combined(attempt.columns.clone(), weights)));
        }
        self.is_cheap_to_close = false;
        if let Some((_, shares)) = self.witnessed.as_ref().filter(|known| known.0 == target) {
            return Ok(Verdict::Witness(shares.clone()));
        }
        let rest = self.rest_value(env.terms, model, target);
        let status = match self.survey(env, pool, model, &rest, false)? {
            Status::Open(points) => {
                self.is_cheap_to_close = self.are_simple(env.terms, pool, &points);
                return Ok(Verdict::Gap);
            }
            Status::Cut(cut) if cut.is_guess || self.history.cuts >= CUTS_PER_CLOSURE => {
                return Ok(Verdict::Gap);
            }
            status => status,
        };
        let verdict = self.report(env, pool, model, status);
        if let Verdict::Witness(shares) = &verdict
            && !self.shape.is_parametric()
            && self.parts.is_empty()
        {
            self.witnessed = Some((target.to_vec(), shares.clone()));
        }
        Ok(verdict)
    }

    fn report(&mut self, env: &mut Env, pool: &mut Pool, model: &mut Valuation, status: Status) -> Verdict {
        match status {
            Status::Combined(columns, weights) => {
                let locals = &self.set.locals;
                let mut all = shares(env.terms, pool, locals, &columns, &weights);
                all.extend(self.parts.iter().flat_map(|part| part.shares(env.terms, locals, model)));
                all.retain(|share| share.times.is_positive());
                Verdict::Witness(all)
            }
            Status::Cut(cut) => {
                self.history.cuts += 1;
                if self.parts.is_empty() {
                    return Verdict::Cut(cut);
                }
                let rest = self.rest(env.terms);
                Verdict::Lemmas(vec![cut.rule(&self.all_premises(), rest).formula(env.terms)])
            }
            Status::Open(_) => Verdict::Gap,
        }
    }

    /// Searches with the parameters at their values, and if that decides nothing, with only their order.
    fn survey(
        &mut self,
        env: &mut Env,
        pool: &mut Pool,
        model: &mut Valuation,
        rest: &[Int],
        thorough: bool,
    ) -> Result<Status, Stop> {
        if rest.iter().all(Int::is_zero) {
            return Ok(Status::Combined(Vec::new(), Vec::new()));
        }
        if let Some(axis) = self.count_axis().filter(|&axis| rest[axis].is_zero()) {
            let face = (0..rest.len()).map(|other| -Int::from(usize::from(other == axis))).collect();
            let (conditions, knowledge) = Default::default();
            let invariant = Invariant { faces: vec![face], claim: Claim::Empty };
            return Ok(Status::Cut(Cut { conditions, knowledge, is_guess: false, invariant }));
        }
        if self.shape.is_opaque() {
            return self.explore(env, pool, model, rest, Tier::Order, thorough);
        }
        match self.explore(env, pool, model, rest, Tier::Value, thorough)? {
            Status::Cut(guess) if guess.is_guess => {
                Ok(match self.explore(env, pool, model, rest, Tier::Order, thorough)? {
                    Status::Open(points) if !self.any_guess(env.terms, pool, &points) => Status::Open(points),
                    Status::Cut(cut) => Status::Cut(cut),
                    _ => Status::Cut(guess),
                })
            }
            status => Ok(status),
        }
    }

    fn assumptions(&self, knowledge: &[(TermId, Tier)]) -> Vec<(TermId, Ground)> {
        let conditions =
            self.set.conditions.iter().enumerate().map(|(at, c)| (c.inner, Ground::Condition(at)));
        let exclusions = self.exclusions.iter().map(|&exclusion| (exclusion, Ground::Exclusion));
        let known = knowledge.iter().map(|&(formula, tier)| (formula, Ground::Knowledge(tier)));
        conditions.chain(exclusions).chain(known).collect()
    }

    /// A cut that speaks of one neighbourhood alone.
    fn separate_nearby(
        &self,
        env: &mut Env,
        pool: &mut Pool,
        rest: &[Int],
        knowledge: &[(TermId, Tier)],
    ) -> Result<Option<Cut>, Stop> {
        for axes in if pool.is_seeded() { &[] } else { &self.neighbourhoods[..] } {
            let (coordinates, target): (Vec<TermId>, Vec<Int>) =
                axes.iter().map(|&axis| (self.set.coordinates[axis], rest[axis].clone())).unzip();
            let mut search = Search::new(env, pool, &coordinates, &target, self.assumptions(knowledge))?;
            if let Finding::Cut(mut cut) = search.separate(false)? {
                if let Claim::Halfspace(normal) = &mut cut.invariant.claim {
                    let short = std::mem::replace(normal, vec![Int::ZERO; rest.len()]);
                    std::iter::zip(axes, short).for_each(|(&axis, weight)| normal[axis] = weight);
                }
                return Ok(Some(cut));
            }
        }
        Ok(None)
    }

    /// Column generation with knowledge up to `tier`. Only `Tier::Value` makes the columns real summands.
    fn explore(
        &mut self,
        env: &mut Env,
        pool: &mut Pool,
        model: &mut Valuation,
        rest: &[Int],
        tier: Tier,
        thorough: bool,
    ) -> Result<Status, Stop> {
        pool.seed(env.terms, &self.set);
        let knowledge = self.shape.knowledge(env.terms, model, tier);
        if let Some(cut) = self.separate_nearby(env, pool, rest, &knowledge)? {
            return Ok(Status::Cut(cut));
        }
        let stages = env.stages;
        let is_real = tier == Tier::Value && stages.columns;
        let mut search = Search::new(env, pool, &self.set.coordinates, rest, self.assumptions(&knowledge))?;
        let mut lattice_is_due = thorough && stages.lattices;
        Ok(loop {
            let shares = match search.separate(self.history.cuts >= SPARSE_CUTS)? {
                Finding::Cut(cut) => break Status::Cut(cut),
                Finding::Inside(shares) => shares,
                Finding::Exhausted => break Status::Open(search.columns.iter().map(|c| c.point).collect()),
            };
            if is_real && let Some(weights) = whole_weights(search.env, &search.columns, &shares, rest)? {
                break Status::Combined(search.columns, weights);
            }
            if (thorough || !is_anchored(&search.columns, &shares)) && search.descend()? {
                continue;
            }
            if std::mem::take(&mut lattice_is_due) {
                match search.separate_lattice()? {
                    Some(cut) => break Status::Cut(cut),
                    None => continue,
                }
            }
            break Status::Open(shares.iter().map(|share| search.columns[share.0].point).collect());
        })
    }

    /// A formula under which the atom holds, by the known columns. Once it is asserted under `selector`,
    /// a candidate that makes the selector true has a witness.
    pub fn attempt(
        &mut self,
        env: &mut Env,
        pool: &mut Pool,
        model: &mut Valuation,
        selector: TermId,
    ) -> Result<TermId, Stop> {
        let knowledge = self.shape.knowledge(env.terms, model, Tier::Value);
        let mut columns = Vec::new();
        if env.stages.columns && !self.shape.is_opaque() {
            columns =
                Search::new(env, pool, &self.set.coordinates, &[], self.assumptions(&knowledge))?.columns;
        }
        let terms = &mut *env.terms;
        let rest = self.rest(terms);
        let combination = Combination::new(terms, &columns, &rest);
        let known: Vec<TermId> = knowledge.into_iter().map(|known| known.0).collect();
        let options = [terms.and(&known), all_zero(terms, &combination.multipliers)];
        let demands = [combination.formula, terms.or(&options)];
        self.attempt = Some(Attempt { selector, columns, combination });
        Ok(terms.and(&demands))
    }
}
