"""A value with a proven bound on its error, as users get it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import mpmath
from mpmath import libmp

from gplmp.core.errors import InputError
from gplmp.evaluation.settings import Settings
from gplmp.numbers.ball import NOTHING, Ball, from_raw, to_raw


def require_proof(settings: Settings) -> None:
    if settings.method == "reduction":
        raise InputError(
            "the reduction estimates its error but does not prove it: "
            "for a bound use the method 'auto' or 'transport'"
        )


@dataclass(frozen=True)
class Enclosure:
    """A disc in the complex plane that contains the true value.

    Unlike an ``mpc`` of mpmath 1.4, it keeps all its digits when it is pickled or copied.

    Parameters
    ----------
    mid : mpc
        The centre of the disc.
    radius : mpf
        Its radius.

    Examples
    --------
    >>> from gplmp import enclose
    >>> type(enclose([2], 1).to_iv()).__name__
    'ivmpc'
    """

    mid: mpmath.mpc
    radius: mpmath.mpf

    @classmethod
    def of(cls, ball: Ball) -> Enclosure:
        radius = libmp.fzero
        if ball.error != NOTHING:
            exponent = math.floor(ball.error) - 12
            radius = to_raw(math.ceil(2 ** (ball.error - exponent)) + 1, exponent)
        return cls(ball.mid, mpmath.mp.make_mpf(radius))

    def __reduce__(self) -> tuple[Any, ...]:
        # mpmath 1.4 would round both numbers to mp.dps.
        return _restored, tuple(map(from_raw, (*self.mid._mpc_, self.radius._mpf_)))

    def to_iv(self) -> mpmath.iv.mpc:
        """The smallest rectangle around the disc, exactly, whatever ``iv.prec`` is."""
        radius = self.radius._mpf_
        sides = [(libmp.mpf_sub(x, radius), libmp.mpf_add(x, radius)) for x in self.mid._mpc_]
        return mpmath.iv.make_mpc(tuple(sides))


def _restored(*numbers: tuple[int, int]) -> Enclosure:
    re, im, radius = (to_raw(*number) for number in numbers)
    return Enclosure(mpmath.mp.make_mpc((re, im)), mpmath.mp.make_mpf(radius))
