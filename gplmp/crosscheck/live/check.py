"""``check``: judges a running program on a suite of cases."""

from __future__ import annotations

import math
import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from gplmp.api.texts import Files, Select, reading_options
from gplmp.cases.case import Case, precision_bits
from gplmp.cases.generation import Support
from gplmp.core.errors import InputError, warn
from gplmp.core.limits import MAX_WEIGHT
from gplmp.core.output import FilePath
from gplmp.core.progress import progress_bar
from gplmp.core.splitting import even_size
from gplmp.core.workers import checked_jobs, forked
from gplmp.crosscheck.judging import verdicts
from gplmp.crosscheck.judging.examiner import Standard
from gplmp.crosscheck.judging.finding import Finding
from gplmp.crosscheck.live.asking import LiveCheck, Piece, Task
from gplmp.crosscheck.live.candidates import Candidate, Evaluator, ForkedFunction, Function, Program
from gplmp.crosscheck.live.domain import Domain, domain_of
from gplmp.crosscheck.live.ginac import GiNaC
from gplmp.crosscheck.live.scans import Scan
from gplmp.crosscheck.live.suites import SUITES, suite_cases
from gplmp.crosscheck.reports.text_and_json import Report
from gplmp.crosscheck.set_up import (
    in_tasks,
    map_digits,
    new_report,
    positive,
    standard_for,
    task_size,
)
from gplmp.evaluation.choice_of_method import expect

_DEFAULT_TIMEOUT = 10.0
_SHRUNK_PER_VERDICT = 3
_NOT_SHRUNK = (verdicts.OK, verdicts.NO_REFERENCE, verdicts.ILL_CONDITIONED)


def _candidate(
    given: Evaluator | None,
    command: str | Sequence[str] | None,
    against: str | None,
    standard: Standard,
    timeout: float | None,
) -> Callable[[], Candidate]:
    if sum(x is not None for x in (given, command, against)) != 1:
        raise InputError("give exactly one candidate: a callable, a command, or against='ginac'")
    seconds = _DEFAULT_TIMEOUT if timeout is None else positive("the timeout", timeout)
    if command is not None:
        return partial(Program, command, standard.bits, seconds)
    if given is None:
        if against != "ginac":
            raise InputError(f"gplmp can check against 'ginac', not {against!r}")
        return partial(GiNaC, max(17, math.ceil(standard.min_digits) + 5), seconds)
    if not callable(given):
        raise InputError("the candidate must be callable; for a file of results use check_file")
    return partial(Function, given) if timeout is None else partial(ForkedFunction, given, seconds)


class _Suite(NamedTuple):
    """The ``total`` cases to ask about, in tasks."""

    tasks: Iterable[Task]
    total: int
    scan: Scan | None = None


def _built_in_suite(
    name: str, count: int | None, seed: int, domain: Domain, bits: int | None
) -> _Suite:
    total = SUITES[name] if count is None else count
    return _Suite(in_tasks(suite_cases(name, total, seed, domain, bits), total), total)


def _scan_tasks(scan: Scan) -> Iterator[Piece]:
    """A short list goes whole, at several points. A long one is split evenly, at one point."""
    functions, points = len(scan.functions), scan.points.size
    size = task_size(functions * points)
    points_in_task, functions_in_task = max(1, size // functions), even_size(functions, 2 * size)
    for first in range(0, points, points_in_task):
        places = range(first, min(first + points_in_task, points))
        for start in range(0, functions, functions_in_task):
            yield Piece(places, start, min(start + functions_in_task, functions))


def _own_functions(suite: Any, count: int | None) -> FilePath | list[Any]:
    """The file or the texts of a suite that is the user's own."""
    if isinstance(suite, str) and suite != "-" and not os.path.exists(suite):
        raise InputError(f"unknown suite {suite!r}: give a file, or one of {', '.join(SUITES)}")
    if count is not None:
        raise InputError(
            "a suite of your own is always checked in full: give fewer points instead of a count"
        )
    if isinstance(suite, str | os.PathLike):
        return suite
    return [str(x) if isinstance(x, Case) else x for x in suite]


def _scanned_suite(scan: Scan) -> _Suite:
    return _Suite(_scan_tasks(scan), len(scan.functions) * scan.points.size, scan)


def _listed_suite(suite: Iterable[Case | str], domain: Domain, bits: int | None) -> _Suite:
    cases = [(x if isinstance(x, Case) else Case.parse(x)).rounded(bits) for x in suite]
    if domain.is_stated:
        cases = [*filter(domain.allows, cases)]
    return _Suite(in_tasks(iter(cases), len(cases)), len(cases))


def _ask(report: Report, live: LiveCheck, suite: _Suite, jobs: int, progress: bool) -> None:
    tasks, total, scan = suite
    if scan and len(scan.axes()) <= 2:
        report.axes = scan.axes()
    left_out = 0
    expect(total, live.standard.digits)
    with forked(live.ask, tasks, jobs) as results, progress_bar(progress, "case", total) as advance:
        for asked in results:
            report.add(asked.findings)
            for weight, seconds in asked.times:
                report.add_time(weight, seconds)
            if scan:
                for i, digits in asked.least_digits.items():
                    map_digits(report, scan.points[i], digits)
            left_out += asked.left_out
            advance(len(asked.findings) + asked.left_out)
    if not report.tally:
        raise InputError("there are no cases to check, or the options leave none")
    if left_out:
        why = "they diverge, or lie outside the given domain"
        warn([f"{left_out:,} of {total:,} cases are left out: {why}"])


def _to_shrink(failures: list[Finding]) -> list[Finding]:
    """The worst few of each verdict, and the smallest of each cause. Timeouts are too slow."""
    chosen: dict[str, Finding] = {}
    counts: Counter[str] = Counter()
    for x in sorted(failures, key=lambda x: (x.refused, x.digits, x.weight)):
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
    shown = set()
    with forked(live.shrink, chosen, min(jobs, len(chosen)) or 1) as results:
        for failure, found in zip(chosen, results, strict=True):
            if found is None:
                failure.detail = f"{failure.detail} It fails only after other cases.".strip()
            elif found.function not in shown:
                shown.add(found.function)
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
    alphabet: Iterable[Any] | None = None,
    weights: int | Iterable[int] | None = None,
    real: bool = False,
    y_range: Sequence[Any] | None = None,
) -> Report:
    """Check a running program against gplmp, and find simple cases on which it fails.

    Give exactly one of ``evaluator``, ``command`` and ``against``.

    Parameters
    ----------
    evaluator : callable, optional
        A function of the letters and y that returns any kind of number. Each argument is an
        :class:`inum`. It refuses a case by returning NaN or None, or by raising
        NotImplementedError. Any other exception is a crash.
    command : str or list of str, optional
        A program that speaks the line protocol. It is run without a shell.
    against : {"ginac"}, optional
        Check GiNaC, by running ``ginsh``.
    suite : str, path or list
        "random", "physics", "hard" or "high-weight"; or a file, or a list of texts or cases.
    count : int, optional
        The number of cases from a built-in suite.
    seed : int
        The seed that chooses those cases.
    min_digits : float
        The number of correct digits that a case needs.
    precision : {"double", "quad"}, optional
        Round the inputs to this format first. The default is "double", except with ``against``.
    timeout : float, optional
        The seconds allowed for one case, by default 10 for a command. With a timeout an evaluator
        runs in a forked process, so that a hang or a segmentation fault gets a verdict too.
    alphabet : list, optional
        Use only these letters.
    weights : int or list of int, optional
        Use only these weights.
    max_weight : int
        Use no higher weight.
    real : bool
        Use only real letters and real y.
    y_range : pair of numbers, optional
        Use only real y between these two.
    real_positive_y : bool
        Use only real y > 0.
    regularize : bool
        If False, leave out the cases whose first letter equals y.
    shrink : bool
        Whether to look for simpler cases that fail in the same way.
    at, grid, points
        The points for a suite of your own, as for :func:`write_table`.
    default_side, dialect, li_order, select, definitions
        How to read the texts, as for :func:`evaluate`.
    jobs : int
        The number of local processes.
    keep : {"all", "failures"}
        With "failures", the cases that pass are only counted, so that memory does not grow.
    progress : bool
        Whether to show a progress bar.

    Returns
    -------
    Report
        The verdict on each case.

    Examples
    --------
    This function is right at weight 1, except that it ignores the side of a letter:

    >>> import cmath, gplmp
    >>> def my_G(letters, y):
    ...     z, y = complex(letters[0]), complex(y)
    ...     return cmath.log(1 - y / z) if z else cmath.log(y)
    >>> report = gplmp.check(my_G, count=100, max_weight=1)
    >>> report.passed, list(report.counts())
    (False, ['ok', 'other side of a cut'])
    >>> report.failures[0].shrunk
    'G(1/2-i0; 1)'
    """
    if precision is None and against is None:
        precision = "double"
    standard, bits = standard_for(min_digits, precision), precision_bits(precision)
    support, jobs = Support(max_weight, real_positive_y, regularize), checked_jobs(jobs)
    domain = domain_of(support, alphabet, weights, real, y_range, bits)
    has_variables = bool(at) or grid is not None or points is not None
    has_reading = any(x is not None for x in (default_side, dialect, li_order))
    is_scan = has_variables or has_reading or bool(select or definitions)
    if isinstance(suite, str) and suite in SUITES:
        if is_scan:
            raise InputError(f"variables and sides go with a suite of your own, not with {suite}")
        chosen = _built_in_suite(suite, count, seed, domain, bits)
    elif is_scan or isinstance(suite, str | os.PathLike):
        functions = _own_functions(suite, count)
        reading = reading_options(dialect, li_order, select, definitions)
        scan = Scan(functions, at, grid, points, reading, default_side, standard.digits, bits)
        chosen = _scanned_suite(scan)
    else:
        chosen = _listed_suite(suite, domain, bits)
    candidate = _candidate(evaluator, command, against, standard, timeout)
    live = LiveCheck(candidate, standard, domain, bits, chosen.scan)
    report = new_report(live.start().name, min_digits, keep)
    _ask(report, live, chosen, jobs, progress)
    if shrink:
        _shrink(report, live, jobs)
    return report
