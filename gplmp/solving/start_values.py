"""The numbers of a boundary in fixed point, and what their leading terms say of the masters."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

from gplmp.core.errors import PrecisionError
from gplmp.equations.local_solution import State, Value
from gplmp.equations.parity import LeadingTerm
from gplmp.evaluation.gpls_of_a_call import Job
from gplmp.evaluation.rising_precision import compute_polylogs
from gplmp.expressions.measurements import is_measured
from gplmp.numbers.ball import Ball
from gplmp.numbers.exact import Exact, from_binary
from gplmp.numbers.number import Number, attempt

_MOST_RISES = 12


def _balls(job: Job, numbers: Sequence[Number], point: int) -> list[Ball]:
    """A ball for each number, within 2^-point or as narrow as its measurements allow."""
    balls: dict[int, Ball] = {}
    waiting, prec = list(range(len(numbers))), point + 16
    for _ in range(_MOST_RISES):
        compute_polylogs(job, [numbers[i] for i in waiting], prec)
        lacking = []
        for i in waiting:
            before, ball = balls.get(i), attempt(numbers[i], prec)
            if ball is not None:
                balls[i] = ball
            if ball is None or (ball.error > -point and not _is_stuck(numbers[i], before, ball)):
                lacking.append(i)
        if not lacking:
            return [balls[i] for i in range(len(numbers))]
        missing = [balls[i].error + point if i in balls else prec for i in lacking]
        waiting, prec = lacking, prec + min(math.ceil(max(missing)), 4 * prec) + 16
    raise PrecisionError(
        "a value of the boundary did not settle: its terms cancel too deeply, or it divides by a "
        "decimal that may be 0"
    )


def _is_stuck(number: Number, before: Ball | None, ball: Ball) -> bool:
    """Whether its error is that of its measurements, which more precision does not lessen."""
    return before is not None and ball.error > before.error - 1 and is_measured(number)


def _value(number: Number, ball: Ball, point: int) -> Value:
    re, im = ball.to_fixed(point)
    if isinstance(number, Exact) and number == Exact(*(from_binary(x, -point) for x in (re, im))):
        return Value(re, im, 0.0)
    return Value.of(ball, point)


def state_of(job: Job, numbers: Sequence[Sequence[Number]], point: int) -> State:
    balls = iter(_balls(job, [x for order in numbers for x in order], point))
    return [[_value(x, next(balls), point) for x in order] for order in numbers]


def _is_rational(number: Number, value: Value, point: int) -> bool:
    """A ball counts as rational if it holds a fraction with a third of its digits."""
    if isinstance(number, Exact):
        return number.is_real
    error = math.ceil(value.error)
    if abs(value.im) > error:
        return False
    middle = Fraction(int(value.re), 1 << point)
    nearest = middle.limit_denominator(1 << max(0, point - error.bit_length()) // 3)
    return abs(nearest - middle) <= Fraction(error, 1 << point)


def leading_terms(
    numbers: Sequence[Sequence[Number]], state: State, point: int
) -> list[LeadingTerm | None]:
    terms: list[LeadingTerm | None] = []
    for i in range(len(state[0])):
        order = next((k for k, values in enumerate(state) if not values[i].may_be_zero()), None)
        if order is None:
            terms.append(None)
        else:
            terms.append(
                LeadingTerm(order, _is_rational(numbers[order][i], state[order][i], point))
            )
    return terms
