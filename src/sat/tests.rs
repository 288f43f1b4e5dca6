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
