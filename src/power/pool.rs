//! The oracle, and the points and rays that it has found.

use std::ops::Range;

use super::cell::{Cell, Direction, slope};
use super::simplex::{Simplex, Solution};
use super::vector::{advance, negated};
use super::{Condition, Env, Summands};
use crate::base::{Map, Set};
use crate::budget::{Budget, Stop};
use crate::engine::{Engine, Outcome, Valuation};
use crate::model::{Interpretation, Model, Value};
use crate::number::Int;
use crate::term::{FunId, Linear, Op, SortId, TermId, TermStore};
use crate::tuning::{
    CASUAL_DIMENSION, CASUAL_POINTS, QUERIES_PER_ORACLE, SEEDED_DIMENSION, SHRINKING_EFFORT,
};

/// A whole assignment, so that it can be tested against conditions and coordinates made later.
#[derive(Clone)]
pub(super) struct Point {
    pub values: Valuation,
    pub rays: Vec<Direction>,
}

/// What atoms over the same locals share.
#[derive(Clone)]
pub struct Pool {
    /// A formula that is a condition of all those atoms.
    given: TermId,
    oracle: Option<Oracle>,
    /// The number of coordinates last asked about.
    dimension: usize,
    /// The points that `seed` has added.
    pub(super) seeds: Range<usize>,
    pub(super) points: Vec<Point>,
    /// The literals of the cells in which pricing has found a point.
    pub(super) visited: Set<TermId>,
}

#[derive(Clone)]
struct Oracle {
    engine: Engine,
    /// A constant for each compound coordinate, which keeps the goals linear.
    names: Map<TermId, TermId>,
    queries: usize,
}

/// The oracle's reply.
pub(super) enum Reply {
    Point(Box<Valuation>),
    Core(Vec<TermId>),
}

impl Pool {
    pub fn new(given: TermId) -> Pool {
        let origin = Point { values: Valuation::new(Model::default()), rays: Vec::new() };
        Pool { given, oracle: None, dimension: 0, seeds: 0..0, points: vec![origin], visited: Set::default() }
    }

    /// Where many counts speak of few sets, starts from the members of one set and of two. Pricing would come to
    /// those last, and they span the cuts of inclusion and exclusion.
    pub(super) fn seed(&mut self, terms: &TermStore, set: &Summands) {
        let sets: Vec<FunId> = set
            .locals
            .iter()
            .filter(|&&it| terms.sort_of(it) == SortId::BOOL)
            .filter_map(|&it| terms.as_constant(it))
            .collect();
        let is_dense = sets.len() == set.locals.len()
            && set.coordinates.len() >= SEEDED_DIMENSION.max(sets.len() * sets.len() / 4);
        if !is_dense || self.is_seeded() {
            return;
        }
        let start = self.points.len();
        for (position, &first) in sets.iter().enumerate() {
            for &second in &sets[..=position] {
                let values = member_of(terms, vec![first, second], &sets, &set.conditions);
                self.points.push(Point { values, rays: Vec::new() });
            }
        }
        self.seeds = start..self.points.len();
    }

    /// Whether many counts speak of few sets.
    pub(super) fn is_seeded(&self) -> bool {
        !self.seeds.is_empty()
    }

    fn oracle(&mut self, env: &mut Env) -> &mut Oracle {
        self.oracle.get_or_insert_with(|| {
            let mut engine = Engine::new(env.config);
            engine.assert(env.terms, self.given);
            Oracle { engine, names: Map::default(), queries: 0 }
        })
    }

    /// Terms for the coordinates, to build goals from. They last until the next call.
    pub(super) fn names(&mut self, env: &mut Env, coordinates: &[TermId]) -> Vec<TermId> {
        self.dimension = coordinates.len();
        self.oracle.take_if(|oracle| oracle.queries > QUERIES_PER_ORACLE);
        let oracle = self.oracle(env);
        coordinates.iter().map(|&coordinate| oracle.name(env.terms, coordinate)).collect()
    }

    pub(super) fn ask(&mut self, env: &mut Env, formulas: &[TermId]) -> Result<Reply, Stop> {
        let open: Vec<TermId> =
            formulas.iter().copied().filter(|&f| f != self.given && f != TermId::TRUE).collect();
        let is_casual = self.dimension <= CASUAL_DIMENSION && self.points.len() < CASUAL_POINTS;
        let oracle = self.oracle(env);
        oracle.queries += 1;
        Ok(match oracle.engine.check(env.terms, &open, env.budget)? {
            Outcome::Sat if is_casual => Reply::Point(Box::new(oracle.engine.valuation(env.terms))),
            Outcome::Sat => Reply::Point(Box::new(oracle.small_point(env, open)?)),
            Outcome::Unsat => Reply::Core(oracle.engine.core().to_vec()),
        })
    }
}

impl Oracle {
    /// The point just found, or a smaller one if that is easy. Large columns give large normals, and
    /// those give larger columns still.
    fn small_point(&mut self, env: &mut Env, mut formulas: Vec<TermId>) -> Result<Valuation, Stop> {
        let found = self.engine.valuation(env.terms);
        let integers = found.model().functions.iter().filter_map(|(&symbol, meaning)| match meaning {
            Interpretation::Constant(Value::Int(value)) => Some((symbol, value.bits())),
            _ => None,
        });
        let mut integers: Vec<_> = integers.collect();
        let size = integers.iter().map(|&(_, bits)| bits).max().unwrap_or(0);
        integers.sort_unstable();
        let (mut radius, given) = (Int::ONE, formulas.len());
        while radius.bits() < size {
            let (low, high) = (env.terms.numeral(-&radius), env.terms.numeral(radius.clone()));
            formulas.truncate(given);
            for &(symbol, _) in &integers {
                let constant = env.terms.node(Op::Apply(symbol), &[]);
                formulas.extend([env.terms.le(low, constant), env.terms.le(constant, high)]);
            }
            if self.engine.check_within(env.terms, &formulas, env.budget, SHRINKING_EFFORT)?
                == Some(Outcome::Sat)
            {
                return Ok(self.engine.valuation(env.terms));
            }
            radius = &radius * &radius * Int::from(4);
        }
        Ok(found)
    }

    fn name(&mut self, terms: &mut TermStore, coordinate: TermId) -> TermId {
        if terms.args(coordinate).is_empty() {
            return coordinate;
        }
        *self.names.entry(coordinate).or_insert_with(|| {
            let name = terms.fresh(SortId::INT);
            let mut definition = vec![terms.equal(name, coordinate)];
            if let (Op::Ite, &[_, a, b]) = (terms.op(coordinate), terms.args(coordinate))
                && let (Some(first), Some(second)) = (terms.as_numeral(a), terms.as_numeral(b))
            {
                let (low, high) = if first < second { (a, b) } else { (b, a) };
                definition.extend([terms.le(low, name), terms.le(name, high)]);
            }
            definition.into_iter().for_each(|formula| self.engine.assert(terms, formula));
            name
        })
    }
}

/// A member of the `chosen` sets, and of each further one that mends a condition, such as a superset.
fn member_of(
    terms: &TermStore,
    mut chosen: Vec<FunId>,
    sets: &[FunId],
    conditions: &[Condition],
) -> Valuation {
    let point = |chosen: &[FunId]| {
        let mut values = Valuation::new(Model::default());
        chosen.iter().for_each(|&set| values.define(set, Value::Bool(true)));
        values
    };
    loop {
        let mut values = point(&chosen);
        let broken = conditions.iter().find(|condition| !values.holds(terms, condition.inner));
        let mends = |set: &&FunId| {
            broken.is_some_and(|condition| {
                point(&[&chosen[..], &[**set]].concat()).holds(terms, condition.inner)
            })
        };
        match sets.iter().find(mends) {
            Some(&set) => chosen.push(set),
            None => return values,
        }
    }
}

/// A short ray of `cell` along which `normal · coordinates` grows.
pub(super) fn ascending_ray(cell: &Cell, normal: &[Int], budget: &Budget) -> Result<Option<Direction>, Stop> {
    let leaves = cell.leaves();
    let dense = |linear: &Linear| {
        let mut row = vec![Int::ZERO; leaves.len()];
        for (leaf, coefficient) in &linear.monomials {
            row[leaves.partition_point(|other| other < leaf)] = coefficient.clone();
        }
        row
    };
    let mut ascent = vec![Int::ZERO; leaves.len()];
    for (weight, coordinate) in normal.iter().zip(&cell.coordinates).filter(|pair| !pair.0.is_zero()) {
        advance(&mut ascent, weight, &dense(coordinate));
    }
    let mut simplex = Simplex::new(leaves.len());
    simplex.require_positive(&ascent);
    for row in cell.rows.iter().filter(|row| !row.linear.monomials.is_empty()) {
        let coefficients = dense(&row.linear);
        simplex.forbid_positive(&coefficients);
        if row.is_equation {
            simplex.forbid_positive(&negated(&coefficients));
        }
    }
    Ok(match simplex.solve(budget)? {
        Solution::Direction(steps) => Some(leaves.into_iter().zip(steps).collect()),
        Solution::Infeasible(_) => None,
    })
}

/// What one step along a ray of `cell` adds to each coordinate.
pub(super) fn ray_vector(cell: &Cell, direction: &Direction) -> Vec<Int> {
    cell.coordinates.iter().map(|coordinate| slope(coordinate, direction)).collect()
}

impl Point {
    pub fn vector(&mut self, terms: &TermStore, coordinates: &[TermId]) -> Vec<Int> {
        coordinates.iter().map(|&coordinate| self.values.int(terms, coordinate)).collect()
    }

    /// The values of the locals, as terms. Columns count only where no cell depends on a local of another sort, but
    /// for its free reads, so any value will do for that; the evaluator has the last word.
    pub fn element(&mut self, terms: &mut TermStore, locals: &[TermId]) -> Vec<TermId> {
        let mut literal = |local: TermId| match terms.sort_of(local) {
            SortId::BOOL => terms.boolean(self.values.holds(terms, local)),
            SortId::INT => terms.numeral(self.values.int(terms, local)),
            sort => terms.fresh(sort),
        };
        locals.iter().map(|&local| literal(local)).collect()
    }
}
