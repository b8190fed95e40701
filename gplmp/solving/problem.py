"""A differential equation with its boundary, or a list of words, and their values on a path."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from gmpy2 import mpz

from gplmp.core.errors import InputError
from gplmp.core.limits import MAX_SERIES_TERMS
from gplmp.core.memory import collecting_rarely
from gplmp.core.progress import steps_progress
from gplmp.equations.leg import Leg
from gplmp.equations.local_solution import State, Value
from gplmp.equations.path import Path
from gplmp.equations.route import Route
from gplmp.equations.system import System
from gplmp.equations.thresholds import Description
from gplmp.evaluation.settings import Settings
from gplmp.expressions.expression import free_names
from gplmp.expressions.measurements import MeasuringJob, MeasuringScope, least_precise
from gplmp.expressions.terms import Expansion
from gplmp.languages.document import Document, ReadingOptions
from gplmp.languages.source import Source
from gplmp.numbers.ball import Ball
from gplmp.solving.boundary import BoundaryText, EnclosedSeries
from gplmp.solving.digits import to_digits
from gplmp.solving.routes import Course, Points
from gplmp.solving.solution import Solution, Terms, at_end, near_end
from gplmp.solving.start_values import leading_terms, state_of
from gplmp.solving.systems import read_system, read_words


def _require_derivatives(given: Collection[str], route: Route) -> None:
    for number in range(route.legs()):
        leg = Leg(route.coordinates(number))
        for name in route.moving():
            if name not in given and not leg.value(leg.coordinates[name]).is_constant():
                raise InputError(f"{name} moves, but there is no derivative matrix for it")


@dataclass(frozen=True)
class Problem:
    """Its texts are read when they are first needed, and then serve every path."""

    matrix: Source | Mapping[str, Source]
    boundary: Source | Sequence[EnclosedSeries] | None
    #: The keys of all variables.
    variables: frozenset[str]
    expansion: Expansion
    reading: ReadingOptions

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process reads the texts itself."""
        return Problem, (self.matrix, self.boundary, self.variables, self.expansion, self.reading)

    @cached_property
    def _system(self) -> System:
        with collecting_rarely():
            return read_system(self.matrix, self.reading, self.variables, self.expansion.variable)

    @cached_property
    def _boundary(self) -> BoundaryText:
        if self.boundary is None:
            raise InputError("give the values at the start with --boundary")
        size = self._system.steps[0].size
        return BoundaryText(
            self.boundary, self.reading, self.variables, self.expansion._replace(inner=None), size
        )

    def free_names(self) -> list[str]:
        """The variables in its texts that are not among its ``variables``."""
        matrices = [self.matrix] if isinstance(self.matrix, Source) else self.matrix.values()
        sources = [x for x in (*matrices, self.boundary) if isinstance(x, Source)]
        names = {*self.variables, *self.expansion.variables}
        documents = [Document(source, self.reading, names) for source in sources]
        return free_names({entry.node for x in documents for entry in x.entries}, names)

    def read(self) -> None:
        """Raise now what is wrong with the texts themselves."""
        _ = self._boundary

    def _points(self, course: Course, settings: Settings) -> Points:
        inner = self.expansion.inner
        if inner and not (inner.order is not None and 0 <= inner.order <= MAX_SERIES_TERMS):
            raise InputError(
                f"give the series in {inner.variable} an order from 0 to {MAX_SERIES_TERMS:,}"
            )
        return Points(course, settings, inner.variable if inner else None)

    def _route(self, points: Points) -> Route:
        route = points.route(self.reading)
        if not isinstance(self.matrix, Source):
            _require_derivatives(self.matrix.keys(), route)
        return route

    def singular_points(self, course: Course) -> list[tuple[str, Description]]:
        route = self._route(self._points(course, Settings(30)))
        return list(Path(self._system, route).singular_points())

    def _masters(
        self, path: Path, state: State, point: int, powers: range, progress: bool
    ) -> tuple[list[Terms], bool]:
        """The terms of each master at the end, and whether they may have half-integer powers."""
        with steps_progress(progress, "disc") as report:
            if self.expansion.inner is None:
                final = path.carry(state, point, report)
                return at_end(final, point, self.expansion, powers), False
            series = path.expand(state, point, report)
            return near_end(series, self.expansion, powers), series.split == 2

    def solve(
        self, course: Course, digits: int, accepts_fewer: bool = False, progress: bool = False
    ) -> Solution:
        settings = Settings(digits)
        points, job = self._points(course, settings), MeasuringJob(settings)
        system, route = self._system, self._route(points)
        labels, powers, numbers = self._boundary.at(points.at_start(job, MeasuringScope))
        path: Path | None = None
        masters: list[Terms] = []
        has_half_powers = False

        def compute(point: int) -> list[Ball]:
            nonlocal path, masters, has_half_powers
            state = state_of(job, numbers, point)
            path = path or Path(system, route, leading_terms(numbers, state, point))
            masters, has_half_powers = self._masters(path, state, point, powers, progress)
            return [ball for terms in masters for ball in terms.values()]

        coarsest = least_precise(x for order in numbers for x in order)
        with collecting_rarely():
            balls, digits = to_digits(compute, digits, coarsest, accepts_fewer)
        assert path is not None
        points.warn_of_roots(system, path, route)
        final = iter(balls)
        masters = [{term: next(final) for term in terms} for terms in masters]
        return Solution(labels, masters, self.expansion, digits, has_half_powers)


def iterated_integrals(
    words: Sequence[Sequence[str]], course: Course, reading: ReadingOptions, digits: int
) -> list[Ball]:
    points = Points(course, Settings(digits))
    route = points.route(reading)
    system, places = read_words(words, reading, course.at)
    path = Path(system, route)

    def compute(point: int) -> list[Ball]:
        nothing = Value(mpz(0), mpz(0), 0.0)
        state = [[Value(mpz(1) << point, mpz(0), 0.0)], *([nothing] * x.size for x in system.steps)]
        state = path.carry(state, point, lambda done, total: None)
        pairs = zip(words, places, strict=True)
        return [state[len(word)][place].ball(point) for word, place in pairs]

    with collecting_rarely():
        balls, _ = to_digits(compute, digits)
    points.warn_of_roots(system, path, route)
    return balls
