//! Column generation: separate the target from the known columns, and ask the oracle for a better one.

pub mod invariant;
mod pricing;
mod table;

use super::Env;
use super::cell::Cell;
use super::cut::Cut;
use super::lattice::separating_congruence;
use super::pool::{Pool, Reply, ray_vector};
use super::shape::Tier;
use super::simplex::{Simplex, Solution};
use super::vector::{advance, dot, negated};
use crate::base::Set;
use crate::budget::Stop;
use crate::lemma::sums::{Claim, Invariant};
use crate::number::{Int, Rational};
use crate::term::{Op, TermId};
use pricing::Price;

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
    /// Among the countless facets of many sets, those close to the seeds are the ones that people reason with.
    pub fn separate(&mut self, wants_facet: bool) -> Result<Finding, Stop> {
        let mut simplex = if self.pool.is_seeded() {
            Simplex::centred(&self.centre(|column| self.pool.seeds.contains(&column.point)))
        } else if wants_facet {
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
            let claim = Claim::Congruence { normal: functional.normal, modulus: functional.denominator };
            if let Some(cut) = self.conclude(price, claim) {
                return Ok(Some(cut));
            }
        }
        Ok(None)
    }

    fn conclude(&self, price: Price, claim: Claim) -> Option<Cut> {
        let (mut pending, claim) = match price {
            Price::Column => return None,
            Price::Bound(used) => (used, claim),
            Price::Void(used) => (used, Claim::Empty),
        };
        let invariant = Invariant { faces: Vec::new(), claim };
        let mut cut = Cut { conditions: Vec::new(), knowledge: Vec::new(), is_guess: false, invariant };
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
                Ground::Face(_, support) => pending.extend(support),
            }
        }
        for (assumption, ground) in self.grounds.iter().enumerate() {
            if let (Ground::Face(normal, _), true) = (ground, seen.contains(&assumption)) {
                cut.invariant.faces.push(normal.clone());
            }
        }
        Some(cut)
    }
}
