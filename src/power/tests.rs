//! The exact algebra, against enumeration. Whole atoms are tested in `collections`.

use fastrand::Rng;

use super::hilbert::natural_solutions;
use super::lattice::{left_inverse, separating_congruence};
use super::simplex::{Simplex, Solution};
use super::vector::{advance, dot};
use crate::base::Set;
use crate::budget::Budget;
use crate::number::{Int, Rational};

fn vector(rng: &mut Rng, dimension: usize, reach: i64) -> Vec<Int> {
    (0..dimension).map(|_| rng.i64(-reach..=reach).into()).collect()
}

#[test]
fn simplex_separates_or_combines() {
    let (mut separated, mut combined) = (0, 0);
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let dimension = rng.usize(1..6);
        let target = vector(rng, dimension, 9);
        let mut simplex = Simplex::new(dimension);
        simplex.require_positive(&target);
        let mut columns = Vec::new();
        while columns.len() < 12 {
            match simplex.solve(&Budget::default()).unwrap() {
                Solution::Direction(normal) => {
                    assert!(dot(&normal, &target).is_positive(), "seed {seed}");
                    assert!(columns.iter().all(|c: &Vec<Int>| !dot(&normal, c).is_positive()), "seed {seed}");
                    separated += 1;
                }
                Solution::Infeasible(weights) => {
                    assert!(weights[0].0 == 0 && weights.iter().all(|w| w.1.is_positive()), "seed {seed}");
                    for (axis, wanted) in target.iter().enumerate() {
                        let parts =
                            weights[1..].iter().map(|(row, w)| w.scaled(&columns[row - 1][axis], &Int::ONE));
                        let sum = parts.fold(Rational::ZERO, |sum, part| &sum + &part);
                        assert!(sum == weights[0].1.scaled(wanted, &Int::ONE), "seed {seed}");
                    }
                    combined += 1;
                    break;
                }
            }
            columns.push(vector(rng, dimension, 3));
            simplex.forbid_positive(&columns[columns.len() - 1]);
        }
    }
    assert!(separated > 400 && combined > 200);
}

#[test]
fn a_congruence_separates_exactly_what_is_outside_the_lattice() {
    let budget = Budget::default();
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let (dimension, count) = (rng.usize(1..5), rng.usize(1..5));
        let halves: Vec<Vec<Int>> = (0..count).map(|_| vector(rng, dimension, 4)).collect();
        if left_inverse(&halves, &budget).unwrap().iter().any(Option::is_none) {
            continue;
        }
        // The generators are the doubles of independent vectors, and their sum.
        let (weights, mut target) = (vector(rng, count, 2), vec![Int::ZERO; dimension]);
        halves.iter().zip(&weights).for_each(|(half, weight)| advance(&mut target, weight, half));
        let mut generators: Vec<Vec<Int>> =
            halves.iter().map(|h| h.iter().map(|x| x + x).collect()).collect();
        generators
            .push((0..dimension).map(|axis| generators.iter().map(|g| g[axis].clone()).sum()).collect());
        let found = separating_congruence(generators.clone(), &target, &budget).unwrap();
        assert_eq!(found.is_none(), weights.iter().all(|w| w.rem_euclid(&2.into()).is_zero()), "seed {seed}");
        if let Some(functional) = found {
            let keeps =
                |x: &Vec<Int>| dot(&functional.normal, x).rem_euclid(&functional.denominator).is_zero();
            assert!(generators.iter().all(keeps) && !keeps(&target), "seed {seed}");
        }
    }
}

#[test]
fn bases_and_periods_generate_exactly_the_solutions() {
    const SIDE: i64 = 7;
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let rows: Vec<Vec<Int>> = (0..rng.usize(1..4)).map(|_| vector(rng, 4, 4)).collect();
        let solutions = natural_solutions(&rows, 3, u64::MAX, &Budget::default()).unwrap().unwrap();
        let (mut pending, mut generated) = (solutions.bases, Set::default());
        while let Some(point) = pending.pop() {
            if point.iter().all(|x| *x < SIDE.into()) && generated.insert(point.clone()) {
                pending.extend(
                    solutions.periods.iter().map(|p| p.iter().zip(&point).map(|(a, b)| a + b).collect()),
                );
            }
        }
        for code in 0..SIDE.pow(3) {
            let point = [code % SIDE, code / SIDE % SIDE, code / SIDE / SIDE, 1].map(Int::from);
            let is_solution = rows.iter().all(|row| !dot(row, &point).is_positive());
            assert_eq!(generated.contains(&point[..3]), is_solution, "seed {seed}, {point:?}");
        }
    }
}
