"""Signed integers of a few 64-bit limbs, as a Numba type. LLVM does the carries.

They live at raw addresses, in arrays that the caller owns: an array as an argument would cost more
than a short series. A function that takes a ``like`` works at the width of that number.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import njit
from numba.core import types
from numba.extending import intrinsic, models, overload, register_model

# Numba optimises a function again within each that calls it, so few levels compile sooner.
inlined = njit(inline="always")


def inner(function: Callable[..., Any]) -> Any:
    """Compile a function that only compiled code calls, and that allocates nothing."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    compiled = njit(error_model="numpy", **options)(function)
    # Numba would compile it anew for each constant that it is called with.
    typed = compiled.get_call_template
    compiled.get_call_template = lambda args, kws: typed([*map(types.unliteral, args)], kws)
    return compiled


_LIMB, _DOUBLE_LIMB = ir.IntType(64), ir.IntType(128)


class Wide(types.Type):
    def __init__(self, limbs: int) -> None:
        self.limbs = limbs
        super().__init__(f"wide{limbs}")

    @property
    def integer(self) -> Any:
        return ir.IntType(64 * self.limbs)


@register_model(Wide)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, wide: Wide) -> None:
        super().__init__(manager, wide, wide.integer)


def _code(emit: Callable[..., Any]) -> Callable[..., Any]:
    return lambda context, builder, signature, args: emit(builder, *args)


def _cast(builder: Any, x: Any, integer: Any) -> Any:
    return builder.sext(x, integer) if integer.width > x.type.width else builder.trunc(x, integer)


def _limbs(builder: Any, x: Any) -> list[Any]:
    return [builder.trunc(builder.lshr(x, x.type(i)), _LIMB) for i in range(0, x.type.width, 64)]


def _sign(builder: Any, x: Any) -> Any:
    """All ones if x is negative, else 0."""
    return builder.ashr(x, x.type(x.type.width - 1))


@intrinsic
def zero_of(_: Any, tag: Any) -> Any:
    """0, with as many limbs as the tuple ``tag`` has entries."""
    wide = Wide(len(tag))
    return wide(tag), _code(lambda builder, tag: wide.integer(0))


@intrinsic(prefer_literal=True)
def zero_within(_: Any, like: Wide, limbs: Any) -> Any:
    """0 on ``limbs`` limbs, or on those of ``like`` if they are fewer."""
    wide = Wide(min(like.limbs, limbs.literal_value))
    return wide(like, limbs), _code(lambda builder, *args: wide.integer(0))


@intrinsic
def longer_zero(_: Any, like: Wide) -> Any:
    wide = Wide(like.limbs + 1)
    return wide(like), _code(lambda builder, x: wide.integer(0))


@intrinsic
def size_of(_: Any, like: Wide) -> Any:
    """The size of the number in bytes."""
    return types.intp(like), _code(lambda builder, x: _LIMB(8 * like.limbs))


@intrinsic
def resized(_: Any, x: Any, like: Wide) -> Any:
    return like(x, like), _code(lambda builder, x, _: _cast(builder, x, like.integer))


@intrinsic
def low_limb(_: Any, x: Wide) -> Any:
    return types.int64(x), _code(lambda builder, x: builder.trunc(x, _LIMB))


@intrinsic
def load(_: Any, address: Any, like: Wide) -> Any:
    def emit(builder: Any, address: Any, _: Any) -> Any:
        return builder.load(builder.inttoptr(address, like.integer.as_pointer()), align=8)

    return like(types.intp, like), _code(emit)


@intrinsic
def store(_: Any, address: Any, x: Wide) -> Any:
    def emit(builder: Any, address: Any, x: Any) -> None:
        for i, limb in enumerate(_limbs(builder, x)):
            place = builder.add(address, _LIMB(8 * i))
            builder.store(limb, builder.inttoptr(place, _LIMB.as_pointer()), align=8)

    return types.void(types.intp, x), _code(emit)


@intrinsic
def load_scalar(_: Any, address: Any, like: Any) -> Any:
    """An int64 or a float64, as ``like`` is."""
    scalar = types.unliteral(like)

    def emit(builder: Any, address: Any, like: Any) -> Any:
        return builder.load(builder.inttoptr(address, like.type.as_pointer()), align=8)

    return scalar(types.intp, scalar), _code(emit)


@intrinsic
def store_scalar(_: Any, address: Any, x: Any) -> Any:
    def emit(builder: Any, address: Any, x: Any) -> None:
        builder.store(x, builder.inttoptr(address, x.type.as_pointer()), align=8)

    return types.void(types.intp, x), _code(emit)


@intrinsic
def address_of(_: Any, array: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.ptrtoint(context.make_array(array)(context, builder, args[0]).data, _LIMB)

    return types.intp(array), emit


@intrinsic
def power_of_two(_: Any, n: Any) -> Any:
    """2^n as a float, for |n| <= 1022."""

    def emit(builder: Any, n: Any) -> Any:
        biased = builder.add(n, _LIMB(1023))
        return builder.bitcast(builder.shl(biased, _LIMB(52)), ir.DoubleType())

    return types.float64(types.int64), _code(emit)


@intrinsic
def keep_out_of_line(_: Any) -> Any:
    """Keep LLVM from inlining the function that calls this. LLVM underestimates wide operations and
    would copy them to every caller, which is slow to compile."""
    return types.void(), _code(lambda builder: builder.function.attributes.add("noinline"))


def _operator(function: Callable[..., Any], instruction: str) -> None:
    @intrinsic
    def apply(_: Any, a: Wide, b: Any) -> Any:
        def emit(builder: Any, x: Any, y: Any) -> Any:
            return getattr(builder, instruction)(x, _cast(builder, y, x.type))

        return a(a, b), _code(emit)

    def implementation(a: Any, b: Any) -> Any:
        return (lambda a, b: apply(a, b)) if isinstance(a, Wide) else None

    overload(function, inline="always", strict=False)(implementation)


# The right operand takes the width of the left one.
_operator(operator.add, "add")
_operator(operator.sub, "sub")
_operator(operator.lshift, "shl")
_operator(operator.rshift, "ashr")


@intrinsic
def is_zero(_: Any, x: Wide) -> Any:
    return types.boolean(x), _code(lambda builder, x: builder.icmp_signed("==", x, x.type(0)))


@intrinsic
def is_negative(_: Any, x: Wide) -> Any:
    return types.boolean(x), _code(lambda builder, x: builder.icmp_signed("<", x, x.type(0)))


@intrinsic
def fits(_: Any, x: Wide, bound: Wide) -> Any:
    """Whether -bound <= x < bound."""

    def emit(builder: Any, x: Any, bound: Any) -> Any:
        return builder.icmp_unsigned("<", builder.xor(x, _sign(builder, x)), bound)

    return types.boolean(x, bound), _code(emit)


@intrinsic
def scaled(_: Any, x: Wide, fraction: Wide, whole: Any) -> Any:
    """x times (``whole`` + ``fraction``), within limbs + 1 units.

    The whole part is 0 or -1, and all bits of the fraction lie after the point. Products of limbs
    that lie wholly after the point of the result are left out.
    """
    count = x.limbs

    def emit(builder: Any, x: Any, fraction: Any, whole: Any) -> Any:
        longer = ir.IntType(64 * count + 64)
        total = longer(0)
        for i, a in enumerate(_limbs(builder, x)):
            for j, b in list(enumerate(_limbs(builder, fraction)))[count - 1 - i :]:
                product = builder.mul(builder.zext(a, _DOUBLE_LIMB), builder.zext(b, _DOUBLE_LIMB))
                shifted = builder.shl(
                    builder.zext(product, longer), longer(64 * (i + j + 1 - count))
                )
                total = builder.add(total, shifted)
        high = builder.trunc(builder.lshr(total, longer(64)), x.type)
        # The limbs were taken without their signs.
        excess = builder.add(
            builder.and_(fraction, _sign(builder, x)),
            builder.and_(x, _cast(builder, whole, x.type)),
        )
        return builder.sub(high, excess)

    return x(x, fraction, types.int64), _code(emit)


@intrinsic
def product(_: Any, a: Wide, b: Wide) -> Any:
    """The exact product, on twice the limbs."""
    wide = Wide(2 * a.limbs)

    def emit(builder: Any, a: Any, b: Any) -> Any:
        unsigned = builder.mul(builder.zext(a, wide.integer), builder.zext(b, wide.integer))
        excess = builder.add(builder.and_(a, _sign(builder, b)), builder.and_(b, _sign(builder, a)))
        shift = wide.integer(a.type.width)
        return builder.sub(unsigned, builder.shl(builder.zext(excess, wide.integer), shift))

    return wide(a, b), _code(emit)


@intrinsic
def magnitude(_: Any, x: Wide) -> Any:
    """|x| as a float, to the rounding of a few operations on floats."""

    def emit(builder: Any, x: Any) -> Any:
        real = ir.DoubleType()
        sign = _sign(builder, x)
        total = real(0)
        for i, limb in enumerate(_limbs(builder, builder.sub(builder.xor(x, sign), sign))):
            total = builder.fadd(
                total, builder.fmul(builder.uitofp(limb, real), real(2.0 ** (64 * i)))
            )
        return total

    return types.float64(x), _code(emit)


@intrinsic
def bit_length(_: Any, x: Wide) -> Any:
    """The number of bits of x, for x >= 0."""

    def emit(builder: Any, x: Any) -> Any:
        zeros = builder.trunc(builder.ctlz(x, ir.IntType(1)(0)), _LIMB)
        return builder.sub(_LIMB(x.type.width), zeros)

    return types.int64(x), _code(emit)


@intrinsic
def significant_bits(_: Any, x: Wide) -> Any:
    """The least n with -2^n <= x < 2^n."""

    def emit(builder: Any, x: Any) -> Any:
        zeros = builder.ctlz(builder.xor(x, _sign(builder, x)), ir.IntType(1)(0))
        return builder.sub(_LIMB(x.type.width), builder.trunc(zeros, _LIMB))

    return types.int64(x), _code(emit)


@intrinsic
def trailing_zeros(_: Any, x: Wide) -> Any:
    def emit(builder: Any, x: Any) -> Any:
        return builder.trunc(builder.cttz(x, ir.IntType(1)(0)), _LIMB)

    return types.int64(x), _code(emit)
