"""Reads a file of another program's results: a table, or Mathematica rules."""

from __future__ import annotations

import io
import os
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

from gplmp.core.errors import InputError, brief
from gplmp.core.output import FilePath
from gplmp.crosscheck.judging import verdicts
from gplmp.crosscheck.judging.verdicts import Answer, NoAnswer
from gplmp.languages.detection import FORM, MAPLE
from gplmp.languages.document import Document, ReadingOptions
from gplmp.languages.mathematica.writing import CLOSED_FORMS
from gplmp.languages.source import Source, file_name, open_text
from gplmp.languages.spellings import is_word
from gplmp.languages.tree import Symbol
from gplmp.tables.cells import is_not_finite
from gplmp.tables.table_file import Line, NotATableError, TableFile


class Claim(NamedTuple):
    origin: str
    function: str
    #: A number, none, or the text of a closed form.
    answer: Answer | str
    #: Whether the file says that it holds closed forms, so that zeta(3) is one of itself.
    is_final: bool = False
    #: The row, if it refers to a stored expression. ``function`` is then only that reference.
    line: Line | None = None
    #: What a table's column of that name holds.
    point: str = ""

    def written_out(self) -> Claim:
        return self._replace(function=self.line.expression, line=None) if self.line else self


class Results(NamedTuple):
    """A file's claims, and how to read their functions."""

    claims: Iterator[Claim]
    #: About how many there are.
    size: int
    at: dict[str, Any]
    default_side: int
    reading: ReadingOptions
    notes: dict[str, None]
    stores_expressions: bool = False


def _table_claims(table: TableFile) -> Iterator[Claim]:
    for line in table.intact():
        answer: Answer
        if line.mark or is_not_finite(line.real) or is_not_finite(line.imag):
            answer = NoAnswer(verdicts.NOT_A_NUMBER, f"{line.real} {line.imag}")
        else:
            answer = table.value(line)
        origin = f"{table.name}, line {line.number}"
        if line.stored:
            yield Claim(origin, line.function, answer, line=line, point=line.point)
        else:
            yield Claim(origin, line.expression, answer, point=line.point)


def _unquoted(text: str) -> str:
    """``gplmp fit`` writes a string for an expression that Mathematica must not run."""
    return re.sub(r"\\(.)", r"\1", text[1:-1]) if text.startswith('"') else text


def _rule_claims(document: Document) -> Iterator[Claim]:
    is_final = document.source.text.lstrip().startswith(CLOSED_FORMS)
    for entry in document.entries:
        origin, value = document.origin(entry.position), entry.node
        if entry.label is None:
            raise InputError(
                f"{origin}: expected a rule, function -> value, or a table with the columns "
                "function, real and imag"
            )
        function = _unquoted(entry.label) if is_final else entry.label
        if isinstance(value, Symbol) and is_final and value.name.startswith('"'):
            yield Claim(origin, function, _unquoted(value.name), is_final)
        elif isinstance(value, Symbol) and is_word(value):
            yield Claim(origin, function, NoAnswer(verdicts.NOT_A_NUMBER, brief(value.name)))
        else:
            yield Claim(origin, function, document.standalone(value, entry.written), is_final)


@contextmanager
def open_results(path: FilePath, at: dict[str, Any], reading: ReadingOptions) -> Iterator[Results]:
    """A table in a regular file is read a row at a time."""
    with ExitStack() as stack:
        source = None if path != "-" and os.path.isfile(path) else Source.read(path)
        stream = io.StringIO(source.text) if source else stack.enter_context(open_text(path))
        size = sum(1 for _ in stream)
        stream.seek(0)
        try:
            table = TableFile(stream, file_name(path))
        except NotATableError:
            document = Document(source or Source.read(path), replace(reading, data=True), at)
            dialect = document.dialect if document.dialect in (FORM, MAPLE) else None
            labels = ReadingOptions(dialect, reading.li_order, definitions=reading.definitions)
            yield Results(
                _rule_claims(document), len(document.entries), at, 1, labels, document.notes
            )
        else:
            header, functions = table.header, replace(reading, select=())
            at = header.at | at
            claims, side = _table_claims(table), header.default_side
            yield Results(claims, size, at, side, functions, {}, header.stores_expressions)
