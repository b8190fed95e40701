"""A text that has one value, and the evaluation of a list of them in one batch."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from contextlib import nullcontext
from functools import partial

from gplmp.core.cache import cached
from gplmp.core.errors import GPLError, InputError, MissingError, warn
from gplmp.core.memory import collecting_rarely
from gplmp.evaluation.choice_of_method import Outcome
from gplmp.evaluation.gpls_of_a_call import Job
from gplmp.evaluation.settings import Settings
from gplmp.evaluation.verification import run
from gplmp.expressions.entries import (
    number_of,
)
from gplmp.expressions.missing_names import Missing, all_missing
from gplmp.expressions.python_values import At, ValueReader, as_source, given_keys
from gplmp.expressions.scope import Scope
from gplmp.languages.document import Document, Entry, ReadingOptions
from gplmp.languages.single_values import can_be_shared
from gplmp.languages.source import Source
from gplmp.languages.tree import Node
from gplmp.numbers.drift import Sided
from gplmp.numbers.exact import ONE
from gplmp.numbers.number import Number

AS_WRITTEN = ReadingOptions()


@cached(64)
def _read_once(text: str, reading: ReadingOptions, given: frozenset[str]) -> Document:
    """For a text that is evaluated at one point after another."""
    return Document(Source(text), reading, given, single=True)


class Expression:
    """A text that has one value. Assignments may come before it."""

    def __init__(
        self,
        text: object,
        name: str = "",
        reading: ReadingOptions = AS_WRITTEN,
        given: Collection[str] = (),
    ) -> None:
        source = as_source(text, given, name)
        name = source.name
        if name or not can_be_shared(source.text) or reading.definitions:
            document = Document(source, reading, given, single=True)
        else:
            document = _read_once(source.text, reading, frozenset(given))
        if len(document.entries) != 1:
            where = f"{name}: " if name else ""
            raise InputError(
                f"{where}the text holds {len(document.entries)} values, not one: "
                "evaluate_labelled gives them all"
                if document.entries
                else f"{where}the text holds no expression"
            )
        self._hold(document, document.entries[0])

    def _hold(self, document: Document, entry: Entry) -> None:
        self.document, self.notes, self.entry = document, document.notes, entry
        #: What a ``Digits=`` statement in the text asks for.
        self.digits = entry.digits

    @classmethod
    def all_of(cls, document: Document) -> list[Expression]:
        """One for each value of a text that may have many."""
        expressions = []
        for entry in document.entries:
            expression = cls.__new__(cls)
            expression._hold(document, entry)
            expressions.append(expression)
        return expressions

    def text(self, longest: int | None = None) -> str:
        return self.document.entry_text(self.entry, longest)

    def label(self) -> str:
        return self.entry.label or self.text()

    def number(self, scope: Scope) -> Number | GPLError:
        number = number_of(scope, self.document, self.entry)
        if isinstance(number, MissingError):
            return all_missing(number, scope.missing(self.entry.node))
        return number


def parsed(
    text: str, reading: ReadingOptions = AS_WRITTEN, given: Collection[str] = ()
) -> Expression | GPLError:
    try:
        return Expression(text, "", reading, given)
    except GPLError as error:
        return error


def warn_of(expressions: Iterable[Expression | GPLError]) -> None:
    warn({note: None for x in expressions if isinstance(x, Expression) for note in x.notes})


def missing_in(roots: Iterable[Node], given: Iterable[str]) -> list[Missing]:
    """The names in ``roots`` that lack a value, if those in ``given`` have one."""
    scope = Scope(Job(Settings(15)))
    for key in given:
        scope.define(key, Sided(ONE))
    return list(dict.fromkeys(name for root in roots for name in scope.missing(root)))


def free_names(roots: Iterable[Node], given: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(x.key for x in missing_in(roots, given)))


def require_values(
    expressions: Iterable[Expression | GPLError], scope: Scope, error: object
) -> None:
    """If ``error`` is that a variable has no value, raise it with those of all ``expressions``."""
    if isinstance(error, MissingError):
        items = (x.entry.node for x in expressions if isinstance(x, Expression))
        raise all_missing(error, (name for item in items for name in scope.missing(item)))


def evaluate_expressions(
    expressions: Sequence[Expression | GPLError],
    at: At,
    settings: Settings,
    kind: type[Scope] = Scope,
) -> list[Outcome]:
    """The value of each expression, or why it has none."""

    def build(job: Job) -> list[Number | GPLError]:
        scope = ValueReader(job).scope(at, kind)
        return [x if isinstance(x, GPLError) else x.number(scope) for x in expressions]

    with collecting_rarely() if len(expressions) > 1 else nullcontext():
        return run(settings, build)


def evaluate_texts(texts: Sequence[str], at: At, settings: Settings) -> list[Outcome]:
    read = partial(parsed, given=given_keys(at))
    return evaluate_expressions([read(text) for text in texts], at, settings)
