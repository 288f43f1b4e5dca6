//! Checks that outlast the first turn, so that scouts and threads take part.

use crate::support::{crowded_pigeons, endless_problem, run};

/// `pigeons` distinct integers between 1 and `holes`, in a scope of their own.
fn pigeons(pigeons: usize, holes: usize) -> String {
    let names: Vec<String> = (0..pigeons).map(|pigeon| format!("x{pigeon}")).collect();
    let ranges = names.iter().map(|x| format!("(declare-const {x} Int)(assert (<= 1 {x} {holes}))"));
    format!("(push){}(assert (! (distinct {}) :named apart))", ranges.collect::<String>(), names.join(" "))
}

#[test]
fn every_number_of_jobs_gives_the_same_answers_and_cores_across_scopes() {
    let script = format!(
        "(set-option :produce-unsat-cores true)(declare-const spare Bool)(assert (! spare :named idle))\
         {}(check-sat)(get-unsat-core)(pop){}(check-sat)(get-value (spare))(pop){}(check-sat)(pop)(check-sat)",
        pigeons(9, 8),
        pigeons(30, 30),
        pigeons(9, 8),
    );
    for jobs in ["1", "2", "4"] {
        let finished = run(&["--jobs", jobs], &script);
        assert_eq!(finished.out, "unsat\n(apart)\nsat\n((spare true))\nunsat\nsat\n", "{jobs} jobs");
        assert_eq!(finished.err, "");
    }
}

#[test]
fn a_timeout_ends_every_thread_and_leaves_the_solver_usable() {
    let script = format!(
        "(push){}(set-option :timeout 1500)(check-sat)(get-info :reason-unknown)(pop)\
         (set-option :timeout 0)(check-sat)",
        endless_problem()
    );
    assert_eq!(run(&["--jobs", "3"], script).out, "unknown\n(:reason-unknown timeout)\nsat\n");
}

/// A chain of four axioms from `p0` to `p4`, with the goal last.
fn chain_of_axioms(options: &str, distraction: &str, goal: &str) -> String {
    let predicates: String = (0..5).map(|at| format!("(declare-fun p{at} (Int) Bool)")).collect();
    let link = |at| format!("(assert (! (forall ((x Int)) (=> (p{at} x) (p{} x))) :named link{at}))", at + 1);
    let links: String = (0..4).map(link).collect();
    format!(
        "{options}{distraction}{predicates}{links}(assert (! (and (p0 7) {goal}) :named goal))(check-sat)"
    )
}

/// No engine that has the pigeons gets as far as matching.
#[test]
fn a_second_thread_proves_a_goal_without_the_axiom_that_stalls_the_first() {
    let (declarations, clauses) = crowded_pigeons();
    let distraction = format!(
        "{declarations}(declare-fun q (Int) Bool)(define-fun crowded () Bool (and {}))\
         (assert (! (or (and crowded (forall ((x Int)) (q x))) (and crowded (not (q 0)))) :named stray))",
        clauses.concat(),
    );
    let options = "(set-option :produce-unsat-cores true)(set-option :summit.first-turn 0)";
    let script = chain_of_axioms(options, &distraction, "(not (p4 7))") + "(get-unsat-core)";
    assert_eq!(run(&["--jobs", "2"], script).out, "unsat\n(link0 link1 link2 link3 goal)\n");
}

#[test]
fn samples_leave_sat_and_unknown_as_they_are() {
    let endless_order = "(declare-sort U 0)(declare-fun below (U U) Bool)(declare-fun next (U) U)\
        (assert (forall ((x U)) (and (below x (next x)) (not (below x x)))))\
        (assert (forall ((x U) (y U) (z U)) (=> (and (below x y) (below y z)) (below x z))))";
    let at_once = "(set-option :summit.first-turn 0)";
    for jobs in ["2", "5"] {
        assert_eq!(run(&["--jobs", jobs], chain_of_axioms(at_once, "", "(not (p4 8))")).out, "sat\n");
        let script =
            chain_of_axioms(&format!("{at_once}(set-option :smt.mbqi false)"), endless_order, "true");
        assert_eq!(run(&["--jobs", jobs], script).out, "unknown\n");
    }
}
