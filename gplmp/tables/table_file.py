"""Reads tables of function, real and imag: ours, published ones, and other programs' results."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import chain, zip_longest
from typing import NamedTuple

from gplmp.core.errors import GPLError, InputError, brief, counted, warn
from gplmp.core.output import FilePath
from gplmp.languages.ambiguities import EXPONENT_LETTERS
from gplmp.languages.assignments import read_assignments
from gplmp.languages.sided_values import with_one_side
from gplmp.languages.source import file_name, open_text
from gplmp.languages.template import with_plain_exponents
from gplmp.numbers.exact import Exact
from gplmp.tables import cells, layouts
from gplmp.tables.header import DIVERGENT, FAILED, UNFINISHED, Checksum, Header
from gplmp.tables.layouts import Layout
from gplmp.tables.stored_expressions import Subject, referred_to

_KNOWN_COLUMNS = ("function", "real", "imag", "point", "source")
_MOST_TITLE_LINES = 10
#: A header may claim this many digits for numbers that are written with fewer, such as 0.5.
_MOST_UNWRITTEN_DIGITS = 1_000

NumberedLine = tuple[int, str]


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


class TableFile:
    """A table being read, a row at a time."""

    def __init__(self, stream: Iterable[str], name: str, strict: bool = False) -> None:
        """With ``strict``, a file that could also be one of expressions is no table."""
        self.name = name
        self.header = Header()
        self.rows_read = 0
        self._checksum = Checksum()
        self._lines: Iterator[NumberedLine] = enumerate(stream, 1)
        self._bad_comment: InputError | None = None
        self._layout = self._read_to_first_row(strict)

    def _takes_as_comment(self, number: int, text: str) -> bool:
        """Takes in a comment or an empty row. False for any other line."""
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

    def _read_to_first_row(self, strict: bool) -> Layout:
        """Read up to the names of the columns, or up to the first row if there are none."""
        above: list[NumberedLine] = []
        of_first_row, has_rules = None, False
        for number, text in self._lines:
            if self._takes_as_comment(number, text):
                continue
            if layout := layouts.of_header(text):
                self._checksum.add("\t".join(layout.split(text)))
                self._lines = chain(self._rows_above_header(above, layout), self._lines)
                return layout
            above.append((number, text))
            has_rules = has_rules or layouts.holds_rule(text)
            if of_first_row is None and not has_rules:
                of_first_row = layouts.of_row(text, strict)
                if of_first_row and not layouts.may_be_title(text):
                    break
            if len(above) > _MOST_TITLE_LINES:
                break
        if of_first_row is None:
            raise NotATableError(
                f"{self.name} is not a table: no line has the columns function, real and imag"
            )
        self._lines = chain(self._without_titles(above, of_first_row), self._lines)
        return of_first_row

    def _warn_of_title(self, number: int, text: str) -> None:
        warn([f"{self.name}, line {number}: '{brief(text, 40)}' is ignored as a title"])

    def _rows_above_header(self, lines: list[NumberedLine], layout: Layout) -> list[NumberedLine]:
        """A spreadsheet that sorts a table may put some rows there."""
        rows = []
        for number, text in lines:
            if layout.is_whole_row(text):
                rows.append((number, text))
            elif layout.has_number(text):
                self._warn_of_title(number, text)
        return rows

    def _without_titles(self, lines: list[NumberedLine], layout: Layout) -> list[NumberedLine]:
        """``lines`` from the first that is a row, even a damaged one."""
        for i, (number, text) in enumerate(lines):
            if layout.has_number(text) or layouts.starts_with_call(text):
                return lines[i:]
            self._warn_of_title(number, text)
        return []

    def _parts(self, number: int, row: list[str]) -> tuple[str, str]:
        """The real and the imaginary part. One that has no column is taken out of ``row``."""
        delimiter, columns = self._layout
        place = columns.index("real")
        real = cells.unmarked(row[place])
        imag = row[columns.index("imag")] if "imag" in columns else None
        if not cells.is_value(real) and (parts := cells.complex_parts(real)):
            if imag is not None and cells.is_value(imag):
                raise InputError(f"{self.name}, line {number}: the real part is a complex number")
            return parts
        if imag is not None:
            is_one_nan = not imag and cells.is_not_finite(real)
            return real, real if is_one_nan else cells.unmarked(imag)
        if place == len(columns) - 1 and delimiter != "," and self._has_extra_number(row):
            return real, row.pop(place + 1)
        return real, "0"

    def _has_extra_number(self, row: list[str]) -> bool:
        count = len(self._layout.columns)
        return len(row) > count and cells.is_value(row[count])

    def _line(self, number: int, row: list[str]) -> Line:
        delimiter, columns = self._layout
        row += [""] * (len(columns) - len(row))
        real, imag = self._parts(number, row)
        if delimiter == "," and self._has_extra_number(row):
            raise InputError(
                f"{self.name}, line {number}: the row has more numbers than columns. "
                "With decimal commas, separate the columns by tabs or semicolons."
            )
        filled = [(name, cells.unmarked(x)) for name, x in zip_longest(columns, row) if x]
        by_column = dict(filled)
        return Line(
            number,
            cells.unmarked(row[columns.index("function")]),
            real,
            imag,
            note=" ".join([x for name, x in filled if name not in _KNOWN_COLUMNS]),
            point=by_column.get("point", ""),
            source=by_column.get("source", ""),
            has_exponent_letter=not self.header.at.keys().isdisjoint(EXPONENT_LETTERS),
        )

    def __iter__(self) -> Iterator[Line]:
        for number, text in cells.records(self._lines, self._layout.delimiter, self.name):
            if self._takes_as_comment(number, text):
                continue
            if self._bad_comment:
                raise self._bad_comment
            row = self._layout.split(text)
            self._checksum.add("\t".join(row))
            if self._layout.is_its_header(row):
                continue  # Two files were joined.
            line = self._line(number, row)
            self.rows_read += 1
            self._check_digits(line)
            yield self._with_stored(line) if self.header.stores_expressions else line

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
            return "the table is unfinished: to finish it, run the command that began it again"
        if header.count("rows") != self.rows_read:
            return (
                f"the table is truncated or was edited: it has {counted(self.rows_read, 'row')}, "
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
