"""Carries the values of a system from the start of a path to its end, disc by disc."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from flint import arb

from gplmp.core.errors import TRY_A_LIMIT, InputError
from gplmp.equations import bounds
from gplmp.equations.arb_balls import with_enough_precision
from gplmp.equations.chosen_roots import ChosenRoots
from gplmp.equations.discs import Disc, Kind
from gplmp.equations.end_series import EndSeries, with_distance
from gplmp.equations.leg import NO_ROOTS, Leg, Roots
from gplmp.equations.local_solution import LocalSolution, State, Value, form_point
from gplmp.equations.neighbourhood import Neighbourhood, Sheet
from gplmp.equations.parity import LeadingTerm, Parity
from gplmp.equations.route import Route
from gplmp.equations.stage import Stage, check_work
from gplmp.equations.system import System
from gplmp.equations.thresholds import ABOVE, Description

#: A function that is told how many discs of how many are done, on the present leg.
Report = Callable[[int, int], object]


class _Position(NamedTuple):
    state: State
    sheet: Sheet


def with_signs(state: State, signs: Sequence[int]) -> State:
    return [[x if sign > 0 else -x for x, sign in zip(row, signs, strict=True)] for row in state]


def _joined(a: Value, b: Value) -> Value | None:
    """A value whose ball holds both, or None if they are certainly different."""
    re, im = b.re - a.re, b.im - a.im
    if not Value(re, im, *bounds.rounded_up([a.error + b.error])).may_be_zero():
        return None
    if not (re or im):
        return a if a.error >= b.error else b
    (error,) = bounds.rounded_up([max(a.error, b.error) + math.hypot(re, im) / 2 + 1])
    return Value(a.re + re // 2, a.im + im // 2, error)


def _joined_states(first: State, second: State) -> State | None:
    joined = []
    for rows in zip(first, second, strict=True):
        values = [x for x in map(_joined, *rows) if x is not None]
        if len(values) < len(rows[0]):
            return None
        joined.append(values)
    return joined


class Path:
    def __init__(
        self, system: System, route: Route, leading: Sequence[LeadingTerm | None] | None = None
    ) -> None:
        """With the ``leading`` terms of the masters, the result is for the principal roots at the
        end. Without them, it is for the roots as they arrive."""
        self._system, self._route = system, with_distance(system, route) if route.small else route
        self.parity = None if leading is None else Parity(system, route, leading)
        self.chosen_roots = ChosenRoots(system.radicands(), route)
        self._legs = route.legs()
        self._stages: dict[tuple[int, Roots], Stage] = {}

    def _stage(self, number: int, negated: Roots) -> Stage:
        if (number, negated) not in self._stages:
            leg = Leg(self._route.coordinates(number), negated, self.chosen_roots.below)
            self._stages[number, negated] = Stage(
                self._system, self._route, leg, self._is_curve(number)
            )
        return self._stages[number, negated]

    def _is_curve(self, number: int) -> bool:
        return self._route.small is not None and number == self._legs - 1

    def singular_points(self) -> Iterator[tuple[str, Description]]:
        """The singular points on the path, in order. Each has a remark if a leg starts or ends
        there."""
        remarks = {Kind.START: "a leg starts here", Kind.END: "a leg ends here"}
        for number in range(self._legs):
            stage = self._stage(number, NO_ROOTS)
            for disc in stage.discs:
                if disc.point is not None:
                    yield remarks.get(disc.kind, ""), stage.threshold(disc.point).description()

    def _to_last_disc(self, state: State, point: int, report: Report) -> tuple[Stage, _Position]:
        stage, position = self._walk(0, NO_ROOTS, state, point, report)
        for number in range(1, self._legs):
            position = self._cross(stage, stage.discs[-1], position)
            negated = stage.leg.negated_at_end(position.sheet)
            stage, position = self._walk(number, negated, position.state, point, report)
        return stage, position

    def _walk(
        self, number: int, negated: Roots, state: State, point: int, report: Report
    ) -> tuple[Stage, _Position]:
        """Carry the values along one leg, up to its last disc."""
        stage = self._stage(number, negated)
        self._check(stage, number, len(state), point)
        position = _Position(state, stage.leg.start_sheet)
        for done, disc in enumerate(stage.discs[:-1]):
            report(done, len(stage.discs))
            position = self._cross(stage, disc, position)
        return stage, position

    def carry(self, state: State, point: int, report: Report) -> State:
        """The values at the end from those at the start, all in units of 2^-point."""
        stage, position = self._to_last_disc(state, point, report)
        state, sheet = self._cross(stage, stage.discs[-1], position)
        if self.parity is None:
            return state
        return with_signs(state, self.parity.required_signs(stage.leg.negated_at_end(sheet)))

    def expand(self, state: State, point: int, report: Report) -> EndSeries:
        """As :meth:`carry`, for a route that ends in a curve."""
        assert self.parity is not None
        stage, (state, sheet) = self._to_last_disc(state, point, report)
        disc, layers = stage.discs[-1], stage.layers(len(state))
        forms, sheets = stage.forms_on(disc, sheet, form_point(state, layers))
        signs = self.parity.required_signs(stage.leg.negated_at_end(sheets[0]))
        return EndSeries(LocalSolution(layers, forms, state), disc, self._route, signs, point)

    def _check(self, stage: Stage, number: int, orders: int, point: int) -> None:
        first, last = stage.discs[0], stage.discs[-1]
        for disc, is_via in ((first, number > 0), (last, number < self._legs - 1)):
            if is_via and disc.point is not None:
                raise InputError(
                    f"the path turns at a singular point, {stage.threshold(disc.point).named()}: "
                    "choose another point for --via"
                )
        check_work(stage.work(orders, point) * self._legs)

    def _cross(self, stage: Stage, disc: Disc, position: _Position) -> _Position:
        state, layers = position.state, stage.layers(len(position.state))
        if disc.kind is Kind.END:
            self._require_regular_end(stage, disc, position.sheet)
        forms, sheets = stage.forms_on(disc, position.sheet, form_point(state, layers))
        solution = LocalSolution(layers, forms, state, disc.kind is not Kind.START)
        if disc.kind is Kind.DETOUR:
            return self._pass(stage, disc, solution.around(disc.power), sheets)
        if disc.kind is Kind.START:
            state = solution.at_one(self._logarithm_at_exit(stage, disc, solution))
        else:
            state = solution.across() if disc.kind is Kind.REGULAR else solution.constants()
        return _Position(state, sheets[0])

    def _pass(
        self, stage: Stage, disc: Disc, exits: dict[int, State], sheets: dict[int, Sheet]
    ) -> _Position:
        """Go around a singular point. The step is negative, so a negative angle of u is above the
        centre."""
        assert disc.point is not None
        above, below = exits[-1], exits[1]
        joined = None
        if not (roots := stage.branching_at(disc)):
            joined = _joined_states(above, below)
        elif self.parity and (signs := self.parity.signs(roots)):
            joined = _joined_states(above, with_signs(below, signs))
        if joined is not None:
            return _Position(joined, sheets[-1])
        angle = -1 if stage.threshold(disc.point).required_side() == ABOVE else 1
        return _Position(exits[angle], sheets[angle])

    def _logarithm_at_exit(self, stage: Stage, disc: Disc, solution: LocalSolution) -> arb:
        """L at u = 1. If one variable x moves, L is log|x - x0| over the disc's power."""
        assert disc.point is not None
        leg = stage.leg
        speeds = [leg.value(leg.coordinates[x]).derivative() for x in self._route.moving()]
        if len(moving := [x for x in speeds if x]) > 1:
            if (place := solution.first_logarithm()) is not None:
                raise InputError(
                    f"the path starts at a singular point, {stage.threshold(disc.point).named()}, "
                    f"and the logarithms do not cancel there (function {place[1] + 1}, "
                    f"{place[0]} orders above the lowest). With several variables that move, "
                    "such a boundary depends on the direction: move one variable at a time"
                )
            return arb(0)

        def find() -> arb:
            near = Neighbourhood(leg.field, arb(0), arb(1), 1, None, leg.constant_sheet())
            return (abs(near.leading(moving[0])) * disc.exit.offset).log() / disc.power

        return with_enough_precision(find, solution.bits) if moving else arb(0)

    def _require_regular_end(self, stage: Stage, disc: Disc, sheet: Sheet) -> None:
        """Refuse an end that is singular on this sheet. It may be singular on other sheets."""
        assert disc.point is not None
        if with_enough_precision(lambda: stage.lowest_power(stage.neighbourhood(disc, sheet))):
            raise InputError(
                f"the path ends at a singular point, {stage.threshold(disc.point).named()}. "
                f"{TRY_A_LIMIT}"
            )
