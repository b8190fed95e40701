"""python-flint's balls: their working precision, and conversions to and from gplmp's numbers."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from flint import acb, arb, ctx, fmpq
from gmpy2 import mpq, mpz

from gplmp.core.errors import PrecisionError
from gplmp.numbers.ball import NOTHING, Ball, UnresolvedError, from_raw, to_raw

T = TypeVar("T")

_LONGEST_SERIES = 1 << 30
_MOST_EXTRA_BITS = 200_000
#: python-flint keeps its precision in one global variable.
_lock = threading.RLock()


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Set python-flint's precision, and restore the caller's afterwards."""
    with _lock:
        before = ctx.prec, ctx.cap
        ctx.prec, ctx.cap = bits, _LONGEST_SERIES
        try:
            yield
        finally:
            ctx.prec, ctx.cap = before


def with_enough_precision(compute: Callable[[], T], bits: int = 64) -> T:
    """Call ``compute`` at rising precision, until it no longer raises UnresolvedError."""
    extra = 0
    while extra <= _MOST_EXTRA_BITS:
        try:
            with precision(bits + extra):
                return compute()
        except UnresolvedError:
            extra = 2 * extra + 64
    raise PrecisionError(
        f"the equation would need more than {_MOST_EXTRA_BITS:,} extra bits of working precision: "
        "its terms cancel too deeply, or the path is too close to a singular point"
    )


def to_fmpq(x: mpq) -> fmpq:
    return fmpq(int(x.numerator), int(x.denominator))


def to_mpq(x: fmpq) -> mpq:
    return mpq(int(x.p), int(x.q))


def midpoint(x: arb) -> mpq:
    mantissa, exponent = x.mid().man_exp()
    return int(mantissa) * mpq(2) ** int(exponent)


def to_fixed(x: arb, point: int) -> mpz:
    """The integer nearest to the midpoint of ``x`` times 2^point."""
    mantissa, exponent = x.mid().man_exp()
    shift = int(exponent) + point
    if shift >= 0:
        return mpz(int(mantissa)) << shift
    return ((mpz(int(mantissa)) >> -shift - 1) + 1) >> 1


def power_of_two(exponent: int) -> arb:
    return arb((1, exponent))


def float_above(x: arb | acb) -> float:
    """An upper bound on |x|, which is never 0."""
    if not x.is_finite():
        raise UnresolvedError
    return float(x.abs_upper()) * (1 + 2.0**-40) + 2.0**-500


def log2_above(x: arb | acb) -> int:
    """An integer e with |x| <= 2^e."""
    if not x.is_finite():
        raise UnresolvedError
    mantissa, exponent = x.abs_upper().man_exp()
    return int(exponent) + int(mantissa).bit_length()


def radius(z: acb) -> arb:
    return z.real.rad() + z.imag.rad()


def excludes_zero(z: acb) -> bool:
    return bool(z.abs_lower() > 0)


def sign_of(x: arb) -> int:
    if x > 0:
        return 1
    if x < 0:
        return -1
    raise UnresolvedError


def some_root(z: acb) -> acb:
    """One of the square roots of ``z``. The ball stays small on the negative axis too."""
    if not excludes_zero(z):
        raise UnresolvedError
    return z.sqrt() if z.real.mid() >= 0 else (-z).sqrt() * acb(0, 1)


def direction_sign(z: acb, other: acb) -> int:
    """+1 if the two numbers are less than a right angle apart, and -1 if they are more."""
    return sign_of(z.real * other.real + z.imag * other.imag)


def root_towards(z: acb, direction: acb) -> acb:
    """The square root of ``z`` that is less than a right angle from ``direction``."""
    root = some_root(z)
    return root * direction_sign(root, direction)


def to_acb(ball: Ball) -> acb:
    real, imag = (arb(from_raw(part)) for part in (ball.re, ball.im))
    if ball.error == NOTHING:
        return acb(real, imag)
    error = arb(0, power_of_two(math.ceil(ball.error)))
    return acb(real + error, imag + error)


def to_ball(z: acb, prec: int) -> Ball:
    spread = radius(z)
    error = NOTHING if spread.is_zero() else log2_above(spread)
    re, im = (to_raw(*map(int, part.mid().man_exp())) for part in (z.real, z.imag))
    return Ball(re, im, error, prec)
