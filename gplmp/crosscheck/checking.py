"""The two ways to cross-check: a file of results, and a live program."""

from __future__ import annotations

import math
import numbers
import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import chain, islice
from typing import Any, TypeVar

from gplmp.api.texts import Files, Select, reading_options
from gplmp.cases.case import PRECISIONS, Case, precision_bits
from gplmp.cases.generation import Support
from gplmp.core.errors import InputError, warn
from gplmp.core.limits import MAX_WEIGHT, checked_digits
from gplmp.core.output import FilePath
from gplmp.core.progress import progress_bar
from gplmp.core.workers import checked_jobs, forked
from gplmp.crosscheck import verdicts
from gplmp.crosscheck.candidates import Candidate, Evaluator, ForkedFunction, Function, Program
from gplmp.crosscheck.claims import FileCheck
from gplmp.crosscheck.diagnosis import Standard
from gplmp.crosscheck.findings import Finding
from gplmp.crosscheck.formulas import FormulaCheck
from gplmp.crosscheck.ginac import GiNaC
from gplmp.crosscheck.live import LiveCheck, Piece, Task
from gplmp.crosscheck.report import Report
from gplmp.crosscheck.results import open_results
from gplmp.crosscheck.scans import Scan
from gplmp.crosscheck.suites import SUITES, suite_cases
from gplmp.evaluation.choice_of_method import expect
from gplmp.evaluation.settings import Settings
from gplmp.expressions.entries import Expansion
from gplmp.expressions.python_values import key_of, keyed, tocmplx
from gplmp.languages.source import file_name

T = TypeVar("T")

_DOUBLE = PRECISIONS["double"]
_DEFAULT_TIMEOUT = 10.0
_SHRUNK_PER_VERDICT = 3
_NOT_SHRUNK = (verdicts.OK, verdicts.NO_REFERENCE, verdicts.ILL_CONDITIONED)


def _positive(name: str, value: Any) -> float:
    if not isinstance(value, numbers.Real) or not 0 < float(value) < math.inf:
        raise InputError(f"{name} must be a positive number, not {value!r}")
    return float(value)


def _standard(min_digits: float, precision: str | None) -> Standard:
    checked_digits(math.ceil(_positive("min_digits", min_digits)))
    # With no precision named, the candidate is taken to have one that could meet the demand.
    needed = math.ceil((min_digits + 2) * math.log2(10))
    return Standard(
        min_digits, precision_bits(precision) or (_DOUBLE if min_digits < 16 else needed)
    )


def _report(title: str, min_digits: float, keep: str) -> Report:
    if keep not in ("all", "failures"):
        raise InputError(f"keep is 'all' or 'failures', not {keep!r}")
    return Report(title, min_digits, keeps_all=keep == "all")


def _task_size(count: int) -> int:
    """It depends on the count alone, so that the report does not depend on the jobs."""
    return max(32, min(1000, -(-count // 16)))


def _pieces(items: Iterator[T], count: int) -> Iterator[list[T]]:
    while piece := list(islice(items, _task_size(count))):
        yield piece


def _check_formulas(report: Report, against: FormulaCheck, jobs: int, progress: bool) -> None:
    rows = against.sheet.rows
    varying = [
        x for x in against.variables if any(row.point[x] != rows[0].point[x] for row in rows)
    ]
    report.axes = tuple(varying) if len(varying) <= 2 else ("line",)
    size = max(1, _task_size(len(rows)) // len(against.columns))
    # The first point is done here, so that workers start with a tape.
    first, pieces = (
        against.findings(rows[:1]),
        (rows[i : i + size] for i in range(1, len(rows), size)),
    )
    with (
        forked(against.findings, pieces, jobs) as results,
        progress_bar(progress, "point", len(rows)) as advance,
    ):
        for row, findings in zip(rows, chain(first, chain.from_iterable(results)), strict=True):
            report.add(findings)
            judged = [x for x in findings if x.verdict != verdicts.NO_REFERENCE]
            for x in judged:
                report.digits_by_value.setdefault(x.function, Counter())[x.digits] += 1
            if judged:
                _map_digits(
                    report, {"line": str(row.line)} | row.point, min(x.digits for x in judged)
                )
            advance(1)


def check_file(
    path: FilePath,
    *,
    min_digits: float = 8,
    precision: str | None = None,
    at: Mapping[Any, Any] | None = None,
    default_side: int | None = None,
    progress: bool = False,
    dialect: str | None = None,
    li_order: str | None = None,
    select: Select = None,
    jobs: int = 1,
    keep: str = "all",
    definitions: Files = None,
    formulas: FilePath | None = None,
    series: Any = None,
    order: int | None = None,
) -> Report:
    """Judge a table of another program's results, or a Mathematica file of rules.

    With ``formulas``, a result file, ``path`` has a column for each of its variables and values.
    """
    standard, jobs = _standard(min_digits, precision), checked_jobs(jobs)
    report = _report(file_name(path), min_digits, keep)
    reading = reading_options(dialect, li_order, select, definitions)
    if (series is None and order is not None) or (formulas is None and series is not None):
        raise InputError("--order goes with --series, and --series with --formulas")
    if formulas is not None:
        how = None if series is None else Expansion.checked(key_of(series), order, keyed(at))
        settings, bits = (
            Settings(standard.digits, default_side=default_side or 1),
            precision_bits(precision),
        )
        against = FormulaCheck(path, formulas, keyed(at), reading, how, settings, standard, bits)
        _check_formulas(report, against, jobs, progress)
        return report
    with open_results(path, keyed(at), reading) as file:
        settings = Settings(standard.digits, default_side=default_side or file.default_side)
        judge = FileCheck(file.at, settings, file.reading, standard, precision_bits(precision))
        expect(file.size, standard.digits)
        with (
            forked(judge.findings, _pieces(file.claims, file.size), jobs) as results,
            progress_bar(progress, "case", file.size) as advance,
        ):
            for findings, notes in results:
                report.add(findings)
                file.notes.update(notes)
                advance(len(findings))
    if not report.tally:
        raise InputError(f"{report.title} holds no results")
    warn(file.notes)
    return report


def _candidate(
    given: Evaluator | None,
    command: str | Sequence[str] | None,
    against: str | None,
    standard: Standard,
    timeout: float | None,
) -> Callable[[], Candidate]:
    if sum(x is not None for x in (given, command, against)) != 1:
        raise InputError("give exactly one candidate: a callable, a command, or against='ginac'")
    seconds = _DEFAULT_TIMEOUT if timeout is None else _positive("the timeout", timeout)
    if command is not None:
        return partial(Program, command, standard.bits, seconds)
    if given is None:
        if against != "ginac":
            raise InputError(f"gplmp can check against 'ginac', not {against!r}")
        return partial(GiNaC, max(17, math.ceil(standard.min_digits) + 5), seconds)
    if not callable(given):
        raise InputError("the candidate must be callable; for a file of results use check_file")
    return partial(Function, given) if timeout is None else partial(ForkedFunction, given, seconds)


def _scan_tasks(scan: Scan) -> Iterator[Piece]:
    functions, points = len(scan.functions), scan.points.size
    size = _task_size(functions * points)
    height = max(1, size // functions)
    width = -(-functions // -(-functions // (2 * size)))
    for first in range(0, points, height):
        for start in range(0, functions, width):
            yield Piece(
                range(first, min(first + height, points)), start, min(start + width, functions)
            )


def _map_digits(report: Report, point: Mapping[str, str], digits: float) -> None:
    if report.axes:
        values = [complex(tocmplx(point[name], 17)) for name in report.axes]
        if any(z.imag for z in values) and len(values) == 1:
            values = [values[0].real, values[0].imag]
        place = tuple(z.real for z in values)
        report.least_digits[place] = min(digits, report.least_digits.get(place, math.inf))


def _ask(
    report: Report, live: LiveCheck, tasks: Iterable[Task], total: int, jobs: int, progress: bool
) -> None:
    left_out = 0
    expect(total, live.standard.digits)
    with forked(live.ask, tasks, jobs) as results, progress_bar(progress, "case", total) as advance:
        for asked in results:
            report.add(asked.findings)
            for weight, seconds in asked.times:
                report.add_time(weight, seconds)
            if live.scan:
                for i, digits in asked.least_digits.items():
                    _map_digits(report, live.scan.points[i], digits)
            left_out += asked.left_out
            advance(len(asked.findings) + asked.left_out)
    if not report.tally:
        raise InputError("there are no cases to check, or the options leave none")
    if left_out:
        warn(
            [f"{left_out:,} of {total:,} cases are left out: they diverge, or the options bar them"]
        )


def _to_shrink(failures: list[Finding]) -> list[Finding]:
    """The worst few of each verdict, and the smallest of each cause. Timeouts are too slow."""
    chosen: dict[str, Finding] = {}
    counts: Counter[str] = Counter()
    for x in sorted(failures, key=lambda x: (x.digits, x.weight)):
        counts[x.verdict] += _SHRUNK_PER_VERDICT if x.verdict == verdicts.TIMEOUT else 1
        if counts[x.verdict] <= _SHRUNK_PER_VERDICT:
            chosen.setdefault(x.function, x)
    quick = [x for x in failures if x.verdict != verdicts.TIMEOUT]
    smallest = {x.cause: x for x in sorted(quick, key=Finding.size, reverse=True)}
    for x in smallest.values():
        chosen.setdefault(x.function, x)
    return list(chosen.values())


def _shrink(report: Report, live: LiveCheck, jobs: int) -> None:
    chosen = _to_shrink([x for x in report.cases if x.verdict not in _NOT_SHRUNK])
    seen = set()
    with forked(live.shrink, chosen, min(jobs, len(chosen)) or 1) as results:
        for failure, found in zip(chosen, results, strict=True):
            if found is None:
                failure.detail = f"{failure.detail} It fails only after other cases.".strip()
            elif found.function not in seen:
                seen.add(found.function)
                failure.shrunk, failure.test = found.function, found.test
                other = report.shrunk.get(found.cause or "", found)
                report.shrunk[found.cause or ""] = min(other, found, key=Finding.size)


def check(
    evaluator: Evaluator | None = None,
    *,
    command: str | Sequence[str] | None = None,
    against: str | None = None,
    suite: FilePath | Iterable[Case | str] = "random",
    count: int | None = None,
    seed: int = 0,
    min_digits: float = 8,
    precision: str | None = None,
    timeout: float | None = None,
    max_weight: int = MAX_WEIGHT,
    real_positive_y: bool = False,
    regularize: bool = True,
    shrink: bool = True,
    progress: bool = False,
    at: Mapping[Any, Any] | None = None,
    grid: Mapping[Any, Any] | None = None,
    points: FilePath | Iterable[Mapping[Any, Any]] | None = None,
    default_side: int | None = None,
    dialect: str | None = None,
    li_order: str | None = None,
    select: Select = None,
    jobs: int = 1,
    keep: str = "all",
    definitions: Files = None,
) -> Report:
    """Judge a live program on a suite of cases. docs/crosscheck.md has the details."""
    if precision is None and against is None:
        precision = "double"
    standard, bits = _standard(min_digits, precision), precision_bits(precision)
    support, jobs = Support(max_weight, real_positive_y, regularize), checked_jobs(jobs)
    own = (
        any(x is not None for x in (grid, points, default_side, dialect, li_order))
        or at
        or select
        or definitions
    )
    scan = None
    tasks: Iterable[Task]
    if isinstance(suite, str) and suite in SUITES:
        if own:
            raise InputError(f"variables and sides go with a suite of your own, not with {suite}")
        total = SUITES[suite] if count is None else count
        tasks = _pieces(suite_cases(suite, total, seed, support, bits), total)
    elif own or isinstance(suite, str | os.PathLike):
        if isinstance(suite, str) and suite != "-" and not os.path.exists(suite):
            raise InputError(f"unknown suite {suite!r}: give a file, or one of {', '.join(SUITES)}")
        if count is not None:
            raise InputError("a suite of your own is checked whole: give fewer points, not a count")
        listed = suite if isinstance(suite, str | os.PathLike) else [*map(_as_text, suite)]
        reading = reading_options(dialect, li_order, select, definitions)
        scan = Scan(listed, at, grid, points, reading, default_side, standard.digits, bits)
        total, tasks = len(scan.functions) * scan.points.size, _scan_tasks(scan)
    else:
        cases = [(x if isinstance(x, Case) else Case.parse(x)).rounded(bits) for x in suite]
        total, tasks = len(cases), _pieces(iter(cases), len(cases))
    live = LiveCheck(
        _candidate(evaluator, command, against, standard, timeout), standard, support, bits, scan
    )
    report = _report(live.start().name, min_digits, keep)
    report.axes = scan.axes() if scan and len(scan.axes()) <= 2 else ()
    _ask(report, live, tasks, total, jobs, progress)
    if shrink:
        _shrink(report, live, jobs)
    return report


def _as_text(case: Any) -> Any:
    return str(case) if isinstance(case, Case) else case
