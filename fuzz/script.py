"""What a script asks: the declarations and formulas in scope at each check."""

from collections.abc import Iterator
from dataclasses import dataclass

from fuzz.sexpr import Expr, Script, head

CHECKS = ("check-sat", "check-sat-assuming")

# Z3's and CVC4's names for cvc5's set operators.
SPELLINGS = {
    "Set": ("FiniteSet",),
    "set.member": ("set.in", "member"),
    "set.inter": ("set.intersect", "intersection"),
    "set.minus": ("set.difference", "setminus"),
    "set.card": ("set.size", "card"),
    "set.empty": ("emptyset",),
    "set.singleton": ("singleton",),
    "set.insert": ("insert",),
    "set.union": ("union",),
    "set.subset": ("subset",),
}
STANDARD_NAMES = {other: name for name, others in SPELLINGS.items() for other in others}


class UnsupportedError(Exception):
    """The script is ill-formed, or outside what an oracle can judge."""


@dataclass(frozen=True)
class Query:
    declarations: Script
    formulas: Script


def respell(expr: Expr, names: dict[str, str]) -> Expr:
    if isinstance(expr, str):
        return names.get(expr, expr)
    return tuple(respell(child, names) for child in expr)


def queries(script: Script) -> Iterator[Query]:
    """One self-contained query for each check, so that no oracle has to be incremental."""
    scopes: list[list[Expr]] = [[]]
    for command in script:
        match respell(command, STANDARD_NAMES):
            case ("push", str(levels)):
                scopes += [[] for _ in range(int(levels))]
            case ("pop", str(levels)):
                if not 0 < int(levels) < len(scopes):
                    raise UnsupportedError("pop below the first level")
                del scopes[-int(levels) :]
            case ("check-sat",):
                yield in_scope(scopes, ())
            case ("check-sat-assuming", tuple(assumptions)):
                yield in_scope(scopes, assumptions)
            case ("set-logic" | "set-info" | "set-option" | "exit", *_):
                pass
            case other:
                scopes[-1].append(other)


def in_scope(scopes: list[list[Expr]], assumptions: Script) -> Query:
    commands = [command for scope in scopes for command in scope]
    return Query(
        tuple(command for command in commands if head(command) != "assert"),
        tuple(command[1] for command in commands if head(command) == "assert") + assumptions,
    )
