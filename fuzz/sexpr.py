"""S-expressions as nested tuples of strings."""

import re
from collections.abc import Iterable, Iterator
from typing import TypeAlias

Expr: TypeAlias = str | tuple["Expr", ...]
Script: TypeAlias = tuple[Expr, ...]

TOKEN = re.compile(r';[^\n]*|"(?:[^"]|"")*"|\|[^|]*\||[()]|[^\s()";|]+')


def parse(text: str) -> Script:
    """Every complete expression of `text`; one that is cut short is dropped."""
    open_lists: list[list[Expr]] = [[]]
    for token in TOKEN.findall(text):
        if token == "(":
            open_lists.append([])
        elif token == ")" and len(open_lists) > 1:
            closed = tuple(open_lists.pop())
            open_lists[-1].append(closed)
        elif not token.startswith(";"):
            open_lists[-1].append(token)
    return tuple(open_lists[0])


def show(expr: Expr) -> str:
    return expr if isinstance(expr, str) else f"({' '.join(map(show, expr))})"


def show_script(script: Iterable[Expr]) -> str:
    return "".join(f"{show(command)}\n" for command in script)


def head(expr: Expr) -> Expr:
    """The operator of an application, or the empty string."""
    return expr[0] if isinstance(expr, tuple) and expr else ""


def subterms(expr: Expr) -> Iterator[Expr]:
    yield expr
    if isinstance(expr, tuple):
        for child in expr:
            yield from subterms(child)


def numeral(value: int) -> str:
    return str(value) if value >= 0 else f"(- {-value})"


def integer(expr: Expr) -> int | None:
    """The value of a numeral or a negated numeral."""
    match expr:
        case str() if expr.isdigit():
            return int(expr)
        case ("-", str(digits)) if digits.isdigit():
            return -int(digits)
    return None
