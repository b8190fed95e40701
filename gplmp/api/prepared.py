"""Expressions that are parsed and planned once, and then evaluated at many points."""

from __future__ import annotations

import functools
import math
from collections.abc import Generator, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import Any, NamedTuple

import mpmath

from gplmp.api.grids import Grid, point_at
from gplmp.api.texts import expressions_of
from gplmp.core.errors import (
    DivergentError,
    GPLError,
    InputError,
    LimitError,
    UndefinedError,
    brief,
    warn,
)
from gplmp.core.progress import progress_bar
from gplmp.evaluation import regularization
from gplmp.evaluation.settings import Settings
from gplmp.evaluation.verification import unwrap
from gplmp.expressions.coefficients import coefficients_of
from gplmp.expressions.expression import Expression
from gplmp.expressions.python_values import as_source, is_list, keyed
from gplmp.expressions.terms import Expansion, variables_of
from gplmp.gpl.options import Options, current_options, using
from gplmp.languages.document import Document, ReadingOptions
from gplmp.languages.source import Source
from gplmp.numbers.ball import NOTHING, Ball, from_raw, to_raw
from gplmp.tape.plans import Computed, Plan

#: A prepared function is assumed to be called at this many points.
_EXPECTED_POINTS = 1000
_DOUBLE_DIGITS = 15
_VALUES_PER_TASK = 50_000


Text = str | Source


class Recipe(NamedTuple):
    """All that a prepared function is made from. This is what is pickled."""

    #: A file is kept as its content, so a pickle does not depend on it.
    texts: Text | tuple[Text, ...]
    variables: tuple[str, ...]
    at: tuple[tuple[str, Any], ...]
    reading: ReadingOptions
    settings: Settings
    divergent: str = "raise"
    #: The variables as the caller spelt them, where a Greek letter has two spellings.
    spellings: tuple[str, ...] = ()
    expansion: Expansion | None = None

    @property
    def given(self) -> frozenset[str]:
        expanded_in = variables_of(self.expansion)
        return frozenset((*self.variables, *(key for key, _ in self.at), *expanded_in))


def expressions_in(
    texts: Text | Iterable[Text], reading: ReadingOptions, given: frozenset[str]
) -> list[Expression]:
    if not isinstance(texts, str | Source):
        return expressions_of(texts, reading, given)
    return Expression.all_of(Document(as_source(texts), reading, given))


def _as_double(ball: Ball) -> complex:
    if ball.size != NOTHING and not -1020 < ball.size < 1024:
        raise LimitError(
            f"the value, about 1e{ball.size * math.log10(2):.0f}, is past the range of a double: "
            "ask for 16 digits or more, which gives an array of mpc"
        )
    return complex(ball.mid_exact())


@dataclass
class _Call:
    """One call of a prepared function."""

    #: The number of points that the plan may count on.
    expected: int
    #: Whether a value so far is marked as regularised.
    has_marks: bool = False

    def warn(self) -> None:
        warn([regularization.WARNING] if self.has_marks else [])


class Prepared:
    """The function that :func:`gplmp.prepare` returns.

    Call it with a number or an array for each variable, by position or by name. A call also accepts
    ``jobs`` and ``progress``.

    Numbers give a list of ``mpc``. Arrays broadcast, and give an array whose last axis runs over
    the values. Its type is ``complex128`` at 15 digits or fewer, and ``mpc`` above.
    """

    def __init__(
        self,
        recipe: Recipe,
        jobs: int = 1,
        progress: bool = False,
        expressions: list[Expression] | None = None,
        expected: int = _EXPECTED_POINTS,
    ) -> None:
        self._recipe, self._jobs, self._progress, self._expected = recipe, jobs, progress, expected
        if expressions is None:
            expressions = expressions_in(recipe.texts, recipe.reading, recipe.given)
        at = dict.fromkeys(recipe.variables) | dict(recipe.at)
        if recipe.expansion:
            expressions, at = coefficients_of(expressions, recipe.expansion, at, recipe.settings)
        self._expressions = expressions
        self._plan = Plan(expressions, recipe.settings, at, recipe.variables)
        #: The names of the variables, in the order of positional arguments.
        self.variables = recipe.spellings or recipe.variables

    def __reduce__(self) -> tuple[Any, ...]:
        return Prepared, (self._recipe, self._jobs, self._progress)

    def __len__(self) -> int:
        return len(self._expressions)

    def __repr__(self) -> str:
        names, digits = ", ".join(self.variables), self._recipe.settings.digits
        return f"<{len(self):,} prepared values of ({names}), to {digits} digits>"

    @property
    def labels(self) -> list[str]:
        """The label of each value, or its own text. That of a coefficient ends in its power."""
        return [x.label() for x in self._expressions]

    def _columns(self, values: Sequence[Any], named: dict[str, Any]) -> list[Any]:
        """What a call gives for each variable, in their order."""
        variables = self._recipe.variables
        if len(values) > len(variables):
            raise InputError(f"expected at most {len(variables)} values, not {len(values)}")
        point = keyed(named)
        for name, value in zip(variables, values, strict=False):
            if name in point:
                raise InputError(f"the variable {name} is given twice")
            point[name] = value
        if wrong := [x for x in point if x not in variables]:
            known = ", ".join(variables) or "none"
            raise InputError(f"unknown variable '{brief(wrong[0])}': the variables are {known}")
        if lacking := [x for x in variables if x not in point]:
            raise InputError(f"give a value to each of: {', '.join(lacking)}")
        return [point[name] for name in variables]

    def __call__(self, /, *values: Any, **named: Any) -> Any:
        """A list of ``mpc``; if a value is an array, an array of the shape points + (values,)."""
        jobs, progress = self._jobs, self._progress
        if "jobs" not in self._recipe.variables:
            jobs = named.pop("jobs", jobs)
        if "progress" not in self._recipe.variables:
            progress = named.pop("progress", progress)
        columns = self._columns(values, named)
        if any(map(is_list, columns)):
            return self._on_arrays(Grid(columns), jobs, bool(progress))
        call = _Call(self._expected)
        (row,) = self._numbers([columns], call)
        call.warn()
        return row

    def _failed(self, error: GPLError, point: Sequence[Any], row: int | None = None) -> None:
        """Raise ``error`` with its point and value named, unless it is to give NaN."""
        if self._recipe.divergent == "nan" and isinstance(error, DivergentError | UndefinedError):
            return
        message = str(error)
        if row is not None:
            message = f"{brief(self._expressions[row].text(200), 100)}: {message}"
        if point:
            pairs = zip(self._recipe.variables, point, strict=True)
            message = f"at {', '.join(f'{k}={brief(str(x), 60)}' for k, x in pairs)}: {message}"
        raise type(error)(message) from None

    def _exactly(
        self, point: Sequence[Any], rows: Sequence[int], doubles: bool, call: _Call
    ) -> list[Any]:
        """The values in ``rows``, by the exact way."""
        nan = complex(math.nan, math.nan) if doubles else mpmath.mpc(math.nan, math.nan)
        try:
            outcomes = self._plan.outcomes(point, rows)
        except GPLError as error:  # The point itself has no value.
            self._failed(error, point)
            return [nan] * len(rows)
        call.has_marks |= any(map(regularization.is_regularized, outcomes))
        values = []
        for row, outcome in zip(rows, outcomes, strict=True):
            try:
                ball = unwrap(outcome)
                values.append(_as_double(ball) if doubles else ball.mid)
            except GPLError as error:
                self._failed(error, point, row)
                values.append(nan)
        return values

    def _compiled(self, points: Any, call: _Call) -> Computed | None:
        computed = self._plan.compiled(points, call.expected)
        call.has_marks |= bool(computed and computed.marked)
        return computed

    def _numbers(self, points: Any, call: _Call) -> list[list[mpmath.mpc]]:
        """The values at each of ``points``: a list of them, or the rows of an array of doubles."""
        computed, table = self._compiled(points, call), []
        taped = computed.numbers() if computed else None
        for i in range(len(points)):
            values = list(self._plan.of_point(taped, i))
            if rows := [row for row, x in enumerate(values) if x is None]:
                exact = self._exactly(point_at(points, i), rows, False, call)
                for row, value in zip(rows, exact, strict=True):
                    values[row] = value
            table.append(values)
        return table

    def _doubles(self, points: Any, call: _Call) -> Any:
        """Likewise, as an array of complex doubles."""
        import numpy as np

        computed, shape = self._compiled(points, call), (len(points), len(self))
        table = computed.doubles().reshape(shape) if computed else np.full(shape, math.nan, complex)
        missing = np.isnan(table)
        for i in np.flatnonzero(missing.any(axis=1)).tolist():
            rows = np.flatnonzero(missing[i]).tolist()
            table[i, rows] = self._exactly(point_at(points, i), rows, True, call)
        return table

    @property
    def _gives_doubles(self) -> bool:
        return self._recipe.settings.digits <= _DOUBLE_DIGITS

    def _in_this_process(self, grid: Grid, stop: int, call: _Call) -> Generator[Any, None, None]:
        """The rows of the points before ``stop``, a block at a time."""
        evaluate = self._doubles if self._gives_doubles else self._numbers
        start, most = 0, max(1, _VALUES_PER_TASK // max(len(self), 10))
        while start < stop:
            # Without a tape a point is slow, and the kernel may become ready meanwhile.
            size = most if self._plan.has_tapes else 1
            rows = evaluate(grid.points(start, min(start + size, stop)), call)
            start += len(rows)
            yield rows

    def _portable_rows(self, options: Options, expected: int, points: Any) -> tuple[Any, bool]:
        """What a worker sends back for ``points``: the rows, and whether any value is marked."""
        call = _Call(expected)
        with using(options):
            if self._gives_doubles:
                rows = self._doubles(points, call)
            else:
                rows = [[*map(_as_parts, row)] for row in self._numbers(points, call)]
        return rows, call.has_marks

    def _in_workers(self, grid: Grid, call: _Call, jobs: int) -> Generator[Any, None, None]:
        """All rows. The first is done here, so that workers start with the kernel and a tape."""
        from gplmp.core.workers import computed

        yield from self._in_this_process(grid, 1, call)
        size = max(1, min(_VALUES_PER_TASK // max(len(self), 2), grid.size // (4 * jobs)))
        tasks = (grid.portable(start, start + size) for start in range(1, grid.size, size))
        work = functools.partial(self._portable_rows, current_options(), call.expected)
        with computed(work, tasks, jobs) as results:
            for rows, has_marks in results:
                call.has_marks |= has_marks
                yield rows if self._gives_doubles else [[*map(_from_parts, row)] for row in rows]

    def _on_arrays(self, grid: Grid, jobs: int, progress: bool) -> Any:
        from gplmp.core.workers import checked_jobs

        jobs, call = checked_jobs(jobs), _Call(max(grid.size, self._expected))
        if jobs > 1 and grid.size > 1:
            blocks = self._in_workers(grid, call, jobs)
        else:
            blocks = self._in_this_process(grid, grid.size, call)
        out, filled = grid.empty(len(self), self._gives_doubles), 0
        with progress_bar(progress, "point", grid.size) as advance, closing(blocks):
            for rows in blocks:
                out[filled : filled + len(rows)] = rows
                filled += len(rows)
                advance(len(rows))
        call.warn()
        return out.reshape(*grid.shape, len(self))


def _as_parts(value: mpmath.mpc) -> list[tuple[int, int]] | None:
    """None for NaN. mpmath 1.4 would round an mpc to mp.dps on its way back from a worker."""
    return None if mpmath.isnan(value) else [*map(from_raw, value._mpc_)]


def _from_parts(parts: list[tuple[int, int]] | None) -> mpmath.mpc:
    if parts is None:
        return mpmath.mpc(math.nan, math.nan)
    return mpmath.mp.make_mpc(tuple(to_raw(*part) for part in parts))
