"""An mpmath ``mpc`` that carries a bound on its own error.

A ball stands for a number within 2^error of ``mid``. Each operation rounds to the ball's own
precision and adds the rounding to the bound, so mpmath's global precision is never read or set.
The bound is kept as a base-2 logarithm in a float, which is cheap and cannot underflow.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

import mpmath
from gmpy2 import mpq, mpz
from mpmath import libmp

from gplmp.numbers.exact import Exact, from_mpf

#: mpmath's raw real number: sign, mantissa, exponent, bit count.
Raw = tuple[int, Any, int, int]

NOTHING = -math.inf

#: Added to each logarithm of a bound. It exceeds the rounding of any float below 2^35.
SLACK = 2.0**-16

_make_mpc = mpmath.mp.make_mpc
_ZERO: Raw = libmp.fzero


class UnresolvedError(ArithmeticError):
    """A ball is too wide for an operation; more precision may cure it."""


def to_raw(mantissa: int, exponent: int) -> Raw:
    """mantissa * 2^exponent, in the integer type that mpmath was set up with."""
    return libmp.from_man_exp(libmp.MPZ(mantissa), exponent)


def from_raw(raw: Raw) -> tuple[int, int]:
    """The inverse of :func:`to_raw`, in Python's integers."""
    is_negative, mantissa, exponent, _ = raw
    return int(-mantissa if is_negative else mantissa), int(exponent)


def log_add(a: float, b: float) -> float:
    """An upper bound on log2(2^a + 2^b)."""
    if a < b:
        a, b = b, a
    return a if b == NOTHING else a + math.log2(1 + 2.0 ** (b - a)) + SLACK


def _size(re: Raw, im: Raw) -> float:
    """log2 of an upper bound on the modulus. Each part is below 2^(exponent + bit count)."""
    _, has_re, re_exponent, re_bits = re
    _, has_im, im_exponent, im_bits = im
    if has_re and has_im:
        return max(re_exponent + re_bits, im_exponent + im_bits) + 0.5
    if has_im:
        return im_exponent + im_bits
    return re_exponent + re_bits if has_re else NOTHING


def _round(x: mpq, prec: int) -> Raw:
    """``x`` to a relative error below 2^-(prec+1)."""
    top, bottom = x.numerator, x.denominator
    if bottom == 1 and top.bit_length() <= prec:
        return to_raw(top, 0)
    shift = prec + 2 - top.bit_length() + bottom.bit_length()
    return to_raw((top << shift) // bottom if shift >= 0 else top // (bottom << -shift), -shift)


class Ball:
    """A number within ``2**error`` of ``mid``, where ``2**(size - 1.5) <= |mid| <= 2**size``."""

    __slots__ = ("error", "im", "prec", "re", "size")

    def __init__(self, re: Raw, im: Raw, error: float, prec: int, rounded: bool = False) -> None:
        self.re, self.im, self.prec = re, im, prec
        self.size = size = _size(re, im)
        self.error = log_add(error, size + 1 - prec) if rounded else error

    @classmethod
    def exact(cls, number: Exact, prec: int) -> Ball:
        re = _round(number.re, prec)
        im = _round(number.im, prec) if number.im else _ZERO
        whole = number.re.denominator == number.im.denominator == 1 and number.height() <= prec
        return cls(re, im, NOTHING, prec, not whole)

    @classmethod
    def integer(cls, n: int, prec: int) -> Ball:
        return cls(to_raw(n, 0), _ZERO, NOTHING, prec)

    @classmethod
    def fixed(cls, re: mpz, im: mpz, point: int, error: float, prec: int) -> Ball:
        """The fixed-point number ``(re + i*im) / 2**point``."""
        return cls(to_raw(re, -point), to_raw(im, -point), error, prec)

    @property
    def mid(self) -> mpmath.mpc:
        return _make_mpc((self.re, self.im))

    def mid_exact(self) -> Exact:
        return Exact(from_mpf(self.re), from_mpf(self.im))

    def to_fixed(self, point: int) -> tuple[mpz, mpz]:
        """Both parts times ``2**point``, rounded down."""
        return mpz(libmp.to_fixed(self.re, point)), mpz(libmp.to_fixed(self.im, point))

    def accuracy(self) -> float:
        """A lower bound on log2(|value| / radius). It is positive only if 0 lies outside."""
        return NOTHING if self.size == NOTHING else self.size - 2.5 - self.error

    def has_imaginary_part(self) -> bool:
        return self.im != _ZERO

    def real_sign(self) -> int:
        """-1 if the midpoint's real part is negative, and +1 otherwise."""
        is_negative, _, _, _ = self.re
        return -1 if is_negative else 1

    def is_zero(self) -> bool:
        return self.size == self.error == NOTHING

    def widened(self, error: float) -> Ball:
        return Ball(self.re, self.im, log_add(self.error, error), self.prec)

    def tidy(self, prec: int) -> Ball:
        """This ball rounded to ``prec`` bits of its larger part. A part below the error
        becomes 0."""
        if self.size == NOTHING:
            return self
        last = int(self.size // 1) - prec
        parts, error = [self.re, self.im], self.error
        for i, part in enumerate(parts):
            _, mantissa, exponent, bits = part
            top = exponent + bits
            if mantissa and (top <= self.error + 1 or top <= last):
                parts[i], error = _ZERO, log_add(error, top)
            elif mantissa and exponent < last:
                parts[i], error = libmp.mpf_pos(part, top - last, "n"), log_add(error, last - 1)
        return Ball(parts[0], parts[1], error, prec)

    def real(self) -> Ball:
        return Ball(self.re, _ZERO, self.error, self.prec)

    def imag(self) -> Ball:
        return Ball(self.im, _ZERO, self.error, self.prec)

    def times_i(self) -> Ball:
        return Ball(libmp.mpf_neg(self.im), self.re, self.error, self.prec)

    def __neg__(self) -> Ball:
        return Ball(libmp.mpf_neg(self.re), libmp.mpf_neg(self.im), self.error, self.prec)

    def __add__(self, other: Ball) -> Ball:
        prec = min(self.prec, other.prec)
        re = libmp.mpf_add(self.re, other.re, prec, "n")
        im = _ZERO if self.im == other.im == _ZERO else libmp.mpf_add(self.im, other.im, prec, "n")
        return Ball(re, im, log_add(self.error, other.error), prec, True)

    def __sub__(self, other: Ball) -> Ball:
        return self + -other

    def __mul__(self, other: Ball) -> Ball:
        prec = min(self.prec, other.prec)
        if self.im != _ZERO or other.im != _ZERO:
            re, im = libmp.mpc_mul((self.re, self.im), (other.re, other.im), prec, "n")
        else:
            re, im = libmp.mpf_mul(self.re, other.re, prec, "n"), _ZERO
        error = log_add(self.error + log_add(other.size, other.error), other.error + self.size)
        return Ball(re, im, error + SLACK, prec, True)

    def __truediv__(self, other: Ball) -> Ball:
        return self * other.inverse()

    def __pow__(self, exponent: int) -> Ball:
        if exponent == 0:
            return Ball.integer(1, self.prec)
        result = base = self if exponent > 0 else self.inverse()
        for bit in bin(abs(exponent))[3:]:
            result *= result
            if bit == "1":
                result *= base
        return result

    def inverse(self) -> Ball:
        if self.accuracy() <= 0:
            raise UnresolvedError
        if self.has_imaginary_part():
            re, im = libmp.mpc_reciprocal((self.re, self.im), self.prec + 2, "n")
        else:
            re, im = libmp.mpf_div(libmp.fone, self.re, self.prec, "n"), _ZERO
        # |1/z - 1/mid| <= radius / (|mid| * |mid|/2)
        return Ball(re, im, self.error + 1 - 2 * (self.size - 1.5) + SLACK, self.prec, True)


def total(terms: Iterable[Ball], prec: int) -> Ball:
    """The sum of ``terms``; exactly 0 if there are none."""
    result = None
    for term in terms:
        result = term if result is None else result + term
    return Ball.integer(0, prec) if result is None else result
