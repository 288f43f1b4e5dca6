; Sums and counts between bounds.
(declare-const a (Array Int Int))
(declare-const b (Array Int Int))
(declare-const n Int)
(declare-const j Int)
(declare-const k Int)
(declare-const v Int)
(define-fun inside ((i Int)) Bool (and (<= 0 i) (< i n)))

; A reversed range is empty.
(push)
(assert (< k j))
(assert (distinct (array.sum a j k) 0))
(check-sat)
(pop)

; Adjacent ranges add up.
(push)
(assert (<= j k n))
(assert (distinct (+ (array.sum a j k) (array.sum a k n)) (array.sum a j n)))
(check-sat)
(pop)

; They do not in another order.
(push)
(assert (<= j n))
(assert (distinct (+ (array.sum a j k) (array.sum a k n)) (array.sum a j n)))
(check-sat)
(pop)

; Two names for one cell count once.
(push)
(assert (forall ((i Int)) (=> (inside i) (>= (select a i) 0))))
(assert (inside j))
(assert (= (select a j) (select a k) (array.sum a 0 n) 5))
(assert (inside k))
(check-sat)
(pop)

; A write outside the range changes nothing.
(push)
(assert (>= j n))
(assert (distinct (array.sum (store a j v) 0 n) (array.sum a 0 n)))
(check-sat)
(pop)

; A guard in the body is a range.
(push)
(assert (distinct (array.sum (lambda ((i Int)) (ite (inside i) (select a i) 0))) (array.sum a 0 n)))
(check-sat)
(pop)

; A bound may have a factor.
(push)
(assert (= n 100))
(assert (distinct (array.count (lambda ((i Int)) (< (* 3 i) 10)) 0 n) 4))
(check-sat)
(pop)

; Bounds cost the same at any size.
(push)
(assert (= n 1000000000000000000000000000000))
(assert (forall ((i Int)) (=> (inside i) (<= 1 (select a i) 9))))
(assert (= (array.sum a 0 n) (+ (* 4 n) 1)))
(check-sat)
(pop)

; Residues add up.
(push)
(assert (> n 0))
(assert (forall ((i Int)) (=> (inside i) (= (mod (select a i) 7) 1))))
(assert (distinct (mod (- (array.sum a 0 n) n) 7) 0))
(check-sat)
(pop)

; Ten cells are too few and eleven too many.
(push)
(assert (forall ((i Int)) (=> (inside i) (and (<= 1000 (select a i)) (<= 1000 (select b i)) (<= (+ (select a i) (select b i)) 2012)))))
(assert (= (+ (array.sum a 0 n) (array.sum b 0 n)) 21999))
(check-sat)
(pop)
