"""The oracles: each gives the answers that it cannot rule out."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import Enum

from fuzz.oracles.cells import all_of
from fuzz.oracles.exactness import is_exact
from fuzz.oracles.multiplicities import without_power_atoms
from fuzz.oracles.peers import ask_cvc5, ask_z3, text_of
from fuzz.oracles.unroll import Unrolling
from fuzz.script import Query, UnsupportedError


class Answer(Enum):
    SAT = "sat"
    UNSAT = "unsat"
    INFINITE = "infinite sums"


Expected = frozenset[Answer]
Oracle = Callable[[Query], Expected]

EITHER = frozenset([Answer.SAT, Answer.UNSAT])


@contextmanager
def reading() -> Iterator[None]:
    """The translations check no sorts, so an ill-formed term, as shrinking makes them, fails somewhere."""
    try:
        yield
    except (LookupError, ValueError, ZeroDivisionError) as error:
        raise UnsupportedError(f"ill-formed: {error!r}") from error


def allowed_by(answer: str) -> Expected:
    return EITHER if answer == "unknown" else frozenset([Answer(answer)])


def by_z3(query: Query) -> Expected:
    return allowed_by(ask_z3(text_of(query)))


def by_both(query: Query) -> Expected:
    """Either peer's answer counts, unless the other contradicts it."""
    return by_z3(query) & allowed_by(ask_cvc5(text_of(query))) or EITHER


def by_multiplicities(query: Query) -> Expected:
    with reading():
        linear = without_power_atoms(query)
    return by_z3(linear)


def by_unrolling(query: Query) -> Expected:
    with reading():
        unrolling = Unrolling(query)
    conditions = all_of(dict.fromkeys(unrolling.restrictions + unrolling.finite_sums))
    background = f"{''.join(unrolling.preamble)}(assert {conditions})"
    answer = ask_z3(f"{background}(assert {all_of(unrolling.formulas)})")
    if answer == "sat":
        return allowed_by(answer)
    exact = answer == "unsat" and is_exact(query, unrolling)
    if unrolling.finite_sums and (finite := ask_z3(background)) != "sat":
        return frozenset([Answer.INFINITE] if exact and finite == "unsat" else Answer)
    return allowed_by("unsat" if exact else "unknown")


def by_cvc5(query: Query) -> Expected:
    """cvc5 gives up on many satisfiable queries that have a small model, so unrolling goes first."""
    small = by_unrolling(query)
    return small if len(small) == 1 else allowed_by(ask_cvc5(text_of(query)))
