"""Covers a leg with discs, on each of which one local series converges fast.

On a disc, t = centre + step * u^power. Each singular point on the path is the centre of a disc.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from enum import Enum, auto
from typing import NamedTuple

from flint import arb, fmpq

from gplmp.equations.arb_balls import midpoint, precision, to_fmpq
from gplmp.equations.singular_points import SingularPoint, SingularPoints

#: A disc's radius in u, over the distance from its centre to the nearest other singular point.
RATIO = 0.45
#: How much of its distance from a regular end of the leg a disc around a singular point may take.
_SHARE_OF_END = 0.9


class Kind(Enum):
    #: From u = 1 to u = -1, through a regular centre.
    REGULAR = auto()
    #: From u = 1 to u^power = -1, along the unit circle.
    DETOUR = auto()
    #: From a singular centre to u = 1.
    START = auto()
    #: From u = 1 to a singular centre.
    END = auto()


class Place(NamedTuple):
    """The value of t that is ``offset`` past a singular point, or past 0."""

    anchor: SingularPoint | None
    offset: fmpq

    def value(self) -> arb:
        return arb(self.offset) + (self.anchor.value() if self.anchor else 0)

    def moved(self, distance: fmpq) -> Place:
        return Place(self.anchor, self.offset + distance)


class Disc(NamedTuple):
    kind: Kind
    entry: Place
    exit: Place
    #: Its centre, unless the disc is regular.
    point: SingularPoint | None = None
    power: int = 1

    def centre_and_step(self) -> tuple[arb, arb]:
        if self.point is not None:
            at_one = self.exit if self.kind is Kind.START else self.entry
            return self.point.value(), arb(at_one.offset)
        entry, exit = self.entry.value(), self.exit.value()
        return (entry + exit) / 2, (entry - exit) / 2


def _short(length: arb) -> fmpq:
    """A fraction with few bits that is a little below ``length``."""
    with precision(10):
        return to_fmpq(midpoint(length.lower()))


def _around(point: SingularPoint, others: list[SingularPoint], power: int) -> Disc:
    limits = [(x.ball - point.ball).abs_lower() * RATIO**power for x in others]
    t = point.ball.real
    limits += [] if point.is_start else [t.lower() * _SHARE_OF_END]
    limits += [] if point.is_end else [(1 - t).lower() * _SHARE_OF_END]
    size, centre = _short(min(x.mid() for x in limits)), Place(point, fmpq(0))
    if point.is_start:
        return Disc(Kind.START, centre, centre.moved(size), point, power)
    if point.is_end:
        return Disc(Kind.END, centre.moved(-size), centre, point, power)
    return Disc(Kind.DETOUR, centre.moved(-size), centre.moved(size), point, power)


def _longest_step(entry: arb, point: SingularPoint) -> arb:
    """The positive solution r of r = RATIO * |point - (entry + r)|."""
    gap, square = point.ball - entry, RATIO**2
    x, y = gap.real.mid(), gap.imag.mid()
    return (((x * x + y * y * (1 - square)).sqrt() - x * RATIO) * (RATIO / (1 - square))).mid()


def _between(start: Place, stop: Place, points: list[SingularPoint]) -> Iterator[Disc]:
    while True:
        entry = start.value()
        half = min([arb(1), *(_longest_step(entry, point) for point in points)])
        if (stop.value() - entry).mid() <= (half * 2).mid():
            yield Disc(Kind.REGULAR, start, stop)
            return
        exit = start.moved(_short(half * 2))
        yield Disc(Kind.REGULAR, start, exit)
        start = exit


def covering(singular: SingularPoints, power_at: Callable[[SingularPoint], int]) -> list[Disc]:
    """Discs from t = 0 to t = 1, each of which starts where the last one ends."""
    points = singular.all()
    discs: list[Disc] = []
    with precision(singular.bits + 32):
        reached = Place(None, fmpq(0))
        for point in singular.on_path:
            disc = _around(point, [x for x in points if x is not point], power_at(point))
            if not point.is_start:
                discs += _between(reached, disc.entry, points)
            discs.append(disc)
            reached = disc.exit
        if not discs or discs[-1].kind is not Kind.END:
            discs += _between(reached, Place(None, fmpq(1)), points)
    return discs
