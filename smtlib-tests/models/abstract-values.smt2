; Members of a declared sort read back, and differ when their numbers do.
(declare-sort U 0)
(declare-const x U)
(assert (= x (as @U_0 U)))
(check-sat-assuming ((= x (as @U_1 U))))
(check-sat-assuming ((set.member x (as @U_below_5 (Set U)))))
(check-sat-assuming ((set.member (as @U_5 U) (as @U_below_5 (Set U)))))
(check-sat-assuming ((distinct (set.card (set.minus (as @U_below_90 (Set U)) (as @U_below_5 (Set U)))) 85)))
