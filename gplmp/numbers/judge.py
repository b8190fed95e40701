"""Yes-or-no questions about numbers that can only be approximated.

A formula whose ball leaves out 0 is not 0; that is proven. One that is proven to be smaller than
2^-ceiling, far below the digits asked for, is taken to be 0. That is the one assumption in gplmp.
:func:`next_precision` alone applies it, and docs/conventions.md states it for users.
"""

from __future__ import annotations

import math

import gmpy2

from gplmp.core.errors import PrecisionError
from gplmp.core.limits import MAX_EXPONENT_BITS
from gplmp.numbers.ball import Ball
from gplmp.numbers.exact import Exact, from_binary
from gplmp.numbers.number import Formula, Number, attempt, height

_SPARE_DIGITS = 300
_MAX_HEIGHT = 1_000_000


def bits_for(digits: int) -> int:
    return math.ceil(digits * math.log2(10))


def ceiling(number: Number, bits: int) -> int:
    """A number that is needed to ``bits`` bits counts as 0 if it is below 2^-ceiling."""
    return ceiling_at_height(height(number), bits)


def ceiling_at_height(height: float, bits: int) -> int:
    return 2 * bits + bits_for(_SPARE_DIGITS) + 4 * int(min(height, _MAX_HEIGHT))


def _within_reach(prec: int, top: int, ball: Ball | None) -> int:
    """The width of a ball shows which precision will be enough. If there is no ball, nothing shows
    that a higher precision will help."""
    if prec > 16 * top + (0 if ball is None else 2 * MAX_EXPONENT_BITS):
        raise PrecisionError(
            f"the expression would need more than {prec / math.log2(10):,.0f} digits of working "
            "precision: its terms cancel too deeply, or a part of it is too close to a singularity"
        )
    return prec


def next_precision(number: Number, ball: Ball | None, prec: int, bits: int) -> int | None:
    """The zero rule. ``ball``, made at ``prec`` bits, does not tell ``number`` from 0.

    The result is the precision to try next, or None if the number is taken to be 0.
    """
    if ball is not None:
        prec = max(prec, ball.prec)
        if ball.accuracy() > 0:
            return prec + 64
    top = ceiling(number, bits)
    if prec < top:
        return top + 64 if 4 * prec + 128 > top else 2 * prec + 64
    if ball is None:
        return _within_reach(2 * prec, top, ball)
    missing = max(ball.size, ball.error) + 1 + top
    if missing <= 0:
        return None
    return _within_reach(prec + max(math.ceil(missing) + 32, prec // 8), top, ball)


class Judge:
    """Decides zeros and signs for one call, which needs ``bits`` bits."""

    def __init__(self, bits: int) -> None:
        self.bits = bits
        #: Whether a choice in this call has depended on the sign of an expansion variable.
        self.has_used_a_sign = False
        # With these extra bits the same ball can usually serve the series too.
        self._first = min(max(bits + 224, 352), 1024)

    def resolve(self, number: Number) -> Ball | None:
        """A ball around ``number`` that leaves out 0, or None if the number is taken to be 0."""
        prec: int | None = self._first
        while prec is not None:
            ball = attempt(number, prec)
            if ball is not None and (ball.accuracy() > 2 or ball.is_zero()):
                return None if ball.is_zero() else ball
            prec = next_precision(number, ball, prec, self.bits)
        return None

    def is_zero(self, number: Number) -> bool:
        return not number if isinstance(number, Exact) else self.resolve(number) is None

    def rely_on(self, number: Formula) -> None:
        """Record that the caller has found ``number`` to be finite. A tape must check that again at
        each point."""

    def sign(self, real: Number) -> int:
        if isinstance(real, Exact):
            return int(gmpy2.sign(real.re))
        ball = self.resolve(real)
        return 0 if ball is None else ball.real_sign()


def rationalise(number: Number, bits: int) -> Exact:
    """A rational number within 2^-bits of ``number``."""
    if isinstance(number, Exact):
        return number
    # Each retry would also repeat every polylogarithm within the letters of another one.
    prec = bits + (48 if number.nesting else 16)
    if number.ball is not None and number.ball.error <= -bits - 1:
        prec = number.ball.prec
    while (ball := attempt(number, prec)) is None or ball.error > -bits - 1:
        prec = 2 * prec if ball is None else max(prec, ball.prec) + int(ball.error) + bits + 32
        if prec > 4 * bits + 1024:
            _within_reach(prec, ceiling(number, bits), ball)
    re, im = ball.to_fixed(bits + 2)
    return Exact(from_binary(re, -bits - 2), from_binary(im, -bits - 2))
