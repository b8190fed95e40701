"""Integer relations among real numbers, by FLINT's LLL.

A lattice has a row for each number: a unit vector, and then the number in units of its last digit
that the search may see. A short vector of it is a relation that holds on those digits. It counts
only if it holds on the rest too, within the numbers' proven errors.

A number with values at several points enters as a random combination of them.
"""

from __future__ import annotations

import math
import random
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

from gplmp.core.errors import InputError
from gplmp.core.workers import interruptibly
from gplmp.fitting.samples import Sample
from gplmp.numbers.ball import NOTHING, Ball, log_add, total

#: A relation must hold on so many digits that the search did not see.
LEAST_FURTHER_DIGITS = 30
BITS_PER_DIGIT = math.log2(10)

#: In a reduced basis, each vector's part across those before it is shorter by at most this factor.
_SLACK = (1 / (0.99 - 0.51**2)) ** 0.5
#: An entry of the last column is off by less than this, for each point.
_ROUNDING = 3
_MOST_BITS = 1 << 17
#: The reduction of a lattice with more rows can take seconds, in which FLINT ignores Ctrl-C.
_MOST_QUICK_ROWS = 50

Rows = list[list[int]]


def require_flint() -> Any:
    try:
        import flint
    except ImportError:
        raise InputError("a fit needs python-flint: install the extra [fit]") from None
    return flint


class Candidate(NamedTuple):
    """The shortest vector that was found."""

    coefficients: list[int]
    #: No relation but its multiples has all its coefficients below 10 to this power.
    ruled_out: float


@cache
def _random_weight(column: int) -> int:
    """A number from 1/2 to 1, in units of 2^-_MOST_BITS. The first is 1."""
    if column == 0:
        return 1 << _MOST_BITS
    return random.Random(column).getrandbits(_MOST_BITS - 1) | 1 << _MOST_BITS - 1


def scales_of(basis: Sequence[Sample]) -> list[int]:
    """For each point, about log2 of the largest element there."""
    sizes = (max(ball.size for ball in column) for column in zip(*basis, strict=True))
    return [0 if size == NOTHING else math.ceil(size) for size in sizes]


def known_bits(samples: Sequence[Sample], scales: Sequence[int]) -> float:
    """Those below the scale, to which all ``samples`` are known."""
    return min(scale - ball.error for x in samples for ball, scale in zip(x, scales, strict=True))


def confirmed_digits(
    coefficients: Sequence[int], samples: Sequence[Sample], scales: Sequence[int], bits: int
) -> int:
    """Those on which a relation holds beyond the ``bits`` of its search. 0 if it is refuted."""
    used = [(c, sample) for c, sample in zip(coefficients, samples, strict=True) if c]
    reach, further = math.log2(sum(abs(c) for c, _ in used)), math.inf
    for i, scale in enumerate(scales):
        prec = max(sample[i].prec for _, sample in used) + 64
        balls = [(c, Ball(x[i].re, x[i].im, x[i].error, prec)) for c, x in used]
        residual = total((Ball.integer(c, prec) * ball for c, ball in balls), prec)
        if residual.size - 1 > residual.error:
            return 0
        further = min(further, scale - bits + reach - log_add(residual.size, residual.error))
    return int(min(further / BITS_PER_DIGIT, _MOST_BITS))


def _dot(a: Sequence[int], b: Sequence[int]) -> int:
    return sum(map(int.__mul__, a, b))


def _ruled_out(reduced: Rows, points: int) -> float:
    """A vector that is no multiple of the first is at least as long as the part of the second
    across the first, less the slack of LLL."""
    first, second = reduced[:2]
    area_squared = _dot(first, first) * _dot(second, second) - _dot(first, second) ** 2
    across = (math.log10(area_squared) - math.log10(_dot(first, first))) / 2
    # A relation with coefficients up to c is a vector no longer than c * stretch.
    stretch = len(reduced) * (1 + _ROUNDING * points)
    return across - (len(reduced) - 2) * math.log10(_SLACK) - math.log10(stretch)


class Lattice:
    """That of one basis. It keeps its reduced forms, from which a finer one is soon found."""

    def __init__(self, size: int) -> None:
        self._size = size
        identity = [[int(i == j) for j in range(size)] for i in range(size)]
        #: By the bits seen, the coefficients of the reduced rows.
        self._reduced: dict[int, Rows] = {0: identity}

    @staticmethod
    def _entries(samples: Sequence[Sample], scales: Sequence[int], bits: int) -> list[int]:
        def entry(sample: Sample) -> int:
            terms = enumerate(zip(sample, scales, strict=True))
            weighted = (ball.to_fixed(bits - s)[0] * _random_weight(i) for i, (ball, s) in terms)
            return int(sum(weighted) >> _MOST_BITS)

        return [entry(sample) for sample in samples]

    @staticmethod
    def _reduce(coefficients: Rows, entries: Sequence[int]) -> Rows:
        rows = [[*row, _dot(row, entries)] for row in coefficients]

        def reduced() -> Rows:
            matrix = require_flint().fmpz_mat(rows).lll(delta=0.99, eta=0.51)
            return [list(map(int, row)) for row in matrix.tolist()]

        return interruptibly(reduced) if len(rows) > _MOST_QUICK_ROWS else reduced()

    def _of_basis(self, basis: Sequence[Sample], scales: Sequence[int], bits: int) -> Rows:
        """Its digits are fed in by steps, as LLL is faster on a lattice that is nearly reduced."""
        fed = max(x for x in self._reduced if x <= bits)
        coefficients = self._reduced[fed]
        while fed < bits:
            fed = min(bits, fed + 64 + 12 * self._size)
            rows = self._reduce(coefficients, self._entries(basis, scales, fed))
            coefficients = [row[:-1] for row in rows]
        self._reduced[bits] = coefficients
        return coefficients

    def own_relation(self, basis: Sequence[Sample], bits: int) -> list[int] | None:
        scales = scales_of(basis)
        shortest = self._of_basis(basis, scales, bits)[0]
        further = confirmed_digits(shortest, basis, scales, bits)
        return shortest if further >= LEAST_FURTHER_DIGITS else None

    def candidate(self, basis: Sequence[Sample], value: Sample, bits: int) -> Candidate:
        """The last coefficient is that of ``value``."""
        scales, samples = scales_of(basis), [*basis, value]
        start = [[*row, 0] for row in self._of_basis(basis, scales, bits)]
        start.append([0] * self._size + [1])
        reduced = self._reduce(start, self._entries(samples, scales, bits))
        return Candidate(reduced[0][:-1], _ruled_out(reduced, len(scales)))
