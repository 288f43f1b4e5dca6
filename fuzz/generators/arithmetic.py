"""Linear integer arithmetic, in the shapes that lead a solver down different paths."""

from random import Random

from fuzz.generators.grammar import Grammar, Problem
from fuzz.sexpr import numeral


def linear(rng: Random, terms: list[str], most: int, limit: int) -> str:
    """A sum of at most `most` of the terms, with coefficients up to `limit`."""
    chosen = rng.sample(terms, rng.randint(min(2, len(terms)), min(most, len(terms))))
    parts = [f"(* {numeral(rng.choice([-1, 1]) * rng.randint(1, limit))} {term})" for term in chosen]
    return parts[0] if len(parts) == 1 else f"(+ {' '.join(parts)})"


def integers(rng: Random, count: int) -> Grammar:
    grammar = Grammar(rng)
    grammar.constants("Variable", "x", count, "Int")
    grammar.numerals("Number", 0, 1, *range(-4, 8))
    grammar.numerals("Factor", -3, -2, -1, 2, 3, 5)
    grammar.leaves("Int", "{Variable}", "{Variable}", "{Variable}", "{Number}")
    grammar.rules("Int", "(+ {Int} {Int})", "(- {Int} {Int})", "(* {Factor} {Int})")
    grammar.rules("Atom", *["({Compare} {Int} {Int})"] * 4)
    return grammar


def differences(rng: Random) -> Problem:
    grammar = Grammar(rng)
    count = len(grammar.constants("Int", "x", rng.randint(3, 14)))
    scale = rng.choice([1, 1, 1, 1000, 2**61, 10**25])
    grammar.numerals("Number", *(scale * value + rng.randint(-1, 1) for value in range(-6, 7)))
    grammar.rules("Atom", *["({Order} (- {Int} {Int}) {Number})"] * 3)
    grammar.some_rules(
        "Atom",
        "({Compare} {Int} {Int})",
        "({Order} {Int} {Number})",
        "({Compare} {Int} (+ {Int} {Number}))",
        "(distinct {Int} {Int} {Int})",
    )
    return grammar.problem(count * 2, depth=1, structure=0.85)


def structured(rng: Random) -> Problem:
    count = rng.randint(2, 7)
    grammar = integers(rng, count)
    grammar.constants("Flag", "p", 2, "Bool")
    grammar.some_rules("Int", "(ite {Literal} {Int} {Int})", "(- {Int})", "(+ {Int} {Int} {Number})")
    grammar.some_rules("Atom", "{Flag}", "(distinct {Int} {Int} {Int})", "({Order} {Int} {Int} {Int})")
    return grammar.problem(count * 2 + 2, depth=3, structure=0.7)


def ite_trees(rng: Random) -> Problem:
    """Program counters: comparisons between trees of `ite` whose leaves are mostly numerals."""
    grammar = integers(rng, 3)
    grammar.constants("Flag", "p", rng.randint(3, 8), "Bool")
    grammar.leaves("Tree", *["{Number}"] * 8, *["{Variable}"] * rng.randint(0, 1))
    grammar.leaves("Test", "{Flag}", "{Flag}", "(not {Flag})", "({Compare} {Variable} {Number})")
    grammar.rules("Test", "{Flag}", "(= {Tree} {Number})", "(and {Test} {Test})")
    grammar.rules("Tree", *["(ite {Test} {Tree} {Tree})"] * 8, "(+ {Tree} {Tree})", "(* {Factor} {Tree})")
    grammar.rules("Atom", *["({Compare} (ite {Test} {Tree} {Tree}) {Tree})"] * 16)
    return grammar.problem(rng.randint(3, 7), depth=5)


def division(rng: Random) -> Problem:
    count = rng.randint(1, 4)
    grammar = integers(rng, count)
    grammar.numerals("Divisor", -7, -2, -1, 1, 2, 2, 3, 4, 6, 256)
    grammar.numerals("Modulus", 1, 2, 3, 4, 6)
    grammar.some_rules("Int", *["(div {Int} {Divisor})", "(mod {Int} {Divisor})", "(abs {Int})"] * 2)
    grammar.rules("Atom", "((_ divisible {Modulus}) {Int})")
    return grammar.problem(count + 2, depth=4)


def big_numbers(rng: Random) -> Problem:
    """Coefficients on both sides of each machine word's end."""
    count = rng.randint(2, 4)
    grammar = integers(rng, count)
    edges = [2**31, 2**32, 2**62, 2**63, 2**64, 2**127, 10**30]
    values = [rng.choice([-1, 1]) * rng.choice(edges) + rng.randint(-2, 1) for _ in range(4)]
    grammar.numerals("Factor", *values)
    grammar.numerals("Number", *values * 3)
    return grammar.problem(count * 2 + 2, depth=3)


def conjunctions(rng: Random) -> Problem:
    """Unbounded systems of equations and thin slabs, which branching alone never finishes."""
    grammar = Grammar(rng)
    variables = grammar.constants("Int", "x", rng.randint(2, 7))
    limit = rng.choice([3, 6, 12, 40])
    if grammar.chance(0.4):
        # Fewer directions than variables: the polyhedron holds a line.
        variables = [linear(rng, variables, 3, 3) for _ in variables[1:]]

    def formula() -> str:
        term, bound = linear(rng, variables, 4, limit), rng.randint(-2 * limit, 2 * limit)
        slab = f"(<= {numeral(bound)} {term} {numeral(bound + rng.randint(0, limit))})"
        return rng.choice(
            [f"(= {term} {numeral(bound)})", slab, slab, *[f"(<= {term} {numeral(bound)})"] * 3]
        )

    return Problem(grammar.header, formula, len(variables) + rng.randint(0, 3))


def pseudo_boolean(rng: Random) -> Problem:
    grammar = Grammar(rng)
    count = rng.randint(4, 18)
    bits = grammar.constants("Int", "x", count)
    for bit in bits:
        domains = ["(and (>= # 0) (<= # 1))"] * 12 + ["(or (= # 0) (= # 1))", "(< (- 1) # 2)", "(<= 0 # 2)"]
        grammar.require(rng.choice(domains).replace("#", bit))
    bits += [f"(ite {flag} 1 0)" for flag in grammar.constants("Bool", "p", rng.randint(0, 3))]
    limit = rng.choice([1, 1, 4, 30])

    def atom() -> str:
        if grammar.chance(0.4):
            total = f"(+ {' '.join(rng.sample(bits, rng.randint(2, min(6, count))))})"
            return f"({rng.choice(['<=', '>=', '='])} {total} {rng.choice([1, 1, 2])})"
        relation = rng.choice(["<=", ">="] * 4 + ["=", "distinct"])
        return f"({relation} {linear(rng, bits, 8, limit)} {numeral(rng.randint(-limit, limit) // 2)})"

    def formula() -> str:
        return f"(or {atom()} {atom()})" if grammar.chance(0.15) else atom()

    return Problem(grammar.header, formula, count * 2 // 3 + 3)


def definitions(rng: Random) -> Problem:
    """Top-level equations, some circular or without a unit coefficient, for a solver to eliminate."""
    count = rng.randint(4, 9)
    grammar = integers(rng, count)
    grammar.constants("Flag", "p", 3, "Bool")
    grammar.header.append("(declare-fun f (Int) Int)")
    grammar.header.append(grammar.fill("(define-fun m ((x0 Int) (x1 Int)) Int (+ x0 {Int}))", 2))
    grammar.some_rules("Int", "(ite {Literal} {Int} {Int})", "(f {Int})", "(m {Int} {Int})", "(mod {Int} 3)")
    grammar.rules("Atom", "{Flag}")
    grammar.rules(
        "Definition",
        *["(= {Variable} {Int})"] * 3,
        "(= {Int} {Variable})",
        "(= (* {Factor} {Variable}) {Int})",
        "(= {Flag} {Literal})",
        *["(let ((v {Variable}) (c {Literal})) (and (=> c (= v {Int})) (or c (= {Int} v))))"] * 2,
        "(and (<= {Variable} {Int}) (= {Variable} {Number}))",
    )
    rest = grammar.problem(count + 1, depth=3)
    return Problem(
        grammar.header,
        lambda: grammar.term("Definition", 3) if grammar.chance(0.5) else rest.formula(),
        rest.size,
    )


def with_functions(rng: Random) -> Problem:
    """Narrow bounds force equalities that arithmetic must pass to the functions."""
    count = rng.randint(2, 6)
    grammar = integers(rng, count)
    grammar.header += [
        "(declare-sort U 0)",
        "(declare-fun f (Int) Int)",
        "(declare-fun g (Int Int) Int)",
        "(declare-fun p (Int) Bool)",
        "(declare-fun box (Int) U)",
        "(declare-fun unbox (U) Int)",
    ]
    for number in range(count):
        if grammar.chance(0.6):
            grammar.require(f"(<= 0 x{number} {rng.randint(1, 2)})")
    grammar.rules("Int", "(f {Int})", "(f {Variable})", "(f {Variable})")
    grammar.some_rules("Int", "(g {Int} {Int})", "(unbox (box {Int}))", "(ite {Literal} {Int} {Int})")
    grammar.some_rules("Atom", "(p {Int})", "(= (box {Int}) (box {Int}))", "(distinct (f {Int}) (f {Int}))")
    return grammar.problem(count * 2 + 7, depth=3)


def schedules(rng: Random) -> Problem:
    """Tasks that about fill their machines; a few of the constraints between them are weak or missing."""
    grammar = Grammar(rng)
    count, machines = rng.randint(3, 6), rng.randint(1, 2)
    starts, places = grammar.constants("Int", "s", count), grammar.constants("Place", "m", count, "Int")
    origin = rng.choice(["0", *grammar.constants("Origin", "o", 1, "Int")])
    lengths = [rng.randint(1, 3) for _ in starts]
    horizon = sum(lengths) // machines + rng.randint(-1, 1)
    for task, (start, place, length) in enumerate(zip(starts, places, lengths, strict=True)):
        grammar.require(f"(<= {rng.choice([0] * 9 + [1])} (- {start} {origin}) {numeral(horizon - length)})")
        grammar.require(f"(<= 1 (- {place} {origin}) {machines})")
        for other in range(task):
            after = f"(>= (- {start} {starts[other]}) {lengths[other]})"
            before = f"(<= (+ {start} {length - grammar.chance(0.03)}) {starts[other]})"
            elsewhere = f" (distinct {place} {places[other]})" * (machines > 1 or grammar.chance(0.1))
            weak = [after, "true", f"(distinct {start} {starts[other]})"]
            grammar.require(rng.choice(weak) if grammar.chance(0.08) else f"(or {after} {before}{elsewhere})")
    grammar.rules("Atom", "({Order} {Int} {Int})", f"(distinct {' '.join(starts)})")
    return grammar.problem(rng.randint(0, 1), depth=1)


def chains(rng: Random) -> Problem:
    """Long chains of `ite` and of `store`, as tables and initialised memory give."""
    grammar = integers(rng, 3)
    grammar.constants("Array", "a", 2, "(Array Int Int)")
    grammar.leaves("Array", "((as const (Array Int Int)) {Number})")
    grammar.leaves("Test", "({Compare} {Variable} {Number})")

    def table() -> str:
        length = rng.randint(14, 24)
        if grammar.chance(0.5):
            return "(ite {Test} {Int} " * length + "{Int}" + ")" * length
        return "(select " + "(store " * length + "{Array}" + " {Int} {Int})" * length + " {Int})"

    def formula() -> str:
        return grammar.fill(f"({{Compare}} {rng.choice([table(), '{Int}'])} {{Int}})", 1)

    return Problem(grammar.header, formula, rng.randint(5, 9))
