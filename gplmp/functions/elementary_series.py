"""Inverses, exponentials, logarithms and powers of numbers and of series."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction

from gplmp.core.errors import DivergentError, InputError
from gplmp.functions.laurent import (
    NIL,
    ONE_SIDED,
    UNIT,
    Laurent,
    Operand,
    Reality,
    numbers_in,
    reality_of,
    without_drift,
)
from gplmp.functions.leading_terms import (
    is_zero,
    leading_number,
    leading_zeros,
    require,
    require_real,
    side_of_drift,
    side_of_values,
    without_zeros,
)
from gplmp.functions.series_arithmetic import (
    add,
    dot,
    linear,
    multiply,
    negate,
    product_of_series,
    scaled,
    subtract,
    sum_of_series,
    whole,
)
from gplmp.numbers import arithmetic as ar
from gplmp.numbers import drift, sides
from gplmp.numbers.drift import Sided
from gplmp.numbers.exact import ZERO, rational
from gplmp.numbers.judge import Judge

_HALF = Sided(rational(1, 2))
_NO_TERM = "division by zero, or by a series whose first terms all vanish"


def _fraction(numerator: int, denominator: int = 1) -> Sided:
    return Sided(rational(numerator, denominator))


def _without_logarithm(x: Laurent, judge: Judge, name: str) -> Operand:
    """The value of a polynomial in a logarithm, which must be constant."""
    if not all(is_zero(x[power], judge) for power in range(1, x.low + len(x.terms))):
        raise InputError(
            f"{name} of an expression that grows like {x.variable} has no series in powers and "
            "logarithms"
        )
    return x[0]


def taylor(x: Laurent, judge: Judge, name: str) -> Laurent:
    """``x`` as the argument of the function ``name``: it has no pole, and a known constant."""
    if x.is_logarithm:
        return x.constant(_without_logarithm(x, judge, name))
    x = without_zeros(x, judge, 0)
    if x.terms and x.low < 0:
        raise InputError(f"{name} of a pole in {x.variable} has no Laurent series")
    require(x, x.order > 0, f"the argument of {name} is not known to order {x.variable}^0")
    return x


def _count(x: Laurent) -> int:
    return 1 if x.is_logarithm else int(min(x.order, x.most_terms))


def _has_drift_in_zeros(x: Laurent, judge: Judge) -> bool:
    """Whether an i0 stands at a lower power than its first term, as in h + i0."""
    zeros = x.terms[: leading_zeros(x, judge)]
    return any(number.drift for term in zeros for number in numbers_in(term))


def _to_first_order(x: Laurent, value: Operand, derivative: Operand) -> Operand:
    """A function of ``x``, from its value and derivative at ``x`` without any i0."""
    drift_alone = x.mapped(lambda number: Sided(ZERO, number.drift), x.traits.reality)
    return add(value, multiply(drift_alone, derivative))


def inverse(x: Operand, judge: Judge) -> Operand:
    if isinstance(x, Sided):
        return sides.integer_power(x, -1, judge)
    if x.is_logarithm:
        return inverse(_without_logarithm(x, judge, "the inverse"), judge)
    if _has_drift_in_zeros(x, judge):
        value = inverse(without_drift(x), judge)
        return _to_first_order(x, value, negate(multiply(value, value)))
    x = without_zeros(x, judge)
    require(x, bool(x.terms), _NO_TERM)
    first = inverse(x.terms[0], judge)
    if x.degree == x.low and x.order == math.inf:
        return x.like(-x.low, [first], math.inf, math.inf, x.traits, -x.low)
    terms = [first]
    for n in range(1, int(min(x.order - x.low, x.most_terms))):
        rest = dot([(x[x.low + k], terms[n - k]) for k in range(1, min(n + 1, len(x.terms)))])
        terms.append(negate(dot([(rest, first)])))
    return x.like(-x.low, terms, len(terms) - x.low, x.limit - 2 * x.low, x.traits)


def _integer_power(x: Laurent, exponent: int, judge: Judge) -> Operand:
    result = base = x if exponent >= 0 else inverse(x, judge)
    for bit in bin(abs(exponent))[3:]:
        result = multiply(result, result)
        if bit == "1":
            result = multiply(result, base)
    return result if exponent else x.constant(UNIT)


def _monomial(x: Laurent, power: Operand) -> Laurent:
    """The variable of ``x`` to this power."""
    halves = whole(add(power, power))
    if halves is None:
        raise InputError(
            f"this has a power of {x.variable} that is not an integer or half-integer, so it has "
            f"no series that gplmp can give. If the power is a quarter, write {x.variable}^2 "
            f"instead of {x.variable}"
        )
    return x.monomial(Fraction(halves, 2))


def exp(x: Operand, judge: Judge) -> Operand:
    if isinstance(x, Sided):
        return sides.exp(x)
    x = taylor(x, judge, "exp")
    first = x[0]
    if (
        isinstance(first, Laurent)
        and first.rank == x.rank - 1
        and first.low + len(first.terms) == 2
    ):
        rest = x.with_terms([first[0], *x.terms[1:]], x.traits)  # exp(k log h) is h^k.
        return multiply(_monomial(x, first[1]), exp(rest, judge))
    terms = [exp(first, judge)]
    for n in range(1, _count(x)):  # From f' = x' f.
        terms.append(dot([(_fraction(k, n), x[k], terms[n - k]) for k in range(1, n + 1)]))
    return (
        terms[0]
        if x.is_logarithm
        else x.like(0, terms, len(terms), x.limit, x.traits.of_function())
    )


def _side_of_cut(x: Laurent, judge: Judge) -> Sided | None:
    """If ``x`` starts on the negative axis and its first term alone does not give the side, this is
    that term with the side. The first term's own i0 has priority."""
    first = leading_number(x, judge)
    if not sides.is_negative(first.value, judge):
        return None
    if drift.side(first, judge) and not _has_drift_in_zeros(x, judge):
        return None
    if side := side_of_values(x, judge) or drift.known(side_of_drift(x, judge)):
        return drift.literal(ar.real_part(first.value), side)
    require_real(x, Reality.STAYS)
    return None


def _off_the_cut(x: Laurent, first: Sided, judge: Judge) -> Operand:
    """``x`` over its first term. Its side was chosen for a positive variable."""
    quotient = scaled(x, inverse(Sided(first.value), judge))
    return quotient.with_terms(quotient.terms, quotient.traits | ONE_SIDED)


def _normalised(x: Laurent, judge: Judge) -> tuple[Laurent, Sided]:
    """``x`` without the power of the variable that it starts with, and that power."""
    x = without_zeros(x, judge)
    if not x.low:
        return x, NIL
    shifted = x.shifted(-x.low)
    return shifted.with_terms(x.terms, shifted.traits | ONE_SIDED), _fraction(x.low, x.split)


def log(x: Operand, judge: Judge) -> Operand:
    if isinstance(x, Sided):
        return sides.log(x, judge)
    if x.is_logarithm:
        return log(_without_logarithm(x, judge, "the logarithm"), judge)
    if is_zero(x, judge):
        raise DivergentError(f"log(0) diverges: its argument vanishes for all {x.variable}")
    if (first := _side_of_cut(x, judge)) is not None:
        return add(Sided(sides.log(first, judge).value), log(_off_the_cut(x, first, judge), judge))
    if _has_drift_in_zeros(x, judge):
        plain = without_drift(x)
        return _to_first_order(x, log(plain, judge), inverse(plain, judge))
    x, power = _normalised(x, judge)
    terms, over_first = [log(x[0], judge)], inverse(x[0], judge)
    is_exact = x.degree == 0 and x.order == math.inf
    for n in range(1, 1 if is_exact else _count(x)):  # From x f' = x'.
        rest = dot([(_fraction(-k, n), terms[k], x[n - k]) for k in range(1, n)])
        terms.append(dot([(add(x[n], rest), over_first)]))
    traits = x.traits.of_function(reality_of(terms[0]))
    if power != NIL:
        terms[0] = x.in_logarithm([terms[0], power], traits.reality)
    return x.like(0, terms, len(terms), x.limit, traits, 0 if is_exact else math.inf)


def _fractional_power(x: Laurent, exponent: Sided, judge: Judge) -> Operand:
    if x.is_logarithm:
        return power(_without_logarithm(x, judge, "a power"), exponent, judge)
    if is_zero(x, judge):
        return sides.power(NIL, exponent, judge)
    if (first := _side_of_cut(x, judge)) is not None:
        of_first = sides.power(first, Sided(exponent.value), judge).value
        rest = power(_off_the_cut(x, first, judge), exponent, judge)
        return multiply(drift.opaque(of_first, [exponent]), rest)
    if _has_drift_in_zeros(x, judge):
        plain = without_drift(x)
        value = power(plain, exponent, judge)
        return _to_first_order(x, value, multiply(exponent, value, inverse(plain, judge)))
    x, low = _normalised(x, judge)
    terms, over_first = [power(x[0], exponent, judge)], inverse(x[0], judge)
    is_exact = x.degree == 0 and x.order == math.inf
    above = add(exponent, UNIT)
    for n in range(1, 1 if is_exact else _count(x)):  # From x f' = exponent x' f.
        weights = (subtract(multiply(above, _fraction(k, n)), UNIT) for k in range(1, n + 1))
        terms.append(dot([(w, x[k], terms[n - k], over_first) for k, w in enumerate(weights, 1)]))
    is_positive = judge.sign(ar.real_part(leading_number(x, judge).value)) > 0
    traits = x.traits.of_function(reality_of(exponent) if is_positive else Reality.UNKNOWN)
    result = x.like(0, terms, len(terms), x.limit, traits, 0 if is_exact else math.inf)
    return result if low == NIL else multiply(result, _monomial(x, multiply(low, exponent)))


def power(base: Operand, exponent: Operand, judge: Judge) -> Operand:
    if isinstance(exponent, Laurent):
        return exp(multiply(exponent, log(base, judge)), judge)
    if isinstance(base, Sided):
        return sides.power(base, exponent, judge)
    n = whole(exponent)
    if n is None or n.bit_length() > 30:
        return _fractional_power(base, exponent, judge)
    return _integer_power(base, n, judge)


def sqrt(x: Operand, judge: Judge) -> Operand:
    return sides.sqrt(x, judge) if isinstance(x, Sided) else _fractional_power(x, _HALF, judge)


def modulus(x: Operand, judge: Judge) -> Operand:
    if isinstance(x, Sided):
        return sides.modulus(x, judge)
    if x.traits.reality < Reality.STAYS:
        return sqrt(linear(sides.real_part, multiply(x, linear(sides.conjugate, x))), judge)
    x = without_zeros(x, judge)
    if x.low:
        x = x.with_terms(x.terms, x.traits | ONE_SIDED)
    return negate(x) if judge.sign(ar.real_part(leading_number(x, judge).value)) < 0 else x


def compose(coefficient: Callable[[int], Operand], x: Laurent) -> Laurent:
    """The sum of coefficient(k) (x - x(0))^k, a function that is real on the real axis.

    ``x`` has passed :func:`taylor`.
    """
    count = _count(x)
    rising = [x[k] for k in range(1, min(count, x.low + len(x.terms)))]
    traits = x.traits.of_function()
    step = x.like(1, rising, count, x.limit, traits)
    parts, term = [x.constant(coefficient(0))], step
    for k in range(1, count):
        parts.append(scaled(term, coefficient(k)))
        term = product_of_series(term, step)
    total = sum_of_series([*parts, x.like(0, [], count, x.limit, traits)])
    return total.with_terms(total.terms, traits)
