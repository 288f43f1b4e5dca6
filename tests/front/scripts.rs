//! Runs each script in `smtlib-tests` against the `.out` file beside it. `SUMMIT_BLESS=1` rewrites those.

use crate::read_back::assert_readable;
use crate::support::{files, in_project, read, responses, run, setting, size};

/// Each takes seconds in a build that is not optimised.
const SLOW: [&str; 7] = [
    "datatypes/deep.smt2",
    "datatypes/recursion.smt2",
    "laws/conditions.smt2",
    "sums/beyond.smt2",
    "sums/bodies.smt2",
    "sums/escapes.smt2",
    "sums/reverting-mints.smt2",
];

#[test]
fn every_script_gives_its_expected_output() {
    let mut scripts = files(&in_project("smtlib-tests"), "smt2");
    scripts.retain(|script| !size(&SLOW[..], &[]).iter().any(|slow| script.ends_with(slow)));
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
