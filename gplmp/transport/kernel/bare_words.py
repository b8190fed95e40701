"""Words that the kernel runs alone, with no instruction before or after them.

This is the one place that lays out their numbers. The inputs are constants, which have negative
slots, and the value of each word has two registers.
"""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from gplmp.transport.kernel import records
from gplmp.transport.kernel.entries import run_polylogs
from gplmp.transport.kernel.layout import MOST_WEIGHT
from gplmp.transport.kernel.placing import End, PlacedLetter, PlacedWord, polylogs_of
from gplmp.transport.kernel.records import Array
from gplmp.transport.kernel.values import Values
from gplmp.transport.kernel.workspace import as_balls, failed


def input_slots(place: int) -> tuple[int, int]:
    """The slots of the real and imaginary part of the input at this place."""
    return -1 - 2 * place, -2 - 2 * place


class BareWords:
    """A word that is empty, or too heavy for the kernel, gets no value."""

    def __init__(self, words: Iterable[tuple[End, list[PlacedLetter]]]) -> None:
        placed, self.register_count = [], 0
        self._left_out: list[int] = []
        for y, letters in words:
            value = self.register_count, self.register_count + 1
            self.register_count += 2
            if 0 < len(letters) <= MOST_WEIGHT:
                placed.append(PlacedWord(y, letters, value))
            else:
                self._left_out += value
        self._polylogs = polylogs_of(placed)
        self._weight = max([0, *(len(word.letters) for word in placed)])

    def registers(self, inputs: Array, bits: int, regularize: bool = True) -> Array:
        """The real and the imaginary part of each word in turn, to about ``bits`` relative bits."""
        width = inputs.shape[1] - 3
        registers = np.empty((1, self.register_count, width + 3), np.int64)
        if self._left_out:
            registers[0, self._left_out] = as_balls([failed(width)], width)
        run_polylogs(self._polylogs, self._weight, inputs, registers, bits, regularize)
        return registers

    def values(self, inputs: Array, registers: Array, may_vanish: bool) -> Values:
        outputs = [(slot, slot + 1, may_vanish) for slot in range(0, self.register_count, 2)]
        return Values.gathered(np.array(outputs, records.OUTPUT), inputs, registers)
