"""When an unrolling loses no model. It is read off the query, so it stays true while a script shrinks."""

from fuzz.oracles.cells import LAST, all_of
from fuzz.oracles.peers import ask_z3
from fuzz.oracles.unroll import ARITHMETIC, LOGIC, Unrolling
from fuzz.script import Query
from fuzz.sexpr import Expr, head, subterms


def framed(formula: Expr) -> Expr | None:
    """The table that `formula` makes constant outside the window, or the sort that it makes fit in it."""
    match formula:
        case ("forall", (("i", "Int"),), ("or", ("<=", "0", "i", last), ("=", read, outside))):
            if last == str(LAST) and "i" not in subterms(outside):
                match read:
                    case ("select", name, "i") | ("set.member" | "bag.count", "i", name) | (name, "i"):
                        return name
        case ("forall", (("i", sort),), ("or", *cases)) if sort != "Int" and len(cases) <= LAST + 1:
            if all(case[:2] == ("=", "i") and isinstance(case[2], str) and case[2] != "i" for case in cases):
                return sort
    return None


def is_plain(formula: Expr) -> bool:
    """Whether `formula` is arithmetic on constants, which the unrolling keeps as it is."""
    return all(isinstance(term, str) or head(term) in (*ARITHMETIC, *LOGIC) for term in subterms(formula))


def is_exact(query: Query, unrolling: Unrolling) -> bool:
    frames = {framed(formula) for formula in query.formulas}
    if not unrolling.index_sorts <= frames:
        return False
    if unrolling.sees_beyond_window and not unrolling.used_tables <= frames:
        return False
    pairs = zip(query.formulas, unrolling.formulas, strict=False)
    facts = [
        text
        for formula, text in pairs
        if is_plain(formula) and not unrolling.used_tables & {*subterms(formula)}
    ]
    escapes = f"(not {all_of(dict.fromkeys(unrolling.obligations))})"
    return ask_z3(f"{''.join(unrolling.preamble)}(assert {all_of([*facts, escapes])})") == "unsat"
