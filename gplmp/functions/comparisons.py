"""Comparisons of numbers, and the functions that choose by one: Max, Min and Sign."""

from __future__ import annotations

from collections.abc import Sequence

from gplmp.core.errors import InputError, UndefinedError
from gplmp.numbers import arithmetic as ar
from gplmp.numbers import drift, sides
from gplmp.numbers.drift import Sided
from gplmp.numbers.exact import ZERO, rational
from gplmp.numbers.judge import Judge

#: For each comparison, the signs of left - right for which it holds.
_SIGNS = {"<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1), "==": (0,), "!=": (-1, 1)}


def _order(left: Sided, right: Sided, judge: Judge) -> int:
    """The sign of left - right, for real numbers."""
    if not all(judge.is_zero(ar.imaginary_part(x.value)) for x in (left, right)):
        raise UndefinedError("complex numbers have no order: compare their Re or Abs")
    return judge.sign(ar.real_part(ar.subtract(left.value, right.value)))


def holds(operator: str, left: Sided, right: Sided, judge: Judge) -> bool:
    if operator in ("==", "!="):
        sign = 0 if judge.is_zero(ar.subtract(left.value, right.value)) else 1
    else:
        sign = _order(left, right, judge)
    if sign == 0 and left.drift != right.drift:
        raise UndefinedError("the two sides of a comparison are equal but for an i0")
    return sign in _SIGNS[operator]


def extreme(numbers: Sequence[Sided], direction: int, judge: Judge) -> Sided:
    """The largest for the direction +1, and the smallest for -1."""
    if not numbers:
        raise InputError("Max and Min need at least one number")
    best = numbers[0]
    for x in numbers[1:]:
        sign = _order(x, best, judge)
        if sign == direction:
            best = x
        elif sign == 0 and x.drift != best.drift:
            best = drift.opaque(best.value, [x, best])
    return best


def sign(x: Sided, judge: Judge) -> Sided:
    """x/|x|, and 0 at 0."""
    if judge.is_zero(x.value):
        if x.drift:
            raise UndefinedError("the Sign of a number that is 0 but for an i0 has no value")
        return Sided(ZERO)
    if x.value.is_real and not drift.leaves_axis(x):
        return Sided(rational(judge.sign(x.value)))
    return sides.multiply((x, sides.integer_power(sides.modulus(x, judge), -1, judge)))
