"""SparseArray as nested lists: from rules for single positions, or in the form that Put writes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise

from gplmp.core.errors import LimitError
from gplmp.languages.definitions.evaluator import Evaluator, Steps
from gplmp.languages.tree import Apply, List, Node, Number, Refusal, Rule, is_named

_Position = tuple[int, ...]


class _NotUnderstoodError(Exception):
    pass


def _items(node: Node) -> tuple[Node, ...]:
    if not isinstance(node, List) or node.bracket != "{":
        raise _NotUnderstoodError
    return node.operands


def _integers(node: Node) -> _Position:
    """Those of a list, or a lone one."""
    found = []
    for item in node.operands if isinstance(node, List) else (node,):
        if not isinstance(item, Number) or (n := item.integer()) is None or n < 0:
            raise _NotUnderstoodError
        found.append(n)
    return tuple(found)


def _from_rules(rules: Node) -> dict[_Position, Node]:
    """As in Mathematica, the first rule for a position counts."""
    values: dict[_Position, Node] = {}
    for rule in (rules,) if isinstance(rules, Rule) else _items(rules):
        if not isinstance(rule, Rule) or rule.arrow != "->" or isinstance(rule.operands[1], List):
            raise _NotUnderstoodError
        values.setdefault(_integers(rule.operands[0]), rule.operands[1])
    return values


def _from_compressed_rows(data: Node, shape: _Position) -> dict[_Position, Node]:
    """``data`` is {1, {where each row starts, the other indices of each value}, the values}."""
    parts = _items(data)
    if len(parts) != 3 or _integers(parts[0]) != (1,) or len(_items(parts[1])) != 2:
        raise _NotUnderstoodError
    starts, indices = _integers(parts[1].operands[0]), _items(parts[1].operands[1])
    values = _items(parts[2])
    is_vector = len(shape) == 1
    if (
        not shape
        or len(starts) != (1 if is_vector else shape[0]) + 1
        or len(indices) != len(values)
    ):
        raise _NotUnderstoodError
    if starts[0] or starts[-1] != len(values) or list(starts) != sorted(starts):
        raise _NotUnderstoodError
    return {
        (() if is_vector else (row,)) + _integers(indices[k]): values[k]
        for row, (first, stop) in enumerate(pairwise(starts), 1)
        for k in range(first, stop)
    }


def _contents(arguments: Sequence[Node]) -> tuple[dict[_Position, Node], _Position]:
    if is_named(arguments[0], "Automatic") and len(arguments) == 4:
        shape = _integers(arguments[1])
        values = _from_compressed_rows(arguments[3], shape)
    elif len(arguments) < 4:
        values = _from_rules(arguments[0])
        largest = tuple(map(max, zip(*values, strict=False)))
        shape = _integers(arguments[1]) if arguments[1:] else largest
    else:
        raise _NotUnderstoodError
    for position in values:
        if len(position) != len(shape) or not all(
            0 < i <= n for i, n in zip(position, shape, strict=True)
        ):
            raise _NotUnderstoodError
    if not shape or not all(shape):
        raise _NotUnderstoodError
    return values, shape


def sparse_array(evaluator: Evaluator, node: Apply) -> Steps:
    arguments = yield from evaluator.each(node.arguments)
    if refusal := next((x for x in arguments if isinstance(x, Refusal)), None):
        return refusal
    forest, position = evaluator.forest, node.position
    try:
        values, shape = _contents(arguments)
    except _NotUnderstoodError:
        return Refusal(
            position,
            "gplmp reads SparseArray with rules such as {1, 2} -> x for positions within its "
            "dimensions, or as Put writes it. For any other form, apply Normal before you save it",
        )
    if math.prod(shape) > evaluator.most_values or len(shape) > 8:
        problem = f"an array is past the limit of {evaluator.most_values:,} values or 8 dimensions"
        return Refusal(position, LimitError(problem))
    default = arguments[2] if arguments[2:] else forest.fraction(position, 0)

    def part(start: _Position) -> Node:
        if len(start) == len(shape):
            return values.get(start, default)
        return forest.listed(position, [part((*start, i + 1)) for i in range(shape[len(start)])])

    return evaluator.within_limits(part(()))
