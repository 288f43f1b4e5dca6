; Quantifiers and bodies outside the pointwise fragment.
(declare-const a (Array Int Int))
(declare-const b (Array Int Int))
(declare-const n Int)
(declare-const j Int)
(declare-const k Int)
(declare-const v Int)
(define-fun inside ((i Int)) Bool (and (<= 0 i) (< i n)))
(declare-fun g (Int Int) Int)

; An irrelevant axiom spoils no proof.
(push)
(assert (forall ((x Int) (y Int)) (> (g x y) (g y (+ x 1)))))
(assert (forall ((i Int)) (=> (inside i) (>= (select a i) 0))))
(assert (< (array.sum a 0 n) 0))
(check-sat)
(pop)

; An instance of sortedness is a pointwise fact.
(push)
(assert (forall ((i Int) (l Int)) (=> (and (<= 0 i l) (< l n)) (<= (select a i) (select a l)))))
(assert (>= (select a 0) 1))
(assert (< 0 (array.sum a 0 n) n))
(check-sat)
(pop)

; A short range is unrolled.
(push)
(assert (= n 20))
(assert (distinct (array.sum (lambda ((i Int)) i) 0 n) 190))
(check-sat)
(pop)

; That finds models too.
(push)
(assert (= (array.sum (lambda ((i Int)) i) 0 n) 21))
(check-sat)
(pop)

; Arithmetic yields its own counterexample.
(push)
(assert (forall ((x Int)) (distinct (mod x 7) 5)))
(check-sat)
(pop)

; No model has finitely many runs.
(push)
(set-option :rlimit 200000)
(assert (forall ((i Int)) (< (select a i) (select a (+ i 1)))))
(check-sat)
(pop)
