"""Rough positions of letters, from which a batch guesses its groups and its first precision."""

from __future__ import annotations

import math
from collections.abc import Sequence

from mpmath import libmp

from gplmp.core.cache import cached
from gplmp.gpl.integral import END, START, Point, Word
from gplmp.numbers.exact import Exact
from gplmp.numbers.judge import rationalise


@cached(1024)
def nesting_bits(zeros: Sequence[bool]) -> float:
    """-log2 of the first term of a word's series, if its letters are 1 where they are not 0."""
    bits, depth = 0.0, 0
    for zero in reversed(zeros):
        depth += not zero
        if depth > 1:
            bits += math.log2(depth)
    return bits


class Survey:
    def __init__(self) -> None:
        self._rough: dict[Point, tuple[float, bool]] = {START: (0, True), END: (0, True)}

    def _look(self, point: Point) -> tuple[float, bool]:
        found = self._rough.get(point)
        if found is None:
            z = point.value
            ball = None if isinstance(z, Exact) else z.ball
            if ball is not None and ball.error < -8 and ball.size < 8:
                place = complex(libmp.to_float(ball.re), libmp.to_float(ball.im))
            elif (z := rationalise(z, 8)) and z.magnitude() > 8:
                return self._rough.setdefault(point, (z.magnitude() + 1.0, False))
            else:
                place = complex(z)
            found = math.log2(max(1, abs(place - 0.4))), abs(place) < 1.75
            self._rough[point] = found
        return found

    def far_bits(self, point: Point) -> float:
        """log2 of about how far out a point is; 0 if it is close."""
        return self._look(point)[0]

    def is_near(self, point: Point) -> bool:
        """Whether it shapes the chain of discs."""
        return self._look(point)[1]

    def smallness(self, word: Word) -> int:
        """A guess at -log2 |G|, from the first term of its series."""
        far = sum([self.far_bits(x.point) for x in word if not x.point.on_path])
        return math.ceil(far + nesting_bits(tuple([x.point is START for x in word]))) + 1
