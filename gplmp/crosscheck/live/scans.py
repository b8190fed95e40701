"""The user's own functions, over the user's own points, as cases for a live program."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache, partial
from typing import Any

from gplmp.cases.case import Case, as_exact, evaluate_cases, single_gpl, written_side
from gplmp.core.errors import GPLError, InputError, brief, is_malformed
from gplmp.core.output import FilePath
from gplmp.evaluation.choice_of_method import Outcome
from gplmp.evaluation.gpls_of_a_call import Job
from gplmp.evaluation.settings import Settings
from gplmp.expressions.expression import Expression, require_values
from gplmp.expressions.python_values import ValueReader, inum
from gplmp.languages.document import ReadingOptions
from gplmp.numbers import drift
from gplmp.numbers.arithmetic import without_sign
from gplmp.numbers.ball import Ball
from gplmp.numbers.decimals import to_bits
from gplmp.numbers.drift import Sided
from gplmp.numbers.exact import Exact
from gplmp.numbers.number import Formula, Number, approximate
from gplmp.tables.function_lists import Collector, points_of
from gplmp.tables.points import Point, axes_of, spell_point


class _Noted(Formula):
    """A GPL whose letters are located only if another one needs its value."""

    __slots__ = ("_number",)

    def __init__(self, number: Callable[[], Number]) -> None:
        super().__init__((), False)
        self._number, self.nesting = number, 1

    def compute(self, operands: list[Ball], prec: int) -> Ball:
        return approximate(self._number(), prec)


class _NotingJob(Job):
    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.calls: dict[Number, tuple[Sequence[Sided], Sided]] = {}

    def G(self, letters: Sequence[Sided], y: Sided) -> Number:
        if not letters:
            return super().G(letters, y)
        noted = _Noted(partial(super().G, letters, y))
        self.calls[noted] = letters, y
        return noted


class Scan:
    """Each distinct polylogarithm in ``functions``, at each point, as the G of its definition."""

    def __init__(
        self,
        functions: FilePath | Iterable[Any],
        at: Mapping[Any, Any] | None,
        grid: Mapping[Any, Any] | None,
        points: FilePath | Iterable[Mapping[Any, Any]] | None,
        reading: ReadingOptions,
        default_side: int | None,
        digits: int,
        bits: int | None,
    ) -> None:
        given, axes = spell_point(at or {}), axes_of(grid)
        found = Collector(reading, {*given, *(axis.name for axis in axes)}, True).of(functions)
        if not found.items:
            name = os.fspath(functions) if isinstance(functions, str | os.PathLike) else "the suite"
            raise InputError(f"{name} holds no polylogarithm")
        self.points = points_of(found, given, axes, points)
        varying = (*self.points.names, *self.points.derived)
        self._at = self.points.fixed(found.at | given)
        self._settings = Settings(digits, default_side=default_side or found.default_side)
        self._bits, self._given = bits, (*self._at, *varying)
        self.functions = [Expression(x.text, x.origin, given=self._given) for x in found.items]
        self._check()

    def _check(self) -> None:
        """Refuse now what would be wrong at every point, such as an unknown name."""
        scope = ValueReader(Job(self._settings)).scope(
            dict.fromkeys(self._given, "1/3+I/7") | self._at
        )
        for x in self.functions:
            require_values(self.functions, scope, x.number(scope))

    def axes(self) -> tuple[str, ...]:
        """The variables that take more than one value."""
        listed = self.points.listed
        varying = [name for name in listed[0] if any(x[name] != listed[0][name] for x in listed)]
        return (*varying, *(axis.name for axis in self.points.axes if axis.size > 1))

    def _rounded(self, z: Sided, job: Job) -> Exact:
        value = as_exact(z.value, job.judge)
        return value if self._bits is None else to_bits(value, self._bits)

    def _plain_cases(self, rows: Iterable[int], at: Point) -> Iterator[tuple[int, Case]]:
        """Those whose y has no side, and whose letters have at most a plain one."""
        job = _NotingJob(self._settings)
        scope = ValueReader(job).scope(at)

        @cache
        def sent(z: Sided) -> inum:
            return inum(self._rounded(z, job), written_side(z, None, job))

        for row in rows:
            number = self.functions[row].number(scope)
            if isinstance(number, GPLError) or not (call := job.calls.get(without_sign(number)[1])):
                continue
            letters, y = call
            if not y.drift and all(t.axis == drift.IMAGINARY for z in letters for t in z.drift):
                yield row, Case(tuple(map(sent, letters)), sent(y._replace(default=1)))

    def _others(self, rows: Iterable[int], at: Point) -> Iterator[tuple[int, Case]]:
        for row in rows:
            try:
                found = single_gpl(self.functions[row], at, self._settings.default_side)
            except GPLError as error:
                if is_malformed(error):
                    raise InputError(
                        f"in {brief(self.functions[row].text(200))}, {error}"
                    ) from None
            else:
                if found is not None:
                    yield row, found[1].rounded(self._bits)

    def at_point(self, i: int, start: int, stop: int) -> Sequence[tuple[Case, Outcome]]:
        """The cases of some functions at point ``i``, each with its value.

        A function that has no value there, or that is no GPL there, is left out.
        """
        at, rows = self._at | self.points.values(i), range(start, min(stop, len(self.functions)))
        found: dict[int, Case] = {}
        with suppress(GPLError):
            found.update(self._plain_cases(rows, at))
        found.update(self._others([row for row in rows if row not in found], at))
        cases = [found[row] for row in sorted(found)]
        return list(zip(cases, evaluate_cases(cases, self._settings.digits), strict=True))
