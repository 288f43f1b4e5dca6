; Nothing that stands for one cell may leak into a statement about all of them.
(declare-const a (Array Int Int))
(declare-const b (Array Int Int))
(declare-const n Int)
(define-const blank (Array Int Int) ((as const (Array Int Int)) 0))

(echo "the place of an update depends on the index")
(define-fun mirrored ((k Int)) Int (array.sum (lambda ((i Int)) (select (store blank (- k i) 3) i)) 0 8))
(check-sat-assuming ((= (mirrored 6) (mirrored 10) 3) (= (mirrored 5) 0)))
(check-sat-assuming ((distinct (mirrored 6) 3)))
(define-fun hits ((k Int)) Int
  (array.count (lambda ((i Int)) (set.member i (set.singleton (- k i)))) 0 8))
(check-sat-assuming ((= (hits 2) (hits 8) 1) (= (hits 3) 0)))

(echo "the element of an update depends on the index")
(check-sat-assuming ((distinct (select b 2) (array.sum (lambda ((i Int)) (select (store blank 2 (select b i)) i)) 0 8))))

(echo "a body reads an array at a term that compares the index")
(push)
(assert (forall ((j Int)) (>= (select b j) 2)))
(assert (>= (array.sum (lambda ((i Int)) (select b (ite (< i 1) (select a i) 0))) 0 3) 1))
(declare-const v Int)
(assert (forall ((i Int)) (=> (and (<= 3 i) (< i n)) (= (select a i) v))))
(assert (and (> v 2) (> n 5) (= (array.sum a 3 n) 35)))
(check-sat)
(pop)

(echo "a false atom divides by zero as the rest of the script does")
(define-const is-sum Bool (int.star-contains (lambda ((x Int)) (and (= x 3) (= (mod x n) 4))) 6))
(check-sat-assuming ((= n 0) (= (mod 3 0) 4) is-sum))

(echo "bags and arrays of integers are different sorts")
(check-sat-assuming (
  (forall ((m (Bag Int))) (>= (bag.count 1 m) 0))
  (exists ((m (Array Int Int))) (< (select m 1) 0))))
(check-sat-assuming ((exists ((m (Bag Int))) (< (bag.count 1 m) 0))))

(echo "the universe holds every set that no operator builds")
(declare-fun team (Int) (Set Int))
(declare-const teams (Array Int (Set Int)))
(check-sat-assuming ((not (set.subset (team n) (as set.universe (Set Int))))))
(check-sat-assuming ((not (set.subset (select teams n) (as set.universe (Set Int))))))
(check-sat-assuming ((not (set.subset (set.singleton n) (as set.universe (Set Int))))))

(echo "an infinite bag is an error")
(check-sat-assuming ((= (bag.count 0 (bag.from-array ((as const (Array Int Int)) 2))) 2)))
