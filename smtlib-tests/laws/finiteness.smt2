; No law may treat an infinite sum as finite. Each of these has a model.
(declare-const a (Array Int Int))
(declare-const b (Array Int Int))
(declare-const x Int)

; The difference is finite, though neither array is.
(push)
(assert (forall ((i Int)) (>= (select a i) 1)))
(assert (= x 2))
(assert (= 4 (array.sum (lambda ((i Int)) (* x (- (select a i) (select b i)))))))
(check-sat)
(pop)

; A telescope over all integers need not cancel.
(push)
(assert (forall ((i Int)) (= (select a i) (ite (< i 0) 0 1))))
(assert (= 1 (array.sum (lambda ((i Int)) (- (select a (+ i 1)) (select a i))))))
(check-sat)
(pop)

; A reversed range is empty, and has no closed form.
(push)
(assert (< x 0))
(assert (= 0 (array.sum (lambda ((i Int)) i) 0 x)))
(check-sat)
(pop)
