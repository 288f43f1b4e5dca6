; Verification conditions that need the laws of sums, with some bugs.
(declare-sort Addr 0)
(declare-const a (Array Int Int))
(declare-const b (Array Int Int))
(declare-const c (Array Int Int))
(declare-const bal (Array Addr Int))
(declare-const n Int)
(declare-const m Int)
(declare-const k Int)
(declare-const x Int)
(define-fun in ((i Int) (lo Int) (hi Int)) Bool (and (<= lo i) (< i hi)))
(define-fun occ ((s (Array Int Int)) (v Int) (hi Int)) Int (array.count (lambda ((i Int)) (= (select s i) v)) 0 hi))

; A reversed array has the same sum.
(push)
(assert (forall ((i Int)) (=> (in i 0 n) (= (select b i) (select a (- n 1 i))))))
(assert (distinct (array.sum b 0 n) (array.sum a 0 n)))
(check-sat)
(pop)

; Appending one array to another adds their sums.
(push)
(assert (and (>= n 0) (>= m 0)))
(assert (forall ((i Int)) (=> (in i 0 n) (= (select c i) (select a i)))))
(assert (forall ((i Int)) (=> (in i 0 m) (= (select c (+ n i)) (select b i)))))
(assert (distinct (array.sum c 0 (+ n m)) (+ (array.sum a 0 n) (array.sum b 0 m))))
(check-sat)
(pop)

; A ring buffer read from any head has the same sum.
(push)
(assert (in k 0 n))
(assert (distinct (array.sum (lambda ((i Int)) (select a (mod (+ k i) n))) 0 n) (array.sum a 0 n)))
(check-sat)
(pop)

; A left shift that forgets the last cell changes the sum.
(push)
(assert (> n 1))
(assert (forall ((i Int)) (=> (in i 0 (- n 1)) (= (select b i) (select a (+ i 1))))))
(assert (distinct (array.sum b 0 n) (array.sum a 0 n)))
(check-sat)
(pop)

; The odd numbers add up to a square.
(push)
(assert (>= n 0))
(assert (distinct (array.sum (lambda ((i Int)) (+ (* 2 i) 1)) 0 n) (* n n)))
(check-sat)
(pop)

; The sum of the squares.
(push)
(assert (>= n 0))
(assert (distinct (* 6 (array.sum (lambda ((i Int)) (* i i)) 0 (+ n 1))) (* n (+ n 1) (+ (* 2 n) 1))))
(check-sat)
(pop)

; The even and the odd cells make up the whole.
(push)
(assert (distinct (array.sum a 0 n) (+ (array.sum (lambda ((i Int)) (ite (= (mod i 2) 0) (select a i) 0)) 0 n)
                                      (array.sum (lambda ((i Int)) (ite (= (mod i 2) 1) (select a i) 0)) 0 n))))
(check-sat)
(pop)

; Rows and columns of a matrix have one total.
(push)
(declare-fun cell (Int Int) Int)
(assert (distinct (array.sum (lambda ((i Int)) (array.sum (lambda ((j Int)) (cell i j)) 0 m)) 0 n)
                  (array.sum (lambda ((j Int)) (array.sum (lambda ((i Int)) (cell i j)) 0 n)) 0 m)))
(check-sat)
(pop)

; The buckets of a histogram add up to the length.
(push)
(assert (>= n 0))
(assert (forall ((i Int)) (=> (in i 0 n) (in (select a i) 0 m))))
(assert (forall ((v Int)) (=> (in v 0 m) (= (select b v) (occ a v n)))))
(assert (distinct (array.sum b 0 m) n))
(check-sat)
(pop)

; They need not, if a value can lie outside the buckets.
(push)
(assert (and (>= n 0) (> m 0)))
(assert (forall ((v Int)) (=> (in v 0 m) (= (select b v) (occ a v n)))))
(assert (distinct (array.sum b 0 m) n))
(check-sat)
(pop)

; A rate can be applied to each balance or to the total.
(push)
(assert (distinct (array.sum (lambda ((u Addr)) (* x (select bal u)))) (* x (array.sum bal))))
(check-sat)
(pop)

; Fees rounded down stay within the fee on the total.
(push)
(assert (and (> m 0) (>= x 0)))
(assert (forall ((i Int)) (=> (in i 0 n) (>= (select a i) 0))))
(assert (> (* m (array.sum (lambda ((i Int)) (div (* (select a i) x) m)) 0 n)) (* x (array.sum a 0 n))))
(check-sat)
(pop)

; A weighted sum is within the greatest value times the weights.
(push)
(assert (forall ((i Int)) (=> (in i 0 n) (and (>= (select b i) 0) (<= (select a i) x)))))
(assert (> (array.sum (lambda ((i Int)) (* (select a i) (select b i))) 0 n) (* x (array.sum b 0 n))))
(check-sat)
(pop)

; The sum of the squares is not the square of the sum.
(push)
(assert (forall ((i Int)) (> (select a i) 0)))
(assert (distinct (array.sum (lambda ((i Int)) (* (select a i) (select a i))) 0 n) (* (array.sum a 0 n) (array.sum a 0 n))))
(check-sat)
(pop)

; A permutation keeps a bound on the elements.
(push)
(assert (forall ((v Int)) (= (occ a v n) (occ b v n))))
(assert (forall ((i Int)) (=> (in i 0 n) (<= (select a i) x))))
(assert (and (in k 0 n) (> (select b k) x)))
(check-sat)
(pop)

; A permutation keeps the number of positive elements.
(push)
(assert (forall ((v Int)) (= (occ a v n) (occ b v n))))
(assert (distinct (array.count (lambda ((i Int)) (> (select a i) 0)) 0 n) (array.count (lambda ((i Int)) (> (select b i) 0)) 0 n)))
(check-sat)
(pop)

; A reversal is a permutation.
(push)
(assert (forall ((i Int)) (=> (in i 0 n) (= (select b i) (select a (- n 1 i))))))
(assert (not (forall ((v Int)) (= (occ a v n) (occ b v n)))))
(check-sat)
(pop)

; Suffix sums computed backwards.
(push)
(assert (and (<= 0 k n) (= (select b n) 0)))
(assert (forall ((i Int)) (=> (in i 0 n) (= (select b i) (+ (select a i) (select b (+ i 1)))))))
(assert (distinct (select b k) (array.sum a k n)))
(check-sat)
(pop)

; Prefix sums of natural numbers do not fall.
(push)
(assert (forall ((i Int)) (=> (in i 0 n) (>= (select a i) 0))))
(assert (forall ((i Int)) (=> (<= 0 i n) (= (select b i) (array.sum a 0 i)))))
(assert (not (forall ((i Int) (j Int)) (=> (<= 0 i j n) (<= (select b i) (select b j))))))
(check-sat)
(pop)

; Two stake majorities share a voter.
(push)
(declare-fun votes (Addr Int) Bool)
(define-fun support ((v Int)) Int (array.sum (lambda ((u Addr)) (ite (votes u v) (select bal u) 0))))
(assert (forall ((u Addr)) (>= (select bal u) 0)))
(assert (forall ((u Addr) (v Int) (w Int)) (=> (and (votes u v) (votes u w)) (= v w))))
(assert (and (> (* 2 (support n)) (array.sum bal)) (> (* 2 (support m)) (array.sum bal)) (distinct n m)))
(check-sat)
(pop)

; Every quorum of more than f nodes has an honest member.
(push)
(declare-const bad (Set Addr))
(declare-fun quorum ((Set Addr)) Bool)
(assert (<= (set.card bad) k))
(assert (forall ((s (Set Addr))) (= (quorum s) (> (set.card s) k))))
(assert (not (forall ((s (Set Addr))) (=> (quorum s) (exists ((u Addr)) (and (set.member u s) (not (set.member u bad))))))))
(check-sat)
(pop)

; A sum defined upwards splits at any point.
(push)
(define-fun-rec up ((s (Array Int Int)) (lo Int) (hi Int)) Int (ite (< lo hi) (+ (select s lo) (up s (+ lo 1) hi)) 0))
(assert (<= 0 k n))
(assert (distinct (up a 0 n) (+ (up a 0 k) (up a k n))))
(check-sat)
(pop)

; A count given by three axioms is at most the length.
(push)
(declare-fun cnt ((Array Int Int) Int) Int)
(assert (forall ((s (Array Int Int))) (= (cnt s 0) 0)))
(assert (forall ((s (Array Int Int)) (i Int)) (=> (and (> i 0) (> (select s (- i 1)) 0)) (= (cnt s i) (+ (cnt s (- i 1)) 1)))))
(assert (forall ((s (Array Int Int)) (i Int)) (=> (and (> i 0) (not (> (select s (- i 1)) 0))) (= (cnt s i) (cnt s (- i 1))))))
(assert (and (>= n 0) (> (cnt a n) n)))
(check-sat)
(pop)

; A total stepped from i to i + 1 bounds each natural cell.
(push)
(declare-fun total (Int) Int)
(assert (= (total 0) 0))
(assert (forall ((i Int)) (=> (>= i 0) (= (total (+ i 1)) (+ (total i) (select a i))))))
(assert (forall ((i Int)) (>= (select a i) 0)))
(assert (and (in k 0 n) (> (select a k) (total n))))
(check-sat)
(pop)

; A recursive sum that skips the first cell is not the sum.
(push)
(define-fun-rec skip ((i Int)) Int (ite (<= i 1) 0 (+ (skip (- i 1)) (select a (- i 1)))))
(assert (and (> n 2) (distinct (skip n) (array.sum a 0 n))))
(check-sat)
(pop)

; An image is no larger than its source.
(push)
(declare-const s (Set Addr))
(assert (> (set.card (set.map (lambda ((u Addr)) (select bal u)) s)) (set.card s)))
(check-sat)
(pop)

; A monotone price keeps the order of two baskets.
(push)
(declare-fun price (Int) Int)
(assert (forall ((v Int) (w Int)) (=> (<= v w) (<= (price v) (price w)))))
(assert (forall ((i Int)) (=> (in i 0 n) (<= (select a i) (select b i)))))
(assert (> (array.sum (lambda ((i Int)) (price (select a i))) 0 n) (array.sum (lambda ((i Int)) (price (select b i))) 0 n)))
(check-sat)
(pop)

; Locking funds in a record keeps the total of both fields.
(push)
(declare-datatype Account ((account (free Int) (held Int))))
(declare-const t (Array Addr Account))
(declare-const p Addr)
(define-fun worth ((s (Array Addr Account))) Int (array.sum (lambda ((u Addr)) (+ (free (select s u)) (held (select s u))))))
(assert (distinct (worth t) (worth (store t p (account (- (free (select t p)) x) (+ (held (select t p)) x))))))
(check-sat)
(pop)

; An airdrop of x to each of n holders mints n times x.
(push)
(assert (>= n 0))
(assert (forall ((i Int)) (=> (in i 0 n) (= (select b i) (+ (select a i) x)))))
(assert (distinct (array.sum b 0 n) (+ (array.sum a 0 n) (* n x))))
(check-sat)
(pop)
