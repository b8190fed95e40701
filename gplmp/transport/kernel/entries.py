"""The calls of the compiled code that fill slots: by instructions, and by polylogarithms."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from gplmp.transport.kernel import loading, records
from gplmp.transport.kernel.records import Array, Polylogs
from gplmp.transport.kernel.workspace import as_balls, failed, tables_for, work_for


def from_doubles(slots: Iterable[int]) -> Array:
    """The instructions that make a ball of the double in each of ``slots``."""
    return np.array([(records.FROM_DOUBLE, x, x, x) for x in slots], records.INSTRUCTION)


def run_instructions(instructions: Array, constants: Array, registers: Array | None = None) -> None:
    """At each point of ``registers``; with none, once on the constants."""
    width = constants.shape[1] - 3
    if registers is None:
        registers = np.empty((1, 0, width + 3), np.int64)
    loading.kernel(width).run((0,) * width, instructions, constants, registers, tables_for(width))


def run_polylogs(
    polylogs: Polylogs, weight: int, constants: Array, registers: Array, bits: int, regularize: bool
) -> None:
    """Fill the words' slots at each point. No word is longer than ``weight``.

    If memory is short they get no value, as the plain series take less.
    """
    width = constants.shape[1] - 3
    sizes = len(polylogs.letters), len(polylogs.words), len(polylogs.spellings), weight
    try:
        work, tables = work_for(width, *sizes), tables_for(width)
    except MemoryError:
        for part in ("re", "im"):
            registers[:, polylogs.words[part]] = as_balls([failed(width)], width)
        return
    evaluate = loading.kernel(width).evaluate
    evaluate((0,) * width, polylogs, constants, registers, work, tables, bits, regularize)
