"""The local solution on one disc, order by order, in fixed point.

With D = u d/du the equation is D F_w = sum of A_k w_k F_(w-1). Each function is a sum of power
series f_l(u) times L^l/l!, where D L = 1. So if its right side has the series g_l, then

    n f_(l,n) + f_(l+1,n) = g_(l,n).

This fixes all terms but the constant f_(0,0). A series ends where its terms round to 0. What the
rounded series fail to satisfy of the equation is their defect, which bounds.py turns into an error.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import zip_longest
from operator import mul
from typing import NamedTuple

from gmpy2 import mpz

from gplmp.equations.layers import Layer
from gplmp.equations.local_forms import LocalForm, without_trailing_zeros
from gplmp.equations.packing import Packing

#: The series f_0, f_1, ... of a real function. There is at least one.
Levels = list[list[mpz]]

_ZERO = mpz(0)


class LogSeries(NamedTuple):
    re: Levels
    im: Levels

    @classmethod
    def constant(cls, re: mpz, im: mpz) -> LogSeries:
        return cls([[re] if re else []], [[im] if im else []])

    def levels(self) -> int:
        return max(len(self.re), len(self.im))

    def plus(self, re: mpz, im: mpz) -> LogSeries:
        return LogSeries(_plus(self.re, re), _plus(self.im, im))


def _plus(levels: Levels, constant: mpz) -> Levels:
    first = levels[0] or [_ZERO]
    return [without_trailing_zeros([first[0] + constant, *first[1:]]), *levels[1:]]


def _norm(x: LogSeries) -> int:
    """A bound on the norm of each of its series."""
    return sum([int(max([sum(map(abs, terms)) for terms in part])) for part in x])


def _antiderivative(right_sides: Levels) -> Levels:
    """The f_l of the given g_l, with f_(0,0) = 0."""
    levels: Levels = [[]]
    for g in reversed(right_sides):
        above = levels[-1]
        rest = g[1:]
        if len(above) > 1:
            rest = [a - b for a, b in zip_longest(rest, above[1:], fillvalue=0)]
        above[:1] = g[:1] or [_ZERO]
        without_trailing_zeros(above)
        levels.append([_ZERO, *[(x + (n >> 1)) // n for n, x in enumerate(rest, 1)]])
    without_trailing_zeros(levels[-1])
    levels.reverse()
    while len(levels) > 1 and not levels[-1]:
        levels.pop()
    return levels


class Integrator:
    """Finds each order from the one below it, with the forms of one disc."""

    def __init__(self, forms: Sequence[LocalForm], point: int) -> None:
        """The forms are integers over 2^point."""
        self._forms, self._point = forms, point
        self._largest_norm = max([1, *(form.norm for form in forms)])
        self._largest_error = max([0, *(form.error for form in forms)])
        self._packing = Packing(1)
        self._packed_forms: list[tuple[mpz | int, mpz | int]] = []

    def _widen(self, width: int) -> None:
        if width > self._packing.width:
            packing = self._packing = Packing(width + 8)
            self._packed_forms = [(packing.packed(x.re), packing.packed(x.im)) for x in self._forms]

    def _right_sides(
        self, layer: Layer, below: Sequence[LogSeries], level: int, is_used: list[bool]
    ) -> tuple[list[mpz], list[mpz]]:
        """The packed real and imaginary parts of each g_level."""
        pack = self._packing.packed
        re_of = [pack(x.re[level]) if level < len(x.re) else 0 for x in below].__getitem__
        im_of = [pack(x.im[level]) if level < len(x.im) else 0 for x in below].__getitem__
        total_re, total_im = [_ZERO] * layer.size, [_ZERO] * layer.size
        for form, columns, factors, targets in layer.rows:
            a = sum(map(mul, factors, map(re_of, columns)))
            b = sum(map(mul, factors, map(im_of, columns)))
            if a or b:
                c, d = self._packed_forms[form]
                re, im = a * c - b * d, a * d + b * c
                for i, multiple in targets:
                    total_re[i] += multiple * re
                    total_im[i] += multiple * im
                    is_used[i] = True
        return total_re, total_im

    def next_order(
        self, layer: Layer, below: Sequence[LogSeries]
    ) -> tuple[list[LogSeries], list[int]]:
        """The functions without their constants, and a bound on the defect in each of their series.

        The bound is on the norm, in the units of the functions.
        """
        largest = max([1, *map(_norm, below)])
        heaviest = max([1, *layer.weights])
        self._widen(max((largest * self._largest_norm * heaviest).bit_length(), self._point) + 3)
        is_used = [False] * layer.size
        levels = max([x.levels() for x in below], default=1)
        sides = [self._right_sides(layer, below, level, is_used) for level in range(levels)]
        longest = max([len(terms) for x in below for part in x for terms in part], default=0)
        longest += max([len(terms) for x in self._forms for terms in (x.re, x.im)], default=0)
        # In each of the two parts, term n is rounded twice: by half a unit, and by n halves.
        rounding = (longest + 1) ** 2
        functions, defects = [], []
        for i, weight in enumerate(layer.weights):
            re, im = (
                [self._packing.unpacked(side[part][i], self._point) for side in sides]
                for part in (0, 1)
            )
            functions.append(LogSeries(_antiderivative(re), _antiderivative(im)))
            of_forms = (weight * largest * self._largest_error >> self._point) + 1
            defects.append(rounding + of_forms if is_used[i] else 0)
        return functions, defects
