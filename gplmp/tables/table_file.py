"""Reads tables of function, real and imag: ours, published ones, and other programs' results."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import chain, zip_longest
from typing import NamedTuple

from gplmp.core.errors import GPLError, InputError, brief, warn
from gplmp.core.output import FilePath
from gplmp.languages.ambiguities import EXPONENT_LETTERS
from gplmp.languages.assignments import read_assignments
from gplmp.languages.source import file_name, open_text
from gplmp.languages.template import with_one_side, with_plain_exponents
from gplmp.numbers.exact import Exact
from gplmp.tables import cells
from gplmp.tables.header import DIVERGENT, FAILED, UNFINISHED, Checksum, Header
from gplmp.tables.stored_expressions import Subject, referred_to

_COLUMNS = {
    **dict.fromkeys(("function", "gpl", "expression"), "function"),
    **dict.fromkeys(("real", "re"), "real"),
    **dict.fromkeys(("value", "result"), "value"),
    **dict.fromkeys(("imag", "im", "imaginary"), "imag"),
}
_KNOWN_COLUMNS = ("function", "real", "imag", "point", "source")
# Space is last: it stands for any run of spaces, as a Fortran program prints its columns.
_DELIMITERS = "\t;,| "
_MOST_TITLE_LINES = 10
#: A header may claim this many digits for numbers that are written with fewer, such as 0.5.
_MOST_UNWRITTEN_DIGITS = 1_000


class Line(NamedTuple):
    """One row, still as text."""

    number: int
    function: str
    real: str
    imag: str
    note: str = ""
    point: str = ""
    source: str = ""
    #: Whether its table has a variable such as e.
    has_exponent_letter: bool = False
    #: What ``function`` refers to, if that is stored in the header.
    stored: Subject | None = None

    @property
    def variables(self) -> dict[str, str]:
        """The values that its point gives."""
        return read_assignments(self.point) if self.point else {}

    @property
    def text(self) -> str:
        """The function written out, with the point's values put in."""
        if self.stored is None:
            return self.function
        return self.stored.filled(self.variables)

    @property
    def mark(self) -> str | None:
        return self.real if self.real in (DIVERGENT, FAILED) else None

    @property
    def expression(self) -> str:
        """The function as it was evaluated: a variable with a side had one infinitesimal, and
        1e-3 was a number even if e is a variable."""
        function = self.text
        if "i0" in self.point or "Sub" in self.point:
            with suppress(InputError):
                function = with_one_side(function, read_assignments(self.point))
        return with_plain_exponents(function) if self.has_exponent_letter else function

    def value(self) -> Exact:
        parts = []
        for name, text in (("real", self.real), ("imaginary", self.imag)):
            part = cells.real_number(text)
            if part is None:
                problem = f"'{brief(text, 30)}' is not a number" if text else "is missing"
                raise InputError(f"the {name} part {problem}")
            parts.append(part)
        return Exact(*parts)


def _split(text: str, delimiter: str) -> list[str]:
    row = text.split() if delimiter == " " else cells.split(text, delimiter)
    if delimiter == "\t":
        return row
    row = cells.rejoined(row, delimiter)
    for stop in (6, 5, 4, 3) if delimiter == " " else ():
        if stop <= len(row) and cells.complex_parts(joined := " ".join(row[1:stop])):
            return [row[0], joined, *row[stop:]]
    return row


def _columns_named(row: list[str]) -> list[str] | None:
    names = [_COLUMNS.get(cell.lower(), cell.lower()) for cell in row]
    if "real" in names:
        names = [name.replace("value", "remark") for name in names]
    elif "imag" not in names:
        names = ["real" if name == "value" else name for name in names]
    return names if {"function", "real"} <= set(names) else None


def _layout(text: str, strict: bool) -> tuple[str, list[str]] | None:
    """The delimiter and the columns, if this line is a row of a table with no header.

    If ``strict``, it must be no expression or geval line as well.
    """
    rows = {x: row for x in _DELIMITERS if len(row := _split(text, x)) > 1 and row[0]}
    rows = {
        x: row for x, row in rows.items() if not cells.is_value(row[0]) and row[0][-1] not in ",;|"
    }
    for delimiter, row in rows.items():
        plain = not strict or delimiter == "\t" or re.search(r"[(\[]", row[0])
        if plain and len(row) > 2 and all(map(cells.is_value, row[1:3])):
            return delimiter, ["function", "real", "imag"]
    for delimiter in (x for x in "\t;| ," if x in rows and (not strict or x == "\t")):
        value, *rest = rows[delimiter][1:]
        if cells.complex_parts(value) or (cells.is_value(value) and not any(rest)):
            return delimiter, ["function", "real"]
    return None


class TableFile:
    """A table being read, a row at a time."""

    def __init__(self, stream: Iterable[str], name: str, strict: bool = False) -> None:
        """With ``strict``, a file that could also be one of expressions is no table."""
        self.name = name
        self.header = Header()
        self.rows_read = 0
        self._checksum = Checksum()
        self._delimiter = "\t"
        self._columns = ["function", "real", "imag"]
        self._lines: Iterator[tuple[int, str]] = enumerate(stream, 1)
        self._bad_comment: InputError | None = None
        self._find_start(strict)

    def _comment(self, number: int, text: str) -> bool:
        """Take in a comment or an empty row; False for any other line."""
        bare = text.strip(' \t\r\n,;"\ufeff\x1a\xa0')
        if cells.is_comment(bare):
            self._checksum.add(bare)
            try:
                before = dict(self.header.at)
                self.header.read(bare)
                if self.rows_read and self.header.at != before:
                    raise InputError("'at' changes below the first row: make it two tables")
            except InputError as error:
                # It is a fault only once the file has proved to be a table.
                self._bad_comment = InputError(f"{self.name}, line {number}: {error}")
        return not bare or cells.is_comment(bare)

    def _find_start(self, strict: bool) -> None:
        """Read up to the names of the columns, or up to the first row if there are none."""
        above: list[tuple[int, str]] = []
        first = None
        for number, text in self._lines:
            if self._comment(number, text):
                continue
            for delimiter in _DELIMITERS:
                if columns := _columns_named(row := _split(text, delimiter)):
                    self._delimiter, self._columns = delimiter, columns
                    self._checksum.add("\t".join(row))
                    self._lines = chain(self._rows_among(above, True), self._lines)
                    return
            above.append((number, text))
            if first is None and not any("->" in x or ":=" in x for _, x in above):
                first = (
                    None
                    if re.search(r"(?<![<>=])=(?!=)", text.split("\t")[0])
                    else _layout(text, strict)
                )
                if first and re.search(r"[(\[]|\t", text):
                    break  # Otherwise it may be a title with numbers in it, above a header.
            if len(above) > _MOST_TITLE_LINES:
                break
        if first is None:
            raise NotATableError(
                f"{self.name} is not a table: no line has the columns function, real and imag"
            )
        self._delimiter, self._columns = first
        self._lines = chain(self._rows_among(above, False), self._lines)

    def _rows_among(self, lines: list[tuple[int, str]], headed: bool) -> list[tuple[int, str]]:
        """Those of ``lines`` that are rows, even damaged ones, and not titles."""
        rows: list[tuple[int, str]] = []
        for number, text in lines:
            row = _split(text, self._delimiter)
            valued = any(cells.is_value(x) or cells.complex_parts(x) for x in row[1:3])
            if headed:
                is_row = valued and len(row) >= len(self._columns) and self._delimiter != " "
            else:
                is_row = bool(rows or valued or re.match(r"\W*\w+[(\[]", text))
            if is_row:
                rows.append((number, text))
            elif valued or not headed:
                warn([f"{self.name}, line {number}: '{brief(text, 40)}' is passed over as a title"])
        return rows

    def _parts(self, number: int, row: list[str]) -> tuple[str, str]:
        """The real and the imaginary part, which are taken out of ``row``."""
        columns, place = self._columns, self._columns.index("real")
        real = cells.unmarked(row[place])
        if parts := None if cells.is_value(real) else cells.complex_parts(real):
            if "imag" in columns and cells.is_value(row[columns.index("imag")]):
                raise InputError(f"{self.name}, line {number}: the real part is a complex number")
            return parts
        if "imag" in columns:
            imag = cells.unmarked(row[columns.index("imag")])
            return real, imag or real * cells.is_not_finite(real)
        if place == len(columns) - 1 and any(map(cells.is_value, row[place + 1 : place + 2])):
            if self._delimiter != ",":
                return real, row.pop(place + 1)
        return real, "0"

    def __iter__(self) -> Iterator[Line]:
        columns = self._columns
        place = columns.index("function")
        for number, text in cells.records(self._lines, self._delimiter, self.name):
            if self._comment(number, text):
                continue
            if self._bad_comment:
                raise self._bad_comment
            row = _split(text, self._delimiter)
            self._checksum.add("\t".join(row))
            if (
                row[place : place + 1]
                and row[place].lower() in _COLUMNS
                and _columns_named(row) == columns
            ):
                continue  # Two files were joined.
            row += [""] * (len(columns) - len(row))
            real, imag = self._parts(number, row)
            if self._delimiter == "," and any(map(cells.is_value, row[len(columns) :][:1])):
                raise InputError(
                    f"{self.name}, line {number}: the row has more numbers than columns. "
                    "With decimal commas, separate the columns by tabs or semicolons."
                )
            others = [(name, cells.unmarked(x)) for name, x in zip_longest(columns, row) if x]
            point, source = (dict(others).get(name, "") for name in ("point", "source"))
            note = " ".join(x for name, x in others if name not in _KNOWN_COLUMNS)
            self.rows_read += 1
            function = cells.unmarked(row[place])
            has_letter = not self.header.at.keys().isdisjoint(EXPONENT_LETTERS)
            line = Line(number, function, real, imag, note, point, source, has_letter)
            self._check_digits(line)
            if self.header.stores_expressions:
                line = self._with_stored(line)
            yield line

    def _with_stored(self, line: Line) -> Line:
        try:
            return line._replace(stored=referred_to(line.function, self.header.entries))
        except GPLError as error:
            raise self.located(line, error) from None

    def _check_digits(self, line: Line) -> None:
        digits = self.header.digits or 0
        if digits > _MOST_UNWRITTEN_DIGITS:
            written = max(map(cells.significant_digits, (line.real, line.imag)))
            if 0 < written < digits // 2:
                raise InputError(
                    f"{self.name}, line {line.number}: the header says {digits:,} digits, "
                    f"but the value has only {written:,}"
                )

    def damage(self) -> str | None:
        """Once every row is read: what is wrong with the file as a whole, if anything."""
        header = self.header
        if not header.is_native:
            return None if self.rows_read else "the table has no rows"
        if header.entries.get("sha256") == UNFINISHED:
            return "the table is unfinished: run the command that began it again"
        if header.count("rows") != self.rows_read:
            return (
                f"the table is truncated or was edited: it has {self.rows_read:,} rows, "
                f"but its header says {header.entries.get('rows', 'nothing')}"
            )
        if header.entries.get("sha256") != self._checksum.hexdigest():
            return "the checksum does not match: the table was changed after it was written"
        return None

    def intact(self) -> Iterator[Line]:
        """The rows, and then an error if the file is damaged."""
        yield from self
        if problem := self.damage():
            raise InputError(f"{self.name}: {problem}")

    def value(self, line: Line) -> Exact:
        try:
            return line.value()
        except GPLError as error:
            raise self.located(line, error) from None

    def located(self, line: Line, error: GPLError) -> GPLError:
        return type(error)(f"{self.name}, line {line.number}: {error}")


class NotATableError(InputError):
    """The file has no rows of function, real and imag."""


@contextmanager
def open_table(path: FilePath) -> Iterator[TableFile]:
    with open_text(path) as stream:
        yield TableFile(stream, file_name(path))
