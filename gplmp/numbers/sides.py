"""Arithmetic on numbers with infinitesimals. Each operation states its derivative, or has none."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from gplmp.core.errors import TRY_A_LIMIT, DivergentError, UndefinedError
from gplmp.numbers import arithmetic as ar
from gplmp.numbers.drift import FREE, REAL, Sided, Term, known, merged, opaque, scaled, side
from gplmp.numbers.exact import ONE, ZERO, Exact, rational
from gplmp.numbers.judge import Judge
from gplmp.numbers.number import Log, Number, Power, Product, Sqrt

_HALF = rational(1, 2)


def add(terms: Sequence[Sided]) -> Sided:
    drift = [t for x in terms for t in x.drift]
    return Sided(ar.add([x.value for x in terms]), merged(drift))


def negate(x: Sided) -> Sided:
    return Sided(ar.negate(x.value), x.drift and scaled(x.drift, ar.MINUS_ONE, True))


def multiply(factors: Sequence[Sided]) -> Sided:
    value = ar.multiply([x.value for x in factors])
    moving = [x for x in factors if x.drift]
    if not moving:
        return Sided(value)
    fixed = ar.multiply([x.value for x in factors if not x.drift])
    if fixed == ZERO:
        return Sided(value)
    product, drift, _ = moving[0]
    for x in moving[1:]:
        drift = merged((*scaled(drift, x.value), *scaled(x.drift, product)))
        product = Product((product, x.value), product.is_real and x.value.is_real)
    return Sided(value, drift if fixed == ONE else scaled(drift, fixed, True))


def _analytic(x: Sided, value: Number, *derivative: Number) -> Sided:
    """``value`` is f(x), and the product of ``derivative`` is f'(x)."""
    real = x.value.is_real and all(factor.is_real for factor in derivative)
    return Sided(value, scaled(x.drift, Product(derivative, real)))


def integer_power(x: Sided, exponent: int, judge: Judge) -> Sided:
    if exponent < 0 and judge.is_zero(x.value):
        raise UndefinedError(f"division by zero. {TRY_A_LIMIT}")
    if exponent.bit_length() > 12 and not ar.has_exact_power(x.value, exponent):
        # Repeated squaring would lose a bit or two of the error bound to each bit of the exponent.
        if judge.is_zero(x.value):
            return opaque(ZERO, [x])
        value = ar.exp(ar.multiply((rational(exponent), log(Sided(x.value), judge).value)))
        value = ar.real_part(value) if x.value.is_real else value
    else:
        value = ar.integer_power(x.value, exponent)
    if not x.drift or not exponent:
        return Sided(value)
    if exponent == 1:
        return Sided(value, x.drift)
    if exponent.bit_length() > 12 and x.value != ZERO:
        return _analytic(x, value, rational(exponent), value, Power(x.value, -1))
    return _analytic(x, value, rational(exponent), Power(x.value, exponent - 1))


def _branch(x: Sided, judge: Judge) -> tuple[Number, int, bool]:
    """For x other than 0: its value, the half plane that it lies in, and whether it is positive."""
    half_plane = judge.sign(ar.imaginary_part(x.value))
    if half_plane:
        return x.value, half_plane, False
    value = ar.real_part(x.value)
    if judge.sign(value) > 0:
        return value, 1, True
    return value, known(side(x, judge)) or 1, False


def is_negative(x: Number, judge: Judge) -> bool:
    """Whether ``x`` is on the cut of the logarithm."""
    return judge.sign(ar.real_part(x)) < 0 and judge.is_zero(ar.imaginary_part(x))


def log(x: Sided, judge: Judge) -> Sided:
    if judge.is_zero(x.value):
        raise DivergentError(f"log(0) diverges. {TRY_A_LIMIT}")
    value, half_plane, positive = _branch(x, judge)
    result = ZERO if value == ONE else Log(value, half_plane, positive)
    return _analytic(x, result, Power(value, -1)) if x.drift else Sided(result)


def sqrt(x: Sided, judge: Judge) -> Sided:
    if judge.is_zero(x.value):
        return opaque(ZERO, [x])
    value, half_plane, positive = _branch(x, judge)
    root: Number | None = value.sqrt() if isinstance(value, Exact) else None
    if root is None:
        root = Sqrt(value, half_plane, positive)
    elif value.is_real and half_plane < 0:
        root = ar.negate(root)
    return _analytic(x, root, _HALF, Power(root, -1)) if x.drift else Sided(root)


def exp(x: Sided) -> Sided:
    value = ar.exp(x.value)
    return _analytic(x, value, value) if x.drift else Sided(value)


def power(base: Sided, exponent: Sided, judge: Judge) -> Sided:
    """The principal value of ``base ** exponent``."""
    if isinstance(exponent.value, Exact) and not exponent.drift:
        whole = exponent.value.integer()
        if whole == 0 and judge.is_zero(base.value):
            raise UndefinedError("0^0 has no value")
        if whole is not None:
            return integer_power(base, whole, judge)
        halves = (exponent.value + exponent.value).integer()
        if halves is not None:
            return integer_power(sqrt(base, judge), halves, judge)
    if judge.is_zero(base.value):
        if judge.sign(ar.real_part(exponent.value)) > 0:
            return opaque(ZERO, [base])
        raise UndefinedError("0 to a power whose real part is not positive has no value")
    return exp(multiply((exponent, log(base, judge))))


def _linear(x: Sided, function: Callable[[Number], Number], axis: int | None) -> Sided:
    """A map that is linear over the reals. The result moves along ``axis``, or as x does."""
    drift = tuple(
        Term(source, None if slope is None else function(slope), old if axis is None else axis)
        for source, slope, old in x.drift
    )
    return Sided(function(x.value), drift)


def conjugate(x: Sided) -> Sided:
    return _linear(x, ar.conjugate, None)


def real_part(x: Sided) -> Sided:
    return _linear(x, ar.real_part, REAL)


def imaginary_part(x: Sided) -> Sided:
    return _linear(x, ar.imaginary_part, REAL)


def modulus(x: Sided, judge: Judge) -> Sided:
    z = x.value
    if judge.is_zero(z):
        return opaque(ZERO, [x], REAL)
    if z.is_real:
        value = z if judge.sign(z) > 0 else ar.negate(z)
    elif isinstance(z, Exact):  # Its square may be past the limit on inputs, though it is not.
        value = Exact(z.norm()).sqrt() or Sqrt(Exact(z.norm()), 1, True)
    else:
        value = Sqrt(ar.real_part(Product((z, ar.conjugate(z)), False)), 1, True)
    if not x.drift:
        return Sided(value)
    turn = Product((ar.conjugate(z), Power(value, -1)), z.is_real)
    return Sided(value, real_part(Sided(ZERO, scaled(x.drift, turn))).drift)


def real_on_reals(result: Sided, *arguments: Sided) -> Sided:
    """Record that f is real on the real axis, although f(arguments) is built from complex parts."""
    if not all(x.value.is_real for x in arguments):
        return result
    leaving = {t.source for x in arguments for t in x.drift if t.axis != REAL}
    staying = {t.source for x in arguments for t in x.drift} - leaving
    drift = tuple(t._replace(axis=REAL if t.source in staying else FREE) for t in result.drift)
    return Sided(ar.real_part(result.value), drift)
