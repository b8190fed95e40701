"""Real balls: a floating-point number of a few limbs, with a bound on its error.

A ball whose radius is not finite stands for a failure, and so does all that is made from it. One
with the radius 0 is exact. Only an input, a constant and a product with 0 can be that.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

from numba import int64

from gplmp.transport.kernel.fixed_width.wide import (
    address_of,
    inlined,
    inner,
    is_zero,
    keep_out_of_line,
    load,
    load_scalar,
    low_limb,
    power_of_two,
    product,
    resized,
    significant_bits,
    size_of,
    store,
    store_scalar,
)
from gplmp.transport.kernel.layout import FREE_BITS, LEAST_SCALE, RANGE

#: These cover the rounding and the underflow of the floats in a radius.
UPWARDS, _TINY = 1 + 2.0**-46, 2.0**-1000
#: Five Newton steps reach 500 bits. Near the end of the range a correction underflows, and no
#: number of steps is enough.
_MOST_NEWTON_STEPS = 6


class Real(NamedTuple):
    """mantissa * 2^(scale - B), within ``radius``. |mantissa| is 0, or from 2^(B-1) to 2^B."""

    mantissa: Any
    scale: int
    #: The middle as a float.
    rough: float
    radius: float


@inner
def bits_of(like: Any) -> int:
    """B, the number of bits in a mantissa."""
    return int(8 * size_of(like) - FREE_BITS)


@inner
def load_ball(address: int, zero: Any) -> Real:
    rest = address + size_of(zero)
    rough, radius = load_scalar(rest + 8, 0.0), load_scalar(rest + 16, 0.0)
    return Real(load(address, zero), load_scalar(rest, 0), rough, radius)


@inner
def store_ball(address: int, x: Real) -> None:
    rest = address + size_of(x.mantissa)
    store(address, x.mantissa)
    store_scalar(rest, x.scale)
    store_scalar(rest + 8, x.rough)
    store_scalar(rest + 16, x.radius)


@inner
def ball_in(array: Any, index: int, zero: Any) -> Real:
    return load_ball(address_of(array) + index * (size_of(zero) + 24), zero)


@inner
def put_ball(array: Any, index: int, x: Real) -> None:
    store_ball(address_of(array) + index * (size_of(x.mantissa) + 24), x)


class Memory(NamedTuple):
    """The addresses of the constants, and of the registers of one point."""

    constants: int
    registers: int


@inner
def _address(memory: Memory, slot: int, zero: Any) -> int:
    size: int = size_of(zero) + 24
    return memory.registers + slot * size if slot >= 0 else memory.constants + (-1 - slot) * size


@inner
def read(memory: Memory, slot: int, zero: Any) -> Real:
    return load_ball(_address(memory, slot, zero), zero)


@inner
def write(memory: Memory, slot: int, x: Real) -> None:
    store_ball(_address(memory, slot, x.mantissa), x)


@inner
def around_zero(like: Any, radius: float) -> Real:
    return Real(like - like, 0, 0.0, radius)


@inner
def is_exactly_zero(x: Real) -> bool:
    return x.radius == 0 and x.rough == 0


@inner
def are_one_number(a: Real, b: Real) -> bool:
    are_exact = a.radius == 0 and b.radius == 0
    return are_exact and a.scale == b.scale and is_zero(a.mantissa - b.mantissa)


@inner
def sign(x: Real) -> int:
    """+1 or -1 if that is proven, and else 0."""
    if x.radius * UPWARDS < abs(x.rough):
        return 1 if x.rough > 0 else -1
    return 0


@inner
def upper(x: Real) -> float:
    """A bound on |x|."""
    return (abs(x.rough) + x.radius) * UPWARDS


@inner
def shifted(x: Any, places: int) -> Any:
    """x * 2^places, rounded down."""
    keep_out_of_line()
    most = 8 * size_of(x) - 1
    return x << min(places, most) if places >= 0 else x >> min(-places, most)


@inner
def to_fixed(x: Real, point: int) -> Any:
    """The midpoint in units of 2^-point, rounded down."""
    return shifted(x.mantissa, x.scale - bits_of(x.mantissa) + point)


@inlined
def _in_range(mantissa: Any, scale: int, radius: float) -> Real:
    if scale > RANGE:
        return around_zero(mantissa, math.inf)
    if scale < LEAST_SCALE:
        return around_zero(mantissa, (radius + 2.0**LEAST_SCALE) * UPWARDS)
    top = low_limb(mantissa >> 8 * size_of(mantissa) - 64)
    return Real(mantissa, scale, top * power_of_two(scale - 64 + FREE_BITS), radius)


@inner
def normalised(mantissa: Any, scale: int, radius: float) -> Real:
    """The ball with a normalised mantissa. ``radius`` must already cover the bits that a mantissa
    above 2^B loses here."""
    keep_out_of_line()
    radius = radius * UPWARDS + _TINY
    if is_zero(mantissa):
        return around_zero(mantissa, radius)
    places = bits_of(mantissa) - significant_bits(mantissa)
    if places == 1:
        mantissa = mantissa << 1
    elif places == -1:
        mantissa = mantissa >> 1
    elif places:
        mantissa = shifted(mantissa, places)
    return _in_range(mantissa, scale - places, radius)


@inner
def from_float(x: float, zero: Any) -> Real:
    keep_out_of_line()
    if x == 0 or not math.isfinite(x):
        return around_zero(zero, abs(x))
    fraction, scale = math.frexp(x)
    top = int(fraction * 2.0 ** (64 - FREE_BITS))
    return _in_range(resized(top, zero) << 8 * size_of(zero) - 64, int64(scale), 0.0)


@inner
def one(zero: Any) -> Real:
    return Real((zero + 1) << bits_of(zero) - 1, 1, 1.0, 0.0)


@inner
def widened(x: Real, error: float) -> Real:
    return Real(x.mantissa, x.scale, x.rough, (x.radius + error) * UPWARDS)


@inner
def negated(x: Real) -> Real:
    return Real(x.mantissa - x.mantissa - x.mantissa, x.scale, -x.rough, x.radius)


@inner
def halved(x: Real) -> Real:
    return _in_range(x.mantissa, x.scale - 1, x.radius / 2) if x.rough else x


@inner
def add(a: Real, b: Real) -> Real:
    keep_out_of_line()
    if a.rough == 0 or (b.rough != 0 and b.scale > a.scale):
        a, b = b, a
    if b.rough == 0:
        return widened(a, b.radius)
    rounding = abs(a.rough) * power_of_two(5 - bits_of(a.mantissa))
    aligned = b.mantissa >> min(a.scale - b.scale, 8 * size_of(a.mantissa) - 1)
    return normalised(a.mantissa + aligned, a.scale, a.radius + b.radius + rounding)


@inner
def subtract(a: Real, b: Real) -> Real:
    return add(a, negated(b))


@inner
def multiply(a: Real, b: Real) -> Real:
    keep_out_of_line()
    if is_exactly_zero(a) or is_exactly_zero(b):
        return around_zero(a.mantissa, 0.0 if a.radius + b.radius < math.inf else math.inf)
    bits, size_a, size_b = bits_of(a.mantissa), abs(a.rough), abs(b.rough)
    rounding = size_a * size_b * power_of_two(4 - bits)
    radius = size_a * b.radius + (size_b + b.radius) * a.radius + rounding
    mantissa = resized(product(a.mantissa, b.mantissa) >> bits, a.mantissa)
    return normalised(mantissa, a.scale + b.scale, radius)


@inner
def inverse_root(x: Real, is_square_root: bool, tolerance: float) -> Real:
    """1/x or 1/sqrt(x), by Newton's method, to about the relative error ``tolerance``.

    With e = 1 - x g, 1/x is g (1 + e), and with e = 1 - x g^2, 1/sqrt(x) is g (1 + e/2). If |e| is
    at most 1/2, each is within 2 |g| e^2.
    """
    keep_out_of_line()
    zero = x.mantissa - x.mantissa
    guess = from_float(1 / (math.sqrt(abs(x.rough)) if is_square_root else x.rough), zero)
    for _ in range(_MOST_NEWTON_STEPS):
        near_one = multiply(x, guess)
        if is_square_root:
            near_one = multiply(near_one, guess)
        residual = subtract(one(zero), near_one)
        size = upper(residual)
        if not size <= 0.5:
            break
        better = add(guess, multiply(guess, halved(residual) if is_square_root else residual))
        if size * size <= max(tolerance, residual.radius):
            return widened(better, 2 * upper(guess) * size * size)
        guess = Real(better.mantissa, better.scale, better.rough, 0.0)
    return around_zero(zero, math.inf)
