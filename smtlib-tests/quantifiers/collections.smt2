; An instance of a variable that is a bag or a set must be one in every model.
(set-option :rlimit 100000)
(declare-const n Int)
(assert (not (exists ((b (Bag Int))) (= (bag.count 0 b) n))))
(check-sat-assuming ((>= n 0)))
(check-sat)
(reset)

; No finite set holds all of a sort that is infinite, so this has a model, though not a finite one.
(set-option :rlimit 100000)
(declare-sort U 0)
(assert (forall ((s (Set U))) (exists ((x U)) (not (set.member x s)))))
(check-sat)
