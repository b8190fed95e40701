"""Letters a + b sqrt(-D), with short fractions a and b, such as the sixth roots of unity.

If imaginary parts are counted in units of sqrt(D), such letters have short ratios, and a term of a
series costs no more than with rational letters. They are recognised from their digits. That
proves nothing about them, and need not: the bound holds for any stand-in that is near enough.
"""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from gmpy2 import is_square, isqrt, mpq, mpz

from gplmp.gpl.integral import Point
from gplmp.numbers.exact import Exact, from_binary

_SHORT_BITS = 40
_LARGEST_FIELD = 100


class Places(NamedTuple):
    """The letter at a point is re + i sqrt(field) im."""

    of: Mapping[Point, Exact]
    field: int = 1


def _short_fraction(x: mpq, tolerance: mpq) -> mpq | None:
    rough = Fraction(int((x.numerator << 3 * _SHORT_BITS) // x.denominator), 1 << 3 * _SHORT_BITS)
    short = rough.limit_denominator(1 << _SHORT_BITS)
    candidate = mpq(short.numerator, short.denominator)
    return candidate if abs(candidate - x) <= tolerance else None


def _short_root(x: mpq, tolerance: mpq) -> tuple[mpq, int] | None:
    """b and D, where b sqrt(D) is within ``tolerance`` of x."""
    square = _short_fraction(x * x, tolerance * abs(x))
    for field in range(1, _LARGEST_FIELD + 1) if square else ():
        assert square is not None
        if is_square(radicand := square.numerator * square.denominator * field):
            b = mpq(isqrt(radicand), square.denominator * field)
            return b if x > 0 else -b, field
    return None


def shortened(approximations: Mapping[Point, Exact], bits: int) -> Places:
    """Each irrational letter is moved by less than 2^-bits, to a short one if there is one."""
    tolerance = from_binary(1, -bits - 1)
    places, fields = dict(approximations), set()
    for point, z in approximations.items():
        if isinstance(point.value, Exact):
            fields |= {1} if z.im else set()
            continue
        re = _short_fraction(z.re, tolerance)
        im, field = (_short_root(z.im, tolerance) if z.im else None) or (z.im, 1)
        places[point] = Exact(z.re if re is None else re, im)
        fields |= {field} if z.im else set()
    if len(fields) > 1:
        return Places(approximations)
    return Places(places, max(fields, default=1))


def over_root(x: mpz, field: int) -> mpz:
    """x / sqrt(field), rounded towards 0."""
    if field == 1:
        return x
    size = isqrt(x * x // field)
    return size if x > 0 else -size


def times_root(x: mpz, field: int) -> mpz:
    """x sqrt(field), rounded towards 0."""
    return over_root(x * field, field) if field > 1 else x
