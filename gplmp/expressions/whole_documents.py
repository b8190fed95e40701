"""Evaluates all the values of a text in one batch, each at its own digits."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import groupby, takewhile
from typing import NamedTuple

from gplmp.core.errors import GPLError, MissingError, warn
from gplmp.evaluation.choice_of_method import Outcome
from gplmp.evaluation.gpls_of_a_call import Job
from gplmp.evaluation.regularization import is_regularized, warn_if_regularized, with_mark
from gplmp.evaluation.settings import Settings
from gplmp.evaluation.verification import run
from gplmp.expressions.entries import (
    number_of,
    series_of,
    with_series_values,
)
from gplmp.expressions.missing_names import all_missing
from gplmp.expressions.python_values import At, ValueReader
from gplmp.expressions.scope import Scope
from gplmp.expressions.terms import Expansion, Term
from gplmp.languages.document import Document, Entry
from gplmp.numbers.ball import NOTHING, Ball
from gplmp.numbers.number import Number


class Result(NamedTuple):
    """One value of a text, or one coefficient of a value."""

    document: Document
    entry: Entry
    outcome: Outcome
    digits: int
    term: Term = ()
    #: Whether its series may have half-integer powers, also beyond those that are given.
    has_half_powers: bool = False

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


def _vanishes(result: Result) -> bool:
    return not isinstance(result.outcome, GPLError) and result.outcome.size == NOTHING


def _needed(groups: list[list[Result]], place: int) -> list[Result]:
    """Each group has one factor at this place of its terms. Of those that vanish, only the integer
    powers after the leading term are kept, or else the last integer power."""
    vanishing = [all(map(_vanishes, group)) for group in groups]
    are_laurent = [group[0].term[place].is_laurent for group in groups]
    last = max([0, *(k for k, is_laurent in enumerate(are_laurent) if is_laurent)])
    first = vanishing.index(False) if False in vanishing else last
    kept = [k for k in range(first, len(groups)) if are_laurent[k] or not vanishing[k]]
    return [result for k in kept for result in groups[k]]


def without_needless_zeros(results: list[Result]) -> list[Result]:
    """Those of one value."""
    if not results[0].term:
        return results
    groups = [list(group) for _, group in groupby(results, lambda x: x.term[0])]
    if len(results[0].term) > 1:
        groups = [_needed([[x] for x in group], 1) for group in groups]
    first, *rest = _needed(groups, 0)
    # A coefficient that is dropped may be 0 only because it is regularised.
    dropped = takewhile(lambda x: x is not first, results)
    if isinstance(first.outcome, Ball) and any(is_regularized(x.outcome) for x in dropped):
        first = first._replace(outcome=with_mark(first.outcome))
    return [first, *rest]


class _Row(NamedTuple):
    """One value that a batch computes: that of an entry, or one of its coefficients."""

    #: The place of its entry in the batch.
    place: int
    term: Term
    number: Number | GPLError
    has_half_powers: bool = False


def _rows_of(
    scope: Scope, document: Document, entry: Entry, place: int, how: Expansion | None
) -> list[_Row]:
    if how is None:
        return [_Row(place, (), number_of(scope, document, entry))]
    try:
        series = series_of(scope, document, entry, how)
    except GPLError as error:
        return [_Row(place, (), error)]
    document.notes |= series.notes
    return [
        _Row(place, term, number, series.parts[term[:-1]].split == 2)
        for term, number in series.numbers.items()
    ]


def _results(
    document: Document,
    entries: Sequence[Entry],
    digits: Sequence[int],
    settings: Settings,
    scope_of: Callable[[Job], Scope],
    how: Expansion | None,
) -> list[list[Result]]:
    """The results of each entry, at its own ``digits``."""
    # How many coefficients there are shows only as the formulas are built, which fills these.
    rows: list[_Row] = []
    shown: list[int] = []

    def build(job: Job) -> list[Number | GPLError]:
        scope = scope_of(job)
        rows[:] = [
            x for i, entry in enumerate(entries) for x in _rows_of(scope, document, entry, i, how)
        ]
        shown[:] = [digits[row.place] for row in rows]
        lookup = scope if how is None else scope.with_series(how.variables)
        numbers, owners = [x.number for x in rows], [entries[x.place] for x in rows]
        return _with_one_message(numbers, owners, lookup)

    outcomes = run(replace(settings, digits=max(digits)), build, shown)
    results: list[list[Result]] = [[] for _ in entries]
    for (i, term, _, has_halves), outcome in zip(rows, outcomes, strict=True):
        results[i].append(Result(document, entries[i], outcome, digits[i], term, has_halves))
    return [without_needless_zeros(x) for x in results] if how else results


def _batches(digits: Sequence[int]) -> list[list[int]]:
    """The places of values whose digits are within a factor of 1.5 go together."""
    batches: dict[int, list[int]] = {}
    for place, count in enumerate(digits):
        batches.setdefault(int(math.log(max(count, 50), 1.5)), []).append(place)
    return list(batches.values())


def evaluate_document(
    document: Document,
    at: At,
    settings: Settings,
    own_digits: bool = False,
    how: Expansion | None = None,
    report: Callable[[int], object] | None = None,
) -> list[Result]:
    """Every value in ``document``. With ``own_digits``, its ``Digits=`` statements count."""
    entries = document.entries
    if how:
        entries, at = with_series_values(entries, at, how)

    def scope_of(job: Job) -> Scope:
        scope = ValueReader(job).scope(at)
        if report:
            scope.report_to(report)
        return scope

    digits = [x.digits if own_digits and x.digits else settings.digits for x in entries]
    results: dict[int, list[Result]] = {}
    for places in _batches(digits):
        chosen, own = [entries[i] for i in places], [digits[i] for i in places]
        found = _results(document, chosen, own, settings, scope_of, how)
        results.update(zip(places, found, strict=True))
    warn(document.notes)
    warn_if_regularized(x.outcome for found in results.values() for x in found)
    return [result for i in range(len(entries)) for result in results[i]]
