//! Pricing: asking the oracle for a point beyond a half-space, and for the reason if there is none.

use super::table::{Highest, Table};
use super::{Ground, Search};
use crate::base::Set;
use crate::budget::Stop;
use crate::engine::Valuation;
use crate::number::Int;
use crate::power::pool::{Point, Reply, ascending_ray};
use crate::power::shape::Tier;
use crate::term::TermId;
use crate::tuning::{SMALL_CELL, STEERED_DIMENSION};

/// The outcome of pricing.
pub(super) enum Price {
    Column,
    /// No point that satisfies these assumptions reaches the goal.
    Bound(Vec<usize>),
    /// No point satisfies these assumptions at all.
    Void(Vec<usize>),
}

impl Search<'_, '_> {
    pub(super) fn ask(&mut self, extra: &[TermId]) -> Result<Reply, Stop> {
        self.pool.ask(self.env, &[&self.formulas, extra].concat())
    }

    pub(super) fn keep(&mut self, values: Valuation) -> usize {
        self.pool.points.push(Point { values, rays: Vec::new() });
        self.pool.points.len() - 1
    }

    /// Adds a point with `normal · x > 0`, and a ray or the summit of its cell, if there is such a point.
    pub(super) fn price(&mut self, normal: &[Int]) -> Result<Price, Stop> {
        if let Some(price) = self.price_by_table(normal) {
            return Ok(price);
        }
        let names = self.pool.names(self.env, self.coordinates);
        let height = self.env.terms.weighted_sum(normal, &names);
        let goal = self.env.terms.le(TermId::ONE, height);
        let wishes = self.wishes(normal, &names);
        let point = match self.ask_wishing(goal, wishes)? {
            Reply::Core(core) => return self.generalise(goal, core),
            Reply::Point(values) => self.keep(*values),
        };
        let cell = self.cell(point);
        let region = self.env.terms.and(&cell.literals);
        let is_revisit = !self.pool.visited.insert(region);
        let varies =
            normal.iter().zip(&cell.coordinates).any(|(y, x)| !y.is_zero() && !x.monomials.is_empty());
        if varies && (is_revisit || cell.rows.len() <= SMALL_CELL) {
            match ascending_ray(&cell, normal, self.env.budget)? {
                Some(ray) => self.pool.points[point].rays.push(ray),
                None if is_revisit => self.climb(point, region, height)?,
                None => {}
            }
        }
        self.admit(point, Some(&cell));
        Ok(Price::Column)
    }

    /// A table gives no core, so a bound rests on all the assumptions.
    fn price_by_table(&mut self, normal: &[Int]) -> Option<Price> {
        if !self.pool.is_seeded() {
            return None;
        }
        let mut table = Table::over(self.env.terms, &[&self.formulas, self.coordinates].concat())?;
        let all = (0..self.formulas.len()).collect();
        Some(match table.highest(normal, self.coordinates, &self.formulas, &self.grounds)? {
            Highest::NoPoint => Price::Void(all),
            Highest::NotPositive => Price::Bound(all),
            Highest::Positive(values) => {
                let point = self.keep(*values);
                self.admit(point, None);
                Price::Column
            }
        })
    }

    /// Signs that make a point a good column: those of the normal, then those of the target's large entries.
    /// Without them, a target that needs points with many non-zero entries is approached subset by subset.
    fn wishes(&mut self, normal: &[Int], names: &[TermId]) -> Vec<TermId> {
        if names.len() <= STEERED_DIMENSION {
            return Vec::new();
        }
        let largest = self.target.iter().map(Int::abs).max().unwrap_or_default();
        let mut wishes: Vec<(bool, TermId)> = Vec::new();
        for ((weight, wanted), &name) in normal.iter().zip(self.target).zip(names) {
            let terms = &mut *self.env.terms;
            let rises = if weight.is_zero() { wanted + wanted > largest } else { weight.is_positive() };
            let positive = terms.le(TermId::ONE, name);
            if rises || wanted.is_zero() {
                wishes.push((weight.is_zero(), if rises { positive } else { terms.not(positive) }));
            }
        }
        wishes.sort_by_key(|wish| wish.0);
        wishes.into_iter().map(|wish| wish.1).filter(|&wish| wish != TermId::FALSE).collect()
    }

    /// Asks for `goal` with as many of `wishes` as a few queries can keep; the last go first.
    fn ask_wishing(&mut self, goal: TermId, mut wishes: Vec<TermId>) -> Result<Reply, Stop> {
        let mut refusals = 0;
        loop {
            let reply = self.ask(&[&[goal], &wishes[..]].concat())?;
            let Reply::Core(core) = &reply else { return Ok(reply) };
            let Some(last) = wishes.iter().rposition(|wish| core.contains(wish)) else { return Ok(reply) };
            refusals += 1;
            match refusals {
                ..4 => drop(wishes.remove(last)),
                _ => wishes.clear(),
            }
        }
    }

    /// Moves a point to where `height` is greatest in `region`, by doubling and then halving the step.
    fn climb(&mut self, point: usize, region: TermId, height: TermId) -> Result<(), Stop> {
        let mut best = self.pool.points[point].values.int(self.env.terms, height);
        let (mut step, mut rising) = (Int::ONE, true);
        while step.is_positive() {
            let wanted = self.env.terms.numeral(&best + &step);
            let goal = self.env.terms.le(wanted, height);
            match self.ask(&[region, goal])? {
                Reply::Point(mut values) => {
                    best = values.int(self.env.terms, height);
                    self.pool.points[point].values = *values;
                }
                Reply::Core(_) => rising = false,
            }
            step = if rising { &step + &step } else { step.div_floor(&2.into()) };
        }
        Ok(())
    }

    fn tier(&self, assumption: usize) -> Tier {
        match &self.grounds[assumption] {
            Ground::Knowledge(tier) => *tier,
            _ => Tier::Given,
        }
    }

    /// Turns a core into assumptions, with as little knowledge of the parameters as suffices.
    pub(super) fn generalise(&mut self, goal: TermId, mut core: Vec<TermId>) -> Result<Price, Stop> {
        loop {
            let mut members: Set<TermId> = core.iter().copied().collect();
            let needs_goal = members.contains(&goal) || goal == TermId::FALSE;
            let all = 0..self.formulas.len();
            let used: Vec<usize> = all.clone().filter(|&a| members.remove(&self.formulas[a])).collect();
            let worst = used.iter().map(|&assumption| self.tier(assumption)).max();
            if let Some(worst) = worst.filter(|&tier| tier > Tier::Given) {
                let milder = all.filter(|&assumption| self.tier(assumption) < worst);
                let formulas: Vec<TermId> = milder.map(|a| self.formulas[a]).chain([goal]).collect();
                if let Reply::Core(better) = self.pool.ask(self.env, &formulas)? {
                    core = better;
                    continue;
                }
            }
            return Ok(if needs_goal { Price::Bound(used) } else { Price::Void(used) });
        }
    }
}
