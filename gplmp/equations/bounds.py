"""The error of a local solution, from its defects and the error that came in.

The error E_w of order w satisfies D E_w = sum of A_k w_k E_(w-1), plus the defect. So its bound
follows from that of the order below, by one product with M = sum of |A_k| ||w_k||. Bounds are
floats in the fixed point's units, and docs/equations-proof.md derives them.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from gplmp.core.errors import LimitError
from gplmp.equations.layers import Layer

#: One bound for each function of an order.
Bounds = list[float]

#: This covers the rounding of a sum of 2^30 positive floats.
_MARGIN = 1 + 2.0**-20


def rounded_up(bounds: Sequence[float]) -> Bounds:
    """Each bound is then 0 or at least 1, so that no product of the next step underflows."""
    if not math.isfinite(sum(bounds)):
        raise LimitError(
            "the bound on the error has grown past 10^300: the entries of the matrix are too "
            "large, or the order is too high"
        )
    return [x * _MARGIN + 1 if x else 0.0 for x in bounds]


def _sum(*terms: Sequence[float]) -> Bounds:
    return rounded_up([sum(column) for column in zip(*terms, strict=True)])


def _times(factor: float, bounds: Sequence[float]) -> Bounds:
    return [factor * x for x in bounds]


def along_path(
    layers: Sequence[Layer],
    norms: Sequence[float],
    entering: Sequence[Bounds],
    defects: Sequence[Bounds],
    length: float,
) -> list[Bounds]:
    """The errors at the end of a path of this ``length``, on which |form| <= its norm.

    ``defects`` bound the defect's modulus on the path, from order 1 on. After a distance s, the
    error of an order is at most the sum of c_j (s/length)^j, where ``terms`` are the c_j.
    """
    terms = [entering[0]]
    leaving = [entering[0]]
    for layer, errors, defect in zip(layers, entering[1:], defects, strict=True):
        slopes = [layer.majorant(norms, term) for term in terms]
        slopes[0] = _sum(slopes[0], defect)
        terms = [errors, *(rounded_up(_times(length / j, x)) for j, x in enumerate(slopes, 1))]
        leaving.append(_sum(*terms))
    return leaving


def by_level(
    layers: Sequence[Layer],
    norms: Sequence[float],
    given: Sequence[Bounds],
    defects: Sequence[Bounds],
    is_given_at_one: bool,
) -> list[list[Bounds]]:
    """For each order and each power of L, the norm of the error's series.

    The ``given`` errors are those of the constants f_(0,0), or those at u = 1, where L = 0.
    """
    orders = [[given[0]]]
    for layer, errors, defect in zip(layers, given[1:], defects, strict=True):
        sides = [_sum(layer.majorant(norms, level), defect) for level in orders[-1]]
        logarithmic = [_sum(*sides[level:]) for level in range(len(sides))]
        # The terms of f_0 after the first have the bound of f_1. They may move f_(0,0) too.
        first = _sum(errors, _times(2 if is_given_at_one else 1, logarithmic[0]))
        orders.append([first, *logarithmic])
    return orders
