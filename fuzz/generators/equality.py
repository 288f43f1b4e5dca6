"""Propositional logic, and equality with uninterpreted functions."""

from itertools import pairwise
from random import Random

from fuzz.generators.grammar import Grammar, Problem


def boolean(rng: Random) -> Problem:
    grammar = Grammar(rng)
    if grammar.chance(0.4):
        count = len(grammar.constants("Bool", "p", rng.randint(10, 90)))
        grammar.leaves("Signed", "{Bool}", "(not {Bool})")
        grammar.leaves("Clause", "(or {Signed} {Signed} {Signed})")
        return Problem(grammar.header, lambda: grammar.term("Clause", 0), count * 9 // 2)
    count = len(grammar.constants("Atom", "p", rng.randint(3, 14), "Bool"))
    grammar.leaves("Truth", "true", "false")
    grammar.some_rules(
        "Atom",
        "(and {Literal} {Literal})",
        "(or {Literal} {Literal} {Literal})",
        "(xor {Literal} {Literal} {Literal})",
        "(=> {Literal} {Literal} {Literal})",
        "(= {Literal} {Literal} {Literal})",
        "(distinct {Literal} {Literal})",
        "(ite {Literal} {Literal} {Literal})",
        "(ite {Literal} {Truth} {Literal})",
        "(let ((p0 {Literal}) (p1 p0)) {Literal})",
    )
    return grammar.problem(count + 1, depth=3, structure=0.9)


def functions(rng: Random) -> Problem:
    grammar = Grammar(rng)
    grammar.header += [
        "(declare-sort U 0)",
        "(declare-sort V 0)",
        "(declare-fun f (U) U)",
        "(declare-fun g (U U) U)",
        "(declare-fun h (U) V)",
        "(declare-fun k (Bool V) U)",
        "(declare-fun p (U) Bool)",
    ]
    count = len(grammar.constants("U", "u", rng.randint(3, 8)))
    grammar.constants("V", "v", 2)
    grammar.some_rules("U", "(f {U})", "(g {U} {U})", "(k {Literal} {V})", "(ite {Literal} {U} {U})")
    grammar.rules("V", "(h {U})")
    grammar.rules("Atom", *["(= {U} {U})"] * 5, "(= {V} {V})", "(p {U})", "(distinct {U} {U} {U})")
    return grammar.problem(count * 4, depth=3, structure=0.75)


def finite_models(rng: Random) -> Problem:
    """An operation on a few interchangeable elements, with laws; a few formulas break the symmetry."""
    grammar = Grammar(rng)
    grammar.header += ["(declare-sort U 0)", "(declare-fun f (U) U)", "(declare-fun g (U U) U)"]
    elements = grammar.constants("Element", "e", rng.randint(2, 4), "U")
    unknowns = grammar.constants("Unknown", "c", 2, "U")
    if grammar.chance(0.9):
        grammar.require(f"(distinct {' '.join(elements)})")
    cells = [
        *unknowns,
        *(f"(f {x})" for x in elements),
        *(f"(g {x} {y})" for x in elements for y in elements),
    ]
    for cell in cells:
        grammar.require(f"(or {' '.join(f'(= {cell} {element})' for element in elements)})")
    grammar.leaves("U", "<x>", "<x>", "<y>", "<y>", "{Unknown}")
    grammar.rules("U", "(f {U})", "(g {U} {U})", "(g {U} {U})")
    grammar.rules("Atom", "(= (g {U} {U}) {U})", "(= (f {U}) {U})")

    def formula() -> str:
        law = grammar.fill(rng.choice(["{Literal}", "(or {Literal} {Literal})"]), 2)
        instances = [law.replace("<x>", x).replace("<y>", y) for x in elements for y in elements]
        if grammar.chance(0.1):
            return rng.choice(instances)
        return f"({rng.choice(['and', 'and', 'or'])} {' '.join(instances)})"

    return Problem(grammar.header, formula, rng.randint(5, 9))


def diamonds(rng: Random) -> Problem:
    """A chain of equalities that each hold by one of two paths; some paths are broken."""
    grammar = Grammar(rng)
    grammar.header += ["(declare-sort U 0)", "(declare-fun f (U) U)"]
    length = rng.randint(2, 10)
    chain = grammar.constants("U", "x", length + 1)
    sides = zip(grammar.constants("U", "y", length), grammar.constants("U", "z", length), strict=True)
    for (left, right), middles in zip(pairwise(chain), sides, strict=True):
        ends = ["{U}" if grammar.chance(0.5 / length) else right for _ in middles]
        paths = (f"(and (= {left} {y}) (= {y} {end}))" for y, end in zip(middles, ends, strict=True))
        grammar.require(f"(or {' '.join(paths)})")
    grammar.require(rng.choice(["(not (= {} {}))", "(distinct (f {}) (f {}))"]).format(chain[0], chain[-1]))
    grammar.rules("Atom", "(= {U} {U})", "(= (f {U}) {U})")
    return grammar.problem(rng.randint(0, 3), depth=1)
