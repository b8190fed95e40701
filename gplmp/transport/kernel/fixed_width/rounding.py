"""The kernel's results as doubles and as mantissas, so that Python need not visit each."""

from __future__ import annotations

import math
from typing import Any

from gplmp.transport.kernel.fixed_width import balls
from gplmp.transport.kernel.fixed_width.balls import Memory, Real, read
from gplmp.transport.kernel.fixed_width.fixed import Fixed, fixed_in, put_fixed
from gplmp.transport.kernel.fixed_width.wide import (
    address_of,
    bit_length,
    inner,
    is_negative,
    is_zero,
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
#: The facts of a part, in the order of mpmath's raw numbers.
_SIGN, _EXPONENT, _BIT_COUNT = range(3)


@inner
def _in_fixed_point(re: Real, im: Real, may_vanish: bool) -> tuple[int, float]:
    """The point at which both parts fit, and their error in its units: infinite for no value."""
    size, error = abs(re.rough) + abs(im.rough), re.radius + im.radius
    if size == 0:
        return 0, error if error or may_vanish else math.inf
    if size < 2.0**-RANGE:
        return 0, math.inf
    # One bit is left spare, as the other part may have the higher scale if the two are near.
    point = balls.bits_of(re.mantissa) - (re if abs(re.rough) > abs(im.rough) else im).scale - 1
    half = point // 2  # 2^point itself may be past the range of a double.
    return point, error * power_of_two(half) * power_of_two(point - half) * balls.UPWARDS + 2


def gather(
    tag: Any, outputs: Any, constants: Any, registers: Any, out: Any, errors: Any, points: Any
) -> None:
    """Each output at each point as two integers and their error, in units of 2^-point."""
    zero, i = zero_of(tag), 0
    for row in range(len(registers)):
        memory = Memory(address_of(constants), address_of(registers[row]))
        for output in outputs:
            re, im = read(memory, output.re, zero), read(memory, output.im, zero)
            point, error = _in_fixed_point(re, im, output.may_vanish != 0)
            put_fixed(out, i, Fixed(balls.to_fixed(re, point), balls.to_fixed(im, point)))
            errors[i], points[i] = error if error < math.inf else math.inf, point
            i += 1


@inner
def _rounded(size: Any, drop: int, error: float) -> tuple[Any, int]:
    """size >= 0 without its last ``drop`` bits, as an odd mantissa and the bits below that.

    It is 0 if it is within its error.
    """
    zero = size - size
    if magnitude(size) <= 2 * error or bit_length(size) <= drop:
        return zero, 0
    if drop:
        size = (size + ((zero + 1) << drop - 1)) >> drop
    zeros = trailing_zeros(size)
    return size >> zeros, drop + zeros


@inner
def _as_double(mantissa: Any, exponent: int) -> float:
    """Round to a double. The mantissa is odd, so any bits that are cut off count as a last
    bit 1."""
    cut = max(0, bit_length(mantissa) - 62)
    leading = low_limb(mantissa >> cut)
    return math.ldexp(float(leading | 1 if cut else leading), exponent + cut)


def finish(
    tag: Any, out: Any, errors: Any, points: Any, bits: int, kept: int, doubles: Any, facts: Any
) -> None:
    """Round ``out`` to ``kept`` bits of its larger part, as ``Ball.tidy`` does.

    Each part becomes its odd mantissa in ``out``, a double, and in ``facts`` its sign, exponent and
    bit count. A value whose relative error may exceed 2^-bits becomes NaN in ``doubles``.
    """
    zero = zero_of(tag)
    for i in range(len(errors)):
        value = fixed_in(out, i, zero)
        larger = max(magnitude(value.re), magnitude(value.im))
        # Dropping a part below the error, and rounding, leave less than 5 times the error.
        if not 5 * errors[i] + larger * power_of_two(2 - kept) <= larger * power_of_two(-bits):
            doubles[i, 0] = doubles[i, 1] = math.nan
            facts[i, 0, _BIT_COUNT] = facts[i, 1, _BIT_COUNT] = 0
            continue
        drop = max(0, math.frexp(larger)[1] - kept)
        for part in range(2):
            x = value.im if part else value.re
            mantissa, below = _rounded(zero - x if is_negative(x) else x, drop, errors[i])
            has_sign = is_negative(x) and not is_zero(mantissa)
            exponent = 0 if is_zero(mantissa) else below - points[i]
            store(address_of(out) + (2 * i + part) * size_of(zero), mantissa)
            facts[i, part, _SIGN], facts[i, part, _EXPONENT] = has_sign, exponent
            facts[i, part, _BIT_COUNT] = bit_length(mantissa)
            size = _as_double(mantissa, exponent)
            doubles[i, part] = -size if has_sign else size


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
