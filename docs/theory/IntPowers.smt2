(theory IntPowers

 :smt-lib-version 2.7
 :written-by "The Summit project"

 :funs-description
 "For every d > 0, where P is the sort (-> Int ... Int Bool) with d arguments:
    (int.power-contains P Int Int ... Int Bool), with d + 1 arguments of sort Int
    (int.star-contains P Int ... Int Bool), with d arguments of sort Int"

 :definition
 "The theory extends Ints.

  - (int.power-contains p k u1 ... ud) is true if k >= 0 and there are k vectors of d integers, not
    necessarily different, that each satisfy p and whose sum is (u1, ..., ud). The sum of no vectors is 0.
  - (int.star-contains p u1 ... ud) is true if (int.power-contains p k u1 ... ud) is for some k."
)
