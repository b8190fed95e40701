"""The text of a closed form."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from gplmp.expressions.expression import Expression
from gplmp.languages.tree import Call, Indexed, Number, Power, Product, Symbol
from gplmp.languages.writing import Writer


def as_factor(element: Expression) -> str:
    """As it was written if that means the same anywhere, and in brackets if it needs them."""
    node = element.entry.node
    text = element.document.standalone(node, element.entry.written)
    if ": " in text:  # An assignment cannot stand within a sum.
        text = Writer().write(node)
    is_factor = isinstance(node, Call | Symbol | Indexed | Power | Product)
    if isinstance(node, Number):
        is_factor = not (node.value.re and node.value.im)
    return text if is_factor and text[0] not in "+-" else f"({text})"


def _term(element: str, size: Fraction) -> str:
    if element == "1":
        return str(size)
    times = "" if size.numerator == 1 else f"{size.numerator}*"
    over = "" if size.denominator == 1 else f"/{size.denominator}"
    return f"{times}{element}{over}"


def sum_of(terms: Iterable[tuple[str, Fraction]]) -> str:
    text = ""
    for element, c in terms:
        if text:
            text += " - " if c < 0 else " + "
        elif c < 0:
            text = "-"
        text += _term(element, abs(c))
    return text or "0"
