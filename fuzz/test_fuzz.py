"""The fuzzer's own tests: `python -m unittest fuzz.test_fuzz`."""

import sys
import unittest
from itertools import product
from random import Random

from fuzz.findings import Trouble
from fuzz.fragment import is_decided
from fuzz.judge import Judge
from fuzz.kinds import KINDS
from fuzz.oracles.expect import EITHER, Answer, allowed_by, by_multiplicities, by_unrolling, by_z3
from fuzz.oracles.peers import ask_cvc5, text_of
from fuzz.referee import Referee
from fuzz.script import Query, queries
from fuzz.sexpr import parse, show_script
from fuzz.shrink import shrink

DECLARATIONS = "(declare-const a (Array Int Int)) (declare-const x Int)"
ONES = "(forall ((i Int)) (=> (and (<= 0 i) (< i 4)) (= (select a i) 1)))"
ZEROS = "(array.count (lambda ((i Int)) (= (select a i) 0)))"
COINS = "(lambda ((y Int)) (and (<= 0 y) (or (= y 3) (= y 5))))"
SIGNED = "(lambda ((y Int) (z Int)) (and (<= (- 3) y 3) (<= (- 3) z 3) (= (+ y z) 1)))"


def query(*formulas: str) -> Query:
    return Query(parse(DECLARATIONS), parse(" ".join(formulas)))


class Oracles(unittest.TestCase):
    def test_unrolling_gives_known_answers(self) -> None:
        sat, unsat = {Answer.SAT}, {Answer.UNSAT}
        for formulas, expected in [
            ([ONES, "(= (array.sum a 1 4) 3)"], sat),
            ([ONES, "(distinct (array.sum a 1 4) 3)"], unsat),
            ([ONES, "(<= 0 x 4)", "(> (array.sum a 0 x) x)"], unsat),
            # Satisfiable, but not within the cells: the oracle must not call it unsatisfiable.
            (["(= (array.count (lambda ((i Int)) (= (select a i) 1))) 20)"], EITHER),
            (["(= x 20)", "(= (array.sum a 0 x) 1)"], EITHER),
            ([f"(= (array.sum a) {ZEROS})"], set(Answer)),
            ([f"(int.star-contains {COINS} 7)"], unsat),
            ([f"(not (int.star-contains {COINS} 8))"], unsat),
            ([f"(int.power-contains {COINS} 3 11)"], sat),
            ([f"(int.power-contains {COINS} 2 11)"], unsat),
            ([f"(int.star-contains {SIGNED} (- 9) 10)"], unsat),
            ([f"(int.star-contains {SIGNED} (- 6) 10)"], sat),
        ]:
            with self.subTest(formulas):
                self.assertEqual(by_unrolling(query(*formulas)), expected)

    def test_unrolling_agrees_with_cvc5_on_sets(self) -> None:
        compared = 0
        for seed in range(40):
            (asked,) = queries(KINDS["sets"].script(Random(seed)))
            ours, theirs = by_unrolling(asked), allowed_by(ask_cvc5(text_of(asked)))
            self.assertTrue(ours & theirs, text_of(asked))
            compared += len(ours) == len(theirs) == 1
        self.assertGreater(compared, 10)

    def test_multiplicities_agree_with_dynamic_programming(self) -> None:
        for count, total in product(
            ["(- 1)", "0", "2", "5"], ["0 0", "1 1", "(- 6) 8", "(- 4) 6", "9 (- 4)"]
        ):
            asked = query(f"(int.power-contains {SIGNED} {count} {total})")
            self.assertEqual(by_multiplicities(asked), by_unrolling(asked), asked)

    def test_promises(self) -> None:
        equal = "(array.count (lambda ((i Int)) (= (select a i) x)) 0 3)"
        self.assertTrue(is_decided(query(f"(= {equal} 2)")))
        self.assertFalse(is_decided(query(f"(= {equal} (array.sum a))")))
        self.assertTrue(
            is_decided(query("(= x (array.sum (lambda ((i Int)) (ite (< i x) (select a i) 0))))"))
        )
        self.assertFalse(is_decided(query(f"(=> (int.star-contains {COINS} x) (> x 3))")))


class Faults(unittest.TestCase):
    def test_each_trouble_is_caught(self) -> None:
        referee = Referee()
        script = parse("(declare-const x Int) (assert (< x x)) (check-sat)")
        for program, trouble in [
            ("print('unsat')", None),
            ("print('sat')", Trouble.WRONG),
            ("print('unknown')", Trouble.UNKNOWN),
            ("pass", Trouble.ERROR),
            ("print('(error \"no\")')", Trouble.ERROR),
            ("print('unsat'); raise SystemExit(101)", Trouble.CRASH),
            ("print('unknown'); raise SystemExit('model check failed')", Trouble.DIAGNOSTIC),
        ]:
            with self.subTest(program):
                judge = Judge([sys.executable, "-c", program], 600, referee)
                finding = judge.judge(script, by_z3, round_trip=False).finding
                self.assertEqual(finding and finding.trouble, trouble)

    def test_shrinking_keeps_only_the_cause(self) -> None:
        script = parse("(declare-const x Int) (assert p) (assert (and q (or (f bad) r))) (check-sat)")
        small = shrink(script, lambda candidate: "(f bad)" in show_script(candidate), seconds=600)
        self.assertEqual(show_script(small), "(assert (f bad))\n")
