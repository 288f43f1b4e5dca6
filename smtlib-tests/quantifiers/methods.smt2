; One script for each way to an instance or a model.
(declare-sort U 0)
(declare-fun f (U) U)
(declare-fun r (U U) Bool)
(declare-fun g (Int) Int)
(declare-fun h (Int Int) Int)
(declare-const a (Array Int Int))
(declare-const u U)
(declare-const v U)
(declare-const n Int)

; A multi-trigger is inferred.
(push)
(assert (forall ((x U) (y U) (z U)) (=> (and (r x y) (r y z)) (r x z))))
(assert (and (r u v) (r v (f v)) (not (r u (f v)))))
(check-sat)
(pop)

; Matching is modulo congruence.
(push)
(assert (forall ((x U)) (! (r x x) :pattern ((f (f x))))))
(assert (and (= v (f u)) (= (f v) u) (not (r u u))))
(check-sat)
(pop)

; An offset is solved.
(push)
(assert (forall ((i Int)) (> (g (+ i 1)) 0)))
(assert (< (g n) 0))
(check-sat)
(pop)

; A read matches through a store.
(push)
(assert (forall ((i Int)) (! (> (select a i) (g i)) :pattern ((select a i)))))
(assert (and (> n 0) (<= (select (store a 0 7) n) (g n))))
(check-sat)
(pop)

; No term triggers it.
(push)
(assert (forall ((x U)) (r x (f x))))
(assert (forall ((x U) (y U)) (not (r x y))))
(check-sat)
(pop)

; Alternation over the integers.
(push)
(assert (not (forall ((x Int)) (exists ((y Int)) (and (<= (* 3 y) x) (< x (+ (* 3 y) 3)))))))
(check-sat)
(pop)

; A parameter that makes an alternation true.
(push)
(assert (forall ((x Int)) (exists ((y Int)) (and (< x (* 4 y)) (< (* 4 y) (+ x n))))))
(check-sat)
(pop)

; The reals are dense.
(push)
(assert (exists ((x Real) (y Real)) (and (< x y) (forall ((z Real)) (or (<= z x) (<= y z))))))
(check-sat)
(pop)

; An axiom defines a function.
(push)
(assert (forall ((x Int) (y Int)) (= (h x y) (+ x (* 2 y)))))
(assert (= (h n 1) 9))
(check-sat)
(pop)

; A monotone function.
(push)
(assert (forall ((x Int) (y Int)) (=> (<= x y) (<= (g x) (g y)))))
(assert (< (g 0) (g n)))
(check-sat)
(pop)

; A finite model, though matching loops.
(push)
(assert (forall ((x U)) (! (and (r x (f x)) (not (= (f x) x)) (r (f x) (f (f x)))) :pattern ((f x)))))
(assert (= (f u) v))
(check-sat)
(pop)

; A count is a trigger, so permutation is transitive.
(push)
(declare-const b (Array Int Int))
(declare-const c (Array Int Int))
(define-fun same ((s (Array Int Int)) (t (Array Int Int))) Bool
  (forall ((e Int)) (= (array.count (lambda ((i Int)) (= (select s i) e)) 0 n) (array.count (lambda ((i Int)) (= (select t i) e)) 0 n))))
(assert (and (same a b) (same b c) (not (same a c))))
(check-sat)
(pop)
