"""Positive power and star atoms of any size, with one unknown multiplicity for each possible summand."""

from itertools import product

from fuzz.fragment import POWER_ATOMS, negates_power
from fuzz.oracles.reachable import evaluate, span_of
from fuzz.script import Query, UnsupportedError
from fuzz.sexpr import Expr, numeral


def points_of(summand: Expr) -> list[tuple[int, ...]]:
    names, body = [binding[0] for binding in summand[1]], summand[2]
    box = product(*(span_of(name, body, reach=None) for name in names))
    return [point for point in box if evaluate(body, dict(zip(names, point, strict=True)))]


def without_power_atoms(query: Query) -> Query:
    if any(negates_power(formula, positive=True) for formula in query.formulas):
        raise UnsupportedError("a negated power atom")
    declarations = list(query.declarations)

    def replace(term: Expr) -> Expr:
        match term:
            case (atom, summand, *totals) if atom in POWER_ATOMS:
                # The number of summands is the total of one more coordinate, which is always 1.
                counted = (1,) if atom == "int.power-contains" else ()
                points = {f"m!{len(declarations) + n}": counted + p for n, p in enumerate(points_of(summand))}
                declarations.extend(("declare-const", name, "Int") for name in points)
                sums: list[Expr] = [
                    ("=", total, ("+", "0", *(("*", numeral(p[at]), name) for name, p in points.items())))
                    for at, total in enumerate(totals)
                ]
                return ("and", *sums, *((">=", name, "0") for name in points))
        return term if isinstance(term, str) else tuple(map(replace, term))

    formulas = tuple(map(replace, query.formulas))
    return Query(tuple(declarations), formulas)
