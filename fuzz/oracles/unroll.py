"""The whole language, translated cell by cell into QF_UFLIA.

A model of the translation and its `restrictions` is always a model of the query. `exactness` says when
the converse holds.
"""

from collections.abc import Iterable
from itertools import pairwise, product

from fuzz.fragment import COMPARISONS, POWER_ATOMS
from fuzz.oracles import reachable
from fuzz.oracles.cells import LAST, BoundIndex, Scalar, Table, all_of, any_of, cells_of
from fuzz.script import Query, UnsupportedError
from fuzz.sexpr import Expr, head, numeral, show, subterms

Value = Scalar | Table | BoundIndex
Scope = dict[Expr, Value]

ARITHMETIC = ("+", "-", "*", "div", "mod", "abs")
LOGIC = ("not", "and", "or", "xor", "=>", *COMPARISONS)
POINTWISE = {
    "set.union": "(or {0} {1})",
    "set.inter": "(and {0} {1})",
    "set.minus": "(and {0} (not {1}))",
    "set.filter": "(and {0} {1})",
    "bag.union_disjoint": "(+ {0} {1})",
    "bag.union_max": "(ite (< {0} {1}) {1} {0})",
    "bag.inter_min": "(ite (< {0} {1}) {0} {1})",
    "bag.difference_subtract": "(ite (< {0} {1}) 0 (- {0} {1}))",
    "bag.difference_remove": "(ite (= {1} 0) {0} 0)",
    "bag.setof": "(ite (= {0} 0) 0 1)",
    "bag.filter": "(ite {0} {1} 0)",
}
EVERYWHERE = {
    "set.subset": "(=> {0} {1})",
    "set.is_empty": "(not {0})",
    "set.all": "(=> {1} {0})",
    "bag.subbag": "(<= {0} {1})",
    "bag.all": "(=> (> {1} 0) {0})",
}
ZERO: dict[Expr, str] = {"Int": "0", "Bool": "false"}


def shape(sort: Expr) -> tuple[Expr, Expr]:
    """The index and element sorts of an array, set or bag."""
    return sort[1], "Bool" if sort[0] == "Set" else "Int" if sort[0] == "Bag" else sort[2]


def is_range_guarded(quantifier: Expr, name: Expr, body: Expr) -> bool:
    match (
        body[1] if quantifier == "forall" and head(body) == "=>" else body if quantifier == "exists" else ""
    ):
        case ("and", ("<=", _, above), ("<" | "<=", below, _), *_):
            return above == name == below
    return False


class Unrolling:
    def __init__(self, query: Query) -> None:
        self.preamble: list[str] = []
        self.finite_sums: list[str] = []
        self.restrictions: list[str] = []
        # What must follow from the query for the restrictions to lose no model.
        self.obligations: list[str] = []
        self.index_sorts: set[Expr] = set()
        self.used_tables: set[Expr] = set()
        self.sees_beyond_window = False
        self._declared = {d[1]: d for d in query.declarations}
        self._elements = {d[1] for d in query.declarations if head(d) == "declare-sort"}
        self._symbols: dict[Expr, Scalar | Table] = {}
        self._functions: set[str] = set()
        for term in subterms(query.declarations + query.formulas):
            match term:
                case ("Array", sort, _) | ("Set" | "Bag", sort) | (_, ((_, sort),), _) if (
                    sort in self._elements
                ):
                    self._elements.remove(sort)
                    self.index_sorts.add(sort)
        self.preamble += [f"(declare-sort {sort} 0)" for sort in sorted(map(show, self._elements))]
        for name in sorted(map(show, self.index_sorts)):
            self.preamble.append(f"(declare-const size!{name} Int)(assert (> size!{name} 0))")
        self.formulas = [self.scalar(formula, {}).text for formula in query.formulas]
        self._bound_universes()

    def _z3_sort(self, sort: Expr) -> str:
        return "Int" if sort in self.index_sorts else show(sort)

    def _named(self, text: str, sort: Expr) -> str:
        """A short name for `text`, which keeps the translation linear in size."""
        if len(text) < 40:
            return text
        name = f"t!{len(self.preamble)}"
        self.preamble.append(f"(define-fun {name} () {self._z3_sort(sort)} {text})")
        return name

    def _table(self, index: Expr, element: Expr, values: Iterable[str]) -> Table:
        return Table(index, element, tuple(self._named(value, element) for value in values))

    def _unknown(self, name: str, sort: Expr, arguments: list[Scalar]) -> Scalar:
        if name not in self._functions:
            self._functions.add(name)
            domain = " ".join(self._z3_sort(argument.sort) for argument in arguments)
            self.preamble.append(f"(declare-fun {name} ({domain}) {self._z3_sort(sort)})")
        text = f"({name} {' '.join(argument.text for argument in arguments)})" if arguments else name
        if sort in self.index_sorts:
            self.preamble.append(f"(assert (and (<= 0 {text} {LAST}) (< {text} size!{sort})))")
        return Scalar(text, sort)

    def _unknown_table(self, name: str, sort: Expr) -> Table:
        index, element = shape(sort)
        values = []
        for number, cell in enumerate(cells_of(index)):
            values.append(self._unknown(f"{name}!{number}", element, []).text)
            if sort[0] == "Bag":
                self.preamble.append(f"(assert (>= {values[-1]} 0))")
            if sort[0] != "Array" and cell.length is None:
                self.preamble.append(f"(assert (= {values[-1]} {ZERO[element]}))")
        return Table(index, element, tuple(values))

    def _symbol(self, name: Expr) -> Scalar | Table:
        if name not in self._symbols:
            match self._declared.get(name, name):
                case ("declare-const", str(symbol), str(sort)):
                    self._symbols[name] = self._unknown(symbol, sort, [])
                case ("declare-const", str(symbol), sort):
                    self._symbols[name] = self._unknown_table(symbol, sort)
                case ("declare-fun", str(symbol), (index,), element):
                    self._symbols[name] = self._unknown_table(symbol, ("Array", index, element))
                case ("as", "set.universe", sort):
                    self._symbols[name] = self._unknown_table(f"universe!{sort[1]}", sort)
                case _:
                    raise UnsupportedError(show(name))
        value = self._symbols[name]
        if isinstance(value, Table) and value.index == "Int":
            self.used_tables.add(name)
        return value

    def _bound_universes(self) -> None:
        for name in list(self._symbols):
            universe = ("as", "set.universe", self._declared.get(name, "...")[2])
            if universe in self._symbols:
                self.formulas.append(self.scalar(("set.subset", name, universe), {}).text)

    def scalar(self, term: Expr, scope: Scope) -> Scalar:
        value = self.value(term, scope)
        if not isinstance(value, Scalar):
            raise UnsupportedError(f"not a scalar: {show(term)}")
        return value

    def table(self, term: Expr, scope: Scope) -> Table:
        value = self.value(term, scope)
        if not isinstance(value, Table):
            raise UnsupportedError(f"not a table: {show(term)}")
        return value

    def position(self, term: Expr, scope: Scope) -> Scalar:
        """An index that no long cell may hold, since it would tell that cell's indices apart."""
        value = self.value(term, scope)
        if isinstance(value, BoundIndex):
            return Scalar(cells_of(value.sort)[value.number].position, value.sort)
        if isinstance(value, Table):
            raise UnsupportedError(f"not an index: {show(term)}")
        if value.sort == "Int":
            singles = (cell.position for cell in cells_of("Int") if cell.length == 1)
            self.restrictions.append(any_of(f"(= {value.text} {single})" for single in singles))
            self.obligations.append(f"(<= 0 {value.text} {LAST})")
        return value

    def _read(self, table: Table, index: Expr, scope: Scope) -> Scalar:
        if isinstance(bound := scope.get(index), BoundIndex):
            return Scalar(table.values[bound.number], table.element)
        at, text = self.position(index, scope).text, table.values[0]
        for cell, value in zip(cells_of(table.index), table.values, strict=True):
            if cell.length == 1:
                text = f"(ite (= {at} {cell.position}) {value} {text})"
        return Scalar(self._named(text, table.element), table.element)

    def _write(self, table: Table, index: Expr, new: str, scope: Scope) -> Table:
        at = self.position(index, scope).text
        pairs = zip(cells_of(table.index), table.values, strict=True)
        values = (f"(ite (= {at} {cell.position}) {new} {old})" for cell, old in pairs)
        return self._table(table.index, table.element, values)

    def _zip(self, template: str, element: Expr, tables: list[Table]) -> Table:
        rows = zip(*(table.values for table in tables), strict=True)
        return self._table(tables[0].index, element, (template.format(*row) for row in rows))

    def _constant(self, index: Expr, element: Expr, text: str) -> Table:
        return Table(index, element, (text,) * len(cells_of(index)))

    def _everywhere(self, holds: Table, *, guarded: bool = False) -> Scalar:
        self.sees_beyond_window |= not guarded
        pairs = zip(cells_of(holds.index), holds.values, strict=True)
        return Scalar(all_of(f"(=> {cell.present} {value})" for cell, value in pairs), "Bool")

    def _total(self, table: Table, bounds: list[Expr], scope: Scope) -> Scalar:
        self.sees_beyond_window |= not bounds
        ends = [self.position(bound, scope).text for bound in bounds]
        parts = []
        for cell, value in zip(cells_of(table.index), table.values, strict=True):
            amount = f"(ite {value} 1 0)" if table.element == "Bool" else value
            counts = (
                f"(and (<= {ends[0]} {cell.position}) (< {cell.position} {ends[1]}))"
                if ends
                else cell.present
            )
            if cell.length is not None:
                parts.append(f"(ite {counts} (* {cell.length} {amount}) 0)")
            elif not ends:
                self.finite_sums.append(f"(=> {counts} (= {amount} 0))")
        return Scalar(self._named(f"(+ {' '.join(parts)})", "Int"), "Int")

    def _function_of(self, name: str, sort: Expr, table: Table) -> Scalar:
        self.sees_beyond_window = True
        pairs = zip(cells_of(table.index), table.values, strict=True)
        arguments = [f"(ite {cell.present} {value} {ZERO[table.element]})" for cell, value in pairs]
        return self._unknown(name, sort, [Scalar(argument, table.element) for argument in arguments])

    def _choose(self, table: Table) -> Scalar:
        chosen = self._function_of(f"choose!{table.index}!{table.element}", table.index, table)
        members = [
            (cell.position, f"(and {cell.present} (distinct {value} {ZERO[table.element]}))")
            for cell, value in zip(cells_of(table.index), table.values, strict=True)
        ]
        is_member = any_of(f"(and (= {chosen.text} {position}) {member})" for position, member in members)
        self.preamble.append(f"(assert (=> {any_of(member for _, member in members)} {is_member}))")
        return chosen

    def _power(self, summand: Expr, arguments: list[Expr], scope: Scope, *, star: bool) -> Scalar:
        def confined(term: Expr, low: int, high: int) -> str:
            text = self.scalar(term, scope).text
            self.restrictions.append(f"(<= {numeral(low)} {text} {high})")
            self.obligations.append(self.restrictions[-1])
            return text

        reach = reachable.REACH[len(summand[1])]
        bindings = [] if star else [f"(k {confined(arguments.pop(0), -1, reachable.MOST_SUMMANDS)})"]
        bindings += [
            f"(u{number} {confined(total, -reach, reach)})" for number, total in enumerate(arguments)
        ]
        bound = {binding[0] for binding in summand[1]}
        names = [name for name in self._declared if name not in bound and name in subterms(summand)]
        texts = [confined(name, 0, reachable.MOST_PARAMETER) for name in names]
        cases = []
        for values in product(range(reachable.MOST_PARAMETER + 1), repeat=len(names)):
            table = reachable.membership(summand, tuple(zip(names, values, strict=True)), star=star)
            fixed = [f"(= {text} {value})" for text, value in zip(texts, values, strict=True)]
            cases.append(all_of([*fixed, f"(let ({' '.join(bindings)}) {table})"]))
        return Scalar(any_of(cases), "Bool")

    def value(self, term: Expr, scope: Scope) -> Value:
        match term:
            case "true" | "false":
                return Scalar(show(term), "Bool")
            case str() if term.isdigit():
                return Scalar(term, "Int")
            case str() | ("as", "set.universe", _):
                return scope[term] if term in scope else self._symbol(term)
            case ("lambda", ((name, sort),), body):
                numbers = range(len(cells_of(sort)))
                values = [self.scalar(body, scope | {name: BoundIndex(sort, number)}) for number in numbers]
                return self._table(sort, values[0].sort, (value.text for value in values))
            case ("forall" | "exists" as quantifier, ((name, _),) as binding, body):
                holds = self.table(
                    ("lambda", binding, body if quantifier == "forall" else ("not", body)), scope
                )
                everywhere = self._everywhere(holds, guarded=is_range_guarded(quantifier, name, body))
                return everywhere if quantifier == "forall" else Scalar(f"(not {everywhere.text})", "Bool")
            case (atom, summand, *arguments) if atom in POWER_ATOMS:
                return self._power(summand, arguments, scope, star=atom == "int.star-contains")
            case (str(operator), *arguments) if operator in (*ARITHMETIC, *LOGIC, "ite"):
                return self._core(operator, arguments, scope)
            case (str(name), argument) if name in self._declared:
                if isinstance(self._declared[name][2][0], str):
                    return self._read(self.table(name, {}), argument, scope)
                return self._function_of(name, self._declared[name][3], self.table(argument, scope))
        return self._array(term, scope) or self._collection(term, scope)

    def _core(self, operator: str, arguments: list[Expr], scope: Scope) -> Value:
        bound = sum(isinstance(scope.get(argument), BoundIndex) for argument in arguments)
        values: list[Value]
        if operator in COMPARISONS and bound == 1:
            values = [self.position(argument, scope) for argument in arguments]
        else:
            values = [self.value(argument, scope) for argument in arguments]
        scalars = [value for value in values if isinstance(value, Scalar)]
        tables = [value for value in values if isinstance(value, Table)]
        if len(scalars) == len(values):
            sort = scalars[1].sort if operator == "ite" else "Int" if operator in ARITHMETIC else "Bool"
            return Scalar(f"({operator} {' '.join(scalar.text for scalar in scalars)})", sort)
        if operator == "ite" and len(tables) == 2:
            return self._zip(f"(ite {scalars[0].text} {{0}} {{1}})", tables[0].element, tables)
        if operator == "=" and len(tables) == len(values):
            equal = (self._everywhere(self._zip("(= {0} {1})", "Bool", [*pair])) for pair in pairwise(tables))
            return Scalar(all_of(each.text for each in equal), "Bool")
        raise UnsupportedError(f"these arguments of {operator}")

    def _array(self, term: Expr, scope: Scope) -> Value | None:
        match term:
            case ("select", table, index) | ("set.member" | "bag.count", index, table):
                return self._read(self.table(table, scope), index, scope)
            case ("store", table, index, element):
                return self._write(self.table(table, scope), index, self.scalar(element, scope).text, scope)
            case (("as", "const", sort), element):
                return self._constant(*shape(sort), self.scalar(element, scope).text)
            case (("_", "map", str(operator) | (str(operator), _, _)), *arguments):
                template = f"({operator} {' '.join(['{}'] * len(arguments))})"
                tables = [self.table(argument, scope) for argument in arguments]
                return self._zip(template, "Int" if operator in ARITHMETIC else "Bool", tables)
            case ("array.sum" | "array.count" | "set.card" | "bag.card", table, *bounds):
                return self._total(self.table(table, scope), bounds, scope)
        return None

    def _collection(self, term: Expr, scope: Scope) -> Value:
        match term:
            case (str(operator), *arguments) if operator in POINTWISE:
                tables = [self.table(argument, scope) for argument in arguments]
                return self._zip(POINTWISE[operator], tables[-1].element, tables)
            case (str(operator), *arguments) if operator in EVERYWHERE:
                tables = [self.table(argument, scope) for argument in arguments]
                return self._everywhere(self._zip(EVERYWHERE[operator], "Bool", tables))
            case ("as", "set.empty" | "bag.empty", sort):
                index, element = shape(sort)
                return self._constant(index, element, ZERO[element])
            case ("set.singleton", member):
                empty = self._constant(self.scalar(member, scope).sort, "Bool", "false")
                return self._write(empty, member, "true", scope)
            case ("bag", member, count):
                empty = self._constant(self.scalar(member, scope).sort, "Int", "0")
                return self._write(
                    empty, member, self.scalar(("ite", (">", count, "0"), count, "0"), scope).text, scope
                )
            case ("set.choose" | "bag.choose", table):
                return self._choose(self.table(table, scope))
            case ("set.complement", table):
                universe = ("as", "set.universe", ("Set", self.table(table, scope).index))
                return self.value(("set.minus", universe, table), scope)
        return self.value(expand(term), scope)


def expand(term: Expr) -> Expr:
    """A derived operator, in terms of others."""
    match term:
        case ("set.insert", rest):
            return rest
        case ("set.insert", member, *rest):
            return ("set.union", ("set.singleton", member), ("set.insert", *rest))
        case ("set.range", low, high):
            return ("lambda", (("at!", "Int"),), ("<=", low, "at!", high))
        case ("set.is_singleton", table):
            return ("=", ("set.card", table), "1")
        case ("bag.member", member, table):
            return (">", ("bag.count", member, table), "0")
        case ("set.some" | "bag.some" as some, ("lambda", binding, body), table):
            return ("not", (f"{some[:3]}.all", ("lambda", binding, ("not", body)), table))
    raise UnsupportedError(show(term))
