; Values may nest far deeper than the stack is.
(declare-datatype Nat ((zero) (succ (pred Nat))))
(define-fun-rec unary ((n Int)) Nat (ite (<= n 0) zero (succ (unary (- n 1)))))
(define-fun-rec size ((n Nat)) Int (ite (= n zero) 0 (+ 1 (size (pred n)))))
(check-sat)
(get-value ((size (unary 20000)) (= (unary 20000) (succ (unary 19999)))))
