"""Rough positions of letters, from which a batch guesses its groups and its first precision."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from mpmath import libmp

from gplmp.core.cache import cached
from gplmp.gpl.integral import END, START, Point, Word
from gplmp.numbers.exact import Exact
from gplmp.numbers.judge import rationalise
from gplmp.numbers.number import Number


@cached(1024)
def nesting_bits(zeros: Sequence[bool]) -> float:
    """-log2 of the first term of a word's series, if its letters are 1 where they are not 0."""
    bits, depth = 0.0, 0
    for zero in reversed(zeros):
        depth += not zero
        if depth > 1:
            bits += math.log2(depth)
    return bits


class _Rough(NamedTuple):
    #: log2 of about how far out a point is; 0 if it is close.
    far_bits: float
    #: Whether it shapes the chain of discs.
    is_near: bool


def _rough(number: Number) -> _Rough:
    ball = None if isinstance(number, Exact) else number.ball
    if ball is not None and ball.error < -8 and ball.size < 8:
        place = complex(libmp.to_float(ball.re), libmp.to_float(ball.im))
    elif (z := rationalise(number, 8)) and z.magnitude() > 8:
        return _Rough(z.magnitude() + 1.0, False)
    else:
        place = complex(z)
    return _Rough(math.log2(max(1, abs(place - 0.4))), abs(place) < 1.75)


class Survey:
    def __init__(self) -> None:
        self._known = {START: _Rough(0, True), END: _Rough(0, True)}

    def _look(self, point: Point) -> _Rough:
        return self._known.get(point) or self._known.setdefault(point, _rough(point.value))

    def is_near(self, point: Point) -> bool:
        return self._look(point).is_near

    def smallness(self, word: Word) -> int:
        """A guess at -log2 |G|, from the first term of its series."""
        far = sum([self._look(x.point).far_bits for x in word if not x.point.on_path])
        return math.ceil(far + nesting_bits(tuple([x.point is START for x in word]))) + 1
