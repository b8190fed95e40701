"""Local series that are never stored, for tens of thousands of digits.

Stored, a series takes memory quadratic in the digits. A stream instead computes its coefficients
from those of the next shorter suffix each time they are read. The recurrences, their rounding and
so the proof are those of ``series``.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count, islice, zip_longest

from gmpy2 import mpz

from gplmp.transport.series import NIL, Fixed, Ratio

_ZERO = (NIL, NIL)

#: The coefficients of one power of u, row by row.
Column = list[Fixed]


def _times(x: mpz, y: mpz, r: Ratio) -> Fixed:
    x, y = (x * r.re - y * r.field_im, x * r.im + y * r.re) if r.im else (x * r.re, y * r.re)
    return (x >> r.shift, y >> r.shift) if r.divisor is None else (x // r.divisor, y // r.divisor)


def _divided(columns: Iterator[Column], r: Ratio) -> Iterator[Column]:
    g: Column = []
    for f in columns:
        pairs = zip_longest(g, f, fillvalue=_ZERO)
        yield (g := [_times(x - c, y - d, r) for (x, y), (c, d) in pairs])
    for _ in range(r.more_terms(max(part.bit_length() for pair in g for part in pair))):
        yield (g := [_times(x, y, r) for x, y in g])


class Stream:
    """A local series with the methods of ``Series``."""

    def __init__(self, head: Column, inner: Stream | None = None, r: Ratio | None = None) -> None:
        self._head, self._inner, self._r = head, inner, r

    @classmethod
    def constant(cls, value: mpz) -> Stream:
        return cls([(value, NIL)])

    def _columns(self) -> Iterator[Column]:
        yield self._head
        if self._inner is None:
            return
        inner = self._inner._columns()
        integrand = islice(inner, 1, None) if self._r is None else _divided(inner, self._r)
        for n, g in zip(count(1), integrand, strict=False):
            column = [_ZERO]
            for x, y in reversed(g):
                column.append(((x - column[-1][0]) // n, (y - column[-1][1]) // n))
            yield column[:0:-1]

    def primitive(self, r: Ratio | None) -> Stream:
        if r is not None:
            return Stream([_ZERO] * len(self._head), self, r)
        return Stream([_ZERO, *(self._head if any(self._head[-1]) else self._head[:-1])], self)

    def is_plain(self) -> bool:
        return False  # A stream stores nothing, so a leaf has nothing to save.

    def constants(self) -> Column:
        return self._head

    def set_constant(self, value: Fixed) -> None:
        self._head[0] = value

    def sums(self) -> tuple[Fixed, Column]:
        odd = _ZERO
        totals: Column = []
        for n, column in enumerate(self._columns()):
            pairs = zip_longest(totals, column, fillvalue=_ZERO)
            totals = [(x + c, y + d) for (x, y), (c, d) in pairs]
            if n % 2:
                odd = odd[0] + column[0][0], odd[1] + column[0][1]
        return odd, totals
