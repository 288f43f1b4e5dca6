"""Rules for sums, quantifiers, and star and power atoms."""

import operator
from itertools import product

from fuzz.planted.scalars import COMPARISONS, CONNECTIVES, between, division, ite
from fuzz.planted.sorts import BOOL, INT, REAL, Sort, array, bag_of, set_of
from fuzz.planted.tables import read, store
from fuzz.planted.terms import Draw, Environment, Term, call, fixed, number, rule
from fuzz.planted.values import Function, Value, definite, span, undefined
from fuzz.sexpr import head, parse, show, subterms

AND, IMPLIES = CONNECTIVES[0], CONNECTIVES[2]
BLANKS = {INT: number(0), BOOL: fixed("false", False), REAL: fixed("0.0", 0)}


def bounds(draw: Draw) -> tuple[Term, Term]:
    low = number(draw.rng.randint(-1, 2)) if draw.chance(0.6) else draw.term(INT)
    return low, number(draw.rng.randint(2, 10)) if draw.chance(0.5) else draw.term(INT)


def cell(draw: Draw, index: Sort, element: Sort, variable: Term) -> Term:
    """A body that is likely to read an array at or near its index."""
    luck, source = draw.favourite if draw.chance(0.6) else draw.rng.random(), array(index, element)
    if luck < 0.3:
        return draw.term(element)
    if luck < 0.4 and index is INT:
        blank = call(f"(as const {source.text})", lambda value: lambda _: value, BLANKS[element])
        mirror = call("-", operator.sub, number(draw.rng.randint(0, 6) + 2 * draw.twin), variable)
        parts = blank if draw.chance(0.6) else draw.leaf(source), mirror, draw.leaf(element)
        return read(
            source, call("store", lambda a, at, new: lambda i: new if at == i else a(i), *parts), variable
        )
    if luck < 0.5:
        return read(source, draw.by(store, source), variable)
    if luck < 0.65 and index is INT:
        cut = number(draw.rng.randint(1, 4)) if draw.chance(0.7) else draw.leaf(INT)
        step = ite(call(*draw.rng.choice(COMPARISONS), variable, cut), number(1), number(0))
        inner = read(array(INT, INT), draw.constant(array(INT, INT), 0), variable)
        return read(source, draw.constant(source, 1), call("+", operator.add, inner, step))
    return read(source, draw.term(source) if luck < 0.75 else draw.leaf(source), draw.around(variable, index))


def floor(draw: Draw) -> str:
    """The least element of an array, as a bound on all."""
    name, cells = draw.model.constant(array(INT, INT), 1)
    indices, tails = draw.model.scan(INT, cells)
    return f"(forall ((v0 Int)) (>= (select {name} v0) {number(min([*tails, *map(cells, indices)])).text}))"


def uniform_run(draw: Draw) -> list[str]:
    """Plants a run of equal cells, whose sum is a product of two constants. Nothing may be drawn before."""
    start, length, value = draw.rng.randint(0, 9), draw.rng.choice((3, 11, 13)), draw.rng.choice((2, 7, 11))
    end, level = draw.model.plant(INT, 0, start + length), draw.model.plant(INT, 1, value)
    cells = draw.model.plant(array(INT, INT), 0, lambda i: value if start <= i < start + length else 0)
    return [
        f"(forall ((v0 Int)) (=> (and (<= {start} v0) (< v0 {end})) (= (select {cells} v0) {level})))",
        f"(= (array.sum {cells} {start} {end}) {length * value})",
        f"(and (> {level} {value // 2}) (> {end} {start + 1}))",
    ]


@rule("Int Real", "sums", 6)
def total(draw: Draw, sort: Sort) -> Term:
    model = draw.model
    index = draw.rng.choice([INT, *(table.index for table in model.tables)])
    element = BOOL if sort is INT and draw.chance(0.3) else sort
    name, is_bounded = "array.count" if element is BOOL else "array.sum", index is INT and draw.chance(0.65)
    # An unbounded sum must be finite under every binding, and that is sure only by its shape.
    is_guarded = not is_bounded and (bool(draw.scope) or draw.chance(0.3))

    def body(variable: Term) -> Term:
        if not is_guarded or model.members(index) is not None:
            return cell(draw, index, element, variable)
        guard = read(set_of(index), draw.constant(set_of(index), 0), variable)
        if index is INT and draw.chance(0.6):
            guard = between(number(0), variable, draw.constant(INT, 0))
        return ite(guard, cell(draw, index, element, variable), BLANKS[element])

    summed = (
        draw.function(index, body) if is_guarded or draw.chance(0.7) else draw.term(array(index, element))
    )
    if is_bounded:
        return call(name, lambda a, low, high: sum(map(a, span(low, high))), summed, *bounds(draw))
    return call(name, lambda a: model.total(index, a), summed)


def with_trigger(draw: Draw, body: str, variables: list[str]) -> str:
    if not draw.model.has("triggers") or draw.chance(0.4):
        return body
    reads = [
        show(term)
        for term in subterms(parse(body)[0])
        if str(head(term)).rstrip("0123456789") in ("f", "select")
        and all(isinstance(part, str) and (part in variables or part[0] != "v") for part in term)
        and all(variable in term for variable in variables)
    ]
    return f"(! {body} :pattern ({draw.rng.choice(reads)}) :qid q)" if reads else body


def quantified(draw: Draw, bound: list[tuple[str, Sort]], body: Term, domain: list[Sort]) -> Term:
    """`body.at` gives a predicate over `domain`."""
    is_universal, every = draw.chance(0.7), draw.model.every

    def holds(predicate: Function, values: tuple[Value, ...]) -> bool:
        if len(values) == len(domain):
            return bool(predicate(*values)) == is_universal
        return every(domain[len(values)], lambda value: holds(predicate, (*values, value)))

    variables = " ".join(f"({name} {sort.text})" for name, sort in bound)
    text = with_trigger(draw, body.text, [name for name, _ in bound])
    text = f"({'forall' if is_universal else 'exists'} ({variables}) {text})"
    return Term(text, lambda env: holds(body.at(env), ()) == is_universal)


@rule("Bool", "quantifiers", 4)
def quantifier(draw: Draw, _: Sort) -> Term:
    domain = [draw.rng.choice(draw.model.indices + draw.model.scalars) for _ in range(1 + draw.chance(0.3))]
    bound = [(sort, draw.variable(sort, at)) for at, sort in enumerate(domain)]
    body = draw.under(bound, draw.truth)
    return quantified(draw, [(variable.text, sort) for sort, variable in bound], body, domain)


@rule("Bool", "quantifiers", 2)
@rule("Bool", "sums", 2)
def fact(draw: Draw, _: Sort) -> Term:
    """Says the same of every cell of a range."""
    variable, (low, high) = draw.variable(INT), bounds(draw)
    limit = draw.leaf(INT)

    def body() -> Term:
        claim = call(*draw.rng.choice(COMPARISONS), cell(draw, INT, INT, variable), limit)
        return call(*IMPLIES, between(low, variable, high), claim) if draw.chance(0.7) else claim

    return quantified(draw, [(variable.text, INT)], draw.under([(INT, variable)], body), [INT])


@rule("Bool", "quantifiers", 2)
def over_tables(draw: Draw, _: Sort) -> Term:
    """The variable is an array, set or bag that is read at one index, so that cell's values suffice."""
    element = draw.rng.choice([INT, INT, BOOL])
    kinds = [array(INT, element), bag_of(INT) if element is INT else set_of(INT)]
    sort, variable = kinds[(draw.rng.randrange(2) + draw.twin) % 2], draw.variable(element)
    text = read(sort, variable, number(draw.rng.randrange(2))).text
    reading = Term(text, (lambda env: abs(variable.at(env))) if sort.kind == "Bag" else variable.at)

    def body() -> Term:
        if element is BOOL or draw.chance(0.3):
            return draw.truth()
        return call(*draw.rng.choice(COMPARISONS), reading, draw.leaf(INT))

    return quantified(draw, [(variable.text, sort)], draw.under([(element, reading)], body), [element])


@rule("Bool", "stars", 5)
def power(draw: Draw, _: Sort) -> Term:
    """The formula keeps summands in a small box, which for a star has no negative side."""
    is_star, dimension = draw.chance(0.5), 1 + draw.chance(0.3)
    low, high = draw.rng.randint(0 if is_star else -2, 1), draw.rng.randint(2, 4)
    variables = [draw.variable(INT, at) for at in range(dimension)]

    def body() -> Term:
        divides = draw.model.has("division") and draw.chance(0.5)
        left = draw.by(division, INT) if divides else draw.term(INT)
        if divides and draw.chance(0.5):
            left = call(
                "div", lambda x, _: draw.model.left_open("div", array(INT, INT))(x), variables[0], number(0)
            )
        formula = call(*draw.rng.choice(COMPARISONS), left, draw.term(INT))
        for variable in variables:
            formula = call(*AND, between(number(low), variable, number(high)), formula)
        return formula

    formula = draw.under([(INT, variable) for variable in variables], body)
    numbers = [
        draw.term(INT) if draw.chance(0.5) else number(draw.rng.randint(1, 5))
        for _ in range(dimension + (not is_star))
    ]

    def holds(env: Environment) -> bool:
        values, admits = [definite(term.at(env)) for term in numbers], formula.at(env)
        if any(abs(value) > 12 for value in values):
            undefined()
        points = [point for point in product(range(low, high), repeat=dimension) if admits(*point)]
        goal, sums = tuple(values[-dimension:]), {(0,) * dimension}
        for _ in range(sum(map(abs, goal)) if is_star else values[0]):
            further = {tuple(map(operator.add, old, point)) for old in sums for point in points}
            sums = sums | {u for u in further if all(map(operator.le, u, goal))} if is_star else further
        return goal in sums and (is_star or values[0] >= 0)

    bound = " ".join(f"({variable.text} Int)" for variable in variables)
    name, rest = "star" if is_star else "power", " ".join(term.text for term in numbers)
    return Term(f"(int.{name}-contains (lambda ({bound}) {formula.text}) {rest})", holds)
