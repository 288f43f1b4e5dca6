"""Scripts in which every check that counts is satisfiable."""

import re
from dataclasses import dataclass
from enum import Enum, auto
from random import Random

from fuzz.planted import binders
from fuzz.planted.model import ADDITIONS, FEATURES, Model
from fuzz.planted.sorts import BOOL, DECLARED, INT
from fuzz.planted.terms import Draw, Term
from fuzz.planted.values import literal

NAME = re.compile(r"[\w.]+")
# Each is rejected, and the second command of a pair must not give the name its built-in meaning.
REJECTED = [
    "(assert (> undeclared 0))",
    "(assert (+ 1 2))",
    "(pop 99)",
    "(declare-fun card (Missing) Int) (assert (< (card (set.singleton 1)) 0))",
    "(define-fun singleton ((x Int)) Int true) (assert (= (singleton 1) (singleton 2)))",
    "(define-fun-rec member ((x Int)) Bool missing) (assert (member 1 (as set.empty (Set Int))))",
]
ABSTRACT = "(check-sat-assuming ((distinct (as @U_0 U) (as @U_1 U) (as @U_2 U) (as @U_3 U))))"


class Role(Enum):
    TRUE = auto()  # holds in the model, or says nothing
    CHECK = auto()  # must not be `unsat`
    FREE = auto()  # any response will do, but it must leave no trace


@dataclass(frozen=True)
class Step:
    role: Role
    text: str


@dataclass(frozen=True)
class Planted:
    declarations: list[tuple[frozenset[str], str]]
    steps: list[Step]
    # Closed terms, with the text of their values.
    known: dict[str, str]

    def lines(self) -> list[Step]:
        """The steps, after the declarations that they need."""
        used = set(NAME.findall(" ".join(step.text for step in self.steps)))
        needed = []
        for names, text in reversed(self.declarations):
            if not names.isdisjoint(used):
                needed.append(Step(Role.TRUE, text))
                used.update(NAME.findall(text))
        return [*reversed(needed), *self.steps]


def stated(draw: Draw, term: Term, *, is_number: bool) -> str:
    value = term.at(())
    if not is_number:
        return term.text if value else f"(not {term.text})"
    relation = draw.rng.choice(("=", "=", "=", "=", "<=", ">="))
    return f"({relation} {term.text} {literal(INT, value)})"


def truths(draw: Draw) -> list[str]:
    """A true formula, and perhaps a second that differs from it in a few leaves."""
    model, luck = draw.model, draw.rng.random()
    draw.depth = draw.rng.choice((2, 2, 3, 3, 4))
    is_number = luck < 0.45

    def formula() -> str:
        if luck < 0.3 and model.has("sums"):
            term = draw.by(binders.total, INT)
        elif luck > 0.8 and model.has("sums"):
            term = draw.by(binders.fact, BOOL)
        elif 0.45 < luck < 0.6 and model.has("stars"):
            term = draw.by(binders.power, BOOL)
        elif 0.6 < luck < 0.7 and model.has("quantifiers"):
            term = draw.by(binders.over_tables, BOOL)
        else:
            draw.depth += 1
            while (term := draw.term(INT if is_number else BOOL)).text[0] != "(" and draw.chance(0.9):
                pass
            draw.depth -= 1
        return stated(draw, term, is_number=is_number)

    if draw.chance(0.7):
        return [formula()]
    seed, pair = draw.rng.getrandbits(32), []
    for draw.twin in (1, 0):
        draw.rng = Random(seed)
        pair.append(formula())
    draw.rng = model.rng
    return pair


def planted(seed: int, without: frozenset[str]) -> Planted:
    rng = Random(seed)
    # A script with few features goes deeper into each.
    share = rng.choice((0.15, 0.3, 0.5))
    chosen = {name for name in FEATURES if rng.random() < share * (0.7 if name in ADDITIONS else 1)}
    model = Model(rng, frozenset(chosen | ({"sums"} if rng.random() < 0.4 else set())) - without)
    draw, steps, levels = Draw(model), [], 0
    if model.has("sums") and model.has("products") and rng.random() < 0.4:
        steps += [Step(Role.TRUE, f"(assert {formula})") for formula in binders.uniform_run(draw)]
    if model.has("sums") and rng.random() < (0.7 if steps else 0.15):
        steps.append(Step(Role.TRUE, f"(assert {binders.floor(draw)})"))
    is_session = rng.random() < 0.2
    for _ in range(rng.randint(1, 5)):
        steps += [Step(Role.TRUE, f"(assert {formula})") for formula in truths(draw)]
        if not is_session:
            continue
        luck = rng.random()
        if luck < 0.25:
            is_pop = levels > 0 and rng.random() < 0.6
            levels += -1 if is_pop else 1
            steps.append(Step(Role.FREE, "(pop 1)" if is_pop else "(push 1)"))
        elif luck < 0.5:
            steps.append(Step(Role.CHECK, f"(check-sat-assuming ({' '.join(truths(draw))}))"))
        elif luck < 0.8:
            detour = rng.choice(
                ["(check-sat-assuming ((not {})))", "(push 1) (assert (not {})) (check-sat) (pop 1)"]
            )
            steps.append(Step(Role.FREE, detour.format(truths(draw)[0])))
        elif not model.has("mishaps"):
            steps.append(Step(Role.CHECK, "(check-sat)"))
        elif luck < 0.9 and DECLARED in model.scalars:
            steps.append(Step(Role.FREE, ABSTRACT))
        else:
            steps.append(Step(Role.FREE, rng.choice(REJECTED)))
    return Planted(model.declarations, [*steps, Step(Role.CHECK, "(check-sat)")], draw.known)
