"""Drives the `summit` on the PATH through pySMT's generic solver."""

import importlib
import unittest
from typing import Any

# pySMT has no type annotations.
smt: Any = importlib.import_module("pysmt.shortcuts")
logics: Any = importlib.import_module("pysmt.logics")

smt.get_env().factory.add_generic_solver("summit", ["summit"], [logics.QF_AUFLIA, logics.QF_UFLIA])


class GenericSolver(unittest.TestCase):
    def test_scopes_and_a_value(self) -> None:
        x, y = smt.Symbol("x", smt.INT), smt.Symbol("a name", smt.INT)
        with smt.Solver(name="summit", logic=logics.QF_UFLIA) as solver:
            solver.add_assertion(smt.Equals(x + y, smt.Int(3)))
            solver.push()
            solver.add_assertion(smt.And(x > 2, y > 2))
            self.assertFalse(solver.solve())
            solver.pop()
            solver.add_assertion(smt.Equals(y, smt.Int(10)))
            self.assertTrue(solver.solve())
            # Last, because pySMT 0.9.6 misreads whatever follows a value.
            self.assertEqual(solver.get_py_value(x), -7)

    def test_arrays(self) -> None:
        array = smt.Symbol("array", smt.ArrayType(smt.INT, smt.INT))
        index = smt.Symbol("index", smt.INT)
        rewritten = smt.Store(array, index, smt.Select(array, index))
        self.assertTrue(
            smt.is_valid(smt.Equals(rewritten, array), solver_name="summit", logic=logics.QF_AUFLIA)
        )


if __name__ == "__main__":
    unittest.main()
