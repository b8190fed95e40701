"""Complex numbers in fixed point: two integers in units of 2^-point, next to each other."""

from __future__ import annotations

from typing import Any, NamedTuple

from gplmp.transport.kernel.fixed_width.wide import (
    address_of,
    inner,
    is_zero,
    keep_out_of_line,
    load,
    magnitude,
    product,
    resized,
    size_of,
    store,
    zero_within,
)


class Precision(NamedTuple):
    #: The bits after the point.
    point: int
    #: The stage that a series starts at, and the limbs of that.
    stage: int
    limbs: int


class Fixed(NamedTuple):
    re: Any
    im: Any


@inner
def fixed_in(array: Any, index: int, zero: Any) -> Fixed:
    address = address_of(array) + 2 * index * size_of(zero)
    return Fixed(load(address, zero), load(address + size_of(zero), zero))


@inner
def put_fixed(array: Any, index: int, z: Fixed) -> None:
    address = address_of(array) + 2 * index * size_of(z.re)
    store(address, z.re)
    store(address + size_of(z.re), z.im)


@inner
def size(z: Fixed) -> float:
    """A bound on |z|, in units."""
    return float(magnitude(z.re) + magnitude(z.im))


@inner
def times(a: Any, b: Any, point: int, is_short: bool) -> Any:
    """a*b, within one unit. If ``is_short``, both fit two limbs."""
    keep_out_of_line()
    if is_zero(a) or is_zero(b):
        return a - a
    if is_short:
        two = zero_within(a, 2)
        return resized(product(resized(a, two), resized(b, two)) >> point, a)
    return resized(product(a, b) >> point, a)


@inner
def complex_times(a: Fixed, b: Fixed, point: int, is_short: bool) -> Fixed:
    """The complex product, within 3 units."""
    return Fixed(
        times(a.re, b.re, point, is_short) - times(a.im, b.im, point, is_short),
        times(a.re, b.im, point, is_short) + times(a.im, b.re, point, is_short),
    )
