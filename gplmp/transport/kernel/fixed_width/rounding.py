"""The kernel's results as doubles and as mantissas, so that Python need not visit each."""

from __future__ import annotations

import math
from typing import Any

from gplmp.transport.kernel.fixed_width import balls
from gplmp.transport.kernel.fixed_width.balls import Memory, Real, read
from gplmp.transport.kernel.fixed_width.wide import (
    address_of,
    bit_length,
    inner,
    is_negative,
    is_zero,
    load,
    low_limb,
    magnitude,
    power_of_two,
    size_of,
    store,
    trailing_zeros,
    zero_of,
)
from gplmp.transport.kernel.layout import RANGE

_DOUBLE_BITS, _FRACTION_BITS = 53, 40


def gather(
    tag: Any, outputs: Any, constants: Any, registers: Any, out: Any, errors: Any, points: Any
) -> None:
    """Each output at each point as two integers and their error, in units of 2^-point."""
    zero = zero_of(tag)
    step = size_of(zero)
    for row in range(len(registers)):
        memory = Memory(address_of(constants), address_of(registers[row]))
        for k in range(len(outputs)):
            re, im = read(memory, outputs[k].re, zero), read(memory, outputs[k].im, zero)
            i, point, error = row * len(outputs) + k, 0, re.radius + im.radius
            if 0 < abs(re.rough) + abs(im.rough) < 2.0**-RANGE:
                error = math.inf
            elif re.rough or im.rough:
                point = balls.bits_of(zero) - (re if abs(re.rough) > abs(im.rough) else im).scale
                point -= 1  # The other part may have the higher scale, if the two are near.
                half = point // 2  # 2^point itself may be past the range of a double.
                error = error * power_of_two(half) * power_of_two(point - half) * balls.UPWARDS + 2
            elif not (error or outputs[k].may_vanish):
                error = math.inf
            store(address_of(out) + 2 * i * step, balls.to_fixed(re, point))
            store(address_of(out) + (2 * i + 1) * step, balls.to_fixed(im, point))
            errors[i], points[i] = error if error < math.inf else math.inf, point


def finish(
    tag: Any, out: Any, errors: Any, points: Any, bits: int, kept: int, doubles: Any, facts: Any
) -> None:
    """Round ``out`` to ``kept`` bits of its larger part, as ``Ball.tidy`` does.

    Each part becomes its odd mantissa in ``out``, a double, and in ``facts`` its sign, exponent and
    bit count. A value whose relative error may exceed 2^-bits becomes NaN in ``doubles``.
    """
    zero = zero_of(tag)
    step, allowed, rounding = size_of(zero), power_of_two(-bits), power_of_two(2 - kept)
    for i in range(len(errors)):
        place = address_of(out) + i * 2 * step
        larger = max(magnitude(load(place, zero)), magnitude(load(place + step, zero)))
        # Dropping a part below the error, and rounding, leave less than 5 times the error.
        if not 5 * errors[i] + larger * rounding <= larger * allowed:
            doubles[i, 0] = doubles[i, 1] = math.nan
            facts[i, 0, 2] = facts[i, 1, 2] = 0
            continue
        drop = max(0, math.frexp(larger)[1] - kept)
        for part in range(2):
            x = load(place + part * step, zero)
            sign = is_negative(x)
            x = zero - x if sign else x
            if magnitude(x) <= 2 * errors[i] or bit_length(x) <= drop:
                x = zero
            elif drop:
                x = (x + ((zero + 1) << drop - 1)) >> drop
            zeros = 0 if is_zero(x) else trailing_zeros(x)
            x = x >> zeros
            length, exponent = bit_length(x), drop + zeros - points[i]
            store(place + part * step, x)
            facts[i, part, 0], facts[i, part, 2] = sign and length > 0, length
            facts[i, part, 1] = exponent if length else 0
            extra = max(0, length - 62)  # What is cut off is odd, and so counts as a last 1.
            value = math.ldexp(float(low_limb(x >> extra) | (extra > 0)), exponent + extra)
            doubles[i, part] = -value if sign and length else value


@inner
def _nearest_double(x: Real) -> float:
    """The double that is nearest to every number in the ball, or NaN."""
    if x.rough == 0:
        return 0.0 if x.radius == 0 else math.nan
    size = balls.negated(x).mantissa if x.rough < 0 else x.mantissa
    leading = size >> balls.bits_of(size) - _DOUBLE_BITS - _FRACTION_BITS
    # In units of the double's last place:
    whole = low_limb(leading >> _FRACTION_BITS)
    fraction = (low_limb(leading) & (1 << _FRACTION_BITS) - 1) * 2.0**-_FRACTION_BITS
    error = x.radius * power_of_two(_DOUBLE_BITS - x.scale) * balls.UPWARDS + 2.0**-_FRACTION_BITS
    # Just below a power of 2 the doubles are twice as dense, so a tie may be 1/4 away.
    if not error < min(abs(fraction - 0.5), 0.25):
        return math.nan
    rounded = whole + 1 if fraction > 0.5 else whole
    return math.copysign(rounded * power_of_two(x.scale - _DOUBLE_BITS), x.rough)


def nearest(tag: Any, registers: Any, doubles: Any) -> int:
    """Each ball of the first point as a double. Returns the count of those that are NaN."""
    zero, in_doubt = zero_of(tag), 0
    for i in range(len(doubles)):
        doubles[i] = _nearest_double(balls.ball_in(registers, i, zero))
        in_doubt += math.isnan(doubles[i])
    return in_doubt
