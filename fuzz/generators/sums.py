"""Sums, counts and quantifiers over arrays.

A *frame* confines a problem to the cells that the unrolling oracle has, which makes that oracle exact.
"""

from random import Random

from fuzz.generators.grammar import Grammar, Problem
from fuzz.oracles.cells import FAR, LAST


def indexed(rng: Random, index: str, *, framed: bool) -> Grammar:
    """Integers, terms of the sort `index`, and the Boolean structure of a body over the bound `i`."""
    grammar = Grammar(rng)
    if index == "U":
        grammar.header.append("(declare-sort U 0)")
    grammar.leaves("Sort", index)
    grammar.constants("Flag", "p", 1, "Bool")
    grammar.constants("Variable", "x", 2, "Int")
    grammar.numerals("Number", -2, -1, 0, 0, 1, 1, 2, 3, 5)
    grammar.leaves("Int", "{Variable}", "{Number}", "{Number}")
    grammar.rules("Int", "(+ {Int} {Int})", "(- {Int} {Number})", "(* 2 {Int})")
    indices = grammar.constants("Index", "j", rng.randint(2, 3), index)
    grammar.rules("Atom", "(= {Index} {Index})")
    grammar.rules("Holds", "(not {Holds})", "(and {Holds} {Holds})", "(or {Holds} {Holds})")
    grammar.leaves("Guard", "(= i {Index})", "(distinct i {Index})")
    if index == "Bool":
        grammar.leaves("Index", "true", "false")
    if index == "Int":
        grammar.numerals("Index", 0, rng.randint(1, LAST), LAST if framed else rng.choice([LAST, FAR]))
        grammar.leaves("Guard", "({Order} i {Index})", "({Order} {Index} i)")
        grammar.rules("Int", "{Index}")
        for name in indices if framed else []:
            grammar.require(f"(<= 0 {name} {LAST - 1})")
        grammar.leaves("Index", f"(+ {indices[0]} 1)")
    if index == "U" and framed:
        grammar.require(f"(forall ((i U)) (or {' '.join(f'(= i {name})' for name in indices)}))")
    return grammar


def frame(grammar: Grammar, read: str, outside: str) -> None:
    grammar.require(f"(forall ((i Int)) (or (<= 0 i {LAST}) (= {read} {outside})))")


def add_arrays(grammar: Grammar, *, parameters: bool) -> list[str]:
    """Arrays, lambdas and bodies. Returns the read at `i` of each integer array or function."""
    rng = grammar.rng
    sort = grammar.fill("(Array {Sort} Int)", 0)
    reads = [f"(select {name} i)" for name in grammar.constants("Array", "a", rng.randint(1, 3), sort)]
    if grammar.chance(0.15):
        grammar.header.append(grammar.fill("(declare-fun f ({Sort}) Int)", 0))
        grammar.rules("Int", "(f {Index})")
        reads.append("(f i)")
    grammar.leaves("Fixed", "{Number}", *["{Variable}"] * parameters)
    grammar.leaves("Element", *reads)
    grammar.some_rules(
        "Element",
        "(+ {Element} {Element})",
        "(- {Element} {Element})",
        "(- {Element} {Fixed})",
        "(* 3 {Element})",
        "(abs {Element})",
        "(mod {Element} 2)",
        "(div {Element} 3)",
        "(ite {Holds} {Element} 0)",
        "(ite {Holds} {Fixed} {Element})",
        "(select (store a0 {Index} {Fixed}) i)",
    )
    grammar.leaves("Holds", "({Compare} {Element} {Fixed})", "(<= 0 {Element} {Fixed})")
    grammar.rules("Holds", *["({Compare} {Element} {Fixed})", "({Compare} {Element} {Element})"] * 2)
    grammar.rules("Holds", "(and {Guard} {Holds})")
    grammar.rules("Array", *["(store {Array} {Index} {Int})", "(lambda ((i {Sort})) {Element})"] * 2)
    grammar.some_rules(
        "Array",
        "((_ map +) {Array} {Array})",
        "((_ map (- (Int Int) Int)) {Array} {Array})",
        "(ite {Flag} {Array} {Array})",
        f"(store ((as const {sort}) {{Fixed}}) {{Index}} {{Int}})",
    )
    grammar.rules("Mask", *["(lambda ((i {Sort})) {Holds})"] * 5, "((_ map <) {Array} {Array})")
    grammar.rules("Mask", "(store (lambda ((i {Sort})) {Holds}) {Index} {Flag})")
    grammar.rules("Int", "(select {Array} {Index})", "{Total}", "{Total}")
    grammar.rules("Atom", *["({Compare} {Total} {Int})"] * 4, "({Compare} {Total} {Total})")
    grammar.rules("Atom", "({Compare} (select {Array} {Index}) {Int})")
    return reads


def add_ranges(grammar: Grammar, *, values: bool) -> None:
    grammar.leaves("Range", "0 {Index}", "0 {Index}", "{Index} {Index}", f"{{Index}} {LAST}")
    grammar.rules("Total", "(array.count {Mask} {Range})", *["(array.sum {Array} {Range})"] * 2 * values)
    grammar.rules(
        "Atom",
        "(forall ((i Int)) (=> (and (<= 0 i) (< i {Index})) {Holds}))",
        "(forall ((i Int)) (=> (and (<= {Index} i) (<= i {Index})) {Holds}))",
        "(exists ((i Int)) (and (<= {Index} i) (< i {Index}) {Holds}))",
    )


def add_unbounded(grammar: Grammar, *, values: bool) -> None:
    grammar.rules("Total", "(array.count {Mask})", *["(array.sum {Array})"] * 2 * values)
    grammar.rules("Atom", "(forall ((i {Sort})) {Holds})")
    grammar.some_rules(
        "Atom",
        "(= {Array} {Array})",
        "(exists ((i {Sort})) {Holds})",
        "(forall ((i {Sort})) (=> {Guard} {Holds}))",
    )
    if grammar.chance(0.15):
        grammar.header.append(grammar.fill("(declare-fun digest ((Array {Sort} Int)) Int)", 0))
        grammar.rules("Atom", "({Compare} (digest {Array}) (digest {Array}))")


def ranges(rng: Random) -> Problem:
    grammar = indexed(rng, "Int", framed=rng.random() < 0.7)
    add_arrays(grammar, parameters=False)
    add_ranges(grammar, values=True)
    return grammar.problem(rng.randint(5, 10), depth=4, structure=0.3)


def over(rng: Random, index: str, *, parameters: bool, values: bool, framed: bool) -> Grammar:
    grammar = indexed(rng, index, framed=framed)
    reads = add_arrays(grammar, parameters=parameters)
    add_unbounded(grammar, values=values)
    if index == "Int":
        if grammar.chance(0.4):
            add_ranges(grammar, values=values)
        for read in reads if framed else []:
            frame(grammar, read, "{Fixed}" if grammar.chance(0.15) else "0")
    return grammar


def unbounded(rng: Random) -> Problem:
    grammar = over(rng, "Int", parameters=False, values=True, framed=rng.random() < 0.5)
    return grammar.problem(rng.randint(2, 6), depth=3, structure=0.3)


def finite_sorts(rng: Random) -> Problem:
    index = rng.choice(["Bool", "U", "U"])
    grammar = over(rng, index, parameters=False, values=True, framed=rng.random() < 0.6)
    if index == "U":
        grammar.rules("Total", "(array.count ((as const (Array U Bool)) true))")
    return grammar.problem(rng.randint(4, 9), depth=4, structure=0.3)


def with_parameters(rng: Random) -> Problem:
    index = rng.choice(["Int", "Int", "U"])
    grammar = over(rng, index, parameters=True, values=rng.random() < 0.4, framed=rng.random() < 0.6)
    if grammar.chance(0.3):
        add_colours(grammar, framed=index == "Int")
    return grammar.problem(rng.randint(4, 9), depth=3, structure=0.3)


def add_colours(grammar: Grammar, *, framed: bool) -> None:
    """An array whose elements have a declared sort."""
    grammar.header += ["(declare-sort E 0)", grammar.fill("(declare-const colour (Array {Sort} E))", 0)]
    grammar.constants("E", "e", 3)
    grammar.leaves("Holds", *["(= (select colour i) {E})"] * 2)
    grammar.rules("Atom", "(= {E} {E})", "(= (select colour {Index}) {E})")
    if framed:
        frame(grammar, "(select colour i)", "e0")
