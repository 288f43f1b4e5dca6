//! Huge input, and the limits on time and memory.

use crate::support::{Pipe, endless_problem, responses, run, size};

const DEPTH: usize = 200_000;

fn nested(open: &str, core: &str, close: &str, depth: usize) -> String {
    open.repeat(depth) + core + &close.repeat(depth)
}

#[test]
fn deep_nesting_is_solved_and_printed() {
    let depth = size(DEPTH / 10, DEPTH);
    let sum = nested("(+ 1 ", "x", ")", depth);
    let script = format!("(declare-const x Int)(assert (= {sum} 0))(check-sat)(get-value ({sum} x))");
    assert!(responses(script) == format!("sat\n(({sum} 0) (x (- {depth})))\n"));
    let lets = nested("(let ((p (not p))) ", "p", ")", depth);
    assert_eq!(
        responses(format!("(declare-const p Bool)(assert (distinct p {lets}))(check-sat)")),
        "unsat\n"
    );
    let body = nested("(or false ", "q", ")", depth);
    assert_eq!(
        responses(format!("(define-fun f ((q Bool)) Bool {body})(assert (f false))(check-sat)")),
        "unsat\n"
    );
}

/// Each of these is out of reach for a method that is quadratic in the length.
#[test]
fn long_chains_of_ite_and_store_are_solved() {
    let length = size(2_000, 50_000);
    let header = "(declare-const x Int)(declare-const y Int)(declare-const a (Array Int Int))";
    let tests: String = (0..length).map(|key| format!("(ite (= x {key}) {} ", 2 * key)).collect();
    let table = format!("{tests}y{}", ")".repeat(length));
    let script = format!("{header}(assert (= {table} 77))(check-sat)(get-value (y))");
    assert_eq!(responses(script), "sat\n((y 77))\n");
    let writes: String = (0..length).map(|cell| format!(" {cell} {})", 2 * cell)).collect();
    let memory = format!("{}a{writes}", "(store ".repeat(length));
    let script = format!(
        "{header}(declare-const b (Array Int Int))(assert (= b {memory}))(assert (= (select b x) 77))\
         (check-sat)(get-value ((select b 21) (select a x)))"
    );
    assert_eq!(responses(script), "sat\n(((select b 21) 42) ((select a x) 77))\n");
    let script =
        format!("{header}(assert (= (array.sum {memory}) 5))(check-sat)(get-value ((array.sum {memory})))");
    assert!(responses(script) == format!("sat\n(((array.sum {memory}) 5))\n"));
}

/// Pivots would take memory that is quadratic in the length.
#[test]
fn a_long_chain_of_differences_is_solved_in_little_memory() {
    let length = size(5_000, 50_000);
    let mut script: String = (0..=length).map(|at| format!("(declare-const x{at} Int)")).collect();
    script.extend((0..length).map(|at| format!("(assert (< x{at} x{}))", at + 1)));
    for (span, answer) in [(length, "sat\n"), (length - 1, "unsat\n")] {
        let script = format!("{script}(assert (<= (- x{length} x0) {span}))(check-sat)");
        assert_eq!(run(&["--memory", "300"], script).out, answer);
    }
}

/// Resolution alone would never finish, so the overload check must see the pairs, however the terms are spelled.
#[test]
fn a_long_distinct_with_too_few_values_is_refuted() {
    let reads: Vec<String> = (0..=70).map(|at| format!("(select a {at})")).collect();
    let ranges: String = reads.iter().map(|read| format!("(assert (<= 1 {read} 70))")).collect();
    let script = format!("(declare-const a (Array Int Int)){ranges}(assert (distinct {}))", reads.join(" "));
    assert_eq!(responses(script + "(check-sat)"), "unsat\n");
}

#[test]
fn of_many_bounds_the_tightest_hold() {
    let bounds: String =
        (0..2000).map(|at| format!("(assert (<= (- {0}) x {0}))", 1 + at * 7919 % 2003)).collect();
    let script = format!(
        "(declare-const x Int){bounds}(assert (distinct x 0 1))(check-sat)(get-value (x))(assert (distinct x (- 1)))(check-sat)"
    );
    assert_eq!(responses(script), "sat\n((x (- 1)))\nunsat\n");
}

/// The last number would have a million million bits.
#[test]
fn repeated_squaring_stops_at_a_limit() {
    let power = nested("(let ((x (* x x))) ", "x", ")", 40);
    for claim in [
        format!("(assert (> y (let ((x 3)) {power})))"),
        format!("(assert (> x 2))(assert (= y {power}))"),
        "(define-fun-rec g ((n Int) (v Int)) Int (ite (<= n 0) v (g (- n 1) (* v v))))(assert (> y (g 40 3)))".into(),
    ] {
        let script = format!("(declare-const x Int)(declare-const y Int){claim}(check-sat)");
        assert_eq!(run(&["--timeout", "0.2"], script).out, "unknown\n", "{claim}");
    }
}

#[test]
fn long_numerals_are_exact() {
    let nines = "9".repeat(50_000);
    let script = format!("(declare-const x Int)(assert (= x (+ {nines} 1)))(check-sat)(get-value (x))");
    assert!(responses(script) == format!("sat\n((x 1{}))\n", "0".repeat(50_000)));
}

#[test]
fn input_past_a_limit_is_refused_and_the_script_goes_on() {
    let doubling =
        (1..60).map(|n| format!("(define-sort S{n} () (Array S{0} S{0}))", n - 1)).collect::<String>();
    for (command, refusal) in [
        (format!("(assert {})", nested("(not ", "true", ")", 1_000_001)), "at most 1000000 deep"),
        (format!("(assert (= 0 {}))", "1".repeat(200_001)), "at most 200000 digits"),
        (format!("(declare-const a {})", nested("(Array Int ", "Int", ")", DEPTH)), "at most 1000 symbols"),
        (format!("(assert {})", nested("(lambda ((i Int)) ", "0", ")", DEPTH)), "at most 1000 symbols"),
        (format!("(define-sort S0 () Int){doubling}"), "at most 1000 symbols"),
        ("(push 99999999999)".into(), "at most 1000000 scopes"),
    ] {
        let output = responses(command + "(echo \"next\")");
        assert!(output.contains(refusal) && output.ends_with("\"next\"\n"), "{output}");
    }
}

#[test]
fn a_timeout_gives_unknown_and_leaves_the_solver_usable() {
    let script = format!(
        "(push){}(check-sat)(get-info :reason-unknown)(pop)(set-option :timeout 0)(check-sat)",
        endless_problem()
    );
    for (flags, option) in
        [(&["--timeout", "0.05"][..], ""), (&["-t:50"], ""), (&[], "(set-option :timeout 50)")]
    {
        assert_eq!(run(flags, format!("{option}{script}")).out, "unknown\n(:reason-unknown timeout)\nsat\n");
    }
}

/// Instantiating the long body is one step that cannot poll. Whoever answers, there must be one answer.
#[test]
fn a_check_that_is_held_up_past_its_limit_is_answered_once() {
    let doubling: String =
        (1..16).map(|n| format!("(define-fun f{n} ((x Int)) Int (f{0} (f{0} x)))", n - 1)).collect();
    let header = format!("(declare-fun f0 (Int) Int){doubling}(declare-const y Int)(assert (= (f0 y) y))");
    let round = |milliseconds: u32| {
        format!(
            "(push)(assert (forall ((i Int)) (! (> (f15 i) (- i 1)) :pattern ((f0 i)))))\
             (set-option :timeout {milliseconds})(check-sat)(pop)"
        )
    };
    let script = header + &[1, 30, 100, 300].map(round).concat() + "(set-option :timeout 0)(check-sat)";
    let output = responses(script);
    assert!(output.replace("unknown", "sat") == "sat\n".repeat(5) && output.ends_with("sat\n"), "{output}");
}

#[test]
fn the_limit_of_the_whole_run_ends_an_idle_process() {
    let mut pipe = Pipe::open(&["--tlimit=50"]);
    assert_eq!(pipe.line(), "timeout");
    assert_eq!(pipe.child.wait().unwrap().code(), Some(0));
}

#[test]
fn a_memory_limit_gives_unknown() {
    let script = endless_problem() + "(check-sat)(get-info :reason-unknown)";
    assert!(run(&["--memory", "1"], script).out.ends_with("unknown\n(:reason-unknown memout)\n"));
}

#[test]
fn assertions_past_the_memory_limit_are_refused_until_their_scope_ends() {
    let sum = |row: u32| (0..1000).map(|column| format!("(* {} x)", 1000 * row + column)).collect::<String>();
    let flood: String = (0..500).map(|row| format!("(assert (< 0 (+ {})))", sum(row))).collect();
    let script =
        format!("(declare-const x Int)(push){flood}(check-sat)(get-info :reason-unknown)(pop)(check-sat)");
    let output = run(&["--memory", "40"], script).out;
    assert!(
        output.contains("memory limit") && output.ends_with("\nunknown\n(:reason-unknown memout)\nsat\n"),
        "{output}"
    );
}

#[test]
fn the_stack_of_a_deep_term_counts_against_the_memory_limit() {
    // The undeclared name at the bottom would be the error if the descent got that far.
    let script = format!("(assert {})(echo \"next\")", nested("(not ", "p", ")", DEPTH));
    let output = run(&["--memory", "40"], script).out;
    assert!(output.contains("memory limit") && output.ends_with("\"next\"\n"), "{output}");
}

#[test]
fn a_command_that_runs_out_of_memory_leaves_the_solver_usable() {
    let doubling = (1..40)
        .map(|n| format!("(define-fun f{n} ((x Int)) Int (f{0} (f{0} x)))", n - 1))
        .collect::<String>();
    let script = format!(
        "(push)(define-fun f0 ((x Int)) Int (+ x 1)){doubling}(pop)(declare-const p Bool)(assert p)(check-sat)"
    );
    let output = run(&["--memory", "100"], script).out;
    assert!(output.contains("memory limit") && output.ends_with("\nsat\n"), "{output}");
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_the_check_but_not_the_process() {
    use std::io::{BufRead, BufReader};

    let mut pipe = Pipe::with_diagnostics(&["-v"]);
    pipe.send(&format!("(push){}(check-sat)", endless_problem()));
    // Before the check has begun, Ctrl-C rightly ends the process.
    let mut diagnostics = BufReader::new(pipe.child.stderr.take().unwrap()).lines();
    assert!(diagnostics.next().unwrap().unwrap().starts_with("(search :conflicts "));
    let kill =
        std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", pipe.child.id())]).status();
    assert!(kill.unwrap().success());
    assert_eq!(pipe.line(), "unknown");
    assert_eq!(pipe.ask("(get-info :reason-unknown)"), "(:reason-unknown interrupted)");
    assert_eq!(pipe.ask("(pop)(check-sat)"), "sat");
}
