"""Extensional arrays, with `const`, `map` and `lambda`, in the part of the language that Z3 shares."""

from random import Random

from fuzz.generators.grammar import Grammar, Problem


def scalars(rng: Random) -> Grammar:
    grammar = Grammar(rng)
    grammar.header += ["(declare-sort U 0)", "(declare-sort V 0)"]
    for sort, prefix in [("Int", "x"), ("Bool", "p"), ("U", "u"), ("V", "v")]:
        grammar.constants(sort, prefix, rng.randint(2, 4))
    grammar.numerals("Int", 0, 1)
    grammar.leaves("Bool", "true", "false")
    grammar.rules("Int", "(+ {Int} 1)")
    return grammar


def add_arrays(grammar: Grammar, name: str, index: str, element: str, element_sort: str) -> str:
    """Declare arrays from `index` to the nonterminal `element`, and return their sort."""
    sort = f"(Array {index} {element_sort})"
    array, at, value = f"{{{name}}}", f"{{{index}}}", f"{{{element}}}"
    grammar.constants(name, name.lower(), grammar.rng.randint(2, 3), sort)
    grammar.rules(name, *[f"(store {array} {at} {value})"] * 5, f"(ite {{Bool}} {array} {array})")
    grammar.rules(element, *[f"(select {array} {at})"] * 3)
    grammar.rules("Atom", f"(= {array} {array})", *[f"(= (select {array} {at}) {value})"] * 2)
    # Z3 takes a declared index sort to be infinite under `const`; the unrolled kinds cover that case.
    if index != "U" and grammar.chance(0.5):
        grammar.rules(name, f"((as const {sort}) {value})")
    return sort


def arrays(rng: Random) -> Problem:
    grammar = scalars(rng)
    element = rng.choice(["Int", "Int", "Bool", "V"])
    sort = add_arrays(grammar, "A", rng.choice(["Int", "Int", "Bool", "U"]), element, element)
    if grammar.chance(0.3):
        add_arrays(grammar, "M", rng.choice(["Int", "Bool", "U"]), "A", sort)
    if grammar.chance(0.3):
        grammar.header += [f"(declare-fun digest ({sort}) Int)", f"(declare-fun row (Int) {sort})"]
        grammar.rules("A", "(row {Int})")
        grammar.rules("Atom", "({Compare} (digest {A}) (digest {A}))")
    grammar.some_rules("Atom", "({Compare} {Int} {Int})", "(distinct {A} {A} {A})")
    return grammar.problem(rng.randint(8, 16), depth=4)


def maps(rng: Random) -> Problem:
    grammar = scalars(rng)
    add_arrays(grammar, "A", "Int", "Int", "Int")
    add_arrays(grammar, "Mask", "Int", "Bool", "Bool")
    grammar.header += ["(declare-fun f (Int) Int)", "(declare-fun related (Int Int) Bool)"]
    grammar.rules("Atom", "({Compare} {Int} {Int})")
    if grammar.chance(0.7):
        grammar.some_rules(
            "A",
            "((_ map f) {A})",
            "((_ map (+ (Int Int) Int)) {A} {A})",
            "((_ map (- (Int Int) Int)) {A} {A})",
            "((_ map (ite (Bool Int Int) Int)) {Mask} {A} {A})",
        )
        grammar.some_rules(
            "Mask",
            "((_ map not) {Mask})",
            "((_ map and) {Mask} {Mask})",
            "((_ map or) {Mask} {Mask})",
            "((_ map related) {A} {A})",
            "((_ map (<= (Int Int) Bool)) {A} {A})",
        )
    else:
        grammar.rules(
            "A",
            "(lambda ((i Int)) (+ (select {A} i) x0))",
            "(lambda ((i Int)) (ite ({Compare} i x1) (select {A} i) (select {A} i)))",
        )
        grammar.rules("Mask", "(lambda ((i Int)) ({Compare} (select {A} i) (select {A} i)))")
    return grammar.problem(rng.randint(9, 18), depth=3)
