"""The kernel's results, in the forms that callers want."""

from __future__ import annotations

import math
from typing import NamedTuple

import mpmath
import numpy as np
from mpmath import libmp

from gplmp.numbers.ball import NOTHING, Ball
from gplmp.numbers.decimals import scientific_parts
from gplmp.transport.kernel import loading
from gplmp.transport.kernel.records import Array


class Values(NamedTuple):
    """For each value, two integers of ``width`` limbs and their error, in units of 2^-point.

    The error is infinite where the kernel has no value, and 0 where the value is exactly 0.
    """

    width: int
    limbs: Array
    errors: Array
    points: Array

    @classmethod
    def missing(cls, count: int, width: int) -> Values:
        limbs = np.zeros((count, 2 * width), np.int64)
        return cls(width, limbs, np.full(count, math.inf), np.zeros(count, np.int64))

    @classmethod
    def gathered(cls, outputs: Array, constants: Array, registers: Array) -> Values:
        """The ``outputs`` at the first point, then at the second, and so on."""
        width, count = constants.shape[1] - 3, len(outputs) * len(registers)
        arrays = np.empty((count, 2 * width), np.int64), np.empty(count), np.empty(count, np.int64)
        loading.kernel(width).gather((0,) * width, outputs, constants, registers, *arrays)
        return cls(width, *arrays)

    def put(self, places: Array, others: Values, count: int) -> None:
        """Use ``others`` as the values of the points at ``places``. Each point has ``count``
        values."""
        self.limbs.reshape(-1, count, 2 * self.width)[places] = others.limbs.reshape(
            -1, count, 2 * self.width
        )
        self.errors.reshape(-1, count)[places] = others.errors.reshape(-1, count)
        self.points.reshape(-1, count)[places] = others.points.reshape(-1, count)

    def _integers(self) -> list[tuple[int, int, int, float]]:
        """For each value: its two parts, its point and its error."""
        raw, size, read = self.limbs.tobytes(), 8 * self.width, int.from_bytes
        parts = [read(raw[i : i + size], "little", signed=True) for i in range(0, len(raw), size)]
        points, errors = self.points.tolist(), self.errors.tolist()
        return list(zip(parts[::2], parts[1::2], points, errors, strict=True))

    def balls(self, prec: int) -> list[Ball | None]:
        return [
            Ball.fixed(re, im, point, math.log2(error) - point if error else NOTHING, prec)
            if error < math.inf
            else None
            for re, im, point, error in self._integers()
        ]

    def _finished(self, bits: int, kept: int) -> tuple[Array, Array, Array]:
        count, mantissas = len(self.errors), self.limbs.copy()
        doubles, facts = np.empty((count, 2)), np.empty((count, 2, 3), np.int64)
        loading.kernel(self.width).finish(
            (0,) * self.width, mantissas, self.errors, self.points, bits, kept, doubles, facts
        )
        return doubles.view(np.complex128)[:, 0], mantissas, facts

    def doubles(self, bits: int, kept: int) -> Array:
        """The values as doubles, rounded to ``kept`` bits first. A value that lacks ``bits``
        relative bits is NaN."""
        return self._finished(bits, kept)[0]

    def numbers(self, bits: int, kept: int) -> list[mpmath.mpc | None]:
        """The values, rounded to ``kept`` bits. A value that lacks ``bits`` relative bits
        is None."""
        doubles, mantissas, facts = self._finished(bits, kept)
        raw, size = mantissas.tobytes(), 8 * self.width
        make, integer, read, zero = mpmath.mp.make_mpc, libmp.MPZ, int.from_bytes, libmp.fzero
        rows = zip(range(0, len(raw), 2 * size), *facts.reshape(-1, 6).T.tolist(), strict=True)
        numbers: list[mpmath.mpc | None] = [
            make(
                (
                    (s, integer(read(raw[i : i + size], "little")), e, n) if n else zero,
                    (t, integer(read(raw[i + size : i + 2 * size], "little")), f, m) if m else zero,
                )
            )
            for i, s, e, n, t, f, m in rows
        ]
        for i in np.flatnonzero(np.isnan(doubles)).tolist():
            numbers[i] = None
        return numbers

    def decimals(self, digits: int) -> list[tuple[str, str] | None]:
        """The two parts, correctly rounded as a table has them. None where that is in doubt."""
        found: list[tuple[str, str] | None] = []
        for re, im, point, error in self._integers():
            if error == 0:
                found.append(("0", "0"))
            elif error < math.inf and point > 0:
                found.append(scientific_parts(re, im, point, int(error) + 1, digits))
            else:
                found.append(None)
        return found
