"""The kinds of script: what generates each, and which oracle judges it."""

from collections.abc import Callable
from dataclasses import dataclass
from random import Random

from fuzz.generators import arithmetic, arrays, collections, equality, power, quantifiers, sums
from fuzz.generators.grammar import Problem
from fuzz.generators.sessions import many_checks, single_check
from fuzz.oracles.expect import Oracle, by_both, by_cvc5, by_multiplicities, by_unrolling, by_z3
from fuzz.script import SPELLINGS, respell
from fuzz.sexpr import Script, parse

Generator = Callable[[Random], Problem]


@dataclass(frozen=True)
class Kind:
    generators: list[Generator]
    oracle: Oracle
    incremental: bool = False
    round_trip: bool = False

    def script(self, rng: Random) -> Script:
        problem = rng.choice(self.generators)(rng)
        commands = many_checks(rng, problem) if self.incremental else single_check(problem)
        script = parse("\n".join(["(set-logic ALL)", *commands]))
        if rng.random() < 0.2:
            names = {name: rng.choice(others) for name, others in SPELLINGS.items()}
            return tuple(respell(command, names) for command in script)
        return script


STANDARD: dict[str, Generator] = {
    "bool": equality.boolean,
    "uf": equality.functions,
    "uf-finite": equality.finite_models,
    "uf-diamonds": equality.diamonds,
    "idl": arithmetic.differences,
    "lia": arithmetic.structured,
    "lia-ite": arithmetic.ite_trees,
    "lia-div": arithmetic.division,
    "lia-big": arithmetic.big_numbers,
    "lia-unbounded": arithmetic.conjunctions,
    "lia-pb": arithmetic.pseudo_boolean,
    "lia-definitions": arithmetic.definitions,
    "lia-schedules": arithmetic.schedules,
    "chains": arithmetic.chains,
    "uflia": arithmetic.with_functions,
    "arrays": arrays.arrays,
    "reals": quantifiers.reals,
    "datatypes": quantifiers.datatypes,
}
UNROLLED: dict[str, Generator] = {
    "ranges": sums.ranges,
    "sums": sums.unbounded,
    "finite-sorts": sums.finite_sorts,
    "parameters": sums.with_parameters,
    "power": power.positive,
    "power-negated": power.any_polarity,
    "mixed": collections.mixture,
}
COLLECTIONS: dict[str, Generator] = {"sets": collections.sets, "bags": collections.bags}
EXTENDED = [*UNROLLED.values(), *COLLECTIONS.values()]

STANDARD_KINDS = {
    **{name: Kind([generator], by_z3) for name, generator in STANDARD.items()},
    "incremental": Kind([*STANDARD.values()], by_z3, incremental=True),
    "models": Kind([*STANDARD.values()], by_z3, round_trip=True),
}
EXTENSION_KINDS = {
    "quantifiers": Kind([quantifiers.over_declared_sorts, quantifiers.over_integers], by_both),
    "maps": Kind([arrays.maps], by_z3),
    **{name: Kind([generator], by_unrolling) for name, generator in UNROLLED.items()},
    **{name: Kind([generator], by_cvc5) for name, generator in COLLECTIONS.items()},
    "power-large": Kind([power.large_totals], by_multiplicities),
    "mixed-incremental": Kind(EXTENDED, by_unrolling, incremental=True),
    "mixed-models": Kind(EXTENDED, by_unrolling, round_trip=True),
}
KINDS = STANDARD_KINDS | EXTENSION_KINDS
GROUPS = {"all": [*KINDS], "standard": [*STANDARD_KINDS], "extensions": [*EXTENSION_KINDS]}
