"""The solution on one disc: its constants, its values at the edge, and their errors."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from flint import acb, acb_poly, arb
from gmpy2 import mpz

from gplmp.core.errors import PrecisionError
from gplmp.equations import bounds
from gplmp.equations.arb_balls import float_above, precision, radius, to_fixed
from gplmp.equations.bounds import Bounds
from gplmp.equations.layers import Layer
from gplmp.equations.local_forms import LocalForm
from gplmp.equations.series import Integrator, Levels, LogSeries
from gplmp.numbers.ball import NOTHING, SLACK, Ball

_LARGEST_ERROR_BITS = 900


class Value(NamedTuple):
    """A number within ``error`` of re + i im, all in units of 2^-point."""

    re: mpz
    im: mpz
    error: float

    @classmethod
    def of(cls, ball: Ball, point: int) -> Value:
        if ball.error + point > _LARGEST_ERROR_BITS:
            raise PrecisionError("the error of a starting value is too large to work with")
        return cls(*ball.to_fixed(point), 2 + 2 ** (ball.error + point + 2.0**-10))

    def ball(self, point: int) -> Ball:
        error = math.log2(self.error) - point + SLACK if self.error else NOTHING
        return Ball.fixed(self.re, self.im, point, error, point)

    def __neg__(self) -> Value:
        return Value(-self.re, -self.im, self.error)

    def may_be_zero(self) -> bool:
        return bool(self.re**2 + self.im**2 <= math.ceil(self.error) ** 2)


#: The values of all functions at one point, by order.
State = list[list[Value]]


class Forms(NamedTuple):
    """The forms on one disc. Form k is ``series[k]`` times ``divisors[k]`` over 2^point."""

    series: Sequence[LocalForm]
    divisors: Sequence[int]
    point: int

    def norms(self) -> list[float]:
        pairs = zip(self.series, self.divisors, strict=True)
        return [max(_ratio(x.norm * divisor, self.point), 2.0**-200) for x, divisor in pairs]


def _ratio(n: int, shift: int) -> float:
    """n/2^shift, which may be infinite."""
    return n / (1 << shift) if n.bit_length() - shift < 1000 else math.inf


def form_point(state: State, layers: Sequence[Layer]) -> int:
    """The bits at which rounding the forms costs about as much as rounding the functions."""
    size = max([64, *(max(x.re.bit_length(), x.im.bit_length()) for row in state for x in row)])
    return int(size + max([1, *(x for layer in layers for x in layer.weights)]).bit_length())


def _at_unit(terms: list[mpz], quarter_turns: int) -> tuple[mpz, mpz]:
    """A real series at u = i^quarter_turns."""
    if quarter_turns % 4 == 0:
        return sum(terms, mpz(0)), mpz(0)
    if quarter_turns % 2 == 0:
        return sum(terms[::2], mpz(0)) - sum(terms[1::2]), mpz(0)
    even, odd = (_at_unit(terms[first::2], 2)[0] for first in (0, 1))
    return even, odd if quarter_turns % 4 == 1 else -odd


def _level_at_unit(x: LogSeries, level: int, quarter_turns: int) -> tuple[mpz, mpz]:
    def of_part(part: Levels) -> tuple[mpz, mpz]:
        return _at_unit(part[level] if level < len(part) else [], quarter_turns)

    (a, b), (c, d) = of_part(x.re), of_part(x.im)
    return a - d, b + c


def _value(x: LogSeries, error: float, quarter_turns: int, logarithm: acb) -> Value:
    """The value of a series at u = i^quarter_turns and L = logarithm."""
    re, im = _level_at_unit(x, 0, quarter_turns)
    if x.levels() == 1:
        return Value(re, im, error)
    total = acb(0)
    for level in range(x.levels() - 1, 0, -1):
        total = (
            (total + acb(*map(int, _level_at_unit(x, level, quarter_turns)))) * logarithm / level
        )
    (error,) = bounds.rounded_up([error + float_above(radius(total))])
    return Value(re + to_fixed(total.real, 0), im + to_fixed(total.imag, 0), error)


class LocalSolution:
    def __init__(
        self, layers: Sequence[Layer], forms: Forms, state: State, is_given_at_one: bool = True
    ) -> None:
        """``state`` has the values at u = 1 and L = 0, or else the constants f_(0,0)."""
        self._layers, self._is_given_at_one = layers, is_given_at_one
        self._norms = forms.norms()
        self._given = [[x.error for x in values] for values in state]
        #: Enough for the logarithms, whose coefficients may be larger than the values.
        self.bits = forms.point + 64
        #: By order, the series of each function.
        self.functions = [[LogSeries.constant(x.re, x.im) for x in state[0]]]
        self._defects: list[Bounds] = []
        integrator = Integrator(forms.series, forms.point)
        for layer, values in zip(layers, state[1:], strict=True):
            functions, defects = integrator.next_order(layer, self.functions[-1])
            self.functions.append([*map(self._with_constant, functions, values)])
            self._defects.append([_ratio(defect, 0) for defect in defects])

    def _with_constant(self, x: LogSeries, value: Value) -> LogSeries:
        re, im = _level_at_unit(x, 0, 0) if self._is_given_at_one else (0, 0)
        return x.plus(value.re - re, value.im - im)

    def _values(self, errors: Sequence[Bounds], quarter_turns: int, logarithm: acb) -> State:
        return [
            [_value(x, error, quarter_turns, logarithm) for x, error in zip(*order, strict=True)]
            for order in zip(self.functions, errors, strict=True)
        ]

    def across(self) -> State:
        """The values at u = -1, for a regular centre."""
        errors = bounds.along_path(self._layers, self._norms, self._given, self._defects, 2)
        return self._values(errors, 2, acb(0))

    def around(self, power: int) -> dict[int, State]:
        """The values at u^power = -1, along the unit circle. The keys are the angle's signs."""
        angle = math.pi / power
        # On the arc |L| <= angle, so the powers L^l/l! add up to at most exp(angle).
        defects = [[x * math.exp(angle) for x in order] for order in self._defects]
        errors = bounds.along_path(self._layers, self._norms, self._given, defects, angle)
        with precision(self.bits):
            return {
                sign: self._values(errors, sign * 2 // power, acb(0, arb.pi() * sign / power))
                for sign in (1, -1)
            }

    @cached_property
    def errors_by_level(self) -> list[list[Bounds]]:
        """For each order and power of L, a bound on the error of each coefficient."""
        return bounds.by_level(
            self._layers, self._norms, self._given, self._defects, self._is_given_at_one
        )

    def at_one(self, logarithm: arb) -> State:
        """The values at u = 1, where L = logarithm."""
        size, errors = float_above(logarithm), []
        for levels in self.errors_by_level:
            total = levels[-1]
            for level in range(len(levels) - 1, 0, -1):
                pairs = zip(levels[level - 1], total, strict=True)
                total = bounds.rounded_up([low + high * size / level for low, high in pairs])
            errors.append(total)
        with precision(self.bits):
            return self._values(errors, 0, acb(logarithm))

    def term(self, order: int, i: int, level: int, n: int, error: float) -> Value:
        """f_(level,n) of function i, with this error."""
        re, im = (
            part[level][n] if level < len(part) and n < len(part[level]) else mpz(0)
            for part in self.functions[order][i]
        )
        return Value(re, im, error)

    def log_polynomial(self, order: int, i: int, n: int, shift: arb, slope: arb) -> list[acb]:
        """The coefficient of u^n in function i, as a polynomial in x, where L = shift + slope x.

        It is in the fixed point's units.
        """
        polynomial, power = acb_poly([]), acb_poly([1])
        for level, errors in enumerate(self.errors_by_level[order]):
            re, im, error = self.term(order, i, level, n, errors[i])
            polynomial += power * acb(arb(int(re), error), arb(int(im), error))
            power *= acb_poly([shift / (level + 1), slope / (level + 1)])
        return list(polynomial.coeffs())

    def constants(self) -> State:
        """The values at u = 0, if there is no logarithm."""
        return [
            [self.term(order, i, 0, 0, error) for i, error in enumerate(levels[0])]
            for order, levels in enumerate(self.errors_by_level)
        ]

    def first_logarithm(self) -> tuple[int, int] | None:
        """The order and index of a function that certainly diverges at u = 0, if there is one."""
        for order, levels in enumerate(self.errors_by_level):
            for level in range(1, len(levels)):
                for i, error in enumerate(levels[level]):
                    if not self.term(order, i, level, 0, error).may_be_zero():
                        return order, i
        return None
