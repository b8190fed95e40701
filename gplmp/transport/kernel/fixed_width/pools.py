"""Sorts the words of a path into groups that share a chain of discs. This decides only the speed.

Words with the same letters near the path form a class. A class joins a pool with more such letters
if that costs less than a chain of its own.
"""

from __future__ import annotations

from typing import Any

from gplmp.transport.kernel.fixed_width.wide import inner
from gplmp.transport.kernel.records import Alphabet, Polylogs, Pools

#: What a chain's disc costs, in units of one word on it.
_DISC_COST = 24
#: How many earlier classes are searched for a word's own, and how many pools are tried.
_MOST_CLASSES, _MOST_POOLS = 512, 32


@inner
def _bit_count(mask: int) -> int:
    count = 0
    while mask:
        mask, count = mask & (mask - 1), count + 1
    return count


@inner
def _cost(near: int, words: int) -> int:
    return (1 + 2 * _bit_count(near)) * (_DISC_COST + words)


@inner
def add_word(pools: Pools, count: int, polylogs: Polylogs, alphabet: Alphabet, index: int) -> int:
    """Put a word into one of the ``count`` classes, or into a new one. Returns their count."""
    word, near = polylogs.words[index], 0
    for k in range(word.start, word.start + word.weight):
        spot = alphabet.located[polylogs.spellings[k]].spot
        if alphabet.spots[spot].is_near:
            near |= 1 << spot % 62
    own = count
    for i in range(count - 1, max(-1, count - _MOST_CLASSES), -1):
        if pools.classes[i].near == near:
            own = i
            break
    found = pools.classes[own]
    if own == count:
        found.near, found.count, found.first = near, 0, -1
    pools.next_word[index], found.first = found.first, index
    found.count += 1
    return max(count, own + 1)


@inner
def _join_best(pools: Pools, count: int, joining: Any) -> int:
    """Returns the pool, which is a new one if it is ``count``."""
    best, least = count, _cost(joining.near, joining.count)
    for i in range(max(0, count - _MOST_POOLS), count):
        pool = pools.pools[i]
        extra = _cost(pool.near | joining.near, pool.count + joining.count)
        if extra - _cost(pool.near, pool.count) < least:
            best, least = i, extra - _cost(pool.near, pool.count)
    pool = pools.pools[best]
    if best == count:
        pool.near, pool.count, pool.first = 0, 0, -1
    pool.near |= joining.near
    pool.count += joining.count
    return best


@inner
def pooled(pools: Pools, classes: int) -> int:
    """Pool the classes, those with the most near letters first. Returns the count of the pools."""
    count = most = 0
    for i in range(classes):
        most = max(most, _bit_count(pools.classes[i].near))
    for letters in range(most, -1, -1):
        for i in range(classes):
            joining = pools.classes[i]
            if _bit_count(joining.near) == letters:
                best = _join_best(pools, count, joining)
                joining.next_class, pools.pools[best].first = pools.pools[best].first, i
                count = max(count, best + 1)
    return count


@inner
def choose(pools: Pools, pool: int) -> int:
    """Make the words of one pool the chosen ones. Returns their count."""
    count, member = 0, pools.pools[pool].first
    while member >= 0:
        word = pools.classes[member].first
        while word >= 0:
            pools.chosen[count], count, word = word, count + 1, pools.next_word[word]
        member = pools.classes[member].next_class
    return count
