"""Local series in fixed point, and the step from the series of F[w] to that of F[a w].

A series is a list of rows; row k holds the coefficients of u^n L^k/k!, where L is the logarithm
of u or -u. A row is a real and an imaginary list of integers. The lists end where their terms
become negligible, and an empty one is zero, so real series cost nothing for being storable.
"""

from __future__ import annotations

import math
from itertools import count, zip_longest
from operator import floordiv, sub
from typing import NamedTuple

from gmpy2 import lcm, mpz

from gplmp.core.errors import PrecisionError
from gplmp.numbers.exact import Exact, log2
from gplmp.transport.bounds import Precision
from gplmp.transport.discs import Disc

Part = list[mpz]
Row = tuple[Part, Part]
Fixed = tuple[mpz, mpz]

NIL = 0
#: From this many bits on, a ratio is kept as a fraction if that is short.
SHORT_FROM_BITS = 512

# The proof needs |r| <= 0.6, with room for the rounding of irrational letters.
_LEAST_DECAY = -math.log2(0.595)


class Ratio(NamedTuple):
    """r = step/(a - centre), as (re + i*im)/divisor, or over 2^shift if ``divisor`` is None."""

    re: mpz
    im: mpz
    divisor: mpz | None
    shift: int
    #: A lower bound on -log2 |r|.
    decay: float
    cut: int
    #: ``im`` times D, as the square of the imaginary unit is -D.
    field_im: mpz
    #: Whether it is an exact fraction, much shorter than the terms that it multiplies.
    is_short: bool

    def more_terms(self, bits: int) -> int:
        """The number of steps until a number of ``bits`` bits is small enough to be cut off."""
        return 0 if bits < self.cut else int((bits + 1 - self.cut) / self.decay) + 1


def ratio(letter: Exact, disc: Disc, precision: Precision) -> Ratio:
    offset, shift, field = letter.re - disc.centre, precision.fine, precision.field
    if letter.im:
        scale = disc.step / (offset * offset + letter.im * letter.im * field)
        re, im = offset * scale, -letter.im * scale
        decay = -log2(disc.step * scale) / 2 - 1e-6
    else:
        re, im = disc.step / offset, letter.im
        decay = -log2(abs(re)) - 1e-6
    if decay < _LEAST_DECAY:
        raise PrecisionError("internal error: a disc comes too close to a letter")
    divisor = lcm(re.denominator, im.denominator) if shift > SHORT_FROM_BITS else None
    is_short = divisor is not None and 8 * divisor.bit_length() < shift
    if divisor is not None and is_short:
        a, b, shift = mpz(re * divisor), mpz(im * divisor), divisor.bit_length() - 1
        if divisor == 1 << shift:
            divisor = None
    else:
        a, divisor = precision.integer((re.numerator << shift) // re.denominator), None
        b = precision.integer((im.numerator << shift) // im.denominator) if im else NIL
    return Ratio(a, b, divisor, shift, decay, precision.cut, b * field, is_short)


def _divide_real(f: Part, r: Ratio) -> Part:
    g, p, q, s = NIL, r.re, r.divisor, r.shift
    if q is None:
        quotient = [g := (g - c) * p >> s for c in f]
        quotient += [g := g * p >> s for _ in range(r.more_terms(g.bit_length()))]
    else:
        quotient = [g := (g - c) * p // q for c in f]
        quotient += [g := g * p // q for _ in range(r.more_terms(g.bit_length()))]
    return quotient


def _divide_complex(f: Row, r: Ratio) -> Row:
    re: Part = []
    im: Part = []
    x = y = NIL
    a, b, db, q, s = r.re, r.im, r.field_im, r.divisor, r.shift
    for c, d in zip_longest(*f, fillvalue=NIL):
        c, d = x - c, y - d
        if q is None:
            x, y = c * a - d * db >> s, c * b + d * a >> s
        else:
            x, y = (c * a - d * db) // q, (c * b + d * a) // q
        re.append(x)
        im.append(y)
    for _ in range(r.more_terms(max(x.bit_length(), y.bit_length()))):
        if q is None:
            x, y = x * a - y * db >> s, x * b + y * a >> s
        else:
            x, y = (x * a - y * db) // q, (x * b + y * a) // q
        re.append(x)
        im.append(y)
    return re, im


def divide(f: Row, r: Ratio) -> Row:
    """f/(u - 1/r), from the recurrence g[n] = (g[n-1] - f[n]) * r. After the last term of f, the
    recurrence continues until g is small enough to be cut off."""
    if r.im:
        return _divide_complex(f, r)
    return f[0] and _divide_real(f[0], r), f[1] and _divide_real(f[1], r)


def _integrate(g: Part, above: Part) -> Part:
    """F[n] = (g[n-1] - above[n])/n, where ``above`` is the integral's next row. F[0] is left 0."""
    if len(above) > 1:
        above = above[1:]
        g = [*map(sub, g, above), *g[len(above) :], *[-c for c in above[len(g) :]]]
    return [NIL, *map(floordiv, g, count(1))] if g else []


class Series:
    """A local series, held in memory."""

    __slots__ = ("rows",)

    def __init__(self, rows: list[Row]) -> None:
        self.rows = rows

    @classmethod
    def constant(cls, value: mpz) -> Series:
        return cls([([value], [])])

    def primitive(self, r: Ratio | None) -> Series:
        """The integral of F du/(u - 1/r), or of F du/u if ``r`` is None, with constant term 0."""
        rows: list[Row] = []
        above: Row = ([], [])
        for row in reversed(self.rows):
            g = (row[0][1:], row[1][1:]) if r is None else divide(row, r)
            above = _integrate(g[0], above[0]), _integrate(g[1], above[1])
            rows.insert(0, above)
        if r is None:
            # The constant of row k integrates to the constant of row k + 1.
            constants = self.constants()
            if any(constants[-1]):
                rows.append(([], []))
            for row, constant in zip(rows[1:], constants, strict=False):
                _set_constant(row, constant)
        return Series(rows)

    def is_plain(self) -> bool:
        """Whether :meth:`gain` applies."""
        return len(self.rows) == 1

    def gain(self, r: Ratio, enters: bool) -> Fixed:
        """The integral of F du/(u - 1/r) up to u = 1, from -1 or 0, if F has no logarithm.

        From -1 it is twice the primitive's odd terms, and the even ones need not be made.
        """
        step = 2 if enters else 1
        re, im = divide(self.rows[0], r)
        return (
            step * sum(map(floordiv, re[::step], count(1, step))),
            step * sum(map(floordiv, im[::step], count(1, step))),
        )

    def constants(self) -> list[Fixed]:
        return [(re[0] if re else NIL, im[0] if im else NIL) for re, im in self.rows]

    def set_constant(self, value: Fixed) -> None:
        _set_constant(self.rows[0], value)

    def sums(self) -> tuple[Fixed, list[Fixed]]:
        """Row 0 summed over odd n, and each row summed over all n."""
        re, im = self.rows[0]
        odd = sum(re[1::2], NIL), sum(im[1::2], NIL)
        first = sum(re[::2], odd[0]), sum(im[::2], odd[1])
        return odd, [first, *[(sum(re, NIL), sum(im, NIL)) for re, im in self.rows[1:]]]


def _set_constant(row: Row, value: Fixed) -> None:
    if value[0]:
        row[0][:1] = value[:1]
    if value[1]:
        row[1][:1] = value[1:]
