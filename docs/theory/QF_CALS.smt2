(logic QF_CALS

 :smt-lib-version 2.7
 :written-by "The Summit project"

 :theories (Ints ArraysWithSums SetsAndBags IntPowers)

 :language
 "Closed formulas without forall and exists, over an expansion of the theories' signatures with free
  sorts and function symbols, such that:

  - Arithmetic is linear: at most one factor of a product is not a numeral, and the divisor of div and
    mod is a numeral.
  - The index sort of an array, and the member sort of a set or bag, is Int, Bool or a free sort.
  - The first argument of int.power-contains and int.star-contains is a lambda term whose body is linear
    integer arithmetic. There, exists may occur at positive polarity.
  - Every other lambda term is pointwise. Its variable occurs only as the whole index of select,
    set.member or bag.count, as the argument of a free unary function, or as one side of a comparison whose
    other side does not contain it. An array or function that is read at such a variable is not read at a
    term that properly contains one."

 :notes
 "Combinatory Array Logic with Sums. A parameter is a free symbol in the body of a lambda term, other
  than an array read at its variable or a bound of that variable. Satisfiability is decidable if the
  power and star atoms occur positively and have no parameters, and either there are no parameters or
  array.sum and bag.card do not occur. It is undecidable in general."
)
