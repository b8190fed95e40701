"""Recomputes a table and compares."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from gmpy2 import mpq

from gplmp.core.errors import DivergentError, GPLError, UndefinedError, brief
from gplmp.core.output import FilePath
from gplmp.core.workers import forked
from gplmp.evaluation.choice_of_method import Outcome, expect
from gplmp.evaluation.settings import Settings
from gplmp.numbers.decimals import GUARD_DIGITS, decimal_exponent, printed
from gplmp.numbers.exact import Exact
from gplmp.tables.cells import significant_digits
from gplmp.tables.header import DIVERGENT, Header
from gplmp.tables.rereading import LARGEST_BATCH, batches, outcomes_of
from gplmp.tables.table_file import Line, open_table


@dataclass
class Validation:
    name: str
    #: The digits compared: those asked for, or all that the table holds if that is fewer.
    digits: int
    rows: int = 0
    worst_digits: float = math.inf
    seconds: float = 0.0
    #: Known only for the reduction, which takes one row at a time.
    slowest_row: float | None = None
    failures: list[str] = field(default_factory=list)


def bundled_tables() -> list[Path]:
    """The project's own sets: inside an installed package, or beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    for folder in (package / "validation_data", package.parent / "validation_data"):
        if tables := sorted(folder.glob("*.tsv")):
            return tables
    raise GPLError("this installation of gplmp lacks its validation data: install it again")


def correct_digits(value: Exact, true: Exact) -> float:
    """-log10 of the relative error; of the absolute one if the true value is 0."""
    scale = true.log_modulus() if true else 0.0
    return (scale - (value - true).log_modulus()) * math.log10(2)


def _agrees(stated: Exact, true: Exact, digits: int, held: int) -> bool:
    """To ``digits`` digits; to the rounding of the last one, if the table holds no more."""
    if not (stated and true):
        return stated == true
    gap = stated - true
    unit = mpq(10) ** (decimal_exponent(max(abs(stated.re), abs(stated.im))) - held + 1)
    if max(abs(gap.re), abs(gap.im)) <= unit * mpq(502, 1000):
        return True
    return digits < held and gap.norm() * 100**digits <= true.norm()


def _fault(line: Line, outcome: Outcome, held: int, result: Validation) -> str | None:
    if line.mark == DIVERGENT:
        diverges = isinstance(outcome, DivergentError | UndefinedError)
        return None if diverges else "it is marked divergent, but does not diverge"
    if line.mark:
        return f"it has no value: {line.note}"
    if isinstance(outcome, GPLError):
        return str(outcome)
    try:
        stated = line.value()
    except GPLError as error:
        return str(error)
    digits = correct_digits(stated, outcome.mid_exact())
    result.worst_digits = min(result.worst_digits, digits, result.digits + GUARD_DIGITS)
    if _agrees(stated, outcome.mid_exact(), result.digits, held):
        return None
    value = brief(printed(outcome, result.digits).plain(), 250)
    return f"only {max(digits, 0):.1f} digits agree; the value is {value}"


def _digits_held(header: Header, first_lines: list[Line]) -> int:
    """Unless the header tells, those of the longest number."""
    written = (significant_digits(x) for line in first_lines for x in (line.real, line.imag))
    return header.digits or max([1, *written])


class _Checker(NamedTuple):
    """Validates a batch of rows, in this process or in a worker."""

    name: str
    at: dict[str, str]
    settings: Settings
    #: The digits that the table holds, and the rows that it claims.
    held: int
    all_rows: int

    def checked(self, batch: list[Line]) -> Validation:
        result, start = Validation(self.name, self.settings.digits, len(batch)), time.perf_counter()
        outcomes = outcomes_of(batch, self.at, self.settings, self.all_rows)
        result.seconds = time.perf_counter() - start
        for line, outcome in zip(batch, outcomes, strict=True):
            if fault := _fault(line, outcome, self.held, result):
                function = brief(line.function, 200)
                result.failures.append(f"{self.name}, line {line.number}: {function}: {fault}")
        return result


def validate(
    path: FilePath,
    digits: int | None = None,
    method: str = "auto",
    verify: bool = False,
    advance: Callable[[int], object] = lambda rows: None,
    jobs: int = 1,
) -> Validation:
    """Recompute every row. ``advance`` is told of the rows as they are done."""
    start = time.perf_counter()
    with open_table(path) as table:
        header, lines = table.header, iter(table)
        first = list(islice(lines, LARGEST_BATCH))
        held, all_rows = _digits_held(header, first), header.count("rows") or 0
        result = Validation(table.name, min(digits or held, held))
        settings = Settings(
            result.digits,
            method,
            header.regularize,
            verify,
            header.default_side,
            GUARD_DIGITS,
            marks=False,
        )
        check = _Checker(table.name, header.at, settings, held, all_rows).checked
        tasks = batches(chain(first, lines), settings, header.stores_expressions)
        if method != "reduction":
            expect(all_rows, result.digits + GUARD_DIGITS)
        # With stored expressions the first point is done here, so that workers start with a tape.
        done_here = list(map(check, islice(tasks, int(header.stores_expressions))))
        with forked(check, tasks, jobs) as results:
            for part in chain(done_here, results):
                result.failures += part.failures
                result.worst_digits = min(result.worst_digits, part.worst_digits)
                if method == "reduction":
                    result.slowest_row = max(result.slowest_row or 0, part.seconds)
                advance(part.rows)
        if damage := table.damage():
            result.failures.append(f"{table.name}: {damage}")
        result.rows = table.rows_read
    result.seconds = time.perf_counter() - start
    return result
