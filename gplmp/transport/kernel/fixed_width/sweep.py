"""Carries the values of a tree over one disc: ``transport/sweep.py``, compiled.

Each node's series comes from its parent's. :func:`cross` walks the tree, the functions before it
move one node's value, and ``bounds.py`` has what each step does to its error.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from gplmp.transport.kernel.fixed_width import bounds, trees
from gplmp.transport.kernel.fixed_width.fixed import (
    Fixed,
    Precision,
    fixed_in,
    put_fixed,
    size,
    times,
)
from gplmp.transport.kernel.fixed_width.series import Part, Ratio, Row, Sums, sum_row
from gplmp.transport.kernel.fixed_width.wide import (
    address_of,
    inlined,
    inner,
    is_zero,
    keep_out_of_line,
    load,
    power_of_two,
    size_of,
    store,
)
from gplmp.transport.kernel.layout import CENTRE, COMPLEX, SPARE_BITS, STAGES
from gplmp.transport.kernel.records import Chain, Route, Series, Tables


class Passage(NamedTuple):
    """How a chain passes a disc."""

    enters: bool
    leaves: bool
    #: The side of the letter at its centre.
    side: int
    #: +1 forward, and -1 backward.
    direction: int


@inner
def _first_term(series: Series, depth: int, part: int) -> int:
    """The address of the first term."""
    terms = series.terms
    return int(address_of(terms) + depth * terms.strides[0] + part * terms.strides[1])


@inner
def _part(series: Series, depth: int, part: int) -> Part:
    has_above = part + 2 < 2 * series.rows[depth - 1]
    return Part(
        _first_term(series, depth - 1, part),
        series.lengths[depth - 1, part],
        _first_term(series, depth, part + 2),
        series.lengths[depth, part + 2] if has_above else 0,
        _first_term(series, depth, part),
    )


@inner
def _keep(
    series: Series, depth: int, part: int, length: int, at_one: Any, at_minus_one: Any
) -> None:
    """Store the length and the sums of one part. Its constant is still 0."""
    series.lengths[depth, part] = length
    store(_first_term(series, depth, part), at_one - at_one)
    store(address_of(series.at_one) + part * size_of(at_one), at_one)
    if part < 2:
        store(address_of(series.at_minus_one) + part * size_of(at_one), at_minus_one)


@inner
def _has_terms(part: Part, kind: int) -> bool:
    """Whether this part gets any terms. If the letter is at the centre, the parent's constant gives
    none."""
    return part.parent_length > (1 if kind == CENTRE else 0) or part.above_length > 1


@inlined
def _integrate(zero: Any, series: Series, depth: int, r: Ratio, tables: Tables, stage: int) -> int:
    """The terms n >= 1 of the series at ``depth``. Returns the length of its longest row.

    The rows go from the top down. A complex r takes the two parts of a row together.
    """
    rows, capacity, longest = series.rows[depth - 1], series.terms.shape[2] - 2, 0
    for i in range(len(STAGES)):
        series.narrows_at[depth, i] = 1
    series.rows[depth], is_complex = rows, r.kind == COMPLEX
    together = 2 if is_complex else 1
    for part in range(2 * rows - together, -1, -together):
        re = _part(series, depth, part)
        im = _part(series, depth, part + 1) if is_complex else re
        length, re_sums, im_sums = 0, Sums(zero, zero, zero), Sums(zero, zero, zero)
        if _has_terms(re, r.kind) or _has_terms(im, r.kind):
            row = Row(re, im, r, address_of(tables.reciprocals), capacity)
            last, re_sums, im_sums = sum_row(zero, stage, row, series.narrows_at, depth)
            length = last + 1
        longest = max(longest, length)
        _keep(series, depth, part, length, re_sums.at_one, re_sums.at_minus_one)
        if is_complex:
            _keep(series, depth, part + 1, length, im_sums.at_one, im_sums.at_minus_one)
    return longest


@inner
def _raise_constants(zero: Any, series: Series, depth: int) -> None:
    """With the letter at the centre, the constant of row k integrates to that of row k + 1."""
    for part in range(2 * series.rows[depth - 1]):
        constant = load(_first_term(series, depth - 1, part), zero)
        if series.lengths[depth - 1, part] and not is_zero(constant):
            rows = series.rows[depth]
            if part + 2 >= 2 * rows:
                _keep(series, depth, 2 * rows, 0, zero, zero)
                _keep(series, depth, 2 * rows + 1, 0, zero, zero)
                series.rows[depth] = rows + 1
            total = address_of(series.at_one) + (part + 2) * size_of(zero)
            store(_first_term(series, depth, part + 2), constant)
            store(total, load(total, zero) + constant)
            series.lengths[depth, part + 2] = max(1, series.lengths[depth, part + 2])


@inner
def _fix_constant(series: Series, depth: int, value: Fixed, enters: bool) -> Fixed:
    """Choose the constant so that the series equals ``value`` at u = -1, where L = 0, or otherwise
    at the centre."""
    if enters:
        there = fixed_in(series.at_minus_one, 0, value.re)
        value = Fixed(value.re - there.re, value.im - there.im)
    store(_first_term(series, depth, 0), value.re)
    store(_first_term(series, depth, 1), value.im)
    series.lengths[depth, 0] = max(series.lengths[depth, 0], 0 if is_zero(value.re) else 1)
    series.lengths[depth, 1] = max(series.lengths[depth, 1], 0 if is_zero(value.im) else 1)
    return value


@inner
def _turned(z: Fixed, power: int, side: int, tables: Tables, precision: Precision) -> Fixed:
    """z L^power/power!, for L = side * i pi."""
    keep_out_of_line()
    step, point, is_short = size_of(z.re), precision.point, precision.limbs <= 2
    turn = load(address_of(tables.turns) + power * step, z.re) >> 8 * step - SPARE_BITS - point
    a, b = times(z.re, turn, point, is_short), times(z.im, turn, point, is_short)
    if power * side & 1:
        a, b = b - b - b, a
    return Fixed(a - a - a, b - b - b) if power * side & 2 else Fixed(a, b)


@inlined
def _read_off(
    series: Series,
    node: Any,
    constant: Fixed,
    passage: Passage,
    tables: Tables,
    precision: Precision,
) -> Any:
    """The value at u = 1, or at the centre if the path stays there, and its rounding."""
    value, lost, zero = constant, 0.0, constant.re - constant.re
    if passage.leaves:
        total = fixed_in(series.at_one, 0, zero)
        value = Fixed(value.re + total.re, value.im + total.im)
    # L has turned by pi if the path went around the centre, and else is 0.
    side = (passage.side if passage.leaves else node.side or 1) * passage.direction
    for k in range(1, series.rows[node.depth] if passage.enters else 0):
        if passage.leaves:
            row = fixed_in(series.at_one, k, zero)
        else:
            re = load(_first_term(series, node.depth, 2 * k), zero)
            row = Fixed(re, load(_first_term(series, node.depth, 2 * k + 1), zero))
        term = _turned(row, k, side, tables, precision)
        value = Fixed(value.re + term.re, value.im + term.im)
        lost += 3 * size(row) * power_of_two(-precision.point) + 2
    return value, lost


@inner
def cross(
    zero: Any,
    chain: Chain,
    route: Route,
    series: Series,
    passage: Passage,
    tables: Tables,
    precision: Precision,
) -> bool:
    """Move the values over one disc. Returns False if there are too few limbs, or too
    many terms."""
    keep_out_of_line()
    index = trees.following(chain.nodes, 0)
    while index:
        node, value = chain.nodes[index], fixed_in(chain.values, index, zero)
        depth, ratio = node.depth, route.ratios[node.spot]
        own, parent = series.bounds[depth], series.bounds[depth - 1]
        if not bounds.has_room(parent, node.size, precision.limbs):
            return False

        fraction = address_of(route.fractions) + 2 * node.spot * size_of(zero)
        r = Ratio(ratio.kind, fraction, ratio.re_whole, fraction + size_of(zero), ratio.im_whole)
        longest = _integrate(zero, series, depth, r, tables, precision.stage)
        if longest > series.terms.shape[2] - 2:
            return False
        if r.kind == CENTRE:
            _raise_constants(zero, series, depth)
            bounds.divide_at_centre(own, parent)
        else:
            bounds.divide(own, parent, ratio)
        rows = series.rows[depth]
        lost = bounds.rounding(precision.limbs, longest, rows, ratio.modulus, r.kind == CENTRE)
        bounds.integrate(own, parent, lost)

        constant = _fix_constant(series, depth, value, passage.enters)
        bounds.fix_constant(own, node.size, node.error, passage.enters)

        value, lost = _read_off(series, node, constant, passage, tables, precision)
        put_fixed(chain.values, index, value)
        node.size, node.error = size(value), bounds.error_of_value(own, passage.leaves) + lost
        index = trees.following(chain.nodes, index)
    return True
