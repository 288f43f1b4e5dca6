"""An index sort cut into a few cells, on each of which every array is constant."""

from collections.abc import Iterable
from dataclasses import dataclass

from fuzz.sexpr import Expr, numeral

# The window of single cells is 0 to LAST. One more stands at FAR, behind a long run.
LAST = 4
FAR = 1_000_000


@dataclass(frozen=True)
class Cell:
    """`length` indices (None: infinitely many), among them `position`, that exist if `present` holds."""

    position: str
    length: int | None = 1
    present: str = "true"


@dataclass(frozen=True)
class Scalar:
    """A term for Z3."""

    text: str
    sort: Expr


@dataclass(frozen=True)
class Table:
    """An array, set or bag: a term for Z3 at each cell of the index sort."""

    index: Expr
    element: Expr
    values: tuple[str, ...]


@dataclass(frozen=True)
class BoundIndex:
    """A bound variable, standing for every index of its sort's cell `number`."""

    sort: Expr
    number: int


def cells_of(sort: Expr) -> list[Cell]:
    if sort == "Bool":
        return [Cell("false"), Cell("true")]
    if sort == "Int":
        window = [Cell(str(position)) for position in range(LAST + 1)]
        beyond = [Cell(str(LAST + 1), FAR - LAST - 1), Cell(str(FAR)), Cell(str(FAR + 1), None)]
        return [Cell(numeral(-1), None), *window, *beyond]
    # A declared sort is the numbers below its size; the greatest size stands for an infinite one.
    return [Cell(str(at), 1 if at <= LAST else None, f"(< {at} size!{sort})") for at in range(LAST + 2)]


def all_of(parts: Iterable[str]) -> str:
    return f"(and true {' '.join(parts)})"


def any_of(parts: Iterable[str]) -> str:
    return f"(or false {' '.join(parts)})"
