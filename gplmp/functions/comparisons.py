"""Comparisons of numbers, and the functions that choose by one: Max, Min and Sign.

Series are compared for a variable that goes to 0 from above.
"""

from __future__ import annotations

from collections.abc import Sequence

from gplmp.core.errors import InputError, UndefinedError
from gplmp.functions.elementary_series import inverse, modulus
from gplmp.functions.laurent import Laurent, Operand, Reality
from gplmp.functions.leading_terms import (
    leading_number,
    require_real,
    side_of_values,
    without_zeros,
)
from gplmp.functions.series_arithmetic import multiply, subtract
from gplmp.numbers import arithmetic as ar
from gplmp.numbers import drift, sides
from gplmp.numbers.drift import Sided
from gplmp.numbers.exact import ZERO, rational
from gplmp.numbers.judge import Judge

_NO_ORDER = "complex numbers have no order: compare their Re or Abs"
#: For each comparison, the signs of left - right for which it holds.
_SIGNS = {"<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1), "==": (0,), "!=": (-1, 1)}


def _order(left: Sided, right: Sided, judge: Judge) -> int:
    """The sign of left - right, for real numbers."""
    if not all(judge.is_zero(ar.imaginary_part(x.value)) for x in (left, right)):
        raise UndefinedError(_NO_ORDER)
    return judge.sign(ar.real_part(ar.subtract(left.value, right.value)))


def _as_numbers(left: Operand, right: Operand, judge: Judge, are_real: bool) -> tuple[Sided, Sided]:
    """Two numbers that compare as these do."""
    if isinstance(left, Sided) and isinstance(right, Sided):
        return left, right
    for x in (left, right) if are_real else ():
        if side_of_values(x, judge):
            raise UndefinedError(_NO_ORDER)
        if isinstance(x, Laurent):
            require_real(x, Reality.VALUES)
    difference = subtract(left, right)
    if isinstance(difference, Laurent) and without_zeros(difference, judge).low:
        judge.has_used_a_sign = True
    return leading_number(difference, judge), Sided(ZERO)


def holds(operator: str, first: Operand, second: Operand, judge: Judge) -> bool:
    left, right = _as_numbers(first, second, judge, operator not in ("==", "!="))
    if operator in ("==", "!="):
        sign = 0 if judge.is_zero(ar.subtract(left.value, right.value)) else 1
    else:
        sign = _order(left, right, judge)
    if sign == 0 and left.drift != right.drift:
        raise UndefinedError("the two sides of a comparison are equal except for an i0")
    return sign in _SIGNS[operator]


def extreme(numbers: Sequence[Operand], direction: int, judge: Judge) -> Operand:
    """The largest for the direction +1, and the smallest for -1."""
    if not numbers:
        raise InputError("Max and Min need at least one number")
    best = numbers[0]
    for x in numbers[1:]:
        sign = _order(*_as_numbers(x, best, judge, True), judge)
        if sign == direction:
            best = x
        elif (
            sign == 0 and isinstance(x, Sided) and isinstance(best, Sided) and x.drift != best.drift
        ):
            best = drift.opaque(best.value, [x, best])
    return best


def sign(x: Operand, judge: Judge) -> Operand:
    """x/|x|, and 0 at 0."""
    if isinstance(x, Laurent):
        return x if x.is_nil() else multiply(x, inverse(modulus(x, judge), judge))
    if judge.is_zero(x.value):
        if x.drift:
            raise UndefinedError("the Sign of a number that is 0 except for an i0 has no value")
        return Sided(ZERO)
    if x.value.is_real and not drift.leaves_axis(x):
        return Sided(rational(judge.sign(x.value)))
    return sides.multiply((x, sides.integer_power(sides.modulus(x, judge), -1, judge)))
