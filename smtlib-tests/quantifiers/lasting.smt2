; A set that only a recursive body names keeps its size in a later check.
(declare-const s (Set Int))
(define-fun-rec steps ((n Int)) Int (ite (<= n 0) 1 (+ (steps (- n 1)) (set.card s))))
(assert (= (steps 1) 3))
(check-sat)
(check-sat)
(check-sat)
