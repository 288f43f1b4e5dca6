; Unbounded sums are finite, and facts bind the tails too.
(declare-const a (Array Int Int))
(declare-const b (Array Int Int))
(declare-const n Int)
(declare-const j Int)
(declare-const k Int)
(declare-const v Int)
(define-fun inside ((i Int)) Bool (and (<= 0 i) (< i n)))

; Positive cells have no finite sum.
(push)
(assert (forall ((i Int)) (>= (select a i) 1)))
(assert (= (array.sum a) v))
(check-sat)
(pop)

; Only the summed term must vanish.
(push)
(assert (forall ((i Int)) (and (>= (select a i) 1) (<= (select b i) (- 1)))))
(assert (= (array.sum (lambda ((i Int)) (+ (select a i) (select b i)))) 7))
(check-sat)
(pop)

; The two ends may differ.
(push)
(assert (forall ((i Int)) (= (select a i) (ite (< i n) 1 2))))
(assert (= (array.count (lambda ((i Int)) (= (select a i) 3))) 0))
(check-sat)
(pop)

; Negative cells let one cell exceed the total.
(push)
(assert (> (select a j) (array.sum a) 0))
(check-sat)
(pop)

; A fact binds the cells that a sum skips.
(push)
(assert (forall ((i Int)) (>= (select a i) 0)))
(assert (= (array.sum (lambda ((i Int)) (ite (> (select a i) 5) (select a i) 0))) 7))
(assert (< (select a j) 0))
(check-sat)
(pop)

; Sums are linear.
(push)
(assert (distinct (array.sum ((_ map (+ (Int Int) Int)) a b)) (+ (array.sum a) (array.sum b))))
(check-sat)
(pop)

; A bag from an array is finite.
(push)
(assert (= (bag.count 1 (bag.from-array (lambda ((i Int)) (- 5 (select a i))))) 2))
(check-sat)
(pop)

; A conditional update keeps the total.
(push)
(assert (ite (> v 0) (= b (store (store a j (select a k)) k (select a j))) (= b a)))
(assert (distinct (array.sum a) (array.sum b)))
(check-sat)
(pop)
