"""The forms of an equation on one disc, as fixed-point series with a proven error.

A form f(t) dt is stored as the function w(u) for which it equals w(u) du/u. This is a power series,
as the form has at most a simple pole at the centre. The norm of a series is the sum of the moduli
of its coefficients. Cauchy's estimate on a larger circle bounds the terms that are left out.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from flint import acb, acb_poly, acb_series, arb
from gmpy2 import mpz

from gplmp.equations.algebraic import Element
from gplmp.equations.arb_balls import float_above, log2_above, power_of_two, radius, to_fixed
from gplmp.equations.neighbourhood import Neighbourhood
from gplmp.equations.singular_points import SingularPoint, SingularPoints
from gplmp.numbers.ball import UnresolvedError

#: Cauchy's circle goes this part of the way to the nearest singular point of a form.
_SHARE = 31 / 32
#: And it is at most this many times larger than the disc.
_WIDEST = 2.0**24


class LocalForm(NamedTuple):
    """The coefficients of a form over an integer divisor, times 2^point."""

    re: list[mpz]
    im: list[mpz]
    #: Bounds on the norm of the true series and on that of its error, in the same units.
    norm: int
    error: int


def without_trailing_zeros(terms: list[mpz]) -> list[mpz]:
    while terms and not terms[-1]:
        terms.pop()
    return terms


def terms_needed(bound: arb, reach: float, point: int) -> int:
    """For a series that is at most ``bound`` on the circle |u| = reach, the terms from this one on
    add up to less than 2^-point."""
    bits = log2_above(bound) + point - math.log2(1 - 1 / reach)
    return max(1, math.ceil(bits / math.log2(reach)) + 1)


def rounded(terms: list[acb], point: int) -> LocalForm:
    """The first terms of a series in fixed point. The others add up to less than one unit."""
    # A ball that holds all possible sums of the terms is as wide as all their balls together.
    if not radius(acb_poly(terms)(acb(1))) < power_of_two(-point):
        raise UnresolvedError
    re, im = (
        [] if all([x.is_zero() for x in part]) else [to_fixed(x, point) for x in part]
        for part in ([z.real for z in terms], [z.imag for z in terms])
    )
    error = len(terms) + 2
    norm = int(sum(map(abs, re)) + sum(map(abs, im))) + error
    return LocalForm(without_trailing_zeros(re), without_trailing_zeros(im), norm, error)


class _Circle(NamedTuple):
    """Cauchy's circle |u| = reach for one form."""

    reach: float
    #: A lower bound there on the modulus of its denominator, over that of the leading term.
    floor: arb


def _circle(
    poles: dict[str, int], branchings: set[str], nearness: dict[str, list[float]], power: int
) -> _Circle:
    nearest = max([1 / _WIDEST, *(x for key in (*poles, *branchings) for x in nearness[key])])
    if nearest > _SHARE**2:
        raise UnresolvedError
    reach = (_SHARE / nearest) ** (1 / power)
    floor, reach_in_t = arb(1), arb(reach) ** power
    for key, count in poles.items():
        for ratio in nearness[key]:
            floor *= (1 - reach_in_t * ratio) ** count
    return _Circle(reach, floor)


def _expanded(
    near: Neighbourhood, form: Element, circle: _Circle, divisor: int, point: int
) -> LocalForm:
    """w = power * step * u^power * numerator/denominator, and the denominator starts at u^below."""
    below = near.order_of_polynomial(form.denominator)
    denominator = near.shifted(form.denominator).coeffs()[below:]
    factor = near.step * near.power / divisor
    parts, reach = near.numerator_parts(form), arb(circle.reach)
    bound = factor * near.bound(parts, reach) * reach ** (near.power - below)
    count = terms_needed(bound / (denominator[0].abs_lower() * circle.floor), circle.reach, point)
    # With no higher pole, the numerator's terms that are dropped here are exactly 0.
    dropped, leading_zeros = max(0, below - near.power), max(0, near.power - below)
    numerator = near.series(parts, count + dropped)
    if dropped:
        numerator = acb_series(numerator.coeffs()[dropped:], prec=count)
    quotient = numerator * factor * acb_series(denominator, prec=count).inv()
    return rounded([*[acb(0)] * leading_zeros, *quotient.coeffs()], point)


def local_forms(
    near: Neighbourhood,
    centre: SingularPoint | None,
    singular: SingularPoints,
    forms: Sequence[Element],
    divisors: Sequence[int],
    point: int,
) -> list[LocalForm]:
    """Each form over its divisor. None has a pole of higher order at the ``centre``."""
    nearness = {
        key: [float_above(near.step / (x.ball - near.centre)) for x in zeros if x is not centre]
        for key, zeros in singular.zeros.items()
    }
    expanded = []
    for k, form in enumerate(forms):
        circle = _circle(singular.poles[k], singular.branchings[k], nearness, near.power)
        expanded.append(_expanded(near, form, circle, divisors[k], point))
    return expanded
