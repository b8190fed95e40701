"""A whole text as its values: trees in which only the caller's variables are left."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from gplmp.core.errors import GPLError, InputError
from gplmp.languages import single_values
from gplmp.languages.definition_files import Definitions
from gplmp.languages.definitions import conditions
from gplmp.languages.definitions.meaning import LI_ORDERS, Meaning, head_of
from gplmp.languages.definitions.statements import Written
from gplmp.languages.detection import FORM, GINSH, MAPLE, PLAIN, checked_dialect
from gplmp.languages.plain_calls import plain_call
from gplmp.languages.readers import Text, evaluator_for, parser_of, read
from gplmp.languages.selection import Labelled, Selection, Shape, shape_of, shape_of_list
from gplmp.languages.source import Fault, Source
from gplmp.languages.spellings import is_word
from gplmp.languages.syntax.setting import Setting
from gplmp.languages.tree import Call, Node, Span
from gplmp.languages.writing import standalone

if TYPE_CHECKING:
    from gplmp.languages.library import Library

#: To see whether a longer text means the same anywhere would take as long as to read it.
_LONGEST_AS_WRITTEN = 10_000


@dataclass(frozen=True)
class ReadingOptions:
    """How to read a text."""

    dialect: str | None = None
    li_order: str | None = None
    select: tuple[str, ...] = ()
    #: Whether the text is a program's results, where no value is passed over.
    data: bool = False
    #: Whether the values that ginsh's ":" hides count too.
    hidden: bool = False
    definitions: Definitions = ()
    #: Whether a decimal is a measurement, and no exact number.
    measures: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "dialect", checked_dialect(self.dialect))
        if self.li_order not in (None, *LI_ORDERS):
            raise InputError(f"li_order must be {' or '.join(LI_ORDERS)}, not {self.li_order!r}")
        select = (self.select,) if isinstance(self.select, str) else tuple(self.select or ())
        if not all(isinstance(name, str) for name in select):
            raise InputError("select must be a name, or a list of names")
        object.__setattr__(self, "select", select)

    @property
    def changes_nothing(self) -> bool:
        """Whether a text in gplmp's own spelling means what it would without this."""
        is_plain = self.dialect in (None, PLAIN, GINSH)
        return is_plain and not (self.select or self.li_order or self.definitions or self.measures)


class Entry(NamedTuple):
    """One value of a text."""

    node: Node
    written: Written
    #: The left side of its rule or assignment, if it has one.
    label: str | None = None
    digits: int | None = None
    #: The left side of its rule, as a tree.
    subject: Node | None = None

    @property
    def position(self) -> int:
        return self.written.start if isinstance(self.written, Span) else self.node.position


class Document:
    def __init__(
        self,
        source: Source,
        reading: ReadingOptions,
        given: Collection[str] = (),
        report: Callable[[int], object] | None = None,
        single: bool = False,
    ) -> None:
        """``given`` are the keys of the caller's variables, and ``report`` is told the position.

        If a ``single`` value is expected, it is the last statement's, and any line may wrap.
        """
        self.source, self._reading, self.given = source, reading, given
        self._library: Library | None = None
        #: Warnings, each once.
        self.notes: dict[str, None] = {}
        #: The label and shape of each statement's value, before its lists were taken apart.
        self.shapes: list[tuple[str | None, Shape]] = [(None, ())]
        self._plain = plain_call(source.text, given) if reading.changes_nothing else None
        if self._plain is not None:
            self._text = Text(source, PLAIN, False)
            self.entries = [Entry(self._plain.node, Span(0, len(source.text)))]
            return
        self._text = Text.of(source, reading.dialect)
        setting = Setting(
            variables=[key for key in given if key == head_of(key)],
            indexed=[head_of(key) for key in given if key != head_of(key)],
            own_side_names=self._text.own_side_names(),
            notes=self.notes,
            is_single=single,
            is_data=reading.data,
            measures=reading.measures,
            report=report,
        )
        try:
            self.entries = self._entries(self._values(setting))
        except Fault as fault:
            raise self.error(fault) from None

    @property
    def dialect(self) -> str:
        return self._text.dialect

    @property
    def shape(self) -> Shape:
        """That of all its values. Several statements count as a list."""
        shapes = [shape for _, shape in self.shapes]
        return shapes[0] if len(shapes) == 1 else shape_of_list(shapes)

    def _values(self, setting: Setting) -> list[Labelled]:
        reading = self._reading
        if reading.definitions:
            from gplmp.languages.library import library_of

            self._library = library_of(
                reading.definitions, frozenset(self.given), reading.dialect, setting.own_side_names
            )
            evaluator = self._library.evaluator_for(self._text, self.given, setting)
        else:
            evaluator = evaluator_for([self._text], self.given, self.notes)
        selection = Selection(read(self._text, evaluator, setting), self._text, self.spelling)
        if reading.select:
            values = [x for name in reading.select for x in selection.named(name)]
        else:
            values = selection.shown(setting.is_single, reading.hidden, reading.data)
        if self._library:
            results = self._library.with_rules([x.value for x in values], evaluator, self.given)
            values = [x._replace(value=new) for x, new in zip(values, results, strict=True)]
        self.shapes = [(x.label, shape_of(x.value)) for x in values]
        values = list(selection.flattened(values))
        evaluator.release()
        return values

    def _entries(self, values: list[Labelled]) -> list[Entry]:
        reading = self._reading
        meaning, of_labels = Meaning(self.given, reading.li_order, self.notes), Meaning(self.given)
        return [
            Entry(
                meaning.of(x.value),
                x.written,
                x.label,
                x.digits,
                x.subject and of_labels.of(x.subject),
            )
            for x in values
            if reading.data or not (is_word(x.value) or conditions.is_condition(x.value))
        ]

    def _text_at(self, position: int) -> Text:
        return self._library.text_at(position) if self._library and position < 0 else self._text

    def error(self, fault: Fault) -> GPLError:
        position = self._plain.position_of(fault) if self._plain else fault.position
        text = self._text_at(position)
        return text.source.error(Fault(fault.error, position - text.offset))

    @cached_property
    def _spans(self) -> list[Span]:
        return sorted({x.written for x in self.entries if isinstance(x.written, Span)})

    def within(self, entry: Entry, fault: Fault) -> Fault:
        """The fault at a place in ``entry``. Equal parts of a text are one node, which has the
        position of the first, and that may be in another entry."""
        own, position, node = entry.written, fault.position, fault.node
        if not isinstance(own, Span) or not 0 <= position < own.start:
            return fault
        before = bisect_right(self._spans, position, key=lambda span: span.start)
        if not before or self._spans[before - 1].stop <= position:
            return fault  # It is in a definition.
        text = self.source.text
        if isinstance(node, Call) and node.stop > position:
            if (place := text.find(text[position : node.stop], *own)) >= 0:
                return Fault(fault.error, place, node)
        first = f"in a part that first occurs in line {self.source.line(position)}"
        return Fault(type(fault.error)(f"{first}: {fault.error}"), own.start, node)

    def origin(self, position: int) -> str:
        text = self._text_at(position)
        return text.source.origin(position - text.offset)

    def spelling(self, written: Span | str, longest: int | None = None) -> str:
        """What was written, on one line and without comments; perhaps only its start."""
        if isinstance(written, str):
            return written
        text = self._text_at(written.start)
        start, stop = written.start - text.offset, written.stop - text.offset
        if longest and stop - start > longest:
            return " ".join(text.source.text[start : start + longest].split())
        return parser_of(text.dialect).one_line(text.source.text[start:stop])

    def entry_text(self, entry: Entry, longest: int | None = None) -> str:
        """The entry as it is written; a selected one has only its label."""
        if entry.written:
            return self.spelling(entry.written, longest)
        try:
            return entry.label or standalone(entry.node)
        except Fault:
            return "Indeterminate"

    def standalone(self, node: Node, written: Written = None) -> str:
        """Text for ``node`` that means the same wherever it stands; if it can be, as written."""
        if isinstance(node, Call) and written is None and node.stop > node.position:
            written = Span(node.position, node.stop)
        if self._plain is not None and node is self._plain.node:
            return self.spelling(Span(0, len(self.source.text)))
        try:
            own = standalone(node)
        except Fault as fault:
            raise self.error(fault) from None
        if written is None or self._plain or self.dialect in (FORM, MAPLE):
            return own
        if len(own) > _LONGEST_AS_WRITTEN:
            return own
        spelling = self.spelling(written)
        return (
            spelling
            if spelling == own or single_values.rewritten(spelling, self.given) == own
            else own
        )
