"""Power and star atoms, on small totals and on large ones."""

from random import Random

from fuzz.generators.arithmetic import linear
from fuzz.generators.grammar import Grammar, Problem
from fuzz.oracles.multiplicities import points_of
from fuzz.oracles.reachable import MOST_PARAMETER, MOST_SUMMANDS, REACH
from fuzz.sexpr import numeral, parse


def summand(rng: Random, dimension: int, parameter: str = "", *, bounded: bool = False) -> str:
    """A lambda whose first conjuncts bound each coordinate from below, and some also from above."""
    names = [f"y{number}" for number in range(dimension)]
    most = 12 if dimension == 1 else 4
    bounds = [
        f"(<= {numeral(rng.randint(-3, 2))} {name} {rng.randint(2, most)})"
        if bounded or rng.random() < 0.5
        else f"(<= 0 {name})"
        for name in names
    ]

    def point() -> str:
        return f"(and true {' '.join(f'(= {name} {rng.randint(0, most)})' for name in names)})"

    def atom() -> str:
        term, name = linear(rng, names, 3, 3), rng.choice(names)
        bound = parameter if parameter and rng.random() < 0.6 else numeral(rng.randint(-3, most))
        modulus = rng.randint(2, 5)
        return rng.choice(
            [
                *[f"({rng.choice(['<=', '>=', '=', 'distinct'])} {term} {bound})"] * 3,
                f"(>= {name} {rng.randint(1, most)})",
                f"(= (mod {term} {modulus}) {rng.randrange(modulus)})",
                f"(= {name} (ite (> {rng.choice(names)} {bound}) 1 (div {rng.choice(names)} 2)))",
                f"(exists ((z Int)) (and (<= 0 z 9) (= {name} (+ (* {modulus} z) {rng.randint(0, 3)}))))",
                f"(or {point()} {point()} {point()})",
            ]
        )

    parts = [rng.choice([atom(), f"(or {atom()} {atom()})"]) for _ in range(rng.randint(1, 2))]
    return f"(lambda ({' '.join(f'({name} Int)' for name in names)}) (and {' '.join(bounds + parts)}))"


def atoms(rng: Random, *, negated: bool, parameters: bool) -> Problem:
    grammar = Grammar(rng)
    dimension = rng.choice([1, 2, 2, 2, 3])
    reach = REACH[dimension]
    for total in grammar.constants("Total", "u", dimension + 1, "Int"):
        if grammar.chance(0.95):
            grammar.require(f"(<= {numeral(rng.choice([-reach, 0, 1]))} {total} {reach})")
    grammar.constants("Count", "k", 1, "Int")
    grammar.require(f"(<= (- 1) k0 {MOST_SUMMANDS})")
    grammar.numerals("Count", rng.randint(0, MOST_SUMMANDS))
    grammar.numerals("Number", *range(reach + 1))
    if parameters:
        grammar.constants("Total", "v", 1, "Int")
        grammar.require(f"(<= 0 v0 {MOST_PARAMETER})")
    summands = [summand(rng, dimension, "v0" * parameters) for _ in range(2)]
    grammar.leaves("Summand", *summands)
    grammar.leaves("Coordinate", *["{Total}"] * 3, "{Number}")
    vector = " ".join(["{Coordinate}"] * dimension)
    grammar.leaves(
        "Power",
        f"(int.power-contains {{Summand}} {{Count}} {vector})",
        f"(int.star-contains {{Summand}} {vector})",
    )
    grammar.leaves("Atom", "({Compare} {Total} {Number})", "({Compare} (+ {Total} k0) (* 2 {Total}))")
    shapes = ["{Power}", "{Power}", "{Literal}", "{Literal}", "(or {Power} {Power})", "(=> {Atom} {Power})"]
    shapes += ["(not {Power})", "(not {Power})", "(xor {Power} {Atom})"] * negated
    return Problem(grammar.header, lambda: grammar.fill(rng.choice(shapes), 0), rng.randint(3, 8))


def positive(rng: Random) -> Problem:
    return atoms(rng, negated=False, parameters=False)


def any_polarity(rng: Random) -> Problem:
    return atoms(rng, negated=True, parameters=rng.random() < 0.3)


def large_totals(rng: Random) -> Problem:
    """Totals at or just beside a true sum of many summands, where faces and lattices decide."""
    grammar = Grammar(rng)
    dimension = rng.choice([1, 2, 2, 3])
    while not 2 <= len(points := points_of(parse(body := summand(rng, dimension, bounded=True))[0])) <= 25:
        pass
    scale = rng.choice([10, 1000, 10**20])
    chosen = [
        ((1, *rng.choice(points)), rng.randint(0, rng.choice([3, scale]))) for _ in range(rng.randint(1, 3))
    ]
    names = grammar.constants("Total", "u", dimension + 1, "Int")
    for at, name in enumerate(names):
        low = sum(point[at] * times for point, times in chosen) + rng.choice([-1, 0, 0, 1])
        grammar.require(f"(<= {numeral(low)} {name} {numeral(low + rng.choice([0, 0, 0, 2]))})")
    power = f"(int.power-contains {body} {' '.join(names)})"
    star = f"(int.star-contains {body} {' '.join(names[1:])})"
    return Problem(grammar.header, lambda: rng.choice([power, power, star]), 1)
