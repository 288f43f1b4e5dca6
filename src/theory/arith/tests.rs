//! Reals against Fourier-Motzkin elimination, and inspections against the plain search.

use fastrand::Rng;

use super::{Form, Step, Unknown};
use crate::budget::Budget;
use crate::number::{Int, Rational};
use crate::sat::{Lit, Pace, Sat, Status};
use crate::theory::Theories;

#[derive(Clone)]
struct Search {
    sat: Sat,
    theories: Theories,
}

impl Search {
    fn new() -> Search {
        let mut theories = Theories::default();
        theories.arith.work_limit = u64::MAX;
        Search { sat: Sat::new(Pace::Alternating), theories }
    }

    fn at_most(&mut self, mut form: Form, limit: &Int) -> Lit {
        form.retain(|(_, factor)| !factor.is_zero());
        form.sort_unstable();
        let lit = self.theories.arith.at_most(&mut self.sat, form, limit);
        self.sat.require(lit.var());
        [lit, !lit]
            .into_iter()
            .for_each(|value| _ = self.theories.arith.enforce(value, self.sat.assignment()));
        lit
    }

    /// `earlier + gap <= later`
    fn precedes(&mut self, earlier: Unknown, gap: i64, later: Unknown) -> Lit {
        self.at_most(vec![(earlier, Int::ONE), (later, Int::MINUS_ONE)], &Int::from(-gap))
    }

    fn solve(&mut self, assumptions: &[Lit]) -> bool {
        let (budget, mut rng) = (Budget::default(), Rng::with_seed(0));
        while self.sat.search(&mut self.theories, assumptions, u64::MAX, &budget).unwrap() == Status::Complete
        {
            match self.theories.arith.integer_step(self.sat.assignment(), 0, &mut rng, &budget).unwrap() {
                Step::Integral => return true,
                Step::Conflict(lits) => self.sat.refute(lits, &mut self.theories),
                Step::Split { form, limit, first } => {
                    let lit = self.at_most(form, &limit);
                    self.sat.request_decision(lit.signed(first));
                }
                Step::Cut { premises, form, limit } => {
                    let lit = self.at_most(form, &limit);
                    self.sat.add_clause(&premises.iter().map(|&it| !it).chain([lit]).collect::<Vec<Lit>>());
                }
            }
        }
        false
    }
}

/// `factors · unknowns <= limit`, or `<`.
#[derive(Clone)]
struct Constraint {
    factors: [Int; 4],
    limit: Int,
    is_strict: bool,
}

/// Whether reals for the first two unknowns exist, given the other two.
fn is_feasible(mut all: Vec<Constraint>, integers: [i64; 2]) -> bool {
    for real in 0..2 {
        let mut rest: Vec<Constraint> = all.iter().filter(|it| it.factors[real].is_zero()).cloned().collect();
        for upper in all.iter().filter(|it| it.factors[real].is_positive()) {
            for lower in all.iter().filter(|it| it.factors[real].is_negative()) {
                let join = |own: &Int, other: &Int| other * &upper.factors[real] - own * &lower.factors[real];
                rest.push(Constraint {
                    factors: [0, 1, 2, 3].map(|at| join(&upper.factors[at], &lower.factors[at])),
                    limit: join(&upper.limit, &lower.limit),
                    is_strict: upper.is_strict || lower.is_strict,
                });
            }
        }
        all = rest;
    }
    all.iter().all(|it| {
        let value = &it.factors[2] * Int::from(integers[0]) + &it.factors[3] * Int::from(integers[1]);
        value < it.limit || (value == it.limit && !it.is_strict)
    })
}

#[test]
fn mixed_systems_agree_with_elimination_and_have_exact_models() {
    let (mut satisfiable, mut refined) = (0, 0);
    for seed in 0..600 {
        let (mut rng, mut search) = (Rng::with_seed(seed), Search::new());
        let arith = &mut search.theories.arith;
        let unknowns = [arith.add_real(), arith.add_real(), arith.add_unknown(), arith.add_unknown()];
        // Large factors make regions that are thinner than the first steps.
        let scale = Int::from([1, 7, 1_000_003][seed as usize % 3]);
        let mut all = Vec::new();
        for _ in 0..rng.u8(3..8) {
            let factors = [0, 1, 2, 3].map(|at| {
                Int::from(rng.i64(-3..4) * rng.i64(0..2)) * if at == 0 { &scale } else { &Int::ONE }
            });
            all.push(Constraint { factors, limit: rng.i64(-3..4).into(), is_strict: rng.bool() });
        }
        all.push(Constraint { factors: [-1, 0, 0, 0].map(Int::from), limit: Int::ZERO, is_strict: true });
        for (integer, sign) in [(2, 1), (2, -1), (3, 1), (3, -1)] {
            let factors = [0, 1, 2, 3].map(|at| Int::from(if at == integer { sign } else { 0 }));
            all.push(Constraint { factors, limit: 2.into(), is_strict: false });
        }
        let form = |it: &Constraint, sign: &Int| -> Form {
            std::iter::zip(unknowns, &it.factors).map(|(x, a)| (x, a * sign)).collect()
        };
        for it in &all {
            let sign = if it.is_strict { Int::MINUS_ONE } else { Int::ONE };
            let lit = search.at_most(form(it, &sign), &(&it.limit * &sign));
            search.sat.add_clause(&[lit.signed(!it.is_strict)]);
        }
        let expected = (0..25).any(|point| is_feasible(all.clone(), [point / 5 - 2, point % 5 - 2]));
        assert_eq!(search.solve(&[]), expected, "seed {seed}");
        let arith = &search.theories.arith;
        for it in all.iter().filter(|_| expected) {
            let (value, limit) =
                (arith.rational_value(&form(it, &Int::ONE)), Rational::from(it.limit.clone()));
            assert!(value < limit || (value == limit && !it.is_strict), "seed {seed}");
            assert!(
                unknowns[2..].iter().all(|&x| arith.rational_value(&[(x, Int::ONE)]).is_integer()),
                "seed {seed}"
            );
        }
        satisfiable += usize::from(expected);
        refined += usize::from(arith.simplex.fineness() > 2.into());
    }
    assert!(
        (100..500).contains(&satisfiable) && refined > 10,
        "{satisfiable} satisfiable, {refined} refined"
    );
}

/// Tasks on one or two machines that nearly fit, with a few constraints missing or weakened. Every constraint
/// holds under one of the returned assumptions.
fn shop(rng: &mut Rng, search: &mut Search) -> Vec<Lit> {
    let guards: Vec<Lit> = (0..6).map(|_| search.sat.new_var().lit(true)).collect();
    let (machines, arith) = (rng.i64(1..3), &mut search.theories.arith);
    let origin = arith.add_unknown();
    let tasks: Vec<_> =
        (0..rng.u8(3..6)).map(|_| (arith.add_unknown(), rng.i64(1..4), arith.add_unknown())).collect();
    let horizon = tasks.iter().map(|task| task.1).sum::<i64>() / machines - rng.i64(-1..2);
    let mut clauses: Vec<Vec<Lit>> = Vec::new();
    for (position, &(start, length, machine)) in tasks.iter().enumerate() {
        clauses.extend([
            vec![search.precedes(origin, -i64::from(rng.u8(..8) == 0), start)],
            vec![search.precedes(start, length - horizon, origin)],
            vec![search.precedes(origin, 0, machine)],
            vec![search.precedes(machine, 1 - machines - i64::from(rng.u8(..12) == 0), origin)],
        ]);
        for &(other, other_length, other_machine) in &tasks[..position] {
            let rival = if rng.u8(..30) == 0 { tasks[0].2 } else { other_machine };
            let apart = [
                search.precedes(start, length - i64::from(rng.u8(..30) == 0), other),
                search.precedes(other, other_length, start),
                search.precedes(machine, 1, rival),
                search.precedes(rival, 1, machine),
            ];
            let switch = search.sat.new_var().lit(true);
            match rng.u8(..40) {
                0 => {}
                1..4 => clauses.push(vec![apart[1]]),
                4..8 => clauses.extend([vec![switch, apart[0]], vec![!switch, apart[1]]]),
                _ => clauses.push(apart[..2 * machines as usize].to_vec()),
            }
        }
    }
    for mut clause in clauses {
        clause.push(!guards[rng.usize(..6).min(rng.usize(..6))]);
        search.sat.add_clause(&clause);
    }
    guards
}

#[test]
fn inspections_keep_answers_and_give_true_cores() {
    let (mut satisfiable, mut at_once) = (0, 0);
    for seed in 0..500 {
        let mut plain = Search::new();
        let guards = shop(&mut Rng::with_seed(seed), &mut plain);
        let mut inspected = plain.clone();
        inspected.theories.arith.inspection.has_new_ranges = true;
        plain.theories.arith.inspection.differences.clear();
        let expected = plain.clone().solve(&guards);
        assert_eq!(inspected.solve(&guards), expected, "seed {seed}");
        assert!(expected || !plain.clone().solve(inspected.sat.failed_assumptions()), "seed {seed}");
        satisfiable += usize::from(expected);
        plain.solve(&guards);
        at_once += usize::from(
            !expected && inspected.sat.counters.conflicts == 0 && plain.sat.counters.conflicts > 0,
        );
    }
    assert!(satisfiable > 50 && at_once > 30, "{satisfiable} satisfiable, {at_once} refuted at once");
}

#[test]
fn value_literals_keep_answers() {
    let mut satisfiable = 0;
    for seed in 0..200 {
        let (mut rng, mut plain) = (Rng::with_seed(seed), Search::new());
        let unknowns: Vec<Unknown> = (0..4).map(|_| plain.theories.arith.add_unknown()).collect();
        let guard = plain.sat.new_var().lit(true);
        for (position, &x) in unknowns.iter().enumerate() {
            for (sign, limit) in [(1, 2), (-1, 0)] {
                let bound = plain.at_most(vec![(x, sign.into())], &limit.into());
                plain.sat.add_clause(&[bound]);
            }
            for &y in unknowns[..position].iter().chain(&unknowns[..position]) {
                let (form, hole) =
                    (vec![(x, Int::ONE), (y, [-1, -1, 1, -2][rng.usize(..4)].into())], rng.i64(-1..2));
                let sides =
                    [hole - rng.i64(1..3), hole].map(|limit| plain.at_most(form.clone(), &limit.into()));
                plain.sat.add_clause(&[!guard, sides[0], !sides[1]]);
            }
        }
        assert!(plain.solve(&[!guard]));
        plain.sat.backtrack(0, &mut plain.theories);
        let mut scout = plain.clone();
        let confinement = scout.theories.arith.enumerate(&mut scout.sat, 4, &Budget::default()).unwrap();
        assert_eq!(confinement, Some(Vec::new()));
        let (expected, variables) = (plain.solve(&[guard]), scout.sat.assignment().var_count());
        assert_eq!(scout.solve(&[guard]), expected, "seed {seed}");
        satisfiable += usize::from(expected && scout.sat.assignment().var_count() > variables);
    }
    assert!((20..180).contains(&satisfiable), "{satisfiable} satisfiable with value literals");
}
