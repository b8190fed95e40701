"""The formula, or the series, of one value of a text. An error gets its place in the text."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import NamedTuple

from gplmp.core.errors import GPLError, InputError, MissingError, brief, some_of
from gplmp.expressions import series_forms
from gplmp.expressions.python_values import At, key_of, keyed
from gplmp.expressions.scope import Scope
from gplmp.functions.argument_forms import operand
from gplmp.functions.laurent import Laurent, TooShallowError
from gplmp.languages.document import Document, Entry
from gplmp.languages.forest import Forest
from gplmp.languages.single_values import value_of
from gplmp.languages.source import Fault
from gplmp.languages.template import depending_on
from gplmp.languages.tree import Indexed, Node, Symbol
from gplmp.numbers.number import Number

_MOST_MISSING = 300


class Expansion(NamedTuple):
    """The variable to expand in, and the highest power that is wanted."""

    variable: str
    order: int | None

    @classmethod
    def checked(cls, variable: object, order: object, given: Collection[str]) -> Expansion:
        key = key_of(variable)
        if key in given:
            raise InputError(f"{key} is the expansion variable, so it cannot have a value")
        if order is not None and (isinstance(order, bool) or not hasattr(order, "__index__")):
            raise InputError(f"the order must be an integer, not {order!r}")
        return cls(key, None if order is None else order.__index__())

    @classmethod
    def if_any(cls, variable: object, order: object, given: Collection[str]) -> Expansion | None:
        if variable is None and order is not None:
            raise InputError("--order goes with --series (in Python, an order needs series=)")
        return None if variable is None else cls.checked(variable, order, given)

    def ends_early(self) -> str:
        return f"a series stops before {self.variable}^{self.order}: its input determines no more"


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
        series = series_forms.expanded(scope, entry.node, *how)
        return series, series_forms.powers(series, how.order)
    except (Fault, GPLError) as error:
        raise _located(document, entry, error) from None


def all_missing(error: GPLError, missing: Iterable[str]) -> MissingError:
    """``error``, with every name that lacks a value."""
    listed = [brief(name, 200) for name in dict.fromkeys(missing)]
    names = f": {some_of(listed, _MOST_MISSING)}" if listed else ""
    return MissingError(f"{error}. Give a value with --at (in Python, at=) to each of{names}")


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
