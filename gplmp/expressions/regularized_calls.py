"""Decides which calls in a text are marked as regularised. See ``evaluation/regularization.py``."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from gplmp.evaluation.regularization import Ends, is_marked
from gplmp.functions.argument_forms import Value, operand
from gplmp.functions.laurent import Laurent, Operand
from gplmp.languages.tree import Call, List, Node, Number
from gplmp.numbers.drift import Sided
from gplmp.numbers.exact import ZERO
from gplmp.numbers.number import Regularized

#: In the systems that use these names, PolyLog[1, 1] and Zeta[1] are infinite.
_NEVER_REGULARIZED = ("PolyLog", "polylog", "Zeta")


def diverges_elsewhere(call: Call, ends: Ends) -> bool:
    return ends.leading > 0 and call.opening[:-1] in _NEVER_REGULARIZED


def _computed(nodes: Sequence[Node], values: Sequence[Value]) -> Iterator[Sided]:
    """The arguments, and the elements of lists among them, that are not written as numerals."""
    for node, value in zip(nodes, values, strict=True):
        if isinstance(value, list):
            inner = node.operands if isinstance(node, List) else [node] * len(value)
            yield from _computed(inner, value)
        elif isinstance(value, Sided) and not isinstance(node, Number):
            yield value


def may_be_due_to_a_variable(call: Call, arguments: Sequence[Value], ends: Ends) -> bool:
    """A quick test, which the trailing zeros of G(x, 0; y) fail."""
    for x in _computed(call.operands, arguments):
        if ends.leading or any([x.value is zero.value for zero in ends.trailing]):
            return True
    return False


def holds_a_mark(values: Iterable[Value]) -> bool:
    for x in values:
        if isinstance(x, Sided):
            if is_marked(x.value):
                return True
        elif holds_a_mark(x.terms if isinstance(x, Laurent) else x):
            return True
    return False


def marked(value: Value) -> Value:
    """In a series, the coefficients have their own marks, unless none is left."""
    if isinstance(value, Laurent) and value.is_nil():
        return value.constant(Sided(Regularized(ZERO)))
    if isinstance(value, Sided) and not is_marked(value.value):
        return value._replace(value=Regularized(value.value))
    return value


def marked_throughout(value: Value) -> Value:
    """A polylogarithm that is regularised at every value of the expansion variable."""
    if not isinstance(value, Laurent) or value.is_nil():
        return marked(value)
    marked_terms = [operand(marked_throughout(term)) for term in value.terms]
    return value.with_terms(marked_terms, value.traits)


def as_coefficient_of(series: Laurent, term: Operand) -> Operand:
    """One that is exactly 0 may be 0 times a regularised value, so it shares the series' mark."""
    if isinstance(term, Sided) and term.value == ZERO and holds_a_mark(series.terms):
        return term._replace(value=Regularized(ZERO))
    return term
