; Indices and elements of other sorts than Int.
(declare-sort U 0)
(declare-const p U)
(declare-const q U)
(declare-const weight (Array U Int))
(declare-const owner (Array Int U))
(declare-const pair (Array Bool Int))
(declare-const s (Set U))
(declare-const n Int)

; A declared sort may be finite.
(push)
(assert (forall ((x U)) (= (select weight x) 2)))
(assert (= (array.sum weight) 2000000000000))
(check-sat)
(pop)

; Its size is whole.
(push)
(assert (forall ((x U)) (= (select weight x) 2)))
(assert (= (array.sum weight) 7))
(check-sat)
(pop)

; It has room for its constants.
(push)
(assert (forall ((x U)) (>= (select weight x) 1)))
(assert (= (array.sum weight) 1))
(assert (distinct p q))
(check-sat)
(pop)

; Unrelated arrays share its size.
(push)
(assert (forall ((x U)) (>= (select weight x) 1)))
(assert (< (array.sum weight) (set.card s)))
(check-sat)
(pop)

; Its size limits the elements of other arrays.
(push)
(assert (forall ((x U)) (= x p)))
(assert (> (array.count (lambda ((i Int)) (distinct (select owner i) q)) 0 n) 0))
(check-sat)
(pop)

; Bool has two cells.
(push)
(assert (distinct (array.sum pair) (+ (select pair true) (select pair false))))
(check-sat)
(pop)
