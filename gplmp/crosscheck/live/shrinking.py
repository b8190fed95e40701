"""From a failing case to a smaller one: a lower weight first, then simpler numbers."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from gplmp.cases.case import Case, exact_of
from gplmp.expressions.python_values import inum
from gplmp.numbers.decimals import to_bits
from gplmp.numbers.exact import ONE, ZERO, Exact, I, rational

_SIMPLE = (ZERO, ONE, -ONE, rational(2), rational(1, 2), rational(-1, 2), I)


def _intricacy(z: Exact) -> int:
    """Its bits. A complex number counts for more than a real one, and that for more than 0."""
    if not z:
        return z.height()
    return z.height() + (1 if z.is_real else 3)


def _size(case: Case) -> tuple[int, int]:
    return case.weight, sum(_intricacy(exact_of(z)) for z in (*case.letters, case.y))


def _simpler(z: Exact) -> Iterator[Exact]:
    yield from _SIMPLE
    yield Exact(z.re)
    for bits in (1, 3, 6, 12, 24):
        yield to_bits(z, bits)


def _neighbours(case: Case) -> Iterator[Case]:
    letters, y = case.letters, exact_of(case.y)
    if case.weight > 3:
        yield Case(letters[: case.weight // 2], case.y)
        yield Case(letters[case.weight // 2 :], case.y)
    for i in range(case.weight if case.weight > 1 else 0):
        yield Case(letters[:i] + letters[i + 1 :], case.y)
    yield Case(tuple(inum(exact_of(z) / y, z.i0) for z in letters), inum(ONE))
    for old in dict.fromkeys([*map(exact_of, letters), y]):
        for new in _simpler(old):  # Equal numbers change together: their equality may be the cause.
            *word, argument = (
                inum(new, z.i0) if exact_of(z) == old else z for z in (*letters, case.y)
            )
            if exact_of(argument):
                yield Case(tuple(word), argument)


def shrink(case: Case, fails: Callable[[Case], bool], bits: int | None) -> Case:
    """A case that ``fails``, and whose simpler neighbours, rounded to ``bits``, do not."""
    tried = {case}
    while True:
        for neighbour in _neighbours(case):
            smaller = neighbour.rounded(bits)
            if smaller not in tried and _size(smaller) < _size(case) and not smaller.is_pinched():
                tried.add(smaller)
                if fails(smaller):
                    case = smaller
                    break
        else:
            return case
