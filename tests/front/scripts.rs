//! Runs each script in `smtlib-tests` against the `.out` file beside it. `SUMMIT_BLESS=1` rewrites those.

use crate::read_back::assert_readable;
use crate::support::{files, in_project, read, responses, run, setting};

#[test]
fn every_script_gives_its_expected_output() {
    let scripts = files(&in_project("smtlib-tests"), "smt2");
    assert!(!scripts.is_empty());
    let mut failures = String::new();
    for script in scripts {
        let (expected, actual) = (script.with_extension("out"), run(&["--timeout", "60"], read(&script)));
        if setting("SUMMIT_BLESS").is_some() {
            std::fs::write(&expected, &actual.out).unwrap();
        }
        let expected = read(&expected);
        if actual.out != expected || !actual.err.is_empty() {
            failures +=
                &format!("{}\nexpected:\n{expected}found:\n{}{}\n", script.display(), actual.out, actual.err);
        }
        assert_readable(&actual.out);
    }
    assert!(failures.is_empty(), "{failures}");
}

#[test]
fn the_ledger_example_is_a_proof() {
    assert_eq!(responses(read(&in_project("examples/ledger.smt2"))), "unsat\n");
}
