"""Li, H, S, Cl and zeta as GPLs. Their branches are those of docs/conventions.md."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from typing import cast

from gmpy2 import mpq, sign

from gplmp.core.errors import DivergentError, InputError, LimitError, UndefinedError
from gplmp.core.limits import MAX_EXACT_BITS, check_weight
from gplmp.evaluation.gpls_of_a_call import Job
from gplmp.functions.elementary_series import exp, inverse, power
from gplmp.functions.gpl_series import series_of_gpl
from gplmp.functions.laurent import UNIT, Laurent, Operand, Reality, without_drift
from gplmp.functions.leading_terms import is_zero, require_real, side_of_values
from gplmp.functions.series_arithmetic import add, linear, multiply, negate, subtract
from gplmp.gpl.words import flatten
from gplmp.numbers import arithmetic as ar
from gplmp.numbers import sides
from gplmp.numbers.drift import Sided
from gplmp.numbers.exact import ONE, ZERO, Exact, I, rational
from gplmp.numbers.number import Number

#: It is a series if the expansion variable stands in an argument.
Polylogarithm = Number | Laurent

_ZERO = Sided(ZERO)
#: With no side on x, these sides take H at x-i0 for x > 1 and at x+i0 for x < 0.
_HARMONIC_LETTERS = {s: Sided(rational(s), default=s) for s in (-1, 0, 1)}


def _signed(value: Polylogarithm, count: int) -> Polylogarithm:
    if count % 2 == 0:
        return value
    return _plain(negate(value)) if isinstance(value, Laurent) else ar.negate(value)


def _plain(x: Operand) -> Polylogarithm:
    return x.value if isinstance(x, Sided) else x


def G(job: Job, letters: Sequence[Operand], y: Operand, default: int = 0) -> Polylogarithm:
    """``default`` is the side of a letter that is a series, if it has no other."""
    if type(y) is Sided and Laurent not in map(type, letters):
        return job.G(cast(Sequence[Sided], letters), y)
    return series_of_gpl(job, letters, y, default)


def condensed_G(
    job: Job, weights: Sequence[int], letters: Sequence[Operand], y: Operand, default: int = 0
) -> Polylogarithm:
    return G(job, flatten(weights, letters, _ZERO), y, default)


def harmonic(job: Job, indices: Sequence[int], x: Operand) -> Polylogarithm:
    """H(indices; x). An index m stands for |m| - 1 zeros and the letter sign(m)."""
    signs = [*map(sign, indices)]
    letters = [_HARMONIC_LETTERS[s] for s in signs]
    value = condensed_G(job, [max(abs(m), 1) for m in indices], letters, x)
    return _signed(value, signs.count(1))


def nielsen(job: Job, n: int, p: int, x: Operand) -> Polylogarithm:
    if n < 0 or p < 1:
        raise InputError(f"S(n, p, x) needs n >= 0 and p >= 1, not n = {n} and p = {p}")
    check_weight(n + p)
    return harmonic(job, [n + 1] + [1] * (p - 1), x)


def classical(job: Job, n: int, x: Operand) -> Polylogarithm:
    """Li_n(x)."""
    if n >= 1:
        return harmonic(job, [n], x)
    check_weight(-n)
    x = without_drift(x)
    gap = subtract(UNIT, x)
    if is_zero(gap, job.judge):
        raise DivergentError(f"Li({n}, x) diverges: it has a pole at x = 1")
    # Li_(-k)(x) = x A(x) / (1 - x)^(k+1), where A has the Eulerian numbers as coefficients.
    eulerian = [1]
    for k in range(2, 1 - n):
        pairs = zip([*eulerian, 0], [0, *eulerian], strict=True)
        eulerian = [(j + 1) * a + (k - j) * b for j, (a, b) in enumerate(pairs)]
    polynomial: Operand = _ZERO
    for coefficient in eulerian:
        polynomial = multiply(add(polynomial, Sided(rational(coefficient))), x)
    return _plain(multiply(polynomial, power(gap, Sided(rational(n - 1)), job.judge)))


def clausen(job: Job, n: int, angle: Operand) -> Polylogarithm:
    """Cl_n(t): the sum of sin(k t)/k^n for even n, and of cos(k t)/k^n for odd n."""
    if n < 1:
        raise InputError(f"Cl(n, t) needs n >= 1, not n = {n}")
    if side_of_values(angle, job.judge):
        raise UndefinedError("Cl(n, t) needs a real angle")
    if isinstance(angle, Laurent):
        require_real(angle, Reality.VALUES)
    x = exp(multiply(Sided(I), linear(sides.real_part, angle)), job.judge)
    if n == 1 and is_zero(subtract(x, UNIT), job.judge):
        raise DivergentError("Cl(1, t) diverges where t is a multiple of 2*Pi")
    value = classical(job, n, x)
    whole = value if isinstance(value, Laurent) else Sided(value)
    return _plain(linear(sides.real_part if n % 2 else sides.imaginary_part, whole))


def harmonic_number(n: int, order: int) -> Number:
    """The sum of 1/k^order for k from 1 to n."""
    if n < 0:
        raise UndefinedError("HarmonicNumber has no value at a negative integer")
    if n * max(abs(order), 1) > MAX_EXACT_BITS // 8:
        raise LimitError("HarmonicNumber is past the limit on exact numbers")
    return ar.add([Exact(mpq(k) ** -order) for k in range(1, n + 1)])


def multiple(job: Job, weights: Sequence[int], arguments: Sequence[Operand]) -> Polylogarithm:
    """Li_(m1, ..., mk)(x1, ..., xk) = (-1)^k G_m(1/x1, 1/(x1 x2), ...; 1)."""
    flatten(weights, arguments, _ZERO)  # Checks the two lists.
    if any(is_zero(x, job.judge) for x in arguments):
        return ZERO
    inverses = [inverse(x, job.judge) for x in accumulate(arguments, multiply)]
    letters = [x._replace(default=1) if isinstance(x, Sided) else x for x in inverses]
    return _signed(condensed_G(job, weights, letters, UNIT, default=1), len(weights))


def riemann_zeta(job: Job, n: int) -> Polylogarithm:
    if n >= 1:
        return classical(job, n, UNIT)
    alternating = classical(job, n, Sided(-ONE))
    assert not isinstance(alternating, Laurent)
    return ar.divide(alternating, Exact(mpq(2) ** (1 - n) - 1))


def multiple_zeta(
    job: Job, weights: Sequence[int], signs: Sequence[int] | None = None
) -> Polylogarithm:
    """The sum over n1 > n2 > ... of the product of s^n/n^m. A negative m stands for s = -1."""
    if signs is None:
        weights, signs = [abs(m) for m in weights], [-1 if m < 0 else 1 for m in weights]
    if any(s not in (1, -1) for s in signs):
        raise InputError("each sign of a multiple zeta value must be +1 or -1")
    return multiple(job, weights, [Sided(rational(s)) for s in signs])
