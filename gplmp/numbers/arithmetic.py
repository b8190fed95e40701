"""Arithmetic on numbers: exact while they are rational, a formula from then on."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from functools import reduce

from gplmp.core.limits import MAX_EXACT_BITS
from gplmp.numbers.exact import ONE, ZERO, Exact, I, rational, within_limits
from gplmp.numbers.number import (
    Exp,
    Formula,
    ImaginaryPart,
    Number,
    Power,
    Product,
    RealPart,
    Regularized,
    Sum,
)

MINUS_ONE = -ONE
_UNITS = frozenset((ZERO, ONE, MINUS_ONE, I, -I))


def _fold(numbers: list[Exact], operation: Callable[[Exact, Exact], Exact]) -> Exact:
    """Combine the numbers in pairs. Adding a long list of fractions one by one would take quadratic
    time."""
    if len(numbers) < 8:
        return numbers[0] if len(numbers) == 1 else within_limits(reduce(operation, numbers))
    while len(numbers) > 1:
        pairs = map(operation, numbers[::2], numbers[1::2])
        numbers = [*map(within_limits, pairs), *numbers[len(numbers) & ~1 :]]
    return numbers[0]


def _collected(terms: list[Formula]) -> list[Formula]:
    """The terms of a long sum. Terms that differ only in a rational factor are combined."""
    alike: dict[tuple[Number, ...], list[tuple[Formula, Exact]]] = {}
    for term in terms:
        factors = term.operands if type(term) is Product else (term,)
        last = factors[-1]
        key, coefficient = (factors[:-1], last) if type(last) is Exact else (factors, ONE)
        alike.setdefault(key, []).append((term, coefficient))
    sums: list[Number] = []
    for key, found in alike.items():
        like_terms, coefficients = zip(*found, strict=True)
        sums.append(like_terms[0] if len(found) == 1 else multiply((*key, add(coefficients))))
    return [x for x in sums if isinstance(x, Formula)]


def add(terms: Sequence[Number]) -> Number:
    if len(terms) == 2 and isinstance(terms[0], Exact) and isinstance(terms[1], Exact):
        return terms[0] if terms[1] is ZERO else within_limits(terms[0] + terms[1])
    exacts = [x for x in terms if isinstance(x, Exact)]
    exact = _fold(exacts, operator.add) if exacts else ZERO
    if len(exacts) == len(terms):
        return exact
    formulas = [x for x in terms if isinstance(x, Formula)]
    rest: list[Number] = [*(_collected(formulas) if len(formulas) > 7 else formulas)]
    if exact or not rest:
        rest.append(exact)
    return rest[0] if len(rest) == 1 else Sum(tuple(rest), all([x.is_real for x in rest]))


def multiply(factors: Sequence[Number]) -> Number:
    if len(factors) == 2 and isinstance(factors[0], Exact) and isinstance(factors[1], Exact):
        return within_limits(factors[0] * factors[1])
    exacts = [x for x in factors if isinstance(x, Exact)]
    exact = _fold(exacts, operator.mul) if exacts else ONE
    if len(exacts) == len(factors) or not exact:
        return exact
    rest: list[Number] = [x for x in factors if not isinstance(x, Exact)]
    if exact.im or exact.re != 1:
        rest.append(exact)
    return rest[0] if len(rest) == 1 else Product(tuple(rest), all([x.is_real for x in rest]))


def negate(x: Number) -> Number:
    return -x if isinstance(x, Exact) else Product((x, MINUS_ONE), x.is_real)


def without_sign(x: Number) -> tuple[int, Number]:
    """Undo :func:`negate`. Returns the sign and the formula that was negated, without any mark of
    regularisation."""
    sign = 1
    while True:
        if isinstance(x, Product) and x.operands[1:] == (MINUS_ONE,):
            sign = -sign
        elif not isinstance(x, Regularized):
            return sign, x
        x = x.operands[0]


def subtract(a: Number, b: Number) -> Number:
    return add((a, negate(b)))


def has_exact_power(base: Number, exponent: int) -> bool:
    """Whether ``base ** exponent`` is a rational number short enough to be written out."""
    if not isinstance(base, Exact):
        return False
    bits = base.height() * (1 if base.is_real else 2)
    return bits * abs(exponent) <= MAX_EXACT_BITS // 2 or base in _UNITS


def integer_power(base: Number, exponent: int) -> Number:
    """``base ** exponent``. If the exponent is negative, the caller has checked that ``base`` is
    not 0."""
    if exponent in (0, 1):
        return base if exponent else ONE
    if isinstance(base, Exact):
        if exponent == -1:
            return ONE / base
        if has_exact_power(base, exponent):
            return within_limits(base ** (exponent % 4 + 4 if base in _UNITS else exponent))
    return Power(base, exponent)


def divide(a: Number, b: Number) -> Number:
    """``a / b``. The caller has checked that ``b`` is not 0."""
    if isinstance(a, Exact) and isinstance(b, Exact):
        return a if b is ONE else within_limits(a / b)
    if isinstance(b, Exact) and b == ONE:
        return a
    return ONE if a is b else multiply((a, integer_power(b, -1)))


def real_part(x: Number) -> Number:
    if x.is_real:
        return x
    return Exact(x.re) if isinstance(x, Exact) else RealPart((x,), True)


def imaginary_part(x: Number) -> Number:
    if x.is_real:
        return ZERO
    return Exact(x.im) if isinstance(x, Exact) else ImaginaryPart((x,), True)


def conjugate(x: Number) -> Number:
    if isinstance(x, Exact):
        return x.conjugate()
    return add((x, multiply((I * rational(-2), imaginary_part(x)))))


def exp(x: Number) -> Number:
    return ONE if x == ZERO else Exp((x,), x.is_real)
