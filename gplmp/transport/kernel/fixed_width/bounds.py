"""The bound that runs beside each series, step by step as in the table of docs/kernel.md.

A record of bounds has the norm C of a series' ``constants``, the norm O of its ``others``, and the
errors of both, all in units. ``logs`` is 0 unless the true series or the computed one has an L.
"""

from __future__ import annotations

import math
from typing import Any

from gplmp.transport.kernel.fixed_width.wide import inner, power_of_two
from gplmp.transport.kernel.layout import CUT_BITS, SPARE_BITS


@inner
def has_room(parent: Any, size: float, limbs: int) -> bool:
    """Whether the series of a child, whose value is below ``size``, is safe from overflow."""
    largest = power_of_two(64 * limbs - SPARE_BITS)
    return bool(8 * (parent.constants + parent.others) + 2 * size < largest)


@inner
def divide(bounds: Any, parent: Any, ratio: Any) -> None:
    """Division by u - 1/r. The computed r is off by ``ratio.radius``."""
    norm, rest = parent.constants + parent.others, 1 - ratio.modulus
    error = parent.constants_error + parent.others_error
    bounds.constants = bounds.constants_error = 0.0
    bounds.others = norm * ratio.modulus / rest
    bounds.others_error = (error * ratio.modulus + norm * ratio.radius / rest) / rest
    bounds.logs = parent.logs


@inner
def divide_at_centre(bounds: Any, parent: Any) -> None:
    """Division by u, for a letter at the centre. The constants move up one row."""
    bounds.constants, bounds.constants_error = 4 * parent.constants, 4 * parent.constants_error
    bounds.others, bounds.others_error = parent.others, parent.others_error
    bounds.logs = max(parent.logs, parent.constants + parent.constants_error)


@inner
def rounding(limbs: int, terms: int, rows: int, modulus: float, is_centre: bool) -> float:
    """The rounding error of all ``rows`` of a series, if none has more than ``terms`` terms."""
    one_product = limbs + 4.0
    lost = 1.5 * one_product * terms
    if not is_centre:
        harmonic = math.frexp(2.0 + terms)[1]  # At least log2(2 + terms).
        lost += (3 * one_product * harmonic + 2.0 ** (CUT_BITS - 1)) / (1 - modulus)
    return lost * 4 / 9 * power_of_two(2 * rows) if rows > 1 else lost


@inner
def integrate(bounds: Any, parent: Any, lost: float) -> None:
    gain = 4 / 3 if parent.logs else 1.0
    bounds.others = gain * bounds.others + lost
    bounds.others_error = gain * bounds.others_error + lost


@inner
def fix_constant(bounds: Any, size: float, error: float, enters: bool) -> None:
    """Update the bounds for the value that enters the disc. It is below ``size``, and its error is
    ``error``."""
    bounds.constants += size
    bounds.constants_error += error
    if enters:
        bounds.constants += bounds.others
        bounds.constants_error += bounds.others_error


@inner
def error_of_value(bounds: Any, leaves: bool) -> Any:
    """The error of the value at u = 1, or at the centre if the path does not leave the disc."""
    return bounds.constants_error + bounds.others_error if leaves else bounds.constants_error
