"""Quantifiers over declared sorts and integers, and the quantifier-free logics of reals and datatypes."""

from random import Random

from fuzz.generators.grammar import Grammar, Problem


def quantified(grammar: Grammar, sort: str, pattern: str, size: int) -> Problem:
    """The leaves `x` and `y` are constants outside a quantifier, and hidden by it within."""
    grammar.header += [f"(declare-const {name} {sort})" for name in "xy"]
    grammar.leaves(sort, "x", "x", "y", "y")
    grammar.leaves("Quantifier", "forall", "forall", "exists")
    grammar.leaves("Clause", "{Literal}", "(or {Literal} {Literal})", "(or {Literal} {Literal} {Literal})")
    templates = [
        "{Literal}",
        f"({{Quantifier}} ((x {sort})) {{Clause}})",
        f"({{Quantifier}} ((x {sort}) (y {sort})) {{Clause}})",
        f"({{Quantifier}} ((x {sort})) (or {{Literal}} ({{Quantifier}} ((y {sort})) {{Clause}})))",
        f"(= {{Literal}} ({{Quantifier}} ((x {sort})) {{Clause}}))",
        *[f"(forall ((x {sort})) (! (or {pattern} {{Clause}}) :pattern ({pattern})))"] * bool(pattern),
    ]
    return Problem(grammar.header, lambda: grammar.fill(grammar.rng.choice(templates), 1), size)


def over_declared_sorts(rng: Random) -> Problem:
    grammar = Grammar(rng)
    grammar.header += ["(declare-sort U 0)", "(declare-fun p (U) Bool)", "(declare-fun r (U U) Bool)"]
    grammar.constants("U", "u", 2)
    if grammar.chance(0.5):
        grammar.header.append("(declare-fun f (U) U)")
        grammar.leaves("U", "(f x)", "(f y)", "(f u0)")
    grammar.rules("Atom", "(p {U})", "(p {U})", "(r {U} {U})", "(= {U} {U})")
    return quantified(grammar, "U", "(p x)", rng.randint(4, 9))


def over_integers(rng: Random) -> Problem:
    grammar = Grammar(rng)
    grammar.constants("Int", "n", 2)
    grammar.numerals("Number", -1, 0, 1, 2, 3)
    grammar.leaves("Term", "{Int}", "{Number}", "(+ {Int} {Number})", "(+ {Int} {Int})", "(* 2 {Int})")
    grammar.rules("Atom", "({Compare} {Term} {Term})")
    if has_functions := grammar.chance(0.6):
        grammar.header += ["(declare-fun f (Int) Int)", "(declare-fun p (Int) Bool)"]
        grammar.header.append("(declare-const a (Array Int Int))")
        grammar.leaves("Term", "(f {Int})", "(select a {Int})", "(select a (+ {Int} 1))")
        grammar.rules("Atom", "(p {Term})", "({Compare} {Term} {Term})")
    return quantified(grammar, "Int", "(p x)" * has_functions, rng.randint(2, 5))


def reals(rng: Random) -> Problem:
    grammar = Grammar(rng)
    count = len(grammar.constants("Real", "r", rng.randint(2, 5)))
    grammar.constants("Int", "n", 2)
    grammar.header.append("(declare-fun f (Real) Real)")
    grammar.leaves("Number", "0.0", "1.0", "0.5", "(- 2.0)", "(/ 1.0 3.0)")
    grammar.rules("Real", "(+ {Real} {Real})", "(- {Real} {Number})", "(* {Number} {Real})")
    grammar.some_rules("Real", "(f {Real})", "(to_real {Int})", "(ite {Literal} {Real} {Number})")
    grammar.some_rules("Int", "(+ {Int} 1)", "(to_int {Real})")
    grammar.rules(
        "Atom", *["({Compare} {Real} {Real})"] * 4, "({Compare} {Real} {Number})", "(is_int {Real})"
    )
    return grammar.problem(count * 3, depth=3)


def datatypes(rng: Random) -> Problem:
    grammar = Grammar(rng)
    grammar.header += [
        "(declare-datatype Color ((red) (green)))",
        "(declare-datatype Tree ((leaf) (tip (hue Color)) (fork (left Tree) (size Int) (right Tree))))",
        "(declare-fun f (Tree) Color)",
    ]
    count = len(grammar.constants("Tree", "t", rng.randint(2, 5)))
    grammar.constants("Color", "c", 2)
    grammar.constants("Int", "n", 2)
    grammar.leaves("Tree", "leaf")
    grammar.leaves("Color", "red")
    grammar.leaves("Kind", "leaf", "tip", "fork")
    grammar.rules("Tree", "(fork {Tree} {Int} {Tree})", "(left {Tree})", "(right {Tree})", "(tip {Color})")
    grammar.some_rules("Color", "(hue {Tree})", "(f {Tree})")
    grammar.rules("Int", "(size {Tree})", "(+ {Int} 1)")
    grammar.rules("Atom", *["(= {Tree} {Tree})"] * 3, "(= {Color} {Color})", "((_ is {Kind}) {Tree})")
    grammar.rules("Atom", "({Compare} {Int} {Int})")
    return grammar.problem(count * 3, depth=3)
