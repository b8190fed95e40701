"""The forms that take a series apart. Their variable is renamed, so that no value can reach it."""

from __future__ import annotations

from gplmp.languages.forest import Forest
from gplmp.languages.spellings import EARLIER, FUNCTIONS, IDENTITIES
from gplmp.languages.tree import (
    Apply,
    Call,
    List,
    Node,
    Number,
    Power,
    Product,
    Refusal,
    Sum,
    Symbol,
    descend,
    innermost_first,
    is_named,
    name_applied,
    symbols_in,
)

#: Ends the name of a variable that a series binds.
BOUND = "$"

# What a tree is as a function of one variable. Each kind includes those before it, but the last.
CONSTANT, MONOMIAL, EXPANDED, POLYNOMIAL, OTHER, SERIES = range(6)


def _function(node: Node) -> str | None:
    return node.name if isinstance(node, Call) else FUNCTIONS.get(name_applied(node))


def _variable_of(node: Node) -> Symbol | None:
    """The variable of O(x), Series(f, {x, 0, n}) or SeriesData(x, ...)."""
    name = _function(node)
    arguments = node.arguments if isinstance(node, Apply) else node.operands
    if name not in ("O", "Series", "SeriesData") or not arguments:
        return None
    where = arguments[1] if name == "Series" and arguments[1:] else arguments[0]
    return next((x for x in descend(where) if isinstance(x, Symbol)), None)


def series_variable(root: Node) -> Symbol | None:
    """The variable of the series that ``root`` is. One that a form has taken apart is none."""

    def is_open(node: Node) -> bool:
        return _function(node) not in ("Normal", "SeriesCoefficient")

    return next(filter(None, map(_variable_of, descend(root, is_open))), None)


def _renamed(forest: Forest, node: Apply, variable: Symbol) -> tuple[Node, ...]:
    name, taken = variable.name.rstrip(EARLIER) + BOUND, symbols_in(node)
    while name in taken:
        name += BOUND
    bound = {variable.name: forest.symbol(variable.position, name)}
    return forest.substituted(node, bound).operands[1:]


def _with_bound_variable(forest: Forest, node: Apply) -> Node:
    where = node.arguments[1] if node.arguments[1:] else None
    variable = where.operands[0] if isinstance(where, List) and where.operands else where
    if not isinstance(variable, Symbol) or variable.name.endswith(BOUND):
        return node
    return forest.rebuilt(node, [node.head, *_renamed(forest, node, variable)])


def _normal(forest: Forest, node: Apply) -> Node:
    """Normal(series) becomes Normal(series in a bound variable, the value of its variable)."""
    if len(node.arguments) != 1:
        return node
    variable = series_variable(node.arguments[0])
    if variable is None:
        return node.arguments[0]
    return forest.rebuilt(node, [node.head, *_renamed(forest, node, variable), variable])


def _kind_of_power(highest: int, exponent: int | None) -> int:
    """``exponent`` is None if it is a number but no integer."""
    if highest == SERIES:
        return SERIES
    if exponent is None:
        return OTHER
    if highest == MONOMIAL:
        return MONOMIAL
    return max(highest, POLYNOMIAL) if exponent >= 0 else OTHER


def _kind_of_call(node: Node, kinds: list[int]) -> int:
    name, highest = name_applied(node), max(kinds)
    if name.lower() == "expand" and highest <= POLYNOMIAL:
        return min(highest, EXPANDED)
    if name in IDENTITIES:  # Simplify and the like may factor what was expanded.
        return highest if name in ("N", "evalf") else max(highest, POLYNOMIAL)
    if _function(node) == "Normal":
        return EXPANDED if kinds[1:] == [CONSTANT, MONOMIAL] else OTHER
    return SERIES if highest == SERIES and _function(node) is not None else OTHER


def _kind(node: Node, kinds: list[int], variable: str) -> int:
    """``kinds`` are those of its operands."""
    highest = max(kinds, default=CONSTANT)
    if is_named(node, variable):
        return MONOMIAL
    if highest == CONSTANT:
        return CONSTANT
    if (own := _variable_of(node)) is not None:
        return SERIES if own.name == variable else OTHER
    if isinstance(node, Sum):
        return max(highest, EXPANDED)
    if isinstance(node, Product):
        return POLYNOMIAL if highest == EXPANDED else highest
    if isinstance(node, Power) and isinstance(node.operands[1], Number):
        return _kind_of_power(highest, node.operands[1].integer())
    return _kind_of_call(node, kinds)


def kind_of(root: Node, variable: str) -> int:
    kinds: dict[Node, int] = {}
    for node in innermost_first(root, kinds):
        kinds[node] = _kind(node, [kinds[x] for x in node.operands], variable)
    return kinds[root]


def _coefficient(forest: Forest, node: Apply) -> Node:
    """It does not expand a function, so it is a series' coefficient only for a polynomial."""
    if len(node.arguments) not in (2, 3) or not isinstance(variable := node.arguments[1], Symbol):
        return Refusal(node.position, f"{node.name} takes a polynomial, a symbol and a power")
    if kind_of(node.arguments[0], variable.name) == OTHER:
        return Refusal(
            node.position,
            f"{node.name} does not expand a function, and this is no polynomial in "
            f"{variable.name}. For a term of its series, write SeriesCoefficient",
        )
    return _with_bound_variable(
        forest, forest.named(node.position, "SeriesCoefficient", *node.arguments)
    )


def bound(forest: Forest, node: Apply) -> Node:
    """A call of one of ``spellings.SERIES_FORMS``, with its variable bound."""
    match FUNCTIONS[node.name]:
        case "Normal":
            return _normal(forest, node)
        case "Coefficient":
            return _coefficient(forest, node)
        case "SeriesCoefficient":
            return _with_bound_variable(forest, node)
    return node
