"""Elementary functions and constants on balls.

They come from MPFR and MPC through gmpy2, because those round correctly, which the error bounds
need. Each call names its context, so gmpy2's global one is neither read nor changed.
"""

from __future__ import annotations

import functools
import math
from typing import Any

import gmpy2
from gmpy2 import mpq, mpz
from mpmath import libmp

from gplmp.core.cache import cached
from gplmp.core.limits import MAX_EXPONENT, exponent_error
from gplmp.numbers.ball import NOTHING, SLACK, Ball, Raw, UnresolvedError, to_raw
from gplmp.numbers.exact import Exact

CONSTANTS = {"Pi": "const_pi", "Catalan": "const_catalan", "EulerGamma": "const_euler"}


@functools.lru_cache(256)
def _context(prec: int) -> gmpy2.context:
    return gmpy2.context(precision=prec)


def _to_mpfr(raw: Raw) -> gmpy2.mpfr:
    sign, mantissa, exponent, bits = raw
    context = _context(bits + 64 - bits % 64)
    whole = gmpy2.mpfr(-mantissa if sign else mantissa, 0, context)
    return (
        context.mul_2exp(whole, exponent) if exponent >= 0 else context.div_2exp(whole, -exponent)
    )


def _from_mpfr(x: gmpy2.mpfr) -> Raw:
    mantissa, exponent = x.as_mantissa_exp()
    return to_raw(mantissa, int(exponent))


def _bit_count(raw: Raw) -> int:
    _, _, _, bits = raw
    return bits


def _apply(name: str, z: Ball, error: float) -> Ball:
    """The function ``name`` at the midpoint of ``z``. ``error`` bounds its variation over ``z``."""
    function = getattr(_context(z.prec), name)
    if not z.has_imaginary_part():
        return Ball(_from_mpfr(function(_to_mpfr(z.re))), libmp.fzero, error + SLACK, z.prec, True)
    bits = max(_bit_count(z.re), _bit_count(z.im), 2)
    with gmpy2.context():
        value: Any = function(gmpy2.mpc(_to_mpfr(z.re), _to_mpfr(z.im), bits))
        re, im = _from_mpfr(value.real), _from_mpfr(value.imag)
    return Ball(re, im, error + SLACK, z.prec, True)


def _without_dust(z: Ball) -> Ball:
    """Drop a real or imaginary part that is far smaller than the other one, because MPC takes very
    long to round the results for such numbers."""
    if _bit_count(z.re) and _bit_count(z.im):
        re_size, im_size = z.real().size, z.imag().size
        if im_size < re_size - 2 * z.prec:
            return z.real().widened(im_size)
        if re_size < im_size - 2 * z.prec:
            return z.imag().times_i().widened(re_size)
    return z


def constant(name: str, prec: int) -> Ball:
    value = getattr(_context(prec), CONSTANTS[name])()
    return Ball(_from_mpfr(value), libmp.fzero, NOTHING, prec, True)


def i_pi(half_turns: int, prec: int) -> Ball:
    """``i*pi`` for +1, ``-i*pi`` for -1."""
    value = constant("Pi", prec).times_i()
    return value if half_turns > 0 else -value


def exp(z: Ball) -> Ball:
    if z.error > -1:
        if z.accuracy() > 0 and z.real().size > z.error + 32:
            raise exponent_error()
        raise UnresolvedError
    real = libmp.to_float(z.re) if z.real().size < 32 else math.inf
    if abs(real) > MAX_EXPONENT * math.log(10):
        raise exponent_error()
    if z.size < -z.prec:
        return Ball.integer(1, z.prec).widened(max(z.size, z.error) + 2)
    z = _without_dust(z)
    # |exp(mid + d) - exp(mid)| <= |exp(mid)| * 2|d| for |d| <= 1
    return _apply("exp", z, real * math.log2(math.e) + z.error + 1)


def log(z: Ball, side: int) -> Ball:
    """The principal logarithm. If Re z < 0, ``side`` tells the half plane that z is in."""
    if z.accuracy() <= 0:
        raise UnresolvedError
    if z.real_sign() < 0:
        return log(-z, 0) + i_pi(side, z.prec)
    z = _without_dust(z)
    # |log'| <= 2/|mid| on the ball, which keeps clear of the cut as Re mid >= 0.
    return _apply("log", z, z.error + 2.5 - z.size)


def log_exact(z: Exact, side: int, prec: int) -> Ball:
    """The principal logarithm; ``side`` matters on the negative axis."""
    return log(Ball.exact(z, prec), gmpy2.sign(z.im) or side)


def sqrt(z: Ball, side: int) -> Ball:
    """The principal square root. If Re z < 0, ``side`` tells the half plane that z is in."""
    if z.accuracy() <= 0:
        raise UnresolvedError
    if z.real_sign() < 0:
        root = sqrt(-z, 0).times_i()
        return root if side > 0 else -root
    z = _without_dust(z)
    return _apply("sqrt", z, z.error - (z.size - 1.5) / 2)


@cached(8)
def _even_zetas(count: int) -> list[mpq]:
    # Tangent numbers, by the recurrence of Brent and Harvey.
    tangent = [gmpy2.fac(k) for k in range(count)]
    for k in range(1, count):
        for j in range(k, count):
            tangent[j] = (j - k) * tangent[j - 1] + (j - k + 2) * tangent[j]
    return [mpq(-1, 2)] + [
        mpq(t, 2 * (mpz(4) ** k - 1) * gmpy2.fac(2 * k - 1)) for k, t in enumerate(tangent, 1)
    ]


def even_zeta(k: int) -> mpq:
    """The rational number zeta(2k) / pi^(2k)."""
    return _even_zetas(1 << k.bit_length())[k]
