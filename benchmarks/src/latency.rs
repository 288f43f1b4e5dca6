//! What a client pays for many small queries: over one pipe, or with a process for each.

use std::io::{BufRead, BufReader, Write};
use std::num::NonZeroUsize;
use std::process::{Child, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;

use crate::answer::{Answer, Answers};
use crate::process::{Limits, resident_megabytes};
use crate::record::Record;
use crate::report::table::{Table, megabytes, seconds};
use crate::solver::Solver;
use crate::suite::Benchmark;

const MEMORY_SAMPLES: usize = 5;
const TRIVIAL: &str = "(set-logic QF_LIA)\n(declare-const x Int)\n(assert (> x 0))\n(check-sat)\n";
const BACKGROUND: &str = "(set-logic QF_UFLIA)
(declare-const x Int) (declare-const y Int) (declare-const z Int) (declare-fun f (Int) Int)
(assert (and (<= 0 x) (< x y) (< y z)))
";

/// What is asserted once, and asked in each round.
#[derive(Clone, Copy, ValueEnum)]
pub enum Workload {
    /// Small queries in arithmetic with a function.
    Plain,
    /// Queries about one ledger each, over a base of many with their sums.
    Sums,
}

impl Workload {
    fn background(self, ledgers: NonZeroUsize) -> String {
        match self {
            Workload::Plain => BACKGROUND.to_owned(),
            Workload::Sums => {
                (0..ledgers.get()).fold("(declare-sort Account 0)\n".to_owned(), |all, at| all + &token(at))
            }
        }
    }

    /// A round's commands and answer. No two rounds are alike, so a solver that keeps their terms keeps growing.
    fn round(self, ledgers: NonZeroUsize, number: usize) -> (String, Answer) {
        match self {
            Workload::Plain => plain_round(number),
            Workload::Sums => round_with_sums(ledgers, number),
        }
    }
}

/// A ledger in which no account has more locked than it holds, and at least 100 are locked.
fn token(at: usize) -> String {
    format!(
        "(declare-const held{at} (Array Account Int))\n(declare-const locked{at} (Array Account Int))\n\
         (declare-const supply{at} Int)\n(assert (= supply{at} (array.sum held{at})))\n\
         (assert (forall ((a Account)) (<= 0 (select locked{at} a) (select held{at} a))))\n\
         (assert (>= (array.sum locked{at}) 100))\n"
    )
}

/// As in a verifier's run, most rounds are proofs: what an account has free is at most the supply less 100.
fn round_with_sums(ledgers: NonZeroUsize, number: usize) -> (String, Answer) {
    let (beyond, answer) = if number.is_multiple_of(10) { (">=", Answer::Sat) } else { (">", Answer::Unsat) };
    let at = number * 7 % ledgers;
    let commands = format!(
        "(push 1)\n(declare-const who Account)\n(assert (>= (select held{at} who) {number}))\n\
         (assert ({beyond} (- (select held{at} who) (select locked{at} who)) (- supply{at} 100)))\n\
         (check-sat)\n(pop 1)\n"
    );
    (commands, answer)
}

fn plain_round(number: usize) -> (String, Answer) {
    // With `x >= number` and `x < y < z`, the least sum is `3 * number + 3`.
    let (most, answer) = if number.is_multiple_of(2) { (3, Answer::Sat) } else { (2, Answer::Unsat) };
    let commands = format!(
        "(push 1)\n(declare-const w Int)\n(assert (= w (f (+ x {number}))))\n\
         (assert (or (>= x {number}) (and (> w y) (< (f (+ {number} x)) x))))\n\
         (assert (<= (+ x y z) {}))\n(check-sat)\n(pop 1)\n",
        3 * number + most
    );
    (commands, answer)
}

pub fn pipe(
    solvers: &[Solver],
    workload: Workload,
    ledgers: NonZeroUsize,
    rounds: NonZeroUsize,
) -> Result<String> {
    let mut marks: Vec<_> =
        (1..=MEMORY_SAMPLES).map(|n| (rounds.get() * n).div_ceil(MEMORY_SAMPLES)).collect();
    marks.dedup();
    let mut table = Table::new(["Solver"]);
    table.add_figures([format!("Time for {rounds} rounds")]);
    table.add_figures(marks.iter().map(|mark| format!("Memory after {mark}")));
    for solver in solvers {
        let mut command = solver.to_command()?;
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn().with_context(|| format!("cannot run {}", solver.command))?;
        let figures = converse(&mut child, workload, ledgers, &marks);
        child.kill()?;
        child.wait()?;
        let figures = figures.with_context(|| format!("{} failed over a pipe", solver.name))?;
        table.add_row([vec![solver.name.clone()], figures].concat());
    }
    Ok(table.to_markdown())
}

/// Each round waits for its answer, as a client does. Returns the time, and the memory at each mark.
fn converse(
    child: &mut Child,
    workload: Workload,
    ledgers: NonZeroUsize,
    marks: &[usize],
) -> Result<Vec<String>> {
    let mut input = child.stdin.take().context("no input")?;
    let mut responses = BufReader::new(child.stdout.take().context("no output")?).lines();
    let mut send = |text: &str| input.write_all(text.as_bytes()).ok().context("it does not read its input");
    let start = Instant::now();
    send(&workload.background(ledgers))?;
    let mut figures = Vec::new();
    for number in 1..=marks[marks.len() - 1] {
        let (commands, answer) = workload.round(ledgers, number);
        send(&commands)?;
        let response = responses.next().context("it ended without an answer")??;
        ensure!(response.trim() == answer.name(), "round {number} is {}, but got {response}", answer.name());
        if marks.contains(&number) {
            figures.push(megabytes(resident_megabytes(child.id())));
        }
    }
    figures.insert(0, seconds(start.elapsed().as_secs_f64()));
    Ok(figures)
}

pub fn startup(solvers: &[Solver], repeats: NonZeroUsize) -> Result<String> {
    let mut script = tempfile::Builder::new().suffix(".smt2").tempfile()?;
    script.write_all(TRIVIAL.as_bytes())?;
    let expected = Answers(vec![Answer::Sat]);
    let benchmark = Benchmark { name: "trivial".to_owned(), path: script.path().to_owned(), expected };
    let mut table = Table::new(["Solver"]);
    table.add_figures(["Median time", "Least time", "Peak memory"]);
    for solver in solvers {
        let (mut times, mut peak) = (Vec::new(), 0.0_f64);
        for _ in 0..repeats.get() {
            let record = Record::measure(&benchmark, solver, Limits { seconds: 60.0, megabytes: 4096.0 })?;
            ensure!(record.is_solved(), "{} on a trivial script: {}", solver.name, record.outcome.name());
            times.push(record.usage.seconds);
            peak = peak.max(record.usage.peak_megabytes);
        }
        times.sort_by(f64::total_cmp);
        table.add_row(vec![
            solver.name.clone(),
            seconds(times[times.len() / 2]),
            seconds(times[0]),
            megabytes(peak),
        ]);
    }
    Ok(table.to_markdown())
}
