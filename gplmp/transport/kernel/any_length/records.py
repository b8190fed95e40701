"""What Python hands to the kernel of any length. This module imports neither Numba nor NumPy."""

from __future__ import annotations

import ctypes
import sys
from functools import cache
from typing import Any, NamedTuple

import gmpy2


class Library(NamedTuple):
    """The addresses of GMP's functions ``mpz_init``, ``mpz_clear`` and so on."""

    init: int
    clear: int
    roinit_n: int
    set: int
    set_ui: int
    add: int
    sub: int
    mul: int
    addmul: int
    submul: int
    fdiv_q: int
    fdiv_q_ui: int
    fdiv_q_2exp: int
    sizeinbase: int


@cache
def library() -> Library | None:
    """None where the functions cannot be found, or where C's types are not the usual 64 bits."""
    is_usual = ctypes.sizeof(ctypes.c_long) == 8 and gmpy2.mp_limbsize() == 64
    if not is_usual or sys.byteorder != "little":
        return None
    try:
        loaded = ctypes.CDLL(gmpy2.gmpy2.__file__)
        functions = [loaded[f"__gmpz_{name}"] for name in Library._fields]
    except (OSError, AttributeError):
        return None
    return Library(*(ctypes.cast(f, ctypes.c_void_p).value or 0 for f in functions))


class LongKernel(NamedTuple):
    """The one entry to the compiled code."""

    cross: Any


class Crossing(NamedTuple):
    """A tree, and a disc to carry it over. A long integer is a row: its sign, then its limbs."""

    #: For each node, in the order of the walk, its depth and its letter.
    depths: Any
    letters: Any
    #: The two parts of each node's value.
    values: Any
    #: For each letter a record, and the integers ``re``, ``im``, ``field_im`` and ``divisor``.
    ratios: Any
    factors: Any
    cut: int
    enters: bool
    leaves: bool


class Room(NamedTuple):
    """For each depth, the series of the node that the walk is at. Row k has the parts 2k, 2k+1."""

    terms: Any
    lengths: Any
    rows: Any
    #: For each part of the latest series, the sums of its even and of its odd terms.
    sums: Any
    scratch: Any


class Crossed(NamedTuple):
    #: For each node, the count of its rows.
    rows: Any
    #: The two parts of each row where the path ends, node after node.
    parts: Any
