; A chain of transfers: invariants follow it, and a model may merge its accounts.
(declare-sort Account 0)
(define-sort Ledger () (Array Account Int))
(declare-const b0 Ledger)
(declare-const p Account)
(assert (forall ((x Account)) (>= (select b0 x) 0)))
(define-fun credit ((b Ledger) (x Account) (n Int)) Ledger (store b x (+ (select b x) n)))

(declare-const from1 Account) (declare-const to1 Account) (declare-const n1 Int) (declare-const b1 Ledger)
(assert (<= 1 n1 (select b0 from1)))
(assert (= b1 (credit (credit b0 from1 (- n1)) to1 n1)))

(declare-const from2 Account) (declare-const to2 Account) (declare-const n2 Int) (declare-const b2 Ledger)
(assert (<= 1 n2 (select b1 from2)))
(assert (= b2 (credit (credit b1 from2 (- n2)) to2 n2)))

(declare-const from3 Account) (declare-const to3 Account) (declare-const n3 Int) (declare-const b3 Ledger)
(assert (<= 1 n3 (select b2 from3)))
(assert (= b3 (credit (credit b2 from3 (- n3)) to3 n3)))

(declare-const from4 Account) (declare-const to4 Account) (declare-const n4 Int) (declare-const b4 Ledger)
(assert (<= 1 n4 (select b3 from4)))
(assert (= b4 (credit (credit b3 from4 (- n4)) to4 n4)))

(declare-const from5 Account) (declare-const to5 Account) (declare-const n5 Int) (declare-const b5 Ledger)
(assert (<= 1 n5 (select b4 from5)))
(assert (= b5 (credit (credit b4 from5 (- n5)) to5 n5)))

(declare-const from6 Account) (declare-const to6 Account) (declare-const n6 Int) (declare-const b6 Ledger)
(assert (<= 1 n6 (select b5 from6)))
(assert (= b6 (credit (credit b5 from6 (- n6)) to6 n6)))

(declare-const from7 Account) (declare-const to7 Account) (declare-const n7 Int) (declare-const b7 Ledger)
(assert (<= 1 n7 (select b6 from7)))
(assert (= b7 (credit (credit b6 from7 (- n7)) to7 n7)))

(declare-const from8 Account) (declare-const to8 Account) (declare-const n8 Int) (declare-const b8 Ledger)
(assert (<= 1 n8 (select b7 from8)))
(assert (= b8 (credit (credit b7 from8 (- n8)) to8 n8)))

(declare-const from9 Account) (declare-const to9 Account) (declare-const n9 Int) (declare-const b9 Ledger)
(assert (<= 1 n9 (select b8 from9)))
(assert (= b9 (credit (credit b8 from9 (- n9)) to9 n9)))

(check-sat-assuming ((distinct (array.sum b9) (array.sum b0))))
(check-sat-assuming ((< (select b9 p) 0)))
(check-sat-assuming ((> (select b9 p) (array.sum b9))))
(check-sat-assuming ((= (select b9 p) (array.sum b9))))
; Merged accounts have no model here, which must not count as a proof.
(check-sat-assuming ((= (select b0 from1) 5) (= (select b0 to1) 6) (= (select b0 from2) 7)))
