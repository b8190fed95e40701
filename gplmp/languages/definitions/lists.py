"""Operations that go over lists element by element, and the parts of a list."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from gplmp.languages.forest import Forest
from gplmp.languages.tree import List, Node, Number, Refusal, Rule, signature


def _keys(association: List) -> list[str]:
    return [signature(x.operands[0]) for x in association.operands if isinstance(x, Rule)]


def threaded(
    forest: Forest, operands: Sequence[Node], build: Callable[[Sequence[Node]], Node]
) -> Node:
    """``build(operands)``, or the list of those of their elements. A rule keeps its label."""
    lists = [x for x in operands if isinstance(x, List)]
    if not lists:
        rule = next((x for x in operands if isinstance(x, Rule)), None)
        if rule is None:
            return build(operands)
        values = [x.operands[1] if isinstance(x, Rule) else x for x in operands]
        return forest.rebuilt(rule, [rule.operands[0], threaded(forest, values, build)])
    first = lists[0]
    for other in lists[1:]:
        if len(other.operands) != len(first.operands):
            return Refusal(other.position, "the lists have unequal lengths")
        if "<|" in (first.bracket, other.bracket) and _keys(first) != _keys(other):
            return Refusal(other.position, "the associations have different keys")
    elements = [
        threaded(forest, [x.operands[i] if isinstance(x, List) else x for x in operands], build)
        for i in range(len(first.operands))
    ]
    return forest.rebuilt(first, elements)


def leaves(nodes: Sequence[Node]) -> list[Node]:
    """The nodes, with the elements of each list in its place."""
    return [x for node in nodes for x in (leaves(node.operands) if type(node) is List else [node])]


def looked_up(association: List, key: Node) -> Node:
    for item in reversed(association.operands):
        if not isinstance(item, Rule):
            return item if isinstance(item, Refusal) else Refusal(item.position, "this is no rule")
        if signature(item.operands[0]) == signature(key):
            return item.operands[1]
    return Refusal(key.position, "the list has no such part")


def part(whole: Node, index: Node) -> Node:
    """The element at a place that counts from 1, or from the end if negative; or under a key."""
    for node in (whole, index):
        if isinstance(node, Refusal):
            return node
    if not isinstance(whole, List):
        return Refusal(index.position, "only a list has parts")
    is_association = whole.bracket == "<|"
    if is_association and not isinstance(index, Number):
        return looked_up(whole, index)
    place = index.integer() if isinstance(index, Number) else None
    if not place or abs(place) > len(whole.operands):
        return Refusal(index.position, "the list has no such part")
    if is_association and len(set(_keys(whole))) < len(whole.operands):
        return Refusal(index.position, "an association has a key twice")
    # What is not understood may stand for several elements, or for none.
    passed = whole.operands[:place] if place > 0 else whole.operands[place:]
    if refusal := next((x for x in passed if isinstance(x, Refusal)), None):
        return refusal
    item = passed[-1] if place > 0 else passed[0]
    return item.operands[1] if is_association else item


def element(whole: List, indices: Sequence[Node], node: Node) -> Node:
    """a["key"] for an association, and a[1] for a list in square brackets."""
    value: Node = whole
    for index in indices:
        if isinstance(value, List) and value.bracket == "<|":
            value = looked_up(value, index)
        elif isinstance(value, List) and value.bracket == "{":
            return Refusal(node.position, "the list has no such part")
        else:
            value = part(value, index)
    return value
