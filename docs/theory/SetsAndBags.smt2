(theory SetsAndBags

 :smt-lib-version 2.7
 :written-by "The Summit project"

 :sorts ((Set 1) (Bag 1))

 :funs ((par (T) (set.empty (Set T)))
        (par (T) (set.universe (Set T)))
        (par (T) (set.singleton T (Set T)))
        (set.range Int Int (Set Int))
        (par (T) (set.union (Set T) (Set T) (Set T) :left-assoc))
        (par (T) (set.inter (Set T) (Set T) (Set T) :left-assoc))
        (par (T) (set.minus (Set T) (Set T) (Set T) :left-assoc))
        (par (T) (set.complement (Set T) (Set T)))
        (par (T) (set.member T (Set T) Bool))
        (par (T) (set.subset (Set T) (Set T) Bool))
        (par (T) (set.is_empty (Set T) Bool))
        (par (T) (set.is_singleton (Set T) Bool))
        (par (T) (set.card (Set T) Int))
        (par (T) (set.choose (Set T) T))
        (par (T) (set.filter (Array T Bool) (Set T) (Set T)))
        (par (T) (set.all (Array T Bool) (Set T) Bool))
        (par (T) (set.some (Array T Bool) (Set T) Bool))
        (par (T U) (set.map (Array T U) (Set T) (Set U)))
        (par (T U) (set.fold (Array T (Array U U)) U (Set T) U))
        (par (T) (bag.empty (Bag T)))
        (par (T) (bag T Int (Bag T)))
        (par (T) (bag.from-array (Array T Int) (Bag T)))
        (par (T) (bag.union_disjoint (Bag T) (Bag T) (Bag T) :left-assoc))
        (par (T) (bag.union_max (Bag T) (Bag T) (Bag T) :left-assoc))
        (par (T) (bag.inter_min (Bag T) (Bag T) (Bag T) :left-assoc))
        (par (T) (bag.difference_subtract (Bag T) (Bag T) (Bag T) :left-assoc))
        (par (T) (bag.difference_remove (Bag T) (Bag T) (Bag T) :left-assoc))
        (par (T) (bag.setof (Bag T) (Bag T)))
        (par (T) (bag.count T (Bag T) Int))
        (par (T) (bag.member T (Bag T) Bool))
        (par (T) (bag.subbag (Bag T) (Bag T) Bool))
        (par (T) (bag.card (Bag T) Int))
        (par (T) (bag.choose (Bag T) T))
        (par (T) (bag.filter (Array T Bool) (Bag T) (Bag T)))
        (par (T U) (bag.map (Array T U) (Bag T) (Bag U)))
        (par (T U) (bag.fold (Array T (Array U U)) U (Bag T) U))
        (par (T) (bag.all (Array T Bool) (Bag T) Bool))
        (par (T) (bag.some (Array T Bool) (Bag T) Bool)))

 :funs-description
 "For every n > 0 and every sort T, with n arguments of sort T:
    (set.insert T ... T (Set T) (Set T))"

 :definition
 "The theory extends ArraysWithSums. (Set T) denotes the finite subsets of T, and (Bag T) the functions
  from T to the natural numbers that are 0 almost everywhere. The members of a bag are the points at which
  it is positive.

  The set operators have their usual meanings, and:
  - (set.range lo hi) holds the integers from lo to hi, both included.
  - set.universe is a set that includes the value of every term of its sort that the formulas hold outside
    binders and that no set operator builds. (set.complement s) is (set.minus set.universe s).
  - (set.comprehension ((x T) ...) p t) holds the values of t at which p holds. Only structures count in
    which those are finitely many.

  If the bags b and c are m and n at x, then at x:
  - bag.empty is 0, and (bag y k) is max(k, 0) if x = y, else 0.
  - (bag.union_disjoint b c) is m + n, (bag.union_max b c) is max(m, n), (bag.inter_min b c) is min(m, n).
  - (bag.difference_subtract b c) is max(m - n, 0), and (bag.difference_remove b c) is m if n = 0, else 0.
  - (bag.setof b) is min(m, 1).
  - (bag.from-array a) is max((select a x), 0). As with array.sum, only structures count in which that is
    0 almost everywhere.
  (bag.count x b) is m, (bag.card b) is the sum of all m, and (bag.subbag b c) says that m <= n everywhere.

  For both sorts:
  - choose is any function that maps each collection with members to one of them.
  - (map f s) holds (select f x) for each member x; in a bag, the counts of equal images add up.
  - (fold f z s) applies f to each member, as often as it occurs and in some order, starting from z.
  - (filter p s) agrees with s where p holds, and has no members elsewhere.
  - (all p s) and (some p s) say that p holds of every member of s, and of at least one."
)
