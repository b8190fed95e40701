"""Words that end alike share the work on their common suffix."""

from __future__ import annotations

from collections.abc import Iterable

#: A word as indices into an alphabet, from the innermost integration outward.
Spelling = tuple[int, ...]


class Tree:
    """The suffixes of some words. Node 0 is the empty word; the others follow depth first."""

    def __init__(self, spellings: Iterable[Spelling]) -> None:
        self.parent = [0]
        self.letter = [-1]
        self.depth = [0]
        #: For each node the last of its children, or 0 for a leaf.
        self.last_child = [0]
        #: For each word the nodes of its suffixes, shortest first.
        self.chains: dict[Spelling, list[int]] = {}
        chain = [0]
        for spelling in sorted(spellings):
            shared = 1
            for letter, node in zip(spelling, chain[1:], strict=False):
                if self.letter[node] != letter:
                    break
                shared += 1
            chain = chain[:shared]
            for letter in spelling[shared - 1 :]:
                self.last_child[chain[-1]] = len(self.parent)
                self.parent.append(chain[-1])
                self.depth.append(len(chain))
                chain.append(len(self.letter))
                self.letter.append(letter)
                self.last_child.append(0)
            self.chains[spelling] = chain

    def __len__(self) -> int:
        return len(self.parent)
