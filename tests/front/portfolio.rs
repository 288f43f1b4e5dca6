//! Checks that outlast the first turn, so that scouts and threads take part.

use crate::support::{endless_problem, run};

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
