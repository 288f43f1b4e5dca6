"""Power and star atoms as tables of the reachable totals, found by dynamic programming."""

import operator
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import groupby, pairwise, product
from math import prod

from fuzz.oracles.cells import all_of, any_of
from fuzz.script import UnsupportedError
from fuzz.sexpr import Expr, integer, numeral

# By dimension, how far from 0 a coordinate of the total may be.
REACH = {1: 40, 2: 10, 3: 5}
MOST_SUMMANDS = 6
MOST_PARAMETER = 3

RELATIONS = {"=": operator.eq, "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
OPERATORS: dict[Expr, Callable[[list[int]], int]] = {
    "+": sum,
    "-": lambda xs: xs[0] - sum(xs[1:]) if xs[1:] else -xs[0],
    "*": prod,
    "mod": lambda xs: xs[0] % abs(xs[1]),
    "div": lambda xs: (xs[0] - xs[0] % abs(xs[1])) // xs[1],
    "ite": lambda xs: xs[1] if xs[0] else xs[2],
    "not": lambda xs: not xs[0],
    "distinct": lambda xs: len(set(xs)) == len(xs),
}


def evaluate(term: Expr, values: dict[Expr, int]) -> int:
    match term:
        case str():
            return (
                int(term) if term.isdigit() else term == "true" if term in ("true", "false") else values[term]
            )
        case ("and", *parts):
            return all(evaluate(part, values) for part in parts)
        case ("or", *parts):
            return any(evaluate(part, values) for part in parts)
        case ("exists", ((name, "Int"),), ("and", ("<=", low, bounded, high), *_) as body) if name == bounded:
            span = range(evaluate(low, {}), evaluate(high, {}) + 1)
            return any(evaluate(body, values | {name: value}) for value in span)
        case (str(relation), *parts) if relation in RELATIONS:
            return all(RELATIONS[relation](*pair) for pair in pairwise(evaluate(p, values) for p in parts))
    return OPERATORS[term[0]]([evaluate(part, values) for part in term[1:]])


def span_of(name: Expr, body: Expr, reach: int | None) -> range:
    """The values that a coordinate of a summand can take in a total within `reach`, or in any."""
    for conjunct in body[1:] if body[0] == "and" else ():
        match conjunct:
            case ("<=", "0", bounded) if bounded == name and reach is not None:
                return range(reach + 1)
            case ("<=", low, bounded, high) if bounded == name:
                first, last = integer(low), integer(high)
                if first is not None and last is not None and first <= last:
                    return range(first, last + 1)
    raise UnsupportedError(f"no bound on {name}")


class Grid:
    """Sets of vectors as the bits of one integer, so that adding a vector to all of them is a shift."""

    def __init__(self, spans: list[range], reach: int) -> None:
        self.strides: list[int] = []
        self.origin = 0
        self.inside = 1
        stride = 1
        for span in spans:
            step = max(-span[0], span[-1])
            # By Steinitz's lemma some order of the summands keeps each partial sum this near.
            radius = reach + 2 * len(spans) * step if span[0] < 0 else reach
            self.inside = sum(self.inside << (stride * (step + at)) for at in range(2 * radius + 1))
            self.origin += stride * (step + radius)
            self.strides.append(stride)
            stride *= 2 * (radius + step) + 1

    def offset(self, vector: tuple[int, ...]) -> int:
        return sum(map(operator.mul, vector, self.strides))

    def add(self, totals: int, offsets: list[int]) -> int:
        moved = 0
        for offset in offsets:
            moved |= totals << offset if offset >= 0 else totals >> -offset
        return moved & self.inside

    def describe(self, totals: int, reach: int) -> str:
        """The members within `reach`, as a formula over `u0`, `u1`, ..."""
        bits = bin(totals)[:1:-1]
        axis = range(-reach, reach + 1)
        runs = []
        for rest in product(axis, repeat=len(self.strides) - 1):
            start = self.origin + self.offset((-reach, *rest))
            fixed = [f"(= u{number + 1} {numeral(value)})" for number, value in enumerate(rest)]
            for low, high in runs_of(bits[start : start + len(axis)], -reach):
                runs.append(all_of([*fixed, f"(<= {numeral(low)} u0 {numeral(high)})"]))
        return any_of(runs)


def runs_of(bits: str, first: int) -> Iterator[tuple[int, int]]:
    for bit, run in groupby(bits):
        length = len(list(run))
        if bit == "1":
            yield first, first + length - 1
        first += length


@lru_cache(maxsize=64)
def membership(summand: Expr, parameters: tuple[tuple[Expr, int], ...], *, star: bool) -> str:
    """A formula over `k`, `u0`, `u1`, ... that equals the atom within `REACH` and `MOST_SUMMANDS`."""
    names, body = [binding[0] for binding in summand[1]], summand[2]
    reach = REACH[len(names)]
    spans = [span_of(name, body, reach) for name in names]
    grid = Grid(spans, reach)
    offsets = [
        grid.offset(point)
        for point in product(*spans)
        if evaluate(body, dict([*parameters, *zip(names, point, strict=True)]))
    ]
    totals = 1 << grid.origin
    if star:
        while (more := totals | grid.add(totals, offsets)) != totals:
            totals = more
        return grid.describe(totals, reach)
    layers = []
    for count in range(MOST_SUMMANDS + 1):
        layers.append(f"(and (= k {count}) {grid.describe(totals, reach)})")
        totals = grid.add(totals, offsets)
    return any_of(layers)
