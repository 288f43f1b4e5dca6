; Chains, n-ary forms and Euclidean division.
(check-sat)
(get-value ((- 10 1 2) (- (- 3)) (+ 0 -4) (* 2 3 4) (+ 7) (abs (- 2)) (div 100 5 2)))
(get-value ((div (- 7) 2) (mod (- 7) 2) (div 7 (- 2)) (mod 7 (- 2)) ((_ divisible 3) 9) ((_ divisible 3) 10)))
(get-value ((< 1 2 3) (< 1 3 2) (>= 3 3 1) (> 3 3) (= 1 1 2) (distinct 1 2 1) (distinct 1 2 3)))
(get-value ((=> false true false) (=> true true false) (xor true true true) (and true) (or false)))
