"""The two ends of a group's chains: the values that they start with, and the join."""

from __future__ import annotations

import math
from typing import Any

from gplmp.transport.kernel.fixed_width import balls, trees
from gplmp.transport.kernel.fixed_width.balls import Real
from gplmp.transport.kernel.fixed_width.fixed import (
    Fixed,
    Precision,
    complex_times,
    fixed_in,
    put_fixed,
    size,
)
from gplmp.transport.kernel.fixed_width.wide import (
    address_of,
    inner,
    keep_out_of_line,
    load,
    power_of_two,
    scaled,
    size_of,
    store,
)
from gplmp.transport.kernel.layout import SPARE_BITS, STAGES
from gplmp.transport.kernel.records import Chain, Series, Tables


@inner
def start(zero: Any, chain: Chain, count: int, series: Series, point: int) -> None:
    """The empty word is 1, on every disc. Each of the other nodes starts as 0."""
    for node in range(count):
        put_fixed(chain.values, node, Fixed(zero, zero))
        chain.nodes[node].size = chain.nodes[node].error = 0.0
    one = (zero + 1) << point
    put_fixed(chain.values, 0, Fixed(one, zero))
    store(address_of(series.terms), one)
    series.rows[0], series.lengths[0, 0], series.lengths[0, 1] = 1, 1, 0
    for stage in range(len(STAGES)):
        series.narrows_at[0, stage] = 1
    root = series.bounds[0]
    root.constants = chain.nodes[0].size = power_of_two(point)
    root.others = root.constants_error = root.others_error = root.logs = 0.0


@inner
def start_powers(chain: Chain, spot: int, re: Real, im: Real, tables: Tables, point: int) -> bool:
    """Start each word that has only the letter ``spot`` as log^k/k!, with the given logarithm."""
    keep_out_of_line()
    step, unit = size_of(re.mantissa), power_of_two(-point)
    largest = power_of_two(8 * step - SPARE_BITS)
    if not (balls.upper(re) + balls.upper(im)) / unit < largest:
        return False
    log = Fixed(balls.to_fixed(re, point), balls.to_fixed(im, point))
    log_error = (re.radius + im.radius) / unit + 2
    log_size = (size(log) + log_error) * unit
    power, index = fixed_in(chain.values, 0, log.re), trees.child_of(chain.nodes, 0, spot, 0)
    while index:
        node = chain.nodes[index]
        parent = chain.nodes[node.parent]
        if parent.size * log_size > largest:
            return False
        power = complex_times(power, log, point, False)
        reciprocal = load(address_of(tables.reciprocals) + node.depth * step, log.re)
        power = Fixed(scaled(power.re, reciprocal, 0), scaled(power.im, reciprocal, 0))
        put_fixed(chain.values, index, power)
        error = parent.error * log_size + parent.size * unit * log_error + 4
        node.size, node.error = size(power), error / node.depth + 2 * (step // 8 + 2)
        index = trees.child_of(chain.nodes, index, spot, 0)
    return True


@inner
def join(
    zero: Any, forward: Chain, backward: Chain, word: int, suffixes: Any, precision: Precision
) -> Any:
    """The sum over j of (-1)^j prefix[j] suffix[j], and its error: infinite on overflow."""
    keep_out_of_line()
    unit, suffix, prefix = power_of_two(-precision.point), forward.ends[word], backward.ends[word]
    value, error = fixed_in(forward.values, suffix, zero), forward.nodes[suffix].error
    total = forward.nodes[suffix].size
    for j in range(forward.nodes[suffix].depth + 1):
        suffixes[j], suffix = suffix, forward.nodes[suffix].parent
    while prefix:
        outer = backward.nodes[prefix]
        suffix = suffixes[outer.depth]
        inside, term = forward.nodes[suffix], fixed_in(backward.values, prefix, zero)
        if suffix:
            largest = max(outer.size, inside.size)
            is_short = largest < 2.0 ** (128 - SPARE_BITS)
            other = fixed_in(forward.values, suffix, zero)
            term = complex_times(term, other, precision.point, is_short)
        if outer.depth & 1:
            value = Fixed(value.re - term.re, value.im - term.im)
        else:
            value = Fixed(value.re + term.re, value.im + term.im)
        error += outer.error * ((inside.size + inside.error) * unit)
        error += outer.size * unit * inside.error + 3
        total += outer.size * unit * inside.size
        prefix = outer.parent
    if not total < power_of_two(8 * size_of(zero) - SPARE_BITS):
        return value, math.inf
    return value, error * (1 + 0.5**20)  # For the rounding of the floats.
