"""The Gamma function and the derivatives of its logarithm, on complex balls.

The argument is shifted to w = z + n, far to the right, where Stirling's series is summed:

    d^(m+1) log Gamma(w) = leading terms + (-1)^(m+1) sum of B_2k (2k+m-1)! / ((2k)! w^(2k+m)).

By Euler and Maclaurin's formula, what follows the term k is at most that term with Re w for w.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from gmpy2 import fac, mpq
from mpmath import libmp

from gplmp.core.errors import LimitError
from gplmp.numbers import elementary
from gplmp.numbers.ball import Ball, UnresolvedError, total
from gplmp.numbers.exact import Exact, rational
from gplmp.numbers.number import Formula, Number, in_range

_MOST_BITS = 40_000
_MOST_SHIFTS = 100_000


def _stirling_tail(m: int, w: Ball, least_real: float) -> Ball:
    """The sum over k, with its remainder in the error."""
    log_w = math.log2(least_real)

    def size(k: int) -> float:  # |B_2k| / (2k)! < 4 / (2 pi)^2k
        return 2.01 + math.lgamma(2 * k + m) / math.log(2) - 5.3029 * k - (2 * k + m) * log_w

    count = 1
    while size(count) > size(1) - w.prec:
        count += 1
    inverse = w.inverse()
    square, result = inverse * inverse, Ball.integer(0, w.prec)
    for k in range(count, 0, -1):
        bernoulli = elementary.even_zeta(k) * mpq(2 if k % 2 else -2, 4**k)
        result = (result + Ball.exact(Exact(bernoulli * fac(2 * k + m - 1)), w.prec)) * square
    return (result * inverse**m).widened(size(count))


def _product(factors: Sequence[Ball]) -> Ball:
    """Multiply in pairs, because each product in a chain would widen the bound by a factor."""
    half = len(factors) // 2
    return _product(factors[:half]) * _product(factors[half:]) if half else factors[0]


def _shifted(m: int, z: Ball) -> tuple[list[Ball], Ball, float]:
    """z, z + 1, ..., the w that follows them, and a lower bound on Re w."""
    if z.prec > _MOST_BITS:
        raise LimitError(f"Gamma is past its limit of {_MOST_BITS * 0.3:,.0f} working digits")
    if z.error > -2:
        raise UnresolvedError
    real = libmp.to_float(z.re) if z.real().size < 40 else z.real_sign() * 2.0**39
    count = max(1, math.ceil(z.prec / 2 + m + 16 - real))
    if count > _MOST_SHIFTS:
        raise LimitError(f"the argument of Gamma is past the limit of -{_MOST_SHIFTS:,}")
    *passed, w = (z + Ball.integer(k, z.prec) for k in range(count + 1))
    return passed, w, real + count - 1


def _stirling(w: Ball, least_real: float) -> Ball:
    """log Gamma(w)."""
    half = Ball.exact(rational(1, 2), w.prec)
    two_pi = elementary.constant("Pi", w.prec) * Ball.integer(2, w.prec)
    log = (w - half) * elementary.log(w, 1) - w + half * elementary.log(two_pi, 1)
    return log + _stirling_tail(-1, w, least_real)


def gamma(z: Ball) -> Ball:
    passed, w, least_real = _shifted(0, z)
    return elementary.exp(_stirling(w, least_real)) / _product(passed)


def polygamma(m: int, z: Ball) -> Ball:
    """The derivative m + 1 of log Gamma."""
    passed, w, least_real = _shifted(m, z)
    steps = total([x.inverse() ** (m + 1) for x in passed], z.prec)
    steps += w.inverse() ** (m + 1) * Ball.exact(rational(1, 2), z.prec)
    first = Ball.integer(fac(m - 1), z.prec) / w**m if m else -elementary.log(w, 1)
    result = first + Ball.integer(fac(m), z.prec) * steps + _stirling_tail(m, w, least_real)
    return result if m % 2 else -result


class Gamma(Formula):
    """Gamma itself for the order -1, else the polygamma function of that order. Not at a pole."""

    __slots__ = ("order",)

    def __init__(self, argument: Number, order: int = -1) -> None:
        super().__init__((argument,), argument.is_real)
        self.order = order

    def compute(self, operands: list[Ball], prec: int) -> Ball:
        z = Ball(operands[0].re, operands[0].im, operands[0].error, prec + 32)
        ball = gamma(z) if self.order < 0 else polygamma(self.order, z)
        return in_range(Ball(ball.re, ball.im, ball.error, prec))


class LogGamma(Formula):
    """The logarithm of Gamma that is real on the positive axis, for Re z > 0."""

    __slots__ = ()

    def compute(self, operands: list[Ball], prec: int) -> Ball:
        z = Ball(operands[0].re, operands[0].im, operands[0].error, prec + 32)
        if z.real().accuracy() <= 0 or z.real_sign() < 0:
            raise UnresolvedError
        passed, w, least_real = _shifted(0, z)
        ball = _stirling(w, least_real) - total([elementary.log(x, 1) for x in passed], z.prec)
        return in_range(Ball(ball.re, ball.im, ball.error, prec))
