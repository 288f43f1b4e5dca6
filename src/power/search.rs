//! Column generation: separate the target from the known columns, and ask the oracle for a better one.

use super::Env;
use super::cell::Cell;
use super::cut::{Claim, Cut};
use super::lattice::separating_congruence;
use super::pool::{Point, Pool, Reply, ascending_ray, ray_vector};
use super::shape::Tier;
use super::simplex::{Simplex, Solution};
use super::vector::{advance, dot, negated};
use crate::base::Set;
use crate::budget::Stop;
use crate::engine::Valuation;
use crate::number::{Int, Rational};
use crate::term::{Op, TermId};

/// A cell with more rows than this is searched for a ray only when pricing comes back to it.
const SMALL_CELL: usize = 100;
/// Above this dimension, pricing looks for points that resemble the target.
const STEERED_DIMENSION: usize = 12;

/// A point, or a ray that may be added to a use of that point.
#[derive(Clone, Debug)]
pub(super) struct Column {
    pub vector: Vec<Int>,
    pub point: usize,
    pub ray: Option<usize>,
}

/// Why every summand may be taken to satisfy an assumption.
#[derive(Clone, Debug)]
pub(super) enum Ground {
    /// With its position in `Summands::conditions`.
    Condition(usize),
    /// It excludes a closed cell.
    Exclusion,
    Knowledge(Tier),
    /// No point has `normal · x > 0`, given these earlier assumptions, and the target has `normal · u = 0`.
    Face(Vec<Int>, Vec<usize>),
}

pub(super) enum Finding {
    Cut(Cut),
    /// The target is this rational combination of columns.
    Inside(Vec<(usize, Rational)>),
    /// Pricing has gone on for too long.
    Exhausted,
}

/// The outcome of pricing.
enum Price {
    Column,
    /// No point that satisfies these assumptions reaches the goal.
    Bound(Vec<usize>),
    /// No point satisfies these assumptions at all.
    Void(Vec<usize>),
}

pub(super) struct Search<'a, 'b> {
    pub env: &'a mut Env<'b>,
    pub pool: &'a mut Pool,
    coordinates: &'a [TermId],
    target: &'a [Int],
    formulas: Vec<TermId>,
    grounds: Vec<Ground>,
    /// Those that satisfy the assumptions. The rays of a point follow it.
    pub columns: Vec<Column>,
    rounds_left: usize,
}

impl<'a, 'b> Search<'a, 'b> {
    pub fn new(
        env: &'a mut Env<'b>,
        pool: &'a mut Pool,
        coordinates: &'a [TermId],
        target: &'a [Int],
        assumptions: Vec<(TermId, Ground)>,
    ) -> Result<Self, Stop> {
        let (formulas, grounds) = assumptions.into_iter().unzip();
        let rounds_left = 500 + 50 * target.len();
        let mut search =
            Search { env, pool, coordinates, target, formulas, grounds, columns: Vec::new(), rounds_left };
        let mut seen: Set<Vec<Int>> = Set::default();
        for index in 0..search.pool.points.len() {
            search.env.budget.check()?;
            let (point, terms) = (&mut search.pool.points[index], &*search.env.terms);
            if search.formulas.iter().all(|&formula| point.values.holds(terms, formula))
                && (seen.insert(point.vector(terms, coordinates)) || !point.rays.is_empty())
            {
                let cell = (!point.rays.is_empty()).then(|| search.cell(index));
                search.admit(index, cell.as_ref());
            }
        }
        Ok(search)
    }

    fn cell(&mut self, point: usize) -> Cell {
        Cell::around(self.env.terms, &mut self.pool.points[point].values, &self.formulas, self.coordinates)
    }

    /// Makes columns of a point, and of those of its rays that stay in `cell`.
    fn admit(&mut self, point: usize, cell: Option<&Cell>) {
        let vector = self.pool.points[point].vector(self.env.terms, self.coordinates);
        self.columns.push(Column { vector, point, ray: None });
        let Some(cell) = cell else { return };
        for (ray, direction) in self.pool.points[point].rays.iter().enumerate() {
            if cell.recedes_along(direction) {
                self.columns.push(Column { vector: ray_vector(cell, direction), point, ray: Some(ray) });
            }
        }
    }

    fn centre(&self, counts: impl Fn(&Column) -> bool) -> Vec<Int> {
        let mut centre = vec![Int::ZERO; self.target.len()];
        self.columns.iter().filter(|c| counts(c)).for_each(|c| advance(&mut centre, &Int::ONE, &c.vector));
        centre
    }

    /// Finds a valid half-space without the target, or the target as a combination of columns.
    /// The half-space is a sparse one, or with `wants_facet` one that passes close to the known columns.
    pub fn separate(&mut self, wants_facet: bool) -> Result<Finding, Stop> {
        let mut simplex = if wants_facet {
            Simplex::centred(&self.centre(|_| true))
        } else {
            Simplex::new(self.target.len())
        };
        simplex.require_positive(self.target);
        let mut entered = 0;
        while self.spend_round() {
            self.columns[entered..].iter().for_each(|column| simplex.forbid_positive(&column.vector));
            entered = self.columns.len();
            let normal = match simplex.solve(self.env.budget)? {
                Solution::Direction(normal) => normal,
                Solution::Infeasible(weights) => {
                    let shares = weights[1..].iter().map(|(row, weight)| (row - 1, weight / &weights[0].1));
                    return Ok(Finding::Inside(shares.collect()));
                }
            };
            let price = self.price(&normal)?;
            if let Some(cut) = self.conclude(price, Claim::Halfspace(normal)) {
                return Ok(Finding::Cut(cut));
            }
        }
        Ok(Finding::Exhausted)
    }

    fn spend_round(&mut self) -> bool {
        self.rounds_left = self.rounds_left.saturating_sub(1);
        self.rounds_left > 0
    }

    /// Moves to a smaller face that holds the target and loses a point. False if there is none.
    pub fn descend(&mut self) -> Result<bool, Stop> {
        while self.spend_round() {
            let mut simplex = Simplex::new(self.target.len());
            self.columns.iter().for_each(|column| simplex.forbid_positive(&column.vector));
            simplex.require_positive(&negated(&self.centre(|column| column.ray.is_none())));
            simplex.forbid_positive(&negated(self.target));
            let Solution::Direction(normal) = simplex.solve(self.env.budget)? else { break };
            if let Price::Bound(support) | Price::Void(support) = self.price(&normal)? {
                self.enter_face(normal, support);
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn enter_face(&mut self, normal: Vec<Int>, support: Vec<usize>) {
        let mut anchored = false;
        self.columns.retain(|column| {
            let on_face = dot(&normal, &column.vector).is_zero();
            anchored = if column.ray.is_none() { on_face } else { anchored };
            on_face && anchored
        });
        let height = self.env.terms.weighted_sum(&normal, self.coordinates);
        self.formulas.push(self.env.terms.le(TermId::ZERO, height));
        self.grounds.push(Ground::Face(normal, support));
    }

    /// Finds a valid congruence that the target breaks, or columns whose lattice holds it.
    pub fn separate_lattice(&mut self) -> Result<Option<Cut>, Stop> {
        while self.spend_round() {
            let generators = self.columns.iter().map(|column| column.vector.clone()).collect();
            let Some(functional) = separating_congruence(generators, self.target, self.env.budget)? else {
                break;
            };
            let names = self.pool.names(self.env, self.coordinates);
            let terms = &mut *self.env.terms;
            let modulus = terms.numeral(functional.denominator.clone());
            let height = terms.weighted_sum(&functional.normal, &names);
            let residue = terms.build(Op::Mod, &[height, modulus]);
            let goal = terms.le(TermId::ONE, residue);
            let price = match self.ask(&[goal])? {
                Reply::Core(core) => self.generalise(goal, core)?,
                Reply::Point(values) => {
                    let point = self.keep(*values);
                    self.admit(point, None);
                    Price::Column
                }
            };
            if let Some(cut) = self.conclude(price, Claim::Congruence(functional)) {
                return Ok(Some(cut));
            }
        }
        Ok(None)
    }

    fn ask(&mut self, extra: &[TermId]) -> Result<Reply, Stop> {
        self.pool.ask(self.env, &[&self.formulas, extra].concat())
    }

    fn keep(&mut self, values: Valuation) -> usize {
        self.pool.points.push(Point { values, rays: Vec::new() });
        self.pool.points.len() - 1
    }

    /// Adds a point with `normal · x > 0`, and a ray or the summit of its cell, if there is such a point.
    fn price(&mut self, normal: &[Int]) -> Result<Price, Stop> {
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
    fn generalise(&mut self, goal: TermId, mut core: Vec<TermId>) -> Result<Price, Stop> {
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

    fn conclude(&self, price: Price, claim: Claim) -> Option<Cut> {
        let (mut pending, claim) = match price {
            Price::Column => return None,
            Price::Bound(used) => (used, claim),
            Price::Void(used) => (used, Claim::Empty),
        };
        let mut cut =
            Cut { conditions: Vec::new(), knowledge: Vec::new(), is_guess: false, faces: Vec::new(), claim };
        let mut seen: Set<usize> = Set::default();
        while let Some(assumption) = pending.pop() {
            match &self.grounds[assumption] {
                _ if !seen.insert(assumption) => {}
                Ground::Condition(position) => cut.conditions.push(*position),
                Ground::Exclusion => {}
                Ground::Knowledge(tier) => {
                    cut.knowledge.push(self.formulas[assumption]);
                    cut.is_guess |= *tier == Tier::Value;
                }
                Ground::Face(normal, support) => {
                    cut.faces.push(normal.clone());
                    pending.extend(support);
                }
            }
        }
        Some(cut)
    }
}
