"""Reads a list of points as spreadsheets, NumPy and Fortran write it."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from gplmp.core.errors import InputError, brief, warn
from gplmp.core.output import FilePath
from gplmp.evaluation.gpls_of_a_call import Job
from gplmp.evaluation.settings import Settings
from gplmp.expressions.python_values import ValueReader
from gplmp.functions.argument_forms import scalar
from gplmp.languages.single_values import variable_key
from gplmp.languages.source import Source
from gplmp.languages.syntax.geval import with_exponent_letters
from gplmp.tables import cells
from gplmp.tables.points import Point, spell_value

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
    #: How many variables it names, and whether it is more than a comment.
    rank: tuple[int, bool]
    line: int
    delimiter: str
    names: list[str]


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


def _headings(lines: list[str], variables: Collection[str]) -> Iterator[_Heading]:
    for i, line in enumerate(lines[:_MOST_TITLE_LINES]):
        commented = cells.is_comment(line.lstrip())
        below = next((x for x in lines[i + 1 :] if x.strip() and not cells.is_comment(x)), "")
        for delimiter in "\t;,| ":
            row = _split(line.lstrip("# ") if commented else line, delimiter)
            row = [x if _variable(x, variables) in row else _variable(x, variables) for x in row]
            # Prose names variables too. It is a heading only above as many columns.
            doubtful = commented or delimiter == " "
            if (
                not doubtful
                or not below
                or len(_split(below, delimiter if row[1:] else " ")) == len(row)
            ):
                rank = sum(cell in variables for cell in row), not commented
                # One column has no delimiter, so a comma in it is a decimal comma.
                yield _Heading(rank, i, delimiter if len(row) > 1 else ";", row)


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
    if grouped and (
        decimal_commas if grouped[1] == "." else not decimal_commas or delimiter == ","
    ):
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
    kept = []
    for number, row in rows:
        if not any(row) or row == titles or cells.is_comment(row[0]):
            continue
        if summary := next(filter(_SUMMARY.fullmatch, row), None):
            where = f"{source.name}, line {number}"
            warn([f"{where}: the row '{brief(summary, 30)}' is no point, and is passed over"])
        else:
            kept.append((number, row))
    return kept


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
    heading = max(_headings(lines, variables), key=lambda x: x.rank, default=None)
    if heading is None or not heading.rank[0]:
        raise InputError(
            f"{source.name} has no header line with a column for a variable of the functions "
            f"({', '.join(sorted(variables)) or 'they have none'})"
        )
    for number, line in enumerate(lines[: heading.line], 1):
        row = [x for x in _split(line, heading.delimiter) if x]
        if row and all(map(cells.is_value, row)):
            raise InputError(f"{source.name}, line {number}: numbers stand above the header")
    return heading


def read_sheet(path: FilePath, variables: Collection[str]) -> Sheet:
    """A file of columns. Those that name one of ``variables`` make each row's point."""
    source = Source.read(path)
    lines = source.text.split("\n")
    _, start, delimiter, names = heading = _heading(source, lines, variables)
    columns = [(i, name) for i, name in enumerate(names) if name in variables]
    if len({name for _, name in columns}) < len(columns):
        raise InputError(f"{source.name}, line {start + 1}: a variable has two columns")
    rows = _rows(source, heading, lines)
    values = (row[i] for _, row in rows for i, _ in columns if i < len(row))
    decimal_commas = _has_decimal_commas(values, delimiter)
    found = []
    for number, row in rows:
        if any(row[len(names) :]):
            raise InputError(
                f"{source.name}, line {number}: the row has more cells than the header. "
                "With decimal commas, separate the columns by semicolons."
            )
        if delimiter == " " and len(row) < len(names):
            raise InputError(
                f"{source.name}, line {number}: the row has fewer cells than the header"
            )
        row += [""] * len(names)
        point = {}
        for i, name in columns:
            try:
                point[name] = _cell_value(cells.unmarked(row[i]), decimal_commas, delimiter)
                scalar(ValueReader(Job(Settings(15))).value(point[name]))
            except InputError as error:
                cause = error
                raise InputError(f"{source.name}, line {number}, column {name}: {cause}") from None
        found.append(SheetRow(number, point, row))
    return Sheet(source.name, names, found)


def read_points(path: FilePath, variables: Collection[str]) -> list[Point]:
    return [row.point for row in read_sheet(path, variables).rows]
