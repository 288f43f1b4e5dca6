//! No change to a certificate makes it valid for a satisfiable script.

use super::written::pairs;
use super::{check, proof};
use crate::support::{setting, size};

fn tokens(text: &str) -> Vec<String> {
    text.replace('(', " ( ").replace(')', " ) ").split_whitespace().map(String::from).collect()
}

/// The tokens of the expression that starts at `start`.
fn extent(tokens: &[String], start: usize) -> std::ops::Range<usize> {
    let mut depth = 0;
    let closes = |token: &String| {
        depth += i32::from(token == "(") - i32::from(token == ")");
        depth <= 0
    };
    start..start + tokens[start..].iter().position(closes).unwrap() + 1
}

/// Drops an expression, or puts one from the certificate or the script in its place.
fn mutate(rng: &mut fastrand::Rng, steps: &mut Vec<String>, script: &[String]) {
    let mut expression = |tokens: &[String]| {
        let starts: Vec<usize> = (0..tokens.len()).filter(|&at| tokens[at] != ")").collect();
        rng.choice(starts).map_or(0..0, |start| extent(tokens, start))
    };
    let (place, own, foreign) = (expression(steps), expression(steps), expression(script));
    let new = match rng.usize(..5) {
        0 => Vec::new(),
        1 => script[foreign].to_vec(),
        2 => vec![rng.choice(["0", "1", "true", "false", "<=", "<", "=", "or"]).unwrap().into()],
        _ => steps[own].to_vec(),
    };
    steps.splice(place, new);
}

#[test]
fn no_mutant_is_valid_for_a_satisfiable_script() {
    let each = setting("SUMMIT_MUTANTS").unwrap_or(size(200, 1000)).div_ceil(pairs().count() as u64);
    let (mut rng, mut well_formed) = (fastrand::Rng::with_seed(0), 0);
    for [unsatisfiable, satisfiable] in pairs() {
        let (original, script) = (tokens(&proof(&unsatisfiable)), tokens(&satisfiable));
        let (header, steps) = original[..original.len() - 1].split_at(10);
        let mutant = |_| {
            let mut steps = steps.to_vec();
            (0..rng.usize(1..3)).for_each(|_| mutate(&mut rng, &mut steps, &script));
            format!("{} {})\n", header.join(" "), steps.join(" "))
        };
        let mutants: Vec<String> = (0..each).map(mutant).collect();
        let verdicts = check(&satisfiable, &mutants.concat()).out;
        assert_eq!(verdicts.lines().count(), mutants.len());
        for (mutant, verdict) in mutants.iter().zip(verdicts.lines()) {
            assert!(!verdict.starts_with("valid"), "{satisfiable}\n{mutant}");
            well_formed += u64::from(verdict.contains("is satisfiable"));
        }
    }
    assert!(well_formed > each, "hardly any mutant got as far as the solver");
}
