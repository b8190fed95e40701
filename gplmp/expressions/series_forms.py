"""Trees as series in one variable, and the forms that write series out: O, Series, SeriesData."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Protocol

from gplmp.core.errors import InputError, LimitError, UndefinedError
from gplmp.core.limits import MAX_SERIES_TERMS
from gplmp.evaluation.gpls_of_a_call import Job
from gplmp.expressions import regularized_calls
from gplmp.functions import argument_forms, series_arithmetic
from gplmp.functions.argument_forms import Value, integer, operand
from gplmp.functions.laurent import NIL, Laurent, TooShallowError, stays_real
from gplmp.functions.series_arithmetic import Operand
from gplmp.languages.definitions.series import BOUND, series_variable
from gplmp.languages.tree import Call, List, Node, Power, Symbol, descend
from gplmp.numbers.drift import Sided
from gplmp.numbers.exact import rational

_FIRST_DEPTH = 8
#: How many leading terms of a divisor may cancel before it is taken to vanish.
_MOST_CANCELLED = 40


class Values(Protocol):
    """What gives trees their values."""

    job: Job
    seed: Laurent | None

    def value(self, node: Node) -> Value: ...

    def seeded(self, variable: str, depth: int) -> Values: ...

    def at_generic_points(self, node: Node, find: Callable[[Values], float]) -> list[float]: ...


def expanded(scope: Values, node: Node, variable: str, order: int | None) -> Laurent:
    """``node`` through the power ``order``, or as far as it is determined, if that is finite."""
    depth = first = _FIRST_DEPTH if order is None else max(order, 0) + _FIRST_DEPTH - 2
    while depth <= MAX_SERIES_TERMS:
        try:
            x = operand(scope.seeded(variable, depth).value(node))
        except TooShallowError:
            if depth > first + _MOST_CANCELLED:
                raise UndefinedError(
                    f"division by zero: the first {depth} terms of a series vanish"
                ) from None
            depth += _FIRST_DEPTH
            continue
        if isinstance(x, Sided):
            return Laurent.seed(variable, depth).constant(x)
        if x.variable != variable:
            raise InputError(f"the value is a series in {x.variable}, not in {variable}")
        wanted = min(x.limit, x.degree + 1 if order is None else order + 1)
        if x.order >= wanted or wanted == math.inf:
            return x
        depth += int(wanted - x.order) + 1
    raise LimitError(f"a series is past the limit of {MAX_SERIES_TERMS:,} terms")


def powers(x: Laurent, order: int | None) -> range:
    """The powers to give of ``x``. If it has no term among them, that is one, for a 0."""
    if order is None and x.order < x.limit:
        raise InputError(
            f"the series in {x.variable} does not end: say how far to go with --order "
            "(in Python, order=)"
        )
    if order is not None:
        top = int(min(order, x.limit - 1))
    elif x.limit < math.inf:
        top = int(x.limit) - 1
    else:
        top = x.low + len(x.terms) - 1 if x.terms else 0
    return range(min(x.low, top) if x.terms else top, top + 1)


def _variable(node: Node) -> str:
    if not isinstance(node, Symbol):
        raise InputError("the variable of a series must be a symbol that has no value")
    return node.name


def _about_zero(scope: Values, node: Node) -> None:
    if scope.value(node) != NIL:
        raise InputError("gplmp expands only about 0")


def _range(scope: Values, node: Call) -> tuple[str, int]:
    """The variable and power in f(x, {eps, 0, n}), or in f(x, eps, n)."""
    argument_forms.count(node.operands, 2, 3)
    where = node.operands[1]
    if not isinstance(where, List):
        return _variable(where), integer(scope.value(node.operands[2])) if node.operands[2:] else 1
    if len(where.operands) != 3 or node.operands[2:]:
        raise InputError(f"{node.name} takes one variable, as {{eps, 0, n}}")
    _about_zero(scope, where.operands[1])
    return _variable(where.operands[0]), integer(scope.value(where.operands[2]))


def _series(scope: Values, node: Call) -> Laurent:
    variable, order = _range(scope, node)
    return expanded(scope, node.operands[0], variable, order).truncated(order + 1)


def _coefficient(scope: Values, node: Call) -> Sided:
    variable, power = _range(scope, node)
    x = expanded(scope, node.operands[0], variable, power)
    if power >= x.limit:
        raise InputError(f"the input does not determine {variable.rstrip(BOUND)}^{power}")
    return regularized_calls.coefficient(x, power)


def _seed(scope: Values, variable: str) -> Laurent:
    return Laurent.seed(variable, scope.seed.depth if scope.seed else _FIRST_DEPTH)


def _series_data(scope: Values, node: Call) -> Laurent:
    argument_forms.count(node.operands, 6)
    _about_zero(scope, node.operands[1])
    low, order, denominator = (integer(scope.value(x)) for x in node.operands[3:])
    listed = scope.value(node.operands[2])
    if denominator != 1 or not isinstance(listed, list):
        raise InputError("SeriesData needs a list of coefficients, and integer powers")
    terms, seed = argument_forms.scalars(listed), _seed(scope, _variable(node.operands[0]))
    is_real = all(stays_real(term) for term in terms)
    return seed.like(low, terms, order, order, is_real=is_real)


def _order_term(scope: Values, node: Call, exponent: int = 1) -> Laurent:
    argument_forms.count(node.operands, 1)
    name = next((x for x in descend(node.operands[0]) if isinstance(x, Symbol)), None)
    if name is None and scope.seed is None:
        raise InputError("the argument of O must be a power of the expansion variable")
    variable = scope.seed.variable if name is None and scope.seed else _variable(name or node)
    order = expanded(scope, node.operands[0], variable, None).low * exponent
    return _seed(scope, variable).like(order, [], order, order, is_real=True)


def power_of_order_term(scope: Values, node: Power) -> Laurent | None:
    """O[eps]^n and 1/O[eps] are notation: they are O(eps^n) and O(1/eps)."""
    base, exponent = node.operands
    if not isinstance(base, Call) or base.name != "O":
        return None
    return _order_term(scope, base, integer(scope.value(exponent)))


def _is_truncation(node: Node) -> bool:
    return isinstance(node, Call) and node.name in ("O", "Series", "SeriesData")


def _known_terms(scope: Values, node: Node, variable: str) -> Laurent:
    """The series of ``node``, cut where it ends as a formula in the other variables.

    At one point it may end elsewhere: (1 + eps + O(eps^2)) (x/eps + 1) ends at O(eps), but at x = 0
    it seems to go on to O(eps^2).
    """
    series = expanded(scope, node, variable, None)
    if all(x is node for x in descend(node) if _is_truncation(x)):
        return series

    def limit_in(generic: Values) -> float:
        return expanded(generic, node, variable, None).limit

    limit = min(scope.at_generic_points(node, limit_in))
    if limit > series.limit:
        raise InputError(
            "where the series in Normal ends depends on whether one of its coefficients is 0: "
            "write Normal[Series[..., {eps, 0, n}]] around a formula with no series in it"
        )
    return series.truncated(limit)


def _normal(scope: Values, node: Call) -> Operand:
    """Normal(series, value): the known terms, with ``value`` for the series' variable."""
    variable = series_variable(node.operands[0]) if len(node.operands) == 2 else None
    if variable is None:
        raise InputError("Normal takes one argument, and only within an expression")
    x = _known_terms(scope, node.operands[0], variable.name)
    at = operand(scope.value(node.operands[1]))
    terms = [
        series_arithmetic.multiply(
            x[k], series_arithmetic.power(at, Sided(rational(k)), scope.job.judge)
        )
        if k
        else x[k]
        for k in powers(x, None)
    ]
    return series_arithmetic.add(*terms)


FORMS: dict[str, Callable[[Values, Call], Value]] = {
    "O": _order_term,
    "Series": _series,
    "SeriesData": _series_data,
    "SeriesCoefficient": _coefficient,
    "Normal": _normal,
}


def has_own_variable(node: Node) -> bool:
    """Whether the operands of ``node`` are evaluated as series, in a scope of their own."""
    return isinstance(node, Call) and node.name in FORMS and node.name != "SeriesData"
