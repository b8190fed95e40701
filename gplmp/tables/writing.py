"""Makes a table: checks the request, resumes it if it was begun, and streams rows to disk."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor
from operator import methodcaller
from pathlib import Path
from typing import Any, NamedTuple

from gplmp.api.texts import Files, Select, reading_options
from gplmp.core.errors import InputError, warn
from gplmp.core.limits import checked_digits
from gplmp.core.output import FilePath, claim, is_stream
from gplmp.core.progress import progress_bar
from gplmp.core.workers import checked_jobs, computed
from gplmp.evaluation import regularization
from gplmp.evaluation.choice_of_method import expect
from gplmp.evaluation.settings import Settings
from gplmp.expressions.expression import AS_WRITTEN
from gplmp.expressions.missing_names import require_same_spelling
from gplmp.expressions.terms import Expansion, variables_of
from gplmp.gpl.options import current_options
from gplmp.languages.template import variables_in
from gplmp.numbers.decimals import GUARD_DIGITS
from gplmp.tables.chunks import Request
from gplmp.tables.coefficients import coefficients, with_series_values
from gplmp.tables.exports import format_of, write_export
from gplmp.tables.function_lists import Collector, Functions, points_of
from gplmp.tables.header import DIVERGENT, FAILED
from gplmp.tables.partial_file import Partial, journal_path, open_for_update, partial_path
from gplmp.tables.point_files import GivenPoints
from gplmp.tables.points import Axis, Point, axes_of, spell_point
from gplmp.tables.remaking import Remake


class Written(NamedTuple):
    rows: int
    #: Rows that an earlier, interrupted run had finished.
    resumed: int
    divergent: int
    failed: int


def _request(
    functions: Functions,
    at: Point,
    axes: list[Axis],
    given_points: GivenPoints,
    how: Expansion | None,
    settings: Settings,
) -> Request | Remake:
    if functions.lines:
        return Remake(
            functions.lines, functions.stored, functions.at | at, settings, current_options()
        )
    if how:
        at = with_series_values(functions, at, how)
    points = points_of(functions, at, axes, given_points)
    fixed, items = points.fixed(functions.at | at), functions.items
    if how:
        given = (*fixed, *points.names, *points.derived)
        how.require_no_value(given)
        names = sorted(variables_in((x.text for x in items), given))
        require_same_spelling(how.variable, names, (*given, *how.variables))
        items = coefficients(items, how, fixed, points, settings)
    request = Request(items, points, fixed, settings, current_options())
    request.check()
    return request


def _grow(
    request: Request | Remake,
    path: Path,
    executor: Executor | None,
    jobs: int,
    force: bool,
    progress: bool,
) -> Written:
    """Bring the partial file at ``path`` to its end."""
    with open_for_update(path) as file, open_for_update(journal_path(path)) as journal:
        partial = Partial(file, journal, request.header())
        ours = partial.is_ours()
        if not (ours or force or partial.is_from_another_version()):
            raise InputError(
                f"{path} holds an unfinished table of another request: finish it with its own "
                "command, or give --force (in Python, force=True) to discard it"
            )
        done = partial.resume(ours)
        if executor is None and request.settings.method != "reduction":
            expect(request.rows - done, request.settings.digits + request.settings.guard)
        with (
            computed(methodcaller("compute"), request.chunks(done), jobs, executor) as texts,
            progress_bar(progress, "row", request.rows, done) as advance,
        ):
            for text in texts:
                advance(partial.append(text))
        partial.seal()
        warn([regularization.WARNING] if partial.has_regularized_rows else [])
        return Written(request.rows, done, partial.marked[DIVERGENT], partial.marked[FAILED])


def write_table(
    path: FilePath,
    functions: FilePath | Iterable[Any],
    *,
    extract: bool = False,
    at: Mapping[Any, Any] | None = None,
    grid: Mapping[Any, str | Sequence[Any]] | None = None,
    points: GivenPoints = None,
    digits: int | None = None,
    method: str = "auto",
    regularize: bool | None = None,
    verify: bool = False,
    default_side: int | None = None,
    format: str | None = None,
    jobs: int = 1,
    executor: Executor | None = None,
    force: bool = False,
    progress: bool = False,
    dialect: str | None = None,
    li_order: str | None = None,
    select: Select = None,
    series: Any = None,
    order: int | Sequence[int | None] | None = None,
    definitions: Files = None,
    limit: Any = None,
) -> Written:
    """Write a reference table of functions at many points.

    If the call is interrupted, the same call resumes it, and ends with the same bytes.

    Parameters
    ----------
    path : path
        The file to write.
    functions : path or list of str
        A file of expressions, an existing table, or a list of texts.
    extract : bool
        Whether to tabulate each distinct polylogarithm in the functions, instead of the functions
        themselves.
    at : dict, optional
        Fixed values, or values such as ``{"y": "1 - x"}`` that follow the point.
    grid : dict, optional
        For each variable a triple (start, stop, count) of equally spaced, exact values, with both
        ends included. Several grids multiply.
    points : path or list of dict, optional
        A CSV file with a column for each variable, or a dictionary for each point.
    digits, method, regularize, verify
        As for :func:`G`.
    default_side, dialect, li_order, select, definitions
        How to read the texts, as for :func:`evaluate`.
    series, order, limit
        Tabulate each coefficient or limit, as given by :func:`evaluate_series`.
    format : str, optional
        "tsv", or a format of :func:`export_table`. By default the suffix of ``path`` chooses it.
    jobs : int
        The number of local processes.
    executor : concurrent.futures.Executor, optional
        Where to run instead, such as Dask's ``client.get_executor(pure=False)``.
    force : bool
        Whether to overwrite an existing file.
    progress : bool
        Whether to show a progress bar.

    Returns
    -------
    Written
        The number of ``rows``, and how many were ``resumed``, are ``divergent`` or have ``failed``.

    Examples
    --------
    >>> from gplmp import write_table
    >>> write_table("logs.tsv", ["G(0; x)", "G(1; x)"], grid={"x": (0, "1/2", 3)}, digits=10)
    Written(rows=6, resumed=0, divergent=1, failed=0)
    """
    if is_stream(path):
        raise InputError("a table needs a file, so that it can resume: export can then print it")
    chosen, jobs = format_of(Path(path), format, "tsv"), checked_jobs(jobs)
    given, axes = spell_point(at or {}), axes_of(grid)
    names = {*given, *(axis.name for axis in axes)}
    how = Expansion.if_any(series, order, names, limit)
    with claim(path, force) as output:
        reading = reading_options(dialect, li_order, select, definitions)
        keeps_rows = not (extract or how or axes or points is not None or reading != AS_WRITTEN)
        known = names.union(variables_of(how))
        listed = Collector(reading, known, extract, keeps_rows).of(functions)
        settings = Settings(
            checked_digits(digits),
            method,
            listed.regularize if regularize is None else regularize,
            verify,
            listed.default_side if default_side is None else default_side,
            GUARD_DIGITS,
        )
        request = _request(listed, given, axes, points, how, settings)
        working = partial_path(output.target)
        written = _grow(request, working, executor, jobs, force, progress)
        if chosen == "tsv":
            output.publish(working)
        else:
            write_export(working, output, chosen)
            working.unlink()
        journal_path(working).unlink()
    return written
