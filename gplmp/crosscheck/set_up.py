"""What the checks of files and of live programs share: the standard, the report, and the tasks."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

from gplmp.cases.case import PRECISIONS, precision_bits
from gplmp.core.errors import InputError
from gplmp.core.limits import checked_digits
from gplmp.core.splitting import in_pieces, pieces_needed
from gplmp.crosscheck.judging.examiner import Standard
from gplmp.crosscheck.reports.text_and_json import Report
from gplmp.expressions.python_values import tocmplx

T = TypeVar("T")
_DOUBLE = PRECISIONS["double"]


def positive(name: str, value: Any) -> float:
    if not isinstance(value, numbers.Real) or not 0 < float(value) < math.inf:
        raise InputError(f"{name} must be a positive number, not {value!r}")
    return float(value)


def standard_for(min_digits: float, precision: str | None) -> Standard:
    checked_digits(math.ceil(positive("min_digits", min_digits)))
    # With no precision named, the candidate is taken to have one that could meet the demand.
    needed = math.ceil((min_digits + 2) * math.log2(10))
    return Standard(
        min_digits, precision_bits(precision) or (_DOUBLE if min_digits < 16 else needed)
    )


def new_report(title: str, min_digits: float, keep: str) -> Report:
    if keep not in ("all", "failures"):
        raise InputError(f"keep must be 'all' or 'failures', not {keep!r}")
    return Report(title, min_digits, keeps_all=keep == "all")


def task_size(count: int) -> int:
    """It depends on the count alone, so that the report does not depend on the jobs."""
    return max(32, min(1000, pieces_needed(count, 16)))


def in_tasks(items: Iterator[T], count: int) -> Iterator[list[T]]:
    return in_pieces(items, task_size(count))


def map_digits(report: Report, point: Mapping[str, str], digits: float) -> None:
    """Note the digits at a point. One complex variable spans a plane by itself."""
    if report.axes:
        values = [complex(tocmplx(point[name], 17)) for name in report.axes]
        if any(z.imag for z in values) and len(values) == 1:
            values = [values[0].real, values[0].imag]
        place = tuple(z.real for z in values)
        report.least_digits[place] = min(digits, report.least_digits.get(place, math.inf))
