"""Reads a list of points as spreadsheets, NumPy and Fortran write it."""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from gplmp.core.errors import InputError, brief, warn
from gplmp.core.output import FilePath
from gplmp.expressions.python_values import read_number
from gplmp.languages.single_values import variable_key
from gplmp.languages.source import Source
from gplmp.languages.syntax.geval import with_exponent_letters
from gplmp.tables import cells
from gplmp.tables.points import Axis, Point, Points, spell_point, spell_value

#: A file of points, or a list of them.
GivenPoints = FilePath | Iterable[Mapping[Any, Any]] | None

_DECIMAL_COMMA = re.compile(r"(?<=[0-9]),(?=[0-9])")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_DATE = re.compile(r"[0-9]{1,4}([-/.])[0-9]{1,2}\1[0-9]{2,4}|[0-9]{1,2}-[A-Z][a-z]{2}")
_TWO_NUMBERS = re.compile(r"[-+]?[0-9.]+(?:[eEdD][-+]?[0-9]+)?\s+[-+][0-9.]+(?:[eEdD][-+]?[0-9]+)?")
_SUMMARY = re.compile(
    r"(?:grand |sub-? ?)?(?:total[es]?|totaal|sum|summe|somme|suma|gesamt\w*|ergebnis|mean|average"
    r"|avg|median|mittelwert|moyenne|\u03a3|\u2211)(?:\s*[:=(].*| +[a-z ]+)?|.* total",
    re.IGNORECASE,
)
_MOST_TITLE_LINES = 50


class _Heading(NamedTuple):
    """One way to read a line as the titles of the columns."""

    #: The place of the line, from 0.
    line: int
    delimiter: str
    names: list[str]
    #: How many variables it names.
    variables: int
    is_comment: bool

    def likelihood(self) -> tuple[int, bool]:
        return self.variables, not self.is_comment


def _split(line: str, delimiter: str) -> list[str]:
    row = line.split() if delimiter == " " else cells.split(line, delimiter)
    return row if delimiter == "\t" else cells.rejoined(row, delimiter)


def _variable(cell: str, variables: Collection[str]) -> str:
    """The variable that a heading names, in either case unless that is ambiguous."""
    try:
        cell = variable_key(cell) if cell.endswith((")", "]")) else cell
    except InputError:
        return cell
    alike = [name for name in variables if name.lower() == cell.lower()]
    return alike[0] if len(alike) == 1 else cell


def _titles(line: str, delimiter: str, variables: Collection[str]) -> list[str]:
    """Each as the variable that it names, unless another column has just that name."""
    row = _split(line, delimiter)
    named = [_variable(cell, variables) for cell in row]
    return [cell if name in row else name for cell, name in zip(row, named, strict=True)]


def _headings(lines: list[str], variables: Collection[str]) -> Iterator[_Heading]:
    for i, line in enumerate(lines[:_MOST_TITLE_LINES]):
        is_comment = cells.is_comment(line.lstrip())
        below = next((x for x in lines[i + 1 :] if x.strip() and not cells.is_comment(x)), "")
        for delimiter in "\t;,| ":
            names = _titles(line.lstrip("# ") if is_comment else line, delimiter, variables)
            is_one_column = len(names) < 2
            # Prose names variables too. It is a heading only above as many columns.
            if (is_comment or delimiter == " ") and below:
                if len(_split(below, " " if is_one_column else delimiter)) != len(names):
                    continue
            count = sum(name in variables for name in names)
            # One column has no delimiter, so a comma in it is a decimal comma.
            yield _Heading(i, ";" if is_one_column else delimiter, names, count, is_comment)


def _may_group_thousands(mark: str, decimal_commas: bool, delimiter: str) -> bool:
    """Whether the ``mark`` in 1.234 or 1,234 may be other than this file's decimal mark."""
    return decimal_commas if mark == "." else not decimal_commas or delimiter == ","


def _cell_value(cell: str, decimal_commas: bool, delimiter: str) -> str:
    if not cell:
        raise InputError("the cell is empty")
    if _DATE.fullmatch(cell):
        raise InputError(f"'{cell}' looks like a date: format the column as text and type it again")
    if re.fullmatch(r"\([0-9.,]+\)", cell) and (cell.count(",") != 1 or "." not in cell):
        raise InputError(f"'{cell}' is ambiguous: drop the brackets, and write any minus sign")
    if _TWO_NUMBERS.fullmatch(cell):
        raise InputError(f"'{cell}' is two numbers or a sum: give each column a heading")
    grouped = _GROUPED.fullmatch(cell)
    if grouped and _may_group_thousands(grouped[1], decimal_commas, delimiter):
        raise InputError(
            f"'{cell}' is ambiguous: the '{grouped[1]}' may mark decimals or thousands. "
            "Write it with no thousands separator, or with one more decimal."
        )
    if cell[0] == "(" and "," in cell and "." in cell and (parts := cells.complex_parts(cell)):
        cell = f"{parts[0]}+{parts[1]}*I".replace("+-", "-")
    elif "(" not in cell and "[" not in cell:
        cell = _DECIMAL_COMMA.sub(".", cell)
    return spell_value(with_exponent_letters(cell))


def _has_decimal_commas(values: Iterable[str], delimiter: str) -> bool:
    marked = [x for x in values if re.fullmatch(r"[-+]?[0-9]*[.,][0-9]+(?:[eE][-+]?[0-9]+)?", x)]
    clear = [x for x in marked if not _GROUPED.fullmatch(x)]
    if clear:
        return any("," in x for x in clear)
    return delimiter == ";" and any("," in x for x in marked)


def _rows(source: Source, heading: _Heading, lines: list[str]) -> list[tuple[int, list[str]]]:
    numbered = enumerate(lines[heading.line :], heading.line + 1)
    (_, titles), *rows = (
        (number, _split(text, heading.delimiter))
        for number, text in cells.records(numbered, heading.delimiter, source.name)
    )
    points = []
    for number, row in rows:
        if not any(row) or row == titles or cells.is_comment(row[0]):
            continue
        if summary := next(filter(_SUMMARY.fullmatch, row), None):
            where = f"{source.name}, line {number}"
            warn([f"{where}: the row '{brief(summary, 30)}' is not a point, and is ignored"])
        else:
            points.append((number, row))
    return points


class SheetRow(NamedTuple):
    line: int
    point: Point
    #: One for each title at least.
    cells: list[str]


class Sheet(NamedTuple):
    name: str
    titles: list[str]
    rows: list[SheetRow]


def _heading(source: Source, lines: list[str], variables: Collection[str]) -> _Heading:
    heading = max(_headings(lines, variables), key=_Heading.likelihood, default=None)
    if heading is None or not heading.variables:
        raise InputError(
            f"{source.name} has no header line with a column for a variable of the functions "
            f"({', '.join(sorted(variables)) or 'they have none'})"
        )
    for number, line in enumerate(lines[: heading.line], 1):
        row = [x for x in _split(line, heading.delimiter) if x]
        if row and all(map(cells.is_value, row)):
            raise InputError(f"{source.name}, line {number}: numbers stand above the header")
    return heading


def _require_full_row(row: list[str], heading: _Heading, where: str) -> None:
    if any(row[len(heading.names) :]):
        raise InputError(
            f"{where}: the row has more cells than the header. "
            "With decimal commas, separate the columns by semicolons."
        )
    if heading.delimiter == " " and len(row) < len(heading.names):
        raise InputError(f"{where}: the row has fewer cells than the header")


def _coordinate(cell: str, decimal_commas: bool, delimiter: str, where: str) -> str:
    try:
        text = _cell_value(cells.unmarked(cell), decimal_commas, delimiter)
        read_number(text)
    except InputError as error:
        raise InputError(f"{where}: {error}") from None
    return text


def read_sheet(path: FilePath, variables: Collection[str]) -> Sheet:
    """A file of columns. Those that name one of ``variables`` make each row's point."""
    source = Source.read(path)
    lines = source.text.split("\n")
    heading = _heading(source, lines, variables)
    places = {name: i for i, name in enumerate(heading.names) if name in variables}
    if len(places) < heading.variables:
        raise InputError(f"{source.name}, line {heading.line + 1}: a variable has two columns")
    rows = _rows(source, heading, lines)
    coordinates = (row[i] for _, row in rows for i in places.values() if i < len(row))
    decimal_commas = _has_decimal_commas(coordinates, heading.delimiter)
    found = []
    for number, row in rows:
        where = f"{source.name}, line {number}"
        _require_full_row(row, heading, where)
        row += [""] * len(heading.names)
        point = {
            name: _coordinate(row[i], decimal_commas, heading.delimiter, f"{where}, column {name}")
            for name, i in places.items()
        }
        found.append(SheetRow(number, point, row))
    return Sheet(source.name, heading.names, found)


def read_points(path: FilePath, variables: Collection[str]) -> list[Point]:
    return [row.point for row in read_sheet(path, variables).rows]


def points_from(
    given: GivenPoints, axes: list[Axis], at: Point, variables: Collection[str]
) -> Points:
    """Those of a file or a list, at each node of a grid. A file's columns may be ``variables``."""
    if isinstance(given, str | os.PathLike):
        listed: list[Point] | None = read_points(given, variables)
    else:
        listed = None if given is None else [spell_point(point) for point in given]
    points = Points(listed, axes, at)
    for name in points.names:
        if name in at or points.names.count(name) > 1:
            raise InputError(f"the variable {name} is given twice")
    return points
