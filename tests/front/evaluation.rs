//! The evaluator's sweeps, against the same bodies evaluated one cell at a time.

use fastrand::Rng;

use crate::read_back::items;
use crate::support::size;

/// Every breakpoint of a random body lies well inside `-FAR..FAR`.
const FAR: i32 = 120;
const ARRAY: &str =
    "(define-const a (Array Int Int) (store (store (store ((as const (Array Int Int)) 1) 2 5) 3 5) (- 4) 0))";

fn number(rng: &mut Rng) -> String {
    format!("(- {} 5)", rng.u8(..11))
}

fn integer(rng: &mut Rng, depth: u8) -> String {
    let Some(depth) = depth.checked_sub(1) else { return if rng.bool() { "i".into() } else { number(rng) } };
    let (a, b) = (integer(rng, depth), integer(rng, depth));
    match rng.u8(..9) {
        0 => format!("(+ {a} {b})"),
        1 => format!("(- {a} {b})"),
        2 => format!("(* {} {a})", ["2", "(- 3)"][rng.usize(..2)]),
        3 => format!("(abs {a})"),
        4 => format!("(select a {a})"),
        5 => format!("(select (store a {a} 7) {b})"),
        6 => format!("(select (lambda ((i Int)) {a}) {b})"),
        7 => format!("(array.sum (lambda ((j Int)) (ite (< j (select a {a})) j 1)) 0 6)"),
        _ => format!("(ite {} {a} {b})", formula(rng, depth)),
    }
}

fn formula(rng: &mut Rng, depth: u8) -> String {
    let (a, b) = (integer(rng, depth.min(1)), integer(rng, depth.min(1)));
    match rng.u8(..if depth == 0 { 5 } else { 8 }) {
        kind @ 0..3 => format!("({} {a} {b})", ["<", "<=", "="][usize::from(kind)]),
        3 => format!("(distinct {a} {b} 1)"),
        4 => format!("(set.member {a} (set.range (- 3) {}))", number(rng)),
        kind => format!(
            "({} {} {})",
            ["and", "or", "=>"][usize::from(kind - 5)],
            formula(rng, depth - 1),
            formula(rng, depth - 1)
        ),
    }
}

fn each_cell(operator: &str, function: &str) -> String {
    format!(
        "({operator}{})",
        (-FAR..FAR).map(|cell| format!(" ({function} (- {} {FAR}))", cell + FAR)).collect::<String>()
    )
}

#[test]
fn a_sweep_agrees_with_its_cells() {
    let pairs = [
        (format!("(array.sum f (- {FAR}) {FAR})"), each_cell("+", "f")),
        (format!("(array.count p (- {FAR}) {FAR})"), each_cell("+", "indicator")),
        (format!("(set.card (set.filter p (set.range (- {FAR}) {})))", FAR - 1), each_cell("+", "indicator")),
        (
            format!("(array.sum (lambda ((i Int)) (ite (<= (- {FAR}) i {}) (f i) 0)))", FAR - 1),
            each_cell("+", "f"),
        ),
        ("(forall ((i Int)) (p i))".into(), each_cell("and", "p")),
        ("(exists ((i Int)) (p i))".into(), each_cell("or", "p")),
    ];
    let claims: String = pairs.iter().map(|(swept, cells)| format!("(= {swept} {cells}) ")).collect();
    for seed in 0..size(50, 200) {
        let rng = &mut Rng::with_seed(seed);
        let bodies = format!(
            "(define-fun f ((i Int)) Int {})(define-fun p ((i Int)) Bool {})",
            integer(rng, 3),
            formula(rng, 2)
        );
        let script = format!(
            "{ARRAY}{bodies}(define-fun indicator ((i Int)) Int (ite (p i) 1 0))(check-sat)(get-value ({claims}))"
        );
        let output = summit::Solver::new().run(script).unwrap();
        let values: Vec<&str> =
            items(output["sat\n".len()..].trim()).into_iter().map(|pair| &pair[pair.len() - 5..]).collect();
        assert_eq!(values, ["true)"; 6], "seed {seed}: {bodies}");
    }
}
