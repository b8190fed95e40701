"""Evaluates texts: all the values of all of them in one batch."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from itertools import dropwhile
from typing import NamedTuple

from gplmp.core.cache import cached
from gplmp.core.errors import GPLError, InputError, MissingError, brief, warn
from gplmp.core.memory import collecting_rarely
from gplmp.evaluation.choice_of_method import Outcome
from gplmp.evaluation.gpls_of_a_call import Job
from gplmp.evaluation.settings import Settings
from gplmp.evaluation.verification import run
from gplmp.functions.argument_forms import operand
from gplmp.functions.laurent import Laurent, TooShallowError
from gplmp.languages.document import Document, Entry, Reading
from gplmp.languages.forest import Forest
from gplmp.languages.single_values import can_be_shared, value_of, variable_key
from gplmp.languages.source import Fault, Source
from gplmp.languages.template import depending_on
from gplmp.languages.tree import Indexed, Node, Symbol
from gplmp.numbers.ball import NOTHING
from gplmp.numbers.number import Number
from gplmp.reading import expansions
from gplmp.reading.inputs import At, Reader, given_keys, keyed, text_of
from gplmp.reading.scope import Scope

_MOST_MISSING = 300
AS_WRITTEN = Reading()


class Expansion(NamedTuple):
    """The variable to expand in, and the highest power that is wanted."""

    variable: str
    order: int | None

    @classmethod
    def checked(cls, variable: object, order: object, given: Collection[str]) -> Expansion:
        key = variable_key(variable)
        if key in given:
            raise InputError(f"{key} is the expansion variable, so it cannot have a value")
        if order is not None and (isinstance(order, bool) or not hasattr(order, "__index__")):
            raise InputError(f"the order must be an integer, not {order!r}")
        return cls(key, None if order is None else order.__index__())

    def ends_early(self) -> str:
        return f"a series stops before {self.variable}^{self.order}: its input determines no more"


class Result(NamedTuple):
    """One value of a text, or one coefficient of a value."""

    document: Document
    entry: Entry
    outcome: Outcome
    digits: int
    power: int | None = None

    @property
    def label(self) -> str | None:
        return self.entry.label

    def text(self, longest: int | None = None) -> str:
        return self.document.entry_text(self.entry, longest)


def _located(document: Document, entry: Entry, error: GPLError | Fault) -> GPLError:
    return document.error(error if isinstance(error, Fault) else Fault(error, entry.position))


def number_of(scope: Scope, document: Document, entry: Entry) -> Number | GPLError:
    try:
        try:
            value = operand(scope.value(entry.node))
        except TooShallowError:
            value = None
        if value is None or isinstance(value, Laurent):
            raise InputError(
                f"the value is a series: give --series {value.variable if value else 'NAME'} "
                "(in Python, call evaluate_series), or take its Normal"
            )
    except (Fault, GPLError) as error:
        return _located(document, entry, error)
    return value.value


def series_of(
    scope: Scope, document: Document, entry: Entry, how: Expansion
) -> tuple[Laurent, range]:
    """The series of ``entry``, and the powers to give of it."""
    try:
        series = expansions.expanded(scope, entry.node, *how)
        return series, expansions.powers(series, how.order)
    except (Fault, GPLError) as error:
        raise _located(document, entry, error) from None


def all_missing(error: GPLError, missing: Iterable[str]) -> MissingError:
    """``error``, with every name that lacks a value."""
    listed = [brief(name, 200) for name in dict.fromkeys(missing)]
    more = f" and {len(listed) - _MOST_MISSING:,} more" * (len(listed) > _MOST_MISSING)
    names = f": {', '.join(listed[:_MOST_MISSING])}{more}" if listed else ""
    return MissingError(f"{error}. Give a value with --at (in Python, at=) to each of{names}")


def _with_one_message(
    numbers: list[Number | GPLError], entries: Sequence[Entry], scope: Scope
) -> list[Number | GPLError]:
    lacking = [i for i, x in enumerate(numbers) if isinstance(x, MissingError)]
    if lacking and isinstance(first := numbers[lacking[0]], GPLError):
        error = all_missing(first, (x for i in lacking for x in scope.missing(entries[i].node)))
        for i in lacking:
            numbers[i] = error
    return numbers


def _without_leading_zeros(results: list[Result]) -> list[Result]:
    def vanishes(result: Result) -> bool:
        return not isinstance(result.outcome, GPLError) and result.outcome.size == NOTHING

    return [*dropwhile(vanishes, results[:-1]), results[-1]]


def _results(
    document: Document,
    wanted: Sequence[tuple[Entry, int]],
    settings: Settings,
    scope_of: Callable[[Job], Scope],
    how: Expansion | None,
) -> list[list[Result]]:
    """The results of each entry, at its own digits."""
    rows: list[tuple[int, int | None]] = []
    shown: list[int] = []

    def build(job: Job) -> list[Number | GPLError]:
        scope, numbers = scope_of(job), []
        rows.clear()
        for i, (entry, _) in enumerate(wanted):
            if how is None:
                numbers.append(number_of(scope, document, entry))
                rows.append((i, None))
                continue
            try:
                series, powers = series_of(scope, document, entry, how)
            except GPLError as error:
                numbers.append(error)
                rows.append((i, None))
                continue
            if how.order is not None and powers[-1] < how.order:
                document.notes[how.ends_early()] = None
            numbers += [series[power].value for power in powers]
            rows.extend((i, power) for power in powers)
        shown[:] = [wanted[i][1] for i, _ in rows]
        lookup = scope if how is None else scope.seeded(how.variable, 1)
        return _with_one_message(numbers, [wanted[i][0] for i, _ in rows], lookup)

    results: list[list[Result]] = [[] for _ in wanted]
    outcomes = run(replace(settings, digits=max(d for _, d in wanted)), build, shown)
    for (i, power), outcome in zip(rows, outcomes, strict=True):
        results[i].append(Result(document, wanted[i][0], outcome, wanted[i][1], power))
    return [_without_leading_zeros(x) for x in results] if how else results


def with_series_values(entries: list[Entry], at: At, variable: str) -> tuple[list[Entry], At]:
    """Put in those values of ``at`` that use the expansion variable, and return the others."""
    given = keyed(at)
    forest = Forest()
    values: dict[str, Node] = {}

    def with_values(node: Node) -> Node:
        if isinstance(node, Indexed):
            return values.get(node.key, node)
        return values.get(node.name, node) if isinstance(node, Symbol) else node

    for key, text in depending_on([variable], given).items():
        try:
            values[key] = forest.mapped(value_of(text)[0], with_values)
        except Fault as fault:
            raise InputError(f"the value of {key}: {fault.error}") from None
    if values:
        entries = [x._replace(node=forest.mapped(x.node, with_values)) for x in entries]
    return entries, {key: value for key, value in given.items() if key not in values}


def evaluate_document(
    document: Document,
    at: At,
    settings: Settings,
    own_digits: bool = False,
    how: Expansion | None = None,
    report: Callable[[int], object] | None = None,
) -> list[Result]:
    """Every value in ``document``. With ``own_digits``, its ``Digits=`` statements count."""

    entries, at = (
        with_series_values(document.entries, at, how.variable) if how else (document.entries, at)
    )

    def scope_of(job: Job) -> Scope:
        scope = Reader(job).scope(at)
        if report:
            scope.report_to(report)
        return scope

    wanted = [(x, (own_digits and x.digits) or settings.digits) for x in entries]
    # Values whose digits are within a factor of 1.5 go in one batch.
    batches: dict[int, list[int]] = {}
    for i, (_, digits) in enumerate(wanted):
        batches.setdefault(int(math.log(max(digits, 50), 1.5)), []).append(i)
    results: dict[int, list[Result]] = {}
    for chosen in batches.values():
        found = _results(document, [wanted[i] for i in chosen], settings, scope_of, how)
        results.update(zip(chosen, found, strict=True))
    warn(document.notes)
    return [result for i in range(len(wanted)) for result in results[i]]


@cached(64)
def _read_once(text: str, reading: Reading, given: frozenset[str]) -> Document:
    """For a text that is evaluated at one point after another."""
    return Document(Source(text), reading, given, single=True)


class Expression:
    """A text that has one value. Assignments may come before it."""

    def __init__(
        self,
        text: object,
        name: str = "",
        reading: Reading = AS_WRITTEN,
        given: Collection[str] = (),
    ) -> None:
        source = Source(text_of(text, given), name)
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
    def of(cls, document: Document, entry: Entry) -> Expression:
        """One of the values of a text that has many."""
        expression = cls.__new__(cls)
        expression._hold(document, entry)
        return expression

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
    text: str, reading: Reading = AS_WRITTEN, given: Collection[str] = ()
) -> Expression | GPLError:
    try:
        return Expression(text, "", reading, given)
    except GPLError as error:
        return error


def warn_of(expressions: Iterable[Expression | GPLError]) -> None:
    warn({note: None for x in expressions if isinstance(x, Expression) for note in x.notes})


def require_values(
    expressions: Iterable[Expression | GPLError], scope: Scope, error: object
) -> None:
    """If ``error`` is that a variable has no value, raise it with those of all ``expressions``."""
    if isinstance(error, MissingError):
        items = (x.entry.node for x in expressions if isinstance(x, Expression))
        first = MissingError(str(error).partition(". Give a value")[0])
        raise all_missing(first, (name for item in items for name in scope.missing(item)))


def evaluate_expressions(
    expressions: Sequence[Expression | GPLError],
    at: At,
    settings: Settings,
    kind: type[Scope] = Scope,
) -> list[Outcome]:
    """The value of each expression, or why it has none."""

    def build(job: Job) -> list[Number | GPLError]:
        scope = Reader(job).scope(at, kind)
        return [x if isinstance(x, GPLError) else x.number(scope) for x in expressions]

    with collecting_rarely() if len(expressions) > 1 else nullcontext():
        return run(settings, build)


def evaluate_texts(texts: Sequence[str], at: At, settings: Settings) -> list[Outcome]:
    read = partial(parsed, given=given_keys(at))
    return evaluate_expressions([read(text) for text in texts], at, settings)
