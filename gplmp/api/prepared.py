"""Expressions that are parsed and planned once, and then evaluated at many points."""

from __future__ import annotations

import functools
import math
import numbers
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import mpmath

from gplmp.api.grids import Grid, point_at
from gplmp.api.texts import Files, Select, digits_of, expressions_of, reading_options
from gplmp.core.cache import cached
from gplmp.core.errors import (
    DivergentError,
    GPLError,
    InputError,
    LimitError,
    UndefinedError,
    brief,
)
from gplmp.core.progress import progress_bar
from gplmp.evaluation.gpls_of_a_call import Job
from gplmp.evaluation.settings import Settings
from gplmp.evaluation.verification import unwrap
from gplmp.expressions.coefficients import coefficients_of
from gplmp.expressions.entries import Expansion
from gplmp.expressions.expression import Expression, warn_of
from gplmp.expressions.python_values import is_list, key_of, keyed, portable, text_of
from gplmp.expressions.scope import Scope
from gplmp.gpl.options import Options, current_options, using
from gplmp.languages.document import Document, ReadingOptions
from gplmp.languages.source import Source
from gplmp.numbers.ball import NOTHING, Ball, from_raw, to_raw
from gplmp.numbers.drift import Sided
from gplmp.numbers.exact import ONE
from gplmp.tape.plans import Plan

#: Who prepares is taken to come back for at least this many points.
_EXPECTED_POINTS = 1000
_DOUBLE_DIGITS = 15
_VALUES_PER_TASK = 50_000


class Recipe(NamedTuple):
    """All that a prepared function is made from. This is what is pickled."""

    texts: str | tuple[str, ...]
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
        expanded_in = (self.expansion.variable,) if self.expansion else ()
        return frozenset((*self.variables, *(key for key, _ in self.at), *expanded_in))


def _expressions(
    texts: str | Iterable[str], reading: ReadingOptions, given: frozenset[str]
) -> list[Expression]:
    if not isinstance(texts, str):
        return expressions_of(texts, reading, given)
    document = Document(Source(texts), reading, given)
    return [Expression.of(document, entry) for entry in document.entries]


def _as_double(ball: Ball) -> complex:
    if ball.size != NOTHING and not -1020 < ball.size < 1024:
        raise LimitError(
            f"the value, about 1e{ball.size * math.log10(2):.0f}, is past the range of a double: "
            "ask for 16 digits or more, which gives an array of mpc"
        )
    return complex(ball.mid_exact())


class Prepared:
    """What :func:`gplmp.prepare` returns. Call it with a value or an array for each variable."""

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
            expressions = _expressions(recipe.texts, recipe.reading, recipe.given)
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
        """For each value its label, or else its own text; for a coefficient, with its power."""
        return [x.label() for x in self._expressions]

    def __call__(self, /, *values: Any, **named: Any) -> Any:
        """A list of ``mpc``; if a value is an array, an array of the shape points + (values,)."""
        jobs, progress = (
            default if name in self._recipe.variables else named.pop(name, default)
            for name, default in (("jobs", self._jobs), ("progress", self._progress))
        )
        if len(values) > len(self._recipe.variables):
            raise InputError(
                f"expected at most {len(self._recipe.variables)} values, not {len(values)}"
            )
        point = keyed(named)
        for name, value in zip(self._recipe.variables, values, strict=False):
            if name in point:
                raise InputError(f"the variable {name} is given twice")
            point[name] = value
        if wrong := [x for x in point if x not in self._recipe.variables]:
            known = ", ".join(self._recipe.variables) or "none"
            raise InputError(f"unknown variable '{brief(wrong[0])}': the variables are {known}")
        if lacking := [x for x in self._recipe.variables if x not in point]:
            raise InputError(f"give a value to each of: {', '.join(lacking)}")
        columns = [point[name] for name in self._recipe.variables]
        if any(map(is_list, columns)):
            return self._on_arrays(columns, jobs, bool(progress))
        return self._numbers([columns], self._expected)[0]

    def _failed(self, error: GPLError, point: Sequence[Any], row: int | None = None) -> None:
        """Raise ``error`` with its point and value named, unless it is to give NaN."""
        if self._recipe.divergent != "nan" or not isinstance(
            error, DivergentError | UndefinedError
        ):
            where = ", ".join(
                f"{k}={brief(str(x), 60)}"
                for k, x in zip(self._recipe.variables, point, strict=True)
            )
            what = "" if row is None else f"{brief(self._expressions[row].text(200), 100)}: "
            raise type(error)(f"{f'at {where}: ' * bool(where)}{what}{error}") from None

    def _exactly(self, point: Sequence[Any], rows: Sequence[int], doubles: bool) -> list[Any]:
        """The values in ``rows``, by the exact way."""
        nan = complex(math.nan, math.nan) if doubles else mpmath.mpc(math.nan, math.nan)
        try:
            outcomes = self._plan.outcomes(point, rows)
        except GPLError as error:  # The point itself has no value.
            self._failed(error, point)
            return [nan] * len(rows)
        values = []
        for row, outcome in zip(rows, outcomes, strict=True):
            try:
                ball = unwrap(outcome)
                values.append(_as_double(ball) if doubles else ball.mid)
            except GPLError as error:
                self._failed(error, point, row)
                values.append(nan)
        return values

    def _numbers(self, points: Any, expected: int) -> list[list[mpmath.mpc]]:
        """The values at each of ``points``: a list of them, or the rows of an array of doubles."""
        computed, count = self._plan.compiled(points, expected), len(self)
        found = computed.numbers() if computed else [None] * (len(points) * count)
        table = [found[i * count : (i + 1) * count] for i in range(len(points))]
        for i, values in enumerate(table):
            if rows := [row for row, x in enumerate(values) if x is None]:
                for row, x in zip(
                    rows, self._exactly(point_at(points, i), rows, False), strict=True
                ):
                    values[row] = x
        return table

    def _doubles(self, points: Any, expected: int) -> Any:
        """Likewise, as an array of complex doubles."""
        import numpy as np

        computed, shape = self._plan.compiled(points, expected), (len(points), len(self))
        table = computed.doubles().reshape(shape) if computed else np.full(shape, math.nan, complex)
        missing = np.isnan(table)
        for i in np.flatnonzero(missing.any(axis=1)).tolist():
            rows = np.flatnonzero(missing[i]).tolist()
            table[i, rows] = self._exactly(point_at(points, i), rows, True)
        return table

    def _on_arrays(self, columns: list[Any], jobs: int, progress: bool) -> Any:
        from gplmp.core.workers import checked_jobs, computed

        grid, jobs = Grid(columns), checked_jobs(jobs)
        doubles = self._recipe.settings.digits <= _DOUBLE_DIGITS
        out, expected = grid.empty(len(self), doubles), max(grid.size, self._expected)
        size = max(1, _VALUES_PER_TASK // max(len(self), 10 if jobs == 1 else 2))
        # The first point is done here, so that workers start with the kernel and a tape.
        alone = grid.size if jobs == 1 else min(grid.size, 1)
        if jobs > 1:
            size = max(1, min(size, grid.size // (4 * jobs)))
        starts = range(alone, grid.size, size)
        tasks = (
            _Task(self._recipe, current_options(), grid.portable(i, i + size), expected, doubles)
            for i in starts
        )
        evaluate = self._doubles if doubles else self._numbers
        with progress_bar(progress, "point", grid.size) as advance:
            start = 0
            while start < alone:
                # Without a tape a point is slow, and the kernel may become ready meanwhile.
                points = grid.points(
                    start, start + (size if self._plan.has_tapes and jobs == 1 else 1)
                )
                out[start : start + len(points)] = evaluate(points, expected)
                start += len(points)
                advance(len(points))
            with _inherited(self), computed(_work, tasks, jobs if starts else 1) as results:
                for start, rows in zip(starts, results, strict=True):
                    parts = rows if doubles else [[*map(_from_parts, row)] for row in rows]
                    out[start : start + len(rows)] = parts
                    advance(len(rows))
        return out.reshape(*grid.shape, len(self))


class _Task(NamedTuple):
    recipe: Recipe
    options: Options
    points: Any
    expected: int
    doubles: bool


_made_in_worker = functools.lru_cache(1)(Prepared)
_parents: list[Prepared] = []


@contextmanager
def _inherited(prepared: Prepared) -> Iterator[None]:
    """Workers that are forked within this need not parse and record again."""
    _parents.append(prepared)
    try:
        yield
    finally:
        _parents.remove(prepared)


def _work(task: _Task) -> Any:
    inherited = (x for x in _parents if x._recipe == task.recipe)
    prepared = next(inherited, None)
    if prepared is None:
        prepared = _made_in_worker(task.recipe)
    with using(task.options):
        if task.doubles:
            return prepared._doubles(task.points, task.expected)
        rows = prepared._numbers(task.points, task.expected)
    # mpmath 1.4 would round an mpc to mp.dps on its way back.
    return [[None if x != x else [*map(from_raw, x._mpc_)] for x in row] for row in rows]


def _from_parts(parts: list[tuple[int, int]] | None) -> mpmath.mpc:
    if parts is None:
        return mpmath.mpc(math.nan, math.nan)
    return mpmath.mp.make_mpc(tuple(to_raw(*part) for part in parts))


def _require_values(recipe: Recipe, expressions: list[Expression]) -> None:
    scope = Scope(Job(recipe.settings))
    for key in recipe.given:
        scope.define(key, Sided(ONE))
    if missing := [name for x in expressions for name in scope.missing(x.entry.node)]:
        raise InputError(
            f"unknown variable '{brief(missing[0])}'. Put in variables=, or give a value with at=, "
            f"each of: {brief(', '.join(dict.fromkeys(missing)), 2000)}"
        )


def prepare(
    texts: str | Iterable[Any],
    variables: str | Iterable[Any] = (),
    *,
    at: Mapping[Any, Any] | None = None,
    digits: int | None = None,
    method: str = "auto",
    regularize: bool = True,
    verify: bool = False,
    default_side: int = 1,
    dialect: str | None = None,
    li_order: str | None = None,
    select: Select = None,
    divergent: str = "raise",
    jobs: int = 1,
    progress: bool = False,
    definitions: Files = None,
    series: Any = None,
    order: int | None = None,
) -> Prepared:
    """Parse and plan ``texts`` once, and return a function of ``variables``.

    ``f(x="3/10", y=0.1)`` gives a list of ``mpc``, as right as those of :func:`evaluate_many`, with
    the same sides and keywords. NumPy arrays broadcast, and give an array of the shape
    points + (values,): of ``complex128`` at 15 digits or fewer, and of ``mpc`` above. A value past
    the range of a double raises LimitError.

    Keywords:
        at: fixed values. One given as text may use the variables.
        series, order: give the Laurent coefficients in this variable, as :func:`evaluate_series`
            does. ``labels`` names them.
        divergent: "raise", which names the point, or "nan".
        jobs, progress: local processes, and a progress bar, for arrays. The call takes them too.

    >>> f = prepare(["G(1; x)", "G(0, 1; x)"], ["x"], digits=20)
    >>> [mpmath.nstr(value.real, 20) for value in f(x="1/2")]
    ['-0.69314718055994530942', '-0.5822405264650125059']
    """
    if divergent not in ("raise", "nan"):
        raise InputError(f"divergent is 'raise' or 'nan', not {divergent!r}")
    if jobs != 1:
        from gplmp.core.workers import checked_jobs

        checked_jobs(jobs)
    if isinstance(variables, set | frozenset):
        variables = sorted(variables, key=str)
    if not (is_list(variables) or isinstance(variables, Mapping)):
        variables = [variables]
    written = list(variables)
    names = tuple(map(key_of, written))
    spellings = tuple(
        x if isinstance(x, str) and x.isidentifier() else key
        for x, key in zip(written, names, strict=True)
    )
    fixed = tuple((key, portable(value)) for key, value in keyed(at).items())
    given = [*names, *(key for key, _ in fixed)]
    if twice := next((name for name in given if given.count(name) > 1), None):
        raise InputError(f"the variable {twice} is given twice")
    if series is None and order is not None:
        raise InputError("order needs series, the variable to expand in")
    expansion = None if series is None else Expansion.checked(key_of(series), order, given)
    given += [expansion.variable] if expansion else []
    whole = text_of(texts, given)
    if not isinstance(whole, Iterable):
        raise InputError(f"expected a list of texts, not {type(texts).__name__}")
    listed = whole if isinstance(whole, str) else tuple(text_of(x, given) for x in whole)
    reading = reading_options(dialect, li_order, select, definitions)
    expressions = _expressions(listed, reading, frozenset(given))
    warn_of(expressions)
    settings = Settings(digits_of(expressions, digits), method, regularize, verify, default_side)
    recipe = Recipe(listed, names, fixed, reading, settings, divergent, spellings, expansion)
    _require_values(recipe, expressions)
    return Prepared(recipe, jobs, progress, expressions)


@cached(32)
def _prepared_call(call: str, names: tuple[str, ...], settings: Settings) -> Prepared:
    return Prepared(Recipe((call,), names, (), ReadingOptions("gplmp"), settings), expected=1)


def on_arrays(name: str, args: Sequence[Any], settings: Settings) -> Any:
    """The function ``name`` of ``args``, some of which hold arrays where a number could stand."""
    values: list[Any] = []

    def text(x: Any, listed: bool) -> str:
        if listed and is_list(x):
            return f"[{', '.join(text(inner, False) for inner in x)}]"
        if isinstance(x, numbers.Integral) and not isinstance(x, bool):
            return str(x)
        values.append(x)
        return f"x{len(values)}"

    last = len(args) - 1
    words = [
        i < last or not hasattr(x, "dtype") or (name == "G" and last == 0)
        for i, x in enumerate(args)
    ]
    call = f"{name}({', '.join(map(text, args, words))})"
    names = tuple(f"x{i + 1}" for i in range(len(values)))
    return _prepared_call(call, names, settings)(*values)[..., 0]
