"""One row of a local series at any length: ``transport/series.py``, operation for operation.

    g[n] = (g[n-1] - f[n]) * r        F[n] = (g[n-1] - above[n]) / n

So it gives the same integers, and the proof of docs/transport.md covers it.
"""

from __future__ import annotations

from typing import NamedTuple

from gplmp.transport.kernel.any_length.gmp import SIZE, call, signed_limbs
from gplmp.transport.kernel.any_length.records import Library
from gplmp.transport.kernel.fixed_width.wide import inlined, inner


class Terms(NamedTuple):
    """A list of integers. Past its end it is 0."""

    start: int
    length: int


class Part(NamedTuple):
    """The real or the imaginary part of a row: what it is made from, and where it goes."""

    parent: Terms
    above: Terms
    out: int
    #: The sum of its even terms, and after that the sum of the odd ones.
    sums: int


class Ratio(NamedTuple):
    """As in ``transport/series.py``. With a ``divisor`` of 0, it is over 2^shift."""

    re: int
    im: int
    field_im: int
    divisor: int
    shift: int
    decay: float
    cut: int
    #: Whether ``re`` is 1, so that nothing need be multiplied by it.
    is_one: bool


@inlined
def _over_divisor(gmp: Library, out: int, x: int, r: Ratio) -> None:
    if r.divisor:
        call(gmp.fdiv_q, out, x, r.divisor)
    else:
        call(gmp.fdiv_q_2exp, out, x, r.shift)


@inlined
def _subtract_term(gmp: Library, x: int, terms: Terms, n: int) -> None:
    if n < terms.length:
        call(gmp.sub, x, x, terms.start + n * SIZE)


@inner
def _more_terms(gmp: Library, g: int, r: Ratio) -> int:
    """How many steps take g below the cut."""
    bits = call(gmp.sizeinbase, g, 2, 0) if signed_limbs(g) else 0
    return 0 if bits < r.cut else int((bits + 1 - r.cut) / r.decay) + 1


@inlined
def _integrate(gmp: Library, g: int, part: Part, n: int) -> None:
    """F[n], from g[n-1]."""
    out = part.out + n * SIZE
    if n < part.above.length:
        call(gmp.sub, out, g, part.above.start + n * SIZE)
        g = out
    call(gmp.fdiv_q_ui, out, g, n)
    total = part.sums + (n & 1) * SIZE
    call(gmp.add, total, total, out)


@inner
def _finish(gmp: Library, zero: int, part: Part, made: int) -> int:
    """After ``made`` terms g is 0, but the row above may go on. Returns the row's length."""
    for n in range(made + 1, part.above.length):
        _integrate(gmp, zero, part, n)
    last = max(made, part.above.length - 1)
    return last + 1 if last > 0 else 0


@inner
def centre_row(gmp: Library, scratch: int, part: Part) -> int:
    """g[n] = f[n+1]."""
    for n in range(1, part.parent.length):
        _integrate(gmp, part.parent.start + n * SIZE, part, n)
    call(gmp.set_ui, scratch, 0, 0)
    return int(_finish(gmp, scratch, part, max(part.parent.length - 1, 0)))


@inner
def real_row(gmp: Library, scratch: int, part: Part, r: Ratio, capacity: int) -> int:
    """Returns the row's length, which is past ``capacity`` if it does not fit."""
    g, product = scratch, scratch + SIZE
    call(gmp.set_ui, g, 0, 0)
    n, stop = 0, part.parent.length
    while n < stop < capacity:
        _subtract_term(gmp, g, part.parent, n)
        if r.is_one:
            _over_divisor(gmp, g, g, r)
        else:
            call(gmp.mul, product, g, r.re)
            _over_divisor(gmp, g, product, r)
        n += 1
        _integrate(gmp, g, part, n)
        if n == part.parent.length:
            stop += _more_terms(gmp, g, r)
    call(gmp.set_ui, g, 0, 0)
    return int(_finish(gmp, g, part, n)) if stop < capacity else stop + 1


@inner
def complex_row(
    gmp: Library, scratch: int, re: Part, im: Part, r: Ratio, capacity: int
) -> tuple[int, int]:
    """Likewise, for the two parts of g = x + iy."""
    x, y, new_x, new_y = scratch, scratch + SIZE, scratch + 2 * SIZE, scratch + 3 * SIZE
    call(gmp.set_ui, x, 0, 0)
    call(gmp.set_ui, y, 0, 0)
    parent_length = max(re.parent.length, im.parent.length)
    n, stop = 0, parent_length
    while n < stop < capacity:
        _subtract_term(gmp, x, re.parent, n)
        _subtract_term(gmp, y, im.parent, n)
        call(gmp.mul, new_x, x, r.re)
        call(gmp.submul, new_x, y, r.field_im)
        call(gmp.mul, new_y, x, r.im)
        call(gmp.addmul, new_y, y, r.re)
        _over_divisor(gmp, x, new_x, r)
        _over_divisor(gmp, y, new_y, r)
        n += 1
        _integrate(gmp, x, re, n)
        _integrate(gmp, y, im, n)
        if n == parent_length:
            stop += max(_more_terms(gmp, x, r), _more_terms(gmp, y, r))
    if stop >= capacity:
        return stop + 1, stop + 1
    call(gmp.set_ui, x, 0, 0)
    return _finish(gmp, x, re, n), _finish(gmp, x, im, n)
