"""A table in other formats: CSV, JSON, Mathematica rules, a Fortran module, a C header."""

from __future__ import annotations

import csv
import json
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TextIO

from gplmp.core.errors import InputError, warn
from gplmp.core.output import FilePath, Output, claim
from gplmp.languages.assignments import spell_assignments
from gplmp.languages.mathematica.writing import mathematica_label
from gplmp.languages.single_values import variable_key
from gplmp.languages.source import Fault
from gplmp.languages.template import Template, resolved
from gplmp.numbers.decimals import round_exact
from gplmp.numbers.exact import Exact
from gplmp.tables.cells import as_text, significant_digits
from gplmp.tables.source_code import write_c, write_fortran
from gplmp.tables.stored_expressions import stored_entries
from gplmp.tables.table_file import Line, TableFile, open_table

_LARGE_JSON = 100_000_000
_ADVICE_ON_SIZE = (
    "this JSON is over 100 MB, as each row repeats a long expression: the format compact-json "
    "stores each expression once"
)


def _numbers(table: TableFile, line: Line) -> list[str]:
    """The two parts, spelt anew: to a spreadsheet, Fortran's -1.0-100 would be a formula."""
    if line.mark:
        return [line.mark] * 2
    value = table.value(line)
    return [
        round_exact(Exact(part), significant_digits(text)).real.scientific()
        for part, text in ((value.re, line.real), (value.im, line.imag))
    ]


def _note(line: Line) -> str:
    return "; ".join(filter(None, (line.source, line.note)))


def _all_values(table: TableFile, line: Line) -> dict[str, str]:
    return resolved(table.header.at | line.variables)


def _self_contained(table: TableFile, line: Line) -> str:
    """The function with the values of the header's variables put in."""
    if line.stored:
        return line.stored.filled(_all_values(table, line))
    text = line.function
    try:
        for name, value in reversed(table.header.at.items()):
            text = Template(text, [name]).fill({variable_key(name): value})
    except Fault:
        return line.function
    return text


def write_csv(table: TableFile, out: TextIO) -> None:
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(["function", "real", "imag", "note", "point"])
    for line in table.intact():
        point = " ".join(filter(None, (spell_assignments(table.header.at), line.point)))
        function = as_text(_self_contained(table, line))
        writer.writerow([function, *_numbers(table, line), as_text(_note(line)), as_text(point)])


def _write_json(table: TableFile, out: TextIO, is_compact: bool) -> None:
    header = table.header
    start: dict[str, object] = {"digits": header.digits, "at": header.at, "header": header.entries}
    if is_compact:
        stored = stored_entries(header.entries)
        start["header"] = {key: x for key, x in header.entries.items() if key not in stored}
        start["expressions"] = {key.replace("-", "(") + ")": x for key, x in stored.items()}
    out.write(json.dumps(start)[:-1] + ', "rows": [')
    repeated = 0
    for i, line in enumerate(table.intact()):
        function = line.function if is_compact else line.text
        real, imag = (None, None) if line.mark else _numbers(table, line)
        row = {"function": function, "real": real, "imag": imag, "status": line.mark or "ok"}
        row |= {"note": _note(line), "point": line.point}
        out.write(",\n" if i else "\n")
        out.write(json.dumps(row))
        before, repeated = repeated, repeated + len(function) - len(line.function)
        if before <= _LARGE_JSON < repeated:
            warn([_ADVICE_ON_SIZE])
    out.write("\n]}\n")


def write_mathematica(table: TableFile, out: TextIO) -> None:
    out.write("{")
    for i, line in enumerate(table.intact()):
        value = "Indeterminate"
        if not line.mark:
            digits = table.header.digits or max(map(significant_digits, line[2:4]))
            value = round_exact(table.value(line), max(digits, 1)).mathematica()
        if line.stored:
            label = line.stored.in_mathematica(_all_values(table, line))
        else:
            label = mathematica_label(_self_contained(table, line))
        out.write(",\n" if i else "\n")
        out.write(f"{label} -> {value}")
    out.write("\n}\n")


WRITERS: dict[str, Callable[[TableFile, TextIO], None]] = {
    "csv": write_csv,
    "json": partial(_write_json, is_compact=False),
    "compact-json": partial(_write_json, is_compact=True),
    "mathematica": write_mathematica,
    "fortran": write_fortran,
    "c": write_c,
}
_SUFFIXES = {".csv": "csv", ".json": "json", ".m": "mathematica", ".wl": "mathematica"}
_SUFFIXES |= {".f90": "fortran", ".h": "c"}


def format_of(path: Path, name: str | None, default: str | None = None) -> str:
    chosen = name or _SUFFIXES.get(path.suffix.lower(), default)
    if chosen is None or (chosen not in WRITERS and chosen != default):
        raise InputError(f"give a format for {path}: one of {', '.join(WRITERS)}")
    return chosen


def write_export(table: FilePath, output: Output, format: str) -> None:
    with open_table(table) as source, output.text() as out:
        WRITERS[format](source, out)


def export_table(
    table: FilePath, path: FilePath, *, format: str | None = None, force: bool = False
) -> None:
    """Write a table in another format.

    Parameters
    ----------
    table : path
        The table's file.
    path : path
        The file to write, or "-" for standard output.
    format : {"csv", "json", "compact-json", "mathematica", "fortran", "c"}, optional
        By default the suffix of ``path`` chooses it.
    force : bool
        Whether to overwrite an existing file.

    Examples
    --------
    >>> import gplmp
    >>> _ = gplmp.write_table("one.tsv", ["G(2; 1)"], digits=5)
    >>> gplmp.export_table("one.tsv", "reference.f90")
    """
    chosen = format_of(Path(path), format)
    with claim(path, force) as output:
        write_export(table, output, chosen)
