"""Random terms from templates, and the problems made of them."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from random import Random

from fuzz.sexpr import numeral

HOLE = re.compile(r"\{(\w+)\}")
CONNECTIVES = (
    "(or {Literal} {Literal})",
    "(or {Literal} {Literal} {Literal})",
    "(or (and {Literal} {Literal}) {Literal})",
    "(=> {Literal} {Literal})",
    "(not (and {Literal} {Literal}))",
    "(xor {Literal} {Literal})",
    "(= {Literal} {Literal})",
    "(ite {Literal} {Literal} {Literal})",
)


@dataclass(frozen=True)
class Problem:
    """A header, and a source of formulas of which about `size` are as often satisfiable as not."""

    header: list[str]
    formula: Callable[[], str]
    size: int


class Grammar:
    """A template's `{Name}` is filled from the leaves or rules of `Name`; repeating one weights it.

    `Atom` is what formulas are made of. Terms are reused now and then, since conflicts need sharing.
    """

    def __init__(self, rng: Random) -> None:
        self.rng = rng
        self.header: list[str] = []
        self._leaves: dict[str, list[str]] = defaultdict(list)
        self._rules: dict[str, list[str]] = defaultdict(list)
        self._made: dict[tuple[str, int], list[str]] = defaultdict(list)
        self.leaves("Order", "<", "<=", ">", ">=")
        self.leaves("Compare", "<", "<=", ">", ">=", "=", "=")

    def leaves(self, name: str, *templates: str) -> None:
        self._leaves[name] += templates

    def rules(self, name: str, *templates: str) -> None:
        self._rules[name] += templates

    def some_rules(self, name: str, *templates: str) -> None:
        """Add a random non-empty part: a script that lacks some features goes deeper into the rest."""
        self.rules(name, *self.rng.sample(templates, self.rng.randint(1, len(templates))))

    def numerals(self, name: str, *values: int) -> None:
        self.leaves(name, *map(numeral, values))

    def constants(self, name: str, prefix: str, count: int, sort: str = "") -> list[str]:
        symbols = [f"{prefix}{number}" for number in range(count)]
        self.header += [f"(declare-const {symbol} {sort or name})" for symbol in symbols]
        self.leaves(name, *symbols)
        return symbols

    def require(self, formula: str) -> None:
        self.header.append(f"(assert {self.fill(formula, 0)})")

    def chance(self, probability: float) -> bool:
        return self.rng.random() < probability

    def fill(self, template: str, depth: int) -> str:
        return HOLE.sub(lambda hole: self.term(hole[1], depth), template)

    def term(self, name: str, depth: int) -> str:
        if name == "Literal":
            atom = self.term("Atom", depth)
            return f"(not {atom})" if self.chance(0.35) else atom
        leaves, rules = self._leaves[name], self._rules[name]
        if leaves and (depth <= 0 or not rules or self.chance(0.3)):
            return self.fill(self.rng.choice(leaves), 0)
        made = self._made[name, depth]
        if made and self.chance(0.05 if name == "Atom" else 0.25):
            return self.rng.choice(made)
        made.append(self.fill(self.rng.choice(rules), depth - 1))
        return made[-1]

    def problem(self, size: int, depth: int, structure: float = 0.5) -> Problem:
        """Formulas with atoms of at most `depth` levels; the share `structure` has connectives."""

        def formula() -> str:
            template = self.rng.choice(CONNECTIVES) if self.chance(structure) else "{Literal}"
            return self.fill(template, self.rng.randint(max(1, depth - 1), depth))

        return Problem(self.header, formula, size)
