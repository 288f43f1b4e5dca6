"""Rules for arrays, sets and bags."""

import operator

from fuzz.planted.scalars import CONNECTIVES, Meaning
from fuzz.planted.sorts import BOOL, INT, Sort, Table, array, bag_of, set_of
from fuzz.planted.terms import KINDS, Draw, Term, call, fixed, rule
from fuzz.planted.values import Function, Value, undefined

POINTWISE: dict[str, list[tuple[str, Meaning]]] = {
    "Set": [
        ("set.union", CONNECTIVES[1][1]),
        ("set.inter", CONNECTIVES[0][1]),
        ("set.minus", lambda p, q: bool(p and not q)),
    ],
    "Bag": [
        ("bag.union_disjoint", operator.add),
        ("bag.union_max", max),
        ("bag.inter_min", min),
        ("bag.difference_subtract", lambda m, n: max(m - n, 0)),
        ("bag.difference_remove", lambda m, n: m if n == 0 else 0),
    ],
    "Int": [("(_ map (+ (Int Int) Int))", operator.add), ("(_ map (- (Int Int) Int))", operator.sub)],
    "Bool": [("(_ map and)", CONNECTIVES[0][1]), ("(_ map or)", CONNECTIVES[1][1])],
}


def table(sort: Sort) -> Table:
    assert isinstance(sort, Table)
    return sort


def collection(draw: Draw, kind: str) -> Table:
    return draw.rng.choice([sort for sort in draw.model.tables if sort.kind == kind])


def read(sort: Table, source: Term, index: Term) -> Term:
    if sort.kind == "Array":
        return call("select", lambda a, i: a(i), source, index)
    return call("set.member" if sort.kind == "Set" else "bag.count", lambda i, a: a(i), index, source)


@rule(KINDS, "arrays", 2)
@rule("Int Bool", weight=4)
def element(draw: Draw, sort: Sort) -> Term:
    sources = [other for other in draw.model.tables if other.element is sort]
    if not sources:
        return draw.leaf(sort)
    source = draw.rng.choice(sources)
    return read(
        source, draw.term(source) if draw.chance(0.6) else draw.leaf(source), draw.index(source.index)
    )


@rule("Array", weight=4)
def store(draw: Draw, sort: Sort) -> Term:
    index, equal = table(sort).index, draw.model.equal
    parts = draw.term(sort), draw.index(index), draw.term(table(sort).element)
    return call("store", lambda a, at, new: lambda i: new if equal(index, at, i) else a(i), *parts)


@rule("Array")
def constant_array(draw: Draw, sort: Sort) -> Term:
    return call(f"(as const {sort.text})", lambda value: lambda _: value, draw.term(table(sort).element))


@rule("Array", "sums", 2)
def lambda_array(draw: Draw, sort: Sort) -> Term:
    return draw.function(table(sort).index, lambda _: draw.term(table(sort).element))


@rule("Array", "sums")
@rule("Set Bag", weight=5)
def pointwise(draw: Draw, sort: Sort) -> Term:
    choices = POINTWISE.get(table(sort).element.text if sort.kind == "Array" else sort.kind)
    if not choices:
        return draw.leaf(sort)
    name, meaning = draw.rng.choice(choices)
    return call(name, lambda a, b: lambda i: meaning(a(i), b(i)), draw.term(sort), draw.term(sort))


@rule("Set Bag", weight=4)
def small_collection(draw: Draw, sort: Sort) -> Term:
    index, equal, luck = table(sort).index, draw.model.equal, draw.rng.random()
    if luck < 0.15:
        return fixed(f"(as {sort.kind.lower()}.empty {sort.text})", lambda _: 0)
    member = draw.index(index)
    if sort.kind == "Bag":
        if luck < 0.35:
            return call("bag.setof", lambda b: lambda i: int(b(i) > 0), draw.term(sort))
        return call(
            "bag", lambda x, n: lambda i: max(n, 0) if equal(index, x, i) else 0, member, draw.term(INT)
        )
    if luck < 0.35 and index is INT:
        return call("set.range", lambda low, high: lambda i: low <= i <= high, member, draw.term(INT))
    if luck < 0.6:
        return call("set.insert", lambda x, s: lambda i: equal(index, x, i) or s(i), member, draw.term(sort))
    return call("set.singleton", lambda x: lambda i: equal(index, x, i), member)


@rule("Set Bag")
def filtered(draw: Draw, sort: Sort) -> Term:
    keep = draw.function(table(sort).index, lambda _: draw.truth())
    return call(
        f"{sort.kind.lower()}.filter", lambda p, s: lambda i: s(i) if p(i) else 0, keep, draw.term(sort)
    )


@rule("Set", "universe")
def complement(draw: Draw, sort: Sort) -> Term:
    """The universe is taken to be all of a finite sort, which holds every set whatever the script names."""
    if draw.model.members(table(sort).index) is None:
        return draw.leaf(sort)
    if draw.chance(0.3):
        return fixed(f"(as set.universe {sort.text})", lambda _: True)
    return call("set.complement", lambda s: lambda i: not s(i), draw.term(sort))


@rule("Set Bag", "images", 2)
def image(draw: Draw, sort: Sort) -> Term:
    model, target = draw.model, table(sort).index
    index = draw.rng.choice([target, draw.rng.choice(model.indices)])
    source = set_of(index) if sort.kind == "Set" else bag_of(index)

    def mapped(function: Function, members: Function) -> Function:
        pairs = [(function(x), members(x)) for x in model.support(index, members)]
        gather: Meaning = any if sort.kind == "Set" else sum
        return lambda i: gather([count for y, count in pairs if model.equal(target, y, i)])

    function, members = draw.function(index, lambda _: draw.term(target)), draw.term(source)
    if sort.kind == "Bag" or draw.chance(0.7):
        return call(f"{sort.kind.lower()}.map", mapped, function, members)
    variable = draw.variable(index)
    body = draw.under([(index, variable)], lambda: draw.term(target))
    members = draw.constant(source, 0)
    text = f"(set.comprehension (({variable.text} {index.text})) (set.member {variable.text} {members.text})"
    return Term(f"{text} {body.text})", lambda env: mapped(body.at(env), members.at(env)))


@rule("Bag")
def from_array(draw: Draw, sort: Sort) -> Term:
    index = table(sort).index
    source = draw.closed(lambda: draw.term(array(index, INT)))
    counts = call("bag.from-array", lambda a: lambda i: max(a(i), 0), source)
    draw.model.support(index, counts.at(()))
    return counts


def test(draw: Draw, sort: Table) -> Term:
    model, index, luck = draw.model, sort.index, draw.rng.random()
    prefix, subject = sort.kind.lower(), draw.term(sort)
    if luck < 0.5:
        name = "set.subset" if sort.kind == "Set" else "bag.subbag"
        return call(name, lambda a, b: model.every(index, lambda i: a(i) <= b(i)), subject, draw.term(sort))
    if luck < 0.75:
        predicate = draw.function(index, lambda _: draw.truth())
        name, gather = ("all", all) if luck < 0.63 else ("some", any)
        return call(
            f"{prefix}.{name}", lambda p, s: gather(map(p, model.support(index, s))), predicate, subject
        )
    if sort.kind == "Bag":
        return call("bag.member", lambda x, b: b(x) > 0, draw.index(index), subject)
    name, size = ("set.is_empty", 0) if luck < 0.88 else ("set.is_singleton", 1)
    return call(name, lambda s: model.total(index, s) == size, subject)


def measure(draw: Draw, sort: Table) -> Term:
    model, index, prefix = draw.model, sort.index, sort.kind.lower()
    if not model.has("images") or draw.chance(0.7):
        return call(f"{prefix}.card", lambda s: model.total(index, s), draw.term(sort))
    variable = draw.variable(index)
    added = draw.under([(index, variable)], lambda: draw.term(INT))
    step = Term(f"(lambda (({variable.text} {index.text}) (sofar Int)) (+ sofar {added.text}))", added.at)

    def fold(function: Function, start: Value, members: Function) -> Value:
        return start + sum(members(x) * function(x) for x in model.support(index, members))

    return call(f"{prefix}.fold", fold, step, draw.term(INT), draw.term(sort))


def inspect(draw: Draw, sort: Sort, kind: str) -> Term:
    source = collection(draw, kind)
    if source.index is sort and (sort not in (INT, BOOL) or draw.chance(0.15)):
        return choose(draw, source)
    return test(draw, source) if sort is BOOL else measure(draw, source) if sort is INT else draw.leaf(sort)


def choose(draw: Draw, sort: Table) -> Term:
    model = draw.model
    of_nothing = model.left_open(sort.text, sort.index)
    is_ordered = sort.index is INT or model.members(sort.index) is not None

    def first(members: Function) -> Value:
        found = model.support(sort.index, members)
        return of_nothing if not found else found[0] if is_ordered or len(found) == 1 else undefined()

    return call(f"{sort.kind.lower()}.choose", first, draw.term(sort))


@rule("Int Bool U Datatype", "sets", 3)
def of_set(draw: Draw, sort: Sort) -> Term:
    return inspect(draw, sort, "Set")


@rule("Int Bool U Datatype", "bags", 3)
def of_bag(draw: Draw, sort: Sort) -> Term:
    return inspect(draw, sort, "Bag")
