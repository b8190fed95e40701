"""How a table is laid out: what parts its cells, and what its columns hold.

A line that names the columns tells that. Without one, the first row does.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from gplmp.tables import cells

#: Each title that a column may have, and what it then holds.
_TITLES = {
    **dict.fromkeys(("function", "gpl", "expression"), "function"),
    **dict.fromkeys(("real", "re"), "real"),
    **dict.fromkeys(("value", "result"), "value"),
    **dict.fromkeys(("imag", "im", "imaginary"), "imag"),
}
# Space is last: it stands for any run of spaces, as a Fortran program prints its columns.
_DELIMITERS = "\t;,| "
#: For a row with one number the comma is last, as it may be a decimal comma.
_DELIMITERS_BEFORE_ONE_NUMBER = "\t;| ,"
_ASSIGNMENT = re.compile(r"(?<![<>=])=(?!=)")
_BRACKET = re.compile(r"[(\[]")
_STARTS_WITH_CALL = re.compile(r"\W*\w+[(\[]")


def _split(text: str, delimiter: str) -> list[str]:
    if delimiter == "\t":
        return cells.split(text, delimiter)
    if delimiter != " ":
        return cells.rejoined(cells.split(text, delimiter), delimiter)
    row = cells.rejoined(text.split(), delimiter)
    for stop in (6, 5, 4, 3):  # A complex number such as 1 + 2 * I has spaces within it.
        if stop <= len(row) and cells.complex_parts(number := " ".join(row[1:stop])):
            return [row[0], number, *row[stop:]]
    return row


def _columns_named(row: list[str]) -> list[str] | None:
    """A column "value" is the real part, unless there is one of those or an imaginary one."""
    names = [_TITLES.get(cell.lower(), cell.lower()) for cell in row]
    if "real" in names:
        names = [name.replace("value", "remark") for name in names]
    elif "imag" not in names:
        names = ["real" if name == "value" else name for name in names]
    return names if "function" in names and "real" in names else None


class Layout(NamedTuple):
    delimiter: str
    columns: list[str]

    def split(self, text: str) -> list[str]:
        return _split(text, self.delimiter)

    def is_its_header(self, row: list[str]) -> bool:
        place = self.columns.index("function")
        has_title = place < len(row) and row[place].lower() in _TITLES
        return has_title and _columns_named(row) == self.columns

    def has_number(self, text: str) -> bool:
        """Whether this line has one where a row has its value."""
        return any(cells.is_value(x) or cells.complex_parts(x) for x in self.split(text)[1:3])

    def is_whole_row(self, text: str) -> bool:
        """Spaces part the words of a title too, so with them this cannot be told."""
        is_full = len(self.split(text)) >= len(self.columns)
        return self.has_number(text) and is_full and self.delimiter != " "


def of_header(text: str) -> Layout | None:
    """None unless this line names the columns."""
    for delimiter in _DELIMITERS:
        if columns := _columns_named(_split(text, delimiter)):
            return Layout(delimiter, columns)
    return None


def _starts_with_function(row: list[str]) -> bool:
    if len(row) < 2 or not row[0]:
        return False
    return not cells.is_value(row[0]) and row[0][-1] not in ",;|"


def _has_two_parts(row: list[str]) -> bool:
    return len(row) > 2 and cells.is_value(row[1]) and cells.is_value(row[2])


def _has_one_number(row: list[str]) -> bool:
    _, value, *rest = row
    return bool(cells.complex_parts(value)) or (cells.is_value(value) and not any(rest))


def of_row(text: str, strict: bool) -> Layout | None:
    """None unless this line is a function and its value.

    If ``strict``, it must not pass for an expression or a line of geval as well.
    """
    if _ASSIGNMENT.search(text.split("\t")[0]):
        return None
    rows = {delimiter: _split(text, delimiter) for delimiter in _DELIMITERS}
    rows = {delimiter: row for delimiter, row in rows.items() if _starts_with_function(row)}
    for delimiter, row in rows.items():
        is_clear = not strict or delimiter == "\t" or _BRACKET.search(row[0])
        if is_clear and _has_two_parts(row):
            return Layout(delimiter, ["function", "real", "imag"])
    for delimiter in "\t" if strict else _DELIMITERS_BEFORE_ONE_NUMBER:
        if delimiter in rows and _has_one_number(rows[delimiter]):
            return Layout(delimiter, ["function", "real"])
    return None


def holds_rule(text: str) -> bool:
    """Then the file is one of rules or definitions, unless a header follows."""
    return "->" in text or ":=" in text


def may_be_title(text: str) -> bool:
    """A title may have numbers in it, but has no brackets or tabs."""
    return "\t" not in text and not _BRACKET.search(text)


def starts_with_call(text: str) -> bool:
    return bool(_STARTS_WITH_CALL.match(text))
