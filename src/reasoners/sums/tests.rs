//! Power and star atoms against dynamic programming, with each shortcut alone and with none.

use fastrand::Rng;

use super::Sums;
use crate::base::Set;
use crate::budget::Budget;
use crate::engine::{Config, Engine, Outcome, Reasoner};
use crate::model::{Evaluator, Value};
use crate::number::Int;
use crate::power::Stages;
use crate::term::{Op, SortId, TermId, TermStore};

/// Totals stay below this, so that only finitely many natural summands matter.
const SIDE: i64 = 10;
const NO_SHORTCUTS: Stages = Stages { columns: false, summands: false, lattices: false, differences: false };

type Assemble = fn() -> Vec<Box<dyn Reasoner>>;

fn with(stages: Stages) -> Vec<Box<dyn Reasoner>> {
    vec![Box::new(Sums { stages, ..Sums::default() })]
}

type Point = [i64; 2];

/// A condition on `weights · (x, y, 1)`.
#[derive(Debug)]
enum Test {
    Natural,
    Zero,
    MultipleOf(i64),
}

/// A union of intersections, within the natural numbers.
#[derive(Debug)]
struct Shape(Vec<Vec<([i64; 3], Test)>>);

impl Shape {
    fn random(rng: &mut Rng) -> Shape {
        let literal = |rng: &mut Rng| {
            let test = match rng.u8(..6) {
                0 => Test::Zero,
                1 => Test::MultipleOf(rng.i64(2..4)),
                _ => Test::Natural,
            };
            ([rng.i64(-2..=2), rng.i64(-2..=2), rng.i64(-5..=4)], test)
        };
        Shape((0..rng.usize(1..3)).map(|_| (0..rng.usize(1..4)).map(|_| literal(rng)).collect()).collect())
    }

    fn contains(&self, [x, y]: Point) -> bool {
        self.0.iter().any(|cell| {
            cell.iter().all(|([a, b, c], test)| match (test, a * x + b * y + c) {
                (Test::Natural, value) => value >= 0,
                (Test::Zero, value) => value == 0,
                (Test::MultipleOf(modulus), value) => value % modulus == 0,
            })
        })
    }

    fn formula(&self, terms: &mut TermStore, [x, y]: [TermId; 2]) -> TermId {
        let mut cells = Vec::new();
        for cell in &self.0 {
            let mut literals = vec![terms.le(TermId::ZERO, x), terms.le(TermId::ZERO, y)];
            for (weights, test) in cell {
                let value = terms.weighted_sum(&weights.map(Int::from), &[x, y, TermId::ONE]);
                literals.push(match test {
                    Test::Natural => terms.le(TermId::ZERO, value),
                    Test::Zero => terms.equal(value, TermId::ZERO),
                    Test::MultipleOf(modulus) => {
                        let operands = [value, terms.numeral(*modulus)];
                        let residue = terms.build(Op::Mod, &operands);
                        terms.equal(residue, TermId::ZERO)
                    }
                });
            }
            cells.push(terms.and(&literals));
        }
        terms.or(&cells)
    }

    /// The sums below `SIDE` of exactly `exponent` points, or of any number.
    fn sums(&self, exponent: Option<i64>) -> Set<Point> {
        let points: Vec<Point> =
            (0..SIDE * SIDE).map(|n| [n / SIDE, n % SIDE]).filter(|&p| self.contains(p)).collect();
        let mut sums: Set<Point> = [[0, 0]].into_iter().collect();
        for _ in 0..exponent.unwrap_or(2 * SIDE) {
            let longer = sums.iter().flat_map(|s| points.iter().map(move |p| [s[0] + p[0], s[1] + p[1]]));
            let shorter = sums.iter().copied().filter(|_| exponent.is_none());
            sums = longer.filter(|sum| sum.iter().all(|&x| x < SIDE)).chain(shorter).collect();
        }
        sums
    }
}

/// Asks for a total in a small window, or with `is_negated` for a point there that is not one.
fn agrees_with_enumeration(assemble: Assemble, is_negated: bool) {
    let (mut satisfiable, rounds) = (0, 150);
    for seed in 0..rounds {
        let rng = &mut Rng::with_seed(seed);
        let (shape, exponent) = (Shape::random(rng), rng.bool().then(|| rng.i64(0..6)));
        let (x, y, width) = (rng.i64(0..SIDE - 1), rng.i64(0..SIDE), rng.i64(0..2));
        let sums = shape.sums(exponent);
        let expected = (x..=x + width).any(|x| sums.contains(&[x, y]) != is_negated);

        let terms = &mut TermStore::default();
        let variables = ["x", "y"].map(|name| terms.variable(name, SortId::INT));
        let (total, [lo, hi, height]) =
            (terms.fresh(SortId::INT), [x, x + width, y].map(|n| terms.numeral(n)));
        let mut args = vec![variables[0], variables[1], shape.formula(terms, variables)];
        args.extend(exponent.map(|exponent| terms.numeral(exponent)).into_iter().chain([total, height]));
        let atom = terms.node(if exponent.is_some() { Op::Power(2) } else { Op::Star(2) }, &args);
        let assertions =
            [if is_negated { terms.not(atom) } else { atom }, terms.le(lo, total), terms.le(total, hi)];

        let (mut engine, budget) =
            (Engine::new(&Config { assemble, ..Config::default() }), Budget::default());
        let context = format!("seed {seed}: {shape:?} to the {exponent:?}");
        assertions.iter().for_each(|&assertion| engine.assert(terms, assertion));
        match engine.check(terms, &[], &budget).unwrap() {
            Outcome::Sat => {
                let model = engine.model(terms);
                let mut evaluator = Evaluator::new(terms, &model, &budget);
                assert!(expected, "{context}");
                assert!(
                    assertions.iter().all(|&a| evaluator.value(a) == Ok(Some(Value::Bool(true)))),
                    "{context}"
                );
                satisfiable += 1;
            }
            Outcome::Unsat => assert!(!expected, "{context}"),
        }
    }
    assert!((rounds / 5..rounds * 4 / 5).contains(&satisfiable), "{satisfiable} of {rounds} are satisfiable");
}

#[test]
fn all_stages() {
    agrees_with_enumeration(|| with(Stages::ALL), false);
}

#[test]
fn negated_atoms() {
    agrees_with_enumeration(|| with(Stages::ALL), true);
}

#[test]
fn hilbert_bases_alone() {
    agrees_with_enumeration(|| with(NO_SHORTCUTS), false);
}

#[test]
fn columns_before_hilbert_bases() {
    agrees_with_enumeration(|| with(Stages { columns: true, ..NO_SHORTCUTS }), false);
}

#[test]
fn summands_before_hilbert_bases() {
    agrees_with_enumeration(|| with(Stages { summands: true, ..NO_SHORTCUTS }), false);
}

#[test]
fn lattices_before_hilbert_bases() {
    agrees_with_enumeration(|| with(Stages { lattices: true, ..NO_SHORTCUTS }), false);
}

#[test]
fn differences_before_hilbert_bases() {
    agrees_with_enumeration(|| with(Stages { differences: true, ..NO_SHORTCUTS }), false);
}
