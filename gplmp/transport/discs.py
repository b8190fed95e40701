"""The chain of discs that covers the path.

Each letter on the path is the centre of a disc. Plain discs fill the gaps. The choice decides the
speed but not the result: what the proof needs of it is checked where the series are set up.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping
from math import isqrt
from typing import NamedTuple

from gmpy2 import mpq

from gplmp.gpl.integral import END, START, Letter, Point
from gplmp.numbers.exact import Exact

# Ratios of the distance to the nearest letter to a disc's half width, in sixteenths.
# The cost of leaving a letter behind is least at 1 + sqrt(2), and flat around it.
_USUAL = 39
_LEAST = 28


class Disc(NamedTuple):
    """The stretch t = centre + step*u of the path, for u from -1 to 1 or one half of that."""

    centre: mpq
    step: mpq
    #: The letter at the centre, if there is one.
    point: Point | None = None
    #: Whether the stretch starts at u = -1, and whether it ends at u = 1. The default is u = 0.
    enters: bool = True
    leaves: bool = True

    def reversed(self) -> Disc:
        return Disc(self.centre, -self.step, self.point, self.leaves, self.enters)


class Route(NamedTuple):
    """Two chains of discs that meet: one from 0 forward, one from 1 backward."""

    forward: list[Disc]
    backward: list[Disc]


#: A half disc at each end. The map t -> 1 - t turns the one into the other.
HALVES = Route(
    [Disc(mpq(0), mpq(1, 2), START, enters=False)], [Disc(mpq(1), mpq(-1, 2), END, enters=False)]
)


class _Surveyor:
    """Measures distances to the letters on an integer grid, fine enough for the nearest ones."""

    def __init__(self, places: Mapping[Point, Exact], clearance: int) -> None:
        self.bits = clearance + 16
        self.spots = {
            point: (self.grid(z.re), self.grid(z.im) ** 2 if z.im else 0)
            for point, z in places.items()
        }

    def grid(self, x: mpq) -> int:
        return int((x.numerator << self.bits) // x.denominator)

    def rounded(self, length: int) -> mpq:
        """A short fraction just below ``length``: series are faster with short numbers."""
        drop = max(0, length.bit_length() - 6)
        return mpq(length >> drop << drop, 1 << self.bits)

    def distance(self, point: Point, others: Collection[Point]) -> int:
        """From a letter on the path to the nearest of ``others``, or 4 if that is less."""
        x0 = self.spots[point][0]
        squares = [(x - x0) ** 2 + y2 for p, (x, y2) in self.spots.items() if p in others]
        return isqrt(min([*squares, 16 << 2 * self.bits]))

    def fits(self, centre: int, step: int) -> bool:
        least = (step * _LEAST >> 4) ** 2
        return all((x - centre) ** 2 + y2 >= least for x, y2 in self.spots.values())

    def stride(self, start: int) -> int:
        """The half width h of the plain disc from ``start``: |a - start - h| = ratio*h."""
        k = _USUAL**2 - 256
        lengths = []
        for x, y2 in self.spots.values():
            x -= start
            lengths.append(16 * (isqrt(_USUAL**2 * x * x + k * y2) - 16 * x) // k)
        return min(lengths)

    def fill(self, start: mpq, stop: mpq) -> list[Disc]:
        discs = []
        right = self.grid(stop)
        while start < stop:
            left = self.grid(start)
            if self.fits((left + right) // 2, (right - left) // 2 + 1):
                step = (stop - start) / 2
            else:
                step = self.rounded(self.stride(left))
            discs.append(Disc(start + step, step))
            start += 2 * step
        return discs


def _letter_discs(places: Mapping[Point, Exact], survey: _Surveyor) -> list[Disc]:
    stops = sorted((p for p in places if p.on_path), key=lambda p: places[p].re)
    off_path = {p for p in places if not p.on_path}
    centres = [places[p].re for p in stops]
    discs = []
    for i, (point, centre) in enumerate(zip(stops, centres, strict=True)):
        steps = [abs(other - centre) / 2 for other in centres[max(i - 1, 0) : i + 2]]
        steps += [centre, 1 - centre]
        distance = survey.distance(point, off_path)
        if len(stops) > 1 or point not in (START, END) or 16 * distance < _LEAST << survey.bits:
            steps.append(survey.rounded(16 * distance // _USUAL))
        step = min(s for s in steps if s)
        discs.append(Disc(centre, step, point, point is not START, point is not END))
    return discs


def _halves_suffice(places: Mapping[Point, Exact], survey: _Surveyor) -> bool:
    """Whether the letters on the path are its two ends, and all others are far enough from both."""
    if START not in places or END not in places or sum([p.on_path for p in places]) > 2:
        return False
    others = {p for p in places if not p.on_path}
    return all(32 * survey.distance(end, others) > _LEAST << survey.bits for end in (START, END))


def two_sided(alphabet: Collection[Letter]) -> set[Point]:
    """The points that are passed on both sides."""
    return {x.point for x in alphabet if x.side > 0} & {x.point for x in alphabet if x.side < 0}


def _meeting(count: int, crossings: list[range], ends_at_letter: bool) -> int:
    """How many of the ``count`` discs belong to the forward chain. A crossing is the discs of one
    letter on the path. Real letters give real series until a chain crosses a letter, so the chains
    meet at the middle crossing."""
    if len(crossings) == 1:
        return crossings[0].stop
    if crossings:
        return crossings[len(crossings) // 2].start
    return count - 1 if ends_at_letter else count


def plan_route(
    places: Mapping[Point, Exact], clearance: int, both_sides: Collection[Point]
) -> Route:
    """Cover the path, given where the letters are and which points are passed on both sides."""
    survey = _Surveyor(places, clearance)
    if _halves_suffice(places, survey):
        return HALVES
    chain: list[Disc] = []
    crossings: list[range] = []
    reached = mpq(0)
    for disc in _letter_discs(places, survey):
        if disc.enters:
            chain += survey.fill(reached, disc.centre - disc.step)
        first = len(chain)
        if disc.point in both_sides:
            chain += [disc._replace(leaves=False), disc._replace(enters=False)]
        else:
            chain.append(disc)
        if disc.enters and disc.leaves:
            crossings.append(range(first, len(chain)))
        reached = disc.centre + disc.step if disc.leaves else disc.centre
    chain += survey.fill(reached, mpq(1))
    meeting = _meeting(len(chain), crossings, END in places)
    return Route(chain[:meeting], [disc.reversed() for disc in reversed(chain[meeting:])])
