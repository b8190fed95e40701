"""The series of a GPL at u = 0, from its constant term and the series of its subwords.

The total differential of G is a sum of subwords times the dlog of gaps between neighbours. So the
recurrence of series.py gives its first terms, which are computed here in balls. No tail is needed.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from flint import acb, acb_series

from gplmp.equations.arb_balls import excludes_zero, precision, to_acb, to_ball
from gplmp.evaluation.components import Composite
from gplmp.numbers.ball import Ball, UnresolvedError
from gplmp.numbers.exact import ZERO
from gplmp.numbers.number import Number

_GUARD_BITS = 16


def _powers_in(support: int) -> Iterator[int]:
    return (n for n in range(support.bit_length()) if support >> n & 1)


def logarithmic_derivative(coefficients: Sequence[acb], count: int) -> acb_series:
    """u p'/p for a polynomial p that does not vanish at 0."""
    if not excludes_zero(coefficients[0]):
        raise UnresolvedError
    slopes = acb_series([n * x for n, x in enumerate(coefficients)], prec=count)
    # python-flint 0.6 cannot divide a series that is 0.
    return slopes * acb_series(list(coefficients), prec=count).inv()


class GapForm(Composite):
    """The form dlog(gap) is (low + ``series``) du/u, for a gap of u^low times its operands."""

    __slots__ = ("count", "low", "series", "support")

    def __init__(self, low: int, coefficients: Sequence[Number], count: int) -> None:
        super().__init__(tuple(coefficients[:count]))
        self.low, self.count = low, count
        step = math.gcd(*(n for n, x in enumerate(self.operands) if x != ZERO))
        #: The powers that the series may have, as a bit mask.
        self.support = sum(1 << n for n in range(step, count, step)) if step else 0
        self.series = acb_series([], prec=1)

    def compute_all(self, operands: list[Ball], prec: int) -> None:
        with precision(prec + _GUARD_BITS):
            self.series = logarithmic_derivative([*map(to_acb, operands)], self.count)


#: The forms that multiply one subword, each with an integer.
Forms = Sequence[tuple[GapForm, int]]


def _residue(forms: Forms) -> int:
    return sum(form.low * multiple for form, multiple in forms)


class WordSeries(Composite):
    """Its component (l, n) is the coefficient of u^n log(u^split)^l."""

    __slots__ = ("_levels", "_series", "_split", "count", "subwords", "supports")

    def __init__(
        self, constant: Number, subwords: Sequence[tuple[WordSeries, Forms]], count: int, split: int
    ) -> None:
        """``count`` is the number of terms that are wanted. The forms may determine fewer."""
        forms = dict.fromkeys(form for _, listed in subwords for form, _ in listed)
        super().__init__((constant, *(word for word, _ in subwords), *forms))
        self.subwords, self._split = subwords, split
        self.count: int = min([count, *(x.count for x in forms), *(x.count for x, _ in subwords)])
        #: For each power of the logarithm, the powers of u that may occur, as a bit mask.
        self.supports: list[int] = self._supports(constant != ZERO)
        self._levels: list[list[acb]] = []
        self._series: list[acb_series] = []

    def _supports(self, has_constant: bool) -> list[int]:
        sides = [0] * max([0, *(len(word.supports) for word, _ in self.subwords)])
        for word, forms in self.subwords:
            of_forms = int(_residue(forms) != 0)
            for form, _ in forms:
                of_forms |= form.support
            for level, support in enumerate(word.supports):
                for n in _powers_in(support):
                    sides[level] |= (of_forms << n) & ((1 << self.count) - 1)
        supports, rising = [int(has_constant), *(side & 1 for side in sides)], 0
        for level in reversed(range(len(sides))):
            rising |= sides[level] & ~1
            supports[level] |= rising
        while len(supports) > 1 and not supports[-1]:
            supports.pop()
        return supports

    def _right_sides(self) -> list[list[acb]]:
        count = self.count
        sides = [acb_series([], prec=count)] * len(self.supports)
        for word, forms in self.subwords:
            total = acb_series([_residue(forms)], prec=count)
            for form, multiple in forms:
                total += form.series * multiple
            for level, series in enumerate(word._series[: len(sides)]):
                sides[level] = sides[level] + total * series
        return [(side.coeffs() + [acb(0)] * count)[:count] for side in sides]

    def compute_all(self, operands: list[Ball], prec: int) -> None:
        with precision(prec + _GUARD_BITS):
            sides = self._right_sides()
            constants = [to_acb(operands[0]), *(side[0] for side in sides[:-1])]
            levels, above = [], [acb(0)] * self.count
            for constant, side in zip(constants[::-1], sides[::-1], strict=True):
                above = [constant, *[(side[n] - above[n]) / n for n in range(1, self.count)]]
                levels.append(above)
            self._levels = levels[::-1]
            self._series = [acb_series(terms, prec=self.count) for terms in self._levels]

    def component(self, key: tuple[int, ...], prec: int) -> Ball:
        level, n = key
        term = self._levels[level][n]
        if level > 1 or (level and self._split > 1):
            with precision(prec + _GUARD_BITS):
                term = term / (math.factorial(level) * self._split**level)
        return to_ball(term, prec)
