//! Feeds the front end mutated scripts. It must not panic, and its errors must read back.
//! `SUMMIT_FUZZ_SECONDS` makes the run that long, and `SUMMIT_FUZZ_SEED` is the first seed.

use std::time::{Duration, Instant};

use fastrand::Rng;

use crate::read_back::{expressions, is_readable};
use crate::support::{files, in_project, read, setting, size};

const ODDITIES: [&str; 16] = [
    "(",
    ")",
    "()",
    "|",
    "\"",
    ";",
    "\r",
    "\0",
    "é",
    "#x",
    "1.5",
    ":named",
    "_",
    "as",
    "-1",
    "18446744073709551616",
];

/// Parentheses, and the words between them.
fn tokens(script: &str) -> Vec<String> {
    let code = script.lines().filter(|line| !line.starts_with(';')).collect::<Vec<_>>().join(" ");
    code.replace('(', " ( ").replace(')', " ) ").split_whitespace().map(String::from).collect()
}

/// The tokens of the expression that starts at a random place.
fn some_expression(rng: &mut Rng, tokens: &[String]) -> std::ops::Range<usize> {
    let (start, mut depth) = (rng.usize(..tokens.len()), 0);
    let closes = |token: &String| {
        depth += i32::from(token == "(") - i32::from(token == ")");
        depth <= 0
    };
    let length = tokens[start..].iter().position(closes).map_or(0, |last| last + 1);
    start..if tokens[start] == ")" { start } else { start + length }
}

fn mutant(rng: &mut Rng, samples: &[Vec<String>]) -> Vec<u8> {
    let original = &samples[rng.usize(..samples.len())];
    let mut tokens = original.clone();
    for _ in 0..rng.u8(1..12) {
        let donor = if rng.bool() { original } else { &samples[rng.usize(..samples.len())] };
        let replacement = match rng.u8(..12) {
            0 => vec![ODDITIES[rng.usize(..ODDITIES.len())].into()],
            1 => Vec::new(),
            _ => donor[some_expression(rng, donor)].to_vec(),
        };
        let place = some_expression(rng, &tokens);
        tokens.splice(place, replacement);
        tokens.push("\n".into());
    }
    let mut bytes = tokens.join(" ").into_bytes();
    if rng.u8(..8) == 0 {
        for _ in 0..rng.u8(1..4) {
            let reach = if rng.bool() { bytes.len() } else { bytes.len().min(4) };
            bytes[rng.usize(..reach)] = [0, 0xFE, 0xFF, rng.u8(..)][rng.usize(..4)];
        }
        bytes.truncate(rng.usize(..=bytes.len()));
    }
    bytes
}

#[test]
fn no_mutant_makes_the_front_end_panic() {
    // These options would let a mutant write files, or lift the time limit.
    let scripts = files(&in_project("smtlib-tests"), "smt2").into_iter().map(|path| read(&path));
    let samples: Vec<Vec<String>> = scripts
        .map(|script| {
            let options = ["-output-channel", "timeout", "TIMEOUT", "verbosity"];
            options.iter().fold(script, |script, option| script.replace(option, "x"))
        })
        .map(|script| tokens(&script))
        .collect();
    let (started, first) = (Instant::now(), setting("SUMMIT_FUZZ_SEED").unwrap_or(0));
    let seconds = setting("SUMMIT_FUZZ_SECONDS");
    let goes_on = |seed: &u64| {
        seconds.map_or(seed - first < size(150, 3000), |limit| started.elapsed().as_secs() < limit)
    };
    let mut count = 0;
    for seed in (first..).take_while(goes_on) {
        let script = mutant(&mut Rng::with_seed(seed), &samples);
        let outcome = std::panic::catch_unwind(|| {
            let mut solver = summit::Solver::new();
            solver.set_timeout(Some(Duration::from_millis(20)));
            let output = solver.run(&script).unwrap();
            expressions(&output).into_iter().filter(|it| it.starts_with("(error ")).all(is_readable)
        });
        assert!(matches!(outcome, Ok(true)), "seed {seed}:\n{}", String::from_utf8_lossy(&script));
        count += 1;
    }
    println!("{count} mutants");
}
