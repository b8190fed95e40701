"""GMP's integers in compiled code. An integer is the address of an ``mpz_t``.

The functions are those of the library that gmpy2 has loaded. They are called by their addresses,
which change from run to run, so each routine takes the :class:`Library` that holds them.
"""

from __future__ import annotations

from typing import Any

from llvmlite import ir
from numba.core import types
from numba.extending import intrinsic

from gplmp.transport.kernel.fixed_width.wide import inner, load_scalar

#: The bytes of an ``mpz_t``: two 32-bit counts of limbs, allotted and used, and their address.
SIZE = 16


@intrinsic
def call(_: Any, function: Any, a: Any, b: Any, c: Any) -> Any:
    """A C function of up to three integers or addresses. One that takes fewer ignores the rest."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        word = ir.IntType(64)
        pointer = builder.inttoptr(args[0], ir.FunctionType(word, [word] * 3).as_pointer())
        return builder.call(pointer, args[1:])

    return types.int64(types.int64, types.int64, types.int64, types.int64), emit


@inner
def signed_limbs(x: int) -> int:
    """The count of its limbs, with its sign."""
    return int(load_scalar(x, 0) >> 32)


@inner
def first_limb(x: int) -> int:
    """Its address."""
    return int(load_scalar(x + 8, 0))
