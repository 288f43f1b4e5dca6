; Arrays inside arrays and under functions.
(declare-const a (Array Int Int))
(declare-const b (Array Int Int))
(declare-const n Int)
(declare-const j Int)
(declare-const k Int)
(declare-const v Int)
(define-fun inside ((i Int)) Bool (and (<= 0 i) (< i n)))
(declare-const m (Array Int (Array Int Int)))
(declare-const sets (Array Int (Set Int)))
(declare-const s (Set Int))
(declare-const t (Set Int))
(declare-fun hash ((Array Int Int)) Int)
(declare-fun row (Int) (Array Int Int))
(declare-fun tag ((Set Int)) Int)
(declare-fun f (Int) Int)

; Equal indices give one row.
(push)
(assert (forall ((i Int)) (>= (select (select m j) i) 0)))
(assert (<= j k j))
(assert (< (array.sum (select m k)) 0))
(check-sat)
(pop)

; So do equal arguments.
(push)
(assert (= (array.sum (row j)) 3))
(assert (= (array.sum (row k)) 4))
(assert (<= j k j))
(check-sat)
(pop)

; A write to another row is not seen.
(push)
(assert (= (array.sum (select m j)) 10))
(assert (= (array.sum (select (store m v a) k)) 11))
(assert (= (array.sum a) 12))
(check-sat)
(pop)

; A column can be summed.
(push)
(assert (= n 1000))
(assert (forall ((i Int)) (=> (inside i) (<= 1 (select (select m i) 0) 99999))))
(assert (= (array.sum (lambda ((i Int)) (select (select m i) 0)) 0 n) 12345678))
(check-sat)
(pop)

; Elements may be sets.
(push)
(assert (> n 1000))
(assert (forall ((i Int)) (=> (inside i) (set.member 3 (select sets i)))))
(assert (= (set.card (select sets 5)) 4))
(check-sat)
(pop)

; Pointwise equal arguments give equal results.
(push)
(assert (forall ((i Int)) (= (select a i) (select b i))))
(assert (distinct (hash a) (hash b)))
(check-sat)
(pop)

; Equal sums do not.
(push)
(assert (= (array.sum a) (array.sum b) 0))
(assert (distinct (hash a) (hash b) (hash ((_ map f) a))))
(check-sat)
(pop)

; There is one empty set.
(push)
(assert (< (+ (set.card s) (set.card t)) 1))
(assert (distinct (tag s) (tag t)))
(check-sat)
(pop)
