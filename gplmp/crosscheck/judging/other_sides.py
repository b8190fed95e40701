"""The cases that differ from one only in their sides, as another convention would have them."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from gplmp.cases.case import Case, exact_of
from gplmp.expressions.python_values import inum
from gplmp.numbers.exact import Exact

#: A letter this many roundings from the path, or fewer, may be on it for the program.
_ROUNDINGS = 8


def within_rounding(case: Case, bits: int) -> dict[int, inum]:
    """The letters that are a rounding off the path, and a y as near its cut, each put on it."""
    y, moved = exact_of(case.y), {}
    for i, z in enumerate(case.letters if y else ()):
        a = exact_of(z) / y
        if a.im and 0 < a.re < 1 and abs(a.im) * 2**bits <= _ROUNDINGS * a.re:
            moved[i] = inum(Exact(a.re) * y, 1 if (a.im > 0) == (y.re >= 0) else -1)
    ends_in_zero = case.letters and not exact_of(case.letters[-1])
    if ends_in_zero and y.im and not moved and abs(y.im) * 2**bits <= -_ROUNDINGS * y.re:
        moved[case.weight] = inum(Exact(y.re), 1 if y.im > 0 else -1)
    return moved


def flips(case: Case, bits: int) -> Iterator[Case]:
    """The case with sides flipped: all of them, and then a few at a time."""
    moved = within_rounding(case, bits)
    numbers = [moved.get(i, z) for i, z in enumerate((*case.letters, case.y))]
    case = Case(tuple(numbers[:-1]), numbers[-1])
    places = [i for i, z in enumerate(case.letters) if case.on_path(z)]
    if case.y_on_cut():
        places.append(case.weight)
    sizes = [len(places), *range(1, len(places))] if places else []
    for chosen in (c for size in sizes for c in combinations(places, size)):
        *letters, y = (inum(z.c, -z.i0) if i in chosen else z for i, z in enumerate(numbers))
        yield Case(tuple(letters), y)
