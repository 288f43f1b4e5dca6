"""Finite sets and bags."""

from random import Random

from fuzz.generators import power, sums
from fuzz.generators.grammar import Grammar, Problem


def declare(grammar: Grammar, kind: str, most: int, *, framed: bool) -> str:
    """Declare sets or bags, and return their sort."""
    sort = grammar.fill(f"({kind} {{Sort}})", 0)
    read, absent = ("set.member", "false") if kind == "Set" else ("bag.count", "0")
    for name in grammar.constants(kind, kind[0].lower(), grammar.rng.randint(2, most), sort):
        if framed and sort == f"({kind} Int)":
            sums.frame(grammar, f"({read} i {name})", absent)
    return sort


def add_sets(grammar: Grammar, *, framed: bool) -> None:
    sort = declare(grammar, "Set", 4, framed=framed)
    grammar.rules("Set", "(set.union {Set} {Set})", "(set.inter {Set} {Set})", "(set.minus {Set} {Set})")
    grammar.some_rules(
        "Set",
        "(set.singleton {Index})",
        "(set.insert {Index} {Index} {Set})",
        "(ite {Flag} {Set} {Set})",
        f"(as set.empty {sort})",
    )
    grammar.rules("Int", "(set.card {Set})", "(set.card {Set})")
    grammar.rules("Atom", *["({Compare} (set.card {Set}) {Int})"] * 4, "(set.subset {Set} {Set})")
    grammar.rules("Atom", "(set.member {Index} {Set})", "(= {Set} {Set})")
    grammar.some_rules("Atom", "(set.is_empty {Set})", "(set.is_singleton {Set})")
    grammar.leaves("Holds", "(set.member i s0)", "(set.member i s1)", "{Guard}")
    if grammar.chance(0.15):
        grammar.rules("Atom", "(= (set.choose {Set}) {Index})")
    if grammar.chance(0.15):
        grammar.rules("Set", "(set.complement {Set})", f"(as set.universe {sort})")
    if grammar.chance(0.25):
        add_predicates(grammar, "set", "Set")


def add_bags(grammar: Grammar, *, framed: bool) -> None:
    sort = declare(grammar, "Bag", 3, framed=framed)
    operators = ["union_disjoint", "union_max", "inter_min", "difference_subtract", "difference_remove"]
    grammar.some_rules("Bag", *(f"(bag.{operator} {{Bag}} {{Bag}})" for operator in operators))
    grammar.some_rules(
        "Bag",
        "(bag {Index} {Int})",
        "(bag.setof {Bag})",
        "(ite {Flag} {Bag} {Bag})",
        f"(as bag.empty {sort})",
    )
    grammar.rules("Int", "(bag.card {Bag})", "(bag.count {Index} {Bag})")
    grammar.rules("Atom", *["({Compare} (bag.card {Bag}) {Int})"] * 3, "(bag.subbag {Bag} {Bag})")
    grammar.rules("Atom", "(bag.member {Index} {Bag})", "(= {Bag} {Bag})")
    grammar.rules("Atom", "({Compare} (bag.count {Index} {Bag}) {Int})")
    grammar.leaves("Holds", "({Compare} (bag.count i b0) {Number})", "{Guard}")
    if grammar.chance(0.15):
        grammar.rules("Atom", "(= (bag.choose {Bag}) {Index})")
    if grammar.chance(0.25):
        add_predicates(grammar, "bag", "Bag")


def add_predicates(grammar: Grammar, prefix: str, name: str) -> None:
    arguments = f"(lambda ((i {{Sort}})) {{Holds}}) {{{name}}}"
    grammar.rules(name, f"({prefix}.filter {arguments})")
    grammar.rules("Atom", f"({prefix}.all {arguments})", f"({prefix}.some {arguments})")


def elements(rng: Random) -> Grammar:
    return sums.indexed(rng, rng.choice(["Int", "Int", "Int", "U", "Bool"]), framed=False)


def sets(rng: Random) -> Problem:
    grammar = elements(rng)
    add_sets(grammar, framed=False)
    return grammar.problem(rng.randint(3, 8), depth=3, structure=0.3)


def bags(rng: Random) -> Problem:
    grammar = elements(rng)
    add_bags(grammar, framed=False)
    return grammar.problem(rng.randint(3, 7), depth=3, structure=0.3)


def mixture(rng: Random) -> Problem:
    """Arrays, sets, bags and power atoms that share indices, bodies and totals."""
    index, framed = rng.choice(["Int", "Int", "U"]), rng.random() < 0.75
    grammar = sums.over(rng, index, parameters=False, values=True, framed=framed)
    if grammar.chance(0.7):
        add_sets(grammar, framed=framed)
        grammar.rules("Total", "(array.sum (lambda ((i {Sort})) (ite (set.member i s0) {Element} 0)))")
        if index == "Int":
            grammar.rules("Set", "(set.range {Index} {Index})")
    if grammar.chance(0.5):
        add_bags(grammar, framed=framed)
        grammar.leaves("Element", "(bag.count i b1)")
    if grammar.chance(0.25):
        grammar.require("(and (<= 0 x0 6) (<= 0 x1 6))")
        grammar.require(f"(or p0 (int.power-contains {power.summand(rng, 1)} x0 x1))")
    return grammar.problem(rng.randint(3, 7), depth=3, structure=0.3)
