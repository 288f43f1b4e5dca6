; A read at 2i + 1 matches an index of that form, with matching alone.
(set-option :smt.mbqi false)
(declare-const a (Array Int Int))
(declare-const h Int)
(assert (forall ((i Int)) (> (select a (+ (* 2 i) 1)) 0)))
(check-sat-assuming ((<= (select a (+ (* 4 h) 3)) 0)))
(check-sat-assuming ((<= (select a (* 2 h)) 0)))
