; Power and star atoms.
(declare-const k Int)
(declare-const u Int)
(declare-const v Int)
(define-fun coins ((u Int)) Bool (int.star-contains (lambda ((x Int)) (or (= x 6) (= x 9) (= x 20))) u))
(define-fun reeve ((k Int) (u Int) (v Int) (w Int)) Bool
  (int.power-contains
    (lambda ((x Int) (y Int) (z Int)) (and (<= 0 z (* 5 x)) (<= z (* 5 y)) (<= (- (* 5 (+ x y)) z) 5)))
    k u v w))

; The largest amount that cannot be paid.
(push)
(assert (coins 43))
(check-sat)
(pop)

; Every larger one can.
(push)
(assert (> u 43))
(assert (not (coins u)))
(check-sat)
(pop)

; A false atom has a model.
(push)
(assert (> u 40))
(assert (not (coins u)))
(check-sat)
(pop)

; Reeve's tetrahedron has only its corners, at heights 0 and 5.
(push)
(assert (reeve k u v 1))
(check-sat)
(pop)

; Their sums are reached.
(push)
(assert (> k 1000))
(assert (reeve k u v 15))
(check-sat)
(pop)

; The exponent is natural.
(push)
(assert (< k 0))
(assert (int.power-contains (lambda ((x Int)) true) k u))
(check-sat)
(pop)

; A ray needs its point.
(push)
(assert (> v 0))
(assert (int.star-contains (lambda ((x Int) (y Int)) (and (= x 1) (>= y 0))) 0 v))
(check-sat)
(pop)

; The formula may be existential.
(push)
(assert (int.power-contains (lambda ((x Int)) (exists ((y Int)) (= x (+ (* 3 y) 1)))) 4 100))
(check-sat)
(pop)

; Its residues are kept.
(push)
(assert (int.power-contains (lambda ((x Int)) (exists ((y Int)) (= x (+ (* 3 y) 1)))) 5 100))
(check-sat)
(pop)

; Two copies of an existential formula are one atom.
(push)
(assert (int.star-contains (lambda ((x Int)) (exists ((y Int)) (= x (+ (* 7 y) 1000003)))) u))
(assert (not (int.star-contains (lambda ((x Int)) (exists ((z Int)) (= x (+ (* 7 z) 1000003)))) u)))
(check-sat)
(pop)

; A cell with a remainder is closed as a whole.
(push)
(assert (int.star-contains (lambda ((x Int) (y Int)) (and (<= 0 x) (<= 0 y 3) (= (mod (- x (* 2 y)) 5) 3))) 1 2))
(check-sat)
(pop)
