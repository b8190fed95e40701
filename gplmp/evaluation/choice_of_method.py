"""A GPL as a number, and the choice of the method that computes it."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence

from gplmp.core.errors import GPLError, LimitError
from gplmp.core.limits import (
    MAX_POLYLOG_NESTING,
    exponent_error,
)
from gplmp.gpl.integral import ZERO_LETTER, Integral
from gplmp.gpl.options import current_options
from gplmp.numbers.ball import Ball, UnresolvedError
from gplmp.numbers.judge import bits_for, rationalise
from gplmp.numbers.number import Formula, heights, is_out_of_range, nesting
from gplmp.reduction.reducer import reduce
from gplmp.transport.batches import transport
from gplmp.transport.closed_forms import closed_form
from gplmp.transport.kernel import loading
from gplmp.transport.kernel.loading import USUAL_WEIGHT, plain_work

#: A value, or why there is none.
Outcome = Ball | GPLError


class Polylog(Formula):
    """A GPL as a number."""

    __slots__ = ("_height", "failure", "gpl", "methods")

    def __init__(self, gpl: Integral, methods: Methods) -> None:
        alphabet = set(gpl.word)
        real = all([x.point.value.is_real and not x.side for x in alphabet])
        super().__init__((), real and (gpl.word[-1] != ZERO_LETTER or gpl.path.log_y().is_real))
        self.nesting = 1 + nesting([gpl.path.y, *[x.point.value for x in alphabet]])
        if self.nesting > MAX_POLYLOG_NESTING:
            raise LimitError(f"polylogarithms are nested past the limit of {MAX_POLYLOG_NESTING}")
        self.gpl, self.methods = gpl, methods
        self.failure: GPLError | None = None
        self._height: float | None = None

    def compute(self, operands: list[Ball], prec: int) -> Ball:
        if self.failure is None:
            self.methods.compute([self], prec)
        if self.failure is not None:
            raise self.failure
        if self.ball is None or self.ball.prec < prec:
            raise UnresolvedError
        return self.ball

    def height(self) -> float:
        """The height of the letters, scaled with the weight, plus an allowance for a word that is
        expected to be small."""
        if self._height is None:
            word, path = self.gpl
            plain, inner = heights({path.y, *(x.point.value for x in word)})
            own = plain * math.ceil(len(word) / 4) + self._smallness() / 2
            self._height = max(own, inner)
        return self._height

    def _smallness(self) -> float:
        """-log2 of the size that the word is expected to have: the product of its logs over m!."""
        word, path = self.gpl
        bits = math.lgamma(len(word) + 1) / math.log(2)
        for letter, count in Counter(word).items():
            if letter != ZERO_LETTER:
                z = rationalise(letter.point.value, 8)
                bits += count * max(1, z.magnitude() + 2 if z else 0)
            elif count == len(word):
                log = path.judge.resolve(path.log_y())
                bits += count * max(0, 2 - log.size) if log else 0
        return bits


class Methods:
    """Hands GPLs to a method, under the options that held when the call began."""

    def __init__(self, method: str) -> None:
        self._method = method
        self._options = current_options()

    def _alone(self, gpl: Integral, prec: int) -> Ball | None:
        if self._method == "reduction":
            return reduce(gpl, prec, self._options)
        return closed_form(gpl, prec, self._options) if self._method == "auto" else None

    def compute(self, polylogs: Sequence[Polylog], prec: int) -> None:
        """Give each GPL its ball or its error. A GPL that gets neither needs more precision."""
        outcomes: list[tuple[Polylog, Outcome]] = []
        batch = []
        for polylog in polylogs:
            try:
                ball = self._alone(polylog.gpl, prec)
            except GPLError as error:
                outcomes.append((polylog, error))
            except UnresolvedError:
                continue
            else:
                if ball is None:
                    batch.append(polylog)
                else:
                    outcomes.append((polylog, ball))
        if batch:
            values = transport([p.gpl for p in batch], prec, self._options)
            outcomes += zip(batch, values, strict=True)
        for polylog, outcome in outcomes:
            if isinstance(outcome, GPLError):
                polylog.failure = outcome
            elif is_out_of_range(outcome):
                polylog.failure = exponent_error()
            else:
                ball = outcome.real() if polylog.is_real else outcome
                polylog.ball = Ball(ball.re, ball.im, ball.error, prec)


def expect(count: int, digits: int) -> None:
    """Announce that ``count`` GPLs will follow. If the kernel is worth loading for them, it is
    loaded now, before any worker is forked."""
    bits = bits_for(digits) + 16
    work = plain_work(count, USUAL_WEIGHT, bits)
    loading.prepare_for(bits, current_options(), work)
