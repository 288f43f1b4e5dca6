"""Z3 and cvc5 as libraries. Their limits count steps, not seconds, so that a run repeats exactly."""

from functools import cache

import cvc5
import z3

from fuzz.script import Query, UnsupportedError
from fuzz.sexpr import Expr, show_script

Z3_STEPS = 1_500_000
CVC5_STEPS = 40_000


def text_of(query: Query) -> str:
    assertions = [("assert", without_divisible(formula)) for formula in query.formulas]
    return show_script([*query.declarations, *assertions])


def without_divisible(expr: Expr) -> Expr:
    match expr:
        case str():
            return expr
        case (("_", "divisible", modulus), term):
            return ("=", ("mod", without_divisible(term), modulus), "0")
    return tuple(map(without_divisible, expr))


@cache
def z3_context() -> z3.Context:
    return z3.Context()


def ask_z3(text: str) -> str:
    """The answer for the assertions of `text`."""
    solver = z3.SimpleSolver(ctx=z3_context())
    solver.set(rlimit=Z3_STEPS)
    try:
        solver.from_string(text)
        return str(solver.check())
    except z3.Z3Exception as error:
        raise UnsupportedError(str(error)) from error


def ask_cvc5(text: str) -> str:
    """The answer for the assertions of `text`; a `sat` that fails cvc5's own model check is `unknown`."""
    solver = cvc5.Solver(cvc5.TermManager())
    for option, value in [("sets-exp", "true"), ("check-models", "true"), ("rlimit-per", str(CVC5_STEPS))]:
        solver.setOption(option, value)
    parser = cvc5.InputParser(solver)
    logic = "HO_ALL" if "lambda" in text else "ALL"
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, f"(set-logic {logic}){text}", "query")
    try:
        while not (command := parser.nextCommand()).isNull():
            command.invoke(solver, parser.getSymbolManager())
        result = solver.checkSat()
    except RuntimeError:
        return "unknown"
    return "sat" if result.isSat() else "unsat" if result.isUnsat() else "unknown"
