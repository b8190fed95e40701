"""Bare GPLs of exact numbers: a tape that has only its middle, and needs no recording."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from gplmp.transport.kernel import loading, records
from gplmp.transport.kernel.bare_words import BareWords, input_slots
from gplmp.transport.kernel.entries import from_doubles, run_instructions
from gplmp.transport.kernel.records import Array
from gplmp.transport.kernel.values import Values
from gplmp.transport.kernel.workspace import ROUGH

#: The place of a number in the caller's list, and the sign of an i0 that is written after it.
Argument = tuple[int, int]


class BareGPLs:
    """A list of GPLs, each as its letters and then its y. It serves any ``count`` numbers.

    The numbers are given as balls, two for each. A call with no letters gets no value.
    """

    def __init__(self, calls: Iterable[Sequence[Argument]], count: int) -> None:
        self._words = BareWords(
            ((*input_slots(y), y_side), [(*input_slots(z), side, True) for z, side in letters])
            for *letters, (y, y_side) in calls
        )
        self._from_doubles = from_doubles(range(-2 * count, 0))

    def balls_of_doubles(self, parts: bytes, width: int) -> Array:
        balls = np.empty((len(self._from_doubles), width + 3), np.int64)
        balls.view(np.float64)[:, ROUGH] = np.frombuffer(parts)
        run_instructions(self._from_doubles, balls)
        return balls

    def values(self, numbers: Array, bits: int) -> Values:
        """Each regularised, to about ``bits`` relative bits."""
        return self._words.values(numbers, self._words.registers(numbers, bits), may_vanish=True)

    def parts(self, numbers: Array, bits: int) -> Values:
        """The real and the imaginary part of each, as values of their own."""
        registers, nought = self._words.registers(numbers, bits), np.zeros_like(numbers[:1])
        outputs = [(slot, -1, True) for slot in range(self._words.register_count)]
        return Values.gathered(np.array(outputs, records.OUTPUT), nought, registers)

    def nearest_doubles(self, numbers: Array, bits: int) -> tuple[bytes, list[int]]:
        """The parts of all, each correctly rounded, and the calls for which that is in doubt."""
        width, doubles = numbers.shape[1] - 3, np.empty(self._words.register_count)
        registers = self._words.registers(numbers, bits)
        if not loading.kernel(width).nearest((0,) * width, registers, doubles):
            return doubles.tobytes(), []
        return doubles.tobytes(), np.flatnonzero(np.isnan(doubles.view(complex))).tolist()
