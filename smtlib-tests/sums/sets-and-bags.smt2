; Sets and bags.
(declare-const s (Set Int))
(declare-const t (Set Int))
(declare-const b (Bag Int))
(declare-const c (Bag Int))
(declare-const x Int)
(declare-const y Int)
(declare-const n Int)

; Inclusion and exclusion.
(push)
(assert (distinct (+ (set.card (set.union s t)) (set.card (set.inter s t))) (+ (set.card s) (set.card t))))
(check-sat)
(pop)

; A set is finite.
(push)
(assert (forall ((i Int)) (=> (> i 0) (set.member i s))))
(check-sat)
(pop)

; A range bounds its subsets.
(push)
(assert (set.subset s (set.range 1 n)))
(assert (> (set.card s) n 0))
(check-sat)
(pop)

; A large set is as easy as a small one.
(push)
(assert (set.subset s (set.range 1 n)))
(assert (= (* 2 (set.card s)) n 1000000000000))
(assert (set.member 7 s))
(check-sat)
(pop)

; The universe holds every set constant.
(push)
(assert (> (set.card s) (set.card (set.union t (set.complement t)))))
(check-sat)
(pop)

; A choice is a member.
(push)
(assert (> (set.card s) 0))
(assert (not (set.member (set.choose s) s)))
(check-sat)
(pop)

; Counts are natural.
(push)
(assert (< (bag.count x b) 0))
(check-sat)
(pop)

; A negative count makes an empty bag.
(push)
(assert (< n 0))
(assert (> (bag.card (bag x n)) 0))
(check-sat)
(pop)

; Maximum and minimum add up to the sum.
(push)
(assert (distinct (bag.union_disjoint (bag.union_max b c) (bag.inter_min b c)) (bag.union_disjoint b c)))
(check-sat)
(pop)

; A bag may be larger than its set of members.
(push)
(assert (= (bag.card (bag.setof b)) 2))
(assert (= (bag.card b) 1000001))
(assert (= (bag.count x b) 7))
(check-sat)
(pop)
