; Quantifiers over several indices cost as much as the runs too.
(define-const a (Array Int Int) (lambda ((i Int)) (ite (< i 1000000000) 1 (ite (< i 1000000002) 2 0))))
(define-fun sorted ((n Int)) Bool
  (forall ((i Int) (j Int)) (=> (and (<= 0 i j) (< j n)) (<= (select a i) (select a j)))))
(define-const twice Bool (exists ((i Int) (j Int)) (and (< i j) (= (select a i) (select a j) 2))))
(define-const thrice Bool (exists ((i Int) (j Int) (k Int)) (and (< i j k) (= (select a i) (select a k) 2))))
(check-sat)
(get-value ((sorted 1000000002) (sorted 1000000003) twice thrice))
