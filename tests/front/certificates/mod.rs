//! Certificates: those that Summit writes are valid, and the checker can say no.

mod mutants;
mod rules;
mod written;

use std::io::Write;
use std::process::{Command, Stdio};

use crate::support::{Run, responses};

const VALID: Option<i32> = Some(0);
const INVALID: Option<i32> = Some(1);
const UNCONFIRMED: Option<i32> = Some(2);
const UNREADABLE: Option<i32> = Some(3);

const DECLARATIONS: &str = "(declare-sort U 0) (declare-const u U) (declare-const v U)
    (declare-const a (Array Int Int)) (declare-const b (Array Int Int)) (declare-const m (Array U Int))
    (declare-const s (Set Int)) (declare-const t (Set Int)) (declare-const g (Bag Int)) (declare-const h (Bag Int))
    (declare-const n Int) (declare-const k Int) (declare-fun f (Int) Int)";

fn checker(flags: &[&str], input: &str) -> Run {
    let mut command = Command::new(env!("CARGO_BIN_EXE_summit-check"));
    let mut child = command
        .args(flags)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // The checker may rightly exit before it has read anything.
    child.stdin.take().unwrap().write_all(input.as_bytes()).ok();
    let output = child.wait_with_output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(!err.contains("panicked"), "{err}");
    Run { out, err, code: output.status.code() }
}

fn check(script: &str, certificates: &str) -> Run {
    checker(&["-", "-"], &format!("{script}\n{certificates}"))
}

fn script(commands: &str) -> String {
    format!("{DECLARATIONS} {commands} (check-sat)")
}

fn certificate(steps: &str) -> String {
    format!("(certificate (version 1) (check 1) {steps})")
}

/// What Summit writes for a script that ends with its one check.
fn proof(script: &str) -> String {
    let output = responses(format!("(set-option :produce-proofs true) {script} (get-proof)"));
    output.strip_prefix("unsat\n").unwrap_or_else(|| panic!("{script}: {output}")).into()
}
