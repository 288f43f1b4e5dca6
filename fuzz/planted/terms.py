"""Random terms of any sort, each with its meaning in the planted model."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from fuzz.planted.model import INTEGERS, Model
from fuzz.planted.sorts import BOOL, INT, REAL, Sort
from fuzz.planted.values import UndefinedError, Value, literal

# The values of the bound variables, from the outermost in.
Environment: TypeAlias = tuple[Value, ...]


class Term(NamedTuple):
    text: str
    at: Callable[[Environment], Value]


Rule: TypeAlias = Callable[["Draw", Sort], Term]
# For each kind of sort: the rules, each with the features that it needs.
RULES: dict[str, list[tuple[frozenset[str], Rule]]] = {}
KINDS = "Bool Int Real U Datatype Array Set Bag"


def rule(kinds: str, needs: str = "", weight: int = 1) -> Callable[[Rule], Rule]:
    def register(function: Rule) -> Rule:
        for kind in kinds.split():
            RULES.setdefault(kind, []).extend([(frozenset(needs.split()), function)] * weight)
        return function

    return register


def fixed(text: str, value: Value) -> Term:
    return Term(text, lambda _: value)


def number(value: int) -> Term:
    return fixed(literal(INT, value), value)


def call(operator: str, meaning: Callable[..., Value], *arguments: Term) -> Term:
    text = f"({operator} {' '.join([argument.text for argument in arguments])})"
    if len(arguments) == 2:
        left, right = arguments[0].at, arguments[1].at
        return Term(text, lambda env: meaning(left(env), right(env)))
    return Term(text, lambda env: meaning(*[argument.at(env) for argument in arguments]))


class Draw:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.rng = model.rng
        self.depth = 0
        # How to read each bound variable, and the sort of that reading.
        self.scope: list[tuple[Sort, Term]] = []
        # Set while a term is drawn again from the same random choices, to make a near miss of it.
        self.twin = 0
        # Picks the shape that most bodies of this script have: a fault often needs one shape twice.
        self.favourite = self.rng.random()
        # The closed terms of sort `Bool` or `Int`, with the text of their values.
        self.known: dict[str, str] = {}
        self._seen: dict[Sort, list[Term]] = {}
        self._rules: dict[str, list[Rule]] = {}

    def chance(self, probability: float) -> bool:
        return self.rng.random() < probability

    def term(self, sort: Sort) -> Term:
        if self.depth <= 0 or self.chance(0.2):
            return self.leaf(sort)
        if sort.kind not in self._rules:
            self._rules[sort.kind] = [r for needs, r in RULES[sort.kind] if needs <= self.model.features]
        return self.by(self.rng.choice(self._rules[sort.kind]), sort)

    def by(self, chosen: Rule, sort: Sort) -> Term:
        """A closed term is evaluated at once, and replaced by a leaf if that fails."""
        self.depth -= 1
        try:
            term = chosen(self, sort)
            if self.scope:
                return term
            value = term.at(())
        except UndefinedError:
            return self.leaf(sort)
        finally:
            self.depth += 1
        if sort is INT or sort is BOOL:
            self.known[term.text] = literal(sort, value)
        self._seen.setdefault(sort, []).append(fixed(term.text, value))
        return self._seen[sort][-1]

    def leaf(self, sort: Sort) -> Term:
        luck, pick = self.rng.random(), int(self.rng.random() * 720)
        if luck < 0.6 and (bound := [term for other, term in self.scope if other is sort]):
            return bound[pick % len(bound)]
        if luck > 0.95 and (seen := self._seen.get(sort)):
            return seen[pick % len(seen)]
        if sort is INT and pick % 7 < 3:
            return number(INTEGERS[pick % len(INTEGERS)] + (self.twin if pick % 5 < 2 else 0))
        if sort is REAL and pick % 7 < 3:
            value = self.model.value(REAL)
            return fixed(literal(REAL, value), value)
        return self.constant(sort, pick)

    def constant(self, sort: Sort, pick: int) -> Term:
        return fixed(*self.model.constant(sort, pick % (3 if sort is INT else 2)))

    def variable(self, sort: Sort, offset: int = 0) -> Term:
        """The next variable to be bound. Its name is its level, so that equal bodies are equal text."""
        level = len(self.scope) + offset
        return Term(f"v{level}", lambda env: env[level])

    def under(self, bound: list[tuple[Sort, Term]], body: Callable[[], Term]) -> Term:
        """`at` gives a function of the bound variables."""
        level = len(self.scope)
        self.scope += bound
        try:
            text, at = body()
        finally:
            del self.scope[level:]
        padding = (None,) * level  # A closed term is evaluated in the empty environment.
        return Term(text, lambda env: lambda *values: at((env + padding)[:level] + values))

    def function(self, index: Sort, body: Callable[[Term], Term]) -> Term:
        variable = self.variable(index)
        text, at = self.under([(index, variable)], lambda: body(variable))
        return Term(f"(lambda (({variable.text} {index.text})) {text})", at)

    def closed(self, body: Callable[[], Term]) -> Term:
        """Draws as if no variable were bound."""
        scope, self.scope = self.scope, []
        try:
            text, at = body()
        finally:
            self.scope = scope
        return fixed(text, at(()))

    def around(self, variable: Term, sort: Sort) -> Term:
        """The variable, or now and then any term that may hold it."""
        if self.chance(0.6):
            return variable
        if sort is not INT or self.chance(0.4):
            return self.term(sort)
        shift = self.term(INT) if self.chance(0.4) else self.leaf(INT)
        if self.chance(0.5):
            return call("+", lambda a, b: a + b, variable, shift)
        return call("-", lambda a, b: a - b, shift, variable)

    def index(self, sort: Sort) -> Term:
        bound = [term for other, term in self.scope if other is sort]
        return self.around(self.rng.choice(bound), sort) if bound else self.term(sort)

    def truth(self) -> Term:
        return self.term(BOOL)
