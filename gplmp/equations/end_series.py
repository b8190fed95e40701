"""The solution near the end of a path, as a series in the small variable h of its last stop."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from flint import acb, arb

from gplmp.core.errors import InputError
from gplmp.equations.arb_balls import power_of_two, precision, to_ball, to_fmpq, to_mpq
from gplmp.equations.discs import Disc
from gplmp.equations.leg import Leg
from gplmp.equations.local_solution import LocalSolution
from gplmp.equations.route import Route
from gplmp.equations.stage import Stage
from gplmp.equations.system import System
from gplmp.numbers.ball import Ball
from gplmp.numbers.exact import ONE, Exact, from_binary, magnitude

#: A path with irrational or complex points joins the curve this many bits nearer to its end.
_NEARER_BITS = 64


def with_distance(system: System, route: Route) -> Route:
    """The route that joins its curve where no singular point is left before the end.

    On a real path the result does not depend on that place. On any other it could, if a singular
    point lay between the straight lines to there and to the end. So these are kept very close.
    """
    last = route.legs() - 1
    curve = Leg(route._replace(distance=ONE).coordinates(last))
    radius = -to_mpq(Stage(system, route, curve, is_curve=True).discs[-1].entry.offset)
    bits = (magnitude(radius) - 1) * route.curve_power()
    legs = (curve, Leg(route.coordinates(last - 1)))
    if any(leg.value(leg.coordinates[x]).generators() for leg in legs for x in route.moving()):
        bits -= _NEARER_BITS
    return route._replace(distance=Exact(from_binary(1, bits)))


class EndSeries(NamedTuple):
    """The local solution on the last disc of a curve, in units of 2^-point."""

    solution: LocalSolution
    disc: Disc
    route: Route
    #: -1 for each master that is negated, to have the principal roots.
    signs: list[int]
    point: int

    @property
    def split(self) -> int:
        """h is proportional to u to this power."""
        return self.disc.power * self.route.curve_power()

    def terms(self, order: int, master: int, top: int) -> dict[tuple[Fraction, int], Ball]:
        """The coefficient of h^p log(h)^k under (p, k), for p up to ``top``."""
        split, found = self.split, {}
        if split > 2:
            raise InputError(
                f"the solution has quarter powers of {self.route.small}: use its square instead"
            )
        with precision(self.solution.bits):
            radius = arb(-self.disc.entry.offset) ** self.route.curve_power()
            at_edge = arb(to_fmpq(self.route.distance.re)) * radius
            shift, slope, unit = -at_edge.log() / split, arb(1) / split, at_edge.root(split)
            for n in range(top * split + 1):
                factor = power_of_two(-self.point) * self.signs[master] / unit**n
                polynomial = self.solution.log_polynomial(order, master, n, shift, slope)
                for log, term in enumerate(polynomial + [acb(0)] * (order + 1 - len(polynomial))):
                    found[Fraction(n, split), log] = to_ball(term * factor, self.point)
        return found
