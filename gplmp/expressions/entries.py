"""The formula, or the series, of one value of a text. An error gets its place in the text."""

from __future__ import annotations

from gplmp.core.errors import GPLError, InputError
from gplmp.expressions.expanding import Expanded
from gplmp.expressions.from_sympy import is_sympy
from gplmp.expressions.missing_names import require_same_spelling_in
from gplmp.expressions.python_values import At, keyed, text_of
from gplmp.expressions.scope import Scope
from gplmp.expressions.terms import Expansion
from gplmp.functions.argument_forms import operand
from gplmp.functions.laurent import Laurent, TooShallowError
from gplmp.languages.document import Document, Entry
from gplmp.languages.forest import Forest
from gplmp.languages.single_values import value_of
from gplmp.languages.source import Fault
from gplmp.languages.template import depending_on
from gplmp.languages.tree import Indexed, Node, Symbol
from gplmp.numbers.number import Number


def _located(document: Document, entry: Entry, error: GPLError | Fault) -> GPLError:
    if not isinstance(error, Fault):
        return document.error(Fault(error, entry.position))
    return document.error(document.within(entry, error))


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


def series_of(scope: Scope, document: Document, entry: Entry, how: Expansion) -> Expanded:
    try:
        return scope.expanded(entry.node, how)
    except TooShallowError as error:
        raise _located(document, entry, InputError(error.problem)) from None
    except (Fault, GPLError) as error:
        raise _located(document, entry, error) from None


def with_series_values(entries: list[Entry], at: At, how: Expansion) -> tuple[list[Entry], At]:
    """Put in those values of ``at`` that use an expansion variable, and return the others."""
    given = keyed(at)
    forest = Forest()
    values: dict[str, Node] = {}

    def with_values(node: Node) -> Node:
        if isinstance(node, Indexed):
            return values.get(node.key, node)
        return values.get(node.name, node) if isinstance(node, Symbol) else node

    texts = {key: text_of(x) if is_sympy(x) else x for key, x in given.items()}
    for key, text in depending_on(how.variables, texts).items():
        try:
            values[key] = forest.mapped(value_of(text)[0], with_values)
        except Fault as fault:
            raise InputError(f"the value of {key}: {fault.error}") from None
    if values:
        entries = [x._replace(node=forest.mapped(x.node, with_values)) for x in entries]
    require_same_spelling_in((x.node for x in entries), how.variable, (*given, *how.variables))
    return entries, {key: value for key, value in given.items() if key not in values}
