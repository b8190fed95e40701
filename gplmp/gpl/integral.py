"""A GPL in the form that both methods start from: scaled to y = 1, with every convention applied.

By the scaling relation the path runs from 0 to 1 and each letter is z/y; what is left of y is the
log y of trailing zeros. Which letters are 0, are 1, lie on the path or coincide there is settled
here, once, so that a method never has to ask.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from functools import cmp_to_key
from itertools import pairwise
from typing import NamedTuple

from gplmp.core.limits import MAX_EXPONENT_BITS, exponent_error
from gplmp.numbers import arithmetic as ar
from gplmp.numbers import drift, sides
from gplmp.numbers.drift import Sided
from gplmp.numbers.exact import ONE, ZERO, Exact, magnitude
from gplmp.numbers.judge import Judge
from gplmp.numbers.number import Number


class Point:
    """A place in the plane of t/y. Equal places on the path are the same object."""

    __slots__ = ("clearance", "on_path", "value")

    def __init__(self, value: Number, on_path: bool, clearance: int = 0) -> None:
        self.value = value
        self.on_path = on_path
        #: The point lies at least 2^-clearance from the path or, if it is on it, from its ends.
        self.clearance = clearance


START = Point(ZERO, True)
END = Point(ONE, True)


class Letter(NamedTuple):
    """A point and its side: +1 or -1 strictly between the ends of the path, else 0."""

    point: Point
    side: int = 0


Word = tuple[Letter, ...]

ZERO_LETTER = Letter(START)
END_LETTER = Letter(END)


def _check_range(number: Number, judge: Judge) -> None:
    """Check the size of a formula. Exact numbers were already checked when they were made."""
    ball = None if isinstance(number, Exact) else judge.resolve(number)
    if ball is not None and abs(ball.size) > MAX_EXPONENT_BITS + 2:
        raise exponent_error()


class Path:
    """The straight line from 0 to y, which is not 0, and the points met on and around it."""

    def __init__(self, y: Number, side: int, judge: Judge) -> None:
        """``side`` is that of y if it is negative, and may be UNKNOWN until log y is needed."""
        _check_range(y, judge)
        self.y, self.side, self.judge = y, side, judge
        self._points: dict[Number, Point] = {}
        #: The letters that need no side, by the identity of their numbers, as hashing one is slow.
        self._sideless: dict[int, Letter] = {}
        self._kept_alive: list[Number] = []
        self._on_path = [START, END]
        self._gaps: dict[tuple[Point, Point], tuple[int, int]] = {}
        self._log_y: Number | None = None

    def log_y(self) -> Number:
        if self._log_y is None:
            self._log_y = sides.log(drift.literal(self.y, drift.known(self.side)), self.judge).value
        return self._log_y

    def log_y_bound(self) -> float:
        """An upper bound on |log y|."""
        y = self.y
        ball = None if isinstance(y, Exact) else self.judge.resolve(y)
        size = y.magnitude() if isinstance(y, Exact) else ball.size if ball else 0
        return math.hypot((abs(size) + 2) * math.log(2), math.pi)

    def clearance(self, points: Collection[Point]) -> int:
        """The number of bits needed to separate ``points`` from the path or, if they are on it,
        from each other."""
        inside = [p for p in points if p.on_path and p is not START and p is not END]
        inside.sort(key=cmp_to_key(lambda a, b: self._gap(a, b)[0]))
        gaps = (self._gap(a, b)[1] for a, b in pairwise(inside))
        return max([*gaps, *(p.clearance for p in points)])

    def _gap(self, a: Point, b: Point) -> tuple[int, int]:
        if (a, b) not in self._gaps:
            order, bits = self._gaps[a, b] = self._compare(a.value, b.value)
            self._gaps[b, a] = -order, bits
        return self._gaps[a, b]

    def word(self, letters: Sequence[Sided], y: Sided, default_side: int) -> Word:
        known = self._sideless
        return tuple([known.get(id(z.value)) or self.letter(z, y, default_side) for z in letters])

    def letter(self, z: Sided, y: Sided, default_side: int) -> Letter:
        """``z`` as a letter. ``y`` is the path's end, with its infinitesimals."""
        point = self._points.get(z.value)
        if point is None:
            _check_range(z.value, self.judge)
            point = self._points[z.value] = self._locate(ar.divide(z.value, self.y))
        if not point.on_path or point is START or point is END:
            self._kept_alive.append(z.value)
            return self._sideless.setdefault(id(z.value), Letter(point))
        if (z.drift or y.drift) and (side := drift.known(drift.side_of_path(z, y, self.judge))):
            return Letter(point, side)
        side = z.default or default_side
        return Letter(point, -side if self.judge.sign(ar.real_part(self.y)) < 0 else side)

    def _compare(self, real: Number, to: Number) -> tuple[int, int]:
        """The sign of ``real - to``, and the precision in bits that was needed to find it."""
        if isinstance(real, Exact) and isinstance(to, Exact):
            gap = real.re - to.re
            return (1 if gap > 0 else -1, max(0, 1 - magnitude(gap))) if gap else (0, 0)
        ball = self.judge.resolve(ar.subtract(real, to))
        return (0, 0) if ball is None else (ball.real_sign(), max(0, 3 - int(ball.size)))

    def _locate(self, a: Number) -> Point:
        """Locate z/y. A complex number is off the path, and a real one is placed on the axis."""
        if not isinstance(a, Exact) and not a.is_real and (ball := self.judge.resolve(a)):
            above = ball.imag()  # Most complex letters are plainly off the path.
            if above.size > -5 and above.accuracy() > 2:
                return Point(a, False, max(0, 3 - int(above.size)))
        real = ar.real_part(a)
        is_complex, height = (0, 0) if a.is_real else self._compare(ar.imaginary_part(a), ZERO)
        if is_complex and height <= 8:
            return Point(a, False, height)
        beside = self._place_on_axis(real, may_insert=not is_complex)
        if not is_complex:
            return beside
        return Point(a, False, height if beside.on_path else min(height, beside.clearance))

    def _place_on_axis(self, real: Number, may_insert: bool) -> Point:
        """Decide whether a real number is before the path, after it, at an end, or inside it."""
        from_start, start_bits = self._compare(real, ZERO)
        if from_start <= 0:
            return Point(real, False, start_bits) if from_start else START
        from_end, end_bits = self._compare(real, ONE)
        if from_end >= 0:
            return Point(real, False, end_bits) if from_end else END
        clearance = max(start_bits, end_bits)
        return self._insert(real, clearance) if may_insert else Point(real, True, clearance)

    def _insert(self, real: Number, clearance: int) -> Point:
        """Find or add a point strictly inside the path."""
        low, high = 1, len(self._on_path) - 1
        while low < high:
            middle = (low + high) // 2
            order, _ = self._compare(real, self._on_path[middle].value)
            if order == 0:
                return self._on_path[middle]
            low, high = (low, middle) if order < 0 else (middle + 1, high)
        self._on_path.insert(low, Point(real, True, clearance))
        return self._on_path[low]


class Integral(NamedTuple):
    """The finite, regularised G(word; 1) along ``path``. The word is not empty."""

    word: Word
    path: Path
