(set-option :produce-models true)
(declare-const x Real)
(declare-const y Real)
(declare-const i Int)
(declare-const j Int)
(declare-fun f (Real) Real)
; Strict bounds leave room however close they are, and none once they meet.
(push) (assert (< 0 x y (/ 1 1000000000000000000000))) (check-sat) (pop)
(push) (assert (and (< x y) (<= (* 7 y) 1) (>= (* 7 x) 1))) (check-sat) (pop)
; Values are exact.
(push) (assert (and (= (* 3 x) 1) (= (+ (* 7 y) x) 0))) (check-sat) (get-value ((= x (/ 1 3)) (= y (/ (- 1) 21)))) (pop)
; The floor of a negative number, and a gap between integers.
(push) (assert (and (= x (- 0.5)) (distinct (to_int x) (- 1)))) (check-sat) (pop)
(push) (assert (and (< i x (+ i 1)) (is_int x))) (check-sat) (pop)
; Branching alone never ends here.
(push) (assert (and (< 0.25 x 0.75) (= (+ (* 3 i) x) (* 5 j)))) (check-sat) (pop)
; Functions see values, however they are written. Division by zero is a function too.
(push) (assert (and (<= (* 2 x) i (* 2 x)) (distinct (f x) (f (/ i 2))))) (check-sat) (pop)
(push) (assert (and (<= x y x) (distinct (/ x 0) (/ y 0)))) (check-sat) (pop)
(push) (assert (and (< 0 x 0.00001) (< 0 y 0.00001) (distinct (f x) (f y)))) (check-sat) (pop)
