"""A system on one leg: its exact forms, its discs, and the local solution on each of them."""

from __future__ import annotations

from collections.abc import Sequence

from flint import acb

from gplmp.core.errors import InputError, LimitError
from gplmp.core.limits import MAX_SERIES_WORK
from gplmp.equations.algebraic import generators_in
from gplmp.equations.arb_balls import with_enough_precision
from gplmp.equations.discs import Disc, Kind, covering
from gplmp.equations.layers import Layer
from gplmp.equations.leg import Leg, Roots
from gplmp.equations.local_forms import local_forms
from gplmp.equations.local_solution import Forms
from gplmp.equations.neighbourhood import Neighbourhood, Sheet
from gplmp.equations.route import Route
from gplmp.equations.singular_points import SingularPoint, SingularPoints
from gplmp.equations.system import System
from gplmp.equations.thresholds import Threshold
from gplmp.gpl.options import current_options


def product_work(bits: int) -> float:
    """The work of one product of two series whose terms have this many bits, in microseconds."""
    return 10 + 3e-3 * bits**2.15


def check_work(work: float) -> None:
    if work > MAX_SERIES_WORK * current_options().effort:
        raise LimitError(
            f"the equation would need about {work / 6e7:,.0f} minutes, which is past the limit on "
            "work: ask for fewer digits or orders, or raise the option effort"
        )


class Stage:
    def __init__(self, system: System, route: Route, leg: Leg, is_curve: bool = False) -> None:
        """The last disc of a curve is centred at its end, where the solution is expanded."""
        self.leg, self._route = leg, route
        self.forms, self._divisors, self._layers = system.on(leg)
        self._repeats = system.variable is not None
        for expression, _ in route.sides:
            if leg.value(expression).has_moving_roots():
                raise InputError("the expression of a side cannot have a square root that moves")
        self.singular = SingularPoints(leg.field, self.forms, is_curve)
        self.discs = covering(self.singular, self._power_at)

    def layers(self, orders: int) -> Sequence[Layer]:
        """The layers that lead from the first order to each of the others."""
        return self._layers * (orders - 1) if self._repeats else self._layers

    def threshold(self, point: SingularPoint) -> Threshold:
        return Threshold(self.leg, self._route, point)

    def work(self, orders: int, bits: int) -> float:
        rows = sum(len(layer.rows) + layer.size for layer in self.layers(orders))
        return len(self.discs) * (rows + 4 * len(self.forms)) * product_work(bits)

    def _power_at(self, point: SingularPoint) -> int:
        """The power of the local variable: 2 at a branch point, and otherwise 1."""
        field = self.leg.field

        def find() -> int:
            near = self.leg.near(point, 1)
            is_odd = (near.order(field.radicands[j]) % 2 for j in generators_in(field.moving))
            return 2 if any(is_odd) else 1

        return with_enough_precision(find)

    def branching_at(self, disc: Disc) -> Roots:
        """The roots whose sign depends on the side of the disc's centre."""
        point = disc.point
        if point is None or disc.power == 1:
            return frozenset()

        def find() -> Roots:
            near = self.leg.near(point, 2)
            return frozenset(key for key, x in self.leg.roots.items() if near.order(x.value) % 2)

        return with_enough_precision(find)

    def neighbourhood(self, disc: Disc, sheet: Sheet) -> Neighbourhood:
        """The neighbourhood of a disc. ``sheet`` has the signs of the roots where the path enters
        it."""
        leg, vanishing = self.leg, disc.point and disc.point.polynomial
        if disc.kind is Kind.START:
            leading, entry = leg.start_sheet, {}
        else:
            leading = leg.constant_sheet()
            entry = {j: sheet[j] for j in generators_in(leg.field.moving)}
        return Neighbourhood(
            leg.field, *disc.centre_and_step(), disc.power, vanishing, leading, entry
        )

    def lowest_power(self, near: Neighbourhood) -> int:
        """The lowest power of u in the derivatives by t on this sheet, or 0 if that is lower."""
        suspects = [x for x in self.forms if near.order_of_polynomial(x.denominator)]
        return min([0, *map(near.order, suspects)])

    def forms_on(self, disc: Disc, sheet: Sheet, point: int) -> tuple[Forms, dict[int, Sheet]]:
        """The disc's forms in fixed point, and the sheet at its exit.

        The key of the sheet is the sign of the angle of u there.
        """

        def expand() -> tuple[Forms, dict[int, Sheet]]:
            near = self.neighbourhood(disc, sheet)
            self._require_simple_poles(disc, near)
            series = local_forms(near, disc.point, self.singular, self.forms, self._divisors, point)
            return Forms(series, self._divisors, point), _exit_sheets(disc, near)

        return with_enough_precision(expand, point + self.singular.bits)

    def _require_simple_poles(self, disc: Disc, near: Neighbourhood) -> None:
        suspects = [x for x in self.forms if near.order_of_polynomial(x.denominator) > disc.power]
        if disc.point and any(near.order(x) < -disc.power for x in suspects):
            raise InputError(
                f"the system has a pole of higher order at {self.threshold(disc.point).named()}. "
                "gplmp solves canonical systems, which have only simple poles"
            )


def _exit_sheets(disc: Disc, near: Neighbourhood) -> dict[int, Sheet]:
    if disc.kind is Kind.END:
        return {0: near.leading_sheet()}
    if disc.kind is Kind.DETOUR:
        return {
            sign: near.sheet_at(acb(-1) if disc.power == 1 else acb(0, sign)) for sign in (1, -1)
        }
    return {0: near.sheet_at(acb(1 if disc.kind is Kind.START else -1))}
