"""IEEE doubles and quads, exactly: from their bytes, and as the nearest ones to a value."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import NamedTuple

from gmpy2 import mpq

from gplmp.core.errors import GPLError, LimitError, not_finite
from gplmp.evaluation.gpls_of_a_call import Job
from gplmp.evaluation.rising_precision import enclose
from gplmp.evaluation.settings import Settings
from gplmp.numbers import arithmetic as ar
from gplmp.numbers.ball import NOTHING, Ball, Raw
from gplmp.numbers.exact import Exact, from_binary
from gplmp.numbers.number import Number

#: A part that is this often too near a tie is rounded as if it were one.
_MOST_ROUNDS = 4


class Format(NamedTuple):
    size: int
    #: The bits of the significand, with the hidden one.
    bits: int
    #: The digits to compute first. They seldom leave the last place in doubt.
    digits: int

    @property
    def _top(self) -> int:
        """The biased exponent of infinity."""
        return (1 << 8 * self.size - self.bits) - 1

    @property
    def _least(self) -> int:
        """The exponent of the last place of a subnormal number."""
        return 2 - self._top // 2 - self.bits

    def nan(self) -> bytes:
        return ((2 * self._top + 1) << self.bits - 2).to_bytes(self.size, sys.byteorder)

    def read(self, raw: bytes) -> mpq:
        negative, word = divmod(int.from_bytes(raw, sys.byteorder), 1 << 8 * self.size - 1)
        biased, mantissa = divmod(word, 1 << self.bits - 1)
        if biased == self._top:
            raise not_finite("NaN" if mantissa else "Infinity")
        mantissa += (biased > 0) << self.bits - 1
        return from_binary(-mantissa if negative else mantissa, self._least + max(biased - 1, 0))

    def exact(self, raw: bytes) -> Exact:
        """The complex number whose two parts these are."""
        return Exact(self.read(raw[: self.size]), self.read(raw[self.size :]))

    def nearest(self, x: Raw, error: float) -> bytes | None:
        """The float nearest to every number within 2^error of ``x``, if there is one."""
        negative, mantissa, exponent, length = x
        if not mantissa:
            return bytes(self.size) if error < self._least - 1 else None
        last = max(exponent + length - self.bits, self._least)
        if error > last - 4:
            return None
        drop = max(last - exponent, 8)
        whole, rest = divmod(int(mantissa) << exponent - last + drop, 1 << drop)
        from_tie = abs(rest - (1 << drop - 1))
        if error != NOTHING and (not from_tie or from_tie.bit_length() - 1 + last - drop <= error):
            return None
        whole += rest > 1 << drop - 1 or (not from_tie and whole % 2)
        word = whole + ((last - self._least) << self.bits - 1)
        if word >> self.bits - 1 >= self._top:
            raise LimitError("the value is past the range of the floating-point type")
        return (word | negative << 8 * self.size - 1).to_bytes(self.size, sys.byteorder)


FORMATS = {8: Format(8, 53, 19), 16: Format(16, 113, 37)}


def _part(part: Number, form: Format) -> bytes:
    """A real number on its own, where the first value left its last place in doubt."""
    for round_ in range(_MOST_ROUNDS + 1):
        (ball,) = enclose(Job(Settings(form.digits + (4 << 2 * round_))), [part])
        if isinstance(ball, GPLError):
            raise ball
        settled = ball.size == NOTHING or round_ == _MOST_ROUNDS
        if (raw := form.nearest(ball.re, NOTHING if settled else ball.error)) is not None:
            break
    assert raw is not None
    return raw


def _both_parts(number: Number, ball: Ball, form: Format) -> bytes:
    real = form.nearest(ball.re, ball.error) or _part(ar.real_part(number), form)
    if number.is_real:
        return real + bytes(form.size)
    return real + (form.nearest(ball.im, ball.error) or _part(ar.imaginary_part(number), form))


def nearest_floats(
    job: Job, numbers: Sequence[Number | GPLError], form: Format
) -> list[bytes | GPLError]:
    """The real and the imaginary part of each number, each correctly rounded."""
    results: list[bytes | GPLError] = []
    for number, ball in zip(numbers, enclose(job, numbers), strict=True):
        try:
            if isinstance(ball, GPLError):
                raise ball
            assert not isinstance(number, GPLError)
            results.append(_both_parts(number, ball, form))
        except GPLError as error:
            results.append(error)
    return results
