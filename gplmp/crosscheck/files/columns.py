"""Matches the columns of a program's output with the labels of a result file."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from gplmp.core.errors import InputError, brief
from gplmp.crosscheck.judging import verdicts
from gplmp.crosscheck.judging.verdicts import Answer, NoAnswer
from gplmp.languages.spellings import plain_name
from gplmp.numbers.exact import Exact
from gplmp.tables import cells

WHOLE, REAL, IMAGINARY = "whole", "real", "imaginary"

_PART = r"(?P<part>(?i:re|real|im|imag))"
_TITLES_OF_PARTS = (
    re.compile(rf"{_PART}\((?P<label>.+)\)"),
    re.compile(rf"{_PART}\[(?P<label>.+)\]"),
    re.compile(rf"{_PART}[ _](?P<label>.+)"),
    re.compile(rf"(?P<label>.+)[ _.]{_PART}"),
)


class Columns(NamedTuple):
    """Where the parts of one value stand."""

    label: str
    places: dict[str, int]

    def answer(self, row: Sequence[str], true: Exact) -> Answer:
        """A part that has no column is taken to be right."""
        written = {part: cells.unmarked(row[place]) for part, place in self.places.items()}
        if WHOLE in written:
            parts = None if cells.is_value(written[WHOLE]) else cells.complex_parts(written[WHOLE])
            written[REAL], written[IMAGINARY] = parts or (written[WHOLE], "0")
        numbers = {REAL: true.re, IMAGINARY: true.im}
        for part in numbers.keys() & written.keys():
            if cells.is_not_finite(written[part]):
                return NoAnswer(verdicts.NOT_A_NUMBER, written[part])
            if (number := cells.real_number(written[part])) is None:
                problem = f"'{brief(written[part], 30)}' is not a number" if written[part] else ""
                raise InputError(f"column {brief(self.label)}: {problem or 'the cell is empty'}")
            numbers[part] = number
        return Exact(numbers[REAL], numbers[IMAGINARY])


def _key(title: str) -> str:
    """Where spaces part the columns, a title has an underscore for a space."""
    return re.sub(r"[\s_]", "", plain_name(title))


def _meaning(title: str, rows: dict[str, list[int]]) -> tuple[list[int], str]:
    """The values that a title may name, and which part of them."""
    readings = [(_key(title), WHOLE)]
    for pattern in _TITLES_OF_PARTS:
        if match := pattern.fullmatch(title):
            readings.append((_key(match["label"]), REAL if match["part"][0] in "rR" else IMAGINARY))
    for key, part in readings:
        if key in rows:
            return rows[key], part
    for key, part in readings:  # Fortran and spreadsheets change the case of letters.
        if named := [row for label in rows if label.lower() == key.lower() for row in rows[label]]:
            return named, part
    return [], WHOLE


def matched(
    titles: Sequence[str], labels: Sequence[str], variables: Collection[str]
) -> tuple[dict[int, Columns], list[str]]:
    """The columns of each value that has any, by its place, and the titles that match nothing."""
    rows: dict[str, list[int]] = {}
    for row, label in enumerate(labels):
        rows.setdefault(_key(label), []).append(row)
    found: dict[int, Columns] = {}
    unmatched = []
    for place, title in enumerate(titles):
        if not title or title in variables:
            continue
        named, part = _meaning(title, rows)
        if not named:
            unmatched.append(title)
            continue
        if len(named) > 1:
            raise InputError(f"the column {brief(title)} matches {len(named)} values: rename them")
        places = found.setdefault(named[0], Columns(labels[named[0]], {})).places
        if places and (part in places or WHOLE in (part, *places)):
            raise InputError(
                f"{brief(labels[named[0]])} is given twice, in the column {brief(title)}"
            )
        places[part] = place
    return dict(sorted(found.items())), unmatched
