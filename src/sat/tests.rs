use super::{Assignment, Lit, Pace, Sat, Status, Theory, Var};
use crate::budget::{Budget, Stop};

struct NoTheory;

impl Theory for NoTheory {
    fn propagate(&mut self, _: &mut Assignment, _: &mut Vec<Lit>, _: &Budget) -> Result<bool, Stop> {
        Ok(true)
    }
    fn explain(&mut self, _: Lit, _: &mut Vec<Lit>) {}
    fn backtrack(&mut self, _: usize) {}
    fn is_spent(&self, _: u64) -> bool {
        false
    }
    fn phase(&self, _: Var) -> Option<bool> {
        None
    }
}

fn solve(sat: &mut Sat, assumptions: &[Lit]) -> Status {
    sat.search(&mut NoTheory, assumptions, u64::MAX, &Budget::default()).unwrap()
}

fn brute_force(vars: usize, clauses: &[Vec<Lit>], units: &[Lit]) -> bool {
    (0..1usize << vars).any(|bits| {
        let holds = |lit: &Lit| (bits >> (lit.var().index() - 1) & 1 == 1) == lit.is_positive();
        units.iter().all(holds) && clauses.iter().all(|clause| clause.iter().any(holds))
    })
}

#[test]
fn answers_and_cores_match_brute_force_as_clauses_arrive_during_search() {
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..300 {
        let mut sat = Sat::new(Pace::Alternating);
        let vars: Vec<Var> = (0..9).map(|_| sat.new_var()).collect();
        let mut lits = |most: usize| -> Vec<Lit> {
            (0..rng.usize(most / 2..=most)).map(|_| vars[rng.usize(..9)].lit(rng.bool())).collect()
        };
        let mut clauses = Vec::new();
        for _ in 0..4 {
            sat.backtrack(0, &mut NoTheory);
            let assumptions = lits(3);
            for _ in 0..4 {
                for clause in [lits(4), lits(5)] {
                    sat.add_clause(&clause);
                    clauses.push(clause);
                }
                if solve(&mut sat, &assumptions) == Status::Complete {
                    let holds = |lit: &Lit| sat.assignment().is_true(*lit);
                    assert!(assumptions.iter().all(holds));
                    assert!(clauses.iter().all(|clause| clause.iter().any(holds)));
                } else {
                    assert!(sat.failed_assumptions().iter().all(|lit| assumptions.contains(lit)));
                    assert!(!brute_force(9, &clauses, sat.failed_assumptions()));
                }
            }
        }
    }
}

#[test]
fn pigeons_need_as_many_holes_through_many_reductions() {
    for (holes, expected) in [(8, Status::Unsat), (9, Status::Complete)] {
        let mut sat = Sat::new(Pace::Alternating);
        let sits: Vec<Vec<Lit>> =
            (0..9).map(|_| (0..holes).map(|_| sat.new_var().lit(true)).collect()).collect();
        for (pigeon, own) in sits.iter().enumerate() {
            sat.add_clause(own);
            for other in &sits[..pigeon] {
                own.iter().zip(other).for_each(|(&a, &b)| sat.add_clause(&[!a, !b]));
            }
        }
        assert_eq!(solve(&mut sat, &[]), expected);
        assert!(expected == Status::Complete || sat.reductions > 0);
    }
}

/// Many unrelated blocks make long jumps, so that learned literals are assigned late.
#[test]
fn late_literals_keep_the_answers_of_many_small_blocks() {
    const WIDTH: usize = 7;
    let (mut rng, mut late) = (fastrand::Rng::with_seed(5), 0);
    for round in 0..20 {
        let mut sat = Sat::new(Pace::Alternating);
        sat.has_local_conflicts = true;
        let (mut all, mut is_satisfiable) = (Vec::new(), true);
        for block in 0..300 {
            let mut lit = || Var::new(1 + rng.usize(..WIDTH)).lit(rng.bool());
            let size = if block % 10 == 0 { 22 } else { 4 };
            let clauses: Vec<Vec<Lit>> = (0..size).map(|_| vec![lit(), lit(), lit()]).collect();
            let has_model = brute_force(WIDTH, &clauses, &[]);
            if has_model || round % 2 == 0 {
                is_satisfiable &= has_model;
                let vars: Vec<Var> = (0..WIDTH).map(|_| sat.new_var()).collect();
                let moved = |lit: &Lit| vars[lit.var().index() - 1].lit(lit.is_positive());
                all.extend(clauses.iter().map(|clause| clause.iter().map(moved).collect::<Vec<_>>()));
            }
        }
        all.iter().for_each(|clause| sat.add_clause(clause));
        assert_eq!(solve(&mut sat, &[]) == Status::Complete, is_satisfiable);
        assert!(!is_satisfiable || all.iter().all(|it| it.iter().any(|&lit| sat.assignment().is_true(lit))));
        late += sat.late_units.len();
    }
    assert!(late > 0);
}
