"""Words over slots, sorted by their y into the arrays that the kernel takes."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain, count
from typing import NamedTuple

from gplmp.transport.kernel.records import Polylogs

#: The slots of y's two parts, and its side on the negative axis.
End = tuple[int, int, int]
#: The slots of a letter's two parts, its side, and whether that is a default.
PlacedLetter = tuple[int, int, int, bool]


class PlacedWord(NamedTuple):
    y: End
    letters: list[PlacedLetter]
    #: The slots for the two parts of its value.
    value: tuple[int, int]


def polylogs_of(words: Iterable[PlacedWord]) -> Polylogs:
    by_end: dict[End, list[PlacedWord]] = {}
    for word in words:
        by_end.setdefault(word.y, []).append(word)
    paths: list[tuple[int, ...]] = []
    letters: list[tuple[int, ...]] = []
    listed: list[tuple[int, ...]] = []
    spellings: list[int] = []
    for y, members in by_end.items():
        first_letter, first_word, start = len(letters), len(listed), len(spellings)
        for word in members:
            listed.append((start, len(word.letters), *word.value))
            start += len(word.letters)
        spelt = list(chain.from_iterable([word.letters for word in members]))
        alphabet = dict(zip(dict.fromkeys(spelt), count(first_letter)))
        spellings += map(alphabet.__getitem__, spelt)
        letters += alphabet
        paths.append((*y, first_letter, len(letters), first_word, len(listed)))
    return Polylogs.of(paths, letters, listed, spellings)
