"""Rules for connectives, arithmetic, functions and datatypes."""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from itertools import combinations

from fuzz.planted.sorts import BOOL, CHAIN, INT, OPTION, REAL, TUPLE, Sort, array
from fuzz.planted.terms import KINDS, Draw, Environment, Term, call, fixed, number, rule
from fuzz.planted.values import Value, definite, span, undefined

Meaning = Callable[..., Value]
ORDERS: list[tuple[str, Meaning]] = [
    ("<", operator.lt),
    ("<=", operator.le),
    (">", operator.gt),
    (">=", operator.ge),
]
COMPARISONS: list[tuple[str, Meaning]] = [*ORDERS, ("=", operator.eq), ("=", operator.eq)]
CONNECTIVES: list[tuple[str, Meaning]] = [
    ("and", lambda p, q: bool(p and q)),
    ("or", lambda p, q: bool(p or q)),
    ("=>", lambda p, q: bool(not p or q)),
    ("xor", lambda p, q: bool(p) != bool(q)),
]


def ite(condition: Term, then: Term, otherwise: Term, name: str = "ite") -> Term:
    text = f"({name} {condition.text} {then.text} {otherwise.text})"
    return Term(text, lambda env: (then if condition.at(env) else otherwise).at(env))


def between(low: Term, index: Term, high: Term) -> Term:
    return call(
        "and", CONNECTIVES[0][1], call("<=", operator.le, low, index), call("<", operator.lt, index, high)
    )


@rule("Bool", weight=3)
def connective(draw: Draw, _: Sort) -> Term:
    if draw.chance(0.2):
        return call("not", operator.not_, draw.truth())
    return call(*draw.rng.choice(CONNECTIVES), draw.truth(), draw.truth())


@rule("Bool", weight=5)
def comparison(draw: Draw, _: Sort) -> Term:
    sort = REAL if draw.model.has("reals") and draw.chance(0.5) else INT
    return call(*draw.rng.choice(COMPARISONS), draw.term(sort), draw.term(sort))


@rule("Bool", weight=3)
def equality(draw: Draw, _: Sort) -> Term:
    sort, equal = draw.rng.choice(draw.model.sorts), draw.model.equal
    if draw.chance(0.8):
        return call("=", lambda a, b: equal(sort, a, b), draw.term(sort), draw.term(sort))
    parts = [draw.term(sort) for _ in range(draw.rng.randint(2, 4))]
    return call("distinct", lambda *xs: not any(equal(sort, a, b) for a, b in combinations(xs, 2)), *parts)


@rule(KINDS)
def conditional(draw: Draw, sort: Sort) -> Term:
    name = "if" if draw.model.has("dialect") and draw.chance(0.3) else "ite"
    return ite(draw.truth(), draw.term(sort), draw.term(sort), name)


@rule("Int Real", weight=3)
def linear(draw: Draw, sort: Sort) -> Term:
    luck = draw.rng.random()
    if luck < 0.7:
        name, meaning = ("+", operator.add) if luck < 0.45 else ("-", operator.sub)
        return call(name, meaning, draw.term(sort), draw.term(sort))
    if luck < 0.85:
        return call("*", operator.mul, number(draw.rng.choice((-1, 2, 3, 2**64))), draw.term(sort))
    if luck < 0.93 and sort is INT:
        return call("abs", abs, draw.term(sort))
    return call("-", operator.neg, draw.term(sort))


@rule("Int Real", "products", 2)
def product(draw: Draw, sort: Sort) -> Term:
    return call("*", operator.mul, draw.term(sort), draw.term(sort))


@rule("Int", "division", 3)
def division(draw: Draw, _: Sort) -> Term:
    name = draw.rng.choice(["div", "mod", "rem"] if draw.model.has("dialect") else ["div", "mod"])
    by_zero = draw.model.left_open(name, array(INT, INT))

    def divide(a: Value, b: Value) -> Value:
        if definite(b) == 0:
            return undefined() if name == "rem" else by_zero(a)
        rest = definite(a) % abs(b)
        return (a - rest) // b if name == "div" else -rest if name == "rem" and b < 0 else rest

    divisor = draw.term(INT) if draw.chance(0.25) else number(draw.rng.choice((0, 0, 2, 2, 3, -2)))
    return call(name, divide, draw.term(INT), divisor)


@rule("Bool", "division")
def divisible(draw: Draw, _: Sort) -> Term:
    modulus = draw.rng.randint(1, 3)
    return call(f"(_ divisible {modulus})", lambda a: definite(a) % modulus == 0, draw.term(INT))


@rule("Real", "division", 2)
def quotient(draw: Draw, _: Sort) -> Term:
    by_zero = draw.model.left_open("/", array(REAL, REAL))
    divisor = draw.term(REAL) if draw.chance(0.4) else draw.rng.choice([fixed("0.0", 0), fixed("2.0", 2)])
    return call(
        "/", lambda a, b: by_zero(a) if b == 0 else Fraction(definite(a)) / b, draw.term(REAL), divisor
    )


@rule("Int Real Bool", "reals")
def conversion(draw: Draw, sort: Sort) -> Term:
    if sort is REAL:
        return call("to_real", definite, draw.term(INT))
    if sort is INT:
        return call("to_int", math.floor, draw.term(REAL))
    return call("is_int", lambda a: a == math.floor(a), draw.term(REAL))


@rule("Bool", "dialect", 2)
def dialect(draw: Draw, _: Sort) -> Term:
    bound, weights = draw.rng.randrange(4), [draw.rng.randint(1, 3) for _ in range(3)]

    def weighed(*flags: Value) -> int:
        return sum(weight for weight, flag in zip(weights, flags, strict=True) if flag)

    indices = " ".join(map(str, [bound, *weights]))
    choices: list[tuple[str, Meaning, int]] = [
        ("implies", CONNECTIVES[2][1], 2),
        ("iff", operator.eq, 2),
        (f"(_ at-most {bound})", lambda *flags: sum(flags) <= bound, 3),
        (f"(_ at-least {bound})", lambda *flags: sum(flags) >= bound, 3),
        (f"(_ pble {indices})", lambda *flags: weighed(*flags) <= bound, 3),
        (f"(_ pbge {indices})", lambda *flags: weighed(*flags) >= bound, 3),
        (f"(_ pbeq {indices})", lambda *flags: weighed(*flags) == bound, 3),
    ]
    name, meaning, arity = draw.rng.choice(choices)
    return call(name, meaning, *(draw.truth() for _ in range(arity)))


@rule(KINDS, "functions", 2)
def application(draw: Draw, sort: Sort) -> Term:
    first = draw.rng.choice(draw.model.sorts)
    if draw.chance(0.75):
        return call(*draw.model.function((first,), sort), draw.index(first))
    name, curried = draw.model.function((first, INT), sort)
    return call(name, lambda a, b: curried(a)(b), draw.index(first), draw.index(INT))


@rule(KINDS, "definitions")
def definition(draw: Draw, sort: Sort) -> Term:
    inner = draw.rng.choice(draw.model.sorts)
    argument = draw.term(inner)
    if draw.chance(0.5):
        variable = draw.variable(inner)
        body = draw.under([(inner, variable)], lambda: draw.term(sort))
        text = f"(let (({variable.text} {argument.text})) {body.text})"
        return Term(text, lambda env: body.at(env)(argument.at(env)))
    body = draw.closed(lambda: draw.under([(inner, draw.variable(inner))], lambda: draw.term(sort)))
    name = draw.model.name("m")
    draw.model.declare(name, f"(define-fun {name} ((v0 {inner.text})) {sort.text} {body.text})")
    return call(name, body.at(()), argument)


@rule("Int", "recursion", 3)
def recursion(draw: Draw, _: Sort) -> Term:
    """A sum as a user defines it: by recursion on a number or a list, or by an axiom."""
    name, start, weight = draw.model.name("r"), draw.rng.randrange(3), draw.rng.choice((1, 1, 1, 2))
    step = draw.closed(lambda: draw.under([(INT, draw.variable(INT))], lambda: draw.term(INT)))
    added, scaled = step.at(()), "{}" if weight == 1 else f"(* {weight} {{}})"

    def fold(items: list[Value]) -> Value:
        total = start
        for item in items:
            total = weight * total + added(item)
        return total

    def items(chain: Value) -> list[Value]:
        return [] if chain[0] == "stop" else [*items(chain[2]), chain[1]]

    if CHAIN in draw.model.scalars and draw.chance(0.6):
        cases = f"((stop {start}) ((link v0 w) (+ {scaled.format(f'({name} w)')} {step.text})))"
        draw.model.declare(name, f"(define-fun-rec {name} ((c Chain)) Int (match c {cases}))")
        return call(name, lambda chain: fold(items(chain)), draw.term(CHAIN))
    body = f"(ite (<= v0 0) {start} (+ {scaled.format(f'({name} (- v0 1))')} {step.text}))"
    axiom = f"(assert (forall ((v0 Int)) (! (= ({name} v0) {body}) :pattern (({name} v0)))))"
    spellings = [f"(define-fun-rec {name} ((v0 Int)) Int {body})", f"(declare-fun {name} (Int) Int){axiom}"]
    draw.model.declare(name, draw.rng.choice(spellings))
    return call(name, lambda n: fold([*span(1, n + 1)]), draw.term(INT))


def spelled(sort: Sort, constructor: str) -> str:
    return f"(as none {sort.text})" if sort is OPTION and constructor == "none" else constructor


@rule("Datatype", weight=4)
def construction(draw: Draw, sort: Sort) -> Term:
    name = draw.rng.choice([*sort.constructors])
    fields = sort.constructors[name]
    if not fields:
        return fixed(spelled(sort, name), (name,))
    if draw.chance(0.8):
        return call(name, lambda *values: (name, *values), *(draw.term(field) for _, field in fields))
    at = draw.rng.randrange(len(fields))
    update = f"(_ tuple.update {at})" if sort is TUPLE else f"(_ update {fields[at][0]})"

    def updated(old: Value, new: Value) -> Value:
        return (*old[: at + 1], new, *old[at + 2 :]) if old[0] == name else old

    return call(update, updated, draw.term(sort), draw.term(fields[at][1]))


@rule(KINDS, "datatypes", 3)
def inspection(draw: Draw, sort: Sort) -> Term:
    subject = draw.rng.choice([other for other in draw.model.scalars if other.constructors])
    value, name = draw.term(subject), draw.rng.choice([*subject.constructors])
    fields = subject.constructors[name]
    places = [(at, selector) for at, (selector, field) in enumerate(fields, 1) if field is sort]
    if places and draw.chance(0.7):
        at, selector = draw.rng.choice(places)
        elsewhere = draw.model.left_open(selector, array(subject, sort))
        return call(selector, lambda v: v[at] if v[0] == name else elsewhere(v), value)
    if subject is TUPLE:
        return draw.leaf(sort)
    if sort is BOOL and draw.chance(0.7):
        return call(f"(_ is {name})", lambda v: v[0] == name, value)
    bound = [(field, draw.variable(field, at)) for at, (_, field) in enumerate(fields)]
    case, rest = draw.under(bound, lambda: draw.term(sort)), draw.term(sort)
    pattern = f"({name} {' '.join(variable.text for _, variable in bound)})" if bound else name

    def matched(env: Environment) -> Value:
        found = value.at(env)
        return case.at(env)(*found[1:]) if found[0] == name else rest.at(env)

    return Term(f"(match {value.text} (({pattern} {case.text}) (other {rest.text})))", matched)
