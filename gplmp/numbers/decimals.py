"""Values as decimal text, with no digit below the error bound."""

from __future__ import annotations

import math
from typing import NamedTuple

from gmpy2 import mpq, mpz, remove

from gplmp.core.cache import cached
from gplmp.numbers.ball import NOTHING, Ball
from gplmp.numbers.exact import Exact, from_binary, magnitude

#: Digits computed beyond those printed, so that a value is seldom too near a tie to be rounded.
GUARD_DIGITS = 4
_LOG10_2 = math.log10(2)


class Rounded(NamedTuple):
    """The number ``integer * 10**exponent``."""

    integer: mpz
    exponent: int

    def pieces(self) -> tuple[str, str, int]:
        """The sign, the digits, and the power of ten of the first digit."""
        digits = str(abs(self.integer))
        return "-" if self.integer < 0 else "", digits, self.exponent + len(digits) - 1

    def trimmed(self) -> Rounded:
        """The same number with no trailing zeros, or with a few if it is a small integer."""
        if not self.integer:
            return self
        integer, zeros = remove(self.integer, 10)
        exponent = self.exponent + zeros
        return (
            Rounded(integer * 10**exponent, 0) if 0 < exponent < 6 else Rounded(integer, exponent)
        )

    def scientific(self) -> str:
        if not self.integer:
            return "0"
        sign, digits, power = self.pieces()
        mantissa = f"{digits[0]}.{digits[1:]}" if len(digits) > 1 else digits
        return f"{sign}{mantissa}e{power:+03d}"

    def plain(self) -> str:
        sign, digits, power = self.pieces()
        if not self.integer or power < -5 or self.exponent > 0:
            return self.scientific()
        if power < 0:
            return f"{sign}0.{'0' * (-power - 1)}{digits}"
        return f"{sign}{digits[: power + 1]}.{digits[power + 1 :]}".rstrip(".")

    def mathematica(self) -> str:
        if not self.integer:
            return "0"
        sign, digits, power = self.pieces()
        return f"{sign}{digits[0]}.{digits[1:]}`{len(digits)}" + (f"*^{power}" if power else "")

    def exact(self) -> mpq:
        return self.integer * mpq(10) ** self.exponent


class Printed(NamedTuple):
    real: Rounded
    imag: Rounded

    def plain(self) -> str:
        real, imag = self.real.plain(), self.imag.plain()
        if imag == "0":
            return real
        if real == "0":
            return f"{imag}*I"
        return f"{real} - {imag[1:]}*I" if imag[0] == "-" else f"{real} + {imag}*I"

    def mathematica(self) -> str:
        # In a sum a + b*I, Mathics3 would cut both parts to the lower of their precisions.
        real, imag = self.real.mathematica(), self.imag.mathematica()
        return real if imag == "0" else f"Complex[{real}, {imag}]"

    def exact(self) -> Exact:
        return Exact(self.real.exact(), self.imag.exact())


def _over_power_of_ten(x: mpq, exponent: int) -> tuple[mpz, mpz]:
    """x/10^exponent, as a fraction that is not reduced."""
    if exponent < 0:
        return x.numerator * mpz(10) ** -exponent, x.denominator
    return x.numerator, x.denominator * mpz(10) ** exponent


def decimal_exponent(x: mpq) -> int:
    """floor(log10 |x|), for x not 0."""
    power = math.floor((magnitude(x) - 1) * math.log10(2)) - 1
    top, bottom = _over_power_of_ten(abs(x), power)
    return power + len(str(top // bottom)) - 1


def _nearest(x: mpq, exponent: int) -> mpz:
    top, bottom = _over_power_of_ten(x, exponent)
    nearest, rest = divmod(2 * top + bottom, 2 * bottom)
    return nearest if rest else nearest - nearest % 2  # A tie goes to the even digit.


def round_exact(z: Exact, digits: int) -> Printed:
    """The larger part to ``digits`` significant digits, and the other to the same last place."""
    if not z:
        return Printed(Rounded(mpz(0), 0), Rounded(mpz(0), 0))
    larger = max(abs(z.re), abs(z.im))
    exponent = decimal_exponent(larger) - digits + 1
    if _nearest(larger, exponent) == mpz(10) ** digits:
        exponent += 1
    return Printed(*(Rounded(_nearest(part, exponent), exponent) for part in (z.re, z.im)))


def printed(ball: Ball, digits: int) -> Printed:
    return round_exact(ball.mid_exact(), digits)


@cached(256)
def _power_of_ten(exponent: int) -> int:
    return 10**exponent


def scientific_parts(
    re: int, im: int, point: int, error: int, digits: int
) -> tuple[str, str] | None:
    """:func:`round_exact` and ``scientific`` for a table's many rows, in integer arithmetic.

    The number is (re + i*im)/2^point, within ``error`` units. None if that leaves a digit in doubt.
    """
    larger, limit = max(abs(re), abs(im)), _power_of_ten(digits)
    exponent = math.floor((larger.bit_length() - 1 - point) * _LOG10_2 - 1e-9) - digits + 1
    half, mask = 1 << point - 1, (1 << point) - 1
    while exponent <= 0 and 4 * error < larger:
        scale, parts = _power_of_ten(-exponent), []
        slack = error * scale
        for x in (re, im):
            shifted = abs(x) * scale + half
            if not slack < shifted & mask < mask - slack:
                return None
            if (whole := shifted >> point) >= limit:
                break
            text = str(whole)
            power = exponent + len(text) - 1
            dot = "." if len(text) > 1 else ""
            parts.append(
                f"{'-' if x < 0 else ''}{text[0]}{dot}{text[1:]}e{power:+03d}" if whole else "0"
            )
        else:
            return parts[0], parts[1]
        exponent += 1
    return None


def rounds_plainly(ball: Ball, digits: int) -> bool:
    """A quick test that all of ``ball`` rounds to the same digits. False proves nothing."""
    if ball.error == NOTHING:
        return False
    point = 2 - math.ceil(ball.error)  # The radius is within 4 units, and the middle within 1.
    if digits > 1000 or not 0 < point < 10_000:
        return False
    return scientific_parts(*ball.to_fixed(point), point, 5, digits) is not None


def upper_bound(log2: float) -> str:
    """2^log2 to two digits, rounded up."""
    if log2 == NOTHING:
        return "0"
    power = log2 * math.log10(2) + 1e-6
    exponent = math.floor(power) - 1
    return Rounded(mpz(math.ceil(10 ** (power - exponent))), exponent).scientific()


def printed_bound(ball: Ball, digits: int) -> str:
    """A bound on the distance from the *printed* value to the true one."""
    gap = printed(ball, digits).exact() - ball.mid_exact()
    return upper_bound(ball.widened(gap.log_modulus() + 1e-6).error)


def zero_remark(ball: Ball) -> str:
    """The remark for a value that could not be distinguished from 0. It is empty for any other
    value."""
    if ball.size != NOTHING or ball.is_zero():
        return ""
    return f"zero to within {upper_bound(ball.error)}"


def _round_part(x: mpq, bits: int) -> mpq:
    if not x:
        return x
    exponent = magnitude(x) - bits
    exponent += abs(x) >= from_binary(1, exponent + bits)
    return from_binary(round(x / from_binary(1, exponent)), exponent)


def to_bits(z: Exact, bits: int) -> Exact:
    """Each part to the nearest number of ``bits`` bits, ties to even."""
    return Exact(_round_part(z.re, bits), _round_part(z.im, bits))


def _spell_part(x: mpq, bits: int | None, powers: bool) -> str:
    """A decimal or a fraction, whichever is shorter. With ``bits``, it need only round to x."""
    spellings = [str(x)]
    if powers and x.denominator > 1024 and x.denominator & (x.denominator - 1) == 0:
        spellings.append(f"{x.numerator}/2^{x.denominator.bit_length() - 1}")
    if bits is not None and x:
        decimals = (round_exact(Exact(x), digits).real for digits in range(1, bits))
        spellings.append(next(d for d in decimals if _round_part(d.exact(), bits) == x).plain())
    elif remove(remove(x.denominator, 2)[0], 5)[0] == 1:
        spellings.append(round_exact(Exact(x), 4 * len(spellings[0])).real.trimmed().plain())
    return min(spellings, key=len)


def spell(z: Exact, bits: int | None = None, powers: bool = False) -> str:
    """Text for ``z``, exactly or once rounded to ``bits``. It may use ``powers`` of 2."""
    if not z.im:
        return _spell_part(z.re, bits, powers)
    imaginary = "I" if abs(z.im) == 1 else f"{_spell_part(abs(z.im), bits, powers)}*I"
    if not z.re:
        return f"-{imaginary}" if z.im < 0 else imaginary
    return f"{_spell_part(z.re, bits, powers)}{'-' if z.im < 0 else '+'}{imaginary}"
