"""Raises the working precision until each value has its digits, or is proven to be negligible."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from gplmp.core.errors import PrecisionError, counted
from gplmp.evaluation.rising_precision import KEPT_BITS
from gplmp.expressions.measurements import Measured
from gplmp.numbers.ball import NOTHING, Ball, log_add
from gplmp.numbers.decimals import GUARD_DIGITS, round_exact, upper_bound
from gplmp.numbers.judge import bits_for

#: Rounding and the growth of its errors take most of these bits, on a path with many discs.
_GUARD_BITS = 40
_MOST_RISES = 12
#: Errors are floats, so the working precision stays within this many bits of a measurement's error.
_MOST_BITS_PAST_ERROR = 500


def _relative_bits(ball: Ball) -> float:
    """The number of correct bits. One is set aside for rounding the result."""
    return math.inf if ball.error == NOTHING else ball.mid_exact().log_modulus() - ball.error - 1


def _smallness(ball: Ball) -> float:
    """A number n such that the value is below 2^-n."""
    return -log_add(ball.size, ball.error)


def _missing_bits(ball: Ball, bits: int) -> float:
    """The number of bits that a ball lacks. A value that may be 0 only has to be below 2^-bits."""
    if ball.accuracy() > 0:
        return bits - _relative_bits(ball)
    return bits - _smallness(ball) + 1


def _attained_digits(balls: Sequence[Ball]) -> float:
    return min(max(_relative_bits(x), _smallness(x) - 1) for x in balls) * math.log10(2)


def _result(ball: Ball, digits: int) -> Ball:
    if _relative_bits(ball) >= digits * math.log2(10):
        tidy = ball.tidy(bits_for(digits + GUARD_DIGITS) + KEPT_BITS)
        return tidy if _relative_bits(tidy) >= digits * math.log2(10) else ball
    return Ball.integer(0, ball.prec).widened(-_smallness(ball))


def to_digits(
    compute: Callable[[int], Sequence[Ball]],
    digits: int,
    coarsest: Measured | None = None,
    accepts_fewer: bool = False,
) -> tuple[list[Ball], int]:
    """The results of ``compute``, which takes a number of bits after the point, and their digits.

    ``coarsest`` is the least precise measurement in the input.
    """
    bits = bits_for(digits)
    highest = max(0.0, -coarsest.error) + _MOST_BITS_PAST_ERROR if coarsest else math.inf
    point = int(min(bits_for(digits + GUARD_DIGITS) + _GUARD_BITS, highest))
    earlier: Sequence[Ball] = ()
    for _ in range(_MOST_RISES):
        balls = compute(point)
        lacking = {i: x for i, ball in enumerate(balls) if (x := _missing_bits(ball, bits)) > 0}
        if earlier and coarsest:
            lacking = {i: x for i, x in lacking.items() if balls[i].error < earlier[i].error - 1}
        if not lacking or point >= highest:
            break
        earlier, point = balls, int(min(point + max(lacking.values()) + 24, highest))
    attained = math.floor(min(_attained_digits(balls), digits)) if balls else digits
    if attained < (1 if accepts_fewer else digits):
        raise PrecisionError(_too_few(digits, max(attained, 0), coarsest))
    return [_result(ball, attained) for ball in balls], attained


def _too_few(digits: int, attained: int, coarsest: Measured | None) -> str:
    if coarsest is None:
        return f"the solution did not settle in {_MOST_RISES} rises of the precision"
    value = round_exact(coarsest.value, 6).plain()
    return (
        f"the decimals of the boundary determine only {counted(attained, 'digit')} of the result, "
        f"not {digits}. The least precise one, about {value}, has an error of "
        f"{upper_bound(coarsest.error - 1e-4)}. Ask for fewer digits, or give the boundary more"
    )
