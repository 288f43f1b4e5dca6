//! The certificates that Summit writes.

use super::{DECLARATIONS, INVALID, VALID, check, checker, proof, script};
use crate::support::{responses, run};

/// Each is unsatisfiable with the first choice in `{first|second}`, and satisfiable with the second.
const PAIRS: &[&str] = &[
    "(assert (< n {n|k}))",
    "(assert (forall ((x Int) (y Int)) (=> (< x y) (< (f x) (f y))))) (assert (= (f 1) (f {2|1})))",
    "(assert (forall ((x U)) (exists ((y U)) (< (select m x) (select m {x|y})))))",
    "(assert (= a (store ((as const (Array Int Int)) 0) n 1))) (assert (= (select a k) {2|1}))",
    "(assert (forall ((x U)) (>= (select m x) 0))) (assert (distinct u v))
     (assert ({>|=} (+ (select m u) (select m v)) (array.sum m)))",
    "(assert (forall ((i Int)) (>= (select a i) {1|0}))) (assert (= (array.sum a) 7))",
    "(assert (forall ((i Int)) (=> (and (<= 0 i) (< i n)) (<= (select a i) 9)))) (assert (>= n 0))
     (assert (> (array.sum a 0 n) (* {9|8} n)))",
    "(assert (<= 0 k n)) (assert (distinct (array.sum a 0 n) (+ (array.sum a 0 k) (array.sum a k {n|k}))))",
    "(assert (forall ((i Int)) (<= (select a i) (select b i)))) (assert (distinct a b))
     (assert ({=|<} (array.sum a) (array.sum b)))",
    "(assert (forall ((i Int)) (= (mod (select a i) 3) 0))) (assert (= (array.sum a) {7|6}))",
    "(assert (int.star-contains (lambda ((x Int)) (or (= x 3) (= x 5))) {7|8}))",
    "(assert (int.power-contains (lambda ((x Int)) (<= 5 x 6)) n {13|12}))",
    "(assert (set.subset s t)) (assert ({>|=} (set.card s) (set.card t)))",
    "(assert (> (set.card s) {0|(- 1)})) (assert (not (set.member (set.choose s) s)))",
    "(assert (distinct (set.complement (set.complement s)) {s|t}))",
    "(assert (distinct (bag.card (bag.{union_disjoint|union_max} g h)) (+ (bag.card g) (bag.card h))))",
    "(assert (<= 0 k {(- n 1)|n})) (assert (distinct (array.sum (lambda ((i Int)) (f (select (store a k 1) i))) 0 n)
       (+ (array.sum (lambda ((i Int)) (f (select a i))) 0 n) (f 1) (- (f (select a k))))))",
    "(assert (distinct (array.sum (lambda ((i Int)) (select a (+ i 1))) 0 n) (array.sum a {1|0} (+ n 1))))",
    "(assert (>= n 0)) (assert (distinct (* 2 (array.sum (lambda ((i Int)) i) 0 n)) (* n ({-|+} n 1))))",
    "(assert (forall ((i Int)) (=> (and (<= 0 i) (< i n)) (and (<= 0 (select a i)) (< (select a i) k))))) (assert (>= k 0))
     (assert (forall ((i Int) (j Int)) (=> (and (<= 0 i) (< i j n)) (distinct (select a i) (select a j))))) (assert ({>|=} n k))",
    "(define-fun add ((c (Array U Int)) (x U) (d Int)) (Array U Int) (store c x (+ (select c x) d)))
     (assert (distinct (array.sum m) (array.sum (add (add (add (add m u n) v (- n)) v k) u (- {k|n})))))",
    "(define-fun pay ((c (Array U Int)) (x U) (y U) (d Int)) (Array U Int) (let ((e (store c x (- (select c x) d))))
       (ite (<= {0|k} d (select c x)) (store e y (+ (select e y) d)) c)))
     (assert (forall ((x U)) (>= (select m x) 0))) (assert (> (select (pay (pay (pay m u v n) v u k) u v 3) u) (array.sum m)))",
    "(define-fun vote ((y (Set Int)) (x Int)) (Set Int) (ite (set.member x t) (set.insert x y) y))
     (assert (set.subset s t)) (assert ({>|=} (set.card (vote (vote (vote (vote s n) k) (f n)) (f k))) (set.card t)))",
    "(assert (>= n 0)) (assert (distinct (array.count (lambda ((i Int)) (= (mod i 3) 1)) 0 n) (div (+ n {1|2}) 3)))",
    "(declare-const p (Array Int Real)) (assert (<= 0 k n))
     (assert (distinct (array.sum (lambda ((i Int)) (* 0.5 (select p i))) 0 n) (/ (+ (array.sum p 0 k) (array.sum p k n)) {2|3})))",
    "(assert (forall ((x U)) (>= (select m x) 0))) (assert (= n (array.sum m))) (assert (> n 0)) (assert (>= k 0))
     (assert ({>|=} (array.sum (lambda ((x U)) (div (* (select m x) k) n))) k))",
    "(define-fun times ((c (Array Int Int)) (x Int) (j Int)) Int (array.count (lambda ((i Int)) (= (select c i) x)) 0 j))
     (assert (= k (select a n))) (assert (>= n 0)) (assert (distinct (times a k (+ n 1)) (+ (times a (select a n) n) {1|0})))",
    "(assert (forall ((x Int)) (= (f x) (bv2nat (bvand ((_ int2bv 3) x) (ite (< x 0) ((_ int2bv 3) 1) ((_ int2bv 3) 6)))))))
     (assert (= (f 7) {7|6}))",
    "(declare-fun c (Int Int) Int)
     (assert (distinct (array.sum (lambda ((i Int)) (array.sum (lambda ((j Int)) (c i j)) 0 k)) 0 n)
       (array.sum (lambda ((j Int)) (array.sum (lambda ((i Int)) (c {i j|j i})) 0 n)) 0 k)))",
    "(declare-const p (Array Int Real)) (assert (forall ((i Int)) (<= (select p i) 0.5))) (assert (>= n 0))
     (assert ({>|=} (* 2 (array.sum p 0 n)) n))",
    "(declare-datatype L (par (T) ((nil) (cons (hd T) (tl (L T))))))
     (define-fun-rec len ((l (L Int))) Int (match l ((nil 0) ((cons x r) (+ 1 (len r))))))
     (assert (= (len (cons n (as nil (L Int)))) {2|1}))",
];

/// The unsatisfiable scripts, each with its satisfiable variant.
pub fn pairs() -> impl Iterator<Item = [String; 2]> {
    PAIRS.iter().map(|pair| {
        let [before, first, second, after] = pair.split(['{', '|', '}']).collect::<Vec<_>>()[..] else {
            panic!("{pair}")
        };
        [first, second].map(|choice| script(&format!("{before}{choice}{after}")))
    })
}

#[test]
fn each_is_valid_for_its_script_and_not_for_a_satisfiable_variant() {
    for [unsatisfiable, satisfiable] in pairs() {
        let proof = proof(&unsatisfiable);
        let run = check(&unsatisfiable, &proof);
        assert_eq!(run.code, VALID, "{unsatisfiable}\n{proof}{}", run.out);
        assert_eq!(check(&satisfiable, &proof).code, INVALID, "{satisfiable}\n{proof}");
    }
}

#[test]
fn a_count_in_an_image_is_shown_to_be_finite_before_it_is_accumulated() {
    let image = "(bag.map (lambda ((y Int)) (set.card s)) (bag.map (lambda ((y Int)) k) h))";
    let script = script(&format!(
        "(assert (not (bag.member (bag.card h) g)))
         (assert (not (bag.some (lambda ((x Int)) (bag.all (lambda ((y Int)) (< n k)) {image})) g)))
         (assert (not (exists ((x Int))
           (=> (and (<= 2 x) (< x (- 2))) (> (select a (+ (select b x) (ite (= x 1) 1 0))) n)))))"
    ));
    let proof = proof(&script);
    assert_eq!(check(&script, &proof).code, VALID, "{proof}");
}

#[test]
fn a_shift_is_kept_where_only_the_finiteness_of_its_sum_is_used() {
    let script = script(
        "(assert (forall ((x Int)) (! (= (f x) (ite (<= x 0) 2 (+ (f (- x 1)) x))) :pattern ((f x)))))
         (assert (int.star-contains (lambda ((x Int)) (and (and (<= 1 x) (< x 2)) (> x (f x)))) 1))",
    );
    let proof = proof(&script);
    assert_eq!(check(&script, &proof).code, VALID, "{proof}");
}

#[test]
fn steps_that_the_refutation_does_not_use_are_left_out() {
    let commands =
        "(assert (forall ((i Int)) (> (f i) 0))) (assert (= (f n) (bag.card g))) (assert (< (set.card s) 0))";
    let proof = proof(&script(commands));
    assert!(
        proof.contains("set.card") && !proof.contains("forall") && !proof.contains("bag.card"),
        "{proof}"
    );
}

#[test]
fn scopes_and_assumptions_go_into_a_file_and_obligations_into_a_folder() {
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("certificates");
    std::fs::create_dir_all(&folder).unwrap();
    let [file, obligations] =
        ["scopes.cert", "obligations"].map(|name| folder.join(name).display().to_string());
    let session = format!(
        "{DECLARATIONS} (assert (set.subset s t)) (push 2) (assert (> (set.card s) (set.card t))) (check-sat)
         (pop 1) (check-sat) (check-sat-assuming ((< (set.card t) 0))) (reset) (assert false) (check-sat)"
    );
    assert_eq!(run(&["--certificate", &file], &session).out, "unsat\nsat\nunsat\nunsat\n");
    let verdicts = checker(&["--write", &obligations, "-", &file], &session).out;
    assert_eq!(verdicts, "valid (check 1 of 4)\nvalid (check 3 of 4)\nvalid (check 4 of 4)\n");
    let saved = std::fs::read_to_string(format!("{obligations}/check-1-obligation-1.smt2")).unwrap();
    assert!(
        !saved.contains("forall") && !saved.contains("set.") && responses(&saved) == "unsat\n",
        "{saved}"
    );
    let moved = std::fs::read_to_string(&file).unwrap().replace("(check 1)", "(check 2)");
    assert_eq!(check(&session, &moved).code, INVALID);
}

#[test]
fn an_unsat_that_is_not_confirmed_becomes_unknown() {
    let script = script("(assert (< (set.card s) 0))");
    assert_eq!(run(&["--unsat-check"], &script).out, "unsat\n");
    let doubted = run(&["--unsat-check=echo unknown"], &script);
    assert!(
        doubted.out == "unknown\n" && doubted.err.contains("not confirmed"),
        "{}{}",
        doubted.out,
        doubted.err
    );
}

#[test]
fn get_proof_needs_its_option_and_an_unsat() {
    assert!(responses("(assert false) (check-sat) (get-proof)").contains(":produce-proofs"));
    assert!(
        responses("(set-option :produce-proofs true) (check-sat) (get-proof)").contains("there is no proof")
    );
}
