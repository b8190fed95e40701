"""``read_table``: a whole table in memory, with exact values."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import mpmath

from gplmp.core.output import FilePath
from gplmp.numbers.ball import Ball
from gplmp.numbers.exact import Exact, to_exact
from gplmp.tables.table_file import Line, TableFile, open_table


class _WrittenOut:
    """A row's function. One that is stored in the header is written out only when it is used."""

    def __get__(self, row: object, owner: type) -> str:
        if row is None:
            raise AttributeError("function")
        function: str | Line = vars(row)["function"]
        return function if isinstance(function, str) else function.text

    def __set__(self, row: object, function: str | Line) -> None:
        vars(row)["function"] = function


@dataclass(frozen=True)
class Row:
    """``status`` is "ok", "divergent" or "failed"; only a row that is ok has a value."""

    function: str
    real: Fraction | None
    imag: Fraction | None
    status: str
    note: str
    point: str
    #: Where the value came from, if the table has such a column.
    source: str

    @property
    def value(self) -> mpmath.mpc | None:
        """The value as an ``mpc``, with more bits than its digits need, whatever ``mp.dps`` is."""
        re, im = to_exact(self.real), to_exact(self.imag)
        if re is None or im is None:
            return None
        number = Exact(re.re, im.re)
        return Ball.exact(number, number.height() + 64).mid


Row.function = _WrittenOut()  # type: ignore[assignment]


@dataclass(frozen=True)
class Table:
    rows: list[Row]
    digits: int | None
    at: dict[str, str]
    #: Every ``# key: value`` line.
    header: dict[str, str]

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)


def _row(table: TableFile, line: Line) -> Row:
    function: Any = line if line.stored else line.function
    if line.mark:
        return Row(function, None, None, line.mark, line.note, line.point, line.source)
    value = table.value(line)
    re, im = (Fraction(int(x.numerator), int(x.denominator)) for x in (value.re, value.im))
    return Row(function, re, im, "ok", line.note, line.point, line.source)


def read_table(path: FilePath) -> Table:
    """Read a table, with exact values. A damaged or unfinished table is refused.

    Parameters
    ----------
    path : path
        The table's file.

    Returns
    -------
    Table
        It has ``rows``, ``digits``, ``at`` and ``header``. A row has ``function``, ``real`` and
        ``imag`` as ``Fraction``, ``value`` as ``mpc``, ``status``, ``note``, ``point`` and
        ``source``. The status is "ok", "divergent" or "failed", and only a row that is ok has a
        value.

    Examples
    --------
    >>> import gplmp
    >>> _ = gplmp.write_table("one.tsv", ["G(2; 1)"], digits=5)
    >>> (row,) = gplmp.read_table("one.tsv").rows
    >>> row.function, row.real, row.status
    ('G(2; 1)', Fraction(-13863, 20000), 'ok')
    """
    with open_table(path) as table:
        rows = [_row(table, line) for line in table.intact()]
        return Table(rows, table.header.digits, table.header.at, table.header.entries)
