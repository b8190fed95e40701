"""Bare GPLs of exact numbers: a tape that has only its middle, and needs no recording."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from gplmp.transport.kernel import loading, records
from gplmp.transport.kernel.entries import from_doubles, run_instructions, run_polylogs
from gplmp.transport.kernel.layout import MOST_WEIGHT
from gplmp.transport.kernel.placing import PlacedWord, polylogs_of
from gplmp.transport.kernel.records import Array
from gplmp.transport.kernel.values import Values
from gplmp.transport.kernel.workspace import ROUGH, as_balls, failed

#: The place of a number in the caller's list, and the sign of an i0 that is written after it.
Argument = tuple[int, int]


def _slots(place: int) -> tuple[int, int]:
    """Those of a number's two parts, among the constants."""
    return -1 - 2 * place, -2 - 2 * place


class BareGPLs:
    """A list of GPLs, each as its letters and then its y. It serves any ``count`` numbers.

    The numbers are given as balls, two for each. A call with no letters gets no value.
    """

    def __init__(self, calls: Iterable[Sequence[Argument]], count: int) -> None:
        words, self._registers = [], 0
        self._left_out: list[int] = []
        for *letters, (y, y_side) in calls:
            value = self._registers, self._registers + 1
            self._registers += 2
            if 0 < len(letters) <= MOST_WEIGHT:
                placed = [(*_slots(z), side, True) for z, side in letters]
                words.append(PlacedWord((*_slots(y), y_side), placed, value))
            else:
                self._left_out += value
        self._polylogs = polylogs_of(words)
        self._weight = max([0, *(len(word.letters) for word in words)])
        self._from_doubles = from_doubles(range(-2 * count, 0))

    def balls_of_doubles(self, parts: bytes, width: int) -> Array:
        balls = np.empty((len(self._from_doubles), width + 3), np.int64)
        balls.view(np.float64)[:, ROUGH] = np.frombuffer(parts)
        run_instructions(self._from_doubles, balls)
        return balls

    def _run(self, numbers: Array, bits: int) -> Array:
        width = numbers.shape[1] - 3
        registers = np.empty((1, self._registers, width + 3), np.int64)
        if self._left_out:
            registers[0, self._left_out] = as_balls([failed(width)], width)
        run_polylogs(self._polylogs, self._weight, numbers, registers, bits, True)
        return registers

    def values(self, numbers: Array, bits: int) -> Values:
        """Each regularised, to about ``bits`` relative bits."""
        outputs = [(slot, slot + 1, True) for slot in range(0, self._registers, 2)]
        return Values.gathered(np.array(outputs, records.OUTPUT), numbers, self._run(numbers, bits))

    def parts(self, numbers: Array, bits: int) -> Values:
        """The real and the imaginary part of each, as values of their own."""
        registers, nought = self._run(numbers, bits), np.zeros_like(numbers[:1])
        outputs = [(slot, -1, True) for slot in range(self._registers)]
        return Values.gathered(np.array(outputs, records.OUTPUT), nought, registers)

    def nearest_doubles(self, numbers: Array, bits: int) -> tuple[bytes, list[int]]:
        """The parts of all, each correctly rounded, and the calls for which that is in doubt."""
        width, doubles = numbers.shape[1] - 3, np.empty(self._registers)
        registers = self._run(numbers, bits)
        if not loading.kernel(width).nearest((0,) * width, registers, doubles):
            return doubles.tobytes(), []
        return doubles.tobytes(), np.flatnonzero(np.isnan(doubles.view(complex))).tolist()
