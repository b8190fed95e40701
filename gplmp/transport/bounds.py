"""The error bound, and the precision and truncation that follow from it.

docs/transport.md proves that with D discs, weight m and at most K logarithms in a series, the
result is within 32 * 4^K * tau * B units of the last place, where B = Lambda * 4^m * C(D+m+1, m)
and tau is the size at which a series is cut.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from gmpy2 import mpz

from gplmp.gpl.options import Options


class Precision(NamedTuple):
    #: P: values and coefficients are integers in units of 2^-point.
    point: int
    #: S: the constants that they are multiplied by are in units of 2^-fine.
    fine: int
    #: A series ends where its terms are below tau = 2^cut units. MPLdel is 2^(cut - point).
    cut: int
    #: The result is within 2^error of the true value.
    error: float
    #: D: imaginary parts have a unit that is sqrt(D) times as large. See ``quadratic.py``.
    field: int = 1

    def integer(self, x: mpz) -> mpz:
        """``x`` in the faster integer type: Python's at up to about 50 digits, and
        gmpy2's above."""
        return int(x) if self.point < 256 else x


def growth_bits(discs: int, weight: int, start_bits: float) -> float:
    """log2 B, which bounds both the size of every series and the growth of every error."""
    return start_bits + 2 * weight + math.log2(math.comb(discs + weight + 1, weight)) + 1e-6


def choose_precision(
    bits: int, growth: float, weight: int, logs: int, options: Options, field: int = 1
) -> Precision:
    """The cheapest settings whose bound on the absolute error is at most 2^-bits."""
    if field > 1:
        growth += 1 + math.log2(field) / 2  # Each rounding is at most 2 sqrt(D) times as large.
    loss = 5 + 2 * logs + growth
    tail = max(bits + math.ceil(loss), options.tail_bits)
    # tau >= 4N + 8 for the longest series N, so that rounding stays below truncation.
    longest = (weight + 1) * (2 * (tail + math.ceil(growth)) + 16)
    cut = (4 * longest + 8).bit_length()
    point = tail + cut
    return Precision(point, point + math.ceil(growth) + 6, cut, loss - tail, field)
