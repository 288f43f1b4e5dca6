"""Exact evaluation over infinite sorts.

A function is run once on a stand-in for "almost every index". The stand-in notes the exceptions, and
the function is then run on each of those. What a stand-in cannot follow raises `UndefinedError`.
"""

from collections.abc import Callable
from fractions import Fraction
from itertools import product
from typing import Any, NoReturn, TypeAlias

from fuzz.planted.sorts import BOOL, INT, Sort, Table

# An integer, a fraction, a truth value, a constructor's name with its fields, a function, or a stand-in.
Value: TypeAlias = Any
Function: TypeAlias = Callable[[Value], Value]

MOST_CELLS = 40


class UndefinedError(Exception):
    """The value is infinite, or beyond this evaluator."""


def undefined(*_: object) -> NoReturn:
    raise UndefinedError


def definite(value: Value) -> Value:
    return undefined() if isinstance(value, Far | Stranger) else value


class Far:
    """`slope * t + offset` for all `t` from `horizon[0]` on. Comparisons push the horizon out."""

    __slots__ = ("horizon", "offset", "slope")

    def __init__(self, slope: int, offset: int, horizon: list[int]) -> None:
        self.slope, self.offset, self.horizon = slope, offset, horizon

    def __add__(self, other: Value) -> Value:
        if not isinstance(other, Far):
            return Far(self.slope, self.offset + other, self.horizon)
        if other.horizon is not self.horizon:
            raise UndefinedError
        slope, offset = self.slope + other.slope, self.offset + other.offset
        return Far(slope, offset, self.horizon) if slope else offset

    def __mul__(self, other: Value) -> Value:
        return Far(self.slope * other, self.offset * other, self.horizon) if definite(other) else 0

    def __neg__(self) -> Value:
        return self * -1

    def __sub__(self, other: Value) -> Value:
        return self + -other

    def __rsub__(self, other: Value) -> Value:
        return -self + other

    def __abs__(self) -> Value:
        return self * self.sign(0)

    def sign(self, other: Value) -> int:
        gap = self - other
        if not isinstance(gap, Far):
            return int(gap > 0) - int(gap < 0)
        self.horizon[0] = max(self.horizon[0], -gap.offset // gap.slope + 1)
        return 1 if gap.slope > 0 else -1

    def __eq__(self, other: Value) -> bool:
        return self.sign(other) == 0

    def __lt__(self, other: Value) -> bool:
        return self.sign(other) < 0

    def __le__(self, other: Value) -> bool:
        return self.sign(other) <= 0

    def __gt__(self, other: Value) -> bool:
        return self.sign(other) > 0

    def __ge__(self, other: Value) -> bool:
        return self.sign(other) >= 0

    __radd__, __rmul__ = __add__, __mul__
    __hash__ = __index__ = __bool__ = undefined


class Stranger:
    """Any value of an infinite sort but those that it has been compared with."""

    def __init__(self, nesting: int) -> None:
        self.nesting = nesting
        self.met: list[Value] = []

    __call__ = __getitem__ = __eq__ = __hash__ = __lt__ = __le__ = __gt__ = __ge__ = __floor__ = undefined
    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __neg__ = __abs__ = undefined


class Domains:
    """Equality, quantifiers and sums, for one size of the declared sort."""

    def __init__(self, declared: int) -> None:
        self._members: dict[Sort, list[Value] | None] = {BOOL: [False, True], INT: None}
        self.declared = declared
        self._nesting = 0

    def members(self, sort: Sort) -> list[Value] | None:
        """All values of a finite sort."""
        if sort not in self._members:
            self._members[sort] = None  # A datatype that holds itself is infinite.
            try:
                self._members[sort] = self._enumerate(sort)
            except UndefinedError:
                del self._members[sort]
                raise
        return self._members[sort]

    def _enumerate(self, sort: Sort) -> list[Value] | None:
        if isinstance(sort, Table):
            indices, elements = self.members(sort.index), self.members(sort.element)
            if elements and len(elements) == 1:
                return [lambda _: elements[0]]
            if indices is None or elements is None:
                return None
            if len(elements) ** len(indices) > MOST_CELLS:
                raise UndefinedError
            rows = product(elements, repeat=len(indices))
            return [self.lookup(sort.index, [*zip(indices, row, strict=True)], None) for row in rows]
        found: list[Value] = [*range(self.declared)] if sort.kind == "U" else []
        for name, fields in sort.constructors.items():
            columns = [self.members(field) for _, field in fields]
            if None in columns:
                return None
            found += [(name, *row) for row in product(*filter(None, columns))]
        return found or None

    def lookup(self, index: Sort, entries: list[tuple[Value, Value]], default: Value) -> Function:
        def read(at: Value) -> Value:
            for key, element in entries:
                if self.equal(index, key, at):
                    return element
            return default

        return read

    def equal(self, sort: Sort, a: Value, b: Value) -> bool:
        if sort is INT or sort is BOOL:
            return bool(a == b)
        if isinstance(b, Stranger):
            a, b = b, a
        if isinstance(a, Stranger):
            if isinstance(b, Stranger) or a.nesting != self._nesting:
                raise UndefinedError
            self.equal(sort, b, b)  # Raises if `b` depends on the stranger.
            a.met.append(b)
            return False
        if isinstance(sort, Table):
            return self.every(sort.index, lambda i: self.equal(sort.element, a(i), b(i)))
        if sort.constructors:
            fields = enumerate(sort.constructors[a[0]], 1)
            return a[0] == b[0] and all(self.equal(field, a[at], b[at]) for at, (_, field) in fields)
        return bool(a == b)

    def scan(self, sort: Sort, function: Function) -> tuple[list[Value], list[Value]]:
        """Finitely many distinct indices, and the numbers or truth values that all others are mapped to."""
        if (members := self.members(sort)) is not None:
            return members, []
        self._nesting += 1
        try:
            if sort is INT:
                down, up = Far(-1, 0, [1]), Far(1, 0, [0])
                tails = [definite(function(down)), definite(function(up))]
                indices = range(1 - down.horizon[0], up.horizon[0])
                return undefined() if indices.stop - indices.start > MOST_CELLS else ([*indices], tails)
            stranger = Stranger(self._nesting)
            tails = [definite(function(stranger))]
        finally:
            self._nesting -= 1
        distinct: list[Value] = []
        for value in stranger.met:
            if not any(self.equal(sort, value, other) for other in distinct):
                distinct.append(value)
        return distinct, tails

    def every(self, sort: Sort, predicate: Function) -> bool:
        indices, tails = self.scan(sort, predicate)
        return all(tails) and all(map(predicate, indices))

    def support(self, sort: Sort, function: Function) -> list[Value]:
        """The indices with a value other than 0 or false."""
        indices, tails = self.scan(sort, function)
        return undefined() if any(tails) else [index for index in indices if function(index) != 0]

    def total(self, sort: Sort, function: Function) -> Value:
        indices, tails = self.scan(sort, function)
        return undefined() if any(tails) else sum(map(function, indices))


def span(low: Value, high: Value) -> range:
    return undefined() if definite(high) - definite(low) > MOST_CELLS else range(low, high)


def literal(sort: Sort, value: Value) -> str:
    """The text of a truth value or a number."""
    if sort is BOOL:
        return "true" if value else "false"
    if value < 0:
        return f"(- {literal(sort, -value)})"
    if sort is INT:
        return str(int(value))
    ratio = Fraction(value)
    return f"{ratio}.0" if ratio.denominator == 1 else f"(/ {ratio.numerator}.0 {ratio.denominator}.0)"
