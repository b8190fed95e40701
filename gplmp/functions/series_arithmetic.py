"""Arithmetic on what an expression can be: a number, or a series in the expansion variable."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce
from typing import cast

from gplmp.functions import laurent
from gplmp.functions.laurent import Laurent
from gplmp.numbers import sides
from gplmp.numbers.drift import Sided
from gplmp.numbers.exact import Exact, rational
from gplmp.numbers.judge import Judge

Operand = Sided | Laurent

_HALF = Sided(rational(1, 2))


def _apart(operands: Sequence[Operand]) -> tuple[Sequence[Sided], list[Laurent]]:
    series = [x for x in operands if type(x) is Laurent]
    if not series:
        return cast(Sequence[Sided], operands), series
    return [x for x in operands if isinstance(x, Sided)], series


def whole(x: Operand) -> int | None:
    """``x`` if it is an integer, exactly: no i0 moves it."""
    if isinstance(x, Sided) and isinstance(x.value, Exact) and not x.drift:
        return x.value.integer()
    return None


def add(*terms: Operand) -> Operand:
    numbers, series = _apart(terms)
    total = sides.add(numbers)
    return laurent.add([*series, series[0].constant(total)]) if series else total


def multiply(*factors: Operand) -> Operand:
    numbers, series = _apart(factors)
    product = sides.multiply(numbers)
    return laurent.scale(reduce(laurent.multiply, series), product) if series else product


def linear(function: Callable[[Sided], Sided], x: Operand) -> Operand:
    """A map that is linear over the reals."""
    return x.termwise(function) if isinstance(x, Laurent) else function(x)


def negate(x: Operand) -> Operand:
    return linear(sides.negate, x)


def inverse(x: Operand, judge: Judge) -> Operand:
    if isinstance(x, Laurent):
        return laurent.inverse(x, judge)
    return sides.integer_power(x, -1, judge)


def exp(x: Operand, judge: Judge) -> Operand:
    return laurent.exp(x, judge) if isinstance(x, Laurent) else sides.exp(x)


def log(x: Operand, judge: Judge) -> Operand:
    return laurent.log(x, judge) if isinstance(x, Laurent) else sides.log(x, judge)


def sqrt(x: Operand, judge: Judge) -> Operand:
    return laurent.power(x, _HALF, judge) if isinstance(x, Laurent) else sides.sqrt(x, judge)


def power(base: Operand, exponent: Operand, judge: Judge) -> Operand:
    if isinstance(exponent, Laurent):
        return exp(multiply(exponent, log(base, judge)), judge)
    if isinstance(base, Sided):
        return sides.power(base, exponent, judge)
    n = whole(exponent)
    if n is None or n.bit_length() > 30:
        return laurent.power(base, exponent, judge)
    return laurent.integer_power(base, n, judge)
