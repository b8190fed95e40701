"""Circular and hyperbolic functions and their inverses, written in exp, log and sqrt.

So they inherit proven bounds, sides and series. On a cut, with no side given, each inverse has the
value of its formula with principal logarithms and roots, as in Mathematica and mpmath.
"""

from __future__ import annotations

from collections.abc import Callable

from gplmp.core.errors import UndefinedError
from gplmp.functions.elementary_series import exp, inverse, log, sqrt
from gplmp.functions.laurent import Laurent, Operand, Reality
from gplmp.functions.series_arithmetic import add, linear, multiply, negate
from gplmp.numbers import sides
from gplmp.numbers.drift import Sided
from gplmp.numbers.exact import ONE, ZERO, I, rational
from gplmp.numbers.judge import Judge
from gplmp.numbers.number import Constant

Function = Callable[[Operand, Judge], Operand]

_ONE, _I, _MINUS_I, _HALF = Sided(ONE), Sided(I), Sided(-I), Sided(rational(1, 2))


def _right_angle() -> Operand:
    return multiply(_HALF, Sided(Constant("Pi")))


def _with_reality(x: Laurent, reality: Reality) -> Laurent:
    return x.with_terms(x.terms, x.traits._replace(reality=reality))


def _real(function: Function) -> Function:
    def real_on_reals(x: Operand, judge: Judge) -> Operand:
        result = function(x, judge)
        if isinstance(result, Sided) and isinstance(x, Sided):
            return sides.real_on_reals(result, x)
        if isinstance(result, Laurent) and isinstance(x, Laurent):
            return _with_reality(result, x.traits.reality)
        return result

    return real_on_reals


def cosh(x: Operand, judge: Judge) -> Operand:
    return multiply(_HALF, add(exp(x, judge), exp(negate(x), judge)))


def sinh(x: Operand, judge: Judge) -> Operand:
    return multiply(_HALF, add(exp(x, judge), negate(exp(negate(x), judge))))


@_real
def cos(x: Operand, judge: Judge) -> Operand:
    return cosh(multiply(_I, x), judge)


@_real
def sin(x: Operand, judge: Judge) -> Operand:
    return multiply(_MINUS_I, sinh(multiply(_I, x), judge))


def _quotient(top: Function | None, bottom: Function) -> Function:
    return lambda x, judge: multiply(
        top(x, judge) if top else _ONE, inverse(bottom(x, judge), judge)
    )


def asinh(x: Operand, judge: Judge) -> Operand:
    return log(add(x, sqrt(add(_ONE, multiply(x, x)), judge)), judge)


def acosh(x: Operand, judge: Judge) -> Operand:
    return log(
        add(x, multiply(sqrt(add(x, _ONE), judge), sqrt(add(x, negate(_ONE)), judge))), judge
    )


def atanh(x: Operand, judge: Judge) -> Operand:
    return multiply(_HALF, add(log(add(_ONE, x), judge), negate(log(add(_ONE, negate(x)), judge))))


def asin(x: Operand, judge: Judge) -> Operand:
    root = sqrt(add(_ONE, negate(multiply(x, x))), judge)
    result = multiply(_MINUS_I, log(add(multiply(_I, x), root), judge))
    if isinstance(result, Laurent) and isinstance(root, Laurent) and isinstance(x, Laurent):
        return _with_reality(result, min(x.traits.reality, root.traits.reality))
    return result


def acos(x: Operand, judge: Judge) -> Operand:
    return add(_right_angle(), negate(asin(x, judge)))


@_real
def atan(x: Operand, judge: Judge) -> Operand:
    return multiply(_MINUS_I, atanh(multiply(_I, x), judge))


def _of_inverse(function: Function, at_zero: Sided | None = None) -> Function:
    """function(1/x). At 0 it is ``at_zero`` right angles, if it has a value."""

    def result(x: Operand, judge: Judge) -> Operand:
        if at_zero and isinstance(x, Sided) and not x.drift and judge.is_zero(x.value):
            return multiply(at_zero, _right_angle())
        return function(inverse(x, judge), judge)

    return result


def argument(x: Operand, judge: Judge) -> Operand:
    return Sided(ZERO) if x == Sided(ZERO) else linear(sides.imaginary_part, log(x, judge))


def angle(x: Operand, y: Operand, judge: Judge) -> Operand:
    """The angle of the point (x, y), continued as -i log((x + i y)/sqrt(x^2 + y^2))."""
    square = add(multiply(x, x), multiply(y, y))
    if isinstance(square, Sided) and judge.is_zero(square.value):
        raise UndefinedError("the point (x, y) has no angle where x^2 + y^2 = 0")
    direction = multiply(add(x, multiply(_I, y)), inverse(sqrt(square, judge), judge))
    result = multiply(_MINUS_I, log(direction, judge))
    if isinstance(result, Sided) and isinstance(x, Sided) and isinstance(y, Sided):
        return sides.real_on_reals(result, x, y)
    return result


FUNCTIONS: dict[str, Function] = {
    "sin": sin,
    "cos": cos,
    "tan": _quotient(sin, cos),
    "cot": _quotient(cos, sin),
    "sinh": sinh,
    "cosh": cosh,
    "tanh": _quotient(sinh, cosh),
    "coth": _quotient(cosh, sinh),
    "sec": _quotient(None, cos),
    "csc": _quotient(None, sin),
    "sech": _quotient(None, cosh),
    "csch": _quotient(None, sinh),
    "asin": asin,
    "acos": acos,
    "atan": atan,
    "acot": _of_inverse(atan, _ONE),
    "asinh": asinh,
    "acosh": acosh,
    "atanh": atanh,
    "acoth": _of_inverse(atanh, _I),
    "asec": _of_inverse(acos),
    "acsc": _of_inverse(asin),
    "asech": _of_inverse(acosh),
    "acsch": _of_inverse(asinh),
}
