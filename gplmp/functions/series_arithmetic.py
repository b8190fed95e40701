"""Sums and products of what an expression can be: a number, or a series."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import reduce
from typing import cast

from gplmp.core.errors import InputError
from gplmp.functions.laurent import NIL, UNIT, Laurent, Operand, Reality, traits_as_coefficient
from gplmp.numbers import sides
from gplmp.numbers.drift import Sided
from gplmp.numbers.exact import Exact


def whole(x: Operand) -> int | None:
    """``x`` if it is an integer, exactly: no i0 moves it."""
    if isinstance(x, Sided) and isinstance(x.value, Exact) and not x.drift:
        return x.value.integer()
    return None


def _apart(
    operands: Sequence[Operand], series: list[Laurent]
) -> tuple[list[Operand], list[Laurent]]:
    """What counts as a coefficient, and the series of the highest rank, in equal steps."""
    if len(series) > 1:
        rank = max([x.rank for x in series])
        series = [x for x in series if x.rank == rank]
        if len(names := {x.variable for x in series}) > 1:
            raise InputError(f"series in {' and in '.join(sorted(names))} cannot be combined")
        if any([x.split == 2 for x in series]):
            series = [x.in_half_steps() for x in series]
    rank = series[0].rank
    return [x for x in operands if isinstance(x, Sided) or x.rank < rank], series


def _as_coefficient(x: Operand) -> Operand:
    """A series that is exactly 0 is the number 0, and so a constant polynomial is a number."""
    if isinstance(x, Sided):
        return x
    if x.is_nil():
        return NIL
    return x.terms[0] if x.is_logarithm and x.low == 0 and len(x.terms) == 1 else x


def add(*terms: Operand) -> Operand:
    series = [x for x in terms if type(x) is Laurent]
    if not series:
        return sides.add(cast(Sequence[Sided], terms))
    lower, series = _apart(terms, series)
    return sum_of_series([*series, series[0].constant(_as_coefficient(add(*lower)))])


def multiply(*factors: Operand) -> Operand:
    series = [x for x in factors if type(x) is Laurent]
    if not series:
        return sides.multiply(cast(Sequence[Sided], factors))
    lower, series = _apart(factors, series)
    product = reduce(product_of_series, series)
    return scaled(product, _as_coefficient(multiply(*lower))) if lower else product


def sum_of_series(series: Sequence[Laurent]) -> Laurent:
    """They have one variable and equal steps."""
    first, order = series[0], min([x.order for x in series])
    columns: dict[int, list[Operand]] = {}
    traits = None
    for x in series:
        traits = x.traits if traits is None else traits | x.traits
        for power, term in enumerate(x.terms, x.low):
            if power < order:
                columns.setdefault(power, []).append(term)
    sums = {power: _as_coefficient(add(*column)) for power, column in columns.items()}
    powers = [power for power, total in sums.items() if total != NIL]
    low = min(powers, default=0)
    count = min(max(powers, default=-1) - low + 1, first.most_terms + 1)
    terms = [sums.get(low + i, NIL) for i in range(count)]
    limit, degree = min([x.limit for x in series]), max([x.degree for x in series])
    return first.like(low, terms, order, limit, traits or first.traits, degree)


def _nil(x: Laurent) -> Laurent:
    return x.like(0, [], math.inf, math.inf, traits_as_coefficient(NIL), 0)


def scaled(x: Laurent, factor: Operand) -> Laurent:
    """``factor`` is a number, or a series of lower rank."""
    if factor == NIL:
        return _nil(x)
    terms = [
        factor if term is UNIT else _as_coefficient(multiply(term, factor)) for term in x.terms
    ]
    return x.with_terms(terms, x.traits | traits_as_coefficient(factor))


def dot(products: list[tuple[Operand, ...]]) -> Operand:
    """The sum of products of coefficients."""
    return _as_coefficient(add(*[multiply(*factors) for factors in products if NIL not in factors]))


def product_of_series(a: Laurent, b: Laurent) -> Laurent:
    """They have one variable and equal steps."""
    if a.is_nil() or b.is_nil():
        return _nil(a)
    low, order = a.low + b.low, min(a.order + b.low, b.order + a.low)
    m, n = len(a.terms), len(b.terms)
    if m + n - 1 > a.most_terms:
        order = min(order, low + a.most_terms)
    terms = [
        dot([(a.terms[i], b.terms[k - i]) for i in range(max(0, k - n + 1), min(k + 1, m))])
        for k in range(int(min(m + n - 1, order - low)))
    ]
    limit = min(a.limit + b.low, b.limit + a.low)
    return a.like(low, terms, order, limit, a.traits | b.traits, a.degree + b.degree)


def linear(function: Callable[[Sided], Sided], x: Operand) -> Operand:
    """A map that is linear over the reals, and takes real numbers to real ones."""
    if isinstance(x, Sided):
        return function(x)
    is_real = function in (sides.real_part, sides.imaginary_part)
    return x.mapped(function, Reality.STAYS if is_real else x.traits.reality)


def negate(x: Operand) -> Operand:
    if isinstance(x, Sided):
        return sides.negate(x)
    return x.with_terms([*map(negate, x.terms)], x.traits)


def subtract(a: Operand, b: Operand) -> Operand:
    return add(a, negate(b))
