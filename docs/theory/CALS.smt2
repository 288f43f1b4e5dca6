(logic CALS

 :smt-lib-version 2.7
 :written-by "The Summit project"

 :theories (Ints ArraysWithSums SetsAndBags IntPowers)

 :language
 "The formulas of QF_CALS, and forall and exists at any polarity. Each binds one variable of sort Int,
  Bool or a free sort, and its body is pointwise in the sense of QF_CALS."

 :notes
 "Satisfiability is decidable under the same conditions as in QF_CALS."
)
