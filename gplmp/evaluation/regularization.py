"""Regularised values that a user may mistake for limits.

G(1; x) is 0 at x = 1 by convention, though it has no limit there. Such a value is marked, and so is
every number that is computed from it. A GPL that is regularised as it is written gets no mark.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from gplmp.core.errors import TRY_A_LIMIT, warn
from gplmp.numbers.ball import Ball
from gplmp.numbers.drift import Sided
from gplmp.numbers.number import Formula

WARNING = (
    "a polylogarithm diverges at this point, so the result is regularised and need not be the "
    f"limit: its first letter equals its argument, or its last letter is 0. {TRY_A_LIMIT}"
)
#: What a row of a table says.
NOTE = "regularised: need not be the limit"


class Ends(NamedTuple):
    """The letters that make the integral of a GPL diverge at the two ends of its path."""

    #: How many of the first letters equal y.
    leading: int
    #: The last letters, as far as they are 0.
    trailing: Sequence[Sided]

    def exceed(self, other: Ends) -> bool:
        return self.leading > other.leading or len(self.trailing) > len(other.trailing)


NO_ENDS = Ends(0, ())


class RegularizedBall(Ball):
    """The value of a marked number."""

    __slots__ = ()


def is_marked(number: object) -> bool:
    return isinstance(number, Formula) and number.is_regularized


def with_mark(ball: Ball) -> Ball:
    return RegularizedBall(ball.re, ball.im, ball.error, ball.prec)


def is_regularized(outcome: object) -> bool:
    return isinstance(outcome, RegularizedBall)


def warn_if_regularized(outcomes: Iterable[object]) -> None:
    if any(map(is_regularized, outcomes)):
        warn([WARNING])
