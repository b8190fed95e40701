"""log x and the angle of x + iy on balls: a value from a table, and a short series for the rest."""

from __future__ import annotations

import math
from typing import Any

from gplmp.transport.kernel.fixed_width.balls import (
    Real,
    add,
    around_zero,
    ball_in,
    from_float,
    inverse_root,
    is_exactly_zero,
    multiply,
    negated,
    sign,
    subtract,
    upper,
    widened,
)
from gplmp.transport.kernel.fixed_width.wide import inner, keep_out_of_line, power_of_two
from gplmp.transport.kernel.records import Tables


@inner
def _odd_series(top: Real, bottom: Real, alternates: bool, table: Any, tolerance: float) -> Real:
    """atanh u, or atan u if it alternates, for u = top/bottom.

    For |u| <= 1/2, the terms after that in u^k add up to less than |u|^(k+2).
    """
    keep_out_of_line()
    zero = top.mantissa - top.mantissa
    if upper(top) < tolerance * abs(bottom.rough) and bottom.radius < abs(bottom.rough) / 2:
        return around_zero(zero, 3 * upper(top) / abs(bottom.rough))
    total = power = multiply(top, inverse_root(bottom, False, tolerance))
    if not upper(power) <= 0.5:
        return around_zero(zero, math.inf)
    square = multiply(power, negated(power) if alternates else power)
    for k in range(1, len(table)):
        if upper(power) * upper(square) <= max(tolerance, total.radius):
            break
        power = multiply(power, square)
        total = add(total, multiply(power, ball_in(table, k, zero)))
    return widened(total, upper(power) * upper(square))


@inner
def log(x: Real, tables: Tables, tolerance: float) -> Real:
    """With m = 2^scale k/64 near x, log x = log m + 2 atanh((x - m)/(x + m))."""
    keep_out_of_line()
    zero = x.mantissa - x.mantissa
    if sign(x) <= 0:
        return around_zero(zero, math.inf)
    k = int(64 * x.rough * power_of_two(-x.scale) + 0.5)
    near = from_float(k / 64 * power_of_two(x.scale), zero)
    half = _odd_series(subtract(x, near), add(x, near), False, tables.odd_reciprocals, tolerance)
    octaves = multiply(from_float(-float(x.scale), zero), ball_in(tables.logs, 0, zero))
    return add(add(octaves, ball_in(tables.logs, k - 32, zero)), add(half, half))


@inner
def quarter_turns(count: int, tables: Tables, zero: Any) -> Real:
    return multiply(from_float(2.0 * count, zero), ball_in(tables.angles, 32, zero))


@inner
def angle(x: Real, y: Real, tables: Tables, tolerance: float) -> Real:
    """The principal angle. It fails unless the balls keep clear of 0 and of the negative axis."""
    keep_out_of_line()
    zero = x.mantissa - x.mantissa
    if sign(x) <= 0 and sign(y) == 0:
        return around_zero(zero, math.inf)
    if is_exactly_zero(y):
        return y
    turns = 0
    if abs(y.rough) > abs(x.rough):
        turns = 1 if y.rough > 0 else -1
        x, y = (y, negated(x)) if turns > 0 else (negated(y), x)
    elif x.rough < 0:
        turns = 2 * sign(y)
        x, y = negated(x), negated(y)
    if sign(x) <= 0:
        return around_zero(zero, math.inf)
    # Now |y| is about x or less. With t = k/32, atan(y/x) = atan t + atan((y - t x)/(x + t y)).
    k = int(32 * abs(y.rough) / x.rough + 0.5)
    slope, near = from_float(k / 32, zero), ball_in(tables.angles, k, zero)
    if y.rough < 0:
        slope, near = negated(slope), negated(near)
    top, bottom = subtract(y, multiply(slope, x)), add(x, multiply(slope, y))
    rest = _odd_series(top, bottom, True, tables.odd_reciprocals, tolerance)
    return add(add(quarter_turns(turns, tables, zero), near), rest)
