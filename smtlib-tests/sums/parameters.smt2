; Symbols from outside in a pointwise body.
(declare-const a (Array Int Int))
(declare-const b (Array Int Int))
(declare-const n Int)
(declare-const j Int)
(declare-const k Int)
(declare-const v Int)
(define-fun inside ((i Int)) Bool (and (<= 0 i) (< i n)))
(declare-sort U 0)
(declare-const p U)
(declare-const q U)
(declare-const owner (Array Int U))
(declare-const s (Set Int))
(declare-fun f (Int) Int)

; There is one majority.
(push)
(assert (distinct j k))
(assert (> (* 2 (array.count (lambda ((i Int)) (= (select a i) j)) 0 n)) n 0))
(assert (> (* 2 (array.count (lambda ((i Int)) (= (select a i) k)) 0 n)) n))
(check-sat)
(pop)

; Elements drawn from a set of one are equal.
(push)
(assert (forall ((i Int)) (=> (inside i) (set.member (select a i) s))))
(assert (= (set.card s) 1))
(assert (> (array.count (lambda ((i Int)) (> (select a i) 5)) 0 n) 17))
(assert (> (array.count (lambda ((i Int)) (< (select a i) 5)) 0 n) 17))
(check-sat)
(pop)

; Two owners hold at most everything.
(push)
(assert (forall ((i Int)) (=> (inside i) (<= 0 (select a i)))))
(assert (distinct p q))
(assert (> (+ (array.sum (lambda ((i Int)) (ite (= (select owner i) p) (select a i) 0)) 0 n)
              (array.sum (lambda ((i Int)) (ite (= (select owner i) q) (select a i) 0)) 0 n))
           (array.sum a 0 n)))
(check-sat)
(pop)

; A bound on the cells bounds the sum by a product.
(push)
(assert (>= n 0))
(assert (forall ((i Int)) (=> (inside i) (<= (select a i) v))))
(assert (> (array.sum a 0 n) (* n v)))
(check-sat)
(pop)

; Equal cells factor their sum.
(push)
(assert (> n 1))
(assert (> v 1))
(assert (forall ((i Int)) (=> (inside i) (= (select a i) v))))
(assert (= (array.sum a 0 n) 35))
(check-sat)
(pop)

; A fact about a function holds at elements.
(push)
(assert (forall ((x Int)) (>= (f x) 0)))
(assert (< (array.sum (lambda ((i Int)) (f (select a i))) 0 n) 0))
(check-sat)
(pop)

; A power atom may have a parameter.
(push)
(assert (int.power-contains (lambda ((x Int)) (>= x v)) 100 k))
(assert (< k (* 100 v)))
(check-sat)
(pop)

; Markov's inequality, for any threshold.
(push)
(assert (> v 0))
(assert (forall ((i Int)) (=> (inside i) (>= (select a i) 0))))
(assert (> (* v (array.count (lambda ((i Int)) (>= (select a i) v)) 0 n)) (array.sum a 0 n)))
(check-sat)
(pop)
