"""Gamma, polygamma and binomials of numbers and of series. At integers they are exact."""

from __future__ import annotations

import math

from gmpy2 import fac, mpq

from gplmp.core.errors import DivergentError, InputError, LimitError
from gplmp.core.limits import MAX_GAMMA_WORK
from gplmp.functions.elementary_series import compose, exp, inverse, log, power, taylor
from gplmp.functions.laurent import NIL, UNIT, Laurent, Operand
from gplmp.functions.series_arithmetic import add, multiply, negate, whole
from gplmp.gpl.options import current_options
from gplmp.numbers import arithmetic as ar
from gplmp.numbers import drift, sides
from gplmp.numbers.drift import Sided
from gplmp.numbers.exact import ZERO, Exact, rational, within_limits
from gplmp.numbers.gamma import Gamma, LogGamma
from gplmp.numbers.judge import Judge, rationalise
from gplmp.numbers.number import Number, Product

#: 25,205! is the last factorial within the limit on the size of numbers.
_MOST_FACTORS = 25_206
_MOST_DERIVATIVES = 1_000
#: A series of so few terms is never refused. The work of one product of balls, for the others.
_FEW_TERMS = 100
_PRODUCT_WORK = 8


def _pole(x: Number, judge: Judge, order: int = -1) -> int | None:
    """n, if ``x`` is the pole -n of Gamma, and so of polygamma of any ``order``."""
    nearest = int(round(rationalise(x, 4).re))
    if nearest <= 0 and judge.is_zero(ar.subtract(x, rational(nearest))):
        return -nearest
    judge.rely_on(Gamma(x, order))  # At other points, other poles are the nearest.
    return None


def _rising(x: Operand, count: int) -> Operand:
    """x (x + 1) ... (x + count - 1)."""
    if count > _MOST_FACTORS:
        raise LimitError(f"a product of integer steps is past the limit of {_MOST_FACTORS:,}")
    return multiply(*[add(x, Sided(rational(k))) for k in range(count)])


def _derivative(order: int, x: Sided, judge: Judge) -> Sided:
    """Gamma for the order -1, else polygamma."""
    if _pole(x.value, judge, order) is not None:
        raise DivergentError("Gamma diverges: it has poles at 0, -1, -2, ...")
    n = whole(Sided(x.value))
    value: Number = Gamma(x.value, order)
    if order < 0 and n is not None and n <= _MOST_FACTORS:
        value = within_limits(Exact(mpq(fac(n - 1))))
    slope: Number = Gamma(x.value, order + 1)
    if order < 0:
        slope = Product((value, slope), x.value.is_real)
    return Sided(value, drift.scaled(x.drift, slope))


def _over_factorial(x: Operand, k: int) -> Operand:
    return multiply(x, Sided(Exact(mpq(1, fac(k)))))


def _check_work(order: int, x: Laurent, judge: Judge) -> None:
    """Each coefficient is a polygamma, with a power for each of its shifts, and a power of x."""
    count, length = min(x.order, x.most_terms), x.low + len(x.terms) - 1
    shifts = judge.bits / 2 + order + count / 2
    products = count * shifts * 1.5 * math.log2(2 + order + count)
    if length > 1:
        products += count**2 * length / 2
    if count > _FEW_TERMS and products * _PRODUCT_WORK > MAX_GAMMA_WORK * current_options().effort:
        raise LimitError(
            f"{count:,.0f} terms of the series of Gamma or polygamma are past the limit on work: "
            "ask for a lower order, or raise the option effort"
        )


def _expanded(order: int, x: Laurent, judge: Judge, first: int = 0) -> Laurent:
    """Taylor's series of polygamma(order, x) about x(0), without its ``first`` terms."""
    _check_work(order, x, judge)

    def coefficient(k: int) -> Operand:
        if k < first:
            return NIL
        centre = x[0]
        if isinstance(centre, Laurent):
            return _over_factorial(polygamma(order + k, centre, judge), k)
        return _over_factorial(_derivative(order + k, centre, judge), k)

    return compose(coefficient, x)


def gamma(x: Operand, judge: Judge) -> Operand:
    if isinstance(x, Sided):
        return _derivative(-1, x, judge)
    x = taylor(x, judge, "Gamma")
    centre = x[0]
    if x.is_logarithm:
        return gamma(centre, judge)
    if isinstance(centre, Sided) and (n := _pole(centre.value, judge)) is not None:
        shifted = gamma(add(x, Sided(rational(n + 1))), judge)
        return multiply(shifted, inverse(_rising(x, n + 1), judge))
    return multiply(gamma(centre, judge), exp(_expanded(-1, x, judge, first=1), judge))


def log_gamma(x: Operand, judge: Judge) -> Operand:
    """Mathematica's LogGamma, which is analytic but for a cut along the negative axis.

    It is shifted to the right half plane by log Gamma(x) = log Gamma(x + 1) - log x.
    """
    if isinstance(x, Laurent):
        x = taylor(x, judge, "LogGamma")
    centre, logs = x if isinstance(x, Sided) else x[0], []
    if isinstance(centre, Laurent):
        raise InputError(
            f"gplmp cannot expand LogGamma of an expression that depends on {centre.variable} here"
        )
    if rationalise(centre.value, 4).re < -_MOST_FACTORS:
        raise LimitError(f"the argument of LogGamma is past the limit of -{_MOST_FACTORS:,}")
    while judge.sign(ar.real_part(centre.value)) <= 0:
        if judge.is_zero(centre.value):
            raise DivergentError("LogGamma diverges at 0, -1, -2, ...")
        logs.append(log(x, judge))
        x, centre = add(x, UNIT), sides.add((centre, UNIT))
    value = ZERO if whole(centre) in (1, 2) else LogGamma((centre.value,), centre.value.is_real)
    shifted: Operand = Sided(value, drift.scaled(centre.drift, Gamma(centre.value, 0)))
    if isinstance(x, Laurent):
        shifted = add(shifted, _expanded(-1, x, judge, first=1))
    return add(shifted, negate(add(*logs)))


def polygamma(order: int, x: Operand, judge: Judge) -> Operand:
    if not 0 <= order <= _MOST_DERIVATIVES:
        raise InputError(f"the order of polygamma must be from 0 to {_MOST_DERIVATIVES:,}")
    if isinstance(x, Sided):
        return _derivative(order, x, judge)
    x = taylor(x, judge, "polygamma")
    centre = x[0]
    if x.is_logarithm:
        return polygamma(order, centre, judge)
    if not isinstance(centre, Sided) or (n := _pole(centre.value, judge, order)) is None:
        return _expanded(order, x, judge)
    # psi(x) = psi(x + 1) - 1/x, and its derivatives.
    factor, exponent = rational((-1) ** (order + 1) * math.factorial(order)), rational(-order - 1)
    if n > _MOST_FACTORS:
        raise LimitError(f"the argument of polygamma is past the limit of -{_MOST_FACTORS:,}")
    poles = [power(add(x, Sided(rational(k))), Sided(exponent), judge) for k in range(n + 1)]
    shifted = polygamma(order, add(x, Sided(rational(n + 1))), judge)
    return add(shifted, multiply(Sided(factor), add(*poles)))


def factorial(x: Operand, judge: Judge) -> Operand:
    return gamma(add(x, UNIT), judge)


def _is_pole(x: Operand, judge: Judge) -> bool:
    return isinstance(x, Sided) and _pole(x.value, judge) is not None


def binomial(n: Operand, k: Operand, judge: Judge) -> Operand:
    count, rest = whole(k), add(n, negate(k))
    if count is not None and count >= 0:
        if (other := whole(rest)) is not None and other >= 0:
            count = min(count, other)
        return _over_factorial(_rising(add(n, Sided(rational(1 - count))), count), count)
    if _is_pole(add(n, UNIT), judge):
        raise InputError(
            "the binomial of a negative integer needs a lower index of 0, 1, 2, ...: for other "
            "indices, computer algebra systems disagree"
        )
    if _is_pole(add(k, UNIT), judge) or _is_pole(add(rest, UNIT), judge):
        return drift.opaque(NIL.value, [x for x in (n, k) if isinstance(x, Sided)])
    below = multiply(factorial(k, judge), factorial(rest, judge))
    return multiply(factorial(n, judge), inverse(below, judge))


def pochhammer(x: Operand, n: Operand, judge: Judge) -> Operand:
    if (count := whole(n)) is not None and count >= 0:
        return _rising(x, count)
    return multiply(gamma(add(x, n), judge), inverse(gamma(x, judge), judge))


def beta(a: Operand, b: Operand, judge: Judge) -> Operand:
    """Gamma(a) Gamma(b) / Gamma(a + b), which is rational in one if the other is 1, 2, ...."""
    for x, other in ((a, b), (b, a)):
        if (count := whole(other)) is not None and 0 < count <= _MOST_FACTORS:
            return multiply(gamma(other, judge), inverse(_rising(x, count), judge))
    top = multiply(gamma(a, judge), gamma(b, judge))
    if _is_pole(total := add(a, b), judge):
        return drift.opaque(NIL.value, [x for x in (a, b) if isinstance(x, Sided)])
    return multiply(top, inverse(gamma(total, judge), judge))


def real_log_gamma(x: Sided, judge: Judge) -> Operand:
    """ginsh's lgamma on the real axis: its imaginary part is -pi where Gamma is negative."""
    if not judge.is_zero(ar.imaginary_part(x.value)):
        raise InputError(
            "lgamma needs a real number, because off the real axis ginsh's value differs from "
            "that of other systems. Write log(tgamma(z)), and add the multiple of 2*Pi*I that "
            "you mean"
        )
    return negate(log(inverse(gamma(x, judge), judge), judge))
