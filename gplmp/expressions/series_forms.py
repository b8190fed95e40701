"""The forms that write series out or take them apart: O, Series, SeriesData, Normal, Limit, D."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction

from gplmp.core.errors import InputError, UndefinedError
from gplmp.evaluation.limits import JUMP
from gplmp.expressions.expanding import (
    FIRST_DEPTH,
    Values,
    by_logarithm,
    coefficient_of,
    diverging_terms,
    expanded,
    limit_of,
    shown,
    terms_of,
)
from gplmp.functions import argument_forms
from gplmp.functions.argument_forms import Value, integer, operand, scalar
from gplmp.functions.elementary_series import log, power
from gplmp.functions.laurent import NIL, Laurent, Operand, Reality, Traits, reality_of
from gplmp.functions.leading_terms import is_zero, leading_number, side_of_values
from gplmp.functions.series_arithmetic import add, multiply, negate, whole
from gplmp.languages.definitions.series import series_variable
from gplmp.languages.tree import Call, List, Node, Power, Symbol, descend
from gplmp.numbers import arithmetic as ar
from gplmp.numbers.drift import Sided
from gplmp.numbers.exact import rational


def _variable(node: Node) -> str:
    if not isinstance(node, Symbol):
        raise InputError("the variable of a series must be a symbol that has no value")
    return node.name


def _about_zero(scope: Values, node: Node) -> None:
    if (isinstance(node, Symbol) and node.name == "Infinity") or scope.value(node) != NIL:
        raise InputError(
            "a series that stands alone must be about 0. Take its Normal or a SeriesCoefficient, "
            "or leave it out and move the point, as in --at x=1-h --series h"
        )


def _range(scope: Values, node: Call, most: int = 3) -> tuple[str, tuple[Node, ...]]:
    """The variable and what follows the point in f(x, {eps, 0, n}), or in f(x, eps, n)."""
    argument_forms.count(node.operands, 2, 3)
    where = node.operands[1]
    if not isinstance(where, List):
        return _variable(where), node.operands[2:]
    if not 3 <= len(where.operands) <= most or node.operands[2:]:
        raise InputError(f"{node.name} accepts one variable, as {{eps, 0, n}}")
    _about_zero(scope, where.operands[1])
    return _variable(where.operands[0]), where.operands[2:]


def _series(scope: Values, node: Call, is_mirrored: bool = False) -> Laurent:
    variable, rest = _range(scope, node)
    order = integer(scope.value(rest[0])) if rest else 1
    x = expanded(scope, node.operands[0], variable, order, is_mirrored)
    return x.truncated(order + 1 / x.split)


def _half_integer(value: Value) -> Fraction:
    halves = whole(add(scalar(value), scalar(value)))
    if halves is None:
        raise InputError("a power in a series must be an integer or a half-integer")
    return Fraction(halves, 2)


def _coefficient(scope: Values, node: Call) -> Operand:
    """A fourth entry of the range is the power of the logarithm."""
    variable, rest = _range(scope, node, 4)
    exponent = _half_integer(scope.value(rest[0])) if rest else Fraction(1)
    x = expanded(scope, node.operands[0], variable, math.ceil(exponent))
    if rest[1:]:
        return coefficient_of(x, exponent, integer(scope.value(rest[1])))
    step = exponent * x.split
    if step % 1 == 0 and not all(
        is_zero(c, scope.job.judge) for c in by_logarithm(x, int(step))[1:]
    ):
        name = shown(variable)
        raise UndefinedError(
            f"the coefficient of {name}^{exponent} has powers of log({name}): choose the power k "
            f"with SeriesCoefficient(..., {{{name}, 0, {exponent}, k}})"
        )
    return coefficient_of(x, exponent, 0)


def _seed(scope: Values, variable: str) -> Laurent:
    seed = scope.seeded(variable, scope.seed.depth if scope.seed else FIRST_DEPTH).seed
    assert seed is not None
    return seed


def _unknown_from(seed: Laurent, exponent: Fraction) -> Laurent:
    steps = exponent.numerator
    return seed.monomial(exponent).like(steps, [], steps, steps, Traits(Reality.STAYS))


def _series_data(scope: Values, node: Call) -> Operand:
    argument_forms.count(node.operands, 6)
    _about_zero(scope, node.operands[1])
    low, order, denominator = (integer(scope.value(x)) for x in node.operands[3:])
    listed = scope.value(node.operands[2])
    if denominator not in (1, 2) or not isinstance(listed, list):
        raise InputError(
            "SeriesData needs a list of coefficients, and integer or half-integer powers"
        )
    terms, seed = argument_forms.operands(listed), _seed(scope, _variable(node.operands[0]))
    if denominator == 1 and all(isinstance(term, Sided) for term in terms):
        reality = min(map(reality_of, terms), default=Reality.STAYS)
        return seed.like(low, terms, order, order, Traits(reality))
    powers = (seed.monomial(Fraction(k, denominator)) for k in range(low, low + len(terms)))
    return add(*map(multiply, terms, powers), _unknown_from(seed, Fraction(order, denominator)))


def _order_term(scope: Values, node: Call, exponent: Fraction = Fraction(1)) -> Laurent:
    argument_forms.count(node.operands, 1)
    name = next((x for x in descend(node.operands[0]) if isinstance(x, Symbol)), None)
    if name is None and scope.seed is None:
        raise InputError("the argument of O must be a power of the expansion variable")
    variable = scope.seed.variable if name is None and scope.seed else _variable(name or node)
    x = expanded(scope, node.operands[0], variable, None)
    order = Fraction(x.low, x.split) * exponent
    return _unknown_from(_seed(scope, variable), Fraction(math.floor(2 * order), 2))


def power_of_order_term(scope: Values, node: Power) -> Laurent | None:
    """O[eps]^n and 1/O[eps] are notation: they are O(eps^n) and O(1/eps)."""
    base, exponent = node.operands
    if not isinstance(base, Call) or base.name != "O":
        return None
    return _order_term(scope, base, _half_integer(scope.value(exponent)))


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
        x = expanded(generic, node, variable, None)
        return x.limit / x.split

    limit = min(scope.at_generic_points(node, limit_in))
    if limit > series.limit / series.split:
        raise InputError(
            "where the series in Normal ends depends on whether one of its coefficients is 0: "
            "write Normal[Series[..., {eps, 0, n}]] around a formula with no series in it"
        )
    return series.truncated(limit)


def _is_one_sided(scope: Values, x: Laurent) -> bool:
    return x.traits.is_one_sided or scope.job.judge.has_used_a_sign


def _normal(scope: Values, node: Call) -> Operand:
    """Normal(series, value): the known terms, with ``value`` for the series' variable.

    A series at a singular point is taken from the side that the value is on.
    """
    variable = series_variable(node.operands[0]) if len(node.operands) == 2 else None
    if variable is None:
        raise InputError("Normal accepts one argument, and only within an expression")
    series, judge = node.operands[0], scope.job.judge
    x, at = _known_terms(scope, series, variable.name), operand(scope.value(node.operands[1]))
    if _is_one_sided(scope, x) and any(_is_call(y, "Series") for y in descend(series)):
        is_negative = judge.sign(ar.real_part(leading_number(at, judge).value)) < 0
        if side_of_values(at, judge) or (is_negative and not _is_call(series, "Series")):
            raise UndefinedError(
                "a series at a singular point depends on the direction. Its Normal needs a real "
                "value of the variable, and below the point it must be that of one Series alone"
            )
        if is_negative and isinstance(series, Call):
            x, at = _series(scope, series, is_mirrored=True), negate(at)
    terms = []
    for (_, exponent, logs, _), term in terms_of(x, None):
        if exponent:
            term = multiply(term, power(at, Sided(rational(*exponent.as_integer_ratio())), judge))
        terms.append(multiply(term, *[log(at, judge)] * logs) if logs else term)
    return add(*terms)


def _is_call(node: Node, name: str) -> bool:
    return isinstance(node, Call) and node.name == name


def _limit(scope: Values, node: Call) -> Sided:
    """Limit(f, h, side): for h -> 0 from above (1, the default), below (-1) or both sides (0)."""
    argument_forms.count(node.operands, 2, 3)
    formula, variable = node.operands[0], _variable(node.operands[1])
    side = integer(scope.value(node.operands[2])) if node.operands[2:] else 1
    x = expanded(scope, formula, variable, 0, is_mirrored=side < 0)
    if side or not _is_one_sided(scope, x):
        return limit_of(scope.job, x)
    below = expanded(scope, formula, variable, 0, is_mirrored=True)
    jump = ar.subtract(*(scalar(coefficient_of(y, 0, 0)).value for y in (x, below)))
    return limit_of(scope.job, x, [*diverging_terms(below), (JUMP, jump)])


def _derivative(scope: Values, node: Call) -> Operand:
    """DerivativeAtZero(f, h, n), which is what D becomes."""
    argument_forms.count(node.operands, 3)
    variable, order = _variable(node.operands[1]), integer(scope.value(node.operands[2]))
    if order < 0:
        raise InputError("the order of a derivative cannot be negative")
    x = expanded(scope, node.operands[0], variable, order)
    poles = (x[step] for step in range(x.low, 0))
    if _is_one_sided(scope, x) or not all(is_zero(pole, scope.job.judge) for pole in poles):
        raise UndefinedError(
            "this is a singular point, where the derivative may not exist. For an expansion there, "
            "leave out D, and move the point as in --at x=1-h --series h"
        )
    return multiply(coefficient_of(x, order, 0), Sided(rational(math.factorial(order))))


FORMS: dict[str, Callable[[Values, Call], Value]] = {
    "O": _order_term,
    "Series": _series,
    "SeriesData": _series_data,
    "SeriesCoefficient": _coefficient,
    "Normal": _normal,
    "Limit": _limit,
    "DerivativeAtZero": _derivative,
}


def has_own_variable(node: Node) -> bool:
    """Whether the operands of ``node`` are evaluated as series, in a scope of their own."""
    return isinstance(node, Call) and node.name in FORMS and node.name != "SeriesData"
