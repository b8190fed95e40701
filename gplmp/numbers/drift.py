"""Infinitesimals: how a number moves with each i0 that went into it, and which side that is.

Each i0 is an infinitesimal e > 0 of its own, of unknown size beside the others. A number is its
value plus a slope times each e, to first order. Its side of a line is known only if every e pushes
it the same way. A slope along the line leaves the side to higher orders, so it is unknown, unless
the number is known to move along that line *exactly*, as the real part of anything does.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from gplmp.core.errors import InputError
from gplmp.numbers import arithmetic as ar
from gplmp.numbers.exact import Exact, I
from gplmp.numbers.judge import Judge
from gplmp.numbers.number import Number, Product, Sum

#: The side of a number whose infinitesimals do not fix it.
UNKNOWN = 2

#: The axis that a number stays on exactly as it moves, if there is one.
FREE, REAL, IMAGINARY = range(3)

# If a number has more infinitesimals than this, they are merged into one of unknown origin.
_MOST_SOURCES = 32
_ANY = 0
_sources = itertools.count(1)


class Term(NamedTuple):
    """What one infinitesimal does to a number."""

    source: int
    #: The derivative, or None if it is not known.
    slope: Number | None
    axis: int = FREE


Drift = tuple[Term, ...]


class Sided(NamedTuple):
    value: Number
    drift: Drift = ()
    #: The side of this number as a letter, if neither it nor y has an i0. 0 means the caller's
    #: default.
    default: int = 0


def literal(value: Number, side: int) -> Sided:
    """``value + side*i0``, with an infinitesimal of its own."""
    return Sided(value, (Term(next(_sources), I if side > 0 else -I, IMAGINARY),))


def merged(terms: Sequence[Term]) -> Drift:
    """The drift of a sum."""
    if len(terms) < 2:
        return tuple(terms)
    by_source: dict[int, list[Term]] = {}
    for term in terms:
        by_source.setdefault(term.source, []).append(term)
    if len(by_source) > _MOST_SOURCES:
        real = all(t.axis == REAL for alike in by_source.values() for t in alike)
        return (Term(_ANY, None, REAL if real else FREE),)
    return tuple(alike[0] if len(alike) == 1 else _total(alike) for alike in by_source.values())


def _total(terms: list[Term]) -> Term:
    slopes = tuple(t.slope for t in terms if t.slope is not None)
    axes = {t.axis for t in terms}
    slope = Sum(slopes, False) if len(slopes) == len(terms) else None
    return Term(terms[0].source, slope, axes.pop() if len(axes) == 1 else FREE)


def scaled(drift: Drift, factor: Number, linear: bool = False) -> Drift:
    """The drift of f(x), where f is analytic at x, with the derivative ``factor``.

    If ``factor`` is real by construction, f must keep real steps real. Slopes are left as
    formulas, so they cost nothing unless a side is asked for.
    """
    preserved = ((REAL, IMAGINARY) if linear else (REAL,)) if factor.is_real else ()
    return tuple(
        Term(
            source,
            None if slope is None else Product((slope, factor), False),
            axis if axis in preserved else FREE,
        )
        for source, slope, axis in drift
    )


def opaque(value: Number, inputs: Iterable[Sided], axis: int = FREE) -> Sided:
    """The result of an operation whose derivative is not known. This is the default for every
    operation."""
    terms = [Term(t.source, None, axis) for x in inputs for t in x.drift]
    return Sided(value, merged(terms))


def known(side: int) -> int:
    if side == UNKNOWN:
        raise InputError(
            "the side of a number on a branch cut does not follow from the i0 terms in it. "
            "Write the number first and one +i0 or -i0 after it."
        )
    return side


def _agreed(signs: Sequence[int]) -> int:
    """The side on which all of ``signs`` agree, or 0 if the list is empty."""
    distinct = set(signs)
    return UNKNOWN if len(distinct) > 1 or 0 in distinct else distinct.pop() if distinct else 0


def _push(slope: Number | None, judge: Judge) -> int:
    return 0 if slope is None else judge.sign(ar.imaginary_part(slope))


def leaves_axis(x: Sided) -> bool:
    return any(term.axis != REAL for term in x.drift)


def side(x: Sided, judge: Judge) -> int:
    """The side of the real axis that ``x`` moves to: +1, -1, 0 for neither, or UNKNOWN."""
    return _agreed([_push(t.slope, judge) for t in x.drift if t.axis != REAL]) if x.drift else 0


def _push_across(term: Term, y: Number, judge: Judge) -> int:
    """The sign of Im(slope/y). Along an imaginary y, a written i0 keeps its sign by convention."""
    if term.slope is None:
        return 0
    if isinstance(term.slope, Exact) and isinstance(y, Exact):
        turned: Number = term.slope * y.conjugate()
    else:
        turned = Product((term.slope, ar.conjugate(y)), False)
    return _push(turned, judge) or (_push(term.slope, judge) if term.axis == IMAGINARY else 0)


def side_of_path(z: Sided, y: Sided, judge: Judge) -> int:
    """The side that z/y moves to, for a letter z between 0 and y.

    The letter's own infinitesimals decide. One that is in y as well moves both.
    """
    own, others = ([t for t in x.drift if t.axis != REAL or not y.value.is_real] for x in (z, y))
    if not own:
        return _agreed([-_push_across(t, y.value, judge) for t in others])
    in_y = {t.source: t for t in others}
    signs = []
    for term in own:
        if twin := in_y.get(term.source) or in_y.get(_ANY):
            ratio = ar.negate(ar.divide(z.value, y.value))
            term = _total([term, *scaled((twin,), ratio)])._replace(axis=FREE)
        signs.append(_push_across(term, y.value, judge))
    return _agreed(signs)
