"""Make a failing script small: drop commands, then replace terms by their parts."""

import time
from collections.abc import Callable, Iterator

from fuzz.sexpr import Expr, Script, head, subterms

BINDERS = ("lambda", "forall", "exists", "let")
VARIADIC = ("and", "or", "+", "distinct")


def simpler(term: Expr) -> Iterator[Expr]:
    """Smaller terms, the boldest first. Ill-sorted ones are among them; they fail in another way."""
    if isinstance(term, str) or head(term) in ("as", "_"):
        return
    first = 2 if head(term) in BINDERS else 1
    if first == 1:
        yield from term[1:]
    yield from ("true", "false", "0")
    if head(term) in VARIADIC and len(term) > 3:
        yield from (term[:at] + term[at + 1 :] for at in range(1, len(term)))
    for at in range(first, len(term)):
        yield from ((*term[:at], child, *term[at + 1 :]) for child in simpler(term[at]))


def simpler_commands(command: Expr) -> Iterator[Expr]:
    match command:
        case ("assert", formula):
            yield from (("assert", smaller) for smaller in simpler(formula))
        case ("check-sat-assuming", tuple(assumptions)):
            yield ("check-sat",)
            for at, assumption in enumerate(assumptions):
                before, after = assumptions[:at], assumptions[at + 1 :]
                yield ("check-sat-assuming", before + after)
                yield from (("check-sat-assuming", (*before, new, *after)) for new in simpler(assumption))


def shrink(script: Script, still_fails: Callable[[Script], bool], seconds: float) -> Script:
    deadline = time.monotonic() + seconds

    def fails(candidate: Script) -> bool:
        return time.monotonic() < deadline and still_fails(candidate)

    previous: Script = ()
    while script != previous:
        previous = script
        script = drop_commands(script, fails)
        for at in range(len(script)):
            while time.monotonic() < deadline:
                candidates = ((*script[:at], new, *script[at + 1 :]) for new in simpler_commands(script[at]))
                smaller = next(filter(fails, candidates), None)
                if smaller is None:
                    break
                script = smaller
    return script


def drop_commands(script: Script, fails: Callable[[Script], bool]) -> Script:
    width = max(1, len(script) // 2)
    while width:
        for start in reversed(range(0, len(script), width)):
            candidate = script[:start] + script[start + width :]
            names = {
                c[1] for c in script[start : start + width] if str(head(c)).startswith(("declare", "define"))
            }
            if names.isdisjoint(subterms(candidate)) and fails(candidate):
                script = candidate
        width //= 2
    return script
