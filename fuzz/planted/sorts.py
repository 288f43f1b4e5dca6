"""The sorts that scripts draw from."""

from dataclasses import dataclass, field
from functools import cache


@dataclass(eq=False)
class Sort:
    text: str
    kind: str
    # For a datatype: each constructor with its selectors. The first constructor is not recursive.
    constructors: dict[str, list[tuple[str, "Sort"]]] = field(default_factory=dict)


@dataclass(eq=False, kw_only=True)
class Table(Sort):
    """An array, a set or a bag. A value is a function from indices to elements."""

    index: Sort
    element: Sort


BOOL = Sort("Bool", "Bool")
INT = Sort("Int", "Int")
REAL = Sort("Real", "Real")
DECLARED = Sort("U", "U")
COLOR = Sort("Color", "Datatype", {"red": [], "green": [], "blue": []})
OPTION = Sort("(Option Bool)", "Datatype", {"none": [], "some": [("it", BOOL)]})
PAIR = Sort("Pair", "Datatype", {"pair": [("fst", INT), ("snd", BOOL)]})
TUPLE = Sort(
    "(Tuple Bool Int)", "Datatype", {"tuple": [("(_ tuple.select 0)", BOOL), ("(_ tuple.select 1)", INT)]}
)
CHAIN = Sort("Chain", "Datatype")
CHAIN.constructors = {"stop": [], "link": [("hd", INT), ("tl", CHAIN)]}


@cache
def array(index: Sort, element: Sort) -> Table:
    return Table(f"(Array {index.text} {element.text})", "Array", index=index, element=element)


@cache
def set_of(member: Sort) -> Table:
    return Table(f"(Set {member.text})", "Set", index=member, element=BOOL)


@cache
def bag_of(member: Sort) -> Table:
    return Table(f"(Bag {member.text})", "Bag", index=member, element=INT)


VAULT = Sort("Vault", "Datatype", {"shut": [], "vault": [("held", array(INT, INT)), ("tag", COLOR)]})
DATATYPES = [COLOR, OPTION, PAIR, TUPLE, CHAIN, CHAIN, VAULT]

# Each with the names that it introduces.
DECLARATIONS = [
    ("U", "(declare-sort U 0)"),
    ("Color red green blue", "(declare-datatype Color ((red) (green) (blue)))"),
    ("Option none some it", "(declare-datatype Option (par (T) ((none) (some (it T)))))"),
    ("Pair pair fst snd", "(declare-datatypes ((Pair 0)) (((pair (fst Int) (snd Bool)))))"),
    ("Chain stop link hd tl", "(declare-datatype Chain ((stop) (link (hd Int) (tl Chain))))"),
    (
        "Vault shut vault held tag",
        "(declare-datatype Vault ((shut) (vault (held (Array Int Int)) (tag Color))))",
    ),
]
