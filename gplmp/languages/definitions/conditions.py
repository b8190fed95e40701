"""Comparisons, and choices between two values."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from typing import Any

from gplmp.languages.definitions import lists
from gplmp.languages.forest import Forest
from gplmp.languages.spellings import is_word
from gplmp.languages.tree import Choice, Comparison, List, Node, Number, Refusal, Rule, Symbol

#: Each comparison, as a test of two numbers.
TESTS: dict[str, Callable[[Any, Any], bool]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def truth(forest: Forest, position: int, holds: bool) -> Symbol:
    return forest.symbol(position, "True" if holds else "False")


def compared(forest: Forest, node: Comparison, left: Node, right: Node) -> Node:
    """True or False if the two sides tell at once, and else the comparison."""
    test, is_equation = TESTS[node.operator], node.operator in ("==", "!=")
    if isinstance(left, Number) and isinstance(right, Number):
        if is_equation:
            return truth(forest, node.position, test(left.value, right.value))
        if left.value.is_real and right.value.is_real:
            return truth(forest, node.position, test(left.value.re, right.value.re))
    if isinstance(left, Symbol) and isinstance(right, Symbol):
        if is_equation and is_word(left) and is_word(right):
            return truth(forest, node.position, test(left.name, right.name))
    return forest.rebuilt(node, [left, right])


def is_condition(node: Node) -> bool:
    """Whether its value is True or False."""
    while isinstance(node, Choice):
        node = node.operands[2 if isinstance(node.operands[1], Refusal) else 1]
    return isinstance(node, Comparison) or (
        isinstance(node, Symbol) and node.name in ("True", "False")
    )


def as_condition(forest: Forest, value: Node) -> Node:
    if isinstance(value, Rule) and value.arrow == "==":
        return compared(forest, Comparison(value.position, (), "=="), *value.operands)
    if isinstance(value, Refusal) or is_condition(value):
        return value
    return Refusal(value.position, "a condition must be a comparison of numbers")


def as_rules(value: Node) -> Node:
    """An equation, or a list of them, as the rules that ginsh's subs takes them for."""
    if isinstance(value, List):
        return List(value.position, tuple(map(as_rules, value.operands)))
    if isinstance(value, Rule) or (isinstance(value, Comparison) and value.operator == "=="):
        return Rule(value.position, value.operands, "->", None, None)
    return value


def chosen(
    forest: Forest,
    condition: Node,
    then: Node,
    otherwise: Node,
    versions: tuple[tuple[str, int], ...],
) -> Node:
    """A choice between two lists is a list of choices."""

    def choice(branches: Sequence[Node]) -> Node:
        return Choice(condition.position, (condition, *branches), versions)

    if _have_one_shape(then, otherwise):
        return lists.threaded(forest, [then, otherwise], choice)
    return Refusal(condition.position, "the branches of a choice are lists of different shapes")


def _have_one_shape(a: Node, b: Node) -> bool:
    if isinstance(a, Refusal) or isinstance(b, Refusal):
        return True
    if isinstance(a, List) and isinstance(b, List):
        return len(a.operands) == len(b.operands) and all(
            map(_have_one_shape, a.operands, b.operands)
        )
    if isinstance(a, Rule) and isinstance(b, Rule):
        return a.operands[0] is b.operands[0] and _have_one_shape(a.operands[1], b.operands[1])
    return not isinstance(a, List | Rule) and not isinstance(b, List | Rule)
