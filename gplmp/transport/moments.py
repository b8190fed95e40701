"""The outermost integration as a dot product, where many words share its letter.

What a leaf of the tree gains over a disc is linear in its parent's series. So the linear form, the
moments of u^n L^k/k! against du/(u - 1/r), is computed once and serves all leaves with that letter.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from operator import mul

from gmpy2 import mpz

from gplmp.core.cache import cached
from gplmp.transport.bounds import Precision
from gplmp.transport.series import NIL, Fixed, Ratio, Row, Series, divide


@cached(32)
def _plain_moments(k: int, length: int, enters: bool, weights: tuple[Fixed, ...]) -> Row:
    """The integrals of u^n L^k/k! du over the disc. ``weights[j]`` is L^j/j! at u = 1."""
    one = weights[0][0]
    row: Row = ([], [])
    for part, target in enumerate(row):
        if not any(w[part] for w in weights[: k + 1]):
            continue
        for n in range(1, length + 1):
            value = (one - one * (-1) ** n if enters else one) // n if part == 0 else NIL
            for j in range(1, k + 1):
                value = ((weights[j][part] if j < len(weights) else NIL) - value) // n
            target.append(value)
    return row


class Moments:
    """For one letter on one disc that the path leaves at u = 1."""

    def __init__(
        self, r: Ratio, enters: bool, weights: Sequence[Fixed], precision: Precision
    ) -> None:
        self._fine, self._field = precision.fine, precision.field
        self._r, self._enters, self._weights = r, enters, tuple(weights)
        self._rows: dict[int, Row] = {}

    def _row(self, k: int, length: int) -> Row:
        row = self._rows.get(k)
        if row is None or len(row[0]) < length:
            length += length // 4 + 8
            # The moments obey the recurrence of the division, run from high n down.
            run_up = math.ceil((self._fine + 2) / self._r.decay)
            top = length + run_up
            re, im = _plain_moments(k, 1 << top.bit_length(), self._enters, self._weights)
            re, im = divide((re[top::-1], im[top::-1]), self._r._replace(cut=1 << 62))
            row = self._rows[k] = re[::-1][:length], im[::-1][:length]
        return row

    def gain(self, f: Series) -> Fixed:
        """The integral of F du/(u - 1/r) over the disc."""
        re = im = NIL
        for k, (a, b) in enumerate(f.rows):
            c, d = self._row(k, max(len(a), len(b)))
            re += _dot(a, c) - _dot(b, d) * self._field
            im += _dot(a, d) + _dot(b, c)
        return re >> self._fine, im >> self._fine


def _dot(a: list[mpz], b: list[mpz]) -> mpz:
    return sum(map(mul, a, b), NIL) if a and b else NIL
