"""``check_file``: judges a table of results, Mathematica's rules, or a program's output."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import chain, groupby, islice
from typing import Any

from gplmp.api.texts import Files, Select, reading_options
from gplmp.cases.case import precision_bits
from gplmp.core.errors import InputError, warn
from gplmp.core.output import FilePath
from gplmp.core.progress import progress_bar
from gplmp.core.splitting import in_pieces
from gplmp.core.workers import checked_jobs, forked
from gplmp.crosscheck.files.against_formulas import FormulaCheck
from gplmp.crosscheck.files.against_functions import FileCheck
from gplmp.crosscheck.files.stated_values import Claim, open_results
from gplmp.crosscheck.judging import verdicts
from gplmp.crosscheck.judging.finding import Finding
from gplmp.crosscheck.reports.text_and_json import Report
from gplmp.crosscheck.set_up import (
    in_tasks,
    map_digits,
    new_report,
    standard_for,
    task_size,
)
from gplmp.evaluation import regularization
from gplmp.evaluation.choice_of_method import expect
from gplmp.evaluation.settings import Settings
from gplmp.expressions.python_values import keyed
from gplmp.expressions.terms import Expansion
from gplmp.languages.source import file_name
from gplmp.tables.point_files import SheetRow
from gplmp.tables.rereading import LARGEST_BATCH


def _add_point(report: Report, row: SheetRow, findings: list[Finding]) -> None:
    report.add(findings)
    judged = [x for x in findings if x.verdict != verdicts.NO_REFERENCE]
    for x in judged:
        report.digits_by_value.setdefault(x.function, Counter())[x.digits] += 1
    if judged:
        map_digits(report, {"line": str(row.line)} | row.point, min(x.digits for x in judged))


def _check_formulas(report: Report, against: FormulaCheck, jobs: int, progress: bool) -> None:
    rows = against.sheet.rows
    varying = [
        x for x in against.variables if any(row.point[x] != rows[0].point[x] for row in rows)
    ]
    report.axes = tuple(varying) if len(varying) <= 2 else ("line",)
    size = max(1, task_size(len(rows)) // len(against.columns))
    # The first point is done here, so that workers start with a tape.
    first, pieces = against.findings(rows[:1]), in_pieces(rows[1:], size)
    waiting, has_marks = iter(rows), False
    with (
        forked(against.findings, pieces, jobs) as results,
        progress_bar(progress, "point", len(rows)) as advance,
    ):
        for by_row, is_marked in chain([first], results):
            has_marks |= is_marked
            for findings in by_row:
                _add_point(report, next(waiting), findings)
            advance(len(by_row))
    warn([regularization.WARNING] if has_marks else [])


def _by_point(claims: Iterator[Claim]) -> Iterator[list[Claim]]:
    for _, at_one_point in groupby(claims, lambda claim: claim.point):
        yield from in_pieces(at_one_point, LARGEST_BATCH)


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
    r"""Check a file of another program's results against gplmp.

    Parameters
    ----------
    path : path
        A table of functions and values, or a list of Mathematica rules. With ``formulas``, it has a
        row for each point, and a column for each variable and each value.
    min_digits : float
        The number of correct digits that a case needs.
    precision : {"double", "quad"}, optional
        Round the inputs to this format first, as the program had them.
    at : dict, optional
        The values of the variables.
    formulas : path, optional
        The file of expressions that the program implements.
    series, order
        With ``formulas``, check the coefficients that :func:`evaluate_series` gives.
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
    >>> from pathlib import Path
    >>> from gplmp import check_file
    >>> _ = Path("results.csv").write_text("G(2; 1),-0.693147180560,0\nG(3; 1),-0.4054,0")
    >>> check_file("results.csv").counts()
    {'ok': 1, 'lost digits': 1}
    """
    standard, jobs = standard_for(min_digits, precision), checked_jobs(jobs)
    report = new_report(file_name(path), min_digits, keep)
    reading = reading_options(dialect, li_order, select, definitions)
    if formulas is None and series is not None:
        raise InputError("--series goes with --formulas")
    how, bits = Expansion.if_any(series, order, keyed(at)), precision_bits(precision)
    if formulas is not None:
        settings = Settings(standard.digits, default_side=default_side or 1)
        against = FormulaCheck(path, formulas, keyed(at), reading, how, settings, standard, bits)
        _check_formulas(report, against, jobs, progress)
        return report
    with open_results(path, keyed(at), reading) as file:
        settings = Settings(standard.digits, default_side=default_side or file.default_side)
        judge = FileCheck(file.at, settings, file.reading, standard, bits, file.size)
        expect(file.size, standard.digits)
        tasks = (
            _by_point(file.claims) if file.stores_expressions else in_tasks(file.claims, file.size)
        )
        # With stored expressions the first point is done here, so that workers start with a tape.
        done_here = list(map(judge.findings, islice(tasks, int(file.stores_expressions))))
        with (
            forked(judge.findings, tasks, jobs) as results,
            progress_bar(progress, "case", file.size) as advance,
        ):
            for findings, notes in chain(done_here, results):
                report.add(findings)
                file.notes.update(notes)
                advance(len(findings))
    if not report.tally:
        raise InputError(f"{report.title} holds no results")
    warn(file.notes)
    return report
