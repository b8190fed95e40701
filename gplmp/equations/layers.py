"""The constant matrices that lead from one order of a solution to the next, as integer rows.

A layer stands for the sum over the forms of A_k w_k. A canonical system has the same layer at each
order, and iterated integrals have one for each length of word.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from operator import mul
from typing import NamedTuple

from gmpy2 import mpq, mpz

#: A sparse matrix, by row and column.
Matrix = dict[int, dict[int, mpq]]


class Row(NamedTuple):
    """One form times one integer combination of the functions of the order below."""

    form: int
    columns: tuple[int, ...]
    factors: tuple[mpz, ...]
    #: The functions whose derivatives have this product, each with its integer multiple.
    targets: list[tuple[int, mpz]]


def divisors_of(layers: Sequence[Mapping[int, Matrix]], count: int) -> list[int]:
    """For each of ``count`` forms, the common denominator of its matrices."""
    divisors = [1] * count
    for matrices in layers:
        for k, matrix in matrices.items():
            denominators = {x.denominator for row in matrix.values() for x in row.values()}
            divisors[k] = math.lcm(divisors[k], *map(int, denominators))
    return divisors


def _rows_of(k: int, matrix: Matrix, divisor: int) -> list[Row]:
    """Rows that are multiples of each other share one product of series."""
    rows: dict[tuple[tuple[int, ...], tuple[mpz, ...]], Row] = {}
    for i, row in matrix.items():
        if columns := tuple(sorted(j for j, x in row.items() if x)):
            integers = [(row[j] * divisor).numerator for j in columns]
            common = mpz(math.gcd(*integers)) * (1 if integers[0] > 0 else -1)
            key = columns, tuple([x // common for x in integers])
            if key not in rows:
                rows[key] = Row(k, *key, [])
            rows[key].targets.append((i, common))
    return list(rows.values())


class Layer:
    def __init__(self, size: int, matrices: Mapping[int, Matrix], divisors: Sequence[int]) -> None:
        """``matrices`` are by form, and have ``size`` rows."""
        self.size = size
        self.rows = [x for k, matrix in matrices.items() for x in _rows_of(k, matrix, divisors[k])]
        #: For each function, the sum of the moduli of all integers in its derivative.
        self.weights = [0] * size
        for row in self.rows:
            weight = sum(map(abs, row.factors))
            for i, multiple in row.targets:
                self.weights[i] += int(weight * abs(multiple))
        self._moduli = [_moduli(row, divisors[row.form]) for row in self.rows]

    def majorant(self, norms: Sequence[float], sizes: Sequence[float]) -> list[float]:
        """The sum of |A_k| * norms[k] * sizes, up to the rounding of floats."""
        total = [0.0] * self.size
        if any(sizes):
            size_of = sizes.__getitem__
            for row, (factors, targets) in zip(self.rows, self._moduli, strict=True):
                product = sum(map(mul, factors, map(size_of, row.columns))) * norms[row.form]
                for i, multiple in targets:
                    total[i] += multiple * product
        return total


def _moduli(row: Row, divisor: int) -> tuple[list[float], list[tuple[int, float]]]:
    """The row's entries in A_k, as two factors. Neither is so small that a product underflows."""
    largest = max(map(abs, row.factors))
    factors = [_float(abs(x), largest) for x in row.factors]
    return factors, [(i, _float(abs(x) * largest, divisor)) for i, x in row.targets]


def _float(numerator: mpz, denominator: mpz | int) -> float:
    if numerator.bit_length() - denominator.bit_length() > 1000:
        return math.inf
    return max(int(numerator) / int(denominator), 2.0**-200)
