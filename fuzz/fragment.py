"""Whether Summit promises to decide a query. In doubt it does not, so a reported `unknown` is a fault."""

from fuzz.script import Query
from fuzz.sexpr import Expr, head, subterms

POWER_ATOMS = ("int.power-contains", "int.star-contains")
SUMS_OF_VALUES = ("array.sum", "bag.card", *POWER_ATOMS)
QUANTIFIERS = ("forall", "exists")
BINDERS = ("lambda", *QUANTIFIERS)
COMPARISONS = ("=", "distinct", "<", "<=", ">", ">=")


def is_decided(query: Query) -> bool:
    scalars = {d[1] for d in query.declarations if head(d) == "declare-const" and isinstance(d[2], str)}
    terms = [term for formula in query.formulas for term in subterms(formula)]
    if any(head(term) in QUANTIFIERS and not is_pointwise(term) for term in terms):
        return False
    if any(negates_power(formula, positive=True) for formula in query.formulas):
        return False
    if any(head(term) in POWER_ATOMS and mentions(term[1], scalars) for term in terms):
        return False
    has_sum = any(head(term) in SUMS_OF_VALUES for term in terms)
    return not (has_sum and any(has_parameter(term, scalars) for term in terms))


def is_pointwise(quantifier: Expr) -> bool:
    """The generators call the variables of other quantifiers `x` and `y`."""
    return all(variable[0] not in ("x", "y") for variable in quantifier[1])


def mentions(expr: Expr, scalars: set[Expr]) -> bool:
    """Abstract values such as `@U_0` count too: they are symbols from outside."""
    return any(term in scalars or term[:1] == "@" for term in subterms(expr) if isinstance(term, str))


def has_parameter(term: Expr, scalars: set[Expr]) -> bool:
    match term:
        case (("as", "const", _), value):
            return mentions(value, scalars)
        case (binder, ((index, _),), body) if binder in BINDERS:
            return occurs_beside_index(body, index, scalars)
    return False


def occurs_beside_index(body: Expr, index: Expr, scalars: set[Expr]) -> bool:
    if isinstance(body, str):
        return mentions(body, scalars)
    if head(body) in COMPARISONS and index in body:
        return False
    return any(occurs_beside_index(child, index, scalars) for child in body)


def negates_power(formula: Expr, *, positive: bool) -> bool:
    match formula:
        case ("not", inner):
            return negates_power(inner, positive=not positive)
        case ("and" | "or", *parts):
            return any(negates_power(part, positive=positive) for part in parts)
        case ("=>", premise, conclusion):
            return negates_power(("or", ("not", premise), conclusion), positive=positive)
        case (atom, _, *arguments) if atom in POWER_ATOMS and positive:
            formula = tuple(arguments)
    return any(term in POWER_ATOMS for term in subterms(formula))
