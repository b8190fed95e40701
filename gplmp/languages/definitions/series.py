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
    Rule,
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

#: The side of each of Mathematica's directions. It is 0 for a limit from both sides.
_DIRECTIONS = {'"FromAbove"': 1, "-1": 1, '"FromBelow"': -1, "1": -1, '"TwoSided"': 0, "Reals": 0}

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
        return _function(node) not in ("Normal", "SeriesCoefficient", "Limit", "DerivativeAtZero")

    return next(filter(None, map(_variable_of, descend(root, is_open))), None)


def _bound_symbol(forest: Forest, node: Node, variable: Symbol) -> Symbol:
    name, taken = variable.name.rstrip(EARLIER) + BOUND, symbols_in(node)
    while name in taken:
        name += BOUND
    return forest.symbol(variable.position, name)


def _renamed(forest: Forest, node: Apply, variable: Symbol) -> tuple[Node, ...]:
    bound = {variable.name: _bound_symbol(forest, node, variable)}
    return forest.substituted(node, bound).operands[1:]


def _infinity_sign(point: Node) -> int:
    """+1 for Infinity, -1 for -Infinity, and 0 for any other point."""
    factors = point.operands if isinstance(point, Product) else (point,)
    numbers = [x.integer() for x in factors if isinstance(x, Number)]
    if is_named(factors[-1], "Infinity") and len(numbers) == len(factors) - 1:
        return 1 if not numbers else -1 if numbers == [-1] else 0
    return 0


def _is_zero(point: Node) -> bool:
    return isinstance(point, Number) and not point.value


def _moved(forest: Forest, formula: Node, variable: Symbol, point: Node) -> tuple[Node, Symbol]:
    """``formula`` in a bound variable that is 0 at ``point``, and that variable."""
    position, small = formula.position, _bound_symbol(forest, List(0, (formula, point)), variable)
    if sign := _infinity_sign(point):
        value = forest.product(
            position, [forest.fraction(position, sign), forest.inverse(position, small)]
        )
    else:
        value = small if _is_zero(point) else forest.sum(position, [point, small])
    return forest.substituted(formula, {variable.name: value}), small


def _distance(forest: Forest, variable: Symbol, point: Node) -> Node:
    """The bound variable of :func:`_moved`, in terms of ``variable``."""
    position = variable.position
    if sign := _infinity_sign(point):
        return forest.product(
            position, [forest.fraction(position, sign), forest.inverse(position, variable)]
        )
    return forest.sum(position, [variable, forest.negative(position, point)])


def _about_zero(forest: Forest, node: Node) -> tuple[Node, Node] | None:
    """For f(formula, {x, point, n}): the same about 0, and the value of its new variable."""
    if not isinstance(node, Apply) or len(node.arguments) != 2:
        return None
    formula, where = node.arguments
    if not isinstance(where, List) or len(where.operands) < 3:
        return None
    variable, point, *rest = where.operands
    if not isinstance(variable, Symbol) or _is_zero(point):
        return None
    formula, small = _moved(forest, formula, variable, point)
    where = forest.listed(where.position, [small, forest.fraction(where.position, 0), *rest])
    return forest.rebuilt(node, [node.head, formula, where]), _distance(forest, variable, point)


def _with_bound_variable(forest: Forest, node: Apply) -> Node:
    if moved := _about_zero(forest, node):
        return moved[0]
    where = node.arguments[1] if node.arguments[1:] else None
    variable = where.operands[0] if isinstance(where, List) and where.operands else where
    if not isinstance(variable, Symbol) or variable.name.endswith(BOUND):
        return node
    return forest.rebuilt(node, [node.head, *_renamed(forest, node, variable)])


def _normal(forest: Forest, node: Apply) -> Node:
    """Normal(series) becomes Normal(series in a bound variable, the value of its variable)."""
    if len(node.arguments) != 1:
        return node
    (series,) = node.arguments
    if _function(series) == "Series" and (moved := _about_zero(forest, series)):
        return forest.rebuilt(node, [node.head, *moved])
    variable = series_variable(series)
    if variable is None:
        return series
    return forest.rebuilt(node, [node.head, *_renamed(forest, node, variable), variable])


def _limit(forest: Forest, node: Apply) -> Node:
    """Limit(f, x -> point, Direction -> d) becomes Limit(f in a bound variable, that, the side)."""
    formula, *rest = node.arguments
    if rest and isinstance(rest[0], Symbol):
        return _with_bound_variable(forest, node)
    rules = [x.operands for x in rest if isinstance(x, Rule)]
    side: int | None = 0
    if len(rules) == 2:
        side = _DIRECTIONS.get(rules[1][1].tag()) if is_named(rules[1][0], "Direction") else None
    variable, point = rules[0] if rules else (None, node)
    if not (isinstance(variable, Symbol) and len(rules) == len(rest) <= 2 and side is not None):
        return Refusal(
            node.position,
            "gplmp reads Limit[f, x -> point], for a symbol x that the text does not assign, and "
            'with no option but Direction -> "FromAbove" or "FromBelow"',
        )
    formula, small = _moved(forest, formula, variable, point)
    side = 1 if _infinity_sign(point) else side
    return forest.rebuilt(node, [node.head, formula, small, forest.fraction(node.position, side)])


def derivative(forest: Forest, node: Apply) -> Apply | None:
    """D[f, x, {y, n}, ...] in terms of DerivativeAtZero, or None if it has no such form."""
    found: Apply | None = None
    for where in node.arguments[1:]:
        is_listed = isinstance(where, List) and len(where.operands) == 2
        variable, order = where.operands if is_listed else (where, forest.fraction(0, 1))
        if not isinstance(variable, Symbol):
            return None
        formula, small = _moved(forest, found or node.arguments[0], variable, variable)
        found = forest.named(node.position, "DerivativeAtZero", formula, small, order)
    return found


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
        return Refusal(node.position, f"{node.name} needs a polynomial, a symbol and a power")
    if kind_of(node.arguments[0], variable.name) == OTHER:
        return Refusal(
            node.position,
            f"{node.name} does not expand a function, and this is not a polynomial in "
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
        case "Limit":
            return _limit(forest, node)
        case "Coefficient":
            return _coefficient(forest, node)
        case "SeriesCoefficient":
            return _with_bound_variable(forest, node)
    return node
