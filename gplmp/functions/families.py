"""Li, H, S, Cl and zeta as GPLs. Their branches are those of docs/conventions.md."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate

from gmpy2 import mpq, sign

from gplmp.core.errors import DivergentError, InputError, LimitError, UndefinedError
from gplmp.core.limits import MAX_EXACT_BITS, check_weight
from gplmp.evaluation.gpls_of_a_call import Job
from gplmp.gpl.words import flatten
from gplmp.numbers import arithmetic as ar
from gplmp.numbers import sides
from gplmp.numbers.drift import Sided
from gplmp.numbers.exact import ONE, ZERO, Exact, I, rational
from gplmp.numbers.number import Number

_ZERO = Sided(ZERO)
#: With no side on x, these sides take H at x-i0 for x > 1 and at x+i0 for x < 0.
_HARMONIC_LETTERS = {s: Sided(rational(s), default=s) for s in (-1, 0, 1)}


def _signed(value: Number, count: int) -> Number:
    return ar.negate(value) if count % 2 else value


def condensed_G(job: Job, weights: Sequence[int], letters: Sequence[Sided], y: Sided) -> Number:
    return job.G(flatten(weights, letters, _ZERO), y)


def harmonic(job: Job, indices: Sequence[int], x: Sided) -> Number:
    """H(indices; x). An index m stands for |m| - 1 zeros and the letter sign(m)."""
    signs = [*map(sign, indices)]
    letters = [_HARMONIC_LETTERS[s] for s in signs]
    value = condensed_G(job, [max(abs(m), 1) for m in indices], letters, x)
    return _signed(value, signs.count(1))


def nielsen(job: Job, n: int, p: int, x: Sided) -> Number:
    if n < 0 or p < 1:
        raise InputError(f"S(n, p, x) needs n >= 0 and p >= 1, not n = {n} and p = {p}")
    check_weight(n + p)
    return harmonic(job, [n + 1] + [1] * (p - 1), x)


def classical(job: Job, n: int, x: Sided) -> Number:
    """Li_n(x)."""
    if n >= 1:
        return harmonic(job, [n], x)
    check_weight(-n)
    gap = ar.subtract(ONE, x.value)
    if job.judge.is_zero(gap):
        raise DivergentError(f"Li({n}, x) diverges: it has a pole at x = 1")
    # Li_(-k)(x) = x A(x) / (1 - x)^(k+1), where A has the Eulerian numbers as coefficients.
    eulerian = [1]
    for k in range(2, 1 - n):
        pairs = zip([*eulerian, 0], [0, *eulerian], strict=True)
        eulerian = [(j + 1) * a + (k - j) * b for j, (a, b) in enumerate(pairs)]
    polynomial: Number = ZERO
    for coefficient in eulerian:
        polynomial = ar.multiply((ar.add((polynomial, rational(coefficient))), x.value))
    return ar.multiply((polynomial, ar.integer_power(gap, n - 1)))


def clausen(job: Job, n: int, angle: Number) -> Number:
    """Cl_n(t): the sum of sin(k t)/k^n for even n, and of cos(k t)/k^n for odd n."""
    if n < 1:
        raise InputError(f"Cl(n, t) needs n >= 1, not n = {n}")
    if not job.judge.is_zero(ar.imaginary_part(angle)):
        raise UndefinedError("Cl(n, t) takes a real angle")
    x = ar.exp(ar.multiply((I, ar.real_part(angle))))
    if n == 1 and job.judge.is_zero(ar.subtract(x, ONE)):
        raise DivergentError("Cl(1, t) diverges where t is a multiple of 2*Pi")
    value = classical(job, n, Sided(x))
    return ar.real_part(value) if n % 2 else ar.imaginary_part(value)


def harmonic_number(n: int, order: int) -> Number:
    """The sum of 1/k^order for k from 1 to n."""
    if n < 0:
        raise UndefinedError("HarmonicNumber has no value at a negative integer")
    if n * max(abs(order), 1) > MAX_EXACT_BITS // 8:
        raise LimitError("HarmonicNumber is past the limit on exact numbers")
    return ar.add([Exact(mpq(k) ** -order) for k in range(1, n + 1)])


def multiple(job: Job, weights: Sequence[int], arguments: Sequence[Sided]) -> Number:
    """Li_(m1, ..., mk)(x1, ..., xk) = (-1)^k G_m(1/x1, 1/(x1 x2), ...; 1)."""
    flatten(weights, arguments, _ZERO)  # Checks the two lists.
    if any(job.judge.is_zero(x.value) for x in arguments):
        return ZERO
    products = accumulate(arguments, lambda a, b: sides.multiply((a, b)))
    letters = [sides.integer_power(x, -1, job.judge)._replace(default=1) for x in products]
    return _signed(condensed_G(job, weights, letters, Sided(ONE)), len(weights))


def riemann_zeta(job: Job, n: int) -> Number:
    if n >= 1:
        return classical(job, n, Sided(ONE))
    alternating = classical(job, n, Sided(-ONE))
    return ar.divide(alternating, Exact(mpq(2) ** (1 - n) - 1))


def multiple_zeta(job: Job, weights: Sequence[int], signs: Sequence[int] | None = None) -> Number:
    """The sum over n1 > n2 > ... of the product of s^n/n^m. A negative m stands for s = -1."""
    if signs is None:
        weights, signs = [abs(m) for m in weights], [-1 if m < 0 else 1 for m in weights]
    if any(s not in (1, -1) for s in signs):
        raise InputError("each sign of a multiple zeta value must be +1 or -1")
    return multiple(job, weights, [Sided(rational(s)) for s in signs])
