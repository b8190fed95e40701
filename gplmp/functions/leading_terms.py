"""How a series behaves as its variable goes to 0 from above: its first term, sign and side."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator

from gplmp.core.errors import InputError, UndefinedError, warn
from gplmp.functions.laurent import (
    NIL,
    Laurent,
    Operand,
    Reality,
    TooShallowError,
    numbers_in,
)
from gplmp.functions.series_arithmetic import add
from gplmp.numbers import arithmetic as ar
from gplmp.numbers import drift, sides
from gplmp.numbers.drift import REAL, UNKNOWN, Sided
from gplmp.numbers.exact import ZERO
from gplmp.numbers.judge import Judge

_UNKNOWN_TERMS = (
    "the unknown terms of a truncated series on a branch cut are taken to be real, but complex "
    "ones could put it on the other side. Add +i0 or -i0 to choose."
)
#: Up to this degree, a polynomial on a branch cut is written out to see whether it is real.
_MOST_DEGREE = 40


def require(x: Laurent, is_enough: bool, problem: str) -> None:
    """Unless enough of ``x`` is known, ask for more depth, or refuse if there is no more."""
    if not is_enough:
        raise TooShallowError(x.variable, problem) if x.order < x.limit else UndefinedError(problem)


def is_zero(x: Operand, judge: Judge) -> bool:
    """By the zero rule. A series must vanish in all its terms, also those that were not kept."""
    if isinstance(x, Sided):
        return judge.is_zero(x.value)
    x = without_zeros(x, judge)
    problem = (
        f"gplmp cannot tell whether a series in {x.variable} is 0: all the terms that it has "
        "computed vanish"
    )
    require(x, bool(x.terms) or x.is_nil(), problem)
    return not x.terms


def leading_zeros(x: Laurent, judge: Judge, below: float = math.inf) -> int:
    """How many of its first coefficients are 0, among the powers ``below``."""
    count = 0
    while count < min(below - x.low, len(x.terms)) and is_zero(x.terms[count], judge):
        count += 1
    return count


def without_zeros(x: Laurent, judge: Judge, below: float = math.inf) -> Laurent:
    """``x`` with no leading coefficient that is taken to be 0, among the powers ``below``."""
    count = leading_zeros(x, judge, below)
    terms = x.terms[count:]
    dropped = [number for term in x.terms[:count] for number in numbers_in(term)]
    if any(number.drift for number in dropped):
        # An i0 in a lower power moves the rest in a way that no term can hold.
        unknown = drift.opaque(ZERO, dropped)
        terms = [add(term, unknown) for term in terms]
    return x.like(x.low + count, terms, x.order, x.limit, x.traits, x.degree)


def _by_size(x: Operand, sign: int = 1) -> Iterator[tuple[Sided, int]]:
    """Its numbers from the largest term on, each with the sign of what it multiplies."""
    if isinstance(x, Sided):
        yield x, sign
    elif x.is_logarithm:
        for power in reversed(range(x.low, x.low + len(x.terms))):
            yield from _by_size(x[power], -sign if power % 2 else sign)
    else:
        for term in x.terms:
            yield from _by_size(term, sign)


def leading_number(x: Operand, judge: Judge) -> Sided:
    """The number that ``x`` is a positive multiple of, in the limit. It is 0 if ``x`` is."""
    if isinstance(x, Sided):
        return x
    if is_zero(x, judge):
        return NIL
    powers = range(x.low, x.low + len(x.terms))
    power = next(
        k for k in (powers[::-1] if x.is_logarithm else powers) if not is_zero(x[k], judge)
    )
    number = leading_number(x[power], judge)
    return sides.negate(number) if x.is_logarithm and power % 2 else number


def side_of_values(x: Operand, judge: Judge) -> int:
    """The sign of the first imaginary part among the terms that are kept, or 0 if there is none."""
    if isinstance(x, Sided):
        return judge.sign(ar.imaginary_part(x.value))
    if x.traits.reality:
        return 0
    powers = range(x.low, x.low + len(x.terms))
    for power in powers[::-1] if x.is_logarithm else powers:
        if side := side_of_values(term := x[power], judge):
            return -side if x.is_logarithm and power % 2 else side
        if isinstance(term, Laurent):  # Its later terms are larger than the next power's.
            require_real(term, Reality.VALUES)
    return 0


def side_of_drift(x: Operand, judge: Judge, sources: Collection[int] | None = None) -> int:
    """The side that its i0s move it to, or those among ``sources``. It may be 0 or UNKNOWN."""
    pushes: dict[int, int] = {}
    for number, sign in _by_size(x):
        for source, slope, axis in number.drift:
            if axis != REAL and not pushes.get(source) and (sources is None or source in sources):
                push = UNKNOWN if slope is None else sign * judge.sign(ar.imaginary_part(slope))
                pushes[source] = push
    found = set(pushes.values())
    return UNKNOWN if len(found) > 1 or 0 in found else sum(found)


def require_real(x: Laurent, reality: Reality) -> None:
    """The kept terms of ``x`` have this reality. Refuse unless the others must have it too."""
    if x.traits.reality < reality and x.order < math.inf:
        problem = (
            f"the side of a branch cut may depend on higher powers of {x.variable}: add +i0 or -i0"
        )
        if x.order < x.limit and x.degree <= _MOST_DEGREE * x.split:
            raise TooShallowError(x.variable, problem)
        raise InputError(problem)
    if x.limit < math.inf:
        warn([_UNKNOWN_TERMS])
