; The cells of an image's source hold members of a declared sort, which no count depends on.
(declare-sort U 0)
(declare-const s (Set U))
(declare-const t (Set U))
(declare-const p Bool)
(assert (= (set.card (set.minus (set.map (lambda ((v U)) (set.choose t)) (ite p s t)) (set.inter s t))) 0))
(check-sat-assuming ((distinct (as @U_0 U) (as @U_1 U) (as @U_2 U) (as @U_3 U))))
