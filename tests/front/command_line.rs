//! Flags, exit codes, channels and the pipe.

use std::io::Write;
use std::process::{Command, Stdio};

use crate::read_back::assert_readable;
use crate::support::{Pipe, SUMMIT, endless_problem, in_project, read, responses, run};

const SCRIPT: &str = "(declare-const x Int)(assert (< 4 x 6))(check-sat)";

#[test]
fn the_flags_of_other_solvers_are_accepted() {
    for flags in [
        "-in -smt2 -v:0 -T:600 -t:600000 -memory:2000 smt.random_seed=7",
        "--lang smt2 --incremental --quiet -q --no-interactive --produce-models --tlimit=600000",
        "--lang=smt2 --smt2-model-format --tlimit-per 600000 -",
        "-smt2 rlimit=20000000 rewriter.pull_cheap_ite=true MODEL=true smt.qi.cost=(+a) no_such_option=1.5",
        "--disable simplify,symmetry --option timeout=600000",
        "--timeout 0 --memory 0 --seed 3 --jobs 2",
    ] {
        let done = run(&flags.split(' ').collect::<Vec<_>>(), SCRIPT);
        assert_eq!((&*done.out, &*done.err, done.code), ("sat\n", "", Some(0)), "{flags}");
    }
}

#[test]
fn without_its_reasoner_a_problem_is_unknown() {
    let script = "(declare-const s (Set Int))(assert (< (set.card s) 0))(check-sat)";
    let done = run(&["--disable", "sums"], script);
    assert_eq!((&*done.out, &*done.err), ("unknown\n", ""));
}

#[test]
fn options_from_arguments_outlive_a_reset() {
    let script = "(set-option :rlimit 5)(reset)(get-option :RLIMIT)(get-option :smt.mbqi)";
    let done = run(&["-v", "rlimit=70", "smt.MBQI=false", "smt.relevancy=2"], script);
    assert_eq!(done.out, "70\nfalse\n");
    assert!(done.err.contains(":smt.relevancy is ignored"), "{}", done.err);
}

#[test]
fn statistics_name_the_busiest_quantifiers() {
    let script = "(declare-fun f (Int) Int)(declare-fun g (Int) Int)(declare-const x Int)
        (assert (forall ((i Int)) (! (> (f i) (g (+ i 1))) :qid above :pattern ((f i)))))
        (assert (forall ((i Int)) (> (g i) i)))(assert (< (f x) x))(check-sat)";
    let done = run(&["--stats"], script);
    assert_eq!(done.out, "unsat\n");
    assert!(done.err.contains("(above ") && done.err.contains("(|line 3| "), "{}", done.err);
}

#[test]
fn bad_usage_exits_with_2_and_names_the_cause() {
    for (flag, cause) in [
        ("--timout", "--timeout"),
        ("--timeout=-1", "seconds"),
        ("--jobs=0", "--jobs"),
        ("rlimit=many", "rlimit=many"),
        ("--disable=everything", "datatypes"),
        ("absent.smt2", "absent.smt2"),
        (".", "folder"),
    ] {
        let done = run(&[flag], SCRIPT);
        assert_eq!((&*done.out, done.code), ("", Some(2)), "{flag}");
        assert!(done.err.contains(cause), "{flag}: {}", done.err);
    }
}

#[test]
fn a_file_is_read_in_place_of_standard_input() {
    assert_eq!(run(&[in_project("examples/ledger.smt2").to_str().unwrap()], SCRIPT).out, "unsat\n");
}

#[test]
fn models_and_statistics_appear_on_request() {
    assert_eq!(run(&["--model"], SCRIPT).out, "sat\n(\n  (define-fun x () Int 5)\n)\n");
    let (ours, z3s) = (run(&["--stats"], SCRIPT), run(&["-st"], SCRIPT));
    assert!(ours.out == "sat\n" && ours.err.contains(":time"));
    assert!(z3s.out.contains(":time") && z3s.err.is_empty());
    assert_readable(&z3s.out);
    assert_readable(&responses(format!("{SCRIPT}(get-info :all-statistics)")));
}

#[test]
fn pages_are_generated_from_the_flags() {
    assert!(run(&["--version"], "").out.contains(env!("CARGO_PKG_VERSION")));
    assert!(run(&["--completions", "bash"], "").out.contains("--timeout"));
    assert!(run(&["--man"], "").out.contains(r"\-\-timeout"));
}

#[test]
fn each_answer_comes_as_soon_as_the_last_parenthesis() {
    let mut pipe = Pipe::open(&[]);
    assert_eq!(pipe.ask("(set-option :print-success true)"), "success");
    for piece in ["(declare-", "const |a", " b| In", "t ; a comm", "ent )\n", ")"] {
        pipe.send(piece);
    }
    assert_eq!(pipe.line(), "success");
    assert!(pipe.ask("(assert (> |a b| {))").starts_with("(error"));
    assert_eq!(pipe.ask("(echo \"a\"\")\")"), "\"a\"\")\"");
    assert_eq!(pipe.ask("(exit)"), "success");
    assert_eq!(pipe.child.wait().unwrap().code(), Some(1));
}

#[test]
fn a_closed_output_ends_the_process_quietly() {
    let mut command = Command::new(SUMMIT);
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    drop(child.stdout.take());
    while input.write_all(b"(echo \"anyone?\")").is_ok() {}
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn output_channels_append_to_files() {
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("regular-channel.txt");
    std::fs::write(&path, "kept\n").unwrap();
    let redirect = |name: &str| {
        format!("(set-option :regular-output-channel \"{name}\")(echo \"{}\")", name.len().min(7))
    };
    let done = run(&[], [path.to_str().unwrap(), "stderr", "stdout"].map(redirect).concat());
    assert_eq!([read(&path), done.err, done.out], ["kept\n\"7\"\n", "\"6\"\n", "\"6\"\n"]);
}

#[test]
fn statistics_count_the_work_on_sums_too() {
    let script = "(declare-const s (Set Int))(declare-const t (Set Int))\
                  (assert (> (set.card (set.inter s t)) (set.card s)))(check-sat)";
    let finished = run(&["--stats"], script);
    assert_eq!(finished.out, "unsat\n");
    assert!(
        finished.err.contains(":propagations ") && !finished.err.contains(":propagations 0\n"),
        "{}",
        finished.err
    );
}

#[test]
fn after_unknown_the_culprit_is_named_with_a_remedy() {
    let header = "(declare-const a (Array Int Int))(declare-const n Int)(declare-const v Int)
        (declare-fun f (Int Int) Int)(declare-const m (Array Int (Array Int Int)))(declare-const s (Set Int))";
    let sum = |body: &str| format!("(array.sum (lambda ((i Int)) {body}) 0 n)");
    for (term, remedy) in [
        (sum("(* i (select a i))"), "computes with the index"),
        (sum("(select a (+ i 1))"), "move the range"),
        (sum("(select a (select a i))"), "computed index"),
        (sum("(f i v)"), "beside other arguments"),
        (sum("(array.sum (select m i) 0 n)"), "inner totals"),
        (sum("(ite (< (select a i) v) (select a i) 0)"), "make that a numeral"),
        ("(* n v)".into(), "narrow range"),
    ] {
        let done = run(
            &["-v", "rlimit=1"],
            format!("{header}{}(assert (> {term} 7))(check-sat)", endless_problem()),
        );
        assert_eq!(done.out, "unknown\n");
        let named = format!("outside the decided fragment: {term}\n; to bring it in: ");
        assert!(done.err.contains(&named) && done.err.contains(remedy), "{}", done.err);
    }
    let pointwise = sum("(ite (< i v) (select a i) 0)");
    let done = run(
        &["-v", "rlimit=1"],
        format!("{header}{}(assert (> {pointwise} 7))(check-sat)", endless_problem()),
    );
    assert!(done.err.contains("; unknown: resourceout") && !done.err.contains("fragment"), "{}", done.err);
}
