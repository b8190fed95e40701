"""What to tabulate: a file of functions, a table, the GPLs of a result, or an alphabet's words."""

from __future__ import annotations

import io
import os
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any, NamedTuple

from gplmp.core.errors import GPLError, InputError, LimitError, brief, warn
from gplmp.core.limits import check_weight
from gplmp.core.output import FilePath
from gplmp.evaluation import regularization
from gplmp.expressions.python_values import text_of
from gplmp.expressions.terms import Term
from gplmp.languages.definitions.meaning import head_of
from gplmp.languages.document import Document, ReadingOptions
from gplmp.languages.source import Fault, Source
from gplmp.languages.spellings import CONSTANTS, POLYLOGS
from gplmp.languages.template import variables_in
from gplmp.languages.tree import Call, Indexed, Node, Refusal, Symbol, descend
from gplmp.tables.point_files import GivenPoints, points_from
from gplmp.tables.points import Axis, Point, Points, spell_value
from gplmp.tables.stored_expressions import Subject, stored_entries
from gplmp.tables.table_file import Line, NotATableError, TableFile

MAX_FUNCTIONS = 2_000_000

# What a table's note says of its own value.
_REMARKS = re.compile(rf"(; )?({re.escape(regularization.NOTE)})?((; )?zero to within \S+)?$")


class Function(NamedTuple):
    """A text with one value, which needs nothing but its variables."""

    text: str
    label: str = ""
    #: Where it came from, for messages.
    origin: str = ""
    #: If the function is one coefficient or limit of the text, its term.
    term: Term = ()
    has_logarithms: bool = False

    def located(self, error: GPLError) -> str:
        """The message of ``error``, with where the function came from."""
        where = f"{self.origin}: " if self.origin else ""
        return f"{where}in {brief(self.text, 60)}, {error}"

    @property
    def subject(self) -> Subject:
        return Subject(self.text, self.term, self.has_logarithms)


@dataclass
class Functions:
    """The functions of a table, and what an existing table said of them."""

    items: list[Function]
    at: dict[str, str] = field(default_factory=dict)
    default_side: int = 1
    regularize: bool = True
    #: In the place of ``items``: the rows of a table with points, and its stored expressions.
    lines: list[Line] = field(default_factory=list)
    stored: dict[str, str] = field(default_factory=dict)


def label_of(line: Line) -> str:
    """Its note, less what that says of the value."""
    return "" if line.mark else _REMARKS.sub("", line.note, count=1)


def _is_polylog(node: Node) -> bool:
    return isinstance(node, Call) and node.name in POLYLOGS


def _names(nodes: Iterable[Node]) -> set[str]:
    return {node.name for node in nodes if isinstance(node, Symbol | Indexed)}


class Collector:
    """Finds the functions in texts; with ``extract``, each distinct polylogarithm in them."""

    def __init__(
        self,
        reading: ReadingOptions,
        given: Collection[str],
        extract: bool,
        keeps_rows: bool = False,
    ) -> None:
        """With ``keeps_rows``, a table of gplmp's that has points gives its rows as they are."""
        self._keeps_rows = keeps_rows
        self._reading, self._given = replace(reading, hidden=extract), given
        self._extract = extract
        self._seen: set[str] = set()
        self._notes: dict[str, None] = {}

    def _subjects(self, document: Document) -> set[Node]:
        """The left sides of rules, but not those such as H[1, top] that only name a result."""
        subjects = {x.subject: str(x.label) for x in document.entries if x.subject}
        nodes = [node for x in document.entries for node in descend(x.node)] if subjects else []
        if not any(map(_is_polylog, nodes)):
            return set(subjects)
        known = {*map(head_of, self._given), *CONSTANTS, *_names(nodes)}
        within = {subject: list(descend(subject)) for subject in subjects}
        mere = [
            x for x in subjects if any(map(_is_polylog, within[x])) and _names(within[x]) - known
        ]
        if mere:
            note = f"labels such as {brief(subjects[mere[0]])} are read as names"
            self._notes[f"{note}, not polylogarithms, as their symbols have no values"] = None
        return set(subjects) - set(mere)

    def _polylogs(self, document: Document) -> Iterator[Function]:
        subjects = self._subjects(document)
        visited: set[Node] = set()
        for entry in document.entries:
            if isinstance(entry.node, Refusal):
                raise document.error(Fault(entry.node.error, entry.node.position))
            roots = [entry.subject] if entry.subject in subjects else []
            for root in filter(None, (*roots, entry.node)):
                for node in filter(_is_polylog, descend(root)):
                    if node not in visited:
                        visited.add(node)
                        text = document.standalone(node)
                        if (key := text.replace(" ", "")) not in self._seen:
                            self._seen.add(key)
                            yield Function(text, "", document.origin(node.position))

    def _of_source(self, source: Source) -> tuple[list[Function], bool]:
        """The functions, and whether the text has any value."""
        document = Document(source, self._reading, self._given)
        self._notes |= document.notes
        if self._extract:
            return list(self._polylogs(document)), bool(document.entries)
        functions = [
            Function(
                document.standalone(x.node, x.written), x.label or "", document.origin(x.position)
            )
            for x in document.entries
        ]
        return functions, bool(functions)

    def _of_text(self, text: Any, origin: str) -> list[Function]:
        try:
            functions, found = self._of_source(Source(text_of(text, self._given)))
        except GPLError as error:
            raise type(error)(f"{origin}: {error}") from None
        if not found:
            raise InputError(f"{origin}: the function is missing")
        return [x._replace(origin=origin) for x in functions]

    def _of_table(self, table: TableFile) -> Functions:
        lines, header = list(table.intact()), table.header
        found = Functions([], header.at, header.default_side, header.regularize)
        has_points = header.stores_expressions or any(line.point for line in lines)
        if self._keeps_rows and header.is_native and has_points:
            found.lines, found.stored = lines, stored_entries(header.entries)
            return found
        for line in lines:
            label = "" if self._extract else f"{label_of(line)} {line.point}".strip()
            functions = self._of_text(line.expression, f"{table.name}, line {line.number}")
            found.items += [x._replace(label=label) for x in functions]
        return found

    def _of_file(self, path: FilePath) -> Functions:
        source = Source.read(path)
        try:
            table = TableFile(io.StringIO(source.text), source.name, strict=True)
        except NotATableError:
            return Functions(self._of_source(source)[0])
        return self._of_table(table)

    def of(self, given: FilePath | Iterable[Any]) -> Functions:
        """The functions of a file, or of a list of texts."""
        if isinstance(given, str | os.PathLike):
            functions = self._of_file(given)
        else:
            lists = (self._of_text(text, f"functions[{i}]") for i, text in enumerate(given))
            functions = Functions([x for found in lists for x in found])
        warn(self._notes)
        return functions


def all_words(alphabet: Sequence[Any], weight: int, argument: Any = "x") -> list[str]:
    """The texts of all GPLs over an alphabet, up to a weight.

    Parameters
    ----------
    alphabet : list
        The letters.
    weight : int
        The highest weight. The lowest is 1.
    argument : str or number
        The argument y of each GPL.

    Returns
    -------
    list of str
        The texts, ordered by weight.

    Examples
    --------
    >>> from gplmp import all_words
    >>> all_words([0, 1], 2)[:3]
    ['G(0; x)', 'G(1; x)', 'G(0, 0; x)']
    """
    letters = [spell_value(letter) for letter in alphabet]
    if not letters or len(set(letters)) < len(letters):
        raise InputError(f"an alphabet needs distinct letters, not '{brief(', '.join(letters))}'")
    if not isinstance(weight, int) or weight < 1:
        raise InputError(f"the weight must be a positive integer, not {weight!r}")
    check_weight(weight)
    if sum(len(letters) ** m for m in range(1, min(weight, 30) + 1)) > MAX_FUNCTIONS:
        raise LimitError(f"the words are past the limit of {MAX_FUNCTIONS:,} functions a table")
    y = spell_value(argument)
    words = (word for m in range(1, weight + 1) for word in product(letters, repeat=m))
    return [f"G({', '.join(word)}; {y})" for word in words]


def points_of(functions: Functions, at: Point, axes: list[Axis], given: GivenPoints) -> Points:
    """Each of their variables must occur in a function."""
    texts = [*(x.text for x in functions.items), *at.values()]
    has_points = bool(axes) or given is not None
    used = variables_in(texts, [*at, *(axis.name for axis in axes)]) if has_points else set()
    points = points_from(given, axes, at, used)
    for name in points.names:
        if name not in used:
            raise InputError(f"no function has the variable {name}")
    return points
