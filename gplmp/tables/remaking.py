"""A table with points, made again with other digits or settings. It keeps its rows as they are."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from gplmp.core.errors import InputError, brief, is_malformed
from gplmp.evaluation import regularization
from gplmp.evaluation.settings import Settings
from gplmp.gpl.options import Options, using
from gplmp.numbers.ball import Ball
from gplmp.tables.chunks import require_version, row_of
from gplmp.tables.function_lists import label_of
from gplmp.tables.header import header_lines
from gplmp.tables.points import Point
from gplmp.tables.rereading import batches, outcomes_of
from gplmp.tables.table_file import Line
from gplmp.version import __version__


class Rows(NamedTuple):
    """Some rows, with all that a worker needs to know."""

    lines: list[Line]
    at: Point
    settings: Settings
    options: Options
    all_rows: int
    version: str = __version__

    def compute(self) -> str:
        require_version(self.version)
        with using(self.options):
            outcomes = outcomes_of(self.lines, self.at, self.settings, self.all_rows)
        rows = []
        for line, outcome in zip(self.lines, outcomes, strict=True):
            if is_malformed(outcome) and not line.mark:
                raise InputError(f"line {line.number}: in {brief(line.function, 60)}, {outcome}")
            label = label_of(line)
            if line.mark and line.note.endswith(cause := f"; {outcome}"):
                label = line.note.removesuffix(cause)
            if regularization.NOTE in line.note and isinstance(outcome, Ball):
                outcome = regularization.with_mark(outcome)  # Its text no longer has the variable.
            rows.append(row_of(line.function, outcome, self.settings.digits, label, line.point))
        return "".join(rows)


@dataclass
class Remake:
    """It serves in the place of a :class:`gplmp.tables.chunks.Request`."""

    lines: list[Line]
    #: The lines of the old header that store expressions.
    stored: dict[str, str]
    at: Point
    settings: Settings
    options: Options

    @property
    def rows(self) -> int:
        return len(self.lines)

    def header(self) -> list[str]:
        digest = hashlib.sha256(repr((self.settings, self.options)).encode())
        for line in self.lines:
            digest.update(repr((line.function, line.note, line.point)).encode("utf-8", "replace"))
        columns = ["function", "real", "imag", "note", "point"]
        more = {"request": digest.hexdigest()[:32]}
        return header_lines(self.settings, self.at, self.rows, more, columns, self.stored)

    def chunks(self, first_row: int) -> Iterator[Rows]:
        for lines in batches(self.lines[first_row:], self.settings, bool(self.stored)):
            yield Rows(lines, self.at, self.settings, self.options, self.rows)
