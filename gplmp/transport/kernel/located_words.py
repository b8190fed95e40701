"""Hands the kernel words whose letters have been located exactly: a tape with only its middle."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from itertools import chain

from gplmp.gpl.integral import ZERO_LETTER, Letter, Path, Point
from gplmp.numbers.exact import ZERO, Exact
from gplmp.numbers.number import Number, attempt
from gplmp.transport.kernel import records
from gplmp.transport.kernel.bare_words import BareWords, input_slots
from gplmp.transport.kernel.records import Array
from gplmp.transport.kernel.values import Values
from gplmp.transport.kernel.workspace import as_balls, complex_ball, failed


def balls_of(number: Number, prec: int, width: int) -> tuple[bytes, bytes]:
    """Its two parts, to all the bits of a ball. Polylogarithms in it get only ``prec`` bits."""
    if isinstance(number, Exact):
        return complex_ball(number, number.is_real, width)
    ball = attempt(number, prec if number.nesting else 64 * width)
    if ball is None:
        return failed(width), failed(width)
    return complex_ball(ball, number.is_real, width)


def _constants(log_y: Number, points: Collection[Point], bits: int, width: int) -> Array:
    """The two parts of log y, and then those of each point."""
    prec = min(bits + 64 + max([point.clearance for point in points]), 64 * width)
    numbers = [log_y, *(point.value for point in points)]
    return as_balls([part for x in numbers for part in balls_of(x, prec, width)], width)


def evaluate_words(
    words: Sequence[Sequence[Letter]], path: Path, bits: int, width: int, regularize: bool = True
) -> Values:
    """Each word to about ``bits`` relative bits. One that diverges or vanishes gets no value."""
    alphabet = dict.fromkeys(chain.from_iterable(words))
    points = dict.fromkeys([letter.point for letter in alphabet])
    has_log = any([word[-1] == ZERO_LETTER for word in words])
    constants = _constants(path.log_y() if has_log else ZERO, points, bits, width)
    log_y = (*input_slots(0), records.SCALED)
    slots = {point: input_slots(place) for place, point in enumerate(points, 1)}
    letters = {x: (*slots[x.point], x.side, False) for x in alphabet}
    bare = BareWords([(log_y, list(map(letters.__getitem__, word))) for word in words])
    return bare.values(constants, bare.registers(constants, bits, regularize), may_vanish=False)
