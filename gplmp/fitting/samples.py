"""The values of some expressions at some points, to as many digits as a search has needed."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal, NamedTuple

from gplmp.core.errors import GPLError, PrecisionError
from gplmp.core.memory import collecting_rarely
from gplmp.evaluation.choice_of_method import Outcome
from gplmp.evaluation.regularization import is_marked
from gplmp.evaluation.rising_precision import enclose
from gplmp.evaluation.settings import Settings
from gplmp.expressions.expression import Expression
from gplmp.expressions.measurements import MeasuringJob, MeasuringScope, is_measured, measured_bits
from gplmp.expressions.python_values import ValueReader
from gplmp.numbers import arithmetic as ar
from gplmp.numbers.ball import NOTHING, Ball
from gplmp.numbers.number import Number, attempt, height

Point = Mapping[str, Any]
#: Real balls: one for each point, or one for each part at each point.
Sample = tuple[Ball, ...]

#: The digits rise by this factor at least, so that no value is computed often.
_GROWTH = 1.3


class Part(NamedTuple):
    """The real or the imaginary part of the expression in ``row``."""

    row: int
    which: Literal["re", "im"]


def rounded_up(digits: int) -> int:
    return math.ceil(_GROWTH ** math.ceil(math.log(digits, _GROWTH)))


def _measured(number: Number, bits: int) -> Outcome:
    try:
        ball = attempt(number, max(bits, measured_bits(number)) + 64)
    except GPLError as error:
        return error
    return ball or PrecisionError("its decimals have too few digits to give it a value")


class Samples:
    """A row that has no value at some point gets an entry in ``failures``."""

    def __init__(
        self, expressions: Sequence[Expression], points: Sequence[Point], settings: Settings
    ) -> None:
        self.expressions, self.points, self._settings = expressions, points, settings
        self.failures: dict[int, GPLError] = {}
        #: The formula of each row that has been evaluated, at the first point.
        self.formulas: dict[int, Number] = {}
        #: For each row, the height in bits that the zero rule gives it: the most at any point.
        self.heights: dict[int, float] = {}
        #: Whether a value at any point is marked as regularised.
        self.has_marks = False
        self._digits: dict[Part, float] = {}
        self._samples: dict[Part, Sample] = {}

    def __getitem__(self, part: Part) -> Sample:
        return self._samples[part]

    def all_parts(self) -> list[Part]:
        return [Part(row, which) for row in range(len(self.expressions)) for which in ("re", "im")]

    def _at(self, point: Point, parts: Sequence[Part], digits: int) -> list[Outcome]:
        job = MeasuringJob(replace(self._settings, digits=digits))
        scope = ValueReader(job).scope(point, MeasuringScope)
        whole = {row: self.expressions[row].number(scope) for row in dict.fromkeys(dict(parts))}
        found: dict[Part, Outcome] = {}
        exact: dict[Part, Number] = {}
        for part in parts:
            number = whole[part.row]
            if isinstance(number, GPLError):
                found[part] = number
                continue
            self.formulas.setdefault(part.row, number)
            self.has_marks |= is_marked(number)
            number = ar.real_part(number) if part.which == "re" else ar.imaginary_part(number)
            if is_measured(number):
                found[part] = _measured(number, job.bits)
            else:
                exact[part] = number
        found.update(zip(exact, enclose(job, list(exact.values())), strict=True))
        for row, number in whole.items():
            if not isinstance(number, GPLError):
                self.heights[row] = max(self.heights.get(row, 0), height(number))
        return [found[part] for part in parts]

    @collecting_rarely()
    def refine(self, parts: Iterable[Part], digits: int) -> None:
        """Give each of ``parts`` so many digits, unless a measurement holds fewer."""
        lacking = [part for part in parts if self._digits.get(part, 0) < digits]
        if not lacking:
            return
        digits = rounded_up(digits)
        by_point = [self._at(point, lacking, digits) for point in self.points]
        for part, outcomes in zip(lacking, zip(*by_point, strict=True), strict=True):
            for point, outcome in zip(self.points, outcomes, strict=True):
                if isinstance(outcome, GPLError):
                    self.failures.setdefault(part.row, self._located(outcome, point))
            if part.row not in self.failures:
                self._samples[part] = tuple(ball.real() for ball in outcomes)
                # A part that vanishes is known far more finely than its digits say, and is slow.
                is_zero = all(
                    ball.size == NOTHING and ball.error < -8 * digits for ball in outcomes
                )
                self._digits[part] = math.inf if is_zero else digits

    def _located(self, error: GPLError, point: Point) -> GPLError:
        if len(self.points) == 1:
            return error
        where = ", ".join(f"{name}={value}" for name, value in point.items())
        return type(error)(f"at {where}: {error}")
