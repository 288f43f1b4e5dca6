//! Each rule accepts what it should, and none refutes a satisfiable script.

use super::{INVALID, UNCONFIRMED, UNREADABLE, VALID, certificate, check, checker, script};

const NATURAL: &str = "(forall ((i Int)) (>= (select a i) 0))";
const POSITIVE: &str = "(forall ((i Int)) (> (select a i) 0))";
const EVENS: &str = "(int.star-contains (lambda ((x Int)) (= x 2)) n)";
const GROUPS: &str =
    "(array.sum (lambda ((y Int)) (array.sum (lambda ((i Int)) (ite (= (select b i) y) (select a i) 0)))))";
const CELL: &str = "(lambda ((i Int) (j Int)) (f (+ i j j)))";
const BY_ROWS: &str = "(array.sum (lambda ((i Int)) (array.sum (lambda ((j Int)) (f (+ i j j))) 1 k)) 0 n)";
const BY_COLUMNS: &str =
    "(array.sum (lambda ((j Int)) (array.sum (lambda ((i Int)) (f (+ i j j))) 0 n)) 1 k)";
const TRANSPOSED: &str =
    "(array.sum (lambda ((j Int)) (array.sum (lambda ((i Int)) (f (+ i j j))) 1 k)) 0 n)";
const COLLECTED: &str = "(set.comprehension ((x Int)) (> (f x) 0) x)";

fn expect(verdict: Option<i32>, cases: &[(String, String)]) {
    for (commands, steps) in cases {
        let run = check(&script(commands), &certificate(steps));
        assert_eq!(run.code, verdict, "{commands}\n{steps}\n{}{}", run.out, run.err);
    }
}

macro_rules! cases {
    ($($commands:literal by $steps:literal,)*) => { [$((format!($commands), format!($steps))),*] };
}

#[test]
fn every_rule_proves_what_it_is_for() {
    let cases = cases![
        "(assert (< n n))" by "",
        "(assert (< (bag.count n g) 0))" by "",
        "(assert {NATURAL}) (assert (< (select a n) 0))" by "(define @q {NATURAL}) (instance @q n)",
        "(assert (forall ((x U)) false))" by "(declare @c U) (instance (forall ((y U)) false) @c)",
        "(assert (exists ((x Int)) (< x x)))" by "(witness (exists ((y Int)) (< y y)) @w)",
        "(assert (distinct (set.union s s) s))" by "(witness (= (set.union s s) s) @w)",
        "(assert (= a (lambda ((i Int)) i))) (assert (= (select a 1) 2))" by "(read (lambda ((i Int)) i) 1)",
        "(assert (set.member n {COLLECTED})) (assert (= (f n) 0))" by "(read {COLLECTED} n)",
        "(assert (set.member n s)) (assert (not (set.member (set.choose s) s)))" by "(choose s n)",
        "(assert (not (set.subset s (as set.universe (Set Int)))))" by "(universe s)",
        "(define-fun-rec r ((x Int)) Int (ite (<= x 0) 7 (r (- x 1)))) (assert (= (r 0) 1))" by "(unfold (r 0))",
        "(assert (= (array.sum (lambda ((i Int)) 1) 2 5) 4))" by "(length 2 5)",
        "(assert {POSITIVE}) (assert (= (array.sum a) n))"
            by "(outside @j above 0 (array.sum a)) (instance {POSITIVE} @j)",
        "(assert {NATURAL}) (assert (< (array.sum a) (select a n)))"
            by "(accumulate ((@u (array.sum a))) (n) (=> {NATURAL} (>= @u 0)) @i (instance {NATURAL} @i))",
        "(assert (= (array.sum a) 1)) (assert {POSITIVE})"
            by "(define @c (array.count (lambda ((i Int)) (> (select a i) 0))))
                (finite @c ((array.sum a)) () true @i) (outside @j below 0 @c) (instance {POSITIVE} @j)",
        "(assert (distinct (array.sum a) (array.sum (lambda ((i Int)) (select a (- n i))))))"
            by "(shift (array.sum a) - n)",
        "(assert (distinct (array.sum a) {GROUPS}))" by "(regroup (array.sum a) b)",
        "(assert (distinct {BY_ROWS} {BY_COLUMNS}))" by "(swap {CELL} 0 n 1 k)",
        "(assert {EVENS}) (assert (= n 3))"
            by "(expand {EVENS} @n @a)
                (define @q (forall ((i Int)) (=> (and (<= 0 i) (< i @n)) (= (select @a i) 2))))
                (accumulate ((@u (array.sum @a 0 @n))) () (=> @q (= (mod @u 2) 0)) @i (instance @q @i))",
        "(assert (distinct (array.sum (store a n 0)) (- (array.sum a) (select a n))))"
            by "(define @q (forall ((c (Array Int Int)) (j Int))
                  (=> (@finite (array.sum c)) (= (array.sum (store c j 0)) (- (array.sum c) (select c j))))))
                (lemma @q (witness @q @c @j)
                  (finite (array.sum (store @c @j 0)) ((array.sum @c)) (@j) true @i)
                  (accumulate ((@u (array.sum @c)) (@v (array.sum (store @c @j 0)))) (@j) (= @u @v) @i))
                (instance @q a n)",
        "(assert (forall ((x Int)) (= a (store b x x)))) (assert (= (select a 1) 2))"
            by "(instance (forall ((x Int)) (= a (store b x x))) 1 1)",
        "(assert (distinct (bv2nat (bvor ((_ int2bv 4) 21) (bvnot ((_ int2bv 4) 7)))) 13))" by "",
        "(assert (distinct (bv2nat (bvneg ((_ int2bv 70) 1))) 1180591620717411303423))" by "",
    ];
    expect(VALID, &cases);
}

#[test]
fn no_rule_refutes_a_satisfiable_script() {
    let cases = cases![
        "(assert (> n 0))" by "",
        "(assert (< (select a n) 0))" by "(instance {NATURAL} n)",
        "(assert (exists ((x Int)) (> x n)))" by "(instance (exists ((x Int)) (> x n)) n)",
        "(assert (forall ((x Bool)) (or x (not x))))" by "(instance (forall ((x Bool)) (or x (not x))) 1)",
        // A witness that is not new.
        "(assert (not {NATURAL})) (assert (= (select a n) 0))" by "(witness {NATURAL} n)",
        "(declare-const @n Int) (assert (not {NATURAL})) (assert (= (select a @n) 0))" by "(witness {NATURAL} @n)",
        "(assert (exists ((x Int)) (> x 0))) (assert (exists ((x Int)) (< x 0)))"
            by "(witness (exists ((x Int)) (> x 0)) @w) (witness (exists ((x Int)) (< x 0)) @w)",
        // Capture: the inner variable has the name of the value.
        "(assert (forall ((x Int)) (exists ((n Int)) (> n x))))"
            by "(instance (forall ((x Int)) (exists ((n Int)) (> n x))) n) (witness (exists ((n Int)) (> n n)) @w)",
        // Sums and sets that need not be finite.
        "(assert {POSITIVE})" by "(outside @j above 0 (array.sum a)) (instance {POSITIVE} @j)",
        "(define-const unused Int (array.sum a)) (assert {POSITIVE})"
            by "(outside @j above 0 unused) (instance {POSITIVE} @j)",
        "(push) (assert (= (array.sum a) 0)) (pop) (assert {POSITIVE})"
            by "(outside @j above 0 (array.sum a)) (instance {POSITIVE} @j)",
        "" by "(define @all (set.comprehension ((x Int)) true x)) (outside @j above 0 (set.card @all)) (read @all @j)",
        "" by "(define @c (array.sum (lambda ((i Int)) 1))) (finite @c () (0) true @i) (outside @j above 0 @c)",
        "(assert (= (array.sum m) 1))" by "(outside @j above 0 (array.sum m))",
        // Invariants that fail at the start, at a step, or without their premise.
        "" by "(accumulate ((@u (set.card s))) () (> @u 0) @i)",
        "(assert (= (set.card s) 1))" by "(accumulate ((@u (set.card s))) () (= @u 0) @i)",
        "(assert {NATURAL}) (assert (= (array.sum b) (- 1)))"
            by "(accumulate ((@u (array.sum b))) () (=> {NATURAL} (>= @u 0)) @i (instance {NATURAL} @i))",
        // The index in the invariant, or after its step.
        "(assert (= (set.card s) 1))" by "(accumulate ((@u (set.card s))) () (or (= @u 0) (set.member @i s)) @i)",
        "" by "(accumulate ((@u (set.card s))) () true @i) (instance {NATURAL} @i)",
        // An exception counts once, however often it is listed.
        "(assert (= (set.card s) 1)) (assert (set.member n s))" by "(accumulate ((@u (set.card s))) (n n) (>= @u 0) @i)",
        "" by "(accumulate ((@u (set.card s)) (@v (array.sum m))) () true @i)",
        "(assert (= (array.sum (lambda ((i Int)) 1) 5 2) 0))" by "(length 5 2)",
        "(assert (not (set.member (set.choose s) s)))" by "(choose s n)",
        "(assert (not (set.member 1 (as set.universe (Set Int)))))" by "(universe (set.singleton 1))",
        "(assert (= (f 0) 1))" by "(unfold (f 0))",
        "(assert (not {EVENS})) (assert (= n 3))" by "(expand {EVENS} @n @a)",
        "(assert (= {GROUPS} 1))" by "(regroup (array.sum a) b)",
        "(assert (distinct (array.sum b) {GROUPS}))" by "(regroup (array.sum b) a)",
        "(assert (distinct (array.sum a 0 n) (array.sum a 1 (+ n 1))))" by "(shift (array.sum a 0 n) + 1)",
        // The ranges stay with their indices, and the cells must be numbers.
        "(assert (distinct {BY_ROWS} {TRANSPOSED}))" by "(swap {CELL} 0 n 1 k) (swap {CELL} 1 k 0 n)",
        "" by "(swap a 0 n 1 k)",
        "" by "(swap (lambda ((i Int) (j Int)) u) 0 n 1 k)",
        "" by "(define @x @x)",
        "" by "(define @x (+ 1 true))",
        "" by "(assume false)",
        // A lemma that is false, speaks of its own witness, or lets a step or a name out.
        "" by "(lemma false)",
        "(assert (> n 0))" by "(lemma (< n 0))",
        "(assert (not {NATURAL}))" by "(lemma (< (select a @w) 0) (witness {NATURAL} @w))",
        "" by "(lemma true (witness {NATURAL} @w)) (instance {NATURAL} @w)",
        "(assert (= (f 0) 1))" by "(define @q (forall ((x Int)) (= (f x) 0))) (lemma @q (witness @q @x)) (instance @q 0)",
        "(assert {POSITIVE})"
            by "(lemma (@finite (array.sum a))) (outside @j above 0 (array.sum a)) (instance {POSITIVE} @j)",
        "" by "(lemma (@finite n))",
        // Values go to the variables in their order.
        "(assert (forall ((x Int) (y Int)) (=> (< x y) (< (f x) (f y))))) (assert (< (f 1) (f 2)))"
            by "(instance (forall ((x Int) (y Int)) (=> (< x y) (< (f x) (f y)))) 2 1)",
        "(assert (= (bv2nat (bvor ((_ int2bv 4) 21) (bvnot ((_ int2bv 4) 7)))) 13))" by "",
    ];
    expect(INVALID, &cases);
}

#[test]
fn a_command_that_is_left_out_confirms_nothing_and_blames_no_certificate() {
    let cases = cases![
        // A name whose declaration failed has no built-in meaning, and no script can say that a sum is finite.
        "(define-fun abs ((x Missing)) Int 0) (assert (< (abs 1) 0))" by "",
        "(assert (not (@finite (array.sum a))))" by "",
        "(assert (< (bv2nat (bvshl ((_ int2bv 4) n) ((_ int2bv 4) k))) 0))" by "",
        "(assert (< (bv2nat (bvand ((_ int2bv 4) n) ((_ int2bv 5) k))) 0))" by "",
    ];
    expect(UNCONFIRMED, &cases);
}

#[test]
fn a_hole_is_never_valid() {
    let run = check(&script("(assert false)"), &certificate("(hole \"unfinished\")"));
    assert!(run.code == UNCONFIRMED && run.out.contains("unfinished"), "{}", run.out);
}

#[test]
fn only_unsat_from_the_solver_confirms() {
    let input = format!("{} {}", script("(assert false)"), certificate(""));
    for (solver, verdict) in [
        ("echo unknown", UNCONFIRMED),
        ("true", UNCONFIRMED),
        ("echo sat", INVALID),
        ("/nowhere", UNREADABLE),
    ] {
        assert_eq!(checker(&["--solver", solver, "-", "-"], &input).code, verdict, "{solver}");
    }
}

#[test]
fn malformed_input_gets_a_message() {
    let deep = format!("(define @x {}true{})", "(not ".repeat(200_000), ")".repeat(200_000));
    for (text, message) in [
        ("", "no certificate"),
        ("(certificate (version 1) (check 1) (hole", "never closed"),
        ("(certificate (version 3) (check 1))", "expected (version 1) or"),
        ("(certificate (version 1) (check -1))", "numeral"),
        ("(certificate)", "expected (certificate"),
        (&certificate(&deep), "nested too deeply"),
    ] {
        let run = check(&script("(assert false)"), text);
        assert!(run.code == UNREADABLE && run.err.contains(message), "{message}: {}{}", run.out, run.err);
    }
    let chain: String = (0..150_000).map(|at| format!("(define @{} (f @{at}))", at + 1)).collect();
    let run = check(&script("(assert false)"), &certificate(&format!("(define @0 0) {chain}")));
    assert!(run.code == INVALID && run.out.contains("too deep"), "{}", run.out);
    assert_eq!(check(&script("(assert false)"), "(certificate (version 1) (check 2))").code, INVALID);
}
