"""The suffixes of a group's words, or their reversed prefixes, as a tree. Its root is node 0."""

from __future__ import annotations

from typing import Any

from gplmp.transport.kernel.fixed_width.wide import inner
from gplmp.transport.kernel.records import END, START, Polylogs

#: How a word is read into a tree. Mirrored, the letters 0 and 1 change places.
SUFFIXES, PREFIXES, MIRRORED_PREFIXES = range(3)


@inner
def child_of(nodes: Any, parent: int, spot: int, side: int) -> int:
    """The child with this letter, or 0 if there is none."""
    child: int = nodes[parent].child
    while child and (nodes[child].spot != spot or nodes[child].side != side):
        child = nodes[child].sibling
    return child


@inner
def plant(nodes: Any) -> int:
    """Start a tree with only its root. Returns the count of the nodes."""
    nodes[0].parent = nodes[0].child = nodes[0].sibling = nodes[0].depth = 0
    return 1


@inner
def grow(
    nodes: Any, count: int, ends: Any, polylogs: Polylogs, located: Any, chosen: Any, reading: int
) -> int:
    """Add the ``chosen`` words to ``count`` nodes, and note the node of each in ``ends``."""
    for i in range(len(chosen)):
        node, word = 0, polylogs.words[chosen[i]]
        for k in range(word.weight):
            place = word.weight - 1 - k if reading == SUFFIXES else k
            letter = located[polylogs.spellings[word.start + place]]
            spot = START + END - letter.spot if reading == MIRRORED_PREFIXES else letter.spot
            child = child_of(nodes, node, spot, letter.side)
            if not child:
                child, count = count, count + 1
                new = nodes[child]
                new.parent, new.child, new.sibling = node, 0, nodes[node].child
                new.depth, new.spot, new.side = k + 1, spot, letter.side
                nodes[node].child = child
            node = child
        ends[i] = node
    return count


@inner
def following(nodes: Any, node: int) -> int:
    """The next node of a walk that takes each parent before its children; 0 at its end."""
    if nodes[node].child:
        return int(nodes[node].child)
    while node and not nodes[node].sibling:
        node = nodes[node].parent
    return int(nodes[node].sibling)
