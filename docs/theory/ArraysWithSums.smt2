(theory ArraysWithSums

 :smt-lib-version 2.7
 :written-by "The Summit project"

 :sorts ((Array 2))

 :funs ((par (I E) (select (Array I E) I E))
        (par (I E) (store (Array I E) I E (Array I E)))
        (par (I E) (const E (Array I E)))
        (par (I) (array.sum (Array I Int) Int))
        (par (I) (array.sum (Array I Real) Real))
        (par (I) (array.count (Array I Bool) Int))
        (array.sum (Array Int Int) Int Int Int)
        (array.sum (Array Int Real) Int Int Real)
        (array.count (Array Int Bool) Int Int Int))

 :funs-description
 "For every function symbol f of rank E1 ... En E with n > 0, and every sort I:
    ((_ map f) (Array I E1) ... (Array I En) (Array I E))"

 :definition
 "The theory extends Reals_Ints. (Array I E) denotes all total functions from I to E. It is the same sort as
  (-> I E), so a lambda term denotes an array and @ is select.

  - (select a i) is the value of a at i.
  - (store a i e) is e at i, and agrees with a elsewhere.
  - ((as const (Array I E)) e) is e at every index.
  - ((_ map f) a1 ... an) is (f (select a1 i) ... (select an i)) at each index i.
  - (array.sum a lo hi) is the sum of (select a i) over the integers i with lo <= i < hi.
  - (array.sum a) is the sum of the elements of a that are not 0, if those are finitely many.
  - (array.count p) and (array.count p lo hi) are the corresponding sums of
    (lambda ((i I)) (ite (select p i) 1 0)).

  A structure is a model of a set of formulas only if each term (array.sum a) or (array.count p) in them
  has finitely many summands other than 0, for all values of the variables that are bound around it."

 :notes
 "A set of formulas whose finiteness conditions have no common model is an error, not unsatisfiable."
)
