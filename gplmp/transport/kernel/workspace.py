"""The memory that Python gives the compiled code: balls, tables of constants, and room to work."""

from __future__ import annotations

import math
import struct
import threading
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

import gmpy2
import numpy as np
from gmpy2 import mpq

from gplmp.numbers.ball import Ball, from_raw
from gplmp.numbers.exact import Exact
from gplmp.transport.kernel import records
from gplmp.transport.kernel.layout import (
    CAPACITY,
    FREE_BITS,
    MOST_DISCS,
    MOST_WEIGHT,
    RANGE,
    SPARE_BITS,
    STAGES,
)
from gplmp.transport.kernel.records import Array, Tables, Work

#: Where a ball has its middle as a double, counted in 64-bit words from its end.
ROUGH = -2
_TRAILER = struct.Struct("=qdd")
_KEPT_BYTES = 64_000_000

_thread = threading.local()


def _packed(mantissa: int, exponent: int, radius: float, width: int) -> bytes:
    """mantissa * 2^exponent, as ``fixed_width/balls.py`` has a ball."""
    bits, length = 64 * width - FREE_BITS, mantissa.bit_length()
    scale = exponent + length
    if not mantissa or abs(scale) > RANGE:
        if mantissa:
            radius = math.inf if scale > 0 else 2 * (radius + 2.0**-RANGE)
        return bytes(8 * width) + _TRAILER.pack(0, 0.0, radius)
    if length > bits:
        mantissa >>= length - bits
        radius = (radius + 2.0 ** max(scale - bits, -1000)) * (1 + 2.0**-46)
    else:
        mantissa <<= bits - length
    rough = math.ldexp(mantissa >> (64 * width - 64), scale - 64 + FREE_BITS)
    return mantissa.to_bytes(8 * width, "little", signed=True) + _TRAILER.pack(scale, rough, radius)


def failed(width: int) -> bytes:
    return _packed(0, 0, math.inf, width)


@cache
def _nought(width: int) -> bytes:
    return _packed(0, 0, 0.0, width)


def rational_ball(x: mpq, width: int) -> bytes:
    if not x:
        return _nought(width)
    top, bottom = int(x.numerator), int(x.denominator)
    if bottom & (bottom - 1) == 0:
        return _packed(top, 1 - bottom.bit_length(), 0.0, width)
    shift = 64 * width + 8 - top.bit_length() + bottom.bit_length()
    mantissa = (top << shift) // bottom if shift >= 0 else top // (bottom << -shift)
    return _packed(mantissa, -shift, 2.0 ** min(max(-shift, -1000), 1000), width)


def complex_ball(z: Exact | Ball, is_real: bool, width: int) -> tuple[bytes, bytes]:
    """The balls of its two parts."""
    if isinstance(z, Exact):
        return rational_ball(z.re, width), rational_ball(z.im, width)
    radius = 2.0 ** max(z.error + 0.001, -1000) if z.error < 1000 else math.inf
    im = _nought(width) if is_real else _packed(*from_raw(z.im), radius, width)
    return _packed(*from_raw(z.re), radius, width), im


def as_balls(packed: Iterable[bytes], width: int) -> Array:
    return np.frombuffer(bytearray().join(packed), np.int64).reshape(-1, width + 3)


def _limbs(integers: Iterable[int], width: int) -> Array:
    return np.frombuffer(
        bytearray().join(int(x).to_bytes(8 * width, "little") for x in integers), np.int64
    )


@cache
def tables_for(width: int) -> Tables:
    bits = 64 * width
    with gmpy2.context(precision=bits + 64):
        pi = mpq(gmpy2.const_pi())
        logs = [gmpy2.log(gmpy2.mpfr(k) / 64) for k in range(32, 65)]
        angles = [gmpy2.atan(gmpy2.mpfr(k) / 32) for k in range(33)]
    fractions = [min((1 << bits) // max(n, 1), (1 << bits) - 1) for n in range(CAPACITY + 2)]
    turns = [pi**k / gmpy2.fac(k) * 2 ** (bits - SPARE_BITS) // 1 for k in range(MOST_WEIGHT + 2)]

    def rounded(x: gmpy2.mpfr) -> bytes:
        mantissa, exponent = map(int, x.as_mantissa_exp())
        return _packed(mantissa, exponent, 2.0**exponent if mantissa else 0.0, width)

    return Tables(
        _limbs(fractions, width),
        _limbs(turns, width),
        as_balls(map(rounded, logs), width),
        as_balls(map(rounded, angles), width),
        as_balls((rational_ball(mpq(1, 2 * k + 1), width) for k in range(bits // 10)), width),
    )


class _Size(NamedTuple):
    width: int
    letters: int
    words: int
    #: The letters of all the words together.
    spelt: int
    weight: int


def _new_work(size: _Size) -> Work:
    width, spots, nodes, depths = size.width, size.letters + 2, 2 * size.spelt + 1, size.weight + 1
    terms = min(CAPACITY, 96 * width + 8 * size.weight + 32) + 2

    def integers(*shape: int) -> Array:
        return np.empty(shape, np.int64)

    def chain() -> records.Chain:
        values = integers(2 * nodes, width)
        return records.Chain(np.empty(nodes, records.NODE), values, integers(size.words))

    alphabet = records.Alphabet(
        np.empty(size.letters, records.LOCATED),
        np.empty(spots, records.SPOT),
        integers(2 * spots, width + 3),
        integers(spots),
        integers(spots),
    )
    pools = records.Pools(
        np.empty(size.words, records.CLASS),
        np.empty(size.words, records.CLASS),
        integers(size.words),
        integers(size.words),
    )
    route = records.Route(
        np.empty(MOST_DISCS, records.DISC),
        integers(2 * MOST_DISCS, width + 3),
        np.empty(spots, records.RATIO),
        integers(2 * spots, width),
    )
    series = records.Series(
        integers(depths, 2 * depths, terms, width),
        integers(depths),
        integers(depths, 2 * depths + 2),
        integers(depths, len(STAGES)),
        np.empty(depths, records.BOUNDS),
        integers(2 * depths, width),
        integers(2, width),
    )
    return Work(alphabet, pools, route, chain(), chain(), series, integers(depths))


def work_for(width: int, letters: int, words: int, spelt: int, weight: int) -> Work:
    """Room for so many letters and words, which this thread may have used before."""
    wanted = _Size(width, letters, words, spelt, weight)
    size, work = getattr(_thread, "kept", (wanted, None))
    if size.width == width:
        wanted = _Size(*map(max, wanted, size))
    if work is None or wanted != size:
        work = _new_work(wanted)
        if work.series.terms.nbytes + 4 * work.forward.values.nbytes <= _KEPT_BYTES:
            _thread.kept = wanted, work
    return work
