"""The server's GPLs by the kernel, with each part correctly rounded.

A program asks for the same GPLs at one point after another. So what is laid out for the kernel is
kept by the request's *pattern*: its weights, its sides, and which of its numbers are equal.
"""

from __future__ import annotations

from itertools import count
from typing import NamedTuple

from gplmp.bindings.floats import Format
from gplmp.bindings.requests import Request, by_call
from gplmp.core.cache import cached
from gplmp.core.errors import GPLError
from gplmp.tape.bare_gpls import Argument, BareGPLs
from gplmp.transport.kernel.records import Array
from gplmp.transport.kernel.workspace import as_balls, complex_ball, failed

_DOUBLE_SIZE = 8
#: Of patterns with more numbers than this, only a few are kept.
_SHORT = 32


class _Pattern(NamedTuple):
    weights: tuple[int, ...]
    #: For each number, the place of the first that is equal to it.
    firsts: tuple[int, ...]
    sides: tuple[int, ...]


def _with_default_sides(call: list[Argument]) -> list[Argument]:
    """A side on y gives the letters that have none the opposite one."""
    *letters, (y, y_side) = call
    if any(abs(side) > 1 for _, side in call):
        return [(y, 1)]  # The exact way has the message for this.
    return [*((z, side or -y_side or 1) for z, side in letters), (y, y_side or 1)]


def _calls_of(pattern: _Pattern) -> BareGPLs:
    places = dict(zip(dict.fromkeys(pattern.firsts), count()))
    arguments = zip(map(places.__getitem__, pattern.firsts), pattern.sides, strict=True)
    return BareGPLs(map(_with_default_sides, by_call(pattern.weights, arguments)), len(places))


_short_calls, _long_calls = cached(4096)(_calls_of), cached(16)(_calls_of)


def _balls(form: Format, raw: bytes, width: int) -> tuple[bytes, bytes]:
    try:
        return complex_ball(form.exact(raw), False, width)
    except GPLError:
        return failed(width), failed(width)


def _nearest(calls: BareGPLs, numbers: Array, form: Format, bits: int) -> tuple[bytes, list[int]]:
    balls = calls.parts(numbers, bits).balls(form.bits)
    parts = [form.nearest(x.re, x.error) if x else None for x in balls]
    in_doubt = dict.fromkeys(i // 2 for i, part in enumerate(parts) if part is None)
    return b"".join(part or form.nan() for part in parts), list(in_doubt)


def nearest_by_kernel(request: Request, bits: int, width: int) -> tuple[bytes, list[int]]:
    """The two parts of each value, and the places of the values that are left to the exact way."""
    form = request.form
    distinct: dict[bytes, int] = {}
    firsts = tuple(map(distinct.setdefault, request.numbers, count()))
    calls_of = _short_calls if len(firsts) <= _SHORT else _long_calls
    calls = calls_of(_Pattern(request.weights, firsts, request.sides))
    if form.size == _DOUBLE_SIZE:
        return calls.nearest_doubles(calls.balls_of_doubles(b"".join(distinct), width), bits)
    numbers = as_balls([part for raw in distinct for part in _balls(form, raw, width)], width)
    return _nearest(calls, numbers, form, bits)
