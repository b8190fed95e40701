"""Evaluates all the values of a text in one batch, each at its own digits."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import dropwhile
from typing import NamedTuple

from gplmp.core.errors import GPLError, MissingError, warn
from gplmp.evaluation.choice_of_method import Outcome
from gplmp.evaluation.gpls_of_a_call import Job
from gplmp.evaluation.settings import Settings
from gplmp.evaluation.verification import run
from gplmp.expressions.entries import (
    Expansion,
    all_missing,
    number_of,
    series_of,
    with_series_values,
)
from gplmp.expressions.python_values import At, ValueReader
from gplmp.expressions.scope import Scope
from gplmp.languages.document import Document, Entry
from gplmp.numbers.ball import NOTHING
from gplmp.numbers.number import Number


class Result(NamedTuple):
    """One value of a text, or one coefficient of a value."""

    document: Document
    entry: Entry
    outcome: Outcome
    digits: int
    power: int | None = None

    @property
    def label(self) -> str | None:
        return self.entry.label

    def text(self, longest: int | None = None) -> str:
        return self.document.entry_text(self.entry, longest)


def _with_one_message(
    numbers: list[Number | GPLError], entries: Sequence[Entry], scope: Scope
) -> list[Number | GPLError]:
    lacking = [i for i, x in enumerate(numbers) if isinstance(x, MissingError)]
    if lacking and isinstance(first := numbers[lacking[0]], GPLError):
        error = all_missing(first, (x for i in lacking for x in scope.missing(entries[i].node)))
        for i in lacking:
            numbers[i] = error
    return numbers


def _without_leading_zeros(results: list[Result]) -> list[Result]:
    def vanishes(result: Result) -> bool:
        return not isinstance(result.outcome, GPLError) and result.outcome.size == NOTHING

    return [*dropwhile(vanishes, results[:-1]), results[-1]]


def _results(
    document: Document,
    wanted: Sequence[tuple[Entry, int]],
    settings: Settings,
    scope_of: Callable[[Job], Scope],
    how: Expansion | None,
) -> list[list[Result]]:
    """The results of each entry, at its own digits."""
    rows: list[tuple[int, int | None]] = []
    shown: list[int] = []

    def build(job: Job) -> list[Number | GPLError]:
        scope, numbers = scope_of(job), []
        rows.clear()
        for i, (entry, _) in enumerate(wanted):
            if how is None:
                numbers.append(number_of(scope, document, entry))
                rows.append((i, None))
                continue
            try:
                series, powers = series_of(scope, document, entry, how)
            except GPLError as error:
                numbers.append(error)
                rows.append((i, None))
                continue
            if how.order is not None and powers[-1] < how.order:
                document.notes[how.ends_early()] = None
            numbers += [series[power].value for power in powers]
            rows.extend((i, power) for power in powers)
        shown[:] = [wanted[i][1] for i, _ in rows]
        lookup = scope if how is None else scope.seeded(how.variable, 1)
        return _with_one_message(numbers, [wanted[i][0] for i, _ in rows], lookup)

    results: list[list[Result]] = [[] for _ in wanted]
    outcomes = run(replace(settings, digits=max(d for _, d in wanted)), build, shown)
    for (i, power), outcome in zip(rows, outcomes, strict=True):
        results[i].append(Result(document, wanted[i][0], outcome, wanted[i][1], power))
    return [_without_leading_zeros(x) for x in results] if how else results


def evaluate_document(
    document: Document,
    at: At,
    settings: Settings,
    own_digits: bool = False,
    how: Expansion | None = None,
    report: Callable[[int], object] | None = None,
) -> list[Result]:
    """Every value in ``document``. With ``own_digits``, its ``Digits=`` statements count."""

    entries, at = (
        with_series_values(document.entries, at, how.variable) if how else (document.entries, at)
    )

    def scope_of(job: Job) -> Scope:
        scope = ValueReader(job).scope(at)
        if report:
            scope.report_to(report)
        return scope

    wanted = [(x, (own_digits and x.digits) or settings.digits) for x in entries]
    # Values whose digits are within a factor of 1.5 go in one batch.
    batches: dict[int, list[int]] = {}
    for i, (_, digits) in enumerate(wanted):
        batches.setdefault(int(math.log(max(digits, 50), 1.5)), []).append(i)
    results: dict[int, list[Result]] = {}
    for chosen in batches.values():
        found = _results(document, [wanted[i] for i in chosen], settings, scope_of, how)
        results.update(zip(chosen, found, strict=True))
    warn(document.notes)
    return [result for i in range(len(wanted)) for result in results[i]]
