"""The data that Python hands to the compiled code. This module does not import Numba.

A *slot* names a real ball. One from 0 up is among the registers of a point, and one from -1 down is
among the constants.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

Array = np.ndarray[Any, Any]
Rows = Sequence[tuple[int, ...]]


def _record(integers: str, floats: str = "", kind: type = np.int64) -> np.dtype[Any]:
    fields: list[tuple[str, type]] = [(name, kind) for name in integers.split()]
    return np.dtype(fields + [(name, np.float64) for name in floats.split()], align=True)


# The arithmetic of a tape.

#: ``FROM_DOUBLE`` makes a ball of the double that Python has put in the slot's place for one.
ADD, SUBTRACT, MULTIPLY, INVERSE, SQRT, LOG, ANGLE, FROM_DOUBLE = range(8)
INSTRUCTION = _record("operation target a b", kind=np.int32)

#: What a ball may be. The answer for a ball is the sum of all that it leaves possible.
NEGATIVE, ZERO, POSITIVE, UNDEFINED = 1, 2, 4, 8

#: The slots of a value's two parts, and whether a ball that is exactly 0 counts as its result.
OUTPUT = _record("re im may_vanish")


# Its polylogarithms.

#: The slots of y, its side on the negative axis, and the ranges of its letters and words.
PATH = _record("re im side first_letter stop_letter first_word stop_word")
#: As a path's side: its letters are already divided by y, and its slots hold log y.
SCALED = 3
#: The slots of a letter, and its side. A default side is that of z, and any other that of z/y.
LETTER = _record("re im side is_default")
#: Where its letters start in the spellings, how many there are, and the slots for its value.
WORD = _record("start weight re im")


class Polylogs(NamedTuple):
    paths: Array
    letters: Array
    words: Array
    #: The words' letters, one word after the other.
    spellings: Array

    @classmethod
    def of(cls, paths: Rows, letters: Rows, words: Rows, spellings: Sequence[int]) -> Polylogs:
        listed = np.array(paths, PATH), np.array(letters, LETTER), np.array(words, WORD)
        return cls(*listed, np.array(spellings, np.int64))


class Tables(NamedTuple):
    #: 1/n as a fraction, and pi^k/k! with as many bits as there is room for.
    reciprocals: Array
    turns: Array
    #: Balls: log(k/64) from k = 32 to 64, atan(k/32) from k = 0 to 32, and 1/(2k + 1).
    logs: Array
    angles: Array
    odd_reciprocals: Array


# The room that the polylogarithms are computed in.

#: A place z/y. ``side`` is that of its letters in the present ``group``, or ``BOTH_SIDES``.
#: ``letter`` is one that is there, and ``far`` is about how far out it is, or 1 if it is close.
SPOT = _record("on_path is_real is_near letter group side", "far")
NOWHERE, START, END = -1, 0, 1
BOTH_SIDES = 2
#: A letter's spot, or NOWHERE if the balls do not tell, and its side, which is 0 off the path.
LOCATED = _record("spot side")
#: Words with the same letters near the path: their mask, their count and the first of them. A pool
#: has this record too, and its ``first`` is a class.
CLASS = _record("near count first next_class")
#: The letter's spot at the centre or -1, and whether the disc starts at u = -1 and ends at u = 1.
DISC = _record("spot enters leaves")
#: r for one spot on the present disc: the whole parts, and bounds on |r| and on its error.
RATIO = _record("kind re_whole im_whole", "modulus radius")
#: A suffix, or a reversed prefix, with bounds on its value and on that value's error.
NODE = _record("parent child sibling depth spot side", "size error")
#: The bounds on one series: see ``fixed_width/bounds.py``.
BOUNDS = _record("", "constants others constants_error others_error logs")


class Alphabet(NamedTuple):
    located: Array
    spots: Array
    #: Balls: the two parts of each spot.
    places: Array
    #: The spots of the present group, and those of them on the path, in their order.
    used: Array
    stops: Array


class Pools(NamedTuple):
    classes: Array
    pools: Array
    #: For each word, the next of its class.
    next_word: Array
    #: The words of the present group.
    chosen: Array


class Route(NamedTuple):
    discs: Array
    #: Balls: the centre and the step of each disc.
    extents: Array
    ratios: Array
    #: The two parts of each ratio, as fractions.
    fractions: Array


class Chain(NamedTuple):
    nodes: Array
    #: The two parts of each node's value.
    values: Array
    #: The node of each word of the group.
    ends: Array


class Series(NamedTuple):
    """For each depth, the series of the node that the walk is at. Row k has the parts 2k, 2k+1."""

    terms: Array
    rows: Array
    lengths: Array
    #: For each stage, the n from which the series fits the limbs of the next.
    narrows_at: Array
    bounds: Array
    #: For the latest series: each part's sum at u = 1, and the two of row 0 at u = -1.
    at_one: Array
    at_minus_one: Array


class Work(NamedTuple):
    alphabet: Alphabet
    pools: Pools
    route: Route
    forward: Chain
    backward: Chain
    series: Series
    #: The nodes of one word's suffixes.
    suffixes: Array
