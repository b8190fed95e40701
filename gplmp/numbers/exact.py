"""Exact complex rationals, and the exact value of Python's, gmpy2's and mpmath's numbers."""

from __future__ import annotations

import math
import numbers
from decimal import Decimal
from typing import Any

import gmpy2
from gmpy2 import mpq, mpz

from gplmp.core.errors import LimitError, not_finite
from gplmp.core.limits import MAX_EXACT_BITS, MAX_EXPONENT, MAX_EXPONENT_BITS, exponent_error

_ZERO = mpq(0)


class Exact:
    """The number ``re + i*im``, both parts ``mpq``. Never changed once made."""

    __slots__ = ("im", "re")

    def __init__(self, re: mpq, im: mpq = _ZERO) -> None:
        self.re = re
        self.im = im

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Exact) and self.re == other.re and self.im == other.im

    def __hash__(self) -> int:
        # An mpq's own hash takes a modular inverse.
        return hash((self.re.numerator, self.re.denominator, self.im.numerator))

    def __bool__(self) -> bool:
        return bool(self.re or self.im)

    def __complex__(self) -> complex:
        re, im = self.re, self.im
        return complex(
            int(re.numerator) / int(re.denominator), int(im.numerator) / int(im.denominator)
        )

    def __neg__(self) -> Exact:
        return Exact(-self.re, -self.im)

    def __add__(self, other: Exact) -> Exact:
        return Exact(self.re + other.re, self.im + other.im)

    def __sub__(self, other: Exact) -> Exact:
        return Exact(self.re - other.re, self.im - other.im)

    def __mul__(self, other: Exact) -> Exact:
        if not other.im:
            return Exact(self.re * other.re, self.im and self.im * other.re)
        return Exact(
            self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re
        )

    def __truediv__(self, other: Exact) -> Exact:
        if not other.im:
            return Exact(self.re / other.re, self.im and self.im / other.re)
        norm = other.norm()
        return self * Exact(other.re / norm, -other.im / norm)

    def __pow__(self, exponent: int) -> Exact:
        base = self if exponent >= 0 else ONE / self
        if not base.im:
            return Exact(base.re ** abs(exponent))
        result = ONE
        for bit in bin(abs(exponent))[2:]:
            result *= result
            if bit == "1":
                result *= base
        return result

    def __str__(self) -> str:
        """Text that the parser reads back as the same number."""
        if not self.im:
            return str(self.re)
        imaginary = "I" if abs(self.im) == 1 else f"{abs(self.im)}*I"
        if not self.re:
            return imaginary if self.im > 0 else f"-{imaginary}"
        return f"{self.re}{'+' if self.im > 0 else '-'}{imaginary}"

    __repr__ = __str__

    @property
    def is_real(self) -> bool:
        return not self.im

    def conjugate(self) -> Exact:
        return Exact(self.re, -self.im) if self.im else self

    def norm(self) -> mpq:
        """The squared modulus."""
        return self.re * self.re + self.im * self.im

    def log_modulus(self) -> float:
        """log2 |self|."""
        return log2(self.norm()) / 2 if self else -math.inf

    def integer(self) -> int | None:
        return None if self.im or self.re.denominator != 1 else int(self.re)

    def height(self) -> int:
        """The bits of the longest numerator or denominator."""
        bits = max(self.re.numerator.bit_length(), self.re.denominator.bit_length())
        if self.im:
            return max(bits, self.im.numerator.bit_length(), self.im.denominator.bit_length())
        return bits

    def magnitude(self) -> int:
        """An ``e`` with 2^(e-1) < |self| < 2^(e+2), for a number that is not zero."""
        if not self.im:
            return magnitude(self.re)
        return max(magnitude(part) for part in (self.re, self.im) if part)

    def sqrt(self) -> Exact | None:
        """The principal square root, if it is rational."""
        modulus = _rational_sqrt(self.norm()) if self.im else abs(self.re)
        if modulus is None:
            return None
        re = _rational_sqrt((modulus + self.re) / 2)
        im = _rational_sqrt((modulus - self.re) / 2)
        if re is None or im is None:
            return None
        return Exact(re, -im if self.im < 0 else im)


ZERO = Exact(mpq(0))
ONE = Exact(mpq(1))
I = Exact(mpq(0), mpq(1))  # noqa: E741


def rational(numerator: int, denominator: int = 1) -> Exact:
    return Exact(mpq(numerator, denominator))


def magnitude(x: mpq) -> int:
    """An ``e`` with 2^(e-1) < |x| < 2^(e+1)."""
    return int(x.numerator.bit_length() - x.denominator.bit_length())


def log2(x: mpq) -> float:
    """log2 of a positive number of any size."""
    return math.log2(int(x.numerator)) - math.log2(int(x.denominator))


def _rational_sqrt(x: mpq) -> mpq | None:
    if gmpy2.is_square(x.numerator) and gmpy2.is_square(x.denominator):
        return mpq(gmpy2.isqrt(x.numerator), gmpy2.isqrt(x.denominator))
    return None


def within_limits(number: Exact) -> Exact:
    height = number.height()
    if height > MAX_EXPONENT_BITS:
        if abs(number.magnitude()) > MAX_EXPONENT_BITS:
            raise exponent_error()
        if height > MAX_EXACT_BITS:
            raise LimitError(f"an exact number is past the limit of {MAX_EXACT_BITS:,} bits")
    return number


def from_decimal(mantissa: str, exponent: str = "") -> mpq:
    """The value of a decimal given as its two pieces, such as ``"-1.5"`` and ``"-3"``."""
    whole, _, fraction = mantissa.partition(".")
    digits = mpz((whole + fraction).lstrip("+"))
    if not digits:
        return _ZERO
    shift = (mpz(exponent.lstrip("+")) if exponent else 0) - len(fraction)
    if abs(shift + digits.num_digits()) > MAX_EXPONENT + 2:
        raise exponent_error()
    return mpq(digits * mpz(10) ** shift) if shift >= 0 else mpq(digits, mpz(10) ** -shift)


def from_binary(mantissa: int, exponent: int) -> mpq:
    return mpq(mantissa << exponent) if exponent >= 0 else mpq(mantissa, mpz(1) << -exponent)


def from_mpf(raw: tuple[int, int, int, int]) -> mpq:
    """The value of a finite ``mpf``, given as its ``_mpf_``."""
    sign, mantissa, exponent, _ = raw
    return from_binary(-mantissa if sign else mantissa, exponent)


def to_exact(value: Any) -> Exact | None:
    """The exact value of a number of any supported type, or None if it is not one."""
    if isinstance(value, Exact):
        return value
    if type(value) is int or (type(value) is float and math.isfinite(value)):
        return within_limits(Exact(mpq(value)))
    if isinstance(value, bool):
        return None
    real = _real_value(value)
    if real is not None:
        return within_limits(Exact(real))
    if isinstance(value, numbers.Complex) or hasattr(value, "_mpc_"):
        re, im = (_real_value(getattr(value, part, None)) for part in ("real", "imag"))
        if re is not None and im is not None:
            return within_limits(Exact(re, im))
    return None


def _real_value(value: Any) -> mpq | None:
    if isinstance(value, numbers.Rational):
        return mpq(int(value.numerator), int(value.denominator))
    if isinstance(value, Decimal):
        if not value.is_finite():
            raise not_finite(value)
        mantissa, _, exponent = str(value).upper().partition("E")
        return from_decimal(mantissa, exponent)
    if isinstance(value, gmpy2.mpfr):
        if not gmpy2.is_finite(value):
            raise not_finite(value)
        return _checked_binary(*value.as_mantissa_exp())
    if hasattr(value, "_mpf_"):
        sign, mantissa, exponent, _ = value._mpf_
        if not mantissa and exponent:
            raise not_finite(value)
        return _checked_binary(-mantissa if sign else mantissa, exponent)
    if hasattr(value, "as_integer_ratio"):
        try:
            return mpq(*value.as_integer_ratio())
        except (ValueError, OverflowError):
            raise not_finite(value) from None
    return None


def _checked_binary(mantissa: int, exponent: int) -> mpq:
    if mantissa and abs(exponent + mantissa.bit_length()) > MAX_EXPONENT_BITS:
        raise exponent_error()
    return from_binary(mantissa, int(exponent)) if mantissa else _ZERO
