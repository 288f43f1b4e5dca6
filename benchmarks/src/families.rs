//! Generated benchmarks. Each states a true claim (`unsat`) and a nearby false one (`sat`) at several sizes.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

use crate::answer::{Answer, Answers};
use crate::suite::Benchmark;

pub struct Family {
    pub name: &'static str,
    /// What the size counts, with `{}` for the size.
    pub unit: &'static str,
    pub sizes: &'static [usize],
    /// The commands before `check-sat`, for a size and for whether the claim is to be true.
    commands: fn(usize, bool) -> Vec<String>,
}

pub const FAMILIES: [Family; 5] = [
    Family { name: "quorum", unit: "{} sets", sizes: &[5, 10, 20, 40, 80], commands: quorum },
    Family { name: "ledger", unit: "{} transfers", sizes: &[10, 50, 200, 500, 1000, 2000], commands: ledger },
    Family { name: "supply", unit: "{} steps", sizes: &[10, 30, 100, 300, 1000], commands: supply },
    Family { name: "histogram", unit: "{} buckets", sizes: &[5, 10, 25, 50, 100], commands: histogram },
    Family { name: "bounds", unit: "10^{} cells", sizes: &[1, 3, 6, 12, 18, 30], commands: bounds },
];

pub const VARIANTS: [Answer; 2] = [Answer::Unsat, Answer::Sat];

impl Family {
    pub fn file_name(&self, size: usize, answer: Answer) -> String {
        format!("{0}/{0}-{size:04}-{1}.smt2", self.name, answer.name())
    }

    fn script(&self, size: usize, answer: Answer) -> String {
        let commands = (self.commands)(size, answer == Answer::Unsat).join("\n");
        format!("(set-logic ALL)\n(set-info :status {})\n{commands}\n(check-sat)\n", answer.name())
    }
}

pub fn write_all(folder: &Path) -> Result<Vec<Benchmark>> {
    let mut benchmarks = Vec::new();
    for family in &FAMILIES {
        for (&size, answer) in family.sizes.iter().flat_map(|size| VARIANTS.map(|answer| (size, answer))) {
            let name = family.file_name(size, answer);
            let path = folder.join(&name);
            fs::create_dir_all(folder.join(family.name))
                .and_then(|()| fs::write(&path, family.script(size, answer)))
                .with_context(|| format!("cannot write {}", path.display()))?;
            benchmarks.push(Benchmark { name, path, expected: Answers(vec![answer]) });
        }
    }
    Ok(benchmarks)
}

/// `sets` quorums that each miss at most `f` nodes share one if there are more than `sets * f` nodes.
/// With exactly that many, each node can be missed by one quorum.
fn quorum(sets: usize, holds: bool) -> Vec<String> {
    let enough = if holds { ">" } else { ">=" };
    let mut commands = vec![
        "(declare-sort Node 0)".to_owned(),
        "(declare-const nodes (Set Node))".to_owned(),
        "(declare-const f Int)".to_owned(),
        "(assert (> f 0))".to_owned(),
        format!("(assert ({enough} (set.card nodes) (* {sets} f)))"),
    ];
    let mut common = "nodes".to_owned();
    for at in 0..sets {
        commands.push(format!("(declare-const quorum{at} (Set Node))"));
        commands.push(format!("(assert (set.subset quorum{at} nodes))"));
        commands.push(format!("(assert (>= (set.card quorum{at}) (- (set.card nodes) f)))"));
        common = format!("(set.inter {common} quorum{at})");
    }
    commands.push(format!("(assert (= {common} (as set.empty (Set Node))))"));
    commands
}

/// Transfers keep the supply. In the false variant one of them credits the balance from before its own
/// debit, so that paying oneself mints tokens.
fn ledger(transfers: usize, holds: bool) -> Vec<String> {
    let mut commands =
        vec!["(declare-sort Account 0)".to_owned(), "(declare-const ledger0 (Array Account Int))".to_owned()];
    for at in 0..transfers {
        let (before, debited, after) =
            (format!("ledger{at}"), format!("debited{at}"), format!("ledger{}", at + 1));
        let read = if holds || at != transfers / 2 { &debited } else { &before };
        commands.extend([
            format!("(declare-const from{at} Account)"),
            format!("(declare-const to{at} Account)"),
            format!("(declare-const amount{at} Int)"),
            format!("(declare-const {debited} (Array Account Int))"),
            format!("(declare-const {after} (Array Account Int))"),
            format!("(assert (<= 0 amount{at} (select {before} from{at})))"),
            format!(
                "(assert (= {debited} (store {before} from{at} (- (select {before} from{at}) amount{at}))))"
            ),
            format!("(assert (= {after} (store {debited} to{at} (+ (select {read} to{at}) amount{at}))))"),
        ]);
    }
    commands.push(format!("(assert (distinct (array.sum ledger0) (array.sum ledger{transfers})))"));
    commands
}

/// After transfers, transfers that may revert, and mints, no balance exceeds the supply. In the false variant
/// one transfer may overdraw.
fn supply(steps: usize, holds: bool) -> Vec<String> {
    let mut commands = vec![
        "(declare-sort Account 0)".to_owned(),
        "(declare-const ledger0 (Array Account Int))".to_owned(),
        "(assert (forall ((owner Account)) (>= (select ledger0 owner) 0)))".to_owned(),
        "(define-fun add ((m (Array Account Int)) (k Account) (x Int)) (Array Account Int)".to_owned(),
        "  (store m k (+ (select m k) x)))".to_owned(),
    ];
    let mut minted = String::new();
    for at in 0..steps {
        let covered = format!("(<= amount{at} (select ledger{at} from{at}))");
        let moved = format!("(add (add ledger{at} from{at} (- amount{at})) to{at} amount{at})");
        let (guard, after) = match at % 5 {
            _ if !holds && at == steps / 2 => ("true", moved),
            1 => ("true", format!("(ite {covered} {moved} ledger{at})")),
            3 => {
                minted += &format!(" amount{at}");
                ("true", format!("(add ledger{at} to{at} amount{at})"))
            }
            _ => (covered.as_str(), moved),
        };
        commands.extend([
            format!("(declare-const from{at} Account)"),
            format!("(declare-const to{at} Account)"),
            format!("(declare-const amount{at} Int)"),
            format!("(assert (and (<= 0 amount{at}) {guard}))"),
            format!("(define-const ledger{} (Array Account Int) {after})", at + 1),
        ]);
    }
    commands.push("(declare-const owner Account)".to_owned());
    commands.push(format!("(assert (> (select ledger{steps} owner) (+ (array.sum ledger0){minted})))"));
    commands
}

/// The counts of adjacent buckets add up to the number of samples. In the false variant one bucket also
/// takes its upper edge, which is then counted twice.
fn histogram(buckets: usize, holds: bool) -> Vec<String> {
    const WIDTH: usize = 10;
    let top = WIDTH * buckets;
    let mut commands = vec![
        "(declare-const samples (Array Int Int))".to_owned(),
        "(declare-const n Int)".to_owned(),
        "(assert (>= n 0))".to_owned(),
        format!("(assert (forall ((i Int)) (=> (and (<= 0 i) (< i n)) (< (- 1) (select samples i) {top}))))"),
    ];
    for at in 0..buckets {
        let below = if holds || at != buckets / 2 { "<" } else { "<=" };
        let (low, high) = (WIDTH * at, WIDTH * (at + 1));
        let inside = format!("(and (<= {low} (select samples i)) ({below} (select samples i) {high}))");
        commands
            .push(format!("(define-fun bucket{at} () Int (array.count (lambda ((i Int)) {inside}) 0 n))"));
    }
    let counts: String = (0..buckets).map(|at| format!(" bucket{at}")).collect();
    commands.push(format!("(assert (distinct n (+{counts})))"));
    commands
}

/// Of `n = 10^exponent` cells from 1 to 5, at most half exceed 2, so they sum to at most `3.5 n`.
/// The false variant claims less, and its model has `n` cells that are not zero.
fn bounds(exponent: usize, holds: bool) -> Vec<String> {
    let beyond = if holds { ">" } else { ">=" };
    vec![
        "(declare-const a (Array Int Int))".to_owned(),
        format!("(define-fun n () Int 1{})", "0".repeat(exponent)),
        "(assert (forall ((i Int)) (=> (and (<= 0 i) (< i n)) (<= 1 (select a i) 5))))".to_owned(),
        "(assert (<= (* 2 (array.count (lambda ((i Int)) (> (select a i) 2)) 0 n)) n))".to_owned(),
        format!("(assert ({beyond} (* 2 (array.sum a 0 n)) (* 7 n)))"),
    ]
}
