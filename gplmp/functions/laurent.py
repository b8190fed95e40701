"""Laurent series in one real variable, whose coefficients are numbers that are not yet evaluated.

A series keeps only ``depth`` terms. It knows both where those end and where its *input* stops
determining it, so that a caller can tell whether more depth would give more. It also knows whether
it is real in *all* its terms, as one that was not kept can decide the side of a branch cut.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from gplmp.core.errors import InputError, UndefinedError, warn
from gplmp.numbers import arithmetic as ar
from gplmp.numbers import drift, sides
from gplmp.numbers.drift import Sided
from gplmp.numbers.exact import ONE, ZERO, rational
from gplmp.numbers.judge import Judge

NIL, UNIT = Sided(ZERO), Sided(ONE)

#: Up to this degree, a polynomial on a branch cut is written out to see whether it is real.
_MOST_DEGREE = 40
_UNKNOWN_TERMS = (
    "the unknown terms of a truncated series on a branch cut are taken to be real, but complex "
    "ones could put it on the other side. Add +i0 or -i0 to choose."
)


def stays_real(x: Sided) -> bool:
    """Whether ``x`` is real by construction, and no i0 moves it off the axis."""
    return x.value.is_real and not (x.drift and drift.leaves_axis(x))


class TooShallowError(Exception):
    """All the terms that were kept have cancelled: try again with more depth."""


@dataclass(frozen=True, slots=True)
class Laurent:
    variable: str
    depth: int
    #: ``terms`` are the coefficients from this power on. Those after them, up to ``order``, are 0.
    low: int
    terms: Sequence[Sided]
    #: The first power that was not kept.
    order: float = math.inf
    #: The first power that the input does not determine. It is not below ``order``.
    limit: float = math.inf
    #: A bound on the highest power, which is finite for a polynomial.
    degree: float = math.inf
    #: Whether each coefficient, kept or not, stays real. False means "not known".
    is_real: bool = False

    @classmethod
    def seed(cls, variable: str, depth: int) -> Laurent:
        """The variable itself."""
        return cls(variable, depth, 1, [UNIT], degree=1, is_real=True)

    def __getitem__(self, power: int) -> Sided:
        return self.terms[power - self.low] if 0 <= power - self.low < len(self.terms) else NIL

    def like(
        self,
        low: int,
        terms: Sequence[Sided],
        order: float,
        limit: float,
        degree: float = math.inf,
        *,
        is_real: bool,
    ) -> Laurent:
        """Another series in this variable, with no leading 0 and at most ``depth`` terms."""
        zeros = next((i for i, x in enumerate(terms) if x != NIL), len(terms))
        order = min(order, limit)
        low, terms = int(min(low + zeros, order)), terms[zeros:]
        if len(terms) > self.depth:
            order = min(order, low + self.depth)
        if order > degree and limit == math.inf:
            order = math.inf
        elif not terms and order < math.inf:
            low = int(order)
        terms = terms[: int(min(order - low, self.depth))]
        return Laurent(self.variable, self.depth, low, terms, order, limit, degree, is_real)

    def constant(self, value: Sided) -> Laurent:
        return Laurent(self.variable, self.depth, 0, [value], degree=0, is_real=stays_real(value))

    def truncated(self, limit: float) -> Laurent:
        """Plus O(variable^limit)."""
        limit = min(limit, self.limit)
        return self.like(self.low, self.terms, self.order, limit, is_real=self.is_real)

    def termwise(self, function: Callable[[Sided], Sided]) -> Laurent:
        """``function`` is linear over the reals, and takes real numbers to real ones."""
        is_real = self.is_real or function in (sides.real_part, sides.imaginary_part)
        return replace(self, terms=[function(x) for x in self.terms], is_real=is_real)

    def is_nil(self) -> bool:
        return not self.terms and self.order == math.inf


def _one_variable(series: Sequence[Laurent]) -> None:
    if len(names := {x.variable for x in series}) > 1:
        raise InputError(f"series in {' and in '.join(sorted(names))} cannot be combined")


def add(series: Sequence[Laurent]) -> Laurent:
    _one_variable(series)
    order = min(x.order for x in series)
    columns: dict[int, list[Sided]] = {}
    for x in series:
        for power, term in enumerate(x.terms, x.low):
            if power < order:
                columns.setdefault(power, []).append(term)
    sums = {p: total for p, column in columns.items() if (total := sides.add(column)) != NIL}
    low = min(sums, default=0)
    count = min(max(sums, default=-1) - low + 1, series[0].depth + 1)
    terms = [sums.get(low + i, NIL) for i in range(count)]
    limit, degree = min(x.limit for x in series), max(x.degree for x in series)
    is_real = all([x.is_real for x in series])
    return series[0].like(low, terms, order, limit, degree, is_real=is_real)


def scale(x: Laurent, factor: Sided) -> Laurent:
    if factor == NIL:
        return x.like(0, [], math.inf, math.inf, 0, is_real=True)
    terms = [factor if term is UNIT else sides.multiply((term, factor)) for term in x.terms]
    is_real = x.is_real and stays_real(factor)
    return Laurent(x.variable, x.depth, x.low, terms, x.order, x.limit, x.degree, is_real)


def _dot(pairs: list[tuple[Sided, ...]]) -> Sided:
    return sides.add([sides.multiply(factors) for factors in pairs if NIL not in factors])


def multiply(a: Laurent, b: Laurent) -> Laurent:
    _one_variable((a, b))
    if a.is_nil() or b.is_nil():
        return scale(a, NIL)
    low, order = a.low + b.low, min(a.order + b.low, b.order + a.low)
    m, n = len(a.terms), len(b.terms)
    if m + n - 1 > a.depth:
        order = min(order, low + a.depth)
    terms = [
        _dot([(a.terms[i], b.terms[k - i]) for i in range(max(0, k - n + 1), min(k + 1, m))])
        for k in range(int(min(m + n - 1, order - low)))
    ]
    limit = min(a.limit + b.low, b.limit + a.low)
    return a.like(low, terms, order, limit, a.degree + b.degree, is_real=a.is_real and b.is_real)


def without_zeros(x: Laurent, judge: Judge, below: float = math.inf) -> Laurent:
    """``x`` with no leading coefficient that is taken to be 0, among the powers ``below``."""
    low = x.low
    while low < min(below, x.low + len(x.terms)) and judge.is_zero(x[low].value):
        low += 1
    dropped, terms = x.terms[: low - x.low], x.terms[low - x.low :]
    if any(term.drift for term in dropped):
        # An i0 in a lower power moves the rest in a way that depends on the variable's sign.
        unknown = drift.opaque(ZERO, dropped)
        terms = [sides.add((term, unknown)) for term in terms]
    return x.like(low, terms, x.order, x.limit, x.degree, is_real=x.is_real)


def _require(x: Laurent, enough: bool, problem: str) -> None:
    if not enough:
        raise TooShallowError if x.order < x.limit else UndefinedError(problem)


def inverse(x: Laurent, judge: Judge) -> Laurent:
    x = without_zeros(x, judge)
    _require(x, bool(x.terms), "division by zero, or by a series with no known term")
    first = sides.integer_power(x.terms[0], -1, judge)
    if x.degree == x.low and x.order == math.inf:
        return x.like(-x.low, [first], math.inf, math.inf, -x.low, is_real=x.is_real)
    terms = [first]
    for n in range(1, int(min(x.order - x.low, x.depth))):
        rest = _dot([(x[x.low + k], terms[n - k]) for k in range(1, min(n + 1, len(x.terms)))])
        terms.append(sides.negate(sides.multiply((rest, first))))
    return x.like(-x.low, terms, len(terms) - x.low, x.limit - 2 * x.low, is_real=x.is_real)


def integer_power(x: Laurent, exponent: int, judge: Judge) -> Laurent:
    result = base = x if exponent >= 0 else inverse(x, judge)
    for bit in bin(abs(exponent))[3:]:
        result = multiply(result, result)
        if bit == "1":
            result = multiply(result, base)
    return result if exponent else x.constant(UNIT)


def taylor(x: Laurent, judge: Judge, name: str) -> Laurent:
    """``x`` as the argument of the function ``name``: it has no pole, and a known constant."""
    x = without_zeros(x, judge, 0)
    if x.terms and x.low < 0:
        raise InputError(f"{name} of a pole in {x.variable} has no Laurent series")
    _require(x, x.order > 0, f"the argument of {name} is not known to order {x.variable}^0")
    return x


def _count(x: Laurent) -> int:
    return int(min(x.order, x.depth))


def exp(x: Laurent, judge: Judge) -> Laurent:
    x = taylor(x, judge, "exp")
    terms = [sides.exp(x[0])]
    for n in range(1, _count(x)):  # From f' = x' f.
        terms.append(_dot([(Sided(rational(k, n)), x[k], terms[n - k]) for k in range(1, n + 1)]))
    return x.like(0, terms, len(terms), x.limit, is_real=x.is_real)


def _off_branch_point(x: Laurent, judge: Judge) -> Laurent:
    x = taylor(x, judge, "a logarithm or root")
    if judge.is_zero(x[0].value):
        raise InputError(
            f"a logarithm or root of what vanishes at {x.variable} = 0 has no Laurent series"
        )
    if sides.is_negative(x[0].value, judge) and not drift.side(x[0], judge):
        _require_real(x, judge)
    return x


def _require_real(x: Laurent, judge: Judge) -> None:
    """x(0) is on the cut, with no side. The default side holds only if ``x`` stays there."""
    if not x.is_real:
        for term in x.terms:
            if drift.leaves_axis(term) or not judge.is_zero(ar.imaginary_part(term.value)):
                raise InputError(
                    f"the side of a branch cut may depend on the sign of {x.variable}: "
                    "add +i0 or -i0"
                )
        if x.order < x.limit and x.degree <= _MOST_DEGREE:
            raise TooShallowError
        if x.order < math.inf:
            raise InputError(
                f"the side of a branch cut may depend on higher powers of {x.variable}: "
                "add +i0 or -i0"
            )
    if x.limit < math.inf:
        warn([_UNKNOWN_TERMS])


def log(x: Laurent, judge: Judge) -> Laurent:
    x = _off_branch_point(x, judge)
    terms, first = [sides.log(x[0], judge)], sides.integer_power(x[0], -1, judge)
    for n in range(1, _count(x)):  # From x f' = x'.
        rest = _dot([(Sided(rational(-k, n)), terms[k], x[n - k]) for k in range(1, n)])
        terms.append(sides.multiply((sides.add((x[n], rest)), first)))
    return x.like(0, terms, len(terms), x.limit, is_real=x.is_real and stays_real(terms[0]))


def power(x: Laurent, exponent: Sided, judge: Judge) -> Laurent:
    x = _off_branch_point(x, judge)
    terms, first = [sides.power(x[0], exponent, judge)], sides.integer_power(x[0], -1, judge)
    above = sides.add((exponent, UNIT))
    for n in range(1, _count(x)):  # From x f' = exponent x' f.
        weights = (
            sides.add((sides.multiply((above, Sided(rational(k, n)))), Sided(-ONE)))
            for k in range(1, n + 1)
        )
        terms.append(_dot([(w, x[k], terms[n - k], first) for k, w in enumerate(weights, 1)]))
    is_real = x.is_real and stays_real(exponent) and judge.sign(ar.real_part(x[0].value)) > 0
    return x.like(0, terms, len(terms), x.limit, is_real=is_real)


def compose(coefficient: Callable[[int], Sided], x: Laurent) -> Laurent:
    """The sum of coefficient(k) (x - x(0))^k, a function that is real on the real axis.

    ``x`` has passed :func:`taylor`.
    """
    count = _count(x)
    rising = [x[k] for k in range(1, min(count, x.low + len(x.terms)))]
    step = x.like(1, rising, count, x.limit, is_real=x.is_real)
    parts, term = [x.constant(coefficient(0))], step
    for k in range(1, count):
        parts.append(scale(term, coefficient(k)))
        term = multiply(term, step)
    total = add([*parts, x.like(0, [], count, x.limit, is_real=True)])
    return replace(total, is_real=x.is_real)
