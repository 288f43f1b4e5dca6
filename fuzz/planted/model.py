"""The planted model. A symbol gets its value when a term first uses it."""

from fractions import Fraction
from random import Random

from fuzz.planted import sorts
from fuzz.planted.sorts import BOOL, DECLARED, INT, REAL, Sort, Table, array, bag_of, set_of
from fuzz.planted.values import Domains, Function, Value

BASICS = ("division", "products", "arrays", "sums", "quantifiers", "sets", "bags", "stars", "functions")
SHAPES = ("declared", "definitions", "nesting", "mishaps")
ADDITIONS = ("reals", "datatypes", "recursion", "dialect", "images", "triggers", "indices", "universe")
FEATURES = (*BASICS, *SHAPES, *ADDITIONS)
INTEGERS = (-2, -1, 0, 0, 0, 1, 1, 1, 2, 2, 3, 3, 4, 5, 7, 9)


class Model(Domains):
    def __init__(self, rng: Random, features: frozenset[str]) -> None:
        super().__init__(rng.randint(1, 3))
        self.rng = rng
        self.features = features
        self.declarations = [(frozenset(names.split()), text) for names, text in sorts.DECLARATIONS]
        self._symbols: dict[object, tuple[str, Value]] = {}
        self._open: dict[str, Value] = {}
        self._names = 0
        self.scalars = [INT, INT, INT, BOOL]
        self.indices = [INT] * 5 + [BOOL] * self.has("nesting")
        if self.has("declared"):
            self.scalars.append(DECLARED)
            self.indices += [DECLARED] * 4
        further = [REAL] * 2 * self.has("reals") + rng.sample(sorts.DATATYPES, 2) * self.has("datatypes")
        self.scalars += further
        if self.has("indices"):
            self.indices += [*further, rng.choice([array(BOOL, BOOL), array(INT, INT), set_of(INT)])] * 2
        self.tables = self._draw_tables()
        self.sorts = self.scalars + self.tables

    def _draw_tables(self) -> list[Table]:
        choice = self.rng.choice
        index = choice(self.indices)
        tables = []
        if self.has("arrays") or self.has("sums"):
            tables += [array(index, INT), array(choice([index, INT]), choice(self.scalars))]
        if self.has("sets"):
            tables += [set_of(choice([index, choice(self.indices)]))] * 2
        if self.has("bags"):
            tables += [bag_of(choice([index, choice(self.indices)]))] * 2
        if self.has("nesting") and tables:
            tables.append(array(choice(self.indices), choice(tables)))
        return tables

    def has(self, feature: str) -> bool:
        return feature in self.features

    def name(self, prefix: str) -> str:
        self._names += 1
        return f"{prefix}{self._names}"

    def declare(self, name: str, text: str) -> None:
        self.declarations.append((frozenset([name]), text))

    def constant(self, sort: Sort, number: int) -> tuple[str, Value]:
        if (sort, number) not in self._symbols:
            self.plant(sort, number, self.value(sort))
        return self._symbols[sort, number]

    def plant(self, sort: Sort, number: int, value: Value) -> str:
        name = self.name(sort.kind[0].lower())
        self.declare(name, f"(declare-const {name} {sort.text})")
        self._symbols[sort, number] = name, value
        return name

    def function(self, parameters: tuple[Sort, ...], result: Sort) -> tuple[str, Value]:
        """The value is curried."""
        if (parameters, result) not in self._symbols:
            name = self.name("f")
            self.declare(name, f"(declare-fun {name} ({' '.join(p.text for p in parameters)}) {result.text})")
            curried = result
            for parameter in reversed(parameters):
                curried = array(parameter, curried)
            self._symbols[parameters, result] = name, self.value(curried)
        return self._symbols[parameters, result]

    def left_open(self, what: str, sort: Sort) -> Value:
        """The model's choice where the language makes none, as for a division by zero."""
        if what not in self._open:
            self._open[what] = self.value(sort)
        return self._open[what]

    def value(self, sort: Sort) -> Value:
        rng = self.rng
        if sort is INT:
            return rng.choice(INTEGERS)
        if sort is BOOL:
            return rng.random() < 0.5
        if sort is REAL:
            return Fraction(rng.choice(INTEGERS), rng.choice((1, 1, 2, 3)))
        if isinstance(sort, Table):
            return self._table(sort)
        if sort is DECLARED:
            return rng.randrange(self.declared)
        name = rng.choice([*sort.constructors])
        return (name, *(self.value(field) for _, field in sort.constructors[name]))

    def _table(self, sort: Table) -> Function:
        rng = self.rng
        blank = sort.kind != "Array" or (sort.element in (INT, BOOL, REAL) and rng.random() < 0.6)
        default = 0 if blank else self.value(sort.element)
        elements = [self.value(sort.element) for _ in range(rng.randrange(4))]
        if sort.kind != "Array":
            elements = [True if sort.kind == "Set" else abs(element) for element in elements]
        if sort.index is not INT:
            return self.lookup(sort.index, [(self.value(sort.index), e) for e in elements], default)
        runs = [(start := self.value(INT), start + rng.choice((1, 1, 2, 4, 9)), e) for e in elements]

        def read(index: Value) -> Value:
            for start, end, element in runs:
                if start <= index < end:
                    return element
            return default

        return read
